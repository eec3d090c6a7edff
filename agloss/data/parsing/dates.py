"""Dates as people write them. A column has one order of day and month, found from the cells that allow only one."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

from agloss.core.arrays import Floats

Dates = NDArray[np.datetime64]
NO_DATE = np.datetime64("NaT", "s")

EARLIEST_YEAR, LATEST_YEAR = 1800, 2200
# Two-digit years up to this one are of the 2000s, as in POSIX.
LAST_SHORT_YEAR = 68
# A spreadsheet's day numbers from 1954 to 2119.
_SERIAL_RANGE = (20_000, 80_000)
_SERIAL_ORIGIN = np.datetime64("1899-12-30", "s")


class DateOrder(StrEnum):
    DAY_FIRST = "dmy"
    MONTH_FIRST = "mdy"
    YEAR_FIRST = "ymd"


# English, Spanish, French, Portuguese and German, without accents.
_MONTH_NAMES = (
    "january enero janvier janeiro januar janner", "february febrero fevrier fevereiro februar",
    "march marzo mars marco marz maerz mrz", "april abril avril", "may mayo mai maio", "june junio juin junho juni",
    "july julio juillet julho juli", "august agosto aout", "september septiembre setiembre septembre setembro",
    "october octubre octobre outubro oktober", "november noviembre novembre novembro",
    "december diciembre decembre dezembro dezember",
)  # fmt: skip
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, start=1)
    for name in names.split()
    for length in (3, 4, len(name))
    if name[:length] != "jui"  # juin or juillet
}
_WEEKDAY = re.compile(
    r"(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?"
    r"|lunes|martes|miercoles|jueves|viernes|sabado|domingo)\b[.,]?\s*"
)
_GLUE = r"(?:\s+del?\s+|\s+of\s+|[-/.,\s]*)"
_END = r"(?![0-9]|[-/.,:][0-9])"
_DAY = r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th|o|er)?"
_NAME = r"(?P<month>[a-z]{3,10})"
_YEAR = rf"'?(?P<year>[0-9]{{4}}|[0-9]{{2}}){_END}"
_UNAMBIGUOUS = tuple(
    re.compile(pattern)
    for pattern in (
        rf"(?P<year>[0-9]{{4}})(?P<mark>[-/.])(?P<month>[0-9]{{1,2}})(?P=mark)(?P<day>[0-9]{{1,2}}){_END}",
        rf"(?P<year>[0-9]{{4}})[-/\s]{_NAME}[-/\s]{_DAY}{_END}",
        rf"{_DAY}{_GLUE}{_NAME}{_GLUE}{_YEAR}",
        rf"{_NAME}{_GLUE}{_DAY}[-/,\s]+{_YEAR}",
        rf"{_NAME}{_GLUE}{_YEAR}$",
        r"(?P<year>[12][0-9]{3})[-/m](?P<month>[0-9]{2})$",
        r"(?P<month>[0-9]{1,2})[-/](?P<year>[12][0-9]{3})$",
        r"(?P<year>[12][0-9]{3})[-\s]?[qt](?P<quarter>[1-4])$",
        r"[qt](?P<quarter>[1-4])[-/\s](?P<year>[12][0-9]{3})$",
    )
)
_COMPACT = re.compile(r"(?P<year>[12][0-9]{3})(?P<month>[0-9]{2})(?P<day>[0-9]{2})(?=$|[t\s])")
_NUMERIC = re.compile(rf"([0-9]{{1,2}})([-/.])([0-9]{{1,2}})\2([0-9]{{4}}|[0-9]{{2}}){_END}")
_TIME = re.compile(
    r"[t,\s]+(?P<hour>[0-9]{1,2}):(?P<minute>[0-9]{2})(?::(?P<second>[0-9]{2})(?:[.,][0-9]+)?)?"
    r"\s*(?:(?P<half>[ap])\.?\s?m\.?)?\s*(?:z|utc|[-+][0-9]{2}:?[0-9]{2})?"
)
_FISCAL_YEAR = re.compile(r"(?:[a-z]{2,3}\s?)?(?P<first>[12][0-9]{3})\s?[-/_]\s?(?P<next>[0-9]{4}|[0-9]{2})")
_NAMED_YEAR = re.compile(r"(?:fy|ay|py|cy|uwy?|gj)\s?'?(?P<first>[12][0-9]{3}|[0-9]{2})(?:[-/](?P<next>[0-9]{2}))?")


def fiscal_year(text: str) -> int | None:
    """The first year in a name such as 2018/19, 2018-2019 or FY18."""
    text = _plain(text)
    match = _FISCAL_YEAR.fullmatch(text) or _NAMED_YEAR.fullmatch(text)
    if not match:
        return None
    year = _full_year(match["first"])
    return year if match["next"] is None or str(year + 1).endswith(match["next"]) else None


def reads_both_ways(text: str) -> bool:
    """As 04/09/2020 does, with the day or the month first."""
    readings = {parse_date(text, order) for order in (DateOrder.DAY_FIRST, DateOrder.MONTH_FIRST)}
    return len(readings - {None}) > 1


def month_number(name: str) -> int | None:
    return _MONTHS.get(_plain(name).rstrip("."))


def parse_date(text: str, order: DateOrder) -> datetime | None:
    """The date that the text starts with, and its time of day if a clear one follows."""
    text = _plain(text)
    if match := _NUMERIC.match(text):
        parts = dict(zip(order.value, match.group(1, 3, 4), strict=True))
        return _moment(parts["y"], parts["m"], parts["d"], text[match.end() :])
    match = _unambiguous(text) or _COMPACT.match(text)
    if not match:
        return None
    named = match.groupdict()
    month = str(3 * int(named["quarter"]) - 2) if "quarter" in named else named["month"]
    return _moment(named["year"], month, named.get("day", "1"), text[match.end() :])


def looks_like_date(text: str) -> bool:
    """Also true for a date that does not exist, such as 30 February."""
    text = _plain(text)
    return bool(_NUMERIC.match(text) or _unambiguous(text))


def is_only_date(text: str) -> bool:
    """A date with nothing after it but a time of day."""
    text = _plain(text)
    match = _NUMERIC.match(text) or _unambiguous(text)
    return match is not None and (match.end() == len(text) or bool(_TIME.fullmatch(text, match.end())))


def has_short_year(text: str) -> bool:
    text = _plain(text)
    if match := _NUMERIC.match(text):
        return len(match[4]) == 2
    match = _unambiguous(text)
    return match is not None and len(match["year"]) == 2


@dataclass(frozen=True)
class OrderEvidence:
    order: DateOrder | None  # None unless some cells prove it
    example: str | None  # a cell that reads both ways
    is_mixed: bool = False  # some cells read only one way, and some only the other

    @classmethod
    def of(cls, texts: Iterable[str]) -> "OrderEvidence":
        votes: Counter[DateOrder] = Counter()
        example = None
        for text in texts:
            if not _NUMERIC.match(_plain(text)):
                continue
            readings = {order: moment for order in DateOrder if (moment := parse_date(text, order))}
            # A year in front, as in 99/01/31, is believed only where nothing else fits.
            if len(readings) > 1:
                readings.pop(DateOrder.YEAR_FIRST, None)
            if len(readings) == 1:
                votes.update(list(readings))
            elif len(set(readings.values())) > 1:
                example = example or text
            if votes.total() >= 5000:
                break
        if not votes:
            return cls(None, example)
        order, count = votes.most_common(1)[0]
        # A few cells against the rest are slips, and are marked. Many mean that the orders are mixed.
        is_mixed = count < 0.9 * votes.total() and example is not None
        return cls(None if is_mixed else order, example, is_mixed)


def from_compact(numbers: Floats) -> Dates:
    """Numbers such as 20310105; NaT for any other."""
    plausible = (numbers >= EARLIEST_YEAR * 1e4) & (numbers < LATEST_YEAR * 1e4) & (numbers == np.floor(numbers))
    whole = np.where(plausible, numbers, 19700101).astype(np.int64)
    year, month, day = whole // 10000, whole // 100 % 100, whole % 100
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1)
    valid = plausible & (month >= 1) & (month <= 12) & (days.astype("datetime64[M]") == months)
    return np.where(valid, days.astype("datetime64[s]"), NO_DATE)


def from_serial(numbers: Floats) -> Dates:
    """A spreadsheet's day numbers; NaT for a number that is no plausible one."""
    plausible = (numbers >= _SERIAL_RANGE[0]) & (numbers <= _SERIAL_RANGE[1])
    seconds = np.rint(np.where(plausible, numbers, 0) * 86400).astype("timedelta64[s]")
    return np.where(plausible, _SERIAL_ORIGIN + seconds, NO_DATE)


def are_years(values: Floats) -> bool:
    known = values[~np.isnan(values)]
    return bool(len(known) and np.all((known >= EARLIEST_YEAR) & (known <= LATEST_YEAR) & (known == np.floor(known))))


def iso(moment: np.datetime64) -> str:
    """The date, and the time of day unless it is midnight."""
    return str(moment.astype("datetime64[s]")).removesuffix("T00:00:00").replace("T", " ")


def _plain(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFKD", text.replace("–", "-")).encode("ascii", "ignore").decode()
    text = text[:100].lower()
    weekday = _WEEKDAY.match(text)
    return text[weekday.end() :] if weekday else text


def _unambiguous(text: str) -> re.Match[str] | None:
    for pattern in _UNAMBIGUOUS:
        if match := pattern.match(text):
            month = match.groupdict().get("month", "1")
            if month.isdigit() or month in _MONTHS:
                return match
    return None


def _full_year(year: str) -> int:
    if len(year) != 2:
        return int(year)
    return int(year) + (2000 if int(year) <= LAST_SHORT_YEAR else 1900)


def _moment(year: str, month: str, day: str, rest: str) -> datetime | None:
    full_year = _full_year(year)
    if not EARLIEST_YEAR <= full_year <= LATEST_YEAR:
        return None
    try:
        moment = datetime(full_year, _MONTHS.get(month) or int(month), int(day))
    except ValueError:
        return None
    time = _TIME.fullmatch(rest)
    if not time:
        return moment
    hour, minute, second = int(time["hour"]), int(time["minute"]), int(time["second"] or 0)
    if time["half"]:
        hour = hour % 12 + 12 * (time["half"] == "p")
    valid = hour < 24 and minute < 60 and second < 60
    return moment + timedelta(hours=hour, minutes=minute, seconds=second) if valid else moment
