"""Completing the amounts of recent periods, whose known claims are those that were reported early.

Where large claims come late, those are too small. Each is moved from its place among the claims known by its age to
the same place among all claims. The number of claims stays as it is, so it claims no more knowledge than there is.
"""

import numpy as np

from agloss.core.arrays import Floats, ratio
from agloss.core.development.unreported import Unreported

_LEVELS = np.array([0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.87, 0.92, 0.95, 0.97, 0.985, 0.993, 0.997])
_FEWEST_AT_THE_TOP = 30
# Ages whose shares reported differ by less than this are moved alike.
_SHARE_STEP = 0.05


def late_amount_factors(unreported: Unreported) -> Floats:
    """For each known claim."""
    factors = np.ones(len(unreported.ages))
    if not unreported.costs_by_delay:
        return factors
    costs, shares = unreported.in_todays_money(unreported.costs), unreported.shares
    order = np.argsort(costs[unreported.donors])
    rising, band = costs[unreported.donors][order], unreported.band[order]
    in_band = unreported.shares_in_band(unreported.stands_for)[order]
    # How many donors cost less than each claim, and how many no more. Searching in order is far faster.
    by_cost = np.argsort(costs)
    below, up_to_own = np.empty((2, len(costs)), dtype=np.intp)
    below[by_cost], up_to_own[by_cost] = (np.searchsorted(rising, costs[by_cost], side) for side in ("left", "right"))
    levels = np.append(_LEVELS[(1 - _LEVELS) * len(rising) >= min(_FEWEST_AT_THE_TOP, len(rising))], 1)

    def slices(band_chances: Floats) -> tuple[Floats, Floats]:
        """The share of claims up to each donor, and the mean cost between each two levels."""
        weights = band_chances[band] * in_band
        up_to, cost_up_to = (np.append(0, np.cumsum(each)) / weights.sum() for each in (weights, weights * rising))
        return up_to, np.diff(np.interp(levels, up_to, cost_up_to)) / np.diff(levels)

    complete = slices(unreported.band_chances(shares, np.array([len(shares) - 1]))[0])[1]
    # The square root makes the steps finer near completion, where the few claims to come are the largest.
    maturity = np.ceil(np.sqrt(np.maximum(1 - shares, 0)) / _SHARE_STEP).astype(int)[unreported.ages]
    for step in np.unique(maturity[maturity > 0]).tolist():
        own = np.flatnonzero(maturity == step)
        ages, claims = np.unique(unreported.ages[own], return_counts=True)
        up_to, known = slices((claims / shares[ages]) @ unreported.band_chances(shares, ages) + 1e-12)
        by_slice = ratio(complete, known, otherwise=1.0)
        # What stands at nothing cannot be scaled, and the rest makes up for it.
        by_slice *= complete @ np.diff(levels) / ((by_slice * known) @ np.diff(levels) + 1e-300)
        place = (up_to[below[own]] + up_to[up_to_own[own]]) / 2
        factors[own] = by_slice[np.minimum(np.searchsorted(levels, place, side="right") - 1, len(by_slice) - 1)]
    return 1 + unreported.costs_by_delay * (factors - 1)
