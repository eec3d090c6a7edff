"""Whether a claim's cost depends on its delay, and the costs in each band of delay."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from agloss.core.arrays import Floats, Integers, sums_at
from agloss.core.estimation.distribution import Distribution

# Finer toward the long delays, which the unreported claims mostly have.
_BAND_LEVELS = np.array([0.2, 0.4, 0.6, 0.8, 0.9, 0.95, 0.98, 0.993])
_COST_LEVELS = np.array([0.2, 0.4, 0.6, 0.8])
_FEWEST_IN_BAND = 50


@dataclass(frozen=True)
class CostBands:
    cuts: Floats  # a band holds the delays up to and including its cut; the last has none
    band: Integers  # of each claim
    costs: Floats

    @classmethod
    def of(cls, delays: Floats, costs: Floats, rounding: float) -> "CostBands":
        ordered, cuts, before = np.sort(delays), [], 0
        for cut in np.quantile(ordered, _BAND_LEVELS, method="lower"):
            so_far = int(np.searchsorted(ordered, cut, side="right"))
            if min(so_far - before, len(ordered) - so_far) >= _FEWEST_IN_BAND:
                cuts.append(cut + rounding / 2)
                before = so_far
        return cls(np.array(cuts), np.searchsorted(cuts, delays), costs)

    def as_one(self) -> "CostBands":
        return CostBands(np.zeros(0), np.zeros_like(self.band), self.costs)

    @property
    def claims(self) -> Floats:
        return np.bincount(self.band).astype(float)

    @property
    def means(self) -> Floats:
        return sums_at(self.band, self.costs) / self.claims

    def replicated_means(self, rng: np.random.Generator, rows: int) -> Floats:
        """From a gamma distribution with each mean's standard error."""
        means = np.maximum(self.means, 1e-300)
        variation = sums_at(self.band, (self.costs / means[self.band] - 1) ** 2) / self.claims**2 + 1e-18
        return self.means * rng.gamma(1 / variation, variation, (rows, len(means)))

    def independence(self) -> tuple[float, int, float]:
        """χ², its degrees of freedom and its p-value, for the bands against the fifths of cost."""
        size = np.unique(np.searchsorted(np.quantile(self.costs, _COST_LEVELS), self.costs), return_inverse=True)[1]
        seen = np.zeros((len(self.cuts) + 1, size.max() + 1))
        np.add.at(seen, (self.band, size), 1)
        expected = np.outer(seen.sum(axis=1), seen.sum(axis=0)) / seen.sum()
        statistic, freedom = float(np.sum((seen - expected) ** 2 / expected)), len(self.cuts) * int(size.max())
        return statistic, freedom, float(special.chdtrc(freedom, statistic)) if freedom else np.nan

    def distribution(self, claims_in_band: Floats) -> Distribution:
        values, position = np.unique(self.costs, return_inverse=True)
        return Distribution.atoms(
            values, sums_at(position, (claims_in_band / self.claims)[self.band] + 1e-300)
        ).normalised()
