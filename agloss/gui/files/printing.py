"""What can be printed: a report, a chart, or the sheet."""

from functools import partial

import numpy as np
from PySide6.QtCore import QSizeF
from PySide6.QtWidgets import QWidget

from agloss.analyses.framework.report import Format, Heading, Report, Table
from agloss.core.arrays import Integers
from agloss.core.work import Work
from agloss.data.limits import MOST_PRINTED_CELLS
from agloss.data.table.column import Kind
from agloss.data.table.display import shown_text, usual_decimals
from agloss.data.table.table import ClaimTable
from agloss.gui.failures import show_failure
from agloss.gui.files.preview import PrintPreview
from agloss.render.charts.frame import View
from agloss.render.outline import Outline, outline_of
from agloss.render.paper.layout import lay_out, lay_out_chart
from agloss.render.paper.marks import Page
from agloss.text import formatting
from agloss.text.language import _, ngettext
from agloss.text.messages import InputError

_MOST_UPRIGHT_COLUMNS = 7


def print_report(parent: QWidget, report: Report) -> None:
    PrintPreview(parent, report.title, partial(lay_out, outline_of(report))).open()


def print_chart(parent: QWidget, view: View) -> None:
    PrintPreview(parent, view.chart.caption, partial(lay_out_chart, view), landscape=True).open()


def print_sheet(parent: QWidget, table: ClaimTable, visible: Integers | None, filters: list[str]) -> None:
    """The rows in view, so a filter chooses what is printed."""
    rows = len(table) if visible is None else len(visible)
    if rows * len(table.columns) > MOST_PRINTED_CELLS:
        message = _("The sheet has more than the limit of {limit} cells to print. Filter it, or save it as a file.")
        show_failure(parent, InputError(message.format(limit=formatting.exact(MOST_PRINTED_CELLS))))
        return
    subtitle = ngettext("{count} row", "{count} rows", rows)
    if visible is not None:
        subtitle = _("{count} of {total} rows: {conditions}")
    subtitle = subtitle.format(
        count=formatting.exact(rows), total=formatting.exact(len(table)), conditions="; ".join(filters)
    )

    def lay_out_sheet(size: QSizeF, work: Work) -> list[Page]:
        shown = _as_shown(table, np.arange(rows) if visible is None else visible, work)
        return lay_out(Outline(table.source.name, subtitle, (shown,)), size, work)

    PrintPreview(parent, table.source.name, lay_out_sheet, landscape=len(table.columns) > _MOST_UPRIGHT_COLUMNS).open()


def _as_shown(table: ClaimTable, rows: Integers, work: Work) -> Table:
    headings, cells = [Heading("row", _("Row"))], [list(map(str, table.row_numbers[rows]))]
    for column in table.columns:
        work.check()
        decimals = usual_decimals(column)
        headings.append(Heading(column.name, column.name, Format.NUMBER if column.kind is Kind.NUMBER else Format.TEXT))
        cells.append([shown_text(column, row, decimals) for row in rows.tolist()])
    return Table("claims", _("Claims"), tuple(headings), tuple(zip(*cells, strict=True)))
