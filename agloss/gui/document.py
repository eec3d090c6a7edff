"""The open project's tables, and the changes that are made to the one in the sheet."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Signal

from agloss.analyses.transforms.transform import Sheet
from agloss.core.work import Work
from agloss.data.editing.edits import Change, Edit, ReplaceTable
from agloss.data.limits import MOST_TABLES
from agloss.data.parsing.dates import DateOrder
from agloss.data.roles.questions import Question
from agloss.data.roles.roles import Roles
from agloss.data.table.cells import Conventions
from agloss.data.table.table import ClaimTable, Source, empty_table, unique_name
from agloss.gui.open_table import OpenTable, Reversal, Version
from agloss.gui.tasks import Runner
from agloss.project.contents import ProjectTable
from agloss.project.steps import Step
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError

Outcome = TypeVar("Outcome")

# Under this many cells any edit is over before a progress bar could appear.
_SMALL_TABLE = 20_000


def typing_conventions() -> Conventions:
    """The locale's, for what is typed or pasted where the column and its file show none of their own."""
    order = DateOrder(formatting.marks.date_order)
    return Conventions(usual_decimal=formatting.marks.decimal, usual_date_order=order)


class Document(QObject):
    closing = Signal()
    opened = Signal()  # another project
    shown = Signal()  # another table in the sheet
    changed = Signal()
    saved = Signal()
    told = Signal(str)
    refused = Signal(Exception)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.runner = Runner(self)
        self.runner.failed.connect(self.refused)
        self.is_open = False
        self.current = OpenTable(ProjectTable(empty_table(), Roles()))
        self.tables = [self.current]

    @property
    def table(self) -> ClaimTable:
        return self.current.table

    @property
    def version(self) -> Version:
        return self.current.version

    @property
    def roles(self) -> Roles:
        return self.version.roles

    @property
    def questions(self) -> tuple[Question, ...]:
        return self.version.questions

    @property
    def modified(self) -> bool:
        return any(each.modified for each in self.tables)

    @property
    def undo_label(self) -> str | None:
        return self.current.undo[-1].label if self.current.undo else None

    @property
    def redo_label(self) -> str | None:
        return self.current.redo[-1].label if self.current.redo else None

    def sheet(self) -> Callable[[Work], Sheet]:
        """The claims as they are now, for work on another thread."""
        table, roles, conventions = self.table, self.roles, typing_conventions()
        return lambda work: Sheet(table, roles, conventions, work)

    def open(self, tables: Sequence[OpenTable]) -> None:
        self.runner.cancel()
        self.closing.emit()
        self.is_open, self.tables, self.current = True, list(tables), tables[0]
        self.opened.emit()
        self._show(self.current)

    def add_table(self, table: OpenTable) -> None:
        if len(self.tables) >= MOST_TABLES:
            self.refused.emit(
                InputError(_("A project has a limit of {limit} tables. Remove one first.").format(limit=MOST_TABLES))
            )
            return
        if table.name in (names := [each.name for each in self.tables]):
            table.given_name = unique_name(table.name, names)
        self.tables.append(table)
        self._show(table)

    def switch_to(self, table: OpenTable) -> None:
        """Unless a step is under way on the one in the sheet."""
        if table is not self.current and not self.runner.busy:
            self._show(table)

    def rename_table(self, name: str) -> None:
        self.current.given_name = unique_name(name, [each.name for each in self.tables if each is not self.current])
        self.changed.emit()

    def remove_table(self, table: OpenTable) -> None:
        self.tables.remove(table)
        self._show(self.tables[0])

    def replace_table(self, updated: ProjectTable) -> None:
        """By a newer file's claims. It can be undone."""
        own = self.current
        own.undo.append(Reversal(_("Update the claims"), ReplaceTable(own.table), own.version))
        own.redo.clear()
        own.table, own.version = updated.table, Version(object(), updated.roles, steps=updated.steps)
        own.saved_data = own.version.data
        self._show(own)

    def mark_saved(self, source: Source) -> None:
        self.current.table, self.current.saved_data = replace(self.table, source=source), self.version.data
        self.saved.emit()

    def _show(self, table: OpenTable) -> None:
        self.current = table
        self.shown.emit()
        self.changed.emit()

    def set_roles(self, roles: Roles) -> None:
        if roles != self.roles:
            self.perform(lambda sheet: Change(_("Change roles"), roles=roles), quick=True)

    def answer(self, key: str, value: Any) -> None:
        self.perform(lambda sheet: Change(_("Answer")), answers={key: value})

    def dismiss_question(self) -> None:
        """The roles stay as they are, for the user to complete."""
        self.current.version = replace(self.version, questions=())
        self.changed.emit()

    def perform(
        self,
        make: Callable[[Sheet], Change],
        *,
        quick: bool | None = None,
        then: Callable[[], object] | None = None,
        answers: Mapping[str, Any] | None = None,
        step: Step | None = None,
    ) -> None:
        """Make a change and apply it. A worker does that unless it is `quick`, as by default in a small table.

        `step` says how to repeat it on a newer file.
        """
        sheet, version = self.sheet(), self.version

        def job(work: Work) -> tuple[Change, ClaimTable, Edit, Version]:
            before = sheet(work)
            change = make(before)
            table, inverse = change.edit.apply(before.table)
            steps = version.steps_with(step or Step(), change, before.table, table)
            return change, table, inverse, replace(version.after(change, table, answers or {}, work), steps=steps)

        def commit(outcome: tuple[Change, ClaimTable, Edit, Version]) -> None:
            change, table, inverse, after = outcome
            self.current.undo.append(Reversal(change.label, inverse, self.version))
            self.current.redo.clear()
            self._move_to(table, after, change.message)
            if then:
                then()

        self._run(job, commit, quick=None if quick and self.questions else quick)

    def compute(self, job: Callable[[Sheet], Outcome], then: Callable[[Outcome], None]) -> None:
        """Work out something from the claims, which cannot change meanwhile."""
        sheet = self.sheet()
        self._run(lambda work: job(sheet(work)), then)

    def undo(self) -> None:
        self._step(self.current.undo, self.current.redo)

    def redo(self) -> None:
        self._step(self.current.redo, self.current.undo)

    def _step(self, source: list[Reversal], target: list[Reversal]) -> None:
        if not source:
            return
        step, table = source[-1], self.table

        def commit(outcome: tuple[ClaimTable, Edit]) -> None:
            source.pop()
            target.append(Reversal(step.label, outcome[1], self.version))
            self._move_to(outcome[0], step.version, "")

        self._run(lambda work: step.edit.apply(table), commit)

    def _run(
        self, job: Callable[[Work], Outcome], commit: Callable[[Outcome], None], *, quick: bool | None = None
    ) -> None:
        if quick is None:
            quick = len(self.table) * len(self.table.columns) < _SMALL_TABLE
        if self.runner.busy:
            self.refused.emit(
                InputError(_("The last step is still running. Wait for it, or cancel it, and try again."))
            )
        elif quick:
            try:
                outcome = job(Work())
            except InputError as error:
                self.refused.emit(error)
            else:
                commit(outcome)
        else:
            self.runner.start(_("Working"), job, commit)

    def _move_to(self, table: ClaimTable, version: Version, message: str) -> None:
        self.current.table, self.current.version = table, version
        self.changed.emit()
        self.told.emit(message)
