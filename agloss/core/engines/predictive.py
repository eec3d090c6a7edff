"""Periods that each draw a tail of their own, so that their percentiles hold the parameter variance too.

A period draws the chance of the tail, its shape and its scale; then the tail's claims one by one. Below the tail the
amounts are bounded, so many of them are drawn as one sum, from a shifted gamma with that sum's first three moments.

Where some tails have no variance, one freak claim would decide every TVaR, and another seed would halve it. So a claim
far beyond every percentile and cut point counts as the mean of such claims.
"""

from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Flags, Floats, Integers, sums_at
from agloss.core.engines.simulation import Seeding
from agloss.core.engines.strata import slice_means
from agloss.core.engines.variables import LayerSums
from agloss.core.estimation.distribution import Distribution
from agloss.core.work import Work

# A period's claims beyond this many in the tail count with the body: so many leave little unknown about that part.
MOST_IN_TAIL = 100
_PERIODS_IN_CHUNK = 16_667
_TABLE, _LARGE_TABLE, _MANY_CLAIMS = 2**12, 2**16, 1000
# With as many claims as this, plus so many times their skewness squared, three moments describe their sum.
_FEWEST_SUMMED, _FOR_SKEWNESS = 12, 4


@dataclass(frozen=True)
class PossibleTails:
    """Equally likely generalised Pareto tails above one point, each with the chance that a claim reaches it."""

    start: float
    chances: Floats
    shapes: Floats
    scales: Floats
    kept: Floats  # the share of each that lies under the ceiling


@dataclass(frozen=True)
class FarClaims:
    """Every claim above the start counts as the mean."""

    start: float
    mean: float


@dataclass(frozen=True)
class Sizing:
    """A period's size factor acts on the part of a claim above `floor`, and no claim passes `largest`."""

    floor: float
    largest: float


class PredictiveSampler:
    def __init__(
        self,
        body: Distribution | None,
        tails: PossibleTails,
        sizing: Sizing,
        cuts: tuple[float, ...],
        claims: float,
        far: FarClaims | None = None,
    ) -> None:
        """`body` is the distribution below the tails, and `claims` about how many a period has."""
        self._tails, self._sizing, self._cuts = tails, sizing, cuts
        self._far = far
        size = _LARGE_TABLE if claims > _MANY_CLAIMS else _TABLE
        self._body = None if body is None else _Table(slice_means(body, size) - sizing.floor)

    def simulate(
        self, claims: Integers, sizes: Floats, seeding: Seeding, work: Work, *, in_turn: bool = False
    ) -> LayerSums:
        """Periods with these numbers of claims and size factors. `in_turn`, each place has the same tail every time."""
        counts, totals = np.zeros((2, len(self._cuts) + 1, len(claims)))

        def fill(start: int) -> None:
            rng, chosen = seeding(start), slice(start, start + _PERIODS_IN_CHUNK)
            tails, size = len(self._tails.chances), len(claims[chosen])
            tail = (start + np.arange(size)) % tails if in_turn else rng.integers(tails, size=size)
            in_tail = rng.binomial(claims[chosen], self._tails.chances[tail]) if self._body else claims[chosen]
            counts[:, chosen], totals[:, chosen] = self._of_tail(tail, in_tail, sizes[chosen], rng)
            self._add_body(counts[:, chosen], totals[:, chosen], claims[chosen] - in_tail, sizes[chosen], rng)

        work.map(fill, range(0, len(claims), _PERIODS_IN_CHUNK))
        return LayerSums.from_totals(counts, totals, self._cuts)

    def _of_tail(self, tail: Integers, claims: Integers, sizes: Floats, rng: np.random.Generator) -> Floats:
        """Each layer's count and total."""
        tails, floor, periods = self._tails, self._sizing.floor, len(claims)
        shapes = tails.shapes[tail]
        if tails.kept.min() < 1:
            amounts = -np.log1p(-rng.random(claims.sum()) * np.repeat(tails.kept[tail], claims))
        else:
            amounts = rng.standard_exponential(claims.sum())
        amounts *= np.repeat(shapes, claims)
        np.expm1(amounts, out=amounts)
        amounts *= np.repeat(sizes * tails.scales[tail] / shapes, claims)
        amounts += np.repeat(floor + sizes * (tails.start - floor), claims)
        np.minimum(amounts, self._sizing.largest, out=amounts)
        if self._far:
            amounts[amounts > self._far.start] = self._far.mean
        cell = np.repeat(np.arange(periods), claims)
        if self._cuts:
            cell += periods * np.searchsorted(self._cuts, amounts, side="right")
        cells = periods * (len(self._cuts) + 1)
        return np.reshape([np.bincount(cell, minlength=cells), sums_at(cell, amounts, cells)], (2, -1, periods))

    def _add_body(
        self, counts: Floats, totals: Floats, left: Integers, sizes: Floats, rng: np.random.Generator
    ) -> None:
        """Layer by layer from the bottom, each taking a binomial share of the claims that are left."""
        body, floor, largest = self._body, self._sizing.floor, self._sizing.largest
        if body is None:
            return
        first: Integers = np.zeros(len(left), dtype=np.intp)
        tops = [*(cut for cut in self._cuts if cut <= largest), largest]
        for layer, top in enumerate(tops):
            after = body.below((top - floor) / sizes)
            is_all = after.min() == len(body.values)
            claims = left if is_all else rng.binomial(left, (after - first) / np.maximum(len(body.values) - first, 1))
            counts[layer] += claims
            totals[layer] += floor * claims + sizes * body.sums(first, after, claims, rng)
            if is_all:
                return
            first, left = after, left - claims
        counts[len(tops) - 1] += left
        totals[len(tops) - 1] += left * largest


class _Table:
    """Equally likely values in rising order."""

    def __init__(self, values: Floats) -> None:
        self.values, self._unit = values, float(values[-1]) or 1.0
        self._powers = [np.append(0, np.cumsum((values / self._unit) ** order)) for order in (1, 2, 3)]

    def below(self, points: Floats) -> Integers:
        """How many of the values lie below each point."""
        if points.min() > self.values[-1]:
            return np.full(len(points), len(self.values))
        if np.ptp(points) == 0:
            return np.full(len(points), np.searchsorted(self.values, points[0]))
        return np.searchsorted(self.values, points)

    def sums(self, first: Integers, after: Integers, claims: Integers, rng: np.random.Generator) -> Floats:
        """For each period, the sum of so many draws from its own stretch of the values."""
        sums, many = np.zeros(len(claims)), np.flatnonzero(claims >= _FEWEST_SUMMED)
        sums[many], is_matched = self._matched_sums(first[many], after[many], claims[many], rng)
        is_drawn = claims > 0
        is_drawn[many[is_matched]] = False
        if len(few := np.flatnonzero(is_drawn)):
            own, width = claims[few], after[few] - first[few]
            places = np.repeat(first[few], own) + (rng.random(own.sum()) * np.repeat(width, own)).astype(np.intp)
            sums[few] = np.add.reduceat(self.values[places], np.cumsum(own) - own)
        return sums

    def _matched_sums(
        self, first: Integers, after: Integers, claims: Integers, rng: np.random.Generator
    ) -> tuple[Floats, Flags]:
        """From a shifted gamma distribution; and whether each has claims enough for that."""
        width = after - first
        mean, square, cube = ((power[after] - power[first]) / width for power in self._powers)
        variance = np.maximum(square - mean * mean, 1e-24)
        skewness = np.clip((cube - mean * (3 * variance + mean * mean)) / (variance * np.sqrt(variance)), -1e3, 1e3)
        is_few = claims < _FEWEST_SUMMED + _FOR_SKEWNESS * skewness * skewness
        # Where the values are all but equal, their skewness is round-off.
        is_even = variance < 1e-8 * square
        scale = np.sqrt(variance) * np.where(is_even | (np.abs(skewness) < 0.01), 0.005, skewness / 2)
        shape = claims * variance / (scale * scale)
        sums = self._unit * (claims * mean + scale * (rng.standard_gamma(shape) - shape))
        return np.clip(sums, claims * self.values[first], claims * self.values[after - 1]), is_even | ~is_few
