"""The bands of a risk profile in a table, whose columns are told by their headings."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress

import numpy as np

from agloss.core.arrays import Floats, ratio
from agloss.core.work import Work
from agloss.data.claims.column_reader import ColumnReader
from agloss.data.claims.problems import describe
from agloss.data.limits import MOST_BANDS
from agloss.data.parsing.numbers import parse_number
from agloss.data.table.cells import as_raw, cell_text
from agloss.data.table.column import Column, Kind
from agloss.data.table.table import ClaimTable
from agloss.text.language import _
from agloss.text.messages import InputError, listed, quoted
from agloss.text.names import words

_SIZE = {
    "si",
    "tsi",
    "tiv",
    "mpl",
    "pml",
    "eml",
    "insured",
    "asegurada",
    "asegurado",
    "value",
    "values",
    "size",
    "limit",
}
# In the order in which they are tried. A heading needs a word from each set of its key.
_HEADINGS: tuple[tuple[str, tuple[set[str], ...]], ...] = (
    ("loss_ratio", ({"lr", "elr", "siniestralidad"},)),
    ("loss_ratio", ({"loss"}, {"ratio"})),
    ("", ({"rate", "share", "tasa"},)),
    ("", ({"average", "avg", "mean", "media", "net", "neta"}, {"premium", "premiums", "prima", "primas"})),
    ("premium", ({"premium", "premiums", "prima", "primas", "gwp", "gnpi", "epi", "gpi"},)),
    ("c", ({"c", "curve", "curva"},)),
    ("sum_insured", ({"average", "avg", "mean", "media", "medio", "mid", "midpoint"},)),
    ("lower", ({"from", "lower", "min", "minimum", "low", "bottom", "desde", "inferior"},)),
    ("upper", ({"to", "upper", "max", "maximum", "high", "top", "hasta", "superior"},)),
    ("total", ({"total", "aggregate", "tsi", "tiv"}, _SIZE)),
    ("sum_insured", (_SIZE,)),
    ("risks", ({"risks", "policies", "count", "number", "no", "locations", "riesgos", "polizas"},)),
)
_RANGE = re.compile(r"(.{1,40}?[0-9])\s*(?:[-–—]|to|a)\s*(.{1,40})")


def is_risk_profile(table: ClaimTable) -> bool:
    """By its size and its headings."""
    with suppress(InputError):
        return len(table) <= MOST_BANDS and _has_premium_and_size(_named_columns(table))
    return False


def _has_premium_and_size(keys: Collection[str]) -> bool:
    return "premium" in keys and any(key in keys for key in ("sum_insured", "total", "upper"))


def profile_rows(table: ClaimTable, work: Work) -> list[dict[str, float]]:
    """As a study writes them."""
    names, reader = _named_columns(table), ColumnReader(table, work)
    rows = np.flatnonzero(~reader.blank_rows(table.names[0]))
    found = {key: reader.readable(name, Kind.NUMBER, rows).values for key, name in names.items()}
    if problems := reader.found.problems:
        # A band cannot be left out, as a claim can.
        raise InputError("\n".join(f"{describe(problem, table, None)} {problem.remedy}" for problem in problems))
    if "upper" not in found:
        found |= next((ends for column in table.columns if (ends := _ranges(column.take(rows)))), {})
    if not _has_premium_and_size(found):
        message = _(
            "A risk profile needs a column for the premium, and one for the sum insured or the top of each band. "
            "Its headings are {names}. Rename them, such as “Sum insured” and “Premium”."
        )
        raise InputError(message.format(names=listed(map(quoted, table.names))))
    found = _with_averages(found)
    # A file has a loss ratio as a fraction, unless it writes so many percent with no sign.
    if "loss_ratio" in found and np.nanmax(found["loss_ratio"], initial=0) <= 3:
        found["loss_ratio"] = np.round(100 * found["loss_ratio"], 10)
    cells = zip(*found.values(), strict=True)
    return [{key: float(cell) for key, cell in zip(found, row, strict=True) if not np.isnan(cell)} for row in cells]


def _named_columns(table: ClaimTable) -> dict[str, str]:
    found: dict[str, str] = {}
    for column in table.columns:
        own = set(words(column.name))
        key = next((key for key, needs in _HEADINGS if all(own & each for each in needs)), "")
        if key and not (column.kind is Kind.TEXT and _ranges(column)):
            if key in found:
                message = _("Columns {one} and {other} seem to hold the same. Leave one out, or rename it.")
                raise InputError(message.format(one=quoted(found[key]), other=quoted(column.name)))
            found[key] = column.name
    return found


def _with_averages(found: dict[str, Floats]) -> dict[str, Floats]:
    """A band's total sum insured is shared among its risks. With no count of them, it says nothing of their size."""
    found, risks, total = dict(found), found.get("risks"), found.get("total")
    if risks is not None and np.any(found.get("sum_insured", 0) > found.get("upper", np.inf)):
        total = found.pop("sum_insured")
    if total is not None and "sum_insured" not in found:
        if risks is not None:
            found["sum_insured"] = ratio(total, risks, otherwise=np.nan)
        elif "upper" not in found:
            found["sum_insured"] = total
    return {key: values for key, values in found.items() if key not in ("risks", "total")}


def _ranges(column: Column) -> dict[str, Floats]:
    """From labels such as “500 – 1,000”. The last may be open, as “over 5,000” is."""
    if column.kind is not Kind.TEXT:
        return {}
    raw = as_raw(column)
    texts = [cell_text(raw.distinct[code]) for code in raw.codes]
    for decimal in ".,":
        ends = np.array([list(_ends(text, decimal)) for text in texts]).reshape(-1, 2)
        if len(ends) and np.isfinite(ends[: max(len(ends) - 1, 1)]).all() and np.all(np.diff(ends[:-1].ravel()) >= 0):
            return {"lower": ends[:, 0], "upper": ends[:, 1]}
    return {}


def _ends(text: str, decimal: str) -> Iterator[float]:
    found = _RANGE.fullmatch(text)
    for side in found.groups() if found else ("", ""):
        number = parse_number(side.strip(), decimal) if side else None
        yield np.nan if number is None else number
