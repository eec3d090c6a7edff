"""How many past claims a predicted figure rests on."""

from collections.abc import Sequence

import numpy as np
from scipy import optimize, special

from agloss.core.arrays import row_dot
from agloss.core.model.sector import SectorModel

FEW_BEHIND = 10
# Only a sector's largest claims are taken one by one; the rest count through their second moment.
_LARGEST = 2000


def claims_above(sector: SectorModel, amount: float) -> int:
    """How many recorded claims exceed the amount."""
    return int(np.count_nonzero(sector.fitted.sample.values > amount))


def claims_behind_percentile(sectors: Sequence[SectorModel], level: float) -> tuple[float, int]:
    """Their effective number for a high percentile of the total, and the sector whose claim matters most.

    A bad period is a usual one tilted toward large claims (Esscher). Each past claim has a part in what the tilt adds,
    and Kish's effective size of those parts is the answer.
    """
    amounts, rates, copies, owners, squares, variance = [], [], [], [], 0.0, 0.0
    for index, sector in enumerate(sectors):
        estimate, (claims, spread) = sector.fitted.estimate, sector.arrivals.estimate.counts.cumulants[:2, 0]
        distribution, top = estimate.distribution, slice(-_LARGEST, None)
        amounts.append(distribution.middle[0, top])
        rates.append(claims * distribution.mass[0, top])
        copies.append(estimate.claims_in_cell[top])
        owners.append(np.full(len(amounts[-1]), index))
        squares += claims * (distribution.variance[0] + distribution.mean[0] ** 2)
        variance += claims * distribution.variance[0] + spread * distribution.mean[0] ** 2
    if squares <= 0:
        return np.inf, 0
    y, rate = np.concatenate(amounts) / np.sqrt(squares), np.concatenate(rates)
    rest = max(1 - float(row_dot(rate, y * y)), 0)
    # Counts that vary more than Poisson's make some of a bad period on their own.
    wanted = special.ndtri(level) ** 2 / 2 * squares / max(variance, squares)

    def surprise(tilt: float) -> float:
        return float(row_dot(rate, np.exp(tilt * y) * (tilt * y - 1) + 1)) + rest * tilt**2 / 2 - wanted

    most = 100 / y[rate > 0].max(initial=1e-9)
    tilt = optimize.brentq(surprise, 0, most) if surprise(most) > 0 else most
    parts = rate * y * np.expm1(tilt * y)
    each = parts / np.concatenate(copies)
    return float((parts.sum() + rest * tilt) ** 2 / row_dot(parts, each)), int(np.concatenate(owners)[each.argmax()])
