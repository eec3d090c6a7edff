"""Handing work on: reports, charts, simulated periods and studies."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from agloss.analyses.framework.analysis import Analysis, Request
from agloss.analyses.framework.report import Report
from agloss.analyses.studies.export import export_study
from agloss.core.work import Work
from agloss.data.writing.tables import write_table
from agloss.gui import dialogs
from agloss.gui.document import Document
from agloss.gui.failures import show_failure
from agloss.gui.files.destinations import choose_destination, table_kinds
from agloss.gui.preferences import Preferences
from agloss.gui.tasks import Runner
from agloss.project.contents import Project
from agloss.project.running import with_results
from agloss.render.chart_files import EXPORT_SIZE, save_chart
from agloss.render.charts.data import chart_table
from agloss.render.charts.frame import View
from agloss.render.charts.pictures import as_image
from agloss.render.export import save_report
from agloss.text.language import _
from agloss.text.messages import InputError, quoted


def report_kinds() -> dict[str, str]:
    return {".pdf": "PDF", ".html": _("Web page"), ".xlsx": _("Excel workbook"), ".json": "JSON"}


def chart_kinds() -> dict[str, str]:
    return {".png": "PNG", ".svg": "SVG", ".pdf": "PDF"}


class Exports(QObject):
    told = Signal(str)

    def __init__(self, window: QWidget, document: Document, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._document, self._preferences = window, document, preferences
        self.runner = Runner(self)
        self.runner.failed.connect(lambda error: show_failure(window, error))

    def save_report(self, report: Report, extension: str | None = None) -> None:
        kinds = {each: words for each, words in report_kinds().items() if extension in (None, each)}
        if path := self._destination(_("Save the report"), report.title, kinds):
            self._write(path, lambda work: save_report(report, path, work))

    def save_board(self, project: Project) -> bool:
        """Whether a file was chosen. Any analysis in it that is out of date is run for it."""

        def write(path: Path, work: Work) -> None:
            save_report(with_results(project, work.part(0, 0.6)).board, path, work.part(0.6, 1))

        if path := self._destination(_("Save the report"), project.board.title, report_kinds()):
            self._write(path, partial(write, path))
        return path is not None

    def save_periods(self, analysis: Analysis, request: Request[Any, Any]) -> None:
        simulate = analysis.periods
        if simulate and (path := self._destination(_("Save the simulated periods"), _("periods"), table_kinds())):
            self._write(path, lambda work: write_table(simulate(request, work.part(0, 0.2)), path, work.part(0.2, 1)))

    def save_study(self, title: str, analysis: Analysis, request: Request[Any, Any]) -> None:
        def finish(claims: Path | None) -> None:
            text = _("Saved {file}, with its claims in {claims}.") if claims else _("Saved {file}.")
            self.told.emit(text.format(file=quoted(path and path.name), claims=quoted(claims and claims.name)))

        if path := self._destination(_("Save as a study"), title, {".toml": _("Study")}):
            self.runner.start(_("Saving"), lambda work: export_study(analysis, request, path, work), finish)

    def save_chart(self, view: View, extension: str) -> None:
        if path := self._destination(_("Save the chart"), view.chart.caption, {extension: chart_kinds()[extension]}):
            self._write(path, lambda work: save_chart(view, path, work))

    def save_chart_data(self, view: View) -> None:
        if path := self._destination(_("Save the chart's data"), view.chart.caption, table_kinds()):
            self._write(path, lambda work: write_table(chart_table(view.chart), path, work))

    def copy_chart(self, view: View) -> None:
        def deliver(image: Any) -> None:
            QGuiApplication.clipboard().setImage(image)
            self.told.emit(_("The chart was copied."))

        if self._is_free():
            self.runner.start(
                _("Copying"), lambda work: as_image(view, EXPORT_SIZE, work, titled=True, scale=2), deliver
            )

    def _destination(self, title: str, name: str, kinds: dict[str, str]) -> Path | None:
        if not self._is_free():
            return None
        source = self._document.table.source
        path = choose_destination(self._window, self._preferences, title, f"{Path(source.name).stem} - {name}", kinds)
        # A project keeps only the name of the file that its claims came from.
        if path and path.exists() and path.name in (each.table.source.name for each in self._document.tables):
            message = _("Cannot write {file}, which holds the claims. Choose another name.")
            show_failure(self._window, InputError(message.format(file=quoted(path.name))))
            return None
        return path

    def _is_free(self) -> bool:
        if self.runner.busy:
            dialogs.tell(self._window, _("Another file is still being written. Wait for it, or cancel it."))
        return not self.runner.busy

    def _write(self, path: Path, job: Callable[[Work], None]) -> None:
        done = _("Saved {file}.").format(file=quoted(path.name))
        self.runner.start(_("Saving"), job, lambda _nothing: self.told.emit(done))
