"""The collective risk model: S = Y₁ + … + Y_N in each sector, with a dependence and an outlook over them all."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from agloss.core.engines.compound import Compound
from agloss.core.engines.exact import ExactSummary, exact_summary
from agloss.core.engines.variables import AMOUNT, Key, Variable, predicted_variables
from agloss.core.estimation.long_tails import ALL_MOMENTS
from agloss.core.estimation.sketch import thinned
from agloss.core.estimation.summary import Levels, Summary, summarise_distribution
from agloss.core.model.claim_sums import ClaimSum
from agloss.core.model.dependence.dependence import Dependence
from agloss.core.model.outlook.outlook import Future, Outlook
from agloss.core.model.sector import PastAverage, SectorModel
from agloss.core.model.storms.storms import Storms
from agloss.core.work import Work

Value = TypeVar("Value")


@dataclass(frozen=True)
class LossModel:
    """The sectors have the same number of layers."""

    sectors: tuple[SectorModel, ...]
    levels: Levels
    dependence: Dependence
    outlook: Outlook
    storms: Storms

    @property
    def has_own_whole(self) -> bool:
        """Whether the figures of all claims together are other than those of a single sector."""
        return len(self.sectors) > 1 or not self.dependence.is_independent

    @property
    def has_exact_whole(self) -> bool:
        """Whether `compounds` has the distribution of a sum over several sectors, and not only its mean."""
        return self.dependence.is_independent or self.dependence.has_events

    @property
    def has_events(self) -> bool:
        """Whether any claims come together, by a column of events or on one day."""
        return self.dependence.has_events or bool(self.storms.runs)

    @property
    def names(self) -> list[str | None]:
        return [sector.data.name for sector in self.sectors]

    @property
    def cuts(self) -> dict[int, tuple[float, ...]]:
        return {index: sector.data.cuts for index, sector in enumerate(self.sectors)}

    @property
    def variables(self) -> list[Variable]:
        return predicted_variables(self.sectors[0].data.cuts)

    @property
    def whole_sums(self) -> list[ClaimSum]:
        """Each variable, over all the sectors."""
        return [ClaimSum(variable, self.cuts) for variable in self.variables]

    @property
    def layers(self) -> int:
        return len(self.sectors[0].data.cuts) + 1

    @property
    def expected_claims(self) -> float:
        return sum(sector.expected_claims for sector in self.sectors)

    @property
    def is_plain(self) -> bool:
        """Whether reweighting the recorded claims is all that a replicate needs."""
        are_final = not any(sector.data.development_error for sector in self.sectors)
        are_plain = all(sector.fitted.sample.is_plain for sector in self.sectors)
        return are_final and are_plain and not self.has_fitted_distributions

    @property
    def has_fitted_distributions(self) -> bool:
        return any(sector.nonparametric for sector in self.sectors)

    @property
    def has_long_tail(self) -> bool:
        return any(sector.amounts.has_long_tail for sector in self.sectors)

    @property
    def is_predictive(self) -> bool:
        """Whether a simulated period draws parameters of its own, so that its mean is not the expected value."""
        return self.outlook.is_predictive or any(sector.severity.predictive for sector in self.sectors)

    def at_central_parameters(self) -> "LossModel":
        """Its simulated periods then have the distribution that the exact engine solves."""
        sectors = (replace(each, severity=replace(each.severity, predictive=None)) for each in self.sectors)
        return replace(self, sectors=tuple(sectors))

    def finite_moments(self, key: Key) -> int:
        """Of a simulated variable."""
        sectors = self.sectors if key.sector is None else [self.sectors[key.sector]]
        return min(each.finite_moments for each in sectors) if key.variable.reaches_top(self.layers) else ALL_MOMENTS

    def claim_sum(self, key: Key) -> ClaimSum:
        return ClaimSum(key.variable, self.cuts if key.sector is None else {key.sector: self.cuts[key.sector]})

    def compounds(self, sums: Sequence[ClaimSum]) -> list[Compound]:
        """Each sum's distribution, under the stationary outlook."""
        return list(map(self.storms.added_to, self.dependence.compounds(self.sectors, sums), sums))

    def with_whole(self, results: dict[Key, Value]) -> dict[Key, Value]:
        """A single sector is also the whole, unless events have given that figures of its own."""
        if len(self.sectors) > 1:
            return results
        return {Key(None, key.variable): value for key, value in results.items()} | results

    def summarise_inputs(self, future: Future) -> dict[Key, Summary]:
        """Each sector's amounts, and its gaps or counts in a unit, with the range and size of what was seen."""
        summaries = {}
        for index, sector in enumerate(self.sectors):
            values, arrivals = sector.fitted.sample.values, sector.arrivals
            amounts, basis = future.inputs(index)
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
        for index, past in enumerate(by_sector):
            recorded, corrected = (
                self.storms.recorded(index, self.sectors[index].data),
                self.storms.expected({index: self.cuts[index]}),
            )
            for each, own in past.items():
                past[each] = PastAverage(
                    own.recorded + float(recorded.of(each)), own.corrected + float(corrected.of(each)[0])
                )
        averages = {Key(index, each): past[each] for index, past in enumerate(by_sector) for each in self.variables}
        for each in self.variables:
            parts = [past[each] for past in by_sector]
            averages[Key(None, each)] = PastAverage(
                sum(own.recorded for own in parts), sum(own.corrected for own in parts)
            )
        return averages

    def solve(self, work: Work) -> dict[Key, ExactSummary]:
        """Every variable's exact distribution, under the stationary outlook."""
        batches = [sector.batch() for sector in self.sectors]
        wholes = self.dependence.compounds(self.sectors, self.whole_sums) if self.has_own_whole else []

        def solve_variable(position: int) -> dict[Key, ExactSummary]:
            variable = self.variables[position]
            compounds = {
                Key(index, variable): Compound((batch.part(variable),), variable.whole_numbers)
                for index, batch in enumerate(batches)
            }
            if wholes:
                compounds[Key(None, variable)] = wholes[position]
            return {
                key: exact_summary(self.storms.added_to(each, self.claim_sum(key)), self.levels, work.within_task())
                for key, each in compounds.items()
            }

        solved = work.map(solve_variable, range(len(self.variables)))
        return self.with_whole({key: summary for summaries in solved for key, summary in summaries.items()})
