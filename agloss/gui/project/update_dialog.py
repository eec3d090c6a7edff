"""What a newer file would change, shown before it takes the place of the claims."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QFormLayout, QWidget

from agloss.data.table.table import ClaimTable
from agloss.gui.dialogs import failure_text
from agloss.gui.help.window import offer_help
from agloss.gui.progress import Progress
from agloss.gui.tasks import Runner
from agloss.gui.widgets import GAP, HEADING, MARGIN, Bar, ComboBox, Label, button, column, empty, row, tooltip
from agloss.project.update import Update
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import quoted


class UpdateDialog(QDialog):
    def __init__(
        self, parent: QWidget, read: ClaimTable, update: Update, has_dates: bool, apply: Callable[[Update, bool], None]
    ) -> None:
        """`apply` is told whether to move the analyses' dates on, if any `has_dates`."""
        super().__init__(parent)
        self.setWindowTitle(_("Update the claims"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._read, self._update, self._has_dates, self._apply = read, update, has_dates, apply
        self.runner, self.error, self._notes = Runner(self), Bar("error"), column(spacing=GAP)
        self.move_dates = QCheckBox()
        self.move_dates.setChecked(True)
        self.move_dates.setToolTip(
            tooltip(_("The end of the history, the valuation date and the start of the period to predict."))
        )
        self.matches = {name: self._match_box(update) for name in update.missing}
        matching = QFormLayout()
        for name, box in self.matches.items():
            matching.addRow(Label(_("{column} is now").format(column=quoted(name, 30)), wrap=False), box)
        self.go = button(_("Update and run all"), self.accept, primary=True)
        heading = _("{file} has {rows} rows, where there were {before}").format(
            file=quoted(read.source.name, 40),
            rows=formatting.exact(len(read)),
            before=formatting.exact(len(update.old.table)),
        )
        buttons = row(Progress(self.runner), None, self.go, button(_("Cancel"), self.reject))
        parts = Label(heading, bold=True, scale=HEADING), self.error, matching, self._notes, self.move_dates
        self.setLayout(column(*parts, None, buttons, margin=MARGIN, spacing=MARGIN))
        self.setMinimumWidth(520)
        self.runner.failed.connect(lambda error: self.error.say(failure_text(error)))
        self.finished.connect(self.runner.shut_down)
        offer_help(self, "guide-projects.md#next-years-file")
        self._show(update)

    def accept(self) -> None:
        if not self.go.isEnabled():
            return
        super().accept()
        self._apply(self._update, self.move_dates.isChecked())

    def _match_box(self, update: Update) -> ComboBox:
        box = ComboBox()
        box.offer([(None, _("Not in the file")), *((name, name) for name in update.spare)])
        box.setToolTip(tooltip(_("The new file's column that holds the same.")))
        box.activated.connect(self._match)
        return box

    def _match(self) -> None:
        renamed = {name: box.chosen() for name, box in self.matches.items() if box.chosen()}
        old, read = self._update.old, self._read
        self.go.setEnabled(False)
        self.runner.start(_("Comparing"), lambda work: Update.of(old, read, work, renamed), self._show)

    def _show(self, update: Update) -> None:
        self._update = update
        self.error.say(
            _("The file lacks columns that the project uses. Say which of its own they are.") * bool(update.missing)
        )
        self.go.setEnabled(not update.missing)
        empty(self._notes)
        for note in update.notes:
            if note.level == "warning":
                self._notes.addWidget(bar := Bar("warning"))
                bar.say(f"⚠ {note.text}")
            else:
                self._notes.addWidget(Label(note.text))
        self.move_dates.setText(_("Move the analyses' dates on by {months} months").format(months=update.months))
        self.move_dates.setVisible(self._has_dates and update.months > 0)
        self.resize(self.width(), max(self.heightForWidth(self.width()), self.minimumSizeHint().height()))
