"""The mean-excess and Hill plots, and the thresholds that they suggest."""

from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Flags, Floats, Integers, ratio
from agloss.core.estimation.estimate import FittedSample
from agloss.core.estimation.sample import Sample

_POINTS = 400
_FEWEST = 4
# Suggestions come from the top fifth of the claims, and leave at least this many above them.
_FEWEST_SUGGESTED = 10
_TOP_SHARE = 0.2


@dataclass(frozen=True)
class TailCurves:
    """At rising thresholds, each of which is the (k + 1)-th largest claim."""

    k: Integers
    thresholds: Floats
    exact: Floats  # how many claims above it are
    mean_excess: Floats
    mean_excess_error: Floats
    alpha: Floats  # one over Hill's estimate; NaN at a threshold of zero

    @property
    def alpha_error(self) -> Floats:
        return self.alpha / np.sqrt(np.maximum(self.exact, 1))


def tail_curves(fitted: FittedSample, ranks: Integers | None = None) -> TailCurves:
    """At these values of k, or at a few hundred."""
    sample, distribution = fitted.sample, fitted.estimate.distribution
    is_plain = sample.is_plain
    usable = sample if is_plain else sample.take(np.flatnonzero(~sample.left_censored))
    values, counts = (
        (distribution.low[0], fitted.estimate.groups.count) if is_plain else (usable.values, np.ones(len(usable)))
    )
    through = np.cumsum(counts)
    size = len(usable)
    k = (
        np.unique(np.geomspace(_FEWEST, max(size - 1, _FEWEST), _POINTS).round().astype(int))
        if ranks is None
        else ranks
    )
    k = np.sort(k[k < size])[::-1]
    thresholds = values[np.searchsorted(through, size - k)]
    k, thresholds = k[thresholds < values[-1:]], thresholds[thresholds < values[-1:]]

    claims, logs = _above(values, thresholds, counts, counts * np.log(np.maximum(values, 1e-300)))
    log_thresholds = np.log(np.maximum(thresholds, 1e-300))
    exact, exposed = claims, logs - claims * log_thresholds
    if not is_plain:
        exact, exposed = _above(values, thresholds, usable.exact * counts)[0], exposed - _unexposed(usable, thresholds)
    # Claims tied with the threshold count among the k largest, with nothing above it.
    ties = (k - claims) * is_plain
    alpha = np.where(thresholds > 0, ratio(exact + ties, exposed, otherwise=np.nan), np.nan)

    middle, mass = distribution.middle[0], distribution.mass[0]
    share, first, second = _above(middle, thresholds, mass, mass * middle, mass * middle**2)
    mean = ratio(first, share, otherwise=np.nan)
    error = np.sqrt(np.maximum(ratio(second, share) - mean**2, 0) / np.maximum(exact - 1, 1))
    return TailCurves(k, thresholds, exact, mean - thresholds, error, alpha)


def breaks(curves: TailCurves, size: int) -> list[float]:
    """Where the mean-excess plot bends most: the best joint of two straight lines, and then the best above that."""
    chosen = _suggested(curves, size) & (curves.mean_excess_error > 0)
    x, y, error = curves.thresholds[chosen], curves.mean_excess[chosen], curves.mean_excess_error[chosen]
    found: list[float] = []
    while len(np.unique(x)) >= 12 and len(found) < 3:
        scale = x.max()
        fits = []
        for joint in x[4:-4]:
            lines = np.column_stack([np.ones(len(x)), x / scale, np.maximum(x - joint, 0) / scale]) / error[:, None]
            fits.append(np.sum((lines @ np.linalg.lstsq(lines, y / error)[0] - y / error) ** 2))
        place = 4 + int(np.argmin(fits))
        found.append(float(x[place]))
        x, y, error = x[place:], y[place:], error[place:]
    return found


def flat_stretches(curves: TailCurves, size: int) -> list[float]:
    """The lowest thresholds of the two flattest stretches, from k to 3k, that do not overlap."""
    chosen = _suggested(curves, size) & np.isfinite(curves.alpha) & (curves.alpha > 0)
    k, alpha, thresholds = curves.k[chosen], curves.alpha[chosen], curves.thresholds[chosen]
    ends = np.flatnonzero(k >= 3 * _FEWEST_SUGGESTED)
    # Against the estimate's own noise, or the largest k would always look flattest.
    wobble = np.array([np.std(np.log(alpha[(k <= k[end]) & (3 * k >= k[end])])) * np.sqrt(k[end]) for end in ends])
    found: list[int] = []
    for end in ends[np.argsort(wobble)]:
        if len(found) < 2 and all(not 1 / 3 < k[end] / k[other] < 3 for other in found):
            found.append(end)
    return [float(thresholds[end]) for end in found]


def _suggested(curves: TailCurves, size: int) -> Flags:
    return (curves.exact >= _FEWEST_SUGGESTED) & (curves.k <= max(_TOP_SHARE * size, min(size / 2, 100)))


def _above(values: Floats, thresholds: Floats, *terms: Floats) -> list[Floats]:
    """Each term's sum over the rising values that exceed each threshold."""
    starts, position = np.unique(np.searchsorted(values, thresholds, side="right"), return_inverse=True)
    inside = starts[starts < len(values)]
    sums = [np.add.reduceat(each, inside) if len(inside) else np.zeros(0) for each in terms]
    return [np.append(np.cumsum(each[::-1])[::-1], 0)[position] for each in sums]


def _unexposed(sample: Sample, thresholds: Floats) -> Floats:
    """On logarithms, the stretches between a threshold and the truncation points above it."""
    points = np.sort(sample.lower[sample.lower > 0])
    count, logs = _above(points, thresholds, np.ones(len(points)), np.log(points))
    return logs - count * np.log(np.maximum(thresholds, 1e-300))
