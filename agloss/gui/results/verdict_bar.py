"""How far to trust a report: its verdict or gravest warning, one thing to do, and the other notes folded away."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QBoxLayout, QPushButton, QWidget

from agloss.analyses.framework.report import Report, Trust
from agloss.gui.widgets import (
    GAP,
    Disclosure,
    Label,
    Mood,
    Tinted,
    button,
    column,
    empty,
    holding,
    row,
    without_shortcut,
)
from agloss.text.language import ngettext
from agloss.text.messages import Note, Remedy

_MOODS: dict[Trust, Mood] = {Trust.SOUND: "good", Trust.CAUTION: "warning", Trust.UNRELIABLE: "error"}
# So that the level does not rest on colour alone.
_MARKS = {Trust.SOUND: "✓", Trust.CAUTION: "⚠", Trust.UNRELIABLE: "✕"}
_LEAST_TEXT_WIDTH = 420


class VerdictBar(Tinted):
    remedy_chosen = Signal(Remedy)

    def __init__(self) -> None:
        super().__init__("warning")
        self.label, self.more = Label().selectable(), Disclosure()
        self._action, self._notes = row(), column(spacing=GAP)
        self._folded = holding(self._notes)
        self._buttons = holding(row(self._action, self.more))
        self._top = row(self.label, self._buttons)
        self._top.setStretch(0, 1)
        self.setLayout(column(self._top, self._folded, margin=GAP))
        self.more.toggled.connect(self._folded.setVisible)
        self._folded.hide()
        self.hide()

    def show_report(self, report: Report) -> None:
        """With a verdict it holds every note, and without one the warnings."""
        verdict, notes, remedies = report.verdict, report.further_warnings, list(report.remedies)
        self.setVisible(bool(verdict or notes or remedies))
        if verdict:
            self.mood, action = _MOODS[verdict.level], verdict.remedy
            self.label.setText(f"{_MARKS[verdict.level]} {verdict.text}")
            notes += [note for note in report.notes if note.level == "info"]
        else:
            # With no warning, a remedy stands beside the note that it answers.
            notes = notes or [note for note in report.notes if any(each.note == note.code for each in remedies)]
            main, notes = notes[:1], notes[1:]
            codes = ("", *(note.code for note in main))
            self.mood = "warning" if report.warnings else "info"
            action = next((each for each in remedies if each.note in codes), None)
            self.label.setText("".join(map(_marked, main)))
        empty(self._action)
        if action:
            self._action.addWidget(self._button(action))
        self._fold(notes, [each for each in remedies if each != action])
        self.update()

    def arrange(self, width: int) -> None:
        is_beside = self._buttons.sizeHint().width() + _LEAST_TEXT_WIDTH <= width
        self._top.setDirection(QBoxLayout.Direction.LeftToRight if is_beside else QBoxLayout.Direction.TopToBottom)
        self._top.setAlignment(self._buttons, Qt.AlignmentFlag.AlignLeft)

    def _fold(self, notes: Sequence[Note], remedies: list[Remedy]) -> None:
        """Each remedy stands under the note that it answers."""
        empty(self._notes)
        parts: list[QWidget] = []
        for note in notes:
            parts.append(Label(_marked(note)).selectable())
            parts += [self._button(each) for each in remedies if each.note == note.code]
            remedies = [each for each in remedies if each.note != note.code]
        # What is left are further ways to mend the main warning.
        for part in (*map(self._button, remedies), *parts):
            self._notes.addWidget(part)
            if isinstance(part, QPushButton):
                self._notes.setAlignment(part, Qt.AlignmentFlag.AlignLeft)
        count = len(notes) or len(remedies)
        self.more.setText(ngettext("{count} more note", "{count} more notes", count).format(count=count))
        self.more.setVisible(count > 0)
        self._folded.setVisible(count > 0 and self.more.isChecked())

    def _button(self, remedy: Remedy) -> QPushButton:
        made = button(without_shortcut(remedy.label), partial(self.remedy_chosen.emit, remedy))
        # So that it cannot widen the report.
        made.setMinimumWidth(60)
        return made


def _marked(note: Note) -> str:
    return f"{'⚠' if note.level == 'warning' else '•'} {note.text}"
