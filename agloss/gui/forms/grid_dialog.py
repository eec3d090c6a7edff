"""A small table in a dialog, to be typed or pasted."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QDialog, QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from agloss.analyses.framework.options import Spec
from agloss.data.editing.cells import split_clipboard
from agloss.gui.dialogs import failure_text
from agloss.gui.progress import Progress
from agloss.gui.tasks import Runner
from agloss.gui.widgets import MARGIN, Bar, Label, button, column, ok_and_cancel, row, tooltip
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError

_SPARE_ROWS, _NARROWEST_COLUMN = 12, 70


class Grid(QTableWidget):
    """It grows as it is filled, up to `most_rows`."""

    def __init__(self, labels: Sequence[str], most_rows: int) -> None:
        super().__init__(min(_SPARE_ROWS, most_rows), len(labels))
        self._most_rows = most_rows
        self.setHorizontalHeaderLabels(list(labels))
        self.horizontalHeader().setMinimumSectionSize(_NARROWEST_COLUMN)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.cellChanged.connect(self._make_room)
        self.setCurrentCell(0, 0)

    def texts(self) -> list[list[str]]:
        cells = ([self.item(line, place) for place in range(self.columnCount())] for line in range(self.rowCount()))
        return [[cell.text().strip() if cell else "" for cell in line] for line in cells]

    def put(self, rows: list[list[str]], top: int = 0, left: int = 0) -> None:
        room = self.columnCount() - left
        if top + len(rows) > self._most_rows or any(any(texts[room:]) for texts in rows):
            message = _("That does not fit in {columns} columns and {rows} rows. Paste less, or from the first cell.")
            raise InputError(message.format(columns=self.columnCount(), rows=formatting.exact(self._most_rows)))
        self._make_room(top + len(rows))
        for line, texts in enumerate(rows, start=top):
            for place, text in enumerate(texts[:room], start=left):
                self.setItem(line, place, QTableWidgetItem(text))

    def reset_to(self, rows: list[list[str]]) -> None:
        self.clearContents()
        self.setCurrentCell(0, 0)
        self.put(rows)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Delete):
            for item in self.selectedItems():
                item.setText("")
        elif event.matches(QKeySequence.StandardKey.Paste):
            event.ignore()
        else:
            super().keyPressEvent(event)
            if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
                self.setCurrentCell(self.currentRow() + 1, 0)
                event.accept()

    def _make_room(self, line: int) -> None:
        self.setRowCount(min(max(self.rowCount(), line + 3), self._most_rows))


class GridDialog(QDialog):
    def __init__(self, parent: QWidget, spec: Spec, grid: Grid, advice: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(_(spec.label))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.spec, self.grid, self.error, self.runner = spec, grid, Bar("error"), Runner(self)
        grid.setToolTip(tooltip(_(spec.help)))
        self.tools = row(button(_("Paste"), self.paste), button(_("Clear"), lambda: self.show_rows([])), None)
        footer = row(Progress(self.runner), None, ok_and_cancel(self))
        self.setLayout(column(Label(advice), self.tools, grid, self.error, footer, margin=MARGIN))
        self.resize(min(max(150 + 110 * grid.columnCount(), 420), 760), 480)
        grid.setFocus()
        self.runner.failed.connect(lambda error: self.error.say(failure_text(error)))
        self.finished.connect(self.runner.shut_down)

    def take(self, texts: list[list[str]]) -> None:
        """Hand on the value that the cells make, or raise an `InputError`."""
        raise NotImplementedError

    def put_pasted(self, rows: list[list[str]]) -> None:
        self.grid.put(rows, max(self.grid.currentRow(), 0), max(self.grid.currentColumn(), 0))

    def show_rows(self, rows: list[list[str]]) -> None:
        self.error.say("")
        self.grid.reset_to(rows)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        else:
            super().keyPressEvent(event)

    def paste(self) -> None:
        try:
            self.put_pasted(split_clipboard(QGuiApplication.clipboard().text()))
        except InputError as error:
            self.error.say(str(error))

    def accept(self) -> None:
        try:
            self.take(self.grid.texts())
        except InputError as error:
            self.error.say(str(error))
        else:
            super().accept()
