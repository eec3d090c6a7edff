"""The predictive distribution of amounts: the mixture of all the tails that a posterior allows."""

from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Floats
from agloss.core.caching import cached_property
from agloss.core.engines.predictive import MOST_IN_TAIL, FarClaims, PossibleTails, PredictiveSampler, Sizing
from agloss.core.estimation.distribution import Distribution
from agloss.core.estimation.long_tails import ALL_MOMENTS
from agloss.core.extremes.gpd import Gpd
from agloss.core.extremes.posterior import TailPosterior
from agloss.core.extremes.tail import Tail
from agloss.core.work import Stream, generator

_POSSIBLE_TAILS = 2**13
_TAILS_IN_MIXTURE, _CELLS_IN_MIXTURE = 500, 500
# A moment counts as finite if the shapes that lack it are no likelier than this.
_NEGLIGIBLE_CHANCE = 0.001


@dataclass(frozen=True)
class PosteriorTail(Tail):
    posterior: TailPosterior

    def replicates(self, rng: np.random.Generator | None, rows: int) -> Gpd:
        """Drawn from the posterior, with no refit."""
        if rng is None:
            return self.fit.distribution
        drawn = self.posterior.draw(rng, rows)
        return Gpd(drawn.shape[:, None], drawn.scale[:, None])


@dataclass(frozen=True)
class Predictive:
    tail: PosteriorTail
    central: Distribution  # of all amounts, under the posterior's centre
    floor: float
    far_start: float = np.inf  # claims above it count as their mean, where they would have no variance

    @property
    def finite_moments(self) -> int:
        """How many of the first four exist."""
        orders = range(2, ALL_MOMENTS + 1)
        chances = [self.tail.posterior.chance_of_shape_over(1 / order) for order in orders]
        return ALL_MOMENTS if self._largest < np.inf else 1 + sum(each < _NEGLIGIBLE_CHANCE for each in chances)

    def sampler(
        self, cuts: tuple[float, ...], claims: float, rng: np.random.Generator, *, steadied: bool = True
    ) -> PredictiveSampler:
        """For periods of about so many claims."""
        start = self.tail.threshold
        if claims * self._share > MOST_IN_TAIL:
            start = float(self.central.quantile(np.array([1 - MOST_IN_TAIL / claims]))[0, 0])
            # Where a cap holds more claims than that, the body takes them all.
            start = start if start < self._largest else np.nextafter(self._largest, np.inf)
        body, tails = self._below(start), self._tails_above(start, rng, _POSSIBLE_TAILS)
        is_wild = steadied and self.finite_moments < 2 and self.far_start < np.inf
        far = _far_claims(tails, max((self.far_start, start, *cuts))) if is_wild else None
        return PredictiveSampler(body, tails, Sizing(self.floor, self._largest), cuts, claims, far)

    def chance_of_passing(self, amounts: Floats) -> Floats:
        """Roughly, and of amounts in the tail."""
        tails = self._tails_above(self.tail.threshold, generator(0, Stream.TAIL_DRAWS), _TAILS_IN_MIXTURE)
        each, excesses = Gpd(tails.shapes[:, None], tails.scales[:, None]), np.maximum(amounts - tails.start, 0)
        return tails.chances @ np.exp(-each.hazard(excesses)) / _TAILS_IN_MIXTURE * (amounts < self._largest)

    @cached_property
    def mixture(self) -> Distribution:
        """Of one claim, as far as one in 10¹² of the tail's."""
        threshold, largest = self.tail.threshold, self._largest
        tails = self._tails_above(threshold, generator(0, Stream.TAIL_DRAWS), _TAILS_IN_MIXTURE)
        each = Gpd(tails.shapes[:, None], tails.scales[:, None])
        end = min(largest - threshold, each.at_hazard(20.0).max())
        edges = np.append(0, np.geomspace(min(self.tail.fit.scale, end) / 100, end, _CELLS_IN_MIXTURE))
        below = np.minimum(-np.expm1(-each.hazard(edges)) / tails.kept[:, None], 1)
        mass = self._share * np.diff(below.mean(axis=0), append=1)
        tail = Distribution.of(threshold + edges, threshold + np.append(edges[1:], end), mass)
        body = self._below(threshold)
        scaled = [Distribution(body.low, body.high, body.mass * (1 - self._share))] if body else []
        return Distribution.joined(*scaled, tail)

    @property
    def _largest(self) -> float:
        return min(self.tail.max_claim, self.tail.ceiling)

    @cached_property
    def _share(self) -> float:
        return float(np.clip(1 - self.central.cdf(np.array([self.tail.threshold]))[0], 1e-15, 1))

    def _below(self, point: float) -> Distribution | None:
        part = self.central.between(0, np.nextafter(point, np.inf))
        return part.normalised() if part.mass.sum() > 1e-9 else None

    def _tails_above(self, start: float, rng: np.random.Generator, size: int) -> PossibleTails:
        """The chance of passing the threshold is Beta(k, n − k), for k claims above it out of an effective n."""
        tail, above = self.tail, len(self.tail.excesses)
        drawn, rise = tail.posterior.draw(rng, size), start - tail.threshold
        shares = rng.beta(above, max(above * (1 / self._share - 1), 1e-9), size)
        past_start: Floats = np.exp(-drawn.hazard(rise))
        past_ceiling = np.exp(-drawn.hazard(tail.ceiling - tail.threshold))
        chances = shares * np.maximum(past_start - past_ceiling, 0) / (1 - past_ceiling) * (start <= self._largest)
        kept = np.maximum(1 - past_ceiling / np.maximum(past_start, 1e-300), 1e-12)
        return PossibleTails(start, chances, drawn.shape, np.maximum(drawn.scale + drawn.shape * rise, 0), kept)


def _far_claims(tails: PossibleTails, start: float) -> FarClaims:
    """Of the tails' means above that amount, the posterior median given such a claim."""
    excess = start - tails.start
    means = np.maximum(tails.scales + tails.shapes * excess, 0) / (1 - tails.shapes)
    order = np.argsort(means)
    weights = np.cumsum((tails.chances * np.exp(-Gpd(tails.shapes, tails.scales).hazard(excess)))[order])
    return FarClaims(start, start + float(means[order[np.searchsorted(weights, weights[-1] / 2)]]))
