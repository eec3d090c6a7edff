"""Dependence through events: the claims that came together in the history come together again."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from agloss.core.arrays import Floats
from agloss.core.engines.compound import Compound
from agloss.core.engines.variables import TOTAL, LayerSums
from agloss.core.model.claim_sums import ClaimSum
from agloss.core.model.dependence.dependence import Arranger, AsSimulated, Dependence, Independent, Replicator
from agloss.core.model.dependence.event_replicates import EventResampler
from agloss.core.model.dependence.events import EventModel, EventSampler, fit_events, shared_claims
from agloss.core.model.outlook.outlook import Future
from agloss.core.model.sector import SectorModel
from agloss.core.work import Stream, Work, generator

_SECTORS_AT_ONCE = 10


def fit_shared_events(sectors: Sequence[SectorModel], seed: int, work: Work) -> Dependence:
    """Independence, if no two claims share an event."""
    if sectors[0].data.events is None or not shared_claims(sectors):
        return Independent()
    return SharedEvents(fit_events(sectors, seed, work), seed)


@dataclass(frozen=True)
class SharedEvents:
    events: EventModel
    seed: int

    is_independent, has_events = False, True
    effort = 10

    def compounds(self, sectors: Sequence[SectorModel], sums: Sequence[ClaimSum]) -> list[Compound]:
        return [
            self.events.compound(values, self._remainder(each), whole_numbers=each.variable.whole_numbers)
            for each, values in zip(sums, self._values(sums), strict=True)
        ]

    def replicators(self, sums: Sequence[ClaimSum], work: Work) -> list[Replicator]:
        resampler = EventResampler(self.events)
        binned = [
            (resampler.binned(values, whole_numbers=each.variable.whole_numbers), self._remainder(each))
            for each, values in zip(sums, self._values(sums), strict=True)
        ]

        def replicate(rng: np.random.Generator | None, rows: int) -> list[Compound]:
            batch = resampler.batch(rng, rows, work)
            return [batch.compound(values, remainder) for values, remainder in binned]

        return [replicate]

    def by_sector(
        self, sectors: Sequence[SectorModel], future: Future, work: Work, *, quick: bool
    ) -> Iterator[LayerSums]:
        events = self._at_expected_levels(sectors, future)
        for index, sector in enumerate(sectors):
            cuts = {index: sector.data.cuts}
            yield self._simulate(events, partial(EventModel.sums, cuts=cuts), future, work.step(index, len(sectors)))

    def sector_totals(self, sectors: Sequence[SectorModel], future: Future, work: Work) -> Iterator[Floats]:
        """Those of `by_sector`, for several sectors at a time."""
        events, starts = self._at_expected_levels(sectors, future), range(0, len(sectors), _SECTORS_AT_ONCE)
        for step, start in enumerate(starts):
            values = partial(EventModel.totals, sectors=range(len(sectors))[start : start + _SECTORS_AT_ONCE])
            yield from self._simulate(events, values, future, work.step(step, len(starts))).totals

    def whole(self, sectors: Sequence[SectorModel], future: Future, added: LayerSums, work: Work) -> LayerSums:
        cuts = {index: sector.data.cuts for index, sector in enumerate(sectors)}
        return self.simulated(ClaimSum(TOTAL, cuts), sectors, future, work)

    def simulated(self, claim_sum: ClaimSum, sectors: Sequence[SectorModel], future: Future, work: Work) -> LayerSums:
        def values(events: EventModel) -> LayerSums:
            return claim_sum.of_events(events.sums(claim_sum.cuts))

        return self._simulate(self._at_expected_levels(sectors, future), values, future, work)

    def arranger(self, periods: int, seed: int, *, along_paths: bool = False) -> Arranger:
        return AsSimulated()

    def _values(self, sums: Sequence[ClaimSum]) -> Iterator[Floats]:
        """Each outcome's. Neighbouring sums with the same cuts share the work."""
        for position, each in enumerate(sums):
            if not position or each.cuts != sums[position - 1].cuts:
                layers = self.events.sums(each.cuts)
            yield each.of_events(layers).of(each.variable)

    def _remainder(self, claim_sum: ClaimSum) -> Floats | None:
        return claim_sum.variable.part_of(self.events.remainder_of(list(claim_sum.cuts)), claim_sum.layers)

    def _at_expected_levels(self, sectors: Sequence[SectorModel], future: Future) -> EventModel:
        """Each sector stands at its expected level, and from there all move with the book."""
        rates, sizes = np.array([future.mean_factors(index) for index in range(len(sectors))]).T
        is_as_fitted = (rates == 1).all() and not any(sector.severity.predictive for sector in sectors)
        events = self.events if is_as_fitted else fit_events(sectors, self.seed, Work(), rates)
        return events.scaled(sizes)

    def _simulate(
        self, events: EventModel, values: Callable[[EventModel], LayerSums], future: Future, work: Work
    ) -> LayerSums:
        def sampler_for(size: float) -> EventSampler:
            return EventSampler(events.chances, values(events.scaled(np.full(len(events.floors), size))))

        seeding = partial(generator, future.seed, Stream.EVENTS)
        return future.of_book(events.arrivals.estimate.counts, sampler_for, seeding, work)
