"""The types of value that an option can take. Each checks what a study or a form gives it."""

import math
import numbers
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from enum import Enum
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from agloss.data.limits import LARGEST_AMOUNT, MOST_LAYERS
from agloss.data.roles.roles import Role
from agloss.data.table.column import Kind, number_text
from agloss.data.time.timeline import Horizon, Moment
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, suggestion


@dataclass(frozen=True)
class Field:
    def parse(self, raw: Any) -> Any:
        """The value, or an `InputError` that says what is wanted. The caller adds the place."""
        raise NotImplementedError

    def from_study(self, raw: Any, folder: Path) -> Any:
        """With the content of any file that it names."""
        return raw

    def dump(self, value: Any) -> Any:
        """As a study or the JSON result writes it."""
        return value

    def text(self, value: Any) -> str:
        """As people read and type it."""
        if value is None or isinstance(value, bool | str):
            return self.words.get(value, str(value or ""))
        return formatting.exact(value)

    @property
    def words(self) -> Mapping[Any, str]:
        """For the values that are chosen from a list."""
        return {}


def _is_number(raw: Any) -> bool:
    """And finite."""
    return isinstance(raw, numbers.Real) and not isinstance(raw, bool) and bool(raw < 1e300 and not raw < -1e300)


@dataclass(frozen=True)
class WholeNumber(Field):
    least: int
    most: int
    zero_allowed: bool = False

    def parse(self, raw: Any) -> int:
        if _is_number(raw) and raw == int(raw) and (self.least <= raw <= self.most or (self.zero_allowed and raw == 0)):
            return int(raw)
        if self.zero_allowed:
            message = _("Give 0 for none, or a whole number from {least} to the limit of {most}.")
        else:
            message = _("Give a whole number from {least} to the limit of {most}.")
        raise InputError(message.format(least=formatting.exact(self.least), most=formatting.exact(self.most)))


@dataclass(frozen=True)
class Number(Field):
    least: float
    most: float

    def parse(self, raw: Any) -> float:
        if _is_number(raw) and self.least <= raw <= self.most:
            return float(raw)
        message = _("Give a number from {least} to {most}.")
        if self.most >= LARGEST_AMOUNT:
            message = _("Give a number of {least} or more.") if self.least >= 0 else _("Give a number.")
        raise InputError(message.format(least=formatting.exact(self.least), most=formatting.exact(self.most)))


class Share(Field):
    """A fraction. A study may also write it in percent, where it is above 1."""

    def parse(self, raw: Any) -> float:
        if _is_number(raw) and 0 <= raw <= 100:
            return float(raw if raw <= 1 else raw / 100)
        raise InputError(_("Give a share from 0 to 100%."))

    def text(self, value: float | None) -> str:
        return "" if value is None else formatting.exact(round(100 * value, 12))


class Factor(Number):
    """A multiple of something, which a form offers as a slider."""


@dataclass(frozen=True)
class NumberList(Field):
    each: Field
    longest: int = 200

    def parse(self, raw: Any) -> tuple[float, ...]:
        if isinstance(raw, str | Mapping) or not isinstance(raw, Iterable):
            raise InputError(_("Give a list of numbers, such as [10, 50]."))
        values = tuple(map(self.each.parse, raw))
        if len(values) > self.longest:
            raise InputError(_("Give no more numbers than the limit of {limit}.").format(limit=self.longest))
        return values

    def dump(self, value: tuple[float, ...]) -> list[float]:
        return list(value)

    def text(self, value: tuple[float, ...] | None) -> str:
        return "; ".join(map(formatting.exact, value or ()))


@dataclass(frozen=True)
class CutPoints(NumberList):
    each: Field = Number(0, LARGEST_AMOUNT)
    longest: int = MOST_LAYERS - 1

    def parse(self, raw: Any) -> tuple[float, ...]:
        cuts = super().parse(raw)
        for lower, upper in pairwise(cuts):
            if upper < lower:
                message = _("The cut points are out of order: {upper} follows {lower}. List them in increasing order.")
                raise InputError(message.format(lower=formatting.exact(lower), upper=formatting.exact(upper)))
        return cuts


@dataclass(frozen=True)
class Choice(Field):
    labels: Mapping[Any, str]  # from each value, a string or a string enum, to its words

    def parse(self, raw: Any) -> Any:
        for value in self.labels:
            if isinstance(raw, str) and raw.strip().lower() == value:
                return value
        raise InputError(_("That is not one of its choices. ") + suggestion(str(raw), map(str, self.labels)))

    def dump(self, value: Any) -> str:
        return value.value if isinstance(value, Enum) else value

    @property
    def words(self) -> Mapping[Any, str]:
        return {value: _(words) for value, words in self.labels.items()}


@dataclass(frozen=True)
class Choices(Field):
    """Some of them, kept in the order of the labels."""

    labels: Mapping[str, str]

    def parse(self, raw: Any) -> tuple[str, ...]:
        names = [raw] if isinstance(raw, str) else raw
        if not (isinstance(names, list | tuple) and names):
            raise InputError(_("Choose at least one, from: {names}.").format(names=", ".join(self.labels)))
        chosen = {Choice(self.labels).parse(re.sub("[ _]", "-", str(name).strip())) for name in names}
        return tuple(name for name in self.labels if name in chosen)

    def dump(self, value: tuple[str, ...]) -> list[str]:
        return list(value)

    def text(self, value: tuple[str, ...] | None) -> str:
        return "; ".join(_(self.labels[name]) for name in value or ())


class Boolean(Field):
    def parse(self, raw: Any) -> bool:
        if isinstance(raw, bool):
            return raw
        raise InputError(_("Give true or false."))

    @property
    def words(self) -> Mapping[Any, str]:
        return {True: _("Yes"), False: _("No")}


class Text(Field):
    def parse(self, raw: Any) -> str:
        if isinstance(raw, str) and raw and "\0" not in raw:
            return raw
        raise InputError(_("Give text in quotation marks."))


@dataclass(frozen=True)
class ColumnName(Text):
    kinds: tuple[Kind, ...] = (Kind.NUMBER,)
    role: Role | None = None  # whose column a form proposes
    named: frozenset[str] = frozenset()  # or else, one whose name has such a word
    hints: frozenset[str] = frozenset()  # the same for an optional column, which only a new analysis is given
    hints_against: frozenset[str] = frozenset()


class SectorName(Text):
    def parse(self, raw: Any) -> str:
        return super().parse(number_text(raw) if _is_number(raw) else raw)


class SectorRenaming(Field):
    """From sectors' names to their new ones."""

    def parse(self, raw: Any) -> dict[str, str]:
        return {old: new.strip() for old, new in raw.items() if new.strip() not in ("", old)}


class _OptionalRole(Text):
    """False switches the role off."""

    @property
    def words(self) -> Mapping[Any, str]:
        return {False: _("None")}


class FlagColumn(_OptionalRole):
    """A column of yes and no."""

    def parse(self, raw: Any) -> Any:
        return raw if raw is False else super().parse(raw)


class Bound(_OptionalRole):
    """A column, or one number for every claim."""

    def parse(self, raw: Any) -> Any:
        if raw is False or (isinstance(raw, str) and raw):
            return raw
        if _is_number(raw) and 0 <= raw <= LARGEST_AMOUNT:
            return float(raw)
        raise InputError(_("Give the name of a column, or a number of 0 or more."))


class HorizonField(Field):
    def parse(self, raw: Any) -> Horizon:
        horizon = Horizon.parse(raw) if isinstance(raw, str) else Horizon(float(raw), None) if _is_number(raw) else None
        if horizon and 0 < horizon.length < LARGEST_AMOUNT:
            return horizon
        raise InputError(_('Give a positive number of days, weeks, months, quarters or years, such as "1 year".'))

    def dump(self, value: Horizon) -> str | float:
        if value.unit is None:
            return value.length
        return f"{np.format_float_positional(value.length, trim='-')} {value.unit}{'' if value.length == 1 else 's'}"

    def text(self, value: Horizon | None) -> str:
        return value.text() if value else ""


class PeriodField(HorizonField):
    """The name of a unit alone means one of it."""

    def parse(self, raw: Any) -> Horizon:
        return super().parse(f"1 {raw}" if isinstance(raw, str) and raw.strip().isalpha() else raw)


class MomentField(Field):
    def parse(self, raw: Any) -> Moment:
        if isinstance(raw, date):
            return raw
        if _is_number(raw):
            return float(raw)
        for reader in (date.fromisoformat, datetime.fromisoformat, float):
            try:
                moment = reader(raw.strip())
            except (AttributeError, ValueError):
                continue
            if isinstance(moment, date) or math.isfinite(moment):
                return moment
        raise InputError(_("Give a date as year-month-day, such as 2020-01-31, or a number."))

    def dump(self, value: Moment) -> str | float:
        return value.isoformat() if isinstance(value, date) else value

    def text(self, value: Moment | None) -> str:
        if value is None or isinstance(value, date):
            return formatting.date(value.isoformat().replace("T", " ")) if value else ""
        return formatting.exact(value, grouped=False)
