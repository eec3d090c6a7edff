"""A period's sum of a function of each claim: the one question that variables and covers put to a model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from agloss.core.engines.compound import Compound
from agloss.core.engines.variables import LayerSums, Variable
from agloss.core.model.sector import SectorBatch


@dataclass(frozen=True)
class ClaimSum:
    variable: Variable
    cuts: Mapping[int, tuple[float, ...]]  # of each sector that takes part; all have as many
    by_event: bool = False  # whether the claims of an event count as one; all sectors then have the same cuts

    @property
    def layers(self) -> int:
        return len(next(iter(self.cuts.values()))) + 1

    def of_events(self, sums: LayerSums) -> LayerSums:
        """From each event's claims, taken one by one."""
        return sums.as_one_claim(next(iter(self.cuts.values()))) if self.by_event else sums

    def of_independent(self, sectors: Sequence[SectorBatch]) -> Compound:
        """Its distribution if the sectors' claims come independently."""
        parts = [sectors[index].cut_at(cuts).part(self.variable) for index, cuts in self.cuts.items()]
        return Compound(tuple(parts), self.variable.whole_numbers)
