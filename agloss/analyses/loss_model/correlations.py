"""The correlations between sectors, as a study or a form gives them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from agloss.analyses.framework.fields import Field, Number
from agloss.core.arrays import Floats
from agloss.data.claims.sectors import NO_SECTOR, alphabetically
from agloss.data.limits import MOST_SECTORS
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, listed, quoted, suggestion
from agloss.text.names import folded

_ROUND_OFF = 1e-9


@dataclass(frozen=True)
class Correlations:
    """One number for every pair; or a matrix, with or without its sectors' names."""

    rows: tuple[tuple[float, ...], ...] = ()
    names: tuple[str, ...] = ()
    common: float = 0.0

    def among(self, sectors: Sequence[str]) -> Floats:
        """Where there are names, a sector that has none of them has no correlation."""
        matrix = np.full((len(sectors), len(sectors)), self.common)
        if self.rows:
            places = self._places(sectors)
            matrix[np.ix_(places, places)] = self.rows
        np.fill_diagonal(matrix, 1)
        return matrix

    def _places(self, sectors: Sequence[str]) -> list[int]:
        known, ordered = (
            list(map(folded, sectors)),
            sorted(sectors, key=lambda name: (name == NO_SECTOR, alphabetically(name))),
        )
        if not self.names and len(self.rows) != len(sectors):
            message = _("The correlation matrix has {count} rows. Give a row for each sector, in this order: {names}.")
            raise InputError(message.format(count=len(self.rows), names=listed(map(quoted, ordered), most=20)))
        for name in self.names:
            if folded(name) not in known:
                message = _("The correlations name a sector {name}, which the history lacks. {suggestion}")
                raise InputError(message.format(name=quoted(name), suggestion=suggestion(name, sectors)))
        return [known.index(folded(name)) for name in self.names or ordered]


class CorrelationField(Field):
    def parse(self, raw: Any) -> Correlations:
        raw = raw.tolist() if isinstance(raw, np.ndarray) else raw
        if isinstance(raw, Mapping):
            return _of_pairs(raw)
        if isinstance(raw, list | tuple):
            return _of_matrix(raw)
        return Correlations(common=Number(-1, 1).parse(raw))

    def dump(self, value: Correlations) -> Any:
        if value.names:
            return {
                name: dict(zip(value.names[place + 1 :], value.rows[place][place + 1 :], strict=True))
                for place, name in enumerate(value.names[:-1])
            }
        return list(map(list, value.rows)) or value.common

    def text(self, value: Correlations | None) -> str:
        if value is None or not value.rows:
            return formatting.exact(value.common) if value else ""
        names = value.names or [str(place + 1) for place in range(len(value.rows))]
        pairs = combinations(range(len(names)), 2)
        return "; ".join(
            f"{names[one]} – {names[other]}: {formatting.exact(value.rows[one][other])}" for one, other in pairs
        )


def _of_matrix(raw: Sequence[Any]) -> Correlations:
    if not (
        1 < len(raw) <= MOST_SECTORS and all(isinstance(row, list | tuple) and len(row) == len(raw) for row in raw)
    ):
        raise InputError(_("Give one number, or a square matrix such as [[1, 0.5], [0.5, 1]]."))

    def place(row: int, column: int) -> str:
        return _("row {row}, column {column}").format(row=row + 1, column=column + 1)

    rows = tuple(
        tuple(_entry(cell, place(row, column)) for column, cell in enumerate(cells)) for row, cells in enumerate(raw)
    )
    for row, cells in enumerate(rows):
        if abs(cells[row] - 1) > _ROUND_OFF:
            raise InputError(_("At {place} a sector meets itself. Put 1 there.").format(place=place(row, row)))
        for column in range(row):
            _check_same(cells[column], rows[column][row], place(row, column))
    return Correlations(rows)


def _of_pairs(raw: Mapping[Any, Any]) -> Correlations:
    if not (raw and all(isinstance(own, Mapping) and own for own in raw.values())):
        raise InputError(_("Give each pair under its first sector, such as {fire = {theft = 0.5}}."))
    pairs = [(str(one), str(other), value) for one, own in raw.items() for other, value in own.items()]
    names = {folded(name): name for pair in pairs for name in pair[:2]}
    if not 1 < len(names) <= MOST_SECTORS:
        raise InputError(_("Name from 2 sectors to the limit of {limit}.").format(limit=MOST_SECTORS))
    places = {name: place for place, name in enumerate(names)}
    matrix = np.where(np.eye(len(names)), 1.0, np.nan)
    for one, other, cell in pairs:
        row, column, place = places[folded(one)], places[folded(other)], f"{quoted(one)} – {quoted(other)}"
        value = _entry(cell, place)
        if row == column and value != 1:
            raise InputError(_("At {place} a sector meets itself. Put 1 there.").format(place=place))
        _check_same(value, matrix[row, column], place)
        matrix[row, column] = matrix[column, row] = value
    return Correlations(tuple(map(tuple, np.nan_to_num(matrix).tolist())), tuple(names.values()))


def _entry(raw: Any, place: str) -> float:
    try:
        return Number(-1, 1).parse(raw)
    except InputError:
        raise InputError(_("At {place}, give a correlation from -1 to 1.").format(place=place)) from None


def _check_same(value: float, mirrored: float, place: str) -> None:
    if abs(value - mirrored) > _ROUND_OFF:
        message = _("At {place} the correlation is {value}, but the other way round it is {other}. Make them equal.")
        raise InputError(message.format(place=place, value=formatting.exact(value), other=formatting.exact(mirrored)))
