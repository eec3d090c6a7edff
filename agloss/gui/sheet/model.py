"""The claim table as Qt sees it: filtered, with empty rows at the end to type into, and with its problems marked."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication

from agloss.core.arrays import Flags, Integers
from agloss.data.editing import cells
from agloss.data.editing.cells import Block
from agloss.data.roles.roles import Role
from agloss.data.roles.words import ROLE_WORDS
from agloss.data.table.column import Column, Kind
from agloss.data.table.display import editable_text, shown_text, usual_decimals
from agloss.data.triangles.cells import development_columns
from agloss.gui.document import Document
from agloss.gui.widgets import tooltip
from agloss.render.palette import colours_for
from agloss.text.language import _
from agloss.text.messages import Problem

_ROLE = Qt.ItemDataRole
_DISPLAY, _EDIT, _ALIGNMENT = _ROLE.DisplayRole, _ROLE.EditRole, _ROLE.TextAlignmentRole
_BACKGROUND, _TOOLTIP = _ROLE.BackgroundRole, _ROLE.ToolTipRole
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_FLAGS = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable
SPARE_ROWS = 30
_MOST_ROWS_AT_ONCE = 200_000


class SheetModel(QAbstractTableModel):
    # In place of dataChanged, for which Qt would visit millions of cells.
    refreshed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document = document
        self.table = document.table
        # The table's positions of the rows in view; None while there is no filter.
        self.visible: Integers | None = None
        # By row number, so that a filter survives sorting, inserting and deleting.
        self._hidden: Flags | None = None
        self._problems: Sequence[Problem] = ()
        self._decimals: dict[int, int | None] = {}
        self._shape = (SPARE_ROWS, len(self.table.columns))
        document.shown.connect(self._start_again)
        document.changed.connect(self._follow)

    @property
    def rows_in_view(self) -> int:
        return len(self.table) if self.visible is None else len(self.visible)

    def position(self, row: int) -> int:
        """In the table. The empty rows at the end continue its numbering."""
        if self.visible is not None and row < len(self.visible):
            return int(self.visible[row])
        return row + len(self.table) - self.rows_in_view

    def positions(self, first: int, after: int) -> Integers:
        if self.visible is None:
            return np.arange(first, after, dtype=np.int32)
        beyond = np.arange(max(first, len(self.visible)), after) + len(self.table) - len(self.visible)
        return np.concatenate([self.visible[first:after], beyond])

    def row_of(self, position: int) -> int | None:
        if self.visible is None:
            return position
        row = int(np.searchsorted(self.visible, position))
        return row if row < len(self.visible) and self.visible[row] == position else None

    def keep_only(self, matching: Flags) -> None:
        """Hide the rows that do not match, as well as those already hidden."""
        hidden = np.zeros(self.table.row_numbers.max(initial=0) + 1, dtype=bool)
        hidden[self.table.row_numbers] = ~matching | self._is_hidden()
        self._hidden = hidden
        self._reset()

    def show_all(self) -> None:
        self._hidden = None
        self._reset()

    def mark(self, problems: Sequence[Problem]) -> None:
        self._problems = problems
        self.refreshed.emit()

    def rowCount(self, parent: Any = None) -> int:
        return self._shape[0]

    def columnCount(self, parent: Any = None) -> int:
        return self._shape[1]

    def flags(self, index: Any) -> Qt.ItemFlag:
        return _FLAGS

    def data(self, index: Any, role: int = _DISPLAY) -> Any:
        if role not in (_DISPLAY, _ALIGNMENT, _BACKGROUND, _EDIT, _TOOLTIP):
            return None
        position, place = self.position(index.row()), index.column()
        if position >= len(self.table) or place >= len(self.table.columns):
            return None
        column = self.table.columns[place]
        if role == _ALIGNMENT:
            return None if column.kind is Kind.TEXT else _RIGHT
        if role == _DISPLAY:
            return shown_text(column, position, self._decimals_of(place))
        if role == _EDIT:
            return editable_text(column, position)
        fault, is_here = self._fault(column, position)
        if role == _TOOLTIP:
            return tooltip(fault) or None
        colours = colours_for(QGuiApplication.palette()) if fault else None
        return colours and QColor(colours.error_background if is_here else colours.warning_background)

    def setData(self, index: Any, value: Any, role: int = _EDIT) -> bool:
        text = str(value).strip()
        if text == (self.data(index, _EDIT) or ""):
            return False
        position = self.position(index.row())
        block = Block(np.array([position]), range(index.column(), index.column() + 1))
        self.document.perform(
            lambda sheet: cells.enter(sheet.table, _("Edit cell"), block, [[text]], sheet.conventions, sheet.work),
            # Only a new row, which lengthens every column, can take long.
            quick=True if position < len(self.table) or len(self.table) < _MOST_ROWS_AT_ONCE else None,
        )
        return True

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if role != _DISPLAY:
            return None
        if orientation == Qt.Orientation.Horizontal:
            return self.table.columns[section].name if section < len(self.table.columns) else ""
        position = self.position(section)
        return str(self.table.row_numbers[position]) if position < len(self.table) else ""

    def role_text(self, section: int) -> str:
        name, roles = self.headerData(section, Qt.Orientation.Horizontal), self.document.roles
        if name in development_columns(self.table.names, roles):
            return _(ROLE_WORDS[Role.DEVELOPMENT].short)
        return ", ".join(_(ROLE_WORDS[role].short) for role in roles.of_column(name))

    def _decimals_of(self, place: int) -> int | None:
        if place not in self._decimals:
            self._decimals[place] = usual_decimals(self.table.columns[place])
        return self._decimals[place]

    def _fault(self, column: Column, position: int) -> tuple[str, bool]:
        """What is wrong with the row, and whether it is in this cell."""
        found = ("", False)
        for problem in self._problems:
            at = problem.rows.searchsorted(problem.rows.dtype.type(position))
            if at < len(problem.rows) and problem.rows[at] == position:
                found = (f"{problem.column}: {problem.cause}. {problem.remedy}", problem.column == column.name)
                if found[1]:
                    break
        return found

    def _is_hidden(self) -> Flags:
        numbers = self.table.row_numbers
        if self._hidden is None:
            return np.zeros(len(numbers), dtype=bool)
        return np.append(self._hidden, False).take(numbers, mode="clip")

    def _start_again(self) -> None:
        self.table, self._hidden, self._problems = self.document.table, None, ()
        self._reset()

    def _reset(self) -> None:
        self.beginResetModel()
        self.visible = None if self._hidden is None else np.flatnonzero(~self._is_hidden())
        self._shape = (self.rows_in_view + SPARE_ROWS, len(self.table.columns))
        self._decimals.clear()
        self.endResetModel()

    def _follow(self) -> None:
        """Grow or shrink at the end, which unlike a reset keeps the selection, the scrolling and the widths."""
        rows_moved = self.table.row_numbers is not self.document.table.row_numbers
        self.table = self.document.table
        self._decimals.clear()
        if rows_moved:
            self._problems = ()
            self.visible = None if self._hidden is None else np.flatnonzero(~self._is_hidden())
        self._resize(0, self.rows_in_view + SPARE_ROWS)
        self._resize(1, len(self.table.columns))
        self.refreshed.emit()

    def _resize(self, axis: int, size: int) -> None:
        old, root = self._shape[axis], self.index(-1, -1)
        if size == old:
            return
        if size > old:
            begin, end = ((self.beginInsertRows, self.endInsertRows), (self.beginInsertColumns, self.endInsertColumns))[
                axis
            ]
        else:
            begin, end = ((self.beginRemoveRows, self.endRemoveRows), (self.beginRemoveColumns, self.endRemoveColumns))[
                axis
            ]
        begin(root, min(old, size), max(old, size) - 1)
        self._shape = (size, self._shape[1]) if axis == 0 else (self._shape[0], size)
        end()
