"""Independent sectors taken together, and every variable of theirs by either engine."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from agloss.core.aggregate.compound import Compound, Part
from agloss.core.aggregate.exact import ExactSummary, exact_summary
from agloss.core.aggregate.sector import PastAverage, SectorBatch, SectorModel
from agloss.core.aggregate.simulation import FINE_TABLE, Simulator
from agloss.core.aggregate.variables import AMOUNT, Key, LayerSums, Variable, predicted_variables
from agloss.core.estimation.sketch import thinned
from agloss.core.estimation.summary import Levels, Summary, summarise_law, summarise_simulated
from agloss.core.work import Work

Value = TypeVar("Value")


@dataclass(frozen=True)
class Book:
    """The sectors have the same number of layers."""

    sectors: tuple[SectorModel, ...]
    levels: Levels

    @property
    def variables(self) -> list[Variable]:
        return predicted_variables(self.sectors[0].data.cuts)

    @property
    def layers(self) -> int:
        return len(self.sectors[0].data.cuts) + 1

    @property
    def expected_claims(self) -> float:
        return sum(sector.expected_claims for sector in self.sectors)

    def with_whole(self, results: dict[Key, Value]) -> dict[Key, Value]:
        """A single sector is also the whole, which is therefore not computed twice."""
        if len(self.sectors) > 1:
            return results
        return results | {Key(None, key.variable): value for key, value in results.items()}

    def summarise_inputs(self) -> dict[Key, Summary]:
        """Each sector's amounts, and its gaps or counts in a unit, with the range and size of what was seen."""
        summaries = {}
        for index, sector in enumerate(self.sectors):
            values, arrivals = sector.fitted.sample.values, sector.arrivals
            for variable, law, least, most, size in (
                (AMOUNT, sector.smoothed.law, values.min(), values.max(), len(values)),
                (sector.basis, arrivals.estimate.basis, arrivals.least, arrivals.most, arrivals.size),
            ):
                summary = summarise_law(law, self.levels)
                seen = replace(summary, minimum=float(least), maximum=float(most), size=size or None, law=thinned(law))
                summaries[Key(index, variable)] = seen
        return self.with_whole(summaries)

    def past_averages(self, work: Work) -> dict[Key, PastAverage]:
        by_sector = work.map(lambda sector: sector.past_averages(self.variables), self.sectors)
        averages = {Key(index, each): past[each] for index, past in enumerate(by_sector) for each in self.variables}
        for each in self.variables:
            recorded = sum(past[each].recorded for past in by_sector)
            averages[Key(None, each)] = PastAverage(recorded, sum(past[each].corrected for past in by_sector))
        return averages

    def periods(self, periods: int, seed: int, work: Work) -> Iterator[tuple[int | None, LayerSums]]:
        """Each sector's simulated periods in turn, so that memory does not grow with their number; then their sum."""
        whole = LayerSums.zeros(self.layers, periods) if len(self.sectors) > 1 else None
        for index, sector in enumerate(self.sectors):
            batch = sector.batch()
            simulator = Simulator(batch.arrivals.counts, batch.amounts, 0, FINE_TABLE)
            sums = simulator.simulate(periods, seed, index, work.step(index, len(self.sectors)))
            yield index, sums
            if whole:
                whole.add(sums)
        if whole:
            yield None, whole

    def simulate(self, periods: int, seed: int, work: Work) -> dict[Key, Summary]:
        summaries: dict[Key, Summary] = {}
        for sector, sums in self.periods(periods, seed, work):
            summaries |= self._summarise(sums, sector, work.part(0, 0))
        return self.with_whole(summaries)

    def solve(self, work: Work) -> dict[Key, ExactSummary]:
        batches = [sector.batch() for sector in self.sectors]

        def solve_variable(variable: Variable) -> dict[Key, ExactSummary]:
            return each_compound(batches, variable, lambda total: exact_summary(total, self.levels, work.within_task()))

        solved = work.map(solve_variable, self.variables)
        return self.with_whole({key: summary for summaries in solved for key, summary in summaries.items()})

    def _summarise(self, sums: LayerSums, sector: int | None, work: Work) -> dict[Key, Summary]:
        def summarise(variable: Variable) -> tuple[Key, Summary]:
            summary = summarise_simulated(sums.of(variable), self.levels, whole_numbers=variable.whole_numbers)
            return Key(sector, variable), summary

        return dict(work.map(summarise, self.variables))


def each_compound(
    batches: Sequence[SectorBatch], variable: Variable, compute: Callable[[Compound], Value]
) -> dict[Key, Value]:
    """For one variable, in each sector and in all together."""
    parts = tuple(batch.part(variable) for batch in batches)
    groups: dict[int | None, tuple[Part, ...]] = {index: (part,) for index, part in enumerate(parts)}
    if len(parts) > 1:
        groups[None] = parts
    return {Key(sector, variable): compute(Compound(group, variable.whole_numbers)) for sector, group in groups.items()}
