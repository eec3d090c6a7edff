"""Numbers and dates for people to read and type, in their locale."""

import datetime
import math
import re
from dataclasses import dataclass
from typing import SupportsFloat

from babel import Locale, UnknownLocaleError
from babel.dates import format_date
from babel.numbers import get_decimal_symbol, get_group_symbol

from agloss.text.language import Phrase, current_language
from agloss.text.region import Region, system_region


@dataclass
class Marks:
    decimal: str = "."
    group: str = ","
    date_order: str = "mdy"  # in which dates are typed
    date_mark: str = ""  # between their parts as they are shown; with none, they are shown in ISO form


marks = Marks()


def use_locale(name: str | None) -> None:
    try:
        locale = Locale.parse(name or "en")
    except (UnknownLocaleError, ValueError):
        locale = Locale("en")
    marks.decimal, marks.group = get_decimal_symbol(locale), get_group_symbol(locale)
    pattern = locale.date_formats["short"].pattern.lower()
    order = "".join(sorted("dmy", key=pattern.find))
    marks.date_order = "mdy" if order == "mdy" else "dmy"
    # English has both orders in use, so there only the ISO form is read alike by all.
    is_iso = locale.language == "en" or order != marks.date_order
    marks.date_mark = "" if is_iso else next((mark for mark in "/.-" if mark in pattern), "/")


def follow_region(language: str, region: Region) -> str:
    """Returns the name of the locale that is now in use."""
    name = locale_for(language, region.name)
    use_locale(name)
    if name == region.name and region.decimal in (".", ","):
        marks.decimal, marks.group = region.decimal, region.group or marks.group
        if marks.group == marks.decimal:
            marks.group = "." if marks.decimal == "," else ","
    return name


def locale_for(language: str, system: str | None) -> str:
    """The system's, unless it is an English one, or none, and another language was chosen."""
    is_english = not system or system.lower().partition("_")[0] in ("en", "c", "posix")
    return language if not system or (is_english and not system.startswith(language)) else system


def date(iso: str) -> str:
    """From a day or a month in ISO form, with any time after it. Other text is left as it is."""
    found = (
        re.fullmatch(r"(?P<y>[0-9]{4})-(?P<m>[0-9]{2})(?:-(?P<d>[0-9]{2}))?(?P<time> .*)?", iso)
        if marks.date_mark
        else None
    )
    return (
        marks.date_mark.join(found[part] for part in marks.date_order if found[part]) + (found["time"] or "")
        if found
        else iso
    )


def long_date(day: datetime.date) -> str:
    """With the month in words, so that nobody can take it for the day."""
    return format_date(day, "long", current_language())


def number(value: float | None, digits: int = 4) -> str:
    """Grouped, with that many significant digits, and never in exponent form."""
    if value is None or not math.isfinite(value):
        return "∞" if value == math.inf else "–"
    if value == 0:
        return "0"
    decimals = min(digits - 1 - math.floor(math.log10(abs(value))), 12)
    text = f"{round(value, decimals) + 0.0:,.{max(decimals, 0)}f}"
    is_whole = math.isclose(value, round(value), rel_tol=1e-9)
    return _localised(text.partition(".")[0] if is_whole else text)


def exact(value: SupportsFloat, *, grouped: bool = True) -> str:
    """With every digit that a user could have typed."""
    value = float(value) + 0.0
    text = f"{value:,.15g}" if value == 0 or 1e-4 <= abs(value) < 1e15 else f"{value:.15g}"
    return _localised(text if grouped else text.replace(",", ""))


def money(value: float) -> str:
    """A sum that must be found again in a file: to the unit, or to four digits if it is small."""
    return fixed(value, 0) if 1000 <= abs(value) < 1e15 else number(value)


def named(value: float) -> Phrase:
    """As `exact`, for a number in a name that programs read too."""
    return Phrase.of(exact(value), f"{value:.15g}")


def fixed(value: float, decimals: int) -> str:
    return _localised(f"{round(value, decimals) + 0.0:,.{decimals}f}")


def percent(share: float, digits: int = 2) -> str:
    """A share short of the whole is never rounded up to 100%."""
    if not math.isfinite(share):
        return "–"
    while digits < 6 and 0 < 1 - share < 10.0**-digits:
        digits += 1
    if 0 < share < 1e-6:
        return "< " + _localised("0.0001%")
    return exact(float(f"{100 * share:.{digits}g}")) + "%"


def chance(value: float) -> str:
    return "< " + _localised("0.0001") if value < 1e-4 else number(value, 2)


def change(share: float | None, decimals: int = 1) -> str:
    """With its sign."""
    if share is None or not math.isfinite(share):
        return "–"
    return _localised(f"{100 * share:+,.{decimals}f}%") if round(100 * share, decimals) else "0%"


def _localised(text: str) -> str:
    return text.translate({ord("."): marks.decimal, ord(","): marks.group})


follow_region(current_language(), system_region())
