"""A sample as a likelihood sees it: groups of like claims, each with what is known of it and how it was selected."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit

from agloss.core.arrays import Flags, Floats, Integers, sums_at
from agloss.core.caching import cached_property
from agloss.core.estimation.sample import Sample

# No more censoring and truncation points than this get an edge each when claims are put in cells.
_MOST_KEPT_BOUNDS = 40


@dataclass(frozen=True)
class Observations:
    """A group is exactly `low` if that equals `high`, and otherwise lies in (low, high].

    It was recorded only because it lay in (lower, upper].
    """

    low: Floats
    high: Floats
    lower: Floats
    upper: Floats
    weights: Floats  # rows × groups
    whole_numbers: bool = False

    @classmethod
    def of(cls, sample: Sample, rounding: float = 0.0) -> "Observations":
        """`rounding` is the step to which the values were rounded."""
        values, lower = sample.values, np.where(sample.lower > 0, sample.lower, -np.inf)
        low, high = values, values
        if rounding:
            low = np.maximum(np.where(values > rounding / 2, values - rounding / 2, -np.inf), lower)
            high = np.minimum(values + rounding / 2, sample.upper)
        low = np.where(sample.left_censored, lower, np.where(sample.right_censored, values, low))
        high = np.where(sample.right_censored, sample.upper, np.where(sample.left_censored, values, high))
        return cls.merged(low, high, lower, sample.upper, np.ones(len(values)))

    @classmethod
    def of_counts(cls, counts: Floats) -> "Observations":
        values, periods = np.unique(counts, return_counts=True)
        return cls.tallied(values.astype(float), periods[None].astype(float))

    @classmethod
    def tallied(cls, counts: Floats, periods: Floats) -> "Observations":
        everywhere = np.full(len(counts), np.inf)
        return cls(counts, counts, -everywhere, everywhere, periods, whole_numbers=True)

    @classmethod
    def merged(cls, low: Floats, high: Floats, lower: Floats, upper: Floats, weights: Floats) -> "Observations":
        first, group = distinct_rows(low, high, lower, upper)
        return cls(low[first], high[first], lower[first], upper[first], sums_at(group, weights)[None])

    def __len__(self) -> int:
        return len(self.low)

    @cached_property
    def size(self) -> float:
        return float(self.weights[0].sum())

    @cached_property
    def exact(self) -> Flags:
        return self.low == self.high

    @property
    def has_zeros(self) -> bool:
        return not self.whole_numbers and bool((self.exact & (self.low == 0)).any())

    @property
    def floor(self) -> float:
        return max(float(self.lower.min()), 0.0)

    @property
    def ceiling(self) -> float:
        return float(self.upper.max())

    @cached_property
    def values(self) -> Floats:
        """One value to stand for each group: the middle of its range, or the end of one that is open."""
        low = np.maximum(self.low, 0)
        return np.where(np.isinf(self.high), low, (low + self.high) / 2)

    @cached_property
    def _rising(self) -> tuple[Floats, Floats]:
        order = np.argsort(self.values, kind="stable")
        order = order[(self.values[order] > 0) | self.whole_numbers]
        return self.values[order], np.cumsum(self.weights[0, order])

    def quantiles(self, levels: Floats) -> Floats:
        """Of the values as they were recorded, without the amounts of zero."""
        values, so_far = self._rising
        return values[np.minimum(np.searchsorted(so_far, levels * so_far[-1]), len(values) - 1)]

    @property
    def distinct_values(self) -> int:
        values = self._rising[0]
        return int(np.count_nonzero(np.diff(values))) + (len(values) > 0)

    def parts(self, size: int) -> Iterator["Observations"]:
        for start in range(0, len(self), size):
            part = slice(start, start + size)
            ends = self.low[part], self.high[part], self.lower[part], self.upper[part]
            yield Observations(*ends, self.weights[:, part], self.whole_numbers)

    def reweighted(self, rng: np.random.Generator, rows: int) -> "Observations":
        return replace(self, weights=rng.standard_gamma(self.weights[0], (rows, len(self))))

    def edges(self, cells: int) -> Floats:
        """Of about so many cells of like size, finer in the tails. Each lies between two recorded values."""
        reach = np.log(2 * self.size)
        levels = np.append(np.linspace(0, 1, cells // 2), expit(np.linspace(-reach, reach, cells // 2)))
        values, chosen = self._rising[0], np.unique(self.quantiles(levels))
        if self.whole_numbers:
            return np.append(chosen[0] - 0.5, chosen + 0.5)
        following = values[np.minimum(np.searchsorted(values, chosen, side="right"), len(values) - 1)]
        # The largest value gets a closed cell, or it would pass for censored.
        step = max(values[-1] - values[max(np.searchsorted(values, values[-1]) - 1, 0)], 1e-9 * values[-1])
        edges = np.where(following > chosen, (chosen + following) / 2, values[-1] + step / 2)
        ends = np.concatenate([self.low[~self.exact], self.high[~self.exact]])
        ends = np.unique(ends[np.isfinite(ends)])
        if not self.exact.any() and len(ends):
            return np.unique(_nearest(np.append(values[0], edges), ends))
        return np.unique(np.append(max(values[0] - (edges[0] - values[0]), values[0] / 2), edges))

    def in_cells(self, cells: int) -> "Observations":
        """With every end moved to the edge of a cell. The likelihood is then quick, and has no spikes."""
        edges = self.edges(cells)
        for bounds in (self.lower, self.upper, self.low[~self.exact], self.high[~self.exact]):
            distinct = np.unique(bounds[np.isfinite(bounds)])
            edges = np.union1d(edges, distinct if len(distinct) <= _MOST_KEPT_BOUNDS else distinct[[0, -1]])
        edges = np.concatenate([[-np.inf], edges, [np.inf]])
        lower, upper, low, high = (_place(each, edges) for each in (self.lower, self.upper, self.low, self.high))
        upper = np.maximum(upper, lower + 1)
        low = np.clip(np.where(low < high, low, np.searchsorted(edges, self.values) - 1), lower, upper - 1)
        high = np.clip(high, low + 1, upper)
        # An exact value lies in one cell, which the nearest edges need not enclose.
        high = np.where(self.exact, low + 1, high)
        zero = self.exact & (self.low == 0) & (not self.whole_numbers)
        ends = np.where(zero, 0, edges[low]), np.where(zero, 0, edges[high]), edges[lower], edges[upper]
        return replace(Observations.merged(*ends, self.weights[0]), whole_numbers=self.whole_numbers)


def distinct_rows(*columns: Floats) -> tuple[Integers, Integers]:
    """The position of one row of each kind, and each row's kind."""
    varying = [column for column in columns if (column != column[0]).any()] or [columns[0]]
    order = np.lexsort(varying[::-1])
    is_new = np.zeros(len(order), dtype=bool)
    is_new[0] = True
    for column in varying:
        is_new[1:] |= column[order[1:]] != column[order[:-1]]
    kind = np.empty(len(order), dtype=np.intp)
    kind[order] = np.cumsum(is_new) - 1
    return order[is_new], kind


def _nearest(points: Floats, among: Floats) -> Floats:
    return among[np.searchsorted((among[:-1] + among[1:]) / 2, points)]


def _place(points: Floats, edges: Floats) -> Integers:
    """The nearest edge; the first and last are infinite."""
    return np.searchsorted(np.concatenate([[-1e300], (edges[1:-2] + edges[2:-1]) / 2, [1e300]]), points)
