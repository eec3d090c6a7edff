"""A tab under the sheet for each of the project's tables."""

from collections.abc import Callable

from PySide6.QtWidgets import QTabBar, QToolButton, QWidget

from agloss.gui.document import Document
from agloss.gui.widgets import row, tooltip, without_shortcut
from agloss.text.language import _
from agloss.text.messages import shortened


class TableTabs(QWidget):
    def __init__(self, document: Document, add: Callable[[], object]) -> None:
        super().__init__()
        self._document = document
        self.bar = QTabBar(shape=QTabBar.Shape.RoundedSouth, drawBase=False, expanding=False)
        self.bar.setAccessibleName(_("Tables"))
        self.add_button = QToolButton(autoRaise=True)
        self.add_button.setText("+ " + _("Add a table"))
        self.add_button.setToolTip(
            tooltip(_("An exposure table, a triangle, a risk profile or more claims, from a file."))
        )
        self.add_button.clicked.connect(lambda: add())
        self.setLayout(row(self.bar, self.add_button, None))
        self.bar.currentChanged.connect(lambda position: document.switch_to(document.tables[position]))
        document.changed.connect(self._refresh)

    def _refresh(self) -> None:
        tables = self._document.tables
        self.bar.blockSignals(True)
        while self.bar.count() < len(tables):
            self.bar.addTab("")
        while self.bar.count() > len(tables):
            self.bar.removeTab(0)
        for position, each in enumerate(tables):
            self.bar.setTabText(position, without_shortcut(shortened(each.name, 24)))
        self.bar.setCurrentIndex(tables.index(self._document.current))
        self.bar.blockSignals(False)
