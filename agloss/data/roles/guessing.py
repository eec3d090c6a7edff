"""A first guess at what each column means, with a question wherever two readings are plausible."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from agloss.data.limits import MOST_SECTORS
from agloss.data.parsing import vocabulary as known
from agloss.data.roles.amounts import plausible_amounts
from agloss.data.roles.dates import Stage, later_date, plausible_times
from agloss.data.roles.loss_runs import (
    RepeatedClaims,
    claim_numbers,
    cost_parts,
    is_expense,
    is_inside,
    is_status,
    is_transaction_type,
    lone_valuation,
)
from agloss.data.roles.profiles import ENOUGH_ROWS, Profile, profiles_of
from agloss.data.roles.questions import Answer, Guess, Question
from agloss.data.roles.roles import LOSS_RUN_ROLES, Role, Roles
from agloss.data.roles.tables import reporting_roles, triangle_roles
from agloss.data.table.cells import names_fiscal_years
from agloss.data.table.column import Kind
from agloss.data.table.table import ClaimTable
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import quoted

# So few amounts on the wrong side of their deductible or limit are slips, and cast no doubt on that column.
_SLIPS = 0.02
_MOST_COVERS, _FEWEST_IN_COVER = 8, 30


def guess_roles(table: ClaimTable, given: Mapping[str, Any] | None = None) -> Guess:
    """`given` holds the fields of `Roles` that the user has settled; None there means no column."""
    given, columns = given or {}, profiles_of(table)
    is_claims = any(given.get(role) for role in (Role.AMOUNT, Role.TIME, Role.GAP))
    numbers = claim_numbers(columns)
    is_numbered = numbers is not None and numbers.kind is Kind.TEXT and numbers.says(known.CLAIM_WORDS)
    is_claims = is_claims or is_numbered or any(map(given.get, LOSS_RUN_ROLES))
    special = None if is_claims else triangle_roles(columns) or reporting_roles(columns)
    if special or given.get(Role.ORIGIN):
        roles = special or Roles()
        for role in Role:
            roles = roles.assigned(role, given[role]) if role in given else roles
        return Guess(replace(roles, **given).matched(table))
    return _Guesser(columns, Roles(**given).matched(table), set(given)).guess()


class _Guesser:
    def __init__(self, columns: list[Profile], roles: Roles, settled: set[str]) -> None:
        self._columns, self._roles, self._settled = columns, roles, settled
        self._questions: list[Question] = []

    def guess(self) -> Guess:
        """The most telling names first, so that “deductible amount” is not taken for the amount."""
        self._take(Role.LEFT_CENSORED, lambda each: _is_censoring_flag(each) and each.says(known.LEFT_WORDS))
        self._take(Role.RIGHT_CENSORED, _is_censoring_flag)
        self._take(Role.TRUNCATED_ABOVE, _is_ceiling)
        repeated = self._guess_linking()
        times = self._guess_time()
        self._guess_amount([each for each in self._free if each not in times or each.kind is Kind.NUMBER])
        if amount := self._column(Role.AMOUNT):
            self._guess_deductible(amount)
            self._take(Role.LIMIT, lambda each: _is_limit(each, amount))
        if time := self._column(Role.TIME):
            for role, stage in ((Role.REPORT_TIME, Stage.REPORTED), (Role.SETTLEMENT_TIME, Stage.SETTLED)):
                self._assign(role, later_date(self._free, time, stage))
        self._take(Role.SECTOR, _is_named_sector)
        self._take(Role.SECTOR, _is_cover)
        if any(len(column.sample) for column in self._columns):
            self._guess_loss_run(repeated)
        return Guess(self._roles, tuple(sorted(self._questions, key=lambda question: question.key != Role.AMOUNT)))

    @property
    def _free(self) -> list[Profile]:
        return [column for column in self._columns if not self._roles.of_column(column.name)]

    def _column(self, role: Role) -> Profile | None:
        return next((column for column in self._columns if column.name == self._roles.get(role)), None)

    def _assign(self, role: Role, column: Profile | None) -> None:
        if column and role not in self._settled and self._roles.get(role) is None:
            changes: dict[str, Any] = {role: column.name}
            self._roles = replace(self._roles, **changes)

    def _take(self, role: Role, suits: Callable[[Profile], bool]) -> None:
        """Of several that suit, none is taken, but for the first sector."""
        suited = list(filter(suits, self._free))
        self._assign(role, suited[0] if len(suited) == 1 or (suited and role is Role.SECTOR) else None)

    def _guess_linking(self) -> RepeatedClaims | None:
        """Before the date of loss, which the date of a valuation or a transaction would rival."""
        self._assign(Role.CLAIM_ID, claim_numbers(self._free))
        numbers = self._column(Role.CLAIM_ID)
        if numbers is None:
            return None
        repeated = RepeatedClaims(numbers)
        if repeated.share and not self._is_linked:
            dating = repeated.dating(self._free, self._roles.repeats)
            others = [each for each in self._free if dating and each is not dating[1]]
            if dating and (self._roles.time or plausible_times(others)[0]):
                self._assign(*dating)
        return repeated

    @property
    def _is_linked(self) -> bool:
        return bool(self._roles.valuation_time or self._roles.transaction_time)

    def _guess_loss_run(self, repeated: RepeatedClaims | None) -> None:
        time, amount, sector = map(self._column, (Role.TIME, Role.AMOUNT, Role.SECTOR))
        if time and not self._is_linked:
            self._assign(Role.VALUATION_TIME, lone_valuation(self._free, time))
        if repeated and repeated.are_many and not (self._roles.transaction_time or self._roles.repeats):
            repeated = replace(repeated, sector=sector, valuation=self._column(Role.VALUATION_TIME))
            if repeated.are_many:
                self._questions.append(repeated.question(time))
        self._take(Role.STATUS, is_status)
        if self._roles.transaction_time:
            self._take(Role.TRANSACTION_TYPE, is_transaction_type)
        if amount and amount.kind is Kind.NUMBER:
            parts = cost_parts(self._free, amount, are_movements=bool(self._roles.transaction_time))
            # Who chooses the payments as the amount does not mean the reserves to be added.
            if not (parts.get(Role.PAID) is amount and Role.AMOUNT in self._settled and not self._is_linked):
                for role, column in parts.items():
                    self._assign(role, column)
            self._take(Role.EXPENSE, lambda each: is_expense(each) and self._is_apart(each, amount))

    def _is_apart(self, expense: Profile, amount: Profile) -> bool:
        """One that is in the amount already matters only where it explains what paid and outstanding leave over."""
        paid, outstanding = self._column(Role.PAID), self._column(Role.OUTSTANDING)
        if paid and outstanding and paid is not amount and is_inside(expense, amount, [paid, outstanding]):
            return True
        return not any(is_inside(expense, whole, self._columns) for whole in (amount, paid, outstanding) if whole)

    def _guess_time(self) -> list[Profile]:
        if self._roles.time or self._roles.gap or Role.TIME in self._settled:
            return []
        times, is_sure = plausible_times(self._free)
        if not any(each.kind is Kind.DATE for each in times):
            self._take(Role.GAP, lambda each: _is_quantity(each, known.GAP_WORDS) and not each.says(known.FILING_WORDS))
        if times and not self._roles.gap:
            self._settle(Role.TIME, times, _("Which column says when each claim occurred?"), is_sure=is_sure)
        return times

    def _guess_amount(self, columns: list[Profile]) -> None:
        amounts, is_sure = ([], True) if Role.AMOUNT in self._settled else plausible_amounts(columns)
        if amounts:
            self._settle(Role.AMOUNT, amounts, _("Which column holds what each claim cost?"), is_sure=is_sure)

    def _settle(self, role: Role, plausible: list[Profile], question: str, *, is_sure: bool) -> None:
        if is_sure:
            self._assign(role, plausible[0])
        else:
            answers = tuple(each.as_answer(with_total=role is Role.AMOUNT) for each in plausible)
            self._questions.append(Question(role.value, question, answers))

    def _guess_deductible(self, amount: Profile) -> None:
        self._take(Role.TRUNCATED_BELOW, _is_deductible)
        deductible = self._column(Role.TRUNCATED_BELOW)
        if not deductible or self._roles.net_of_deductible or not amount.kind is deductible.kind is Kind.NUMBER:
            return
        amounts = amount.whole.values
        under = int(np.count_nonzero((amounts < deductible.whole.values) & (amounts >= 0)))
        if under <= _SLIPS * len(amounts):
            return
        if "net_of_deductible" not in self._settled:
            self._questions.append(_net_question(amount, deductible, under))
        elif Role.TRUNCATED_BELOW not in self._settled:
            # Whole losses below the deductible are in the file, so it has hidden none.
            self._roles = replace(self._roles, truncated_below=None)


def _net_question(amount: Profile, deductible: Profile, under: int) -> Question:
    text = _("{count} amounts in {amount} lie under their {deductible}. Are the amounts net of it?")
    names = {"amount": quoted(amount.name), "deductible": quoted(deductible.name)}
    answers = (
        Answer(True, _("Yes, they are net"), _("The deductible is added back, to give each whole loss.")),
        Answer(False, _("No, they are whole losses"), _("The amounts are taken as they stand, with no deductible.")),
    )
    return Question("net_of_deductible", text.format(count=formatting.exact(under), **names), answers)


def _is_censoring_flag(column: Profile) -> bool:
    return column.says(known.CENSORING_WORDS) and column.is_flag


def _is_quantity(column: Profile, vocabulary: frozenset[str]) -> bool:
    is_other = column.says(known.IDENTIFIER_WORDS, known.RATE_WORDS, known.MEASURE_WORDS)
    return column.kind is Kind.NUMBER and column.says(vocabulary) and not (is_other or column.is_flag)


def _is_ceiling(column: Profile) -> bool:
    return _is_quantity(column, known.TRUNCATION_WORDS) and column.says(known.RIGHT_WORDS, known.LIMIT_WORDS)


def _is_term(column: Profile, vocabulary: frozenset[str]) -> bool:
    """Of the cover, and not an amount that was worked out from one."""
    is_amount = column.says(known.NET_WORDS, known.GROSS_WORDS, known.INCURRED_WORDS, known.PART_WORDS)
    return _is_quantity(column, vocabulary) and not is_amount and not column.says(known.DURATION_WORDS)


def _is_deductible(column: Profile) -> bool:
    return _is_term(column, known.DEDUCTIBLE_WORDS | known.TRUNCATION_WORDS)


def _is_limit(column: Profile, amount: Profile) -> bool:
    """One that amounts often pass does not cut them off."""
    if not _is_term(column, known.LIMIT_WORDS):
        return False
    is_passed = (amount.sample.values > column.sample.values) | (column.sample.values == 0)
    return bool(is_passed.sum() <= max(_SLIPS * len(is_passed), 0))


def _may_be_sector(column: Profile, vocabulary: frozenset[str]) -> bool:
    """A heading must say no more than that, so “address line” or “coverage status” is none."""
    is_named = column.says(vocabulary) and column.words <= vocabulary | known.SECTOR_COMPANIONS
    is_time = column.kind is Kind.DATE or column.holds_years or names_fiscal_years(column.sample)
    return is_named and not is_time and 0 < len(column.group_sizes) <= MOST_SECTORS


def _is_named_sector(column: Profile) -> bool:
    if not _may_be_sector(column, known.SECTOR_WORDS):
        return False
    is_short_text = column.kind is Kind.TEXT and len(column.whole) < ENOUGH_ROWS
    is_line_number = column.kind is Kind.NUMBER and "line" in column.words and "business" not in column.words
    return not is_line_number and (is_short_text or len(column.group_sizes) <= len(column.whole) / 2)


def _is_cover(column: Profile) -> bool:
    if column.kind is not Kind.TEXT or not _may_be_sector(column, known.COVER_WORDS) or column.is_flag:
        return False
    sizes = column.group_sizes
    return 1 < len(sizes) <= _MOST_COVERS and sizes.min() >= _FEWEST_IN_COVER and column.filled_share > 0.95
