"""The picture of a distribution: a density for its continuous part, and its atoms apart."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d

from agloss.core.arrays import Floats
from agloss.core.estimation.bandwidth import WeightedSample, sheather_jones, silverman
from agloss.core.estimation.distribution import Distribution
from agloss.core.estimation.sketch import ATOM_SHARE

_BINS = 300
_SHOWN = np.array([0.0005, 0.5, 0.998])
# A tail that reaches this many medians would squash the body into a corner of a linear axis.
_LOG_RATIO = 15
# So would this share of the values, piled up within so small a part of the axis next to zero.
_PILE, _PILE_RATIO = 0.15, 60
_MOST_BARS = 250
_PLAIN_BINS = 1500
_MOST_ATOMS = 5000


@dataclass(frozen=True)
class Density:
    """On a log axis `height` is probability per tenfold step, so that equal areas are equal probabilities."""

    points: Floats
    height: Floats
    atoms: Floats
    atom_mass: Floats
    logarithmic: bool


def density(
    distribution: Distribution,
    *,
    whole_numbers: bool = False,
    draws: int | None = None,
    reach: float = 0.0,
    logarithmic: bool | None = None,
) -> Density:
    """`draws` is the number of simulated values behind the distribution, whose noise is smoothed. `reach` must be in
    view.
    """
    low, high, mass = distribution.low[0], distribution.high[0], distribution.mass[0]
    least, most = distribution.quantile(_SHOWN[::2])[0]
    if whole_numbers and most - least <= _MOST_BARS:
        shown = (low >= least) & (low <= max(most, reach)) & (mass > 0)
        return Density(np.zeros(0), np.zeros(0), low[shown], mass[shown], logarithmic=False)

    smallest_atom = max(ATOM_SHARE, 3 / draws) if draws else ATOM_SHARE
    is_atom = (low == high) & (mass > 1e-9) & ((low == 0) | ((mass >= smallest_atom) & (not whole_numbers)))
    rest = Distribution.of(low - 0.5 * whole_numbers, high + 0.5 * whole_numbers, np.where(is_atom, 0, mass))
    share = rest.mass.sum()
    least, median, most = rest.normalised().quantile(_SHOWN)[0]
    if share < 1e-9 or most <= least:
        shown = is_atom | (mass > 1e-9)
        return Density(np.zeros(0), np.zeros(0), low[shown], mass[shown], logarithmic=False)

    most = max(most, min(reach, high[-1]))
    if logarithmic is None:
        piled = rest.normalised().quantile(np.array([_PILE]))[0, 0]
        logarithmic = bool(median > 0 and (most > _LOG_RATIO * median or most > _PILE_RATIO * piled > 0))
    if logarithmic:
        edges = np.geomspace(max(least, median / 1000), most, _BINS + 1)
        width = np.log10(edges[1] / edges[0])
    else:
        edges = np.linspace(least, most, _BINS + 1)
        width = edges[1] - edges[0]
    blur = float(np.clip(4 * (100_000 / (draws * share)) ** 0.2, 1.5, 12)) if draws else 1.0
    height = gaussian_filter1d(np.diff(rest.cdf(edges)), blur, mode="reflect") / width
    return Density((edges[:-1] + edges[1:]) / 2, height, low[is_atom], mass[is_atom], logarithmic)


def plain_kernel_density(
    distribution: Distribution, size: int, adjust: float, limits: tuple[float, float] | None
) -> tuple[Density, float]:
    """A Gaussian kernel on the values themselves, for those that have no logarithm; with its bandwidth."""
    values, mass = distribution.low[0], distribution.mass[0]
    if len(values) < 2 or not adjust:
        shown = np.sort(np.argsort(-mass, kind="stable")[:_MOST_ATOMS])
        return Density(np.zeros(0), np.zeros(0), values[shown], mass[shown], logarithmic=False), 0.0
    sample = WeightedSample(values, mass, size)
    bandwidth = adjust * (sheather_jones(sample) or silverman(sample))
    least, most = limits or (values[0], values[-1])
    edges = np.linspace(least - 4 * bandwidth, most + 4 * bandwidth, _PLAIN_BINS + 1)
    width = edges[1] - edges[0]
    height = gaussian_filter1d(np.diff(distribution.cdf(edges)), bandwidth / width, mode="constant") / width
    return Density((edges[:-1] + edges[1:]) / 2, height, np.zeros(0), np.zeros(0), logarithmic=False), bandwidth
