"""A report's table on screen."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QSize, Qt
from PySide6.QtGui import QContextMenuEvent, QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QMenu, QSizePolicy, QTableView

from agloss.analyses.report import Format, Table
from agloss.data import formatting
from agloss.data.cells import Cell
from agloss.data.language import _
from agloss.data.writing import tab_separated
from agloss.gui.widgets import tooltip
from agloss.render.charts.ticks import shortened

_ROLE = Qt.ItemDataRole
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_MOST_ROWS_IN_VIEW = 45
_WIDEST_COLUMN = 430
_NARROWEST_TEXT = 170
_MOST_PADDING = 70
_LONG_TEXT = 22


class TableModel(QAbstractTableModel):
    table = Table("", "", (), ())

    def show(self, table: Table) -> None:
        self.beginResetModel()
        self.table = table
        self.endResetModel()

    def rowCount(self, parent: Any = None) -> int:
        return len(self.table.rows)

    def columnCount(self, parent: Any = None) -> int:
        return len(self.table.headings)

    def data(self, index: Any, role: int = _ROLE.DisplayRole) -> Any:
        if role == _ROLE.DisplayRole:
            return self.indent(index.column()) + self.table.text(index.row(), index.column())
        if role == _ROLE.ToolTipRole and len(text := self.table.text(index.row(), index.column())) > _LONG_TEXT:
            return tooltip(text)
        return self._alignment(index.column()) if role == _ROLE.TextAlignmentRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _ROLE.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.table.headings):
            return None
        if role == _ROLE.DisplayRole:
            return self.indent(section) + self.label(section)
        if role == _ROLE.ToolTipRole:
            return tooltip(self.table.headings[section].one_line)
        return self._alignment(section) if role == _ROLE.TextAlignmentRole else None

    def label(self, column: int) -> str:
        """Qt would elide a label of two lines as if it were one."""
        return "\n".join(shortened(line, _LONG_TEXT) for line in self.table.headings[column].label.split("\n"))

    def indent(self, column: int) -> str:
        """Keeps text clear of the right-aligned numbers before it."""
        return "   " if column and self.table.headings[column].format is Format.TEXT else ""

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        return _LEFT if self.table.headings[column].format is Format.TEXT else _RIGHT


class ReportTable(QTableView):
    """As tall as its rows, so that the report scrolls as one page."""

    def __init__(self, table: Table | None = None) -> None:
        super().__init__()
        self.source = TableModel(self)
        self.setModel(self.source)
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(10)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.horizontalHeader().setHighlightSections(False)
        self._widths: list[int] = []
        if table:
            self.show_table(table)

    def show_table(self, table: Table) -> None:
        self.source.show(table)
        self.setAccessibleName(table.title)
        metrics, sampled = self.fontMetrics(), range(min(len(table.rows), 100))
        self._widths = []
        for position in range(len(table.headings)):
            texts = [*self.source.label(position).split("\n"), *(table.text(row, position) for row in sampled)]
            widest = max(metrics.horizontalAdvance(self.source.indent(position) + text) for text in texts)
            self._widths.append(min(widest + 11, _WIDEST_COLUMN))
        self._fit()

    def natural_width(self) -> int:
        scrolls = self.source.rowCount() > _MOST_ROWS_IN_VIEW
        return sum(self._widths) + 2 * self.frameWidth() + scrolls * self.verticalScrollBar().sizeHint().width()

    def sizeHint(self) -> QSize:
        return QSize(self.natural_width(), self.height())

    def minimumSizeHint(self) -> QSize:
        return QSize(100, 0)

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._fit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction(_("Copy the &table"), self.copy_all)
        menu.addAction(_("Copy the &selection"), self.copy_selection).setEnabled(self.selectionModel().hasSelection())
        menu.popup(event.globalPos())

    def copy(self) -> None:
        """As cells for a spreadsheet, with every digit: those selected if there are several, or else all."""
        selection = self.selectionModel().selection()
        areas = list(map(selection.at, range(selection.count())))
        if sum(area.width() * area.height() for area in areas) > 1:
            self.copy_selection()
        else:
            self.copy_all()

    def copy_all(self) -> None:
        table = self.source.table
        header: list[Cell] = [heading.one_line for heading in table.headings]
        _put([header, *self._cells(range(len(table.rows)), range(len(header)))])

    def copy_selection(self) -> None:
        selection = self.selectionModel().selection()
        areas = list(map(selection.at, range(selection.count())))
        rows = {row for area in areas for row in range(area.top(), area.bottom() + 1)}
        columns = {column for area in areas for column in range(area.left(), area.right() + 1)}
        _put(self._cells(sorted(rows), sorted(columns)))

    def _cells(self, rows: Sequence[int], columns: Sequence[int]) -> list[list[Cell]]:
        return [[self.source.table.cell(row, column) for column in columns] for row in rows]

    def _fit(self) -> None:
        spare = self.width() - self.natural_width()
        widths = list(self._widths)
        if widths and spare < 0:
            # Long names give way before numbers are pushed out of sight.
            taken = min(max(max(widths) - _NARROWEST_TEXT, 0), -spare)
            widths[widths.index(max(widths))] -= taken
            spare += taken
        for position, width in enumerate(widths):
            self.setColumnWidth(position, width + min(max(spare, 0) // len(self._widths), _MOST_PADDING))
        rows = min(self.source.rowCount(), _MOST_ROWS_IN_VIEW) * self.verticalHeader().defaultSectionSize()
        scroll_bar = self.horizontalScrollBar().sizeHint().height() * (spare < 0)
        self.setFixedHeight(self.horizontalHeader().sizeHint().height() + rows + 2 * self.frameWidth() + scroll_bar)


def _put(rows: list[list[Cell]]) -> None:
    QGuiApplication.clipboard().setText(tab_separated(rows, formatting.marks.decimal))
