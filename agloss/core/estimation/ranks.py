"""Where each claim lies in the estimated distribution, as probabilities from 0 to 1."""

from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Floats, ratio
from agloss.core.estimation.estimate import FittedSample
from agloss.core.estimation.sample import Sample


@dataclass(frozen=True)
class Ranks:
    low: Floats  # the claim lies between these two...
    high: Floats
    floor: Floats  # ...and was recorded because it lay between these
    ceiling: Floats

    @property
    def scores(self) -> Floats:
        """Its place among the claims that could have been recorded: one half on average, whatever its limits."""
        return np.clip(ratio((self.low + self.high) / 2 - self.floor, self.ceiling - self.floor, otherwise=0.5), 0, 1)


def ranks_in(fitted: FittedSample, sample: Sample) -> Ranks:
    """The range of F(Y) for each claim: from F(y−) to F(y) if it is exact, and wider if it is censored."""
    distribution = fitted.estimate.distribution
    below, through = distribution.cdf(np.nextafter(sample.values, -np.inf)), distribution.cdf(sample.values)
    floor, ceiling = np.zeros(len(sample)), np.ones(len(sample))
    if fitted.estimate.truncation_varies:
        floor = np.minimum(distribution.cdf(np.maximum(sample.lower, -1)), below)
        ceiling = np.maximum(distribution.cdf(np.minimum(sample.upper, distribution.high[0, -1])), through)
    # What lies beyond a censored maximum is kept on that same amount.
    through = np.where(sample.left_censored, through, np.minimum(through, 1 - fitted.censored_tail))
    low = np.select([sample.right_censored, sample.left_censored], [through, floor], below)
    high = np.select([sample.right_censored, sample.left_censored], [ceiling, below], through)
    return Ranks(low, np.maximum(low, high), floor, ceiling)
