"""An option that is a small table: entered in a dialog, or following another table of the project."""

from collections.abc import Callable
from typing import Any

from agloss.analyses.framework.options import Spec
from agloss.data.table.table import ClaimTable
from agloss.data.time.schedules import MOST_ROWS
from agloss.gui.forms.editors import Context, Editor
from agloss.gui.open_table import OpenTable
from agloss.gui.widgets import ComboBox, button, column
from agloss.text.language import _
from agloss.text.messages import InputError, quoted


class TableEditor(Editor):
    def __init__(self, spec: Spec, optional: bool, enter: Callable[[], object]) -> None:
        super().__init__(spec, optional)
        self._value: Any = None
        self._fault, self._read_from = "", object()
        self.fed_by: OpenTable | None = None
        self.button, self.source = button("", enter), ComboBox()
        self.source.setAccessibleName(_("Where it comes from"))
        self.source.activated.connect(lambda: self.follow(self.source.chosen()))
        self.setLayout(column(self.source, self.button, spacing=2))
        self.setFocusProxy(self.button)

    def rows_of(self, table: ClaimTable) -> Any:
        raise NotImplementedError

    def summary(self, value: Any) -> str:
        raise NotImplementedError

    def value(self) -> Any:
        if self._fault:
            raise InputError(self._fault)
        return self._value

    def set_value(self, value: Any) -> None:
        self._value = value
        self.button.setText(self.summary(value))

    def set_context(self, context: Context) -> None:
        tables = [each for each in context.other_tables if len(each.table) <= MOST_ROWS or each is self.fed_by]
        named = [(each, _("Table {name}").format(name=quoted(each.name, 24))) for each in tables]
        self.source.offer([(None, _("Entered here")), *named])
        self.source.setHidden(not tables)
        self.follow(self.fed_by if self.fed_by in tables else None)

    def follow(self, table: OpenTable | None) -> None:
        """With None, what it last took stays."""
        before, self.fed_by = (self._value, self._fault), table
        self.source.choose(table)
        if table is None:
            self._fault, self._read_from = "", object()
        elif table.table is not self._read_from:
            self._fault, self._read_from = "", table.table
            try:
                self.set_value(self.spec.field.parse(self.rows_of(table.table)))
            except InputError as error:
                self._fault = str(error)
        if (self._value, self._fault) != before:
            self.edited.emit()

    def take(self, value: Any) -> None:
        """What is entered by hand no longer follows a table."""
        self.follow(None)
        self.set_value(value)
        self.edited.emit()
