"""What is paid after a triangle's last development."""

from enum import StrEnum

import numpy as np

from agloss.core.arrays import Floats

_STEPS = 100
# Development has ended once the last two factors together add no more than this.
_FINISHED = 1e-4
_SLOWEST_FALL = -0.01


class TailCurve(StrEnum):
    NONE = "none"
    EXPONENTIAL = "exponential"
    POWER = "power"


def has_finished(factors: Floats) -> bool:
    return len(factors) >= 2 and bool(np.prod(factors[-2:]) <= 1 + _FINISHED and factors[-1] <= 1 + _FINISHED)


def curve_factors(factors: Floats, curve: TailCurve) -> Floats | None:
    """A line through log(f − 1), at these steps and a hundred more. None if the factors do not fall toward one."""
    steps = np.arange(1.0, len(factors) + 1 + _STEPS)
    steps = np.log(steps) if curve is TailCurve.POWER else steps
    line = log_line(steps[: len(factors)], factors - 1)
    if line is None or line[0] > (-1 if curve is TailCurve.POWER else _SLOWEST_FALL):
        return None
    return 1 + np.exp(np.polyval(line, steps))


def extrapolated_tail(factors: Floats, curve: TailCurve) -> float:
    """One if development has ended, and NaN if the curve does not fit."""
    if has_finished(factors):
        return 1.0
    fitted = curve_factors(factors, curve)
    return np.nan if fitted is None else float(np.prod(fitted[len(factors) :]))


def tail_pattern(factors: Floats, curve: TailCurve, years_in_step: float) -> Floats:
    """The share of the tail that is paid in each later step: by the curve, or else halving every year."""
    fitted = curve_factors(factors, curve)
    if fitted is None:
        shares = 0.5 ** (years_in_step * np.arange(_STEPS))
    else:
        shares = np.diff(np.cumprod(fitted[len(factors) :]), prepend=1)
    return shares / shares.sum() if shares.sum() > 0 else np.ones(1)


def tail_variances(tail: float, factors: Floats, *variances: Floats) -> list[float]:
    """Each variance where the factors' own line has a factor as large as the tail (Mack 1999); or else its last."""
    steps = np.arange(len(factors), dtype=float)
    line = log_line(steps, factors - 1)
    if tail == 1 or not len(factors):
        return [0.0] * len(variances)
    if line is None or line[0] > _SLOWEST_FALL:
        return [float(each[-1]) for each in variances]
    place = max((np.log(abs(tail - 1)) - line[1]) / line[0], 0)
    lines = [log_line(steps, each) for each in variances]
    # A variance that does not fall with age is not carried beyond the last.
    return [
        0.0 if own is None else float(np.exp(np.polyval(own, place if own[0] < 0 else min(place, steps[-1]))))
        for own in lines
    ]


def log_line(places: Floats, values: Floats) -> Floats | None:
    """The slope and intercept of the logarithms of those that are positive."""
    usable = (values > 0) & np.isfinite(values)
    return np.polyfit(places[usable], np.log(values[usable]), 1) if usable.sum() > 1 else None
