"""Distributions of a number of claims, in batches.

The exact engine needs each distribution's generating function G(z) = E zᴺ, the simulation needs draws, and both check
themselves against its cumulants.
"""

from dataclasses import dataclass
from itertools import product
from math import isqrt
from typing import Protocol

import numpy as np
from scipy import fft

from agloss.core.arrays import Complexes, Floats, Integers, ratio
from agloss.core.caching import cached_property
from agloss.core.estimation.distribution import Distribution

# e⁻³² is below the round-off of a damped lattice.
NEGLIGIBLE_LOG = -32.0
_NEGLIGIBLE = 1e-14
_POWERS_AT_ONCE = 2**18


class CountDistribution(Protocol):
    @property
    def cumulants(self) -> Floats:
        """The first four, as 4 × rows."""

    def log_generating(self, offset: Complexes) -> Complexes:
        """log G(1 + offset), for rows × points. A point far smaller than its row's first may come back as −∞."""

    def draw(self, rng: np.random.Generator, row: int, size: int) -> Integers: ...


def compound_cumulants(count: Floats, moments: Floats) -> Floats:
    """The first four cumulants of a random sum, from those of its count and the raw moments of one term."""
    n1, n2, n3, n4 = count
    is_infinite = np.isinf(moments)
    m1, m2, m3, m4 = np.where(is_infinite, 0, moments)
    y2 = m2 - m1**2
    y3 = m3 - 3 * m2 * m1 + 2 * m1**3
    y4 = m4 - 4 * m3 * m1 - 3 * m2**2 + 12 * m2 * m1**2 - 6 * m1**4
    cumulants = np.array(
        [
            n1 * m1,
            n1 * y2 + n2 * m1**2,
            n1 * y3 + 3 * n2 * m1 * y2 + n3 * m1**3,
            n1 * y4 + n2 * (4 * m1 * y3 + 3 * y2**2) + 6 * n3 * m1**2 * y2 + n4 * m1**4,
        ]
    )
    return np.where(is_infinite, np.inf, cumulants)


def draw_at_levels(rng: np.random.Generator, means: Floats, dispersion: float) -> Integers:
    """A count for each mean, whose variance is `dispersion` times that."""
    excess = dispersion - 1
    return rng.poisson(rng.gamma(means / excess, excess) if excess > 1e-9 else means)


@dataclass(frozen=True)
class NegativeBinomial:
    """`shift` plus a count with variance mean × (1 + excess); Poisson where the excess is 0."""

    mean: Floats
    excess: Floats
    shift: Floats

    @classmethod
    def matching(cls, mean: Floats, variance: Floats) -> "NegativeBinomial":
        """With these moments. A variance under the mean is met, to within 1, by shifting a Poisson distribution."""
        shift = np.floor(np.maximum(mean - variance, 0))
        return cls(mean - shift, np.maximum(ratio(variance, mean) - 1, 0), shift)

    @property
    def cumulants(self) -> Floats:
        variance = self.mean * (1 + self.excess)
        spread = 1 + 2 * self.excess
        return np.array([self.mean + self.shift, variance, variance * spread, variance * (1.5 * spread**2 - 0.5)])

    def log_generating(self, offset: Complexes) -> Complexes:
        if self.excess.any():
            excess = np.maximum(self.excess, 1e-15)[:, None]
            result = _log_one_plus(-excess * offset) * (-self.mean[:, None] / excess)
        else:
            result = offset * self.mean[:, None]
        if self.shift.any():
            result += _log_one_plus(offset) * self.shift[:, None]
        return result

    def draw(self, rng: np.random.Generator, row: int, size: int) -> Integers:
        mean, excess = self.mean[row], self.excess[row]
        rate = rng.gamma(mean / excess, excess, size) if excess > 0 else mean
        return int(self.shift[row]) + rng.poisson(rate, size)


@dataclass(frozen=True)
class Tabulated:
    """Probabilities for the counts least, least + stride, least + 2 × stride..."""

    least: int
    stride: int
    mass: Floats

    @classmethod
    def trimmed(cls, least: int, stride: int, mass: Floats, negligible: float = _NEGLIGIBLE) -> "Tabulated":
        held = np.flatnonzero(mass.max(axis=0) > negligible)
        kept = np.maximum(mass[:, held[0] : held[-1] + 1], 0)
        return cls(least + stride * int(held[0]), stride, kept / kept.sum(axis=1, keepdims=True))

    @cached_property
    def distribution(self) -> Distribution:
        return Distribution.atoms(self.least + self.stride * np.arange(self.mass.shape[1], dtype=float), self.mass)

    @cached_property
    def cumulants(self) -> Floats:
        distribution = self.distribution
        return np.array(
            [
                distribution.mean,
                distribution.variance,
                distribution.central_moment(3),
                distribution.central_moment(4) - 3 * distribution.variance**2,
            ]
        )

    def log_generating(self, offset: Complexes, copies: int = 1) -> Complexes:
        """Of the sum of several independent copies."""
        size = np.abs(1 + offset)
        # |G(z)| falls at least as fast as |z| to the power of the least count.
        cutoff = size[:, :1] * np.exp(NEGLIGIBLE_LOG / (copies * self.least)) if self.least else 0.0
        active = slice(np.flatnonzero((size >= cutoff).any(axis=0))[-1] + 1)
        log_z = _log_one_plus(offset[:, active])
        z = np.exp(self.stride * log_z) if self.stride > 1 else 1 + offset[:, active]
        result = np.full(offset.shape, -np.inf, dtype=complex)
        result[:, active] = copies * (self.least * log_z + _log(_polynomial(self.mass, z)))
        return result

    def draw(self, rng: np.random.Generator, row: int, size: int) -> Integers:
        step = np.searchsorted(self.distribution.cumulative[row, 1:-1], rng.random(size), side="right")
        return self.least + self.stride * step

    def plus(self, other: "Tabulated") -> "Tabulated":
        """The distribution of the sum with an independent count of the same stride."""
        size = self.mass.shape[1] + other.mass.shape[1] - 1
        padded = fft.next_fast_len(size, real=True)
        mass = fft.irfft(fft.rfft(self.mass, padded) * fft.rfft(other.mass, padded), padded)
        return Tabulated.trimmed(self.least + other.least, self.stride, mass[:, :size])


@dataclass(frozen=True)
class UnitSum:
    """The claims of `whole` independent units of time, and of one more thinned to `part` of its length."""

    unit: Tabulated
    whole: int
    part: float

    @cached_property
    def cumulants(self) -> Floats:
        unit = self.unit.cumulants
        return self.whole * unit + compound_cumulants(unit, np.full((4, 1), self.part))

    def log_generating(self, offset: Complexes) -> Complexes:
        result = self.unit.log_generating(offset, self.whole) if self.whole else np.zeros_like(offset)
        if self.part:
            result += self.unit.log_generating(self.part * offset)
        return result

    def draw(self, rng: np.random.Generator, row: int, size: int) -> Integers:
        count = self._whole_units.draw(rng, row, size)
        return count + rng.binomial(self.unit.draw(rng, row, size), self.part) if self.part else count

    @cached_property
    def _whole_units(self) -> Tabulated:
        total = Tabulated(0, self.unit.stride, np.ones((len(self.unit.mass), 1)))
        for bit in f"{self.whole:b}":
            total = total.plus(total)
            if bit == "1":
                total = total.plus(self.unit)
        return total


def _log_one_plus(offset: Complexes) -> Complexes:
    """numpy's complex log1p loses the digits of a small offset, which a million claims then multiply."""
    real, imaginary = offset.real.copy(), offset.imag.copy()
    result = np.empty_like(offset)
    result.real = 0.5 * np.log1p(np.maximum(real * (2 + real) + imaginary * imaginary, -1 + 1e-16))
    result.imag = np.arctan2(imaginary, 1 + real)
    return result


def _log(z: Complexes) -> Complexes:
    """Several times as fast as numpy's complex log, and finite at zero."""
    result = np.empty_like(z)
    result.real = np.log(np.maximum(np.abs(z), 1e-300))
    result.imag = np.arctan2(z.imag.copy(), z.real.copy())
    return result


def _polynomial(coefficients: Floats, z: Complexes) -> Complexes:
    """Each row's polynomial at that row's points.

    Cutting it into √n blocks leaves most of the work to one real matrix product (Paterson and Stockmeyer 1973).
    """
    rows, terms = coefficients.shape
    width = isqrt(terms - 1) + 1
    blocks = -(-terms // width)
    padded = np.zeros((rows, blocks * width))
    padded[:, :terms] = coefficients
    padded = padded.reshape(rows, blocks, width)
    result = np.empty_like(z)
    # Few enough points at a time for the table of powers to stay small.
    columns = min(z.shape[1], max(_POWERS_AT_ONCE // width, 1))
    step = max(_POWERS_AT_ONCE // (width * columns), 1)
    for row, column in product(range(0, rows, step), range(0, z.shape[1], columns)):
        tile = np.s_[row : row + step, column : column + columns]
        result[tile] = _by_blocks(padded[tile[0]], np.ascontiguousarray(z[tile]))
    return result


def _by_blocks(coefficients: Floats, z: Complexes) -> Complexes:
    _rows, blocks, width = coefficients.shape
    powers = np.empty((width, *z.shape), dtype=complex)
    powers[0] = 1
    for power in range(1, width):
        np.multiply(powers[power - 1], z, out=powers[power])
    sums = np.empty((blocks, *z.shape), dtype=complex)
    np.matmul(coefficients, powers.view(float).swapaxes(0, 1), out=sums.view(float).swapaxes(0, 1))
    leap, value = powers[-1] * z, sums[-1]
    for block in sums[-2::-1]:
        value *= leap
        value += block
    return value
