"""Claim numbers."""

import numpy as np
import pandas as pd

from agloss.core.arrays import Flags, Integers
from agloss.data.table.cells import as_raw, cell_text
from agloss.data.table.column import Column, Kind
from agloss.text.messages import listed, quoted

_CLAIMS_NAMED = 5


def claim_codes(column: Column, *, ordered: bool = False) -> Integers:
    """Equal for the rows of one claim, and −1 for an empty cell. `ordered` ones do not depend on the rows' order."""
    if column.texts is None:
        return pd.factorize(column.values, sort=ordered)[0]
    if column.kind is Kind.TEXT:
        rows, names = column.texts.codes, column.texts.words
    else:
        raw = as_raw(column)
        rows, names = raw.codes, list(map(cell_text, raw.distinct))
    codes, distinct = pd.factorize(np.array(list(map(str.upper, names)), dtype=object))
    is_empty = distinct == ""
    if ordered:
        # Python's own sort makes short work of numbers that are nearly in order already.
        ranks = np.empty(len(distinct), dtype=np.intp)
        ranks[sorted(range(len(distinct)), key=distinct.tolist().__getitem__)] = np.arange(len(distinct))
        return np.where(is_empty, -1, ranks)[codes][rows]
    return np.where(is_empty[codes], -1, codes)[rows]


def codes_within(codes: Integers, groups: Integers) -> Integers:
    """A code of its own for each pair."""
    pairs = codes.astype(np.int64) * (int(groups.max(initial=0)) + 2) + groups + 1
    return np.where(codes < 0, -1, pd.factorize(pairs, sort=True)[0])


def is_repeat(codes: Integers) -> Flags:
    """Whether an earlier row has the same code."""
    return pd.Series(codes).duplicated().to_numpy() & (codes >= 0)


def claims_text(column: Column, rows: Integers) -> str:
    """The first few numbers of the claims on these rows, which are one for each."""
    return listed([quoted(column.text(row), 30) for row in rows[:_CLAIMS_NAMED].tolist()], total=len(rows))
