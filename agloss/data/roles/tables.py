"""Files that are no lists of claims: run-off triangles, and the reporting of catastrophes."""

import numpy as np
import pandas as pd

from agloss.data.limits import LONGEST_TRIANGLE
from agloss.data.parsing import vocabulary as known
from agloss.data.parsing.dates import are_years
from agloss.data.roles.amounts import plausible_amounts
from agloss.data.roles.profiles import Profile
from agloss.data.roles.roles import Roles
from agloss.data.roles.triangle_form import looks_cumulative
from agloss.data.table.cells import as_raw
from agloss.data.table.column import Kind


def triangle_roles(columns: list[Profile]) -> Roles | None:
    return _wide_triangle(columns) or _long_triangle(columns)


def reporting_roles(columns: list[Profile]) -> Roles | None:
    numbers = [column for column in columns if column.kind is Kind.NUMBER]
    percent = _first([each for each in numbers if each.says(known.PERCENT_WORDS)], known.REPORT_WORDS)
    period = _first([each for each in numbers if each is not percent], known.TIME_WORDS | {"week", "weeks", "semana"})
    sector = next((column.name for column in columns if column.kind is Kind.TEXT), None)
    return Roles(sector=sector, period=period.name, reported_percent=percent.name) if percent and period else None


def _first(columns: list[Profile], vocabulary: frozenset[str]) -> Profile | None:
    return next((each for each in columns if each.says(vocabulary)), None)


def _wide_triangle(columns: list[Profile]) -> Roles | None:
    numbered = [column for column in columns[1:] if known.development_number(column.name) is not None]
    if len(numbered) <= max(len(columns) / 2, 1) or len(columns[0].whole) > LONGEST_TRIANGLE:
        return None
    # Under calendar years, it is the first column that is the shortest.
    is_by_calendar = are_years(np.array([known.development_number(each.name) for each in numbered], dtype=float) // 1)
    narrows = numbered[-1].filled_share < numbered[0].filled_share
    widens = is_by_calendar and numbered[-1].filled_share > numbered[0].filled_share
    if not (narrows or widens) or any(each.kind is not Kind.NUMBER for each in numbered):
        return None
    return Roles(origin=(_first(columns, known.ORIGIN_WORDS) or columns[0]).name)


def _long_triangle(columns: list[Profile]) -> Roles | None:
    development = _first(columns, known.DEVELOPMENT_WORDS) or _first(columns, known.VALUATION_WORDS)
    others = [each for each in columns if each is not development]
    origin = _first(others, known.ORIGIN_WORDS) or _first(others, known.TIME_WORDS)
    if not (development and origin):
        return None
    sector = _first(others, known.SECTOR_WORDS)
    numbers = [each for each in others if each.kind is Kind.NUMBER and each not in (origin, sector)]
    cumulative, incremental = _first(numbers, known.CUMULATIVE_WORDS), _first(numbers, known.INCREMENTAL_WORDS)
    # A claim file may have a lag too, so a triangle must say what it is, or have one row for each of its cells.
    says_form = incremental or (cumulative and "date" not in cumulative.words)
    is_named = development.says(known.DEVELOPMENT_WORDS - {"lag"}) and (says_form or origin.says(known.ORIGIN_WORDS))
    cells = _cells(origin, development, sector)
    if cells is None and not is_named:
        return None
    if not (cumulative or incremental):
        amount = _first(numbers, known.PAID_WORDS) or next(iter(plausible_amounts(numbers)[0]), None)
        is_falling = amount is not None and cells is not None and _looks_incremental(cells, amount)
        cumulative, incremental = (None, amount) if is_falling else (amount, None)
    return Roles(
        sector=sector.name if sector else None,
        origin=origin.name,
        development=development.name,
        cumulative=cumulative.name if cumulative else None,
        incremental=incremental.name if incremental and not cumulative else None,
    )


def _cells(origin: Profile, development: Profile, sector: Profile | None) -> pd.DataFrame | None:
    """The rows in the order of their cells, if each has its own and they fill most of a triangle."""
    origins, developments = len(origin.group_sizes), len(development.group_sizes)
    sectors = len(sector.group_sizes) if sector else 1
    if not 2 < min(origins, developments) <= max(origins, developments) <= LONGEST_TRIANGLE:
        return None
    if not 0.4 * origins * developments <= len(origin.whole) <= origins * developments * sectors:
        return None
    steps = development.whole.values
    if development.kind is Kind.TEXT:
        steps = np.array([known.development_number(text) for text in development.whole.all_text()], dtype=float)
    keys = {"sector": as_raw(sector.whole).codes if sector else 0, "origin": as_raw(origin.whole).codes, "step": steps}
    cells = pd.DataFrame(keys)
    if cells.duplicated().any():
        return None
    # Each origin runs through developments that follow one another; a claim's age or lag is any at all.
    places = cells.assign(place=cells.step.rank(method="dense")).groupby(["sector", "origin"]).place
    is_unbroken = places.max() - places.min() + 1 == places.size()
    return cells.sort_values(list(keys)) if is_unbroken.mean() > 0.7 and places.size().max() == developments else None


def _looks_incremental(cells: pd.DataFrame, amount: Profile) -> bool:
    rows = cells.assign(amount=amount.whole.values[cells.index]).pivot(index=["sector", "origin"], columns="step")
    return looks_cumulative(rows.to_numpy(dtype=float)) is False
