"""Numbers as the user types them, in their locale."""

import re

from agloss.data import formatting
from agloss.data.language import _
from agloss.data.messages import InputError, quoted
from agloss.data.numbers import parse_number


def typed_number(text: str) -> float:
    # Every percentage in a form is typed as so many percent.
    value = parse_number(text.strip().removesuffix("%").strip(), "," if formatting.marks.decimal == "," else ".")
    if value is None:
        message = _("{text} is not a number. Type one such as {example}.")
        raise InputError(message.format(text=quoted(text), example=formatting.exact(1234.5, grouped=False)))
    return value


def typed_numbers(text: str) -> list[float]:
    return [typed_number(part) for part in re.split(r"\s*;\s*|,? +", text.strip(" ;")) if part]
