"""The claims above a threshold, measured from it.

Unlike a `Sample`, each row may have values of its own, so that hundreds of simulated samples are fitted at once.
"""

from dataclasses import dataclass, replace

import numpy as np

from agloss.core.arrays import Flags, Floats, Integers, ratio, sums_at
from agloss.core.estimation.sample import Sample
from agloss.core.fitting.observations import Observations


@dataclass(frozen=True)
class Excesses:
    """Each array has a column for each claim, or group of like claims, and broadcasts to a row for each replicate."""

    values: Floats
    exact: Flags  # or else right-censored
    entry: Floats  # the truncation point; 0 if it is under the threshold
    exit: Floats
    weights: Floats

    @classmethod
    def of(cls, sample: Sample, threshold: float) -> "Excesses":
        """In rising order. A left-censored claim may not be above the threshold at all, and is left out."""
        above = sample.take(np.flatnonzero((sample.values > threshold) & ~sample.left_censored))
        if not above.is_plain:
            above = above.take(np.lexsort((above.upper, above.lower, above.right_censored, above.values)))
        values = np.sort(above.values) - threshold
        entry, exit = np.maximum(above.lower - threshold, 0), above.upper - threshold
        return cls(values[None], above.exact[None], entry[None], exit[None], np.ones((1, len(values))))

    def __len__(self) -> int:
        return self.values.shape[1]

    @property
    def exact_count(self) -> Floats:
        return np.sum(self.weights * self.exact, axis=1)

    @property
    def has_ceiling(self) -> bool:
        return bool(np.isfinite(self.exit).any())

    @property
    def is_plain(self) -> bool:
        return bool(self.exact.all() and not self.entry.any() and not self.has_ceiling)

    def observations(self) -> Observations:
        """Of the first row."""
        values, exit = self.values[0], self.exit[0]
        return Observations(values, np.where(self.exact[0], values, exit), self.entry[0], exit, self.weights[:1])

    def on_logs(self, threshold: float) -> "Excesses":
        """Pareto claims are exponential on this scale."""
        values, entry, exit = (np.log1p(each / threshold) for each in (self.values, self.entry, self.exit))
        return replace(self, values=values, entry=entry, exit=exit)

    def take(self, columns: Integers) -> "Excesses":
        return Excesses(*(array[:, columns] for array in vars(self).values()))

    def grouped(self, most: int) -> "Excesses":
        """Neighbours joined at their means, into about `most` groups of each kind. The largest stay apart."""
        if len(self) <= most:
            return self
        from_top = np.arange(len(self), 0, -1)
        place = np.minimum(from_top, most // 4) + np.log(from_top) * (most / 4 / np.log(len(self)))
        group = (place + from_top * (most / 2 / len(self))).astype(np.intp)
        if not self.is_plain:
            # A claim far above its own deductible says more than one just above it.
            start = (8 * ratio(self.entry[0], self.values[0])).astype(np.intp) + (self.entry[0] > 0)
            group = ((group * 10 + start) * 2 + self.exact[0]) * 2 + np.isfinite(self.exit[0])
        counts = sums_at(group, self.weights[0])
        held = np.flatnonzero(counts)[::-1]
        values, exact, entry, exit = (
            sums_at(group, each[0] * self.weights[0])[held] / counts[held]
            for each in (self.values, self.exact, self.entry, self.exit)
        )
        return Excesses(values[None], exact[None] > 0.5, entry[None], exit[None], counts[held][None])
