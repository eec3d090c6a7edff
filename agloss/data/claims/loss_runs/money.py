"""What each row of a loss run says was incurred and paid, and whether its claim was open."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Flags, Floats, Integers
from agloss.data.claims.column_reader import ColumnReader
from agloss.data.limits import LARGEST_AMOUNT
from agloss.data.parsing.statuses import Movement, movement_of, says_open
from agloss.data.roles.roles import Roles
from agloss.data.table.cells import as_raw, cell_text
from agloss.data.table.column import Column, Kind
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import info, quoted

EXPENSES_APART = "expenses-apart"
# Where so many reserves pass the amount beside them, that amount is a payment and not the incurred.
_OFTEN = 0.25
# Reserves that are changes must fall when claims are paid; balances are never below zero.
_SELDOM = 0.02


@dataclass(frozen=True)
class Money:
    """For each entry: as it then stood, or in a transaction what it changed by."""

    incurred: Floats
    paid: Floats | None
    outstanding: Floats | None
    unexplained: Floats | None = None  # by paid and outstanding, where the file gives all three

    def mapped(self, function: Callable[[Floats], Floats]) -> "Money":
        parts = (self.paid, self.outstanding, self.unexplained)
        paid, outstanding, unexplained = (None if each is None else function(each) for each in parts)
        return Money(function(self.incurred), paid, outstanding, unexplained)


def tolerance(amounts: Floats) -> Floats:
    """Of the rounding of a few parts."""
    return np.maximum(1e-3 * np.abs(amounts), np.minimum(1.5, 0.02 * np.abs(amounts))) + 1e-9


class MoneyReader:
    """`rows` are in order of claim and date, and `is_first` marks each claim's first."""

    def __init__(self, reader: ColumnReader, roles: Roles, rows: Integers, is_first: Flags) -> None:
        self._reader, self._roles, self._rows, self._is_first = reader, roles, rows, is_first

    def standing(self) -> Money:
        """Where a row has all that was incurred so far."""
        roles = self._roles
        if not roles.amount:
            return Money(np.zeros(len(self._rows)), None, None)
        amounts = self._reader.readable(roles.amount, Kind.NUMBER, self._rows)
        values = np.where(amounts.missing, 0, amounts.values) if roles.zero_empty_amounts else amounts.values
        return self._with_expenses(self._whole(values, self._numbers(roles.outstanding)))

    def movements(self) -> Money:
        """Where a row is a transaction. An empty cell moved nothing."""
        amounts, reserves = self._numbers(self._roles.amount), self._numbers(self._roles.outstanding)
        if amounts is None:
            return Money(np.zeros(len(self._rows)), None, None)
        if self._roles.transaction_type:
            return self._with_expenses(self._by_type(amounts, reserves))
        if reserves is None and not self._roles.paid:
            return self._with_expenses(Money(amounts, amounts, None))
        if reserves is not None:
            reserves = self._as_changes(reserves)
        return self._with_expenses(self._whole(amounts, reserves))

    def _numbers(self, name: str | None) -> Floats | None:
        if name is None:
            return None
        cells = self._reader.readable(name, Kind.NUMBER, self._rows)
        is_extreme = np.abs(cells.values) > LARGEST_AMOUNT
        cause = _("the number is beyond the limit of {most:g}").format(most=LARGEST_AMOUNT)
        self._reader.found.add(self._rows[is_extreme], cells.name, cause, _("Correct it."))
        return np.where(cells.has_value & ~is_extreme, cells.values, 0)

    def _whole(self, amounts: Floats, outstanding: Floats | None) -> Money:
        roles = self._roles
        paid = self._numbers(roles.paid)
        if outstanding is None:
            is_only_paid = roles.paid == roles.amount
            return Money(amounts, paid, None if paid is None or is_only_paid else amounts - paid)
        has_reserve = outstanding > 0
        passes = np.count_nonzero(has_reserve & (outstanding > amounts + tolerance(amounts)))
        if roles.paid == roles.amount or (paid is None and passes > _OFTEN * has_reserve.sum()):
            text = _("Each claim's cost is {paid} plus {outstanding}.")
            names = {"paid": quoted(roles.amount), "outstanding": quoted(roles.outstanding)}
            self._reader.notes.append(info("paid-plus-outstanding", text.format(**names)))
            payments = np.nan_to_num(amounts)
            return Money(payments + outstanding, payments, outstanding)
        if paid is None:
            return Money(amounts, amounts - outstanding, outstanding)
        return Money(amounts, paid, outstanding, amounts - paid - outstanding)

    def _by_type(self, amounts: Floats, reserves: Floats | None) -> Money:
        raw = as_raw(self._reader.table.column(self._roles.transaction_type or "").take(self._rows))
        kinds = np.array([movement_of(cell_text(cell)) for cell in raw.distinct])[raw.codes]
        is_reserve, is_recovery = kinds == Movement.RESERVE, kinds == Movement.RECOVERY
        sign = -1 if amounts[is_recovery].sum() > 0 else 1
        paid = np.where(is_reserve, 0, np.where(is_recovery, sign * amounts, amounts))
        if reserves is not None:
            reserves = self._as_changes(reserves)
        elif is_reserve.any():
            reserves = self._changes_among(np.where(is_reserve, amounts, 0), is_reserve)
        return Money(paid if reserves is None else paid + reserves, paid, reserves)

    def _as_changes(self, reserves: Floats) -> Floats:
        column = self._reader.column(self._roles.outstanding or "", Kind.NUMBER)
        return self._changes_among(reserves, column.has_value[self._rows])

    def _changes_among(self, reserves: Floats, is_given: Flags) -> Floats:
        """From balances, if that is what they are. A row that gives none leaves the balance as it was."""
        if np.count_nonzero(reserves < 0) > _SELDOM * np.count_nonzero(reserves):
            return reserves
        text = _("Hardly a reserve is negative, so each was taken as the balance after its transaction.")
        self._reader.notes.append(info("reserve-balances", text))
        last_given = np.maximum.accumulate(np.where(is_given | self._is_first, np.arange(len(reserves)), 0))
        balances = reserves[last_given]
        return np.where(self._is_first, balances, np.diff(balances, prepend=0))

    def _with_expenses(self, money: Money) -> Money:
        expenses = self._numbers(self._roles.expense)
        if expenses is None or not expenses.any():
            return money
        if money.unexplained is not None and money.paid is not None:
            rest = money.unexplained - expenses
            if np.nansum(np.abs(rest)) < np.nansum(np.abs(money.unexplained)) / 2:
                # They are the rest of the amount, so they are in it already.
                return Money(money.incurred, money.paid + expenses, money.outstanding, rest)
        name = quoted(self._roles.expense)
        if not self._roles.add_expenses:
            text = _("The expenses in {column} were not added. They come to {share} of the amounts.")
            share = formatting.percent(expenses.sum() / (np.nansum(money.incurred) or np.inf))
            self._reader.notes.append(info(EXPENSES_APART, text.format(column=name, share=share)))
            return money
        text = _("The expenses in {column} were added to each claim.").format(column=name)
        self._reader.notes.append(info("expenses-added", text))
        paid = None if money.paid is None else money.paid + expenses
        return Money(money.incurred + expenses, paid, money.outstanding, money.unexplained)


def statuses(column: Column) -> Floats:
    """One for open, zero for closed, and NaN for a cell that says neither."""
    raw = as_raw(column)
    said = [says_open(cell_text(cell), column.name) for cell in raw.distinct]
    return np.array([np.nan if each is None else each for each in said], dtype=float)[raw.codes]
