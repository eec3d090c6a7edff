"""How well a model suits its sample.

Every test compares two counts of claims up to each amount: those seen, with a censored claim spread over its range as
the model would spread it; and those expected, given each claim's truncation. For a plain sample these are the usual
tests.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from agloss.core.arrays import Floats, sums_at
from agloss.core.fitting.family import log_between
from agloss.core.fitting.model import Model
from agloss.core.fitting.observations import Observations, distinct_rows

LEAST_EXPECTED = 5
_MOST_CELLS = 200
# Pairs of a range and a point; past this, the Kolmogorov–Smirnov distance is sought at fewer points.
_MOST_PAIRS = 2_000_000
_MOST_POINTS = 200_000


@dataclass(frozen=True)
class Goodness:
    """NaN marks a test that the sample does not allow."""

    chi_square: float
    g_square: float
    freedom: float
    distance: float  # Kolmogorov–Smirnov
    anderson_darling: float
    size: float

    @property
    def chi_square_p(self) -> float:
        return float(special.chdtrc(self.freedom, self.chi_square))

    @property
    def g_square_p(self) -> float:
        return float(special.chdtrc(self.freedom, self.g_square))

    @property
    def is_rejected(self) -> bool:
        """The χ² test must be surer, since round amounts alone can fail it."""
        return self.distance_p < 0.05 or self.chi_square_p < 0.01

    @property
    def distance_p(self) -> float:
        """With Stephens' (1970) scaling. It takes the parameters as known, and so is lenient."""
        root = np.sqrt(self.size)
        return float(special.kolmogorov(self.distance * (root + 0.12 + 0.11 / root)))


@dataclass(frozen=True)
class _Ranges:
    low: Floats
    high: Floats
    claims: Floats

    @classmethod
    def of(cls, low: Floats, high: Floats, claims: Floats) -> "_Ranges":
        if not len(low):
            return cls(low, high, claims)
        first, kind = distinct_rows(low, high)
        return cls(low[first], high[first], sums_at(kind, claims))

    def up_to(self, points: Floats, model: Model) -> Floats:
        """The claims at or below each point."""
        above, counts = model.log_survival(points)[0], np.zeros(len(points))
        size = max(_MOST_PAIRS // len(points), 1)
        for start in range(0, len(self.low), size):
            part = slice(start, start + size)
            low, high = (model.log_survival(end[part])[0][:, None] for end in (self.low, self.high))
            shares = np.expm1(np.clip(above, high, low) - low) / np.minimum(np.expm1(high - low), -1e-300)
            counts += self.claims[part] @ np.where(points >= self.high[part, None], 1, shares)
        return counts


class Examiner:
    def __init__(self, seen: Observations) -> None:
        self._seen, exact, claims = seen, seen.exact, seen.weights[0]
        self._values, kind = np.unique(seen.low[exact], return_inverse=True)
        self._so_far = np.append(0, np.cumsum(sums_at(kind, claims[exact])))
        self._censored = _Ranges.of(seen.low[~exact], seen.high[~exact], claims[~exact])
        self._recorded = _Ranges.of(seen.lower, seen.upper, claims)

    def shares(self, points: Floats, model: Model) -> tuple[Floats, Floats]:
        """Of the claims at or below each point: seen, and expected."""
        seen = self._so_far[np.searchsorted(self._values, points, side="right")] + self._censored.up_to(points, model)
        return seen / self._seen.size, self._recorded.up_to(points, model) / self._seen.size

    def examine(self, model: Model, parameters: int) -> Goodness:
        size = self._seen.size
        seen, expected = (size * np.diff(each, prepend=0, append=1) for each in self.shares(self._edges(model), model))
        seen, expected = pooled(np.maximum(seen, 0), np.maximum(expected, 0))
        freedom = len(seen) - parameters - 1
        chi_square = np.sum((seen - expected) ** 2 / expected)
        g_square = max(2 * np.sum(special.xlogy(seen, seen / expected)), 0)
        tests = Goodness(chi_square, g_square, freedom, self._distance(model), self._anderson_darling(model), size)
        return tests if freedom > 0 else replace(tests, chi_square=np.nan, g_square=np.nan, freedom=np.nan)

    def _edges(self, model: Model) -> Floats:
        """Of cells before pooling. None cuts through a stretch in which most claims are censored."""
        seen = self._seen
        if seen.whole_numbers:
            least, most = self._values[[0, -1]]
            return np.arange(least - 1, most + 1, max((most - least) // 5000, 1))
        cells = min(int(2 * seen.size**0.4), _MOST_CELLS)
        edges = seen.edges(int(np.clip(_MOST_PAIRS // len(self._recorded.low), _MOST_CELLS, 8 * _MOST_CELLS)))
        expected = self._recorded.up_to(edges, model) / seen.size
        edges = np.unique(edges[np.minimum(np.searchsorted(expected, np.arange(1, cells) / cells), len(edges) - 1)])
        censored = self._censored
        cut = np.array([censored.claims[(censored.low < edge) & (edge < censored.high)].sum() for edge in edges])
        above = seen.size * (1 - self.shares(edges, model)[0])
        kept = edges[(cut <= 0.9 * above) & (cut <= 0.9 * (seen.size - above))]
        return np.append([0.0] * seen.has_zeros, kept if len(kept) else edges[:1])

    def _distance(self, model: Model) -> float:
        ends = np.concatenate([self._censored.low, self._censored.high])
        points = np.union1d(self._values, ends[np.isfinite(ends)])
        ranges = len(self._censored.low) + len(self._recorded.low)
        points = points[:: len(points) // int(np.clip(_MOST_PAIRS // ranges, 100, _MOST_POINTS)) + 1]
        before = points - 0.5 if self._seen.whole_numbers else np.nextafter(points, -np.inf)
        seen, expected = self.shares(np.append(before, points), model)
        return float(np.abs(seen - expected).max())

    def _anderson_darling(self, model: Model) -> float:
        """For exact amounts that share their truncation."""
        seen, recorded = self._seen, self._recorded
        if len(self._censored.low) or len(recorded.low) > 1 or seen.whole_numbers or seen.has_zeros:
            return np.nan
        floor, ceiling, above = (model.log_survival(each)[0] for each in (recorded.low, recorded.high, self._values))
        if (above >= floor).any() and self._values[0] <= max(seen.floor, model.proper[0].values.get("min", 0)):
            return np.nan
        inside = log_between(floor, ceiling)
        below, beyond = log_between(floor, above) - inside, log_between(above, ceiling) - inside
        # The sums of 2i − 1, and of 2(n − i) + 1, over the ranks of each distinct value.
        rising, falling = np.diff(self._so_far**2), -np.diff((seen.size - self._so_far) ** 2)
        return float(-seen.size - (rising @ below + falling @ beyond) / seen.size)


def pooled(seen: Floats, expected: Floats) -> tuple[Floats, Floats]:
    """Neighbouring cells joined until each expects enough."""
    starts, held = [0], 0.0
    for cell, each in enumerate(expected.tolist()):
        if held >= LEAST_EXPECTED:
            starts.append(cell)
            held = 0.0
        held += each
    if held < LEAST_EXPECTED and len(starts) > 1:
        starts.pop()
    return np.add.reduceat(seen, starts), np.add.reduceat(expected, starts)
