"""Mixtures by EM (Dempster, Laird and Rubin 1977), from many starts at once, on claims in cells.

The E-step spreads each censored claim over its cells and adds the claims that truncation hid; then it shares each
cell among the components. The M-step is each family's estimate from its share.
"""

from itertools import permutations

import numpy as np

from agloss.core.arrays import Floats, Integers, sum_by, sums_at
from agloss.core.fitting.coordinates import Coordinates
from agloss.core.fitting.family import Moments, log_between
from agloss.core.fitting.model import log_sum
from agloss.core.fitting.observations import Observations
from agloss.core.work import Work

_RANDOM_STARTS, _MOST_ASSIGNMENTS = 24, 12
_ROUNDS = 40
# Cells beyond the claims, for what is censored or was never recorded, as multiples of the outer edges.
_BELOW, _ABOVE = np.array([1 / 64, 1 / 16, 0.25, 0.5, 0.75]), np.array([1.25, 1.6, 2.5, 4, 10, 40])


class Em:
    def __init__(self, seen: Observations, space: Coordinates) -> None:
        """`seen` is in cells."""
        self._space, self._weights = space, seen.weights[0]
        ends = np.unique([seen.low, seen.high, seen.lower, seen.upper])
        inner = ends[np.isfinite(ends) & (ends != 0)]
        below = np.zeros(0) if seen.whole_numbers else inner[0] * _BELOW
        zero = [0.0] * seen.has_zeros
        self._edges = np.concatenate([[-np.inf], zero, below, inner, inner[-1] * _ABOVE, [np.inf]])
        self._points = np.maximum((self._edges[:-1] + np.minimum(self._edges[1:], 2 * self._edges[-2])) / 2, 0)
        self._low = np.where(seen.exact, 0, np.searchsorted(self._edges, seen.low))
        self._high, self._lower, self._upper = (
            np.searchsorted(self._edges, each) for each in (seen.high, seen.lower, seen.upper)
        )
        recorded = np.clip(np.searchsorted(self._edges, seen.values) - 1, self._low, self._high - 1)
        self._recorded = sums_at(recorded, self._weights, len(self._points))

    def single_start(self) -> Floats:
        return self._maximised(np.ones((1, 1, len(self._points))), self._recorded[None])

    def run(self, rng: np.random.Generator, work: Work) -> tuple[Floats, Floats]:
        """Each start's position after EM, and its log-likelihood."""
        position = self._maximised(self._starts(rng), self._recorded[None])
        for _round in range(_ROUNDS):
            work.check()
            shares, claims, _value = self._expected(position)
            position = self._maximised(shares, claims)
        return position, self._expected(position)[2]

    def _expected(self, position: Floats) -> tuple[Floats, Floats, Floats]:
        logs = []
        for each in self._space.model(position).components:
            above = each.family.log_above(self._edges, *each.parameters)
            logs.append(np.log(each.weight) + log_between(above[..., :-1], above[..., 1:]))
        mixed = log_sum(logs)
        mass = np.exp(mixed) + 1e-14
        above = np.append(np.cumsum(mass[:, ::-1], axis=1)[:, ::-1], np.zeros((len(mass), 1)), axis=1)
        known, passing = above[:, self._low] - above[:, self._high], above[:, self._lower] - above[:, self._upper]
        stands_for = self._weights / passing
        hidden = stands_for.sum(axis=1, keepdims=True) - self._spread(stands_for, self._lower, self._upper)
        claims = mass * np.maximum(self._spread(self._weights / known, self._low, self._high) + hidden, 0)
        shares = np.exp(np.array(logs[: len(self._proper)]) - mixed)
        return shares, claims, np.log(known / passing) @ self._weights

    def _spread(self, heights: Floats, first: Integers, after: Integers) -> Floats:
        """For each cell, the sum of the heights of the groups that cover it."""
        steps = sum_by(np.append(first, after), np.hstack([heights, -heights]), len(self._edges))
        return np.cumsum(steps, axis=1)[:, :-1]

    @property
    def _proper(self) -> list[int]:
        return [index for index, family in enumerate(self._space.families) if family.parameters]

    def _maximised(self, shares: Floats, claims: Floats) -> Floats:
        """`shares` is components × starts × cells, without any mass at zero, which has the first cell."""
        families, has_zero = self._space.families, len(self._space.families) > len(shares)
        own = shares * claims
        own[..., 0] *= not has_zero
        weights = [each.sum(axis=1, keepdims=True) + 1e-9 for each in own]
        estimates = [families[index].estimate(Moments.of(self._points, each)) for index, each in enumerate(own)]
        if has_zero:
            return self._space.position([*weights, claims[:, :1] + 0 * weights[0]], [*estimates, ()])
        return self._space.position(weights, estimates)

    def _starts(self, rng: np.random.Generator) -> Floats:
        """Equal-count groups and k-means, with each assignment of families to the groups; and random ones."""
        size = len(self._proper)
        ranks = (np.cumsum(self._recorded) - self._recorded / 2) / self._recorded.sum()
        equal = np.minimum((ranks * size).astype(np.intp), size - 1)
        logs = np.log(self._points + 1e-3 * self._space.unit)
        groupings = [equal, self._k_means(self._points, equal), self._k_means(logs, equal)]
        starts = [
            (groups == np.array(assignment)[:, None]) + 1e-6
            for groups in groupings
            for assignment in self._assignments(rng)
        ]
        for _start in range(_RANDOM_STARTS):
            centres, widths = rng.beta(0.7, 0.7, (size, 1)), np.exp(rng.uniform(-3.5, -0.5, (size, 1)))
            starts.append(np.exp(-0.5 * ((ranks - centres) / widths) ** 2) + 1e-9)
        return np.array([start / start.sum(axis=0) for start in starts]).swapaxes(0, 1)

    def _assignments(self, rng: np.random.Generator) -> list[tuple[int, ...]]:
        """Each component's group. Exchanging two components of one family makes no new assignment."""
        names = [self._space.families[index].name for index in self._proper]
        distinct = {frozenset(zip(names, order, strict=True)): order for order in permutations(range(len(names)))}
        orders = list(distinct.values())
        return [orders[index] for index in np.sort(rng.permutation(len(orders))[:_MOST_ASSIGNMENTS])]

    def _k_means(self, points: Floats, groups: Integers) -> Integers:
        size, weights = len(self._proper), self._recorded + 1e-12
        for _round in range(30):
            held = np.bincount(groups, weights, size)
            centres = np.bincount(groups, weights * points, size)[held > 0] / held[held > 0]
            groups = np.searchsorted((centres[:-1] + centres[1:]) / 2, points)
        return groups
