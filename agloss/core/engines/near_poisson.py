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
# Until then it must fall by at least this share of that.
_LEAST_DECAY = 0.5
# From the first four cumulants to the coefficients cⱼ / j!, by Stirling's numbers of the first kind.
_TO_SERIES = np.array([[1, 0, 0, 0], [-1, 1, 0, 0], [2, -3, 1, 0], [-6, 11, -6, 1]]) / [[1], [2], [6], [24]]


@dataclass(frozen=True)
class NearPoisson:
    table: Tabulated

    @property
    def cumulants(self) -> Floats:
        return self.table.cumulants

    def log_generating(self, offset: Complexes) -> Complexes:
        """From the table wherever the series may have diverged, and for a single point, which may lie far out."""
        result = self.series(offset) if offset.shape[1] > 1 else None
        return self.table.log_generating(offset) if result is None else result

    def series(self, offset: Complexes) -> Complexes | None:
        """None unless it falls away as a count's transform must."""
        first, *others = (_TO_SERIES @ self.cumulants)[..., None]
        poisson = first * offset.real
        is_vanished = poisson < poisson[:, :1] + _VANISHED
        active = slice(np.flatnonzero(~is_vanished.all(axis=0))[-1] + 1)
        near = offset[:, active]
        terms = others[2] * near
        for coefficient in (others[1], others[0], first):
            terms += coefficient
            terms *= near
        np.copyto(terms, -np.inf, where=is_vanished[:, active])
        if (terms.real > _LEAST_DECAY * poisson[:, active] + 1e-9).any():
            return None
        result = np.full(offset.shape, -np.inf, dtype=complex)
        result[:, active] = terms
        return result

    def draw(self, rng: np.random.Generator, row: int, size: int) -> Integers:
        return self.table.draw(rng, row, size)


def quickened(counts: CountDistribution) -> CountDistribution:
    """As a series, if that gives back every row of its table; otherwise as it is."""
    if not isinstance(counts, Tabulated) or counts.stride > 1:
        return counts
    near, (rows, size) = NearPoisson(counts), counts.mass.shape
    points = fft.next_fast_len(counts.least + size + 16, real=True)
    offset = np.expm1(-2j * np.pi * np.arange(points // 2 + 1) / points)
    log_transform = near.series(np.tile(offset, (rows, 1)))
    if log_transform is None:
        return counts
    error = fft.irfft(np.exp(log_transform), points)
    error[:, counts.least : counts.least + size] -= counts.mass
    return near if np.abs(np.cumsum(error, axis=1)).max() < _TOLERANCE else counts
