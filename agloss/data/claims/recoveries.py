"""Netting negative amounts. A file seldom says which claim a recovery belongs to, so its neighbours share it."""

from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Floats, Integers
from agloss.data.parsing.dates import are_years
from agloss.data.table.column import Column, Kind
from agloss.text.language import _
from agloss.text.messages import InputError


@dataclass(frozen=True)
class Netting:
    factors: Floats  # for each claim
    recovered_from: Integers  # for each recovery, a claim that it was taken off


def netted(claims: Integers, costs: Floats, recoveries: Integers, recovered: Floats, time: Column | None) -> Netting:
    """Off the claims of the same year, in proportion; or off all, where that year's would not cover it.

    `claims` and `recoveries` are rising rows of one sector, and `recovered` is positive.
    """
    if recovered.sum() >= costs.sum():
        message = _("The negative amounts outweigh the claims, so they cannot be netted. Check the amounts' signs.")
        raise InputError(message)
    years = np.unique(_years(time, np.concatenate([claims, recoveries])), return_inverse=True)[1]
    claim_year, recovery_year = years[: len(claims)], years[len(claims) :]
    cost, recovery = (np.bincount(*each, years.max() + 1) for each in ((claim_year, costs), (recovery_year, recovered)))
    is_covered = recovery < cost
    factors = np.where(is_covered, 1 - recovery / np.where(is_covered, cost, 1), 1)[claim_year]
    factors *= 1 - recovery[~is_covered].sum() / (costs @ factors)

    middles = np.full(len(cost), claims[len(claims) // 2])
    for year in np.flatnonzero(is_covered & (recovery > 0)).tolist():
        own = claims[claim_year == year]
        middles[year] = own[len(own) // 2]
    return Netting(factors, middles[recovery_year])


def _years(time: Column | None, rows: Integers) -> Floats:
    if time is not None and time.kind is Kind.DATE:
        return time.values[rows].astype("datetime64[Y]").astype(float)
    is_yearly = time is not None and are_years(time.values[rows])
    return np.nan_to_num(time.values[rows]) if time is not None and is_yearly else np.zeros(len(rows))
