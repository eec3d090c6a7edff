"""A count that is close to Poisson's, by its factorial cumulants: log G(1 + w) = Σ cⱼ wʲ / j!.

Four terms take a tenth of the time of a table's polynomial, on which a thousand replicates spend most of theirs.
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from agloss.core.arrays import Complexes, Floats, Integers
from agloss.core.engines.counts import CountDistribution, Tabulated

# The most by which any cumulative probability may differ from the table's.
_TOLERANCE = 1e-3
# Where a Poisson count's transform has fallen so far, in logarithm, this one's counts as zero: the series may diverge.
_VANISHED = -22.0
# From the first four cumulants to the coefficients cⱼ / j!, by Stirling's numbers of the first kind.
_TO_SERIES = np.array([[1, 0, 0, 0], [-1, 1, 0, 0], [2, -3, 1, 0], [-6, 11, -6, 1]]) / [[1], [2], [6], [24]]


@dataclass(frozen=True)
class NearPoisson:
    table: Tabulated

    @property
    def cumulants(self) -> Floats:
        return self.table.cumulants

    def log_generating(self, offset: Complexes) -> Complexes:
        first, *others = (_TO_SERIES @ self.cumulants)[..., None]
        result = others[2] * offset
        for coefficient in (others[1], others[0], first):
            result += coefficient
            result *= offset
        result[offset.real < offset.real[:, :1] + _VANISHED / first] = -np.inf
        return result

    def draw(self, rng: np.random.Generator, row: int, size: int) -> Integers:
        return self.table.draw(rng, row, size)


def quickened(counts: CountDistribution) -> CountDistribution:
    """As a series, if that gives back every row of its table; otherwise as it is."""
    if not isinstance(counts, Tabulated) or counts.stride > 1:
        return counts
    series, (rows, size) = NearPoisson(counts), counts.mass.shape
    points = fft.next_fast_len(counts.least + size + 16, real=True)
    offset = np.expm1(-2j * np.pi * np.arange(points // 2 + 1) / points)
    log_transform = series.log_generating(np.tile(offset, (rows, 1)))
    if log_transform.real.max() > 1e-9:
        return counts
    error = fft.irfft(np.exp(log_transform), points)
    error[:, counts.least : counts.least + size] -= counts.mass
    return series if np.abs(np.cumsum(error, axis=1)).max() < _TOLERANCE else counts
