"""Layers as the market writes them: “20 xs 10”, or a tower of several."""

import math
import re
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from agloss.analyses.decisions.names import layer_name
from agloss.analyses.framework.fields import Field
from agloss.data.limits import LARGEST_AMOUNT, MOST_COVERS, SMALLEST_AMOUNT
from agloss.data.parsing.numbers import parse_number
from agloss.text import formatting
from agloss.text.language import Phrase, _
from agloss.text.messages import InputError, quoted

_LONGEST_LAYER = 200
_BETWEEN_LAYERS = re.compile(r"[;\n]|,\s+|\s(?:\+|&|and|y)\s", re.IGNORECASE)
_IN_EXCESS = re.compile(r"in excess of|excess of|en exceso de|exceso de|excess|xol|xs|x/s|x", re.IGNORECASE)
_UNLIMITED = re.compile(r"unl(imited|td|\.)?|ilimitad[oa]|sin límite|inf|∞", re.IGNORECASE)
_MULTIPLES = {
    "k": 1e3,
    "mil": 1e3,
    "m": 1e6,
    "mm": 1e6,
    "mn": 1e6,
    "million": 1e6,
    "millones": 1e6,
    "bn": 1e9,
    "b": 1e9,
}
_MULTIPLE = re.compile(rf"(?<=[0-9])\s?({'|'.join(_MULTIPLES)})\b", re.IGNORECASE)


@dataclass(frozen=True)
class Layer:
    deductible: float
    limit: float | None

    @property
    def top(self) -> float:
        return self.deductible + (self.limit or math.inf)

    @property
    def name(self) -> Phrase:
        return layer_name(self.deductible, self.limit)


Tower = tuple[Layer, ...]  # from the lowest


class TowerField(Field):
    def parse(self, raw: Any) -> Tower:
        texts = raw if isinstance(raw, list | tuple) else [raw]
        if not all(isinstance(text, str) for text in texts):
            raise InputError(_('Write each layer as text, such as "20 xs 10".'))
        return parse_tower(";".join(texts), ".")

    def dump(self, value: Tower) -> list[str]:
        def plain(amount: float | None) -> str:
            return "unlimited" if amount is None else np.format_float_positional(amount, trim="-")

        return [f"{plain(layer.limit)} xs {plain(layer.deductible)}" for layer in value]

    def text(self, value: Tower | None) -> str:
        return "; ".join(layer.name for layer in value or ())


def parse_tower(text: str, decimal: str) -> Tower:
    parts = [part.strip() for part in _BETWEEN_LAYERS.split(text) if part.strip()]
    if not 0 < len(parts) <= MOST_COVERS:
        raise InputError(_("Give from one layer to the limit of {limit}.").format(limit=MOST_COVERS))
    tower = sorted((_layer(part, decimal) for part in parts), key=lambda layer: layer.deductible)
    for lower, upper in pairwise(tower):
        if upper.deductible < lower.top * (1 - 1e-12):
            message = _("{upper} starts inside {lower}. Start it where that ends; or price it on its own.")
            raise InputError(message.format(lower=quoted(lower.name), upper=quoted(upper.name)))
    return tuple(tower)


def _layer(text: str, decimal: str) -> Layer:
    sides = [side.strip() for side in _IN_EXCESS.split(text)] if len(text) < _LONGEST_LAYER else []
    if len(sides) == 2:
        limit, deductible = (_amount(side, decimal) for side in sides)
        is_unlimited = bool(_UNLIMITED.fullmatch(sides[0]))
        if deductible is not None and (is_unlimited or limit is not None):
            if 0 <= deductible <= LARGEST_AMOUNT and (limit is None or SMALLEST_AMOUNT <= limit <= LARGEST_AMOUNT):
                return Layer(deductible, limit)
            message = _("{text} cannot pay anything. Give a limit above zero, and an attachment point of zero or more.")
            raise InputError(message.format(text=quoted(text)))
    message = _("{text} is not a layer. Write its limit and then its attachment point: 20 xs 10, or {example}.")
    raise InputError(message.format(text=quoted(text), example=f"{formatting.exact(1.5)}m xs 500k"))


def _amount(text: str, decimal: str) -> float | None:
    multiple = _MULTIPLE.search(text)
    number = parse_number(_MULTIPLE.sub("", text, count=1).strip(), decimal) if "%" not in text else None
    if number is None or multiple is None:
        return number
    return float(f"{number * _MULTIPLES[multiple[1].lower()]:.15g}")
