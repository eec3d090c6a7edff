"""Policy years."""

from typing import Any

import numpy as np

from agloss.analyses.framework.analysis import Request
from agloss.core.arrays import Floats
from agloss.data.parsing.dates import are_years
from agloss.data.table.cells import Conventions, converted
from agloss.data.table.column import Kind
from agloss.data.time.closing import day_numbers
from agloss.experience.development.grid import YEAR, year_of
from agloss.text.language import _
from agloss.text.messages import InputError, quoted


def policy_years(request: Request[Any, Any]) -> Floats | None:
    """For each row of the table, where a column gives them. NaN for an empty cell."""
    if request.options.policy_year is None:
        return None
    column = request.table.column(request.options.policy_year)
    if column.kind is Kind.DATE:
        days = day_numbers(column.values)
        return np.where(np.isnan(days), np.nan, year_of(np.nan_to_num(days), request.options.year_start))
    years = converted(column, Kind.NUMBER, Conventions()).values
    if not are_years(years):
        message = _("Column {column} holds neither years nor dates. Choose another for the policy year.")
        raise InputError(message.format(column=quoted(column.name)))
    return years


def months_late(request: Request[Any, Any], years: Floats | None) -> int:
    """How much later than the calendar's the middle of a policy year's claims is."""
    time = request.table.column(request.roles.time) if request.roles.time else None
    if years is None or time is None or time.kind is not Kind.DATE:
        return int(request.options.year_start - 1)
    lags = day_numbers(time.values) / YEAR + 1970 - years
    return round(12 * (float(np.nanmedian(lags)) - 0.5)) if np.isfinite(lags).any() else 0
