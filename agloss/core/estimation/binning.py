"""An estimate on few cells, so that the cost of a replicate does not grow with the number of claims."""

from dataclasses import replace

import numpy as np

from agloss.core.arrays import Flags
from agloss.core.estimation.cells import Cells
from agloss.core.estimation.estimate import Estimate
from agloss.core.work import Work

_RESOLUTION = 128
_MOST_GROUPS = 20_000


def binned(estimate: Estimate, work: Work, cut: float | None = None) -> Estimate:
    """The same sample with neighbouring cells joined, but never across `cut`, and refitted."""
    resolution = _RESOLUTION
    while True:
        work.check()
        starts = _bin_starts(estimate, resolution)
        if cut is not None:
            starts[np.flatnonzero(estimate.distribution.middle[0] > cut)[:1]] = True
        groups = estimate.groups.merged(np.cumsum(starts) - 1)
        if len(groups.count) <= _MOST_GROUPS or resolution <= 16:
            break
        resolution //= 2
    first = np.flatnonzero(starts)
    cells = Cells(
        estimate.cells.low[first],
        np.maximum.reduceat(estimate.cells.high, first),
        np.logical_or.reduceat(estimate.cells.observed, first),
    )
    coarse = replace(estimate, cells=cells, groups=groups, mass=np.add.reduceat(estimate.mass, first, axis=1))
    return coarse.refitted(groups.count[None], work)


def _bin_starts(estimate: Estimate, resolution: int) -> Flags:
    """Bins hold little probability and little of the log scale; the largest amounts keep their own."""
    cells, groups = estimate.cells, estimate.groups
    if groups.cells <= 3 * resolution:
        return np.ones(groups.cells, dtype=bool)
    starts = np.zeros(groups.cells + 1, dtype=bool)

    # Cutting on both sides of a cell keeps a heaped amount apart from its neighbours.
    band = np.floor(estimate.distribution.cumulative[0] * resolution)
    starts[1:] = np.diff(band) > 0
    starts[:-1] |= estimate.mass[0] * resolution > 0.5
    starts[1:] |= estimate.mass[0] * resolution > 0.5

    positive = np.flatnonzero(cells.observed & (cells.low > 0))
    if len(positive):
        starts[[positive[0], positive[-1] + 1]] = True
        steps = np.geomspace(cells.low[positive[0]], cells.low[positive[-1]], 2 * resolution)
        starts[np.searchsorted(cells.low, steps)] = True
    starts[:2] = starts[-resolution // 2 :] = True

    # With a cut at every deductible and limit, binning leaves the estimate as it was.
    censored = groups.first < groups.last
    for bounds in (groups.entry, groups.exit + 1, groups.first[censored], groups.last[censored] + 1):
        distinct = np.flatnonzero(np.bincount(bounds))
        if len(distinct) <= resolution:
            starts[distinct] = True
    return starts[:-1]
