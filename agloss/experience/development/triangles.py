"""A loss run's paid, incurred and count triangles."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from agloss.core.arrays import Floats, Integers, sums_at
from agloss.core.reserving.triangle import Triangle
from agloss.core.work import Work
from agloss.data.claims.loss_runs.run import Form, LossRun
from agloss.data.time.calendar import CALENDAR_UNITS, period_name
from agloss.data.time.closing import as_date
from agloss.data.time.timeline import Unit
from agloss.data.triangles.building import FEWEST_ORIGINS, PERIOD_MONTHS, check_length, check_period
from agloss.data.triangles.labels import Labels
from agloss.experience.development.book import Book
from agloss.experience.development.grid import YEAR, Grid
from agloss.text.language import _
from agloss.text.messages import InputError

# A valuation stands for a diagonal if it is within this share of a period of it.
_NEAR = 0.1


@dataclass(frozen=True)
class RunTriangles:
    """A diagonal that no valuation shows is left empty."""

    triangle: Triangle  # of the paid; or of the incurred, where the file has only that
    reported: Floats  # the numbers of claims
    labels: Labels
    period: str
    date: float

    @property
    def incurred(self) -> Floats:
        return self.triangle.paid + (0 if self.triangle.outstanding is None else self.triangle.outstanding)

    @classmethod
    def of(cls, book: Book, period: str | None, work: Work) -> "RunTriangles":
        run = book.run
        assert run
        period = period or _usual_period(book, run)
        check_period(period, book.unit)
        unit = CALENDAR_UNITS[period]
        date = _last_diagonal(run, book.date, unit)
        grid = Grid.in_periods(min(book.occurred.min(), date), date, PERIOD_MONTHS[period], book.unit)
        check_length(len(grid) - 1)
        size, origin = len(grid), len(grid) - 1 - grid.ages(book.occurred)
        origins = int(origin.max()) + 1
        cells = np.full((4, origins, size), np.nan)
        for back in range(size):
            work.check()
            if (valued := _valuation_near(run, grid.of_reports[back] - 1, unit)) is not None:
                rows = np.arange(min(origins, size - back))
                cells[:, rows, size - 1 - back - rows] = _diagonal(book, valued, origin)[:, rows]
        incurred, paid, reported, closed = cells
        has_reserves = run.tells_paid and not np.allclose(incurred, paid, equal_nan=True)
        triangle = Triangle(
            paid if run.tells_paid else incurred,
            size - np.arange(origins),
            PERIOD_MONTHS[period] / 12,
            outstanding=incurred - paid if has_reserves else None,
            finalised=closed if run.tells_status else None,
        )
        labels = Labels(_origin_names(grid, unit)[:origins], tuple(str(step + 1) for step in range(size)))
        return cls(triangle, reported, labels, period, date)


def _diagonal(book: Book, day: float, origin: Integers) -> Floats:
    snapshot = book.snapshot(day)
    states, is_known = snapshot.states, snapshot.is_known
    figures = (states.incurred, states.paid, np.ones(len(book)), ~states.is_open)
    return np.array([sums_at(origin, np.nan_to_num(each * 1.0) * is_known, origin.max() + 1) for each in figures])


def _usual_period(book: Book, run: LossRun) -> str:
    gap, length = float(np.median(np.diff(run.valuations))), book.date + 1 - book.occurred.min()
    possible = [name for name in PERIOD_MONTHS if CALENDAR_UNITS[name].days >= max(book.unit.days, 0.8 * gap)] or [
        "year"
    ]
    with_enough_origins = (name for name in possible if length > (FEWEST_ORIGINS - 1) * PERIOD_MONTHS[name] * YEAR / 12)
    return next(with_enough_origins, possible[-1])


def _valuation_near(run: LossRun, day: float, unit: Unit) -> float | None:
    if run.form is not Form.VALUATIONS:
        return day if day >= run.valuations[0] else None
    nearest = float(run.valuations[np.abs(run.valuations - day).argmin()])
    return nearest if abs(nearest - day) <= _NEAR * unit.days else None


def _last_diagonal(run: LossRun, date: float, unit: Unit) -> float:
    """The latest valuation that has another one period before it."""
    for day in [date] if run.form is not Form.VALUATIONS else run.valuations[::-1].tolist():
        if _valuation_near(run, day - unit.days, unit) is not None:
            return day
    message = _("No two valuations are one {unit} apart, so they make no triangle. Choose another period.")
    raise InputError(message.format(unit=_(unit.label)))


def _origin_names(grid: Grid, unit: Unit) -> tuple[str, ...]:
    starts, month = [as_date(day) for day in grid.of_losses[::-1]], CALENDAR_UNITS["month"]
    if unit.start(unit.number(np.array(starts[-1]))) == starts[-1]:
        return tuple(period_name(unit, start) for start in starts[:-1])
    return tuple(f"{period_name(month, start)} – {period_name(month, end - 1)}" for start, end in pairwise(starts))
