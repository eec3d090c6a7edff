"""An index of the amount reported for a period's catastrophes, which are small, medium or large."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from agloss.core.arrays import Floats, Integers, sums_at
from agloss.core.work import Stream, Work, generator

_CUT_LEVELS = (0.6, 0.85)
_EVENTS_AT_ONCE = 1_000_000


@dataclass(frozen=True)
class Speed:
    rate: float  # α
    volatility: float  # σ


@dataclass(frozen=True)
class Catastrophes:
    sizes: Floats  # each loss over the mean of its year
    cuts: Floats
    counts: Floats  # classes × years

    @classmethod
    def of(cls, losses: Floats, year: Integers, years: int) -> "Catastrophes":
        sizes = losses * np.bincount(year)[year] / sums_at(year, losses)[year]
        cuts = np.quantile(sizes, _CUT_LEVELS)
        counts = np.zeros((3, years))
        np.add.at(counts, (np.searchsorted(cuts, sizes), year), 1)
        return cls(sizes, cuts, counts)

    @property
    def meanlog(self) -> float:
        return float(np.log(self.sizes).mean())

    @property
    def sdlog(self) -> float:
        return float(np.log(self.sizes).std())

    @property
    def _scores(self) -> Floats:
        """The classes' ends, as standard normal values."""
        return np.concatenate([[-np.inf], (np.log(self.cuts) - self.meanlog) / self.sdlog, [np.inf]])

    @property
    def mean_sizes(self) -> Floats:
        whole = np.exp(self.meanlog + self.sdlog**2 / 2)
        return whole * np.diff(special.ndtr(self._scores - self.sdlog)) / np.diff(special.ndtr(self._scores))

    def dispersion_p_values(self) -> Floats:
        """Of each class's yearly counts being Poisson, by the index of dispersion."""
        years, means = self.counts.shape[1], self.counts.mean(axis=1, keepdims=True)
        statistics = ((self.counts - means) ** 2 / means).sum(axis=1)
        return special.chdtrc(years - 1, statistics) if years > 1 else np.full(3, np.nan)

    def draw_sizes(self, kind: int, rng: np.random.Generator, size: int) -> Floats:
        low, high = special.ndtr(-self._scores[kind : kind + 2])
        return np.exp(self.meanlog - self.sdlog * special.ndtri(low + (high - low) * rng.random(size)))


@dataclass(frozen=True)
class LossIndex:
    """Times are in the unit of the speeds. Events fall evenly over the loss period."""

    catastrophes: Catastrophes
    speeds: tuple[Speed | None, ...]  # None for a class that is reported at once
    years: float  # in the loss period
    length: float  # of the loss period
    wait: float  # from its end to the day on which the index is read

    @property
    def expected_events(self) -> Floats:
        return self.years * self.catastrophes.counts.mean(axis=1)

    @property
    def shares_reported(self) -> Floats:
        def share(speed: Speed) -> float:
            return 1 - np.exp(-speed.rate * self.wait) * special.exprel(-speed.rate * self.length)

        return np.array([share(speed) if speed else 1.0 for speed in self.speeds])

    def simulate(self, periods: int, seed: int, work: Work) -> Floats:
        """In units of a year's mean loss. R may pass one, as the model has it, but the index is never below zero."""
        size = max(int(_EVENTS_AT_ONCE / max(self.expected_events.sum(), 50)), 1)

        def chunk(start: int) -> Floats:
            rng, count = generator(seed, Stream.SIMULATION, start), min(size, periods - start)
            return np.maximum(sum(self._reported(kind, count, rng) for kind in range(3)), 0)

        return np.concatenate(work.map(chunk, range(0, periods, size)))

    def _reported(self, kind: int, periods: int, rng: np.random.Generator) -> Floats:
        period = np.repeat(np.arange(periods), rng.poisson(self.expected_events[kind], periods))
        amounts = self.catastrophes.draw_sizes(kind, rng, len(period))
        if speed := self.speeds[kind]:
            times = self.wait + self.length * rng.random(len(period))
            noise = speed.volatility * np.sqrt(times) * rng.standard_normal(len(period))
            amounts *= -np.expm1(noise - (speed.rate + speed.volatility**2 / 2) * times)
        return sums_at(period, amounts, periods)
