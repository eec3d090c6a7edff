"""The generalised Pareto distribution, S(x) = (1 + ξx/σ)^(−1/ξ), fitted to censored and truncated excesses.

With θ = ξ/σ the best shape for each θ has a closed form (Grimshaw 1993), which leaves a search in one dimension.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize, special

from agloss.core.arrays import Floats, ratio
from agloss.core.extremes.excesses import Excesses
from agloss.core.extremes.standard_errors import covariance
from agloss.core.fitting.family import Family, Use
from agloss.core.fitting.likelihood import Likelihood
from agloss.core.fitting.model import Model

# Under −1 the likelihood has no maximum. No book of claims comes near the other end.
LEAST_SHAPE, MOST_SHAPE = -1.0, 3.0
FEWEST_EXCESSES = 5
_MOST_GROUPS = 4000
_GOLDEN = (np.sqrt(5) - 1) / 2
# Values of log(1 + θ × the largest excess) from which the search starts.
_STARTS = np.array([-14, -7, -4, -2.5, -1.2, -0.3, 0.5, 1.5, 2.5, 4, 6, 9, 14, 22, 45.0])


@dataclass(frozen=True)
class Gpd:
    """A batch of distributions, as columns."""

    shape: Floats
    scale: Floats

    def hazard(self, x: Any) -> Floats:
        """−log S(x)."""
        finite = np.minimum(x, 1e150) / self.scale
        growth = np.maximum(self.shape * finite, -1 + 1e-16)
        near_zero = np.abs(self.shape) < 1e-12
        hazard = np.where(near_zero, finite, np.log1p(growth) / np.where(near_zero, 1, self.shape))
        return np.where((self.shape * finite <= -1) | np.isinf(x), np.inf, hazard)

    def at_hazard(self, hazard: Any) -> Floats:
        return self.scale * hazard * special.exprel(self.shape * hazard)

    def raw_moments_beyond(self, threshold: float, x: Floats) -> Floats:
        """E[(threshold + X)ᵏ | X > x] for k from 1 to 4; infinite from ξ = 1/k on."""
        start, scale = threshold + x, np.maximum(self.scale + self.shape * x, 0)
        excess = [np.ones_like(start)]
        for order in range(1, 5):
            excess.append(excess[-1] * order * scale / np.maximum(1 - order * self.shape, 1e-9))
        moments = [
            sum(special.comb(order, k) * start ** (order - k) * excess[k] for k in range(order + 1))
            for order in range(1, 5)
        ]
        return np.array(
            [np.where(order * self.shape >= 1, np.inf, each) for order, each in enumerate(moments, start=1)]
        )


@dataclass(frozen=True)
class GpdFit:
    shape: float
    scale: float
    covariance: Floats  # of the shape and the logarithm of the scale
    log_likelihood: float
    converged: bool  # at a true maximum, inside the shapes allowed

    @property
    def distribution(self) -> Gpd:
        return Gpd(np.array([[self.shape]]), np.array([[self.scale]]))

    @property
    def standard_errors(self) -> tuple[float, float]:
        """Of the shape and the scale. Under a shape of −½ the usual theory fails."""
        shape, log_scale = np.sqrt(np.diag(self.covariance)) if self.shape > -0.5 else (np.nan, np.nan)
        return float(shape), float(self.scale * log_scale)


def _log_survival(x: Floats, shape: Floats, scale: Floats) -> Floats:
    return -Gpd(shape, scale).hazard(x)


GPD = Family(
    "gpd",
    {"shape": Use.SHAPE, "scale": Use.SCALE},
    log_density=lambda x, shape, scale: (1 + shape) * _log_survival(x, shape, scale) - np.log(scale),
    log_survival=_log_survival,
    estimate=lambda moments: (np.zeros_like(moments.mean), moments.mean),
    at_hazard=lambda hazard, shape, scale: Gpd(shape, scale).at_hazard(hazard),
)


def log_likelihood(excesses: Excesses) -> Callable[[float, float], float]:
    """That of every family, as a function of the shape and the scale; −∞ where an excess lies beyond the end."""
    likelihood, largest = Likelihood(excesses.observations()), excesses.values.max()

    def at(shape: float, scale: float) -> float:
        is_possible = shape * largest > -scale and (excesses.exit > excesses.entry).all()
        return likelihood.of(Model.of(GPD, shape, scale)) if is_possible else -np.inf

    return at


def fit_gpd(excesses: Excesses) -> GpdFit | None:
    """None for too few different exact excesses."""
    excesses = excesses.grouped(_MOST_GROUPS)
    if excesses.exact_count[0] < FEWEST_EXCESSES or len(np.unique(excesses.values[excesses.exact])) < 3:
        return None
    start, likelihood = fit_batch(excesses, rounds=45), log_likelihood(excesses)

    def at(parameters: Floats) -> float:
        if not LEAST_SHAPE <= parameters[0] <= MOST_SHAPE or abs(parameters[1]) > 30:
            return -np.inf
        return likelihood(parameters[0], start.scale[0, 0] * np.exp(parameters[1]))

    best = np.array([start.shape[0, 0], 0.0])
    if excesses.has_ceiling:
        corners = np.array([[0.2, 0.0], [0.5, 0.0], [0.2, 0.5]])
        options = {"initial_simplex": corners, "xatol": 1e-8, "fatol": 1e-10, "maxiter": 1000}
        best = optimize.minimize(lambda each: min(-at(each), 1e300), best, method="Nelder-Mead", options=options).x
    is_inside = LEAST_SHAPE + 0.01 < best[0] < MOST_SHAPE - 0.01
    spread = covariance(at, best)
    converged = is_inside and (best[0] <= -0.5 or bool(np.isfinite(spread).all()))
    return GpdFit(float(best[0]), float(start.scale[0, 0] * np.exp(best[1])), spread, at(best), converged)


def fit_batch(excesses: Excesses, rounds: int = 14) -> Gpd:
    """For each row, taking no notice of a ceiling."""
    largest = excesses.values.max(axis=1, keepdims=True)
    values, entry = excesses.values / largest, excesses.entry / largest
    exact_weights = excesses.weights * excesses.exact
    count = np.maximum(exact_weights.sum(axis=1, keepdims=True), 1e-9)
    is_truncated, is_censored = entry.any(), not excesses.exact.all()

    def profile(place: Floats) -> tuple[Floats, Floats, Floats]:
        """The log-likelihood, the shape and θ."""
        theta = np.expm1(np.where(np.abs(place) < 1e-7, 1e-7, place))
        logs = np.log1p(theta * values)
        total = _weighted(logs, excesses.weights)
        exact_total = _weighted(logs, exact_weights) if is_censored else total
        if is_truncated:
            total = total - _weighted(np.log1p(theta * entry), excesses.weights)
        shape = np.clip(total / count, LEAST_SHAPE, MOST_SHAPE)
        shape = np.where(shape * theta > 0, shape, 1e-12 * theta)
        return count * np.log(theta / shape) - total / shape - exact_total, shape, theta

    rows = np.ones((max(len(values), len(count)), 1))
    best = np.hstack([profile(place * rows)[0] for place in _STARTS]).argmax(axis=1)[:, None]
    low, high = _STARTS[np.maximum(best - 1, 0)], _STARTS[np.minimum(best + 1, len(_STARTS) - 1)]
    inner = low + _GOLDEN * (high - low)
    height = profile(inner)[0]
    for _round in range(rounds):
        trial = inner + _GOLDEN**2 * np.where(inner - low > high - inner, low - inner, high - inner)
        trial_height = profile(trial)[0]
        is_better = trial_height > height
        inner, worse = np.where(is_better, trial, inner), np.where(is_better, inner, trial)
        height = np.maximum(height, trial_height)
        low, high = np.where(worse < inner, worse, low), np.where(worse < inner, high, worse)
    _height, shape, theta = profile(inner)
    return Gpd(shape, largest * shape / theta)


def exponential_batch(excesses: Excesses) -> Gpd:
    """The distribution of shape 0, taking no notice of a ceiling."""
    exposed = _weighted(excesses.values - excesses.entry, excesses.weights)
    scale = ratio(exposed, np.maximum(excesses.exact_count[:, None], 1e-9))
    return Gpd(np.zeros_like(scale), np.maximum(scale, 1e-300))


def pareto_alpha(excesses: Excesses, threshold: float) -> float:
    """1 / mean ln(x / u) for a plain sample; NaN where there is no estimate."""
    if threshold <= 0 or not excesses.exact_count[0]:
        return np.nan
    logs = excesses.on_logs(threshold)
    scale = exponential_batch(logs).scale
    if not logs.has_ceiling:
        return float(1 / scale[0, 0])
    likelihood = log_likelihood(logs.grouped(_MOST_GROUPS))
    found = optimize.minimize_scalar(
        lambda step: -likelihood(0, scale[0, 0] * np.exp(step)), bounds=(-1, 8), method="bounded"
    )
    return float(np.exp(-found.x) / scale[0, 0]) if found.x < 7.9 else np.nan


def _weighted(values: Floats, weights: Floats) -> Floats:
    return np.einsum("...j,...j->...", values, weights)[:, None]
