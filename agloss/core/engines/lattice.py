"""A compound distribution on one lattice, by the fast Fourier transform.

The transform of the sum is Π G(φ(s)) over the sectors, with G the count's generating function and φ the transform
of one claim's term (Klugman, Panjer and Willmot, *Loss Models*). Exponential damping keeps what lies beyond the
lattice from wrapping round onto it (Grübel and Hermesmeier 1999).
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import fft
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from agloss.core.arrays import Complexes, Flags, Floats, first_reaching, pick, ratio, row_dot, running_total, sum_by
from agloss.core.caching import cached_property
from agloss.core.engines.compound import Compound, Part
from agloss.core.engines.counts import NEGLIGIBLE_LOG
from agloss.core.estimation.distribution import Distribution
from agloss.core.estimation.sketch import ATOM_SHARE

DAMPING = 12.0
# The top of a damped lattice magnifies round-off, so it is computed and thrown away.
_USABLE = 7 / 8

_SERIES_TERMS = 10
_LEVEL_SLACK = 1e-9


@dataclass(frozen=True)
class Lattice:
    """Row r has `mass[r, j]` at (first[r] + j) × step[r]. The mass beyond its last point is missing."""

    compound: Compound
    first: Floats
    step: Floats
    mass: Floats

    @cached_property
    def values(self) -> Floats:
        return (self.first[:, None] + np.arange(self.mass.shape[1])) * self.step[:, None]

    @property
    def is_exact(self) -> Flags:
        """For each row, whether it has a point for every value that the sum can take."""
        return (self.step == 1) & self.compound.whole_numbers

    @cached_property
    def _totals(self) -> Floats:
        return running_total(self.mass)

    @cached_property
    def cumulative(self) -> Floats:
        """The probability before each point and after the last, counting zero as before them all."""
        return np.maximum(self._totals, self.compound.prob_zero[:, None])

    def covers(self, levels: Floats) -> Flags:
        return self.cumulative[:, -2:-1] >= levels

    def quantile_and_partial_mean(self, levels: Floats) -> tuple[Floats, Floats]:
        """As `Distribution.quantile_and_partial_mean`, for the levels that the lattice covers."""
        node = first_reaching(self.cumulative[:, 1:], levels - _LEVEL_SLACK)
        value = (self.first[:, None] + node) * self.step[:, None]
        before = pick(self.cumulative, node)
        held = pick(self.cumulative, node + 1) - before
        neighbours = pick(self.mass, np.maximum(node - 1, 0)) + pick(self.mass, np.minimum(node + 1, self._last))
        # A point stands for the stretch around it, unless it towers over its neighbours as an atom does.
        is_atom = (held > 2 * neighbours) | self.is_exact[:, None]
        within = np.where(is_atom, 0, np.clip(ratio(levels - before, held), 0, 1) - 0.5)
        quantile = np.maximum(value + within * self.step[:, None], 0)
        if self.compound.whole_numbers:
            quantile = np.round(quantile)
        partial_mean = pick(running_total(self.mass * self.values), node) + value * (levels - pick(self._totals, node))
        positive = levels - _LEVEL_SLACK > self.compound.prob_zero[:, None]
        return quantile * positive, partial_mean * positive

    def moments(self) -> tuple[Floats, Floats]:
        """The mean and standard deviation of what the lattice holds."""
        mean = row_dot(self.mass, self.values)
        variance = row_dot(self.mass, (self.values - mean[:, None]) ** 2)
        return mean, np.sqrt(np.maximum(variance, 0))

    def distribution(self) -> Distribution:
        """The first row, with zero and any other atom kept as atoms."""
        values, mass = np.maximum(self.values[0], 0), np.diff(np.maximum.accumulate(np.minimum(self.cumulative[0], 1)))
        half = 0.0 if self.is_exact[0] else self.step[0] / 2
        low, high = np.maximum(values - half, 0), values + half * (self.values[0] >= 0)
        if not self.compound.whole_numbers:
            for peak in _atom_peaks(mass, values):
                near = slice(peak - 1, peak + 2)
                total = mass[near].sum()
                low[near] = high[near] = np.sum(mass[near] * values[near]) / total
                mass[near] = (0, total, 0)
        return Distribution.joined(
            Distribution.atoms(np.zeros(1), self.compound.prob_zero[:1]), Distribution.of(low, high, mass)
        )

    @property
    def _last(self) -> int:
        return self.mass.shape[1] - 1


def _atom_peaks(mass: Floats, values: Floats) -> list[int]:
    """An atom lands on one point or splits between two, far above the density around it."""
    near = 3 * uniform_filter1d(mass, 3, mode="constant")
    wider = 9 * uniform_filter1d(mass, 9, mode="constant")
    highest = mass == maximum_filter1d(mass, 5)
    peaks = np.flatnonzero(highest & (near > ATOM_SHARE) & (near > 0.8 * wider) & (values > 0))
    return [peak for peak in peaks.tolist() if 0 < peak < len(mass) - 1]


def on_lattice(compound: Compound, width: Floats, points: int, *, damped: bool) -> Lattice:
    """The distribution from the compound's lower bound upward, over at least `width`.

    Without damping, the window must hold the whole distribution.
    """
    usable = int(points * _USABLE) if damped else points
    most_blur = max(2, points // 2048)
    # Either scheme spreads the distribution's foot by a few steps, which must not fall off the lattice.
    margin = 8 * most_blur
    step = _aligned(width / (usable - margin - 3), compound)
    damping = DAMPING / points if damped else 0.0
    placed = [_Placed.of(part, step, points) for part in compound.parts]
    # Splitting each claim between two points adds variance, which over many claims would swamp the true spread.
    added_variance = sum(float(np.mean(part.added_variance)) for part in placed)
    precise = added_variance > most_blur**2
    first = np.floor(compound.lower_bound.value / step) - margin
    first = first if precise else np.maximum(first, 0)

    exponent = _exponents(points, damping)
    log_transform = -exponent * first[:, None]
    for part in placed:
        offset = part.precise_offset(damping) if precise else part.linear_offset(damping)
        log_transform += part.part.counts.log_generating(offset)
    if precise:
        # The series is no lattice distribution, so any detail finer than a step must be blurred away or it would ring.
        height = log_transform.real[:, -points // 8 :].max(axis=1) - log_transform.real[:, 0]
        log_transform += np.maximum(height + 25, 0)[:, None] * exponent**2 / (0.75 * np.pi) ** 2

    transform = np.zeros_like(log_transform)
    np.exp(log_transform, out=transform, where=log_transform.real > NEGLIGIBLE_LOG - DAMPING)
    mass = fft.irfft(transform, points)[:, :usable] * np.exp(damping * np.arange(usable))
    return Lattice(compound, first, step, mass)


def _aligned(step: Floats, compound: Compound) -> Floats:
    """The least step at or above this one that lands on the compound's main atom."""
    if compound.whole_numbers:
        return np.ceil(step)
    parts = np.floor(compound.atom / step)
    return np.where(parts >= 2, compound.atom / np.maximum(parts, 1), step)


@lru_cache(maxsize=8)
def _exponents(points: int, damping: float) -> Complexes:
    """s for each frequency, where a value of y steps has the transform exp(s y)."""
    return np.asarray(-damping - 2j * np.pi * np.arange(points // 2 + 1) / points, dtype=complex)


@lru_cache(maxsize=2)
def _series(points: int, damping: float) -> Complexes:
    """sᵏ / k! for k from 1."""
    return np.cumprod(_exponents(points, damping) / np.arange(1, _SERIES_TERMS + 1)[:, None], axis=0)


@dataclass(frozen=True)
class _Placed:
    """One sector's terms in steps of the lattice. A term beyond the lattice takes its sum beyond it too."""

    part: Part
    position: Floats
    points: int

    @classmethod
    def of(cls, part: Part, step: Floats, points: int) -> "_Placed":
        return cls(part, np.minimum(part.terms.values / step[:, None], points + 1), points)

    @cached_property
    def _below(self) -> Floats:
        return np.floor(self.position)

    @property
    def added_variance(self) -> Floats:
        beyond = self.position - self._below
        return self.part.counts.cumulants[0] * row_dot(self.part.terms.mass, beyond * (1 - beyond))

    def linear_offset(self, damping: float) -> Complexes:
        """φ − 1, with each term split between two points so as to keep its mean."""
        node, mass = self._below.astype(np.intp), self.part.terms.mass
        upper = sum_by(node, mass * (self.position - self._below), self.points + 2)
        lattice = sum_by(node, mass, self.points + 2) - upper
        lattice[:, 1:] += upper[:, :-1]
        return self._offset(lattice, damping)

    def precise_offset(self, damping: float) -> Complexes:
        """φ − 1, with each term on three points so as to keep its variance too, and the smallest by a power series."""
        nearest = np.rint(self.position)
        node, rest, mass = nearest.astype(np.intp), self.position - nearest, self.part.terms.mass
        first = mass * rest
        second = first * rest
        lattice, slope, curve = (sum_by(node, weights, self.points + 2) for weights in (mass, first, second))
        moments = [slope[:, 0].copy(), curve[:, 0].copy()]
        slope[:, 0] = curve[:, 0] = 0
        lattice -= curve
        lattice[:, 1:] += (curve + slope)[:, :-1] / 2
        lattice[:, :-1] += (curve - slope)[:, 1:] / 2

        small = int((node == 0).sum(axis=1).max())
        rest, product = rest[:, :small], second[:, :small] * (node[:, :small] == 0)
        for _order in range(2, _SERIES_TERMS):
            product *= rest
            moments.append(product.sum(axis=1))
        series = (np.column_stack(moments) @ _series(self.points, damping).view(float)).view(complex)
        return self._offset(lattice, damping) + series

    def _offset(self, lattice: Floats, damping: float) -> Complexes:
        # Taking the 1 off before the transform keeps the digits of a layer that is nearly always empty.
        lattice[:, 0] = -lattice[:, 1:].sum(axis=1)
        return fft.rfft(lattice[:, : self.points] * np.exp(-damping * np.arange(self.points)))
