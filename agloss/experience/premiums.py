"""Past premiums at today's rates."""

import numpy as np

from agloss.core.arrays import Floats
from agloss.data.time.closing import day_numbers
from agloss.data.time.schedules import Schedule, period_bounds
from agloss.text.language import _
from agloss.text.messages import InputError

_POLICY_DAYS = 365


def on_level(premiums: Schedule, rate_changes: Schedule | None, *, are_earned: bool = True) -> Schedule:
    """Each times the rate level after every change, over the level that it was charged at.

    A change that is given for a year applies to that whole year. One with a date applies to the annual policies
    written from then on, and so reaches earned premiums over the next twelve months (the parallelogram method).
    """
    if not rate_changes:
        return premiums
    periods, changes = period_bounds(premiums), period_bounds(rate_changes)
    if periods is None or changes is None:
        raise InputError(_("Premiums and rate changes need years or dates as their periods. Correct the table."))
    starts, ends = map(day_numbers, periods)
    days = np.arange(starts.min() - _POLICY_DAYS, ends.max())
    order = np.argsort(changes[0])
    levels = np.cumprod(np.append(1, 1 + np.array([percent for _period, percent in rate_changes])[order] / 100))
    charged = levels[np.searchsorted(day_numbers(changes[0][order]), days, side="right")]
    if are_earned and not all(period.isdigit() for period, _percent in rate_changes):
        charged = _trailing_mean(charged)
    running = np.append(0, np.cumsum(charged))
    mean_levels = (running[(ends - days[0]).astype(int)] - running[(starts - days[0]).astype(int)]) / (ends - starts)
    return tuple(
        (period, float(premium * levels[-1] / level))
        for (period, premium), level in zip(premiums, mean_levels, strict=True)
    )


def _trailing_mean(daily: Floats) -> Floats:
    return np.convolve(daily, np.full(_POLICY_DAYS, 1 / _POLICY_DAYS))[: len(daily)]
