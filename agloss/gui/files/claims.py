"""Saving the claims alone, as a file that other programs read."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from agloss.core.work import Work
from agloss.data.table.fingerprint import file_digest, known_fingerprint
from agloss.data.table.table import ReadSettings, Source
from agloss.data.writing.form import source_form
from agloss.data.writing.tables import EXTENSIONS, write_table
from agloss.gui import dialogs
from agloss.gui.document import Document
from agloss.gui.files.destinations import ask_about_changed_file, choose_destination, table_kinds
from agloss.gui.preferences import Preferences
from agloss.text.language import _
from agloss.text.messages import quoted
from agloss.text.resources import is_shipped


class ClaimSaver:
    def __init__(self, window: QWidget, document: Document, preferences: Preferences) -> None:
        self._window, self._document, self._preferences = window, document, preferences

    def save(self, then: Callable[[], object] | None = None) -> None:
        path = self._document.table.source.path
        if path is None or path.suffix.lower() not in EXTENSIONS or is_shipped(path):
            self.save_as(then)
        else:
            self._write(path, then)

    def save_as(self, then: Callable[[], object] | None = None) -> None:
        name = Path(self._document.table.source.name).stem
        if path := choose_destination(self._window, self._preferences, _("Save the claims"), name, table_kinds()):
            self._write(path, then)

    def _write(self, path: Path, then: Callable[[], object] | None) -> None:
        table = self._document.table
        is_own = table.source.path is not None and path.resolve() == table.source.path.resolve()
        if is_own and table.source.holds_more:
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

        self._start(path, then, is_guarded=is_own)

    def _start(self, path: Path, then: Callable[[], object] | None, *, is_guarded: bool) -> None:
        table = self._document.table

        def write(work: Work) -> Source | None:
            """None if the file is no longer the one that was read."""
            if is_guarded and table.source.fingerprint and file_digest(path) not in (None, table.source.sha256):
                return None
            form = source_form(table, path)
            write_table(table, path, work, form)
            found, fingerprint = form.settings if form else ReadSettings(), known_fingerprint(file_digest(path))
            return Source(path, found=found, notes=table.source.notes, fingerprint=fingerprint)

        def finish(source: Source | None) -> None:
            if source is None:
                ask_about_changed_file(
                    self._window, path, lambda: self.save_as(then), lambda: self._start(path, then, is_guarded=False)
                )
                return
            self._preferences.add_recent(path)
            self._document.mark_saved(source)
            if then:
                then()

        self._document.runner.start(_("Saving"), write, finish)
