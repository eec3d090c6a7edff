"""One of the open project's tables, with its roles and the history of changes to it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import PurePath
from typing import Any

from agloss.analyses.framework.options import specs
from agloss.analyses.studies.data_keys import changed_keys, dump_data
from agloss.analyses.studies.interview import interview
from agloss.analyses.studies.reading_keys import ReadingKeys
from agloss.core.work import Work
from agloss.data.editing.edits import Change, Edit, EditSequence
from agloss.data.roles.questions import Question
from agloss.data.roles.roles import Roles
from agloss.data.table.table import ClaimTable, ReadSettings
from agloss.project.contents import ProjectTable
from agloss.project.steps import Step


@dataclass(frozen=True)
class Version:
    """Equal for the same data and roles, also after an edit has been undone."""

    data: object
    roles: Roles
    # While there are questions, the roles follow from the answers so far.
    questions: tuple[Question, ...] = field(default=(), compare=False)
    answers: Mapping[str, Any] = field(default_factory=dict, compare=False)
    steps: tuple[Step, ...] = field(default=(), compare=False)

    def after(self, change: Change, table: ClaimTable, answers: Mapping[str, Any], work: Work) -> "Version":
        """A role that is set by hand is an answer too, and an edit may settle a question or raise one."""
        data, roles = self.data if change.edit == EditSequence() else object(), change.roles or self.roles
        if not self.questions:
            return Version(data, roles, steps=self.steps)
        given = {**self.answers, **changed_keys(self.roles, roles), **answers}
        guess = interview(table, given, work)
        return Version(data, guess.roles, about_roles(guess.questions), given, self.steps)

    def steps_with(self, step: Step, change: Change, before: ClaimTable, table: ClaimTable) -> tuple[Step, ...]:
        if change.edit == EditSequence():
            return self.steps
        added = tuple(name for name in table.names if name not in before.names)
        roles = dump_data(self.roles, ReadSettings()) if step.action else {}
        return *self.steps, replace(step, label=change.label, roles=roles, added=added)


def about_roles(questions: tuple[Question, ...]) -> tuple[Question, ...]:
    """Those about how to read the file were asked in its preview."""
    return tuple(each for each in questions if each.key not in specs(ReadingKeys))


@dataclass(frozen=True)
class Reversal:
    """What undoing, or redoing, would do."""

    label: str
    edit: Edit
    version: Version


class OpenTable:
    def __init__(self, own: ProjectTable, *, modified: bool = False, questions: tuple[Question, ...] = ()) -> None:
        self.table, self.given_name = own.table, own.name
        self.version = Version(object(), own.roles, about_roles(questions), steps=own.steps)
        self.saved_data = None if modified else self.version.data
        self.undo: list[Reversal] = []
        self.redo: list[Reversal] = []

    @property
    def name(self) -> str:
        return self.given_name or PurePath(self.table.source.name).stem

    @property
    def roles(self) -> Roles:
        return self.version.roles

    @property
    def modified(self) -> bool:
        return self.version.data is not self.saved_data

    def marked_table(self) -> ClaimTable:
        """With its source saying whether it still matches the file."""
        source = self.table.source
        return replace(self.table, source=replace(source, edited=source.edited or self.modified))

    def saved(self) -> ProjectTable:
        return ProjectTable(self.marked_table(), self.roles, self.given_name, self.version.steps)
