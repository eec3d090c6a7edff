"""Finding runs of days whose number of claims is far beyond chance: a scan statistic with Bonferroni's correction.

A day's count is negative binomial about the usual rate for its season and weekday. Days on which claims are booked
in bulk, rather than happen, are no events.
"""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage, special

from agloss.core.arrays import Flags, Floats, Integers, ratio

# The chance that a book with no event is found to have one.
_FALSE_ALARMS = 0.001
_LONGEST_RUN = 5
_FEWEST_CLAIMS, _LEAST_MULTIPLE = 8, 4
_SEASON = 61
# Bursts that come more often than this are the book's ordinary way, and its frequency holds them.
_MOST_IN_YEAR = 4


@dataclass(frozen=True, order=True)
class Run:
    """Days since 1970, both included."""

    first: int
    last: int


def find_runs(days: Integers, first: int, last: int) -> list[Run]:
    """Among claims on these days, in a history from `first` to `last`."""
    counts = np.bincount(days - first, minlength=last - first + 1).astype(float)
    if len(counts) < _SEASON or counts.sum() < _FEWEST_CLAIMS:
        return []
    dates = np.arange(first, last + 1)
    usual, is_booking = _usual_counts(counts, dates), _booking_days(dates)
    eligible = np.where(is_booking, np.minimum(counts, usual), counts)
    runs = _scan(eligible, usual, 0.0)
    # The other days say how much counts vary. A run that this explains joins them, until none does.
    while runs:
        is_ordinary = ~is_booking & ~_covered(runs, len(counts))
        surplus = np.sum((counts - usual) ** 2 - usual, where=is_ordinary) / np.sum(usual, where=is_ordinary)
        is_in_run = _covered(runs, len(counts))
        kept = _scan(np.where(is_in_run, eligible, 0), usual, max(float(surplus), 0.0))
        if _covered(kept, len(counts)).sum() == is_in_run.sum():
            break
        runs = kept
    runs = [_with_booking_days(run, counts, usual, is_booking) for run in _irregular(runs, counts, dates)]
    if len(runs) > _MOST_IN_YEAR * max(len(counts) / 365.25, 1):
        return []
    return [Run(first + run.first, first + run.last) for run in _joined(runs)]


def _usual_counts(counts: Floats, dates: Integers) -> Floats:
    """From the days around, with the busiest cut down so that an event does not hide itself."""
    around = ndimage.percentile_filter(counts, 85, _SEASON, mode="reflect")
    tamed = np.minimum(counts, 2 * around + 2)
    weekday = dates % 7
    by_weekday = (np.bincount(weekday, tamed) + 5) / (tamed.sum() / 7 + 5)
    season = ndimage.uniform_filter1d(tamed, _SEASON, mode="reflect")
    return np.maximum(season, tamed.mean() / 2) * np.maximum(by_weekday[weekday], 0.5)


def _booking_days(dates: Integers) -> Flags:
    """A month's first and last day, its first and last weekday, and the history's first day."""
    days = dates.astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    starts, ends = months.astype("datetime64[D]"), (months + 1).astype("datetime64[D]") - 1
    working = np.busday_offset(starts, 0, "forward"), np.busday_offset(ends, 0, "backward")
    return np.any([days == each for each in (starts, ends, *working, days[0])], axis=0)


def _scan(counts: Floats, usual: Floats, excess: float) -> list[Run]:
    """Runs that start and end on a busy day. `excess` is the counts' variance over their mean, less one."""
    is_busy = counts >= np.maximum(_LEAST_MULTIPLE * usual, 2)
    seen, expected = np.append(0, np.cumsum(counts)), np.append(0, np.cumsum(usual))
    runs: list[Run] = []
    for length in range(1, _LONGEST_RUN + 1):
        starts = np.flatnonzero(is_busy[: len(counts) - length + 1] & is_busy[length - 1 :])
        claims, mean = seen[starts + length] - seen[starts], expected[starts + length] - expected[starts]
        chance = (
            special.betainc(claims, mean / excess, excess / (1 + excess)) if excess else special.gammainc(claims, mean)
        )
        is_large = claims >= np.maximum(_LEAST_MULTIPLE * mean, _FEWEST_CLAIMS)
        is_new = [not any(start <= run.last and run.first < start + length for run in runs) for start in starts]
        is_found = is_large & np.array(is_new, dtype=bool) & (chance * len(counts) * _LONGEST_RUN < _FALSE_ALARMS)
        runs += [Run(int(start), int(start) + length - 1) for start in starts[is_found]]
    return _joined([_extended(run, is_busy & (counts >= 3)) for run in runs])


def _extended(run: Run, is_busy: Flags) -> Run:
    first, last = run.first, run.last
    while first > 0 and is_busy[first - 1]:
        first -= 1
    while last + 1 < len(is_busy) and is_busy[last + 1]:
        last += 1
    return Run(first, last)


def _with_booking_days(run: Run, counts: Floats, usual: Floats, is_booking: Flags) -> Run:
    """An event that is plain without them may well reach over the end of a month."""
    return _extended(run, is_booking & (counts >= np.maximum(_LEAST_MULTIPLE * usual, 3)))


def _irregular(runs: list[Run], counts: Floats, dates: Integers) -> list[Run]:
    """Without the runs that keep to one day of the year, of the month or of the week, as bookings do."""
    peaks = np.array([dates[run.first + counts[run.first : run.last + 1].argmax()] for run in runs], dtype=np.int64)
    months = peaks.astype("datetime64[D]").astype("datetime64[M]")
    in_month = peaks - months.astype("datetime64[D]").astype(np.int64)
    is_regular = np.zeros(len(runs), dtype=bool)
    for place, fewest, share in (
        (months.astype(np.int64) % 12 * 31 + in_month, 2, 0.3),
        (in_month, 3, 0.3),
        (peaks % 7, 4, 0.7),
    ):
        alike = np.bincount(place)[place]
        is_regular |= (alike >= fewest) & (ratio(alike.astype(float), np.float64(len(runs))) >= share)
    return [run for run, regular in zip(runs, is_regular, strict=True) if not regular]


def _covered(runs: list[Run], days: int) -> Flags:
    is_covered = np.zeros(days, dtype=bool)
    for run in runs:
        is_covered[run.first : run.last + 1] = True
    return is_covered


def _joined(runs: list[Run]) -> list[Run]:
    """In order, with those that overlap or touch made one."""
    joined: list[Run] = []
    for run in sorted(runs):
        if joined and run.first <= joined[-1].last + 1:
            joined[-1] = Run(joined[-1].first, max(joined[-1].last, run.last))
        else:
            joined.append(run)
    return joined
