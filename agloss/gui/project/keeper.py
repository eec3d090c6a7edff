"""The window's work as a project: whether any of it is unsaved, and saving and restoring it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from agloss.data.table.fingerprint import Stamp, file_stamp
from agloss.gui import dialogs
from agloss.gui.document import Document
from agloss.gui.files.claims import ClaimSaver
from agloss.gui.files.destinations import ask_about_changed_file, choose_destination
from agloss.gui.open_table import OpenTable, Version
from agloss.gui.preferences import Preferences
from agloss.gui.results.page import ResultsPage
from agloss.project.contents import Project
from agloss.project.file import EXTENSION, read_project, write_project
from agloss.render.board import Cover
from agloss.text.language import _
from agloss.text.messages import quoted


@dataclass(frozen=True)
class State:
    """Equal as long as a project file would be."""

    versions: tuple[Version, ...]
    made: tuple[object, ...]  # all that the user has made beside the claims
    results: tuple[object, ...]


class Keeper(QObject):
    changed = Signal()
    restored = Signal()

    def __init__(self, window: QWidget, document: Document, results: ResultsPage, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._document, self._results, self._preferences = window, document, results, preferences
        self.claims = ClaimSaver(window, document, preferences)
        self.path: Path | None = None
        self._stamp: Stamp | None = None  # of that file, as it was last read or written here
        self.cover = Cover()
        self._saved: State | None = self.state()
        document.opened.connect(self._start_again)
        for signal in (document.changed, document.saved, results.state_changed):
            signal.connect(self.changed)

    @property
    def name(self) -> str:
        return self.path.name if self.path else self._document.tables[0].table.source.name

    @property
    def has_unsaved_work(self) -> bool:
        """Outside a project, what a study or a claim file would give again is not worth a question."""
        if self.path or self._saved is None:
            return self.state() != self._saved
        return self._document.modified or self.state().made != self._saved.made

    def state(self) -> State:
        pages, tables = self._results.pages, self._document.tables
        made = (*(replace(page.saved(), result=None, earlier=None) for page in pages), *self._setting())
        return State(tuple(each.version for each in tables), made, tuple(page.result_token for page in pages))

    def _setting(self) -> tuple[object, ...]:
        return tuple(each.given_name for each in self._document.tables), self.cover

    def project(self) -> Project:
        analyses = tuple(page.saved() for page in self._results.pages)
        return Project(
            tuple(each.saved() for each in self._document.tables), analyses, self._results.position, self.cover
        )

    def take_as_saved(self) -> None:
        self._saved = self.state()
        self.changed.emit()

    def after_keeping_work(self, then: Callable[[], object]) -> None:
        if not self.has_unsaved_work:
            then()
            return
        choices: dict[str, Callable[[Callable[[], object]], object]]
        if self.path:
            question, choices = _("{file} has been changed. Save it first?"), {_("Save"): self.save}
        elif self._document.modified and len(self._document.tables) == 1:
            question = _("The claims in {file} have been changed. A project keeps them together with any analyses.")
            choices = {_("Save a project"): self.save, _("Save only the claims"): self.claims.save}
        else:
            question, choices = _("The work on {file} has not been saved."), {_("Save a project"): self.save}
        choices[_("Discard")] = lambda proceed: proceed()
        answer = dialogs.ask(self._window, question.format(file=quoted(self.name)), *choices)
        if answer is not None:
            list(choices.values())[answer](then)

    def save(self, then: Callable[[], object] | None = None) -> None:
        if (path := self.path) is None:
            self.save_as(then)
        elif file_stamp(path) in (None, self._stamp):
            self._write(path, then)
        else:
            ask_about_changed_file(self._window, path, lambda: self.save_as(then), lambda: self._write(path, then))

    def save_as(self, then: Callable[[], object] | None = None) -> None:
        title, kinds = _("Save the project"), {EXTENSION: _("agloss project")}
        if path := choose_destination(self._window, self._preferences, title, Path(self.name).stem, kinds):
            self._write(path, then)

    def open(self, path: Path) -> None:
        def show(project: Project) -> None:
            self.restore(project, path, is_saved=True)
            self._preferences.add_recent(path)

        label = _("Reading {file}").format(file=quoted(path.name, 30))
        self._document.runner.start(label, lambda work: read_project(path, work), show)

    def restore(self, project: Project, path: Path | None, *, is_saved: bool) -> None:
        self._document.open([OpenTable(each) for each in project.tables])
        self.cover = project.cover
        for saved in project.analyses:
            self._results.add(saved)
        self._results.select_position(project.selected)
        self.path, self._saved = path, self.state() if is_saved else None
        self._stamp = file_stamp(path) if path else None
        self.restored.emit()
        self.changed.emit()

    def _write(self, path: Path, then: Callable[[], object] | None) -> None:
        project, state = self.project(), self.state()

        def finish(_nothing: None) -> None:
            self.path, self._saved, self._stamp = path, state, file_stamp(path)
            self._preferences.add_recent(path)
            self.changed.emit()
            if then:
                then()

        self._document.runner.start(_("Saving"), lambda work: write_project(project, path, work), finish)

    def _start_again(self) -> None:
        self.path, self.cover = None, Cover()
        self._saved = State((self._document.version,), self._setting(), ())
