"""The rows that meet a study's conditions."""

from collections.abc import Iterator, Sequence

import numpy as np

from agloss.core.arrays import Flags
from agloss.data.editing.matching import Comparison, compare_columns, compare_with_text
from agloss.data.parsing.dates import DateOrder, reads_both_ways
from agloss.data.roles.conditions import RowCondition, Test
from agloss.data.table.cells import Conventions
from agloss.data.table.column import Column, Kind, number_text
from agloss.data.table.table import ClaimTable, doubt_text
from agloss.text.language import _
from agloss.text.messages import InputError, Note, quoted, warning

COMPARISONS = {
    Test.IS: Comparison.EQUAL,
    Test.NOT: Comparison.UNEQUAL,
    Test.ABOVE: Comparison.MORE,
    Test.AT_LEAST: Comparison.AT_LEAST,
    Test.BELOW: Comparison.LESS,
    Test.AT_MOST: Comparison.AT_MOST,
    Test.CONTAINS: Comparison.CONTAINS,
    Test.EMPTY: Comparison.EMPTY,
}
# A study means the same in every locale.
_AS_IN_STUDIES = Conventions(".", usual_date_order=DateOrder.YEAR_FIRST)


def selected_rows(table: ClaimTable, conditions: Sequence[RowCondition]) -> Flags:
    selected = np.ones(len(table), dtype=bool)
    for condition in conditions:
        selected &= _meeting(table, condition)
    if conditions and len(table) and not selected.any():
        message = _("No row meets the conditions: {conditions}. Change them (in a study: where under [data]).")
        raise InputError(message.format(conditions=conditions_text(conditions)))
    return selected


def conditions_text(conditions: Sequence[RowCondition]) -> str:
    return "; ".join(condition.words for condition in conditions)


def unmatched_notes(table: ClaimTable, conditions: Sequence[RowCondition]) -> Iterator[Note]:
    """A value that no row has is likely to be misspelt."""
    for condition in conditions:
        for value in condition.values if condition.test in (Test.IS, Test.NOT) else ():
            if not _compared(table.column(condition.column), Comparison.EQUAL, value).any():
                text = _("No row has {value} in column {column}. Check its spelling.")
                yield warning("where-unmatched", text.format(value=quoted(value), column=quoted(condition.column)))


def _meeting(table: ClaimTable, condition: RowCondition) -> Flags:
    column, comparison = table.column(condition.column), COMPARISONS[condition.test]
    if column.doubt:
        raise InputError(doubt_text(column.name, column.doubt))
    if condition.other:
        return compare_columns(column, comparison, table.column(condition.other))
    if condition.test is Test.EMPTY:
        return column.missing == condition.values[0]
    each = [_compared(column, comparison, value) for value in condition.values]
    return np.logical_and.reduce(each) if condition.test is Test.NOT else np.logical_or.reduce(each)


def _compared(column: Column, comparison: Comparison, value: str | float) -> Flags:
    text = str(value) if isinstance(value, str | bool) else number_text(value)
    if column.kind is Kind.DATE and reads_both_ways(text):
        raise InputError(_("Give a date as year-month-day, such as 2020-01-31, or a number."))
    if column.kind is Kind.DATE and comparison is not Comparison.CONTAINS and len(text) == 4 and text.isdigit():
        years = np.where(column.has_value, column.values.astype("datetime64[Y]").astype(float) + 1970, np.nan)
        column = Column(column.name, Kind.NUMBER, years)
    return compare_with_text(column, comparison, text, _AS_IN_STUDIES)
