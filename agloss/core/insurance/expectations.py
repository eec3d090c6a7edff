"""Expected costs of covers with no simulation noise, for the fitted book and for its bootstrap replicates."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from agloss.core.arrays import Floats
from agloss.core.engines.compound import Compound, Part
from agloss.core.engines.exact import limited_mean
from agloss.core.engines.variables import Measure, Variable
from agloss.core.estimation.intervals import Resampling, finite_ratio, run_batches
from agloss.core.insurance.covers import Cover
from agloss.core.model.bootstrap import batch_rows
from agloss.core.model.dependence.event_replicates import EventResampler
from agloss.core.model.dependence.events import EventModel
from agloss.core.model.loss_model import LossModel
from agloss.core.model.periods import Periods
from agloss.core.model.sector import SectorBatch
from agloss.core.work import Work


@dataclass(frozen=True)
class Expectations:
    """Each has a row for each replicate, and the last two a column for each cover."""

    total: Floats
    ceded: Floats
    premium_multiples: Floats

    @classmethod
    def stacked(cls, batches: Sequence["Expectations"]) -> "Expectations":
        return cls(*(np.concatenate([getattr(batch, name) for batch in batches]) for name in vars(batches[0])))

    def corrected(self, coarse: "Expectations", fine: "Expectations") -> "Expectations":
        """Without the error of the replicates' bins, as measured on the estimate itself."""
        parts = zip(vars(self).values(), vars(coarse).values(), vars(fine).values(), strict=True)
        return Expectations(*(own * finite_ratio(exact, binned) for own, binned, exact in parts))


def expectations(book: LossModel, covers: Sequence[Cover], work: Work) -> Expectations:
    """Under the stationary outlook."""
    if events := book.events:
        return _expect(
            book,
            covers,
            lambda cover: events.compound(_event_values(events, cover), _event_remainder(book, cover)),
            work,
            fine=True,
        )
    batches = [sector.batch() for sector in book.sectors]
    return _expect(book, covers, lambda cover: _compound(batches, cover), work, fine=True)


def replicates(
    book: LossModel, covers: Sequence[Cover], estimate: Expectations, resampling: Resampling, work: Work
) -> list[Expectations]:
    """From refitted sectors, and from any events reweighted, since neither holds all the doubt."""
    task = work.within_task()
    resamplers = [sector.resampler(task) for sector in book.sectors]

    def of_sectors(rng: np.random.Generator | None, rows: int) -> Expectations:
        batches = [resampler.batch(rng, rows, task) for resampler in resamplers]
        return _expect(book, covers, lambda cover: _compound(batches, cover), task, fine=False)

    sources = [of_sectors] if book.events is None or not book.is_plain else []
    if events := book.events:
        resampler = EventResampler(events)
        binned = {cover: resampler.binned(_event_values(events, cover)) for cover in (_everything(book), *covers)}
        remainders = {cover: _event_remainder(book, cover) for cover in binned}

        def of_events(rng: np.random.Generator | None, rows: int) -> Expectations:
            batch = resampler.batch(rng, rows, task)
            return _expect(
                book, covers, lambda cover: batch.compound(binned[cover], remainders[cover]), task, fine=False
            )

        sources.append(of_events)
    found = []
    for index, source in enumerate(sources):
        batches = run_batches(source, resampling, batch_rows(book), work.step(index, len(sources)), index)
        found.append(Expectations.stacked(batches).corrected(source(None, 1), estimate))
    return found


def costs_either_side(book: LossModel, periods: Periods, deductibles: Floats) -> tuple[Floats, Floats]:
    """The expected sums of each claim's part below and above each deductible, under either outlook."""
    below, above = np.zeros((2, len(deductibles)))
    for index, sector in enumerate(book.sectors):
        floor, amounts = sector.fitted.estimate.floor, sector.amounts
        points = np.minimum(np.append(deductibles, np.inf), sector.largest_claim)
        for size, rate in zip(*periods.size_mixture(index), strict=True):
            unscaled = np.minimum(floor + (points - floor) / size, amounts.distribution.high[0, -1])
            limited = (
                sector.expected_claims * rate * (floor + size * (amounts.distribution.limited_mean(unscaled) - floor))
            )
            far = 0 if amounts.remainder is None else sector.expected_claims * rate * size * amounts.remainder[0, 0]
            below += limited[:-1]
            above += np.maximum(limited[-1] - limited[:-1], 0) + far
    return below, above


def _everything(book: LossModel) -> Cover:
    return Cover(frozenset(range(len(book.sectors))))


def _expect(
    book: LossModel, covers: Sequence[Cover], layer_of: Callable[[Cover], Compound], work: Work, *, fine: bool
) -> Expectations:
    total = layer_of(_everything(book)).mean
    ceded, multiples = np.zeros((2, len(total), len(covers)))
    for position, cover in enumerate(covers):
        work.check()
        layer, kept = layer_of(cover), cover.aggregate_deductible
        below = limited_mean(layer, kept, fine=fine)
        ceded[:, position] = cover.share * np.maximum(limited_mean(layer, kept + cover.capacity, fine=fine) - below, 0)
        bought_back = limited_mean(layer, kept + cover.reinstated, fine=fine) - below if cover.reinstated else 0 * below
        multiples[:, position] = cover.premium_multiple(np.maximum(bought_back, 0))
    return Expectations(total, ceded, multiples)


def _compound(batches: Sequence[SectorBatch], cover: Cover) -> Compound:
    cuts = (cover.deductible, cover.top) if np.isfinite(cover.top) else (cover.deductible,)
    parts = []
    for index in sorted(cover.sectors):
        terms = replace(batches[index].layered, cuts=cuts).terms(Variable(Measure.LAYER_COST, 2))
        parts.append(Part(batches[index].arrivals.counts, terms))
    return Compound(tuple(parts), whole_numbers=False)


def _event_values(events: EventModel, cover: Cover) -> Floats:
    is_covered = np.isin(events.sector, list(cover.sectors))
    return events.over_outcomes(is_covered * np.clip(events.amount - cover.deductible, 0, cover.limit))


def _event_remainder(book: LossModel, cover: Cover) -> Floats | None:
    """Slicing keeps a distribution's mean, so the sectors' own remainders are all that a mean lacks."""
    assert book.events
    if not book.has_long_tail:
        return None
    remainder, events = np.zeros((4, 1)), book.events.arrivals.estimate.counts.cumulants[0, 0]
    for sector in (book.sectors[index] for index in cover.sectors if np.isinf(cover.limit)):
        if sector.amounts.remainder is not None:
            remainder += sector.expected_claims / events * sector.amounts.remainder
    return remainder
