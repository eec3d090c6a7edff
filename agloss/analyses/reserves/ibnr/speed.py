"""Whether claims now come faster or slower than they used to."""

from dataclasses import dataclass, replace

import numpy as np

from agloss.core.development.reporting import Reports
from agloss.core.estimation.sample import Sample
from agloss.data.claims.claims import SectorClaims
from agloss.experience.development.notes import REPORTING_CHANGED
from agloss.experience.valuation import Valuation
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import Note, warning

_CELLS = 120


@dataclass(frozen=True)
class SpeedChange:
    delays: Sample  # as the latest stretch shows them
    note: Note


def speed_change(valuation: Valuation, known: SectorClaims) -> SpeedChange | None:
    """An older claim then says only that it had come by some late day, unless it came after that."""
    window, occurred, came = valuation.window, valuation.file.occurred[known.rows], valuation.file.later[known.rows]
    length = valuation.date + valuation.rounding - window.first
    width = max(round(length / _CELLS), 1) if window.units else length / _CELLS
    ages, report_ages = (((valuation.date - each) // width).astype(np.intp) for each in (occurred, came))
    every = Reports.of(ages, ages - report_ages, int(ages.max()) + 1)
    recent = every.at_todays_speed()
    if recent is every:
        return None
    start, delays = valuation.date - recent.latest * width, valuation.delays(known)
    counts_from = valuation.date - (ages - recent.shortest_seen(ages) + 1) * width
    is_earlier = (ages >= recent.latest) & (came <= counts_from)
    values = np.where(is_earlier, counts_from - occurred + valuation.rounding, delays.values)
    # Beyond every delay that was seen, that says nothing.
    delays = replace(delays, values=values, left_censored=is_earlier).take(values <= delays.values.max())
    text = _(
        "The speed of reporting has changed: since {date}, the mean delay differs from the whole history's by "
        "{change}. So the reserve rests on that stretch alone, and supposes that its speed lasts."
    )
    change = formatting.change(recent.unreported / every.unreported - 1, 0)
    text = text.format(date=valuation.day_of(start + valuation.rounding), change=change)
    return SpeedChange(delays, warning(REPORTING_CHANGED, text))
