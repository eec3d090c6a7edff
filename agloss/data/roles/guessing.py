"""A first guess at what each column means."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from agloss.data.limits import LONGEST_TRIANGLE, MOST_SECTORS
from agloss.data.parsing import vocabulary
from agloss.data.parsing.dates import are_years
from agloss.data.parsing.flags import flag_value
from agloss.data.roles.questions import Guess
from agloss.data.roles.roles import Role, Roles
from agloss.data.table.cells import as_raw, cell_text
from agloss.data.table.column import Column, Kind
from agloss.data.table.table import ClaimTable
from agloss.text.names import folded, mentions

_SAMPLE = 5000


def guess_roles(table: ClaimTable, given: Mapping[str, Any] | None = None) -> Guess:
    """`given` holds the fields of `Roles` that the user has settled; None there means no column."""
    return Guess(replace(_likeliest_roles(table), **(given or {})))


def _likeliest_roles(table: ClaimTable) -> Roles:
    columns = [column.take(slice(None, None, max(len(table) // _SAMPLE, 1))) for column in table.columns]
    if special := _triangle_roles(columns) or _reporting_roles(columns):
        return special
    roles = Roles()
    for role, score in _scores():
        if role is Role.TIME and roles.gap and not any(column.kind is Kind.DATE for column in columns):
            continue
        free = [column for column in columns if not roles.of_column(column.name)]
        best = max(free, key=score, default=None)
        if best is not None and score(best) > 0:
            roles = roles.assigned(role, best.name)
    return roles


def _named(columns: list[Column], known: frozenset[str], *taken: str | None) -> str | None:
    return next((each.name for each in columns if mentions(each.name, known) and each.name not in taken), None)


def _triangle_roles(columns: list[Column]) -> Roles | None:
    numbered = [column for column in columns[1:] if vocabulary.development_number(column.name) is not None]
    filled = [np.count_nonzero(column.has_value) for column in numbered]
    is_wide = len(numbered) > max(len(columns) / 2, 1) and filled[-1] < filled[0]
    if is_wide and all(column.kind is Kind.NUMBER for column in numbered) and len(columns[0]) <= LONGEST_TRIANGLE:
        return Roles(origin=_named(columns, vocabulary.ORIGIN_WORDS) or columns[0].name)
    development = _named(columns, vocabulary.DEVELOPMENT_WORDS)
    origin = _named(columns, vocabulary.ORIGIN_WORDS, development) or _named(
        columns, vocabulary.TIME_WORDS, development
    )
    numbers = [column for column in columns if column.kind is Kind.NUMBER and column.name not in (origin, development)]
    incremental, cumulative = (
        _named(numbers, vocabulary.INCREMENTAL_WORDS),
        _named(numbers, vocabulary.CUMULATIVE_WORDS),
    )
    # A claim file may have a lag too, so a triangle must name its origins or the form of its amounts.
    if not (development and origin and (cumulative or incremental or mentions(origin, vocabulary.ORIGIN_WORDS))):
        return None
    sector = _named(columns, vocabulary.SECTOR_WORDS)
    return Roles(
        sector=sector,
        origin=origin,
        development=development,
        cumulative=cumulative,
        incremental=None if cumulative else incremental,
    )


def _reporting_roles(columns: list[Column]) -> Roles | None:
    numbers = [column for column in columns if column.kind is Kind.NUMBER]
    shares = [each for each in numbers if "%" in each.name or mentions(each.name, vocabulary.PERCENT_WORDS)]
    percent = _named(shares, vocabulary.REPORT_WORDS)
    period = _named(numbers, vocabulary.TIME_WORDS | {"week", "weeks", "semana"}, percent)
    sector = next((column.name for column in columns if column.kind is Kind.TEXT), None)
    return Roles(sector=sector, period=period, reported_percent=percent) if percent and period else None


def _is_later_date(column: Column, known: frozenset[str]) -> bool:
    return column.kind is Kind.DATE and mentions(column.name, known)


def _scores() -> Iterator[tuple[Role, Callable[[Column], float]]]:
    """The most telling names first, so that “deductible amount” is not taken for the amount."""
    yield Role.LEFT_CENSORED, lambda column: _is_censoring_flag(column) and mentions(column.name, vocabulary.LEFT_WORDS)
    yield Role.RIGHT_CENSORED, _is_censoring_flag
    yield Role.TRUNCATED_ABOVE, _upper_truncation_score
    yield Role.TRUNCATED_BELOW, _deductible_score
    yield Role.LIMIT, lambda column: _is_quantity(column, vocabulary.LIMIT_WORDS)
    yield Role.GAP, lambda column: _is_quantity(column, vocabulary.GAP_WORDS)
    yield Role.TIME, _time_score
    yield Role.REPORT_TIME, lambda column: _is_later_date(column, vocabulary.REPORT_WORDS) and not column.missing.any()
    yield Role.SETTLEMENT_TIME, lambda column: _is_later_date(column, vocabulary.SETTLEMENT_WORDS)
    yield Role.AMOUNT, _amount_score
    yield Role.SECTOR, _sector_score


def _is_flag(column: Column) -> bool:
    return all(flag_value(cell_text(cell)) is not None for cell in as_raw(column).distinct[:10])


def _is_censoring_flag(column: Column) -> bool:
    return mentions(column.name, vocabulary.CENSORING_WORDS) and _is_flag(column)


def _is_quantity(column: Column, known: frozenset[str]) -> bool:
    return column.kind is Kind.NUMBER and mentions(column.name, known) and not _is_flag(column)


def _upper_truncation_score(column: Column) -> float:
    return _is_quantity(column, vocabulary.TRUNCATION_WORDS) and mentions(
        column.name, vocabulary.RIGHT_WORDS | vocabulary.LIMIT_WORDS
    )


def _deductible_score(column: Column) -> float:
    is_net_amount = mentions(column.name, frozenset({"net", "neto", "after", "before", "gross", "bruto"}))
    return _is_quantity(column, vocabulary.DEDUCTIBLE_WORDS | vocabulary.TRUNCATION_WORDS) and not is_net_amount


def _time_score(column: Column) -> float:
    named = mentions(column.name, vocabulary.TIME_WORDS)
    hint = mentions(column.name, vocabulary.OCCURRENCE_WORDS) - mentions(column.name, vocabulary.LATER_WORDS)
    if column.kind is Kind.DATE:
        return 6 + named + 2 * hint
    if column.kind is Kind.TEXT:
        return mentions(column.name, vocabulary.DATE_WORDS)
    if are_years(column.values):
        return (
            4 + hint if named else 2 * (not mentions(column.name, vocabulary.MONEY_WORDS | vocabulary.IDENTIFIER_WORDS))
        )
    return 1.5 * named


def _amount_score(column: Column) -> float:
    if column.kind is Kind.DATE or mentions(column.name, vocabulary.TIME_WORDS):
        return 0
    if column.kind is Kind.TEXT:
        return 0.5 * mentions(column.name, vocabulary.AMOUNT_WORDS)
    known = column.values[column.has_value]
    counts_rows = len(known) > 2 and bool(np.all(np.diff(known) == known[1] - known[0]) and known[1] != known[0])
    if mentions(column.name, vocabulary.MONEY_WORDS) and not mentions(column.name, vocabulary.IDENTIFIER_WORDS):
        return 3 + 2 * mentions(column.name, vocabulary.AMOUNT_WORDS) - counts_rows
    if not len(known) or mentions(column.name, vocabulary.IDENTIFIER_WORDS):
        return 0
    return 0.2 if counts_rows else 1 + len(np.unique(known)) / len(known)


def _sector_score(column: Column) -> float:
    distinct = len({folded(cell_text(cell)) for cell in as_raw(column).distinct} - {""})
    if column.kind is Kind.DATE or not 0 < distinct <= MOST_SECTORS:
        return 0
    if mentions(column.name, vocabulary.SECTOR_WORDS) and (column.kind is Kind.TEXT or distinct < len(column)):
        return 3
    if not 1 < distinct <= min(12, len(column) / 5):
        return 0
    if mentions(column.name, vocabulary.GROUP_WORDS):
        return 2
    return column.kind is Kind.TEXT and not _is_flag(column) and bool(column.has_value.all())
