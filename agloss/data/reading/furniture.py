"""What a printed listing has between and after its claims: the header again, captions, footers and comments."""

import re

import numpy as np

from agloss.core.arrays import Flags, Integers
from agloss.data.reading.grid import Grid, Row, kind_of
from agloss.data.reading.layout import is_comment
from agloss.data.table.cells import Cell, RawColumn, cell_kind, cell_text
from agloss.data.table.column import Column, Kind
from agloss.text.names import folded

_PAGE = re.compile(r"\W*(?:page|p[aá]g(?:ina|\.)?|seite)\s*[0-9]+(?:\s*(?:of|de|sur|von|/)\s*[0-9]+)?\W*", re.I)
_FOOTER = re.compile(
    r"\W*(?:printed|generated|exported|run|report|source|notes?|end of|impreso|generado|fuente|notas?|fonte|"
    r"imprim[eé]|quelle|gedruckt|stand|count|rows|records|average|mean|median|max(?:imum)?|min(?:imum)?|"
    r"promedio|media|recuento|registros|moyenne|nombre|m[eé]dia|mittelwert|anzahl|page|p[aá]gina|seite)\b",
    re.IGNORECASE,
)
_MOST_EXAMINED = 20_000
_LONGEST_RUN = 12


def comment_rows(grid: Grid) -> Flags:
    """A line that starts with # is a claim after all if it holds a number or a date."""
    first = grid.columns[0]
    if not isinstance(first, RawColumn):
        return np.zeros(len(grid), dtype=bool)
    comments = first.where_shaped(is_comment)
    for column in grid.columns if comments.any() else ():
        cells = column.take(np.flatnonzero(comments))
        if isinstance(cells, Column):
            comments[comments] = cells.missing
        else:
            comments[comments] = cells.where(lambda cell: cell_kind(cell) in (None, Kind.TEXT))
    return comments


def repeated_headers(grid: Grid) -> Flags:
    """Rows in which most headings stand again, each in its own column."""
    headed = [(cell, column) for cell, column in zip(grid.header, grid.columns, strict=False) if cell != ""]
    raw = [(folded(cell_text(cell)), column) for cell, column in headed if isinstance(column, RawColumn)]
    # A column that is plain numbers throughout cannot hold its heading; and numbers as headings may be claims.
    if not raw or len(raw) < len(headed) or all(cell_kind(cell) is not Kind.TEXT for cell, _column in headed):
        return np.zeros(len(grid), dtype=bool)
    shortest = sorted(raw, key=lambda pair: len(pair[1].distinct))[:3]
    repeated = np.logical_or.reduce([_holds(column, heading) for heading, column in shortest])
    rows = np.flatnonzero(repeated)
    repeated[rows] = np.mean([_holds(column.take(rows), heading) for heading, column in raw], axis=0) > 0.7
    return repeated


def caption_rows(grid: Grid, headers: Flags, cells_filled: Integers) -> Flags:
    """Units, titles, page numbers and footers. A row that may be a claim with cells missing is none of them."""
    captions = np.zeros(len(grid), dtype=bool)
    usual = np.median(cells_filled[:: len(grid) // 10_000 + 1]) if len(grid) else 0
    if usual < 2:
        return captions
    judge = _Judge(grid, usual)
    for end in [*np.flatnonzero(headers)[:_MOST_EXAMINED].tolist(), len(grid)]:
        for row in range(end - 1, max(end - _LONGEST_RUN, -1), -1):
            if headers[row] or not judge.closes_a_section(row, is_last=end == len(grid)):
                break
            captions[row] = True
    captions[0] |= len(grid) > _LONGEST_RUN and judge.is_all_words(0)
    for row in np.flatnonzero((cells_filled == 1) & ~headers)[:_MOST_EXAMINED].tolist():
        captions[row] |= judge.stands_alone(row)
    return captions


class _Judge:
    def __init__(self, grid: Grid, usual_cells: float) -> None:
        self._grid, self._usual_cells = grid, usual_cells
        self._kinds = list(map(kind_of, grid.columns))

    def closes_a_section(self, row: int, *, is_last: bool) -> bool:
        """Of a row that only captions part from a repeated header, or from the end."""
        cells = self._grid.row(row)
        given = [cell for cell in cells if cell != ""]
        if len(given) < self._usual_cells and _FOOTER.match(cell_text(given[0])):
            return self._is_footer(cells, given)
        if cells[0] == "" or len(given) > max(self._usual_cells / 2, 1):
            return False
        if not is_last and len(given) == 1 and cell_kind(cells[0]) is not self._kinds[0]:
            return True
        is_prose = " " in cell_text(cells[0]) or self._kinds[0] is not Kind.TEXT
        return not self._has_values(cells) and (not is_last or (is_prose and self._is_set_apart(row, given)))

    def stands_alone(self, row: int) -> bool:
        """Of a row with a single cell."""
        cells = self._grid.row(row)
        (cell,) = (cell for cell in cells if cell != "")
        if _PAGE.fullmatch(cell_text(cell)):
            return True
        is_title = cells[0] != "" and cell_kind(cell) is Kind.TEXT
        return is_title and self._usual_cells > 2 and (self._kinds[0] is not Kind.TEXT or ":" in cell_text(cell))

    def is_all_words(self, row: int) -> bool:
        """Even where numbers or dates belong, as in a second header that gives the units."""
        cells = self._grid.row(row)
        pairs = zip(cells, self._kinds, strict=True)
        return not self._has_values(cells) and any(cell_kind(cell) is Kind.TEXT is not kind for cell, kind in pairs)

    def _is_footer(self, cells: Row, given: list[Cell]) -> bool:
        """“Average” with a figure is a footer where a claim would have had a date."""
        dates = [cell for cell, kind in zip(cells, self._kinds, strict=True) if kind is Kind.DATE]
        is_undated = bool(dates) and all(cell_kind(cell) is not Kind.DATE for cell in dates)
        return is_undated or all(cell_kind(cell) is not Kind.NUMBER for cell in given)

    def _has_values(self, cells: Row) -> bool:
        pairs = zip(cells, self._kinds, strict=True)
        return any(kind is not Kind.TEXT and cell_kind(cell) is kind for cell, kind in pairs)

    def _is_set_apart(self, row: int, given: list[Cell]) -> bool:
        numbers = self._grid.row_numbers
        follows_a_blank = row > 0 and numbers[row] - numbers[row - 1] > 1
        return bool(follows_a_blank or self._usual_cells > 2 or cell_text(given[0]).count(" ") > 2)


def _holds(column: RawColumn, heading: str) -> Flags:
    return column.where(lambda cell: folded(cell_text(cell)) == heading)
