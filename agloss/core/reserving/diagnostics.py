"""How well the chain ladder suits a triangle."""

from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Floats, ratio
from agloss.core.reserving.ladder import Links
from agloss.core.reserving.mack import link_variances
from agloss.core.reserving.triangle import Triangle


def link_residuals(links: Links) -> Floats:
    """(ratio − factor) √C / σ. NaN for a link that is not used, or is its column's only one."""
    factors, ratios = links.factors(), links.ratios
    factors = np.where(np.isfinite(factors), factors, 1)
    sigmas = np.sqrt(link_variances(links, factors, log_linear=False))
    varies = (np.count_nonzero(~np.isnan(ratios), axis=0) > 1) & (
        sigmas > 1e-9 * np.sqrt(np.abs(links.before).max(initial=0))
    )
    return ratio((ratios - factors) * np.sqrt(np.abs(links.before)), np.where(varies, sigmas, 0), otherwise=np.nan)


@dataclass(frozen=True)
class ActualAndExpected:
    """Each origin's payments on the latest diagonal. NaN where the earlier ones give no factor for it."""

    actual: Floats
    expected: Floats
    errors: Floats

    @classmethod
    def of(cls, triangle: Triangle, earlier: Links) -> "ActualAndExpected":
        """`earlier` are the links without that diagonal."""
        factors, volumes = earlier.factors(), np.abs(earlier.before).sum(axis=0)
        variances = link_variances(earlier, np.where(np.isfinite(factors), factors, 1), log_linear=False)
        actual, expected, errors = np.full((3, len(triangle.ages)), np.nan)
        for origin, link in np.argwhere((triangle.ahead[:, 1:] == 0) & np.isfinite(factors)).tolist():
            before, after = triangle.paid[origin, link : link + 2]
            actual[origin], expected[origin] = after - before, before * (factors[link] - 1)
            errors[origin] = np.sqrt(variances[link] * (abs(before) + before**2 / (volumes[link] or np.inf)))
        return cls(actual, expected, errors)

    @property
    def totals(self) -> tuple[float, float, float]:
        return float(np.nansum(self.actual)), float(np.nansum(self.expected)), float(np.sqrt(np.nansum(self.errors**2)))
