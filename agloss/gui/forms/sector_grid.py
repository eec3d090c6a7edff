"""Each sector's own options: options down, sectors across."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtWidgets import QAbstractItemView, QDialog, QHeaderView, QStyledItemDelegate, QTableView, QWidget

from agloss.analyses.framework.common_options import SampleOverrides
from agloss.analyses.framework.options import shown_specs, specs
from agloss.gui.forms.editors import Context
from agloss.gui.forms.form import make_editor
from agloss.gui.help.window import offer_help
from agloss.gui.widgets import MARGIN, Bar, Label, button, column, ok_and_cancel, row, tooltip
from agloss.text.language import _
from agloss.text.messages import InputError
from agloss.text.names import folded

_ROLE = Qt.ItemDataRole


class SectorGridModel(QAbstractTableModel):
    def __init__(self, kind: type[SampleOverrides], sectors: list[str], own: Mapping[str, SampleOverrides]) -> None:
        super().__init__()
        self._kind, self.sectors = kind, sectors
        # An analysis's own options come before the kind of sample, which is changed less often.
        self.options = sorted(
            shown_specs(kind).items(), key=lambda item: (item[1].group, item[0] in specs(SampleOverrides))
        )
        known = {folded(name): options for name, options in own.items()}
        self.values = [[getattr(known.get(folded(name)), key, None) for name in sectors] for key, _spec in self.options]

    def overrides(self) -> dict[str, SampleOverrides]:
        keys = [key for key, _spec in self.options]
        columns = zip(self.sectors, zip(*self.values, strict=True), strict=True)
        own = {name: self._kind(**dict(zip(keys, values, strict=True))) for name, values in columns}
        return {name: options for name, options in own.items() if options != self._kind()}

    def rowCount(self, parent: Any = None) -> int:
        return len(self.options)

    def columnCount(self, parent: Any = None) -> int:
        return len(self.sectors)

    def flags(self, index: Any) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def data(self, index: Any, role: int = _ROLE.DisplayRole) -> Any:
        spec, value = self.options[index.row()][1], self.values[index.row()][index.column()]
        if role == _ROLE.DisplayRole:
            return spec.field.text(value)
        return tooltip(_(spec.help)) if role == _ROLE.ToolTipRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _ROLE.DisplayRole) -> Any:
        if role == _ROLE.ToolTipRole and orientation == Qt.Orientation.Vertical:
            return tooltip(_(self.options[section][1].help))
        if role != _ROLE.DisplayRole:
            return None
        return self.sectors[section] if orientation == Qt.Orientation.Horizontal else _(self.options[section][1].label)

    def put(self, index: Any, value: Any) -> None:
        self.values[index.row()][index.column()] = value
        self.dataChanged.emit(index, index)


class _Delegate(QStyledItemDelegate):
    def __init__(self, grid: "SectorGrid", context: Context) -> None:
        super().__init__(grid)
        self._grid, self._context = grid, context

    def createEditor(self, parent: QWidget, option: Any, index: Any) -> QWidget:
        editor = make_editor(self._grid.model.options[index.row()][1], self._context, optional=True, one_line=True)
        editor.setParent(parent)
        editor.setAutoFillBackground(True)
        editor.set_value(self._grid.model.values[index.row()][index.column()])
        # The inner widget has the focus, so the view cannot tell when to take the value.
        editor.edited.connect(lambda: self.commitData.emit(editor))
        return editor

    def setEditorData(self, editor: QWidget, index: Any) -> None:
        """Done once, on creation; doing it again would rewrite what is being typed."""

    def setModelData(self, editor: Any, model: Any, index: Any) -> None:
        try:
            model.put(index, editor.value())
            self._grid.set_fault(index, "")
        except InputError as error:
            model.put(index, None)
            self._grid.set_fault(index, f"{model.sectors[index.column()]} · {_(editor.spec.label)}: {error}")


class SectorGrid(QDialog):
    def __init__(
        self, parent: QWidget, kind: type[SampleOverrides], context: Context, own: Mapping[str, SampleOverrides]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Each sector's own options"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.model = SectorGridModel(kind, list(context.sectors), own)
        self.model.setParent(self)
        self._faults: dict[tuple[int, int], str] = {}
        self.view = QTableView()
        self.view.setModel(self.model)
        self.view.setItemDelegate(_Delegate(self, context))
        self.view.setEditTriggers(QAbstractItemView.EditTrigger.AllEditTriggers)
        self.view.verticalHeader().setDefaultSectionSize(28)
        self.view.horizontalHeader().setMinimumSectionSize(130)
        self.view.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.error = Bar("error")
        text = _(
            "An empty cell follows the option for all sectors. Separate cut points with semicolons. "
            "A deductible, limit or ceiling is a column, or a number that you type."
        )
        footer = row(button(_("Clear all"), self._clear), None, ok_and_cancel(self))
        offer_help(self, "loss-model.md#options")
        self.setLayout(column(Label(text), self.view, self.error, footer, margin=MARGIN))
        self.resize(
            min(240 + 140 * max(len(context.sectors), 3), max(parent.window().width() - 40, 600)),
            min(150 + 28 * self.model.rowCount(), parent.window().height() - 30),
        )

    def set_fault(self, index: Any, text: str) -> None:
        self._faults[index.row(), index.column()] = text
        if self.error.isVisible():
            self._show_faults()

    def accept(self) -> None:
        if not self._show_faults():
            super().accept()

    def _show_faults(self) -> bool:
        self.error.say(next(filter(None, self._faults.values()), ""))
        return any(self._faults.values())

    def _clear(self) -> None:
        self.view.reset()
        for option in range(self.model.rowCount()):
            for sector in range(self.model.columnCount()):
                self.model.put(self.model.index(option, sector), None)
        self._faults.clear()
        self._show_faults()
