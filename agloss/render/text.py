"""A report's summary for a terminal."""

import json
import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from agloss.analyses.framework.report import Format, Report, Table
from agloss.analyses.studies.guessed import questions_text
from agloss.analyses.studies.inspection import inspection_dict, inspection_table
from agloss.analyses.studies.settings import as_argument
from agloss.data.roles.questions import Guess
from agloss.data.table.table import ClaimTable
from agloss.render.board import Board
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import Note

_WIDTH, _LONGEST_BAR = 100, 40


def summary_tables(report: Report) -> list[Table]:
    tables = [report.history.table.for_people] if report.history else []
    tables += [report.glance.table.for_people] if report.glance else []
    tables += [report.key_table.for_people] if report.key_table and report.key_table.is_printable else []
    tables += [*(report.overview.tables[:2] if report.overview else ())]
    return tables + [table.for_people for table in report.tables if table.shown and table.in_summary]


def summary_text(report: Report) -> str:
    tables = summary_tables(report)
    others = [note for note in report.notes if note.level == "info"]
    opening = [textwrap.fill(text, _WIDTH) for text in (report.answer, *report.opening)]
    bars = _bars(report.history.table) if report.history else []
    texts = [table_text(table, bars if position == 0 else []) for position, table in enumerate(tables)]
    return _joined(
        [*opening, _notes_text(report.further_warnings), _remedies_text(report), *texts, _notes_text(others)]
    )


def board_text(board: Board, notes: Sequence[Note]) -> str:
    """Each analysis's answer, after what an update of the claims has to say."""
    paragraphs = [_notes_text(notes)]
    for report in (each.report for each in board.chapters):
        texts = [textwrap.fill(text, _WIDTH) for text in (report.answer, *report.opening)]
        paragraphs.append("\n".join(filter(None, [report.title, *texts, _notes_text(report.further_warnings)])))
    return _joined(paragraphs)


def inspection_text(table: ClaimTable, guess: Guess) -> str:
    found = inspection_dict(table, guess)
    opening = _("{file}: {rows} rows, read with {settings}")
    opening = opening.format(
        file=table.source.name, rows=formatting.exact(len(table)), settings=_keys(found["read_as"])
    )
    roles = _("Roles: {roles}").format(roles=_keys(found["roles"]) or _("None"))
    columns, notes = table_text(inspection_table(table)), _notes_text(table.source.notes)
    return _joined([opening, columns, roles, questions_text(guess.questions), notes])


def _keys(values: Mapping[str, Any]) -> str:
    given = {key: value for key, value in values.items() if value is not None}
    return ", ".join(f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in given.items())


def table_text(table: Table, bars: Sequence[str] = ()) -> str:
    lines = [[heading.one_line for heading in table.headings]]
    lines += [table.texts(row) for row in range(len(table.rows))]
    for column, heading in enumerate(table.headings):
        width = max(len(line[column]) for line in lines)
        for line in lines:
            line[column] = line[column].ljust(width) if heading.format is Format.TEXT else line[column].rjust(width)
    for line, bar in zip(lines[1:], bars, strict=False):
        line.append(bar)
    return "\n".join([table.title, *("  " + "  ".join(line).rstrip() for line in lines)])


def _bars(table: Table) -> list[str]:
    """A chart for a terminal: each row's last figure, as a share of the largest."""
    figures = [
        next((each for each in row[::-1] if isinstance(each, float) and math.isfinite(each)), 0) for row in table.rows
    ]
    return ["#" * round(_LONGEST_BAR * figure / (max(figures) or 1)) for figure in figures]


def _remedies_text(report: Report) -> str:
    """What the window's buttons would do about the verdict and the choice of rows."""
    lines = []
    advised = [report.verdict.remedy] if report.verdict and report.verdict.remedy else []
    for remedy in {each.label: each for each in (*advised, *(report.basis.remedies if report.basis else ()))}.values():
        sections = {name: own for name, own in remedy.changes.items() if name != "sectors"}
        keys = [(f"{section}.{key}", value) for section, own in sections.items() for key, value in own.items()]
        if keys and "sectors" not in remedy.changes:
            lines.append(f"{remedy.label}: {' '.join(as_argument(*each) for each in keys)}")
    return "\n".join(lines)


def printable(text: str) -> str:
    """Without the control characters by which a file's text could steer the terminal."""
    return "".join(each if each.isprintable() or each.isspace() else "\N{REPLACEMENT CHARACTER}" for each in text)


def _joined(paragraphs: list[str]) -> str:
    return printable("\n\n".join(filter(None, paragraphs)))


def _notes_text(notes: Sequence[Note]) -> str:
    patterns = {"warning": _("Warning: {text}"), "info": _("Note: {text}")}
    lines = [patterns[note.level].format(text=note.text) for note in notes]
    return "\n".join(textwrap.fill(line, _WIDTH, subsequent_indent="  ") for line in lines)
