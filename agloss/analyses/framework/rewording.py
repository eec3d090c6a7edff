"""Changing the words of a report's parts, and none of the user's own cells."""

import re
from collections.abc import Callable
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar

Part = TypeVar("Part")

_WORDED = (
    *("answer", "detail", "figures", "misfit", "text", "reason", "record"),
    *("title", "label", "remark", "hint", "words", "tips", "captions", "unit"),
)
_USERS_OWN = ("rows", "options", "changes", "data")


def reworded(part: Part, change: Callable[[str], str], *, is_worded: bool = False) -> Part:
    value: Any = part
    if isinstance(value, str):
        value = change(value) if is_worded and type(value) is str else value
    elif isinstance(value, tuple):
        value = tuple(reworded(each, change, is_worded=is_worded) for each in value)
    elif isinstance(value, dict) and is_worded:
        value = {key: change(each) for key, each in value.items()}
    elif is_dataclass(value) and not isinstance(value, type):
        own = {each.name: getattr(value, each.name) for each in fields(value)}
        own = {name: each for name, each in own.items() if name not in _USERS_OWN or _is_settings(each)}
        value = replace(
            value, **{name: reworded(each, change, is_worded=name in _WORDED) for name, each in own.items()}
        )
    return value


def _is_settings(value: Any) -> bool:
    return isinstance(value, tuple) and all(map(is_dataclass, value))


def with_other_marks(text: str, before: tuple[str, str], after: tuple[str, str]) -> str:
    """Each is a decimal mark and a mark for thousands. Dates, and what stands in quotation marks, are left alone."""
    decimal, group = map(re.escape, before)
    number = rf"(?<![\w.,/])(?:\d{{1,3}}(?:{group}\d{{3}})+(?:{decimal}\d+)?|\d+{decimal}\d+)(?![.,]?\d)"
    swap = str.maketrans(dict(zip(before, after, strict=True)))
    return re.sub(
        rf"“[^”]*”|«[^»]*»|({number})", lambda found: found[0].translate(swap) if found[1] else found[0], text
    )
