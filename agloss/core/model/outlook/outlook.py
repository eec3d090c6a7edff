"""What a loss model asks of its outlook."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from agloss.core.arrays import Floats
from agloss.core.engines.counts import CountDistribution
from agloss.core.engines.simulation import Sampler, Seeding
from agloss.core.engines.variables import LayerSums
from agloss.core.estimation.distribution import Distribution
from agloss.core.model.sector import SectorModel
from agloss.core.model.severity.amounts import Amounts
from agloss.core.work import Work


@dataclass(frozen=True)
class Factors:
    """For each simulated period. The size factor acts on the part of a claim above its sector's truncation point."""

    rate: Floats
    size: Floats


class Future(Protocol):
    """Many simulated periods, each with its own level of claim rate and size. A factor of one is the history's."""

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


# From the fitted sectors and the start of the period to predict.
OutlookFitter = Callable[[Sequence[SectorModel], float], Outlook]
