"""How a newer file's claims differ from a table's."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from agloss.data.roles.roles import Roles
from agloss.data.table.column import Column, Kind
from agloss.data.table.table import ClaimTable


@dataclass(frozen=True)
class Differences:
    """Of claims, where they have numbers; or else of rows."""

    before: int
    new: int
    new_amount: float
    changed: int
    change: float  # in their amounts
    gone: int
    gone_amount: float

    @classmethod
    def of(cls, old: ClaimTable, table: ClaimTable, roles: Roles) -> "Differences":
        """Without claim numbers, a row whose date and sector are the same is taken for the same claim."""
        before, now = _claims(old, roles), _claims(table, roles)
        keys = [name for name in before.columns if name != "amount"]
        left_before, left_now, _same = _unmatched(before, now, [*keys, "amount"])
        gone, new, pairs = _unmatched(left_before, left_now, keys) if keys else (left_before, left_now, 0)
        change = left_now.amount.sum() - new.amount.sum() - left_before.amount.sum() + gone.amount.sum()
        return cls(len(before), len(new), new.amount.sum(), pairs, change, len(gone), gone.amount.sum())


def _claims(table: ClaimTable, roles: Roles) -> pd.DataFrame:
    keys = [roles.claim_id] if roles.claim_id else [roles.time, roles.sector, roles.origin, roles.development]
    frame = pd.DataFrame(
        {f"key {place}": _cells(table.column(name)) for place, name in enumerate(keys) if name}, index=range(len(table))
    )
    amount = roles.amount or roles.cumulative or roles.incremental
    frame["amount"] = _numbers(table.column(amount)) if amount else 0.0
    if roles.outstanding and roles.paid == roles.amount:
        frame["amount"] += _numbers(table.column(roles.outstanding))
    if roles.claim_id and roles.valuation_time:
        order = np.argsort(table.column(roles.valuation_time).values, kind="stable")
        return frame.iloc[order].drop_duplicates("key 0", keep="last")
    return frame.groupby("key 0", as_index=False).sum() if roles.claim_id else frame


def _numbers(column: Column) -> np.ndarray:
    return np.nan_to_num(column.values) if column.kind is Kind.NUMBER else np.zeros(len(column))


def _cells(column: Column) -> np.ndarray:
    """As hashes, so that the two tables' can be matched whatever their types."""
    if column.texts and column.kind is Kind.TEXT:
        words = np.array([word.strip().casefold() for word in column.texts.words], dtype=object)
        return pd.util.hash_array(words)[column.texts.codes]
    return pd.util.hash_array(column.values)


def _unmatched(before: pd.DataFrame, now: pd.DataFrame, keys: list[str]) -> tuple[pd.DataFrame, pd.DataFrame, int]:
    """What is left of each once rows with the same keys are paired off, and how many pairs there are."""
    old, new = (pd.util.hash_pandas_object(each[keys], index=False) for each in (before, now))
    in_new, in_old = (
        own.groupby(own).cumcount() < own.map(other.value_counts()) for own, other in ((old, new), (new, old))
    )
    return before[~in_new], now[~in_old], int(in_new.sum())
