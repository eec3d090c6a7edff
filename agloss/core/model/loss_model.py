"""The sectors taken together, and every variable of theirs by the exact engine."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from agloss.core.engines.compound import Compound, Part
from agloss.core.engines.counts import NegativeBinomial
from agloss.core.engines.exact import ExactSummary, exact_summary
from agloss.core.engines.variables import AMOUNT, Key, Variable, predicted_variables
from agloss.core.estimation.distribution import Distribution
from agloss.core.estimation.long_tails import ALL_MOMENTS
from agloss.core.estimation.sketch import thinned
from agloss.core.estimation.summary import Levels, Summary, summarise_distribution
from agloss.core.model.dependence.events import EventModel
from agloss.core.model.frequency.arrivals import count_distribution
from agloss.core.model.outlook.adaptive import Outlook, base_dispersion
from agloss.core.model.sector import PastAverage, SectorBatch, SectorModel
from agloss.core.work import Work

Value = TypeVar("Value")


@dataclass(frozen=True)
class LossModel:
    """The sectors have the same number of layers."""

    sectors: tuple[SectorModel, ...]
    levels: Levels
    events: EventModel | None = None  # without it, the sectors are independent
    outlook: Outlook | None = None  # without it, the future is like the history

    @property
    def cuts(self) -> dict[int, tuple[float, ...]]:
        return {index: sector.data.cuts for index, sector in enumerate(self.sectors)}

    @property
    def variables(self) -> list[Variable]:
        return predicted_variables(self.sectors[0].data.cuts)

    @property
    def layers(self) -> int:
        return len(self.sectors[0].data.cuts) + 1

    @property
    def expected_claims(self) -> float:
        return sum(sector.expected_claims for sector in self.sectors)

    @property
    def is_plain(self) -> bool:
        """Whether reweighting the recorded claims is all that a replicate needs."""
        return all(sector.fitted.sample.is_plain for sector in self.sectors) and not self.has_fitted_distributions

    @property
    def has_fitted_distributions(self) -> bool:
        return any(sector.nonparametric for sector in self.sectors)

    @property
    def has_long_tail(self) -> bool:
        return any(sector.amounts.remainder is not None for sector in self.sectors)

    def finite_moments(self, key: Key) -> int:
        sectors = self.sectors if key.sector is None else [self.sectors[key.sector]]
        return (
            min(each.amounts.finite_moments() for each in sectors)
            if key.variable.reaches_top(self.layers)
            else ALL_MOMENTS
        )

    def with_whole(self, results: dict[Key, Value]) -> dict[Key, Value]:
        """A single sector is also the whole, unless events have given that figures of its own."""
        if len(self.sectors) > 1:
            return results
        return {Key(None, key.variable): value for key, value in results.items()} | results

    def summarise_inputs(self, factors: Sequence[tuple[float, float]] = ()) -> dict[Key, Summary]:
        """Each sector's amounts, and its gaps or counts in a unit, with the range and size of what was seen.

        `factors` are each sector's expected rate and size under the adaptive outlook.
        """
        summaries = {}
        for index, sector in enumerate(self.sectors):
            values, arrivals = sector.fitted.sample.values, sector.arrivals
            amounts, basis = sector.amounts, arrivals.estimate.basis
            if factors:
                amounts, basis = sector.scaled_amounts(factors[index][1]), _basis_at(sector, factors[index][0])
            for variable, summary, least, most, size in (
                (AMOUNT, amounts.summary(self.levels), values.min(), values.max(), len(values)),
                (
                    sector.basis,
                    summarise_distribution(basis, self.levels),
                    arrivals.least,
                    arrivals.most,
                    arrivals.size,
                ),
            ):
                seen = replace(
                    summary,
                    minimum=float(least),
                    maximum=float(most),
                    size=size or None,
                    distribution=thinned(summary.distribution),
                )
                summaries[Key(index, variable)] = seen
        return self.with_whole(summaries)

    def past_averages(self, work: Work) -> dict[Key, PastAverage]:
        by_sector = work.map(lambda sector: sector.past_averages(self.variables), self.sectors)
        averages = {Key(index, each): past[each] for index, past in enumerate(by_sector) for each in self.variables}
        for each in self.variables:
            recorded = sum(past[each].recorded for past in by_sector)
            averages[Key(None, each)] = PastAverage(recorded, sum(past[each].corrected for past in by_sector))
        return averages

    def solve(self, work: Work) -> dict[Key, ExactSummary]:
        """Under the stationary outlook."""
        batches = [sector.batch() for sector in self.sectors]
        sums = self.events.sums(self.cuts) if self.events else None

        def summarise(compound: Compound) -> ExactSummary:
            return exact_summary(compound, self.levels, work.within_task())

        def solve_variable(variable: Variable) -> dict[Key, ExactSummary]:
            solved = each_compound(batches, variable, summarise)
            if self.events and sums:
                remainder = variable.part_of(self.events.remainder, self.layers)
                compound = self.events.compound(sums.of(variable), remainder, whole_numbers=variable.whole_numbers)
                solved[Key(None, variable)] = summarise(compound)
            return solved

        solved = work.map(solve_variable, self.variables)
        return self.with_whole({key: summary for summaries in solved for key, summary in summaries.items()})


def _basis_at(sector: SectorModel, rate: float) -> Distribution:
    distribution = sector.arrivals.estimate.basis
    if not sector.basis.whole_numbers:
        return Distribution(distribution.low / rate, distribution.high / rate, distribution.mass)
    excess = np.array([base_dispersion(sector) - 1])
    return count_distribution(NegativeBinomial(rate * distribution.mean, excess, np.zeros(1)), most_cells=4096)


def each_compound(
    batches: Sequence[SectorBatch], variable: Variable, compute: Callable[[Compound], Value]
) -> dict[Key, Value]:
    """For one variable, in each sector and in all together."""
    parts = tuple(batch.part(variable) for batch in batches)
    groups: dict[int | None, tuple[Part, ...]] = {index: (part,) for index, part in enumerate(parts)}
    if len(parts) > 1:
        groups[None] = parts
    return {Key(sector, variable): compute(Compound(group, variable.whole_numbers)) for sector, group in groups.items()}
