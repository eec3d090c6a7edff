"""Rows that an analysis cannot use: finding them by cause, and telling the user."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from agloss.core.arrays import Flags, Floats, Integers
from agloss.data.claims.ledger import Cause
from agloss.data.table.table import ClaimTable
from agloss.text import formatting
from agloss.text.language import _, ngettext
from agloss.text.messages import InputError, Note, Problem, Remedy, listed, quoted, warning

_ROWS_NAMED = 5


class ProblemList:
    """Each row counts once, under the first cause found."""

    def __init__(self, rows: int) -> None:
        self.invalid: Flags = np.zeros(rows, dtype=bool)
        self.excused: Flags = np.zeros(rows, dtype=bool)  # rows that are no claims, and need nothing of one
        self._by_cause: dict[tuple[str, str], Problem] = {}

    @property
    def problems(self) -> list[Problem]:
        return list(self._by_cause.values())

    def add(self, rows: Integers, column: str, cause: str, remedy: str, code: Cause = Cause.INVALID) -> None:
        rows = rows[~(self.invalid[rows] | self.excused[rows])]
        if len(rows):
            self.invalid[rows] = True
            known = self._by_cause.get((column, cause), Problem(column, cause, remedy, rows[:0], code=code))
            self._by_cause[column, cause] = replace(known, rows=np.sort(np.concatenate([known.rows, rows])))


def describe(problem: Problem, table: ClaimTable, claim_id: str | None = None) -> str:
    """With a column of claim numbers, it names the claims too."""
    column = table.column(problem.column)

    def place(row: int) -> str:
        number, claim = table.row_numbers[row], table.column(claim_id).text(row) if claim_id else ""
        if claim and problem.code in (Cause.CONTRADICTORY, Cause.NEGATIVE_AMOUNT):
            return _("claim {claim} (row {row})").format(claim=quoted(claim, 30), row=number)
        if column.text(row):
            return _("row {row} ({text})").format(row=number, text=quoted(column.text(row), 30))
        return _("row {row}").format(row=number)

    rows = listed(map(place, problem.rows[:_ROWS_NAMED].tolist()), total=len(problem.rows))
    return _("In column {column}, {cause}: {rows}.").format(column=quoted(column.name), cause=problem.cause, rows=rows)


def refusal(problems: Sequence[Problem], table: ClaimTable, amounts: Floats | None, claim_id: str | None) -> InputError:
    count = sum(len(problem.rows) for problem in problems)
    opening = ngettext("{file}: {count} row cannot be used.", "{file}: {count} rows cannot be used.", count)
    lines = [
        opening.format(file=table.source.name, count=formatting.exact(count)),
        *(f"{describe(problem, table, claim_id)}{_worth(problem, amounts)} {problem.remedy}" for problem in problems),
        *(note.text for note in table.source.notes if note.code == "formula-errors"),
        _('Or leave such rows out (in a study: invalid_rows = "skip" under [data]).'),
    ]
    return InputError("\n".join(lines), problems)


def skipped_note(problems: Sequence[Problem], table: ClaimTable, amounts: Floats | None, claim_id: str | None) -> Note:
    causes = [
        _("{count} because in column {column} {cause}").format(
            count=_with_money(problem.rows, amounts), column=quoted(problem.column), cause=problem.cause
        )
        for problem in problems
    ]
    text = _("Left out {count} of {total} rows: {causes}.").format(
        count=formatting.exact(sum(len(problem.rows) for problem in problems)),
        total=formatting.exact(len(table)),
        causes="; ".join(causes),
    )
    named = [describe(each, table, claim_id) for each in problems if each.code == Cause.CONTRADICTORY]
    return warning("rows-skipped", " ".join([text, *named]))


def keeping_remedies(problems: Sequence[Problem]) -> list[Remedy]:
    """The ways to use such rows after all."""
    remedies: dict[str, Remedy] = {
        Cause.NEGATIVE_AMOUNT: Remedy(_("Net the negative amounts"), {"data": {"negative_amount": "net"}}),
        Cause.EMPTY_AMOUNT: Remedy(_("Take empty amounts as zero"), {"data": {"empty_amount": "zero"}}),
        Cause.CONTRADICTORY: Remedy(_("Accept the contradictions"), {"data": {"contradictions": "accept"}}),
    }
    return [remedies[code] for code in dict.fromkeys(problem.code for problem in problems) if code in remedies]


def money_in(rows: Integers, amounts: Floats | None) -> float:
    with np.errstate(over="ignore", invalid="ignore"):
        return 0.0 if amounts is None else float(np.nansum(amounts[rows]))


def _with_money(rows: Integers, amounts: Floats | None) -> str:
    money = money_in(rows, amounts)
    return formatting.exact(len(rows)) + (f" ({formatting.money(money)})" if money else "")


def _worth(problem: Problem, amounts: Floats | None) -> str:
    money = money_in(problem.rows, amounts)
    return " " + _("That is {amount} in all.").format(amount=formatting.money(money)) if money else ""
