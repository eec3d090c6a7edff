"""The Monte Carlo engine. A period needs only each layer's count and sum; every variable follows from those."""

from collections.abc import Callable
from typing import Protocol

import numpy as np
from scipy.special import expit

from agloss.core.arrays import Floats, Integers
from agloss.core.engines.counts import CountDistribution
from agloss.core.engines.variables import LayerSums
from agloss.core.work import Work

_CLAIMS_IN_CHUNK = 4_000_000
_MOST_PERIODS_IN_CHUNK = 20_000
# Periods are simulated in groups of like claim size, with narrow groups in both tails.
_GROUP_LEVELS = expit(np.linspace(-8, 8, 63))

Seeding = Callable[[int], np.random.Generator]  # from a chunk's first period to its random numbers


class Sampler(Protocol):
    @property
    def layers(self) -> int: ...

    def fill(self, periods: LayerSums, claims: Integers, rng: np.random.Generator, work: Work) -> None:
        """Add that many claims to each of these empty periods."""

    def effort(self, claims: float) -> float:
        """About how many draws a period of so many claims takes."""


def simulate(sampler: Sampler, counts: CountDistribution, periods: int, seeding: Seeding, work: Work) -> LayerSums:
    """In chunks whose size and seeds do not depend on the number of threads."""
    result = LayerSums.zeros(sampler.layers, periods)
    size = _chunk_size(sampler, counts.cumulants[0, 0])

    def fill(start: int) -> None:
        rng, part = seeding(start), result.periods(slice(start, start + size))
        sampler.fill(part, counts.draw(rng, 0, part.counts.shape[1]), rng, work.within_task())

    work.map(fill, range(0, periods, size))
    return result


def simulate_shifted(
    sampler_for: Callable[[float], Sampler], claims: Integers, sizes: Floats, seeding: Seeding, work: Work
) -> LayerSums:
    """Periods with these numbers of claims, whose sizes are scaled by these factors."""
    result = LayerSums.zeros(sampler_for(1.0).layers, len(claims))
    order = np.argsort(sizes, kind="stable")
    ends = np.unique([0, *(_GROUP_LEVELS * len(order)).astype(int), len(order)])

    def fill(group: int) -> None:
        sampler = sampler_for(float(sizes[order[ends[group] : ends[group + 1]]].mean()))
        size = _chunk_size(sampler, claims.mean())
        for start in range(ends[group], ends[group + 1], size):
            chosen = order[start : min(start + size, ends[group + 1])]
            part = LayerSums.zeros(sampler.layers, len(chosen))
            sampler.fill(part, claims[chosen], seeding(start), work.within_task())
            result.put(chosen, part)

    work.map(fill, range(len(ends) - 1))
    return result


def _chunk_size(sampler: Sampler, claims: float) -> int:
    return int(np.clip(_CLAIMS_IN_CHUNK / max(sampler.effort(claims), 1), 1, _MOST_PERIODS_IN_CHUNK))
