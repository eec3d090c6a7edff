"""Whether a triangle's amounts look cumulative."""

import numpy as np

from agloss.core.arrays import Floats

# Incurred amounts often fall, but seldom by this much in a step.
_SHARP_FALL = 0.3
_SELDOM, _OFTEN = 0.12, 0.3
_LITTLE, _MOST = 0.35, 0.7
_FEWEST_STEPS = 6


def looks_cumulative(rows: Floats) -> bool | None:
    """None where it cannot be told. Cumulative amounts level off; increments fall away, or jump about."""
    before, after = rows[:, :-1], rows[:, 1:]
    is_step = (before != 0) & ~np.isnan(before + after)
    before, after = before[is_step], after[is_step]
    if not (after < before).any():
        return True
    sharp = np.mean(np.abs(before) * _SHARP_FALL < before - after)
    falling, kept = np.mean(after < before), _share_of_peak_kept(rows)
    if sharp < _SELDOM and (falling < _SELDOM or (kept > _MOST and len(before) >= _FEWEST_STEPS)):
        return True
    if (sharp > _OFTEN and kept < _MOST) or (falling > _OFTEN and kept < _LITTLE):
        return False
    return None


def _share_of_peak_kept(rows: Floats) -> float:
    """By the longer rows, at their ends."""
    known = [row[~np.isnan(row)] for row in rows if np.nan_to_num(row).max() > 0]
    longest = max(map(len, known), default=0)
    return float(np.median([row[-1] / row.max() for row in known if 2 * len(row) > longest] or [1]))
