"""A value for each period: typed, pasted, or read from a file."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QDialog, QFileDialog, QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from agloss.analyses.framework.options import Spec
from agloss.core.work import Work
from agloss.data.editing.cells import split_clipboard
from agloss.data.reading.reader import read_table
from agloss.data.time.schedules import MOST_ROWS, Schedule, period_label, schedule_rows
from agloss.gui.dialogs import failure_text
from agloss.gui.forms.editors import Editor
from agloss.gui.forms.typed_text import typed_number
from agloss.gui.help.window import offer_help
from agloss.gui.progress import Progress
from agloss.gui.tasks import Runner
from agloss.gui.widgets import Bar, Label, button, column, ok_and_cancel, row, tooltip
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError

_SPARE_ROWS = 12


class ScheduleEditor(Editor):
    def __init__(self, spec: Spec, optional: bool) -> None:
        super().__init__(spec, optional)
        self._schedule: Schedule | None = None
        self.button = button("", lambda: ScheduleDialog(self, spec, self._schedule, self._take).open())
        self.setLayout(row(self.button))
        self.setFocusProxy(self.button)

    def value(self) -> Schedule | None:
        return self._schedule

    def set_value(self, value: Schedule | None) -> None:
        self._schedule = value
        span = _("{first} to {last}…").format(first=value[0][0], last=value[-1][0]) if value else ""
        self.button.setText(span or _("Enter a table…"))

    def _take(self, value: Schedule | None) -> None:
        self.set_value(value)
        self.edited.emit()


class _Grid(QTableWidget):
    def __init__(self) -> None:
        super().__init__(_SPARE_ROWS, 2)
        self.setHorizontalHeaderLabels([_("Period"), _("Value")])
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.cellChanged.connect(lambda line: self.setRowCount(max(self.rowCount(), line + 3)))
        self.setCurrentCell(0, 0)

    def texts(self) -> list[list[str]]:
        cells = ([self.item(line, place) for place in range(2)] for line in range(self.rowCount()))
        return [[cell.text().strip() if cell else "" for cell in line] for line in cells]

    def put(self, rows: list[list[str]], top: int = 0, left: int = 0) -> None:
        if len(rows) > MOST_ROWS or any(any(texts[2 - left :]) for texts in rows):
            message = _("That does not fit in two columns, the period and its value, and {limit} rows.")
            raise InputError(message.format(limit=formatting.exact(MOST_ROWS)))
        self.setRowCount(max(self.rowCount(), top + len(rows) + 3))
        for line, texts in enumerate(rows, start=top):
            for place, text in enumerate(texts[: 2 - left], start=left):
                self.setItem(line, place, QTableWidgetItem(text))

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


class ScheduleDialog(QDialog):
    def __init__(
        self, parent: QWidget, spec: Spec, value: Schedule | None, take: Callable[[Schedule | None], None]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(_(spec.label))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._spec, self._take = spec, take
        self.grid, self.error, self.runner = _Grid(), Bar("error"), Runner(self)
        self.grid.setToolTip(tooltip(_(spec.help)))
        self._show(list(value or ()))
        text = _(spec.help) + " " + _("Write each period as 2021, 2021-Q1 or 2021-03. An empty table means none.")
        tools = [button(_("Paste"), self.paste), button(_("Read a file…"), self._read), button(_("Clear"), self._clear)]
        footer = row(Progress(self.runner), None, ok_and_cancel(self))
        self.setLayout(column(Label(text), row(*tools, None), self.grid, self.error, footer, margin=12))
        self.resize(420, 480)
        self.grid.setFocus()
        self.runner.failed.connect(lambda error: self.error.say(failure_text(error)))
        self.finished.connect(self.runner.shut_down)
        offer_help(self, "growth.md")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        else:
            super().keyPressEvent(event)

    def paste(self) -> None:
        rows = split_clipboard(QGuiApplication.clipboard().text())
        if rows and not any(character.isdigit() for character in rows[0][-1]):
            rows = rows[1:]  # a header
        try:
            self.grid.put(rows, max(self.grid.currentRow(), 0), max(self.grid.currentColumn(), 0))
        except InputError as error:
            self.error.say(str(error))

    def accept(self) -> None:
        try:
            rows = [_parsed(number, *texts) for number, texts in enumerate(self.grid.texts(), start=1) if any(texts)]
            self._take(self._spec.field.parse(rows) if rows else None)
        except InputError as error:
            self.error.say(str(error))
        else:
            super().accept()

    def _clear(self) -> None:
        self.grid.clearContents()
        self.grid.setCurrentCell(0, 0)

    def _show(self, rows: list[tuple[str, float]]) -> None:
        self._clear()
        self.error.say("")
        self.grid.put([[period, formatting.exact(level)] for period, level in rows])

    def _read(self) -> None:
        name, _kind = QFileDialog.getOpenFileName(self, _("Read a table of periods"))
        field = self._spec.field

        def read(work: Work) -> list[tuple[str, float]]:
            return list(field.parse(schedule_rows(read_table(Path(name), None, work))))

        if name:
            self.runner.start(_("Reading"), read, self._show)


def _parsed(number: int, period: str, value: str) -> tuple[str, float]:
    try:
        return period_label(period), typed_number(value)
    except InputError as error:
        raise InputError(_("Row {number}: {fault}").format(number=number, fault=error)) from None
