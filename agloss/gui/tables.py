"""A report's table on screen."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPoint, QSize, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QMenu, QSizePolicy, QTableView, QWidget

from agloss.analyses.framework.report import Format, Table, Value
from agloss.data.table.cells import Cell
from agloss.data.writing.tables import tab_separated
from agloss.gui.widgets import Fold, Label, column, holding, tooltip
from agloss.render.palette import colours_for
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import shortened

_ROLE = Qt.ItemDataRole
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_MOST_ROWS_IN_VIEW = 45
_WIDEST_COLUMN = 430
_NARROWEST_TEXT = 170
_MOST_PADDING = 70
_LONG_TEXT = 22
_LONG_TABLE = 25


@dataclass(frozen=True)
class ChosenCell:
    """One that a click can act on."""

    table: Table
    row: int
    column: int
    point: QPoint  # on the screen, for a menu

    @property
    def place(self) -> tuple[str | None, str]:
        return self.table.links[self.row, self.column]

    @property
    def value(self) -> Value:
        return self.table.rows[self.row][self.column]


def screen_remark(table: Table) -> str:
    return f"{table.hint} {table.remark}".strip()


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
        if role == _ROLE.BackgroundRole and (index.row(), index.column()) in self.table.shaded:
            return QColor(colours_for(QGuiApplication.palette()).shaded)
        if role == _ROLE.ToolTipRole and (index.row(), index.column()) in self.table.links:
            return tooltip(self.table.hint or _("Click a ratio to change it, or an average to select it."))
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

    link_chosen = Signal(ChosenCell)

    def __init__(self, table: Table | None = None, most_rows: int = _MOST_ROWS_IN_VIEW) -> None:
        super().__init__()
        self._most_rows = most_rows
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
        self.clicked.connect(self._offer_link)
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

    def show_in_place(self, table: Table) -> None:
        """The same cell stays current, so that the keyboard carries on from it."""
        current = self.currentIndex()
        self.show_table(table)
        self.setCurrentIndex(self.source.index(current.row(), current.column()))

    def natural_width(self) -> int:
        scrolls = self.source.rowCount() > self._most_rows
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
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space) and self.source.table.links:
            self._offer_link(self.currentIndex())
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

    def _offer_link(self, index: QModelIndex) -> None:
        is_selecting = QGuiApplication.keyboardModifiers() & (
            Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.ControlModifier
        )
        if (index.row(), index.column()) in self.source.table.links and not is_selecting:
            point = self.viewport().mapToGlobal(self.visualRect(index).bottomLeft())
            self.link_chosen.emit(ChosenCell(self.source.table, index.row(), index.column(), point))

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
        rows = min(self.source.rowCount(), self._most_rows) * self.verticalHeader().defaultSectionSize()
        scroll_bar = self.horizontalScrollBar().sizeHint().height() * (spare < 0)
        self.setFixedHeight(self.horizontalHeader().sizeHint().height() + rows + 2 * self.frameWidth() + scroll_bar)


def _put(rows: list[list[Cell]]) -> None:
    QGuiApplication.clipboard().setText(tab_separated(rows, formatting.marks.decimal))


class TitledTable(QWidget):
    """A long one is folded, so that what follows it can be found, and is filled only when opened."""

    def __init__(self, table: Table) -> None:
        super().__init__()
        self.kind, self._table = self.kind_of(table), table
        self.view, self._remark = ReportTable(), Label(faint=True)
        body = column(self.view, self._remark)
        self._fold = Fold(table.title, holding(body)) if self.kind[1] else None
        self.setLayout(column(self._fold) if self._fold else column(Label(table.title, bold=True), body))
        if self._fold:
            self._fold.heading.toggled.connect(self._fill)

    @staticmethod
    def kind_of(table: Table) -> tuple[str, bool]:
        return table.title, table.folded or len(table.rows) > _LONG_TABLE

    def show_table(self, table: Table) -> None:
        self._table = table
        self._remark.setText(screen_remark(table))
        self._remark.setHidden(not screen_remark(table))
        self._fill()

    def _fill(self) -> None:
        if self._fold is None or self._fold.heading.isChecked():
            self.view.show_in_place(self._table)
