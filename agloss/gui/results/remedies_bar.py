"""A report's verdict on its model, with a button for each remedy."""

from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QPushButton

from agloss.analyses.framework.report import Report
from agloss.gui.widgets import Label, Tinted, button, column, empty, without_shortcut
from agloss.text.messages import Remedy


class RemediesBar(Tinted):
    chosen = Signal(Remedy)

    def __init__(self) -> None:
        super().__init__("warning")
        self.label = Label().selectable()
        self.buttons: list[QPushButton] = []
        self._grid = QGridLayout()
        self._across = 0
        self.setLayout(column(self.label, self._grid, margin=6, spacing=4))
        self.hide()

    def show_report(self, report: Report) -> None:
        self.label.setText(report.verdict)
        self.setVisible(bool(report.verdict))
        empty(self._grid)
        self.buttons = [
            button(without_shortcut(each.label), partial(self.chosen.emit, each)) for each in report.remedies
        ]
        for each in self.buttons:
            # So that a row of them cannot widen the report.
            each.setMinimumWidth(60)
        self._across = 0
        self._arrange()

    def resizeEvent(self, event: Any) -> None:
        self._arrange()

    def _arrange(self) -> None:
        widths = [each.sizeHint().width() + 8 for each in self.buttons]
        across = len(widths) if sum(widths) < self.width() else 2 if 2 * max(widths, default=0) < self.width() else 1
        if across != self._across:
            self._grid.setColumnStretch(self._across, 0)
            self._across = across
            for index, each in enumerate(self.buttons):
                self._grid.addWidget(each, *divmod(index, across))
            self._grid.setColumnStretch(across, 1)
