"""Asking the user how an ambiguous column is to be read."""

from PySide6.QtWidgets import QWidget

from agloss.data.parsing.dates import DateOrder, parse_date
from agloss.data.parsing.numbers import parse_number
from agloss.data.table.cells import Conventions
from agloss.data.table.column import Ambiguity, Doubt
from agloss.gui.dialogs import ask
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import quoted


def doubt_question(column: str, doubt: Doubt) -> str:
    if doubt.ambiguity is Ambiguity.DATE_ORDER:
        text = _("In column {column}, does {example} have the day or the month first?")
    else:
        text = _("In column {column}, does the mark in {example} set off thousands or decimals?")
    return text.format(column=quoted(column), example=quoted(doubt.example))


def doubt_answers(doubt: Doubt) -> list[tuple[str, Conventions]]:
    """Each way of reading the example, in words."""
    if doubt.ambiguity is Ambiguity.DATE_ORDER:
        orders = {DateOrder.DAY_FIRST: _("Day first: {date}"), DateOrder.MONTH_FIRST: _("Month first: {date}")}
        return [
            (words.format(date=formatting.long_date(day)), Conventions(date_order=order))
            for order, words in orders.items()
            if (day := parse_date(doubt.example, order))
        ]
    answers = []
    for mark in ".,":
        words = _("Decimals: about {number}") if mark in doubt.example else _("Thousands: {number}")
        value = round(parse_number(doubt.example, mark) or 0)
        answers.append((words.format(number=formatting.exact(value, grouped=False)), Conventions(decimal=mark)))
    return answers


def ask_about(parent: QWidget, column: str, doubt: Doubt) -> Conventions | None:
    answers = doubt_answers(doubt)
    chosen = ask(parent, doubt_question(column, doubt), *(words for words, _conventions in answers))
    return None if chosen is None else answers[chosen][1]
