"""The one log-likelihood of every model, with its first two derivatives.

A claim adds log P(what is known of it) − log P(its being recorded). Each of those is a *term* with a signed weight.
Only a component's own terms are differentiated numerically; the mixing is differentiated exactly.
"""

from dataclasses import dataclass
from functools import cache
from itertools import combinations

import numpy as np

from agloss.core.arrays import Floats, Integers, row_dot, sum_by
from agloss.core.fitting.coordinates import Coordinates
from agloss.core.fitting.family import Family, log_between
from agloss.core.fitting.model import Model, log_sum
from agloss.core.fitting.observations import Observations, distinct_rows
from agloss.core.work import Work

_STEP = 5e-4
_GROUPS_AT_ONCE = 20_000


@dataclass(frozen=True)
class Expansion:
    """With a row for each position."""

    value: Floats
    gradient: Floats
    information: Floats  # minus the second derivatives


@dataclass(frozen=True)
class Contributions:
    """Exact values, and then ranges, whose ends are positions among `points`."""

    values: Floats
    points: Floats
    low: Integers
    high: Integers
    weights: Floats  # rows × terms

    @classmethod
    def of(cls, seen: Observations) -> "Contributions":
        exact = seen.exact
        low, high = np.append(seen.low[~exact], seen.lower), np.append(seen.high[~exact], seen.upper)
        first, kind = distinct_rows(low, high)
        ranges = sum_by(kind, np.hstack([seen.weights[:, ~exact], -seen.weights]), len(first))
        points, ends = np.unique([low[first], high[first]], return_inverse=True)
        starts, stops = ends.reshape(2, -1)
        return cls(seen.low[exact], points, starts, stops, np.hstack([seen.weights[:, exact], ranges]))

    def logs(self, family: Family, parameters: tuple[Floats, ...]) -> Floats:
        above = family.log_above(self.points, *parameters)
        ranges = log_between(above[..., self.low], above[..., self.high])
        return np.concatenate([family.log_at(self.values, *parameters), ranges], axis=-1)


class Likelihood:
    def __init__(self, seen: Observations) -> None:
        self._parts = [Contributions.of(part) for part in seen.parts(_GROUPS_AT_ONCE)]

    def of(self, model: Model) -> float:
        total = 0.0
        for terms in self._parts:
            logs = [np.log(each.weight) + terms.logs(each.family, each.parameters) for each in model.components]
            total += float(row_dot(log_sum(logs)[0], terms.weights[0]))
        return total

    def expand(self, space: Coordinates, position: Floats, rows: Integers, work: Work) -> Expansion:
        """`rows` are the positions' rows of weights, where the observations have more than one."""
        parts = []
        for terms in self._parts:
            work.check()
            weights = terms.weights[rows] if len(terms.weights) > 1 else terms.weights
            parts.append(_expand(terms, weights, space, position))
        return Expansion(*(np.sum([vars(part)[name] for part in parts], axis=0) for name in vars(parts[0])))


def _expand(terms: Contributions, weights: Floats, space: Coordinates, position: Floats) -> Expansion:
    shifted = []
    for family, block in zip(space.families, space.blocks, strict=True):
        own = position[:, block][:, 1:] + _STEP * _stencil(len(family.free))[:, None]
        logs = terms.logs(family, space.parameters(family, own))
        shifted.append(np.broadcast_to(logs, (*own.shape[:2], logs.shape[-1])))
    weighted = [logs[0] + position[:, block.start, None] for logs, block in zip(shifted, space.blocks, strict=True)]
    mixed = log_sum(weighted)

    scores = np.empty((len(position), space.size, mixed.shape[1]))
    blocks = []
    for logs, own, block in zip(shifted, weighted, space.blocks, strict=True):
        share = np.exp(own - mixed)
        slopes, curvature = _derivatives(logs, weights * share, block.stop - block.start - 1)
        scores[:, block] = slopes * share[:, None]
        blocks.append(curvature + (slopes * (weights * share * (1 - share))[:, None]) @ slopes.swapaxes(1, 2))
    weighted_scores = scores * weights[:, None]
    information = weighted_scores @ scores.swapaxes(1, 2)
    for block, own in zip(space.blocks, blocks, strict=True):
        information[:, block, block] = -own
    return Expansion(row_dot(mixed, weights), weighted_scores.sum(axis=2), information)


@cache
def _stencil(size: int) -> Floats:
    """The centre; each axis forward, then backward; and each pair of axes forward, then backward."""
    axes = np.eye(size)
    pairs = [sign * (axes[i] + axes[j]) for i, j in combinations(range(size), 2) for sign in (1, -1)]
    return np.array([np.zeros(size), *axes, *-axes, *pairs])


def _derivatives(logs: Floats, weights: Floats, size: int) -> tuple[Floats, Floats]:
    """Each term's slopes, and the weighted sum of second derivatives. The first coordinate is the log weight."""
    forward, backward = logs[1 : 1 + size], logs[1 + size : 1 + 2 * size]
    slopes = np.concatenate([np.ones_like(logs[:1]), (forward - backward) / (2 * _STEP)]).swapaxes(0, 1)
    rises = row_dot(logs[1:] - logs[0], weights) / _STEP**2
    bends = rises[:size] + rises[size : 2 * size]
    curvature = np.zeros((logs.shape[1], 1 + size, 1 + size))
    for axis in range(size):
        curvature[:, 1 + axis, 1 + axis] = bends[axis]
    for pair, (i, j) in enumerate(combinations(range(size), 2), start=size):
        both = (rises[2 * pair] + rises[2 * pair + 1] - bends[i] - bends[j]) / 2
        curvature[:, 1 + i, 1 + j] = curvature[:, 1 + j, 1 + i] = both
    return slopes, curvature
