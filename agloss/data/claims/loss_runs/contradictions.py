"""Rows of a loss run that cannot all be right."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from agloss.core.arrays import Flags, Integers
from agloss.data.claims.column_reader import ColumnReader
from agloss.data.claims.ledger import Cause
from agloss.data.claims.loss_runs.money import Money, tolerance
from agloss.data.claims.loss_runs.run import Form, LossRun
from agloss.data.roles.roles import Roles
from agloss.data.table.column import Kind
from agloss.data.table.identifiers import claims_text
from agloss.data.time.closing import day_numbers
from agloss.text.language import _
from agloss.text.messages import listed, warning

# Where more of the closed claims than this are not listed again, the file is one that drops them.
_MOST_DROPPED = 0.1


@dataclass(frozen=True)
class _Found:
    claims: Integers
    column: str
    cause: str
    taken_as: str  # what is made of it, if it is accepted


class Contradictions:
    """`rows` are the run's, in its order, and `claim` is each one's."""

    def __init__(self, reader: ColumnReader, roles: Roles, run: LossRun, rows: Integers, claim: Integers) -> None:
        self._reader, self._roles, self._run, self._rows, self._claim = reader, roles, run, rows, claim

    def settled(self, money: Money) -> LossRun:
        """They are made problems of their claims, or else accepted with a warning."""
        reader, run = self._reader, self._run
        found = [each for each in (*self._of_dates(), *self._of_listing(), *self._of_money(money)) if len(each.claims)]
        if not self._roles.accept_contradictions:
            for each in found:
                remedy = _('Correct the file, or accept it (in a study: contradictions = "accept"): {taken_as}.')
                remedy = remedy.format(taken_as=each.taken_as)
                reader.found.add(run.rows[each.claims], each.column, each.cause, remedy, Cause.CONTRADICTORY)
        elif found:
            sentences = [
                _("For {claims}, {cause}: {taken_as}.").format(
                    claims=self._named(each.claims), cause=each.cause, taken_as=each.taken_as
                )
                for each in found
            ]
            reader.notes.append(warning("contradictions", " ".join(sentences)))
        self._check_parts(money)
        self._spread_faults()
        return run.with_states(replace(run.states, paid=np.minimum(run.states.paid, run.states.incurred)))

    def _of_dates(self) -> Iterator[_Found]:
        roles, run = self._roles, self._run
        if not roles.time or run.form is Form.LISTING or roles.time == roles.transaction_time:
            return
        time = self._reader.table.column(roles.time)
        own, latest = time.values[self._rows], time.values[run.rows]
        if time.kind is Kind.DATE:
            own, latest = day_numbers(own), day_numbers(latest)
        differs = (own != latest[self._claim]) & ~np.isnan(own)
        cause = _("the date of loss changes from one row to another")
        yield _Found(np.unique(self._claim[differs]), time.name, cause, _("the latest date stands"))
        if time.kind is Kind.DATE:
            is_early = run.day[run.first_entries] < latest
            cause = _("the claim is listed before it occurred")
            yield _Found(np.flatnonzero(is_early), time.name, cause, _("the date of loss stands"))

    def _of_listing(self) -> Iterator[_Found]:
        roles, run = self._roles, self._run
        if not (roles.valuation_time and roles.claim_id):
            return
        if roles.repeats is None:
            is_twice = np.bincount(self._claim) > np.bincount(run.claim)
            cause = _("the claim is listed twice at one valuation")
            taken_as = _('the last row stands, unless they are parts (in a study: repeated_claims = "parts")')
            yield _Found(np.flatnonzero(is_twice), roles.claim_id, cause, taken_as)
        if run.form is Form.VALUATIONS:
            cause = _("the claim is missing from a later valuation")
            yield _Found(self._missing(), roles.valuation_time, cause, _("it stays as it was last listed"))

    def _missing(self) -> Integers:
        run = self._run
        is_absent, is_closed = run.are_followed_by_a_gap, ~run.states.is_open
        is_last = np.diff(run.claim, append=-1) != 0
        dropped = np.sum(is_absent & is_closed & is_last) / max(int(np.sum(is_closed & is_last)), 1)
        return np.unique(run.claim[is_absent & (run.states.is_open | (dropped <= _MOST_DROPPED))])

    def _of_money(self, money: Money) -> Iterator[_Found]:
        column = self._roles.paid or self._roles.outstanding
        if money.paid is not None and column:
            is_over = (money.paid > money.incurred + tolerance(money.incurred)) & (money.incurred >= 0)
            yield _Found(self._with(is_over), column, _("paid is above incurred"), _("the incurred stands"))

    def _with(self, entries: Flags) -> Integers:
        """Between two transactions of one claim, its books need not balance."""
        run = self._run
        return np.flatnonzero(entries[run.last_entries]) if run.form is Form.CHANGES else np.unique(run.claim[entries])

    def _check_parts(self, money: Money) -> None:
        if money.unexplained is None or money.paid is None:
            return
        slack = tolerance(money.incurred)
        differs = (np.abs(money.unexplained) > slack) & (money.paid <= money.incurred + slack)
        if len(claims := self._with(differs)):
            text = _("Paid and outstanding do not add up to the incurred, which was used, for {claims}.")
            self._reader.notes.append(warning("parts-differ", text.format(claims=self._named(claims))))

    def _spread_faults(self) -> None:
        """A claim with a row that cannot be used is left out whole."""
        found, run = self._reader.found, self._run
        if found.problems and len(self._rows) > len(run):
            faulty = run.rows[np.unique(self._claim[found.invalid[self._rows]])]
            cause = _("another row of the claim cannot be used")
            found.add(faulty, self._roles.claim_id or "", cause, _("Correct that row."))

    def _named(self, claims: Integers) -> str:
        rows, table = self._run.rows[claims], self._reader.table
        if self._roles.claim_id:
            return _("claims {claims}").format(claims=claims_text(table.column(self._roles.claim_id), rows))
        return _("rows {rows}").format(rows=listed(map(str, table.row_numbers[rows[:5]]), total=len(rows)))
