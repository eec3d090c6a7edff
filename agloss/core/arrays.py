"""Array types and row-wise helpers.

Most of the core works on *batches*: the first axis holds one row for each bootstrap replicate.
The estimate itself is a batch of one row, so both run through the same code.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Complexes = NDArray[np.complexfloating[Any, Any]]
Integers = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]

# The fractional parts of its multiples are spread evenly, however many are taken.
GOLDEN_STEP = 0.6180339887


def sum_by(index: Integers, weights: Floats, size: int) -> Floats:
    """For each row of `weights`, its sums by `index`, which is shared or has a row each."""
    rows = len(weights)
    flat = index + size * np.arange(rows)[:, None]
    return np.bincount(flat.ravel(), weights.ravel(), rows * size).reshape(rows, size).astype(float, copy=False)


def sums_at(index: Integers, weights: Floats, size: int = 0) -> Floats:
    """The weights' sums by index, for at least `size` of them."""
    return np.bincount(index, weights, size).astype(float, copy=False)


def row_dot(left: Floats, right: Floats) -> Floats:
    """Σ left × right along the last axis."""
    return np.einsum("...j,...j->...", left, right)


def running_total(mass: Floats) -> Floats:
    """Cumulative sums along each row, starting from a column of zeros."""
    total = np.zeros((len(mass), mass.shape[1] + 1))
    np.cumsum(mass, axis=1, out=total[:, 1:])
    return total


def first_reaching(cumulative: Floats, levels: Floats) -> Integers:
    """In each row of probabilities, the first column that reaches each level; the last if none does."""
    rows, size = cumulative.shape
    if rows == 1:
        return np.minimum(np.searchsorted(cumulative[0], levels), size - 1)[None]
    # Lifting each row above the one before lets a single search serve them all.
    row = np.arange(rows)[:, None]
    found = np.searchsorted((cumulative + 2.0 * row).ravel(), levels + 2.0 * row)
    return np.clip(found - size * row, 0, size - 1)


def pick(values: Floats, columns: Integers) -> Floats:
    """Each row's values at that row's columns."""
    return values[np.arange(len(values))[:, None], columns]


def ratio(top: Floats, bottom: Floats | np.floating[Any], otherwise: float = 0.0) -> Floats:
    """top / bottom where the bottom is positive."""
    result = np.full(np.broadcast_shapes(np.shape(top), np.shape(bottom)), otherwise)
    return np.divide(top, bottom, out=result, where=bottom > 0)
