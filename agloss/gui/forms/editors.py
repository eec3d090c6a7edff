"""A widget for each simple type of option."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from agloss.analyses.framework import fields
from agloss.analyses.framework.options import Spec
from agloss.analyses.framework.report import Report
from agloss.data.claims.sectors import find_sectors
from agloss.data.parsing.vocabulary import mentions
from agloss.data.roles.roles import Roles
from agloss.data.table.column import Kind
from agloss.data.table.table import ClaimTable
from agloss.data.time.timeline import HORIZON_UNITS, Horizon
from agloss.gui.forms.typed_text import typed_date, typed_number, typed_numbers
from agloss.gui.open_table import OpenTable
from agloss.gui.tables import ChosenCell
from agloss.gui.widgets import ComboBox, column, row
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError

_ROWS_SAMPLED = 50_000
_UNSET = object()
# Gives the factors to ultimate of each analysis in the project that has some, by its title.
Patterns = Callable[[], Mapping[str, tuple[float, ...]]]


@dataclass(frozen=True)
class Context:
    """What the choices in a form depend on."""

    table: ClaimTable
    roles: Roles
    sectors: tuple[str, ...] = ()
    patterns: Patterns = dict
    other_tables: tuple[OpenTable, ...] = ()

    def sector_names(self) -> tuple[str, ...]:
        """Those of some of the rows, so that a huge table cannot stall the window."""
        if self.roles.sector:
            some = slice(None, None, len(self.table) // _ROWS_SAMPLED + 1)
            with suppress(InputError):
                return find_sectors(self.table.column(self.roles.sector).take(some)).names
        return self.sectors


class Editor(QWidget):
    edited = Signal()
    acts_on: tuple[str, ...] = ()  # the names of the report's tables whose cells it answers for

    def __init__(self, spec: Spec, optional: bool) -> None:
        super().__init__()
        self.spec, self.optional = spec, optional

    @property
    def shows_example(self) -> bool:
        """Whether it holds a value to type over, where it was given none."""
        return False

    def value(self) -> Any:
        """The checked value, or an `InputError`."""
        raw = self.raw()
        return None if raw is None and self.optional else self.spec.field.parse(raw)

    def raw(self) -> Any:
        raise NotImplementedError

    def set_value(self, value: Any) -> None:
        raise NotImplementedError

    def set_context(self, context: Context) -> None:
        """Most editors do not depend on the data."""

    def act_on(self, cell: ChosenCell, report: Report) -> None:
        raise NotImplementedError


class LineEditor(Editor):
    def __init__(self, spec: Spec, optional: bool) -> None:
        super().__init__(spec, optional)
        self.line = QLineEdit(placeholderText=_(spec.unset) if spec.unset else "")
        self.line.textEdited.connect(self.edited)
        self.row = row(self.line)
        self.setLayout(self.row)
        self.setFocusProxy(self.line)

    def raw(self) -> Any:
        text, field = self.line.text().strip(), self.spec.field
        if not text:
            return None if self.optional or not isinstance(field, fields.NumberList) else []
        if isinstance(field, fields.NumberList):
            return typed_numbers(text)
        is_number = isinstance(field, fields.Number | fields.WholeNumber)
        is_plain_time = isinstance(field, fields.MomentField) and not set(text[1:]) & set("-/") and text.count(".") < 2
        if is_number or is_plain_time:
            return typed_number(text)
        return typed_date(text) if isinstance(field, fields.MomentField) else text

    def set_value(self, value: Any) -> None:
        self.line.setText(self.spec.field.text(value))
        self.line.setCursorPosition(0)


class ChoiceEditor(Editor):
    def __init__(self, spec: Spec, optional: bool) -> None:
        super().__init__(spec, optional)
        self.box = ComboBox()
        self.box.activated.connect(self.edited)
        self.setLayout(row(self.box))
        self.setFocusProxy(self.box)
        self._offer(list(spec.field.words.items()))

    def raw(self) -> Any:
        return self.box.chosen()

    def set_value(self, value: Any) -> None:
        self.box.choose(value)

    def _offer(self, choices: list[tuple[Any, str]]) -> None:
        self.box.offer([(None, _(self.spec.unset)), *choices] if self.spec.unset else choices)

    def _allow_typing(self) -> None:
        self.box.setEditable(True)
        self.box.setInsertPolicy(ComboBox.InsertPolicy.NoInsert)
        self.box.editTextChanged.connect(self.edited)


class ColumnEditor(ChoiceEditor):
    def set_context(self, context: Context) -> None:
        field, chosen = self.spec.field, self.box.chosen()
        kinds = field.kinds if isinstance(field, fields.ColumnName) else (Kind.NUMBER, Kind.TEXT)
        names = [(column.name, column.name) for column in context.table.columns if column.kind in kinds]
        self._offer([*field.words.items(), *names])
        role = field.role if isinstance(field, fields.ColumnName) else None
        words = field.named if isinstance(field, fields.ColumnName) else frozenset()
        named = next((name for name, _words in names if mentions(name, words)), None)
        likeliest = next((column.name for column in context.table.columns if column.kind is kinds[0]), None)
        proposed = (role and context.roles.get(role)) or named or (None if self.spec.unset else likeliest)
        self.box.choose(chosen or proposed)

    def set_value(self, value: Any) -> None:
        is_proposed = not self.spec.unset or getattr(self.spec.field, "named", None)
        if value is not None or not is_proposed:
            super().set_value(value)


class SectorEditor(ChoiceEditor):
    acts_on = ("sectors",)

    def act_on(self, cell: ChosenCell, report: Report) -> None:
        self.set_value(cell.place[0])
        self.edited.emit()

    """A sector that is not listed can be typed."""

    def __init__(self, spec: Spec, optional: bool) -> None:
        super().__init__(spec, optional)
        self._allow_typing()

    def raw(self) -> Any:
        text = self.box.currentText().strip()
        return None if text in ("", _(self.spec.unset)) else text

    def set_value(self, value: Any) -> None:
        with QSignalBlocker(self.box):
            self.box.choose(value)
            self.box.setEditText(value or _(self.spec.unset))

    def set_context(self, context: Context) -> None:
        chosen, names = self.raw(), context.sector_names()
        with QSignalBlocker(self.box):
            self._offer([(name, name) for name in names])
        self.set_value(chosen)


class ShareEditor(LineEditor):
    def raw(self) -> Any:
        text = self.line.text().strip()
        if text and not 0 <= typed_number(text) <= 100:
            raise InputError(_("Give a share from 0 to 100%."))
        return typed_number(text) / 100 if text else None


class BoundEditor(ColumnEditor):
    """A column from the list, or a number typed in its place."""

    def __init__(self, spec: Spec, optional: bool) -> None:
        super().__init__(spec, optional)
        self._allow_typing()

    def raw(self) -> Any:
        text = self.box.currentText().strip()
        if (index := self.box.findText(text)) >= 0:
            self.box.setCurrentIndex(index)
            return self.box.chosen()
        return typed_number(text) if text else None

    def set_value(self, value: Any) -> None:
        if isinstance(value, float):
            self.box.setEditText(formatting.exact(value))
        else:
            super().set_value(value)


class ChoicesEditor(Editor):
    def __init__(self, spec: Spec, optional: bool) -> None:
        super().__init__(spec, optional)
        assert isinstance(spec.field, fields.Choices)
        self.boxes = {name: QCheckBox(_(words)) for name, words in spec.field.labels.items()}
        for box in self.boxes.values():
            box.clicked.connect(self.edited)
        self.setLayout(column(*self.boxes.values(), spacing=0))
        self.setFocusProxy(next(iter(self.boxes.values())))
        self._all_is_unset = True

    def raw(self) -> list[str] | None:
        chosen = [name for name, box in self.boxes.items() if box.isChecked()]
        return None if len(chosen) == len(self.boxes) and self._all_is_unset else chosen

    def set_value(self, value: tuple[str, ...] | None) -> None:
        self._all_is_unset = len(value or ()) < len(self.boxes)
        for name, box in self.boxes.items():
            box.setChecked(value is None or name in value)


class HorizonEditor(Editor):
    def __init__(self, spec: Spec, optional: bool) -> None:
        super().__init__(spec, optional)
        self.length, self.unit = QLineEdit("1"), ComboBox()
        self.length.setMaximumWidth(64)
        units: list[tuple[object, str]] = [(_UNSET, _(spec.unset))] if optional else []
        units += [(unit, _(words[1])) for unit, words in HORIZON_UNITS.items()]
        self.unit.offer([*units, (None, _("of the file's units"))])
        self.unit.setAccessibleName(_(spec.label))
        self.length.textEdited.connect(self.edited)
        self.unit.activated.connect(self.edited)
        self.unit.currentIndexChanged.connect(lambda: self.length.setVisible(self.unit.chosen() is not _UNSET))
        self.setLayout(row(self.length, self.unit))
        self.length.setHidden(optional)
        self.setFocusProxy(self.unit if optional else self.length)

    def value(self) -> Horizon | None:
        if self.unit.chosen() is _UNSET:
            return None
        length = typed_number(self.length.text())
        if length <= 0:
            raise InputError(_("Give a length above zero."))
        return Horizon(length, self.unit.chosen())

    def set_value(self, value: Horizon | None) -> None:
        self.length.setText(formatting.exact(value.length if value else 1))
        self.unit.choose(value.unit if value else _UNSET)
