"""A distribution on [0, ∞) as a row of cells, each an atom or an even spread."""

from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Floats, first_reaching, pick, ratio, row_dot, running_total
from agloss.core.caching import cached_property

# A cumulative probability this close under a level has reached it: ten masses of 0.1 do not sum to 1.
LEVEL_SLACK = 1e-12


@dataclass(frozen=True)
class Distribution:
    """A batch of distributions. Cells rise and do not overlap; one with low = high is an atom."""

    low: Floats
    high: Floats
    mass: Floats

    @classmethod
    def of(cls, low: Floats, high: Floats, mass: Floats) -> "Distribution":
        """From arrays that broadcast to rows × cells."""
        return cls(*np.broadcast_arrays(low, high, np.atleast_2d(mass)))

    @classmethod
    def atoms(cls, values: Floats, mass: Floats) -> "Distribution":
        return cls.of(values, values, mass)

    @classmethod
    def joined(cls, *parts: "Distribution") -> "Distribution":
        return cls(
            np.hstack([part.low for part in parts]),
            np.hstack([part.high for part in parts]),
            np.hstack([part.mass for part in parts]),
        )

    @property
    def rows(self) -> int:
        return self.mass.shape[0]

    @property
    def cells(self) -> int:
        return self.mass.shape[1]

    @cached_property
    def middle(self) -> Floats:
        return (self.low + self.high) / 2

    @cached_property
    def mean(self) -> Floats:
        return row_dot(self.mass, self.middle)

    @cached_property
    def variance(self) -> Floats:
        return self.central_moment(2)

    @cached_property
    def cumulative(self) -> Floats:
        """The probability below each cell, and then the whole."""
        return running_total(self.mass)

    @property
    def prob_zero(self) -> Floats:
        return np.sum(self.mass, axis=1, where=self.high == 0)

    def central_moment(self, order: int) -> Floats:
        """Of order 2, 3 or 4."""
        offset = self.middle - self.mean[:, None]
        square = offset * offset
        within = (self.high - self.low) ** 2 / 12
        if order == 2:
            return row_dot(self.mass, square + within)
        if order == 3:
            return row_dot(self.mass, offset * (square + 3 * within))
        return row_dot(self.mass, square * (square + 6 * within) + 1.8 * within**2)

    def row(self, index: int) -> "Distribution":
        chosen = slice(index, index + 1)
        return Distribution(self.low[chosen], self.high[chosen], self.mass[chosen])

    def columns(self, chosen: slice) -> "Distribution":
        return Distribution(self.low[:, chosen], self.high[:, chosen], self.mass[:, chosen])

    def normalised(self) -> "Distribution":
        return Distribution(self.low, self.high, ratio(self.mass, self.mass.sum(axis=1, keepdims=True)))

    def subdivided(self, pieces: int) -> "Distribution":
        """The same distribution with each cell cut into equal pieces."""
        edges = self.low[..., None] + (self.high - self.low)[..., None] * np.linspace(0, 1, pieces + 1)
        low = edges[..., :-1].reshape(self.rows, -1)
        high = edges[..., 1:].reshape(self.rows, -1)
        return Distribution(low, high, np.repeat(self.mass / pieces, pieces, axis=1))

    def between(self, bottom: float, top: float) -> "Distribution":
        """The part on [bottom, top), with its mass as it is."""
        touched = np.flatnonzero(((self.high >= bottom) & (self.low < top)).any(axis=0))
        part = self.columns(slice(touched[0], touched[-1] + 1) if len(touched) else slice(0, 1))
        low = np.clip(part.low, bottom, top)
        high = np.clip(part.high, bottom, top)
        width = part.high - part.low
        share = np.where(width > 0, ratio(high - low, width), (part.low >= bottom) & (part.low < top))
        return Distribution(low, high, part.mass * share)

    def quantile(self, levels: Floats) -> Floats:
        """The least x with P(Y ≤ x) ≥ level, as rows × levels."""
        return self.quantile_and_partial_mean(levels)[0]

    def quantile_and_partial_mean(self, levels: Floats) -> tuple[Floats, Floats]:
        """The quantiles, and the integral of the quantile function from 0 to each level."""
        cell = first_reaching(self.cumulative[:, 1:], np.maximum(levels - LEVEL_SLACK, 1e-300))
        inside = levels - pick(self.cumulative, cell)
        low = pick(self.low, cell)
        share = np.clip(ratio(inside, pick(self.mass, cell)), 0, 1)
        quantile = low + share * (pick(self.high, cell) - low)
        return quantile, pick(self._partial_means, cell) + inside * (low + quantile) / 2

    def cdf(self, points: Floats) -> Floats:
        """P(Y ≤ x) under the first row."""
        low, high = self.low[0], self.high[0]
        cell = np.maximum(np.searchsorted(low, points, side="right") - 1, 0)
        share = np.where(points >= high[cell], 1.0, ratio(points - low[cell], high[cell] - low[cell]))
        return self.cumulative[0, cell] + np.clip(share, 0, 1) * self.mass[0, cell]

    def below(self, points: Floats) -> tuple[Floats, Floats]:
        """P(Y < x) and E[Y; Y < x], for each row's own points. A single distribution serves every row of them."""
        if self.rows == 1:
            passed = np.searchsorted(self.high[0], points)
        else:
            passed = np.column_stack([np.count_nonzero(self.high < column[:, None], axis=1) for column in points.T])
        cell = np.minimum(passed, self.cells - 1)
        low, high = pick(self.low, cell), pick(self.high, cell)
        end = np.clip(points, low, high)
        inside = pick(self.mass, cell) * np.where(points > high, 1, ratio(end - low, high - low))
        return pick(self.cumulative, cell) + inside, pick(self._partial_means, cell) + inside * (low + end) / 2

    def limited_mean(self, points: Floats) -> Floats:
        """E min(Y, x) under the first row."""
        cell = np.maximum(np.searchsorted(self.low[0], points, side="right") - 1, 0)
        low, high = self.low[0, cell], self.high[0, cell]
        end = np.clip(points, low, high)
        inside = np.minimum(points, end - ratio((end - low) ** 2, 2 * (high - low)))
        # Summed from the top, since a long tail's cells hold less than the round-off of one.
        beyond = np.append(np.cumsum(self.mass[0, ::-1])[::-1], 0)[cell + 1]
        return self._partial_means[0, cell] + inside * self.mass[0, cell] + points * beyond

    @cached_property
    def _partial_means(self) -> Floats:
        return running_total(self.mass * self.middle)
