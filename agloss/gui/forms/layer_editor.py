"""Cut points, shown as the layers that they make."""

from contextlib import suppress

from PySide6.QtWidgets import QLineEdit, QWidget

from agloss.analyses.framework.options import Spec
from agloss.data.limits import MOST_LAYERS
from agloss.gui.forms.editors import Editor
from agloss.gui.forms.typed_text import typed_number
from agloss.gui.widgets import Label, button, column, empty, holding, remove_button, row
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError


class LayerEditor(Editor):
    def __init__(self, spec: Spec, optional: bool) -> None:
        super().__init__(spec, optional)
        self.cuts: list[QLineEdit] = []
        self._rows = column(spacing=4)
        self._top = Label(faint=True)
        self.add = button(_("Add a cut point"), self._add)
        self.setLayout(column(self._rows, self._top, row(self.add, None), spacing=4))
        self.setFocusProxy(self.add)

    def raw(self) -> list[float]:
        return [typed_number(text) for text in self._texts() if text.strip()]

    def set_value(self, value: tuple[float, ...]) -> None:
        self._show([formatting.exact(cut) for cut in value])

    def _texts(self) -> list[str]:
        return [line.text() for line in self.cuts]

    def _show(self, texts: list[str]) -> None:
        empty(self._rows)
        self.cuts = []
        for text in texts:
            self._rows.addWidget(self._cut_row(text))
        self.add.setEnabled(len(texts) < MOST_LAYERS - 1)
        self._describe_top()

    def _cut_row(self, text: str) -> QWidget:
        index = len(self.cuts)
        label = _("Layer {number} up to").format(number=index + 1)
        line = QLineEdit(text)
        line.setAccessibleName(label)
        line.textEdited.connect(self._on_edit)
        self.cuts.append(line)
        remove = remove_button(_("Remove this cut point"), lambda: self._remove(index))
        return holding(row(Label(label, wrap=False), line, remove, spacing=4))

    def _add(self) -> None:
        self._show([*self._texts(), ""])
        self.cuts[-1].setFocus()

    def _remove(self, index: int) -> None:
        self._show([text for position, text in enumerate(self._texts()) if position != index])
        self.edited.emit()

    def _on_edit(self) -> None:
        self._describe_top()
        self.edited.emit()

    def _describe_top(self) -> None:
        self._top.setText(_("None. Add a cut point to price a deductible or a layer.") if not self.cuts else "")
        with suppress(InputError):
            if cuts := self.raw():
                text = _("Layer {number} is everything above {amount}.")
                self._top.setText(text.format(number=len(cuts) + 1, amount=formatting.exact(cuts[-1])))
