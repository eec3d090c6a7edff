"""The loss model's warnings and notes."""

import math
from collections.abc import Iterator

from agloss.analyses.loss_model.capital import ruin_notes
from agloss.analyses.loss_model.fitting import book_notes
from agloss.analyses.loss_model.options import Engine
from agloss.analyses.loss_model.outcomes import Run
from agloss.analyses.loss_model.prediction import replicate_periods
from agloss.analyses.loss_model.tails import simulated_tail_notes
from agloss.analyses.loss_model.unused import engine_void
from agloss.analyses.presentation.statistics import Outcome
from agloss.core.engines.agreement import AGREEMENT
from agloss.core.engines.exact import ACCURACY
from agloss.core.engines.variables import COUNT, TOTAL, Key
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import Note, info, listed, warning


def model_notes(run: Run, outcomes: dict[Key, Outcome]) -> list[Note]:
    return [
        *book_notes(run.prepared, run.prediction.book, run.options),
        *_engine_notes(run, outcomes),
        *(simulated_tail_notes(run.prediction.book) if run.prediction.is_simulated else ()),
        *_accuracy_notes(run, outcomes),
        *ruin_notes(run.capital.fund, run.capital.paths, run.options),
    ]


def _engine_notes(run: Run, outcomes: dict[Key, Outcome]) -> Iterator[Note]:
    prediction, options = run.prediction, run.options
    if options.engine is Engine.AUTO and not prediction.simulated:
        yield info(
            "exact-engine", _("There are too many claims to simulate quickly, so the exact engine gave the figures.")
        )
    if options.engine is Engine.MONTE_CARLO and options.bootstrap and prediction.book.outlook.is_stationary:
        text = _("Each replicate simulated {count} periods, whose noise makes the confidence intervals a little wider.")
        yield info("simulated-intervals", text.format(count=formatting.exact(replicate_periods(options))))
    has_capital = len(prediction.book.sectors) > 1 or run.capital.fund
    if not (prediction.simulated or prediction.predictive or has_capital):
        reason = _("The exact engine gave the figures.")
        yield from engine_void(("periods",) if options.bootstrap else ("periods", "seed"), reason, options)
    if not prediction.agreement:
        return
    apart = [
        outcome.title
        for key, outcome in outcomes.items()
        if key in prediction.agreement and not prediction.agreement[key].agrees
    ]
    if apart:
        text = _(
            "The simulation and the exact engine differ by more than chance explains for: {variables}. "
            "Run again with more periods, or with the exact engine, before relying on those."
        )
        yield warning("engines-disagree", text.format(variables=listed(apart, most=4)))
    elif not prediction.is_simulated and not prediction.joined:
        text = _(
            "The figures are the exact engine's, since a simulation misses much of a long tail's moments. "
            "The simulation agrees with it on every variable, within its own error."
        )
        yield info("engines-agree", text)
    elif total := prediction.agreement.get(Key(None, TOTAL)):
        text = _(
            "The simulation agrees with the exact engine on every variable. For the total they differ by {mean} "
            "in the mean, {sd} in the standard deviation and {percentile} in percentile 99."
        )
        differences = {name: formatting.percent(abs(each.difference), 1) for name, each in total.by_name.items()}
        yield info(
            "engines-agree", text.format(mean=differences["mean"], sd=differences["sd"], percentile=differences["p99"])
        )


def _accuracy_notes(run: Run, outcomes: dict[Key, Outcome]) -> Iterator[Note]:
    prediction = run.prediction
    errors = {
        outcomes[key].title: each.error
        for key, each in prediction.exact.items()
        if key in outcomes and each.error > ACCURACY
    }
    if errors:
        text = _("The exact engine could not reach its usual accuracy, and may be off by {error}, for: {variables}.")
        level = info if prediction.is_simulated else warning
        yield level(
            "exact-accuracy",
            text.format(error=formatting.percent(max(errors.values()), 1), variables=listed(errors, most=4)),
        )
    if prediction.future and prediction.predictive:
        # Those means are not simulated.
        return
    noisy = [key for key in outcomes if prediction.is_simulated and key in prediction.simulated and _is_noisy(run, key)]
    if noisy:
        text = _(
            "So few simulated periods decide these means that their simulation error is over {error}: {variables}. "
            "More periods make it smaller, and the exact engine has none."
        )
        level = warning if any(key.sector is None for key in noisy) else info
        variables = listed([outcomes[key].title for key in noisy], most=4)
        yield level("simulation-noise", text.format(error=formatting.percent(AGREEMENT), variables=variables))


def _is_noisy(run: Run, key: Key) -> bool:
    prediction = run.prediction
    summary = prediction.exact[key].summary if key in prediction.exact else prediction.simulated[key]
    # Under a millionth of the whole, a layer's cost is nothing to warn of.
    matters = summary.mean > 1e-6 * prediction.simulated[Key(None, COUNT if key.variable.whole_numbers else TOTAL)].mean
    return matters and math.inf > summary.sd / run.options.periods**0.5 > AGREEMENT * summary.mean
