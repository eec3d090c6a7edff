"""Periods whose claim rate and claim size are drawn first, as multiples of the history's."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from agloss.core.arrays import Floats
from agloss.core.engines.counts import CountDistribution, NegativeBinomial, draw_at_levels
from agloss.core.engines.simulation import Sampler, Seeding, simulate_shifted
from agloss.core.engines.strata import COARSE_TABLE, ClaimSampler
from agloss.core.engines.variables import LayeredAmounts, LayerSums
from agloss.core.estimation.distribution import Distribution
from agloss.core.model.frequency.arrivals import FEW_UNITS, count_distribution
from agloss.core.model.frequency.history import History
from agloss.core.model.outlook.outlook import Factors, Future, with_own_tails
from agloss.core.model.sector import SectorModel
from agloss.core.model.severity.amounts import Amounts
from agloss.core.work import Stream, Work, generator

_SIZES_IN_MIXTURE = 50
_PERIODS_IN_MIXTURE = 200_000


def has_coarse_dates(history: History) -> bool:
    """Whether a year has too few units of time to show how counts vary within it."""
    return bool(history.units and (history.year or 0) < FEW_UNITS)


def base_dispersion(sector: SectorModel) -> float:
    """Variance over mean of a period's count at a known level.

    Coarse dates cannot tell that from the level's moves, so there it is Poisson's, unless a frequency was fitted.
    """
    if has_coarse_dates(sector.data.history) and not sector.has_fitted_frequency:
        return 1.0
    cumulants = sector.arrivals.estimate.counts.cumulants[:, 0]
    return 1 + max(cumulants[1] / cumulants[0] - 1, 0)


@dataclass(frozen=True)
class MovingFuture:
    sectors: Sequence[SectorModel]
    book: Factors
    factors_of: Callable[[int], Factors]  # a sector's
    levels_reached: Callable[[np.random.Generator | None, int], list[Factors]]
    central: tuple[float, float]  # the factors of rate and size that expected values take, over the simulated means
    seed: int
    path_seed: int | None = None

    def of(self, sectors: Sequence[SectorModel]) -> Future:
        return replace(self, sectors=sectors)

    def of_sector(self, index: int, work: Work, *, quick: bool) -> LayerSums:
        sector, factors = self.sectors[index], self._own(index)

        def sampler_for(size: float) -> ClaimSampler:
            amounts = LayeredAmounts(sector.scaled_amounts(size).distribution, sector.data.cuts)
            return ClaimSampler(amounts, 0, COARSE_TABLE, quick=quick)

        rng = generator(self.seed, Stream.LEVEL_COUNTS, index)
        if sector.data.typed_frequency:
            claims = sector.arrivals.estimate.counts.draw(rng, 0, len(factors.rate))
        else:
            claims = draw_at_levels(rng, sector.expected_claims * factors.rate, base_dispersion(sector))
        if sector.severity.predictive:
            return with_own_tails(self, sector, index, claims, factors.size, rng, work)
        seeding = partial(generator, self.seed, Stream.SIMULATION, index)
        return simulate_shifted(sampler_for, claims, factors.size, seeding, work)

    def of_book(
        self, counts: CountDistribution, sampler_for: Callable[[float], Sampler], seeding: Seeding, work: Work
    ) -> LayerSums:
        rate, size = self.book.rate, self.book.size
        means, dispersion = counts.cumulants[0, 0] * rate / rate.mean(), min(map(base_dispersion, self.sectors))
        claims = draw_at_levels(generator(self.seed, Stream.LEVEL_COUNTS), means, dispersion)
        return simulate_shifted(sampler_for, claims, size / np.average(size, weights=rate), seeding, work)

    def mean_factors(self, index: int) -> tuple[float, float]:
        factors = self._own(index)
        return float(factors.rate.mean()), float(np.average(factors.size, weights=factors.rate))

    def reached(self, rng: np.random.Generator | None, rows: int) -> list[Factors]:
        levels = self.levels_reached(rng, rows)
        return [_held(sector, levels[0 if sector.is_typed else index]) for index, sector in enumerate(self.sectors)]

    def size_mixture(self, index: int) -> tuple[Floats, Floats]:
        factors, (rate, size) = self._own(index), self._central(index)
        groups = np.array_split(np.argsort(factors.size[:_PERIODS_IN_MIXTURE]), _SIZES_IN_MIXTURE)
        sizes = [np.average(factors.size[group], weights=factors.rate[group]) for group in groups]
        rates = np.array([factors.rate[group].sum() for group in groups]) / sum(map(len, groups))
        return size * np.array(sizes), rate * rates

    def inputs(self, index: int) -> tuple[Amounts, Distribution]:
        sector, (rate, size) = self.sectors[index], np.multiply(self.mean_factors(index), self._central(index))
        return sector.scaled_amounts(size), _basis_at(sector, rate)

    def _own(self, index: int) -> Factors:
        sector = self.sectors[index]
        return _held(sector, self.book if sector.is_typed else self.factors_of(index))

    def _central(self, index: int) -> tuple[float, float]:
        data, (rate, size) = self.sectors[index].data, self.central
        return 1.0 if data.typed_frequency else rate, 1.0 if data.has_typed_severity else size


def _held(sector: SectorModel, factors: Factors) -> Factors:
    """A frequency or a severity that was typed does not move with the book."""
    data, ones = sector.data, np.ones_like(factors.rate)
    return Factors(ones if data.typed_frequency else factors.rate, ones if data.has_typed_severity else factors.size)


def _basis_at(sector: SectorModel, rate: float) -> Distribution:
    distribution = sector.arrivals.estimate.basis
    if not sector.basis.whole_numbers:
        return Distribution(distribution.low / rate, distribution.high / rate, distribution.mass)
    excess = np.array([base_dispersion(sector) - 1])
    return count_distribution(NegativeBinomial(rate * distribution.mean, excess, np.zeros(1)), most_cells=4096)
