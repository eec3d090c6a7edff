"""A history cut into accident years, and into cells that are counted back from the valuation date."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from agloss.core.arrays import Floats, Integers, ratio, sums_at
from agloss.data.time.closing import as_date, day_numbers
from agloss.data.time.timeline import Unit
from agloss.text.language import _
from agloss.text.messages import InputError

YEAR = 365.25
_MOST_CELLS = 180
# A shorter history is cut into weeks, and a still shorter one into days.
_MONTHLY_FROM, _WEEKLY_FROM = 2.5 * YEAR, 180


@dataclass(frozen=True)
class Grid:
    """Edges are days, and fall with age. They differ where losses are dated by a period that is still running."""

    of_losses: Floats
    of_reports: Floats

    @classmethod
    def of(cls, first: float, date: float, unit: Unit) -> "Grid":
        end, length = date + 1, date + 1 - first
        if unit.days > 7:
            last, oldest = unit.number(np.array([as_date(date), as_date(first)]))
            of_losses = day_numbers(unit.start(np.arange(last + 1, oldest - 1, -1)))
            return cls(of_losses, _months_back(end, unit.size * (12 if unit.code == "Y" else 1), len(of_losses)))
        if length >= _MONTHLY_FROM:
            return cls.in_periods(first, date, int(np.ceil(12 * length / YEAR / _MOST_CELLS)), unit)
        edges = end - (7 if length >= _WEEKLY_FROM or unit.days == 7 else 1) * np.arange(length + 2)
        edges = edges[: np.count_nonzero(edges > first) + 1]
        return cls(edges, edges)

    @classmethod
    def in_periods(cls, first: float, date: float, months: int, dated_by: Unit) -> "Grid":
        """Of so many months each, where losses are dated by no longer a period."""
        if round(dated_by.days / YEAR * 12) == months:
            return cls.of(first, date, dated_by)
        edges = _months_back(date + 1, months, int((date - first) / 28 / months) + 3)
        edges = edges[: np.count_nonzero(edges > first) + 1]
        return cls(edges, edges)

    def __len__(self) -> int:
        return len(self.of_losses) - 1

    @property
    def middles(self) -> Floats:
        return (self.of_losses[:-1] + self.of_losses[1:]) / 2

    def ages(self, occurred: Floats) -> Integers:
        return self._cell(self.of_losses, occurred)

    def report_ages(self, reported: Floats) -> Integers:
        return self._cell(self.of_reports, reported)

    def report_days(self, ages: Integers) -> Floats:
        return (self.of_reports[ages] + self.of_reports[ages + 1]) / 2

    def shares_within(self, start: Floats | float, end: Floats | float) -> Floats:
        """Of each cell. The ends may be columns, for a row of shares each."""
        inside = np.minimum(self.of_losses[:-1], end) - np.maximum(self.of_losses[1:], start)
        return np.maximum(inside, 0) / -np.diff(self.of_losses)

    def _cell(self, edges: Floats, days: Floats) -> Integers:
        return np.clip(np.searchsorted(-edges, -days, side="left") - 1, 0, len(self) - 1)


def _months_back(end: float, months: int, edges: int) -> Floats:
    day = pd.Timestamp(as_date(end))
    starts = as_date(end).astype("datetime64[M]") - months * np.arange(edges)
    return np.minimum(day_numbers(starts) + day.day - 1, day_numbers(starts + 1) - 1)


@dataclass(frozen=True)
class Years:
    """Twelve months each, from one that all start in. They go by the calendar year of their start."""

    first: int
    edges: Floats  # days
    of_claims: Integers
    is_by_policy: bool = False  # whether a claim's year is its policy's, whenever it occurred

    @classmethod
    def of(
        cls, occurred: Floats, start_month: int, policy_years: Floats | None = None, within: Sequence[float] = ()
    ) -> "Years":
        """Those of the claims, and any others that are `within` a first day and the day after the last."""
        if policy_years is not None and np.isnan(policy_years).any():
            raise InputError(_("Some claims have no policy year. Fill that column in, or go by the dates of loss."))
        years = year_of(occurred, start_month) if policy_years is None else policy_years.astype(int)
        reach = years
        if len(within) and policy_years is None:
            reach = np.append(years, year_of(np.array(within) - [0, 1], start_month))
        first = int(reach.min())
        months = (np.arange(first, reach.max() + 2) - 1970) * 12 + start_month - 1
        return cls(first, day_numbers(months.astype("datetime64[M]")), years - first, policy_years is not None)

    def __len__(self) -> int:
        return len(self.edges) - 1

    @property
    def names(self) -> list[str]:
        return [str(self.first + index) for index in range(len(self))]

    def totals(self, amounts: Floats) -> Floats:
        return sums_at(self.of_claims, amounts, len(self))

    def in_cells(self, grid: Grid, ages: Integers) -> Floats:
        """Years × cells: the share of each cell's claims that is in each year."""
        starts, ends = np.append(-np.inf, self.edges[1:-1]), np.append(self.edges[1:-1], np.inf)
        by_date = grid.shares_within(starts[:, None], ends[:, None])
        if not self.is_by_policy:
            return by_date
        counts = np.bincount(self.of_claims * len(grid) + ages, minlength=by_date.size).reshape(by_date.shape)
        return np.where(counts.any(axis=0), ratio(counts * 1.0, counts.sum(axis=0) * 1.0), by_date)


def year_of(days: Floats, start_month: int) -> Integers:
    months = days.astype(np.int64).astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)
    return (months - start_month + 1) // 12 + 1970
