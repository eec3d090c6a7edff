"""An over-dispersed Poisson GLM with a calendar trend: log m = origin + development + trend × calendar period.

A steady trend cannot be told from growth in the origins, and the chain ladder already carries it on. What the payments
can show is a change in it. Exposures, where there are some, tell the steady part as well.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse, stats

from agloss.core.arrays import Flags, Floats, Integers, ratio
from agloss.core.reserving.ladder import Links
from agloss.core.reserving.odp import OverDispersedPoisson
from agloss.core.reserving.triangle import Estimate, Lacking, Need, Triangle, increments

_LEVEL = 0.05  # for all the diagonals tried together
_FEWEST_DIAGONALS = 2  # on each side of a change
_MOST_ROUNDS = 50
# A development whose total falls has no logarithm. While such falls are this small, they stay as the chain ladder's.
_SMALL_FALLS = 0.02


@dataclass(frozen=True)
class Trend:
    """As a force for each step."""

    force: float
    standard_error: float


@dataclass(frozen=True)
class CalendarTrend:
    estimate: Estimate
    diagonals: int  # the latest, which follow the change; 0 if there is none
    change: Trend | None
    steady: Trend | None  # before any change, for each unit of exposure


def fit_calendar_trend(triangle: Triangle, exposure: Floats | None) -> CalendarTrend:
    """With no change to be seen, this is the chain ladder with its analytic error."""
    fitted = OverDispersedPoisson.of(triangle, Links(triangle.whole(triangle.paid))).fitted
    start, falls = np.maximum(fitted, 0), np.minimum(fitted, 0)
    if -falls.sum() > _SMALL_FALLS * start.sum():
        raise Lacking(Need.RISING_AMOUNTS)
    origins, developments = (_indicators(np.indices(start.shape)[axis]) for axis in (0, 1))
    model = _Glm(triangle, sparse.hstack([origins, developments], format="csr"), start.ravel())
    diagonals, bends = _likeliest_change(model), []
    if diagonals:
        bends = [_since(triangle, diagonals)]
        model = _Glm.fitted(triangle, [model.design, *bends], model.means)
    steady = None
    if exposure is not None and np.all(exposure > 0):
        level = np.outer(exposure, start.sum(axis=0) / exposure.sum()).ravel()
        steady = _Glm.fitted(triangle, [developments, *bends, triangle.ahead.reshape(-1, 1) * 1.0], level).last_trend
    return CalendarTrend(model.estimate(falls), diagonals, model.last_trend if diagonals else None, steady)


def _indicators(places: Integers) -> sparse.csr_array:
    return sparse.csr_array((np.ones(places.size), (np.arange(places.size), places.ravel())))


def _since(triangle: Triangle, diagonals: int) -> Floats:
    return np.maximum(triangle.ahead + diagonals, 0).reshape(-1, 1) * 1.0


class _Glm:
    """Cells are in one row, origin after origin."""

    def __init__(self, triangle: Triangle, design: sparse.csr_array, means: Floats, force: float = 0.0) -> None:
        self.triangle, self.design, self.means, self._force = triangle, design, means, force
        self.past: Flags = ~triangle.future.ravel()
        self.weights = means * self.past
        self.misses = np.where(self.weights > 0, increments(triangle.paid).ravel() - means, 0)
        information = (design.T @ design.multiply(self.weights[:, None])).toarray()
        scale = np.outer(*[ratio(np.ones(1), np.sqrt(np.diag(information)))] * 2)
        inverse = np.linalg.pinv(information * scale, 1e-10, hermitian=True)
        self.covariance = inverse * scale
        self.freedom = int(np.count_nonzero(self.weights) - round(np.sum(inverse * information * scale)))
        if self.freedom < 1:
            raise Lacking(Need.MORE_CELLS)
        self.dispersion = float(ratio(self.misses**2, self.weights).sum() / self.freedom)

    @classmethod
    def fitted(cls, triangle: Triangle, parts: list[Floats], means: Floats) -> "_Glm":
        """By Newton's method from these means. The last part is a trend."""
        model = cls(triangle, sparse.hstack(list(map(sparse.csr_array, parts)), format="csr"), means)
        for _round in range(_MOST_ROUNDS):
            step = model.covariance @ (model.design.T @ model.misses)
            moves = (model.design @ step) * (model.means > 0)
            largest = np.abs(moves[model.past]).max()
            if largest < 1e-9:
                return model
            share = min(1, 1 / largest)
            model = cls(triangle, model.design, model.means * np.exp(share * moves), model._force + share * step[-1])
        raise Lacking(Need.RISING_AMOUNTS)

    @property
    def last_trend(self) -> Trend:
        return Trend(self._force, float(np.sqrt(self.dispersion * self.covariance[-1, -1])))

    def estimate(self, falls: Floats) -> Estimate:
        """The variance is φ (Σ m + g' I⁻¹ g), where g is the reserve's slope in the parameters."""
        triangle, shape = self.triangle, self.triangle.paid.shape
        to_come = self.means * ~self.past
        reserves = Estimate.of_payments(triangle, to_come.reshape(shape) + falls)
        slopes = (_indicators(np.indices(shape)[0]).T @ self.design.multiply(to_come[:, None])).toarray()
        shared = slopes @ self.covariance @ slopes.T
        own = np.sqrt(self.dispersion * np.maximum(to_come.reshape(shape).sum(axis=1) + np.diag(shared), 0))
        total = np.sqrt(self.dispersion * max(to_come.sum() + shared.sum(), 0))
        return replace(reserves, errors=own, total_error=float(total))


def _likeliest_change(model: _Glm) -> int:
    """How many diagonals ago the trend changed, by a score test of each; 0 if none stands out."""
    triangle = model.triangle
    # A change within the last year could be the season's.
    fewest = max(round(1 / triangle.years_in_step), _FEWEST_DIAGONALS)
    choices = range(fewest, int(triangle.ages.max()) - fewest)
    if not choices or model.freedom < 2 or model.dispersion <= 1e-12 * model.weights.mean():
        return 0
    bends = np.hstack([_since(triangle, each) for each in choices])
    shared = model.design.T @ (bends * model.weights[:, None])
    information = model.weights @ bends**2 - np.sum(shared * (model.covariance @ shared), axis=0)
    gains = ratio(
        (model.misses @ bends) ** 2, np.where(information > 1e-9 * (model.weights @ bends**2), information, 0)
    )
    best = int(gains.argmax())
    left = max(model.dispersion * model.freedom - gains[best], 1e-300) / (model.freedom - 1)
    return choices[best] if stats.f.sf(gains[best] / left, 1, model.freedom - 1) < _LEVEL / len(choices) else 0
