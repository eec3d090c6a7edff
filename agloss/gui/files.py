"""The File menu: opening and saving."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QFileDialog, QWidget

from agloss.analyses.report import Report
from agloss.analyses.study import Study, load_study
from agloss.core.work import Work
from agloss.data.language import _
from agloss.data.messages import InputError, quoted
from agloss.data.reading.reader import read_clipboard, read_table
from agloss.data.resources import EXAMPLE_STUDY, RESOURCES
from agloss.data.roles import Roles, guess_roles
from agloss.data.table import ClaimTable, ReadSettings, Source
from agloss.data.writing import EXTENSIONS, write_table
from agloss.gui import dialogs
from agloss.gui.document import Document, empty_table
from agloss.gui.import_dialog import ImportDialog, Reader
from agloss.render.result import save_report

# A file with any of these was not plain, so the user sees how it was read before it opens.
_PREVIEWED_NOTES = frozenset(["ambiguous", "sheet", "title", "no-header", "encoding", "joined-rows"])


@dataclass(frozen=True)
class _Import:
    name: str
    read: Reader
    settings: ReadSettings = ReadSettings()
    study: Study | None = None
    confirmed: bool = False


class Files(QObject):
    study_opened = Signal(Study)

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self._window, self._document = window, document
        self._folder = Path.cwd()

    def new(self) -> None:
        table = empty_table()
        self.after_keeping_changes(
            lambda: self._document.open(table, Roles(time=table.names[0], amount=table.names[-1]))
        )

    def choose_and_open(self, *, preview: bool = False) -> None:
        kinds = _(
            "Claims and studies (*.csv *.tsv *.txt *.dat *.xlsx *.xlsm *.xls *.ods *.parquet *.toml);;All files (*)"
        )
        name, _kind = QFileDialog.getOpenFileName(self._window, _("Open"), str(self._folder), kinds)
        if name:
            self.open(Path(name), preview=preview)

    def open_example(self) -> None:
        self.open(EXAMPLE_STUDY)

    def open(self, path: Path, *, preview: bool = False) -> None:
        try:
            study = load_study(path) if path.suffix.lower() == ".toml" else None
        except InputError as error:
            self._document.refused.emit(error)
            return
        if not _is_shipped(path):
            self._folder = path.absolute().parent
        file = study.file if study else path
        request = _Import(file.name, partial(read_table, file), study.reading if study else ReadSettings(), study)
        self.after_keeping_changes(lambda: self._preview(request, None) if preview else self._load(request))

    def open_clipboard(self) -> None:
        request = _Import(_("the clipboard"), partial(read_clipboard, QGuiApplication.clipboard().text()))
        self.after_keeping_changes(lambda: self._load(request))

    def read_again(self) -> None:
        source = self._document.table.source
        if path := source.path:
            self.after_keeping_changes(
                lambda: self._preview(_Import(path.name, partial(read_table, path), source.asked), None)
            )

    def after_keeping_changes(self, then: Callable[[], object]) -> None:
        if not self._document.modified:
            then()
            return
        question = _("The claims in {file} have been changed. Save them first?")
        answer = dialogs.ask(
            self._window, question.format(file=self._document.table.source.name), _("Save"), _("Discard the changes")
        )
        if answer == 0:
            self.save(then)
        elif answer == 1:
            then()

    def save(self, then: Callable[[], object] | None = None) -> None:
        path = self._document.table.source.path
        if path is None or path.suffix.lower() not in EXTENSIONS or _is_shipped(path):
            self.save_as(then)
        else:
            self._write(path, then)

    def save_as(self, then: Callable[[], object] | None = None) -> None:
        kinds = {
            _("CSV (*.csv)"): ".csv",
            _("Excel workbook (*.xlsx)"): ".xlsx",
            _("Tab-separated text (*.txt)"): ".txt",
        }
        if path := self._choose_destination(_("Save the claims"), kinds, EXTENSIONS):
            self._write(path, then)

    def save_result(self, report: Report) -> None:
        if path := self._choose_destination(_("Save the result"), {"JSON (*.json)": ".json"}, (".json",)):
            self._document.runner.start(_("Saving"), lambda work: save_report(report, path), lambda _nothing: None)

    def _choose_destination(self, title: str, kinds: dict[str, str], known: tuple[str, ...]) -> Path | None:
        source = self._document.table.source.path
        start = self._folder / (source.stem if source else _("claims"))
        name, kind = QFileDialog.getSaveFileName(self._window, title, str(start), ";;".join(kinds))
        if not name:
            return None
        if Path(name).suffix.lower() in known:
            return Path(name)
        # The dialog asked about the name as typed, not about this one.
        path = Path(name + kinds.get(kind, known[0]))
        question = _("{file} already exists. Replace it?").format(file=quoted(path.name))
        return path if not path.exists() or dialogs.ask(self._window, question, _("Replace")) == 0 else None

    def _write(self, path: Path, then: Callable[[], object] | None) -> None:
        table = self._document.table
        if table.source.holds_more and table.source.path and path.resolve() == table.source.path.resolve():
            question = _(
                "{file} holds more than the claims in this sheet: other sheets, title or total rows, "
                "formulas or formatting. Overwriting it would lose them."
            )
            answer = dialogs.ask(
                self._window, question.format(file=quoted(path.name)), _("Save as another file"), _("Overwrite")
            )
            if answer == 0:
                self.save_as(then)
            if answer != 1:
                return

        def finish(_nothing: None) -> None:
            self._folder = path.absolute().parent
            self._document.mark_saved(Source(path, notes=table.source.notes))
            if then:
                then()

        self._document.runner.start(_("Saving"), lambda work: write_table(table, path, work), finish)

    def _load(self, request: _Import) -> None:
        def job(work: Work) -> tuple[ClaimTable, Roles] | InputError:
            try:
                table = request.read(request.settings, work, None)
            except InputError as error:
                return error
            return table, request.study.roles.matched(table) if request.study else guess_roles(table)

        self._document.runner.start(
            _("Reading {file}").format(file=quoted(request.name, 30)), job, partial(self._finish, request)
        )

    def _finish(self, request: _Import, outcome: tuple[ClaimTable, Roles] | InputError) -> None:
        if isinstance(outcome, InputError):
            if dialogs.ask(self._window, str(outcome), _("Choose how to read it…")) == 0:
                self._preview(request, None)
            return
        table, roles = outcome
        codes = {note.code for note in table.source.notes}
        if "ambiguous" in codes or (codes & _PREVIEWED_NOTES and not (request.confirmed or request.study)):
            self._preview(request, outcome)
        else:
            self._show(request, table, roles)

    def _show(self, request: _Import, table: ClaimTable, roles: Roles) -> None:
        self._document.open(table, roles, modified=table.source.path is None)
        if request.study:
            self.study_opened.emit(request.study)

    def _preview(self, request: _Import, loaded: tuple[ClaimTable, Roles] | None) -> None:
        dialog = ImportDialog(self._window, request.name, request.read, request.settings, loaded and loaded[0])

        def proceed() -> None:
            if loaded and dialog.settings == request.settings:
                self._show(request, *loaded)
            else:
                self._load(replace(request, settings=dialog.settings, confirmed=True))

        dialog.accepted.connect(proceed)
        dialog.open()


def _is_shipped(path: Path) -> bool:
    return path.resolve().is_relative_to(RESOURCES)
