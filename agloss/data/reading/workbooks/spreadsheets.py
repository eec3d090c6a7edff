"""xlsx, xlsb, xls and ods. Only stored values are read: no formula or macro is ever run."""

import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import IO

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from agloss.core.work import Work
from agloss.data.limits import LARGEST_UNPACKED_WORKBOOK, MOST_WORKBOOK_CELLS
from agloss.data.reading.grid import check_cells
from agloss.data.reading.workbooks import ods, xls, xlsx
from agloss.data.reading.workbooks.survey import Survey
from agloss.data.reading.workbooks.workbook import Workbook
from agloss.data.reading.workbooks.worksheet import Worksheet
from agloss.text.language import _
from agloss.text.messages import InputError

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def open_spreadsheet(file: IO[bytes], work: Work) -> Workbook:
    with _refusing_damage():
        file, survey_of = _surveyed(file, work)
        file.seek(0)
        book = CalamineWorkbook.from_filelike(file)
        sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]

    def open_sheet(name: str) -> Worksheet:
        with _refusing_damage():
            survey = survey_of(name)
            # Before the library lays it out in memory.
            _check_cells(survey)
            sheet = book.get_sheet_by_name(name)
            if not (sheet.start and sheet.end):
                return Worksheet.of([])
            return Worksheet(sheet.iter_rows, sheet.end[0] + 1, range(sheet.start[1], sheet.end[1] + 1), survey)

    hidden = frozenset(each.name for each in sheets if each.visible != SheetVisibleEnum.Visible)
    return Workbook(tuple(each.name for each in sheets), open_sheet, hidden)


def _surveyed(file: IO[bytes], work: Work) -> tuple[IO[bytes], Callable[[str], Survey]]:
    """The file to read the values from, and the way to survey one of its sheets."""
    if file.read(4) != SIGNATURES[0]:
        file.seek(0)
        content = file.read()
        check_cells(xls.spanned_cells(content, work), MOST_WORKBOOK_CELLS)
        return file, partial(xls.survey_sheet, content, work=work)
    archive = zipfile.ZipFile(file)
    if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED_WORKBOOK:
        message = _("Unpacked, it is larger than the limit of {limit} GB. Save the claims as CSV.")
        raise InputError(message.format(limit=LARGEST_UNPACKED_WORKBOOK // 1024**3))
    if ods.CONTENT not in archive.namelist():
        return file, partial(xlsx.survey_sheet, archive, work=work)
    document = ods.OpenDocument(archive, work)
    vast = [name for name, survey in document.surveys.items() if survey.rows * survey.columns > MOST_WORKBOOK_CELLS]
    if len(vast) == len(document.surveys) > 0:
        _check_cells(document.surveys[vast[0]])
    return document.emptied(vast) if vast else file, lambda name: document.surveys.get(name, Survey(is_complete=False))


def _check_cells(survey: Survey) -> None:
    check_cells(survey.rows * survey.columns, MOST_WORKBOOK_CELLS)


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        # A damaged workbook fails in the zip, XML or Rust layers, each with its own type; Rust's is no Exception.
        if type(error).__module__.startswith("agloss") or isinstance(error, KeyboardInterrupt | SystemExit):
            raise
        message = _(
            "It is damaged, protected by a password, or not a workbook. Open it in a spreadsheet and save it again."
        )
        raise InputError(message) from None
