"""What the user should know of how a file's layout and each of its columns were read."""

from collections.abc import Iterator
from datetime import datetime
from itertools import islice

import numpy as np

from agloss.data.parsing.dates import LAST_SHORT_YEAR, DateOrder, has_short_year, iso
from agloss.data.parsing.numbers import currency
from agloss.data.reading.grid import Grid, GridColumn
from agloss.data.reading.totals import ends_in_its_sum
from agloss.data.table.cells import RawColumn, cell_text
from agloss.data.table.column import Column, Kind
from agloss.data.table.table import ReadSettings, doubt_text
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import Note, info, listed, quoted, warning

_CELLS_SURVEYED = 100_000
# So many dates cannot all fall by the 12th of their months by chance.
_ENOUGH_DATES = 10


def layout_notes(grid: Grid) -> Iterator[Note]:
    titles = [" ".join(cell_text(cell) for cell in row if cell != "") for row in grid.titles]
    if any(titles):
        text = _("Above the claims the file says: {titles}. This was not used, and no amount was rescaled.")
        yield info("title", text.format(titles=listed([quoted(title, 120) for title in titles if title], most=5)))
    if not grid.header:
        yield info("no-header", _("The file has no header row, so its columns were numbered."))
    headings = [cell_text(cell) for cell in grid.header if cell != ""]
    repeated = sorted({heading for heading in headings if headings.count(heading) > 1})
    if repeated:
        text = _("Several columns are named {names}. The first keeps the name and the others were numbered.")
        yield warning("repeated-names", text.format(names=listed(map(quoted, repeated))))


def column_notes(raw: GridColumn, column: Column, grid: Grid, settings: ReadSettings) -> Iterator[Note]:
    name = quoted(column.name)
    texts = list(islice(raw.texts, _CELLS_SURVEYED)) if isinstance(raw, RawColumn) else []
    if column.doubt:
        yield warning("ambiguous", doubt_text(column.name, column.doubt))
    if column.kind is Kind.NUMBER and len(currencies := {currency(text) or "" for text in texts} - {""}) > 1:
        text = _(
            "Column {column} mixes currencies ({signs}), and none was converted. Bring its amounts to one currency."
        )
        yield warning("mixed-currencies", text.format(column=name, signs=listed(sorted(currencies))))
    if len(column) and ends_in_its_sum(column):
        text = _("In column {column}, row {row} equals the sum of the rows above it. If it is a total, delete it.")
        yield warning("possible-total", text.format(column=name, row=grid.row_numbers[-1]))
    if column.kind is Kind.DATE and column.has_value.any():
        yield from _date_notes(raw, column, texts[:2000])
        yield from _order_notes(raw, column) if isinstance(raw, RawColumn) and not settings.date_order else ()
    separator = grid.found.separator
    if separator and any(cell.count("\n") and cell.count(separator) >= max(len(grid.columns) - 1, 2) for cell in texts):
        text = _("A cell in column {column} runs over several lines. If a stray quotation mark joined them, remove it.")
        yield warning("joined-rows", text.format(column=name))


def _date_notes(raw: GridColumn, column: Column, texts: list[str]) -> Iterator[Note]:
    name = quoted(column.name)
    if any(map(has_short_year, texts)):
        text = _("Column {column} has two-digit years, which were taken to lie between {first} and {last}.")
        yield info(
            "two-digit-years", text.format(column=name, first=1901 + LAST_SHORT_YEAR, last=2000 + LAST_SHORT_YEAR)
        )
    if (raw.likely_kind if isinstance(raw, RawColumn) else raw.kind) is Kind.NUMBER:
        text = _("The numbers in column {column} were read as dates, from {first} to {last}.")
        first, last = (formatting.date(iso(end(column.values))) for end in (np.nanmin, np.nanmax))
        yield info("numbers-as-dates", text.format(column=name, first=first, last=last))


def _order_notes(raw: RawColumn, column: Column) -> Iterator[Note]:
    evidence, name = raw.order_evidence, quoted(column.name)
    if column.notation and not evidence.order:
        text = _("The dates in column {column} were read with the day first, like the file's other dates.")
        if column.notation == DateOrder.MONTH_FIRST:
            text = _("The dates in column {column} were read with the month first, like the file's other dates.")
        yield info("date-order", text.format(column=name))
    days = [cell.day for cell in raw.distinct[:_CELLS_SURVEYED] if isinstance(cell, datetime)]
    if len(days) >= _ENOUGH_DATES and 1 < max(days) <= 12 and evidence.order and not evidence.example:
        text = _(
            "In column {column}, only the dates up to the 12th are date cells, and the others are text. A spreadsheet "
            "does that when it swaps their days and months. Check them against their source."
        )
        yield warning("dates-swapped", text.format(column=name))
