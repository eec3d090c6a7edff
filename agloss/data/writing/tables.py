"""A claim table as CSV, tab-separated text, xlsx, or text for the clipboard."""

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
from agloss.data.writing.saving import replacing
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError

SEPARATORS = {".csv": ",", ".txt": "\t", ".tsv": "\t"}
EXTENSIONS = (*SEPARATORS, ".xlsx")
MOST_WORKBOOK_ROWS = 1_048_575

_CELLS_IN_CHUNK = 20_000
# XML cannot hold control characters; a workbook writes them, and anything that looks like such a code, as _xHHHH_.
_NEEDS_CODE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
# Spreadsheets count days from 1900, and wrongly until that March.
_FIRST_WORKBOOK_DATE = datetime(1900, 3, 1)


def write_table(table: ClaimTable, path: Path, work: Work) -> None:
    """The extension chooses the format."""
    extension = path.suffix.lower()
    if extension not in EXTENSIONS:
        message = _("Cannot write {file}: its name must end in {known}.")
        raise InputError(message.format(file=path.name, known=", ".join(EXTENSIONS)))
    if extension == ".xlsx" and len(table) > MOST_WORKBOOK_ROWS:
        message = _("A workbook holds at most {limit} claims. Save them as CSV.")
        raise InputError(message.format(limit=formatting.exact(MOST_WORKBOOK_ROWS)))
    with replacing(path) as file:
        if extension == ".xlsx":
            _write_workbook(table, file, work)
            return
        # Without the mark, Excel takes UTF-8 for the local code page.
        file.write(_lines([list(map(guarded, table.names))], SEPARATORS[extension]).encode("utf-8-sig"))
        for rows in _text_rows(table, ".", work):
            file.write(_lines(rows, SEPARATORS[extension]).encode("utf-8"))


def clipboard_text(table: ClaimTable, work: Work) -> str:
    """With the user's decimal mark, which is what their spreadsheet expects."""
    return "".join(_lines(rows, "\t") for rows in _text_rows(table, formatting.marks.decimal, work))


def tab_separated(rows: Iterable[Iterable[Cell]], decimal: str) -> str:
    return _lines(([_text(cell, decimal) for cell in row] for row in rows), "\t")


def _lines(rows: Any, separator: str) -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n").writerows(rows)
    return text.getvalue()


def _chunks(table: ClaimTable, work: Work) -> Iterator[tuple[Column, ...]]:
    size = max(_CELLS_IN_CHUNK // len(table.columns), 1)
    for start in range(0, len(table), size):
        work.report(start / len(table))
        yield table.take(slice(start, start + size)).columns


def _text_rows(table: ClaimTable, decimal: str, work: Work) -> Iterator[Any]:
    for columns in _chunks(table, work):
        texts = []
        for raw in map(as_raw, columns):
            texts.append(np.array([_text(cell, decimal) for cell in raw.distinct], dtype=object)[raw.codes])
        yield zip(*texts, strict=True)


def _text(cell: Cell, decimal: str) -> str:
    return guarded(cell) if isinstance(cell, str) else unmistakable(cell_text(cell).replace(".", decimal))


def _write_workbook(table: ClaimTable, file: IO[bytes], work: Work) -> None:
    from openpyxl import Workbook
    from openpyxl.utils import get_column_letter

    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet(_("Claims"))
    sheet.freeze_panes = "A2"
    for position, name in enumerate(table.names, start=1):
        sheet.column_dimensions[get_column_letter(position)].width = min(max(len(name) + 2, 20), 50)
    try:
        sheet.append([workbook_cell(sheet, name) for name in table.names])
        for columns in _chunks(table, work):
            raws = list(map(as_raw, columns))
            for row in range(len(columns[0])):
                sheet.append([workbook_cell(sheet, raw.distinct[raw.codes[row]]) for raw in raws])
    except BaseException:
        sheet.close()
        raise
    workbook.save(file)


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
