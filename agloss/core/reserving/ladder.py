"""The chain ladder and its kin."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum

import numpy as np

from agloss.core.arrays import Flags, Floats, ratio
from agloss.core.caching import cached_property
from agloss.core.reserving.triangle import Estimate, Lacking, Need, Triangle, increments


class Average(StrEnum):
    VOLUME = "volume"
    SIMPLE = "simple"
    MAXIMUM = "maximum"


@dataclass(frozen=True)
class Selection:
    """A link is known by the column that it starts from."""

    ratios: Mapping[tuple[int, int], float | None] = field(default_factory=dict)  # None leaves one out
    factors: Mapping[int, float] = field(default_factory=dict)  # in place of a column's average
    left_out: Flags | None = None  # by a rule


@dataclass(frozen=True)
class Links:
    grid: Floats  # perhaps with a first axis of replicates
    selection: Selection = field(default_factory=Selection)

    @cached_property
    def used(self) -> Flags:
        used = ~np.isnan(self.grid[..., :-1] + self.grid[..., 1:])
        if self.selection.left_out is not None:
            used &= ~self.selection.left_out
        for (origin, column), given in self.selection.ratios.items():
            used[..., origin, column] &= given is not None
        return used

    @cached_property
    def before(self) -> Floats:
        return np.where(self.used, self.grid[..., :-1], 0)

    @cached_property
    def after(self) -> Floats:
        after = np.where(self.used, self.grid[..., 1:], 0)
        for (origin, column), given in self.selection.ratios.items():
            after[..., origin, column] = self.before[..., origin, column] * (given or 0)
        return after

    @property
    def ratios(self) -> Floats:
        """NaN where one is left out, or starts from nothing."""
        return ratio(self.after, self.before, otherwise=np.nan)

    def factors(self, average: Average = Average.VOLUME) -> Floats:
        """Infinite where a column grows from nothing, and NaN where it has no link at all."""
        before, after = self.before.sum(axis=-2), self.after.sum(axis=-2)
        factors = np.where(self.used.any(axis=-2), np.where(after == 0, 1, np.inf), np.nan)
        np.divide(after, before, out=factors, where=before != 0)
        if average is not Average.VOLUME:
            ratios = np.ma.masked_invalid(self.ratios)
            own = ratios.mean(axis=0) if average is Average.SIMPLE else ratios.max(axis=0)
            factors = np.where(np.ma.getmaskarray(own), factors, np.ma.getdata(own))
        for column, factor in self.selection.factors.items():
            factors[..., column] = factor
        return factors


@dataclass(frozen=True)
class Averaging:
    """Which of a column's ratios go into its average."""

    latest: int | None = None
    highest: int = 0  # to leave out
    lowest: int = 0
    diagonals: frozenset[int] = frozenset()  # to leave out, by `Triangle.ahead` of the links' ends

    def links(self, triangle: Triangle, grid: Floats, selection: Selection | None = None) -> Links:
        """A column keeps its highest and lowest ratios unless that leaves another."""
        selection, exists = selection or Selection(), ~np.isnan(grid[:, :-1] + grid[:, 1:])
        left_out = np.isin(triangle.ahead[:, 1:], list(self.diagonals))
        if self.latest:
            left_out |= np.cumsum(exists[::-1], axis=0)[::-1] > self.latest
        ratios = Links(grid, replace(selection, left_out=left_out)).ratios
        counts, ranks = (
            np.count_nonzero(~np.isnan(ratios), axis=0),
            ratios.argsort(axis=0, kind="stable").argsort(axis=0),
        )
        is_extreme = ~np.isnan(ratios) & ((ranks < self.lowest) | (ranks >= counts - self.highest))
        left_out = (left_out | (is_extreme & (counts > self.lowest + self.highest))) & exists
        # A diagonal takes the oldest column's only link with it.
        left_out &= (exists & ~left_out).any(axis=0)
        return Links(grid, replace(selection, left_out=left_out))


def project(triangle: Triangle, grid: Floats, factors: Floats) -> Floats:
    """Nothing grows from zero, whatever the factor."""
    projected = grid.copy()
    for column in range(1, triangle.width):
        start, factor = projected[..., column - 1], factors[..., column - 1, None]
        if (triangle.future[:, column] & (start != 0) & ~np.isfinite(factor)).any():
            raise Lacking(Need.LINK_RATIO, development=column - 1)
        grown = start * np.where(np.isfinite(factor), factor, 1)
        projected[..., column] = np.where(triangle.future[:, column], grown, projected[..., column])
    return projected


def developed(triangle: Triangle, grid: Floats, factors: Floats, tail: float) -> Estimate:
    """The chain ladder: ultimate = latest × the remaining development factors × tail, and reserve = ultimate − paid."""
    projected = project(triangle, grid, factors)
    return Estimate.of(tail * projected[:, -1] - triangle.latest(triangle.paid), projected)


def with_tail(estimate: Estimate, tail: float) -> Estimate:
    """Of a method that projects the grid and stops there. The tail scales its errors."""
    assert estimate.projected is not None and estimate.by_origin is not None and estimate.errors is not None
    beyond = (tail - 1) * estimate.projected[:, -1]
    return replace(
        Estimate.of(estimate.by_origin + beyond, estimate.projected),
        errors=tail * estimate.errors,
        total_error=tail * estimate.total_error,
    )


def inflation_adjusted(triangle: Triangle, past: float, coming: float, tail: float) -> Estimate:
    """On payments in the latest diagonal's money. The rates are for one step."""
    real = np.cumsum(increments(triangle.whole(triangle.paid)) * (1 + past) ** -np.minimum(triangle.ahead, 0), axis=1)
    projected = project(triangle, real, Links(real).factors())
    prices = (1 + coming) ** np.maximum(triangle.ahead, 0)
    beyond = (tail - 1) * projected[:, -1] * prices[:, -1] * (1 + coming)
    return Estimate.of_payments(triangle, increments(projected) * prices, beyond)


def grossing_up(triangle: Triangle, tail: float) -> Estimate:
    """Each accident year develops as the oldest did: ultimate = latest / the share that the oldest had paid by then."""
    oldest, latest = triangle.paid[0], triangle.latest(triangle.paid)
    for column in (*triangle.last[latest != 0].tolist(), triangle.width - 1):
        if not oldest[column] > 0:
            raise Lacking(Need.POSITIVE_CELL, 0, column)
    scales = ratio(latest, oldest[triangle.last])
    projected = np.where(triangle.future, scales[:, None] * oldest, triangle.paid)
    return Estimate.of(tail * projected[:, -1] - latest, projected)


def shares_paid(factors: Floats, tail: float) -> Floats:
    """Of the ultimate cost, by each development."""
    for column in np.flatnonzero(np.isnan(factors) | (factors <= 0))[:1].tolist():
        raise Lacking(Need.LINK_RATIO, development=column)
    return 1 / (tail * np.cumprod(np.append(factors, 1)[::-1])[::-1])


def cape_cod_ratio(triangle: Triangle, premium: Floats, shares: Floats) -> float:
    """All that the origins with a premium have paid, over the part of the premiums that it should have used."""
    return float(triangle.latest(triangle.paid)[premium > 0].sum() / (premium @ shares[triangle.last]))


def bornhuetter_ferguson(triangle: Triangle, premium: Floats, shares: Floats, loss_ratio: float) -> Estimate:
    """Bornhuetter and Ferguson (1972): reserve = premium × expected loss ratio × the share still unpaid.

    An origin with no premium has the chain ladder's reserve.
    """
    expected = np.where(premium > 0, loss_ratio * premium, ratio(triangle.latest(triangle.paid), shares[triangle.last]))
    return Estimate.of_payments(triangle, np.outer(expected, increments(shares)), expected * (1 - shares[-1]))
