"""Moving an analysis's dates on with its claims."""

from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from agloss.analyses.framework.fields import MomentField
from agloss.analyses.framework.options import specs
from agloss.data.parsing.dates import are_years
from agloss.data.roles.roles import Roles
from agloss.data.table.column import Kind
from agloss.data.table.table import ClaimTable
from agloss.project.contents import Setup

# The history keeps its start, and so grows.
_STAYS = "observed_from"
_NEARLY_A_YEAR = 2  # months


def months_later(old: ClaimTable, table: ClaimTable, roles: Roles) -> int:
    """By how much the newer file ends later. Within two months of whole years, it is those."""
    name = roles.valuation_time or roles.transaction_time or roles.time
    ends = [_last_month(each, name) for each in (old, table)] if name else []
    if len(ends) < 2 or np.isnan(ends).any():
        return 0
    months = round(ends[1] - ends[0])
    whole = 12 * round(months / 12)
    return max(whole if whole and abs(months - whole) <= _NEARLY_A_YEAR else months, 0)


def _last_month(table: ClaimTable, name: str) -> float:
    column = table.column(name)
    values = column.values[column.has_value]
    if column.kind is Kind.TEXT or not len(values):
        return np.nan
    # One mistyped date must not move them all.
    last = np.sort(values)[-1 - len(values) // 500]
    if column.kind is Kind.DATE:
        return float(last.astype("datetime64[D]").astype(np.int64) / (365.25 / 12))
    return 12.0 * last if are_years(np.floor(values)) else np.nan


def moved_on(setup: Setup, months: int) -> Setup:
    return Setup(_moved(setup.options, months), {name: _moved(own, months) for name, own in setup.sectors.items()})


def _moved(options: Any, months: int) -> Any:
    dated = [key for key, spec in specs(options).items() if isinstance(spec.field, MomentField) and key != _STAYS]
    given = {key: getattr(options, key) for key in dated if getattr(options, key) is not None}
    return replace(options, **{key: _later(moment, months) for key, moment in given.items()})


def _later(moment: date | float, months: int) -> date | float:
    """The end of a month stays one."""
    if not isinstance(moment, date):
        return moment + months / 12
    stamp = pd.Timestamp(moment)
    later = stamp + (pd.offsets.MonthEnd(months) if stamp.is_month_end else pd.DateOffset(months=months))
    return later.date() if type(moment) is date else later.to_pydatetime()
