"""The link ratios that the user has left out or overridden."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, ClassVar, Protocol, Self, TypeVar

import numpy as np

from agloss.analyses.framework.fields import Boolean, Field, Number, SectorName
from agloss.analyses.framework.options import check_keys
from agloss.core.reserving.ladder import Selection
from agloss.core.reserving.triangle import Triangle
from agloss.data.table.column import number_text
from agloss.data.triangles.labels import Labels
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, quoted, suggestion
from agloss.text.names import folded

RATIO = Number(1e-6, 1e6)
_MOST_EDITS = 2000


class Edit(Protocol):
    """A judgement on one place of a triangle. With no sector, it holds in every one."""

    @property
    def sector(self) -> str | None: ...

    @property
    def place(self) -> tuple[Any, ...]: ...

    @property
    def text(self) -> str: ...

    def dumped(self) -> dict[str, Any]: ...

    @classmethod
    def parsed(cls, raw: Mapping[str, Any]) -> Self: ...


AnEdit = TypeVar("AnEdit", bound=Edit)


class EditList(Field):
    """Of two edits in one place, the later stands."""

    kind: ClassVar[type[Edit]]
    example: ClassVar[str]

    def parse(self, raw: Any) -> tuple[Edit, ...]:
        is_list = isinstance(raw, list | tuple) and len(raw) <= _MOST_EDITS
        if not (is_list and all(isinstance(each, Mapping) for each in raw)):
            raise InputError(_("Give a list such as {example}.").format(example=self.example))
        given = ({key: value for key, value in each.items() if value is not None} for each in raw)
        return tuple({edit.place: edit for edit in map(self.kind.parsed, given)}.values())

    def dump(self, value: tuple[Edit, ...]) -> list[dict[str, Any]]:
        return [{key: part for key, part in edit.dumped().items() if part is not None} for edit in value]

    def text(self, value: tuple[Edit, ...]) -> str:
        return "\n".join(edit.text for edit in value)


@dataclass(frozen=True)
class LinkEdit:
    origin: str | None  # None for the factor of the whole column
    development: str  # from which the link starts; the last one's factor is the tail
    ratio: float | None = None  # None leaves it out
    diagonal: bool = False  # whether all the links on its diagonal are left out with it
    sector: str | None = None

    @property
    def place(self) -> tuple[Any, ...]:
        return self.sector, self.origin, self.development, self.diagonal

    @property
    def text(self) -> str:
        if self.origin is None:
            text = _("Factor from development {development}: {ratio}")
        elif self.diagonal:
            text = _("The diagonal of {origin}, from development {development}: left out")
        elif self.ratio is None:
            text = _("{origin}, from development {development}: left out")
        else:
            text = _("{origin}, from development {development}: {ratio}")
        text = text.format(origin=self.origin, development=self.development, ratio=formatting.exact(self.ratio or 0))
        return in_sector(text, self.sector)

    def dumped(self) -> dict[str, Any]:
        return vars(self) | {"diagonal": self.diagonal or None}

    @classmethod
    def parsed(cls, raw: Mapping[str, Any]) -> "LinkEdit":
        check_keys(raw, ["origin", "development", "ratio", "diagonal", "sector"], _("A link"))
        if "development" not in raw or not raw.keys() & {"origin", "ratio"}:
            raise InputError(_("A link needs its development, and an origin, a ratio or both."))
        diagonal = Boolean().parse(raw.get("diagonal", False))
        if diagonal and "ratio" in raw:
            raise InputError(_("A diagonal can only be left out. Remove its ratio."))
        return cls(
            label_of(raw["origin"]) if "origin" in raw else None,
            label_of(raw["development"]),
            RATIO.parse(raw["ratio"]) if "ratio" in raw else None,
            diagonal,
            SectorName().parse(raw["sector"]) if "sector" in raw else None,
        )


class LinkEdits(EditList):
    kind = LinkEdit
    example = "[{origin = 2019, development = 1, ratio = 2.5}]"


@dataclass(frozen=True)
class PlacedEdits:
    selection: Selection
    diagonals: frozenset[int]
    tail: float | None

    @classmethod
    def of(cls, edits: Sequence[LinkEdit], labels: Labels, triangle: Triangle, *, is_strict: bool) -> "PlacedEdits":
        """Unless `is_strict`, an edit for every sector is passed over in one that has no such link."""
        ratios: dict[tuple[int, int], float | None] = {}
        factors, diagonals = {}, set()
        for edit in sorted(edits, key=lambda each: each.sector is not None):
            starts = labels.developments if edit.origin is None else labels.developments[:-1]
            column = position_of(edit, edit.development, starts, is_strict=is_strict)
            origin = position_of(edit, edit.origin, labels.origins, is_strict=is_strict) if edit.origin else -1
            if column is None or origin is None:
                continue
            pair = triangle.paid[origin, column : column + 2]
            if edit.origin is None:
                factors[column] = edit.ratio or 1.0
            elif edit.diagonal and not triangle.future[origin, column + 1]:
                diagonals.add(int(triangle.ahead[origin, column + 1]))
            elif not (np.isnan(pair).any() or (edit.ratio and pair[0] == 0)):
                ratios[origin, column] = edit.ratio
            elif is_strict or edit.sector:
                message = _("There is no link ratio from {place} to change. Remove that change.")
                raise InputError(message.format(place=labels.cell(origin, column)))
        tail = factors.pop(triangle.width - 1, None)
        return cls(Selection(ratios, factors), frozenset(diagonals), tail)


def label_of(raw: Any) -> str:
    return number_text(raw) if isinstance(raw, float) else str(raw)


def in_sector(text: str, sector: str | None) -> str:
    return f"{sector} · {text}" if sector else text


def for_sector(edits: Sequence[AnEdit], sector: str | None) -> tuple[AnEdit, ...]:
    return tuple(each for each in edits if each.sector is None or folded(each.sector) == folded(sector or ""))


def position_of(edit: Edit, name: str, names: tuple[str, ...], *, is_strict: bool) -> int | None:
    with suppress(ValueError):
        return list(map(folded, names)).index(folded(name))
    if not (is_strict or edit.sector):
        return None
    message = _("The change {change} fits no link of this triangle. Remove it. {suggestion}")
    raise InputError(message.format(change=quoted(edit.text), suggestion=suggestion(name, names)))
