"""The adaptive outlook: next period's claim rate and claim size, each as an uncertain multiple of the history's.

Both are followed over past periods for the whole book, by `level.forecast`. Each sector's departure from the book is
followed in the same way, and in every simulated period the departures are scaled to average one. So the book moves
as its own history says, and the sectors share that movement.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from agloss.core.arrays import Floats, ratio, sums_at
from agloss.core.model.development_error import level_variance
from agloss.core.model.frequency.arrivals import FEW_UNITS
from agloss.core.model.frequency.history import edges_back_from_the_end
from agloss.core.model.outlook.level import PLAIN_PRIOR, Ahead, Forecast, LevelPrior, Track, forecast
from agloss.core.model.outlook.moving_future import MovingFuture, base_dispersion
from agloss.core.model.outlook.outlook import Factors, Future, Outlook
from agloss.core.model.outlook.stationary import Stationary
from agloss.core.model.sector import SectorModel
from agloss.core.work import Stream, generator, seeds_along_paths

FEWEST_PERIODS = 4
FEWEST_CLAIMS = 5  # in a period, on average
_MOST_PERIODS = 400
_MOST_KEPT = 1_000_000
# Claim size is followed through a capped mean, which one giant claim cannot throw.
_CAP = 0.95
_LEAST_RESPONSE = 0.2


@dataclass(frozen=True)
class Movement:
    rate: Forecast
    size: Forecast

    def draw(self, rng: np.random.Generator, periods: int) -> Factors:
        return Factors(np.exp(self.rate.draw(rng, periods)), np.exp(self.size.draw(rng, periods)))

    def paths(self, rng: np.random.Generator, size: int) -> Iterator[Factors]:
        levels = zip(self.rate.paths(rng, size), self.size.paths(rng, size), strict=True)
        return (Factors(np.exp(rate), np.exp(amount)) for rate, amount in levels)

    def reached(self, rng: np.random.Generator | None, rows: int) -> Factors:
        """A replicate also reweights the amounts, which gives it the noise of their average over the history."""
        return Factors(self.rate.expected(rng, rows), self.size.expected(rng, rows, is_average_known=True))


@dataclass(frozen=True)
class Adaptive:
    book: Movement
    departures: tuple[Movement | None, ...]  # None for a sector too sparse to have one
    claim_shares: Floats
    cost_shares: Floats
    periods: int  # in the history
    is_predictive: bool

    is_stationary = False

    def future(self, sectors: Sequence[SectorModel], periods: int, seed: int) -> Future:
        def departure(index: int) -> Factors | None:
            movement = self.departures[index]
            return movement.draw(generator(seed, Stream.OUTLOOK, index), periods) if movement else None

        book = self.book.draw(generator(seed, Stream.OUTLOOK), periods)
        return self._future(sectors, _Draws(self, book, departure), seed)

    def paths(self, sectors: Sequence[SectorModel], paths: int, seed: int) -> Iterator[Future]:
        book = self.book.paths(generator(seed, Stream.OUTLOOK), paths)
        walks = [
            movement.paths(generator(seed, Stream.OUTLOOK, index), paths) if movement else None
            for index, movement in enumerate(self.departures)
        ]
        for own in seeds_along_paths(seed):
            departures = [next(walk) if walk else None for walk in walks]
            yield replace(self._future(sectors, _Draws(self, next(book), departures.__getitem__), own), path_seed=seed)

    def _future(self, sectors: Sequence[SectorModel], draws: "_Draws", seed: int) -> MovingFuture:
        rate, size = self.book.rate, self.book.size
        central = (rate.median_over_mean, size.median_over_mean) if self.is_predictive else (1.0, 1.0)
        return MovingFuture(sectors, draws.book, draws.of_sector, self._reached, central, seed)

    def _reached(self, rng: np.random.Generator | None, rows: int) -> list[Factors]:
        book, steady = self.book.reached(rng, rows), Factors(np.ones(rows), np.ones(rows))
        own = [movement.reached(rng, rows) if movement else steady for movement in self.departures]
        rate, size = self.claim_shares @ [each.rate for each in own], self.cost_shares @ [each.size for each in own]
        return [Factors(book.rate * each.rate / rate, book.size * each.size / size) for each in own]


class _Draws:
    """Past a few sectors, their factors are drawn again when needed, so that memory does not grow with the sectors."""

    def __init__(self, outlook: Adaptive, book: Factors, departure: Callable[[int], Factors | None]) -> None:
        self.book, self._draw, periods = book, departure, len(book.rate)
        self._average = Factors(np.zeros(periods), np.zeros(periods))
        self._kept: dict[int, Factors] = {}
        for index in range(len(outlook.departures)):
            own = self._departure(index)
            if (index + 1) * periods <= _MOST_KEPT:
                self._kept[index] = own
            self._average.rate[:] += outlook.claim_shares[index] * own.rate
            self._average.size[:] += outlook.cost_shares[index] * own.size

    def of_sector(self, index: int) -> Factors:
        own, average = self._kept.get(index) or self._departure(index), self._average
        return Factors(self.book.rate * own.rate / average.rate, self.book.size * own.size / average.size)

    def _departure(self, index: int) -> Factors:
        return self._draw(index) or Factors(np.ones_like(self.book.rate), np.ones_like(self.book.size))


@dataclass(frozen=True)
class _Sums:
    """By past period: a sum over the claims, what a steady book would give, and its variance."""

    seen: Floats
    expected: Floats
    variance: Floats
    response: Floats  # how much of the expected sum grows in proportion to the level

    def __add__(self, other: "_Sums") -> "_Sums":
        return _Sums(*(getattr(self, name) + getattr(other, name) for name in vars(self)))

    def track(self) -> Track:
        """Half a claim is added to each side, so that an empty period has a logarithm."""
        half = ratio(self.variance, self.expected) / 2
        multiple = ratio(self.seen + half, self.expected + half, otherwise=1.0)
        response = np.maximum(ratio(self.response, self.expected, otherwise=1.0), _LEAST_RESPONSE)
        noise = ratio(self.variance, (self.expected + half) ** 2, otherwise=np.inf)
        return Track(np.log(np.maximum(multiple, 1e-3)) / response, np.maximum(noise, 1e-12) / response**2)


def fit_adaptive(sectors: Sequence[SectorModel], next_start: float, prior: LevelPrior = PLAIN_PRIOR) -> Outlook:
    """The stationary outlook if the history is too short or too sparse, unless the prior can stand alone."""
    histories, horizon = [sector.data.history for sector in sectors], sectors[0].data.horizon
    start, end = min(each.start for each in histories), max(each.end for each in histories)
    length = _period_length(sectors, end - start)
    edges = edges_back_from_the_end(start, end, length, units=histories[0].units, slack=0.25)[-_MOST_PERIODS - 1 :]
    if len(edges) - 1 < FEWEST_PERIODS:
        if not prior.stands_alone:
            return Stationary()
        # So short a history has no claims to spare.
        edges = np.append(start, edges[1:] if len(edges) > 1 else end)
    year = histories[0].year
    ahead = Ahead(max(next_start - end, 0) / length, horizon / length, length / year if year else 1.0)
    counts = [_counts(sector, edges) for sector in sectors]
    sizes = [_sizes(sector, edges) for sector in sectors]
    all_counts, all_sizes = sum(counts[1:], counts[0]), sum(sizes[1:], sizes[0])
    rate, size = _counted(all_counts), all_sizes.track()

    def departure(count: _Sums, amount: _Sums) -> Movement | None:
        if len(sectors) == 1 or count.seen.sum() < FEWEST_CLAIMS * np.count_nonzero(count.expected):
            return None
        own_rate = _counted(count).less(rate, ratio(count.expected, all_counts.expected))
        own_size = amount.track().less(size, ratio(amount.expected, all_sizes.expected))
        return Movement(forecast(own_rate, ahead, prior), forecast(own_size, ahead, prior))

    claims = np.array([sector.expected_claims for sector in sectors])
    excess = claims * [sector.fitted.estimate.distribution.mean[0] - sector.fitted.estimate.floor for sector in sectors]
    cost_shares = ratio(np.maximum(excess, 0), np.maximum(excess, 0).sum(), otherwise=1 / len(sectors))
    undeveloped = level_variance([sector.data.development_error for sector in sectors], cost_shares)
    return Adaptive(
        Movement(forecast(rate, ahead, prior), forecast(size, ahead, prior).less_sure(undeveloped)),
        tuple(map(departure, counts, sizes)),
        claims / claims.sum(),
        cost_shares,
        len(edges) - 1,
        is_predictive=prior.stands_alone,
    )


def _period_length(sectors: Sequence[SectorModel], span: float) -> float:
    """The horizon, up to a year; but at least one unit of time, and long enough to hold a few claims."""
    history, horizon = sectors[0].data.history, sectors[0].data.horizon
    length = max(min(horizon, history.year or horizon), history.units)
    claims = sum(len(sector.data.sample) for sector in sectors) * length / span
    length *= max(np.ceil(FEWEST_CLAIMS / claims), 1)
    return float(round(length) if history.units and length < FEW_UNITS else length)


def _counts(sector: SectorModel, edges: Floats) -> _Sums:
    history = sector.data.history
    expected = history.expected_between(edges)
    return _Sums(history.claims_between(edges), expected, base_dispersion(sector) * expected, expected)


def _counted(counts: _Sums) -> Track:
    """A count's own noise is that of its level, which lies nearer to what was seen than to the long-run average."""
    track = counts.track()
    return Track(track.values, track.noise * 2 / (1 + np.exp(track.values)))


def _sizes(sector: SectorModel, edges: Floats) -> _Sums:
    sample = sector.data.sample
    excess = sample.values - np.maximum(sample.lower, 0)
    cap = np.quantile(excess, _CAP)
    capped = np.minimum(excess, cap)
    stretch = sector.data.history.stretch_of(edges)
    claims = np.bincount(stretch, minlength=len(edges))[1:]
    moving = np.sum(capped, where=(excess < cap) & sample.exact) / len(sample)
    seen = sums_at(stretch, capped, len(edges))[1:]
    if not sector.data.truncation_drifts:
        return _Sums(seen, claims * capped.mean(), claims * capped.var(), claims * moving)
    # The excess over a higher truncation point is usually larger, with no change in the claims.
    distribution, points = sector.fitted.estimate.distribution, np.maximum(sample.lower, 0)
    usual = ratio(
        distribution.limited_mean(points + cap) - distribution.limited_mean(points),
        1 - distribution.cdf(points),
        otherwise=float(cap),
    )
    usual *= capped.sum() / usual.sum()
    expected = sums_at(stretch, usual, len(edges))[1:]
    return _Sums(seen, expected, claims * np.var(capped - usual), expected * moving / capped.mean())
