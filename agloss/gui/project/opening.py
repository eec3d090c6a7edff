"""Opening claims, studies and projects."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QFileDialog, QMenu, QWidget

from agloss.analyses.framework.analysis import Analysis
from agloss.analyses.framework.table_fields import ScheduleField
from agloss.analyses.studies.interview import interview
from agloss.analyses.studies.study import Study, load_study
from agloss.core.work import Work
from agloss.data.reading.reader import read_clipboard, read_table, read_tables
from agloss.data.roles.questions import Guess
from agloss.data.roles.roles import Roles
from agloss.data.table.table import ClaimTable, ReadSettings, empty_table
from agloss.data.time.schedules import schedule_rows
from agloss.gui import dialogs
from agloss.gui.document import Document
from agloss.gui.files.destinations import TABLE_PATTERNS, choose_table_file
from agloss.gui.files.import_dialog import ImportDialog, Reader
from agloss.gui.open_table import OpenTable
from agloss.gui.preferences import Preferences
from agloss.gui.project.keeper import Keeper
from agloss.gui.widgets import without_shortcut
from agloss.project.contents import ProjectTable, Setup
from agloss.project.file import EXTENSION as PROJECT
from agloss.text.language import _
from agloss.text.messages import InputError, listed, quoted
from agloss.text.resources import EXAMPLE_STUDY, example_study, is_shipped

# A file with any of these was not plain, so the user sees how it was read before it opens.
_PREVIEWED_NOTES = frozenset(
    ["ambiguous", "sheet", "title", "no-header", "encoding", "joined-rows", "block", "transposed", "stacked"]
)
_LONGEST_SMALL_TABLE = 200


@dataclass(frozen=True)
class _Import:
    name: str
    read: Reader
    settings: ReadSettings = ReadSettings()
    study: Study | None = None
    opened: Path | None = None
    confirmed: bool = False
    paths: tuple[Path, ...] = ()  # that `read` reads
    joins: bool = False  # the open project, as a further table


class Opener(QObject):
    study_opened = Signal(Study)

    def __init__(self, window: QWidget, document: Document, keeper: Keeper, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._document, self._keeper, self._preferences = window, document, keeper, preferences

    def new(self) -> None:
        table = empty_table()
        self._keeper.after_keeping_work(
            lambda: self._document.open(
                [OpenTable(ProjectTable(table, Roles(time=table.names[0], amount=table.names[-1])))]
            )
        )

    def choose_and_open(self, *, preview: bool = False) -> None:
        patterns = f"*{PROJECT} {TABLE_PATTERNS} *.toml"
        kinds = _("Claims, projects and studies") + f" ({patterns});;" + _("All files") + " (*)"
        name, _kind = QFileDialog.getOpenFileName(self._window, _("Open"), str(self._preferences.folder), kinds)
        if name:
            self.open(Path(name), preview=preview)

    def add_table(self) -> None:
        if path := choose_table_file(self._window, self._preferences, _("Add a table")):
            self._load(_Import(path.name, partial(read_table, path), paths=(path,), joins=True))

    def open_example(self, analysis: Analysis | None = None) -> None:
        """An analysis that has no example of its own is run on the retailer's claims."""
        own = example_study(analysis.name) if analysis else EXAMPLE_STUDY
        if own.exists():
            self.open(own)
        else:
            self.open(EXAMPLE_STUDY, analysis=analysis)

    def open(self, path: Path, *, preview: bool = False, analysis: Analysis | None = None) -> None:
        """A study is run by `analysis` in place of its own, if one is given."""
        if path.suffix.lower() == PROJECT:
            self._keeper.after_keeping_work(lambda: self._keeper.open(path))
            return
        try:
            study = load_study(path) if path.suffix.lower() == ".toml" else None
        except InputError as error:
            self._document.refused.emit(error)
            return
        if study and analysis:
            setup = Setup(study.options, study.sectors).carried_to(analysis)
            study = replace(study, analysis=analysis, options=setup.options, sectors=setup.sectors)
        if study and study.file is None:
            typed = _Import(path.name, lambda *arguments: empty_table(), study=study, opened=path)
            self._keeper.after_keeping_work(lambda: self._show(typed, empty_table(), Guess(Roles())))
            return
        file = study.file if study and study.file else path
        request = _Import(
            file.name, partial(read_table, file), study.reading if study else ReadSettings(), study, path, paths=(file,)
        )
        self._keeper.after_keeping_work(lambda: self._preview(request, None) if preview else self._load(request))

    def open_together(self, paths: Sequence[Path]) -> None:
        """Several files of claims are stacked."""
        if len(paths) == 1:
            self.open(paths[0])
            return
        name = listed([path.name for path in paths], most=2)
        request = _Import(name, partial(read_tables, paths), paths=tuple(paths))
        self._keeper.after_keeping_work(lambda: self._load(request))

    def open_clipboard(self) -> None:
        request = _Import(_("the clipboard"), partial(read_clipboard, QGuiApplication.clipboard().text()))
        self._keeper.after_keeping_work(lambda: self._load(request))

    def list_recent(self, menu: QMenu) -> None:
        menu.clear()
        recent = list(map(Path, self._preferences.read().recent))
        for path in recent:
            action = menu.addAction(without_shortcut(f"{path.name}   ({path.parent.name})"))
            action.setEnabled(not self._document.runner.busy)
            action.triggered.connect(lambda _checked=False, path=path: self.open(path))
        menu.addSeparator()
        forget = menu.addAction(_("Forget these files") if recent else _("None yet"))
        forget.setEnabled(bool(recent))
        forget.triggered.connect(lambda: self._preferences.change(recent=()))

    def read_again(self) -> None:
        source = self._document.table.source
        if path := source.path:
            self._keeper.after_keeping_work(
                lambda: self._preview(_Import(path.name, partial(read_table, path), source.asked, paths=(path,)), None)
            )

    def _load(self, request: _Import) -> None:
        def job(work: Work) -> tuple[ClaimTable, Guess] | InputError:
            try:
                table = request.read(request.settings, work, None)
            except InputError as error:
                return error
            if request.study:
                return table, Guess(request.study.roles.matched(table))
            return table, interview(table, {}, work.part(1, 1))

        self._document.runner.start(
            _("Reading {file}").format(file=quoted(request.name, 30)), job, partial(self._finish, request)
        )

    def _finish(self, request: _Import, outcome: tuple[ClaimTable, Guess] | InputError) -> None:
        if isinstance(outcome, InputError):
            if dialogs.ask(self._window, str(outcome), _("Choose how to read it…")) == 0:
                self._preview(request, None)
            return
        table, guess = outcome
        codes = {note.code for note in table.source.notes}
        if "ambiguous" in codes or (codes & _PREVIEWED_NOTES and not (request.confirmed or request.study)):
            self._preview(request, outcome)
        else:
            self._show(request, table, guess)

    def _show(self, request: _Import, table: ClaimTable, guess: Guess) -> None:
        is_unsaved = table.source.path is None and len(table) > 0
        if request.joins:
            # A table of exposures or of bands has no claims to ask about.
            guess = Guess(Roles()) if _is_no_list_of_claims(table, guess) else guess
            self._document.add_table(OpenTable(ProjectTable(table, guess.roles), questions=guess.questions))
            return
        self._document.open(
            [OpenTable(ProjectTable(table, guess.roles), modified=is_unsaved, questions=guess.questions)]
        )
        if request.opened and not is_shipped(request.opened):
            self._preferences.add_recent(request.opened)
        if request.study:
            self.study_opened.emit(request.study)
            self._keeper.take_as_saved()

    def _preview(self, request: _Import, loaded: tuple[ClaimTable, Guess] | None) -> None:
        dialog = ImportDialog(
            self._window, request.name, request.read, request.paths, request.settings, loaded and loaded[0]
        )

        def proceed() -> None:
            if loaded and (dialog.settings, dialog.paths) == (request.settings, request.paths):
                self._show(request, *loaded)
            else:
                self._load(
                    replace(request, read=dialog.read, paths=dialog.paths, settings=dialog.settings, confirmed=True)
                )

        dialog.accepted.connect(proceed)
        dialog.open()


def _is_no_list_of_claims(table: ClaimTable, guess: Guess) -> bool:
    """A value for each period, or bands with no dates."""
    if guess.roles.origin or len(table) > _LONGEST_SMALL_TABLE:
        return False
    with suppress(InputError):
        return bool(ScheduleField().parse(schedule_rows(table)))
    return not (guess.roles.time or any(question.key == "time" for question in guess.questions))
