"""A latest diagonal that covers only part of a step is carried on to its end, so that every method can use it."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from agloss.core.arrays import Floats, ratio
from agloss.core.reserving.clark import likeliest_curve
from agloss.core.reserving.ladder import Links
from agloss.core.reserving.mack import link_variances
from agloss.core.reserving.triangle import Estimate, Lacking, Triangle

_FEWEST_FIRST_CELLS, _MOST_FIRST_CELLS = 4, 8
_TELLING = 0.2  # the largest variance of its logarithm at which a part's amount can overrule the trend


@dataclass(frozen=True)
class Completion:
    """For each origin."""

    to_come: Floats  # in the rest of the step
    relative_errors: Floats  # that this adds to its ultimate
    part: float  # of the step, that has passed

    def added_errors(self, estimate: Estimate, completed: Triangle) -> Floats:
        assert estimate.by_origin is not None
        return self.relative_errors * np.abs(completed.latest(completed.paid) + estimate.by_origin)

    def applied(self, estimate: Estimate, completed: Triangle) -> Estimate:
        """From an estimate on the completed triangle."""
        if estimate.by_origin is None:
            return replace(estimate, total=estimate.total + self.to_come.sum())
        added = self.added_errors(estimate, completed)
        return replace(
            estimate,
            by_origin=estimate.by_origin + self.to_come,
            total=estimate.total + self.to_come.sum(),
            errors=None if estimate.errors is None else np.hypot(estimate.errors, added),
            total_error=float(np.hypot(estimate.total_error, np.linalg.norm(added))),
        )


def complete_diagonal(triangle: Triangle, part: float) -> tuple[Triangle, Completion]:
    paid, errors = _completed(triangle, triangle.paid, part)
    outstanding, finalised = triangle.outstanding, triangle.finalised
    completed = replace(
        triangle,
        paid=paid,
        outstanding=None if outstanding is None else completed_grid(triangle, triangle.paid + outstanding, part) - paid,
        finalised=None if finalised is None else completed_grid(triangle, finalised, part),
    )
    return completed, Completion(triangle.latest(paid - triangle.paid), errors, part)


def completed_grid(triangle: Triangle, grid: Floats, part: float) -> Floats:
    return _completed(triangle, grid, part)[0]


def _completed(triangle: Triangle, grid: Floats, part: float) -> tuple[Floats, Floats]:
    """With each origin's relative error."""
    whole = np.where(triangle.ahead == 0, np.nan, grid)
    links, passed = Links(whole), _shares_passed(triangle, whole, part)
    factors = links.factors()
    variances = np.nan_to_num(link_variances(links, np.where(np.isfinite(factors), factors, 1), log_linear=False))
    completed, errors = grid.copy(), np.zeros(len(grid))
    for origin, column in np.argwhere(triangle.ahead == 0).tolist():
        amount, share = grid[origin, column], passed[column]
        if column == 0:
            completed[origin, 0], errors[origin] = _first_step(whole[:, 0], _sizes(triangle), amount, share, part)
            continue
        before, factor = grid[origin, column - 1], factors[column - 1]
        if np.isfinite(factor) and factor > 0:
            completed[origin, column] = amount * factor / (1 + share * (factor - 1))
        elif not np.isnan(before):
            completed[origin, column] = before + (amount - before) / share
        if completed[origin, column] > 0:
            errors[origin] = np.sqrt((1 - share) * variances[column - 1] * abs(amount)) / completed[origin, column]
    return completed, errors


def _shares_passed(triangle: Triangle, whole: Floats, part: float) -> Floats:
    """Of each development's own payments, by a growth curve through the whole steps; or else evenly."""
    ends = triangle.development_ages
    starts = np.append(0, ends[:-1])
    evenly = np.full(triangle.width, part)
    has_cells = ~np.isnan(whole).all(axis=1)
    with suppress(Lacking):
        earlier = replace(triangle, paid=whole[has_cells], ages=triangle.ages[has_cells] - 1)
        curve = likeliest_curve(earlier).curve
        by_then = curve.shares(ends - (1 - part) * triangle.years_in_step) - curve.shares(starts)
        shares = ratio(by_then, curve.shares(ends) - curve.shares(starts))
        return np.where(shares > 0, shares, evenly)
    return evenly


def _sizes(triangle: Triangle) -> Floats:
    known = (each for each in (triangle.premium, triangle.exposure) if each is not None and np.all(each > 0))
    return next(known, np.ones(len(triangle.ages)))


def _first_step(firsts: Floats, sizes: Floats, amount: float, share: float, part: float) -> tuple[float, float]:
    """What the youngest origin will have paid when its first step ends, and the relative error of that.

    Its amount over the curve's `share` is one estimate, and the trend of the earlier first cells another. Each counts
    by its precision. The share cannot pass the part itself, which is that of claims paid at once.
    """
    variance = (np.log(part) / 3) ** 2
    places = np.flatnonzero(firsts > 0)[-_MOST_FIRST_CELLS:]
    if len(places) < _FEWEST_FIRST_CELLS:
        return amount / share, float(np.sqrt(variance))
    logs = np.log(firsts[places] / sizes[places])
    line = np.polyfit(places, logs, 1)
    scatter = np.sum((logs - np.polyval(line, places)) ** 2) / (len(places) - 2)
    variance += scatter * (1 - share) / share
    # A line's next point varies about half as much again as those that it was fitted to.
    weight = variance / (variance + 1.5 * scatter)
    by_trend = sizes[-1] * np.exp(np.polyval(line, len(firsts) - 1))
    # Nor can it be far under the curve's, or a book that has shrunk would be taken for a slow start.
    most = max(amount, 0) / share * np.exp(3 * np.sqrt(variance)) if variance < _TELLING else np.inf
    blended = np.clip(weight * by_trend + (1 - weight) * amount / share, amount / part, max(most, amount / part))
    return float(blended), float(np.sqrt(1.5 * scatter * weight))
