"""Expected costs of covers with no simulation noise, for the fitted book and for its bootstrap replicates."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from agloss.core.arrays import Floats
from agloss.core.engines.compound import Compound
from agloss.core.engines.exact import limited_mean
from agloss.core.estimation.intervals import Resampling, finite_ratio, run_batches
from agloss.core.insurance.covers import Cover
from agloss.core.model.bootstrap import batch_rows
from agloss.core.model.claim_sums import ClaimSum
from agloss.core.model.dependence.dependence import Replicator
from agloss.core.model.loss_model import LossModel
from agloss.core.model.periods import Periods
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
    return _expect(covers, book.compounds(_claim_sums(book, covers)), work, fine=True)


def replicates(
    book: LossModel, covers: Sequence[Cover], estimate: Expectations, resampling: Resampling, work: Work
) -> list[Expectations]:
    """From refitted sectors, and from their dependence, since neither holds all the parameter variance."""
    task, sums = work.within_task(), _claim_sums(book, covers)
    resamplers = [sector.resampler(task) for sector in book.sectors]

    def of_sectors(rng: np.random.Generator | None, rows: int) -> list[Compound]:
        batches = [resampler.batch(rng, rows, task) for resampler in resamplers]
        rates = book.storms.replicated_rates(rng, rows)
        return [book.storms.added_to(each.of_independent(batches), each, rates) for each in sums]

    def expect(replicator: Replicator, rng: np.random.Generator | None, rows: int) -> Expectations:
        return _expect(covers, replicator(rng, rows), task, fine=False)

    replicators = book.dependence.replicators(sums, task)
    if not (replicators and book.is_plain):
        replicators.insert(0, of_sectors)
    found = []
    for index, replicator in enumerate(replicators):
        step = work.step(index, len(replicators))
        batches = run_batches(partial(expect, replicator), resampling, batch_rows(book), step, index)
        found.append(Expectations.stacked(batches).corrected(expect(replicator, None, 1), estimate))
    return found


def costs_either_side(book: LossModel, periods: Periods, deductibles: Floats) -> tuple[Floats, Floats]:
    """The expected sums of each claim's part below and above each deductible, under either outlook."""
    below, above = np.zeros((2, len(deductibles)))
    for index, sector in enumerate(book.sectors):
        floor, amounts = sector.fitted.estimate.floor, sector.amounts
        points = np.minimum(np.append(deductibles, np.inf), sector.largest_claim)
        for size, rate in zip(*periods.future.size_mixture(index), strict=True):
            unscaled = np.minimum(floor + (points - floor) / size, amounts.distribution.high[0, -1])
            limited = (
                sector.expected_claims * rate * (floor + size * (amounts.distribution.limited_mean(unscaled) - floor))
            )
            far = sector.expected_claims * rate * size * amounts.mean_beyond_cells
            below += limited[:-1]
            above += np.maximum(limited[-1] - limited[:-1], 0) + far
    if book.storms.runs:
        by_layer = book.storms.expected(dict.fromkeys(book.cuts, tuple(deductibles))).costs[:, 0]
        below += np.cumsum(by_layer)[:-1]
        above += np.cumsum(by_layer[::-1])[-2::-1]
    return below, above


def _claim_sums(book: LossModel, covers: Sequence[Cover]) -> list[ClaimSum]:
    """That of all claims in full, and then each cover's."""
    everything = Cover(frozenset(range(len(book.sectors))))
    return [cover.layer for cover in (everything, *covers)]


def _expect(covers: Sequence[Cover], compounds: list[Compound], work: Work, *, fine: bool) -> Expectations:
    total, layers = compounds[0].mean, compounds[1:]
    ceded, multiples = np.zeros((2, len(total), len(covers)))
    for position, cover in enumerate(covers):
        work.check()
        layer, kept = layers[position], cover.aggregate_deductible
        below = limited_mean(layer, kept, fine=fine)
        ceded[:, position] = cover.share * np.maximum(limited_mean(layer, kept + cover.capacity, fine=fine) - below, 0)
        bought_back = (
            limited_mean(layer, kept + cover.reinstated, fine=fine) - below
            if cover.reinstated
            else np.zeros_like(below)
        )
        multiples[:, position] = cover.premium_multiple(np.maximum(bought_back, 0))
    return Expectations(total, ceded, multiples)
