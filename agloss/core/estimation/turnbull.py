"""Turnbull's self-consistent estimator, for any mix of censoring and truncation.

It maximises Σ wᵢ log P(Aᵢ) / P(Bᵢ), where claim i lies in Aᵢ and would have been recorded anywhere in Bᵢ, by

    pⱼ ← pⱼ · Σ wᵢ [j ∈ Aᵢ] / P(Aᵢ)  ÷  Σ wᵢ [j ∈ Bᵢ] / P(Bᵢ).

This has the fixed points of Turnbull's (1976) own iteration and reaches them sooner under heavy truncation.
"""

from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Floats, Integers, ratio, running_total, sum_by
from agloss.core.estimation.cells import Groups
from agloss.core.work import Work

MOST_ITERATIONS = 20_000


@dataclass(frozen=True)
class _Ranges:
    """Distinct ranges of cells, with the weight of the claims that have each."""

    first: Integers
    after: Integers
    weights: Floats

    @classmethod
    def of(cls, first: Integers, last: Integers, weights: Floats, cells: int) -> "_Ranges":
        keys, index = np.unique(first * cells + last, return_inverse=True)
        return cls(keys // cells, keys % cells + 1, sum_by(index, weights, len(keys)))

    def pressure(self, cumulative: Floats) -> Floats:
        """For each cell, Σ weight / probability over the ranges that hold it."""
        size = cumulative.shape[1]
        load = ratio(self.weights, cumulative[:, self.after] - cumulative[:, self.first])
        change = sum_by(self.first, load, size) - sum_by(self.after, load, size)
        return np.maximum(np.cumsum(change, axis=1)[:, :-1], 0)


def turnbull(groups: Groups, weights: Floats, start: Floats, tolerance: float, work: Work) -> tuple[Floats, bool]:
    """Each cell's probability, and whether the distribution function settled within the tolerance."""
    single = groups.first == groups.last
    events = sum_by(groups.first[single], weights[:, single], groups.cells)
    observed = _Ranges.of(groups.first[~single], groups.last[~single], weights[:, ~single], groups.cells)
    recordable = _Ranges.of(groups.entry, groups.exit, weights, groups.cells)

    mass = np.broadcast_to(start, events.shape)
    cumulative = running_total(mass)
    for _iteration in range(MOST_ITERATIONS):
        work.check()
        mass = ratio(events + mass * observed.pressure(cumulative), recordable.pressure(cumulative))
        mass /= mass.sum(axis=1, keepdims=True)
        previous, cumulative = cumulative, running_total(mass)
        if np.abs(cumulative - previous).max() < tolerance:
            return mass, True
    return mass, False
