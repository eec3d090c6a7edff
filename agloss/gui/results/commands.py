"""What the menus do to the analysis in view."""

from dataclasses import replace

from PySide6.QtWidgets import QApplication, QInputDialog, QLabel, QWidget

from agloss.gui import dialogs
from agloss.gui.failures import show_failure
from agloss.gui.files.exports import Exports
from agloss.gui.files.printing import print_report
from agloss.gui.results.analysis_page import AnalysisPage
from agloss.gui.results.comparison_dialog import ComparisonDialog
from agloss.gui.results.page import ResultsPage
from agloss.gui.tables import ReportTable
from agloss.text.language import _
from agloss.text.messages import InputError, quoted

_LONGEST_TITLE = 80


class ResultCommands:
    def __init__(self, window: QWidget, results: ResultsPage, exports: Exports) -> None:
        self._window, self._results, self._exports = window, results, exports

    @property
    def _page(self) -> AnalysisPage:
        assert self._results.current
        return self._results.current

    @property
    def comparable(self) -> list[AnalysisPage]:
        return [page for page in self._results.pages if page.analysis.compare and page.report]

    def rename(self) -> None:
        page = self._page
        typed, accepted = QInputDialog.getText(self._window, _("Rename the analysis"), _("Name"), text=page.title)
        if accepted and typed.strip():
            self._results.rename(page, " ".join(typed.split())[:_LONGEST_TITLE])

    def duplicate(self) -> None:
        saved = self._page.saved()
        self._results.add(replace(saved, title=_("{title}, copy").format(title=saved.title)))

    def delete(self) -> None:
        page = self._page
        question = _("Delete {name}, with its options and its result? This cannot be undone.")
        if dialogs.ask(self._window, question.format(name=quoted(page.title)), _("Delete"), risky=True) == 0:
            self._results.remove(page)

    def compare(self) -> None:
        pages, current = self.comparable, self._results.current
        position = pages.index(current) if current in pages else len(pages) - 1
        ComparisonDialog(self._window, pages, position, self._exports).open()

    def copy(self) -> None:
        """The table that was last clicked, or the text that is selected; or else the chart."""
        focused = QApplication.focusWidget()
        if isinstance(focused, ReportTable):
            focused.copy()
        elif isinstance(focused, QLabel) and focused.hasSelectedText():
            QApplication.clipboard().setText(focused.selectedText())
        else:
            self._exports.copy_chart(self._page.view.chart.shown)

    def save_report(self, extension: str) -> None:
        if report := self._page.titled_report:
            self._exports.save_report(report, extension)

    def print_report(self) -> None:
        if report := self._page.titled_report:
            print_report(self._window, report)

    def save_periods(self) -> None:
        page = self._page
        if page.is_up_to_date:
            self._exports.save_periods(page.analysis, page.request())
        else:
            dialogs.tell(self._window, _("Run the analysis again first, so that the periods are those of its result."))

    def save_study(self) -> None:
        page = self._page
        question = _(
            "The data or the options have changed since this result was computed. "
            "The study will have them as they are now, and so give other numbers."
        )
        if page.report and not page.is_up_to_date and dialogs.ask(self._window, question, _("Save it anyway")) != 0:
            return
        try:
            self._exports.save_study(page.title, page.analysis, page.request())
        except InputError as error:
            show_failure(self._window, error)
