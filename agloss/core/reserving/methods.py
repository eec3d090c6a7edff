"""The methods that rest on premiums, exposures, case estimates or numbers of claims. None has a tail."""

from dataclasses import dataclass

import numpy as np
from scipy import optimize

from agloss.core.arrays import Floats, ratio
from agloss.core.reserving.triangle import Estimate, Lacking, Need, Triangle, increments, known_sizes

_REID_BANDS = np.linspace(0, 1, 21)
_REGULATION_YEARS = 3


def craighead(triangle: Triangle) -> Estimate:
    """Incurred over premium is L (1 − exp(−(t / B)^C)), with an L for each origin."""
    incurred = triangle.paid + triangle.whole(triangle.outstanding, Need.OUTSTANDING)
    premium, known = triangle.positive(triangle.premium, Need.PREMIUM), ~np.isnan(incurred)
    if known.sum() < len(premium) + 2 or triangle.width < 3:
        raise Lacking(Need.MORE_CELLS)
    losses, times = np.nan_to_num(incurred) / premium[:, None], np.arange(1, triangle.width + 1)
    unit = np.abs(losses).max() or 1.0

    def curve(logs: Floats) -> tuple[Floats, Floats]:
        shape = -np.expm1(-((times / np.exp(logs[0])) ** np.exp(logs[1]))) * known
        return shape, ratio((losses * shape).sum(axis=1), (shape**2).sum(axis=1))

    def errors(logs: Floats) -> Floats:
        shape, ultimate = curve(logs)
        return (losses - ultimate[:, None] * shape)[known] / unit

    longest = np.log(10 * triangle.width)
    best = optimize.least_squares(
        errors, [np.log(triangle.width / 3), 0], bounds=([-5, -2], [longest, 2.5]), gtol=1e-12
    )
    if best.x[0] > longest - 0.01:
        raise Lacking(Need.SETTLING_CURVE)
    return Estimate.of(curve(best.x)[1] * premium - triangle.latest(triangle.paid))


def per_unit_of_risk(triangle: Triangle) -> Estimate:
    """Each future payment is the origin's exposure times that development's average payment for a unit of it."""
    exposure, payments = known_sizes(triangle.exposure, Need.EXPOSURE), increments(triangle.paid)
    assert triangle.exposure is not None
    is_open = triangle.future.any(axis=1) & ((triangle.exposure != 0) | (triangle.latest(triangle.paid) != 0))
    for origin in np.flatnonzero((exposure == 0) & is_open)[:1].tolist():
        raise Lacking(Need.EXPOSURE, origin)
    rates = _per(np.where(exposure[:, None] > 0, payments, np.nan), exposure[:, None])
    return Estimate.of_payments(triangle, np.outer(exposure, rates))


def per_claim_finalised(triangle: Triangle) -> Estimate:
    """Each future payment is the claims to be finalised then, times that development's average cost of one."""
    finalised = increments(triangle.whole(triangle.finalised, Need.FINALISED))
    claims = triangle.positive(triangle.ultimate_claims, Need.CLAIM_COUNTS)
    payments, speed = increments(triangle.paid), _per(finalised, claims[:, None])
    # Where no claim was finalised the two factors cancel, and the payments are still to be made.
    cost = np.where(speed != 0, speed * _per(payments, finalised), _per(payments, claims[:, None]))
    return Estimate.of_payments(triangle, np.outer(claims, cost))


def projected_case_estimates(triangle: Triangle) -> Estimate:
    """What is still outstanding after the last development is paid as it stands."""
    outstanding = triangle.whole(triangle.outstanding, Need.OUTSTANDING)
    paid, before = increments(triangle.paid)[:, 1:], outstanding[:, :-1]
    after = np.where(np.isnan(paid), np.nan, outstanding[:, 1:])
    pays, carries = _per(paid, before), _per(after, before)
    payments, left = np.zeros_like(outstanding), triangle.latest(outstanding)
    for column in range(1, triangle.width):
        rolled = triangle.future[:, column] & bool(pays[column - 1] or carries[column - 1])
        payments[:, column] = rolled * pays[column - 1] * left
        left = np.where(rolled, carries[column - 1] * left, left)
    return Estimate.of_payments(triangle, payments, left)


def case_estimates(triangle: Triangle) -> Estimate:
    """The reserve is the latest case estimates, as they stand."""
    return Estimate.of(triangle.latest(triangle.whole(triangle.outstanding, Need.OUTSTANDING)))


def reid(triangle: Triangle) -> Estimate:
    """Costs by operational time, the share of an origin's claims that is finalised.

    A band that no origin has reached costs what the last one reached does.
    """
    finalised, paid = triangle.whole(triangle.finalised, Need.FINALISED), triangle.whole(triangle.paid)
    claims = triangle.positive(triangle.ultimate_claims, Need.CLAIM_COUNTS)
    spent, covered = np.zeros((2, len(claims), len(_REID_BANDS) - 1))
    for origin, last in enumerate(triangle.last):
        times = np.append(0, np.maximum.accumulate(np.clip(finalised[origin, : last + 1] / claims[origin], 0, 1)))
        edges = np.minimum(_REID_BANDS, times[-1])
        so_far = np.interp(edges, times, np.append(0, paid[origin, : last + 1]))
        spent[origin], covered[origin] = np.diff(np.append(0, so_far[1:])) * (times[-1] > 0), np.diff(edges)
    reached = np.count_nonzero(covered.any(axis=0))
    if not reached:
        raise Lacking(Need.FINALISED)
    costs = ratio(spent.sum(axis=0), claims @ covered)
    costs[reached:] = costs[reached - 1]
    return Estimate.of(claims * ((np.diff(_REID_BANDS) - covered) @ costs))


def average_cost(triangle: Triangle, inflation: float) -> Estimate:
    """The claims not yet finalised, reported or not, at the mean cost of those that are."""
    finalised = triangle.latest(triangle.whole(triangle.finalised, Need.FINALISED))
    claims = triangle.positive(triangle.ultimate_claims, Need.CLAIM_COUNTS)
    if finalised.sum() <= 0:
        raise Lacking(Need.FINALISED)
    mean = triangle.latest(triangle.paid).sum() / finalised.sum()
    return Estimate.of(np.maximum(claims - finalised, 0) * mean * (1 + inflation))


def mean_settlement_time(triangle: Triangle) -> Estimate:
    """The last origin period's payments, times their mean lag in such periods."""
    recent = (triangle.ahead <= 0) & (triangle.ahead > -triangle.stride)
    lags = np.arange(len(triangle.ages))[::-1, None]
    return Estimate(None, float(np.sum(lags * increments(triangle.whole(triangle.paid)), where=recent)))


@dataclass(frozen=True)
class Unreported:
    count: float
    cost: float


def spanish_unreported(triangle: Triangle) -> Unreported:
    """Of the latest year, from the three before it, by Spain's regulation of 1998."""
    late = triangle.late
    if late is None:
        raise Lacking(Need.LATE_CLAIMS)
    premium = triangle.positive(triangle.premium, Need.PREMIUM)
    if len(premium) <= _REGULATION_YEARS or triangle.years_in_origin != 1:
        raise Lacking(Need.EARLIER_YEARS)
    earlier = slice(-1 - _REGULATION_YEARS, -1)
    count, cost, reported = (each[earlier].sum() for each in (late.count, late.cost, late.reported_cost))
    if not np.isfinite(count + cost + late.reported_cost[-1]) or not reported > 0:
        raise Lacking(Need.LATE_CLAIMS)
    return Unreported(premium[-1] * count / premium[earlier].sum(), late.reported_cost[-1] * cost / reported)


def _per(amounts: Floats, base: Floats) -> Floats:
    """Each column's sum over that of the base, in the origins where it is known. A zero counts."""
    return ratio(np.nansum(amounts, axis=0), np.where(np.isnan(amounts), 0, base).sum(axis=0))
