"""Keeping text such as =1+1 from running when a spreadsheet opens it."""

import re

# Text that already has apostrophes in front gets one more, so that reading it back is never in doubt.
_RISKY = re.compile(r"'*[=+\-@\t\r]")


def guarded(text: str) -> str:
    return "'" + text if _RISKY.match(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _RISKY.match(text) else text
