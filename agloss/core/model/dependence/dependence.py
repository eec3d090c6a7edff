"""What a loss model asks of the dependence between its sectors, and the neutral member: none."""

from collections.abc import Callable, Iterator, Sequence
from typing import Protocol

import numpy as np

from agloss.core.engines.compound import Compound
from agloss.core.engines.variables import LayerSums
from agloss.core.model.claim_sums import ClaimSum
from agloss.core.model.outlook.outlook import Future
from agloss.core.model.sector import SectorModel
from agloss.core.work import Work

# So many replicates of each sum's distribution. Without random numbers, the estimate as a replicate would compute it.
Replicator = Callable[[np.random.Generator | None, int], list[Compound]]


class Arranger(Protocol):
    def arranged(self, index: int, sums: LayerSums) -> LayerSums:
        """A sector's simulated periods, in the order in which they meet the other sectors'."""

    def advance(self) -> None:
        """To the next period of each path."""


class AsSimulated:
    def arranged(self, index: int, sums: LayerSums) -> LayerSums:
        return sums

    def advance(self) -> None:
        """It keeps nothing from one period to the next."""


class Dependence(Protocol):
    """A sector's own figures never depend on it."""

    @property
    def is_independent(self) -> bool: ...

    @property
    def has_events(self) -> bool: ...

    @property
    def effort(self) -> int:
        """What it adds to the time of a simulation, in draws for each claim."""

    def compounds(self, sectors: Sequence[SectorModel], sums: Sequence[ClaimSum]) -> list[Compound]:
        """Each sum's distribution, under the stationary outlook."""

    def replicators(self, sums: Sequence[ClaimSum], work: Work) -> list[Replicator]:
        """For the parameter variance that refitting each sector on its own leaves out."""

    def by_sector(
        self, sectors: Sequence[SectorModel], future: Future, work: Work, *, quick: bool
    ) -> Iterator[LayerSums]:
        """Each sector's part of the same simulated periods."""

    def whole(self, sectors: Sequence[SectorModel], future: Future, added: LayerSums, work: Work) -> LayerSums:
        """The sum of those parts. `added` is that of the sectors simulated on their own, and arranged."""

    def arranger(self, periods: int, seed: int, *, along_paths: bool = False) -> Arranger: ...


class Independent:
    is_independent, has_events, effort = True, False, 0

    def compounds(self, sectors: Sequence[SectorModel], sums: Sequence[ClaimSum]) -> list[Compound]:
        batches = [sector.batch() for sector in sectors]
        return [each.of_independent(batches) for each in sums]

    def replicators(self, sums: Sequence[ClaimSum], work: Work) -> list[Replicator]:
        return []

    def by_sector(
        self, sectors: Sequence[SectorModel], future: Future, work: Work, *, quick: bool
    ) -> Iterator[LayerSums]:
        for index in range(len(sectors)):
            yield future.of_sector(index, work.step(index, len(sectors)), quick=quick)

    def whole(self, sectors: Sequence[SectorModel], future: Future, added: LayerSums, work: Work) -> LayerSums:
        return added

    def arranger(self, periods: int, seed: int, *, along_paths: bool = False) -> Arranger:
        return AsSimulated()
