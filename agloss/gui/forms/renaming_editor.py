"""A new name beside each sector's."""

from typing import Any

from PySide6.QtWidgets import QFormLayout, QLineEdit

from agloss.analyses.framework.options import Spec
from agloss.gui.forms.editors import Context, Editor
from agloss.gui.widgets import Label, column, holding, scrolling
from agloss.text.language import _
from agloss.text.messages import shortened


class RenamingEditor(Editor):
    def __init__(self, spec: Spec, optional: bool) -> None:
        super().__init__(spec, optional)
        self.lines: dict[str, QLineEdit] = {}
        self._form = QFormLayout()
        area = scrolling(holding(self._form))
        area.setMinimumHeight(200)
        self.setLayout(column(area))

    def set_context(self, context: Context) -> None:
        while self._form.rowCount():
            self._form.removeRow(0)
        self.lines = {name: QLineEdit(placeholderText=_("Unchanged")) for name in context.sectors}
        for name, line in self.lines.items():
            line.setAccessibleName(name)
            self._form.addRow(Label(shortened(name, 40), wrap=False), line)

    def raw(self) -> dict[str, str]:
        return {name: line.text() for name, line in self.lines.items()}

    def set_value(self, value: Any) -> None:
        for name, line in self.lines.items():
            line.setText((value or {}).get(name, ""))
