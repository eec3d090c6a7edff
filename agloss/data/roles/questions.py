"""What the product asks where a guess could be wrong."""

from dataclasses import dataclass
from typing import Any

from agloss.data.roles.roles import Roles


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
