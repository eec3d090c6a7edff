"""Two loss models side by side."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from agloss.analyses.framework.report import Report
from agloss.gui.failures import show_failure
from agloss.gui.files.exports import Exports
from agloss.gui.files.printing import print_report
from agloss.gui.help.window import offer_help
from agloss.gui.progress import Progress
from agloss.gui.results.analysis_page import AnalysisPage
from agloss.gui.results.report_view import ReportView
from agloss.gui.tasks import Runner
from agloss.gui.widgets import GAP, ComboBox, Label, button, column, row, tooltip
from agloss.text.language import _


class ComparisonDialog(QDialog):
    def __init__(self, parent: QWidget, pages: Sequence[AnalysisPage], current: int, exports: Exports) -> None:
        """Each of the pages has a report, of one analysis that can compare them."""
        super().__init__(parent)
        self.setWindowTitle(_("Compare two loss models"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._reports: list[Report] = [report for page in pages if (report := page.titled_report)]
        assert pages[0].analysis.compare
        self._compare_reports = pages[0].analysis.compare
        self.view, self.first, self.second = ReportView(exports), ComboBox(), ComboBox()
        self.runner = Runner(self)
        self.runner.failed.connect(lambda error: show_failure(self, error))
        for box, name, chosen in (
            (self.first, _("The model to compare with"), 0),
            (self.second, _("The model whose change is shown"), current or 1),
        ):
            box.offer([(index, report.title) for index, report in enumerate(self._reports)])
            box.choose(chosen)
            box.setAccessibleName(name)
            box.setToolTip(tooltip(name))
            box.setMinimumContentsLength(14)
            box.activated.connect(self._compare)
        save = button(_("Save…"), lambda: self._hand_on(exports.save_report))
        printing = button(_("Print…"), lambda: self._hand_on(partial(print_report, self)))
        choosing = row(self.first, Label(_("against"), wrap=False), self.second, None, Progress(exports.runner))
        bar = row(choosing, save, printing, button(_("Close"), self.reject), margin=GAP)
        self.setLayout(column(bar, self.view, spacing=0))
        self.resize(parent.window().size() * 0.96)
        self.finished.connect(self.runner.shut_down)
        offer_help(self, "projects.md#comparing-two-loss-models")
        self._compare()

    def _hand_on(self, export: Callable[[Report], None]) -> None:
        if self.view.report and not self.runner.busy:
            export(self.view.report)

    def _compare(self) -> None:
        first, second = self._reports[self.first.chosen()], self._reports[self.second.chosen()]
        self.runner.start(_("Comparing"), lambda work: self._compare_reports(first, second), self.view.show_report)
