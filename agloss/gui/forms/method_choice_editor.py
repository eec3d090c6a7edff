"""The methods that were selected for origins in the report, and the menu that selects one."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFormLayout, QLineEdit

from agloss.analyses.framework.report import Report
from agloss.analyses.reserves.triangle.choices import MethodChoice
from agloss.analyses.reserves.triangle.names import BY_ORIGIN, method_name
from agloss.gui.forms.edit_list_editor import EditListEditor
from agloss.gui.forms.typed_text import typed_number
from agloss.gui.help.window import offer_help
from agloss.gui.tables import ChosenCell
from agloss.gui.widgets import MARGIN, Bar, Label, column, holding, ok_and_cancel, scrolling
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError


class MethodChoiceEditor(EditListEditor):
    acts_on = ("selected",)

    def act_on(self, cell: ChosenCell, report: Report) -> None:
        (origin, method), menu = cell.place, self.new_menu()
        choice = MethodChoice(origin, ((method, 1.0),), report.options.get("sector"))
        own, later = self.at(choice), [replace(choice, origin=str(row[0])) for row in cell.table.rows[cell.row : -1]]
        if origin is None:
            menu.addAction(_("Use it for &every origin"), partial(self._put_everywhere, choice))
        else:
            menu.addAction(_("Use it for &this origin"), partial(self.put, choice))
        if len(later) > 1:
            menu.addAction(_("Use it for this and the &later origins"), lambda: self.put(*later))
        methods = [name for name in report.options["methods"] if name in BY_ORIGIN]
        menu.addAction(_("&Weights…"), lambda: WeightsDialog(self, own or choice, methods).open())
        if own:
            menu.addAction(_("&Restore"), partial(self.remove, own))
        menu.popup(cell.point)

    def _put_everywhere(self, choice: MethodChoice) -> None:
        self.set_value(tuple(each for each in self.value() if each.sector != choice.sector))
        self.put(choice)


class WeightsDialog(QDialog):
    def __init__(self, editor: MethodChoiceEditor, choice: MethodChoice, methods: list[str]) -> None:
        super().__init__(editor)
        self.setWindowTitle(_("Weights of the methods"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._editor, self._choice, self.error = editor, choice, Bar("error")
        weights, form = dict(choice.weights), QFormLayout()
        self.lines = {name: QLineEdit(placeholderText="0") for name in dict.fromkeys([*methods, *weights])}
        for name, line in self.lines.items():
            line.setText(formatting.exact(weights[name]) if name in weights else "")
            line.setAccessibleName(method_name(name))
            form.addRow(method_name(name), line)
        text = _("{origin}: the weights need not add up to anything.").format(origin=choice.origin or _("Every origin"))
        offer_help(self, "triangle.md#selecting-methods")
        self.setLayout(
            column(Label(text), scrolling(holding(column(form, None))), self.error, ok_and_cancel(self), margin=MARGIN)
        )
        self.resize(400, min(130 + 32 * len(self.lines), 520))

    def accept(self) -> None:
        try:
            weights = {name: typed_number(line.text()) for name, line in self.lines.items() if line.text().strip()}
            self._editor.put(replace(self._choice, weights=MethodChoice.parsed({"weights": weights}).weights))
        except InputError as error:
            self.error.say(str(error))
        else:
            super().accept()
