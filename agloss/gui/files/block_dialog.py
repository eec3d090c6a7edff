"""Picking a block of cells with the mouse, from the sheet as it stands."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QDialog, QDialogButtonBox, QTableView, QWidget

from agloss.analyses.framework.report import Format, Heading, Table
from agloss.data.reading.references import CellRange, cell_name
from agloss.data.reading.workbooks.worksheet import Corner
from agloss.gui.tables import TableModel
from agloss.gui.widgets import MARGIN, Label, column, ok_and_cancel, row
from agloss.text.language import _


class _Cells(TableModel):
    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        if orientation == Qt.Orientation.Vertical and role == Qt.ItemDataRole.DisplayRole:
            return str(section + 1)
        return super().headerData(section, orientation, role)


class BlockDialog(QDialog):
    def __init__(self, parent: QWidget, corner: Corner) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Pick a block of cells"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._corner = corner
        self.block: CellRange | None = None
        letters = [cell_name(0, position)[:-1] for position in range(max(map(len, corner.rows), default=0))]
        cells = _Cells(self)
        cells.show(Table.of("cells", "", [Heading(each, each, Format.TEXT) for each in letters], corner.rows))
        self.view = QTableView(wordWrap=False)
        self.view.setAccessibleName(_("Cells"))
        self.view.setModel(cells)
        self.view.setSelectionMode(QAbstractItemView.SelectionMode.ContiguousSelection)
        self.view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.view.selectionModel().selectionChanged.connect(self._follow_selection)
        self._chosen, buttons = Label(bold=True), ok_and_cancel(self)
        self.ok = buttons.button(QDialogButtonBox.StandardButton.Ok)
        self.ok.setEnabled(False)
        hint = Label(_("Drag over the block, with its headings. Down to the last row shown means down to the end."))
        self.setLayout(column(hint, self.view, row(self._chosen, None, buttons), margin=MARGIN, spacing=MARGIN))
        self.resize(700, 480)

    def _follow_selection(self) -> None:
        selection = self.view.selectionModel().selection()
        areas = [selection.at(index) for index in range(selection.count())]
        self.block = None
        if areas:
            top, bottom = min(area.top() for area in areas), max(area.bottom() for area in areas) + 1
            left, right = min(area.left() for area in areas), max(area.right() for area in areas) + 1
            bottom = self._corner.height if bottom == len(self._corner.rows) else bottom
            self.block = CellRange(range(top, bottom), range(left, right))
        self._chosen.setText(str(self.block or ""))
        self.ok.setEnabled(self.block is not None)
