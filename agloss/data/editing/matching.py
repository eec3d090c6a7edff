"""Which cells meet a condition or hold some text: for filters, flags, and find and replace."""

import operator
import re
from dataclasses import dataclass, replace
from datetime import datetime
from enum import StrEnum

import numpy as np

from agloss.core.arrays import Flags, Integers
from agloss.core.work import Work
from agloss.data.editing.edits import Change, EditSequence, SetCells
from agloss.data.table.cells import Cell, Conventions, RawColumn, as_raw, cell_text, typed
from agloss.data.table.column import Column, Kind
from agloss.data.table.table import ClaimTable
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, quoted
from agloss.text.names import folded


class Comparison(StrEnum):
    EQUAL = "="
    UNEQUAL = "≠"
    LESS = "<"
    AT_MOST = "≤"
    MORE = ">"
    AT_LEAST = "≥"
    CONTAINS = "contains"
    EMPTY = "empty"


_OPERATORS = {
    Comparison.EQUAL: operator.eq,
    Comparison.UNEQUAL: operator.ne,
    Comparison.LESS: operator.lt,
    Comparison.AT_MOST: operator.le,
    Comparison.MORE: operator.gt,
    Comparison.AT_LEAST: operator.ge,
}


def compare_with_text(column: Column, comparison: Comparison, text: str, conventions: Conventions) -> Flags:
    """Text is compared without regard to case or spacing."""
    if comparison is Comparison.EMPTY:
        return column.missing
    if comparison is Comparison.CONTAINS:
        return Search(text).matches(column)
    if column.kind is Kind.TEXT:
        return as_raw(column).where(lambda cell: _OPERATORS[comparison](folded(str(cell)), folded(text)))
    other = typed("", RawColumn.of([text]), column.kind, conventions)
    if not other.has_value.all():
        message = _("{text} cannot be compared with column {column}. Type a value like those in it.")
        raise InputError(message.format(text=quoted(text), column=quoted(column.name)))
    values = column.values
    if column.kind is Kind.DATE and ":" not in text:
        values = values.astype("datetime64[D]")
    return _OPERATORS[comparison](values, other.values[0])


def compare_columns(column: Column, comparison: Comparison, other: Column) -> Flags:
    if column.kind is not other.kind or column.kind is Kind.TEXT or comparison not in _OPERATORS:
        raise InputError(_("Two columns can be compared only by size, and must both hold numbers or both dates."))
    return _OPERATORS[comparison](column.values, other.values) & column.has_value & other.has_value


@dataclass(frozen=True)
class Search:
    text: str
    match_case: bool = False
    whole_cell: bool = False

    @property
    def pattern(self) -> re.Pattern[str]:
        body = re.escape(self.text)
        return re.compile(
            rf"\A{body}\Z" if self.whole_cell or not body else body, 0 if self.match_case else re.IGNORECASE
        )

    def matches(self, column: Column) -> Flags:
        pattern = self.pattern
        return as_raw(column).where(lambda cell: pattern.search(_as_typed(cell)) is not None)


def find_next(
    table: ClaimTable, search: Search, columns: list[int], after: tuple[int, int], work: Work
) -> tuple[int, int] | None:
    """The next matching (row, column), going along each row and round from the top."""
    width = len(table.columns)
    start, size = after[0] * width + after[1] + 1, max(len(table) * width, 1)
    distances = []
    for position in columns:
        work.report(columns.index(position) / len(columns))
        cells = np.flatnonzero(search.matches(table.columns[position])) * width + position
        distances += [int(((cells - start) % size).min())] if len(cells) else []
    return divmod((start + min(distances)) % size, width) if distances else None


def replace_all(
    table: ClaimTable,
    search: Search,
    replacement: str,
    columns: list[int],
    rows: Integers,
    conventions: Conventions,
    work: Work,
) -> Change:
    edits, pattern = [], search.pattern
    for position in columns:
        work.report(columns.index(position) / len(columns))
        column = table.columns[position]
        found = rows[search.matches(column.take(rows))]
        if len(found):
            raw = as_raw(column.take(found))
            texts = [pattern.sub(lambda _match: replacement, _as_typed(cell)).strip() for cell in raw.distinct]
            cells = typed("", RawColumn(raw.codes, list[Cell](texts)), column.kind, conventions, work)
            edits.append(SetCells(position, found, replace(cells, doubt=None)))
    if not edits:
        raise InputError(_("{text} was not found.").format(text=quoted(search.text)))
    count = formatting.exact(sum(len(edit.rows) for edit in edits))
    return Change(_("Replace"), EditSequence(tuple(edits)), message=_("Cells changed: {count}.").format(count=count))


def _as_typed(cell: Cell) -> str:
    if isinstance(cell, datetime):
        return formatting.date(cell_text(cell))
    return cell_text(cell).replace(".", formatting.marks.decimal) if isinstance(cell, float) else cell_text(cell)
