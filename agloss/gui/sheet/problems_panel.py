"""The list of data problems, each of which leads to its cell."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtWidgets import QAbstractItemView, QTableView, QWidget

from agloss.data.table.table import ClaimTable
from agloss.gui.widgets import Label, button, column, row, tooltip
from agloss.text.language import _
from agloss.text.messages import Problem

_DISPLAY = Qt.ItemDataRole.DisplayRole


class _ProblemModel(QAbstractTableModel):
    def __init__(self, parent: QWidget, table: ClaimTable) -> None:
        super().__init__(parent)
        self.show(table, ())

    def show(self, table: ClaimTable, problems: Sequence[Problem]) -> None:
        self.beginResetModel()
        self.table, self._problems = table, problems
        self._starts = np.cumsum([0, *(len(problem.rows) for problem in problems)])
        self.endResetModel()

    def entry(self, line: int) -> tuple[Problem, int]:
        """The problem on this line, and the position of its row."""
        group = int(np.searchsorted(self._starts, line, side="right")) - 1
        return self._problems[group], int(self._problems[group].rows[line - self._starts[group]])

    def rowCount(self, parent: Any = None) -> int:
        return int(self._starts[-1])

    def columnCount(self, parent: Any = None) -> int:
        return 4

    def data(self, index: Any, role: int = _DISPLAY) -> Any:
        if role not in (_DISPLAY, Qt.ItemDataRole.ToolTipRole):
            return None
        problem, position = self.entry(index.row())
        if role != _DISPLAY:
            return tooltip(f"{problem.cause}. {problem.remedy}")
        cell = self.table.column(problem.column).text(position)
        return (str(self.table.row_numbers[position]), problem.column, cell, problem.cause)[index.column()]

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if role == _DISPLAY and orientation == Qt.Orientation.Horizontal:
            return (_("Row"), _("Column"), _("Cell"), _("Problem"))[section]
        return None


class ProblemsPanel(QWidget):
    cell_chosen = Signal(int, str)

    def __init__(self, table: ClaimTable) -> None:
        super().__init__()
        self._model = _ProblemModel(self, table)
        self._title = Label(bold=True)
        self.list = QTableView(wordWrap=False, showGrid=False)
        self.list.setTabKeyNavigation(False)
        self.list.setAccessibleName(_("Data problems"))
        self.list.setModel(self._model)
        self.list.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.list.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.list.verticalHeader().hide()
        self.list.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        header = self.list.horizontalHeader()
        header.setStretchLastSection(True)
        header.setHighlightSections(False)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        header.setDefaultSectionSize(72)
        self.list.selectionModel().currentRowChanged.connect(self._choose)
        heading = row(self._title, button(_("Close"), self.hide), margin=4)
        heading.setStretch(0, 1)
        self.setLayout(column(heading, self.list, spacing=0))
        self.setFixedHeight(165)
        self.hide()

    def show_problems(self, table: ClaimTable, problems: Sequence[Problem]) -> None:
        self._model.show(table, problems)
        self._title.setText(_("Data problems: choose one to go to its cell") if problems else _("No data problems"))

    def _choose(self, index: QModelIndex) -> None:
        if index.isValid():
            problem, position = self._model.entry(index.row())
            self.cell_chosen.emit(int(self._model.table.row_numbers[position]), problem.column)
