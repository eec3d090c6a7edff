"""What a new file is taken to mean, and what must be asked before it can be analysed."""

from collections.abc import Mapping
from typing import Any

from agloss.core.work import Work
from agloss.data.roles.guessing import guess_roles
from agloss.data.roles.questions import Guess
from agloss.data.table.table import ClaimTable


def interview(table: ClaimTable, answers: Mapping[str, Any], work: Work) -> Guess:
    """`answers` are keys of [data] that the user has settled."""
    return guess_roles(table, answers)
