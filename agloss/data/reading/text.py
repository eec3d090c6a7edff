"""CSV and other separated text."""

import io
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import IO, Any

import numpy as np

from agloss.core.work import Work
from agloss.data.limits import MOST_ROWS, MOST_WORKBOOK_CELLS
from agloss.data.parsing.formulas import unguarded
from agloss.data.parsing.numbers import DecimalEvidence, is_identifier
from agloss.data.reading import dialect
from agloss.data.reading.blocks import (
    EMPTY_MARKS,
    NotPlainNumbers,
    Splitter,
    Words,
    joined_words,
    parsed_blocks,
    too_many_cells,
)
from agloss.data.reading.grid import Grid, GridColumn, Row, check_cells, check_size, filled, row_numbers
from agloss.data.reading.layout import find_layout, heads_a_triangle, is_comment
from agloss.data.reading.triangles import find_triangles, has_origins_across
from agloss.data.reading.workbooks.worksheet import HEAD_ROWS, Corner, Worksheet, sheet_grid
from agloss.data.table.cells import RawColumn
from agloss.data.table.column import Column, Kind
from agloss.data.table.table import SPACES, ReadSettings
from agloss.text.language import _
from agloss.text.messages import InputError, info

_HEAD_CHARACTERS = 2**20
_HEAD_ROWS = 5000
# From this size, columns that begin with plain numbers are left to pandas' own fast parser.
_LARGE_FILE = 10_000_000


def read_text(file: IO[bytes], settings: ReadSettings, work: Work, most_rows: int | None = None) -> Grid:
    head = file.read(_HEAD_CHARACTERS)
    encoding = (
        dialect.checked_encoding(settings.encoding) if settings.encoding else dialect.detect_encoding(head[:4096])
    )
    try:
        return _TextFile(file, encoding, work).read(settings, most_rows)
    except UnicodeError:
        if settings.encoding or not encoding.startswith("utf-8"):
            raise _wrong_encoding(encoding) from None

    if dialect.is_mostly_utf8(head):
        # Files pasted together from two sources hold both.
        text_file = _TextFile(file, encoding, work, dialect.AS_WINDOWS)
        text = _("A few bytes of the file are not UTF-8, and were read as Western European. Check the accents.")
    else:
        text_file = _TextFile(file, dialect.WINDOWS_ENCODING, work)
        text = _("The file is not UTF-8, and was read as Western European. If accents look wrong, set its encoding.")
    try:
        grid = text_file.read(settings, most_rows)
    except UnicodeError:
        raise _wrong_encoding(encoding) from None
    return replace(grid, notes=(info("encoding", text), *grid.notes))


def text_corner(file: IO[bytes], settings: ReadSettings) -> Corner:
    encoding = dialect.checked_encoding(settings.encoding or dialect.detect_encoding(file.read(4096)))
    file.seek(0)
    head = _Decoded(file, encoding, "replace").read(_HEAD_CHARACTERS)
    rows = dialect.split(head, settings.separator or dialect.detect_separator(head), HEAD_ROWS + 1)
    corner = Worksheet.of(rows).corner()
    return corner if len(rows) <= HEAD_ROWS and len(head) < _HEAD_CHARACTERS else replace(corner, height=MOST_ROWS)


def _wrong_encoding(encoding: str) -> InputError:
    message = _("It is not text in the encoding {name}. Set its encoding, or save it again as UTF-8.")
    return InputError(message.format(name=encoding))


class _Decoded(io.TextIOWrapper):
    """The file's text from its start, with every kind of line end as one."""

    def read(self, size: int | None = -1) -> str:
        text = super().read(size)
        # pandas would end the cell at a NUL, and say nothing.
        if "\0" in text:
            raise InputError(_("It is not a text file or a workbook, or it is damaged. Save it again as CSV or xlsx."))
        for mark in ("\x1a", "\ufeff"):
            # Looking for one is far quicker than replacing none.
            text = text.replace(mark, "") if mark in text else text
        return text

    def close(self) -> None:
        """The file belongs to the caller, who may read it again."""


@dataclass
class _TextFile:
    file: IO[bytes]
    encoding: str
    work: Work
    errors: str = "strict"

    def read(self, settings: ReadSettings, most_rows: int | None) -> Grid:
        size = self.file.seek(0, io.SEEK_END)
        head = self._open().read(_HEAD_CHARACTERS)
        if self.file.tell() < size and "\n" in head:
            head = head[: head.rindex("\n")]
        declared = dialect.declared_separator(head)
        if declared:
            head = head[head.index("\n") :]
        separator = settings.separator or declared or dialect.detect_separator(head)
        rows = dialect.split(head, separator, _HEAD_ROWS)
        is_short = self.file.tell() >= size and len(rows) < HEAD_ROWS
        if settings.range or settings.transpose or (is_short and _needs_arranging(rows, settings)):
            return self._as_sheet(separator, settings, most_rows, is_declared=bool(declared))
        check_size(0, max(map(len, rows), default=0))
        layout = find_layout(rows, settings.header_row)
        body = rows[layout.skipped :]
        width = max(1, len(layout.header(rows)), *map(len, body))

        decimal = settings.decimal or _usual_decimal(body)
        numeric = {each for each in range(width) if size > _LARGE_FILE and _is_plain(body, each, decimal, separator)}
        while True:
            try:
                columns = self._columns(
                    Splitter(separator, width, frozenset(numeric), decimal, layout.skipped), size, most_rows
                )
                break
            except NotPlainNumbers as error:
                numeric.remove(error.position)

        numbers = row_numbers(layout.skipped + 1, len(columns[0]))
        found = ReadSettings(None, self.encoding, separator, decimal if numeric else None, None, layout.header_row)
        grid = Grid(
            layout.titles(rows), [unguarded(str(cell)) for cell in layout.header(rows)], columns, numbers, found
        )
        _check_alignment(grid, len(grid.header) or width, separator)
        return grid

    def _as_sheet(self, separator: str, settings: ReadSettings, most_rows: int | None, *, is_declared: bool) -> Grid:
        text = self._open().read()
        check_cells(text.count(separator) + text.count("\n"), MOST_WORKBOOK_CELLS)
        rows = dialect.split(text[text.index("\n") :] if is_declared else text, separator, MOST_WORKBOOK_CELLS)
        sheet = Worksheet.of([[unguarded(str(cell)) for cell in row] for row in rows])
        grid = sheet_grid(sheet, settings, self.work, most_rows)
        return replace(grid, found=replace(grid.found, encoding=self.encoding, separator=separator), holds_more=True)

    def _open(self) -> _Decoded:
        self.file.seek(0)
        return _Decoded(self.file, self.encoding, self.errors)

    def _columns(self, splitter: Splitter, size: int, most_rows: int | None) -> list[GridColumn]:
        blocks, rows = [], 0
        for block in parsed_blocks(self._open(), splitter, self.work.part(0, 0)):
            blocks.append(block)
            rows += len(block[0])
            check_size(rows, splitter.width)
            self.work.report(min(self.file.tell() / size, 1))
            if most_rows is not None and rows >= most_rows:
                break
        task = self.work.within_task()
        columns = self.work.part(1, 1).map(lambda parts: _joined(parts, task), list(zip(*blocks, strict=True)))
        return [column.take(np.arange(most_rows)) for column in columns] if most_rows and rows > most_rows else columns


def _needs_arranging(rows: list[Row], settings: ReadSettings) -> bool:
    """Whether it has a triangle that lies among other things, or on its side."""
    if not any(row and heads_a_triangle(row) for row in rows[:20]):
        return False
    sheet = Worksheet.of(rows)
    even = sheet.head(sheet.whole)
    return (settings.header_row is None and bool(find_triangles(even))) or (
        settings.transpose is None and has_origins_across(even)
    )


def _joined(parts: Sequence[Any], work: Work) -> GridColumn:
    if isinstance(parts[0], Words):
        return joined_words(parts, work)
    return Column("", Kind.NUMBER, np.concatenate(parts))


def _usual_decimal(rows: list[Row]) -> str:
    return DecimalEvidence.of(str(cell) for row in rows for cell in row if re.search("[.,]", str(cell))).proven or "."


def _is_plain(rows: list[Row], position: int, decimal: str, separator: str) -> bool:
    cells = [str(row[position]) for row in rows if position < len(row) and row[position] not in EMPTY_MARKS]
    pattern = re.compile(rf"-?[0-9]+(?:{re.escape(decimal)}[0-9]+)?(?:[eE][-+]?[0-9]+)?")
    if not (
        cells and decimal != separator and all(pattern.fullmatch(cell) and not is_identifier(cell) for cell in cells)
    ):
        return False
    evidence = DecimalEvidence.of(cells)
    return evidence.proven is not None or evidence.example is None


def _check_alignment(grid: Grid, width: int, separator: str) -> None:
    """A row with cells to spare, or a short one between spaces, would put its values under the wrong headings."""
    first = grid.columns[0]
    checked = (
        ~first.where_shaped(is_comment) if isinstance(first, RawColumn) else np.ones(len(grid.row_numbers), dtype=bool)
    )
    for column in grid.columns[width:]:
        if (extra := filled(column) & checked).any():
            raise too_many_cells(int(grid.row_numbers[extra.argmax()]))
    last = grid.columns[width - 1]
    if separator == SPACES and isinstance(last, RawColumn):
        short = checked & filled(first) & ~filled(last)
        if short.any():
            message = _(
                "Row {row} has fewer cells than the header, and with only spaces between them "
                "there is no telling which is missing. Write NA for an empty cell."
            )
            raise InputError(message.format(row=grid.row_numbers[short.argmax()]))
