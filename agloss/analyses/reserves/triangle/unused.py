"""The options that were set but have no bearing on this triangle's figures."""

from collections.abc import Iterator

from agloss.analyses.loss_model.unused import Void, void_notes
from agloss.analyses.reserves.triangle.options import TriangleOptions
from agloss.analyses.reserves.triangle.reckoning import Reckoning
from agloss.text.language import _
from agloss.text.messages import Note, warning


def unused_notes(reckoning: Reckoning, options: TriangleOptions) -> list[Note]:
    notes = void_notes(_voids(reckoning), options)
    if not (reckoning.sectors or options.sector) and any(edit.sector for edit in options.edits):
        text = _("The changes for single sectors are not used, since the sectors' triangles are added together.")
        notes.append(warning("option-unused", text))
    return notes


def _voids(reckoning: Reckoning) -> Iterator[Void]:
    gathered, reserves = reckoning.methods.gathered, reckoning.reserves
    patterns = [each.methods.pattern for each in reckoning.sectors] or [reckoning.methods.pattern]
    if gathered.ledger:
        yield Void(("absent_increments", "last_diagonal_months"), _("The triangle is built from claims."))
    elif gathered.resolved.form == "cumulative":
        yield Void(("absent_increments",), _("The amounts are cumulative."))
    if len(gathered.sectors) < 2:
        yield Void(("by_sector",), _("There is only one sector."), is_of_the_model=False)
    if all(pattern.tail == 1 for pattern in patterns):
        yield Void(("tail_error",), _("There is no tail."), is_of_the_model=False)
    if not any(name.startswith("clark") for name in reserves.estimates):
        yield Void(("clark_curve", "clark_years"), _("Clark's method was not run."))
    if reserves.flows is None:
        yield Void(("discount_rate",), _("The method has no pattern of payments."))
    if reserves.flows is None or reserves.run_off is None:
        yield Void(("cost_of_capital",), _("The risk margin rests on the chain ladder."))
