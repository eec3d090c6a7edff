"""The help window, with Contents, Index and Search."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeySequence, QPainter, QShortcut
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QLineEdit,
    QListWidget,
    QSplitter,
    QStyle,
    QStyledItemDelegate,
    QTabWidget,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from agloss.gui.help import manual
from agloss.gui.help.browser import Browser
from agloss.gui.help.manual import Hit
from agloss.gui.widgets import GAP, button, column, holding, row
from agloss.text.language import _
from agloss.text.names import folded

_TOPIC = Qt.ItemDataRole.UserRole


def show_help(widget: QWidget, topic: str) -> "HelpWindow":
    """A dialog that holds the input gets a help window of its own, since it would block any other."""
    owner = QApplication.activeModalWidget() or widget.window()
    window = owner.findChild(HelpWindow, options=Qt.FindChildOption.FindDirectChildrenOnly) or HelpWindow(owner)
    window.show()
    window.go_to(topic)
    window.raise_()
    window.activateWindow()
    return window


def offer_help(dialog: QDialog, topic: str) -> None:
    dialog.setProperty("topic", topic)
    QShortcut(QKeySequence("F1"), dialog).activated.connect(lambda: show_help(dialog, topic))


class _TwoLines(QStyledItemDelegate):
    """An entry, with its detail under it."""

    def paint(self, painter: QPainter, option: Any, index: Any) -> None:
        is_chosen, palette = option.state & QStyle.StateFlag.State_Selected, option.palette
        if is_chosen:
            painter.fillRect(option.rect, palette.highlight())
        box, line_height = option.rect.adjusted(4, 3, -4, -3), option.fontMetrics.height()
        brushes = [palette.highlightedText()] * 2 if is_chosen else [palette.text(), palette.placeholderText()]
        for line, brush in zip(index.data().split("\n"), brushes, strict=False):
            painter.setPen(brush.color())
            painter.drawText(box, 0, option.fontMetrics.elidedText(line, Qt.TextElideMode.ElideRight, box.width()))
            box.translate(0, line_height)

    def sizeHint(self, option: Any, index: Any) -> QSize:
        return QSize(0, 2 * option.fontMetrics.height() + 6)


class _Finder(QWidget):
    """A line to type in, above the entries that it finds."""

    def __init__(self, prompt: str) -> None:
        super().__init__()
        self.entries: list[Hit] = []
        self.line = QLineEdit(placeholderText=prompt, clearButtonEnabled=True)
        self.line.setAccessibleName(prompt)
        self.list = QListWidget()
        self.list.setItemDelegate(_TwoLines(self))
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.line.returnPressed.connect(lambda: self.list.setCurrentRow(0))
        self.setLayout(column(self.line, self.list, margin=4, spacing=4))
        self.setFocusProxy(self.line)

    def show_entries(self, entries: list[Hit]) -> None:
        self.entries = entries
        self.list.clear()
        self.list.addItems([f"{each.text}\n{each.detail}" for each in entries])
        if not entries and self.line.text().strip():
            self.list.addItem(_("Nothing was found."))


class HelpWindow(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("agloss manual"))
        self.history: list[str] = []
        self.browser, self.contents = Browser(), _contents()
        self.index, self.search = _Finder(_("Type a term")), _Finder(_("Type words to find"))
        self._terms = manual.index_entries()
        self.tabs = QTabWidget()
        for widget, title in ((self.contents, _("Contents")), (self.index, _("Index")), (self.search, _("Search"))):
            self.tabs.addTab(widget, title)
        self.back = button(_("Back"), self._go_back)
        reading = holding(column(self.browser, row(self.back, None, button(_("Close"), self.hide))))
        panes = QSplitter(childrenCollapsible=False)
        panes.addWidget(self.tabs)
        panes.addWidget(reading)
        panes.setStretchFactor(1, 1)
        self.setLayout(column(panes, margin=GAP))
        room = self.screen().availableSize()
        self.resize(min(1080, room.width() - 20), min(720, room.height() - 50))
        panes.setSizes([self.width() * 3 // 10, self.width() * 7 // 10])

        self.tabs.tabBarClicked.connect(lambda index: self.show_tab(self.tabs.widget(index) or self.contents))
        self.tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.browser.link_followed.connect(self.go_to)
        self.contents.currentItemChanged.connect(lambda item: self.go_to(item.data(0, _TOPIC)))
        self.index.line.textChanged.connect(self._filter_index)
        self.search.line.textChanged.connect(lambda text: self.search.show_entries(manual.search(text)))
        for finder in (self.index, self.search):
            finder.list.currentRowChanged.connect(lambda position, finder=finder: self._open(finder, position))
        self._filter_index("")

    @property
    def topic(self) -> str:
        return self.history[-1]

    def show_tab(self, widget: QWidget) -> None:
        self.tabs.setCurrentWidget(widget)
        widget.setFocus()

    def go_to(self, topic: str, marked: Sequence[str] = ()) -> None:
        if self.history[-1:] != [topic]:
            self.history.append(topic)
        self.back.setEnabled(len(self.history) > 1)
        self.browser.show_topic(topic, marked)
        for item in self.contents.findItems("", Qt.MatchFlag.MatchContains | Qt.MatchFlag.MatchRecursive):
            if item.data(0, _TOPIC) == topic:
                self.contents.blockSignals(True)
                self.contents.setCurrentItem(item)
                self.contents.blockSignals(False)

    def _go_back(self) -> None:
        self.history.pop()
        self.go_to(self.topic)

    def _filter_index(self, text: str) -> None:
        """Terms that begin with the text come first."""
        found = [entry for entry in self._terms if folded(text) in folded(entry.text)]
        found.sort(key=lambda entry: not folded(entry.text).startswith(folded(text)))
        self.index.show_entries(found)

    def _open(self, finder: _Finder, position: int) -> None:
        if 0 <= position < len(finder.entries):
            self.go_to(finder.entries[position].topic, finder.entries[position].marked)


def _contents() -> QTreeWidget:
    tree = QTreeWidget()
    tree.setHeaderHidden(True)
    tree.setIndentation(14)
    tree.setAccessibleName(_("Contents"))
    page = None
    for section in manual.sections():
        if section.level <= 2:
            item = QTreeWidgetItem([section.heading])
            item.setData(0, _TOPIC, section.topic)
            if page and section.level == 2:
                page.addChild(item)
            else:
                tree.addTopLevelItem(page := item)
    return tree
