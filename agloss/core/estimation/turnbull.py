"""Turnbull's self-consistent estimator, for any mix of censoring and truncation.

It maximises Σ wᵢ log P(Aᵢ) / P(Bᵢ), where claim i lies in Aᵢ and would have been recorded anywhere in Bᵢ, by

    pⱼ ← pⱼ · Σ wᵢ [j ∈ Aᵢ] / P(Aᵢ)  ÷  Σ wᵢ [j ∈ Bᵢ] / P(Bᵢ).

This has the fixed points of Turnbull's (1976) own iteration and reaches them sooner under heavy truncation.
"""

from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Floats, Integers, ratio, row_dot, running_total, sum_by
from agloss.core.estimation.cells import Groups
from agloss.core.work import Work

_MOST_ROUNDS = 2000
# They start from the estimate, and all of a batch waits for its slowest row.
_MOST_ROUNDS_IN_REPLICATES = 100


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

    def probabilities(self, cumulative: Floats) -> Floats:
        return cumulative[:, self.after] - cumulative[:, self.first]

    def pressure(self, cumulative: Floats) -> Floats:
        """For each cell, Σ weight / probability over the ranges that hold it."""
        size = cumulative.shape[1]
        load = ratio(self.weights, self.probabilities(cumulative))
        change = sum_by(self.first, load, size) - sum_by(self.after, load, size)
        return np.maximum(np.cumsum(change, axis=1)[:, :-1], 0)


@dataclass(frozen=True)
class _Likelihood:
    events: Floats  # the weight known to lie in each single cell
    observed: _Ranges
    recordable: _Ranges

    def log(self, mass: Floats) -> Floats:
        cumulative = running_total(mass)
        observed = row_dot(self.observed.weights, _log(self.observed.probabilities(cumulative)))
        recordable = row_dot(self.recordable.weights, _log(self.recordable.probabilities(cumulative)))
        return row_dot(self.events, _log(mass)) + observed - recordable

    def improved(self, mass: Floats) -> Floats:
        cumulative = running_total(mass)
        mass = ratio(self.events + mass * self.observed.pressure(cumulative), self.recordable.pressure(cumulative))
        return mass / mass.sum(axis=1, keepdims=True)

    def accelerated(self, mass: Floats) -> Floats:
        """Two steps, carried further along their path where that is likelier (SQUAREM: Varadhan and Roland 2008)."""
        once = self.improved(mass)
        twice = self.improved(once)
        step, bend = _log(once) - _log(mass), _log(twice) - 2 * _log(once) + _log(mass)
        reach = np.sqrt(ratio(row_dot(mass * step, step), row_dot(mass * bend, bend))).clip(1, 100)[:, None]
        leap = twice * np.exp(np.clip((2 * reach - 2) * step + (reach**2 - 1) * bend, -3, 3))
        leap = self.improved(leap / leap.sum(axis=1, keepdims=True))
        return np.where((self.log(leap) >= self.log(twice))[:, None], leap, twice)


def turnbull(groups: Groups, weights: Floats, start: Floats, tolerance: float, work: Work) -> tuple[Floats, bool]:
    """Each cell's probability, and whether the distribution function settled within the tolerance."""
    single = groups.first == groups.last
    likelihood = _Likelihood(
        sum_by(groups.first[single], weights[:, single], groups.cells),
        _Ranges.of(groups.first[~single], groups.last[~single], weights[:, ~single], groups.cells),
        _Ranges.of(groups.entry, groups.exit, weights, groups.cells),
    )
    mass = np.broadcast_to(start, likelihood.events.shape)
    for _round in range(_MOST_ROUNDS if len(weights) == 1 else _MOST_ROUNDS_IN_REPLICATES):
        work.check()
        previous, mass = mass, likelihood.accelerated(mass)
        if np.abs(np.cumsum(mass - previous, axis=1)).max() < tolerance:
            return mass, True
    return mass, False


def _log(probabilities: Floats) -> Floats:
    return np.log(np.maximum(probabilities, 1e-300))
