"""The generalised extreme-value distribution, F(x) = exp(−(1 + ξ(x − μ)/σ)^(−1/ξ)), fitted to block maxima."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from agloss.core.arrays import Flags, Floats
from agloss.core.extremes.gpd import LEAST_SHAPE, MOST_SHAPE
from agloss.core.extremes.standard_errors import covariance
from agloss.core.fitting.family import Family, Use
from agloss.core.fitting.likelihood import Likelihood
from agloss.core.fitting.model import Model
from agloss.core.fitting.observations import Observations

FEWEST_MAXIMA = 10


@dataclass(frozen=True)
class GevFit:
    location: float
    scale: float
    shape: float
    standard_errors: tuple[float, ...]
    log_likelihood: float
    converged: bool

    def return_levels(self, periods: Floats) -> Floats:
        """What a block's maximum exceeds once in so many blocks."""
        return _at_hazard(np.log(periods), self.location, self.scale, self.shape)


def _as_gumbel(x: Floats, location: Floats, scale: Floats, shape: Floats) -> Floats:
    """−ln(−ln F(x))."""
    z = (x - location) / scale
    return np.where(np.abs(shape) > 1e-9, np.log1p(shape * z) / shape, z)


def _log_density(x: Floats, location: Floats, scale: Floats, shape: Floats) -> Floats:
    gumbel = _as_gumbel(x, location, scale, shape)
    return -np.log(scale) - (1 + shape) * gumbel - np.exp(-gumbel)


def _log_survival(x: Floats, *parameters: Floats) -> Floats:
    log_below = -np.exp(-_as_gumbel(x, *parameters))
    return np.where(log_below < -1, np.log1p(-np.exp(log_below)), np.log(-np.expm1(log_below)))


def _at_hazard(hazard: Floats, location: Any, scale: Any, shape: Any) -> Floats:
    gumbel = -np.log(-np.log1p(-np.exp(-hazard)))
    return location + scale * gumbel * special.exprel(shape * gumbel)


GEV = Family(
    "gev",
    {"location": Use.LOCATION, "scale": Use.SPREAD, "shape": Use.SHAPE},
    log_density=_log_density,
    log_survival=_log_survival,
    estimate=lambda moments: (moments.mean, np.sqrt(moments.variance), np.zeros_like(moments.mean)),
    at_hazard=_at_hazard,
    lowest=-np.inf,
)


def _observations(maxima: Floats, censored: Flags, empty_below: Floats) -> Observations:
    bounds, blocks = np.unique(np.maximum(empty_below, maxima.min()), return_counts=True)
    low = np.append(maxima, np.full(len(bounds), -np.inf))
    high = np.append(np.where(censored, np.inf, maxima), bounds)
    anywhere, weights = np.full(len(low), np.inf), np.append(np.ones(len(maxima)), blocks).astype(float)
    return Observations(low, high, -anywhere, anywhere, weights[None])


def fit_gev(maxima: Floats, censored: Flags, empty_below: ArrayLike = ()) -> GevFit | None:
    """By maximum likelihood. A censored maximum was really larger.

    `empty_below` has each empty block's truncation point. Its maximum lay below that, or else below every other.
    """
    if np.count_nonzero(~censored) < FEWEST_MAXIMA or len(np.unique(maxima)) < 4:
        return None
    centre = np.median(maxima)
    unit = np.mean(np.abs(maxima - centre).clip(max=np.quantile(np.abs(maxima - centre), 0.9) or np.inf))
    values = (maxima - centre) / unit

    # The likelihood keeps an exact zero for claims that cost nothing, so the values are moved clear of it.
    offset = 1 - values.min()
    likelihood = Likelihood(
        _observations(values + offset, censored, (np.asarray(empty_below) - centre) / unit + offset)
    )

    def at(parameters: Floats) -> float:
        location, log_scale, shape = parameters
        scale = np.exp(np.clip(log_scale, -30, 30))
        if not LEAST_SHAPE <= shape <= MOST_SHAPE or (shape * (values - location)).min() <= -scale:
            return -np.inf
        return likelihood.of(Model.of(GEV, location + offset, scale, shape))

    def search(start: Floats) -> optimize.OptimizeResult:
        corners = start + 0.15 * np.vstack([np.zeros(3), np.eye(3)])
        options = {"initial_simplex": corners, "xatol": 1e-7, "fatol": 1e-9, "maxiter": 1500}
        return optimize.minimize(lambda each: min(-at(each), 1e300), start, method="Nelder-Mead", options=options)

    best = search(search(np.array([-0.3, 0.3, 0.0])).x)
    location, log_scale, shape = best.x
    errors, scale = np.sqrt(np.diag(covariance(at, best.x))), unit * np.exp(log_scale)
    converged = best.success and LEAST_SHAPE + 0.01 < shape < MOST_SHAPE - 0.01 and np.isfinite(errors).all()
    return GevFit(
        float(centre + unit * location),
        float(scale),
        float(shape),
        tuple((errors * [unit, scale, 1]).tolist()),
        float(-best.fun - np.count_nonzero(~censored) * np.log(unit)),
        bool(converged),
    )
