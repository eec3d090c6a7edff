"""A report's answer, kept in view while its tables are worked on further down."""

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QScrollArea, QWidget

from agloss.analyses.framework.report import Report
from agloss.gui.widgets import GAP, Label, Tinted, column


class PinnedAnswer(Tinted):
    def __init__(self, area: QScrollArea, answer: QWidget) -> None:
        super().__init__("info")
        self._area, self._answer, self.label = area, answer, Label(bold=True)
        self.setParent(area)
        self.setAutoFillBackground(True)
        self.setLayout(column(self.label, margin=GAP))
        area.verticalScrollBar().valueChanged.connect(self.place)
        self.hide()

    def show_report(self, report: Report | None) -> None:
        """Only for one whose tables can be clicked to change it."""
        is_worked_on = report is not None and any(table.links for table in (*report.tables, report.key_table) if table)
        self.label.setText(report.answer if report and is_worked_on else "")
        self.place()

    def place(self) -> None:
        viewport = self._area.viewport()
        is_wanted = bool(self.label.text()) and self._answer.mapTo(viewport, QPoint()).y() < 0
        self.setGeometry(0, 0, viewport.width(), self.heightForWidth(viewport.width()))
        self.setVisible(is_wanted)
        self.raise_()
