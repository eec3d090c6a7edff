"""Confidence intervals for every variable. Each replicate refits every sector and predicts again."""

from dataclasses import replace
from functools import partial

import numpy as np

from agloss.core.arrays import Floats
from agloss.core.engines.compound import Compound, Part
from agloss.core.engines.exact import exact_figures
from agloss.core.engines.near_poisson import quickened
from agloss.core.engines.strata import COARSE_TABLE, ClaimSampler
from agloss.core.engines.variables import AMOUNT, COUNT, TOTAL, Key, LayerSums, Variable
from agloss.core.estimation.intervals import (
    Interval,
    Resampling,
    corrected,
    finite_ratio,
    percentile_bounds,
    percentile_interval,
    replicate,
)
from agloss.core.estimation.long_tails import ALL_MOMENTS, infinite_figures
from agloss.core.estimation.summary import Figures, Summary, sorted_figures
from agloss.core.model.dependence.dependence import Replicator
from agloss.core.model.expected import replicated_sums, with_whole
from agloss.core.model.loss_model import LossModel
from agloss.core.model.outlook.outlook import Future
from agloss.core.model.sector import SectorBatch
from agloss.core.work import Work

# Enough rows for each numpy call to outlast a change of thread; fewer where many sectors must be held at once.
_MOST_EXACT_ROWS = 250
_MOST_SECTOR_ROWS = 2000
_SIMULATED_BATCH = 10


def exact_intervals(
    book: LossModel, estimates: dict[Key, Summary], resampling: Resampling, work: Work
) -> dict[Key, Interval]:
    """Each replicate by the exact engine, so that the intervals hold no simulation noise.

    `estimates` are the exact engine's figures for the fitted model itself.
    """
    task = work.within_task()
    resamplers = [sector.resampler(task) for sector in book.sectors]

    def solve(compound: Compound) -> Figures:
        task.check()
        return exact_figures(compound, book.levels, quick=_are_many(resampling))

    def batch(rng: np.random.Generator | None, rows: int) -> dict[Key, Figures]:
        sectors = [resampler.batch(rng, rows, task) for resampler in resamplers]
        if _are_many(resampling):
            sectors = [
                replace(each, arrivals=replace(each.arrivals, counts=quickened(each.arrivals.counts)))
                for each in sectors
            ]
        figures, rates = _input_figures(book, sectors), book.storms.replicated_rates(rng, rows)
        for variable in book.variables:
            for key, ordinary in _compounds(sectors, variable).items():
                figures[key] = solve(book.storms.added_to(ordinary, book.claim_sum(key), rates))
        return figures

    coarse, is_independent = batch(None, 1), book.dependence.is_independent
    replicates = replicate(batch, resampling, batch_rows(book), work.part(0, 1 if is_independent else 0.7))
    # Under dependence the whole is corrected against itself: here it serves only as the least that an interval may be.
    fine = {
        key: estimates[key].figures if is_independent or key.sector is not None else coarse[key] for key in replicates
    }
    for key, figures in replicates.items():
        replicates[key] = corrected(figures, coarse[key], fine[key])
    intervals = _intervals(book, replicates, resampling, work)
    return _with_dependence(book, intervals, book.with_whole(fine), estimates, resampling, work.part(0.7, 1))


def _are_many(resampling: Resampling) -> bool:
    """Whether the replicates take long enough to be worth the shortcuts, whose error is far under their own noise."""
    return resampling.replicates > _MOST_EXACT_ROWS


def batch_rows(book: LossModel) -> int:
    """How many replicates to compute at once."""
    return min(_MOST_EXACT_ROWS, _MOST_SECTOR_ROWS // len(book.sectors))


def simulated_intervals(
    book: LossModel, estimates: dict[Key, Summary], periods: int, resampling: Resampling, work: Work
) -> dict[Key, Interval]:
    """Each replicate by simulating `periods` periods, as the original method does."""
    task = work.within_task()
    resamplers = [sector.resampler(task) for sector in book.sectors]

    def predict(sectors: list[SectorBatch], row: int, rng: np.random.Generator) -> dict[Key, Figures]:
        figures: dict[Key, Figures] = {}
        whole = LayerSums.zeros(book.layers, periods)
        finite = [sector.amounts.finite_moments(row) for sector in sectors]
        rates = book.storms.replicated_rates(rng, 1)[0]
        storm_seed = int(rng.integers(2**32)) if len(rates) else 0
        for index, sector in enumerate(sectors):
            sums, claims = LayerSums.zeros(book.layers, periods), sector.arrivals.counts.draw(rng, row, periods)
            ClaimSampler(sector.layered, row, COARSE_TABLE).fill(sums, claims, rng, task)
            book.storms.add_to(sums, book.claim_sum(Key(index, TOTAL)), storm_seed, rates)
            figures |= _sum_figures(book, sums, index, finite[index])
            whole.add(sums)
        return figures | _sum_figures(book, whole, None, min(finite)) if len(sectors) > 1 else figures

    def batch(rng: np.random.Generator, rows: int) -> dict[Key, Figures]:
        sectors = [resampler.batch(rng, rows, task) for resampler in resamplers]
        predictions = [predict(sectors, row, rng) for row in range(rows)]
        stacked = {key: Figures.stacked([prediction[key] for prediction in predictions]) for key in predictions[0]}
        return _input_figures(book, sectors) | stacked

    replicates = replicate(batch, resampling, _SIMULATED_BATCH, work)
    centres = {key: Figures(np.median(each.values, axis=0, keepdims=True)) for key, each in replicates.items()}
    intervals = _intervals(book, replicates, resampling, work)
    return _with_dependence(book, intervals, book.with_whole(centres), estimates, resampling, work.part(1, 1))


def _with_dependence(
    book: LossModel,
    independent: dict[Key, Interval],
    centres: dict[Key, Figures],
    estimates: dict[Key, Summary],
    resampling: Resampling,
    work: Work,
) -> dict[Key, Interval]:
    """The whole's intervals from the replicates of its dependence, which the exact engine solves.

    Those do not refit the corrections for censoring and truncation. Where there are any, an interval is kept at
    least as wide, in proportion, as that of the refitted sectors. Under a copula it is just that wide.
    """
    intervals, task = dict(independent), work.within_task()
    if not book.has_exact_whole:
        for key in (Key(None, variable) for variable in book.variables):
            estimate = estimates[key].figures
            intervals[key] = Interval(estimate, estimate).widened(estimate, independent[key], centres[key])

    def batch(replicator: Replicator, rng: np.random.Generator | None, rows: int) -> dict[Key, Figures]:
        figures = {}
        for variable, compound in zip(book.variables, replicator(rng, rows), strict=True):
            task.check()
            figures[Key(None, variable)] = exact_figures(compound, book.levels, quick=_are_many(resampling))
        return figures

    for stream, replicator in enumerate(book.dependence.replicators(book.whole_sums, task), start=1):
        coarse = batch(replicator, None, 1)
        for key, figures in replicate(partial(batch, replicator), resampling, _MOST_EXACT_ROWS, work, stream).items():
            estimate, whole_numbers = estimates[key].figures, key.variable.whole_numbers
            figures = corrected(figures, coarse[key], estimate)
            own = percentile_interval(figures, resampling.confidence, whole_numbers=whole_numbers)
            intervals[key] = own if book.is_plain else own.widened(estimate, independent[key], centres[key])
    return intervals


def _compounds(sectors: list[SectorBatch], variable: Variable) -> dict[Key, Compound]:
    """In each sector, and in all together as if they were independent."""
    parts = tuple(sector.part(variable) for sector in sectors)
    groups: dict[int | None, tuple[Part, ...]] = {index: (part,) for index, part in enumerate(parts)}
    if len(parts) > 1:
        groups[None] = parts
    return {Key(sector, variable): Compound(group, variable.whole_numbers) for sector, group in groups.items()}


def _input_figures(book: LossModel, sectors: list[SectorBatch]) -> dict[Key, Figures]:
    return {
        Key(index, variable): figures
        for index, sector in enumerate(sectors)
        for variable, figures in sector.input_figures(book.levels).items()
    }


def _sum_figures(book: LossModel, sums: LayerSums, sector: int | None, finite: int) -> dict[Key, Figures]:
    figures = {}
    for variable in book.variables:
        own = finite if variable.reaches_top(book.layers) else ALL_MOMENTS
        figures[Key(sector, variable)] = infinite_figures(sorted_figures(np.sort(sums.of(variable)), book.levels), own)
    return figures


def _intervals(
    book: LossModel, replicates: dict[Key, Figures], resampling: Resampling, work: Work
) -> dict[Key, Interval]:
    intervals = {}
    for key, figures in replicates.items():
        work.check()
        intervals[key] = percentile_interval(figures, resampling.confidence, whole_numbers=key.variable.whole_numbers)
    return book.with_whole(intervals)


def mean_intervals(
    book: LossModel, future: Future, estimates: dict[Key, Summary], resampling: Resampling, work: Work
) -> dict[Key, Interval]:
    """Of the expected values alone, for an outlook whose percentiles already hold the parameter variance."""
    centres, replicates = map(with_whole, replicated_sums(book, future, resampling, work))
    intervals = {}
    for key, estimate in estimates.items():
        drawn, centre = (_mean_of(key.variable, each[key.sector]) for each in (replicates, centres))
        bounds = np.full((2, estimate.figures.values.shape[1]), np.nan)
        bounds[:, 0] = percentile_bounds(drawn * finite_ratio(estimate.figures.mean, centre), resampling.confidence)
        intervals[key] = Interval(Figures(bounds[:1]), Figures(bounds[1:]))
    return intervals


def _mean_of(variable: Variable, sums: LayerSums) -> Floats:
    return sums.of(TOTAL) / sums.of(COUNT) if variable == AMOUNT else sums.of(variable)
