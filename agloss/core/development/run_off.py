"""Simulated run-offs of one group's claims, and one typical outcome to stand for them all."""

from dataclasses import dataclass, replace

import numpy as np

from agloss.core.arrays import Floats, Integers, ratio, sums_at
from agloss.core.caching import cached_property
from agloss.core.development.pattern import Pattern, Standing
from agloss.core.development.unreported import Unreported
from agloss.core.work import Stream, Work, generator

_MOST_KEPT = 2_000_000
_FEWEST_KEPT = 10
_AT_ONCE, _WORTH_THREADS = 10, 50_000
# Resampling knows no claim or step beyond those seen. On simulated books, outcomes strayed this much further.
_WIDER = 1.15


def widened(draws: Floats, expected: Floats) -> Floats:
    """Run-offs × years, spread about the expected values."""
    return expected + _WIDER * (draws - draws.mean(axis=0))


@dataclass(frozen=True)
class Group:
    """Claims that develop alike."""

    index: int
    standing: Standing
    largest: Floats  # that each can come to
    year: Integers  # of each
    years: int
    pattern: Pattern | None

    def outcome(self, rng: np.random.Generator) -> tuple[Floats, float]:
        """Each claim's ultimate, and the tail factor's part in their sum."""
        if self.pattern is None:
            return self.standing.amounts, 0.0
        ultimates, in_tail = self.pattern.run_off(self.standing, rng)
        return np.minimum(ultimates, self.largest), float(in_tail[ultimates < self.largest].sum())


@dataclass(frozen=True)
class Changes:
    """The claims that moved in one run-off, and what they came to."""

    claims: Integers
    amounts: Floats


@dataclass(frozen=True)
class RunOff:
    group: Group
    known: Floats  # replicates × years: the ultimate of the claims known
    unreported: Floats  # the same, of the others
    expected: Floats  # each known claim's ultimate
    in_tail: float
    kept: tuple[Changes, ...]  # of the first replicates

    @classmethod
    def simulated(cls, group: Group, unreported: Unreported | None, replicates: int, seed: int, work: Work) -> "RunOff":
        standing, kept = group.standing, list[Changes]()
        known, late = np.zeros((2, replicates, group.years))
        total, in_tail, room = np.zeros(len(group.year)), 0.0, _MOST_KEPT

        def run_off(replicate: int) -> tuple[Floats, float]:
            rng = generator(seed, Stream.DEVELOPMENT, group.index, replicate + 1)
            ultimates, tail = group.outcome(rng)
            known[replicate] = sums_at(group.year, ultimates, group.years)
            late[replicate] = unreported.draw(ultimates, group.largest, rng) if unreported else 0
            return ultimates, tail

        # In a small book the threads would only get in each other's way.
        runner = work if len(group.year) > _WORTH_THREADS else replace(work, executor=None)
        for first in range(0, replicates, _AT_ONCE):
            batch = range(first, min(first + _AT_ONCE, replicates))
            for ultimates, tail in runner.part(first / replicates, batch.stop / replicates).map(run_off, batch):
                total, in_tail = total + ultimates, in_tail + tail
                if group.pattern and (room > 0 or len(kept) < _FEWEST_KEPT):
                    moved = np.flatnonzero(standing.is_open | (ultimates != standing.amounts))
                    kept.append(Changes(moved, ultimates[moved]))
                    room -= len(moved)
        expected = total / replicates if group.pattern else standing.amounts
        return cls(group, known, late, expected, in_tail / replicates, tuple(kept))

    @cached_property
    def typical(self) -> Floats:
        """An ultimate for each claim, such that together they are spread as all the run-offs are.

        Expected values would leave too few large claims. So the run-off whose years are nearest to expectation gives
        each claim its rank, and the claims of all run-offs give the amounts. Each year then gets its expected total.
        """
        group, amounts = self.group, self.group.standing.amounts.copy()
        if not self.kept:
            return amounts
        misses = np.sum((self.known - self.known.mean(axis=0)) ** 2, axis=1)
        chosen = self.kept[int(misses[: len(self.kept)].argmin())]
        if not len(chosen.claims):
            return amounts
        everything = np.sort(np.concatenate([each.amounts for each in self.kept]))
        slices = np.arange(len(chosen.claims)) * len(everything) // len(chosen.claims)
        moved = chosen.claims[np.argsort(chosen.amounts, kind="stable")]
        amounts[moved] = np.add.reduceat(everything, slices) / np.diff(slices, append=len(everything))
        amounts = np.minimum(amounts, group.largest)

        free = moved[amounts[moved] < group.largest[moved]]
        short = self.known.mean(axis=0) - sums_at(group.year, amounts, group.years)
        scales = np.clip(1 + ratio(short, sums_at(group.year[free], amounts[free], group.years)), 0.5, 2)
        amounts[free] *= scales[group.year[free]]
        return np.minimum(amounts, group.largest)
