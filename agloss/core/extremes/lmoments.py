"""Choosing a threshold by L-moments (Silva Lomba and Fraga Alves 2020).

The L-skewness and L-kurtosis of a generalised Pareto distribution lie on the curve τ₄ = τ₃(1 + 5τ₃) / (5 + τ₃).
"""

from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Floats
from agloss.core.estimation.estimate import FittedSample

_CURVE = np.linspace(-0.999, 0.999, 20_001)
# The shifted Legendre polynomials, which turn probability-weighted moments into L-moments.
_LEGENDRE = np.array([[1, 0, 0, 0], [-1, 2, 0, 0], [1, -6, 6, 0], [-1, 12, -30, 20]])
_MOST_CELLS = 100_000


@dataclass(frozen=True)
class LMoments:
    l1: float
    l2: float
    t3: float
    t4: float

    @property
    def distance(self) -> float:
        """Euclidean, to the curve."""
        return float(np.hypot(_CURVE - self.t3, on_curve(_CURVE) - self.t4).min())

    @property
    def vertical_distance(self) -> float:
        return float(abs(self.t4 - on_curve(np.array(self.t3))))


@dataclass(frozen=True)
class Candidate:
    level: float
    threshold: float
    share_above: float
    moments: LMoments


def on_curve(t3: Floats) -> Floats:
    """A generalised Pareto's L-kurtosis at this L-skewness: τ₃(1 + 5τ₃) / (5 + τ₃)."""
    return t3 * (1 + 5 * t3) / (5 + t3)


def l_moments(values: Floats, counts: Floats) -> LMoments | None:
    """Unbiased, from rising values that each occur so many times. A corrected sample's counts need not be whole."""
    through = np.append(0, np.cumsum(counts))
    if through[-1] < 4 or np.ptp(values) == 0:
        return None
    # Over a run of ranks, Σ C(i − 1, r) is a difference of C(i, r + 1).
    choices, weighted = np.ones(len(through)), []
    for order in range(4):
        choices = choices * (through - order) / (through[-1] - order)
        weighted.append(np.dot(np.diff(choices), values) / (order + 1))
    l1, l2, l3, l4 = _LEGENDRE @ weighted
    return LMoments(float(l1), float(l2), float(l3 / l2), float(l4 / l2)) if l2 > 0 else None


def candidates(fitted: FittedSample, count: int) -> list[Candidate]:
    """At `count` quantiles from 25%, in equal steps that would reach 100%."""
    distribution, size = fitted.estimate.distribution, len(fitted.sample)
    levels = 0.25 + 0.75 * np.arange(count) / count
    thresholds = distribution.quantile(levels)[0]
    values, mass = _joined(distribution.middle[0], distribution.mass[0], thresholds)
    found = []
    for level, threshold in zip(levels, thresholds, strict=True):
        above = slice(np.searchsorted(values, threshold, side="right"), None)
        if len(values[above]) and (moments := l_moments(values[above] - threshold, size * mass[above])):
            found.append(Candidate(float(level), float(threshold), float(mass[above].sum()), moments))
    return found


def _joined(values: Floats, mass: Floats, thresholds: Floats) -> tuple[Floats, Floats]:
    """Among millions, close neighbours at their mean, which moves no L-moment in its sixth digit."""
    if len(values) <= _MOST_CELLS:
        return values, mass
    even = np.arange(0, len(values), len(values) // (_MOST_CELLS // 2))
    top = len(values) - np.geomspace(1, len(values), _MOST_CELLS // 2).astype(int)
    cuts = np.searchsorted(values[:-1], thresholds, side="right")
    starts = np.unique(np.concatenate([even, top, cuts]))
    joined = np.add.reduceat(mass, starts)
    return (np.add.reduceat(mass * values, starts) / np.maximum(joined, 1e-300))[joined > 0], joined[joined > 0]
