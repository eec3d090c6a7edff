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
from agloss.data.roles.roles import BOUND_ROLES, FLAG_ROLES, Repeats, Role, Roles
from agloss.data.table.table import ReadSettings

# Each key that stands for a switch of the roles: that switch, and the word that sets it; then the word that clears it.
_SWITCHES = {
    "invalid_rows": ("skip_invalid_rows", "skip", "refuse"),
    "empty_amount": ("zero_empty_amounts", "zero", "refuse"),
    "negative_amount": ("net_negative_amounts", "net", "refuse"),
    "contradictions": ("accept_contradictions", "accept", "refuse"),
    "expenses": ("add_expenses", "add", "apart"),
}


class _FileName(Text):
    def parse(self, raw: Any) -> str:
        return super().parse(os.fspath(raw) if isinstance(raw, os.PathLike) else raw)


class _Column(Field):
    """False means none, where one would otherwise be guessed."""

    def parse(self, raw: Any) -> str | None:
        return None if raw is False else Text().parse(raw)


class _Repeats(Field):
    def parse(self, raw: Any) -> Repeats | None:
        return None if raw is False else Choice(dict.fromkeys(Repeats, "")).parse(raw)


class _Where(Field):
    def parse(self, raw: Any) -> tuple[RowCondition, ...]:
        return parse_where(raw)


def _switch(key: str) -> Any:
    _field, sets, clears = _SWITCHES[key]
    return data_key(Choice({clears: "", sets: ""}), clears)


@dataclass(frozen=True)
class DataKeys(SampleOverrides, ReadingKeys):
    file: str | None = data_key(_FileName())
    time: str | None = data_key(_Column())
    gap: str | None = data_key(_Column())
    amount: str | None = data_key(_Column())
    sector: str | None = data_key(_Column())
    event: str | None = data_key(_Column())
    claim_id: str | None = data_key(_Column())
    valuation_time: str | None = data_key(_Column())
    transaction_time: str | None = data_key(_Column())
    transaction_type: str | None = data_key(_Column())
    status: str | None = data_key(_Column())
    paid: str | None = data_key(_Column())
    outstanding: str | None = data_key(_Column())
    expense: str | None = data_key(_Column())
    report_time: str | None = data_key(_Column())
    settlement_time: str | None = data_key(_Column())
    origin: str | None = data_key(_Column())
    development: str | None = data_key(_Column())
    cumulative: str | None = data_key(_Column())
    incremental: str | None = data_key(_Column())
    period: str | None = data_key(_Column())
    reported_percent: str | None = data_key(_Column())
    currency: str | None = data_key(_Column())
    where: tuple[RowCondition, ...] = data_key(_Where(), ())
    invalid_rows: str = _switch("invalid_rows")
    empty_amount: str = _switch("empty_amount")
    negative_amount: str = _switch("negative_amount")
    contradictions: str = _switch("contradictions")
    expenses: str = _switch("expenses")
    repeated_claims: Repeats | None = data_key(_Repeats())

    @property
    def roles(self) -> Roles:
        given = {role.value: getattr(self, role) for role in Role if role not in (*BOUND_ROLES, *FLAG_ROLES)}
        given |= {field: getattr(self, key) == word for key, (field, word, _other) in _SWITCHES.items()}
        given |= {"amount": self.amount or self.paid, "repeats": self.repeated_claims, "currency": self.currency}
        return self.applied_to(Roles(where=self.where, **given))


def dump_data(roles: Roles, reading: ReadSettings) -> dict[str, Any]:
    """The keys under [data], but for the file."""
    data = {role.value: roles.get(role) for role in Role} | {"net_of_deductible": roles.net_of_deductible or None}
    data |= {key: word for key, (field, word, _other) in _SWITCHES.items() if getattr(roles, field)}
    data |= {"repeated_claims": roles.repeats and roles.repeats.value, "currency": roles.currency}
    data |= {"where": dump_where(roles.where) or None} | dump_reading(reading)
    return {key: value for key, value in data.items() if value is not None}


def parse_data(raw: Any) -> tuple[Roles, ReadSettings]:
    data = parse_options(DataKeys, raw, "[data]")
    return data.roles, data.reading


def given_roles(raw: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of `Roles` that these keys settle."""
    other_names = {key: switch[0] for key, switch in _SWITCHES.items()} | {"repeated_claims": "repeats"}
    roles, names = parse_data(raw)[0], [other_names.get(key, key) for key in raw]
    return {each.name: getattr(roles, each.name) for each in fields(Roles) if each.name in names}


def changed_roles(roles: Roles, raw: Mapping[str, Any]) -> Roles:
    return replace(roles, **given_roles(raw))


def changed_keys(before: Roles, after: Roles) -> dict[str, Any]:
    """The keys that would turn the one into the other."""
    old, new = (dump_data(roles, ReadSettings()) for roles in (before, after))
    cleared = {"where": {}, **{key: switch[2] for key, switch in _SWITCHES.items()}}
    return {key: new.get(key, cleared.get(key, False)) for key in old | new if old.get(key) != new.get(key)}
