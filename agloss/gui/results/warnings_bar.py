"""A report's warnings, above it."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal

from agloss.gui.widgets import Elided, Label, Tinted, button, column, empty, row, toggle_button, without_shortcut
from agloss.text.language import _, ngettext
from agloss.text.messages import Note, Remedy


class WarningsBar(Tinted):
    """Each warning on one line, until the bar is opened. However many there are, the answer stays in view."""

    remedy_chosen = Signal(Remedy)

    def __init__(self) -> None:
        super().__init__("warning")
        self._remedies = column(spacing=2)
        self.texts: list[str] = []
        self._most_folded = 0
        self._lines = column(spacing=3)
        self.toggle = toggle_button()
        self.toggle.toggled.connect(self._refill)
        layout = row(self._lines, column(self.toggle, self._remedies, None, spacing=2), margin=6)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.hide()

    def show_warnings(self, notes: Sequence[Note], remedies: Sequence[Remedy], most_folded: int) -> None:
        empty(self._remedies)
        for remedy in remedies:
            self._remedies.addWidget(button(without_shortcut(remedy.label), partial(self.remedy_chosen.emit, remedy)))
        self._most_folded = most_folded
        self.texts = [f"⚠ {note.text}" for note in notes]
        self.setVisible(bool(notes))
        self._refill()

    def _refill(self) -> None:
        is_open, count = self.toggle.isChecked(), len(self.texts)
        closed_text = ngettext("Read {count} warning", "Read {count} warnings", count).format(count=count)
        self.toggle.setText(_("Fold") if is_open else closed_text)
        self.toggle.setVisible(count > 1)
        empty(self._lines)
        if is_open or count == 1:
            self._lines.addWidget(Label("\n\n".join(self.texts)).selectable())
        else:
            for text in self.texts[: self._most_folded]:
                self._lines.addWidget(Elided(" ".join(text.split())))
