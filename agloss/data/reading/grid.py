"""What every kind of file is first read into: untyped cells under a header."""

from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Flags, Integers
from agloss.data.limits import MOST_CELLS, MOST_COLUMNS, MOST_ROWS
from agloss.data.table.cells import Cell, RawColumn
from agloss.data.table.column import Column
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


def filled(column: GridColumn) -> Flags:
    return ~column.missing if isinstance(column, Column) else column.where(lambda cell: cell != "")


def row_numbers(first: int, rows: int) -> Integers:
    return np.arange(first, first + rows, dtype=np.int32)


def check_size(rows: int, columns: int, most_cells: int = MOST_CELLS) -> None:
    for size, limit, message in (
        (columns, MOST_COLUMNS, _("It has more columns than the limit of {limit}. Keep only those that you need.")),
        (rows, MOST_ROWS, _("It has more rows than the limit of {limit}. Split it by sector or by period.")),
        (rows * columns, most_cells, _("It spans more cells than the limit of {limit}. Delete what you do not need.")),
    ):
        if size > limit:
            raise InputError(message.format(limit=formatting.exact(limit)))
