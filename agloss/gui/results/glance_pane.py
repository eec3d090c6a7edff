"""The past periods with the forecast next to them, the next period's distribution, and the key figures."""

from PySide6.QtWidgets import QBoxLayout, QWidget

from agloss.analyses.framework.report import Report
from agloss.gui.charts.view import ChartView
from agloss.gui.files.exports import Exports
from agloss.gui.tables import ReportTable
from agloss.gui.widgets import MARGIN, Label, column, row

_LEAST_HEIGHT, _MOST_HEIGHT, _LEAST_CHART_WIDTH = 190, 330, 330
# About what the rest of a first screen takes.
_OTHER_HEIGHT = 225
_ROWS = 6


class GlancePane(QWidget):
    def __init__(self, exports: Exports) -> None:
        super().__init__()
        self.past, self.next, self.table = ChartView(exports), ChartView(exports), ReportTable(most_rows=_ROWS)
        self._remark = Label(faint=True)
        self._charts = row(self.past, self.next, spacing=MARGIN)
        self.setLayout(column(self._charts, self._remark, self.table, spacing=4))
        self.hide()

    def show_report(self, report: Report) -> None:
        history, glance = report.history, report.glance
        self.setVisible(history is not None)
        self.next.setVisible(glance is not None)
        self.table.setVisible(glance is not None)
        if history:
            self.past.show_chart(history.chart)
            self._remark.setText(history.table.remark)
            self._remark.setVisible(bool(history.table.remark))
        if glance:
            self.next.show_chart(glance.chart)
            self.table.show_table(glance.table.for_people)

    def arrange(self, width: int, height: int) -> None:
        """The charts take the height that the first screen has to spare."""
        fits = width >= 2 * _LEAST_CHART_WIDTH
        self._charts.setDirection(QBoxLayout.Direction.LeftToRight if fits else QBoxLayout.Direction.TopToBottom)
        spare = height - _OTHER_HEIGHT - self.table.height()
        for chart in (self.past, self.next):
            chart.setFixedHeight(min(max(spare, _LEAST_HEIGHT), _MOST_HEIGHT))
