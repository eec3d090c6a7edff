"""Dates that must not set the ends of a history: a mistyped year, or a thin stretch before the records really began."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import pdtr, xlogy

from agloss.core.arrays import Floats, Integers
from agloss.data.claims.ledger import Ledger
from agloss.data.table.table import ClaimTable
from agloss.data.time.timeline import Timeline, Window
from agloss.text import formatting
from agloss.text.language import _, ngettext
from agloss.text.messages import Note, Remedy, listed, warning

STRAY_DATE = "stray-date"
_FEWEST_CLAIMS = 8
# A stretch is thin if it has at most this share of the claims, at no more than this share of a quiet time's rate.
_MOST_THIN, _THIN_RATE = 0.25, 0.1
_CHANCE = 1e-4
_CORE = 0.9
# A file with more claims than this still to come is taken to be simulated.
_MOST_IN_FUTURE = 0.1
_ROWS_NAMED = 6


@dataclass(frozen=True)
class _Counts:
    """Of the claims on each day that has any; or in each month or year, where the dates are no finer."""

    steps: Integers
    claims: Integers

    def mirrored(self) -> "_Counts":
        return _Counts(-self.steps[::-1], self.claims[::-1])

    def after(self, start: int) -> "_Counts":
        return _Counts(self.steps[start:], self.claims[start:])


def today(timeline: Timeline) -> float:
    """Its last position."""
    assert timeline.unit
    return float(timeline.unit.number(np.array((np.datetime64("today") + 1).astype("datetime64[s]") - 1)))


def last_in_the_past(timeline: Timeline, positions: Floats) -> float:
    """The last position, but for a few that are still to come."""
    last = float(np.nanmax(positions))
    if timeline.unit is None or last <= today(timeline):
        return last
    past = positions[positions <= today(timeline)]
    return float(past.max()) if len(past) >= (1 - _MOST_IN_FUTURE) * np.count_nonzero(~np.isnan(positions)) else last


def dense_window(timeline: Timeline, positions: Floats, *, trim_start: bool, trim_end: bool) -> Window:
    """From the first claim to the last, without a thin stretch at either end that is asked for."""
    first, last = float(positions.min()), float(positions.max())
    if timeline.unit is None or len(positions) < _FEWEST_CLAIMS or not (trim_start or trim_end):
        return Window(first, last, timeline.unit is not None)
    end = last_in_the_past(timeline, positions) if trim_end else last
    size = max(round(1 / timeline.unit.days), 1)
    steps = (positions if size == 1 else positions // size).astype(np.int64)
    claims = np.bincount(steps - int(first // size))[: int(end // size - first // size) + 1]
    counts, year = _Counts(np.flatnonzero(claims) + int(first // size), claims[claims > 0]), (timeline.year or 1) / size

    # A stray at one end makes the whole history look thin, so the two ends take turns.
    spare, before = _MOST_THIN * len(positions), 0
    while before != len(counts.steps):
        before = len(counts.steps)
        for is_asked in (trim_start, trim_end):
            start = _thin_start(counts, year, spare) if is_asked else 0
            spare -= counts.claims[:start].sum()
            counts = counts.after(start).mirrored()
    if counts.steps[0] * size > first or (counts.steps[-1] + 1) * size <= last:
        kept = positions[(steps >= counts.steps[0]) & (steps <= counts.steps[-1])]
        first, last = float(kept.min()), float(kept.max())
    return Window(first, last, True)


def stray_note(table: ClaimTable, ledger: Ledger, rows: Integers, bounds: tuple[str, str]) -> Note:
    text = ngettext(
        "The claim on row {rows} ({amount}) is dated far from the others, or in the future, and was left out. "
        "The history runs from {first} to {last}.",
        "The claims on rows {rows} ({amount} in all) are dated where the records are thin, or in the future, "
        "and were left out. The history runs from {first} to {last}.",
        len(rows),
    )
    numbers = listed(map(str, np.sort(table.row_numbers[rows])[:_ROWS_NAMED]), total=len(rows))
    amount = _("no amount") if ledger.amounts is None else formatting.money(ledger.amount_of(rows))
    return warning(STRAY_DATE, text.format(rows=numbers, amount=amount, first=bounds[0], last=bounds[1]))


def putting_back(count: int, options: Mapping[str, str | float]) -> Remedy:
    return Remedy(
        ngettext("Put the stray claim back", "Put the stray claims back", count),
        {"options": dict(options)},
        note=STRAY_DATE,
    )


def _thin_start(counts: _Counts, year: float, most: float) -> int:
    """How many of the first steps are thin: the likeliest change in a Poisson rate, if it is a stark one."""
    steps, total = counts.steps, counts.claims.sum()
    early = np.cumsum(counts.claims)[:-1]
    before, after = steps[1:] - steps[0], steps[-1] + 1 - steps[1:]
    is_long = before >= np.minimum(0.1 * after, year)
    # The first claim is there by definition, and is no evidence of a rate.
    is_thin = (early - 1) / before <= _THIN_RATE * (total - early) / after
    possible = np.flatnonzero((early <= most) & is_long & is_thin & (after > 1))
    if not len(possible):
        return 0
    likelihood = xlogy(early, early / before) + xlogy(total - early, (total - early) / after)
    best = int(possible[likelihood[possible].argmax()])
    expected = _quiet_rate(counts.after(best + 1), before[best]) * before[best]
    is_stark = early[best] - 1 <= 2 * _THIN_RATE * expected and pdtr(early[best] - 1, expected) < _CHANCE
    return best + 1 if is_stark else 0


def _quiet_rate(counts: _Counts, length: float) -> float:
    """The lower quartile of the rate in stretches this long, so that a book with quiet seasons keeps them."""
    running = np.append(0, np.cumsum(counts.claims))
    # The last claims may be strays too.
    span = counts.steps[np.searchsorted(running[1:], _CORE * running[-1])] + 1 - counts.steps[0]
    length = max(min(length, span // 2), 1)
    starts = counts.steps[0] + np.round(np.linspace(0, span - length, 50))
    claims = running[np.searchsorted(counts.steps, starts + length)] - running[np.searchsorted(counts.steps, starts)]
    return float(np.quantile(claims, 0.25) / length)
