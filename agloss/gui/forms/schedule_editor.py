"""A value for each period: typed, pasted, or read from a file."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from agloss.analyses.framework.options import Spec
from agloss.core.work import Work
from agloss.data.reading.reader import read_table
from agloss.data.table.table import ClaimTable
from agloss.data.time.schedules import MOST_ROWS, Schedule, period_label, schedule_rows
from agloss.gui.forms.grid_dialog import Grid, GridDialog
from agloss.gui.forms.table_editor import TableEditor
from agloss.gui.forms.typed_text import typed_number
from agloss.gui.help.window import offer_help
from agloss.gui.widgets import button
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError


class ScheduleEditor(TableEditor):
    def __init__(self, spec: Spec, optional: bool) -> None:
        super().__init__(spec, optional, lambda: ScheduleDialog(self, spec, self._value, self.take).open())

    def rows_of(self, table: ClaimTable) -> list[tuple[str, float]]:
        return schedule_rows(table)

    def summary(self, value: Schedule | None) -> str:
        return _("{first} to {last}…").format(first=value[0][0], last=value[-1][0]) if value else _("Enter a table…")


class ScheduleDialog(GridDialog):
    def __init__(
        self, parent: QWidget, spec: Spec, value: Schedule | None, take: Callable[[Schedule | None], None]
    ) -> None:
        advice = _(spec.help) + " " + _("Write each period as 2021, 2021-Q1 or 2021-03. An empty table means none.")
        super().__init__(parent, spec, Grid([_("Period"), _("Value")], MOST_ROWS), advice)
        self._take = take
        self.tools.insertWidget(1, button(_("Read a file…"), self._read))
        self._show(value or ())
        offer_help(self, "growth.md")

    def put_pasted(self, rows: list[list[str]]) -> None:
        has_header = rows and not any(character.isdigit() for character in rows[0][-1])
        super().put_pasted(rows[1:] if has_header else rows)

    def take(self, texts: list[list[str]]) -> None:
        rows = [_parsed(number, *cells) for number, cells in enumerate(texts, start=1) if any(cells)]
        self._take(self.spec.field.parse(rows) if rows else None)

    def _show(self, schedule: Schedule) -> None:
        self.show_rows([[period, formatting.exact(level)] for period, level in schedule])

    def _read(self) -> None:
        name, _kind = QFileDialog.getOpenFileName(self, _("Read a table of periods"))
        field = self.spec.field

        def read(work: Work) -> Schedule:
            return field.parse(schedule_rows(read_table(Path(name), None, work)))

        if name:
            self.runner.start(_("Reading"), read, self._show)


def _parsed(number: int, period: str, value: str) -> tuple[str, float]:
    try:
        return period_label(period), typed_number(value)
    except InputError as error:
        raise InputError(_("Row {number}: {fault}").format(number=number, fault=error)) from None
