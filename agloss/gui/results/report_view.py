"""Any report: its answer, what that rests on and how far to trust it; then its topics, tables and notes."""

from functools import partial
from typing import Any

from PySide6.QtCore import QModelIndex, Qt, QTimer, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QAbstractItemView, QBoxLayout, QFrame, QMenu, QPushButton, QScrollArea, QTabBar

from agloss.analyses.framework.report import Lead, Report, Table
from agloss.gui.charts.view import ChartView
from agloss.gui.files.exports import Exports
from agloss.gui.results.glance_pane import GlancePane
from agloss.gui.results.pinned_answer import PinnedAnswer
from agloss.gui.results.verdict_bar import VerdictBar
from agloss.gui.tables import ChosenCell, ReportTable, TitledTable, screen_remark
from agloss.gui.widgets import (
    ANSWER,
    GAP,
    HEADING,
    MARGIN,
    ComboBox,
    Disclosure,
    Fold,
    Label,
    button,
    column,
    empty,
    holding,
    row,
    tooltip,
    without_shortcut,
)
from agloss.text.language import _
from agloss.text.messages import Remedy

_LEAST_OVERVIEW = 420


class ReportView(QScrollArea):
    link_chosen = Signal(ChosenCell)
    remedy_chosen = Signal(Remedy)
    lead_chosen = Signal(Lead)

    def __init__(self, exports: Exports) -> None:
        super().__init__(widgetResizable=True)
        self.report: Report | None = None
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.verdict, self.glance, self._range = VerdictBar(), GlancePane(exports), Label(scale=HEADING).selectable()
        self.unfold, self.other_model = Disclosure(_("All statistics"), bold=True), button("", self._use_other_model)
        self.answer, self.detail = Label(bold=True, scale=ANSWER).selectable(), Label().selectable()
        self.basis, self.key_table, self._key_remark = Label().selectable(), ReportTable(), Label(faint=True)
        self.lead, self.topic_lead = button("", self._follow_lead), button("", self._follow_topic_lead)
        self.topics, self.chart_tabs, self.chart = (
            ComboBox(),
            QTabBar(drawBase=False, expanding=False),
            ChartView(exports),
        )
        self.topics.setAccessibleName(_("Variable"))
        self._chart_title = Label(faint=True)
        self.compared, self.overview, self.figures = ComboBox(), ReportTable(), ReportTable()
        self.compared.setAccessibleName(_("Statistic to compare"))
        self.overview.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.overview.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self._figures_title = Label(bold=True)
        self.tables: list[TitledTable] = []
        self._rest, self._notes = column(spacing=MARGIN), column()
        self.beside, self._beside_remark = ReportTable(), Label(faint=True).selectable()
        self.beside_fold = Fold(_("Beside the earlier result"), holding(column(self._beside_remark, self.beside)))
        self.beside_fold.hide()
        self.pinned = PinnedAnswer(self, self.answer)
        self._lay_out()
        self.key_table.link_chosen.connect(self.link_chosen)
        self.verdict.remedy_chosen.connect(self.remedy_chosen)
        self.unfold.toggled.connect(self._show_details)
        self.topics.activated.connect(self.show_topic)
        self.chart_tabs.currentChanged.connect(self._show_chart)
        self.compared.activated.connect(self._show_overview)
        self.overview.selectionModel().currentChanged.connect(self._follow_overview)

    def _lay_out(self) -> None:
        self._chooser = row(self.topics, self.chart_tabs)
        self.topics.setToolTip(tooltip(_("What the chart and its statistics show.")))
        self.compared.setToolTip(tooltip(_("The statistic that the table compares.")))
        self._chooser.setStretch(0, 1)
        self._overview_title = Label(wrap=False, bold=True)
        self._overview_title.setMinimumHeight(self.compared.sizeHint().height())
        compare = row(self._overview_title, self.compared)
        compare.setStretch(1, 1)
        self._hint = Label(faint=True)
        self._overview_pane = holding(column(compare, self.overview, self._hint, None))
        self._figures_title.setMinimumHeight(self.compared.sizeHint().height())
        self._figures_pane = holding(column(self._figures_title, self.figures, None))
        self._panes = row(self._overview_pane, self._figures_pane, spacing=MARGIN)
        remark = row(self._chart_title, self.topic_lead)
        remark.setStretch(0, 1)
        chart = column(self._chooser, remark, self.chart, spacing=2)
        self._details = holding(column(self.detail, chart, self._panes, self._rest, self._notes, spacing=GAP))
        self._ways_on = holding(row(self.unfold, None, self.other_model))
        self._headline = row(self.answer, self.lead)
        self._headline.setStretch(0, 1)
        self._headline.setAlignment(self.lead, Qt.AlignmentFlag.AlignTop)
        opening = column(self._headline, self._range, self.basis, spacing=3)
        self._key_pane = holding(column(self.key_table, self._key_remark, spacing=4))
        body = column(
            opening,
            self.verdict,
            self.beside_fold,
            self.glance,
            self._key_pane,
            self._ways_on,
            self._details,
            None,
            margin=MARGIN,
        )
        self._content = holding(body)
        self._content.setBackgroundRole(QPalette.ColorRole.Base)
        self.setWidget(self._content)
        self.show_report(None)

    def show_report(self, report: Report | None) -> None:
        """The variable, chart and statistic in view stay chosen, if the new report has them."""
        self.report = report
        self._content.setVisible(report is not None)
        self.pinned.show_report(report)
        policy = Qt.ScrollBarPolicy
        self.setVerticalScrollBarPolicy(policy.ScrollBarAlwaysOn if report else policy.ScrollBarAlwaysOff)
        if report is None:
            return
        self._show_opening(report)
        _refill(self.topics, [topic.title for topic in report.topics])
        _refill(self.compared, [table.title for table in report.overview.tables] if report.overview else [])
        self._overview_pane.setVisible(report.overview is not None)
        self.compared.setVisible(self.compared.count() > 1)
        self._overview_title.setText(_("Compare") if self.compared.count() > 1 else self.compared.currentText())
        self._show_overview()
        self.show_topic(self.topics.currentIndex())
        self._show_rest(report)

    def show_beside(self, table: Table | None) -> None:
        self.beside_fold.setVisible(table is not None)
        if table:
            self.beside.show_table(table)
            self._beside_remark.setText(table.remark)

    def _show_opening(self, report: Report) -> None:
        glance, detail = report.glance, f"{report.misfit} {report.detail}".strip()
        self.answer.setText(report.answer)
        for label, text in (
            (self._range, report.figures_text),
            (self.basis, report.basis_text),
            (self.detail, detail),
            (self._key_remark, report.key_table and screen_remark(report.key_table)),
        ):
            label.setText(text or "")
            label.setVisible(bool(text))
        self.verdict.show_report(report)
        self.glance.show_report(report)
        self._key_pane.setVisible(report.key_table is not None)
        if report.key_table:
            self.key_table.show_in_place(report.key_table.for_people)
        _offer(self.lead, report.lead)
        self._ways_on.setVisible(glance is not None)
        self.other_model.setText(without_shortcut(glance.other_model.label) if glance else "")
        self._details.setVisible(glance is None or self.unfold.isChecked())

    def _show_details(self, is_open: bool) -> None:
        self._details.setVisible(is_open)
        self._arrange()
        if is_open:
            # They open below the first screen, where nobody would see that they had.
            QTimer.singleShot(0, self, lambda: self.verticalScrollBar().setValue(self._ways_on.y()))

    def _use_other_model(self) -> None:
        assert self.report and self.report.glance
        self.remedy_chosen.emit(self.report.glance.other_model)

    def _follow_lead(self) -> None:
        assert self.report and self.report.lead
        if not self.report.lead.choices:
            self.lead_chosen.emit(self.report.lead)
            return
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for lead in self.report.lead.choices:
            menu.addAction(without_shortcut(lead.label), partial(self.lead_chosen.emit, lead))
        menu.popup(self.lead.mapToGlobal(self.lead.rect().bottomLeft()))

    def _follow_topic_lead(self) -> None:
        assert self.report
        self.lead_chosen.emit(self.report.topics[self.topics.currentIndex()].lead)

    def show_topic(self, position: int) -> None:
        assert self.report
        topic = self.report.topics[position]
        self.topics.setCurrentIndex(position)
        self.topics.setVisible(len(self.report.topics) > 1)
        names, chosen = (
            [without_shortcut(chart.name) for chart in topic.charts],
            self.chart_tabs.tabText(self.chart_tabs.currentIndex()),
        )
        self.chart_tabs.blockSignals(True)
        while self.chart_tabs.count():
            self.chart_tabs.removeTab(0)
        for name in names:
            self.chart_tabs.addTab(name)
        self.chart_tabs.setCurrentIndex(names.index(chosen) if chosen in names else 0)
        self.chart_tabs.blockSignals(False)
        self.chart_tabs.setVisible(len(names) > 1)
        self._show_chart()
        _offer(self.topic_lead, topic.lead)
        self._figures_pane.setVisible(topic.table is not None)
        if topic.table:
            self._figures_title.setText(topic.title)
            self.figures.show_table(topic.table)
        self._mark_topic()
        self._arrange()

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self.pinned.place()
        self._arrange()

    def _arrange(self) -> None:
        width, height = self.width() - self.verticalScrollBar().sizeHint().width() - 40, self.height()
        self.verdict.arrange(width)
        self.glance.arrange(width, height)
        # A comparison that nearly fits scrolls sideways, rather than push the statistics out of sight.
        fits = min(self.overview.natural_width(), _LEAST_OVERVIEW) + self.figures.natural_width() <= width
        beside = fits and self._overview_pane.isVisibleTo(self)
        self._figures_pane.setMinimumWidth(self.figures.natural_width() if beside else 0)
        self._panes.setDirection(QBoxLayout.Direction.LeftToRight if fits else QBoxLayout.Direction.TopToBottom)
        self._chooser.setDirection(
            QBoxLayout.Direction.LeftToRight if width > 560 else QBoxLayout.Direction.TopToBottom
        )
        share = 0.4 if self.report and (self.report.overview or self.report.key_table) else 0.62
        names = len(self.chart.chart.y.categories) if self.report and self.chart.chart else 0
        self.chart.setFixedHeight(max(int(share * height), 250, 100 + names * (self.fontMetrics().height() + 1)))

    def _show_chart(self) -> None:
        assert self.report
        topic = self.report.topics[self.topics.currentIndex()]
        chart = topic.charts[self.chart_tabs.currentIndex()]
        can_drag = any(marker.handle for marker in chart.markers)
        self._chart_title.setText(chart.remark + (" " + _("Drag it there.")) * can_drag)
        self._chart_title.setVisible(bool(chart.remark or topic.lead))
        self.chart.show_chart(chart)
        self._arrange()

    def _show_overview(self) -> None:
        if self.report and self.report.overview:
            table = self.report.overview.tables[self.compared.currentIndex()]
            self.overview.show_table(table)
            self._hint.setText(table.remark or _("Click a figure to see its chart and statistics."))
            self._mark_topic()

    def _mark_topic(self) -> None:
        cells = self.report.overview.topic_at if self.report and self.report.overview else {}
        own = [cell for cell, topic in cells.items() if topic == self.topics.currentIndex()]
        current = self.overview.currentIndex()
        if own and (current.row(), current.column()) not in own:
            self.overview.setCurrentIndex(self.overview.source.index(*own[0]))

    def _follow_overview(self, index: QModelIndex) -> None:
        cells = self.report.overview.topic_at if self.report and self.report.overview else {}
        in_row = [topic for (line, _column), topic in cells.items() if line == index.row()]
        topic = cells.get((index.row(), index.column()), min(in_row, default=None))
        if topic is not None and topic != self.topics.currentIndex():
            self.show_topic(topic)

    def _show_rest(self, report: Report) -> None:
        """The same tables as before are refilled, so that the page stays where it was."""
        past = [report.history.table] if report.history else []
        tables = [table.for_people for table in (*past, *report.tables) if table.shown]
        if list(map(TitledTable.kind_of, tables)) != [each.kind for each in self.tables]:
            empty(self._rest)
            self.tables = list(map(TitledTable, tables))
            for each in self.tables:
                each.view.link_chosen.connect(self.link_chosen)
                self._rest.addWidget(each)
        for each, table in zip(self.tables, tables, strict=True):
            each.show_table(table)
        empty(self._notes)
        notes = [f"• {note.text}" for note in report.notes if note.level == "info" and not report.verdict]
        if notes:
            labels = [Label(note).selectable() for note in notes]
            self._notes.addWidget(holding(column(Label(_("Notes"), bold=True), *labels)))


def _offer(widget: QPushButton, lead: Lead | None) -> None:
    widget.setText(without_shortcut(lead.label) if lead else "")
    widget.setVisible(lead is not None)


def _refill(box: ComboBox, titles: list[str]) -> None:
    chosen = box.chosen()
    box.offer([(title, title) for title in titles])
    box.choose(chosen)
