"""Each past period's total, predicted from the earlier periods alone."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from agloss.core.arrays import Floats, sums_at
from agloss.core.engines.variables import TOTAL, Key
from agloss.core.estimation.sample import Sample
from agloss.core.estimation.summary import Levels, Summary
from agloss.core.model.fitting import ModelSpec, fit
from agloss.core.model.outlook.adaptive import fit_adaptive
from agloss.core.model.outlook.stationary import Stationary
from agloss.core.model.periods import Periods
from agloss.core.model.sector import SectorData, SectorModel
from agloss.core.model.severity.kernel import KernelEstimate
from agloss.core.work import Work

FIRST_PREDICTED = 4  # counting from 0
_WHOLE = Key(None, TOTAL)

Range = tuple[float, float, float]  # percentile 5, the mean and percentile 95


@dataclass(frozen=True)
class Trial:
    period: int
    stationary: Range
    adaptive: Range
    is_adaptive: bool  # false where the stationary outlook had to stand in
    is_as_asked: bool  # false where the claims' own estimate had to stand in for a fitted distribution


def back_test(
    sectors: Sequence[SectorData], edges: Floats, first: int, periods: int, seed: int, work: Work
) -> tuple[list[Trial], Floats]:
    """The trials from period `first` on, and every period's total."""
    if len(edges) - 1 <= first:
        return [], np.zeros(0)
    totals = np.sum([_totals(sector, edges) for sector in sectors], axis=0)

    def attempt(period: int) -> Trial | None:
        task, (start, end) = work.within_task(), edges[period : period + 2]
        known = [(sector, data) for sector in sectors if (data := _before(sector, start, end))]
        if not known:
            return None
        asked, earlier = zip(*known, strict=True)
        adaptive = fit(earlier, ModelSpec(Levels.of(()), seed, start, fit_adaptive), task)
        stationary = _range(replace(adaptive, outlook=Stationary()).solve(task)[_WHOLE].summary, adaptive.levels)
        is_as_asked = all(map(_is_as_asked, asked, adaptive.sectors))
        if adaptive.outlook.is_stationary:
            return Trial(period, stationary, stationary, False, is_as_asked)
        simulated = Periods(adaptive, periods, seed, quick=True).summaries(task)[_WHOLE]
        return Trial(period, stationary, _range(simulated, adaptive.levels), True, is_as_asked)

    return [trial for trial in work.map(attempt, range(first, len(edges) - 1)) if trial], totals


def _is_as_asked(asked: SectorData, model: SectorModel) -> bool:
    is_kernel = model.nonparametric is None or model.amounts is model.nonparametric.amounts
    has_severity = isinstance(asked.severity, KernelEstimate) or not is_kernel
    return has_severity and model.has_fitted_frequency == bool(asked.count_model)


def _totals(sector: SectorData, edges: Floats) -> Floats:
    history = sector.history
    inside = (history.start + history.times < edges[-1]) | (edges[-1] >= history.end)
    return sums_at(history.stretch_of(edges), sector.sample.values * inside, len(edges))[1:]


def _before(sector: SectorData, start: float, end: float) -> SectorData | None:
    """The amounts as recorded, which alone can be checked; for as long as the sector was still observed."""
    history = sector.history
    end, earlier = min(end, history.end), history.start + history.times < start
    if end <= start or not earlier.any():
        return None
    exposure = history.exposure and history.exposure.over(float(history.exposure.mean(start, end)))
    return replace(
        sector,
        sample=Sample.of(sector.sample.values[earlier], lower=sector.sample.lower[earlier].min()),
        history=replace(history, times=history.times[earlier], length=start - history.start, exposure=exposure),
        horizon=end - start,
        unindexed=None,
        count_model=sector.count_model and sector.count_model.before(start),
        events=None if sector.events is None else sector.events[earlier],
    )


def _range(summary: Summary, levels: Levels) -> Range:
    low, high = (float(summary.figures.quantiles[0, levels.column(percent)]) for percent in (5, 95))
    return low, summary.mean, high
