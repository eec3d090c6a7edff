"""The share of claims that is recorded, where it drifts over time: as deductibles rise, or inflation wears them down.

The recorded count then has a trend that the correction for truncation already allows for. Unless the history's clock
runs with that share, the trend passes for growth or for scatter, and is counted twice.
"""

from dataclasses import replace

import numpy as np
from scipy import special

from agloss.core.arrays import Floats, sums_at
from agloss.core.estimation.estimate import FittedSample
from agloss.core.estimation.sample import Sample
from agloss.core.model.frequency.history import History, Steps

_CLAIMS_IN_GROUP = 30
_MOST_GROUPS = 40
_MOST_STEPS = 2000
_DRIFT_P_VALUE = 0.001
_LEAST_DRIFT = 1.02


def with_visibility(history: History, sample: Sample, fitted: FittedSample) -> History | None:
    """None unless the share drifts. The exposed length stays as it was, and so does the expected count."""
    if not fitted.estimate.truncation_varies:
        return None
    distribution, kept = fitted.estimate.distribution, fitted.kept
    lower, upper = np.maximum(sample.lower[kept], 0), np.minimum(sample.upper[kept], distribution.high[0, -1])
    stands_for = 1 / np.maximum(distribution.cdf(upper) - distribution.cdf(np.nextafter(lower, -1)), 1e-12)
    drift = _drift(history.times[kept] + history.units / 2, stands_for)
    if drift is None:
        return None
    steps = round(history.length) if history.units and history.length <= _MOST_STEPS else _MOST_STEPS
    edges = np.linspace(history.start, history.end, steps + 1)
    if history.exposure:
        edges = np.union1d(edges, np.clip(history.exposure.edges, history.start, history.end))
    middles = (edges[:-1] + edges[1:]) / 2
    levels = np.exp(np.interp(middles - history.start, *drift))
    if history.exposure:
        levels *= history.exposure.at(middles)
    return replace(history, exposure=Steps(edges, levels * history.exposed_length / np.dot(levels, np.diff(edges))))


def _drift(times: Floats, stands_for: Floats) -> tuple[Floats, Floats] | None:
    """Times, and the logarithm of the share at each, if an analysis of variance finds that it changes."""
    wanted = min(len(times) // _CLAIMS_IN_GROUP, _MOST_GROUPS)
    if wanted < 2:
        return None
    starts = np.unique(np.quantile(times, np.arange(wanted) / wanted, method="lower"))
    group = np.searchsorted(starts, times, side="right") - 1
    claims, groups = np.bincount(group), len(starts)
    # Logarithms, so that one claim above a huge deductible cannot pass for a change.
    logs = np.log(stands_for)
    means = sums_at(group, logs) / claims
    between, within = np.dot(claims, (means - logs.mean()) ** 2), np.sum((logs - means[group]) ** 2)
    if np.ptp(means) < np.log(_LEAST_DRIFT):
        return None
    if special.betainc((len(times) - groups) / 2, (groups - 1) / 2, within / (within + between)) > _DRIFT_P_VALUE:
        return None
    centres, shares = sums_at(group, times) / claims, np.log(claims / sums_at(group, stands_for))
    # The first and last groups reach out to the history's ends.
    ends = np.array([times.min(), times.max()])
    slopes = np.diff(shares)[[0, -1]] / np.diff(centres)[[0, -1]]
    first, last = shares[[0, -1]] + np.clip(slopes * (ends - centres[[0, -1]]), -0.5, 0.5)
    return np.r_[ends[0], centres, ends[1]], np.r_[first, shares, last]
