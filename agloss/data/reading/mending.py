"""Cells that slipped from their place: after a line break in a note, or into a neighbour that has no heading."""

from dataclasses import replace

import numpy as np

from agloss.core.arrays import Integers
from agloss.data.reading.grid import Grid, GridColumn, Row, filled, kind_of, with_cells
from agloss.data.table.cells import cell_kind, cell_text
from agloss.data.table.column import Kind
from agloss.text.language import _, ngettext
from agloss.text.messages import listed, quoted, warning

_MOST_EXAMINED = 20_000
_MOST_LINES = 12


def with_broken_rows_joined(grid: Grid) -> Grid:
    """In text without quotation marks, a line break in a cell starts a new row, whose cells then lie too far left."""
    kinds = list(map(kind_of, grid.columns))
    joined: dict[int, Row] = {}
    rests: list[int] = []
    for start in _rows_cut_short(grid, kinds).tolist():
        if (not rests or start > rests[-1]) and (found := _joined(grid, kinds, start)):
            joined[start], lines = found
            rests += range(start + 1, start + lines)
    if not joined:
        return grid
    rows = np.array(list(joined))
    cells = zip(*joined.values(), strict=True)
    columns: list[GridColumn] = [with_cells(column, rows, own) for column, own in zip(grid.columns, cells, strict=True)]
    text = ngettext(
        "Row {rows} was broken by a line break inside a cell, and was joined to its rest. Check it.",
        "Rows {rows} were broken by line breaks inside cells, and were joined to their rests. Check them.",
        len(rows),
    )
    note = warning("broken-rows", text.format(rows=listed(map(str, grid.row_numbers[rows[:8]]), total=len(rows))))
    return replace(grid, columns=columns, notes=(*grid.notes, note)).without(np.isin(np.arange(len(grid)), rests))


def with_strayed_cells_gathered(grid: Grid) -> Grid:
    """A column of numbers with no heading that is filled just where its neighbour is empty is a part of that one."""
    columns, notes = list(grid.columns), list(grid.notes)
    headings = list(map(cell_text, grid.header))
    for position, column in enumerate(grid.columns):
        if headings[position] or not any(headings) or kind_of(column) is not Kind.NUMBER:
            continue
        beside = [each for each in (position + 1, position - 1) if 0 <= each < len(columns) and headings[each]]
        for other in [each for each in beside if _complete_each_other(column, columns[each])][:1]:
            rows = np.flatnonzero(filled(column))
            columns[other] = with_cells(columns[other], rows, [grid.cell(row, position) for row in rows.tolist()])
            text = _(
                "Column {column} is empty just where the column beside it, which has no heading, has numbers. "
                "Those were copied into it: rows {rows}."
            )
            numbers = listed(map(str, grid.row_numbers[rows[:8]]), total=len(rows))
            notes.append(warning("columns-joined", text.format(column=quoted(headings[other]), rows=numbers)))
    return replace(grid, columns=columns, notes=tuple(notes))


def _complete_each_other(one: GridColumn, other: GridColumn) -> bool:
    own, others = filled(one), filled(other)
    return kind_of(other) is Kind.NUMBER and not (own & others).any() and (own | others).mean() > 0.9


def _rows_cut_short(grid: Grid, kinds: list[Kind]) -> Integers:
    """Those that end in text before the last column of numbers or dates, and are followed by text."""
    typed = [position for position, kind in enumerate(kinds) if kind is not Kind.TEXT]
    if not typed or Kind.TEXT not in kinds[1 : typed[-1]]:
        return np.zeros(0, dtype=np.intp)
    rows = np.flatnonzero(~filled(grid.columns[typed[-1]])[:-1])
    last = np.zeros((2, len(rows)), dtype=np.int16)
    for position, column in enumerate(grid.columns if len(rows) else ()):
        is_filled = filled(column)
        last[0, is_filled[rows]] = last[1, is_filled[rows + 1]] = position
    ends_in_text = np.array([kind is Kind.TEXT for kind in kinds])[last[0]]
    return rows[ends_in_text & (last[0] > 0) & (last[0] < typed[-1]) & (last.sum(axis=0) < len(kinds))][:_MOST_EXAMINED]


def _joined(grid: Grid, kinds: list[Kind], start: int) -> tuple[Row, int] | None:
    """The whole row and its number of lines, if the rest fits the columns better there than where it stands."""
    cells = _trimmed(grid.row(start))
    for row in range(start + 1, min(start + _MOST_LINES, len(grid))):
        rest = _trimmed(grid.row(row))
        if _fit(rest, kinds) > 0 and kinds[0] is not Kind.TEXT and cell_kind(rest[0]) is kinds[0]:
            return None
        before = _fit(cells, kinds) + _fit(rest, kinds)
        cells = [*cells[:-1], f"{cell_text(cells[-1])}\n{cell_text(rest[0])}".strip(), *rest[1:]]
        if len(cells) > len(kinds):
            return None
        if kinds[len(cells) - 1] is not Kind.TEXT or len(cells) == len(kinds):
            is_sound = all(_suits(cell_kind(cell), kind) for cell, kind in zip(cells, kinds, strict=False))
            whole = [*cells, *[""] * (len(kinds) - len(cells))]
            return (whole, row - start + 1) if is_sound and _fit(cells, kinds) > before else None
    return None


def _trimmed(cells: Row) -> Row:
    return cells[: max((position + 1 for position, cell in enumerate(cells) if cell != ""), default=1)]


def _suits(own: Kind | None, column: Kind) -> bool:
    return column is Kind.TEXT or own in (None, column)


def _fit(cells: Row, kinds: list[Kind]) -> int:
    """The numbers and dates in their own columns, less the cells in the wrong kind of column."""
    found = [(cell_kind(cell), kind) for cell, kind in zip(cells, kinds, strict=False)]
    return sum(1 if own is kind else -1 for own, kind in found if own and (own, kind) != (Kind.TEXT, Kind.TEXT))
