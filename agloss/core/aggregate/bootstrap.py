"""Confidence intervals for every variable. Each replicate refits every sector and predicts again."""

import numpy as np

from agloss.core.aggregate.book import Book, each_compound
from agloss.core.aggregate.compound import Compound
from agloss.core.aggregate.exact import exact_figures
from agloss.core.aggregate.sector import SectorBatch
from agloss.core.aggregate.simulation import COARSE_TABLE, Simulator
from agloss.core.aggregate.variables import Key, LayerSums
from agloss.core.estimation.intervals import Interval, Resampling, corrected, percentile_interval, replicate
from agloss.core.estimation.summary import Figures, Summary, law_figures, sorted_figures
from agloss.core.work import Work

# Enough rows for each numpy call to outlast a change of thread; fewer where many sectors must be held at once.
_MOST_EXACT_ROWS = 250
_MOST_SECTOR_ROWS = 2000
_SIMULATED_BATCH = 10


def exact_intervals(
    book: Book, estimates: dict[Key, Summary], resampling: Resampling, work: Work
) -> dict[Key, Interval]:
    """Each replicate by the exact engine, so that the intervals hold no simulation noise.

    `estimates` are the exact engine's figures for the fitted model itself.
    """
    task = work.within_task()
    resamplers = [sector.resampler(task) for sector in book.sectors]

    def solve(compound: Compound) -> Figures:
        task.check()
        return exact_figures(compound, book.levels)

    def batch(rng: np.random.Generator | None, rows: int) -> dict[Key, Figures]:
        sectors = [resampler.batch(rng, rows, task) for resampler in resamplers]
        figures = _input_figures(book, sectors)
        for variable in book.variables:
            figures |= each_compound(sectors, variable, solve)
        return figures

    coarse = batch(None, 1)
    rows = min(_MOST_EXACT_ROWS, _MOST_SECTOR_ROWS // len(book.sectors))
    replicates = replicate(batch, resampling, rows, work)
    for key, figures in replicates.items():
        replicates[key] = corrected(figures, coarse[key], estimates[key].figures)
    return _intervals(book, replicates, resampling, work)


def simulated_intervals(book: Book, periods: int, resampling: Resampling, work: Work) -> dict[Key, Interval]:
    """Each replicate by simulating `periods` periods, as the original method does."""
    task = work.within_task()
    resamplers = [sector.resampler(task) for sector in book.sectors]

    def predict(sectors: list[SectorBatch], row: int, rng: np.random.Generator) -> dict[Key, Figures]:
        figures: dict[Key, Figures] = {}
        whole = LayerSums.zeros(book.layers, periods)
        for index, sector in enumerate(sectors):
            sums = Simulator(sector.arrivals.counts, sector.amounts, row, COARSE_TABLE).draw(periods, rng, task)
            figures |= _sum_figures(book, sums, index)
            whole.add(sums)
        return figures | _sum_figures(book, whole, None) if len(sectors) > 1 else figures

    def batch(rng: np.random.Generator, rows: int) -> dict[Key, Figures]:
        sectors = [resampler.batch(rng, rows, task) for resampler in resamplers]
        predictions = [predict(sectors, row, rng) for row in range(rows)]
        stacked = {key: Figures.stacked([prediction[key] for prediction in predictions]) for key in predictions[0]}
        return _input_figures(book, sectors) | stacked

    return _intervals(book, replicate(batch, resampling, _SIMULATED_BATCH, work), resampling, work)


def _input_figures(book: Book, sectors: list[SectorBatch]) -> dict[Key, Figures]:
    return {
        Key(index, variable): law_figures(law, book.levels)
        for index, sector in enumerate(sectors)
        for variable, law in sector.inputs.items()
    }


def _sum_figures(book: Book, sums: LayerSums, sector: int | None) -> dict[Key, Figures]:
    return {
        Key(sector, variable): sorted_figures(np.sort(sums.of(variable)), book.levels) for variable in book.variables
    }


def _intervals(book: Book, replicates: dict[Key, Figures], resampling: Resampling, work: Work) -> dict[Key, Interval]:
    intervals = {}
    for key, figures in replicates.items():
        work.check()
        intervals[key] = percentile_interval(figures, resampling.confidence, whole_numbers=key.variable.whole_numbers)
    return book.with_whole(intervals)
