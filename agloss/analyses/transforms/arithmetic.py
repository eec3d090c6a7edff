"""Transformations that compute a column of numbers from others."""

from dataclasses import dataclass

import numpy as np

from agloss.analyses.framework.fields import Choice, Number, Text
from agloss.analyses.framework.options import option
from agloss.analyses.transforms.transform import (
    ANY_KIND,
    NUMBERS,
    TIMES,
    Sheet,
    Transform,
    column_option,
    computed,
    name_option,
)
from agloss.core.arrays import Flags
from agloss.data.claims.selection import COMPARISONS
from agloss.data.editing.cells import column_conventions
from agloss.data.editing.edits import Change
from agloss.data.editing.matching import Comparison, compare_columns, compare_with_text
from agloss.data.limits import LARGEST_AMOUNT
from agloss.data.roles.conditions import RowCondition, Test
from agloss.data.roles.roles import Role
from agloss.data.table.cells import RawColumn, typed
from agloss.data.table.column import Kind
from agloss.text import formatting
from agloss.text.language import N_, _
from agloss.text.messages import InputError

_ANY_NUMBER = Number(-LARGEST_AMOUNT, LARGEST_AMOUNT)
_FUNCTIONS = {"ln": np.log, "log10": np.log10, "exp": np.exp}
_OPERATIONS = {"+": np.add, "−": np.subtract, "×": np.multiply, "÷": np.divide, "min": np.minimum, "max": np.maximum}
COMPARISON_WORDS = {
    Comparison.EQUAL: N_("equals"),
    Comparison.UNEQUAL: N_("does not equal"),
    Comparison.LESS: N_("is less than"),
    Comparison.AT_MOST: N_("is at most"),
    Comparison.MORE: N_("is more than"),
    Comparison.AT_LEAST: N_("is at least"),
    Comparison.CONTAINS: N_("contains"),
    Comparison.EMPTY: N_("is empty"),
}


@dataclass(frozen=True)
class FunctionOptions:
    column: str | None = column_option(N_("Column"), N_("The numbers to transform."), NUMBERS, Role.AMOUNT)
    function: str = option(
        "ln",
        N_("Function"),
        N_("The exponential undoes the natural logarithm."),
        Choice({"ln": N_("Natural logarithm"), "log10": N_("Logarithm to base 10"), "exp": N_("Exponential")}),
    )
    name: str | None = name_option()


def apply_function(sheet: Sheet, options: FunctionOptions) -> Change:
    column = sheet.column(options.column, NUMBERS)
    with np.errstate(all="ignore"):
        values = _FUNCTIONS[options.function](column.values)
    name = options.name or f"{options.function}({column.name})"
    return sheet.adding(_("Logarithm or exponential"), {None: computed(name, values, column)})


@dataclass(frozen=True)
class ScaleOptions:
    column: str | None = column_option(N_("Column"), N_("The numbers to transform."), NUMBERS, Role.AMOUNT)
    factor: float = option(1.0, N_("Multiply by"), N_("1,000 turns thousands into units."), _ANY_NUMBER)
    shift: float = option(0.0, N_("Then add"), N_("A negative number subtracts."), _ANY_NUMBER)
    name: str | None = name_option()


def scale_and_shift(sheet: Sheet, options: ScaleOptions) -> Change:
    column = sheet.column(options.column, NUMBERS)
    with np.errstate(all="ignore"):
        values = column.values * options.factor + options.shift
    name = options.name or _("{column} (scaled)").format(column=column.name)
    return sheet.adding(_("Scale and shift"), {None: computed(name, values, column)})


@dataclass(frozen=True)
class ArithmeticOptions:
    first: str | None = column_option(N_("First column"), N_("Numbers, or dates to subtract."), TIMES, Role.AMOUNT)
    operation: str = option(
        "+",
        N_("Operation"),
        N_("One date minus another gives days."),
        Choice(
            {
                "+": N_("plus"),
                "−": N_("minus"),
                "×": N_("times"),
                "÷": N_("divided by"),
                "min": N_("the lesser of the two"),
                "max": N_("the greater of the two"),
            }
        ),
    )
    second: str | None = column_option(
        N_("Second column"), N_("Numbers, or dates to subtract."), (Kind.NUMBER, Kind.DATE)
    )
    name: str | None = name_option()


def combine_columns(sheet: Sheet, options: ArithmeticOptions) -> Change:
    first, second = sheet.column(options.first, TIMES), sheet.column(options.second, TIMES)
    if first.kind is second.kind is Kind.DATE and options.operation == "−":
        values = (first.values - second.values) / np.timedelta64(1, "D")
    elif Kind.DATE in (first.kind, second.kind):
        raise InputError(_("A date can only be subtracted from another date. Choose two columns of numbers."))
    else:
        with np.errstate(all="ignore"):
            values = _OPERATIONS[options.operation](first.values, second.values)
    name = options.name or f"{first.name} {options.operation} {second.name}"
    return sheet.adding(_("Arithmetic"), {None: computed(name, values, first, second)})


@dataclass(frozen=True)
class Condition:
    column: str | None = column_option(N_("Column"), N_("The cells to test."), ANY_KIND, Role.AMOUNT)
    comparison: Comparison = option(
        Comparison.AT_LEAST, N_("Condition"), N_("Text is compared without regard to case."), Choice(COMPARISON_WORDS)
    )
    value: str | None = option(None, N_("Value"), N_("A number, a date or some text."), Text())
    other: str | None = column_option(
        N_("Or another column"), N_("Compare each row with this column, in place of a value."), TIMES, unset=N_("None")
    )

    def rows(self, sheet: Sheet) -> Flags:
        column = sheet.column(self.column)
        if self.comparison is not Comparison.EMPTY and (self.value is None) == (self.other is None):
            raise InputError(_("Give either a value or another column to compare with."))
        if self.other:
            return compare_columns(column, self.comparison, sheet.column(self.other))
        conventions = column_conventions(sheet.table, column, sheet.conventions)
        return compare_with_text(column, self.comparison, self.value or "", conventions)

    def for_studies(self, sheet: Sheet) -> RowCondition:
        """With its value in a form that means the same in any locale."""
        column = sheet.column(self.column)
        test = next(test for test, comparison in COMPARISONS.items() if comparison is self.comparison)
        if test is Test.EMPTY or self.other:
            return (
                RowCondition(column.name, test, (True,))
                if test is Test.EMPTY
                else RowCondition(column.name, test, other=self.other)
            )
        value: str | float = self.value or ""
        if column.kind is not Kind.TEXT and test is not Test.CONTAINS:
            cell = typed(
                "", RawColumn.of([value]), column.kind, column_conventions(sheet.table, column, sheet.conventions)
            )
            value = float(cell.values[0]) if column.kind is Kind.NUMBER else cell.text(0)
        return RowCondition(column.name, test, (value,))

    def words(self) -> str:
        compared = "" if self.comparison is Comparison.EMPTY else self.other or self.value
        return f"{self.column} {_(COMPARISON_WORDS[self.comparison])} {compared}".strip()


@dataclass(frozen=True)
class FlagOptions(Condition):
    name: str | None = name_option()


def flag_rows(sheet: Sheet, options: FlagOptions) -> Change:
    flags = options.rows(sheet)
    unknown = np.any([sheet.column(name).unreadable for name in (options.column, options.other) if name], axis=0)
    column = computed(options.name or options.words(), np.where(unknown, np.nan, flags))
    message = _("Rows flagged: {count}.").format(count=formatting.exact(np.nansum(column.values)))
    return sheet.adding(_("Flag from a comparison"), {None: column}, message)


TRANSFORMS = (
    Transform(
        "function",
        N_("Logarithm or exponential"),
        N_("Applies a function to each number."),
        FunctionOptions,
        apply_function,
    ),
    Transform(
        "scale", N_("Scale and shift"), N_("Multiplies each number, then adds to it."), ScaleOptions, scale_and_shift
    ),
    Transform(
        "arithmetic",
        N_("Arithmetic between two columns"),
        N_("Combines two columns, row by row."),
        ArithmeticOptions,
        combine_columns,
    ),
    Transform(
        "flag",
        N_("Flag from a comparison"),
        N_("Writes 1 where the condition holds and 0 elsewhere, for example to mark censored amounts."),
        FlagOptions,
        flag_rows,
    ),
)
