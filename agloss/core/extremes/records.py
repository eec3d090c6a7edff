"""Gumbel's exceedances: how many of N future block maxima will pass the k-th largest of n past ones.

Whatever the amounts' distribution, that number is beta-binomial(N, k, n − k + 1) (Gumbel and von Schelling 1950).
"""

from dataclasses import dataclass
from math import ceil, log, sqrt

import numpy as np
from scipy import special

from agloss.core.arrays import Floats


@dataclass(frozen=True)
class Exceedances:
    past: int
    future: int
    rank: int

    @property
    def probabilities(self) -> Floats:
        """Of each number from 0 to N."""
        h, others = np.arange(self.future + 1), self.past - self.rank + 1
        ways = -special.betaln(h + 1, self.future - h + 1) - log(self.future + 1)
        return np.exp(
            ways + special.betaln(h + self.rank, self.future - h + others) - special.betaln(self.rank, others)
        )

    @property
    def rare_event_limit(self) -> Floats:
        """The negative binomial distribution that it tends to where k is small beside n."""
        h, share = np.arange(self.future + 1), self.future / (self.future + self.past)
        ways = special.gammaln(h + self.rank) - special.gammaln(h + 1) - special.gammaln(self.rank)
        return np.exp(ways + self.rank * np.log1p(-share) + h * log(share))

    @property
    def mean(self) -> float:
        return self.rank * self.future / (self.past + 1)

    @property
    def sd(self) -> float:
        chance = self.rank / (self.past + 1)
        return sqrt(self.future * chance * (1 - chance) * (self.past + 1 + self.future) / (self.past + 2))


@dataclass(frozen=True)
class Waiting:
    """For the next exceedance, in blocks: geometric, at the mean chance k / (n + 1)."""

    mean: float
    median: float
    sd: float

    @classmethod
    def of(cls, past: int, rank: int) -> "Waiting":
        mean = (past + 1) / rank
        return cls(mean, log(0.5) / log(1 - 1 / mean), sqrt(mean * (mean - 1)))


def long_run_share(past: int, rank: int, level: float) -> float:
    """That quantile of the share of all future maxima that pass the k-th largest, which is beta(k, n − k + 1)."""
    return float(special.betaincinv(rank, past - rank + 1, level))


def history_needed(rank: int, share: float, confidence: float) -> int:
    """The fewest past maxima for this confidence that at most `share` of future ones pass the k-th largest."""
    if rank == 1:
        return max(ceil(log(1 - confidence) / log(1 - share) - 1e-9), 1)
    return max(ceil(special.btdtrib(rank, confidence, share) + rank - 1 - 1e-9), rank)


def chance_of_any(past: int, rank: int, future: Floats) -> Floats:
    """That one of N future maxima passes the k-th largest of n: 1 − B(k, N + n − k + 1) / B(k, n − k + 1)."""
    others = past - rank + 1
    return -np.expm1(special.betaln(rank, future + others) - special.betaln(rank, others))
