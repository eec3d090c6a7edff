"""What a loss model asks of its outlook."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Protocol

import numpy as np

from agloss.core.arrays import Floats, Integers
from agloss.core.engines.counts import CountDistribution
from agloss.core.engines.simulation import Sampler, Seeding
from agloss.core.engines.variables import LayerSums
from agloss.core.estimation.distribution import Distribution
from agloss.core.model.sector import SectorModel
from agloss.core.model.severity.amounts import Amounts
from agloss.core.work import Stream, Work, generator


@dataclass(frozen=True)
class Factors:
    """For each simulated period. The size factor acts on the part of a claim above its sector's truncation point."""

    rate: Floats
    size: Floats


class Future(Protocol):
    """Many simulated periods, each with its own level of claim rate and size. A factor of one is the history's."""

    @property
    def seed(self) -> int: ...

    @property
    def path_seed(self) -> int | None:
        """Where these periods are one step of as many paths: the seed of what each path keeps throughout."""

    def of(self, sectors: Sequence[SectorModel]) -> "Future":
        """The same levels, for the same sectors with other cut points."""

    def of_sector(self, index: int, work: Work, *, quick: bool) -> LayerSums:
        """With `quick`, a period's thousands of ordinary claims are drawn as one sum."""

    def of_book(
        self, counts: CountDistribution, sampler_for: Callable[[float], Sampler], seeding: Seeding, work: Work
    ) -> LayerSums:
        """Of things that move with the whole book, such as events. `sampler_for` takes a factor of their size."""

    def mean_factors(self, index: int) -> tuple[float, float]:
        """Of a sector's rate and size."""

    def reached(self, rng: np.random.Generator | None, rows: int) -> list[Factors]:
        """Each sector's expected factors, in replicates that draw the level reached; without `rng`, the estimate's."""

    def size_mixture(self, index: int) -> tuple[Floats, Floats]:
        """Factors of a sector's claim size, each with the multiple of the history's claim rate that comes at it."""

    def inputs(self, index: int) -> tuple[Amounts, Distribution]:
        """A sector's amounts, and its gaps or counts in a unit of time, at its expected level."""


class Outlook(Protocol):
    @property
    def is_stationary(self) -> bool:
        """Only then has the total an exact distribution, and its parameters a bootstrap apart from it."""

    @property
    def is_predictive(self) -> bool:
        """Whether expected values are taken at the level's posterior median, and not as the simulation's means."""

    def future(self, sectors: Sequence[SectorModel], periods: int, seed: int) -> Future: ...

    def paths(self, sectors: Sequence[SectorModel], paths: int, seed: int) -> Iterator[Future]:
        """The next period, and each one after it without end. The same place in each belongs to one path."""


# From the fitted sectors and the start of the period to predict.
OutlookFitter = Callable[[Sequence[SectorModel], float], Outlook]


def with_own_tails(
    future: Future,
    sector: SectorModel,
    index: int,
    claims: Integers,
    sizes: Floats,
    rng: np.random.Generator,
    work: Work,
) -> LayerSums:
    """The periods of a sector whose severity is predictive: each has a tail of its own, or else its path's."""
    assert sector.severity.predictive
    is_on_paths = future.path_seed is not None
    if future.path_seed is not None:
        rng = generator(future.path_seed, Stream.TAIL_DRAWS, index)
    sampler = sector.severity.predictive.sampler(
        sector.data.cuts, sector.expected_claims, rng, steadied=not is_on_paths
    )
    seeding = partial(generator, future.seed, Stream.SIMULATION, index)
    return sampler.simulate(claims, sizes, seeding, work, in_turn=is_on_paths)
