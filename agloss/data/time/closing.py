"""The day of each valuation or transaction, counted from 1970."""

import re

import numpy as np

from agloss.core.arrays import Floats
from agloss.data.parsing.dates import DateOrder, Dates, are_years, iso, month_number, parse_date
from agloss.data.table.cells import as_raw, cell_text
from agloss.data.table.column import Column, Kind
from agloss.data.time.timeline import Timeline
from agloss.text import formatting

_YEAR = r"(?P<year>(?:19|20)\d\d)"
_DAY_LAST = re.compile(rf"{_YEAR}[-_./ ]?(?P<month>[01]\d)[-_./ ]?(?P<day>[0-3]\d)(?!\d)")
_YEAR_LAST = re.compile(rf"(?<!\d)(\d\d?)[-_./ ]?(\d\d)[-_./ ]?{_YEAR}")
_QUARTER = re.compile(r"(?<![a-z])[qt]([1-4])(?!\d)", re.IGNORECASE)
_MONTH_LAST = re.compile(rf"{_YEAR}[-_./ ]?(?P<month>0[1-9]|1[0-2])(?!\d)")


def day_numbers(dates: Dates) -> Floats:
    return np.where(np.isnat(dates), np.nan, dates.astype("datetime64[D]").astype(float))


def as_date(day: float) -> np.datetime64:
    return np.datetime64(int(day), "D")


def day_text(day: float) -> str:
    return formatting.date(iso(as_date(day)))


def closing_days(column: Column) -> Floats:
    """A year stands for its last day, and so does a sheet or a file that is named by a period. NaN for no date."""
    if column.kind is Kind.DATE:
        return day_numbers(column.values)
    if column.kind is Kind.NUMBER and are_years(column.values):
        years = np.nan_to_num(column.values, nan=1970).astype(np.int64) - 1969
        return np.where(
            column.has_value, years.astype("datetime64[Y]").astype("datetime64[D]").astype(float) - 1, np.nan
        )
    raw = as_raw(column)
    return np.array([_day_named(cell_text(cell)) for cell in raw.distinct], dtype=float)[raw.codes]


def _day_named(name: str) -> float:
    """By a name such as “run_2023-12-31.csv”, “Q2 2024” or “2022”."""
    year = re.search(rf"(?<!\d){_YEAR}(?!\d)", name)
    if day := _whole_date(name):
        return float(np.datetime64(day, "D").astype(float))
    if found := _MONTH_LAST.search(name):
        return _end_of_month(found["year"], int(found["month"]))
    if not year:
        return np.nan
    if quarter := _QUARTER.search(name):
        return _end_of_month(year[0], 3 * int(quarter[1]))
    months = filter(None, map(month_number, re.findall(r"[^\W\d_]{3,}", name.casefold())))
    return _end_of_month(year[0], next(months, 12))


def _whole_date(name: str) -> str | None:
    if found := _DAY_LAST.search(name):
        day = parse_date("{year}-{month}-{day}".format_map(found.groupdict()), DateOrder.YEAR_FIRST)
    elif found := _YEAR_LAST.search(name):
        # A valuation is at the end of a month, which settles the order.
        text = "-".join(found.groups())
        day = parse_date(text, DateOrder.DAY_FIRST) or parse_date(text, DateOrder.MONTH_FIRST)
    else:
        return None
    return day.date().isoformat() if day else None


def _end_of_month(year: str, month: int) -> float:
    return float((np.datetime64(f"{year}-{month:02}") + 1).astype("datetime64[D]").astype(float) - 1)


def period_ends(days: Floats, occurred: Floats) -> Floats:
    """A date such as 2023-12 or 2023 Q4 is read as its first day. Claims that occurred after that show it."""
    dates = np.nan_to_num(days).astype(np.int64).astype("datetime64[D]")
    if not (days < occurred).any() or (dates[:1] != dates[:1].astype("datetime64[M]")).any():
        return days
    months = dates.astype("datetime64[M]")
    for length in (1, 3, 12) if (dates == months).all() else ():
        ends = np.where(np.isnan(days), np.nan, day_numbers(months + length) - 1)
        if np.count_nonzero(ends < occurred) < np.count_nonzero(days < occurred) / 10:
            return ends
    return days


def day_at(timeline: Timeline, position: float) -> float:
    return float(day_numbers(timeline.moments(np.array([position])))[0])


def exact_positions_of(timeline: Timeline, days: Floats) -> Floats:
    return timeline.exact_positions((days * 86_400).astype("datetime64[s]"))


def position_of(timeline: Timeline, day: float) -> float:
    """Of the unit that the day ends in."""
    assert timeline.unit
    return float(timeline.unit.number(np.array(as_date(day + 1) - np.timedelta64(1, "s"))))
