"""From a grid of raw cells to a claim table, with a note for everything that was left out or assumed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce
from typing import TypeVar

import numpy as np

from agloss.core.arrays import Flags
from agloss.core.work import Work
from agloss.data.limits import LONGEST_CELL
from agloss.data.reading.dialect import cell_too_long
from agloss.data.reading.furniture import caption_rows, comment_rows, repeated_headers
from agloss.data.reading.grid import Grid, Row, filled
from agloss.data.reading.layout import heads_a_triangle, is_comment
from agloss.data.reading.mending import with_broken_rows_joined, with_strayed_cells_gathered
from agloss.data.reading.notes import column_notes, layout_notes
from agloss.data.reading.stacking import stacked
from agloss.data.reading.totals import total_rows
from agloss.data.table.cells import Conventions, RawColumn, cell_text, dates_among_numbers, detected
from agloss.data.table.column import Column, Kind
from agloss.data.table.table import ClaimTable, ReadSettings, Source, default_name, unique_name
from agloss.text.language import _, ngettext
from agloss.text.messages import InputError, info, listed

Choice = TypeVar("Choice")


def assemble(parts: Mapping[str, Grid], source_heading: str, settings: ReadSettings, work: Work) -> ClaimTable:
    """Several parts are stacked, with their names in a column under `source_heading`."""
    tidied = {}
    for index, (name, part) in enumerate(parts.items()):
        tidied[name], columns = _tidied(part, settings, work.step(index, len(parts) + (len(parts) > 1)))
    grid = next(iter(tidied.values()))
    if len(parts) > 1:
        grid = stacked(tidied, source_heading, work)
        columns = _typed(grid, settings, work.step(len(parts), len(parts) + 1))

    notes = list(grid.notes)
    for raw, column in zip(grid.columns, columns, strict=True):
        work.check()
        notes.extend(column_notes(raw, column, grid, settings))
    conventions = _conventions(grid, settings)
    found = replace(
        grid.found,
        decimal=settings.decimal or conventions.usual_decimal,
        date_order=settings.date_order or conventions.usual_date_order,
    )
    source = Source(None, settings, found, grid.sheets, tuple(notes), grid.holds_more, like_sheets=grid.like_sheets)
    return ClaimTable(tuple(columns), grid.row_numbers, source)


def _tidied(whole: Grid, settings: ReadSettings, work: Work) -> tuple[Grid, list[Column]]:
    """The claims alone, each column under a name of its own; and those columns typed."""
    _check_cell_lengths(whole)
    is_triangle = bool(whole.header) and heads_a_triangle(whole.header)
    grid = replace(whole, notes=()).without(~reduce(np.logical_or, map(filled, whole.columns)))
    grid = _left_out(grid, comment_rows(grid), "comments", _("Comment lines were left out: {rows}."))
    grid = _without_empty_columns(grid)
    grid = _without_furniture(with_broken_rows_joined(grid) if grid.found.separator else grid)

    columns = _typed(grid, settings, work.part(0, 0.7))
    totals = total_rows(grid.columns, columns, labelled_only=is_triangle)
    text = ngettext(
        "Row {rows} is a total of other rows, and was left out.",
        "Rows {rows} are totals of other rows, and were left out.",
        totals.sum(),
    )
    mended = _left_out(grid, totals, "totals-row", text)
    mended = mended if is_triangle else with_strayed_cells_gathered(mended)
    if mended.notes != grid.notes:
        columns = _typed(mended, settings, work.part(0.7, 1))
    has_titles = any(cell != "" for row in whole.titles for cell in row)
    return replace(
        mended,
        header=[column.name for column in columns],
        notes=(*whole.notes, *layout_notes(whole), *mended.notes),
        holds_more=bool(whole.holds_more or whole.sheets or has_titles or mended.notes),
    ), columns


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
            long = column.where_shaped(lambda cell: isinstance(cell, str) and len(cell) > LONGEST_CELL)
            if long.any():
                raise cell_too_long(int(grid.row_numbers[long.argmax()]))


def _without_empty_columns(grid: Grid) -> Grid:
    """Those that have neither a heading nor a value."""
    header = [*grid.header, *[""] * len(grid.columns)]
    kept = [position for position, column in enumerate(grid.columns) if header[position] != "" or filled(column).any()]
    if not kept:
        raise InputError(_("It is empty. Choose a file that has a row for each claim."))
    return replace(grid, header=[header[each] for each in kept], columns=[grid.columns[each] for each in kept])


def _names(header: Row) -> list[str]:
    headings = [" ".join(cell_text(cell).split()) for cell in header]
    if is_comment(headings[0]):
        headings[0] = headings[0].lstrip("# ") or "#"
    names: list[str] = []
    for heading in headings:
        names.append(unique_name(heading or default_name(len(names)), names))
    return names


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


def _typed(grid: Grid, settings: ReadSettings, work: Work) -> list[Column]:
    names, conventions = _names(grid.header), _conventions(grid, settings)

    def type_column(position: int) -> Column:
        name, column = names[position], grid.columns[position]
        if isinstance(column, Column):
            return dates_among_numbers(replace(column, name=name))
        return detected(name, column, conventions, work.within_task())

    return work.map(type_column, range(len(names)))
