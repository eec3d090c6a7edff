"""How a file was read: `agloss inspect`, and the window's import preview."""

import math
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from agloss.analyses.framework.report import Format, Heading, Table
from agloss.analyses.studies.data_keys import dump_data
from agloss.data.parsing.dates import iso
from agloss.data.reading.dialect import NO_SEPARATOR
from agloss.data.roles.questions import Guess
from agloss.data.table.column import Column, Kind
from agloss.data.table.table import ClaimTable, ReadSettings
from agloss.text.language import N_, _

KIND_WORDS = {Kind.NUMBER: N_("Number"), Kind.DATE: N_("Date"), Kind.TEXT: N_("Text")}


@dataclass(frozen=True)
class ColumnFacts:
    name: str
    type: str
    missing: int
    unreadable: int
    sum: float | None = None
    min: float | str | None = None
    max: float | str | None = None
    ambiguous: bool = False


def column_facts(column: Column) -> ColumnFacts:
    """An ambiguous column has no sum or range, since either reading would be a guess."""
    counts = (column.name, column.kind.value, int(column.missing.sum()), int(column.unreadable.sum()))
    values = column.values[column.has_value]
    if column.kind is Kind.TEXT or column.doubt or not len(values):
        return ColumnFacts(*counts, ambiguous=column.doubt is not None)
    if column.kind is Kind.DATE:
        return ColumnFacts(*counts, None, iso(values.min()).replace(" ", "T"), iso(values.max()).replace(" ", "T"))
    with np.errstate(over="ignore", invalid="ignore"):
        total = float(values.sum())
    return ColumnFacts(*counts, total if math.isfinite(total) else None, float(values.min()), float(values.max()))


def inspection_dict(table: ClaimTable, guess: Guess) -> dict[str, Any]:
    found = asdict(table.source.found)
    return {
        "rows": len(table),
        "columns": [asdict(column_facts(column)) for column in table.columns],
        "read_as": found | ({"separator": None} if found["separator"] == NO_SEPARATOR else {}),
        "sheets": list(table.source.sheets),
        "notes": [asdict(note) for note in table.source.notes],
        "roles": dump_data(guess.roles, ReadSettings()),
        "questions": [
            {
                "key": question.key,
                "text": question.text,
                "choices": [answer.value for answer in question.answers],
                "details": [answer.detail or answer.label for answer in question.answers],
            }
            for question in guess.questions
        ],
    }


def inspection_table(table: ClaimTable) -> Table:
    blank = {None: ""}
    headings = [
        Heading("name", _("Column"), Format.TEXT),
        Heading("type", _("Type"), Format.TEXT, {kind.value: _(words) for kind, words in KIND_WORDS.items()}),
        Heading("missing", _("Missing"), Format.EXACT),
        Heading("unreadable", _("Unreadable"), Format.EXACT),
        Heading("sum", _("Sum"), Format.EXACT, blank),
        Heading("min", _("Least"), Format.EXACT, blank),
        Heading("max", _("Greatest"), Format.EXACT, blank),
    ]
    facts = map(column_facts, table.columns)
    rows = [(each.name, each.type, each.missing, each.unreadable, each.sum, each.min, each.max) for each in facts]
    return Table.of("columns", _("Columns"), headings, rows)
