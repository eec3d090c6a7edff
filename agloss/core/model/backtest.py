"""Each past period's total, predicted from the earlier periods alone."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from agloss.core.arrays import Floats, sums_at
from agloss.core.engines.variables import TOTAL, Key
from agloss.core.estimation.sample import Sample
from agloss.core.estimation.summary import Levels, Summary
from agloss.core.model.expected import with_expected_means
from agloss.core.model.fitting import ModelSpec, fit
from agloss.core.model.loss_model import LossModel
from agloss.core.model.periods import Periods
from agloss.core.model.sector import SectorData
from agloss.core.work import Work

FIRST_PREDICTED = 4  # counting from 0
_WHOLE = Key(None, TOTAL)


@dataclass(frozen=True)
class Trial:
    period: int
    low: float  # percentile 5
    mean: float
    high: float  # percentile 95
    rare: float  # percentile 99.5
    outcome: float
    is_stationary: bool
    is_as_asked: bool  # false where the claims' own estimate had to stand in for a fitted distribution

    @property
    def is_held(self) -> bool:
        return self.low <= self.outcome <= self.high

    @property
    def score(self) -> float:
        """Gneiting and Raftery's interval score for a 90% range: its width, plus 20 times any miss."""
        return self.high - self.low + 20 * (max(self.low - self.outcome, 0) + max(self.outcome - self.high, 0))


class Past(Protocol):
    def known_at(self, start: float, work: Work) -> Sequence[SectorData]:
        """The sectors as they were known when a period started. Claims from then on are cut off afterwards."""

    def totals(self, edges: Floats) -> Floats:
        """What each period came to."""


def back_test(past: Past, edges: Floats, first: int, spec: ModelSpec, periods: int, work: Work) -> list[Trial]:
    """The trials from period `first` on. Each fits `spec` anew, and simulates so many periods if it must."""
    totals = past.totals(edges) if len(edges) - 1 > first else np.zeros(0)

    def attempt(period: int) -> Trial | None:
        task, (start, end) = work.within_task(), edges[period : period + 2]
        earlier = [data for sector in past.known_at(start, task) if (data := _before(sector, start, end))]
        if not earlier:
            return None
        model = fit(earlier, replace(spec, levels=Levels.of(()), next_start=start), task)
        total = _predicted_total(model, periods, spec.seed, task)
        low, high, rare = (float(total.figures.quantiles[0, model.levels.column(each)]) for each in (5, 95, 99.5))
        is_as_asked = all(sector.is_as_asked for sector in model.sectors)
        return Trial(period, low, total.mean, high, rare, totals[period], model.outlook.is_stationary, is_as_asked)

    return [trial for trial in work.map(attempt, range(first, len(edges) - 1)) if trial]


def _predicted_total(model: LossModel, periods: int, seed: int, work: Work) -> Summary:
    if model.outlook.is_stationary and model.has_exact_whole:
        return model.solve(work)[_WHOLE].summary
    simulated = Periods(model, periods, seed, quick=True)
    return with_expected_means(simulated.summaries(work), model, simulated.future, work)[_WHOLE]


def period_totals(sector: SectorData, edges: Floats) -> Floats:
    """What each period's claims came to."""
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
    known = sector.only(earlier)
    return replace(
        known,
        sample=Sample.of(known.sample.values, lower=known.sample.lower.min()),
        history=replace(known.history, length=start - history.start, exposure=exposure),
        horizon=end - start,
        cuts=(),
        unindexed=None,
        undeveloped=None,
        count_model=sector.count_model and sector.count_model.before(start),
    )
