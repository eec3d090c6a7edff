"""Correlation matrices: their root, the nearest valid one, and what a history says of a correlation."""

from dataclasses import dataclass

import numpy as np
from scipy import special, stats

from agloss.core.arrays import Floats

FEWEST_PAIRS = 4
_ROUND_OFF = 1e-9


def is_possible(matrix: Floats) -> bool:
    """Whether a symmetric matrix is positive semi-definite."""
    return bool(np.linalg.eigvalsh(matrix)[0] > -_ROUND_OFF)


def square_root(matrix: Floats) -> Floats:
    """The symmetric one, which unlike Cholesky's exists for correlations of one, and has no sign left to chance."""
    values, vectors = np.linalg.eigh(matrix)
    return (vectors * np.sqrt(np.where(values > _ROUND_OFF, values, 0))) @ vectors.T


def nearest_correlation(matrix: Floats) -> Floats:
    """In the Frobenius norm, by Higham's (2002) alternating projections."""
    current, correction = matrix, np.zeros_like(matrix)
    for _round in range(500):
        shifted = current - correction
        root = square_root(shifted)
        definite = root @ root
        correction, current = definite - shifted, definite.copy()
        np.fill_diagonal(current, 1)
        if np.abs(current - definite).max() < 1e-8:
            break
    sds = np.sqrt(np.diag(definite))
    return definite / np.outer(sds, sds)


def normal_scores(values: Floats) -> Floats:
    """Van der Waerden's."""
    return special.ndtri(stats.rankdata(values) / (len(values) + 1))


@dataclass(frozen=True)
class SeenCorrelation:
    value: float
    lower: float  # of a 95% interval
    upper: float

    @classmethod
    def of(cls, first: Floats, second: Floats) -> "SeenCorrelation":
        """Of the normal scores, which is a Gaussian copula's; the interval is Fisher's. NaN with too few pairs."""
        if len(first) < FEWEST_PAIRS or not (np.ptp(first) and np.ptp(second)):
            return cls(np.nan, np.nan, np.nan)
        pairs, value = len(first), float(np.corrcoef(normal_scores(first), normal_scores(second))[0, 1])
        # A few periods fall in the same order by chance, so a correlation of one must not close the interval.
        most = 1 - 1 / pairs**2
        centre, reach = np.arctanh(np.clip(value, -most, most)), 1.96 / np.sqrt(pairs - 3)
        return cls(value, min(float(np.tanh(centre - reach)), value), max(float(np.tanh(centre + reach)), value))
