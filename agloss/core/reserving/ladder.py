"""The chain ladder and its kin, with Mack's (1993) standard error."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum

import numpy as np

from agloss.core.arrays import Flags, Floats, ratio
from agloss.core.caching import cached_property
from agloss.core.reserving.triangle import Estimate, Lacking, Need, Triangle, increments

_TAIL_STEPS = 100


class Average(StrEnum):
    VOLUME = "volume"
    SIMPLE = "simple"
    MAXIMUM = "maximum"


class TailCurve(StrEnum):
    NONE = "none"
    EXPONENTIAL = "exponential"
    POWER = "power"


@dataclass(frozen=True)
class Selection:
    """A link is known by the column that it starts from."""

    ratios: Mapping[tuple[int, int], float | None] = field(default_factory=dict)  # None leaves one out
    factors: Mapping[int, float] = field(default_factory=dict)  # in place of a column's average


@dataclass(frozen=True)
class Links:
    grid: Floats  # perhaps with a first axis of replicates
    selection: Selection = field(default_factory=Selection)

    @cached_property
    def used(self) -> Flags:
        used = ~np.isnan(self.grid[..., :-1] + self.grid[..., 1:])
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


def extrapolated_tail(factors: Floats, curve: TailCurve) -> float:
    """From a line through log(f − 1), for a hundred more steps. NaN if the factors do not fall toward one."""
    steps = np.arange(1.0, len(factors) + 1 + _TAIL_STEPS)
    steps = np.log(steps) if curve is TailCurve.POWER else steps
    rising = np.flatnonzero((factors > 1) & np.isfinite(factors))
    if len(rising) < 2:
        return np.nan
    slope, intercept = np.polyfit(steps[rising], np.log(factors[rising] - 1), 1)
    if slope > (-1 if curve is TailCurve.POWER else -0.01):
        return np.nan
    return float(np.prod(1 + np.exp(intercept + slope * steps[len(factors) :])))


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


def mack(triangle: Triangle, links: Links, tail: float, *, log_linear: bool) -> Estimate:
    """The chain-ladder reserve with its standard error, by origin and in total (Mack 1993, in his 1999 recursion).

    From one development to the next, with factor f, its σ² and the volume ΣC behind it, an origin's amount C has
    process variance ← f² × process variance + σ²C, and parameter variance ← f² × parameter variance + C²σ² / ΣC.
    The total's parameter variance takes the sum of the origins' C, since they share the factors.
    A tail scales the error, and adds none of its own.
    """
    factors = links.factors()
    estimate = developed(triangle, triangle.paid, factors, tail)
    assert estimate.projected is not None
    factors = np.where(np.isfinite(factors), factors, 1)
    variances, volumes = _variances(links, factors, log_linear=log_linear), np.abs(links.before).sum(axis=0)
    process, parameter, joint = np.zeros(len(triangle.ages)), np.zeros(len(triangle.ages)), 0.0
    for column, factor in enumerate(factors):
        start = np.where(triangle.future[:, column + 1], estimate.projected[:, column], 0)
        variance = variances[column] if start.any() else 0.0
        factor_variance = variance / volumes[column] if volumes[column] else 0.0
        process = process * factor**2 + np.where(start != 0, variance * np.abs(start), 0)
        parameter = parameter * factor**2 + np.where(start != 0, factor_variance * start**2, 0)
        joint = joint * factor**2 + factor_variance * start.sum() ** 2
    errors, total = tail * np.sqrt(process + parameter), tail * float(np.sqrt(process.sum() + joint))
    return replace(estimate, errors=errors, total_error=total)


def _variances(links: Links, factors: Floats, *, log_linear: bool) -> Floats:
    """σ² of each column. One with a single ratio takes it from those before."""
    ratios = links.ratios
    counts = np.count_nonzero(~np.isnan(ratios), axis=0)
    variances = ratio(np.nansum(links.before * (ratios - factors) ** 2, axis=0), counts - 1.0, otherwise=np.nan)
    known = np.flatnonzero(variances > 0)
    for column in np.flatnonzero(np.isnan(variances)).tolist():
        if log_linear and len(known) > 1:
            variances[column] = np.exp(np.polyval(np.polyfit(known, np.log(variances[known]), 1), column))
        elif column > 1:
            earlier, later = variances[column - 2 : column]
            variances[column] = np.min([earlier, later, later**2 / earlier if earlier else 0])
    return variances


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


def cape_cod_ratio(triangle: Triangle, shares: Floats) -> float:
    """All that is paid, over the part of the premiums that it should have used."""
    premium = triangle.positive(triangle.premium, Need.PREMIUM)
    return float(triangle.latest(triangle.paid).sum() / (premium @ shares[triangle.last]))


def bornhuetter_ferguson(triangle: Triangle, shares: Floats, loss_ratio: float) -> Estimate:
    """Bornhuetter and Ferguson (1972): reserve = premium × expected loss ratio × the share still unpaid."""
    expected = loss_ratio * triangle.positive(triangle.premium, Need.PREMIUM)
    return Estimate.of_payments(triangle, np.outer(expected, increments(shares)), expected * (1 - shares[-1]))
