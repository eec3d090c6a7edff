"""Undo the drift in mean and variance that smoothing on the log scale causes.

Above a floor t the map is y → t + a(y − t)^b. Under a ceiling u the same power acts on the odds (y − t) / (u − y),
so that no mass crosses either limit and none piles up on one.
"""

import numpy as np

from agloss.core.arrays import Floats, ratio, row_dot

_MOST_STEPS = 40
_TOLERANCE = 1e-7


def moment_preserving_edges(
    edges: Floats, mass: Floats, floor: float, ceiling: float, mean: Floats, variance: Floats
) -> Floats:
    """The cells' edges, moved so that each row of `mass` (summing to one) has that row's mean and variance."""
    unit = max(float(np.mean(mean)) - floor, 1e-300)
    room = (ceiling - floor) / unit
    odds = _log_odds(((edges[:-1] + edges[1:]) / 2 - floor) / unit, room)
    centre = row_dot(mass, odds)[:, None]
    wanted_mean = np.maximum((mean - floor) / unit, 1e-300)
    shift, power = _solve(odds - centre, centre, mass, room, wanted_mean, np.maximum(variance / unit**2, 1e-300))
    moved = _from_log_odds(shift + power * (_log_odds((edges - floor) / unit, room) - centre), room)
    return np.minimum(floor + unit * moved, ceiling)


def _solve(
    odds: Floats, shift: Floats, mass: Floats, room: float, wanted_mean: Floats, wanted_variance: Floats
) -> tuple[Floats, Floats]:
    """Newton's method on the logs of both moments, in short steps."""
    power = np.ones_like(shift)
    for _step in range(_MOST_STEPS):
        value = _from_log_odds(shift + power * odds, room)
        mean = np.maximum(row_dot(mass, value), 1e-300)
        deviation = value - mean[:, None]
        variance = np.maximum(row_dot(mass * deviation, deviation), 1e-300)
        mean_gap, variance_gap = np.log(wanted_mean) - np.log(mean), np.log(wanted_variance) - np.log(variance)
        if max(np.abs(mean_gap).max(), np.abs(variance_gap).max()) < _TOLERANCE:
            break
        slope = mass * value if np.isinf(room) else mass * value * (1 - value / room)
        mean_by_shift, mean_by_power = slope.sum(axis=1) / mean, row_dot(slope, odds) / mean
        slope *= deviation
        variance_by_shift, variance_by_power = 2 * slope.sum(axis=1) / variance, 2 * row_dot(slope, odds) / variance
        determinant = mean_by_shift * variance_by_power - mean_by_power * variance_by_shift
        power_step = ratio(mean_by_shift * variance_gap - variance_by_shift * mean_gap, determinant)
        new_power = np.clip(power[:, 0] + np.clip(power_step, -power[:, 0] / 2, power[:, 0] / 2), 0.01, 8)
        shift_step = ratio(mean_gap - mean_by_power * (new_power - power[:, 0]), mean_by_shift)
        shift = shift + np.clip(shift_step, -1, 1)[:, None]
        power = new_power[:, None]
    return shift, power


def _log_odds(value: Floats, room: float) -> Floats:
    value = np.clip(value, 0, room)
    with np.errstate(divide="ignore"):
        return np.clip(np.log(value) - np.log1p(-value / room), -700, 700)


def _from_log_odds(odds: Floats, room: float) -> Floats:
    grown = np.exp(np.clip(odds, -200, 200))
    return grown if np.isinf(room) else grown / (1 + grown / room)
