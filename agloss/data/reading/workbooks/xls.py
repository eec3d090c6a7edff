"""Surveying the sheets of an xls file."""

import io
import struct
from collections.abc import Iterator

from agloss.core.work import Work
from agloss.data.reading.workbooks.survey import Survey

# The numbers of the records, from [MS-XLS] section 2.3.
_SHEET_START, _DIMENSIONS, _NUMBERS = 0x809, 0x200, 0xBD
_CELLS = {0x06, _NUMBERS, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x27E}


def survey_sheet(content: bytes, name: str, work: Work) -> Survey:
    import xlrd

    try:
        book = xlrd.open_workbook(file_contents=content, formatting_info=True, on_demand=True, logfile=io.StringIO())
        sheet = book.sheet_by_name(name)
    except Exception:
        # It is stricter than the library that reads the values, and fails in many ways.
        return Survey(is_complete=False)
    survey = Survey(hidden_rows=sorted(row for row, facts in sheet.rowinfo_map.items() if facts.hidden))
    survey.merged = [((top, left), (bottom - 1, right - 1)) for top, bottom, left, right in sheet.merged_cells]
    for row in range(sheet.nrows):
        work.check()
        kinds = enumerate(sheet.row_types(row))
        survey.without_value += [(row, column) for column, kind in kinds if kind == xlrd.XL_CELL_ERROR]
    return survey


def spanned_cells(content: bytes, work: Work) -> int:
    """Of all sheets together, since the library that reads the values lays them all out on opening the file."""
    spanned = rows = columns = 0
    for kind, data in _records(content, work):
        if kind == _SHEET_START:
            spanned, rows, columns = spanned + rows * columns, 0, 0
        elif kind in _CELLS and len(data) >= 6:
            row, column = struct.unpack_from("<HH", data)
            rows, columns = max(rows, row + 1), max(columns, column + (len(data) // 6 if kind == _NUMBERS else 1))
        elif kind == _DIMENSIONS and len(data) == 14:
            # Memory is set aside for as many as are declared.
            declared_rows, declared_columns = struct.unpack_from("<4xI2xH", data)
            if declared_rows > 2**16 or declared_columns > 2**8:
                rows, columns = max(rows, declared_rows), max(columns, declared_columns)
    return spanned + rows * columns


def _records(content: bytes, work: Work) -> Iterator[tuple[int, bytes]]:
    from xlrd.compdoc import CompDoc

    document = CompDoc(content, logfile=io.StringIO(), ignore_workbook_corruption=True)
    stream = document.get_named_stream("Workbook") or document.get_named_stream("Book") or b""
    position = 0
    while position + 4 <= len(stream):
        work.check()
        kind, size = struct.unpack_from("<HH", stream, position)
        yield kind, stream[position + 4 : position + 4 + size]
        position += 4 + size
