"""What every kind of file is first read into: untyped cells under a header."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from agloss.core.arrays import Flags, Integers
from agloss.data.limits import MOST_CELLS, MOST_COLUMNS, MOST_ROWS
from agloss.data.table.cells import Cell, RawColumn, as_raw
from agloss.data.table.column import Column, Kind
from agloss.data.table.table import ReadSettings
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, Note

Row = list[Cell]
# A column that the file itself has typed needs no parsing.
GridColumn = RawColumn | Column


@dataclass(frozen=True)
class Grid:
    titles: list[Row]  # the rows above the header
    header: Row  # empty if there is none
    columns: list[GridColumn]
    row_numbers: Integers
    found: ReadSettings
    sheets: tuple[str, ...] = ()
    notes: tuple[Note, ...] = ()
    like_sheets: tuple[str, ...] = ()
    holds_more: bool = False

    def __len__(self) -> int:
        return len(self.row_numbers)

    def cell(self, row: int, position: int) -> Cell:
        column = self.columns[position]
        if isinstance(column, RawColumn):
            return column.distinct[column.codes[row]]
        return column.word(row) if np.isnan(column.values[row]) else column.values[row].item()

    def row(self, row: int) -> Row:
        return [self.cell(row, position) for position in range(len(self.columns))]

    def without(self, rows: Flags) -> "Grid":
        if not rows.any():
            return self
        kept = np.flatnonzero(~rows)
        return replace(self, columns=[column.take(kept) for column in self.columns], row_numbers=self.row_numbers[kept])


def kind_of(column: GridColumn) -> Kind:
    """An empty column could hold anything, as one of text can."""
    if isinstance(column, Column):
        return column.kind
    return column.likely_kind if any(cell != "" for cell in column.distinct) else Kind.TEXT


def untyped(column: GridColumn) -> RawColumn:
    return as_raw(column) if isinstance(column, Column) else column


def with_cells(column: GridColumn, rows: Integers, cells: Sequence[Cell]) -> RawColumn:
    raw = untyped(column)
    codes = raw.codes.astype(np.int32)
    codes[rows] = len(raw.distinct) + np.arange(len(rows))
    return RawColumn(codes, [*raw.distinct, *cells]).without_unused()


def filled(column: GridColumn) -> Flags:
    return ~column.missing if isinstance(column, Column) else ~column.where_shaped(lambda cell: cell == "")


def row_numbers(first: int, rows: int) -> Integers:
    return np.arange(first, first + rows, dtype=np.int32)


class TooLarge(InputError):
    pass


def check_size(rows: int, columns: int, most_cells: int = MOST_CELLS) -> None:
    for size, limit, message in (
        (columns, MOST_COLUMNS, _("It has more columns than the limit of {limit}. Keep only those that you need.")),
        (rows, MOST_ROWS, _("It has more rows than the limit of {limit}. Split it by sector or by period.")),
    ):
        if size > limit:
            raise TooLarge(message.format(limit=formatting.exact(limit)))
    check_cells(rows * columns, most_cells)


def check_cells(cells: int, limit: int) -> None:
    if cells > limit:
        message = _("It spans more cells than the limit of {limit}. Delete what you do not need.")
        raise TooLarge(message.format(limit=formatting.exact(limit)))
