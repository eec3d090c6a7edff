"""A report as JSON and a run of numbers, and back again.

Names come from `stored_schema`. Reading follows that and the fields' declared types, and nothing in the file, so a
file cannot make anything run.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np

from agloss.analyses.framework.report import Report
from agloss.core.arrays import Floats
from agloss.render.stored_schema import SCHEMA
from agloss.text.language import Phrase

_NUMBER = np.dtype("<f8")
_PLAIN = (str, int, float, bool, NoneType)


class Malformed(ValueError):
    """The stored form is not one that `store` could have written."""


@dataclass(frozen=True)
class Stored:
    description: bytes
    numbers: bytes


def store(report: Report) -> Stored:
    writer = _Writer()
    description = json.dumps(writer.written(report), separators=(",", ":")).encode()
    return Stored(description, b"".join(writer.arrays))


def restore(stored: Stored) -> Report:
    try:
        report = _Reader(np.frombuffer(stored.numbers, _NUMBER)).read(json.loads(stored.description), Report)
        report.check()
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
        raise Malformed(str(error)) from error
    return report


class _Writer:
    def __init__(self) -> None:
        self.arrays: list[bytes] = []
        self._places: dict[bytes, list[int]] = {}
        self._size = 0

    def written(self, value: Any) -> Any:
        if type(value) in (*_PLAIN, Phrase):
            return value
        if isinstance(value, Enum):
            return value.value
        if isinstance(value, np.ndarray):
            return self._place(value)
        if isinstance(value, tuple | list | frozenset):
            return [self.written(each) for each in (sorted(value) if isinstance(value, frozenset) else value)]
        if isinstance(value, Mapping):
            return [[self.written(key), self.written(each)] for key, each in value.items()]
        if kind := SCHEMA.get(type(value)):
            return {"kind": kind.name, **{key: self._field(value, name) for key, name in kind.fields.items()}}
        return value.item()

    def _field(self, owner: Any, name: str) -> Any:
        value = getattr(owner, name)
        kind: type = type(owner)
        return value if _hints(kind)[name] == Mapping[str, Any] else self.written(value)

    def _place(self, array: Floats) -> list[int]:
        """Its start and length. Arrays that are alike are stored once."""
        content = array.astype(_NUMBER).tobytes()
        if content not in self._places:
            self._places[content] = [self._size, len(array)]
            self.arrays.append(content)
            self._size += len(array)
        return self._places[content]


@cache
def _hints(kind: type) -> dict[str, Any]:
    return get_type_hints(kind)


class _Reader:
    def __init__(self, numbers: Floats) -> None:
        self._numbers = numbers

    def read(self, raw: Any, kind: Any) -> Any:
        origin, arguments = get_origin(kind), get_args(kind)
        if kind is Any:
            return self._one_of(raw, _PLAIN)
        if kind == Floats:
            return self._array(*raw)
        if origin in (Union, UnionType):
            return self._one_of(raw, arguments)
        if kind == Mapping[str, Any]:
            return _checked(raw, dict)
        if origin is Mapping:
            return {self.read(key, arguments[0]): self.read(each, arguments[1]) for key, each in raw}
        if origin in (tuple, frozenset):
            kinds = arguments if origin is tuple and arguments[-1] is not ... else arguments[:1] * len(raw)
            return origin(self.read(*pair) for pair in zip(_checked(raw, list), kinds, strict=True))
        if origin is Literal:
            return arguments[arguments.index(raw)]
        if kind in SCHEMA:
            names, hints = SCHEMA[kind].fields, _hints(kind)
            return kind(
                **{names[key]: self.read(each, hints[names[key]]) for key, each in raw.items() if key != "kind"}
            )
        if issubclass(kind, Enum):
            return kind(raw)
        return raw if kind is float and type(raw) is int else _checked(raw, kind)

    def _one_of(self, raw: Any, kinds: tuple[Any, ...]) -> Any:
        if type(raw) in kinds:
            return raw
        choices = [kind for kind in kinds if kind is not NoneType]
        if len(choices) > 1:
            choices = [kind for kind in choices if SCHEMA[kind].name == raw["kind"]]
        (only,) = choices
        return self.read(raw, only)

    def _array(self, start: int, length: int) -> Floats:
        if not 0 <= start <= start + length <= len(self._numbers):
            raise ValueError("an array lies outside the numbers")
        return self._numbers[start : start + length]


def _checked(raw: Any, kind: type) -> Any:
    if type(raw) is not kind:
        raise TypeError(f"{kind.__name__} expected")
    return raw
