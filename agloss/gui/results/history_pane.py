"""The past periods with the forecast next to them, as a chart and as a table."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QBoxLayout, QWidget

from agloss.analyses.framework.report import PastAndNext
from agloss.gui.charts.view import ChartView
from agloss.gui.files.exports import Exports
from agloss.gui.tables import ReportTable
from agloss.gui.widgets import Label, column, row

_HEIGHT, _LEAST_CHART_WIDTH = 215, 330
_ROWS, _PADDING = 8, 24


class HistoryPane(QWidget):
    def __init__(self, exports: Exports) -> None:
        super().__init__()
        self.chart, self.table, self._remark = ChartView(exports), ReportTable(most_rows=_ROWS), Label(faint=True)
        self.chart.setFixedHeight(_HEIGHT)
        self._both = row(self.chart, self.table, spacing=10)
        self._both.setStretch(0, 1)
        self.setLayout(column(self._both, self._remark, spacing=2))
        self.hide()

    def show_history(self, history: PastAndNext | None) -> None:
        self.setVisible(history is not None)
        if history:
            self.chart.show_chart(history.chart)
            self.table.show_table(history.table.for_people)
            self._both.setAlignment(self.table, Qt.AlignmentFlag.AlignTop)
            # The forecast is its last row.
            self.table.scrollToBottom()
            self._remark.setText(history.table.remark)
            self._remark.setVisible(bool(history.table.remark))

    def arrange(self, width: int) -> None:
        needed = self.table.natural_width() + _PADDING
        fits = needed + _LEAST_CHART_WIDTH <= width
        self.table.setFixedWidth(min(needed, max(width, 1)))
        self._both.setDirection(QBoxLayout.Direction.LeftToRight if fits else QBoxLayout.Direction.TopToBottom)
