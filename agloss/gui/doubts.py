"""Asking the user how an ambiguous column is to be read."""

from PySide6.QtWidgets import QWidget

from agloss.analyses.studies.data_keys import parse_data
from agloss.data.roles.questions import doubt_question
from agloss.data.table.cells import Conventions
from agloss.data.table.column import Doubt
from agloss.gui.dialogs import ask


def ask_about(parent: QWidget, column: str, doubt: Doubt) -> Conventions | None:
    question = doubt_question(column, doubt)
    chosen = ask(parent, question.text, *(answer.label for answer in question.answers))
    if chosen is None:
        return None
    settings = parse_data({question.key: question.answers[chosen].value})[1]
    return Conventions(settings.decimal, settings.date_order)
