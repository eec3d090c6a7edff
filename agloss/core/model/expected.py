"""Expected values without simulation: E Σ g(Y) = E N × E g(Y), averaged over the levels that the outlook allows."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from agloss.core.arrays import Floats
from agloss.core.engines.variables import Key, LayerSums
from agloss.core.estimation.intervals import Resampling, run_batches
from agloss.core.estimation.summary import Figures, Summary
from agloss.core.model.loss_model import LossModel
from agloss.core.model.outlook.outlook import Future
from agloss.core.model.sector import SectorModel
from agloss.core.model.severity.amounts import Amounts
from agloss.core.work import Work

_REPLICATES_IN_BATCH = 250


def expected_sums(model: LossModel, future: Future, work: Work) -> list[LayerSums]:
    """Each sector's, as a batch of one. Under a posterior they are those of its central tail."""

    def of_sector(index: int) -> LayerSums:
        sector, (sizes, rates) = model.sectors[index], future.size_mixture(index)
        sums = _of_one_claim(sector, sector.amounts, sizes).weighted(sector.expected_claims * rates[:, None])
        sums.add(model.storms.expected({index: sector.data.cuts}))
        return sums

    return work.map(of_sector, range(len(model.sectors)))


def with_expected_means(
    summaries: dict[Key, Summary], model: LossModel, future: Future, work: Work
) -> dict[Key, Summary]:
    """A simulation's own mean is the predictive one, which a tail that is barely possible may dominate."""
    if not model.is_predictive:
        return summaries
    sums = with_whole(expected_sums(model, future, work))

    return {key: with_mean(summary, sums[key.sector].of(key.variable)) for key, summary in summaries.items()}


def with_mean(summary: Summary, mean: Floats) -> Summary:
    figures = Figures(summary.figures.values.copy())
    figures.mean[:] = mean
    return replace(summary, figures=figures)


def replicated_sums(
    model: LossModel, future: Future, resampling: Resampling, work: Work
) -> tuple[list[LayerSums], list[LayerSums]]:
    """Each sector's expected sums as a replicate would compute the estimate's, and then in every replicate.

    A replicate reweights the claims, and draws the level that the history has reached.
    """
    task = work.within_task()
    refits = work.part(0, 0).map(lambda sector: sector.severity.source.refitter(task), model.sectors)

    def batch(rng: np.random.Generator | None, rows: int) -> list[LayerSums]:
        levels, storms = future.reached(rng, rows), model.storms.replicated_rates(rng, rows)
        found = []
        for index, (sector, refit, level) in enumerate(zip(model.sectors, refits, levels, strict=True)):
            task.check()
            amounts = refit(rng, rows, task)
            claims = sector.expected_claims * level.rate * sector.recorded_share / amounts.recorded_share
            sums = _of_one_claim(sector, amounts, level.size).scaled(claims)
            sums.add(model.storms.expected({index: sector.data.cuts}, storms))
            found.append(sums)
        return found

    batches = run_batches(batch, resampling, _REPLICATES_IN_BATCH, work, 0)
    return batch(None, 1), [LayerSums.joined(each) for each in zip(*batches, strict=True)]


def with_whole(by_sector: list[LayerSums]) -> Mapping[int | None, LayerSums]:
    """By sector, and their sum under None."""
    whole = LayerSums.zeros(*by_sector[0].counts.shape)
    for sums in by_sector:
        whole.add(sums)
    return {None: whole, **dict(enumerate(by_sector))}


def _of_one_claim(sector: SectorModel, amounts: Amounts, sizes: Floats) -> LayerSums:
    """Its chance of each layer and its mean there, at each size factor. `amounts` has one row, or one for each."""
    floor, largest, cuts = sector.fitted.estimate.floor, sector.largest_claim, sector.data.cuts
    reached = [cut for cut in cuts if cut <= largest]
    unscaled = floor + (np.array([*reached, largest]) - floor) / sizes[:, None]
    chances, means = (np.diff(each, axis=1, prepend=0).T for each in amounts.distribution.below(unscaled))
    counts, totals = np.zeros((2, len(cuts) + 1, len(sizes)))
    counts[: len(chances)], totals[: len(chances)] = chances, floor * chances + sizes * (means - floor * chances)
    if largest < np.inf:
        capped = np.maximum(1 - chances.sum(axis=0), 0)
        counts[len(reached)] += capped
        totals[len(reached)] += capped * largest
    sums = LayerSums.from_totals(counts, totals, cuts)
    if amounts.remainder is not None:
        # Added last, since it may be infinite.
        sums.totals[-1] += sizes * amounts.remainder[0]
        sums.costs[-1] += sizes * amounts.remainder[0]
    return sums
