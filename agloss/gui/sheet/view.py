"""The grid of claims. Nothing here may visit every row, as there can be millions."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from PySide6.QtCore import QItemSelection, QItemSelectionModel, QModelIndex, QRect, QSize, Qt
from PySide6.QtGui import QFont, QKeyEvent, QPainter
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
    QHeaderView,
    QStyle,
    QStyleOptionHeader,
    QTableView,
)

from agloss.core.arrays import Flags
from agloss.gui.sheet.model import SheetModel
from agloss.render.palette import colours_for
from agloss.text.language import _

_MOVE = QAbstractItemView.CursorAction
_MOVING_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Home, Qt.Key.Key_End)


@dataclass(frozen=True)
class Area:
    """A selected rectangle, in the rows that are in view."""

    rows: range
    columns: range


class _Header(QHeaderView):
    """Painted by hand: Qt's own asks about every cell of a column to see whether all of it is selected."""

    def __init__(self, orientation: Qt.Orientation, model: SheetModel) -> None:
        super().__init__(orientation)
        self._sheet = model
        self.setSectionsClickable(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)

    def paintSection(self, painter: QPainter, rect: QRect, section: int) -> None:
        option = QStyleOptionHeader()
        self.initStyleOption(option)
        option.rect, option.section = rect, section
        painter.save()
        self.style().drawControl(QStyle.ControlElement.CE_HeaderSection, option, painter, self)
        painter.restore()
        painter.save()
        painter.setPen(self.palette().buttonText().color())
        self.paint_label(painter, rect.adjusted(5, 2, -5, -2), section)
        painter.restore()

    def paint_label(self, painter: QPainter, rect: QRect, section: int) -> None:
        text = self._sheet.headerData(section, self.orientation())
        painter.drawText(rect, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, text)

    def sizeHint(self) -> QSize:
        digits = len(str(len(self._sheet.table) + 100))
        return QSize(self.fontMetrics().horizontalAdvance("0" * digits) + 14, 0)


class _ColumnHeader(_Header):
    """The column's name, and its role under it."""

    def paint_label(self, painter: QPainter, rect: QRect, section: int) -> None:
        bold = QFont(self.font())
        bold.setBold(True)
        painter.setFont(bold)
        name = self._sheet.headerData(section, self.orientation())
        name = painter.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, rect.width())
        painter.drawText(rect, Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop, name)
        role, colours = self._sheet.role_text(section), colours_for(self.palette())
        painter.setFont(self.font())
        painter.setPen(colours.main if role else colours.faint)
        painter.drawText(rect, Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignBottom, role or _("not used"))

    def sizeHint(self) -> QSize:
        return QSize(0, 2 * self.fontMetrics().height() + 8)


def _edge(filled: Flags, start: int, *, forward: bool) -> int:
    """The end of the run of filled cells that goes on from here; or else the next filled cell, or the last of all."""
    ahead = filled[start:] if forward else filled[start::-1]
    in_a_run = len(ahead) > 1 and ahead[0] and ahead[1]
    stops = np.flatnonzero(~ahead[1:] if in_a_run else ahead[1:])
    steps = int(stops[0]) + (not in_a_run) if len(stops) else len(ahead) - 1
    return start + steps if forward else start - steps


class SheetView(QTableView):
    def __init__(self, model: SheetModel) -> None:
        super().__init__()
        self.sheet = model
        self._names: list[str] = []
        self.setAccessibleName(_("Claims"))
        self.setHorizontalHeader(_ColumnHeader(Qt.Orientation.Horizontal, model))
        self.setVerticalHeader(_Header(Qt.Orientation.Vertical, model))
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setMinimumSectionSize(10)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.setModel(model)
        self.setWordWrap(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        model.modelReset.connect(self._fit_columns)
        model.refreshed.connect(self._refresh)

    def areas(self) -> list[Area]:
        """The selection as ranges; listing its cells would freeze on a large table."""
        selection = self.selectionModel().selection()
        ranges = map(selection.at, range(selection.count()))
        areas = [Area(range(each.top(), each.bottom() + 1), range(each.left(), each.right() + 1)) for each in ranges]
        current = self.currentIndex()
        if not areas and current.isValid():
            return [Area(range(current.row(), current.row() + 1), range(current.column(), current.column() + 1))]
        return areas

    def select(self, rows: range, columns: range) -> None:
        first, last = self.sheet.index(rows[0], columns[0]), self.sheet.index(rows[-1], columns[-1])
        self.setCurrentIndex(first)
        self.selectionModel().select(QItemSelection(first, last), QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def go_to(self, position: int, column: int) -> None:
        if self.sheet.row_of(position) is None:
            self.sheet.show_all()
        index = self.sheet.index(self.sheet.row_of(position) or 0, column)
        self.setCurrentIndex(index)
        self.scrollTo(index, QTableView.ScrollHint.PositionAtCenter)

    def finish_typing(self) -> None:
        """Keep what is being typed in a cell, before a command acts on the sheet."""
        if self.state() == QTableView.State.EditingState and (editor := self.indexWidget(self.currentIndex())):
            self.commitData(editor)
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def closeEditor(self, editor: Any, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, hint)
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache:
            self._move_down()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if self.state() != QTableView.State.EditingState:
                self._move_down()
        else:
            super().keyPressEvent(event)

    def moveCursor(self, action: QAbstractItemView.CursorAction, modifiers: Qt.KeyboardModifier) -> QModelIndex:
        """With Ctrl, as in a spreadsheet: to the edge of the data, or to its last cell."""
        current, rows, columns = self.currentIndex(), self.sheet.rows_in_view, self.sheet.table.columns
        if not (modifiers & Qt.KeyboardModifier.ControlModifier and current.isValid() and rows):
            return super().moveCursor(action, modifiers)
        row, column = current.row(), current.column()
        if action == _MOVE.MoveEnd:
            return self.sheet.index(rows - 1, len(columns) - 1)
        if action in (_MOVE.MoveUp, _MOVE.MoveDown):
            filled = ~columns[column].missing[self.sheet.positions(0, rows)]
            padded = np.append(filled, np.zeros(max(row + 1 - rows, 0), dtype=bool))
            return self.sheet.index(_edge(padded, row, forward=action == _MOVE.MoveDown), column)
        if action in (_MOVE.MoveLeft, _MOVE.MoveRight):
            filled = np.array([bool(self.sheet.index(row, place).data()) for place in range(len(columns))])
            return self.sheet.index(row, _edge(filled, column, forward=action == _MOVE.MoveRight))
        return super().moveCursor(action, modifiers)

    def selectionCommand(self, index: Any, event: Any = None) -> QItemSelectionModel.SelectionFlag:
        """Qt would take Ctrl with a key to mean that the selection stays behind."""
        flag = QItemSelectionModel.SelectionFlag
        if isinstance(event, QKeyEvent) and event.key() in _MOVING_KEYS:
            return flag.SelectCurrent if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else flag.ClearAndSelect
        return super().selectionCommand(index, event)

    def _move_down(self) -> None:
        current = self.currentIndex()
        self.setCurrentIndex(current.siblingAtRow(min(current.row() + 1, self.sheet.rowCount() - 1)))

    def _refresh(self) -> None:
        if self._names != self.sheet.table.names:
            self._fit_columns()
        self.updateGeometries()
        for part in (self, self.horizontalHeader(), self.verticalHeader()):
            part.viewport().update()

    def _fit_columns(self) -> None:
        self._names, metrics = self.sheet.table.names, self.fontMetrics()
        rows = range(min(self.sheet.rows_in_view, max(2000 // len(self._names), 3), 100))
        for place, name in enumerate(self._names):
            texts = [self.sheet.data(self.sheet.index(row, place)) for row in rows]
            widest = max(1.15 * metrics.horizontalAdvance(name), *map(metrics.horizontalAdvance, ["", *texts]))
            self.setColumnWidth(place, int(min(max(widest + 22, 98), 280)))
