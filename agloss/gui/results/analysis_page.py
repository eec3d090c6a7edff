"""One analysis: its options, its run and its report."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QWidget

from agloss.analyses.framework.analysis import Menu, Request
from agloss.analyses.framework.common_options import SampleOverrides
from agloss.analyses.framework.memo import Memo
from agloss.analyses.framework.report import Report
from agloss.analyses.studies.catalogue import TRANSFORMS
from agloss.analyses.studies.data_keys import changed_roles
from agloss.analyses.transforms.sectors import PART_OF
from agloss.data.claims.problems import keeping_remedies
from agloss.gui.dialogs import failure_text
from agloss.gui.document import Document, Version
from agloss.gui.failures import show_failure
from agloss.gui.files.exports import Exports
from agloss.gui.forms.context import form_context, with_sectors
from agloss.gui.forms.editors import Context, Patterns
from agloss.gui.forms.form import Form
from agloss.gui.forms.sector_grid import SectorGrid
from agloss.gui.progress import Progress
from agloss.gui.results.report_view import ReportView
from agloss.gui.tables import ChosenCell
from agloss.gui.tasks import Runner
from agloss.gui.widgets import Bar, Label, button, column, holding, row, scrolling, toggle_button
from agloss.project.contents import SavedAnalysis, SavedResult, Setup
from agloss.text.language import _, ngettext
from agloss.text.messages import InputError, MissingRole, Remedy, listed, warning
from agloss.text.names import folded

_OPTIONS_WIDTH = 236
_SLIDING_DELAY_MS, _TYPING_DELAY_MS = 40, 250


@dataclass(frozen=True)
class _Inputs:
    """All that a result depends on."""

    version: Version
    setup: Setup


class AnalysisPage(QWidget):
    problems_requested = Signal()
    roles_requested = Signal()
    state_changed = Signal()

    def __init__(self, document: Document, saved: SavedAnalysis, exports: Exports, patterns: Patterns) -> None:
        super().__init__()
        self._patterns, self._memo = patterns, Memo()
        self.document, self.analysis, self.title = document, saved.analysis, saved.title
        self.sectors, self._valid_options = saved.setup.sectors, saved.setup.options
        self.result_token: object = None  # a new one with each result
        self._shown: _Inputs | None = None
        self._started: _Inputs | None = None
        self.runner = Runner(self)
        self._redraw = QTimer(self, singleShot=True)
        self.sector_button = button(_("Each sector's own options…"), self._edit_sectors)
        self._sector_summary = Label(faint=True)
        self.form = Form(
            saved.setup.options,
            self._context(),
            holding(column(self.sector_button, self._sector_summary, spacing=2)),
        )
        self.view = ReportView(exports)
        self.error, self.notice = Bar("error", buttons_below=True), Bar("info")
        self.run_button = button(_("Run"), self.run, primary=True)
        self.options_toggle = toggle_button(_("Options"))
        self.options_toggle.setChecked(True)
        self.progress = Progress(self.runner, delay_ms=200 * self.is_live)
        self.toolbar = row(self.options_toggle, self.run_button, None, self.progress, margin=6)
        self._options_pane = scrolling(holding(column(self.form, None, margin=10)))
        self._options_pane.setFixedWidth(_OPTIONS_WIDTH)
        body = row(self._options_pane, column(self.error, self.notice, self.view, spacing=0), spacing=0)
        self.setLayout(column(self.toolbar, body, spacing=0))

        self.options_toggle.toggled.connect(self._options_pane.setVisible)
        self.form.edited.connect(self._follow_form)
        self.view.remedy_chosen.connect(self._apply)
        self.view.chart.dragged.connect(self._follow_drag)
        self.view.link_chosen.connect(self._act_on_cell)
        self._redraw.timeout.connect(self._run_live)
        self.runner.busy_changed.connect(self._refresh)
        self.runner.failed.connect(self._show_failure)
        document.changed.connect(self._follow_document)
        if result := saved.result:
            version = document.version if result.is_current else Version(object(), document.roles)
            self._show(result.report, _Inputs(version, result.setup))
        self._refresh()

    @property
    def report(self) -> Report | None:
        return self.view.report

    @property
    def titled_report(self) -> Report | None:
        """As it is handed on."""
        if self.report is None:
            return None
        stale = warning("stale", _("The claims or their roles were changed after this result was computed."))
        return replace(self.report.renamed(self.title), notes=(*[stale] * self.is_stale, *self.report.notes))

    @property
    def is_live(self) -> bool:
        """Whether it runs again as its options change."""
        return self.analysis.live or self.analysis.menu in (Menu.GRAPHS, Menu.QUESTIONS, Menu.DECISIONS, Menu.EXTREMES)

    @property
    def _has_sectors(self) -> bool:
        """With no claims, a study may have brought sectors that are typed."""
        return bool(self.document.roles.sector or (self.sectors and not len(self.document.table)))

    @property
    def is_stale(self) -> bool:
        return self._shown is not None and self._shown.version != self.document.version

    @property
    def is_up_to_date(self) -> bool:
        with suppress(InputError):
            return self._inputs(point_out=False) == self._shown
        return False

    @property
    def setup(self) -> Setup:
        """While an entry of the form is wrong, with the options as they last were right."""
        self._note_valid_options()
        return Setup(self._valid_options, self.sectors)

    def saved(self) -> SavedAnalysis:
        report, shown = self.report, self._shown
        result = SavedResult(report, shown.setup, not self.is_stale) if report and shown else None
        return SavedAnalysis(self.title, self.analysis, self.setup, result)

    def request(self) -> Request[Any, Any]:
        setup = self._inputs(point_out=True).setup
        return Request(self.document.marked_table(), self.document.roles, setup.options, setup.sectors, self._memo)

    def run(self) -> None:
        try:
            request, inputs = self.request(), self._inputs(point_out=True)
        except InputError as error:
            self._show_failure(error)
            return
        self.error.say("")
        self._started, analyse = inputs, self.analysis.reports
        self.runner.stream(
            _("Computing"), lambda work: analyse(request, work), lambda report: self._show(report, inputs)
        )

    def take_focus(self) -> None:
        """A question's first entry, so that it can be typed at once; or else the report."""
        is_question = self.analysis.menu is Menu.QUESTIONS
        (next(iter(self.form.editors.values())) if is_question else self.view).setFocus()

    def keyPressEvent(self, event: Any) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.form.isAncestorOf(self.focusWidget()):
            self.run()
        else:
            super().keyPressEvent(event)

    def _inputs(self, *, point_out: bool) -> _Inputs:
        sectors = self.sectors if self._has_sectors else {}
        return _Inputs(self.document.version, Setup(self.form.options(point_out=point_out), sectors))

    def _context(self) -> Context:
        return replace(form_context(self.document, self._patterns), sectors=tuple(self.sectors) * self._has_sectors)

    def _note_valid_options(self) -> None:
        with suppress(InputError):
            self._valid_options = self.form.options(point_out=False)

    def _follow_form(self) -> None:
        self._note_valid_options()
        if self.is_live and self.analysis.menu is not Menu.GRAPHS:
            self._redraw.start(_TYPING_DELAY_MS)
        elif self.is_live and not self._redraw.isActive():
            self._redraw.start(_SLIDING_DELAY_MS)
        self._refresh()

    def _follow_drag(self, option: str, value: float) -> None:
        self.form.editors[option].set_value(value)
        self._follow_form()
        self._run_live()

    def _act_on_cell(self, cell: ChosenCell) -> None:
        for editor in self.form.editors.values():
            if self.report and cell.table.name in editor.acts_on:
                editor.act_on(cell, self.report)

    def _run_live(self) -> None:
        """A run under way is left to show something, or a slider that keeps moving would never redraw."""
        if self.runner.busy and self._shown != self._started:
            self._redraw.start(_SLIDING_DELAY_MS)
            return
        try:
            if self._inputs(point_out=False) != self._started:
                self.run()
            elif self._shown == self._started:
                self.error.say("")
        except InputError as error:
            self.error.say(str(error))
        self._refresh()

    def _show(self, report: Report, inputs: _Inputs) -> None:
        self._shown, self.result_token = inputs, object()
        self.view.show_report(report)
        if report.pending:
            self.progress.label.setText(report.pending)
        self._refresh()

    def _show_failure(self, error: Exception) -> None:
        problems = list(error.problems) if isinstance(error, InputError) else []
        if problems:
            count = sum(len(problem.rows) for problem in problems)
            self.error.say(
                str(error).rpartition("\n")[0],
                (
                    ngettext("Leave this row out", "Leave these rows out", count),
                    partial(self._run_with, {"invalid_rows": "skip"}),
                ),
                *((each.label, partial(self._run_with, each.changes["data"])) for each in keeping_remedies(problems)),
                (_("Show in the sheet"), self.problems_requested.emit),
            )
        elif isinstance(error, MissingRole):
            self.error.say(failure_text(error), (_("Choose the columns"), self.roles_requested.emit))
        else:
            self.error.say(failure_text(error))
            self.options_toggle.setChecked(True)
        self._refresh()
        if not isinstance(error, InputError):
            show_failure(self, error)

    def _run_with(self, data: Mapping[str, Any]) -> None:
        """`data` has keys of a study's [data]."""
        self.document.set_roles(changed_roles(self.document.roles, data))
        self.run()

    def _apply(self, remedy: Remedy) -> None:
        document, changes = self.document, remedy.changes
        if remedy.asks_for:
            self.options_toggle.setChecked(True)
            self.form.point_out(remedy.asks_for)
            self._options_pane.ensureWidgetVisible(self.form.editors[remedy.asks_for])
        elif not self.is_up_to_date:
            self._show_failure(InputError(_("The data or the options have changed. Run again, then choose a remedy.")))
        elif remedy.transform:
            (transform,) = (each for group in TRANSFORMS for each in group if each.name == remedy.transform)
            document.perform(lambda sheet: transform.run(sheet, transform.options()), then=self._follow_split)
        else:
            setup = self.setup.changed(self.analysis, changes)
            self.form.set_options(setup.options)
            self._set_sectors(setup.sectors)
            self._run_with(changes.get("data", {}))

    def _follow_split(self) -> None:
        """Each part of a sector keeps that sector's own options."""

        def proceed(context: Context) -> None:
            own = {folded(name): options for name, options in self.sectors.items()}
            parents = {name: folded(name.rpartition(PART_OF)[0]) for name in context.sectors}
            self._set_sectors({name: own[parent] for name, parent in parents.items() if parent in own})
            self.run()

        with_sectors(self.document, proceed)

    def _follow_document(self) -> None:
        self.form.set_context(self._context())
        if self.error.isVisibleTo(self):
            self.error.say(_("The data have changed since this analysis was refused."), (_("Run again"), self.run))
        self._refresh()

    def _refresh(self) -> None:
        has_sectors = self._has_sectors and bool(self.analysis.sector_options)
        self.sector_button.setVisible(has_sectors)
        self._sector_summary.setVisible(has_sectors and bool(self.sectors))
        self._sector_summary.setText(_("Set for: {sectors}").format(sectors=listed(self.sectors, most=4)))
        buttons = [] if self.runner.busy else [(_("Run again"), self.run)]
        self.notice.say(self._notice_text(), *buttons, mood="warning" if self.is_stale else "info")
        self.state_changed.emit()

    def _notice_text(self) -> str:
        report = self.report
        if report is None:
            return "" if self.runner.busy or self.error.isVisibleTo(self) else _("There is no result yet.")
        if self.is_stale:
            return _("The data have changed since this result was computed.")
        if self.is_live and (self.runner.busy or self._redraw.isActive()):
            return ""
        if not self.is_up_to_date:
            return _("The options have changed since this result was computed.")
        return (
            _("The run was stopped before it ended: {step}.").format(step=report.pending.lower())
            if report.pending and not self.runner.busy
            else ""
        )

    def _edit_sectors(self) -> None:
        def open_grid(context: Context) -> None:
            assert self.analysis.sector_options
            known = set(map(folded, context.sectors))
            typed = [name for name, own in self.sectors.items() if getattr(own, "frequency", None)]
            context = replace(
                context, sectors=(*context.sectors, *(name for name in typed if folded(name) not in known))
            )
            grid = SectorGrid(self, self.analysis.sector_options, context, self.sectors)
            grid.accepted.connect(lambda: self._set_sectors(grid.model.overrides()))
            grid.open()

        with_sectors(self.document, open_grid)

    def _set_sectors(self, sectors: Mapping[str, SampleOverrides]) -> None:
        self.sectors = sectors
        self._follow_form()
