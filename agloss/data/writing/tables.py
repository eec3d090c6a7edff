"""A claim table as CSV, tab-separated text, xlsx, or text for the clipboard."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator
from datetime import datetime
from pathlib import Path
from typing import IO, Any

import numpy as np

from agloss.core.work import Work
from agloss.data.parsing.formulas import guarded
from agloss.data.parsing.numbers import unmistakable
from agloss.data.table.cells import Cell, as_raw, cell_text
from agloss.data.table.column import Column
from agloss.data.table.table import ClaimTable
from agloss.data.writing.form import SEPARATORS, TextForm
from agloss.data.writing.saving import replacing
from agloss.data.writing.workbooks import streamed_workbook
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, quoted

EXTENSIONS = (*SEPARATORS, ".xlsx")
MOST_WORKBOOK_ROWS = 1_048_575

_CELLS_IN_CHUNK = 20_000
# XML cannot hold control characters; a workbook writes them, and anything that looks like such a code, as _xHHHH_.
_NEEDS_CODE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
# Spreadsheets count days from 1900, and wrongly until that March.
_FIRST_WORKBOOK_DATE = datetime(1900, 3, 1)


def write_table(table: ClaimTable, path: Path, work: Work, form: TextForm | None = None) -> None:
    """The extension chooses the format, and for text the usual `form`."""
    extension = path.suffix.lower()
    if extension not in EXTENSIONS:
        message = _("Cannot write {file}: its name must end in {known}.")
        raise InputError(message.format(file=path.name, known=", ".join(EXTENSIONS)))
    if extension == ".xlsx" and len(table) > MOST_WORKBOOK_ROWS:
        message = _("A workbook holds at most {limit} claims. Save them as CSV.")
        raise InputError(message.format(limit=formatting.exact(MOST_WORKBOOK_ROWS)))
    with replacing(path) as file:
        if extension == ".xlsx":
            with streamed_workbook(file, path) as new_sheet:
                _write_sheet(table, new_sheet(_("Claims")), work)
        else:
            _write_text(table, file, form or TextForm(SEPARATORS[extension]), work)


def clipboard_text(table: ClaimTable, work: Work) -> str:
    """With the user's decimal mark, which is what their spreadsheet expects."""
    form = TextForm(decimal=formatting.marks.decimal)
    return "".join(_lines(rows, form) for rows in _text_rows(table, form, work))


def tab_separated(rows: Iterable[Iterable[Cell]], decimal: str) -> str:
    form = TextForm(decimal=decimal)
    return _lines(([_text(cell, form) for cell in row] for row in rows), form)


def _write_text(table: ClaimTable, file: IO[bytes], form: TextForm, work: Work) -> None:
    encoder = codecs.getincrementalencoder(form.encoding)()
    try:
        file.write(encoder.encode(_lines([list(map(guarded, table.names))], form)))
        for rows in _text_rows(table, form, work):
            file.write(encoder.encode(_lines(rows, form)))
    except UnicodeEncodeError as error:
        message = _("The file's encoding, {encoding}, cannot hold {character}. Change it, or save the claims as xlsx.")
        raise InputError(message.format(encoding=form.encoding, character=quoted(error.object[error.start]))) from None


def _lines(rows: Any, form: TextForm) -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=form.separator, lineterminator=form.line_end).writerows(rows)
    return text.getvalue()


def _chunks(table: ClaimTable, work: Work) -> Iterator[tuple[Column, ...]]:
    size = max(_CELLS_IN_CHUNK // len(table.columns), 1)
    for start in range(0, len(table), size):
        work.report(start / len(table))
        yield table.take(slice(start, start + size)).columns


def _text_rows(table: ClaimTable, form: TextForm, work: Work) -> Iterator[Any]:
    for columns in _chunks(table, work):
        texts = []
        for raw, whole in zip(map(as_raw, columns), table.columns, strict=True):
            distinct = [_text(cell, form, whole.notation) for cell in raw.distinct]
            texts.append(np.array(distinct, dtype=object)[raw.codes])
        yield zip(*texts, strict=True)


def _text(cell: Cell, form: TextForm, date_order: str | None = None) -> str:
    if isinstance(cell, datetime):
        return form.date(cell, date_order)
    return guarded(cell) if isinstance(cell, str) else unmistakable(cell_text(cell).replace(".", form.decimal))


def _write_sheet(table: ClaimTable, sheet: Any, work: Work) -> None:
    from openpyxl.utils import get_column_letter

    sheet.freeze_panes = "A2"
    for position, name in enumerate(table.names, start=1):
        sheet.column_dimensions[get_column_letter(position)].width = min(max(len(name) + 2, 20), 50)
    sheet.append([workbook_cell(sheet, name) for name in table.names])
    for columns in _chunks(table, work):
        raws = list(map(as_raw, columns))
        for row in range(len(columns[0])):
            sheet.append([workbook_cell(sheet, raw.distinct[raw.codes[row]]) for raw in raws])


def workbook_cell(sheet: Any, value: Cell) -> Any:
    from openpyxl.cell import WriteOnlyCell

    if value == "":
        return None
    if isinstance(value, datetime) and value >= _FIRST_WORKBOOK_DATE:
        return value if value.time() != datetime.min.time() else value.date()
    # Text is set as text whatever it starts with, and a number goes in as text too, since openpyxl would round it.
    cell = WriteOnlyCell(sheet, _NEEDS_CODE.sub(lambda match: f"_x{ord(match[0]):04X}_", cell_text(value)))
    cell.data_type = "n" if isinstance(value, float) else "s"
    return cell
