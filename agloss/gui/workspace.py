"""The main window's contents, a tab of claims and a tab of results, and what its menus can do with them."""

from collections.abc import Mapping
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path

from PySide6.QtCore import QLocale
from PySide6.QtGui import QGuiApplication, QKeySequence, QShortcut
from PySide6.QtWidgets import QDialog, QMainWindow, QStackedWidget, QTabWidget

from agloss.analyses.framework.analysis import Analysis, Menu
from agloss.analyses.framework.common_options import SampleOverrides
from agloss.analyses.framework.options import with_likely_columns
from agloss.analyses.framework.report import Lead
from agloss.analyses.studies.catalogue import ANALYSES, main_analysis
from agloss.analyses.studies.study import Study
from agloss.gui import dialogs
from agloss.gui.actions import Actions
from agloss.gui.cards import Job
from agloss.gui.document import Document
from agloss.gui.failures import show_failure
from agloss.gui.files.exports import Exports
from agloss.gui.files.printing import print_sheet
from agloss.gui.forms.form_dialog import FormDialog
from agloss.gui.help import guides
from agloss.gui.open_table import OpenTable
from agloss.gui.preferences import Preferences
from agloss.gui.progress import Progress
from agloss.gui.project.keeper import Keeper
from agloss.gui.project.opening import Opener
from agloss.gui.project.recovery import Recovery
from agloss.gui.project.report_dialog import ReportDialog
from agloss.gui.project.tables import TableCommands
from agloss.gui.results.commands import ResultCommands
from agloss.gui.results.page import ResultsPage
from agloss.gui.sheet.commands import SheetCommands
from agloss.gui.sheet.find_dialog import FindDialog
from agloss.gui.sheet.page import SheetPage
from agloss.gui.tasks import prepare_for_threads
from agloss.gui.welcome import Welcome
from agloss.gui.widgets import Elided, Label
from agloss.project.contents import SavedAnalysis, Setup
from agloss.text.language import N_, _, best_language, translated
from agloss.text.messages import InputError


class Workspace(QMainWindow):
    def __init__(self, home: Path) -> None:
        """`home` is the folder for preferences and for copies of unsaved work."""
        super().__init__()
        prepare_for_threads()
        self.preferences, self.document = Preferences(home), Document(self)
        self.exports = Exports(self, self.document, self.preferences)
        self.results = ResultsPage(self.document, self.exports)
        self.keeper = Keeper(self, self.document, self.results, self.preferences)
        self.recovery = Recovery(self, self.document, self.keeper, home)
        self.files = Opener(self, self.document, self.keeper, self.preferences)
        self.sheet = SheetPage(self.document, self.predict, self.files.add_table, self._sector_options)
        self.table_commands = TableCommands(self, self.document, self.results, self.preferences)
        self.commands = SheetCommands(self.sheet)
        self.result_commands = ResultCommands(self, self.results, self.exports)
        self.menu_actions = Actions(self, before=self.sheet.view.finish_typing)
        self.welcome = Welcome(
            lambda id: self.menu_actions[id].trigger(), self.files.open, self.preferences.read().recent
        )
        self.language = self.preferences.read().language
        self._lay_out()

        self.document.opened.connect(self._show_sheet)
        self.table_commands.updated.connect(self._show_restored)
        self.results.job_chosen.connect(self.take_up)
        self.results.list.currentRowChanged.connect(self._follow_analysis)
        self.tabs.currentChanged.connect(self._follow_analysis)
        self.document.refused.connect(self._show_refusal)
        self.files.study_opened.connect(self._run_study)
        self.results.problems_requested.connect(self.show_problems)
        self.results.roles_requested.connect(self._show_sheet)
        self.results.lead_chosen.connect(self.follow)
        self.keeper.restored.connect(self._show_restored)
        self.exports.told.connect(self._tell)
        self.recovery.failed.connect(self._tell)

    def _lay_out(self) -> None:
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(self.sheet, _("Claims"))
        self.tabs.addTab(self.results, _("Results"))
        QShortcut(QKeySequence("Ctrl+Tab"), self).activated.connect(self._switch_tab)
        self._stack = QStackedWidget()
        self._stack.addWidget(self.welcome)
        self._stack.addWidget(self.tabs)
        self.setCentralWidget(self._stack)
        self._size, self.selection, self.progress = Label(wrap=False), Elided(), Progress(self.document.runner)
        self.statusBar().addWidget(self._size)
        self.statusBar().addPermanentWidget(self.selection)
        self.statusBar().addPermanentWidget(self.progress)
        self.statusBar().addPermanentWidget(Progress(self.exports.runner))
        self.sheet.selection_described.connect(self.selection.setText)

    def has_claims(self) -> bool:
        return self.document.is_open and not self.document.runner.busy

    def on_sheet(self) -> bool:
        return self.has_claims() and self.tabs.currentWidget() is self.sheet

    def on_result(self) -> bool:
        return self.tabs.currentWidget() is self.results and self.results.current is not None

    def has_report(self) -> bool:
        page = self.results.current
        return self.has_claims() and page is not None and page.report is not None and not page.runner.busy

    def run(self) -> None:
        if self.on_result() and self.results.current:
            self.results.current.run()
        else:
            self.predict()

    def predict(self) -> None:
        """Run the sheet's main analysis again, or for the first time."""
        analysis = main_analysis(self.document.table, self.document.roles)
        models = [
            page for page in self.results.pages if page.analysis is analysis and page.source is self.document.current
        ]
        if not models:
            self.start(analysis)
        elif self._roles_are_complete():
            self.results.select(self.results.current if self.results.current in models else models[-1])
            self.tabs.setCurrentWidget(self.results)
            self.run()

    def start(self, analysis: Analysis) -> None:
        """A new analysis, with whichever of its options the one in view also has."""
        if not self.document.is_open:
            self.files.new()
        self.document.switch_to(self._table_for(analysis))
        if not self._roles_are_complete():
            return
        page = self.results.current
        setup = (
            page.setup.carried_to(analysis)
            if page and page.source is self.document.current
            else Setup(analysis.options(), {})
        )
        if self.document.roles.origin:
            setup = replace(setup, options=with_likely_columns(setup.options, self.document.table, self.document.roles))
        self._add(analysis, setup)

    def take_up(self, job: Job) -> None:
        """Reserves are estimated by the method that the project's tables allow."""
        name, roles = job.analysis, [each.roles for each in self.document.tables]
        if job.name == "reserves" and not any(each.origin for each in roles):
            is_loss_run, has_reports = self.document.roles.tells_of_open_claims, self.document.roles.report_time
            name = "open-claims" if is_loss_run else "ibnr" if has_reports else name
        self.start(ANALYSES[name])

    def open_report(self) -> None:
        ReportDialog(self, self.keeper, list(self.results.pages), self.exports).open()

    def run_all(self) -> None:
        self.tabs.setCurrentWidget(self.results)
        self.results.run_all()

    def _table_for(self, analysis: Analysis) -> OpenTable:
        """The one in the sheet, unless only another is of its kind."""

        def has_claims(table: OpenTable) -> bool:
            return main_analysis(table.table, table.roles).menu is Menu.LOSS_MODELS and bool(
                table.roles.amount or table.version.questions
            )

        tables = [self.document.current, *self.document.tables]
        if analysis.menu in (Menu.GRAPHS, Menu.DESCRIPTIVE):
            return tables[0]
        own = [each for each in tables if main_analysis(each.table, each.roles) is analysis]
        if own and analysis.menu is not Menu.LOSS_MODELS:
            return own[0]
        return next(filter(has_claims, tables), tables[0])

    def _follow_analysis(self) -> None:
        """The sheet holds the table of the analysis in view, so that what is done next is done to that."""
        if self.on_result() and (page := self.results.current) and page.source in self.document.tables:
            self.document.switch_to(page.source)

    def follow(self, lead: Lead) -> None:
        """A new analysis, so that none is overwritten. A loss model starts from the latest one's options."""
        analysis, page = ANALYSES[lead.analysis], self.results.current
        assert page
        earlier = [each for each in self.results.pages if each.analysis is analysis and analysis.compare]
        setup = earlier[-1].setup if earlier else page.setup.carried_to(analysis)
        if not page.is_up_to_date:
            self._tell(_("The data or the options have changed. Run again first."))
        elif self._roles_are_complete():
            self._add(analysis, setup.changed(analysis, lead.changes))

    def copy(self) -> None:
        (self.commands if self.on_sheet() else self.result_commands).copy()

    def print_current(self) -> None:
        if self.on_sheet():
            print_sheet(self, self.document.table, self.sheet.model.visible, self.sheet.filters)
        else:
            self.result_commands.print_report()

    def paste(self) -> None:
        """A whole table pasted into an empty sheet is read as a file would be, header and all."""
        if (
            not len(self.document.table)
            and QGuiApplication.clipboard().text().strip().count("\n")
            and not self.keeper.has_unsaved_work
            and len(self.document.tables) == 1
        ):
            self.files.open_clipboard()
        else:
            self.commands.paste()

    def show_problems(self) -> None:
        self.tabs.setCurrentWidget(self.sheet)
        self.sheet.list_problems()

    def screen_topic(self) -> str:
        if self.on_result() and self.results.current:
            return guides.guide_to(self.results.current.analysis)
        return guides.SHEET if self.on_sheet() else guides.START

    def choose_language(self, language: str) -> None:
        """An empty one stands for the system's."""
        self.language = language
        self.preferences.change(language=language)
        text = N_(
            "agloss will speak this language the next time it starts. Run a saved analysis again to change its own."
        )
        dialogs.tell(self, translated(text, language or best_language(QLocale.system().uiLanguages())))

    def show_about(self) -> None:
        text = _("agloss {version}\n\nPredicts the next period's insurance loss from a file of past claims.")
        dialogs.tell(self, text.format(version=version("agloss")))

    def _tell(self, text: str) -> None:
        self.statusBar().showMessage(text, 10_000)

    def _roles_are_complete(self) -> bool:
        if self.document.questions:
            self._show_sheet()
            self.sheet.question.buttons[0].setFocus()
            self._tell(_("Answer the question above the sheet first."))
            return False
        try:
            self.sheet.roles.check()
        except InputError as error:
            self._show_refusal(error)
            return False
        return True

    def _sector_options(self) -> Mapping[str, SampleOverrides]:
        page = self.results.current
        return page.sectors if page and page.source is self.document.current else {}

    def _add(self, analysis: Analysis, setup: Setup) -> None:
        """An option that it took from the analysis in view goes on following the same table."""
        earlier = self.results.current.saved() if self.results.current else None
        fed_by = {
            key: place
            for key, place in (earlier.fed_by if earlier else {}).items()
            if earlier and getattr(setup.options, key, None) == getattr(earlier.setup.options, key)
        }
        table = self.document.tables.index(self.document.current)
        page = self.results.add(SavedAnalysis(_(analysis.title), analysis, setup, table=table, fed_by=fed_by))
        self.tabs.setCurrentWidget(self.results)
        page.take_focus()
        page.run()

    def _run_study(self, study: Study) -> None:
        self._add(study.analysis, Setup(study.options, study.sectors))
        self.sheet.check()

    def _show_restored(self) -> None:
        self.sheet.check()
        if self.results.pages:
            self.tabs.setCurrentWidget(self.results)

    def _switch_tab(self) -> None:
        self.sheet.view.finish_typing()
        self.tabs.setCurrentIndex(1 - self.tabs.currentIndex())

    def _show_sheet(self) -> None:
        self._stack.setCurrentWidget(self.tabs)
        self.tabs.setCurrentWidget(self.sheet)
        self.sheet.view.setFocus()

    def _show_refusal(self, error: Exception) -> None:
        """Unless a dialog that asked for the step is there to show it."""
        if not any(
            dialog.isVisible() and isinstance(dialog, FormDialog | FindDialog) for dialog in self.findChildren(QDialog)
        ):
            show_failure(self, error)
