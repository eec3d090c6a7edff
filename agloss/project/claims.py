"""The claim table in a project's file. No path is stored: the project stands alone, and may be handed on."""

from dataclasses import asdict
from types import NoneType
from typing import Any

import numpy as np

from agloss.analyses.studies.data_keys import dump_data, parse_data
from agloss.core.work import Work
from agloss.data.limits import MOST_CELLS, MOST_COLUMNS, MOST_ROWS
from agloss.data.roles.roles import Roles
from agloss.data.table.column import Ambiguity, Column, Doubt, Kind, Texts
from agloss.data.table.fingerprint import known_fingerprint
from agloss.data.table.table import ClaimTable, Source
from agloss.project.archive import Reader, Writer, checked
from agloss.text.messages import Note, info, warning

_VALUES = {Kind.NUMBER: "<f8", Kind.DATE: "<M8[s]"}
_QUESTIONS = {Ambiguity.DATE_ORDER: "date_order", Ambiguity.DECIMAL: "decimal"}


def write_claims(table: ClaimTable, stem: str, archive: Writer, work: Work) -> dict[str, Any]:
    source, columns = table.source, []
    for position, column in enumerate(table.columns):
        work.report(position / len(table.columns))
        columns.append(_write_column(column, f"{stem}/{position + 1}", archive))
    return {
        "file": source.name,
        "sha256": source.sha256,
        "edited": source.edited,
        "asked": dump_data(Roles(), source.asked),
        "found": dump_data(Roles(), source.found),
        "notes": [asdict(note) for note in source.notes],
        "rows": len(table),
        "row_numbers": archive.put_array(f"{stem}/row-numbers", table.row_numbers, "<i4"),
        "columns": columns,
    }


def read_claims(entry: dict[str, Any], archive: Reader, work: Work) -> ClaimTable:
    rows, listed = checked(entry["rows"], int), checked(entry["columns"], list)
    if not (0 <= rows <= MOST_ROWS and 0 < len(listed) <= MOST_COLUMNS and rows * len(listed) <= MOST_CELLS):
        raise ValueError("the table's size is beyond the limits")
    columns = []
    for position, column in enumerate(listed):
        work.report(position / len(listed))
        columns.append(_read_column(column, rows, archive))
    row_numbers = archive.get_array(entry["row_numbers"], "<i4", rows)
    if len({column.name for column in columns}) < len(columns) or row_numbers.min(initial=0) < 0:
        raise ValueError("the columns' names or the rows' numbers are wrong")
    source = Source(
        asked=parse_data(entry["asked"])[1],
        found=parse_data(entry["found"])[1],
        notes=tuple(map(_note, entry["notes"])),
        fingerprint=known_fingerprint(checked(entry["sha256"], str, NoneType)),
        edited=checked(entry["edited"], bool),
        former_name=checked(entry["file"], str),
    )
    return ClaimTable(tuple(columns), row_numbers, source)


def _write_column(column: Column, stem: str, archive: Writer) -> dict[str, Any]:
    entry: dict[str, Any] = {"name": column.name, "type": column.kind.value}
    if column.kind is not Kind.TEXT:
        entry["values"] = archive.put_array(f"{stem}-values", column.values, _VALUES[column.kind])
    if column.texts:
        # Words that no cell uses any longer were deleted by the user, and must not travel with the file.
        used = np.bincount(column.texts.codes, minlength=len(column.texts.words)) > 0
        words = [word for word, is_used in zip(column.texts.words, used.tolist(), strict=True) if is_used]
        entry["codes"] = archive.put_array(f"{stem}-codes", (np.cumsum(used) - 1)[column.texts.codes], "<i4")
        entry["words"] = archive.put_json(f"{stem}-words.json", words or [""])
    if column.notation:
        entry["notation"] = column.notation
    if column.doubt:
        entry["ambiguous"] = {"question": _QUESTIONS[column.doubt.ambiguity], "example": column.doubt.example}
    return entry


def _read_column(entry: dict[str, Any], rows: int, archive: Reader) -> Column:
    name, kind, texts, doubt = checked(entry["name"], str), Kind(entry["type"]), None, None
    if "codes" in entry or kind is Kind.TEXT:
        words = [checked(word, str) for word in checked(archive.get_json(entry["words"]), list)]
        "".join(words).encode()  # JSON can hold half a character, which nothing else can
        texts = Texts(archive.get_array(entry["codes"], "<i4", rows), words)
        if not 0 <= texts.codes.min(initial=0) <= texts.codes.max(initial=0) < len(words):
            raise ValueError("a cell names a word that is not there")
        if kind is Kind.TEXT:
            return Column.of_texts(name, texts)
    if ambiguous := entry.get("ambiguous"):
        question = {word: question for question, word in _QUESTIONS.items()}[ambiguous["question"]]
        doubt = Doubt(question, checked(ambiguous["example"], str))
    values = archive.get_array(entry["values"], _VALUES[kind], rows)
    return Column(name, kind, values, texts, doubt, checked(entry.get("notation"), str, NoneType))


def _note(entry: dict[str, Any]) -> Note:
    return {"warning": warning, "info": info}[entry["level"]](checked(entry["code"], str), checked(entry["text"], str))
