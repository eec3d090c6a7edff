"""Claims that come together. The sum over the sectors is then a sum over events, each of which repeats a past one.

A claim keeps its rank in its own sector's distribution, so every sector keeps that distribution and its expected count,
and the expected values still add up. A censored claim ranges over the ranks that it may have had. The claims that
truncation hid, and those of a sector beyond what its partners' rates allow, come as events of their own.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from agloss.core.arrays import GOLDEN_STEP, Floats, Integers, ratio, sums_at
from agloss.core.engines.compound import Compound, Part
from agloss.core.engines.variables import LayerSums, Summands
from agloss.core.estimation.distribution import Distribution
from agloss.core.estimation.ranks import ranks_in
from agloss.core.model.frequency.arrivals import FEW_GAPS, FittedArrivals, fit_arrivals
from agloss.core.model.frequency.history import History
from agloss.core.model.sector import SectorModel
from agloss.core.work import Stream, Work, generator

# An event's range of ranks is cut at these shares, finely at the top where a tail may lie.
_SLICES = np.append(np.linspace(0, 0.875, 8), [*(1 - np.geomspace(2.0**-4, 2.0**-16, 13)), 1])
_MOST_SLICED = 6000


@dataclass(frozen=True)
class _Parts:
    event: Integers
    sector: Integers
    low: Floats  # ranks
    high: Floats
    rate: Floats  # how often a period it recurs

    @classmethod
    def joined(cls, parts: Sequence["_Parts"]) -> "_Parts":
        return cls(*(np.concatenate([getattr(each, name) for each in parts]) for name in vars(parts[0])))

    def take(self, chosen: Integers) -> "_Parts":
        return _Parts(*(array[chosen] for array in vars(self).values()))


@dataclass(frozen=True)
class EventModel:
    """An *outcome* is an event with its claims at one slice of their ranges."""

    arrivals: FittedArrivals
    chances: Floats  # of each outcome
    events: Integers  # each outcome's recorded event, or −1
    outcome: Integers  # of each claim
    sector: Integers
    amount: Floats
    floors: Floats  # each sector's
    ceilings: Floats
    remainders: Floats | None  # by sector, what the slices leave out of an event's moments under a fitted tail

    def remainder_of(self, sectors: list[int]) -> Floats | None:
        return None if self.remainders is None else np.maximum(self.remainders[sectors].sum(axis=0), 0)

    def scaled(self, sizes: Floats) -> "EventModel":
        """With the part of each claim above its truncation point scaled by its sector's factor."""
        if (sizes == 1).all():
            return self
        floor = self.floors[self.sector]
        amount = floor + sizes[self.sector] * (self.amount - floor)
        return replace(self, amount=np.minimum(amount, self.ceilings[self.sector]))

    def sums(self, cuts: Mapping[int, tuple[float, ...]]) -> LayerSums:
        """Each outcome's layers, over the sectors that `cuts` has."""
        layers, size = len(next(iter(cuts.values()))) + 1, len(self.chances)
        whole = LayerSums.zeros(layers, size)
        for sector, own in cuts.items():
            chosen = np.flatnonzero(self.sector == sector)
            cell = np.searchsorted(own, self.amount[chosen], side="right") * size + self.outcome[chosen]
            counts = np.bincount(cell, minlength=layers * size).astype(float).reshape(layers, size)
            totals = sums_at(cell, self.amount[chosen], layers * size).reshape(layers, size)
            whole.add(LayerSums.from_totals(counts, totals, own))
        return whole

    def totals(self, sectors: Sequence[int]) -> LayerSums:
        """Each outcome's claims, with a sector in the place of each layer."""
        parts = [self.sums({sector: ()}).parts for sector in sectors]
        return LayerSums(*map(np.vstack, zip(*parts, strict=True)))

    def compound(self, values: Floats, remainder: Floats | None, *, whole_numbers: bool = False) -> Compound:
        """A period's sum of this value of each outcome."""
        distinct, position = np.unique(values, return_inverse=True)
        terms = replace(Summands.of(Distribution.atoms(distinct, sums_at(position, self.chances))), remainder=remainder)
        return Compound((Part(self.arrivals.estimate.counts, terms),), whole_numbers)


class EventSampler:
    def __init__(self, chances: Floats, sums: LayerSums) -> None:
        self.layers = len(sums.counts)
        self._chances, self._table = chances, np.vstack([sums.counts, sums.totals, sums.costs]).T.copy()

    def effort(self, claims: float) -> float:
        return claims

    def fill(self, periods: LayerSums, claims: Integers, rng: np.random.Generator, work: Work) -> None:
        """The draws do not depend on the table, so one seed gives every sector the same events."""
        work.check()
        drawn = np.repeat(np.arange(len(self._chances)), rng.multinomial(claims.sum(), self._chances))
        rng.shuffle(drawn)
        starts = np.append(0, np.cumsum(claims))
        events = sparse.csr_array((np.ones(len(drawn)), drawn, starts), (len(claims), len(self._chances)))
        periods.add(LayerSums(*np.vsplit((events @ self._table).T, 3)))


def shared_claims(sectors: Sequence[SectorModel]) -> int:
    """How many claims are in an event with others."""
    events = np.concatenate([_events_of(sector) for sector in sectors])
    sizes = np.bincount(events)
    return int(sizes[sizes > 1].sum())


def fit_events(sectors: Sequence[SectorModel], seed: int, work: Work, levels: Floats | None = None) -> EventModel:
    """`levels` multiply the sectors' claim rates, for events that are to be simulated: their amounts are predictive."""
    expected = np.array([sector.expected_claims for sector in sectors]) * (1 if levels is None else levels)
    recorded = [_recorded(index, sector, expected[index]) for index, sector in enumerate(sectors)]
    hidden = list(map(_hidden, recorded, expected))
    parts = _Parts.joined(recorded)
    parts = replace(parts, event=np.unique(parts.event, return_inverse=True)[1])
    rates = np.full(parts.event.max() + 1, np.inf)
    np.minimum.at(rates, parts.event, parts.rate)
    spare = replace(parts, rate=parts.rate - rates[parts.event])
    singles = _Parts.joined([spare, *hidden])
    singles = singles.take(np.flatnonzero(singles.rate > 1e-9 * rates.min()))
    origins = np.append(np.arange(len(rates)), singles.event)
    parts = _Parts.joined([parts, replace(singles, event=len(rates) + np.arange(len(singles.rate)))])
    rates = np.append(rates, singles.rate)
    work.check()

    distributions = [each.amounts.distribution if levels is None else each.simulated_amounts for each in sectors]
    event, share, outcome, claims = _outcomes(parts, len(rates), distributions)
    chances, amounts = rates[event] * share / rates.sum(), _amounts(claims, distributions)[0]
    return EventModel(
        _arrivals(sectors, rates.sum(), seed, work),
        chances,
        origins[event],
        outcome,
        claims.sector,
        amounts,
        np.array([sector.fitted.estimate.floor for sector in sectors]),
        np.array([sector.largest_claim for sector in sectors]),
        _remainders(sectors, expected / rates.sum(), claims.sector, amounts, chances[outcome]),
    )


def _remainders(
    sectors: Sequence[SectorModel], claims_in_event: Floats, owners: Integers, amounts: Floats, chances: Floats
) -> Floats | None:
    if not any(sector.amounts.has_long_tail for sector in sectors):
        return None
    sliced = [Summands(amounts[None, owners == index], chances[None, owners == index]) for index in range(len(sectors))]
    true = [claims * sector.amounts.moments for claims, sector in zip(claims_in_event, sectors, strict=True)]
    return np.array(true) - [each.moments for each in sliced]


def _events_of(sector: SectorModel) -> Integers:
    assert sector.data.events is not None
    return sector.data.events[sector.fitted.kept]


def _recorded(index: int, sector: SectorModel, expected: float) -> _Parts:
    ranks, events = ranks_in(sector.fitted, sector.data.sample.take(sector.fitted.kept)), _events_of(sector)
    rate = expected * sector.recorded_share / len(events)
    return _Parts(events, np.full(len(events), index), ranks.low, ranks.high, np.full(len(events), rate))


def _hidden(recorded: _Parts, expected: float) -> _Parts:
    """By rank, what the recorded claims leave of the sector's expected count."""
    edges, position = np.unique(np.concatenate([recorded.low, recorded.high, [0, 1]]), return_inverse=True)
    height = ratio(recorded.rate, recorded.high - recorded.low)
    covered = np.cumsum(sums_at(position[:-2], np.append(height, -height), len(edges)))[:-1]
    rate = np.maximum(expected - covered, 0) * np.diff(edges)
    rate *= ratio(np.maximum(expected - recorded.rate.sum(), 0), rate.sum())
    return _Parts(np.full(len(rate), -1), np.full(len(rate), recorded.sector[0]), edges[:-1], edges[1:], rate)


def _amounts(parts: _Parts, distributions: Sequence[Distribution]) -> tuple[Floats, Floats]:
    """The mean amount over each part's ranks, and the width of its amounts."""
    means, widths = np.zeros((2, len(parts.low)))
    for index, distribution in enumerate(distributions):
        chosen = np.flatnonzero(parts.sector == index)
        least, before = (each[0] for each in distribution.quantile_and_partial_mean(parts.low[chosen]))
        most, after = (each[0] for each in distribution.quantile_and_partial_mean(parts.high[chosen]))
        means[chosen] = np.clip(ratio(after - before, parts.high[chosen] - parts.low[chosen]), least, most)
        widths[chosen] = most - least
    return means, widths


def _outcomes(
    parts: _Parts, events: int, distributions: Sequence[Distribution]
) -> tuple[Integers, Floats, Integers, _Parts]:
    """Each outcome's event and its share of it; and each claim's outcome, with its own ranks.

    The events whose amounts range widest are sliced. Each of the rest is taken at one point, spread evenly.
    """
    widths = sums_at(parts.event, _amounts(parts, distributions)[1], events)
    is_sliced = np.zeros(events, dtype=bool)
    is_sliced[np.argsort(-widths, kind="stable")[:_MOST_SLICED]] = True
    slices = np.where(is_sliced, len(_SLICES) - 1, 1)
    first = np.cumsum(slices) - slices
    event = np.repeat(np.arange(events), slices)
    place = np.arange(len(event)) - first[event]
    start = np.where(is_sliced[event], _SLICES[place], event * GOLDEN_STEP % 1)
    end = np.where(is_sliced[event], _SLICES[place + 1], start)

    copies = slices[parts.event]
    source = np.repeat(np.arange(len(copies)), copies)
    claims = parts.take(source)
    outcome = first[claims.event] + np.arange(len(source)) - (np.cumsum(copies) - copies)[source]
    width = claims.high - claims.low
    claims = replace(claims, low=claims.low + width * start[outcome], high=claims.low + width * end[outcome])
    return event, np.where(is_sliced[event], end - start, 1), outcome, claims


def _arrivals(sectors: Sequence[SectorModel], expected: float, seed: int, work: Work) -> FittedArrivals:
    """From the events' first dates while all sectors were observed, over a horizon that brings `expected` of them."""
    histories = [sector.data.history for sector in sectors]
    times = np.concatenate([(each.data.history.start + each.data.history.times)[each.fitted.kept] for each in sectors])
    events = np.unique(np.concatenate([_events_of(sector) for sector in sectors]), return_inverse=True)[1]
    firsts = np.full(events.max() + 1, np.inf)
    np.minimum.at(firsts, events, times)
    start, end = max(each.start for each in histories), min(each.end for each in histories)
    shared = firsts[(firsts >= start) & (firsts <= end - histories[0].units)]
    if len(shared) < FEW_GAPS or end <= start:
        start, end, shared = min(each.start for each in histories), max(each.end for each in histories), firsts
    largest = max(sectors, key=lambda sector: len(sector.data.sample)).data
    covers = largest.history.start <= start and end <= largest.history.end
    exposure = largest.history.exposure if covers else None
    history = History(shared - start, end - start, largest.history.units, start, largest.history.year, exposure)
    horizon = expected * history.exposed_length / len(shared)
    rng = generator(seed, Stream.EVENTS)
    return fit_arrivals(history, largest.arrivals, horizon, np.ones(1), largest.smoothing, rng, work)
