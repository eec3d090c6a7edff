"""Clark's growth curves (LDF Curve-Fitting and Stochastic Reserving, CAS Forum, 2003).

An origin pays its level × (G(y) − G(x)) between the ages x and y, as an over-dispersed Poisson. The level is its own
(LDF), or its premium times one loss ratio (Cape Cod). G takes the age of the origin's average accident.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np
from scipy import optimize
from scipy.special import expit

from agloss.core.arrays import Floats, ratio, sums_at
from agloss.core.reserving.triangle import Estimate, Lacking, Need, Triangle

_SHAPES, _STEP = (0.1, 10), 1e-4
_LONGEST_RUN_OFF = 100  # years


class Growth(StrEnum):
    LOGLOGISTIC = "loglogistic"
    WEIBULL = "weibull"


@dataclass(frozen=True)
class GrowthCurve:
    family: Growth
    omega: float
    theta: float  # in years
    years_in_origin: float

    @property
    def median(self) -> float:
        """In years from the average accident."""
        return self.theta * (1 if self.family is Growth.LOGLOGISTIC else np.log(2) ** (1 / self.omega))

    def shares(self, ages: Floats) -> Floats:
        """Of the ultimate cost, by these ages since the origin began. Until it ends, only part of it has occurred."""
        elapsed = np.minimum(ages, self.years_in_origin)
        power = self.omega * np.log(np.maximum(ages - elapsed / 2, 1e-300) / self.theta)
        paid = expit(power) if self.family is Growth.LOGLOGISTIC else -np.expm1(-np.exp(np.minimum(power, 50)))
        return paid * elapsed / self.years_in_origin


class Clark:
    def __init__(self, triangle: Triangle, family: Growth, premium: Floats | None = None) -> None:
        """With premiums, the origins that have one share a level for each unit of it."""
        self._triangle, self._family = triangle, family
        self._origin, column = np.nonzero(~np.isnan(triangle.paid))
        is_first = np.diff(self._origin, prepend=-1) > 0
        amounts, self._ends = triangle.paid[self._origin, column], triangle.development_ages[column]
        self._payments = amounts - np.where(is_first, 0, np.roll(amounts, 1))
        self._starts = np.where(is_first, 0, np.roll(self._ends, 1))
        own = np.arange(len(triangle.ages))
        has_premium = own < 0 if premium is None else premium > 0
        self._group = np.unique(np.where(has_premium, -1, own), return_inverse=True)[1]
        self._sizes = np.ones(len(own)) if premium is None else np.where(has_premium, premium, 1)
        self._totals = sums_at(self._group[self._origin], self._payments)
        self._freedom = np.count_nonzero(self._totals[self._group[self._origin]]) - np.count_nonzero(self._totals) - 2
        if self._freedom < 1 or triangle.width < 3:
            raise Lacking(Need.MORE_CELLS)
        if (self._totals < 0).any():
            raise Lacking(Need.RISING_AMOUNTS)
        self._logs, self.misfit = self._maximised()
        self.curve, self.levels = self._curve(self._logs), self._levels(self._steps(self._logs))
        means = self.levels[self._group[self._origin]] * self._steps(self._logs)
        self.dispersion = float(ratio((self._payments - means) ** 2, means).sum() / self._freedom)

    def estimate(self, last_age: float) -> Estimate:
        """Up to that age. The variance is φ × reserve + g' I⁻¹ g, with the observed information."""
        triangle, levels = self._triangle, self.levels[self._group]
        now = triangle.development_ages[triangle.last]

        def to_come(logs: Floats) -> Floats:
            curve = self._curve(logs)
            return self._sizes * (curve.shares(np.maximum(last_age, now)) - curve.shares(now))

        reserves = levels * to_come(self._logs)
        by_level = np.eye(len(self.levels))[self._group] * reserves[:, None]
        slopes = np.hstack([by_level, levels[:, None] * _slopes(to_come, self._logs)])
        shared = slopes @ np.linalg.pinv(self._information(), 1e-12, hermitian=True) @ slopes.T
        with np.errstate(invalid="ignore"):
            errors = np.sqrt(self.dispersion * (reserves + np.diag(shared)))
            total_error = float(np.sqrt(self.dispersion * (reserves.sum() + shared.sum())))
        steps = np.arange(np.ceil(min(last_age, _LONGEST_RUN_OFF) / triangle.years_in_step) + 1)
        ages = np.minimum(now[:, None] + steps * triangle.years_in_step, np.maximum(last_age, now)[:, None])
        ages[:, -1] = np.maximum(last_age, now)
        scale = (levels * self._sizes)[:, None]
        within = Estimate.of_payments(
            triangle, scale * np.diff(self.curve.shares(triangle.development_ages), prepend=0)
        )
        payments = scale * np.diff(self.curve.shares(ages))
        return replace(
            Estimate.of(reserves, within.projected), errors=errors, total_error=total_error, payments=payments
        )

    def _curve(self, logs: Floats) -> GrowthCurve:
        return GrowthCurve(self._family, np.exp(logs[0]), np.exp(logs[1]), self._triangle.years_in_origin)

    def _steps(self, logs: Floats) -> Floats:
        """Each cell's mean, for a level of one."""
        curve = self._curve(logs)
        return self._sizes[self._origin] * np.maximum(curve.shares(self._ends) - curve.shares(self._starts), 1e-12)

    def _levels(self, steps: Floats) -> Floats:
        return self._totals / sums_at(self._group[self._origin], steps)

    def _maximised(self) -> tuple[Floats, float]:
        """log ω and log θ, with a measure that is lower for a likelier curve. The levels have a closed form."""

        def misfit(logs: Floats) -> float:
            steps = self._steps(logs)
            used = sums_at(self._group[self._origin], steps)
            return float((self._totals @ np.log(used) - self._payments @ np.log(steps)) / (self._totals.sum() or 1))

        longest = self._ends.max()
        bounds = np.log([_SHAPES, (1e-4 * longest, 20 * longest)])
        options = {"xatol": 1e-8, "fatol": 1e-14, "maxiter": 600}
        best = optimize.minimize(
            misfit, np.log([1.2, longest / 4]), method="Nelder-Mead", bounds=bounds, options=options
        )
        curve = self._curve(best.x)
        is_spent = (curve.shares(self._ends) - curve.shares(self._starts) <= 1e-12) & (self._payments != 0)
        if not best.success or np.abs(best.x[:, None] - bounds).min() < 0.01 or is_spent.any():
            raise Lacking(Need.GROWTH_CURVE)
        return best.x, float(best.fun)

    def _information(self) -> Floats:
        """In the logarithms of the levels, ω and θ, for a dispersion of one."""
        group = self._group[self._origin]
        levels, steps, slopes = self.levels[group], self._steps(self._logs), _slopes(self._steps, self._logs)
        bends = _slopes(lambda logs: _slopes(self._steps, logs), self._logs)
        of_curve = (slopes.T * self._payments / steps**2) @ slopes - np.tensordot(
            self._payments / steps - levels, bends, 1
        )
        across = np.column_stack([sums_at(group, levels * each) for each in slopes.T])
        return np.block([[np.diag(self._totals), across], [across.T, of_curve]])


def likeliest_curve(triangle: Triangle, family: Growth | None = None, premium: Floats | None = None) -> Clark:
    """Of that family, or of either."""
    fits, lacks = [], []
    for each in [family] if family else Growth:
        try:
            fits.append(Clark(triangle, each, premium))
        except Lacking as lack:
            lacks.append(lack)
    if not fits:
        raise lacks[0]
    return min(fits, key=lambda fit: fit.misfit)


def _slopes(function: Callable[[Floats], Floats], point: Floats) -> Floats:
    """By central differences, along a new last axis."""
    shifts = _STEP * np.eye(len(point))
    return np.stack([function(point + shift) - function(point - shift) for shift in shifts], axis=-1) / (2 * _STEP)
