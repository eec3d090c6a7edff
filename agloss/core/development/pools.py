"""The past steps of claims from one valuation to the next, pooled by age and sorted by size.

An open claim takes the step of one of its nearest neighbours in size at its age (after Murphy and McLennan, 2006).
Neighbours are drawn in proportion to their size, so that where a pool is thin and all are neighbours, the expected
step is the pool's volume-weighted mean factor, and a small reserve's large ratio is not put on a large claim.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from agloss.core.arrays import Flags, Floats, Integers

_FEWEST_NEIGHBOURS = 30
# An age with fewer steps borrows those of the ages beside it.
_FEWEST_AT_AN_AGE = 20
_MOST_STANDING_IN = 2000
# A step counts as no smaller and no larger than these multiples of its neighbours' mean size.
_LEAST_WEIGHT, _MOST_WEIGHT = 0.1, 3.0
# Above the logarithm of any amount, so that one sorted array holds every pool.
_POOL_SPAN = 256.0


@dataclass(frozen=True)
class Moves:
    """Steps that were seen. An age counts the steps since the claim was reported."""

    claim: Integers
    age: Integers
    before: Floats
    after: Floats
    stays_open: Flags
    # A step long after its loss could be seen at fewer valuations, so late claims would otherwise count too little.
    weight: Floats

    def __len__(self) -> int:
        return len(self.claim)

    def take(self, chosen: Flags | Integers) -> "Moves":
        return Moves(*(values[chosen] for values in vars(self).values()))

    @classmethod
    def joined(cls, parts: "list[Moves]") -> "Moves":
        return cls(*(np.concatenate(each) for each in zip(*(vars(part).values() for part in parts), strict=True)))

    def near_age(self, age: int, fewest: int = _FEWEST_AT_AN_AGE) -> "Moves":
        distance = np.abs(self.age - age)
        reach = np.searchsorted(np.cumsum(np.bincount(distance)), min(fewest, len(self)))
        return self.take(np.flatnonzero(distance <= reach))


class Pools:
    """One for each age; and a second for the claims that stand at nothing, which no ratio can move."""

    def __init__(self, moves: Moves, ages: int) -> None:
        moves = moves.take(np.argsort(moves.before, kind="stable"))
        # Where no step started from nothing, the smallest stand in.
        by_kind = [moves.take(moves.before > 0), moves.take(moves.before <= 0)]
        stand_ins = [moves, moves.take(np.arange(min(len(moves), _MOST_STANDING_IN)))]
        by_kind = [each if len(each) else other for each, other in zip(by_kind, stand_ins, strict=True)]
        pools = [kind.near_age(age) for age, kind in product(range(ages), by_kind)]
        sizes = np.array([len(pool) for pool in pools])
        self.moves, self._ends = Moves.joined(pools), np.cumsum(sizes)
        self._starts = self._ends - sizes
        self._neighbours = np.minimum(np.maximum(_FEWEST_NEIGHBOURS, np.sqrt(sizes).astype(int)), sizes)
        pool, before = np.repeat(np.arange(len(pools)), sizes), np.maximum(self.moves.before, 0)
        self._keys = _key(pool, before)
        self._after_ties = np.searchsorted(self._keys, self._keys, side="right")
        first, end = self._neighbourhood(pool, before)
        running = np.append(0, np.cumsum(before))
        usual = np.maximum(running[end] - running[first], 0) / (end - first)
        self._bases = np.maximum(before, _LEAST_WEIGHT * usual)
        weights = np.where(usual > 0, np.minimum(self._bases, _MOST_WEIGHT * usual), 1) * self.moves.weight
        self._weights = np.maximum(weights / np.add.reduceat(weights, self._starts)[pool], 1e-11)

    def running_weights(self, claim_weights: Floats) -> Floats:
        """For one replicate, in which each past claim counts so many times."""
        return np.append(0, np.cumsum(self._weights * claim_weights[self.moves.claim]))

    def step(self, ages: Integers, amounts: Floats, running: Floats, rng: np.random.Generator) -> tuple[Floats, Flags]:
        """Each claim's next amount, and whether it is then still open."""
        first, end = self._neighbourhood(2 * ages + (amounts <= 0), amounts)
        drawn = running[first] + rng.random(len(ages)) * (running[end] - running[first])
        donor = np.clip(np.searchsorted(running, drawn, side="right") - 1, first, end - 1)
        before, after = self.moves.before[donor], np.maximum(self.moves.after[donor], 0)
        has_ratio = (before > 0) & (amounts > 0)
        base = np.where(has_ratio, np.where(after < before, before, self._bases[donor]), 1)
        moved = np.where(has_ratio, amounts * (1 + (after - before) / base), amounts + after)
        return moved, self.moves.stays_open[donor]

    def _neighbourhood(self, pool: Integers, amounts: Floats) -> tuple[Integers, Integers]:
        """It takes in every step that starts from the very same amount, as with a standard reserve."""
        keys, size = _key(pool, amounts), self._neighbours[pool]
        below = np.searchsorted(self._keys, keys)
        nearest = np.minimum(below, len(self._keys) - 1)
        up_to = np.where(self._keys[nearest] == keys, self._after_ties[nearest], below)
        first = np.clip((below + up_to - size) // 2, self._starts[pool], self._ends[pool] - size)
        return np.minimum(first, below), np.maximum(first + size, up_to)


def _key(pool: Integers, amounts: Floats) -> Floats:
    return _POOL_SPAN * pool + np.clip(np.log(np.maximum(amounts, 1e-50)) + _POOL_SPAN / 2, 0, _POOL_SPAN - 1)
