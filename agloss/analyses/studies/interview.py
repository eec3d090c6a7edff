"""What a new file is taken to mean, and what must be asked before it can be analysed."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from agloss.analyses.studies.data_keys import given_roles
from agloss.core.arrays import Floats
from agloss.core.work import Work
from agloss.data.claims.extraction import find_problems
from agloss.data.claims.ledger import Cause
from agloss.data.claims.problems import describe, money_in
from agloss.data.claims.risk_profiles import is_risk_profile
from agloss.data.roles.guessing import guess_roles
from agloss.data.roles.profiles import profiles_of
from agloss.data.roles.questions import Answer, Guess, Question, doubt_question
from agloss.data.roles.roles import Role, Roles
from agloss.data.table.table import ClaimTable
from agloss.experience.settlement import settlement_selection
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, Problem, listed, quoted

# Unusable rows are left out unasked while they hold no more of the money than this. Every result states it.
_IMMATERIAL = 0.02


def interview(table: ClaimTable, answers: Mapping[str, Any], work: Work) -> Guess:
    """`answers` are keys of [data] that the user has settled. An answer may raise a further question."""
    guess = guess_roles(table, given_roles(answers))
    is_dated = guess.roles.time or guess.roles.gap or any(each.key == "time" for each in guess.questions)
    if not (is_dated or guess.roles.origin) and is_risk_profile(table):
        # Its rows are no claims, and the rating names any cell that it cannot read.
        return Guess(guess.roles, (*sheet_questions(table), *_doubt_questions(table, guess)))
    if guess.roles.time and "time" not in answers:
        guess = _asking_about_settlement(table, guess)
    questions = (*sheet_questions(table), *_doubt_questions(table, guess), *guess.questions)
    guess = Guess(guess.roles, questions)
    if questions or not guess.roles.amount or "invalid_rows" in answers:
        return guess
    try:
        problems = [problem for problem in find_problems(table, guess.roles, {}, work) if problem.blocks]
    except InputError:
        # The analysis will say what is wrong.
        return guess
    return _asking_about_rows(table, guess.roles, problems, answers) if problems else guess


def sheet_questions(table: ClaimTable) -> Iterator[Question]:
    source = table.source
    if source.like_sheets and isinstance(source.found.sheet, str):
        text = _("{count} sheets have the same columns: {sheets}. Do they all hold claims?")
        singly = dict.fromkeys([source.found.sheet, *source.like_sheets])
        answers = (
            Answer(list(source.like_sheets), _("Stack them all")),
            *(Answer(name, _("Only {sheet}").format(sheet=quoted(name, 24))) for name in singly),
        )
        names = listed(map(quoted, source.like_sheets))
        yield Question("sheet", text.format(count=len(source.like_sheets), sheets=names), answers)


def _doubt_questions(table: ClaimTable, guess: Guess) -> Iterator[Question]:
    """About the columns that have a role, or may get one."""
    offered = [answer.value for question in guess.questions for answer in question.answers]
    matters = [
        each for each in table.columns if guess.roles.of_column(each.name) or each.name in offered or guess.roles.origin
    ]
    questions = [doubt_question(column.name, column.doubt) for column in reversed(matters) if column.doubt]
    yield from {question.key: question for question in questions}.values()


def _asking_about_settlement(table: ClaimTable, guess: Guess) -> Guess:
    time = guess.roles.time or ""
    selection = None if table.column(time).doubt else settlement_selection(table, time)
    if selection is None:
        return guess
    columns = profiles_of(table)
    answers = tuple(columns[table.position(name)].as_answer(with_total=False) for name in (selection.column, time))
    text = _("By dates of occurrence, its early and its late years then lack claims. Which dates should be used?")
    roles = replace(guess.roles, time=None, report_time=None, settlement_time=None)
    return Guess(roles, (*guess.questions, Question(Role.TIME.value, f"{selection.finding} {text}", answers)))


def _asking_about_rows(table: ClaimTable, roles: Roles, problems: list[Problem], answers: Mapping[str, Any]) -> Guess:
    amounts = table.column(roles.amount or "").values
    by_code = {problem.code: problem for problem in problems}
    negative, empty = by_code.get(Cause.NEGATIVE_AMOUNT), by_code.get(Cause.EMPTY_AMOUNT)
    contradictory = [problem for problem in problems if problem.code == Cause.CONTRADICTORY]
    others = [problem for problem in problems if problem.code not in (Cause.NEGATIVE_AMOUNT, Cause.EMPTY_AMOUNT)]
    question = None
    if contradictory and "contradictions" not in answers:
        if _is_material(contradictory, amounts):
            return Guess(roles, (_contradiction_question(contradictory, table, roles),))
        return interview(table, {**answers, "contradictions": "accept"}, Work())
    if negative and "negative_amount" not in answers and _is_material([negative], amounts):
        question = _negative_question(negative, amounts)
    elif empty and "empty_amount" not in answers and len(empty.rows) > len(table) / 2:
        question = _empty_question(empty, len(table))
    elif others and _is_material(others, amounts):
        question = _unusable_question(others, table, amounts)
    return Guess(roles, (question,)) if question else Guess(replace(roles, skip_invalid_rows=True))


def _is_material(problems: list[Problem], amounts: Floats) -> bool:
    """An amount that cannot be read is taken to be an average one."""
    sizes = np.abs(amounts[np.concatenate([problem.rows for problem in problems])])
    with np.errstate(over="ignore", invalid="ignore"):
        known_share = np.nansum(sizes) / (np.nansum(np.abs(amounts)) or 1)
    return bool(known_share + np.isnan(sizes).sum() / len(amounts) > _IMMATERIAL)


def _negative_question(problem: Problem, amounts: Floats) -> Question:
    text = _("Column {column} has negative amounts: {count}, of {amount} in all. Are they recoveries?")
    figures = {
        "count": formatting.exact(len(problem.rows)),
        "amount": formatting.money(money_in(problem.rows, amounts)),
    }
    answers = (
        Answer("net", _("Yes, net them"), _("They are taken off the claims of their year.")),
        Answer("refuse", _("No, leave them out"), _("Every result then states them.")),
    )
    return Question("negative_amount", text.format(column=quoted(problem.column), **figures), answers)


def _empty_question(problem: Problem, rows: int) -> Question:
    text = _("Column {column} is empty on {count} of {total} rows. Did those claims cost nothing?")
    figures = {"count": formatting.exact(len(problem.rows)), "total": formatting.exact(rows)}
    answers = (
        Answer("zero", _("Yes, take them as zero"), _("They count as claims.")),
        Answer("refuse", _("No, leave them out"), _("The forecast is then only of claims like those with an amount.")),
    )
    return Question("empty_amount", text.format(column=quoted(problem.column), **figures), answers)


def _contradiction_question(problems: list[Problem], table: ClaimTable, roles: Roles) -> Question:
    text = _("The rows of some claims contradict each other. {cause}")
    cause = " ".join(describe(problem, table, roles.claim_id) for problem in problems)
    answers = (
        Answer("accept", _("Accept them"), _("Each claim's latest row stands, and every result says so.")),
        Answer("refuse", _("Correct them first"), _("Or leave those claims out, as you are asked next.")),
    )
    return Question("contradictions", text.format(cause=cause), answers)


def _unusable_question(problems: list[Problem], table: ClaimTable, amounts: Floats) -> Question:
    rows = np.concatenate([problem.rows for problem in problems])
    text = _("Of {total} rows, {count} cannot be used ({amount}), and a forecast without them is too low. {cause}")
    figures = {"total": formatting.exact(len(table)), "count": formatting.exact(len(rows))}
    money, cause = money_in(rows, amounts), describe(max(problems, key=lambda each: len(each.rows)), table)
    amount = formatting.money(money) if money else _("no amount")
    answers = (
        Answer("skip", _("Leave them out"), _("Every result then states them.")),
        Answer("refuse", _("Correct them first"), _("Nothing is analysed until then.")),
    )
    return Question("invalid_rows", text.format(amount=amount, cause=cause, **figures), answers)
