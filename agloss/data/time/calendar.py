"""The calendar's periods, and their names."""

import numpy as np

from agloss.data.time.timeline import Unit
from agloss.text.language import N_

# numpy counts days from a Thursday.
_MONDAY = 4

CALENDAR_UNITS = {
    unit.name: unit
    for unit in (
        Unit("day", N_("day"), 1, "D"),
        Unit("week", N_("week"), 7, "D", 7, _MONDAY),
        Unit("month", N_("month"), 365.25 / 12, "M"),
        Unit("quarter", N_("quarter"), 365.25 / 4, "M", 3),
        Unit("year", N_("year"), 365.25, "Y"),
    )
}


def period_name(unit: Unit, start: np.datetime64) -> str:
    """The same in every language, since studies and results name periods by it. A week goes by its first day."""
    day = str(start.astype("datetime64[D]"))
    if unit.name == "quarter":
        return f"{day[:4]} Q{(int(day[5:7]) + 2) // 3}"
    return day[: {"year": 4, "month": 7}.get(unit.name, 10)]
