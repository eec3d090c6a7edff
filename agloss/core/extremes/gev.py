"""The generalised extreme-value distribution, F(x) = exp(−(1 + ξ(x − μ)/σ)^(−1/ξ)), fitted to block maxima."""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from agloss.core.arrays import Flags, Floats
from agloss.core.extremes.gpd import LEAST_SHAPE, MOST_SHAPE
from agloss.core.extremes.likelihood import covariance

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
        gumbel = -np.log(-np.log1p(-1 / periods))
        return self.location + self.scale * gumbel * special.exprel(self.shape * gumbel)


def fit_gev(maxima: Floats, censored: Flags, empty_blocks: int = 0) -> GevFit | None:
    """A censored maximum was really larger. An empty block's maximum counts as below every other."""
    if np.count_nonzero(~censored) < FEWEST_MAXIMA or len(np.unique(maxima)) < 4:
        return None
    centre = np.median(maxima)
    unit = np.mean(np.abs(maxima - centre).clip(max=np.quantile(np.abs(maxima - centre), 0.9) or np.inf))
    values = (maxima - centre) / unit

    def at(parameters: Floats) -> float:
        location, log_scale, shape = parameters
        z = (values - location) / np.exp(np.clip(log_scale, -30, 30))
        if not LEAST_SHAPE <= shape <= MOST_SHAPE or (shape * z).min() <= -1:
            return -np.inf
        gumbel = np.log1p(shape * z) / shape if abs(shape) > 1e-9 else z
        intensity = np.exp(np.minimum(-gumbel, 500))
        exact = -log_scale - (1 + shape) * gumbel - intensity
        beyond = np.log(np.maximum(-np.expm1(-intensity), 1e-300))
        return float(np.where(censored, beyond, exact).sum() - empty_blocks * intensity.max())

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
