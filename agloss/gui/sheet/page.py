"""The Claims tab."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QAbstractItemView, QWidget

from agloss.analyses.framework.analysis import Menu
from agloss.analyses.framework.common_options import SampleOverrides
from agloss.analyses.studies.catalogue import main_analysis
from agloss.analyses.studies.data_keys import changed_roles
from agloss.analyses.transforms.arithmetic import Condition
from agloss.analyses.transforms.transform import Sheet
from agloss.core.work import Work
from agloss.data.claims.extraction import find_problems
from agloss.data.claims.problems import keeping_remedies
from agloss.data.claims.selection import conditions_text
from agloss.data.editing import cells, structure
from agloss.data.editing.cells import Block, Totals
from agloss.data.editing.edits import Change
from agloss.gui.dialogs import failure_text
from agloss.gui.document import Document
from agloss.gui.focus import focus_first
from agloss.gui.sheet.model import SheetModel
from agloss.gui.sheet.problems_panel import ProblemsPanel
from agloss.gui.sheet.question_bar import QuestionBar
from agloss.gui.sheet.roles_panel import RolesPanel
from agloss.gui.sheet.table_tabs import TableTabs
from agloss.gui.sheet.view import SheetView
from agloss.gui.tasks import Runner
from agloss.gui.widgets import MARGIN, Bar, Mood, button, column, holding, row, scrolling
from agloss.text import formatting
from agloss.text.language import _, ngettext
from agloss.text.messages import InputError, Problem, quoted

_PANEL_WIDTH = 275


class SheetPage(QWidget):
    selection_described = Signal(str)

    def __init__(
        self,
        document: Document,
        predict: Callable[[], None],
        add_table: Callable[[], None],
        sector_options: Callable[[], Mapping[str, SampleOverrides]],
    ) -> None:
        """`sector_options` gives those of the analysis in view, which can change what counts as a problem."""
        super().__init__()
        self.document, self._sector_options = document, sector_options
        self.model = SheetModel(document)
        self.view = SheetView(self.model)
        self.roles = RolesPanel(document)
        self.problems = ProblemsPanel(document.table)
        self.message, self.problem_bar, self.filter_bar = Bar(), Bar("warning"), Bar(buttons_below=True)
        self.question, self.chosen_bar = QuestionBar(document), Bar()
        self.run_button = button(_("Run the loss model"), predict, primary=True)
        self.table_tabs = TableTabs(document, add_table)
        self.conditions: list[Condition] = []
        side = holding(column(scrolling(self.roles), column(self.run_button, margin=MARGIN), spacing=0))
        side.setFixedWidth(_PANEL_WIDTH)
        main = column(
            self.question,
            self.message,
            self.problem_bar,
            self.chosen_bar,
            self.filter_bar,
            self.view,
            self.table_tabs,
            self.problems,
            spacing=1,
        )
        main.setStretchFactor(self.view, 1)
        self.setLayout(row(main, side, spacing=0))

        self.checker, self.adder = Runner(self), Runner(self)
        # Dragging a selection changes it many times a second.
        self._adding_delay = QTimer(self, singleShot=True, interval=60)
        self._adding_delay.timeout.connect(self._add_selection)
        self.view.selectionModel().selectionChanged.connect(lambda: self._adding_delay.start())
        self.checker.failed.connect(lambda error: self.problem_bar.say(failure_text(error)))
        self.problems.cell_chosen.connect(self._go_to)
        self.model.modelReset.connect(self._describe_filter)
        document.shown.connect(self._show_reading_notes)
        document.changed.connect(self._follow_document)
        document.told.connect(self.tell)
        QShortcut(QKeySequence("F6"), self).activated.connect(self._switch_pane)

    @property
    def filters(self) -> list[str]:
        return [condition.words() for condition in self.conditions]

    def _switch_pane(self) -> None:
        """In the grid, Tab goes from cell to cell and never leaves."""
        self.view.finish_typing()
        if self.view.hasFocus():
            focus_first(self.roles)
        else:
            self.view.setFocus()

    def blocks(self) -> Callable[[], list[Block]]:
        """The selected cells that hold data. Listing their rows is left to the worker that needs them."""
        areas, visible, rows = self.view.areas(), self.model.visible, self.model.rows_in_view

        def listed() -> list[Block]:
            positions = np.arange(rows, dtype=np.int32) if visible is None else visible
            return [
                Block(positions[area.rows.start : area.rows.stop], area.columns)
                for area in areas
                if area.rows.start < rows
            ]

        return listed

    def set_locked(self, locked: bool) -> None:
        """While a worker reads or changes the table, nothing else may change it."""
        triggers = QAbstractItemView.EditTrigger
        usual = triggers.DoubleClicked | triggers.EditKeyPressed | triggers.AnyKeyPressed
        self.view.setEditTriggers(triggers.NoEditTriggers if locked else usual)
        for widget in (
            self.table_tabs,
            self.roles,
            self.run_button,
            self.question,
            self.chosen_bar,
            self.filter_bar,
            self.problem_bar,
        ):
            widget.setEnabled(not locked)

    def tell(self, text: str) -> None:
        self.message.say(text, (_("Close"), self.message.hide), mood="info")

    def list_problems(self) -> None:
        self.check()
        self.problems.show()
        self.problems.list.setFocus()

    def check(self) -> None:
        table, roles = self.document.table, self.document.roles
        own = {name: each.applied_to(roles) for name, each in self._sector_options().items() if roles.sector}

        def job(work: Work) -> list[Problem]:
            try:
                return find_problems(table, roles, own, work)
            except InputError:
                # The analysis's own options no longer fit the data, which it will say when it is run.
                return find_problems(table, roles, {}, work)

        self.checker.start("", job, self._show_problems)

    def _follow_document(self) -> None:
        is_claims = main_analysis(self.document.table, self.document.roles).menu is Menu.LOSS_MODELS
        self.run_button.setText(_("Run the loss model") if is_claims else _("Run"))
        self.check()
        self._describe_filter()
        self._describe_chosen_rows()
        self._adding_delay.start()

    def _show_reading_notes(self) -> None:
        notes = self.document.table.source.notes
        mood: Mood = "warning" if any(note.level == "warning" for note in notes) else "info"
        self.message.say("\n".join(note.text for note in notes[:4]), (_("Close"), self.message.hide), mood=mood)
        self.problem_bar.say("")
        self.problems.hide()
        self.view.setCurrentIndex(self.model.index(0, 0))

    def _show_problems(self, problems: list[Problem]) -> None:
        roles = self.document.roles
        self.model.mark(problems)
        self.problems.show_problems(self.document.table, problems)
        blocking = [problem for problem in problems if problem.blocks]
        buttons: list[tuple[str, Callable[[], object]]] = [(_("List"), self.list_problems)]
        count = sum(len(problem.rows) for problem in blocking or problems)
        if not blocking:
            text = ngettext(
                "{count} cell does not fit its column's type.", "{count} cells do not fit their column's type.", count
            )
        elif roles.skip_invalid_rows:
            text = ngettext(
                "{count} marked row is left out of analyses.", "{count} marked rows are left out of analyses.", count
            )
        else:
            text = ngettext("{count} marked row cannot be used.", "{count} marked rows cannot be used.", count)
            buttons.append((_("Leave out"), partial(self._change_roles, {"invalid_rows": "skip"})))
        text = text.format(count=formatting.exact(count))
        if len(blocking) == 1:
            text += " " + _("In column {column}, {cause}.").format(
                column=quoted(blocking[0].column), cause=blocking[0].cause
            )
        for remedy in keeping_remedies(blocking)[:1]:
            buttons.append((remedy.label, partial(self._change_roles, remedy.changes["data"])))
        # The question may well be about these very rows.
        self.problem_bar.say(text if problems and not self.document.questions else "", *buttons)

    def _change_roles(self, keys: Mapping[str, Any]) -> None:
        self.document.set_roles(changed_roles(self.document.roles, keys))

    def _go_to(self, row_number: int, name: str) -> None:
        table = self.document.table
        positions = np.flatnonzero(table.row_numbers == row_number)
        if len(positions) and name in table.names:
            self.view.go_to(int(positions[0]), table.position(name))

    def _describe_filter(self) -> None:
        if self.model.visible is None:
            self.conditions = []
            self.filter_bar.say("")
            return
        text = _("Showing {shown} of {total} rows: {conditions}. A filter alone changes no analysis.")
        counts = {
            "shown": formatting.exact(self.model.rows_in_view),
            "total": formatting.exact(len(self.document.table)),
        }
        self.filter_bar.say(
            text.format(conditions="; ".join(self.filters), **counts),
            (_("Analyse only these"), self._choose_filtered_rows),
            (_("Show all"), self.model.show_all),
            (_("Delete the others"), self._delete_hidden),
        )

    def _describe_chosen_rows(self) -> None:
        roles = self.document.roles
        text = _("Analyses use only the rows where {conditions}.").format(conditions=conditions_text(roles.where))
        everything = (_("Use all rows"), lambda: self.document.set_roles(replace(self.document.roles, where=())))
        self.chosen_bar.say(text if roles.where else "", everything)

    def _choose_filtered_rows(self) -> None:
        conditions = list(self.conditions)

        def choose(sheet: Sheet) -> Change:
            where = tuple(condition.for_studies(sheet) for condition in conditions)
            return Change(_("Choose rows"), roles=replace(sheet.roles, where=where))

        self.document.perform(choose, quick=True, then=self.model.show_all)

    def _delete_hidden(self) -> None:
        visible = self.model.positions(0, self.model.rows_in_view)
        self.document.perform(
            lambda sheet: structure.delete_rows(np.setdiff1d(np.arange(len(sheet.table)), visible, assume_unique=True)),
            then=self.model.show_all,
        )

    def _add_selection(self) -> None:
        table, blocks = self.document.table, self.blocks()
        self.adder.start("", lambda work: cells.totals(table, blocks(), work), self._describe_selection)

    def _describe_selection(self, totals: Totals) -> None:
        parts = [_("Count: {count}").format(count=formatting.exact(totals.filled))]
        if totals.numbers:
            parts.append(_("Sum: {sum}").format(sum=formatting.exact(float(f"{totals.sum:.14g}"))))
            parts.append(_("Mean: {mean}").format(mean=formatting.exact(float(f"{totals.sum / totals.numbers:.8g}"))))
        self.selection_described.emit("     ".join(parts) if totals.filled > 1 else "")
