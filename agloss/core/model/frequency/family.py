"""A family or a mixture, fitted to the counts of whole periods, as a sector's frequency."""

from dataclasses import dataclass, replace

import numpy as np

from agloss.core.arrays import Floats
from agloss.core.fitting import distributions
from agloss.core.fitting.model import Model
from agloss.core.fitting.observations import Observations
from agloss.core.fitting.search import CheckedFit, Families
from agloss.core.model.frequency.arrivals import ArrivalBatch
from agloss.core.model.frequency.history import SLACK, History
from agloss.core.work import Work

FINE_COUNTS, COARSE_COUNTS = 2**16, 400


@dataclass(frozen=True)
class CountRequest:
    candidates: tuple[Families, ...]
    edges: Floats  # of the periods, on the scale that all sectors share

    def before(self, time: float) -> "CountRequest | None":
        """None if no whole period had ended by then."""
        edges = self.edges[self.edges <= time + SLACK * (self.edges[1] - self.edges[0])]
        return replace(self, edges=edges) if len(edges) > 1 else None


@dataclass(frozen=True)
class PeriodCounts:
    counts: Floats
    length: float  # of one period, at the next period's exposure


def counts_by_period(history: History, edges: Floats, rng: np.random.Generator) -> PeriodCounts:
    """Where the exposure changes, the same stretch is cut into as many periods of equal exposure."""
    periods = len(edges) - 1
    if history.exposure is None:
        return PeriodCounts(history.claims_between(edges), float(edges[-1] - edges[0]) / periods)
    first, last = history.elapsed(np.clip(edges[[0, -1]] - history.start, 0, history.length))
    times = history.elapsed(history.sorted_times + history.units * rng.random(len(history.times)))
    return PeriodCounts(np.histogram(times, periods, (first, last))[0].astype(float), float(last - first) / periods)


@dataclass(frozen=True)
class ModelArrivals:
    """Each future period is an independent draw from the fitted distribution."""

    checked: CheckedFit
    periods: float  # in the horizon

    def estimate(self, recorded_share: Floats) -> ArrivalBatch:
        return self._batch(self.checked.fit.model, recorded_share, FINE_COUNTS)

    def batch(self, recorded_share: Floats, rng: np.random.Generator | None, work: Work) -> ArrivalBatch:
        """A replicate refits to a history drawn from the fitted distribution: reweighting a few periods would say too
        little.
        """
        fit, model = self.checked.fit, self.checked.fit.model
        if rng and fit.solution:
            distribution = distributions.tabulated(model, COARSE_COUNTS).distribution
            periods = rng.multinomial(round(fit.size), distribution.mass[0], len(recorded_share)).astype(float)
            drawn = periods.any(axis=0)
            tally = Observations.tallied(distribution.low[0, drawn], periods[:, drawn])
            model = self.checked.fitter.replicates(fit.solution, tally, work)
        return self._batch(model, recorded_share, COARSE_COUNTS)

    def _batch(self, recorded: Model, share: Floats, cells: int) -> ArrivalBatch:
        model = distributions.unthinned(recorded, share)
        return ArrivalBatch(
            distributions.count_distribution_of(model, self.periods, cells),
            distributions.tabulated(model, cells).distribution,
        )
