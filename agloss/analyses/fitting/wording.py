"""What must be said about a fit."""

from collections.abc import Iterator

from agloss.analyses.fitting.names import model_title
from agloss.core.fitting.fit import Fit, Status
from agloss.core.fitting.search import CheckedFit
from agloss.text import formatting
from agloss.text.language import N_, _
from agloss.text.messages import Note, info, warning

STATUS_WORDS = {
    Status.FITTED: N_("fitted"),
    Status.MERGED: N_("merged"),
    Status.BOUNDARY: N_("on a boundary"),
    Status.NARROW: N_("on the floor"),
    Status.NOT_CONVERGED: N_("not converged"),
    Status.TOO_FEW: N_("failed"),
    Status.IMPOSSIBLE: N_("failed"),
}
_EXPLANATIONS = {
    Status.MERGED: ("fit-merged", N_("In the {model} model, components coincided or were empty. It became {merged}.")),
    Status.BOUNDARY: (
        "fit-on-boundary",
        N_(
            "The {model} fit ended on a boundary: a parameter runs off toward zero or infinity, "
            "so its parameters mean little and have no standard errors."
        ),
    ),
    Status.NARROW: (
        "fit-on-boundary",
        N_(
            "In the {model} fit a component has shrunk onto a few values, as far as the floor on its variance allows. "
            "Use fewer components, or say how the amounts are rounded."
        ),
    ),
    Status.NOT_CONVERGED: ("fit-not-converged", N_("The {model} fit did not converge, so its figures are rough.")),
    Status.TOO_FEW: ("fit-failed", N_("The {model} fit failed: there are too few different values for it.")),
    Status.IMPOSSIBLE: ("fit-failed", N_("The {model} fit failed: some of the values are impossible under it.")),
}


def status_notes(fit: Fit, *, matters: bool) -> Iterator[Note]:
    if fit.status in _EXPLANATIONS:
        code, text = _EXPLANATIONS[fit.status]
        merged = model_title(tuple(each.family for each in fit.model.proper)) if fit.solution else ""
        level = warning if matters else info
        yield level(code, _(text).format(model=model_title(fit.families), merged=merged))


def rejection_notes(checked: CheckedFit) -> Iterator[Note]:
    if (tests := checked.goodness) and tests.is_rejected:
        text = _(
            "The tests reject the {model} model (p-values: χ² {chi}, Kolmogorov–Smirnov {ks}). Look at its charts."
        )
        chances = {"chi": formatting.chance(tests.chi_square_p), "ks": formatting.chance(tests.distance_p)}
        yield warning("model-rejected", text.format(model=model_title(checked.fit.families), **chances))


def reliance_notes(checked: CheckedFit) -> Iterator[Note]:
    """For a fit that a result rests on."""
    yield from status_notes(checked.fit, matters=True)
    yield from rejection_notes(checked)
    if checked.fit.solution and checked.fit.size < 10 * checked.fit.parameters:
        text = _("The {model} model rests on few values ({count}), so its parameters are very uncertain.")
        count = formatting.exact(checked.fit.size)
        yield warning("few-values", text.format(model=model_title(checked.fit.families), count=count))
