"""Progress, cancellation, threads and seeds."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, wait
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import TypeVar

import numpy as np

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


class Cancelled(Exception):
    """Raised by a progress callback to stop the work."""


def _ignore(fraction: float) -> None:
    """The callback of work that nobody watches."""


@dataclass(frozen=True)
class Work:
    """Where a computation runs and whom it tells.

    `callback` gets the fraction done, from any thread and not always in rising order.
    """

    executor: Executor | None = None
    callback: Callable[[float], None] = _ignore
    start: float = 0.0
    end: float = 1.0
    shows_drafts: bool = True  # false where only the finished result is wanted

    def part(self, start: float, end: float) -> "Work":
        span = self.end - self.start
        return replace(self, start=self.start + span * start, end=self.start + span * end)

    def step(self, index: int, steps: int) -> "Work":
        return self.part(index / steps, (index + 1) / steps)

    def within_task(self) -> "Work":
        """For code that already runs on the executor: it can be cancelled, but starts no tasks of its own."""
        return replace(self, executor=None, end=self.start)

    def report(self, fraction: float) -> None:
        self.callback(self.start + (self.end - self.start) * fraction)

    def check(self) -> None:
        """Give the callback a chance to cancel."""
        self.callback(self.start)

    def map(self, function: Callable[[Item], Outcome], items: Sequence[Item]) -> list[Outcome]:
        """The function's results in the items' order, whatever the number of threads."""
        results = []
        futures = [self.executor.submit(function, item) for item in items] if self.executor else []
        try:
            for index, item in enumerate(items):
                results.append(futures[index].result() if futures else function(item))
                self.report((index + 1) / len(items))
        finally:
            wait([future for future in futures if not future.cancel()])
        return results

    def both(self, first: Callable[["Work"], Item], second: Callable[["Work"], Outcome]) -> tuple[Item, Outcome]:
        """The first has the progress and the threads, while the second runs beside it on one of them."""
        if self.executor is None:
            return first(self), second(self.part(1, 1))
        beside = self.executor.submit(second, self.within_task())
        try:
            return first(self), beside.result()
        finally:
            wait([] if beside.cancel() else [beside])


class Stream(IntEnum):
    """The independent uses of one seed. Renumbering these would change every seeded result."""

    TIES = 0
    SIMULATION = 1
    BOOTSTRAP = 2
    OUTLOOK = 3
    LEVEL_COUNTS = 4
    EVENTS = 5
    CHECKS = 6
    TAIL_TEST = 7
    STARTS = 8
    TAIL_DRAWS = 9
    STORMS = 10
    DEVELOPMENT = 11
    COPULA = 12
    PATHS = 13
    SETTLEMENT = 14
    RESERVE_RANGES = 15


def generator(seed: int, stream: Stream, *chunk: int) -> np.random.Generator:
    """The random numbers of one fixed chunk of work."""
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=(stream, *chunk))))


def seeds_along_paths(seed: int) -> Iterator[int]:
    """One for each period of a path."""
    rng = generator(seed, Stream.PATHS)
    while True:
        yield int(rng.integers(2**62))
