"""The Results tab: the list of analyses, and the chosen one beside it."""

from typing import Any

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QFrame, QListWidget, QSplitter, QStackedWidget, QStyledItemDelegate

from agloss.analyses.framework.report import Lead
from agloss.data.table.table import unique_name
from agloss.gui.document import Document
from agloss.gui.files.exports import Exports
from agloss.gui.results.analysis_page import AnalysisPage
from agloss.gui.widgets import ComboBox, Label, tooltip
from agloss.project.contents import SavedAnalysis
from agloss.text.language import _

# In a narrower window the list becomes a drop-down and the options start folded, to leave room for the report.
_WIDE = 1000
_ITEM_MARGINS = 14


class _Wrapping(QStyledItemDelegate):
    """Qt measures an item a little wider than it paints it, and so cuts short a name that only just fits."""

    def sizeHint(self, option: Any, index: Any) -> QSize:
        width = option.widget.viewport().width() - _ITEM_MARGINS
        box = option.fontMetrics.boundingRect(0, 0, width, 0, Qt.TextFlag.TextWordWrap, index.data())
        return QSize(width, box.height() + 2)


class ResultsPage(QSplitter):
    problems_requested = Signal()
    roles_requested = Signal()
    state_changed = Signal()
    lead_chosen = Signal(Lead)

    def __init__(self, document: Document, exports: Exports) -> None:
        super().__init__(childrenCollapsible=False, handleWidth=3)
        self._document, self._exports = document, exports
        self.pages: list[AnalysisPage] = []
        self.list = QListWidget()
        self.list.setWordWrap(True)
        self.list.setSpacing(3)
        self.list.setItemDelegate(_Wrapping(self.list))
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.list.setAccessibleName(_("Analyses"))
        self.list.setFrameShape(QFrame.Shape.NoFrame)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self._chooser = ComboBox()
        self._chooser.setAccessibleName(_("Analyses"))
        self._chooser.setMinimumContentsLength(19)
        self._stack = QStackedWidget()
        hint = Label(_("No analysis has been run yet. Choose one from the Analysis or the Graphs menu."), faint=True)
        hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._stack.addWidget(hint)
        self.addWidget(self.list)
        self.addWidget(self._stack)
        self.setStretchFactor(1, 1)
        self.setSizes([120, 1000])
        self.list.currentRowChanged.connect(self._show)
        self._chooser.activated.connect(self.list.setCurrentRow)
        document.opened.connect(self.clear)
        self._arrange()

    @property
    def current(self) -> AnalysisPage | None:
        page = self._stack.currentWidget()
        return page if isinstance(page, AnalysisPage) else None

    @property
    def position(self) -> int:
        return max(self.list.currentRow(), 0)

    def add(self, saved: SavedAnalysis) -> AnalysisPage:
        page = AnalysisPage(self._document, saved, self._exports, self._patterns)
        page.problems_requested.connect(self.problems_requested)
        page.roles_requested.connect(self.roles_requested)
        page.state_changed.connect(self.state_changed)
        page.view.lead_chosen.connect(self.lead_chosen)
        page.options_toggle.setChecked(self._is_wide or page.is_live)
        self.pages.append(page)
        self._stack.addWidget(page)
        self.list.addItem("")
        self.rename(page, saved.title)
        self.select(page)
        return page

    def select(self, page: AnalysisPage) -> None:
        self.list.setCurrentRow(self.pages.index(page))

    def select_position(self, position: int) -> None:
        if 0 <= position < len(self.pages):
            self.list.setCurrentRow(position)

    def rename(self, page: AnalysisPage, title: str) -> None:
        page.title = unique_name(title, [other.title for other in self.pages if other is not page])
        item = self.list.item(self.pages.index(page))
        item.setText(page.title)
        item.setToolTip(tooltip(page.title))
        self._show(self.list.currentRow())

    def remove(self, page: AnalysisPage) -> None:
        position = self.pages.index(page)
        page.runner.cancel()
        self._chooser.setParent(self._stack)
        self.pages.remove(page)
        self._stack.removeWidget(page)
        self.list.blockSignals(True)
        self.list.takeItem(position)
        self.list.blockSignals(False)
        page.deleteLater()
        self._show(self.list.currentRow())

    def clear(self) -> None:
        while self.pages:
            self.remove(self.pages[-1])

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._arrange()

    def _patterns(self) -> dict[str, tuple[float, ...]]:
        reports = {page.title: page.report for page in self.pages}
        return {title: each.factors_to_ultimate for title, each in reports.items() if each and each.factors_to_ultimate}

    @property
    def _is_wide(self) -> bool:
        return self.window().width() >= _WIDE

    def _show(self, position: int) -> None:
        self._stack.setCurrentIndex(position + 1)
        self._chooser.offer([(page.title, page.title) for page in self.pages])
        self._chooser.setCurrentIndex(position)
        if self.current:
            self.current.toolbar.insertWidget(0, self._chooser)
        self._arrange()
        self.state_changed.emit()

    def _arrange(self) -> None:
        self.list.setVisible(self._is_wide and bool(self.pages))
        self._chooser.setVisible(not self._is_wide and self.current is not None)
