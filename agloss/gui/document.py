"""The open claims with their roles, and the history of changes to them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Signal

from agloss.analyses.framework.options import specs
from agloss.analyses.studies.data_keys import changed_keys
from agloss.analyses.studies.interview import interview
from agloss.analyses.studies.reading_keys import ReadingKeys
from agloss.analyses.transforms.transform import Sheet
from agloss.core.work import Work
from agloss.data.editing.edits import Change, Edit, EditSequence
from agloss.data.parsing.dates import DateOrder
from agloss.data.roles.questions import Question
from agloss.data.roles.roles import Roles
from agloss.data.table.cells import Conventions
from agloss.data.table.table import ClaimTable, Source, empty_table
from agloss.gui.tasks import Runner
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError

Outcome = TypeVar("Outcome")

# Under this many cells any edit is over before a progress bar could appear.
_SMALL_TABLE = 20_000


@dataclass(frozen=True)
class Version:
    """Equal for the same data and roles, also after an edit has been undone."""

    data: object
    roles: Roles
    # While there are questions, the roles follow from the answers so far.
    questions: tuple[Question, ...] = field(default=(), compare=False)
    answers: Mapping[str, Any] = field(default_factory=dict, compare=False)

    def after(self, change: Change, table: ClaimTable, answers: Mapping[str, Any], work: Work) -> "Version":
        """A role that is set by hand is an answer too, and an edit may settle a question or raise one."""
        data, roles = self.data if change.edit == EditSequence() else object(), change.roles or self.roles
        if not self.questions:
            return Version(data, roles)
        given = {**self.answers, **changed_keys(self.roles, roles), **answers}
        guess = interview(table, given, work)
        return Version(data, guess.roles, _about_roles(guess.questions), given)


@dataclass(frozen=True)
class _Step:
    """What undoing, or redoing, would do."""

    label: str
    edit: Edit
    version: Version


@dataclass
class _History:
    undo: list[_Step] = field(default_factory=list)
    redo: list[_Step] = field(default_factory=list)


def _about_roles(questions: tuple[Question, ...]) -> tuple[Question, ...]:
    """Those about how to read the file were asked in its preview."""
    return tuple(each for each in questions if each.key not in specs(ReadingKeys))


def typing_conventions() -> Conventions:
    """The locale's, for what is typed or pasted where the column and its file show none of their own."""
    order = DateOrder(formatting.marks.date_order)
    return Conventions(usual_decimal=formatting.marks.decimal, usual_date_order=order)


class Document(QObject):
    opened = Signal()
    changed = Signal()
    saved = Signal()
    told = Signal(str)
    refused = Signal(Exception)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.runner = Runner(self)
        self.runner.failed.connect(self.refused)
        self.is_open = False
        self.table = empty_table()
        self.version = Version(object(), Roles())
        self._saved_data = self.version.data
        self._history = _History()

    @property
    def roles(self) -> Roles:
        return self.version.roles

    @property
    def questions(self) -> tuple[Question, ...]:
        return self.version.questions

    @property
    def modified(self) -> bool:
        return self.version.data is not self._saved_data

    @property
    def undo_label(self) -> str | None:
        return self._history.undo[-1].label if self._history.undo else None

    @property
    def redo_label(self) -> str | None:
        return self._history.redo[-1].label if self._history.redo else None

    def marked_table(self) -> ClaimTable:
        """With its source saying whether it still matches the file."""
        source = self.table.source
        return replace(self.table, source=replace(source, edited=source.edited or self.modified))

    def sheet(self) -> Callable[[Work], Sheet]:
        """The claims as they are now, for work on another thread."""
        table, roles, conventions = self.table, self.roles, typing_conventions()
        return lambda work: Sheet(table, roles, conventions, work)

    def open(
        self, table: ClaimTable, roles: Roles, *, modified: bool = False, questions: tuple[Question, ...] = ()
    ) -> None:
        self.runner.cancel()
        self.is_open, self.table, self.version = True, table, Version(object(), roles, _about_roles(questions))
        self._saved_data = None if modified else self.version.data
        self._history = _History()
        self.opened.emit()
        self.changed.emit()

    def mark_saved(self, source: Source) -> None:
        self.table, self._saved_data = replace(self.table, source=source), self.version.data
        self.saved.emit()

    def set_roles(self, roles: Roles) -> None:
        if roles != self.roles:
            self.perform(lambda sheet: Change(_("Change roles"), roles=roles), quick=True)

    def answer(self, key: str, value: Any) -> None:
        self.perform(lambda sheet: Change(_("Answer")), answers={key: value})

    def dismiss_question(self) -> None:
        """The roles stay as they are, for the user to complete."""
        self.version = replace(self.version, questions=())
        self.changed.emit()

    def perform(
        self,
        make: Callable[[Sheet], Change],
        *,
        quick: bool | None = None,
        then: Callable[[], object] | None = None,
        answers: Mapping[str, Any] | None = None,
    ) -> None:
        """Make a change and apply it. A worker does that unless it is `quick`, as by default in a small table."""
        sheet, version = self.sheet(), self.version

        def job(work: Work) -> tuple[Change, ClaimTable, Edit, Version]:
            before = sheet(work)
            change = make(before)
            table, inverse = change.edit.apply(before.table)
            return change, table, inverse, version.after(change, table, answers or {}, work)

        def commit(outcome: tuple[Change, ClaimTable, Edit, Version]) -> None:
            change, table, inverse, after = outcome
            self._history.undo.append(_Step(change.label, inverse, self.version))
            self._history.redo.clear()
            self._move_to(table, after, change.message)
            if then:
                then()

        self._run(job, commit, quick=None if quick and self.questions else quick)

    def compute(self, job: Callable[[Sheet], Outcome], then: Callable[[Outcome], None]) -> None:
        """Work out something from the claims, which cannot change meanwhile."""
        sheet = self.sheet()
        self._run(lambda work: job(sheet(work)), then)

    def undo(self) -> None:
        self._step(self._history.undo, self._history.redo)

    def redo(self) -> None:
        self._step(self._history.redo, self._history.undo)

    def _step(self, source: list[_Step], target: list[_Step]) -> None:
        if not source:
            return
        step, table = source[-1], self.table

        def commit(outcome: tuple[ClaimTable, Edit]) -> None:
            source.pop()
            target.append(_Step(step.label, outcome[1], self.version))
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
        self.table, self.version = table, version
        self.changed.emit()
        self.told.emit(message)
