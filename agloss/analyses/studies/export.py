"""An analysis as a study file that gives the same numbers from the command line."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from agloss.analyses.framework.analysis import Analysis, Request
from agloss.analyses.studies.study import Study, study_text
from agloss.core.work import Work
from agloss.data.parsing.dates import DateOrder
from agloss.data.reading.reader import read_table
from agloss.data.table.column import Kind
from agloss.data.table.fingerprint import file_digest
from agloss.data.table.table import ClaimTable, ReadSettings, doubt_text
from agloss.data.writing.saving import replacing
from agloss.data.writing.tables import write_table
from agloss.text.language import _
from agloss.text.messages import InputError, quoted
from agloss.text.resources import is_shipped

# How `write_table` writes, so that nothing has to be detected.
_AS_WRITTEN = ReadSettings(encoding="utf-8", separator=",", decimal=".", date_order=DateOrder.YEAR_FIRST, header_row=1)


def export_study(analysis: Analysis, request: Request[Any, Any], path: Path, work: Work) -> Path | None:
    """Unless their file still holds these very claims, they get a new one, which is returned."""
    source = request.table.source
    study = Study(analysis, None, source.asked, request.roles, request.options, request.sectors)
    written = None
    if source.path and not (source.edited or is_shipped(source.path)) and file_digest(source.path) == source.sha256:
        study = replace(study, file=_relative(source.path, path.parent))
    elif request.has_claims:
        written = _unused(path.with_name(f"{path.stem}-claims.csv"))
        _write_claims(request, written, work)
        study = replace(study, file=Path(written.name), reading=_AS_WRITTEN)
    with replacing(path) as file:
        file.write(study_text(study).encode())
    return written


def _write_claims(request: Request[Any, Any], path: Path, work: Work) -> None:
    table = request.table
    for column in table.columns:
        if column.doubt:
            # Written out, the guess would pass for a fact.
            raise InputError(doubt_text(column.name, column.doubt))
    write_table(table, path, work.part(0, 0.8))
    try:
        _check_same(table, read_table(path, _AS_WRITTEN, work.part(0.8, 1)), request.roles.sector)
    except BaseException:
        path.unlink()
        raise


def _check_same(table: ClaimTable, read: ClaimTable, sector: str | None) -> None:
    """CSV has no types, so text such as “007” or “NA” could come back as something else."""
    for column in table.columns:
        back = read.column(column.name)
        filled = column.has_value.sum()
        changed = back.kind is not column.kind and column.name == sector and column.kind is Kind.TEXT
        if changed and column.texts and back.kind is Kind.NUMBER:
            changed = len(set(column.texts.codes.tolist())) != len(set(back.values.tolist()))
        if changed or (back.kind is column.kind and back.has_value.sum() != filled):
            message = _(
                "Column {column} would not read back from a CSV file as it stands here, so the study could give "
                "other numbers. Check its type, and any cell that reads like a total or a missing value."
            )
            raise InputError(message.format(column=quoted(column.name)))


def _relative(file: Path, folder: Path) -> Path:
    try:
        return Path(os.path.relpath(file.resolve(), folder.resolve()))
    except ValueError:
        # On Windows, there is no way from one drive to another.
        return file.resolve()


def _unused(path: Path) -> Path:
    candidate, number = path, 1
    while candidate.exists():
        number += 1
        candidate = path.with_stem(f"{path.stem}-{number}")
    return candidate
