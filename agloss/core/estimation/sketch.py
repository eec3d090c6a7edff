"""Small distributions that stand in for many simulated values."""

import numpy as np
from scipy.special import expit

from agloss.core.arrays import Floats
from agloss.core.estimation.distribution import Distribution

# A value with at least this probability is kept, and drawn, as an atom.
ATOM_SHARE = 0.001
# Even on the logit scale, so that both tails keep their detail.
_KNOTS = expit(np.linspace(-12, 12, 2401))


def sketch_counts(counts: Floats) -> Distribution:
    """The exact frequencies of whole numbers."""
    least = counts.min()
    if counts.max() - least > 10 * len(counts):
        values, frequency = np.unique(counts, return_counts=True)
        return Distribution.atoms(values, frequency / len(counts))
    frequency = np.bincount((counts - least).astype(np.intp))
    seen = np.flatnonzero(frequency)
    return Distribution.atoms(least + seen, frequency[seen] / len(counts))


def sketch_values(values: Floats) -> Distribution:
    """From values in rising order. Zero and every value that recurs stay atoms."""
    size = len(values)
    ranks = np.concatenate([[0], (_KNOTS * size).astype(np.intp), np.arange(0, size, max(size // 2000, 1)), [size - 1]])
    knots = np.unique(values[ranks])
    before = np.searchsorted(values, knots)
    through = np.searchsorted(values, knots, side="right")
    is_atom = (through - before > 1) | (knots == 0)
    is_atom[0] = True
    before = np.where(is_atom, before, through)
    # Cells alternate: the atom on a knot, then the spread up to the next.
    edges = np.repeat(knots, 2)
    cumulative = np.column_stack([before, through]).ravel() / size
    return Distribution.of(edges[:-1], edges[1:], np.diff(cumulative))


def thinned(distribution: Distribution) -> Distribution:
    """A single distribution on few enough cells to keep and draw, with its atoms intact."""
    if distribution.cells <= 2 * len(_KNOTS):
        return distribution
    low, high, mass = distribution.low[0], distribution.high[0], distribution.mass[0]
    starts = np.zeros(distribution.cells + 1, dtype=bool)
    cut = np.searchsorted(distribution.cumulative[0, 1:], np.concatenate([_KNOTS, np.linspace(0, 1, 1000)]))
    alone = np.flatnonzero((low == high) & ((mass >= ATOM_SHARE) | (low == 0)))
    starts[np.concatenate([[0], cut, np.minimum(cut + 1, distribution.cells), alone, alone + 1])] = True
    first = np.flatnonzero(starts[:-1])
    return Distribution.of(low[first], np.maximum.reduceat(high, first), np.add.reduceat(mass, first))
