"""The core's findings and terms, in a user's words."""

from collections.abc import Callable, Iterable, Mapping

from agloss.core.estimation.sample import SampleKind
from agloss.core.findings import Code, Finding
from agloss.text import formatting
from agloss.text.language import N_, _
from agloss.text.messages import Note, info, warning

ALL_SECTORS = N_("All sectors")

_FINDINGS: Mapping[Code, tuple[Callable[[str, str], Note], str, str]] = {
    Code.COLLAPSE_CONDITIONED: (
        warning,
        "risk-set-collapse",
        N_(
            "The claims from {low} to {high} ({claims} in all) lie outside every other claim's recording range, "
            "so nothing links them to the rest. They were left out, and the results describe the claims beyond them."
        ),
    ),
    Code.COLLAPSE_PADDED: (
        warning,
        "risk-set-collapse",
        N_(
            "At {amount}, nothing links the smaller claims to the larger ones, whose truncation points lie beyond it. "
            "One claim was assumed to pass that point, so the weight of each side is a guess. "
            "Analyse the two groups as separate sectors if you can."
        ),
    ),
    Code.TAIL_CENSORED: (
        warning,
        "tail-censored",
        N_(
            "The largest claims are cut off at {amount}, and nothing shows how much larger they were "
            "({share} of claims). They count as {amount}, so means and totals are lower bounds."
        ),
    ),
    Code.BOTTOM_CENSORED: (
        warning,
        "bottom-censored",
        N_(
            "{share} of claims are known only to be under {amount}, and were spread evenly below it. Percentiles and "
            "layers below that amount rest on this, and so do the geometric mean and a part of the mean."
        ),
    ),
    Code.NOT_CONVERGED: (
        warning,
        "not-converged",
        N_(
            "Turnbull's estimate did not settle, so the data say little about some amounts. Treat the figures as rough."
        ),
    ),
    Code.HEAVY_WEIGHT: (
        warning,
        "thin-risk-set",
        N_(
            "Few claims could have been recorded near {amount}, so one claim there stands for {share} of all. "
            "The figures depend heavily on it."
        ),
    ),
    Code.DOMINANT_CLAIMS: (
        warning,
        "truncation-dominated",
        N_(
            "A few heavily truncated claims ({claims}) stand for up to {most} claims each, and make up {share} "
            "of the corrected count. Check them, or give their policies a sector of their own."
        ),
    ),
    Code.POSSIBLE_LIMIT: (
        warning,
        "possible-limit",
        N_("The largest amount, {amount}, occurs {claims} times. If it is a policy limit, give it as the limit."),
    ),
    Code.BANDWIDTH_FALLBACK: (
        info,
        "bandwidth-fallback",
        N_("The amounts are too few or too alike for the Sheather–Jones bandwidth. Silverman's rule gave {bandwidth}."),
    ),
    Code.NOT_SMOOTHED: (
        info,
        "not-smoothed",
        N_("The amounts could not be smoothed without changing their mean or spread, so they are used as they are."),
    ),
    Code.HEAVY_TAIL: (
        warning,
        "heavy-tail",
        N_(
            "A few large claims dominate the amounts. With so heavy a tail the confidence intervals are too narrow, "
            "most of all for the standard deviation and the high percentiles, which may truly lie well above them."
        ),
    ),
    Code.FEW_CLAIMS: (
        warning,
        "few-claims",
        N_("There are too few exact amounts ({claims}) to show the tail. Treat the figures as rough."),
    ),
    Code.FEW_GAPS: (
        warning,
        "few-gaps",
        N_("With so few claims ({claims}) their spacing is unknown, so they were taken to arrive at random."),
    ),
    Code.FEW_PERIODS: (
        warning,
        "few-periods",
        N_(
            "The history has too few units of time ({units}) to show how the number of claims varies. "
            "It was taken as negative binomial or Poisson. Finer dates would give a firmer answer."
        ),
    ),
    Code.QUIET_STRETCH: (
        warning,
        "quiet-stretch",
        N_(
            "There is no claim over {share} of the observation window, at its start or end. "
            "If claims were not being recorded then, the rate is too low: narrow the window."
        ),
    ),
    Code.COUNT_MATCHED: (
        info,
        "count-approximated",
        N_("With so many claims a period, the distribution of their number was matched to its mean and variance."),
    ),
    Code.COUNT_MATCHED_POORLY: (
        warning,
        "count-approximated",
        N_(
            "The distribution of the number of claims was matched to its mean and variance, but some gaps are so long "
            "that its outer percentiles may be off by about {share}. Look for a stretch with no records."
        ),
    ),
    Code.TAIL_TOO_FEW: (
        warning,
        "tail-not-fitted",
        N_(
            "There are too few different large claims to fit a tail, so these figures have none, and no cap on a "
            "claim. Try a lower threshold."
        ),
    ),
    Code.TAIL_NOT_CONVERGED: (
        warning,
        "tail-not-fitted",
        N_(
            "The fit of the tail did not converge, so these figures have none, and no cap on a claim. "
            "The large claims may end at a limit that was not declared. Give it, or try another threshold."
        ),
    ),
    Code.NO_TAIL: (
        info,
        "no-tail",
        N_("There are too few different large claims for a tail, so amounts reach little beyond the largest seen."),
    ),
    Code.TAIL_VERY_HEAVY: (
        warning,
        "tail-very-heavy",
        N_(
            "The largest claims, up to {amount}, suggest that there is hardly an end to them, so the expected cost "
            "and the 1-in-200 figure rest on claims far larger still. Give the largest possible claim."
        ),
    ),
    Code.TAIL_FEW: (
        warning,
        "few-exceedances",
        N_("The tail rests on only {claims} exact claims above {amount}, so its shape is very uncertain."),
    ),
    Code.TAIL_REJECTED: (
        warning,
        "tail-rejected",
        N_("The claims above {amount} do not follow the fitted tail (p < 0.05). Try a higher threshold."),
    ),
    Code.NEGATIVE_CLAIMS: (
        warning,
        "negative-claims",
        N_("The model gives {share} of its claims a negative amount. They count as zero, which raises the mean."),
    ),
    Code.CLAIMS_OVER_MAXIMUM: (
        warning,
        "claims-over-maximum",
        N_("The history has claims above the largest possible one, {amount}: {claims} of them. Check that cap."),
    ),
}


def word_finding(found: Finding) -> Note:
    level, code, text = _FINDINGS[found.code]
    return level(code, _(text).format_map({name: _number(name, value) for name, value in found.numbers.items()}))


def warnings_first(notes: Iterable[Note]) -> tuple[Note, ...]:
    return tuple(sorted(notes, key=lambda note: note.level != "warning"))


def kind_name(kind: SampleKind) -> str:
    return ", ".join(name for name, _words, holds in _kind_parts(kind) if holds) or "exact"


def kind_words(kind: SampleKind) -> str:
    return ", ".join(words for _name, words, holds in _kind_parts(kind) if holds) or _("exact")


def _kind_parts(kind: SampleKind) -> list[tuple[str, str, bool]]:
    return [
        ("left-censored", _("left-censored"), kind.left_censored),
        ("right-censored", _("right-censored"), kind.right_censored),
        ("left-truncated", _("left-truncated"), kind.left_truncated),
        ("right-truncated", _("right-truncated"), kind.right_truncated),
    ]


def _number(name: str, value: float) -> str:
    if name == "share":
        return formatting.percent(value)
    if name in ("most", "bandwidth"):
        return formatting.number(value, 2 if name == "most" else 4)
    return formatting.exact(float(f"{value:.12g}"))
