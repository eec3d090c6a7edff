"""A risk profile: typed, pasted, or read from a file."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QFileDialog, QWidget

from agloss.analyses.framework.options import Spec, specs
from agloss.analyses.pricing.profile import Band, RiskProfile
from agloss.core.work import Work
from agloss.data.claims.risk_profiles import profile_rows
from agloss.data.limits import MOST_BANDS
from agloss.data.parsing.numbers import looks_like_number
from agloss.data.reading.reader import read_clipboard, read_table
from agloss.data.table.table import ClaimTable, ReadSettings
from agloss.gui.forms.grid_dialog import Grid, GridDialog
from agloss.gui.forms.table_editor import TableEditor
from agloss.gui.forms.typed_text import typed_number
from agloss.gui.help.window import offer_help
from agloss.gui.widgets import button
from agloss.text import formatting
from agloss.text.language import _, ngettext
from agloss.text.messages import InputError


class ProfileEditor(TableEditor):
    def __init__(self, spec: Spec, optional: bool) -> None:
        super().__init__(spec, optional, lambda: ProfileDialog(self, spec, self._value, self.take).open())

    def rows_of(self, table: ClaimTable) -> Sequence[Mapping[str, float]]:
        return profile_rows(table, Work())

    def summary(self, value: RiskProfile | None) -> str:
        count = len(value.bands) if value else 0
        text = ngettext("{count} band…", "{count} bands…", count).format(count=formatting.exact(count))
        return text if value else _("Paste a profile…")


class ProfileDialog(GridDialog):
    def __init__(
        self, parent: QWidget, spec: Spec, value: RiskProfile | None, take: Callable[[RiskProfile | None], None]
    ) -> None:
        advice = _(
            "Each band needs its premium, and its average sum insured or its top. Paste with the headings, "
            "and the columns find their places."
        )
        super().__init__(parent, spec, Grid([_(each.label) for each in specs(Band).values()], MOST_BANDS), advice)
        self._take = take
        self.tools.insertWidget(1, button(_("Read a file…"), self._read))
        self._show(spec.field.dump(value) if value else [])
        offer_help(self, "rating.md#a-risk-profile")

    def put_pasted(self, rows: list[list[str]]) -> None:
        if len(rows) < 2 or any(map(looks_like_number, rows[0])):
            super().put_pasted(rows)
            return
        text = QGuiApplication.clipboard().text()
        self._load(lambda work: _pasted_table(text, work))

    def take(self, texts: list[list[str]]) -> None:
        rows = []
        for number, cells in enumerate(texts, start=1):
            try:
                rows.append({key: typed_number(text) for key, text in zip(specs(Band), cells, strict=True) if text})
            except InputError as error:
                raise InputError(_("Row {number}: {fault}").format(number=number, fault=error)) from None
        self._take(self.spec.field.parse(list(filter(None, rows))) if any(rows) else None)

    def _read(self) -> None:
        name, _kind = QFileDialog.getOpenFileName(self, _("Read a risk profile"))
        if name:
            self._load(lambda work: read_table(Path(name), None, work))

    def _load(self, read: Callable[[Work], ClaimTable]) -> None:
        self.runner.start(_("Reading"), lambda work: profile_rows(read(work), work), self._show)

    def _show(self, bands: Sequence[Mapping[str, float]]) -> None:
        self.show_rows([[formatting.exact(band[key]) if key in band else "" for key in specs(Band)] for band in bands])


def _pasted_table(text: str, work: Work) -> ClaimTable:
    """A spreadsheet copies numbers in the user's own notation, which settles any that read in two ways."""
    table = read_clipboard(text, None, work)
    if any(column.doubt for column in table.columns):
        return read_clipboard(text, ReadSettings(decimal="," if formatting.marks.decimal == "," else "."), work)
    return table
