"""One sheet of cells, or a block of it, as a grid."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np

from agloss.core.work import Work
from agloss.data.limits import MOST_COLUMNS, MOST_WORKBOOK_CELLS
from agloss.data.parsing import vocabulary
from agloss.data.parsing.vocabulary import mentions
from agloss.data.reading.grid import Grid, GridColumn, Row, check_size, row_numbers, with_cells
from agloss.data.reading.layout import find_layout
from agloss.data.reading.references import CellRange, cell_name
from agloss.data.reading.triangles import find_triangles, has_origins_across
from agloss.data.reading.workbooks.survey import Survey
from agloss.data.table.cells import RawColumn, cell_kind, cell_text, clean
from agloss.data.table.column import Kind
from agloss.data.table.table import ReadSettings
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, Note, info, listed, quoted, warning

HEAD_ROWS = 1000
_ROWS_IN_CHUNK = 10_000
_PLACES_NAMED = 6


@dataclass(frozen=True)
class Corner:
    """A sheet's first cells as text, from A1, for a block to be picked from."""

    rows: list[list[str]]
    height: int  # of the whole sheet


@dataclass(frozen=True)
class Worksheet:
    stored_rows: Callable[[], Iterable[Sequence[object]]]  # from the sheet's first, each with a cell for each column
    height: int
    columns: range  # those that hold anything
    survey: Survey = field(default_factory=Survey)

    @classmethod
    def of(cls, rows: Sequence[Sequence[object]], survey: Survey | None = None) -> "Worksheet":
        width = max(map(len, rows), default=0)

        def padded() -> Iterator[Sequence[object]]:
            return ([*row, *[""] * (width - len(row))] for row in rows)

        return cls(padded, len(rows), range(width), survey or Survey())

    @property
    def whole(self) -> CellRange:
        return CellRange(range(self.height), self.columns)

    def corner(self) -> Corner:
        shown = CellRange(range(self.height), self.columns[:MOST_COLUMNS])
        return Corner([[*[""] * self.columns.start, *map(cell_text, row)] for row in self.head(shown)], self.height)

    def head(self, block: CellRange) -> list[Row]:
        return [[clean(cell) for cell in row] for row in islice(self.rows(block), HEAD_ROWS)]

    def rows(self, block: CellRange) -> Iterator[Sequence[object]]:
        """A merged label or date is on every row that it spans, and a cell with no value is empty."""
        emptied: dict[int, list[int]] = {}
        for row, column in self.survey.without_value:
            emptied.setdefault(row, []).append(column - self.columns.start)
        tops: dict[int, list[tuple[int, int]]] = {}
        for (top, left), (bottom, _right) in self.survey.merged:
            tops.setdefault(top, []).append((left - self.columns.start, bottom))
        carried: dict[int, tuple[object, int]] = {}
        inside = slice(block.columns.start - self.columns.start, block.columns.stop - self.columns.start)
        for row, cells in enumerate(islice(self.stored_rows(), block.rows.stop)):
            if carried or row in emptied or row in tops:
                cells = ["" if at in emptied.get(row, ()) else cell for at, cell in enumerate(cells)]
                for at, bottom in tops.get(row, ()):
                    if 0 <= at < len(cells) and cell_kind(clean(cells[at])) is not Kind.NUMBER:
                        carried[at] = cells[at], bottom
                cells = [carried[at][0] if at in carried else cell for at, cell in enumerate(cells)]
                carried = {at: each for at, each in carried.items() if each[1] > row}
            if row >= block.rows.start:
                yield cells[inside]


def sheet_grid(sheet: Worksheet, settings: ReadSettings, work: Work, most_rows: int | None) -> Grid:
    block, notes = _block(sheet, settings)
    check_size(len(block.rows), len(block.columns), MOST_WORKBOOK_CELLS)
    found = ReadSettings(range=None if block == sheet.whole else str(block))
    notes += _survey_notes(sheet.survey, block)
    is_turned = settings.transpose is None and has_origins_across(sheet.head(block))
    if is_turned:
        notes.append(info("transposed", _("The origins run across the sheet, so its rows were read as columns.")))
    if is_turned or settings.transpose:
        sheet = _transposed(sheet, block, is_triangle=is_turned)
        block, found = sheet.whole, replace(found, transpose=True)

    head, top = sheet.head(block), block.rows.start
    layout = find_layout(head, _header_in(block, settings.header_row))
    body = islice(sheet.rows(block), layout.skipped, None if most_rows is None else layout.skipped + most_rows)
    columns = _columns(body, block, work)
    numbers = row_numbers(top + layout.skipped + 1, len(columns[0]))
    found = replace(found, header_row=layout.header_row and top + layout.header_row)
    grid = Grid(layout.titles(head), layout.header(head), columns, numbers, found, notes=tuple(notes))
    return _with_merged_numbers(grid, sheet.survey, block)


def likeliest_block(sheet: Worksheet) -> CellRange:
    return _block(sheet, ReadSettings())[0]


def _block(sheet: Worksheet, settings: ReadSettings) -> tuple[CellRange, list[Note]]:
    if settings.range:
        asked = CellRange.parse(settings.range)
        block = CellRange(_overlap(asked.rows, range(sheet.height)), _overlap(asked.columns, sheet.columns))
        if not (block.rows and block.columns):
            raise InputError(_("There is nothing in the cells {cells}. Choose another block.").format(cells=asked))
        return block, []
    is_open = settings.header_row is None and not settings.transpose and sheet.height < HEAD_ROWS
    triangles = find_triangles(sheet.head(sheet.whole)) if is_open else []
    if not triangles:
        return sheet.whole, []
    chosen, *others = (CellRange(rows, sheet.columns) for rows in triangles)
    text = _("The triangle was read from the cells {cells}, and the rest of the sheet was not used.")
    if others:
        text = _("The sheet holds several triangles. The one in {cells} was read; the others are in {others}.")
    return chosen, [info("block", text.format(cells=chosen, others=listed(map(str, others))))]


def _overlap(one: range, other: range) -> range:
    return range(max(one.start, other.start), min(one.stop, other.stop))


def _header_in(block: CellRange, header_row: int | None) -> int | None:
    if header_row and header_row <= block.rows.start:
        message = _("Its header cannot be on row {row}, which is above the cells {cells}. Correct one of the two.")
        raise InputError(message.format(row=header_row, cells=block))
    return header_row and header_row - block.rows.start


def _transposed(sheet: Worksheet, block: CellRange, *, is_triangle: bool) -> Worksheet:
    check_size(len(block.columns), len(block.rows), MOST_WORKBOOK_CELLS)
    rows = [list(row) for row in sheet.rows(block)]
    if is_triangle:
        # Titles would become columns; and the corner names the developments, which now run across.
        rows = rows[find_layout(sheet.head(block), None).skipped - 1 :]
        rows[0][0] = _("Origin")
    return Worksheet.of(list(zip(*rows, strict=True)))


def _columns(rows: Iterator[Sequence[object]], block: CellRange, work: Work) -> list[GridColumn]:
    parts: list[list[RawColumn]] = [[] for _position in block.columns]
    while chunk := list(islice(rows, _ROWS_IN_CHUNK)):
        work.report(min(len(parts[0]) * _ROWS_IN_CHUNK / len(block.rows), 1))
        for part, cells in zip(parts, zip(*chunk, strict=True), strict=True):
            part.append(RawColumn.of(cells))
    return [RawColumn.joined(part, work) for part in parts]


def _with_merged_numbers(grid: Grid, survey: Survey, block: CellRange) -> Grid:
    """A merged limit or year holds for each of its rows. Any other number may be money, and counts once."""
    spans: dict[int, list[range]] = {}
    first = int(grid.row_numbers[0]) - 1 if len(grid) else 0
    for (top, left), (bottom, _right) in survey.merged:
        if bottom > top >= first and top - first < len(grid) and left in block.columns:
            spans.setdefault(left - block.columns.start, []).append(
                range(top - first, min(bottom + 1 - first, len(grid)))
            )
    columns, notes = list(grid.columns), list(grid.notes)
    for position, own in sorted(spans.items()):
        name = cell_text(grid.header[position]) if grid.header else ""
        numbers = [span for span in own if cell_kind(grid.cell(span.start, position)) is Kind.NUMBER]
        text = _("Each merged number in column {column} counts once, on its first row.")
        if not numbers or mentions(name, vocabulary.SHARED_BY_ROWS):
            cells = [grid.cell(span.start, position) for span in numbers for _row in span]
            rows = np.array([row for span in numbers for row in span], dtype=np.intp)
            columns[position] = with_cells(columns[position], rows, cells)
            text = _("Each merged cell in column {column} was taken to hold for all of its rows.")
        notes.append(info("merged-cells", text.format(column=quoted(name))))
    return replace(grid, columns=columns, notes=tuple(notes))


def _survey_notes(survey: Survey, block: CellRange) -> Iterator[Note]:
    places = [place for place in survey.without_value if min(place) < 0 or _lies_in(block, *place)]
    if places:
        text = _(
            "Cells that hold an error, or a formula never calculated, were read as empty ({count}): {cells}. "
            "Mend them in a spreadsheet and save the file."
        )
        names = [cell_name(*place) for place in sorted(places)[:_PLACES_NAMED] if min(place) >= 0]
        cells = listed(names, total=len(places))
        yield warning("formula-errors", text.format(count=formatting.exact(len(places)), cells=cells))
    if hidden := [row + 1 for row in survey.hidden_rows if row in block.rows]:
        text = _("Rows that are hidden or filtered out in the sheet were read like the others: {rows}.")
        yield warning("hidden-rows", text.format(rows=listed(map(str, hidden[:_PLACES_NAMED]), total=len(hidden))))
    if not survey.is_complete:
        text = _("The sheet could not be checked for errors, hidden rows or merged cells. Save it again as xlsx.")
        yield warning("sheet-unchecked", text)


def _lies_in(block: CellRange, row: int, column: int) -> bool:
    return row in block.rows and column in block.columns
