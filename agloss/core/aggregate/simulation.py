"""The Monte Carlo engine. A period needs only each layer's count and sum; every variable follows from those."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from agloss.core.aggregate.counts import CountLaw
from agloss.core.aggregate.variables import LayeredAmounts, LayerSums, layer_bounds
from agloss.core.arrays import Floats, Integers, ratio
from agloss.core.estimation.law import Law
from agloss.core.work import Stream, Work, generator

FINE_TABLE = 2**16
COARSE_TABLE = 2**12
# The largest amounts are drawn one by one from their law, so that no table cuts the tail.
_TAIL_SHARE = 1 / 1024
# Draws at a time, which bounds the memory that claims take.
_BLOCK = 2**18
_CLAIMS_IN_CHUNK = 4_000_000
_MOST_PERIODS_IN_CHUNK = 20_000


@dataclass(frozen=True)
class _Stratum:
    """A stretch of one layer's amounts, measured from the layer's bottom."""

    layer: int
    share: float  # of all claims
    law: Law
    table: Floats | None  # equally likely values, where the stratum is no part of the tail

    def draw(self, rng: np.random.Generator, size: int, out: Floats) -> Floats:
        if self.table is None:
            return self.law.quantile(rng.random(size))[0]
        # Each 64 random bits make four indices.
        index = rng.bit_generator.random_raw(-(-size // 4)).view(np.uint16)[:size]
        if len(self.table) < FINE_TABLE:
            index &= len(self.table) - 1
        return np.take(self.table, index, out=out[:size], mode="wrap")


class Simulator:
    """One row of one sector, ready to draw from."""

    def __init__(self, counts: CountLaw, amounts: LayeredAmounts, row: int, table_size: int) -> None:
        self._counts = counts
        self._row = row
        self._bounds = layer_bounds(amounts.cuts)
        self._strata = _strata(amounts.law.row(row), self._bounds, table_size)

    def simulate(self, periods: int, seed: int, sector: int, work: Work) -> LayerSums:
        """In chunks whose size and seeds do not depend on the number of threads."""
        result = LayerSums.zeros(len(self._bounds), periods)
        size = int(np.clip(_CLAIMS_IN_CHUNK / self._counts.cumulants[0, self._row], 1, _MOST_PERIODS_IN_CHUNK))

        def fill(start: int) -> None:
            chunk = slice(start, start + size)
            part = LayerSums(result.counts[:, chunk], result.totals[:, chunk], result.costs[:, chunk])
            self._fill(part, generator(seed, Stream.SIMULATION, sector, start), work.within_task())

        work.map(fill, range(0, periods, size))
        return result

    def draw(self, periods: int, rng: np.random.Generator, work: Work) -> LayerSums:
        result = LayerSums.zeros(len(self._bounds), periods)
        self._fill(result, rng, work)
        return result

    def _fill(self, periods: LayerSums, rng: np.random.Generator, work: Work) -> None:
        left = self._counts.draw(rng, self._row, periods.counts.shape[1])
        share_left = np.cumsum([stratum.share for stratum in self._strata][::-1])[::-1]
        # A multinomial split, one binomial at a time. `costs` holds the excess over each layer's bottom for now.
        for stratum, remaining in zip(self._strata, share_left, strict=True):
            claims = rng.binomial(left, stratum.share / remaining) if stratum.share < remaining else left
            left = left - claims
            periods.counts[stratum.layer] += claims
            periods.costs[stratum.layer] += _sums(stratum, claims, rng, work)
        above = np.zeros(periods.counts.shape[1])
        for layer, (bottom, top) in reversed(list(enumerate(self._bounds))):
            periods.totals[layer] = periods.costs[layer] + bottom * periods.counts[layer]
            if np.isfinite(top):
                periods.costs[layer] += (top - bottom) * above
            above += periods.counts[layer]


def _strata(law: Law, bounds: list[tuple[float, float]], table_size: int) -> list[_Stratum]:
    """Rarest first, so that the commonest takes what is left without a draw of its own."""
    tail = float(law.quantile(np.array([1 - _TAIL_SHARE]))[0, 0])
    strata = []
    for layer, (bottom, top) in enumerate(bounds):
        split = float(np.clip(np.nextafter(tail, np.inf), bottom, top))
        for start, end, tabulated in ((bottom, split, True), (split, top, False)):
            part = law.between(start, end)
            share = float(part.mass.sum())
            if share > 0:
                excess = Law(part.low - bottom, part.high - bottom, ratio(part.mass, np.array(share)))
                strata.append(_Stratum(layer, share, excess, _table(excess, table_size) if tabulated else None))
    return sorted(strata, key=lambda stratum: stratum.share)


@lru_cache(maxsize=2)
def _slices(size: int) -> Floats:
    return np.linspace(0, 1, size + 1)


def _table(law: Law, size: int) -> Floats:
    """The mean of each of `size` equally likely slices, which keeps the law's mean exactly."""
    quantiles, partial_means = law.quantile_and_partial_mean(_slices(size))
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
