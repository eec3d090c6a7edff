"""A report's summary for a terminal."""

import json
import textwrap
from collections.abc import Sequence

from agloss.analyses.framework.report import Format, Report, Table
from agloss.analyses.studies.inspection import inspection_dict, inspection_table
from agloss.data.table.table import ClaimTable
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import Note

_WIDTH = 100


def summary_text(report: Report) -> str:
    tables = [*(report.overview.tables[:2] if report.overview else ())]
    tables += [table.for_people for table in report.tables if table.shown and table.in_summary]
    others = [note for note in report.notes if note.level == "info"]
    opening = [textwrap.fill(text, _WIDTH) for text in (report.answer, report.verdict, report.detail)]
    return _joined([*opening, _notes_text(report.warnings), *map(table_text, tables), _notes_text(others)])


def inspection_text(table: ClaimTable) -> str:
    found = inspection_dict(table)["read_as"]
    settings = ", ".join(
        f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in found.items() if value is not None
    )
    opening = _("{file}: {rows} rows, read with {settings}")
    opening = opening.format(file=table.source.name, rows=formatting.exact(len(table)), settings=settings)
    return _joined([opening, table_text(inspection_table(table)), _notes_text(table.source.notes)])


def table_text(table: Table) -> str:
    lines = [[heading.one_line for heading in table.headings]]
    lines += [table.texts(row) for row in range(len(table.rows))]
    for column, heading in enumerate(table.headings):
        width = max(len(line[column]) for line in lines)
        for line in lines:
            line[column] = line[column].ljust(width) if heading.format is Format.TEXT else line[column].rjust(width)
    return "\n".join([table.title, *("  " + "  ".join(line).rstrip() for line in lines)])


def printable(text: str) -> str:
    """Without the control characters by which a file's text could steer the terminal."""
    return "".join(each if each.isprintable() or each.isspace() else "\N{REPLACEMENT CHARACTER}" for each in text)


def _joined(paragraphs: list[str]) -> str:
    return printable("\n\n".join(filter(None, paragraphs)))


def _notes_text(notes: Sequence[Note]) -> str:
    patterns = {"warning": _("Warning: {text}"), "info": _("Note: {text}")}
    lines = [patterns[note.level].format(text=note.text) for note in notes]
    return "\n".join(textwrap.fill(line, _WIDTH, subsequent_indent="  ") for line in lines)
