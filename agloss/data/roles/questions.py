"""What the product asks where a guess could be wrong."""

from dataclasses import dataclass
from typing import Any

from agloss.data.parsing.dates import DateOrder, parse_date
from agloss.data.parsing.numbers import parse_number
from agloss.data.roles.roles import Roles
from agloss.data.table.column import Ambiguity, Doubt
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import quoted


@dataclass(frozen=True)
class Answer:
    value: Any  # of the question's key, as a study writes it
    label: str
    detail: str = ""  # what tells it from the others, such as a column's total and a few values


@dataclass(frozen=True)
class Question:
    key: str  # under a study's [data]
    text: str
    answers: tuple[Answer, ...]  # the likeliest first


@dataclass(frozen=True)
class Guess:
    """A role that is in question is left unset."""

    roles: Roles
    questions: tuple[Question, ...] = ()


def doubt_question(column: str, doubt: Doubt) -> Question:
    """With each way of reading the column's example."""
    names = {"column": quoted(column), "example": quoted(doubt.example)}
    if doubt.ambiguity is Ambiguity.DATE_ORDER:
        orders = {DateOrder.DAY_FIRST: _("Day first: {date}"), DateOrder.MONTH_FIRST: _("Month first: {date}")}
        answers = [
            Answer(order.value, words.format(date=formatting.long_date(day)))
            for order, words in orders.items()
            if (day := parse_date(doubt.example, order))
        ]
        text = _("In column {column}, does {example} have the day or the month first?")
        return Question("date_order", text.format(**names), tuple(answers))
    answers = []
    for mark in ".,":
        words = _("Decimals: about {number}") if mark in doubt.example else _("Thousands: {number}")
        value = round(parse_number(doubt.example, mark) or 0)
        answers.append(Answer(mark, words.format(number=formatting.exact(value, grouped=False))))
    text = _("In column {column}, does the mark in {example} set off thousands or decimals?")
    return Question("decimal", text.format(**names), tuple(answers))
