"""Kolmogorov–Smirnov p-values for a fitted tail, by a parametric bootstrap that refits each replicate.

The test is on each claim's survival probability given its truncation, which is uniform under the fitted distribution. A
censored
claim's is drawn evenly from the range that it may have. For a plain sample this is the ordinary statistic.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from agloss.core.arrays import Floats
from agloss.core.extremes.excesses import Excesses
from agloss.core.extremes.gpd import Gpd

# From this size on, the distribution of the scaled statistic no longer changes.
MOST_SIMULATED = 250
_ROWS = 250


def ks_p_value(
    excesses: Excesses, distribution: Gpd, refit: Callable[[Excesses], Gpd], replicates: int, rng: np.random.Generator
) -> float:
    """NaN under a ceiling, which the refits cannot allow for."""
    if excesses.has_ceiling or not replicates:
        return np.nan
    seen, beyond = _scaled_distances(excesses, distribution, rng)[0], 0
    for start in range(0, replicates, _ROWS):
        drawn = _simulated(excesses, distribution, min(_ROWS, replicates - start), rng)
        beyond += int(np.count_nonzero(_scaled_distances(drawn, refit(drawn), rng) >= seen))
    return (beyond + 1) / (replicates + 1)


def _scaled_distances(excesses: Excesses, distribution: Gpd, rng: np.random.Generator) -> Floats:
    """Stephens' (1970) scaling."""
    hazard = np.minimum(distribution.hazard(excesses.values), 700)
    survival = np.exp((np.minimum(distribution.hazard(excesses.entry), 700) if excesses.entry.any() else 0) - hazard)
    if not excesses.exact.all():
        survival = np.where(excesses.exact, survival, survival * rng.random(survival.shape))
    size = len(excesses)
    distance = np.abs(np.sort(survival, axis=1) - (np.arange(size) + 0.5) / size).max(axis=1) + 0.5 / size
    return distance * (np.sqrt(size) + 0.12 + 0.11 / np.sqrt(size))


def _simulated(excesses: Excesses, distribution: Gpd, rows: int, rng: np.random.Generator) -> Excesses:
    """With the sample's own truncation points, and limits like its own."""
    chosen = np.arange(len(excesses))
    if len(excesses) > MOST_SIMULATED:
        chosen = rng.choice(len(excesses), MOST_SIMULATED, replace=False)
    like = excesses.take(chosen)
    values = distribution.at_hazard(distribution.hazard(like.entry) + rng.standard_exponential((rows, len(like))))
    if excesses.exact.all():
        return replace(like, values=values)
    limits = np.where(like.exact, _limits_beyond(excesses, like.values, rows, rng), like.values)
    return replace(like, values=np.minimum(values, limits), exact=values < limits)


def _limits_beyond(excesses: Excesses, values: Floats, rows: int, rng: np.random.Generator) -> Floats:
    """An exact claim's limit is known only to lie above it, and is drawn from the limits' Nelson–Aalen estimate."""
    ordered = excesses.values[0]
    at_risk = np.arange(len(ordered), 0, -1)
    hazard = np.cumsum(~excesses.exact[0] / at_risk)
    so_far = hazard[np.searchsorted(ordered, values[0])]
    reached = np.searchsorted(hazard, so_far + rng.standard_exponential((rows, values.shape[1])))
    return np.append(ordered, np.inf)[reached]
