"""The steps that a loss run shows its claims to have taken."""

from dataclasses import dataclass, replace

import numpy as np

from agloss.core.arrays import Flags, Floats, Integers
from agloss.core.development.pattern import Pattern
from agloss.core.development.pools import Moves
from agloss.core.work import Work
from agloss.experience.development.book import Book
from agloss.experience.development.grid import YEAR

# Two valuations make a step if they are this near to its length apart.
_NEAR = 0.25
# A group with fewer steps of open claims takes those of the whole book.
_FEWEST_OWN_STEPS = 50


@dataclass(frozen=True)
class SeenSteps:
    length: float  # in days
    spans: tuple[tuple[float, float], ...]  # the latest first
    of_open: Moves
    of_closed: Moves

    @classmethod
    def of(cls, book: Book, reported: Floats, work: Work) -> "SeenSteps":
        assert book.run
        valuations = book.run.valuations[book.run.valuations <= book.date]
        length = step_length(valuations)
        spans, of_open, of_closed = _spans(valuations, length), [], []
        days = sorted({day for span in spans for day in span})
        snapshots = dict(zip(days, work.part(0, 0).map(book.snapshot, days), strict=True))
        starts = np.sort([start for start, _end in spans])
        for start, end in spans:
            work.check()
            before, after = snapshots[start].states, snapshots[end].states
            is_seen = (
                snapshots[start].is_current & snapshots[end].is_current & ~np.isnan(before.incurred + after.incurred)
            )
            ages, (then, next_time) = ages_on(start, reported, length), np.maximum([before.incurred, after.incurred], 0)
            chances = len(starts) - np.searchsorted(starts, book.occurred.min() + start - book.occurred)
            moves = Moves(np.arange(len(book)), ages, then, next_time, after.is_open, 1 / np.maximum(chances, 1))
            of_open.append(moves.take(is_seen & before.is_open))
            of_closed.append(moves.take(is_seen & ~before.is_open))
        return cls(length, tuple(spans), Moves.joined(of_open), Moves.joined(of_closed))

    def pattern(self, members: Flags, tail_factor: float | None) -> Pattern | None:
        """Of some of the book's claims. None if no claim was ever seen to be open."""
        if not len(self.of_open):
            return None
        if np.count_nonzero(members[self.of_open.claim]) < _FEWEST_OWN_STEPS:
            members = np.ones(len(members), dtype=bool)
        if members.all():
            return Pattern(self.of_open, self.of_closed, len(members), tail_factor)
        place = np.cumsum(members) - 1
        own = [moves.take(members[moves.claim]) for moves in (self.of_open, self.of_closed)]
        of_open, of_closed = (replace(moves, claim=place[moves.claim]) for moves in own)
        return Pattern(of_open, of_closed, int(members.sum()), tail_factor)


def ages_on(day: float, reported: Floats, step: float) -> Integers:
    return np.maximum((day - reported) / step, 0).astype(np.intp)


def step_length(valuations: Floats) -> float:
    """A year where the history allows: many short steps would each forget what the last had shown."""
    span, usual_gap = valuations[-1] - valuations[0], np.quantile(np.diff(valuations), 0.5, method="higher")
    wanted = YEAR if span > 2.9 * YEAR else YEAR / 4 if span > 0.9 * YEAR else min(YEAR / 12, span)
    length = max(float(usual_gap), wanted)
    return length if _spans(valuations, length) else float(usual_gap)


def _spans(valuations: Floats, length: float) -> list[tuple[float, float]]:
    """Back from the latest. A gap that is much shorter or longer is passed over."""
    spans, end = [], len(valuations) - 1
    while end > 0:
        start = int(np.abs(valuations[end] - length - valuations[:end]).argmin())
        if abs((valuations[end] - valuations[start]) / length - 1) <= _NEAR:
            spans.append((float(valuations[start]), float(valuations[end])))
            end = start
        else:
            end -= 1
    return spans
