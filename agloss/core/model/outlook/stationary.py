"""The neutral outlook: the future is like the history."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from agloss.core.arrays import Floats
from agloss.core.engines.counts import CountDistribution
from agloss.core.engines.simulation import Sampler, Seeding, simulate
from agloss.core.engines.strata import FINE_TABLE, ClaimSampler
from agloss.core.engines.variables import LayerSums
from agloss.core.estimation.distribution import Distribution
from agloss.core.model.outlook.outlook import Factors, Future, Outlook, with_own_tails
from agloss.core.model.sector import SectorModel
from agloss.core.model.severity.amounts import Amounts
from agloss.core.work import Stream, Work, generator, seeds_along_paths


class Stationary:
    is_stationary, is_predictive = True, False

    def future(self, sectors: Sequence[SectorModel], periods: int, seed: int) -> Future:
        return _SteadyFuture(sectors, periods, seed)

    def paths(self, sectors: Sequence[SectorModel], paths: int, seed: int) -> Iterator[Future]:
        return (_SteadyFuture(sectors, paths, own, seed) for own in seeds_along_paths(seed))


def fit_stationary(sectors: Sequence[SectorModel], next_start: float) -> Outlook:
    """The stationary outlook, which has nothing to estimate."""
    return Stationary()


@dataclass(frozen=True)
class _SteadyFuture:
    sectors: Sequence[SectorModel]
    periods: int
    seed: int
    path_seed: int | None = None

    def of(self, sectors: Sequence[SectorModel]) -> Future:
        return replace(self, sectors=sectors)

    def of_sector(self, index: int, work: Work, *, quick: bool) -> LayerSums:
        sector, seeding = self.sectors[index], partial(generator, self.seed, Stream.SIMULATION, index)
        if sector.severity.predictive:
            rng = generator(self.seed, Stream.LEVEL_COUNTS, index)
            claims = sector.arrivals.estimate.counts.draw(rng, 0, self.periods)
            return with_own_tails(self, sector, index, claims, np.ones(self.periods), rng, work)
        batch = sector.batch()
        sampler = ClaimSampler(batch.layered, 0, FINE_TABLE, quick=quick)
        return simulate(sampler, batch.arrivals.counts, self.periods, seeding, work)

    def of_book(
        self, counts: CountDistribution, sampler_for: Callable[[float], Sampler], seeding: Seeding, work: Work
    ) -> LayerSums:
        return simulate(sampler_for(1.0), counts, self.periods, seeding, work)

    def mean_factors(self, index: int) -> tuple[float, float]:
        return 1.0, 1.0

    def reached(self, rng: np.random.Generator | None, rows: int) -> list[Factors]:
        return [Factors(np.ones(rows), np.ones(rows))] * len(self.sectors)

    def size_mixture(self, index: int) -> tuple[Floats, Floats]:
        return np.ones(1), np.ones(1)

    def inputs(self, index: int) -> tuple[Amounts, Distribution]:
        return self.sectors[index].amounts, self.sectors[index].arrivals.estimate.basis
