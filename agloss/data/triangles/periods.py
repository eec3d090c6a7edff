"""When the periods that head a triangle's rows or columns begin: 2019, 96, Q1 20, 1Q20, H2 2019, Jan-20, 202008."""

import re
from collections.abc import Sequence

import numpy as np

from agloss.core.arrays import Floats
from agloss.data.parsing.dates import Dates, month_number

_YEAR, _GLUE = r"'?(?P<year>[0-9]{4}|[0-9]{2})", r"[-/._\s]*"
_LEAD = r"(?:[a-z]{1,20}[-_\s]*)??"
_MARKED = [
    r"(?P<mark>[qthsm])(?P<part>[0-9]{1,2}?)",
    r"(?P<part>[0-9])[ºo]?\s?(?P<mark>[qths])",
    r"(?P<month>[^\W\d]{3,10})",
]
_PARTS_OF_YEARS = [
    re.compile(_LEAD + pattern) for part in _MARKED for pattern in (part + _GLUE + _YEAR, _YEAR + _GLUE + part)
]
_PARTS_IN_YEAR = {"q": 4, "t": 4, "h": 2, "s": 2, "m": 12}
_NUMBERED_PARTS = [
    re.compile(r"(?P<year>[12][0-9]{3})[-/._\s]?(?P<part>[0-9]{1,2})"),
    re.compile(r"(?P<part>[0-9]{1,2})[-/](?P<year>[0-9]{4}|[0-9]{2})"),
    re.compile(r"(?P<year>[0-9]{2})[-/](?P<part>[0-9]{1,2})"),
]
_WHOLE_YEAR = re.compile(r"[^0-9]*(?P<year>[0-9]{1,4})(?:\s?[-/]\s?(?P<next>[0-9]{2}|[0-9]{4}))?[^0-9]*")


def period_starts(names: Sequence[str]) -> Floats | None:
    """In years. None unless they are all periods of one kind, and differ. Plain numbers count as years."""
    plain = [name.strip().lower() for name in names]
    for reading in (_marked_parts, _whole_years, _numbered_parts) if plain else ():
        found = reading(plain)
        if found:
            years, parts = np.array(found, dtype=float).T
            starts = across_the_century(years) + parts
            if len(np.unique(starts)) == len(names):
                return starts
    return None


def across_the_century(years: Floats) -> Floats:
    """03 comes after 96."""
    distinct = np.unique(years)
    gaps = np.diff(distinct)
    if len(gaps) and 0 <= distinct[0] < 2 and 98 <= distinct[-1] < 100 and gaps.max() > 30:
        return np.where(years <= distinct[gaps.argmax()], years + 100, years)
    return years


def years_of_dates(dates: Dates) -> Floats:
    """To the month. The first of one stands for the end of the month before."""
    return 1970 + (dates - np.timedelta64(3, "D")).astype("datetime64[M]").astype(np.int64) / 12


def _marked_parts(names: Sequence[str]) -> list[tuple[int, float]] | None:
    found = [next(filter(None, (_marked(pattern, name) for pattern in _PARTS_OF_YEARS)), None) for name in names]
    return [each for each in found if each] if all(found) else None


def _marked(pattern: re.Pattern[str], name: str) -> tuple[int, float] | None:
    match = pattern.fullmatch(name)
    if match is None:
        return None
    if "month" in pattern.groupindex:
        part, parts = month_number(match["month"]) or 0, 12
    else:
        part, parts = int(match["part"]), _PARTS_IN_YEAR[match["mark"]]
    return (int(match["year"]), (part - 1) / parts) if 1 <= part <= parts else None


def _whole_years(names: Sequence[str]) -> list[tuple[int, float]] | None:
    matches = [match for name in names if (match := _WHOLE_YEAR.fullmatch(name))]
    are_spans = all(each["next"] is None or (int(each["next"]) - int(each["year"])) % 100 == 1 for each in matches)
    return [(int(each["year"]), 0.0) for each in matches] if len(matches) == len(names) and are_spans else None


def _numbered_parts(names: Sequence[str]) -> list[tuple[int, float]] | None:
    """Halves, quarters or months, by the largest number among them."""
    for pattern in _NUMBERED_PARTS:
        found = [(int(match["year"]), int(match["part"])) for name in names if (match := pattern.fullmatch(name))]
        if len(found) == len(names) and all(1 <= part <= 12 for _year, part in found):
            parts = next(count for count in (2, 4, 12) if max(part for _year, part in found) <= count)
            return [(year, (part - 1) / parts) for year, part in found]
    return None
