"""The columns of a loss run: which numbers the claims, which dates their rows, and how their cost divides."""

from dataclasses import dataclass
from itertools import combinations, product

import numpy as np
import pandas as pd

from agloss.core.arrays import Flags, Floats, Integers
from agloss.core.caching import cached_property
from agloss.data.parsing import vocabulary as known
from agloss.data.parsing.dates import Dates
from agloss.data.parsing.statuses import Movement, movement_of, says_open
from agloss.data.roles.dates import Stage, stage_of
from agloss.data.roles.profiles import ENOUGH_ROWS, Profile
from agloss.data.roles.questions import Answer, Question
from agloss.data.roles.roles import Repeats, Role
from agloss.data.roles.words import REPEAT_WORDS
from agloss.data.table.cells import as_raw, cell_text
from agloss.data.table.column import Kind
from agloss.data.table.identifiers import claim_codes, codes_within, is_repeat
from agloss.data.time.closing import closing_days
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import quoted

_NEARLY_ALL = 0.9
# So few repeated numbers are slips, which a note names.
_SLIPS, _OFTEN = 0.02, 0.1
_MOST_VALUATIONS, _MOST_ROWS_OF_A_CLAIM = 400, 200
# Enough to judge by, in a file of millions.
_MOST_ROWS_LINKED = 200_000
_PLAIN_NUMBERS = frozenset(["id", "ref", "reference", "expediente", "dossier", "docket", "no", "number", "num", "nr"])
_SINGLE_PAYMENTS = frozenset(["payment", "pmt", "pago", "paiement", "pagamento", "zahlung", "transaction", "movement"])
_NUMBER_WORDS = _PLAIN_NUMBERS | {"nbr", "nro", "numero", "nummer", "key", "de", "du", "do", "file", "unique"}


def claim_numbers(columns: list[Profile]) -> Profile | None:
    """A heading must say no more than that, so “policy number” or “claim count” is none."""

    def rank(column: Profile) -> int:
        names_claims, names_number = column.says(known.CLAIM_WORDS), column.says(_NUMBER_WORDS - {"de", "du", "do"})
        others = column.words - _NUMBER_WORDS - known.CLAIM_WORDS
        is_compound = all(word.endswith("nummer") for word in others) and names_claims
        if (others and not is_compound) or column.filled_share < _NEARLY_ALL:
            return 0
        if column.kind is not Kind.TEXT and not column.holds_whole_numbers:
            return 0
        if names_claims and not names_number:
            is_coded = column.kind is Kind.TEXT and all(map(_has_digit, column.sample.take(slice(50)).all_text()))
            return 1 if is_coded else 0
        return 2 * names_claims + names_number

    best = max(columns, key=rank, default=None)
    if best is None or not rank(best):
        return None
    is_varied = len(best.group_sizes) > max(len(best.sample) / _MOST_ROWS_OF_A_CLAIM, 1)
    return best if is_varied else None


def _has_digit(text: str) -> bool:
    return not text or any(map(str.isdigit, text))


@dataclass(frozen=True)
class RepeatedClaims:
    """How the rows that share a claim number differ."""

    numbers: Profile
    sector: Profile | None = None
    valuation: Profile | None = None

    @cached_property
    def codes(self) -> Integers:
        """Of every row. A number has a code of its own in each sector and at each valuation, if those are given."""
        codes = claim_codes(self.numbers.whole)
        for column in filter(None, (self.sector, self.valuation)):
            codes = codes_within(codes, as_raw(column.whole).codes)
        return codes

    @cached_property
    def _rows(self) -> Integers:
        """Those of some of the claims."""
        codes = self.codes
        return np.flatnonzero((codes >= 0) & (codes % (len(codes) // _MOST_ROWS_LINKED + 1) == 0))

    @cached_property
    def _codes(self) -> Integers:
        return self.codes[self._rows]

    @cached_property
    def share(self) -> float:
        """Of the rows, those that repeat an earlier one's number."""
        return float(is_repeat(self._codes).mean()) if len(self._codes) else 0.0

    @property
    def are_many(self) -> bool:
        return self.share > _SLIPS

    def dating(self, columns: list[Profile], answer: Repeats | None) -> tuple[Role, Profile] | None:
        """The column that tells a claim's rows apart, with its role; None where that is in doubt."""
        varying = [each for each in columns if _may_date_rows(each) and self._varies(each)]
        named = [each for each in varying if each.says(known.AS_AT_WORDS)]
        if varying and not named and any(np.mean(_values(each) < 0) > _OFTEN for each in filter(_is_reserve, columns)):
            # Only changes of reserve are often negative.
            return Role.TRANSACTION_TIME, max(varying, key=lambda each: each.says(known.TRANSACTION_WORDS))
        unnamed = [each for each in varying if not each.says(known.TRANSACTION_WORDS) and self._lists_all_claims(each)]
        if valued := [*named, *unnamed, *(varying if answer is Repeats.VALUATIONS else ())]:
            return Role.VALUATION_TIME, valued[0]
        if answer is not None:
            return (Role.TRANSACTION_TIME, varying[0]) if varying and answer is Repeats.PAYMENTS else None
        dates = next((each for each in varying if each.says(known.TRANSACTION_WORDS)), None)
        role = dates and self._role_of_transactions(dates, columns)
        return (role, dates) if role and dates else None

    def _role_of_transactions(self, dates: Profile, columns: list[Profile]) -> Role | None:
        """Their amounts may be running totals. Growing is no proof: the last payment is often the largest."""
        growing = [each for each in filter(_is_paid, columns) if self._only_grows(each, dates)]
        if any(each.says(known.CUMULATIVE_WORDS) for each in growing):
            return Role.VALUATION_TIME
        return None if any(not each.says(_SINGLE_PAYMENTS) for each in growing) else Role.TRANSACTION_TIME

    def question(self, time: Profile | None) -> Question:
        text = _("{share} of the rows repeat a claim number in column {column}. What are those rows?")
        if self.valuation:
            text = _("{share} of the rows repeat a claim number in column {column} at one valuation. What are they?")
        details = {
            Repeats.PAYMENTS: _("Each claim's rows are added up."),
            Repeats.VALUATIONS: _("Each claim's latest row is used."),
            Repeats.PARTS: _("Such as covers or claimants. They are added up."),
            Repeats.SEPARATE: _("Each row counts as a claim."),
        }
        order = sorted(Repeats, key=lambda each: each is not Repeats.PARTS) if self.valuation else list(Repeats)
        if time and self._varies(time) and not time.says(known.TRANSACTION_WORDS):
            order.sort(key=lambda each: each is not Repeats.SEPARATE)
        answers = tuple(Answer(each.value, _(REPEAT_WORDS[each]), details[each]) for each in order)
        names = {"share": formatting.percent(self.share), "column": quoted(self.numbers.name)}
        return Question("repeated_claims", text.format(**names), answers)

    def _days(self, column: Profile) -> Floats:
        return closing_days(column.whole.take(self._rows))

    def _varies(self, column: Profile) -> bool:
        """Whether most repeats have a date of their own."""
        days = self._days(column)
        if np.isnan(days).mean() > 1 - _NEARLY_ALL:
            return False
        same_day = is_repeat(codes_within(self._codes, pd.factorize(days)[0])).mean()
        return bool(same_day < 0.7 * self.share)

    def _lists_all_claims(self, column: Profile) -> bool:
        """Whether a claim that is there on one date is there on the next."""
        dates, place = np.unique(self._days(column), return_inverse=True)
        if len(dates) > _MOST_VALUATIONS:
            return False
        cells = self._codes.astype(np.int64) * len(dates) + place
        return bool(np.isin(cells[place < len(dates) - 1] + 1, cells).mean() > 0.7)

    def _only_grows(self, money: Profile, dates: Profile) -> bool:
        order = np.lexsort((self._days(dates), self._codes))
        steps = np.diff(np.nan_to_num(money.whole.values[self._rows[order]]))[np.diff(self._codes[order]) == 0]
        # A claim's one payment may well come last.
        repeats_itself = np.count_nonzero(money.whole.values[self._rows] > 0) > 1.3 * len(np.unique(self._codes))
        return bool(len(steps) >= ENOUGH_ROWS and np.mean(steps < 0) < 0.03 and repeats_itself)


def lone_valuation(columns: list[Profile], time: Profile) -> Profile | None:
    """Where no claim number is repeated: one date for the whole file, or several that each list the same claims."""
    if time.kind is not Kind.DATE:
        return None
    for column in columns:
        if column.kind is Kind.DATE and column.says(known.AS_AT_WORDS) and column.filled_share == 1:
            valued, occurred = column.whole.values, time.whole.values
            if np.mean(valued < occurred.astype("datetime64[D]")) < _SLIPS and _relists(valued, occurred):
                return column
    return None


def _relists(valued: Dates, occurred: Dates) -> bool:
    dates = np.unique(valued)
    if len(dates) == 1 or len(dates) > _MOST_VALUATIONS:
        return len(dates) == 1
    before, latest = (pd.Series(occurred[valued == date]).value_counts() for date in dates[-2:])
    return bool(np.minimum(before, latest.reindex(before.index, fill_value=0)).sum() > _NEARLY_ALL * before.sum())


def _may_date_rows(column: Profile) -> bool:
    if column.says(known.AS_AT_WORDS, known.TRANSACTION_WORDS) and column.kind is Kind.DATE:
        return True
    if column.kind is Kind.TEXT:
        return column.says(known.AS_AT_WORDS, known.SOURCE_WORDS)
    is_dated = column.kind is Kind.DATE or column.holds_years
    return is_dated and stage_of(column) not in (Stage.OCCURRED, Stage.REPORTED)


def is_status(column: Profile) -> bool:
    if not column.says(known.STATUS_WORDS) or column.kind is Kind.DATE or column.says(known.POLICY_WORDS):
        return False
    raw = as_raw(column.sample)
    if len(raw.distinct) > 50:
        return False
    is_known: Flags = raw.where(lambda cell: says_open(cell_text(cell), column.name) is not None)
    return bool(is_known.mean() > 0.98)


def is_transaction_type(column: Profile) -> bool:
    if column.kind is not Kind.TEXT or not column.says(known.GROUP_WORDS, known.TRANSACTION_WORDS, frozenset(["kind"])):
        return False
    kinds = {movement_of(cell_text(cell)) for cell in as_raw(column.sample).distinct[:50]}
    return Movement.PAYMENT in kinds and len(kinds) > 1


def is_expense(column: Profile) -> bool:
    return column.kind is Kind.NUMBER and column.says(known.EXPENSE_WORDS) and not column.says(known.RATE_WORDS)


def is_inside(expense: Profile, whole: Profile, columns: list[Profile]) -> bool:
    """Whether it adds up to the whole with one or two other columns."""
    others = [_values(each) for each in columns if each.kind is Kind.NUMBER and each not in (expense, whole)][:30]
    rest, has_expense = _values(whole) - _values(expense), _values(expense) != 0
    sums = (one + other for one, other in combinations([np.zeros(1), *others], 2))
    return bool(has_expense.any()) and any(
        np.isclose(each, rest, rtol=1e-3, atol=1)[has_expense].mean() > _NEARLY_ALL for each in sums
    )


def _is_paid(column: Profile) -> bool:
    is_other = column.says(known.INCURRED_WORDS, known.RESERVE_WORDS, known.DURATION_WORDS, known.COUNT_WORDS)
    is_money = column.kind is Kind.NUMBER and not column.holds_years
    return is_money and column.says(known.PAID_WORDS) and not is_other


def _is_reserve(column: Profile) -> bool:
    is_other = column.says(known.CLAIMED_WORDS, known.INCURRED_WORDS, known.RATE_WORDS, known.IDENTIFIER_WORDS)
    return column.kind is Kind.NUMBER and column.says(known.RESERVE_WORDS) and not is_other


def cost_parts(columns: list[Profile], amount: Profile, *, are_movements: bool) -> dict[Role, Profile]:
    """The paid and the outstanding that make up the amount; or the outstanding that it lacks, if it is the paid."""
    paid, reserves = _totals_first(list(filter(_is_paid, columns))), _totals_first(list(filter(_is_reserve, columns)))
    whole, expenses = _values(amount), [np.zeros(1), *map(_values, filter(is_expense, columns))]
    for payments, reserve, expense in product(paid[:6], reserves[:6], expenses[:4]):
        if np.isclose(_values(payments) + _values(reserve) + expense, whole, rtol=1e-3, atol=1).mean() > _NEARLY_ALL:
            return {Role.PAID: payments, Role.OUTSTANDING: reserve}
    sole_reserve = reserves[0] if len(reserves) == 1 or (reserves and reserves[0].says(known.TOTAL_WORDS)) else None
    if sole_reserve and _is_paid(amount):
        return {Role.PAID: amount, Role.OUTSTANDING: sole_reserve}
    if sole_reserve and (are_movements or np.mean(_values(sole_reserve) <= whole + 1) > 0.98):
        return {Role.OUTSTANDING: sole_reserve}
    is_incurred = amount.says(known.INCURRED_WORDS) and not reserves
    if is_incurred and len(paid) == 1 and np.mean(_values(paid[0]) <= whole + 1) > 0.98:
        return {Role.PAID: paid[0]}
    return {}


def _totals_first(columns: list[Profile]) -> list[Profile]:
    return sorted(columns, key=lambda each: not each.says(known.TOTAL_WORDS))


def _values(column: Profile) -> Floats:
    return np.clip(np.nan_to_num(column.sample.values), -1e100, 1e100)
