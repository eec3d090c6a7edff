"""A report as an Excel workbook: the answer, the main charts, and a sheet of real numbers for each table."""

import math
import re
import textwrap
from collections.abc import Iterable, Iterator
from datetime import datetime
from itertools import chain, count
from pathlib import Path
from typing import IO, Any

from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from agloss.analyses.framework.charts import Chart
from agloss.analyses.framework.report import PLACES, Format, Report, Table
from agloss.core.work import Work
from agloss.data.writing.tables import MOST_WORKBOOK_ROWS, workbook_cell
from agloss.data.writing.workbooks import streamed_workbook
from agloss.render.board import Board
from agloss.render.outline import audit_tables, outline_of, warning_texts
from agloss.render.palette import LIGHT
from agloss.render.workbook_charts import write_charts
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError

_BOLD = Font(name="Calibri", bold=True)
_LEFT, _RIGHT = Alignment(horizontal="left"), Alignment(horizontal="right")
_WRAPPED = Alignment(wrap_text=True, vertical="top")
_HEADER = PatternFill("solid", fgColor=LIGHT.info_background[1:])
_SHADED = PatternFill("solid", fgColor=LIGHT.shaded[1:])
_WARNING = PatternFill("solid", fgColor=LIGHT.warning_background[1:])
_SUMMARY_WIDTH = 120
_LONGEST_SHEET_NAME = 31
_TITLE = {"font": Font(name="Calibri", bold=True, size=16)}
_UNFIT_FOR_SHEETS = re.compile(r"[][:*?/\\]")

Line = tuple[str, dict[str, Any]]


def write_workbook(content: Report | Board, file: IO[bytes], target: Path, work: Work) -> None:
    """Several analyses' sheets are told apart by their numbers."""
    reports = [each.report for each in content.chapters] if isinstance(content, Board) else [content]
    prefixes = [f"{number} " if isinstance(content, Board) else "" for number in range(1, len(reports) + 1)]
    taken, sheets = [_("Summary"), _("Charts"), _("Chart data")], []
    for report, prefix in zip(reports, prefixes, strict=True):
        sheets.append(_named_tables(report, prefix, taken))
        taken += sheets[-1]
    tables = {name: table for own in sheets for name, table in own.items()}
    if any(len(table.rows) > MOST_WORKBOOK_ROWS for table in tables.values()):
        message = _("A table has more rows than a workbook's limit of {limit}. Save the result as JSON.")
        raise InputError(message.format(limit=formatting.exact(MOST_WORKBOOK_ROWS)))

    with streamed_workbook(file, target) as new_sheet:
        _write_summary(new_sheet(taken[0]), _summary_lines(content, sheets))
        if charts := [block for report in reports for block in outline_of(report).blocks if isinstance(block, Chart)]:
            write_charts(new_sheet(taken[1]), new_sheet(taken[2]), charts, work.part(0, 0.3))
        for index, (name, table) in enumerate(tables.items()):
            sheet = new_sheet(name)
            _write_table(sheet, table, work.part(0.3, 1).step(index, len(tables)))
            sheet.close()  # a board's many sheets could pass the limit on open files


def _named_tables(report: Report, prefix: str, taken: list[str]) -> dict[str, Table]:
    """By the names of their sheets, which Excel tells apart whatever their case."""
    listed = [table for table in report.tables if table.rows]
    listed += [report.history.table.for_people] if report.history else []
    listed += [*(report.overview.tables if report.overview else ()), *audit_tables(report)]
    tables: dict[str, Table] = {}
    for table in listed:
        used = [name.casefold() for name in (*taken, *tables)]
        names = [_sheet_name(prefix + each) for each in (table.title, table.name.replace("_", " ").capitalize())]
        numbered = (f"{names[0][:26]} ({number})" for number in count(2))
        tables[next(each for each in chain(names, numbered) if each and each.casefold() not in used)] = table
    return tables


def _sheet_name(text: str) -> str:
    words = "".join(filter(str.isprintable, _UNFIT_FOR_SHEETS.sub("", text.replace("'", "’"))))
    shortened = textwrap.shorten(words, _LONGEST_SHEET_NAME, placeholder="…")
    return words[:_LONGEST_SHEET_NAME] if shortened == "…" else shortened


def _styled(sheet: Any, value: str | float, **style: Any) -> Any:
    cell = workbook_cell(sheet, value) or WriteOnlyCell(sheet)
    for name, setting in style.items():
        setattr(cell, name, setting)
    return cell


def _summary_lines(content: Report | Board, sheets: list[dict[str, Table]]) -> Iterator[Line]:
    if isinstance(content, Report):
        yield from ((content.title, _TITLE), (outline_of(content).subtitle, {}), ("", {}))
        yield from _report_lines(content, "", sheets[0])
        return
    yield from ((content.title, _TITLE), (content.subtitle, {}), (content.cover.commentary, {}))
    for number, (chapter, own) in enumerate(zip(content.chapters, sheets, strict=True), start=1):
        yield from (("", {}), (f"{number}. {chapter.report.title}", _TITLE))
        yield from _report_lines(chapter.report, chapter.commentary, own)


def _report_lines(report: Report, commentary: str, tables: dict[str, Table]) -> Iterator[Line]:
    yield report.answer, {"font": _BOLD}
    yield from ((text, {}) for text in (*report.opening, commentary) if text)
    for title, texts, style in (
        (_("Warnings"), warning_texts(report), {"fill": _WARNING}),
        (_("Notes"), [note.text for note in report.notes if note.level == "info"], {}),
        (
            _("Sheets"),
            [name if name == table.title else f"{name}: {table.title}" for name, table in tables.items()],
            {},
        ),
    ):
        if texts:
            yield from (("", {}), (title, {"font": _BOLD}), *((text, style) for text in texts))


def _write_summary(sheet: Any, lines: Iterable[Line]) -> None:
    sheet.column_dimensions["A"].width = _SUMMARY_WIDTH
    sheet.sheet_view.showGridLines = False
    for text, style in lines:
        sheet.append([_styled(sheet, text, alignment=_WRAPPED, **style)])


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
