"""Columns as they stand, by sector: of either sign and any kind, with no censoring or truncation."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from agloss.core.arrays import Flags, Floats, Integers
from agloss.core.estimation.sample import Sample
from agloss.core.work import Work
from agloss.data.claims.claims import Claims
from agloss.data.claims.extraction import Extraction
from agloss.data.claims.ledger import Cause
from agloss.data.limits import LARGEST_AMOUNT
from agloss.data.roles.roles import Repeats, Roles
from agloss.data.table.column import Column, Kind
from agloss.data.table.table import ClaimTable
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, info, quoted


def extract_observations(
    table: ClaimTable, roles: Roles, names: Sequence[str], work: Work, *, with_times: bool = False
) -> Claims:
    """The rows that have a value in every named column. Each sector's sample holds those of the first."""
    plain = Roles(
        roles.time, roles.gap, names[0], roles.sector, skip_invalid_rows=roles.skip_invalid_rows, where=roles.where
    )
    plain = replace(plain, repeats=Repeats.SEPARATE)
    if roles.valuation_time:
        # Each claim is observed once, at its latest valuation.
        plain = replace(plain, claim_id=roles.claim_id, valuation_time=roles.valuation_time, accept_contradictions=True)
    claims = _PlainExtraction(table, work, names).claims(plain, {}, with_times=with_times)
    notes = list(claims.notes)
    for name in dict.fromkeys(names):
        column, before = table.column(name), claims.count
        filled = column.has_value
        claims = claims.narrowed((sector.take(filled[sector.rows]) for sector in claims.sectors), Cause.EMPTY_AMOUNT)
        if not claims.count:
            message = _("No row that can be used has a value in column {column}. Choose another column.")
            raise InputError(message.format(column=quoted(column.name)))
        if claims.count < before:
            text = _("Rows with nothing in column {column} were left out: {count}.")
            count = formatting.exact(before - claims.count)
            notes.append(info("empty-cells", text.format(column=quoted(column.name), count=count)))
    return replace(claims, notes=tuple(notes))


def as_numbers(column: Column) -> Floats:
    """Dates are seconds since 1970, and a text cell is the position of its word."""
    if column.kind is Kind.TEXT:
        assert column.texts
        return column.texts.codes.astype(float)
    return column.values.astype(np.int64).astype(float) if column.kind is Kind.DATE else column.values


class _PlainExtraction(Extraction):
    def __init__(self, table: ClaimTable, work: Work, names: Sequence[str]) -> None:
        super().__init__(table, work)
        self._plain = [self.column(name, table.column(name).kind) for name in names]

    def _choose(self, roles: Roles) -> Flags:
        return super()._choose(replace(roles, amount=None) if roles.is_loss_run else roles)

    def _money(self, roles: Roles) -> Floats | None:
        return self._plain[0].values if self._plain[0].kind is Kind.NUMBER else None

    def _sample(self, roles: Roles, rows: Integers) -> tuple[Sample, None]:
        for column in self._plain:
            cells = self.readable(column.name, column.kind, rows)
            if cells.kind is Kind.NUMBER:
                cause = _("the number is beyond the limit of {most:g}").format(most=LARGEST_AMOUNT)
                self.found.add(rows[np.abs(cells.values) > LARGEST_AMOUNT], cells.name, cause, _("Correct it."))
        return Sample.of(as_numbers(self._plain[0])[rows]), None
