"""One claim's value at risk and expected shortfall, by four methods."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from agloss.core.arrays import Floats
from agloss.core.estimation.distribution import Distribution
from agloss.core.estimation.summary import tail_means
from agloss.core.extremes.thresholds import Threshold
from agloss.core.work import Stream, generator

LEVELS = np.array([0.95, 0.99, 0.995, 0.999])
_DRAWS = 1_000_000


@dataclass(frozen=True)
class Risk:
    value_at_risk: Floats
    shortfall: Floats


_UNKNOWN = Risk(np.nan * LEVELS, np.nan * LEVELS)


def normal_risk(distribution: Distribution) -> Risk:
    """VaR = μ + σz, and shortfall = μ + σφ(z) / (1 − p), with z = Φ⁻¹(p)."""
    z, mean = special.ndtri(LEVELS), distribution.mean[0]
    sd = np.sqrt(np.dot(distribution.mass[0], (distribution.middle[0] - mean) ** 2))
    return Risk(mean + sd * z, mean + sd * np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi) / (1 - LEVELS))


def historical_risk(distribution: Distribution) -> Risk:
    """The percentiles and TVaRs of the claims' own distribution."""
    quantiles, partial_means = distribution.quantile_and_partial_mean(LEVELS)
    return Risk(quantiles[0], tail_means(distribution.mean, quantiles, partial_means, LEVELS)[0])


def lognormal_risk(distribution: Distribution, seed: int) -> Risk:
    """By simulation, from the mean and variance of the logarithms. Zeros keep their share."""
    zeros = int(distribution.high[0, 0] == 0)
    logs, mass = np.log(distribution.middle[0, zeros:]), distribution.mass[0, zeros:]
    if not mass.sum():
        return _UNKNOWN
    mean = np.average(logs, weights=mass)
    sd = np.sqrt(np.average((logs - mean) ** 2, weights=mass))
    drawn = np.zeros(_DRAWS)
    positive = round(_DRAWS * min(mass.sum(), 1))
    drawn[:positive] = generator(seed, Stream.SIMULATION).lognormal(mean, sd, positive)
    ranks = np.round(_DRAWS * LEVELS).astype(int)
    drawn.partition(ranks - 1)
    return Risk(drawn[ranks - 1], np.array([drawn[rank:].mean() for rank in ranks]))


def tail_risk(threshold: Threshold, share_above: float) -> Risk:
    """From the generalised Pareto fit (McNeil 1997)."""
    fit = threshold.sound_gpd
    if fit is None or share_above <= 0 or threshold.excesses.has_ceiling:
        return _UNKNOWN
    is_in_tail = share_above >= 1 - LEVELS
    excess = fit.distribution.at_hazard(np.log(np.maximum(share_above / (1 - LEVELS), 1)))
    shortfall = fit.distribution.raw_moments_beyond(threshold.value, excess)[0]
    return Risk(np.where(is_in_tail, threshold.value + excess[0], np.nan), np.where(is_in_tail, shortfall[0], np.nan))
