"""The method, or the weights of several, that the user has chosen for an origin."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from agloss.analyses.framework.fields import Choice, Number, SectorName
from agloss.analyses.framework.options import check_keys
from agloss.analyses.reserves.triangle.links import EditList, in_sector, label_of, position_of
from agloss.analyses.reserves.triangle.names import BY_ORIGIN, method_name
from agloss.core.arrays import Floats
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError

WEIGHT = Number(0, 1e6)


@dataclass(frozen=True)
class MethodChoice:
    origin: str | None  # None for every one that has no choice of its own
    weights: tuple[tuple[str, float], ...]
    sector: str | None = None

    @property
    def place(self) -> tuple[str | None, ...]:
        return self.sector, self.origin

    @property
    def shares(self) -> dict[str, float]:
        whole = sum(weight for _name, weight in self.weights)
        return {name: weight / whole for name, weight in self.weights}

    @property
    def text(self) -> str:
        return in_sector(f"{self.origin or _('Every origin')}: {shares_text(self.shares)}", self.sector)

    def dumped(self) -> dict[str, Any]:
        return {"sector": self.sector, "origin": self.origin, "weights": dict(self.weights)}

    @classmethod
    def parsed(cls, raw: Mapping[str, Any]) -> "MethodChoice":
        check_keys(raw, ["origin", "method", "weights", "sector"], _("A choice of method"))
        given = {str(raw["method"]): 1} if "method" in raw else raw.get("weights")
        if not isinstance(given, Mapping) or raw.keys() >= {"method", "weights"}:
            raise InputError(_("Give either a method, or weights such as {chain-ladder = 1, clark-ldf = 1}."))
        weights = {Choice(BY_ORIGIN).parse(name): WEIGHT.parse(weight) for name, weight in given.items()}
        if not any(weights.values()):
            raise InputError(_("Give some method a weight above zero."))
        return cls(
            label_of(raw["origin"]) if "origin" in raw else None,
            tuple((name, weights[name]) for name in BY_ORIGIN if weights.get(name)),
            SectorName().parse(raw["sector"]) if "sector" in raw else None,
        )


class MethodChoices(EditList):
    kind = MethodChoice
    example = '[{origin = 2024, method = "bornhuetter-ferguson"}]'


def shares_text(shares: Mapping[str, float]) -> str:
    if len(shares) == 1:
        return method_name(next(iter(shares)))
    return " + ".join(f"{formatting.percent(share)} {method_name(name)}" for name, share in shares.items())


def method_weights(
    choices: Sequence[MethodChoice], origins: tuple[str, ...], otherwise: str, *, is_strict: bool
) -> dict[str, Floats]:
    """Each method's, for each origin. An origin's own choice comes before one for all, and a sector's before all's."""
    shares = [{otherwise: 1.0}] * len(origins)
    for choice in sorted(choices, key=lambda each: (each.origin is not None, each.sector is not None)):
        if choice.origin is None:
            shares = [choice.shares] * len(origins)
        elif (place := position_of(choice, choice.origin, origins, is_strict=is_strict)) is not None:
            shares[place] = choice.shares
    names = dict.fromkeys(name for each in shares for name in each)
    return {name: np.array([each.get(name, 0.0) for each in shares]) for name in names}
