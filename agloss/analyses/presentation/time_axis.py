"""A timeline's positions on a chart, each the middle of a stretch of time."""

import numpy as np

from agloss.analyses.framework.charts import Axis, Scale
from agloss.core.arrays import Floats
from agloss.data.time.timeline import Timeline
from agloss.text.language import _

_YEAR = 365.2425 * 86_400


def time_axis(timeline: Timeline, positions: Floats) -> tuple[Floats, Axis]:
    if timeline.unit is None:
        return positions, Axis(_("Time"))
    seconds = timeline.moments(positions).astype(np.int64).astype(float)
    if len(seconds) > 1 and np.allclose(np.diff(seconds), _YEAR, rtol=0.03):
        # The middle of a calendar year stands on that year's tick.
        return np.round(1969.5 + seconds / _YEAR, 1), Axis(_("Year"), Scale.YEAR, whole_numbers=True)
    return seconds, Axis(_("Date"), Scale.DATE)
