"""The choice of a threshold, in words."""

from collections.abc import Iterator, Sequence

import numpy as np

from agloss.core.estimation.estimate import FittedSample
from agloss.core.extremes.gpd import FEWEST_EXCESSES
from agloss.core.extremes.lmoments import Candidate
from agloss.core.extremes.proposal import FEW_EXCESSES
from agloss.core.extremes.thresholds import Reason, Threshold
from agloss.text import formatting
from agloss.text.formatting import exact, number
from agloss.text.language import N_, _, ngettext
from agloss.text.messages import Note, info, listed, warning

MOST_EXTREME_SHARE = 0.1
_REASONS = {
    Reason.PARETO_FITS_BEST: N_(
        "{amount} is recommended: of the candidates with {enough} claims or more, "
        "the Pareto distribution fits best there (p = {p})."
    ),
    Reason.ONLY_GPD_FITS: N_(
        "{amount} is recommended: the Pareto distribution fits at no candidate with {enough} claims or more, "
        "and the generalised Pareto fits best there (p = {gpd_p})."
    ),
    Reason.NONE_FITS: N_(
        "{amount} is the highest candidate with {enough} claims or more. Neither distribution fits at any of them."
    ),
    Reason.TOO_FEW: N_("No candidate has {enough} claims above it; {amount} has the most."),
    Reason.UNTESTED: N_(
        "With no tests, {amount} is recommended as the highest candidate with {enough} claims or more."
    ),
}


def answer(chosen: Threshold, fitted: FittedSample) -> str:
    values = fitted.sample.values
    count, cost = len(chosen.excesses), chosen.excesses.values.sum() + chosen.value * len(chosen.excesses)
    text = _("Claims above {amount} are extreme: {count} of them, {share} of the claims and {cost} of their cost.")
    shares = {"share": formatting.percent(count / len(values)), "cost": formatting.percent(cost / values.sum())}
    return text.format(amount=exact(chosen.value), count=exact(count), **shares)


def detail(chosen: Threshold, recommended: Threshold, reason: Reason) -> str:
    chances = {"p": formatting.chance(recommended.pareto_p), "gpd_p": formatting.chance(recommended.gpd_p)}
    parts = [_(_REASONS[reason]).format(amount=exact(recommended.value), enough=FEW_EXCESSES, **chances)]
    if fit := chosen.sound_gpd:
        text = _(
            "Above {amount} the Pareto α is {alpha}, and the generalised Pareto has shape {shape} and scale {scale}."
        )
        figures = {"alpha": number(chosen.alpha, 3), "shape": number(fit.shape, 3), "scale": number(fit.scale)}
        parts.append(text.format(amount=exact(chosen.value), **figures))
    return " ".join(parts if chosen is recommended else parts[::-1])


def beside_forecast(recommended: Threshold, proposed: Sequence[float]) -> Iterator[str]:
    """Why the loss model's threshold is another, if it is."""
    text = _(
        "The loss model proposes {amount} for its tail. It takes a fixed share of the largest claims, which keeps a "
        "forecast steady; here the tests pick where one distribution fits best."
    )
    yield from (text.format(amount=exact(each)) for each in proposed if each != recommended.value)


def threshold_notes(candidates: Sequence[Threshold], chosen: Threshold, reason: Reason) -> Iterator[Note]:
    if chosen.exact < FEW_EXCESSES:
        text = ngettext(
            "Only {count} exact claim lies above {amount}. Fits and tests on fewer than {enough} say little.",
            "Only {count} exact claims lie above {amount}. Fits and tests on fewer than {enough} say little.",
            chosen.exact,
        )
        yield warning(
            "few-exceedances", text.format(count=chosen.exact, amount=exact(chosen.value), enough=FEW_EXCESSES)
        )
    if reason is Reason.NONE_FITS:
        yield warning(
            "no-tail-fits",
            _("Both distributions are rejected at every candidate. Try higher ones, or one sector at a time."),
        )
    if tested := [each for each in candidates if np.isfinite(each.pareto_p)]:
        highest = max(tested, key=lambda each: each.pareto_p)
        text = ngettext(
            "The highest p-value of all is at {amount}, with {count} claim above it.",
            "The highest p-value of all is at {amount}, with {count} claims above it.",
            highest.exact,
        )
        is_thin = highest.exact < FEW_EXCESSES
        text += (
            " " + _("So few can seldom reject any distribution, so a high p-value there is no recommendation.")
        ) * is_thin
        yield (warning if is_thin else info)(
            "highest-p-value", text.format(amount=exact(highest.value), count=exact(highest.exact))
        )
    if thin := [exact(each.value) for each in candidates if each.gpd is None]:
        text = _(
            "The generalised Pareto distribution needs {count} exact claims that differ, "
            "so it was not fitted above: {amounts}."
        )
        yield info("too-few-exceedances", text.format(count=FEWEST_EXCESSES, amounts=listed(thin)))
    if failed := [each for each in candidates if each.gpd and not each.gpd.converged]:
        text = _("The generalised Pareto fit did not converge, and is left empty, above: {amounts}.")
        level = warning if any(each is chosen for each in failed) else info
        yield level("gpd-not-converged", text.format(amounts=listed(exact(each.value) for each in failed)))
    if chosen.excesses.has_ceiling:
        yield info(
            "untested-ceiling", _("The fits allow for the ceiling on the claims. The tests cannot, and are left out.")
        )
    elif (fit := chosen.sound_gpd) and fit.shape >= 1:
        yield warning(
            "infinite-mean", _("With a shape of 1 or more the fitted tail has no mean, so its shortfall is infinite.")
        )


def l_moment_notes(nearest: Candidate | None) -> Iterator[Note]:
    if nearest:
        text = _("The L-moments choose {amount}, which leaves {share} of the claims above it.")
        is_low = nearest.share_above > MOST_EXTREME_SHARE
        text += (" " + _("That is too many to call extreme, so their choice carries no weight.")) * is_low
        text = text.format(amount=number(nearest.threshold), share=formatting.percent(nearest.share_above))
        yield info("l-moment-choice", text)
