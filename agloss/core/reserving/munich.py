"""The Munich chain ladder (Quarg and Mack 2004).

An origin that has paid little of its incurred gets a larger paid factor and a smaller incurred one, and the reverse,
by as much as the triangle's own past shows.
"""

from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Floats, ratio
from agloss.core.reserving.ladder import Links
from agloss.core.reserving.mack import link_variances
from agloss.core.reserving.triangle import Estimate, Lacking, Need, Triangle

_FEWEST_DEVELOPMENTS = 4


@dataclass(frozen=True)
class _Side:
    """Of the paid or of the incurred: C(next) = f C + slope × (the other − its usual multiple of C)."""

    factors: Floats
    usual: Floats
    slopes: Floats

    @classmethod
    def of(cls, links: Links, other: Floats, log_linear: bool) -> "_Side":
        own, factors = links.grid, links.factors()
        for column in np.flatnonzero(~np.isfinite(factors))[:1].tolist():
            raise Lacking(Need.LINK_RATIO, development=column)
        sigmas = np.sqrt(np.nan_to_num(link_variances(links, factors, log_linear=log_linear)))
        multiples = ratio(other, own, otherwise=np.nan)
        usual = ratio(np.nansum(other, axis=0), np.nansum(own, axis=0))
        counts = np.count_nonzero(~np.isnan(multiples), axis=0)
        spreads = np.sqrt(ratio(np.nansum(own * (multiples - usual) ** 2, axis=0), counts - 1.0))[:-1]
        # Rounding alone must not count as a spread.
        spreads = np.where(spreads > 1e-9 * np.sqrt(np.nanmax(np.abs(own))), spreads, 0)
        roots = np.sqrt(np.maximum(own[:, :-1], 0))
        of_links = ratio((links.ratios - factors) * roots, sigmas, otherwise=np.nan)
        of_multiples = ratio((multiples - usual)[:, :-1] * roots, spreads, otherwise=np.nan)
        paired = ~np.isnan(of_links + of_multiples) & (np.count_nonzero(~np.isnan(links.ratios), axis=0) > 1)
        correlation = ratio(of_links[paired] @ of_multiples[paired], of_multiples[paired] @ of_multiples[paired])
        return cls(factors, usual, correlation * ratio(sigmas, spreads))

    def next(self, own: Floats, other: Floats, column: int) -> Floats:
        return self.factors[column] * own + self.slopes[column] * (other - self.usual[column] * own)


def munich(
    triangle: Triangle, paid_links: Links, incurred_links: Links, tail: float, *, log_linear: bool
) -> tuple[Estimate, Estimate]:
    """The reserves by the paid, to which the tail applies, and by the incurred."""
    if triangle.width < _FEWEST_DEVELOPMENTS:
        raise Lacking(Need.MORE_CELLS)
    paid, incurred = paid_links.grid.copy(), incurred_links.grid.copy()
    of_paid, of_incurred = _Side.of(paid_links, incurred, log_linear), _Side.of(incurred_links, paid, log_linear)
    for column in range(triangle.width - 1):
        ahead = triangle.future[:, column + 1]
        paid[ahead, column + 1] = of_paid.next(paid[ahead, column], incurred[ahead, column], column)
        incurred[ahead, column + 1] = of_incurred.next(incurred[ahead, column], paid[ahead, column], column)
    latest = triangle.latest(triangle.paid)
    return Estimate.of(tail * paid[:, -1] - latest, paid), Estimate.of(incurred[:, -1] - latest, incurred)
