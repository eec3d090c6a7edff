"""The number of claims of a renewal process in equilibrium.

With mean gap μ and Sₙ the sum of n gaps, P(N ≥ n) = [E(L − Sₙ₋₁)₊ − E(L − Sₙ)₊] / μ (Cox 1962), so that E N = L / μ.
The convolution powers are taken on a lattice, in the frequency domain.
"""

from functools import lru_cache

import numpy as np
from scipy import fft

from agloss.core.arrays import Complexes, Floats, sum_by
from agloss.core.engines.counts import CountDistribution, NegativeBinomial, Tabulated
from agloss.core.estimation.distribution import Distribution

# Past this mean the count is close enough to normal for two moments to describe it.
MOST_CONVOLVED = 2500
# Sums that overrun the lattice wrap round; damping by e⁻²² across it makes them vanish.
_DAMPING = 22.0
_NEGLIGIBLE = 1e-10
_NEGLIGIBLE_IN_REPLICATES = 1e-7


def renewal_counts(gaps: Distribution, horizon: Floats, *, fine: bool) -> CountDistribution:
    """Each row's count over that row's horizon. Replicates make do with a lattice that is not `fine`."""
    expected = horizon / gaps.mean
    variance = long_run_variance(gaps, expected)
    if expected.max() > MOST_CONVOLVED:
        return NegativeBinomial.matching(expected, variance)
    wanted = max(256 * expected.max(), 2**14) if fine else max(12 * expected.max(), 2**9)
    points = 2 * fft.next_fast_len(int(wanted) // 2, real=True)
    stride = 1 if fine else max(int(np.sqrt(min(variance.min(), expected.min())) / 10), 1)
    transform = _gap_transform(gaps, horizon, points) ** stride
    at_least = _survival(transform, expected / stride, points)
    mass = -np.diff(np.minimum.accumulate(np.clip(at_least, 0, 1), axis=1), append=0)
    return Tabulated.trimmed(0, stride, mass, _NEGLIGIBLE if fine else _NEGLIGIBLE_IN_REPLICATES)


def long_run_variance(gaps: Distribution, expected: Floats) -> Floats:
    """Of the count, where the horizon is long beside every gap."""
    variation = gaps.variance / gaps.mean**2
    constant = 1 / 6 + variation**2 / 2 - gaps.central_moment(3) / gaps.mean**3 / 3
    return np.maximum(expected * variation + constant, expected * variation / 4)


def matching_error(gaps: Distribution, horizon: float) -> float:
    """Roughly, the relative error in the count's outer percentiles when only two moments are matched."""
    expected = horizon / gaps.mean
    variance = long_run_variance(gaps, expected)
    third = expected * (3 * gaps.variance**2 / gaps.mean**4 - gaps.central_moment(3) / gaps.mean**3)
    matched = NegativeBinomial.matching(expected, variance).cumulants[2]
    return float((np.abs(third - matched) / np.maximum(variance, 1) / expected)[0])


def _gap_transform(gaps: Distribution, horizon: Floats, points: int) -> Complexes:
    """On a lattice that spans two horizons, keeping the mean. A gap longer than one horizon ends the count."""
    half = points // 2
    position = np.minimum(gaps.middle * (half / horizon[:, None]), half)
    node = position.astype(np.intp)
    upper = gaps.mass * (position - node)
    lattice = sum_by(np.hstack([node, node + 1]), np.hstack([gaps.mass - upper, upper]), half + 2)[:, :half]
    return fft.rfft(lattice * np.exp(-_DAMPING * np.arange(half) / points), points)


@lru_cache(maxsize=8)
def _ramp_transform(points: int) -> Complexes:
    """The weights that turn a damped transform of S into E(1 − S / L)₊."""
    node = np.arange(points // 2)
    ramp = np.conj(fft.rfft((1 - node / len(node)) * np.exp(_DAMPING * node / points), points)) / points
    ramp[1:-1] *= 2
    return ramp


def _survival(transform: Complexes, expected: Floats, points: int) -> Floats:
    """P(N ≥ n) for n = 0, 1, 2... until it vanishes."""
    term = _ramp_transform(points) * (1 - transform) * expected[:, None]
    columns = [np.ones(len(term))]
    while columns[-1].max() > _NEGLIGIBLE and term.shape[1]:
        columns.append(term.real.sum(axis=1))
        term *= transform
        # High frequencies die first, and are then left out.
        if len(columns) in (3, 5, 8, 12) or len(columns) % 16 == 0:
            alive = np.flatnonzero(np.abs(term).max(axis=0) > 1e-13)
            count = alive[-1] + 1 if len(alive) else 0
            term, transform = term[:, :count].copy(), transform[:, :count].copy()
    return np.column_stack(columns)
