"""The Results tab: the list of analyses, and the chosen one beside it."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QListWidget, QStackedWidget, QWidget

from agloss.analyses.analysis import Analysis
from agloss.analyses.common_options import SampleOverrides
from agloss.data.language import _
from agloss.data.table import unique_name
from agloss.gui.document import Document
from agloss.gui.results.analysis_page import AnalysisPage
from agloss.gui.widgets import ComboBox, Label, row

# In a narrower window the list becomes a drop-down and the options start folded, to leave room for the report.
_WIDE = 1000


class ResultsPage(QWidget):
    problems_requested = Signal()
    state_changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.pages: list[AnalysisPage] = []
        self.list = QListWidget()
        self.list.setAccessibleName(_("Analyses"))
        self.list.setWordWrap(True)
        self.list.setSpacing(3)
        self.list.setFixedWidth(110)
        self.list.setFrameShape(QFrame.Shape.NoFrame)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._chooser = ComboBox()
        self._chooser.setAccessibleName(_("Analyses"))
        self._chooser.setMinimumContentsLength(16)
        self._stack = QStackedWidget()
        hint = Label(_("No analysis has been run yet. Choose one from the Analysis menu."), faint=True)
        hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._stack.addWidget(hint)
        self.setLayout(row(self.list, self._stack, spacing=0))
        self.list.currentRowChanged.connect(self._show)
        self._chooser.activated.connect(self.list.setCurrentRow)
        document.opened.connect(self.clear)
        self._arrange()

    @property
    def current(self) -> AnalysisPage | None:
        page = self._stack.currentWidget()
        return page if isinstance(page, AnalysisPage) else None

    def add(self, analysis: Analysis, options: Any, sectors: Mapping[str, SampleOverrides]) -> AnalysisPage:
        page = AnalysisPage(self._document, analysis, options, sectors)
        page.problems_requested.connect(self.problems_requested)
        page.state_changed.connect(self.state_changed)
        page.options_toggle.setChecked(self._is_wide)
        self.pages.append(page)
        self._stack.addWidget(page)
        self.list.addItem(unique_name(_(analysis.title), self._names()))
        self.select(page)
        return page

    def select(self, page: AnalysisPage) -> None:
        self.list.setCurrentRow(self.pages.index(page))

    def remove_current(self) -> None:
        if (page := self.current) is None:
            return
        position = self.pages.index(page)
        page.runner.cancel()
        self._chooser.setParent(self)
        self.pages.remove(page)
        self._stack.removeWidget(page)
        self.list.blockSignals(True)
        self.list.takeItem(position)
        self.list.blockSignals(False)
        page.deleteLater()
        self._show(self.list.currentRow())

    def clear(self) -> None:
        while self.pages:
            self.remove_current()

    def resizeEvent(self, event: Any) -> None:
        self._arrange()

    @property
    def _is_wide(self) -> bool:
        return self.window().width() >= _WIDE

    def _names(self) -> list[str]:
        return [self.list.item(position).text() for position in range(self.list.count())]

    def _show(self, position: int) -> None:
        self._stack.setCurrentIndex(position + 1)
        self._chooser.offer([(name, name) for name in self._names()])
        self._chooser.setCurrentIndex(position)
        if self.current:
            self.current.toolbar.insertWidget(0, self._chooser)
        self._arrange()
        self.state_changed.emit()

    def _arrange(self) -> None:
        self.list.setVisible(self._is_wide and bool(self.pages))
        self._chooser.setVisible(not self._is_wide and bool(self.pages))
