"""A report as an Excel workbook: the answer, the main charts, and a sheet of real numbers for each table."""

import io
import math
import re
from dataclasses import replace
from datetime import datetime
from typing import IO, Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.drawing.image import Image
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from agloss.analyses.framework.charts import Chart
from agloss.analyses.framework.report import PLACES, Format, Heading, Report, Table
from agloss.core.work import Work
from agloss.data.table.table import unique_name
from agloss.data.writing.tables import MOST_WORKBOOK_ROWS, workbook_cell
from agloss.render.charts.frame import View
from agloss.render.charts.pictures import as_image, png_bytes, size_in_report
from agloss.render.outline import audit_tables, outline_of, warning_texts
from agloss.render.palette import LIGHT
from agloss.text import formatting
from agloss.text.language import _, current_language
from agloss.text.messages import InputError

_BOLD = Font(name="Calibri", bold=True)
_LEFT, _RIGHT = Alignment(horizontal="left"), Alignment(horizontal="right")
_WRAPPED = Alignment(wrap_text=True, vertical="top")
_HEADER = PatternFill("solid", fgColor=LIGHT.info_background[1:])
_SHADED = PatternFill("solid", fgColor=LIGHT.shaded[1:])
_WARNING = PatternFill("solid", fgColor=LIGHT.warning_background[1:])
_SUMMARY_WIDTH = 120
_CHART_WIDTH = 820
_ROW_PIXELS = 20
_UNFIT_FOR_SHEETS = re.compile(r"[][:*?/\\']")
_CODES = ("variable", "statistic")


def write_workbook(report: Report, file: IO[bytes], work: Work) -> None:
    def sheet_name(table: Table) -> str:
        """A table's own name is short, but English."""
        return table.name.replace("_", " ").capitalize() if current_language() == "en" else table.title

    named = [(sheet_name(table), table) for table in report.tables if table.rows]
    named += [(report.history.table.title, report.history.table.for_people)] if report.history else []
    named += [(table.title, table) for table in (report.overview.tables if report.overview else ())]
    tables: dict[str, Table] = {}
    for name, table in (*named, *((sheet_name(table), table) for table in audit_tables(report))):
        tables[unique_name(_UNFIT_FOR_SHEETS.sub("", name)[:27].strip(), list(tables))] = _with_meanings(table)
    if any(len(table.rows) > MOST_WORKBOOK_ROWS for table in tables.values()):
        message = _("A table has more rows than a workbook's limit of {limit}. Save the result as JSON.")
        raise InputError(message.format(limit=formatting.exact(MOST_WORKBOOK_ROWS)))

    workbook = Workbook(write_only=True)
    try:
        _write_summary(workbook.create_sheet(_("Summary")), report, tables)
        if charts := [block for block in outline_of(report).blocks if isinstance(block, Chart)]:
            _write_charts(workbook.create_sheet(_("Charts")), charts, work.part(0, 0.4))
        for index, (name, table) in enumerate(tables.items()):
            _write_table(workbook.create_sheet(name), table, work.part(0.4, 1).step(index, len(tables)))
    except BaseException:
        for sheet in workbook.worksheets:
            sheet.close()
        raise
    workbook.save(file)


def _with_meanings(table: Table) -> Table:
    """A table for programs keeps its codes, for formulas to look up, and gets their words in a last column."""
    coded = [column for column, heading in enumerate(table.headings) if heading.key in _CODES]
    if table.shown or not coded:
        return table
    headings = [replace(each, words={}) if each.key in _CODES else each for each in table.headings]
    rows = [(*cells, " · ".join(table.text(row, column) for column in coded)) for row, cells in enumerate(table.rows)]
    return replace(table, headings=(*headings, Heading("meaning", _("In words"), Format.TEXT)), rows=tuple(rows))


def _styled(sheet: Any, value: str | float, **style: Any) -> Any:
    cell = workbook_cell(sheet, value) or WriteOnlyCell(sheet)
    for name, setting in style.items():
        setattr(cell, name, setting)
    return cell


def _write_summary(sheet: Any, report: Report, tables: dict[str, Table]) -> None:
    sheet.column_dimensions["A"].width = _SUMMARY_WIDTH
    sheet.sheet_view.showGridLines = False
    outline = outline_of(report)
    lines: list[tuple[str, dict[str, Any]]] = [
        (outline.title, {"font": Font(name="Calibri", bold=True, size=16)}),
        (outline.subtitle, {}),
        ("", {}),
        (report.answer, {"font": _BOLD}),
        *((text, {}) for text in report.opening),
    ]
    for title, texts, style in (
        (_("Warnings"), warning_texts(report), {"fill": _WARNING}),
        (_("Notes"), [note.text for note in report.notes if note.level == "info"], {}),
        (_("Sheets"), [f"{name}: {table.title}" for name, table in tables.items()], {}),
    ):
        if texts:
            lines += [("", {}), (title, {"font": _BOLD}), *((text, style) for text in texts)]
    for text, style in lines:
        sheet.append([_styled(sheet, text, alignment=_WRAPPED, **style)])


def _write_charts(sheet: Any, charts: list[Chart], work: Work) -> None:
    sheet.sheet_view.showGridLines = False
    row = 1
    for index, chart in enumerate(charts):
        work.report(index / len(charts))
        size = size_in_report(chart, _CHART_WIDTH)
        image = Image(io.BytesIO(png_bytes(as_image(View.whole(chart), size, work, scale=2))))
        image.width, image.height = size.width(), size.height()
        sheet.add_image(image, f"A{row + 2}")
        blank_rows = size.height() // _ROW_PIXELS + 4
        for line in ([_styled(sheet, chart.caption, font=_BOLD)], [_styled(sheet, chart.remark)], *[[]] * blank_rows):
            sheet.append(line)
        row += 2 + blank_rows


def _write_table(sheet: Any, table: Table, work: Work) -> None:
    sheet.freeze_panes = "A2"
    sheet.print_title_rows = "1:1"
    sampled = [table.texts(row) for row in range(0, len(table.rows), len(table.rows) // 200 + 1)]
    for column, heading in enumerate(table.headings):
        longest = max(len(text) for text in (heading.one_line, *(texts[column] for texts in sampled)))
        sheet.column_dimensions[get_column_letter(column + 1)].width = min(max(longest + 4, 12), 70)
    sides = [_LEFT if heading.format is Format.TEXT else _RIGHT for heading in table.headings]
    labels = zip(table.headings, sides, strict=True)
    sheet.append([_styled(sheet, each.one_line, font=_BOLD, fill=_HEADER, alignment=side) for each, side in labels])
    for row in range(len(table.rows)):
        if row % 500 == 0:
            work.report(row / len(table.rows))
        cells = [_table_cell(sheet, table, row, column) for column in range(len(table.headings))]
        for column, cell in enumerate(cells):
            if (row, column) in table.shaded:
                cell.fill = _SHADED
        sheet.append(cells)


def _table_cell(sheet: Any, table: Table, row: int, column: int) -> Any:
    value, kind = table.cell(row, column), table.headings[column].format
    if isinstance(value, str) and value and table.headings[column].holds_dates:
        return workbook_cell(sheet, datetime.fromisoformat(value))
    if isinstance(value, str):
        return workbook_cell(sheet, value) if kind is Format.TEXT else _styled(sheet, value, alignment=_RIGHT)
    if table.is_percent(row, column):
        return _styled(sheet, value, number_format=_number_format(100 * value, 3) + "%")
    if kind in PLACES:
        return _styled(sheet, value, number_format=("#,##0." + "0" * PLACES[kind]).removesuffix("."))
    is_plain = kind is not Format.NUMBER and value != round(value)
    return _styled(sheet, value, number_format="General" if is_plain else _number_format(value, 4))


def _number_format(value: float, digits: int) -> str:
    """With about as many digits as the report shows. The cell keeps them all."""
    decimals = 0 if value == round(value) else min(digits - 1 - math.floor(math.log10(abs(value))), 12)
    return "#,##0" + ("." + "0" * decimals if decimals > 0 else "")
