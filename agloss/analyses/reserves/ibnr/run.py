"""Analysis → Reserves → Claims not yet reported."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from agloss.analyses.fitting.names import model_name, model_title
from agloss.analyses.fitting.wording import reliance_notes
from agloss.analyses.framework.analysis import Analysis, Menu, Request
from agloss.analyses.framework.basis import basis_of
from agloss.analyses.framework.common_options import SampleOverrides
from agloss.analyses.framework.options import dump_options
from agloss.analyses.framework.report import Report, Table, Topic
from agloss.analyses.presentation import statistics
from agloss.analyses.presentation.distribution_charts import predicted_topic
from agloss.analyses.presentation.wording import warnings_first, word_finding
from agloss.analyses.reserves.ibnr import charts, tables
from agloss.analyses.reserves.ibnr.estimation import WHOLE, Estimation, estimate_unreported
from agloss.analyses.reserves.ibnr.options import DEGREES, IbnrOptions
from agloss.core.engines.variables import COUNT, TOTAL
from agloss.core.estimation.summary import Levels
from agloss.core.work import Work
from agloss.data.claims.ledger import Cause
from agloss.text import formatting
from agloss.text.language import N_, _
from agloss.text.messages import Note, info, warning

_MOST_DIFFERENCE = 0.1
_MOST_DISPERSION = 2.5


def run(request: Request[IbnrOptions, SampleOverrides], work: Work) -> Iterator[Report]:
    options = request.options
    estimation = estimate_unreported(request, work.part(0, 0.9))
    valuation = estimation.valuation
    solver = tables.Solver(Levels.of(options.percentiles), work.part(0.9, 1).within_task())
    outcomes = [_outcome(estimation, solver, counted=counted) for counted in (False, True)]
    reserve, count = (predicted_topic(each) for each in outcomes)
    periods, delays = charts.periods_chart(estimation), charts.delay_charts(estimation)
    methods, score = (
        tables.methods_table(estimation, solver, outcomes[0].summary),
        tables.score_table(estimation, solver),
    )
    years, *details = (
        tables.years_table(estimation, solver),
        tables.delay_table(estimation),
        tables.rates_table(estimation),
        tables.costs_table(estimation),
    )
    resolved = dump_options(
        replace(
            options, claim_rate=tables.rate_name(estimation.model.intensity.degree) if not options.exposure else None
        )
    )
    resolved["valuation_date"] = valuation.file.timeline.day_before(valuation.date + bool(valuation.file.timeline.unit))
    resolved["delay_unit"] = valuation.unit_name
    if estimation.fit and estimation.is_fitted:
        resolved["delay_model"] = model_name(estimation.fit.fit.families)
    yield Report(
        IBNR.name,
        _answer(estimation, outcomes[0]),
        " ".join([_detail(estimation), *_score_sentence(estimation, score)]),
        resolved,
        warnings_first(
            [*valuation.notes, *_delay_notes(estimation), *_notes(estimation), *statistics.undefined_notes(outcomes)]
        ),
        (methods, score, years, *details, statistics.statistics_table(outcomes)),
        (
            Topic(_("The reserve"), (periods, *reserve.charts)),
            Topic(_("The delay"), delays),
            replace(reserve, title=_("The reserve's statistics")),
            count,
        ),
        highlights=(
            *(table for table in (methods, score) if table.shown),
            periods,
            years,
            reserve.charts[0],
            delays[0],
            *(table for table in details if table.shown),
        ),
        basis=basis_of(valuation.ledger.only(estimation.known.rows, Cause.OTHER_SECTOR)),
    )


def _outcome(estimation: Estimation, solver: tables.Solver, *, counted: bool) -> statistics.Outcome:
    label = _("Claims to come") if counted else _("Reserve")
    return statistics.Outcome(
        sector=estimation.known.name,
        variable=COUNT if counted else TOTAL,
        label=label,
        title=label,
        axis=label,
        summary=solver.summary(estimation.forecast, counted=counted),
        interval=None,
        levels=solver.levels,
        percentiles=estimation.options.percentiles,
        confidence=95,
        observed=False,
    )


def _answer(estimation: Estimation, reserve: statistics.Outcome) -> str:
    text = _("On {date}, about {count} claims were still to be reported, and they are expected to cost {amount}.")
    if estimation.options.until == "settlement":
        text = _("On {date}, about {count} claims were still to be settled, and they are expected to cost {amount}.")
    text += " " + _("There is a 90% chance of a cost between {low} and {high}.")
    figures = {"count": estimation.forecast.count(WHOLE), "amount": estimation.forecast.amount(WHOLE)}
    figures |= {"low": reserve.percentile(5).value, "high": reserve.percentile(95).value}
    numbers = {key: formatting.number(value * (figures["count"] > 1e-6)) for key, value in figures.items()}
    numbers["count"] = formatting.number(round(figures["count"], 0 if figures["count"] > 10 else 2))
    return text.format(date=estimation.valuation.day, **numbers)


def _detail(estimation: Estimation) -> str:
    degree, fit = estimation.model.intensity.degree, estimation.fit
    delay = model_title(fit.fit.families) if fit and estimation.is_fitted else _("the product-limit estimate")
    rate = _("in proportion to the exposure") if degree is None else _(list(DEGREES.values())[degree]).lower()
    return _("The delay is {delay}, and the claim rate is {rate}.").format(delay=delay, rate=rate)


def _score_sentence(estimation: Estimation, score: Table) -> Iterator[str]:
    if outcome := estimation.outcome:
        text = _("By {date}, {came} claims came, costing {amount}, against an expected {count}, costing {expected}.")
        yield text.format(
            date=estimation.valuation.day_of(outcome.until),
            came=formatting.exact(outcome.claims),
            amount=formatting.number(outcome.amount),
            count=score.text(0, 1),
            expected=score.text(1, 1),
        )


def _delay_notes(estimation: Estimation) -> Iterator[Note]:
    if estimation.speed_change:
        yield estimation.speed_change.note
    yield from map(word_finding, estimation.nonparametric.findings)
    if estimation.fit:
        yield from reliance_notes(estimation.fit)
        if not estimation.is_fitted:
            yield warning("model-not-used", _("A model could not be fitted, so the history's own estimate stands in."))
    forecast, other, elapsed = estimation.forecast, estimation.product_limit, estimation.occurrence.elapsed
    changes = [other.count(WHOLE) / forecast.count(WHOLE) - 1] if forecast.count(WHOLE) > 1e-9 else [0.0]
    changes += [other.amount(WHOLE) / forecast.amount(WHOLE) - 1] if forecast.amount(WHOLE) > 0 else [0.0]
    if max(map(abs, changes)) > _MOST_DIFFERENCE and abs(other.count(WHOLE) - forecast.count(WHOLE)) > 0.5:
        text = _(
            "The product-limit delay changes the claims to come by {count} and the reserve by {amount}, so the answer "
            "depends on the model of the delay. Look at its charts."
        )
        yield warning(
            "methods-differ", text.format(count=formatting.change(changes[0]), amount=formatting.change(changes[1]))
        )
    beyond = estimation.model.intensity.claims.sum() * (1 - estimation.model.delay.within(elapsed[:1])[0, 0])
    if beyond > max(_MOST_DIFFERENCE * forecast.count(WHOLE), 0.5):
        text = _(
            "{share} of the claims to come have a delay longer than the whole history, which no claim can confirm."
        )
        yield warning("delays-beyond-history", text.format(share=formatting.percent(beyond / forecast.count(WHOLE))))
    elif np.mean(estimation.nonparametric.estimate.distribution.cdf(elapsed[:1] * 0.7)) < 0.95:
        text = _(
            "The longest delays are nearly as long as the history, so there may be longer ones. The reserve has none."
        )
        yield warning("delays-beyond-history", text)


def _notes(estimation: Estimation) -> Iterator[Note]:
    chi_square, freedom, chance = estimation.bands.independence()
    text = _("There are too few claims or different delays to test whether cost depends on delay.")
    if freedom:
        text = _("Cost against delay: χ² is {statistic} with {freedom} degrees of freedom, and its p-value {chance}.")
        text = text.format(statistic=formatting.number(chi_square), freedom=freedom, chance=formatting.chance(chance))
    used = _("Each band of delay has its own mean cost.") if estimation.uses_bands else _("All have one mean cost.")
    is_ignored = chance < 0.05 and not estimation.uses_bands
    yield (warning if is_ignored else info)("cost-by-delay" if chance < 0.05 else "cost-and-delay", f"{text} {used}")
    if (dispersion := estimation.model.intensity.dispersion) > _MOST_DISPERSION:
        text = _(
            "The counts vary {times} times as much about the fitted rate as chance would make them. "
            "Look at the chart of known and expected claims; then set the history's two ends, or give an exposure "
            "table."
        )
        yield warning("rate-misfit", text.format(times=formatting.number(dispersion, 2)))
    if not estimation.known.sample.is_plain or estimation.known.sample.kind.left_truncated:
        text = _("The claims to come are like those recorded: above their deductibles, and cut off at their limits.")
        if estimation.known.terms and estimation.known.terms.deducted.any():
            text += " " + _("Their cost is net of those deductibles, which the policyholders bear.")
        yield info("as-recorded", text)
    if not estimation.options.bootstrap:
        yield info("parameters-as-known", _("With no replicates, the range leaves out the doubt about the parameters."))


IBNR = Analysis(
    "ibnr", N_("Claims not yet reported (IBNR)"), Menu.RESERVES, IbnrOptions, SampleOverrides, run, "ibnr.md"
)
