"""Which rows of a loss run stand for its claims, and what becomes of the others."""

from dataclasses import replace

import numpy as np

from agloss.core.arrays import Floats
from agloss.data.claims.column_reader import ColumnReader
from agloss.data.claims.ledger import Cause, Ledger
from agloss.data.claims.loss_runs.linking import link_claims
from agloss.data.claims.loss_runs.money import EXPENSES_APART
from agloss.data.claims.loss_runs.repeats import REPEATED_CLAIMS, repeats_remedies
from agloss.data.roles.roles import Repeats, Roles
from agloss.data.time.closing import day_numbers, day_text
from agloss.data.time.timeline import Moment, instant
from agloss.text.language import _
from agloss.text.messages import Remedy


class LossRunRows:
    """A condition on the rows chooses whole claims by their latest valuation, unless it is on the valuation date."""

    def __init__(self, reader: ColumnReader, roles: Roles, valued_on: Moment | None) -> None:
        self._reader, self._roles, reader.claim_id = reader, roles, roles.claim_id
        is_revalued = roles.valuation_time or roles.repeats is Repeats.VALUATIONS
        of_claims = [each for each in roles.where if is_revalued and each.column != roles.valuation_time]
        filled = roles.amount or roles.claim_id or reader.table.names[0]
        self._listed = reader.chosen_rows(filled, [each for each in roles.where if each not in of_claims])
        self._linked = linked = link_claims(reader, roles, self._listed, _day(valued_on, roles))
        self.run = linked.run

        self._standing = np.zeros(len(reader.table), dtype=bool)
        self._standing[self.run.rows] = True
        self._standing[linked.earlier] = False
        self.chosen = self._standing & reader.chosen_rows(filled, of_claims) if of_claims else self._standing
        self.costs = linked.amounts.copy()
        self.costs[self.run.rows] = self.run.latest.incurred

    def accounted(self, ledger: Ledger) -> Ledger:
        linked = self._linked
        part_of = self.run.rows[self.run.claim_of_row[linked.parts]]
        valued = None if self.run.date is None else day_text(self.run.date)
        return (
            replace(ledger, parts=linked.parts, part_of=part_of, valued=valued)
            .without(np.flatnonzero(~self._listed | (self._standing & ~self.chosen)), Cause.WHERE)
            .without(linked.later, Cause.AFTER_VALUATION)
            .without(linked.earlier, Cause.EARLIER_VALUATION)
        )

    @property
    def amounts(self) -> Floats | None:
        """Of each row, as the file has them."""
        return self._linked.amounts if self._roles.amount else None

    def remedies(self) -> list[Remedy]:
        codes = {note.code for note in self._reader.notes}
        remedies = repeats_remedies(self._roles.claim_id or "") if REPEATED_CLAIMS in codes else []
        if EXPENSES_APART in codes:
            remedies.append(Remedy(_("Add the expenses"), {"data": {"expenses": "add"}}, note=EXPENSES_APART))
        return remedies


def _day(moment: Moment | None, roles: Roles) -> float | None:
    if moment is None or not (roles.valuation_time or roles.transaction_time):
        return None
    return float(day_numbers(np.array(instant(moment, _("The valuation date (valuation_date)"), last=True))))
