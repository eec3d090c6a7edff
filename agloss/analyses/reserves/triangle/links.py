"""The link ratios that the user has left out or overridden."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from agloss.analyses.framework.fields import Field, Number
from agloss.analyses.framework.options import check_keys
from agloss.core.arrays import Floats
from agloss.core.reserving.ladder import Selection
from agloss.data.table.column import number_text
from agloss.data.triangles.labels import Labels
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, quoted, suggestion
from agloss.text.names import folded

RATIO = Number(1e-6, 1e6)
_MOST_EDITS = 2000


@dataclass(frozen=True)
class LinkEdit:
    origin: str | None  # None for the factor of the whole column
    development: str  # from which the link starts
    ratio: float | None = None  # None leaves it out

    @property
    def place(self) -> tuple[str | None, str]:
        return self.origin, self.development

    @property
    def text(self) -> str:
        if self.origin is None:
            text = _("Factor from development {development}: {ratio}")
        elif self.ratio is None:
            text = _("{origin}, from development {development}: left out")
        else:
            text = _("{origin}, from development {development}: {ratio}")
        return text.format(origin=self.origin, development=self.development, ratio=formatting.exact(self.ratio or 0))


class LinkEdits(Field):
    def parse(self, raw: Any) -> tuple[LinkEdit, ...]:
        if (
            not isinstance(raw, list | tuple)
            or len(raw) > _MOST_EDITS
            or not all(isinstance(each, Mapping) for each in raw)
        ):
            raise InputError(_("Give a list such as [{origin = 2019, development = 1, ratio = 2.5}]."))
        return tuple({edit.place: edit for edit in map(_edit, raw)}.values())

    def dump(self, value: tuple[LinkEdit, ...]) -> list[dict[str, Any]]:
        return [{key: part for key, part in vars(edit).items() if part is not None} for edit in value]

    def text(self, value: tuple[LinkEdit, ...]) -> str:
        return "\n".join(edit.text for edit in value)


def _edit(raw: Mapping[str, Any]) -> LinkEdit:
    check_keys(raw, ["origin", "development", "ratio"], _("A link"))
    if "development" not in raw or not raw.keys() & {"origin", "ratio"}:
        raise InputError(_("A link needs its development, and an origin, a ratio or both."))
    origin, ratio = raw.get("origin"), raw.get("ratio")
    return LinkEdit(
        None if origin is None else _label(origin),
        _label(raw["development"]),
        None if ratio is None else RATIO.parse(ratio),
    )


def _label(raw: Any) -> str:
    return number_text(raw) if isinstance(raw, float) else str(raw)


def selection_of(edits: tuple[LinkEdit, ...], labels: Labels, paid: Floats) -> Selection:
    ratios, factors = {}, {}
    for edit in edits:
        column = _position(edit, edit.development, labels.developments[:-1])
        if edit.origin is None:
            factors[column] = edit.ratio or 1.0
            continue
        origin = _position(edit, edit.origin, labels.origins)
        if np.isnan(paid[origin, column : column + 2]).any() or (edit.ratio and paid[origin, column] == 0):
            message = _("There is no link ratio from {place} to change. Remove that change.")
            raise InputError(message.format(place=labels.cell(origin, column)))
        ratios[origin, column] = edit.ratio
    return Selection(ratios, factors)


def _position(edit: LinkEdit, name: str, names: tuple[str, ...]) -> int:
    with suppress(ValueError):
        return list(map(folded, names)).index(folded(name))
    message = _("The change {change} fits no link of this triangle. Remove it. {suggestion}")
    raise InputError(message.format(change=quoted(edit.text), suggestion=suggestion(name, names)))
