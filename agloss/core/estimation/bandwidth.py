"""Bandwidths for a Gaussian kernel on a weighted sample.

Silverman (1986): h = 0.9 min(sd, IQR / 1.34) n^(−1/5).
Sheather and Jones (1991), solve-the-equation: h = [2√π n R(f″; g(h))]^(−1/5), with the pilot constants that R uses.
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft, optimize

from agloss.core.arrays import Floats
from agloss.core.caching import cached_property
from agloss.core.estimation.distribution import Distribution

_BINS = 2**14
_FEWEST_FOR_SHEATHER_JONES = 10


@dataclass(frozen=True)
class WeightedSample:
    points: Floats  # rising, at least two
    weights: Floats  # summing to one
    size: float  # the effective number of observations

    @cached_property
    def sd(self) -> float:
        variance = Distribution.atoms(self.points, self.weights).variance[0]
        return float(np.sqrt(variance * self.size / max(self.size - 1, 1)))

    @cached_property
    def interquartile_range(self) -> float:
        distribution = Distribution.atoms(self.points, self.weights)
        lower, upper = interpolated_quantiles(distribution, np.array([0.25, 0.75]), self.size)
        return float(upper - lower)


def interpolated_quantiles(distribution: Distribution, levels: Floats, size: float) -> Floats:
    """The mean of the quantile function over one observation's width.

    For equal weights this is the usual sample quantile: R's type 7, a spreadsheet's PERCENTILE.INC.
    """
    start = levels * (size - 1) / size
    least, before = distribution.quantile_and_partial_mean(start)
    most, after = distribution.quantile_and_partial_mean(start + 1 / size)
    return np.clip((after - before) * size, least, most)[0]


def silverman(sample: WeightedSample) -> float:
    """Silverman's (1986) rule of thumb: 0.9 min(sd, IQR / 1.34) n^(−1/5)."""
    spread = min(sample.sd, sample.interquartile_range / 1.34) or sample.sd
    return float(0.9 * spread * sample.size**-0.2)


def sheather_jones(sample: WeightedSample) -> float | None:
    """None where the sample is too small or too heavily tied for the equation to have a usable root."""
    size = sample.size
    scale = min(sample.sd, sample.interquartile_range / 1.349)
    if scale <= 0 or size < _FEWEST_FOR_SHEATHER_JONES:
        return None
    pairs = _PairDistances.of(sample)
    second = pairs.roughness(2, 1.24 * scale * size ** (-1 / 7))
    third = pairs.roughness(3, 1.23 * scale * size ** (-1 / 9))
    if min(second, third) <= 0:
        return None
    pilot_factor = 1.357 * (second / third) ** (1 / 7)

    def excess(bandwidth: float) -> float:
        roughness = max(pairs.roughness(2, pilot_factor * bandwidth ** (5 / 7)), 1e-300)
        return float((2 * np.sqrt(np.pi) * size * roughness) ** -0.2 - bandwidth)

    # Ties add roots near zero, so search downward from the oversmoothed bandwidth for the largest.
    high = 2.3 * scale * size**-0.2
    while high > pairs.step and excess(high) < 0:
        low = high / 1.5
        if excess(low) > 0:
            return float(optimize.brentq(excess, low, high, xtol=1e-9 * high))
        high = low
    return None


@dataclass(frozen=True)
class _PairDistances:
    """The weight of the pairs of observations at each multiple of `step` apart."""

    step: float
    weight: Floats

    @classmethod
    def of(cls, sample: WeightedSample) -> "_PairDistances":
        step = (sample.points[-1] - sample.points[0]) / (_BINS - 2)
        position = (sample.points - sample.points[0]) / step
        node = position.astype(np.intp)
        upper = sample.weights * (position - node)
        counts = np.bincount(node, sample.weights - upper, _BINS) + np.bincount(node + 1, upper, _BINS)
        weight = fft.irfft(np.abs(fft.rfft(counts, 2 * _BINS)) ** 2)[:_BINS]
        weight[1:] *= 2
        return cls(float(step), weight * sample.size / (sample.size - 1))

    def roughness(self, derivative: int, pilot: float) -> float:
        """The estimate of ∫ (f^(r))², for the second or third derivative."""
        reach = min(int(9 * pilot / self.step) + 1, _BINS)
        square = (np.arange(reach) * self.step / pilot) ** 2
        hermite = (square - 6) * square + 3 if derivative == 2 else 15 - ((square - 15) * square + 45) * square
        total = np.sum(self.weight[:reach] * hermite * np.exp(-square / 2))
        return float(total / np.sqrt(2 * np.pi) / pilot ** (2 * derivative + 1))
