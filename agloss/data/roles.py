"""What each column means to an analysis, and a first guess at it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields, replace
from enum import StrEnum
from typing import Any

import numpy as np

from agloss.data import names
from agloss.data.cells import as_raw, cell_text
from agloss.data.column import Column, Kind
from agloss.data.dates import EARLIEST_YEAR, LATEST_YEAR
from agloss.data.flags import flag_value
from agloss.data.limits import MOST_SECTORS
from agloss.data.names import folded, mentions
from agloss.data.table import ClaimTable

_SAMPLE = 5000


class Role(StrEnum):
    TIME = "time"
    GAP = "gap"
    AMOUNT = "amount"
    SECTOR = "sector"
    TRUNCATED_BELOW = "truncated_below"
    LIMIT = "limit"
    RIGHT_CENSORED = "right_censored"
    LEFT_CENSORED = "left_censored"
    TRUNCATED_ABOVE = "truncated_above"
    EVENT = "event"
    REPORT_TIME = "report_time"


# These take a column, or one number for every claim.
BOUND_ROLES = (Role.TRUNCATED_BELOW, Role.LIMIT, Role.TRUNCATED_ABOVE)
FLAG_ROLES = (Role.RIGHT_CENSORED, Role.LEFT_CENSORED)


@dataclass(frozen=True)
class Roles:
    """A string names a column."""

    time: str | None = None
    gap: str | None = None
    amount: str | None = None
    sector: str | None = None
    truncated_below: str | float | None = None
    limit: str | float | None = None
    right_censored: str | None = None
    left_censored: str | None = None
    truncated_above: str | float | None = None
    net_of_deductible: bool = False
    skip_invalid_rows: bool = False
    event: str | None = None
    report_time: str | None = None

    def get(self, role: Role) -> str | float | None:
        return getattr(self, role)

    def of_column(self, name: str) -> list[Role]:
        return [role for role in Role if self.get(role) == name]

    def assigned(self, role: Role, value: str | float | None) -> "Roles":
        """A column gives up its earlier role, and times and gaps exclude each other."""
        changes: dict[str, Any] = dict.fromkeys(self.of_column(value)) if isinstance(value, str) else {}
        if value is not None and role in (Role.TIME, Role.GAP):
            changes |= {Role.TIME: None, Role.GAP: None}
        changes[role] = value
        return replace(self, **changes)._consistent()

    def renamed(self, old: str, new: str | None) -> "Roles":
        """After a column has been renamed, or deleted."""
        changes: dict[str, Any] = dict.fromkeys(self.of_column(old), new)
        return replace(self, **changes)._consistent()

    def matched(self, table: ClaimTable) -> "Roles":
        """With each name as the table spells it."""
        named = {each.name: getattr(self, each.name) for each in fields(self)}
        changes: dict[str, Any] = {key: table.column(name).name for key, name in named.items() if isinstance(name, str)}
        return replace(self, **changes)

    def _consistent(self) -> "Roles":
        return replace(self, net_of_deductible=self.net_of_deductible and self.truncated_below is not None)


def guess_roles(table: ClaimTable) -> Roles:
    """From English or Spanish names, and failing those from the values."""
    columns = [column.take(slice(None, None, max(len(table) // _SAMPLE, 1))) for column in table.columns]
    roles = Roles()
    for role, score in _scores():
        if role is Role.TIME and roles.gap and not any(column.kind is Kind.DATE for column in columns):
            continue
        free = [column for column in columns if not roles.of_column(column.name)]
        best = max(free, key=score, default=None)
        if best is not None and score(best) > 0:
            roles = roles.assigned(role, best.name)
    return roles


def are_years(values: np.ndarray[Any, Any]) -> bool:
    known = values[~np.isnan(values)]
    return bool(len(known) and np.all((known >= EARLIEST_YEAR) & (known <= LATEST_YEAR) & (known == np.floor(known))))


def _scores() -> Iterator[tuple[Role, Callable[[Column], float]]]:
    """The most telling names first, so that “deductible amount” is not taken for the amount."""
    yield Role.LEFT_CENSORED, lambda column: _is_censoring_flag(column) and mentions(column.name, names.LEFT_WORDS)
    yield Role.RIGHT_CENSORED, _is_censoring_flag
    yield Role.TRUNCATED_ABOVE, _upper_truncation_score
    yield Role.TRUNCATED_BELOW, _deductible_score
    yield Role.LIMIT, lambda column: _is_quantity(column, names.LIMIT_WORDS)
    yield Role.GAP, lambda column: _is_quantity(column, names.GAP_WORDS)
    yield Role.TIME, _time_score
    yield Role.AMOUNT, _amount_score
    yield Role.SECTOR, _sector_score


def _is_flag(column: Column) -> bool:
    return all(flag_value(cell_text(cell)) is not None for cell in as_raw(column).distinct[:10])


def _is_censoring_flag(column: Column) -> bool:
    return mentions(column.name, names.CENSORING_WORDS) and _is_flag(column)


def _is_quantity(column: Column, vocabulary: frozenset[str]) -> bool:
    return column.kind is Kind.NUMBER and mentions(column.name, vocabulary) and not _is_flag(column)


def _upper_truncation_score(column: Column) -> float:
    return _is_quantity(column, names.TRUNCATION_WORDS) and mentions(column.name, names.RIGHT_WORDS | names.LIMIT_WORDS)


def _deductible_score(column: Column) -> float:
    is_net_amount = mentions(column.name, frozenset({"net", "neto", "after", "before", "gross", "bruto"}))
    return _is_quantity(column, names.DEDUCTIBLE_WORDS | names.TRUNCATION_WORDS) and not is_net_amount


def _time_score(column: Column) -> float:
    named = mentions(column.name, names.TIME_WORDS)
    hint = mentions(column.name, names.OCCURRENCE_WORDS) - mentions(column.name, names.LATER_WORDS)
    if column.kind is Kind.DATE:
        return 6 + named + 2 * hint
    if column.kind is Kind.TEXT:
        return mentions(column.name, names.DATE_WORDS)
    if are_years(column.values):
        return 4 + hint if named else 2 * (not mentions(column.name, names.MONEY_WORDS | names.IDENTIFIER_WORDS))
    return 1.5 * named


def _amount_score(column: Column) -> float:
    if column.kind is Kind.DATE or mentions(column.name, names.TIME_WORDS):
        return 0
    if column.kind is Kind.TEXT:
        return 0.5 * mentions(column.name, names.AMOUNT_WORDS)
    known = column.values[column.has_value]
    counts_rows = len(known) > 2 and bool(np.all(np.diff(known) == known[1] - known[0]) and known[1] != known[0])
    if mentions(column.name, names.MONEY_WORDS) and not mentions(column.name, names.IDENTIFIER_WORDS):
        return 3 + 2 * mentions(column.name, names.AMOUNT_WORDS) - counts_rows
    if not len(known) or mentions(column.name, names.IDENTIFIER_WORDS):
        return 0
    return 0.2 if counts_rows else 1 + len(np.unique(known)) / len(known)


def _sector_score(column: Column) -> float:
    distinct = len({folded(cell_text(cell)) for cell in as_raw(column).distinct} - {""})
    if column.kind is Kind.DATE or not 0 < distinct <= MOST_SECTORS:
        return 0
    if mentions(column.name, names.SECTOR_WORDS) and (column.kind is Kind.TEXT or distinct < len(column)):
        return 3
    if not 1 < distinct <= min(12, len(column) / 5):
        return 0
    if mentions(column.name, names.GROUP_WORDS):
        return 2
    return column.kind is Kind.TEXT and not _is_flag(column) and bool(column.has_value.all())
