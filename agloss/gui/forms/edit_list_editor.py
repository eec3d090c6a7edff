"""The changes that were made by clicks in a report, each with a button that takes it back."""

from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu

from agloss.analyses.framework.options import Spec
from agloss.analyses.reserves.triangle.links import Edit
from agloss.gui.forms.editors import Editor
from agloss.gui.widgets import Label, column, empty, holding, remove_button, row
from agloss.text.language import _


class EditListEditor(Editor):
    def __init__(self, spec: Spec, optional: bool) -> None:
        super().__init__(spec, optional)
        self._edits: tuple[Any, ...] = ()
        self._rows, self._hint = column(spacing=2), Label(_(spec.help), faint=True)
        self.setLayout(column(self._rows, self._hint, spacing=2))

    def value(self) -> tuple[Any, ...]:
        return self._edits

    def set_value(self, value: tuple[Any, ...]) -> None:
        self._edits = value
        empty(self._rows)
        for edit in value:
            restore = remove_button(_("Take this change back"), partial(self.remove, edit))
            self._rows.addWidget(holding(row(Label(edit.text), restore)))
        self._hint.setVisible(not value)

    def at(self, like: Edit) -> Any:
        """The edit in that one's place, or None."""
        return next((each for each in self._edits if each.place == like.place), None)

    def put(self, *edits: Edit) -> None:
        places = {edit.place for edit in edits}
        self.set_value((*(each for each in self._edits if each.place not in places), *edits))
        self.edited.emit()

    def remove(self, edit: Edit) -> None:
        self.set_value(tuple(each for each in self._edits if each.place != edit.place))
        self.edited.emit()

    def new_menu(self) -> QMenu:
        menu = QMenu(self.window())
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        return menu
