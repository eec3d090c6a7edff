"""When a sector's claims occurred, and how much was at risk meanwhile."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from agloss.core.arrays import Floats
from agloss.core.caching import cached_property

# A period of which no more than this is missing counts as whole.
SLACK = 0.02


@dataclass(frozen=True)
class Steps:
    """A positive level over time, constant between each two edges."""

    edges: Floats
    levels: Floats

    @cached_property
    def _integrals(self) -> Floats:
        return np.append(0, np.cumsum(self.levels * np.diff(self.edges)))

    def integral(self, times: Any) -> Floats:
        return np.interp(times, self.edges, self._integrals)

    def mean(self, start: Any, end: Any) -> Floats:
        return (self.integral(end) - self.integral(start)) / (end - start)

    def at(self, times: Floats) -> Floats:
        return self.levels[np.searchsorted(self.edges[1:-1], times, side="right")]

    def over(self, level: float) -> "Steps":
        return replace(self, levels=self.levels / level)

    def times(self, other: "Steps | None") -> "Steps":
        """Between its own ends."""
        if other is None:
            return self
        edges = np.union1d(self.edges, np.clip(other.edges, *self.edges[[0, -1]]))
        middles = (edges[:-1] + edges[1:]) / 2
        return Steps(edges, self.at(middles) * other.at(middles))

    def reaching(self, start: float, end: float) -> "Steps":
        """With its first and last levels carried on as far as these."""
        return replace(self, edges=np.r_[min(self.edges[0], start), self.edges[1:-1], max(self.edges[-1], end)])


@dataclass(frozen=True)
class History:
    """Times are measured from the start of the sector's window.

    If time comes in whole `units` (days, months...), a claim's time is the number of its unit, from 0.
    """

    times: Floats
    length: float
    units: bool
    start: float = 0.0  # of the window, on the scale that all sectors share
    year: float | None = None  # its length, where times are dates
    exposure: Steps | None = None  # on the shared scale, as a multiple of the next period's

    @property
    def end(self) -> float:
        return self.start + self.length

    def elapsed(self, times: Any) -> Floats:
        """How long the next period's exposure would take to bring as many claims."""
        if self.exposure is None:
            return np.asarray(times, dtype=float)
        return self.exposure.integral(self.start + times) - self.exposure.integral(self.start)

    @property
    def exposed_length(self) -> float:
        return float(self.elapsed(self.length))

    @cached_property
    def sorted_times(self) -> Floats:
        return np.sort(self.times)

    def claims_between(self, edges: Floats) -> Floats:
        """The edges are on the shared scale. The window's last instant belongs to the stretch before it."""
        before = np.searchsorted(self.sorted_times, edges - self.start)
        return np.diff(np.where(edges >= self.end, len(self.times), before)).astype(float)

    def expected_between(self, edges: Floats) -> Floats:
        """At a steady rate."""
        elapsed = self.elapsed(np.clip(edges - self.start, 0, self.length))
        return len(self.times) * np.diff(elapsed) / self.exposed_length

    def stretch_of(self, edges: Floats) -> Any:
        """Each claim's stretch, from 1; 0 for a claim before the first."""
        return np.searchsorted(edges[:-1] - self.start, self.times, side="right")


def edges_back_from_the_end(start: float, end: float, length: float, *, units: bool, slack: float = SLACK) -> Floats:
    """Of as many periods as fit, the first of which may lack a share `slack`."""
    edges = end - length * np.arange(int((end - start) / length + slack), -1, -1)
    return np.maximum(np.round(edges) if units else edges, start)
