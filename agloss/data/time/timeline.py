"""Time as the model needs it: a unit, an observation window and a horizon in that unit."""

import re
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from agloss.core.arrays import Floats
from agloss.data.parsing.dates import Dates, are_years, from_serial, iso
from agloss.text import formatting
from agloss.text.language import N_, _
from agloss.text.messages import InputError, quoted

Moment = date | datetime | float

_SECONDS = {"s": 1, "m": 60, "h": 3600, "D": 86_400}
_YEAR = 365.25
_DAYS = {"day": 1.0, "week": 7.0, "month": _YEAR / 12, "quarter": _YEAR / 4, "year": _YEAR}
HORIZON_UNITS = {
    "day": (N_("day"), N_("days")),
    "week": (N_("week"), N_("weeks")),
    "month": (N_("month"), N_("months")),
    "quarter": (N_("quarter"), N_("quarters")),
    "year": (N_("year"), N_("years")),
}
_NEXT = {
    "day": (N_("the next day"), N_("the next {length} days")),
    "week": (N_("the next week"), N_("the next {length} weeks")),
    "month": (N_("the next month"), N_("the next {length} months")),
    "quarter": (N_("the next quarter"), N_("the next {length} quarters")),
    "year": (N_("the next year"), N_("the next {length} years")),
}
# Dates that all fall on one weekday, say, are no coincidence once there are this many.
_ENOUGH_DATES = 8
_DATES_SAMPLED = 100_000


@dataclass(frozen=True)
class Horizon:
    """The length of the period to predict. Without a unit it is in the file's own numbers."""

    length: float
    unit: str | None

    @classmethod
    def parse(cls, text: str) -> "Horizon | None":
        match = re.fullmatch(r"\s*([0-9]+\.?[0-9]*|\.[0-9]+)\s*(day|week|month|quarter|year)?(?(2)s?)\s*", text.lower())
        return cls(float(match[1]), match[2]) if match else None

    @property
    def name(self) -> str:
        """As in “claims in one year”."""
        if self.unit is None:
            return _("period of {length}").format(length=self.text())
        return _(HORIZON_UNITS[self.unit][0]) if self.length == 1 else self.text()

    @property
    def next(self) -> str:
        """Such as “the next year”. Each is a whole phrase, since in Spanish its words must agree."""
        text = _(_NEXT[self.unit][self.length != 1]) if self.unit else _("the next period of {length}")
        return text.format(length=formatting.exact(self.length))

    @property
    def plural(self) -> str:
        return _(HORIZON_UNITS[self.unit][1]) if self.unit and self.length == 1 else _("periods")

    def text(self) -> str:
        length = formatting.exact(self.length)
        return f"{length} {_(HORIZON_UNITS[self.unit][self.length != 1])}" if self.unit else length


@dataclass(frozen=True)
class Unit:
    """`size` of numpy's `code` units, counted from `phase`."""

    name: str
    label: str
    days: float
    code: str
    size: int = 1
    phase: int = 0

    def number(self, moments: Dates) -> Floats:
        if self.code in _SECONDS:
            # Far faster than numpy's own conversion.
            count = moments.astype("datetime64[s]", copy=False).view(np.int64) // _SECONDS[self.code]
        else:
            count = moments.astype(f"datetime64[{self.code}]").view(np.int64)
        return ((count - self.phase) // self.size if self.size > 1 else count).astype(float)

    def start(self, numbers: Any) -> Any:
        """The first second of the unit with this number, or of each of an array of them."""
        count = np.asarray(numbers).astype(np.int64) * self.size + self.phase
        return count.astype(f"datetime64[{self.code}]").astype("datetime64[s]")


_SECOND = Unit("second", N_("second"), 1 / 86400, "s")
_MINUTE = Unit("minute", N_("minute"), 1 / 1440, "m")
_HOUR = Unit("hour", N_("hour"), 1 / 24, "h")
_DAY = Unit("day", N_("day"), 1, "D")
_MONTH = Unit("month", N_("month"), _DAYS["month"], "M")
_WHOLE_YEAR = Unit("year", N_("year"), _YEAR, "Y")


@dataclass(frozen=True)
class Window:
    """From `first` to `last`: whole units, both included, or plain numbers."""

    first: float
    last: float
    units: bool

    @property
    def length(self) -> float:
        return self.end - self.first

    @property
    def end(self) -> float:
        return self.last + self.units


@dataclass(frozen=True)
class Timeline:
    unit: Unit | None  # None where times are plain numbers
    # How the file's numbers stand for dates, if they do.
    numbers_are_years: bool = False
    numbers_are_serials: bool = False

    @classmethod
    def of(cls, times: NDArray[Any], horizon: Horizon | None = None) -> "Timeline":
        if times.dtype.kind == "M":
            # A part of the dates that already shows days or seconds settles it for them all.
            unit = _resolution(times[:: len(times) // _DATES_SAMPLED + 1])
            return cls(unit if unit in (_DAY, _SECOND) else _resolution(times))
        if are_years(times):
            return cls(_WHOLE_YEAR, numbers_are_years=True)
        if horizon and horizon.unit and not np.isnat(dates := from_serial(times)).any():
            return cls(_resolution(dates), numbers_are_serials=True)
        return cls(None)

    @property
    def year(self) -> float | None:
        """In units."""
        return _YEAR / self.unit.days if self.unit else None

    def moments(self, positions: Floats) -> Dates:
        """Of positions that may lie inside a unit."""
        assert self.unit
        number = np.floor(positions)
        start = self.unit.start(number)
        return start + (self.unit.start(number + 1) - start) * (positions - number)

    def exact_positions(self, moments: Dates) -> Floats:
        """The reverse of `moments`."""
        assert self.unit
        number = self.unit.number(moments)
        start = self.unit.start(number)
        return number + (moments - start) / (self.unit.start(number + 1) - start)

    def first_day(self, position: float) -> str | float:
        """As an option would give a start there."""
        return self.ends(Window(position, position, self.unit is not None))[0]

    def day_before(self, position: float) -> str | float:
        """As an option would give an end just before it."""
        last = position - (self.unit is not None)
        return self.ends(Window(last, last, self.unit is not None))[1]

    def dates(self, times: NDArray[Any]) -> Dates:
        """Where there is a unit. A year stands for its first day."""
        if self.numbers_are_years:
            return _WHOLE_YEAR.start(times - 1970)
        return from_serial(times) if self.numbers_are_serials else times

    def positions(self, times: NDArray[Any]) -> Floats:
        """Each time's unit number; or the time itself, where there is no unit."""
        if self.unit is None:
            return times
        if self.numbers_are_years:
            return times - 1970
        return self.unit.number(self.dates(times))

    def position(self, moment: Moment, option: str, *, last: bool) -> float:
        """Of one end of a window. A year or a day stands for its first instant, or its last."""
        if self.unit is None:
            if isinstance(moment, date):
                message = _("{option} is a date, but the times are plain numbers. Give it as a number.")
                raise InputError(message.format(option=option))
            return moment
        return float(self.unit.number(np.array(instant(moment, option, last=last))))

    def horizon(self, horizon: Horizon) -> float:
        if horizon.unit is None and (self.unit is None or self.numbers_are_years):
            return horizon.length
        if self.unit is None:
            message = _(
                "The horizon is {horizon}, but the times are plain numbers with no known unit. "
                "Give the horizon as a bare number in their unit: 365.25 for a year, if they are days."
            )
        elif horizon.unit is None:
            message = _(
                'The horizon {horizon} has no unit, but the times are dates. Give one, as in "1 year" or "90 days".'
            )
        else:
            return horizon.length * _DAYS[horizon.unit] / self.unit.days
        raise InputError(message.format(horizon=quoted(horizon.text())))

    def splits_a_unit(self, start: Moment | None, end: Moment | None) -> bool:
        """Whether a window's end falls inside a week, month or year. A unit's first day may stand for all of it."""
        if self.unit is None or self.unit.days <= 1:
            return False
        for moment, last in ((start, False), (end, True)):
            if moment is not None:
                day = instant(moment, "", last=last).astype("datetime64[D]")
                number = float(self.unit.number(np.array(day)))
                if day not in (self.unit.start(number), self.unit.start(number + 1) - np.timedelta64(1, "D")):
                    return True
        return False

    def ends(self, window: Window) -> tuple[str, str] | tuple[float, float]:
        """The first and last day of the window in ISO form, or its two numbers."""
        if self.unit is None:
            return float(window.first), float(window.last)
        end = self.unit.start(window.last + 1) - np.timedelta64(1, "s")
        return iso(self.unit.start(window.first)), iso(end).removesuffix(" 23:59:59")

    def bounds(self, window: Window) -> tuple[str, str]:
        """Its ends for people."""
        first, last = self.ends(window)
        return moment_text(first), moment_text(last)


def moment_text(moment: str | float) -> str:
    return formatting.date(moment) if isinstance(moment, str) else formatting.exact(moment)


def instant(moment: Moment, option: str, *, last: bool) -> np.datetime64:
    if isinstance(moment, datetime):
        return np.datetime64(moment.replace(tzinfo=None), "s")
    if not isinstance(moment, date) and not are_years(np.array([moment])):
        message = _(
            "{option} is the number {number}, but the times are dates. Give a date, such as 2020-01-31, or a year."
        )
        raise InputError(message.format(option=option, number=f"{moment:g}"))
    period = np.datetime64(moment if isinstance(moment, date) else str(int(moment)))
    return (period + last).astype("datetime64[s]") - np.timedelta64(int(last), "s")


def _resolution(times: Dates) -> Unit:
    seconds = times.astype(np.int64)
    # Where most claims carry only their day, the few times of day cannot make the unit finer.
    if np.mean(seconds % 86400 != 0) > 0.5:
        coarser = [unit for unit, size in ((_HOUR, 3600), (_MINUTE, 60)) if not (seconds % size).any()]
        return coarser[0] if coarser and len(seconds) >= _ENOUGH_DATES else _SECOND
    days = pd.unique(seconds // 86400).astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    day_of_month = (days - months).astype(int)
    at_month_end = ((days + 1).astype("datetime64[M]") != months).all()
    same_day = np.ptp(day_of_month) == 0
    if not day_of_month.any() or (len(days) >= 3 and (at_month_end or same_day)):
        return _months(months.astype(np.int64), dated_by_end=bool(at_month_end))
    weekday = days.astype(np.int64) % 7
    if len(days) >= _ENOUGH_DATES and np.ptp(weekday) == 0:
        return Unit("week", N_("week"), 7, "D", 7, int(weekday[0]))
    return _DAY


def _months(months: NDArray[np.int64], *, dated_by_end: bool) -> Unit:
    """Months; or the years or quarters that dates such as 1 January stand for."""
    for name, size, enough in (("year", 12, 2), ("quarter", 3, 4)):
        if len(months) >= enough and np.ptp(months % size) == 0:
            return Unit(name, HORIZON_UNITS[name][0], _DAYS[name], "M", size, int(months[0] + dated_by_end) % size)
    return _MONTH
