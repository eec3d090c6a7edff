"""A fitted family or mixture as a sector's amounts or its counts."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Floats, row_dot, sum_by
from agloss.core.findings import Code, Finding, finding
from agloss.core.fitting import distributions
from agloss.core.fitting.model import Model
from agloss.core.fitting.observations import Observations, distinct_rows
from agloss.core.fitting.search import CheckedFit, Families
from agloss.core.model.frequency.arrivals import ArrivalBatch
from agloss.core.model.frequency.history import History
from agloss.core.model.severity.amounts import Amounts, Refit
from agloss.core.work import Work

_FINE_COUNTS, _COARSE_COUNTS = 2**16, 400


@dataclass(frozen=True)
class AmountRequest:
    candidates: tuple[Families, ...]  # the best is taken
    max_claim: float = np.inf


@dataclass(frozen=True)
class CountRequest:
    candidates: tuple[Families, ...]
    edges: Floats  # of the periods, on the scale that all sectors share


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


def negative_findings(model: Model, floor: float) -> Iterator[Finding]:
    below = 1 - float(model.survival(np.array([-1e-300]))[0, 0])
    if floor == 0 and below > 0.001:
        yield finding(Code.NEGATIVE_CLAIMS, share=below)


@dataclass(frozen=True)
class ModelSource:
    """Like the kernel's, its distribution is of the claims from the lowest truncation point to the highest."""

    checked: CheckedFit
    cap: float

    def findings(self) -> Iterator[Finding]:
        return negative_findings(self.checked.fit.model, self.checked.fitter.seen.floor)

    def estimate(self) -> Amounts:
        return self._amounts(self.checked.fit.model, self.checked.fitter.seen, self._edges(distributions.FINE_CELLS))

    def refitter(self, work: Work) -> Refit:
        fitter, solution, edges = (
            self.checked.fitter,
            self.checked.fit.solution,
            self._edges(distributions.COARSE_CELLS),
        )
        assert solution
        in_cells = fitter.in_cells

        def refit(rng: np.random.Generator | None, rows: int, work: Work) -> Amounts:
            if rng is None:
                return self._amounts(solution.model, in_cells, edges)
            drawn = in_cells.reweighted(rng, rows)
            return self._amounts(fitter.replicates(solution, drawn, work), drawn, edges)

        return refit

    def _edges(self, cells: int) -> Floats:
        seen = self.checked.fitter.seen
        return distributions.cell_edges(
            self.checked.fit.model, min(seen.floor, self.cap), min(seen.ceiling, self.cap), cells
        )

    def _amounts(self, model: Model, seen: Observations, edges: Floats) -> Amounts:
        distribution, remainder = distributions.amount_distribution(model, edges, seen.ceiling, self.cap)
        return Amounts(distribution, _recorded_share(model, seen), remainder)


def _recorded_share(model: Model, seen: Observations) -> Floats:
    """α = n / Σ 1 / P(Y passes claim i's truncation)."""
    first, kind = distinct_rows(seen.lower, seen.upper)
    if len(first) == 1:
        return np.ones(len(seen.weights))
    claims = sum_by(kind, seen.weights, len(first))
    anywhere = model.log_between(seen.lower.min(keepdims=True), seen.upper.max(keepdims=True))
    stands_for = np.exp(np.minimum(anywhere - model.log_between(seen.lower[first], seen.upper[first]), 27))
    return np.minimum(claims.sum(axis=1) / row_dot(claims, stands_for), 1)


@dataclass(frozen=True)
class ModelArrivals:
    """Each future period is an independent draw from the fitted distribution."""

    checked: CheckedFit
    periods: float  # in the horizon

    def estimate(self, recorded_share: Floats) -> ArrivalBatch:
        return self._batch(self.checked.fit.model, recorded_share, _FINE_COUNTS)

    def batch(self, recorded_share: Floats, rng: np.random.Generator | None, work: Work) -> ArrivalBatch:
        """A replicate refits to a history drawn from the fitted distribution: reweighting a few periods would say too
        little.
        """
        fit, model = self.checked.fit, self.checked.fit.model
        if rng and fit.solution:
            distribution = distributions.tabulated(model, _COARSE_COUNTS).distribution
            periods = rng.multinomial(round(fit.size), distribution.mass[0], len(recorded_share)).astype(float)
            drawn = periods.any(axis=0)
            tally = Observations.tallied(distribution.low[0, drawn], periods[:, drawn])
            model = self.checked.fitter.replicates(fit.solution, tally, work)
        return self._batch(model, recorded_share, _COARSE_COUNTS)

    def _batch(self, recorded: Model, share: Floats, cells: int) -> ArrivalBatch:
        model = distributions.unthinned(recorded, share)
        return ArrivalBatch(
            distributions.count_distribution_of(model, self.periods, cells),
            distributions.tabulated(model, cells).distribution,
        )
