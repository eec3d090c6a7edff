"""Exposure and prices over a history, each as a multiple of its level in the period to predict."""

from dataclasses import dataclass

import numpy as np
from scipy.special import exprel

from agloss.core.arrays import Floats
from agloss.core.model.frequency.history import SLACK, Steps
from agloss.data.time.schedules import PlacedSchedule, Schedule
from agloss.data.time.timeline import Timeline
from agloss.text.language import _
from agloss.text.messages import InputError

_MOST_STEPS = 20_000
_LARGEST_MULTIPLE = 1e9


@dataclass(frozen=True)
class Stretches:
    """The history and the period to predict, in a timeline's positions."""

    timeline: Timeline
    start: float
    end: float
    next_start: float
    horizon: float
    place: str  # which sector, in words

    @property
    def year(self) -> float:
        """Where times are plain numbers, a rate is per horizon."""
        return self.timeline.year or self.horizon

    @property
    def next_inside(self) -> tuple[float, float]:
        """A year of 365.25 days must not need a row for the year after."""
        return self.next_start + SLACK * self.horizon, self.next_start + (1 - SLACK) * self.horizon

    def growing(self, percent: float, start: Floats, end: Floats) -> Floats:
        """The mean, from each start to its end, of what grows at this rate and is one when the history ends."""
        force = np.log1p(percent / 100) / self.year
        return np.exp(np.clip(force * (start - self.end), -200, 200)) * exprel(np.minimum(force * (end - start), 200))

    def at_rate(self, percent: float) -> Steps:
        steps = round(self.end - self.start) if self.timeline.unit else _MOST_STEPS
        edges = np.linspace(self.start, self.end, min(steps, _MOST_STEPS) + 1)
        return Steps(edges, self.growing(percent, edges[:-1], edges[1:]))

    def next_at_rate(self, percent: float) -> float:
        return float(self.growing(percent, np.array(self.next_start), np.array(self.next_start + self.horizon)))

    def placed(self, schedule: Schedule, name: str) -> PlacedSchedule:
        try:
            placed = PlacedSchedule.of(schedule, self.timeline)
        except InputError as error:
            raise InputError(f"{name}{self.place}: {error}") from None
        if missing := placed.missing(self.start, self.end):
            message = _("{table}{place} has no value for {periods}. Add them, or leave them out of the history.")
            raise InputError(message.format(table=name, place=self.place, periods=missing))
        return placed

    def next_from(self, placed: PlacedSchedule, name: str, remedy: str) -> float:
        if missing := placed.missing(*self.next_inside):
            message = _("{table}{place} has no value for {periods}, in the period to predict. {remedy}")
            raise InputError(message.format(table=name, place=self.place, periods=missing, remedy=remedy))
        return float(placed.steps(*self.next_inside).mean(*self.next_inside))

    def checked(self, steps: Steps, name: str) -> Steps:
        if not 1 / _LARGEST_MULTIPLE < steps.levels.min() <= steps.levels.max() < _LARGEST_MULTIPLE:
            message = _("{what}{place} changes more than a billion times over. Check the rate or the table.")
            raise InputError(message.format(what=name, place=self.place))
        return steps


@dataclass(frozen=True)
class Exposure:
    growth: float | None = None  # in percent a year
    table: Schedule | None = None
    next_level: float | None = None  # in the table's unit
    is_premium: bool = False
    next_total: float | None = None  # over the whole period to predict
    carries_last: bool = False  # whether the history's last level stands for a next one that is not given

    @property
    def name(self) -> str:
        return _("The premium table") if self.is_premium else _("The exposure table")

    def lacks_next(self, stretches: Stretches) -> bool:
        placed = stretches.placed(self.table or (), self.name)
        return not (self.next_level or self.next_total) and bool(placed.missing(*stretches.next_inside))


@dataclass(frozen=True)
class Prices:
    inflation: float | None = None  # in percent a year
    index: Schedule | None = None
    next_inflation: float | None = None


def exposure_steps(exposure: Exposure, stretches: Stretches) -> Steps | None:
    rate, table = exposure.growth, exposure.table
    if rate is not None and table:
        message = _("There is both a growth rate and an exposure table{place}. Remove one of them.")
        raise InputError(message.format(place=stretches.place))
    if not table:
        if exposure.next_level is not None:
            message = _("Next period's exposure{place} needs an exposure table to be measured against. Give one.")
            raise InputError(message.format(place=stretches.place))
        steps = stretches.at_rate(rate).over(stretches.next_at_rate(rate)) if rate else None
        return steps and stretches.checked(steps, _("The exposure"))
    steps = stretches.placed(table, exposure.name).steps(stretches.start, stretches.end)
    return stretches.checked(steps.over(next_exposure(exposure, stretches)), _("The exposure"))


def next_exposure(exposure: Exposure, stretches: Stretches) -> float:
    """Of one that has a table, in the unit of its rows."""
    placed = stretches.placed(exposure.table or (), exposure.name)
    if exposure.next_total:
        return exposure.next_total * placed.period_length / stretches.horizon
    if exposure.carries_last and exposure.lacks_next(stretches):
        return float(placed.steps(stretches.start, stretches.end).levels[-1])
    remedy = _("Add it, or give next period's exposure (in a study: next_exposure).")
    if exposure.is_premium:
        remedy = _("Add it, or give next period's premium (in a study: next_premium).")
    return exposure.next_level or stretches.next_from(placed, exposure.name, remedy)


def price_steps(prices: Prices, stretches: Stretches) -> Steps | None:
    rate, table, coming, name = prices.inflation, prices.index, prices.next_inflation, _("The price index")
    if rate is not None and table:
        message = _("There is both an inflation rate and a price index{place}. Remove one of them.")
        raise InputError(message.format(place=stretches.place))
    if not table:
        if not (rate or coming):
            return None
        level = stretches.next_at_rate((rate or 0) if coming is None else coming)
        return stretches.checked(stretches.at_rate(rate or 0).over(level), _("The level of prices"))
    placed = stretches.placed(table, name)
    steps = placed.steps(stretches.start, stretches.end)
    if coming is None:
        level = stretches.next_from(
            placed, name, _("Add it, or give the coming inflation (in a study: next_inflation).")
        )
    else:
        level = steps.levels[-1] * stretches.next_at_rate(coming) / stretches.growing(coming, *steps.edges[-2:])
    return stretches.checked(steps.over(level), _("The level of prices"))
