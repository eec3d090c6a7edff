"""Transformations that know what a claim is: deductibles, payments and inflation."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from agloss.analyses.framework.fields import ColumnName, MomentField, Number
from agloss.analyses.framework.options import option
from agloss.analyses.transforms.transform import (
    ANY_KIND,
    NUMBERS,
    TIMES,
    NameOnly,
    Sheet,
    Transform,
    column_option,
    computed,
)
from agloss.core.arrays import Floats, Integers
from agloss.data.claims.deductibles import before_deductible
from agloss.data.editing.edits import Change, DeleteRows, Edit, SetCells, steps
from agloss.data.limits import LARGEST_AMOUNT, SMALLEST_AMOUNT
from agloss.data.parsing.dates import are_years
from agloss.data.parsing.flags import flag_value
from agloss.data.parsing.vocabulary import IDENTIFIER_WORDS
from agloss.data.roles.roles import BOUND_ROLES, Role
from agloss.data.table.cells import as_raw, cell_text
from agloss.data.table.column import Column, Kind
from agloss.data.time.timeline import Moment, instant
from agloss.text import formatting
from agloss.text.language import N_, _, ngettext
from agloss.text.messages import InputError, listed, quoted


def add_back_deductible(sheet: Sheet, options: NameOnly) -> Change:
    if sheet.roles.amount is None or sheet.roles.truncated_below is None:
        raise InputError(_("First say which column is the amount, and what the deductible is, beside the sheet."))
    payments = sheet.column(sheet.roles.amount, NUMBERS)
    limits = sheet.bound(Role.LIMIT, np.inf)
    gross = before_deductible(payments.values, sheet.bound(Role.TRUNCATED_BELOW, 0), limits)
    name = options.name or _("{column} (gross)").format(column=payments.name)
    columns: dict[Role | None, Column] = {Role.AMOUNT: computed(name, gross.amounts, payments)}
    if not np.array_equal(gross.limits, limits, equal_nan=True) and sheet.roles.limit is not None:
        columns[Role.LIMIT] = _bound_column(_("limit (gross)"), gross.limits)
    gross_sheet = replace(sheet, roles=replace(sheet.roles, net_of_deductible=False))
    return gross_sheet.adding(_("Add back the deductible"), columns, "" if sheet.roles.limit is None else gross.basis)


@dataclass(frozen=True)
class PaymentOptions:
    claim: str | None = option(
        None,
        N_("Claim number"),
        N_("Rows that share it are payments on one claim."),
        ColumnName(ANY_KIND, named=IDENTIFIER_WORDS),
        unset=N_("Choose a column"),
    )
    amount: str | None = column_option(N_("Payment"), N_("The amounts to add up."), NUMBERS, Role.AMOUNT)


def sum_payments(sheet: Sheet, options: PaymentOptions) -> Change:
    table, roles = sheet.table, sheet.roles
    claim, amount = sheet.column(options.claim), sheet.column(options.amount, NUMBERS)
    if claim is amount or roles.gap:
        raise InputError(_("Choose a claim number other than the payment, and turn any gaps into dates first."))
    for column, bad in ((claim, claim.missing), (amount, ~amount.has_value)):
        if bad.any():
            message = _(
                "In column {column}, row {row} has no usable value, so a claim's sum would be wrong. Correct it first."
            )
            raise InputError(message.format(column=quoted(column.name), row=table.row_numbers[bad.argmax()]))
    group = _value_numbers(claim)
    first = np.unique(group, return_index=True)[1]
    edits: list[Edit] = []
    differing = []
    for position, column in enumerate(table.columns):
        sheet.work.report(position / len(table.columns))
        if joined := _joined_cells(sheet, column, amount, group):
            edits.append(SetCells(position, first, joined))
        elif ((numbers := _value_numbers(column)) != numbers[first][group]).any():
            differing.append(quoted(column.name))
    edits.append(DeleteRows(np.setdiff1d(np.arange(len(table)), first, assume_unique=True)))
    message = ngettext(
        "{rows} payments became {claims} claim, with its earliest date.",
        "{rows} payments became {claims} claims, each with its earliest date.",
        len(first),
    )
    message = message.format(rows=formatting.exact(len(table)), claims=formatting.exact(len(first)))
    if differing:
        message += " " + _("Where a claim's rows differ in {columns}, the first was kept.").format(
            columns=listed(differing)
        )
    return Change(_("Sum payments by claim"), steps(*edits), message=message)


def _joined_cells(sheet: Sheet, column: Column, amount: Column, group: Integers) -> Column | None:
    """For each claim: the sum of its payments, its earliest date, and censored if any payment is."""
    if column is amount:
        return Column("", Kind.NUMBER, pd.Series(amount.values).groupby(group).sum().to_numpy())
    if column.name == sheet.roles.time and column.kind is not Kind.TEXT:
        keys = np.where(column.has_value, column.values.astype(float), np.inf)
    elif column.name in (sheet.roles.right_censored, sheet.roles.left_censored):
        keys = -as_raw(column).where(lambda cell: flag_value(cell_text(cell)) is True).astype(float)
    else:
        return None
    return column.take(pd.Series(keys).groupby(group).idxmin().to_numpy())


def _value_numbers(column: Column) -> Integers:
    """Equal for equal cells, and numbered in the order in which they first appear."""
    raw = as_raw(column)
    return pd.factorize(pd.factorize(np.array(raw.distinct, dtype=object))[0][raw.codes])[0]


@dataclass(frozen=True)
class IndexOptions:
    rate: float | None = option(None, N_("Inflation a year (%)"), N_("Compounded to the day."), Number(-50, 1000))
    to_date: Moment | None = option(
        None,
        N_("To the money of"),
        N_("A date such as 2026-12-31, or a year, meaning its middle."),
        MomentField(),
        unset=N_("A date or a year"),
    )
    index: str | None = column_option(
        N_("Or a price index"), N_("A column with the index at each claim's date."), NUMBERS, unset=N_("None")
    )
    index_now: float | None = option(
        None,
        N_("Index to bring them to"),
        N_("The index at the date whose money you want."),
        Number(SMALLEST_AMOUNT, LARGEST_AMOUNT),
    )


def index_amounts(sheet: Sheet, options: IndexOptions) -> Change:
    if sheet.roles.amount is None:
        raise InputError(_("First say which column is the amount, beside the sheet."))
    amount, factor = sheet.column(sheet.roles.amount, NUMBERS), _inflation(sheet, options)
    indexed = _("{column} (indexed)")
    columns: dict[Role | None, Column] = {
        Role.AMOUNT: computed(indexed.format(column=amount.name), amount.values * factor, amount)
    }
    fixed_names = {Role.TRUNCATED_BELOW: _("deductible"), Role.LIMIT: _("limit"), Role.TRUNCATED_ABOVE: _("ceiling")}
    for role in BOUND_ROLES:
        if (source := sheet.roles.get(role)) is not None:
            name = indexed.format(column=source if isinstance(source, str) else fixed_names[role])
            columns[role] = _bound_column(name, sheet.bound(role, np.inf) * factor)
    return sheet.adding(_("Index amounts"), columns)


def _inflation(sheet: Sheet, options: IndexOptions) -> Floats:
    if options.index and options.index_now is not None and options.rate is None:
        index = sheet.column(options.index, NUMBERS).values
        return options.index_now / np.where(index > 0, index, np.nan)
    if options.rate is None or options.to_date is None or options.index:
        raise InputError(_("Give either a rate and a date, or a price index and the value to bring the amounts to."))
    times = sheet.column(sheet.roles.time, TIMES) if sheet.roles.time else None
    if times is None or (times.kind is Kind.NUMBER and not are_years(times.values)):
        raise InputError(_("First say which column holds each claim's date or year, beside the sheet."))
    start = instant(options.to_date, _("The date"), last=False)
    # A bare year stands for its middle.
    target = options.to_date + 0.5 if isinstance(options.to_date, float) else _years(start)
    elapsed = target - (times.values + 0.5 if times.kind is Kind.NUMBER else _years(times.values))
    with np.errstate(over="ignore"):
        return (1 + options.rate / 100) ** elapsed


def _years(moments: Any) -> Floats:
    return 1970 + (moments - np.datetime64(0, "s")) / np.timedelta64(1, "D") / 365.25


def _bound_column(name: str, values: Floats) -> Column:
    """An infinite bound is no bound, which is an empty cell."""
    return computed(name, values, Column("", Kind.NUMBER, np.where(np.isinf(values), np.nan, 0)))


TRANSFORMS = (
    Transform(
        "add-deductible",
        N_("Add back the deductible"),
        N_("Turns payments net of the deductible into whole losses, using the columns' roles."),
        NameOnly,
        add_back_deductible,
    ),
    Transform(
        "sum-payments",
        N_("Sum payments by claim"),
        N_("Replaces the payments of each claim with one row that holds their sum."),
        PaymentOptions,
        sum_payments,
    ),
    Transform(
        "index",
        N_("Index amounts to one date's money"),
        N_("Brings amounts, and their deductibles and limits with them, to one price level."),
        IndexOptions,
        index_amounts,
    ),
)
