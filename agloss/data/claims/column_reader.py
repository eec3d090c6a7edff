"""Reading a table's columns for an analysis, while gathering the rows that it cannot use."""

from collections.abc import Sequence

import numpy as np

from agloss.core.arrays import Flags, Floats, Integers
from agloss.core.work import Work
from agloss.data.claims.ledger import Cause
from agloss.data.claims.problems import ProblemList, refusal, skipped_note
from agloss.data.claims.selection import conditions_text, selected_rows, unmatched_notes
from agloss.data.parsing.dates import reads_both_ways
from agloss.data.roles.conditions import RowCondition
from agloss.data.table.cells import Conventions, as_raw, cell_text, converted
from agloss.data.table.column import Column, Kind
from agloss.data.table.table import ClaimTable, doubt_text
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, Note, info


class ColumnReader:
    def __init__(self, table: ClaimTable, work: Work) -> None:
        self.table, self.work = table, work
        self.found = ProblemList(len(table))
        self.notes: list[Note] = []
        self.claim_id: str | None = None  # the column by which messages name the claims
        self._columns: dict[tuple[str, Kind], Column] = {}

    def column(self, name: str, kind: Kind) -> Column:
        if (name, kind) not in self._columns:
            source = self.table.source
            asked, found = source.asked, source.found
            conventions = Conventions(asked.decimal, asked.date_order, found.decimal, None, found.date_order)
            column = converted(self.table.column(name), kind, conventions, self.work)
            if column.doubt:
                raise InputError(f"{source.name}: {doubt_text(column.name, column.doubt)}")
            self._columns[name, kind] = column
        return self._columns[name, kind]

    def numbers(self, name: str | None) -> Floats:
        """NaN throughout for no column."""
        return self.column(name, Kind.NUMBER).values if name else np.full(len(self.table), np.nan)

    def readable(self, name: str, kind: Kind, rows: Integers, code: Cause = Cause.INVALID) -> Column:
        cells = self.column(name, kind).take(rows)
        unreadable = np.flatnonzero(cells.unreadable)
        if kind is Kind.DATE and len(unreadable):
            either = as_raw(cells.take(unreadable)).where(lambda cell: reads_both_ways(cell_text(cell)))
            cause = _("the date may have the day or the month first")
            remedy = _("Type it again, or choose the order of dates (in a study: date_order under [data]).")
            self.found.add(rows[unreadable[either]], cells.name, cause, remedy, code)
        self.found.add(rows[unreadable], cells.name, unreadable_cause(cells), _("Correct it."), code)
        return cells

    def required(self, name: str, kind: Kind, rows: Integers, code: Cause = Cause.INVALID) -> Column:
        cells = self.readable(name, kind, rows, code)
        self.found.add(rows[~cells.has_value], cells.name, _("the cell has no value"), _("Fill it in."), code)
        return cells

    def blank_rows(self, likely_filled: str) -> Flags:
        """A row with nothing in it, such as one just inserted, is no claim and no fault."""
        blank = self.table.column(likely_filled).missing
        for column in self.table.columns:
            blank[blank] = column.take(blank).missing
        return blank

    def chosen_rows(self, likely_filled: str, where: Sequence[RowCondition]) -> Flags:
        """Those that are not blank, and meet the conditions."""
        filled = ~self.blank_rows(likely_filled)
        if not where:
            return filled
        chosen = filled & selected_rows(self.table, where)
        text = _("Only the rows where {conditions} were used: {count} of {total}.")
        counts = {"count": formatting.exact(chosen.sum()), "total": formatting.exact(filled.sum())}
        self.notes.append(info("where", text.format(conditions=conditions_text(where), **counts)))
        self.notes += unmatched_notes(self.table, where)
        return chosen

    def finish(self, *, skip_invalid_rows: bool, amounts: Floats | None = None) -> tuple[Note, ...]:
        """Refuse the unusable rows, unless they are to be left out. Gives all that must be said of the reading."""
        problems = self.found.problems
        if problems and not skip_invalid_rows:
            raise refusal(problems, self.table, amounts, self.claim_id)
        read = [note for note in self.table.source.notes if note.code != "ambiguous"]
        skipped = [skipped_note(problems, self.table, amounts, self.claim_id)] if problems else []
        return tuple(dict.fromkeys([*skipped, *read, *self.notes]))


def unreadable_cause(column: Column) -> str:
    return _("the cell is not a date") if column.kind is Kind.DATE else _("the cell is not a number")
