"""The link ratios that were changed in the report, and the menu that changes one."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QLineEdit

from agloss.analyses.framework.report import Report
from agloss.analyses.reserves.triangle.links import RATIO, LinkEdit
from agloss.gui.forms.edit_list_editor import EditListEditor
from agloss.gui.forms.typed_text import typed_number
from agloss.gui.help.window import offer_help
from agloss.gui.tables import ChosenCell
from agloss.gui.widgets import MARGIN, Bar, Label, column, ok_and_cancel
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError


class LinksEditor(EditListEditor):
    acts_on = ("link_ratios", "links")

    def act_on(self, cell: ChosenCell, report: Report) -> None:
        edit, menu = LinkEdit(*cell.place, sector=report.options.get("sector")), self.new_menu()
        own, diagonal = self.at(edit), replace(edit, diagonal=True)
        is_average = edit.origin is None and (cell.row, cell.column) not in cell.table.shaded
        if is_average and isinstance(value := cell.value, float) and RATIO.least <= value <= RATIO.most:
            chosen = replace(edit, ratio=round(value, 5))
            menu.addAction(_("&Select {factor}").format(factor=formatting.fixed(value, 3)), partial(self.put, chosen))
        if edit.origin is not None and not (own and own.ratio is None):
            menu.addAction(_("&Leave this ratio out"), partial(self.put, edit))
        if edit.origin is not None and not self.at(diagonal):
            menu.addAction(_("Leave its &diagonal out"), partial(self.put, diagonal))
        menu.addAction(_("&Override…"), lambda: RatioDialog(self, edit).open())
        if own := own or self.at(diagonal):
            menu.addAction(_("&Restore"), partial(self.remove, own))
        menu.popup(cell.point)


class RatioDialog(QDialog):
    def __init__(self, editor: LinksEditor, edit: LinkEdit) -> None:
        super().__init__(editor)
        self.setWindowTitle(_("Override a link ratio"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._editor, self._edit, self.line, self.error = editor, edit, QLineEdit(), Bar("error")
        text = _("The ratio of origin {origin}, from development {development}")
        if edit.origin is None:
            text = _("The factor from development {development}")
        label = Label(text.format(origin=edit.origin, development=edit.development))
        self.line.setAccessibleName(label.text())
        offer_help(self, "triangle.md#selecting-factors")
        self.setLayout(column(label, self.line, self.error, ok_and_cancel(self), margin=MARGIN))
        self.setMinimumWidth(320)

    def accept(self) -> None:
        try:
            self._editor.put(replace(self._edit, ratio=RATIO.parse(typed_number(self.line.text()))))
        except InputError as error:
            self.error.say(str(error))
        else:
            super().accept()
