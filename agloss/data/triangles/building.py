"""A triangle from single claims, each paid in full when it is settled, or else when it is reported."""

from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Flags, Floats, Integers, ratio, sums_at
from agloss.core.reserving.triangle import LateClaims
from agloss.data.limits import LONGEST_TRIANGLE
from agloss.data.time.calendar import CALENDAR_UNITS, period_name
from agloss.data.time.timeline import Timeline, Unit, Window
from agloss.data.triangles.labels import Labels
from agloss.text.language import _
from agloss.text.messages import InputError

PERIOD_MONTHS = {"year": 12, "quarter": 3, "month": 1}
FEWEST_ORIGINS = 4


@dataclass(frozen=True)
class DevelopmentPeriods:
    """Equal periods, of which the last ends on the valuation date or at the end of the month before it."""

    edges: Floats  # positions
    names: tuple[str, ...]
    period: str | None

    @classmethod
    def of(cls, timeline: Timeline, window: Window, date: float, period: str | None) -> "DevelopmentPeriods":
        if timeline.unit is None:
            check_length(date - window.first)
            edges = np.arange(np.floor(window.first), np.floor(date) + 2)
            return cls(edges, tuple(f"{edge:g}" for edge in edges[:-1]), None)
        month, dated_by = CALENDAR_UNITS["month"], timeline.unit
        first, end = month.number(timeline.moments(np.array([window.first, date + 1]))).astype(int)
        possible = [name for name in PERIOD_MONTHS if CALENDAR_UNITS[name].days >= dated_by.days]
        period = period or next(
            (name for name in possible if end - first >= FEWEST_ORIGINS * PERIOD_MONTHS[name]), possible[-1]
        )
        check_period(period, dated_by)
        size = PERIOD_MONTHS[period]
        check_length((end - first) / size)
        months = end - size * np.arange(max(-((first - end) // size), 1), -1, -1)
        starts = month.start(months)
        names = [period_name(CALENDAR_UNITS[period], start) for start in starts[:-1]]
        if end % size:
            names = [
                f"{period_name(month, month.start(each))} – {period_name(month, month.start(each + size - 1))}"
                for each in months[:-1]
            ]
        return cls(np.ceil(timeline.exact_positions(starts) - 1e-9), tuple(names), period)

    @property
    def years(self) -> float:
        return PERIOD_MONTHS[self.period] / 12 if self.period else 1.0

    def of_each(self, positions: Floats) -> Integers:
        """What has not happened yet, or is NaN, lies after the last."""
        return np.searchsorted(self.edges, positions, side="right") - 1


def check_period(period: str, dated_by: Unit) -> None:
    if CALENDAR_UNITS[period].days < dated_by.days:
        message = _("The claims are dated only by the {unit}. Choose a period at least that long.")
        raise InputError(message.format(unit=_(dated_by.label)))


def check_length(periods: float) -> None:
    if periods >= LONGEST_TRIANGLE:
        message = _("That would make more origins than the limit of {limit}. Choose a longer period, or a later start.")
        raise InputError(message.format(limit=LONGEST_TRIANGLE))


@dataclass(frozen=True)
class ClaimTriangles:
    steps: DevelopmentPeriods
    origin: Integers  # of each claim
    amounts: Floats
    origins: int

    @property
    def labels(self) -> Labels:
        return Labels(self.steps.names[: self.origins], tuple(str(step + 1) for step in range(len(self.steps.names))))

    @property
    def ages(self) -> Integers:
        return len(self.steps.names) - np.arange(self.origins)

    def known(self, dates: Floats) -> Flags:
        return self.steps.of_each(dates) < len(self.steps.names)

    def cumulative(self, dates: Floats, *, counted: bool = False) -> Floats:
        """The amounts, or the claims, that had reached these dates by each cell."""
        width, known = len(self.steps.names), self.known(dates)
        cell = (self.origin * width + self.steps.of_each(dates) - self.origin)[known]
        sums = sums_at(cell, np.ones(len(cell)) if counted else self.amounts[known], self.origins * width)
        grid = np.cumsum(sums.reshape(self.origins, width), axis=1)
        return np.where(np.arange(width) < self.ages[:, None], grid, np.nan)

    def late_claims(self, reported: Floats) -> LateClaims:
        """As far as they are known by now."""
        claims, amounts = self.cumulative(reported, counted=True), self.cumulative(reported)
        count, cost = (grid[np.arange(self.origins), self.ages - 1] - grid[:, 0] for grid in (claims, amounts))
        return LateClaims(count, ratio(cost, count), ratio(amounts[:, 0], claims[:, 0]))
