"""Taylor's (1977) separation: a payment per claim is its development's share times its calendar period's index."""

from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Floats
from agloss.core.reserving.triangle import Estimate, Lacking, Need, Triangle, increments


@dataclass(frozen=True)
class Separation:
    shares: Floats
    index: Floats

    @classmethod
    def of(cls, triangle: Triangle, *, geometric: bool) -> "Separation":
        """Solved back from the last diagonal. The geometric form is the same on logarithms."""
        origins, width = triangle.paid.shape
        per_claim = increments(triangle.whole(triangle.paid))
        per_claim = per_claim / triangle.positive(triangle.ultimate_claims, Need.CLAIM_COUNTS)[:, None]
        if not np.array_equal(triangle.ages, np.arange(origins, 0, -1)):
            raise Lacking(Need.EVEN_STEPS)
        if geometric:
            for origin, development in np.argwhere(per_claim <= 0)[:1].tolist():
                raise Lacking(Need.POSITIVE_CELL, origin, development)
            per_claim = np.log(per_claim)
        shares, index = np.zeros(width), np.zeros(origins)
        for period in reversed(range(origins)):
            diagonal, later = per_claim[triangle.ahead == period + 1 - origins], shares[period + 1 :].sum()
            if geometric:
                index[period] = (diagonal.sum() + later) / len(diagonal)
            else:
                index[period] = diagonal.sum() / (1 - later) if later < 1 - 1e-12 else 0
            if period < width:
                column, level = np.nansum(per_claim[:, period]), index[period:].sum()
                if not (geometric or level > 0):
                    raise Lacking(Need.POSITIVE_CELL, 0, period)
                shares[period] = (column - level) / (origins - period) if geometric else column / level
        return cls(np.exp(shares), np.exp(index)) if geometric else cls(shares, index)

    @property
    def trend(self) -> float:
        """The index's growth in a step."""
        known = np.flatnonzero(self.index > 0)
        return float(np.expm1(np.polyfit(known, np.log(self.index[known]), 1)[0])) if len(known) > 1 else 0.0

    def estimate(self, triangle: Triangle, inflation: float) -> Estimate:
        assert triangle.ultimate_claims is not None
        levels = self.index[-1] * (1 + inflation) ** np.maximum(triangle.ahead, 0)
        return Estimate.of_payments(triangle, np.outer(triangle.ultimate_claims, self.shares) * levels)
