"""Compound Poisson sums of gamma amounts, whose distribution is a known series."""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, stats

from agloss.core.engines.compound import Compound, Part
from agloss.core.engines.counts import NegativeBinomial
from agloss.core.engines.variables import Summands
from agloss.core.estimation.distribution import Distribution


def poisson(mean):
    return NegativeBinomial.matching(np.array([float(mean)]), np.array([float(mean)]))


def gamma_distribution(shape=2.0, cells=2**14):
    edges = np.geomspace(1e-5, 60, cells + 1)
    return Distribution.of(edges[:-1], edges[1:], -np.diff(stats.gamma.sf(edges, shape))).normalised()


@dataclass(frozen=True)
class PoissonGamma:
    """`mean` gamma(2, 1) claims, and independently `rare` claims of exactly `size`."""

    mean: float
    rare: float = 0.0
    size: float = 0.0

    def compound(self):
        share = self.rare / (self.mean + self.rare)
        body = gamma_distribution()
        distribution = Distribution.of(body.low, body.high, body.mass * (1 - share))
        if self.rare:
            distribution = Distribution.joined(
                distribution, Distribution.atoms(np.array([self.size]), np.array([share]))
            )
        return Compound((Part(poisson(self.mean + self.rare), Summands.of(distribution)),), whole_numbers=False)

    def _terms(self):
        reach = 9 * np.sqrt(self.mean) + 15
        counts = np.arange(max(int(self.mean - reach), 0), int(self.mean + reach))[:, None]
        large = np.arange(25 if self.rare else 1)
        weights = stats.poisson.pmf(counts, self.mean) * stats.poisson.pmf(large, self.rare)
        return np.maximum(2.0 * counts, 1e-12), large * self.size, weights

    def quantile(self, level):
        shapes, shifts, weights = self._terms()

        def excess(x):
            return np.sum(weights * stats.gamma.cdf(x - shifts, shapes)) - level

        return optimize.brentq(excess, 1e-9, 4 * self.mean + 100 + 25 * self.size) if excess(1e-9) < 0 else 0.0

    def tvar(self, level):
        shapes, shifts, weights = self._terms()
        quantile = self.quantile(level)
        left = quantile - shifts
        stop_loss = shapes * stats.gamma.sf(left, shapes + 1) - left * stats.gamma.sf(left, shapes)
        return quantile + np.sum(weights * stop_loss) / (1 - level)


CASES = [
    *map(PoissonGamma, (0.1, 1, 4, 200, 10_000, 1_500_000)),
    PoissonGamma(200, rare=0.2, size=2000),
    PoissonGamma(5, rare=0.001, size=2_000_000),
    PoissonGamma(100_000, rare=0.2, size=2_000_000),
    PoissonGamma(2000, rare=0.2, size=2_000_000),
]
