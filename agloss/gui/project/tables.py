"""What the menus do to the project's tables: updating, renaming and removing one."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QInputDialog, QWidget

from agloss.core.work import Work
from agloss.data.table.table import ClaimTable
from agloss.gui import dialogs
from agloss.gui.document import Document
from agloss.gui.files.destinations import choose_table_file
from agloss.gui.preferences import Preferences
from agloss.gui.project.update_dialog import UpdateDialog
from agloss.gui.results.analysis_page import AnalysisPage
from agloss.gui.results.page import ResultsPage
from agloss.project.moving_on import moved_on
from agloss.project.update import Update, read_like
from agloss.text.language import _
from agloss.text.messages import listed, quoted

_LONGEST_NAME = 60


class TableCommands(QObject):
    updated = Signal()

    def __init__(self, window: QWidget, document: Document, results: ResultsPage, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._document, self._results, self._preferences = window, document, results, preferences

    @property
    def _pages(self) -> list[AnalysisPage]:
        """Those of the table in the sheet."""
        return [page for page in self._results.pages if page.source is self._document.current]

    def choose_and_update(self) -> None:
        title = _("Update {table} from a file").format(table=quoted(self._document.current.name))
        if path := choose_table_file(self._window, self._preferences, title):
            self.update_from(path)

    def update_from(self, path: Path) -> None:
        old = self._document.current.saved()

        def job(work: Work) -> tuple[ClaimTable, Update]:
            read = read_like(old.table, path, work.part(0, 0.7))
            return read, Update.of(old, read, work.part(0.7, 1))

        def ask(outcome: tuple[ClaimTable, Update]) -> None:
            has_dates = any(moved_on(page.setup, 12) != page.setup for page in self._pages)
            UpdateDialog(self._window, *outcome, has_dates, self._apply).open()

        self._document.runner.start(_("Reading {file}").format(file=quoted(path.name, 30)), job, ask)

    def _apply(self, update: Update, moves_dates: bool) -> None:
        self._document.replace_table(update.updated)
        for page in self._pages:
            page.move_on(update.months if moves_dates else 0)
        self._results.run_all()
        self.updated.emit()

    def rename(self) -> None:
        typed, accepted = QInputDialog.getText(
            self._window, _("Rename the table"), _("Name"), text=self._document.current.name
        )
        if accepted and typed.strip():
            self._document.rename_table(" ".join(typed.split())[:_LONGEST_NAME])

    def remove(self) -> None:
        table, pages = self._document.current, self._pages
        question = _("Remove the table {name}? This cannot be undone.")
        if pages:
            question = _("Remove the table {name}, and with it {analyses}? This cannot be undone.")
        question = question.format(name=quoted(table.name), analyses=listed(quoted(page.title) for page in pages))
        if dialogs.ask(self._window, question, _("Remove"), risky=True) == 0:
            for page in pages:
                self._results.remove(page)
            self._document.remove_table(table)
