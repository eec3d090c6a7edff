"""Claims with the times of their reports and settlements."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agloss.core.arrays import Floats, Integers
from agloss.core.caching import cached_property
from agloss.core.work import Work
from agloss.data.claims.claims import Claims
from agloss.data.claims.extraction import Extraction
from agloss.data.roles.roles import Role, Roles
from agloss.data.roles.words import ROLE_WORDS
from agloss.data.table.table import ClaimTable
from agloss.data.time.calendar import CALENDAR_UNITS
from agloss.data.time.timeline import Moment, Timeline
from agloss.text.language import _
from agloss.text.messages import InputError, MissingRole, quoted


@dataclass(frozen=True)
class DelayedClaims:
    claims: Claims
    timeline: Timeline  # of the coarsest of the columns, and no finer than days
    occurred: Floats  # positions, for each row of the table that is a claim
    dates: Mapping[Role, Floats]  # the same; NaN for a claim that is still open
    table: ClaimTable
    # Where some dates are finer than the timeline's unit: the position at which the file's last day ends.
    fine_end: float | None = None
    # Settlements that were not asked for, unchecked. They too can show when the records began.
    other_dates: tuple[Floats, ...] = ()

    @property
    def later(self) -> Floats:
        """The first of the dates asked for."""
        return next(iter(self.dates.values()))

    @cached_property
    def in_units(self) -> bool:
        """Whether a time stands for a whole day, month or numbered period."""
        return bool(self.timeline.unit) or not np.any(np.append(self.occurred, self.later) % 1 > 0)


def extract_delays(
    table: ClaimTable,
    roles: Roles,
    sector_roles: Mapping[str, Roles],
    wanted: list[Role],
    work: Work,
    *,
    needs_amounts: bool,
    valued_on: Moment | None = None,
) -> DelayedClaims:
    """`wanted` is the report time, the settlement time or both."""
    extraction, columns = Extraction(table, work, needs_amounts=needs_amounts, valued_on=valued_on), {}
    for role in wanted:
        if not isinstance(name := roles.get(role), str):
            message = _("No column is chosen for “{what}”. Choose one (in a study: {key} under [data]).")
            raise MissingRole(message.format(what=_(ROLE_WORDS[role].question), key=role.value))
        columns[role] = extraction.later_times(roles, name, may_be_empty=role is Role.SETTLEMENT_TIME)
    claims = extraction.claims(roles, sector_roles, with_times=True)
    whole = claims.pooled()
    rows = {role: whole.rows[~np.isnan(times[whole.rows])] for role, times in columns.items()}
    timeline = Timeline.of(whole.times)
    for role, times in columns.items():
        if not len(rows[role]):
            raise InputError(
                _("Column {column} has no dates. Choose another column.").format(column=quoted(roles.get(role)))
            )
        timeline = _coarser(timeline, times[rows[role]])

    def placed(chosen: Integers, times: NDArray[Any]) -> Floats:
        positions = np.full(len(table), np.nan)
        positions[chosen] = timeline.positions(times)
        return positions

    occurred = placed(whole.rows, whole.times)
    dates = {role: np.maximum(placed(rows[role], times[rows[role]]), occurred) for role, times in columns.items()}
    fine_end, given = None, [whole.times, *(times[rows[role]] for role, times in columns.items())]
    if timeline.unit and timeline.unit.days > 1 and whole.times.dtype.kind == "M":
        units = [(Timeline.of(times).unit, times.max()) for times in given]
        ends = [unit.start(unit.number(last) + 1) for unit, last in units if unit and unit.days < timeline.unit.days]
        fine_end = float(timeline.exact_positions(np.max(ends))) if ends else None
    other_dates = []
    if roles.settlement_time and Role.SETTLEMENT_TIME not in wanted:
        column = table.column(roles.settlement_time)
        if column.values.dtype == whole.times.dtype:
            settled = whole.rows[column.has_value[whole.rows]]
            other_dates.append(np.maximum(placed(settled, column.values[settled]), occurred))
    return DelayedClaims(claims, timeline, occurred, dates, table, fine_end, tuple(other_dates))


def _coarser(timeline: Timeline, times: NDArray[Any]) -> Timeline:
    other = Timeline.of(times)
    if not (timeline.unit and other.unit):
        return Timeline(None)
    units = [CALENDAR_UNITS["day"], timeline.unit]
    # A few dates may fall on one weekday, or on one day of the month, by chance.
    if len(np.unique(times[:: len(times) // 10_000 + 1])) > 3:
        units.append(other.unit)
    return replace(timeline, unit=max(units, key=lambda unit: unit.days))
