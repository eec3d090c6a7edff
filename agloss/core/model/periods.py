"""A book's simulated periods, under either outlook and with or without events."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from agloss.core.arrays import Floats
from agloss.core.caching import cached_property
from agloss.core.engines.counts import draw_at_levels
from agloss.core.engines.simulation import simulate, simulate_shifted
from agloss.core.engines.strata import COARSE_TABLE, FINE_TABLE, ClaimSampler
from agloss.core.engines.variables import Key, LayeredAmounts, LayerSums, Variable
from agloss.core.estimation.long_tails import infinite_summary
from agloss.core.estimation.summary import Summary, summarise_simulated
from agloss.core.model.dependence.events import EventModel, EventSampler, fit_events
from agloss.core.model.loss_model import LossModel
from agloss.core.model.outlook.adaptive import base_dispersion
from agloss.core.work import Stream, Work, generator

_SIZES_IN_MIXTURE = 50


class Periods:
    """With `quick`, a period's thousands of ordinary claims are drawn as one sum."""

    def __init__(self, book: LossModel, periods: int, seed: int, *, quick: bool = False) -> None:
        self._book, self._periods, self._seed, self._quick = book, periods, seed, quick
        self._draws = book.outlook.draws(periods, seed) if book.outlook else None

    def __len__(self) -> int:
        return self._periods

    def by_sector(self, work: Work) -> Iterator[tuple[int, LayerSums]]:
        """One at a time, so that memory does not grow with their number. Together they make up the whole."""
        for index, sector in enumerate(self._book.sectors):
            step = work.step(index, len(self._book.sectors))
            if self._book.events:
                yield index, self._of_events({index: sector.data.cuts}, step)
            else:
                yield index, self._of_sector(index, step)

    def summaries(self, work: Work) -> dict[Key, Summary]:
        """A sector's own figures never depend on the events."""
        book = self._book
        summaries: dict[Key, Summary] = {}
        steps = len(book.sectors) + 2 * bool(book.events)
        whole = LayerSums.zeros(book.layers, self._periods) if len(book.sectors) > 1 and not book.events else None
        for index in range(len(book.sectors)):
            sums = self._of_sector(index, work.step(index, steps))
            summaries |= self._summarise(sums, index, work.part(0, 0))
            if whole:
                whole.add(sums)
        if book.events:
            whole = self._of_events(book.cuts, work.part(1 - 2 / steps, 1))
        return book.with_whole(summaries | (self._summarise(whole, None, work.part(1, 1)) if whole else {}))

    def mean_factors(self, index: int) -> tuple[float, float]:
        """Of a sector's rate and size, under the adaptive outlook."""
        assert self._draws
        factors = self._draws.of_sector(index)
        return float(factors.rate.mean()), float(np.average(factors.size, weights=factors.rate))

    def size_mixture(self, index: int) -> tuple[Floats, Floats]:
        """Factors of a sector's claim size, each with the multiple of the history's claim rate that comes at it."""
        if self._draws is None:
            return np.ones(1), np.ones(1)
        factors = self._draws.of_sector(index)
        groups = np.array_split(np.argsort(factors.size), _SIZES_IN_MIXTURE)
        sizes = [np.average(factors.size[group], weights=factors.rate[group]) for group in groups]
        return np.array(sizes), np.array([factors.rate[group].sum() for group in groups]) / self._periods

    def _of_sector(self, index: int, work: Work) -> LayerSums:
        sector, seeding = self._book.sectors[index], partial(generator, self._seed, Stream.SIMULATION, index)
        if self._draws is None:
            batch = sector.batch()
            sampler = ClaimSampler(batch.layered, 0, FINE_TABLE, quick=self._quick)
            return simulate(sampler, batch.arrivals.counts, self._periods, seeding, work)

        def sampler_for(size: float) -> ClaimSampler:
            amounts = LayeredAmounts(sector.scaled_amounts(size).distribution, sector.data.cuts)
            return ClaimSampler(amounts, 0, COARSE_TABLE, quick=self._quick)

        factors, rng = self._draws.of_sector(index), generator(self._seed, Stream.LEVEL_COUNTS, index)
        claims = draw_at_levels(rng, sector.expected_claims * factors.rate, base_dispersion(sector))
        return simulate_shifted(sampler_for, claims, factors.size, seeding, work)

    def _of_events(self, cuts: dict[int, tuple[float, ...]], work: Work) -> LayerSums:
        seeding, events = partial(generator, self._seed, Stream.EVENTS), self._events
        counts = events.arrivals.estimate.counts
        if self._draws is None:
            return simulate(EventSampler(events.chances, events.sums(cuts)), counts, self._periods, seeding, work)

        def sampler_for(size: float) -> EventSampler:
            return EventSampler(events.chances, events.scaled(np.full(len(events.floors), size)).sums(cuts))

        common, dispersion = self._draws.book, min(map(base_dispersion, self._book.sectors))
        means = counts.cumulants[0, 0] * common.rate / common.rate.mean()
        claims = draw_at_levels(generator(self._seed, Stream.LEVEL_COUNTS), means, dispersion)
        size = common.size / np.average(common.size, weights=common.rate)
        return simulate_shifted(sampler_for, claims, size, seeding, work)

    @cached_property
    def _events(self) -> EventModel:
        """Under the adaptive outlook each sector stands at its expected level, and all move with the book."""
        assert self._book.events
        if self._draws is None:
            return self._book.events
        sectors = self._book.sectors
        rates, sizes = np.array([self.mean_factors(index) for index in range(len(sectors))]).T
        return fit_events(sectors, self._seed, Work(), rates).scaled(sizes)

    def _summarise(self, sums: LayerSums, sector: int | None, work: Work) -> dict[Key, Summary]:
        def summarise(variable: Variable) -> tuple[Key, Summary]:
            summary = summarise_simulated(sums.of(variable), self._book.levels, whole_numbers=variable.whole_numbers)
            key = Key(sector, variable)
            return key, infinite_summary(summary, self._book.finite_moments(key))

        return dict(work.map(summarise, self._book.variables))
