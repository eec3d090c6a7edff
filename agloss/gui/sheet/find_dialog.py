"""Find and replace."""

from collections.abc import Callable

import numpy as np
from PySide6.QtWidgets import QCheckBox, QDialog, QFormLayout, QLineEdit

from agloss.analyses.transforms.transform import Sheet
from agloss.core.arrays import Integers
from agloss.data.editing.edits import Change
from agloss.data.editing.matching import Search, find_next, replace_all
from agloss.gui.dialogs import failure_text
from agloss.gui.help.window import offer_help
from agloss.gui.sheet.page import SheetPage
from agloss.gui.widgets import MARGIN, Label, button, column, row, tooltip
from agloss.text.language import _


class FindDialog(QDialog):
    """It acts on the rows in view, so a filter narrows it."""

    def __init__(self, page: SheetPage) -> None:
        super().__init__(page)
        self.setWindowTitle(_("Find and replace"))
        self._page = page
        self.wanted, self.replacement = QLineEdit(), QLineEdit()
        self.match_case, self.whole_cell = QCheckBox(_("Match case")), QCheckBox(_("Whole cell"))
        self.this_column = QCheckBox(_("Only this column"))
        self.status = Label()
        for widget, help in (
            (self.wanted, _("The text to look for, in the rows that are in view.")),
            (self.replacement, _("What takes its place. Leave it empty to remove the text.")),
            (self.match_case, _("Tell capital letters from small ones.")),
            (self.whole_cell, _("Find only cells that hold nothing else.")),
            (self.this_column, _("Look only in the current cell's column.")),
        ):
            widget.setToolTip(tooltip(help))
        offer_help(self, "sheet.md#editing")
        form = QFormLayout()
        form.addRow(_("Find"), self.wanted)
        form.addRow(_("Replace with"), self.replacement)
        find = button(_("Find next"), self.find_next)
        find.setDefault(True)
        replacing = button(_("Replace"), self.replace_one), button(_("Replace all"), self.replace_every)
        buttons = row(find, *replacing, None, button(_("Close"), self.hide))
        self.setLayout(
            column(form, row(self.match_case, self.whole_cell, self.this_column), self.status, buttons, margin=MARGIN)
        )
        page.document.told.connect(self.status.setText)
        page.document.refused.connect(self._show_refusal)

    def find_next(self) -> None:
        search, columns, visible = self._search(), self._columns(), self._page.model.visible
        current = self._page.view.currentIndex()
        after = (min(current.row(), self._page.model.rows_in_view), current.column())

        def job(sheet: Sheet) -> tuple[int, int] | None:
            return find_next(
                sheet.table if visible is None else sheet.table.take(visible), search, columns, after, sheet.work
            )

        self._page.document.compute(job, self._go_to)

    def replace_one(self) -> None:
        current = self._page.view.currentIndex()
        position, table = self._page.model.position(current.row()), self._page.document.table
        rows = np.array([position])
        if (
            current.isValid()
            and position < len(table)
            and self._search().matches(table.columns[current.column()].take(rows))[0]
        ):
            self._replace([current.column()], rows, then=self.find_next)
        else:
            self.find_next()

    def replace_every(self) -> None:
        model = self._page.model
        self._replace(self._columns(), model.positions(0, model.rows_in_view))

    def _replace(self, columns: list[int], rows: Integers, then: Callable[[], None] | None = None) -> None:
        search, replacement = self._search(), self.replacement.text()

        def change(sheet: Sheet) -> Change:
            return replace_all(sheet.table, search, replacement, columns, rows, sheet.conventions, sheet.work)

        self._page.document.perform(change, then=then)

    def _search(self) -> Search:
        return Search(self.wanted.text(), self.match_case.isChecked(), self.whole_cell.isChecked())

    def _columns(self) -> list[int]:
        if self.this_column.isChecked():
            return [max(self._page.view.currentIndex().column(), 0)]
        return list(range(self._page.model.columnCount()))

    def _go_to(self, cell: tuple[int, int] | None) -> None:
        self.status.setText("" if cell else _("Nothing was found."))
        if cell:
            self._page.view.go_to(self._page.model.position(cell[0]), cell[1])

    def _show_refusal(self, error: Exception) -> None:
        self.status.setText(failure_text(error))
