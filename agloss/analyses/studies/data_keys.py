"""The keys of a study's [data]: its file, what the columns mean, and which rows count."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

from agloss.analyses.framework.common_options import SampleOverrides
from agloss.analyses.framework.fields import Choice, Field, Text
from agloss.analyses.framework.options import parse_options
from agloss.analyses.studies.reading_keys import ReadingKeys, data_key, dump_reading
from agloss.data.roles.conditions import RowCondition, dump_where, parse_where
from agloss.data.roles.roles import BOUND_ROLES, FLAG_ROLES, Role, Roles
from agloss.data.table.table import ReadSettings

# Each key that stands for a switch of the roles: that switch, and the word that sets it. The other is "refuse".
_SWITCHES = {
    "invalid_rows": ("skip_invalid_rows", "skip"),
    "empty_amount": ("zero_empty_amounts", "zero"),
    "negative_amount": ("net_negative_amounts", "net"),
}


class _FileName(Text):
    def parse(self, raw: Any) -> str:
        return super().parse(os.fspath(raw) if isinstance(raw, os.PathLike) else raw)


class _Column(Field):
    """False means none, where one would otherwise be guessed."""

    def parse(self, raw: Any) -> str | None:
        return None if raw is False else Text().parse(raw)


class _Where(Field):
    def parse(self, raw: Any) -> tuple[RowCondition, ...]:
        return parse_where(raw)


def _switch(key: str) -> Any:
    return data_key(Choice({"refuse": "", _SWITCHES[key][1]: ""}), "refuse")


@dataclass(frozen=True)
class DataKeys(SampleOverrides, ReadingKeys):
    file: str | None = data_key(_FileName())
    time: str | None = data_key(_Column())
    gap: str | None = data_key(_Column())
    amount: str | None = data_key(_Column())
    sector: str | None = data_key(_Column())
    event: str | None = data_key(_Column())
    report_time: str | None = data_key(_Column())
    settlement_time: str | None = data_key(_Column())
    origin: str | None = data_key(_Column())
    development: str | None = data_key(_Column())
    cumulative: str | None = data_key(_Column())
    incremental: str | None = data_key(_Column())
    period: str | None = data_key(_Column())
    reported_percent: str | None = data_key(_Column())
    where: tuple[RowCondition, ...] = data_key(_Where(), ())
    invalid_rows: str = _switch("invalid_rows")
    empty_amount: str = _switch("empty_amount")
    negative_amount: str = _switch("negative_amount")

    @property
    def roles(self) -> Roles:
        given = {role.value: getattr(self, role) for role in Role if role not in (*BOUND_ROLES, *FLAG_ROLES)}
        given |= {field: getattr(self, key) == word for key, (field, word) in _SWITCHES.items()}
        return self.applied_to(Roles(where=self.where, **given))


def dump_data(roles: Roles, reading: ReadSettings) -> dict[str, Any]:
    """The keys under [data], but for the file."""
    data = {role.value: roles.get(role) for role in Role} | {"net_of_deductible": roles.net_of_deductible or None}
    data |= {key: word for key, (field, word) in _SWITCHES.items() if getattr(roles, field)}
    data |= {"where": dump_where(roles.where) or None} | dump_reading(reading)
    return {key: value for key, value in data.items() if value is not None}


def parse_data(raw: Any) -> tuple[Roles, ReadSettings]:
    data = parse_options(DataKeys, raw, "[data]")
    return data.roles, data.reading


def given_roles(raw: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of `Roles` that these keys settle."""
    roles, names = parse_data(raw)[0], [_SWITCHES[key][0] if key in _SWITCHES else key for key in raw]
    return {each.name: getattr(roles, each.name) for each in fields(Roles) if each.name in names}


def changed_roles(roles: Roles, raw: Mapping[str, Any]) -> Roles:
    return replace(roles, **given_roles(raw))


def changed_keys(before: Roles, after: Roles) -> dict[str, Any]:
    """The keys that would turn the one into the other."""
    old, new = (dump_data(roles, ReadSettings()) for roles in (before, after))
    cleared = {"where": {}, **dict.fromkeys(_SWITCHES, "refuse")}
    return {key: new.get(key, cleared.get(key, False)) for key in old | new if old.get(key) != new.get(key)}
