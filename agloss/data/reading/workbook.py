"""xlsx, xls and ods. Only stored values are read: no formula or macro is ever run."""

import math
import re
import zipfile
from itertools import islice
from typing import IO

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from agloss.core.work import Work
from agloss.data.limits import LARGEST_UNPACKED_WORKBOOK, MOST_WORKBOOK_CELLS
from agloss.data.reading.grid import Grid, GridColumn, Row, check_size, row_numbers
from agloss.data.reading.layout import find_layout, likeness_to_claims
from agloss.data.table.cells import RawColumn, clean
from agloss.data.table.table import ReadSettings
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, info, listed, quoted, suggestion, warning
from agloss.text.names import folded

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

_HEAD_ROWS = 1000
_ROWS_IN_CHUNK = 10_000
_FAR_COLUMN = re.compile(rb'<(?:\w+:)?c r="([A-Z]{2,3})[0-9]')
_ROW = re.compile(rb'<(?:\w+:)?row r="([0-9]+)')
_NO_VALUE = re.compile(rb' t="e"|</f>(?:<v ?/>|<v></v>)?</c>')


def read_workbook(file: IO[bytes], settings: ReadSettings, work: Work, most_rows: int | None = None) -> Grid:
    try:
        without_value = _survey(file, work) if zipfile.is_zipfile(file) else 0
        file.seek(0)
        workbook = CalamineWorkbook.from_filelike(file)
        sheets = [each.name for each in workbook.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        sheet = _named(workbook, settings.sheet, sheets) if settings.sheet else _likeliest(workbook, sheets, work)
    except BaseException as error:
        # A damaged workbook fails in the zip, XML or Rust layers, each with its own type; Rust's is no Exception.
        if type(error).__module__.startswith("agloss") or isinstance(error, KeyboardInterrupt | SystemExit):
            raise
        message = _(
            "It is damaged, protected by a password, or not a workbook. Open it in a spreadsheet and save it again."
        )
        raise InputError(message) from None

    check_size(sheet.height, sheet.width, MOST_WORKBOOK_CELLS)
    head = _head(sheet)
    layout = find_layout(head, settings.header_row)
    columns = _columns(sheet, layout.skipped, most_rows, work)
    notes = []
    if len(sheets) > 1 and not settings.sheet:
        text = _("The workbook has several sheets ({sheets}). The claims were read from {sheet}.")
        notes.append(info("sheet", text.format(sheets=listed(map(quoted, sheets)), sheet=quoted(sheet.name))))
    if without_value:
        text = _(
            "Cells of the workbook that hold an error, or a formula never calculated, were read as empty ({count}). "
            "If any is among the claims, mend it in a spreadsheet and save the file."
        )
        notes.append(warning("formula-errors", text.format(count=formatting.exact(without_value))))
    return Grid(
        layout.titles(head),
        layout.header(head),
        list[GridColumn](columns),
        row_numbers(layout.skipped + 1, len(columns[0].codes)),
        ReadSettings(sheet=sheet.name, header_row=layout.header_row),
        tuple(sheets),
        tuple(notes),
    )


def _survey(file: IO[bytes], work: Work) -> int:
    """Refuse what would not fit in memory, before the reader lays it out. Returns the cells with no stored value."""
    without_value = 0
    with zipfile.ZipFile(file) as archive:
        if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED_WORKBOOK:
            message = _("Unpacked, it is larger than the limit of {limit} GB. Save the claims as CSV.")
            raise InputError(message.format(limit=LARGEST_UNPACKED_WORKBOOK // 1024**3))
        for name in archive.namelist():
            if not re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                continue
            rows, letters = 0, b""
            with archive.open(name) as sheet:
                while block := sheet.read(2**20):
                    work.check()
                    # Cells that are only formatted are written as <c .../>, and take no memory.
                    block = re.sub(rb"<c [^>]*/>", b"", block)
                    rows = max([rows, *map(int, _ROW.findall(block[: max(block.rfind(b"</c>"), 0)]))])
                    letters = max([letters, *set(_FAR_COLUMN.findall(block))], key=lambda each: (len(each), each))
                    without_value += len(_NO_VALUE.findall(block))
            columns = sum((letter - ord("@")) * 26**power for power, letter in enumerate(reversed(letters)))
            check_size(rows, columns, MOST_WORKBOOK_CELLS)
    return without_value


def _named(workbook: CalamineWorkbook, name: str, sheets: list[str]) -> CalamineSheet:
    alike = [each for each in sheets if each == name] or [each for each in sheets if folded(each) == folded(name)]
    if not alike:
        message = _("It has no sheet {name}. {suggestion}")
        raise InputError(message.format(name=quoted(name), suggestion=suggestion(name, sheets)))
    return workbook.get_sheet_by_name(alike[0])


def _likeliest(workbook: CalamineWorkbook, sheets: list[str], work: Work) -> CalamineSheet:
    """The sheet that is long and looks like claims."""
    hidden = {each.name for each in workbook.sheets_metadata if each.visible != SheetVisibleEnum.Visible}

    def score(sheet: CalamineSheet) -> tuple[bool, float]:
        work.check()
        return sheet.name not in hidden, likeness_to_claims(_head(sheet)) + math.log10(1 + sheet.height)

    return max(map(workbook.get_sheet_by_name, sheets), key=score)


def _head(sheet: CalamineSheet) -> list[Row]:
    return [[clean(cell) for cell in row] for row in islice(sheet.iter_rows(), _HEAD_ROWS)] if sheet.height else []


def _columns(sheet: CalamineSheet, skipped: int, most_rows: int | None, work: Work) -> list[RawColumn]:
    rows = islice(sheet.iter_rows(), skipped, None if most_rows is None else skipped + most_rows)
    parts: list[list[RawColumn]] = [[] for _position in range(sheet.width)]
    while chunk := list(islice(rows, _ROWS_IN_CHUNK)):
        work.report(min(len(parts[0]) * _ROWS_IN_CHUNK / sheet.height, 1))
        for part, cells in zip(parts, zip(*chunk, strict=True), strict=True):
            part.append(RawColumn.of(cells))
    return [RawColumn.joined(part, work) for part in parts]
