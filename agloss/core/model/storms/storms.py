"""The events found in a history, as a compound sum of their own that is added to the ordinary claims.

With m of them in a history of length T, their rate has the posterior Gamma(m, T), so a period's number is negative
binomial. Each repeats a past one, whose claims come a lognormal number of times as often, with a mean of one.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import special

from agloss.core.arrays import GOLDEN_STEP, Flags, Floats, Integers, sums_at
from agloss.core.engines.compound import Compound, Part
from agloss.core.engines.counts import NegativeBinomial
from agloss.core.engines.variables import LayerSums, Summands
from agloss.core.model.claim_sums import ClaimSum
from agloss.core.model.sector import SectorData, recorded_sums
from agloss.core.model.storms.detection import Run, find_runs
from agloss.core.work import Stream, generator

Cuts = Mapping[int, tuple[float, ...]]  # of each sector that takes part

# The sd of the logarithm of an event's extent: one in ten is over twice the size of the one that it repeats.
EXTENT_SD = 0.8
_EXTENTS = 64
# The running total of the extents, each the mean of an equally likely slice.
_EXTENT_TOTALS = _EXTENTS * special.ndtr(special.ndtri(np.linspace(0, 1, _EXTENTS + 1)) - EXTENT_SD)


@dataclass(frozen=True)
class StormClaims:
    """One sector's."""

    chosen: Flags  # among all its claims
    events: Integers
    amounts: Floats
    as_recorded: Floats  # in their own date's money
    weights: Floats  # how many each stands for at the next period's exposure


@dataclass(frozen=True)
class Storms:
    """With no runs, the neutral member. An *outcome* is an event at one of its extents."""

    runs: tuple[Run, ...] = ()
    rates: Floats = field(default_factory=lambda: np.zeros(0))  # how often a period each recurs
    claims: Mapping[int, StormClaims] = field(default_factory=dict)  # by sector

    def holds(self, sector: int) -> Flags:
        """Which of the sector's claims are an event's. It broadcasts to them all."""
        return self.claims[sector].chosen if self.runs else np.zeros(1, dtype=bool)

    def outcomes(self, cuts: Cuts) -> LayerSums:
        """Each claim comes a whole number of times, and over all the extents once on average."""
        layers, events = len(next(iter(cuts.values()))) + 1, len(self.runs)
        whole = LayerSums.zeros(layers, events * _EXTENTS)
        for sector in cuts.keys() & self.claims.keys():
            own = self.claims[sector]
            cell = np.searchsorted(cuts[sector], own.amounts, side="right") * events + own.events
            phase = (np.arange(len(cell)) + 0.5) * GOLDEN_STEP % 1
            so_far = (np.floor(total * own.weights + phase) for total in _EXTENT_TOTALS)
            sums = [[sums_at(cell, each * values, layers * events) for values in (1, own.amounts)] for each in so_far]
            counts, totals = np.diff(sums, axis=0).transpose(1, 2, 0).reshape(2, layers, -1)
            whole.add(LayerSums.from_totals(counts, totals, cuts[sector]))
        return whole

    def recorded(self, index: int, sector: SectorData) -> LayerSums:
        """What they add to a sector's average past period."""
        amounts = np.sort(self.claims[index].as_recorded) if self.runs else np.zeros(0)
        return recorded_sums(amounts, np.full(len(amounts), sector.horizon / sector.history.length), sector.cuts)

    def replicated_rates(self, rng: np.random.Generator | None, rows: int) -> Floats:
        """A row for each replicate; without `rng`, the estimate."""
        return self.rates * (rng.standard_exponential((rows, len(self.runs))) if rng else np.ones((rows, 1)))

    def expected(self, cuts: Cuts, rates: Floats | None = None) -> LayerSums:
        """A period's sums, for each row of rates."""
        rates = self.rates[None] if rates is None else rates
        return self.outcomes(cuts).weighted(np.repeat(rates.T, _EXTENTS, axis=0) / _EXTENTS)

    def added_to(self, compound: Compound, claim_sum: ClaimSum, rates: Floats | None = None) -> Compound:
        """The ordinary claims' sum, with the events'."""
        if not self.runs:
            return compound
        rates = self.rates[None] if rates is None else rates
        values = claim_sum.of_events(self.outcomes(claim_sum.cuts)).of(claim_sum.variable)
        order, mean = np.argsort(values), rates.sum(axis=1)
        mass = np.repeat(rates / mean[:, None], _EXTENTS, axis=1) / _EXTENTS * (values > 0)
        terms = Summands(np.broadcast_to(values[order], mass.shape), mass[:, order])
        counts = NegativeBinomial(mean, mean / len(self.runs), np.zeros(len(mean)))
        return replace(compound, parts=(*compound.parts, Part(counts, terms)))

    def add_to(
        self,
        periods: LayerSums,
        claim_sum: ClaimSum,
        seed: int,
        rates: Floats | None = None,
        path_seed: int | None = None,
    ) -> None:
        """One seed gives every sector the same events. A path keeps its rate of them."""
        if not self.runs:
            return
        rng, size = generator(seed, Stream.STORMS), periods.counts.shape[1]
        rates = self.rates if rates is None else rates
        lasting = rng if path_seed is None else generator(path_seed, Stream.STORMS)
        numbers = rng.poisson(lasting.gamma(len(rates), rates.mean(), size))
        period = np.repeat(np.arange(size), numbers)
        drawn = _EXTENTS * rng.choice(len(rates), len(period), p=rates / rates.sum())
        drawn += rng.integers(_EXTENTS, size=len(period))
        for own, added in zip(periods.parts, claim_sum.of_events(self.outcomes(claim_sum.cuts)).parts, strict=True):
            own += [sums_at(period, layer[drawn], size) for layer in added]


def no_storms(sectors: Sequence[SectorData]) -> tuple[Sequence[SectorData], Storms]:
    """Every claim is an ordinary one."""
    return sectors, Storms()


def can_have_storms(sector: SectorData) -> bool:
    """They need claims that are dated by the day, and whose events are not named."""
    return sector.events is None and (sector.history.year or 0) > 365


def split_off_storms(sectors: Sequence[SectorData]) -> tuple[Sequence[SectorData], Storms]:
    """The sectors' ordinary claims, and the events."""
    if not can_have_storms(sectors[0]) or all(sector.has_typed_part for sector in sectors):
        return no_storms(sectors)
    histories = [sector.history for sector in sectors]
    in_day = round((histories[0].year or 0) / 365.25)
    days = [((each.start + each.times) // in_day).astype(np.int64) for each in histories]
    first, last = min(each.start for each in histories) // in_day, (max(each.end for each in histories) - 1) // in_day
    runs = find_runs(np.concatenate(days), int(first), int(last))
    if not runs:
        return no_storms(sectors)
    longest = max(each.length for each in histories)
    claims = {index: _in_runs(sector, days[index], runs, longest) for index, sector in enumerate(sectors)}
    ordinary = [sector.only(~claims[index].chosen) for index, sector in enumerate(sectors)]
    return ordinary, Storms(tuple(runs), np.full(len(runs), sectors[0].horizon / longest), claims)


def _in_runs(sector: SectorData, days: Integers, runs: list[Run], longest: float) -> StormClaims:
    history, sample = sector.history, sector.sample
    place = np.searchsorted([edge for run in runs for edge in (run.first, run.last + 1)], days, side="right")
    # What is typed stands for all of a sector's claims.
    chosen = (place % 2 == 1) & (not sector.has_typed_part)
    if not sample.exact[~chosen].any():
        # A sector of nothing but storm claims keeps one as ordinary, to have a frequency and a severity.
        exact = np.flatnonzero(sample.exact)
        chosen[exact[np.argsort(sample.values[exact])[len(exact) // 2 :][:1]]] = False
    exposures = history.exposure.at(history.start + history.times[chosen]) if history.exposure else 1.0
    weights = np.full(chosen.sum(), longest / history.length) / exposures
    return StormClaims(chosen, place[chosen] // 2, sample.values[chosen], sector.as_recorded[chosen], weights)
