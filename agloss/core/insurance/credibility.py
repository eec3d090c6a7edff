"""Bühlmann and Straub's (1970) credibility.

Group i has ratios Xᵢₜ with weights wᵢₜ, whose variance about its own true mean is s² / wᵢₜ. The true means have a
variance a. Its estimate is Z X̄ᵢ + (1 − Z) m, with Z = wᵢ / (wᵢ + s² / a).
"""

from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Floats, Integers, ratio, sums_at


@dataclass(frozen=True)
class Credibility:
    """The arrays have an entry for each group."""

    weights: Floats
    means: Floats
    within: float  # s²
    between: float  # a
    collective: float  # m
    is_collective_known: bool

    @property
    def factors(self) -> Floats:
        """Z."""
        return _factors(self.weights, self.within, self.between)

    @property
    def estimates(self) -> Floats:
        return self.collective + self.factors * (self.means - self.collective)

    @property
    def standard_errors(self) -> Floats:
        """Of each estimate about the group's true mean, with both variances taken as known."""
        left = 1 - self.factors
        of_collective = self.between / self.factors.sum() if self.factors.any() else self.within / self.weights.sum()
        return np.sqrt(self.between * left + (0 if self.is_collective_known else left**2 * of_collective))


def buhlmann_straub(
    groups: Integers, ratios: Floats, weights: Floats, benchmark: float | None = None, between: float | None = None
) -> Credibility:
    """The unbiased estimators, with a negative a taken as zero. Some group must have two ratios.

    A `benchmark` takes the collective mean's place. With one group, `between` must be given too.
    """
    own = sums_at(groups, weights)
    means, count, whole = sums_at(groups, weights * ratios) / own, len(own), own.sum()
    within = float(weights @ (ratios - means[groups]) ** 2 / (len(ratios) - count))
    overall = float(own @ means / whole)
    if between is None and benchmark is not None:
        between = (own @ (means - benchmark) ** 2 - count * within) / whole
    elif between is None:
        between = (own @ (means - overall) ** 2 - (count - 1) * within) / (whole - own @ own / whole)
    factors = _factors(own, within, max(float(between), 0.0))
    collective = float(factors @ means / factors.sum()) if factors.any() else overall
    return Credibility(
        own,
        means,
        within,
        max(float(between), 0.0),
        collective if benchmark is None else benchmark,
        benchmark is not None,
    )


def _factors(weights: Floats, within: float, between: float) -> Floats:
    return ratio(between * weights, between * weights + within)
