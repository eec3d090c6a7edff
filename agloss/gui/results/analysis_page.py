"""One analysis: its options, its run and its report."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QWidget

from agloss.analyses.framework.analysis import Menu, Request
from agloss.analyses.framework.beside import beside
from agloss.analyses.framework.common_options import SampleOverrides
from agloss.analyses.framework.memo import Memo
from agloss.analyses.framework.report import Report
from agloss.analyses.studies.catalogue import TRANSFORMS
from agloss.analyses.studies.data_keys import changed_roles
from agloss.analyses.transforms.sectors import PART_OF
from agloss.data.claims.problems import keeping_remedies
from agloss.gui.dialogs import failure_text
from agloss.gui.document import Document
from agloss.gui.failures import show_failure
from agloss.gui.files.exports import Exports
from agloss.gui.forms.context import with_sectors
from agloss.gui.forms.editors import Context, Patterns
from agloss.gui.forms.form import Form
from agloss.gui.forms.sector_grid import SectorGrid
from agloss.gui.forms.table_editor import TableEditor
from agloss.gui.open_table import Version
from agloss.gui.progress import Progress
from agloss.gui.results.report_view import ReportView
from agloss.gui.tables import ChosenCell
from agloss.gui.tasks import Runner
from agloss.gui.widgets import (
    GAP,
    MARGIN,
    Bar,
    ComboBox,
    Label,
    button,
    column,
    holding,
    row,
    scrolling,
    toggle_button,
    tooltip,
)
from agloss.project.contents import SavedAnalysis, SavedResult, Setup
from agloss.project.moving_on import moved_on
from agloss.project.steps import Step
from agloss.text.language import _, ngettext
from agloss.text.messages import InputError, MissingRole, Remedy, listed, quoted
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
        self.source, self.earlier = document.tables[saved.table], saved.earlier
        self.in_report, self.commentary = saved.in_report, saved.commentary
        self._seen = self.source.version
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
        self.progress = Progress(self.runner, delay_ms=200)
        self.table_box = ComboBox()
        self.table_box.setAccessibleName(_("Table"))
        self.table_box.setToolTip(tooltip(_("The project's table that is analysed.")))
        self.table_box.setMinimumContentsLength(14)
        self.table_box.activated.connect(self._choose_table)
        self.toolbar = row(self.options_toggle, self.run_button, self.table_box, None, self.progress, margin=GAP)
        self._options_pane = scrolling(holding(column(self.form, None, margin=MARGIN)))
        self._options_pane.setFixedWidth(_OPTIONS_WIDTH)
        body = row(self._options_pane, column(self.error, self.notice, self.view, spacing=0), spacing=0)
        self.setLayout(column(self.toolbar, body, spacing=0))

        for key, place in saved.fed_by.items():
            if editor := self._table_editors.get(key):
                editor.follow(document.tables[place])
        self.options_toggle.toggled.connect(self._options_pane.setVisible)
        self.form.edited.connect(self._follow_form)
        self.view.remedy_chosen.connect(self._apply)
        self.view.chart.dragged.connect(self._follow_drag)
        self.view.link_chosen.connect(self._act_on_cell)
        self._redraw.timeout.connect(self._run_live)
        self.runner.busy_changed.connect(self._refresh)
        self.runner.failed.connect(self._show_failure)
        document.changed.connect(self.follow_document)
        if result := saved.result:
            version = self.source.version if result.is_current else Version(object(), self.source.roles)
            self._show(result.report, _Inputs(version, result.setup))
        self._refresh()

    @property
    def report(self) -> Report | None:
        return self.view.report

    @property
    def titled_report(self) -> Report | None:
        return self.saved().titled_report

    @property
    def _table_editors(self) -> dict[str, TableEditor]:
        return {key: editor for key, editor in self.form.editors.items() if isinstance(editor, TableEditor)}

    @property
    def _has_sectors(self) -> bool:
        """With no claims, a study may have brought sectors that are typed."""
        return bool(self.source.roles.sector or (self.sectors and not len(self.source.table)))

    @property
    def is_stale(self) -> bool:
        return self._shown is not None and self._shown.version != self.source.version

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
        tables = self.document.tables
        fed_by = {
            key: tables.index(each.fed_by)
            for key, each in self._table_editors.items()
            if each.fed_by in tables and each.fed_by
        }
        place = tables.index(self.source)
        return SavedAnalysis(
            self.title, self.analysis, self.setup, result, place, fed_by, self.earlier, self.in_report, self.commentary
        )

    def check_for_report(self) -> None:
        """Raises an `InputError` if it is to be in the report, and an entry of its form is wrong."""
        try:
            if self.in_report:
                self._inputs(point_out=False)
        except InputError as error:
            raise InputError(f"{quoted(self.title)}: {error}") from None

    def move_on(self, months: int) -> None:
        """Its claims have been updated. The result that it has becomes the earlier one."""
        self.earlier, setup = self.report or self.earlier, moved_on(self.setup, months)
        self.form.set_options(setup.options)
        self.sectors = setup.sectors

    def request(self) -> Request[Any, Any]:
        setup = self._inputs(point_out=True).setup
        return Request(self.source.marked_table(), self.source.roles, setup.options, setup.sectors, self._memo)

    def run(self) -> None:
        self._redraw.stop()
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
        return _Inputs(self.source.version, Setup(self.form.options(point_out=point_out), sectors))

    def _context(self) -> Context:
        others = tuple(each for each in self.document.tables if each is not self.source)
        sectors = tuple(self.sectors) * self._has_sectors
        return Context(self.source.table, self.source.roles, sectors, self._patterns, others)

    def _choose_table(self) -> None:
        if self.table_box.chosen() is not self.source:
            self.source, self.earlier = self.table_box.chosen(), None
            self.document.switch_to(self.source)
            self.follow_document()
            self.run()

    def _note_valid_options(self) -> None:
        with suppress(InputError):
            self._valid_options = self.form.options(point_out=False)

    def _follow_form(self) -> None:
        """The one rule: a result follows its options at once, and after a change to the data it waits to be run."""
        self._note_valid_options()
        if self.analysis.menu is not Menu.GRAPHS:
            self._redraw.start(_TYPING_DELAY_MS)
        elif not self._redraw.isActive():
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
        """A graph's run is left to show something, or a slider that keeps moving would never redraw."""
        if self.analysis.menu is Menu.GRAPHS and self.runner.busy and self._shown != self._started:
            self._redraw.start(_SLIDING_DELAY_MS)
            return
        try:
            inputs = self._inputs(point_out=False)
            if inputs == self._shown and not (self.runner.busy or (self.report and self.report.pending)):
                self.error.say("")
            elif inputs != self._started or not self.runner.busy:
                self.run()
            else:
                self.error.say("")
        except InputError as error:
            self.error.say(str(error))
        self._refresh()

    def _show(self, report: Report, inputs: _Inputs) -> None:
        self._shown, self.result_token = inputs, object()
        self.view.show_report(report)
        self.view.show_beside(beside(self.earlier, report) if self.earlier and self.earlier is not report else None)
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
        self.document.switch_to(self.source)
        self.document.set_roles(changed_roles(self.source.roles, data))
        self.run()

    def _apply(self, remedy: Remedy) -> None:
        document, changes = self.document, remedy.changes
        document.switch_to(self.source)
        if remedy.asks_for:
            self.options_toggle.setChecked(True)
            self.form.point_out(remedy.asks_for)
            self._options_pane.ensureWidgetVisible(self.form.editors[remedy.asks_for])
        elif not self.is_up_to_date:
            self._show_failure(InputError(_("The data or the options have changed. Run again, then choose a remedy.")))
        elif remedy.transform:
            (transform,) = (each for group in TRANSFORMS for each in group if each.name == remedy.transform)
            document.perform(
                lambda sheet: transform.run(sheet, transform.options()),
                then=self._follow_split,
                step=Step(transform.name),
            )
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

    def follow_document(self) -> None:
        self.form.set_context(self._context())
        has_changed, self._seen = self._seen != self.source.version, self.source.version
        if has_changed and self.error.isVisibleTo(self):
            self.error.say(_("The data have changed since this analysis was refused."), (_("Run again"), self.run))
        self._refresh()

    def _refresh(self) -> None:
        has_sectors = self._has_sectors and bool(self.analysis.sector_options)
        self.table_box.offer([(each, each.name) for each in self.document.tables])
        self.table_box.choose(self.source)
        self.table_box.setVisible(len(self.document.tables) > 1)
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
        if self.runner.busy or self._redraw.isActive():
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

        self.document.switch_to(self.source)
        with_sectors(self.document, open_grid)

    def _set_sectors(self, sectors: Mapping[str, SampleOverrides]) -> None:
        self.sectors = sectors
        self._follow_form()
