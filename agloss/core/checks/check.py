"""The result of one check, and the tests that several share."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from scipy import special

from agloss.core.arrays import Floats

# So many degrees of freedom are lent to the model's own variance, since a few periods cannot estimate theirs.
_LENT_FREEDOM = 2


class Assumption(StrEnum):
    RECENT = "complete-recent-period"
    RATE = "steady-rate"
    SEASON = "no-season"
    DISPERSION = "count-spread"
    AMOUNTS = "steady-amounts"
    SECTORS = "independent-sectors"
    TRUNCATION = "independent-truncation"
    GAP_SEQUENCE = "independent-gaps"
    GAP_AND_AMOUNT = "gap-and-amount"
    AMOUNT_SEQUENCE = "independent-amounts"


@dataclass(frozen=True)
class Profile:
    """What a check looked at: values that would scatter by `spread` about `expected` if the assumption held."""

    x: Floats
    seen: Floats
    expected: Floats
    spread: Floats


@dataclass(frozen=True)
class Check:
    assumption: Assumption
    p_value: float
    effect: float
    is_large: bool  # enough to matter, if it is real
    profile: Profile
    estimate: float = np.nan  # what a remedy would need: a yearly rate, or a time
    statistic: float = np.nan


def two_sided(z: float) -> float:
    """The p-value of a standard normal statistic: 2Φ(−|z|)."""
    return float(2 * special.ndtr(-abs(z)))


def scatter_about_fit(residuals: Floats, freedom: float) -> tuple[float, float]:
    """The variance of standardised residuals, never under the model's own; and its degrees of freedom."""
    freedom = max(freedom, 0) + _LENT_FREEDOM
    return max(float(np.sum(residuals**2) + _LENT_FREEDOM) / freedom, 1.0), freedom


def student(t: float, freedom: float) -> float:
    """The two-sided p-value of Student's t."""
    return float(2 * special.stdtr(freedom, -abs(t)))


def weighted_slope(x: Floats, y: Floats, weights: Floats) -> tuple[float, Floats, float]:
    """The slope, the residuals, and the information in the slope. The weights are one over the variances."""
    x, y = x - np.average(x, weights=weights), y - np.average(y, weights=weights)
    information = float(np.sum(weights * x**2))
    slope = float(np.sum(weights * x * y)) / information
    return slope, (y - slope * x) * np.sqrt(weights), information
