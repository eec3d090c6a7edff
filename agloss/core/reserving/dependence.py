"""Adding up the reserves of several triangles, any two of which have the same correlation."""

from collections.abc import Sequence

import numpy as np

from agloss.core.arrays import Floats

_FEWEST_PAIRS = 6


def residual_correlation(residuals: Floats) -> float:
    """From triangles × origins × links, with NaN where there is none. It is never below zero, which is seldom true."""
    known = ~np.isnan(residuals)
    values, counts = np.nan_to_num(residuals), known.sum(axis=0)
    squares = (values**2).sum(axis=0)
    if np.sum(counts * (counts - 1)) < 2 * _FEWEST_PAIRS or not np.sum(squares * (counts - 1)) > 0:
        return 0.0
    return float(np.clip(np.sum(values.sum(axis=0) ** 2 - squares) / np.sum(squares * (counts - 1)), 0, 1))


def added_variance(errors: Floats, correlation: float) -> Floats:
    """Of the sum along the first axis."""
    return (1 - correlation) * np.sum(errors**2, axis=0) + correlation * np.sum(errors, axis=0) ** 2


def coupled_sum(draws: Sequence[Floats], correlation: float, size: int, rng: np.random.Generator) -> Floats:
    """Each set of draws is put in the order of a normal that shares one factor with the others."""
    common, total = rng.standard_normal(size), np.zeros(size)
    for each in draws:
        normal = np.sqrt(correlation) * common + np.sqrt(1 - correlation) * rng.standard_normal(size)
        total[normal.argsort()] += np.sort(each)[((np.arange(size) + 0.5) * len(each) / size).astype(np.intp)]
    return total
