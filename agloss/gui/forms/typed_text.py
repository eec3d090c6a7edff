"""Numbers and dates as the user types them, in their locale."""

import re
from datetime import date

from agloss.data.parsing.dates import DateOrder, is_only_date, parse_date
from agloss.data.parsing.numbers import parse_number
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, quoted


def typed_number(text: str) -> float:
    # Every percentage in a form is typed as so many percent.
    value = parse_number(text.strip().removesuffix("%").strip(), "," if formatting.marks.decimal == "," else ".")
    if value is None:
        message = _("{text} is not a number. Type one such as {example}.")
        raise InputError(message.format(text=quoted(text), example=formatting.exact(1234.5, grouped=False)))
    return value


def typed_numbers(text: str) -> list[float]:
    return [typed_number(part) for part in re.split(r"\s*;\s*|,?[ \t\r\n]+", text.strip(" ;")) if part]


def typed_date(text: str) -> date:
    """With its time of day, if it has one."""
    text = text.strip()
    is_whole = is_only_date(text) and len(re.findall(r"[0-9]+|[^\W\d]+", text)) > 2
    moment = parse_date(text, DateOrder(formatting.marks.date_order)) if is_whole else None
    if moment is None:
        message = _("{text} is not a date. Type one such as {example}.")
        raise InputError(message.format(text=quoted(text), example=formatting.date("2020-01-31")))
    return moment if ":" in text else moment.date()
