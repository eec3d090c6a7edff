"""Are the amounts independent of their truncation points? Tsai's (1990) conditional Kendall's τ.

Each exact claim's truncation point is ranked among those of its risk set. Under independence every member of the risk
set was as likely to be that claim, which gives the rank's mean and variance.
"""

from collections.abc import Iterator

import numpy as np

from agloss.core.arrays import Flags, Floats, Integers, ratio
from agloss.core.checks.amounts import FEWEST_CLAIMS, MOST_CLAIMS, mean_ranks
from agloss.core.checks.check import Assumption, Check, two_sided
from agloss.core.estimation.ranks import ranks_in
from agloss.core.model.sector import SectorModel

_MOST_GROUPS = 24
_LEAST_TAU = 0.05


def truncation(sector: SectorModel) -> Iterator[Check]:
    """The check of quasi-independence; none where every claim has the same truncation point."""
    if not sector.fitted.estimate.truncation_varies:
        return
    sample = sector.fitted.sample.take(
        np.arange(0, len(sector.fitted.sample), len(sector.fitted.sample) // MOST_CLAIMS + 1)
    )
    kind = sample.kind
    if len(sample) < FEWEST_CLAIMS:
        return
    if kind.left_truncated and not kind.left_censored and not np.ptp(np.minimum(sample.upper, 1e300)):
        sign, points = 1, np.maximum(sample.lower, 0)
    elif kind.right_truncated and not kind.right_censored and not np.ptp(np.maximum(sample.lower, 0)):
        sign, points = -1, np.minimum(sample.upper, 2 * sample.values.max())
    else:
        return
    starts = np.unique(sign * points)
    if len(starts) > _MOST_GROUPS:
        starts = np.unique(np.quantile(sign * points, np.arange(_MOST_GROUPS) / _MOST_GROUPS, method="lower"))
    group = np.searchsorted(starts, sign * points, side="right") - 1
    tau, z = conditional_kendall(sign * sample.values, sign * points, sample.exact, group)
    profile = mean_ranks(sign * starts, group, ranks_in(sector.fitted, sample).scores)
    yield Check(Assumption.TRUNCATION, two_sided(z), tau, abs(tau) > _LEAST_TAU, profile, statistic=z)


def conditional_kendall(values: Floats, points: Floats, exact: Flags, group: Integers) -> tuple[float, float]:
    """τ among the pairs that can be compared, and its z. Truncation points of one group count as tied."""
    at = values[exact]
    is_closed = bool(np.any(at == points[exact]))
    at_risk = np.zeros((group.max() + 1, len(at)))
    for index in range(len(at_risk)):
        own = group == index
        entered = np.searchsorted(np.sort(points[own]), at, side="right" if is_closed else "left")
        at_risk[index] = entered - np.searchsorted(np.sort(values[own]), at)
    size, through = at_risk.sum(axis=0), np.cumsum(at_risk, axis=0)
    # For a claim of each group: how many in the risk set have a higher point, less how many have a lower.
    scores = size - 2 * through + at_risk
    own_group = (group[exact], np.arange(len(at)))
    total, variance = scores[own_group].sum(), ratio(np.sum(at_risk * scores**2, axis=0), size).sum()
    return float(ratio(total, np.sum(size - at_risk[own_group]))), float(ratio(total, np.sqrt(variance)))
