"""Surveying the sheets of an xls file."""

import io

from agloss.core.work import Work
from agloss.data.reading.workbooks.survey import Survey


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
