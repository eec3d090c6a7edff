"""From a grid of raw cells to a claim table, with a note for everything that was left out or assumed."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from typing import TypeVar

import numpy as np

from agloss.core.arrays import Flags
from agloss.core.work import Work
from agloss.data.limits import LONGEST_CELL
from agloss.data.reading.dialect import cell_too_long
from agloss.data.reading.furniture import caption_rows, comment_rows, repeated_headers
from agloss.data.reading.grid import Grid, GridColumn, Row, filled
from agloss.data.reading.layout import heads_a_triangle, is_comment
from agloss.data.reading.mending import with_broken_rows_joined, with_strayed_cells_gathered
from agloss.data.reading.notes import column_notes, layout_notes
from agloss.data.reading.totals import total_rows
from agloss.data.table.cells import Conventions, RawColumn, cell_text, dates_among_numbers, detected
from agloss.data.table.column import Column, Kind
from agloss.data.table.table import ClaimTable, ReadSettings, Source, default_name, unique_name
from agloss.text.language import _, ngettext
from agloss.text.messages import InputError, info, listed

Choice = TypeVar("Choice")


def assemble(grid: Grid, settings: ReadSettings, work: Work) -> ClaimTable:
    _check_cell_lengths(grid)
    holds_more, notes_before = bool(grid.sheets) or any(cell != "" for row in grid.titles for cell in row), grid.notes
    first_notes = tuple(layout_notes(grid))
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

    notes = [*first_notes, *grid.notes]
    for raw, column in zip(grid.columns, columns, strict=True):
        work.check()
        notes.extend(column_notes(raw, column, grid, settings))
    found = replace(
        grid.found,
        decimal=settings.decimal or conventions.usual_decimal,
        date_order=settings.date_order or conventions.usual_date_order,
    )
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


def _conventions(grid: Grid, settings: ReadSettings) -> Conventions:
    """What some columns prove is proposed for the others, as long as those that prove anything agree."""
    raw = [column for column in grid.columns if isinstance(column, RawColumn)]
    marks = [column.decimal_evidence.proven for column in raw if column.likely_kind is Kind.NUMBER]
    orders = [column.order_evidence.order for column in raw if column.likely_kind is Kind.DATE]
    usual_decimal, usual_order = _agreed([grid.found.decimal, *marks]), _agreed(orders)
    return Conventions(settings.decimal, settings.date_order, usual_decimal, grid.found.separator, usual_order)


def _agreed(choices: Sequence[Choice | None]) -> Choice | None:
    made = set(choices) - {None}
    return made.pop() if len(made) == 1 else None


def _typed(grid: Grid, names: list[str], conventions: Conventions, work: Work) -> list[Column]:
    def type_column(position: int) -> Column:
        name, column = names[position], grid.columns[position]
        if isinstance(column, Column):
            return dates_among_numbers(replace(column, name=name))
        return detected(name, column, conventions, work.within_task())

    return work.map(type_column, range(len(names)))
