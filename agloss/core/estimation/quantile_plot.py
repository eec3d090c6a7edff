"""A sample's quantiles against those of a family of distributions, allowing for censoring and truncation.

Each family is a location and a scale, on the values or on their logarithms. The two are fitted by least squares to the
quantiles, with the distribution cut to the range in which claims could be recorded.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from scipy import optimize, special

from agloss.core.arrays import Floats
from agloss.core.estimation.estimate import FittedSample

_MOST_POINTS = 1500
_TAIL_POINTS = 200


class Family(StrEnum):
    NORMAL = "normal"
    LOGNORMAL = "lognormal"
    EXPONENTIAL = "exponential"
    WEIBULL = "weibull"
    PARETO = "pareto"

    @property
    def on_logs(self) -> bool:
        return self in (Family.LOGNORMAL, Family.WEIBULL, Family.PARETO)


@dataclass(frozen=True)
class _Standard:
    """As log S(z) and its inverse, which keep their digits when truncation leaves only a far tail."""

    log_survival: Callable[[Floats], Floats]
    value: Callable[[Floats], Floats]


_NORMAL = _Standard(lambda z: special.log_ndtr(-z), lambda log_s: -special.ndtri_exp(log_s))
_EXPONENTIAL = _Standard(lambda z: -np.maximum(z, 0), lambda log_s: -log_s)
_LEAST_EXTREME = _Standard(lambda z: -np.exp(np.minimum(z, 500)), lambda log_s: np.log(-log_s))
_STANDARDS = {
    Family.NORMAL: _NORMAL,
    Family.LOGNORMAL: _NORMAL,
    Family.EXPONENTIAL: _EXPONENTIAL,
    Family.PARETO: _EXPONENTIAL,
    Family.WEIBULL: _LEAST_EXTREME,
}


@dataclass(frozen=True)
class QuantilePlot:
    expected: Floats
    seen: Floats
    correlation: float  # on the family's own scale; near 1 where it suits


def quantile_plot(fitted: FittedSample, family: Family) -> QuantilePlot | None:
    """None for fewer than three distinct exact values. A family on logarithms describes the positive ones."""
    seen, levels = plotting_positions(fitted, positive=family.on_logs)
    if len(seen) < 3:
        return None
    estimate, standard = fitted.estimate, _STANDARDS[family]
    bounds = np.array([estimate.floor if estimate.floor > 0 else -np.inf, estimate.ceiling])
    values = seen
    if family.on_logs:
        values, bounds = np.log(seen), np.log(bounds, out=np.full(2, -np.inf), where=bounds > 0)
    centre, spread = values.mean(), values.std()
    values, bounds = (values - centre) / spread, (bounds - centre) / spread

    def quantiles(parameters: Floats) -> Floats:
        location, scale = parameters[0], np.exp(parameters[1])
        above_floor, above_ceiling = standard.log_survival((bounds - location) / scale)
        inside = -np.expm1(min(above_ceiling - above_floor, -1e-12))
        return location + scale * standard.value(above_floor + np.log1p(-levels * inside))

    # Where points were thinned, each stands for the probability around it.
    weights = np.sqrt(np.gradient(levels))
    slope, intercept = np.polyfit(standard.value(np.log1p(-levels)), values, 1, w=weights)
    start = np.clip([intercept, np.log(slope)], [-99, -4.9], [99, 4.9])
    best = optimize.least_squares(
        lambda each: weights * (quantiles(each) - values), start, bounds=([-100, -5], [100, 5])
    )
    expected = quantiles(best.x)
    correlation = float(np.corrcoef(expected, values)[0, 1]) if np.ptp(expected) else np.nan
    expected = centre + spread * expected
    return QuantilePlot(np.exp(expected) if family.on_logs else expected, seen, correlation)


def plotting_positions(fitted: FittedSample, *, positive: bool) -> tuple[Floats, Floats]:
    """Each exact value with the middle of its step, (i − ½) / n in a plain sample; thinned, but for the tails."""
    cells, mass = fitted.estimate.cells, fitted.estimate.mass[0]
    if positive:
        mass = np.where(cells.high > 0, mass, 0)
    levels = (np.cumsum(mass) - mass / 2) / max(mass.sum(), 1e-300)
    exact = np.flatnonzero(cells.observed & (mass > 1e-12))
    if len(exact) > _MOST_POINTS:
        even = np.linspace(0, len(exact) - 1, _MOST_POINTS - 2 * _TAIL_POINTS).astype(np.intp)
        ends = np.geomspace(1, len(exact) / 10, _TAIL_POINTS).astype(np.intp)
        exact = exact[np.unique(np.concatenate([even, ends - 1, len(exact) - ends]))]
    return cells.low[exact], levels[exact]
