"""From a grid of raw cells to a claim table, with a note for everything that was left out or assumed."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from itertools import islice

import numpy as np

from agloss.core.arrays import Flags
from agloss.core.work import Work
from agloss.data.limits import LONGEST_CELL
from agloss.data.parsing.dates import LAST_SHORT_YEAR, has_short_year, iso
from agloss.data.parsing.numbers import currency
from agloss.data.reading.dialect import cell_too_long
from agloss.data.reading.furniture import caption_rows, comment_rows, repeated_headers
from agloss.data.reading.grid import Grid, GridColumn, Row, filled
from agloss.data.reading.layout import heads_a_triangle, is_comment
from agloss.data.reading.mending import with_broken_rows_joined, with_strayed_cells_gathered
from agloss.data.reading.totals import ends_in_its_sum, total_rows
from agloss.data.table.cells import Conventions, RawColumn, cell_text, dates_among_numbers, detected, typed
from agloss.data.table.column import Column, Kind
from agloss.data.table.table import ClaimTable, ReadSettings, Source, default_name, doubt_text, unique_name
from agloss.text import formatting
from agloss.text.language import _, ngettext
from agloss.text.messages import InputError, Note, info, listed, quoted, warning

_CELLS_SURVEYED = 100_000


def assemble(grid: Grid, settings: ReadSettings, work: Work) -> ClaimTable:
    _check_cell_lengths(grid)
    holds_more, notes_before = bool(grid.sheets) or any(cell != "" for row in grid.titles for cell in row), grid.notes
    layout_notes = tuple(_layout_notes(grid))
    grid = grid.without(~reduce(np.logical_or, map(filled, grid.columns)))
    grid = _left_out(grid, comment_rows(grid), "comments", _("Comment lines were left out: {rows}."))
    grid, names = _named_columns(grid)
    grid = _without_furniture(with_broken_rows_joined(grid) if grid.found.separator else grid)

    conventions = _conventions(grid, settings)
    columns = _typed(grid, names, conventions, work.part(0, 0.7))
    is_triangle = bool(grid.header) and heads_a_triangle(grid.header)
    totals = total_rows(grid.columns, columns, labelled_only=is_triangle)
    if totals.any():
        text = ngettext(
            "Row {rows} is a total of other rows, and was left out.",
            "Rows {rows} are totals of other rows, and were left out.",
            totals.sum(),
        )
        grid = _left_out(grid, totals, "totals-row", text)
    gathered = grid if is_triangle else with_strayed_cells_gathered(grid)
    if totals.any() or gathered.notes != grid.notes:
        grid = gathered
        columns = _typed(grid, names, conventions, work.part(0.7, 1))

    notes = [*layout_notes, *grid.notes]
    for raw, column in zip(grid.columns, columns, strict=True):
        work.check()
        notes.extend(_column_notes(raw, column, grid))
    found = replace(grid.found, decimal=settings.decimal or conventions.usual_decimal, date_order=settings.date_order)
    source = Source(None, settings, found, grid.sheets, tuple(notes), holds_more or grid.notes != notes_before)
    return ClaimTable(tuple(columns), grid.row_numbers, source)


def _without_furniture(grid: Grid) -> Grid:
    cells_filled = np.zeros(len(grid), dtype=np.int16)
    for column in grid.columns:
        cells_filled += filled(column)
    headers = repeated_headers(grid)
    text = _("These rows repeat the header, or are captions or footers, and were left out: {rows}.")
    return _left_out(grid, headers | caption_rows(grid, headers, cells_filled), "not-claims", text)


def _left_out(grid: Grid, rows: Flags, code: str, text: str) -> Grid:
    if not rows.any():
        return grid
    numbers = listed(map(str, grid.row_numbers[rows][:8]), total=int(rows.sum()))
    return replace(grid.without(rows), notes=(*grid.notes, info(code, text.format(rows=numbers))))


def _check_cell_lengths(grid: Grid) -> None:
    for column in grid.columns:
        if isinstance(column, RawColumn):
            long = column.where(lambda cell: isinstance(cell, str) and len(cell) > LONGEST_CELL)
            if long.any():
                raise cell_too_long(int(grid.row_numbers[long.argmax()]))


def _named_columns(grid: Grid) -> tuple[Grid, list[str]]:
    """Without the columns that have neither a name nor a value."""
    headings = [" ".join(cell_text(cell).split()) for cell in grid.header] + [""] * len(grid.columns)
    if is_comment(headings[0]):
        headings[0] = headings[0].lstrip("# ") or "#"
    columns: list[GridColumn] = []
    names: list[str] = []
    header: Row = []
    for position, column in enumerate(grid.columns):
        if headings[position] or filled(column).any():
            columns.append(column)
            header += grid.header[position : position + 1]
            names.append(unique_name(headings[position] or default_name(len(names)), names))
    if not columns:
        raise InputError(_("It is empty. Choose a file that has a row for each claim."))
    return replace(grid, header=header, columns=columns), names


def _layout_notes(grid: Grid) -> Iterator[Note]:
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


def _conventions(grid: Grid, settings: ReadSettings) -> Conventions:
    numeric = [column for column in grid.columns if isinstance(column, RawColumn) and column.likely_kind is Kind.NUMBER]
    proven = {grid.found.decimal, *(column.decimal_evidence.proven for column in numeric)} - {None}
    usual = proven.pop() if len(proven) == 1 else None
    return Conventions(settings.decimal, settings.date_order, usual, grid.found.separator)


def _typed(grid: Grid, names: list[str], conventions: Conventions, work: Work) -> list[Column]:
    def type_column(position: int) -> Column:
        name, column = names[position], grid.columns[position]
        if isinstance(column, Column):
            return dates_among_numbers(replace(column, name=name))
        if position == 0 and grid.header and heads_a_triangle(grid.header) and _are_fiscal_years(column):
            return typed(name, column, Kind.TEXT, conventions)
        return detected(name, column, conventions, work.within_task())

    return work.map(type_column, range(len(names)))


def _are_fiscal_years(column: RawColumn) -> bool:
    """Such as 2001/02, which would otherwise be a month."""
    found = [re.fullmatch(r"([0-9]{4})[-/]([0-9]{2})", cell_text(cell)) for cell in column.distinct if cell != ""]
    return all(each and (int(each[1]) + 1) % 100 == int(each[2]) for each in found)


def _column_notes(raw: GridColumn, column: Column, grid: Grid) -> Iterator[Note]:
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
