"""The link ratios that were changed in the report, and the menu that changes one."""

from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QDialog, QLineEdit, QMenu

from agloss.analyses.framework.options import Spec
from agloss.analyses.reserves.triangle.links import RATIO, LinkEdit
from agloss.gui.forms.editors import Editor
from agloss.gui.forms.typed_text import typed_number
from agloss.gui.help.window import offer_help
from agloss.gui.widgets import Bar, Label, column, empty, holding, ok_and_cancel, remove_button, row
from agloss.text.language import _
from agloss.text.messages import InputError

Place = tuple[str | None, str]


class LinksEditor(Editor):
    def __init__(self, spec: Spec, optional: bool) -> None:
        super().__init__(spec, optional)
        self._edits: tuple[LinkEdit, ...] = ()
        self._rows, self._hint = column(spacing=2), Label(_(spec.help), faint=True)
        self.setLayout(column(self._rows, self._hint, spacing=2))

    def value(self) -> tuple[LinkEdit, ...]:
        return self._edits

    def set_value(self, value: tuple[LinkEdit, ...]) -> None:
        self._edits = value
        empty(self._rows)
        for edit in value:
            restore = remove_button(_("Restore this ratio"), partial(self._change, edit.place, None))
            self._rows.addWidget(holding(row(Label(edit.text), restore)))
        self._hint.setVisible(not value)

    def offer_changes(self, place: Place, point: QPoint) -> None:
        own = next((edit for edit in self._edits if edit.place == place), None)
        menu = QMenu(self.window())
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if place[0] is not None and not (own and own.ratio is None):
            menu.addAction(_("&Leave this ratio out"), partial(self._change, place, LinkEdit(*place)))
        menu.addAction(_("&Override…"), lambda: RatioDialog(self, place).open())
        if own:
            menu.addAction(_("&Restore"), partial(self._change, place, None))
        menu.popup(point)

    def override(self, place: Place, ratio: float) -> None:
        self._change(place, LinkEdit(*place, ratio))

    def _change(self, place: Place, edit: LinkEdit | None) -> None:
        self.set_value((*(each for each in self._edits if each.place != place), *([edit] if edit else [])))
        self.edited.emit()


class RatioDialog(QDialog):
    def __init__(self, editor: LinksEditor, place: Place) -> None:
        super().__init__(editor)
        self.setWindowTitle(_("Override a link ratio"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._editor, self._place, self.line, self.error = editor, place, QLineEdit(), Bar("error")
        text = _("The ratio of origin {origin}, from development {development}")
        if place[0] is None:
            text = _("The factor from development {development}")
        label = Label(text.format(origin=place[0], development=place[1]))
        self.line.setAccessibleName(label.text())
        offer_help(self, "triangle.md#changing-link-ratios")
        self.setLayout(column(label, self.line, self.error, ok_and_cancel(self), margin=12))
        self.setMinimumWidth(320)

    def accept(self) -> None:
        try:
            self._editor.override(self._place, RATIO.parse(typed_number(self.line.text())))
        except InputError as error:
            self.error.say(str(error))
        else:
            super().accept()
