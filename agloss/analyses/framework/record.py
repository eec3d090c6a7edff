"""What an auditor needs in order to repeat a report."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from importlib.metadata import version
from typing import Any

from agloss.analyses.framework.options import shown_specs
from agloss.data.claims.selection import conditions_text
from agloss.data.reading.description import describe_settings
from agloss.data.roles.roles import Roles
from agloss.data.roles.words import REPEAT_WORDS, ROLE_WORDS
from agloss.data.table.table import ClaimTable
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import quoted


@dataclass(frozen=True)
class Setting:
    key: str  # in a study
    label: str
    text: str


@dataclass(frozen=True)
class DataRecord:
    file: str
    sha256: str | None  # of the file as it was read; None for claims that came from no file
    edited: bool  # since then
    rows: int
    rows_used: int
    settings: tuple[Setting, ...]


@dataclass(frozen=True)
class Record:
    title: str
    version: str
    day: str
    data: DataRecord | None
    options: tuple[Setting, ...]


def make_record(title: str, data: DataRecord | None, options: tuple[Setting, ...]) -> Record:
    return Record(title, version("agloss"), date.today().isoformat(), data, options)


def data_record(table: ClaimTable, roles: Roles, rows_used: int) -> DataRecord:
    source = table.source
    settings = (*_role_settings(roles), *(Setting(*each) for each in describe_settings(source.found)))
    return DataRecord(source.name, source.sha256, source.edited, len(table), rows_used, settings)


def option_settings(options: Any, resolved: Mapping[str, Any], sectors: Mapping[str, Any]) -> tuple[Setting, ...]:
    """Every option; `resolved` holds what the analysis chose for those left open."""
    settings = []
    for key, spec in shown_specs(options).items():
        value = getattr(options, key)
        text = _(spec.unset) if value is None and spec.unset else spec.field.text(value) or _("None")
        if value is None and resolved.get(key) is not None:
            text = f"{text}: {spec.field.text(spec.field.parse(resolved[key]))}"
        settings.append(Setting(key, _(spec.label), text))
    for name, own in sectors.items():
        for key, spec in shown_specs(own).items():
            if (value := getattr(own, key)) is not None:
                text = spec.field.text(value) or _("None")
                settings.append(Setting(f"sectors.{name}.{key}", f"{_(spec.label)} · {name}", text))
    return tuple(settings)


def _role_settings(roles: Roles) -> Iterator[Setting]:
    for role, words in ROLE_WORDS.items():
        if (value := roles.get(role)) is not None:
            text = _("column {name}").format(name=quoted(value)) if isinstance(value, str) else formatting.exact(value)
            yield Setting(role.value, f"{_(words.short)} ({_(words.term)})" if words.term else _(words.short), text)
    if roles.truncated_below is not None:
        yield Setting("net_of_deductible", _("Amounts are net"), _("Yes") if roles.net_of_deductible else _("No"))
    yield Setting("invalid_rows", _("Unusable rows"), _("Left out") if roles.skip_invalid_rows else _("Refused"))
    if roles.zero_empty_amounts:
        yield Setting("empty_amount", _("Empty amounts"), _("Taken as zero"))
    if roles.net_negative_amounts:
        yield Setting("negative_amount", _("Negative amounts"), _("Netted"))
    if roles.repeats:
        yield Setting("repeated_claims", _("Rows that share a number"), _(REPEAT_WORDS[roles.repeats]))
    if roles.expense:
        yield Setting("expenses", _("Expenses"), _("Added") if roles.add_expenses else _("Not added"))
    if roles.accept_contradictions:
        yield Setting("contradictions", _("Contradictory rows"), _("Accepted"))
    if roles.where:
        yield Setting("where", _("Rows chosen"), conditions_text(roles.where))
