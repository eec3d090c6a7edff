"""The share of claims reported by each delay: the chain ladder on counts, which is a product-limit estimate.

Time is in cells that are counted back from the valuation date. A claim of `age` a, with a `delay` d ≤ a, was reported
a − d cells ago. With h(d) the share of the claims known by delay d that came just then, F(d − 1) = F(d) (1 − h(d)).
"""

from dataclasses import dataclass, replace

import numpy as np

from agloss.core.arrays import Floats, Integers, ratio, sums_at

_LEAST_REPORTED = 1e-3
# A delay that only the oldest few claims could show would stand for a great many claims, so it is shortened.
_OLDEST_SHARE = 0.15
_RECENT_SHARES = (0.1, 0.2, 0.3, 0.5)
# Of the log-rank statistic, allowing for the four windows; and the least change in the claims to come that matters.
_SIGNIFICANT, _MATERIAL = 3.5, 0.15
_ROUNDS = 150


def longest_delay(cells: int) -> int:
    return cells - 1 - int(_OLDEST_SHARE * cells)


@dataclass(frozen=True)
class Reports:
    """How many claims have each age and delay."""

    age: Integers
    delay: Integers
    claims: Floats
    cells: int
    latest: int  # the cells whose claims show today's speed

    @classmethod
    def of(cls, ages: Integers, delays: Integers, cells: int) -> "Reports":
        pairs, claims = np.unique(ages * cells + np.minimum(delays, longest_delay(cells)), return_counts=True)
        return cls(pairs // cells, pairs % cells, claims.astype(float), cells, cells)

    @property
    def by_age(self) -> Floats:
        return sums_at(self.age, self.claims, self.cells)

    def shares(self) -> Floats:
        """F, at each delay."""
        came, known = self._risk_sets()
        # Half a claim more, so that a lone late claim cannot say that none ever comes early.
        staying = 1 - came[1:] / (known[1:] + 0.5)
        return np.maximum(np.append(np.cumprod(staying[::-1])[::-1], 1), _LEAST_REPORTED)

    def reweighted(self, rng: np.random.Generator) -> "Reports":
        return replace(self, claims=rng.standard_gamma(self.claims))

    def at_todays_speed(self) -> "Reports":
        """With only the latest cells, if their reports came much faster or slower than the earlier ones.

        Once a change is known, half as much evidence shows that it is more recent still.
        """
        shortest = max(int(_RECENT_SHARES[0] * self.cells), 1)
        windows = {each for share in _RECENT_SHARES if (each := int(share * self.latest)) >= shortest}
        if not windows:
            return self
        recent = max(
            (replace(self, latest=each) for each in sorted(windows)), key=lambda each: abs(self._log_rank(each))
        )
        evidence = min(
            abs(self._log_rank(recent)) / _SIGNIFICANT, abs(recent.unreported / self.unreported - 1) / _MATERIAL
        )
        if evidence < (1 if self.latest == self.cells else 0.5):
            return self
        return recent.at_todays_speed()

    @property
    def unreported(self) -> float:
        """In cells' worth of claims, at a steady rate. It is also about the mean delay."""
        return float(np.sum(1 - self.shares())) + 1e-9

    def shortest_seen(self, ages: Integers) -> Integers:
        """The least delay that counts. The claims of older cells count only for the longest, which they alone show."""
        return np.where(ages < self.latest, 0, ages - self.latest // 4)

    def _risk_sets(self) -> tuple[Floats, Floats]:
        """At each delay: the claims that came then, and those known by then."""
        entry = np.maximum(self.delay, self.shortest_seen(self.age))
        came = sums_at(self.delay, self.claims * (entry == self.delay), self.cells)
        changes = sums_at(entry, self.claims, self.cells + 1) - sums_at(self.age + 1, self.claims, self.cells + 1)
        return came, np.maximum(np.cumsum(changes)[:-1], came)

    def _log_rank(self, recent: "Reports") -> float:
        (came, known), (came_lately, known_lately) = self._risk_sets(), recent._risk_sets()
        share = ratio(known_lately, known)
        variance = np.sum(came * share * (1 - share) * (1 - ratio(came, known)))
        return float(np.sum(came_lately - came * share) / np.sqrt(variance)) if variance > 1 else 0.0


def placed_delays(ages: Integers, least: Integers, most: Integers, cells: int, levels: Floats) -> Integers:
    """Where a delay is known only to lie between two, as from the valuation that first lists its claim.

    Their distribution is found by self-consistency (Turnbull, 1976), and each is put at its own level of it.
    """
    longest = longest_delay(cells)
    least, most = np.minimum(least, longest), np.minimum(most, longest)
    spans, claims = np.unique(np.stack([ages, least, most]), axis=1, return_counts=True)
    age, low, high = spans
    of_age, chances = sums_at(age, claims * 1.0, cells), np.diff(1 - 0.5 ** np.linspace(0, 8, cells + 1))
    for _round in range(_ROUNDS):
        running = np.append(0, np.cumsum(chances))
        weights = claims / np.maximum(running[high + 1] - running[low], 1e-300)
        came = chances * np.cumsum(sums_at(low, weights, cells + 1) - sums_at(high + 1, weights, cells + 1))[:-1]
        known = np.cumsum(came) - np.append(0, np.cumsum(of_age)[:-1])
        staying = 1 - np.clip(ratio(came, known), 0, 0.999)[1:]
        chances = np.maximum(np.diff(np.append(np.cumprod(staying[::-1])[::-1], 1), prepend=0), 1e-12)
    running = np.append(0, np.cumsum(chances))
    drawn = running[least] + levels * (running[most + 1] - running[least])
    return np.clip(np.searchsorted(running, drawn, side="right") - 1, least, most)
