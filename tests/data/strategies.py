"""Random claim tables, and a way to compare them."""

from datetime import datetime

import numpy as np
from hypothesis import strategies as st

from agloss.data.table.column import Column, Kind, Texts
from agloss.data.table.table import ClaimTable

AWKWARD = [
    "=1+1",
    "'=x",
    "+a",
    "@b",
    "-c",
    "<u>daños</u>",
    'say "hi"',
    "a,b;c|d",
    "two\nlines",
    "x\ty",
    "_x000D_",
    "火災",
]
WORDS = st.sampled_from(AWKWARD) | st.from_regex(r"[g-kñ][a-zé0-9 ]{4,8}[a-z]", fullmatch=True)
CELLS = {
    Kind.NUMBER: st.floats(-1e14, 1e14) | st.integers(0, 10**7).map(lambda cents: cents / 100),
    Kind.DATE: st.datetimes(datetime(1850, 1, 1), datetime(2150, 1, 1))
    | st.dates(datetime(1980, 1, 1).date(), datetime(2040, 1, 1).date()),
    Kind.TEXT: WORDS,
}


def column_of(name, kind, cells):
    if kind is Kind.TEXT:
        return Column.of_texts(name, Texts(np.arange(len(cells), dtype=np.int32), [cell or "" for cell in cells]))
    return Column(name, kind, np.array(cells, dtype=float if kind is Kind.NUMBER else "datetime64[s]"))


@st.composite
def tables(draw):
    """The first row and the first column, of amounts, are full; any other cell may be empty."""
    rows = draw(st.integers(1, 8))
    columns = [column_of("amount", Kind.NUMBER, draw(st.lists(CELLS[Kind.NUMBER], min_size=rows, max_size=rows)))]
    for position, kind in enumerate(draw(st.lists(st.sampled_from(Kind), max_size=4))):
        cells = [draw(CELLS[kind]), *(draw(st.none() | CELLS[kind]) for _row in range(rows - 1))]
        name = draw(st.sampled_from(["cost", "=sum", "a b", "año"])) + f" {position}"
        columns.append(column_of(name if kind is not Kind.NUMBER else f"paid {position}", kind, cells))
    return ClaimTable.of(*columns)


def contents(table):
    return [(column.name, column.kind, column.all_text()) for column in table.columns]
