"""Whether a fitted mixture is at least as likely as the one that generated its sample.

python -m tests.validation.mixtures [SEEDS]

The four generators are the fitted models of the thesis on mixtures and reserves that the method comes from.
"""

import sys
from dataclasses import dataclass

import numpy as np
from scipy import stats

from agloss.core.estimation.sample import Sample
from agloss.core.fitting import families
from agloss.core.fitting.fit import Fitter
from agloss.core.fitting.observations import Observations
from agloss.core.work import Work

_FAMILIES = {
    "poisson": families.POISSON,
    "expon": families.EXPONENTIAL,
    "norm": families.NORMAL,
    "gamma": families.GAMMA,
}


@dataclass(frozen=True)
class Generator:
    size: int
    weights: tuple
    distributions: tuple

    @property
    def families(self):
        return [_FAMILIES[distribution.dist.name] for distribution in self.distributions]

    def draw(self, rng, size=None):
        """Without the few negative values, which no claim file has."""
        counts = rng.multinomial(size or self.size, np.divide(self.weights, sum(self.weights)))
        values = np.concatenate(
            [distribution.rvs(count, rng) for distribution, count in zip(self.distributions, counts, strict=True)]
        )
        return rng.permutation(values[values >= 0]).astype(float)

    def log_likelihood(self, values):
        heights = [
            getattr(distribution, "pmf" if distribution.dist.name == "poisson" else "pdf")(values)
            for distribution in self.distributions
        ]
        return np.log(np.dot(self.weights, heights)).sum()

    def advantage(self, seed):
        """Of the fit over the generator, in log-likelihood."""
        values = self.draw(np.random.default_rng(seed))
        seen = Observations.of_counts(values) if self.families[0].counts else Observations.of(Sample.of(values))
        return Fitter(seen).fit(self.families, Work()).log_likelihood - self.log_likelihood(values)


GENERATORS = {
    "claims a day": Generator(731, (0.0111, 0.6567, 0.3322), tuple(map(stats.poisson, (4.1783, 11.6987, 18.1632)))),
    "cost": Generator(
        10_000,
        (0.5346, 0.0706, 0.1775, 0.1677, 0.0496),
        (
            stats.expon(scale=1 / 4.260e-5),
            stats.expon(scale=1 / 8.093e-6),
            stats.norm(8398.90, 2561.64),
            stats.norm(17997.37, 5489.31),
            stats.norm(31014.75, 8491.57),
        ),
    ),
    "daily total": Generator(
        731,
        (0.1033, 0.3979, 0.3953, 0.1035),
        tuple(map(stats.norm, (119_558, 251_879, 422_464, 761_445), (42_192, 76_543, 129_808, 281_352))),
    ),
    "delay": Generator(
        10_000,
        (0.2997, 0.1946, 0.5057),
        (stats.gamma(0.58235, scale=113.62751), stats.norm(40.09922, 12.2826), stats.expon(scale=1 / 0.03477)),
    ),
}


if __name__ == "__main__":
    seeds = range(int(sys.argv[1]) if sys.argv[1:] else 20)
    for name, generator in GENERATORS.items():
        advantages = np.array([generator.advantage(seed) for seed in seeds])
        wins = np.count_nonzero(advantages >= 0)
        print(f"{name}: {wins} of {len(seeds)}; the least advantage is {advantages.min():.2f}", flush=True)
