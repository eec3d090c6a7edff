"""Drawing a sector's claims, layer by layer."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from agloss.core.arrays import Floats, Integers, ratio
from agloss.core.engines.variables import LayeredAmounts, LayerSums, layer_bounds
from agloss.core.estimation.distribution import Distribution
from agloss.core.work import Work

FINE_TABLE = 2**16
COARSE_TABLE = 2**12
# The largest amounts are drawn one by one from their distribution, so that no table cuts the tail.
_TAIL_SHARE = 1 / 1024
# Draws at a time, which bounds the memory that claims take.
_BLOCK = 2**18
# The sum of this many bounded amounts is as good as known from its first three moments.
MANY_CLAIMS = 2000


@dataclass(frozen=True)
class _Stratum:
    """A stretch of one layer's amounts, measured from the layer's bottom."""

    layer: int
    share: float  # of all claims
    distribution: Distribution
    table: Floats | None  # equally likely values, where the stratum is no part of the tail

    def draw(self, rng: np.random.Generator, size: int, out: Floats) -> Floats:
        if self.table is None:
            return self.distribution.quantile(rng.random(size))[0]
        # Each 64 random bits make four indices.
        index = rng.bit_generator.random_raw(-(-size // 4)).view(np.uint16)[:size]
        if len(self.table) < FINE_TABLE:
            index &= len(self.table) - 1
        return np.take(self.table, index, out=out[:size], mode="wrap")


class ClaimSampler:
    """One row of one sector, ready to draw from."""

    def __init__(self, amounts: LayeredAmounts, row: int, table_size: int, *, quick: bool = False) -> None:
        self._bounds, self._quick = layer_bounds(amounts.cuts), quick
        self._strata = _strata(amounts.distribution.row(row), self._bounds, table_size)
        self.layers = len(self._bounds)

    def effort(self, claims: float) -> float:
        return quick_effort(claims, self.layers) if self._quick else claims

    def fill(self, periods: LayerSums, claims: Integers, rng: np.random.Generator, work: Work) -> None:
        left = claims
        share_left = np.cumsum([stratum.share for stratum in self._strata][::-1])[::-1]
        # A multinomial split, one binomial at a time. `costs` holds the excess over each layer's bottom for now.
        for stratum, remaining in zip(self._strata, share_left, strict=True):
            claims = rng.binomial(left, stratum.share / remaining) if stratum.share < remaining else left
            left = left - claims
            periods.counts[stratum.layer] += claims
            as_one = self._quick and stratum.table is not None and claims.mean() > MANY_CLAIMS
            sums = _matched_sums(stratum.distribution, claims, rng) if as_one else _sums(stratum, claims, rng, work)
            periods.costs[stratum.layer] += sums
        above = np.zeros(periods.counts.shape[1])
        for layer, (bottom, top) in reversed(list(enumerate(self._bounds))):
            periods.totals[layer] = periods.costs[layer] + bottom * periods.counts[layer]
            if np.isfinite(top):
                periods.costs[layer] += (top - bottom) * above
            above += periods.counts[layer]


def quick_effort(claims: float, layers: int) -> float:
    """About how many draws a period takes when its ordinary claims are drawn as one sum."""
    return min(claims, layers * MANY_CLAIMS + _TAIL_SHARE * claims)


def _matched_sums(distribution: Distribution, claims: Integers, rng: np.random.Generator) -> Floats:
    """From a shifted gamma distribution with the sum's mean, variance and skewness."""
    mean, variance = claims * distribution.mean[0], distribution.variance[0]
    if variance <= (1e-9 * distribution.mean[0]) ** 2:
        return mean
    third = distribution.central_moment(3)[0]
    scale = np.copysign(max(abs(third) / variance / 2, 1e-3 * np.sqrt(variance)), third)
    shape = claims * variance / scale**2
    return np.maximum(mean + scale * (rng.standard_gamma(shape) - shape), 0)


def _strata(distribution: Distribution, bounds: list[tuple[float, float]], table_size: int) -> list[_Stratum]:
    """Rarest first, so that the commonest takes what is left without a draw of its own."""
    tail = float(distribution.quantile(np.array([1 - _TAIL_SHARE]))[0, 0])
    strata = []
    for layer, (bottom, top) in enumerate(bounds):
        split = float(np.clip(np.nextafter(tail, np.inf), bottom, top))
        for start, end, tabulated in ((bottom, split, True), (split, top, False)):
            part = distribution.between(start, end)
            share = float(part.mass.sum())
            if share > 0:
                excess = Distribution(part.low - bottom, part.high - bottom, ratio(part.mass, np.array(share)))
                strata.append(_Stratum(layer, share, excess, slice_means(excess, table_size) if tabulated else None))
    return sorted(strata, key=lambda stratum: stratum.share)


@lru_cache(maxsize=2)
def _slices(size: int) -> Floats:
    return np.linspace(0, 1, size + 1)


def slice_means(distribution: Distribution, size: int) -> Floats:
    """The mean of each of `size` equally likely slices, which keeps the distribution's mean exactly."""
    quantiles, partial_means = distribution.quantile_and_partial_mean(_slices(size))
    return np.clip(np.diff(partial_means[0]) * size, quantiles[0, :-1], quantiles[0, 1:])


def _sums(stratum: _Stratum, claims: Integers, rng: np.random.Generator, work: Work) -> Floats:
    """Each period's sum of that many draws."""
    busy = np.flatnonzero(claims)
    ends = np.cumsum(claims[busy])
    starts = ends - claims[busy]
    total = int(ends[-1]) if len(busy) else 0
    blocks = np.arange(0, total, _BLOCK)
    firsts = np.searchsorted(ends, blocks, side="right")
    afters = np.searchsorted(starts, blocks + _BLOCK)
    sums, buffer = np.zeros(len(busy)), np.empty(min(total, _BLOCK))
    for start, first, after in zip(blocks.tolist(), firsts.tolist(), afters.tolist(), strict=True):
        work.check()
        draws = stratum.draw(rng, min(_BLOCK, total - start), buffer)
        offsets = starts[first:after] - start
        offsets[0] = 0
        sums[first:after] += np.add.reduceat(draws, offsets)
    result = np.zeros(len(claims))
    result[busy] = sums
    return result
