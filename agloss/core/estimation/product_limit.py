"""The Kaplan–Meier (product-limit) estimator for right censoring, with left truncation (Tsai, Jewell and Wang 1987).

S(x) = Π (1 − dⱼ / rⱼ) over the exact amounts yⱼ ≤ x, with dⱼ claims at yⱼ among rⱼ at risk there.
"""

import numpy as np

from agloss.core.arrays import Floats, ratio, sum_by
from agloss.core.estimation.cells import Groups


def product_limit(groups: Groups, weights: Floats) -> Floats:
    """Each cell's probability, for each row of the groups' weights."""
    events = sum_by(groups.first, weights * (groups.first == groups.last), groups.cells)
    passing = groups.passing(weights)
    at_risk = events + passing
    mass = ratio(events, at_risk)
    mass[:, -1] = 1
    mass[:, 1:] *= np.cumprod(ratio(passing, at_risk, otherwise=1.0)[:, :-1], axis=1)
    return mass
