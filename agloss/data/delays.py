"""Claims with the time from each to its report or its settlement."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from agloss.core.arrays import Floats
from agloss.core.work import Work
from agloss.data.calendar import CALENDAR_UNITS
from agloss.data.claims import Claims, Extraction
from agloss.data.language import _
from agloss.data.messages import InputError, quoted
from agloss.data.roles import Roles
from agloss.data.table import ClaimTable
from agloss.data.timeline import Timeline


@dataclass(frozen=True)
class DelayedClaims:
    claims: Claims
    timeline: Timeline  # of the coarser of the two columns, and no finer than days
    occurred: Floats  # positions, for each row of the table that is a claim
    later: Floats  # NaN for a claim that is still open

    @property
    def in_units(self) -> bool:
        """Whether a time stands for a whole day, month or numbered period."""
        known = np.append(self.occurred, self.later)
        return bool(np.all(known[~np.isnan(known)] % 1 == 0))


def extract_delays(
    table: ClaimTable, roles: Roles, sector_roles: Mapping[str, Roles], column: str, work: Work, *, may_be_open: bool
) -> DelayedClaims:
    extraction = Extraction(table, work, needs_amounts=False)
    times = extraction.later_times(roles, column, may_be_empty=may_be_open)
    claims = extraction.claims(roles, sector_roles, with_times=True)
    whole = claims.pooled()
    rows = whole.rows[~np.isnan(times[whole.rows])]
    if not len(rows):
        raise InputError(_("Column {column} has no dates. Choose another column.").format(column=quoted(column)))
    timeline, other = Timeline.of(whole.times), Timeline.of(times[rows])
    if timeline.unit and other.unit:
        # A few reports may fall on one weekday or one day of the month by chance.
        units = [CALENDAR_UNITS["day"], timeline.unit, *[other.unit] * (len(np.unique(times[rows])) > 3)]
        coarsest = max(units, key=lambda unit: unit.days)
        is_nested = timeline.unit.days <= 1 or other.unit.days <= 1 or timeline.unit.phase == other.unit.phase
        timeline = replace(timeline, unit=coarsest if is_nested else timeline.unit)
    elif timeline.unit:
        timeline = other
    occurred, later = np.full((2, len(table)), np.nan)
    occurred[whole.rows], later[rows] = timeline.positions(whole.times), timeline.positions(times[rows])
    return DelayedClaims(claims, timeline, occurred, np.maximum(later, occurred))
