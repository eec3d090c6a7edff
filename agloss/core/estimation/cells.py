"""A sample restated on the cells that can carry probability.

The nonparametric estimate puts mass only on Turnbull's innermost intervals (Turnbull 1976, with Frydman's 1994
correction for truncation). For most samples these are the distinct exact amounts and, at most, one cell at an end.
"""

from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from agloss.core.arrays import Flags, Floats, Integers, sum_by
from agloss.core.estimation.sample import Sample


class Method(Enum):
    FORWARD = auto()  # the product-limit estimator
    BACKWARD = auto()  # its mirror image
    TURNBULL = auto()


@dataclass(frozen=True)
class Groups:
    """Claims that the estimator cannot tell apart.

    Each lies in one of the cells `first` to `last`, and would have been recorded in any of `entry` to `exit`.
    """

    cells: int
    first: Integers
    last: Integers
    entry: Integers
    exit: Integers
    count: Floats
    real: Flags  # false for the claim added to a risk set that would empty

    def mirrored(self) -> "Groups":
        top = self.cells - 1
        return replace(self, first=top - self.last, last=top - self.first, entry=top - self.exit, exit=top - self.entry)

    def passing(self, weights: Floats) -> Floats:
        """For each cell, the weight of the claims that were at risk there and are known to lie beyond it."""
        change = sum_by(self.first, weights, self.cells) - sum_by(self.entry, weights, self.cells)
        # Summed from the top, where risk sets are small and round-off would otherwise pile up.
        passing = np.zeros_like(change)
        passing[:, :-1] = np.cumsum(change[:, :0:-1], axis=1)[:, ::-1]
        return np.maximum(passing, 0)

    def collapses(self) -> Integers:
        """The cells at which the risk set empties although later claims have yet to enter it."""
        last_entry = self.entry.max()
        if last_entry == 0:
            return np.zeros(0, dtype=int)
        return np.flatnonzero(self.passing(self.count[None])[0, :last_entry] < 0.5)

    def padded(self, cells: Integers) -> "Groups":
        """With one more claim at risk in each of these cells, which passes it."""
        top = np.full(len(cells), self.cells - 1)
        return Groups(
            self.cells,
            np.concatenate([self.first, cells + 1]),
            np.concatenate([self.last, top]),
            np.concatenate([self.entry, cells]),
            np.concatenate([self.exit, top]),
            np.concatenate([self.count, np.ones(len(cells))]),
            np.concatenate([self.real, np.zeros(len(cells), dtype=bool)]),
        )

    def merged(self, bin_of_cell: Integers) -> "Groups":
        """On fewer cells (under 2¹⁵), with the groups that then coincide joined."""
        cells = int(bin_of_cell[-1]) + 1
        shape = (cells, cells, cells, cells, 2)
        parts = [bin_of_cell[index] for index in (self.first, self.last, self.entry, self.exit)]
        keys, group = np.unique(np.ravel_multi_index((*parts, self.real), shape), return_inverse=True)
        first, last, entry, leaving, real = np.unravel_index(keys, shape)
        return Groups(
            cells, first, last, entry, leaving, np.bincount(group, self.count).astype(float), real.astype(bool)
        )


@dataclass(frozen=True)
class Cells:
    low: Floats
    high: Floats
    observed: Flags  # holds exact amounts, as against an interval known only from censoring


def choose_method(sample: Sample) -> Method:
    """A truncation point that all claims share only conditions the distribution, and needs no estimator."""
    if not sample.left_censored.any() and sample.upper.min() == sample.upper.max():
        return Method.FORWARD
    if not sample.right_censored.any() and max(sample.lower.min(), 0) == max(sample.lower.max(), 0):
        return Method.BACKWARD
    return Method.TURNBULL


def lay_out_plain(sample: Sample) -> tuple[Cells, Groups]:
    """Of a sample whose claims all weigh the same: a cell and a group for each distinct amount."""
    values, counts = np.unique(sample.values, return_counts=True)
    cell, everywhere = np.arange(len(values)), np.ones(len(values), dtype=bool)
    groups = Groups(
        len(cell), cell, cell, np.zeros_like(cell), np.full_like(cell, cell[-1]), counts.astype(float), everywhere
    )
    return Cells(values, values, everywhere), groups


def lay_out(sample: Sample, method: Method) -> tuple[Cells, Groups]:
    """The cells, and one group for each claim in the sample's order. Fastest on a sorted sample."""
    floor, ceiling = _recording_range(sample)
    start = np.where(sample.left_censored, floor, sample.values)
    np.nextafter(start, np.inf, out=start, where=sample.right_censored)
    end = np.where(sample.right_censored, ceiling, sample.values)
    np.nextafter(end, -np.inf, out=end, where=sample.left_censored)
    if method is Method.TURNBULL:
        starts = np.concatenate([start, _up(ceiling[np.isfinite(ceiling)])])
        low, high = _innermost(starts, np.concatenate([end, _down(floor[floor > 0])]))
        possible = np.searchsorted(np.sort(start), low, side="right") > np.searchsorted(np.sort(end), high)
        low, high = low[possible], high[possible]
    else:
        low, high = _innermost(start, end)

    groups = Groups(
        cells=len(low),
        first=np.searchsorted(low, start),
        last=np.searchsorted(high, end, side="right") - 1,
        entry=np.searchsorted(low, floor),
        exit=np.searchsorted(high, ceiling, side="right") - 1,
        count=np.ones(len(sample)),
        real=np.ones(len(sample), dtype=bool),
    )
    observed = np.zeros(len(low), dtype=bool)
    observed[groups.first[sample.exact]] = True
    # Nothing is known beyond the largest value, so what lies there stays as an atom on it.
    largest = sample.values.max()
    return Cells(np.minimum(low, largest), np.minimum(high, largest), observed), groups


def _recording_range(sample: Sample) -> tuple[Floats, Floats]:
    """The least and the greatest amount at which each claim would have been recorded.

    A truncation point itself is excluded, unless some exact amount shows that it was not.
    """
    exact = sample.exact
    floor = np.maximum(sample.lower, 0)
    if not (exact & (sample.values == sample.lower)).any():
        np.nextafter(floor, np.inf, out=floor, where=floor > 0)
    ceiling = np.array(sample.upper)
    if not (exact & (sample.values == sample.upper)).any():
        np.nextafter(ceiling, 0, out=ceiling, where=np.isfinite(ceiling))
    return floor, ceiling


def _innermost(starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """The closed intervals from a start to the next end that hold no other start."""
    starts, ends = np.unique(starts), np.unique(ends)
    following = np.searchsorted(ends, starts)
    keep = (np.diff(following, append=len(ends)) > 0) & (following < len(ends))
    return starts[keep], ends[following[keep]]


def _up(values: Floats) -> Floats:
    return np.nextafter(values, np.inf)


def _down(values: Floats) -> Floats:
    return np.nextafter(values, -np.inf)
