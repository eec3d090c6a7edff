"""How a group's claims develop: open ones step until they close, and a few closed ones move again."""

from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Flags, Floats, Integers, ratio, sums_at
from agloss.core.development.pools import Moves, Pools

_MOST_AGES = 60
# The tail allows for no more than five further steps, on average.
_MOST_STAYING = 0.8
_STEPS_FOR_THE_TAIL = (20, 100)
_SIZE_LEVELS = (0.5, 0.8, 0.95)


@dataclass(frozen=True)
class Standing:
    """Known claims, as they are now."""

    amounts: Floats
    ages: Integers
    is_open: Flags


class Reopening:
    """The chance that a closed claim moves in a step, as an effect of its age times one of its size."""

    def __init__(self, closed: Moves, has_moved: Flags, ages: int) -> None:
        positive = closed.before[closed.before > 0]
        self._cuts = np.append(0, np.quantile(positive, _SIZE_LEVELS) if len(positive) else [])
        age, size = np.minimum(closed.age, ages - 1), np.searchsorted(self._cuts, closed.before)
        by_age = ratio(sums_at(age, has_moved * 1.0, ages), sums_at(age, np.ones(len(age)), ages))
        classes = len(self._cuts) + 1
        by_size = (sums_at(size, has_moved * 1.0, classes) + 1) / (sums_at(size, by_age[age], classes) + 1)
        hazards = -np.log1p(-np.minimum(np.outer(by_size, by_age), 0.99))
        self._running, self._ages = np.append(0, np.cumsum(hazards)), ages
        self.pools, self.seen = Pools(closed.take(has_moved), ages), int(has_moved.sum())

    def next_ages(self, ages: Integers, amounts: Floats, pace: float, rng: np.random.Generator) -> Integers:
        """At which each moves again; past the oldest for one that never does."""
        row = np.searchsorted(self._cuts, amounts) * self._ages
        reached = self._running[row + ages] + rng.standard_exponential(len(ages)) / pace
        moves = np.flatnonzero(reached < self._running[row + self._ages])
        found = np.full(len(ages), self._ages)
        found[moves] = np.searchsorted(self._running, reached[moves], side="right") - 1 - row[moves]
        return found


class Pattern:
    """From the steps of claims that were open, and of those that were closed."""

    def __init__(self, of_open: Moves, of_closed: Moves, claims: int, tail_factor: float | None) -> None:
        self.of_open, self._claims = of_open, claims
        self.ages = int(min(max(of_open.age.max(), of_closed.age.max(initial=0)) + 1, _MOST_AGES))
        self._pools = Pools(of_open, self.ages)
        self._oldest = of_open.near_age(self.ages - 1, int(np.clip(len(of_open) / 20, *_STEPS_FOR_THE_TAIL)))
        self._given_tail = tail_factor
        has_moved = of_closed.stays_open | ~np.isclose(of_closed.after, of_closed.before, rtol=1e-6, atol=0)
        self.reopening = Reopening(of_closed, has_moved, self.ages) if has_moved.any() else None

    @property
    def tail_factor(self) -> float:
        """For a claim that is still open at the oldest age seen."""
        return self._tail(np.ones(self._claims))

    def run_off(self, claims: Standing, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """One outcome, from reweighted past claims: each claim's ultimate, and the tail factor's part in it."""
        weights, reopening = rng.standard_exponential(self._claims), self.reopening
        amounts, ages, is_open = claims.amounts.copy(), claims.ages.copy(), claims.is_open.copy()
        running = self._pools.running_weights(weights)
        if reopening:
            running_again = reopening.pools.running_weights(weights)
            pace = rng.standard_gamma(reopening.seen) / reopening.seen
        active = np.flatnonzero((ages < self.ages) & (is_open | bool(reopening)))
        while len(active):
            moving, resting = active[is_open[active]], active[~is_open[active]]
            amounts[moving], is_open[moving] = self._pools.step(ages[moving], amounts[moving], running, rng)
            if reopening and len(resting):
                ages[resting] = reopening.next_ages(ages[resting], amounts[resting], pace, rng)
                again = resting[ages[resting] < self.ages]
                amounts[again], is_open[again] = reopening.pools.step(ages[again], amounts[again], running_again, rng)
            ages[active] += 1
            active = active[(ages[active] < self.ages) & (is_open[active] | bool(reopening))]
        in_tail = amounts * is_open * (self._tail(weights) - 1)
        return amounts + in_tail, in_tail

    def _tail(self, claim_weights: Floats) -> float:
        """The oldest steps' mean growth, for as many more steps as such claims stay open; for one, if none closes."""
        if self._given_tail is not None:
            return self._given_tail
        steps, weights = self._oldest, claim_weights[self._oldest.claim]
        before = weights @ steps.before
        if before <= 0:
            return 1.0
        growth, staying = weights @ steps.after / before - 1, weights @ (steps.after * steps.stays_open) / before
        further = 1 / (1 - min(float(staying), _MOST_STAYING)) if not self.of_open.stays_open.all() else 1
        return float(np.clip(1 + growth * further, 0.5, 3))
