"""Standard errors from the curvature of a log-likelihood at its maximum."""

from collections.abc import Callable
from itertools import combinations_with_replacement

import numpy as np

from agloss.core.arrays import Floats

_STEP = 1e-4


def covariance(log_likelihood: Callable[[Floats], float], at: Floats) -> Floats:
    """The inverse of the observed information; NaN where that is not positive.

    Parameters should be near one in size.
    """
    steps, information = _STEP * np.eye(len(at)), np.zeros((len(at), len(at)))
    for i, j in combinations_with_replacement(range(len(at)), 2):
        corners = [log_likelihood(at + a * steps[i] + b * steps[j]) for a in (1, -1) for b in (1, -1)]
        if not np.isfinite(corners).all():
            return np.full_like(information, np.nan)
        information[i, j] = information[j, i] = -np.dot([1, -1, -1, 1], corners) / (4 * _STEP**2)
    return np.linalg.inv(information) if np.linalg.eigvalsh(information).min() > 0 else np.nan * information
