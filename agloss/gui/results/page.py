"""The Results tab: the list of analyses, and the chosen one beside it."""

from typing import Any

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QFrame, QListWidget, QSplitter, QStackedWidget, QStyledItemDelegate

from agloss.analyses.framework.analysis import Menu
from agloss.analyses.framework.report import Lead
from agloss.data.table.table import unique_name
from agloss.gui.cards import Cards, Job
from agloss.gui.document import Document
from agloss.gui.files.exports import Exports
from agloss.gui.icons import icon
from agloss.gui.results.analysis_page import AnalysisPage
from agloss.gui.widgets import MARGIN, TITLE, ComboBox, Label, column, holding, row, tooltip
from agloss.project.contents import SavedAnalysis
from agloss.text.language import _

# In a narrower window the list becomes a drop-down and the options start folded, to leave room for the report.
_WIDE = 1000
_ITEM_MARGINS, _MARK = 14, 22


class _Wrapping(QStyledItemDelegate):
    """Qt measures an item a little wider than it paints it, and so cuts short a name that only just fits."""

    def sizeHint(self, option: Any, index: Any) -> QSize:
        width = (
            option.widget.viewport().width()
            - _ITEM_MARGINS
            - _MARK * (not option.widget.item(index.row()).icon().isNull())
        )
        box = option.fontMetrics.boundingRect(0, 0, width, 0, Qt.TextFlag.TextWordWrap, index.data())
        return QSize(width, max(box.height(), 16) + 2)


class ResultsPage(QSplitter):
    problems_requested = Signal()
    roles_requested = Signal()
    state_changed = Signal()
    lead_chosen = Signal(Lead)
    job_chosen = Signal(Job)

    def __init__(self, document: Document, exports: Exports) -> None:
        super().__init__(childrenCollapsible=False, handleWidth=3)
        self._document, self._exports = document, exports
        self.pages: list[AnalysisPage] = []
        self.list = QListWidget()
        self.list.setWordWrap(True)
        self.list.setSpacing(3)
        self.list.setIconSize(QSize(14, 14))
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
        self._waiting: list[AnalysisPage] = []
        self.questions = Cards(self.job_chosen.emit)
        asking = Label(_("What do you want to know?"), bold=True, scale=TITLE)
        hint = Label(_("The Analysis and Graphs menus have more."), faint=True)
        invitation = holding(row(None, column(None, asking, self.questions, hint, None, spacing=MARGIN), None))
        # Even while hidden, its cards would keep the window from being made narrow.
        invitation.setMinimumWidth(1)
        self._stack.addWidget(invitation)
        self.addWidget(self.list)
        self.addWidget(self._stack)
        self.setStretchFactor(1, 1)
        self.setSizes([140, 1000])
        self.list.currentRowChanged.connect(self._show)
        self._chooser.activated.connect(self.list.setCurrentRow)
        document.closing.connect(self.clear)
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
        page.state_changed.connect(self._mark)
        page.runner.busy_changed.connect(self._run_next, Qt.ConnectionType.QueuedConnection)
        page.progress.cancel.pressed.connect(self._waiting.clear)
        page.view.lead_chosen.connect(self.lead_chosen)
        page.options_toggle.setChecked(self._is_wide or saved.analysis.menu not in (Menu.LOSS_MODELS, Menu.RESERVES))
        self.pages.append(page)
        self._stack.addWidget(page)
        self.list.addItem("")
        self.rename(page, saved.title)
        self.select(page)
        return page

    @property
    def out_of_date(self) -> list[AnalysisPage]:
        return [page for page in self.pages if not page.is_up_to_date or (page.report and page.report.pending)]

    def run_all(self) -> None:
        """Those that are out of date, one after another, and the one in view first."""
        self._waiting[:] = sorted(self.out_of_date, key=lambda page: page is not self.current)
        for page in self._waiting:
            page.runner.cancel()
        self._run_next()

    def _run_next(self) -> None:
        while self._waiting and not any(page.runner.busy for page in self.pages):
            page = self._waiting.pop(0)
            if page in self.pages:
                page.run()

    def _mark(self) -> None:
        """Which analyses are out of date, in the list and in its narrow form."""
        for position, page in enumerate(self.pages):
            is_behind = page.is_stale or (page.report is not None and page.error.isVisibleTo(page))
            mark, item = icon("stale", is_warning=True) if is_behind else QIcon(), self.list.item(position)
            text = _("{title}: out of date").format(title=page.title) if is_behind else page.title
            item.setIcon(mark)
            item.setToolTip(tooltip(text))
            item.setData(Qt.ItemDataRole.AccessibleTextRole, text)
            self._chooser.setItemIcon(position, mark)
        self.state_changed.emit()

    def select(self, page: AnalysisPage) -> None:
        self.list.setCurrentRow(self.pages.index(page))

    def select_position(self, position: int) -> None:
        if 0 <= position < len(self.pages):
            self.list.setCurrentRow(position)

    def rename(self, page: AnalysisPage, title: str) -> None:
        page.title = unique_name(title, [other.title for other in self.pages if other is not page])
        item = self.list.item(self.pages.index(page))
        item.setText(page.title)
        self._show(self.list.currentRow())

    def remove(self, page: AnalysisPage) -> None:
        position = self.pages.index(page)
        self._document.changed.disconnect(page.follow_document)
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
        self._waiting.clear()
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
        self._mark()

    def _arrange(self) -> None:
        self.list.setVisible(self._is_wide and bool(self.pages))
        self._chooser.setVisible(not self._is_wide and self.current is not None)
