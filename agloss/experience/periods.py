"""Cutting a history into whole periods, for the number or the total of the claims in each."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from agloss.core.arrays import Floats, Integers
from agloss.core.model.frequency.history import SLACK, edges_back_from_the_end
from agloss.data.parsing.dates import iso
from agloss.data.time.calendar import CALENDAR_UNITS, period_name
from agloss.data.time.timeline import Horizon, Timeline, Window
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, Note, info

_MOST_PERIODS = 1_000_000
# A history that ends with its last claim ends a few days before the year does.
_NAMED_WITHIN = 0.05
_MONTHS = {"month": 1, "quarter": 3, "year": 12}
_USUAL_CLAIMS, _FEWEST_PERIODS = 5, 10


@dataclass(frozen=True)
class WholePeriods:
    period: Horizon
    edges: Floats  # positions
    includes_end: bool  # as a history of plain numbers does

    def __len__(self) -> int:
        return len(self.edges) - 1

    def of(self, positions: Floats) -> Integers:
        """Each claim's period, or −1."""
        index = np.searchsorted(self.edges, positions, side="right") - 1
        if self.includes_end:
            index[positions == self.edges[-1]] -= 1
        return np.where(index < len(self), index, -1)

    def notes(self, left_out: int) -> list[Note]:
        text = _("Only whole periods are counted. The claims in a part of one were left out: {count}.")
        return [info("partial-periods", text.format(count=formatting.exact(left_out)))] * (left_out > 0)


def whole_periods(
    timeline: Timeline, window: Window, claims: int, period: Horizon | None, *, ends_given: tuple[bool, bool]
) -> WholePeriods:
    """Calendar periods, where the dates allow."""
    period = period or _usual_period(timeline, window, claims)
    if period.unit is None and timeline.numbers_are_years:
        period = Horizon(period.length, "year")
    length = _length(timeline, period)
    if window.length / length > _MOST_PERIODS:
        message = _("That would make {count} periods, over the limit of {limit}. Choose a longer period.")
        count, limit = formatting.number(window.length / length), formatting.exact(_MOST_PERIODS)
        raise InputError(message.format(count=count, limit=limit))
    if timeline.unit and period.unit and (timeline.unit.days <= 1 or timeline.unit.name == "month"):
        edges = _calendar_edges(timeline, window, period)
        # A history that runs from its first claim to its last leaves out a few gaps' time.
        ragged = float(np.clip(4 * window.length / max(claims, 1), SLACK * length, length / 4))
        first, last = (SLACK * length if is_given else ragged for is_given in ends_given)
        edges = edges[(edges >= window.first - first) & (edges <= window.end + last)]
    else:
        length = round(length) if window.units else length
        edges = edges_back_from_the_end(window.first, window.end, length, units=window.units, slack=1e-9)
    if len(edges) < 2:
        raise InputError(_("The history has no whole {unit}. Choose a shorter period.").format(unit=period.name))
    return WholePeriods(period, edges, not window.units)


def _length(timeline: Timeline, period: Horizon) -> float:
    """In the timeline's positions."""
    if timeline.unit is None:
        if period.unit is None:
            return period.length
        raise InputError(_("The times are plain numbers, so give the period as a bare number in their unit."))
    if period.unit is None or period.length % 1:
        raise InputError(
            _('Give the period as a whole number of days, weeks, months, quarters or years: "month", say.')
        )
    length = timeline.horizon(period)
    if length < 1 - 1e-9 or (timeline.unit.days > 1 and abs(length - round(length)) > 1e-6):
        message = _("The claims are dated only by the {unit}. Choose a period made of those.")
        raise InputError(message.format(unit=_(timeline.unit.label)))
    return length


def _calendar_edges(timeline: Timeline, window: Window, period: Horizon) -> Floats:
    unit, size = CALENDAR_UNITS[period.unit or ""], int(period.length)
    first, last = unit.number(timeline.moments(np.array([window.first, window.last])))
    return timeline.exact_positions(unit.start(np.arange(first - first % size, last + size + 1, size)))


def _usual_period(timeline: Timeline, window: Window, claims: int) -> Horizon:
    """The shortest that holds a few claims, as long as there are enough of them."""
    if timeline.unit is None:
        periods = np.clip(claims / _USUAL_CLAIMS, _FEWEST_PERIODS, 1000)
        return Horizon(float(f"{window.length / periods:.1g}"), None)
    days = window.length * timeline.unit.days
    units = [unit for unit in CALENDAR_UNITS.values() if unit.days >= timeline.unit.days]
    units = units[:1] + [unit for unit in units[1:] if days / unit.days >= _FEWEST_PERIODS]
    return Horizon(1, next((unit for unit in units if claims * unit.days / days >= _USUAL_CLAIMS), units[-1]).name)


def covering_edges(timeline: Timeline, window: Window, period: Horizon, most: int) -> Floats:
    """Of the latest periods that together cover a window. The first and the last may reach beyond it."""
    length, unit = timeline.horizon(period), timeline.unit
    months = period.length * _MONTHS.get(period.unit or "", 0)
    if unit and (unit.days <= 1 or unit.name == "month") and months in (1, 2, 3, 4, 6, 12):
        edges = _calendar_edges(timeline, window, Horizon(months, "month"))
        return edges[np.count_nonzero(edges <= window.first) - 1 : np.count_nonzero(edges < window.end) + 1][
            -most - 1 :
        ]
    length = max(length if length > 10 else round(length), 1) if window.units else length
    edges = window.end - length * np.arange(min(np.ceil(window.length / length - 1e-9), most), -1, -1)
    return np.round(edges) if window.units else edges


def period_label(timeline: Timeline, start: float, end: float) -> str:
    """A calendar year, quarter or month goes by its name, and any other period by its start."""
    if timeline.unit is None:
        return f"{start:.6g}"
    moments = timeline.moments(np.array([start, end]))
    for unit in (CALENDAR_UNITS[name] for name in ("year", "quarter", "month")):
        numbers = unit.number(moments)
        if numbers[1] - numbers[0] == 1 and (unit.start(numbers) == moments).all():
            return period_name(unit, moments[0])
    return iso(moments[0])


@dataclass(frozen=True)
class PeriodAhead:
    name: str  # of the calendar's year, quarter or month that it is, or all but is; else empty
    bounds: tuple[str, str]


def period_ahead(timeline: Timeline, start: float, period: Horizon) -> PeriodAhead:
    """The period to predict, for people."""
    end, months = start + timeline.horizon(period), period.length * _MONTHS.get(period.unit or "", 0)
    if timeline.unit is None:
        return PeriodAhead("", (formatting.number(start, 6), formatting.number(end, 6)))
    first, after = (pd.Timestamp(each) for each in timeline.moments(np.array([start, end])))
    if months >= 1 and months == round(months) and after.year < 9000:
        after = first + pd.DateOffset(months=round(months))
    days = [np.datetime64(each).astype("datetime64[D]") for each in (first, after - pd.Timedelta(seconds=1))]
    name = ""
    for unit in (CALENDAR_UNITS[each] for each in _MONTHS):
        nearest = unit.start(unit.number(np.array(days[0] + round(unit.days / 2))))
        is_as_long = abs((end - start) * timeline.unit.days / unit.days - 1) < 1e-6
        if is_as_long and abs((nearest - days[0]) / np.timedelta64(1, "D")) <= _NAMED_WITHIN * unit.days:
            name = formatting.date(period_name(unit, nearest))
    return PeriodAhead(name, (formatting.date(str(days[0])), formatting.date(str(days[1]))))
