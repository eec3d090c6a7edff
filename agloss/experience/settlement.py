"""Noticing a file that lists the claims settled in some years, whenever they occurred."""

from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Floats
from agloss.data.parsing.dates import iso
from agloss.data.roles.dates import Stage, stage_of
from agloss.data.roles.profiles import profiles_of
from agloss.data.roles.roles import Role, Roles
from agloss.data.table.column import Kind
from agloss.data.table.table import ClaimTable
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import Note, Remedy, quoted, warning

SELECTED_BY_SETTLEMENT = "selected-by-settlement"
_NEARLY_ALL = 0.95
# In a file of all that occurred, about one claim is expected to be missing by this reckoning.
_FEWEST_MISSED, _LEAST_SHARE_MISSED = 10, 0.03
_DAY = 86_400


@dataclass(frozen=True)
class Selection:
    column: str  # of settlements
    first: str  # day, in words
    last: str

    @property
    def finding(self) -> str:
        text = _("The file seems to list what was settled from {first} to {last}, whenever it occurred.")
        return text.format(first=self.first, last=self.last)

    @property
    def note(self) -> Note:
        text = _(
            "By their dates of occurrence, its early and its late years then lack claims, and a forecast is too low. "
            "Date the claims by column {column}."
        )
        return warning(SELECTED_BY_SETTLEMENT, f"{self.finding} {text.format(column=quoted(self.column))}")

    def remedy(self, roles: Roles) -> Remedy:
        later = {role.value: False for role in (Role.REPORT_TIME, Role.SETTLEMENT_TIME) if roles.get(role)}
        label = _("Date the claims by {column}").format(column=quoted(self.column, 24))
        return Remedy(label, {"data": {"time": self.column, **later}}, note=SELECTED_BY_SETTLEMENT)


def settlement_selection(table: ClaimTable, time: str) -> Selection | None:
    """Many claims occurred so long before the first settlement that some like them must have been settled sooner."""
    columns = profiles_of(table)
    own = columns[table.position(time)]
    if stage_of(own) is Stage.SETTLED or not (own.kind is Kind.DATE or own.holds_years):
        return None
    occurred = own.sample.values
    if own.kind is not Kind.DATE:
        # Dated by the end of its year, a claim is if anything too late to count as missed.
        years = (np.nan_to_num(occurred, nan=1970) - 1969).astype(np.int64).astype("datetime64[Y]")
        occurred = np.where(own.sample.has_value, years.astype("datetime64[s]"), np.datetime64("NaT", "s"))
    for column in columns:
        is_settlement = column.kind is Kind.DATE and stage_of(column) is Stage.SETTLED and not column.whole.doubt
        if is_settlement and column.filled_share >= _NEARLY_ALL and len(column.group_sizes) > 1:
            both = column.sample.has_value & ~np.isnat(occurred)
            days = (each[both].astype(np.int64) / _DAY for each in (occurred, column.sample.values))
            if both.any() and _missed(*days) > max(_FEWEST_MISSED, _LEAST_SHARE_MISSED * both.sum()):
                ends = (formatting.date(iso(end(column.whole.values))[:10]) for end in (np.nanmin, np.nanmax))
                return Selection(column.name, *ends)
    return None


def _missed(occurred: Floats, settled: Floats) -> float:
    """How many of the claims would have been settled before the first, had each had the delay of any other."""
    # One settlement in 200 may be misdated.
    skipped = len(settled) // 200
    first, delays = np.sort(settled)[skipped], np.sort(settled - occurred)
    return float(np.searchsorted(delays, (first - occurred)[occurred < first]).sum() / len(delays) - skipped)
