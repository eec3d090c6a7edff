"""The one way in for claim data: the window, `agloss run` and `agloss inspect` all read through here."""

import io
import os
from dataclasses import replace
from pathlib import Path
from typing import IO

from agloss.core.work import Work
from agloss.data.reading import parquet, workbook
from agloss.data.reading.assembly import assemble
from agloss.data.reading.text import read_text
from agloss.data.table.fingerprint import take_fingerprint
from agloss.data.table.table import ClaimTable, ReadSettings
from agloss.text.language import _
from agloss.text.messages import InputError


def read_table(
    path: Path, settings: ReadSettings | None = None, work: Work | None = None, most_rows: int | None = None
) -> ClaimTable:
    """The kind of file is judged by its content, whatever its name. `most_rows` is for a preview."""
    work = work or Work()
    try:
        with open_for_reading(path) as file:
            as_read = os.fstat(file.fileno())
            table = _read(file, settings or ReadSettings(), work, most_rows)
    except InputError as error:
        raise InputError(_("Cannot read {file}. {cause}").format(file=path.name or path, cause=error)) from None
    fingerprint = None if most_rows else take_fingerprint(path, as_read, work)
    return replace(table, source=replace(table.source, path=path, fingerprint=fingerprint))


def read_clipboard(
    text: str, settings: ReadSettings | None = None, work: Work | None = None, most_rows: int | None = None
) -> ClaimTable:
    file = io.BytesIO(text.encode("utf-8", "replace"))
    try:
        return _read(file, replace(settings or ReadSettings(), encoding="utf-8"), work or Work(), most_rows)
    except InputError as error:
        raise InputError(_("Cannot read the clipboard. {cause}").format(cause=error)) from None


def open_for_reading(path: Path) -> IO[bytes]:
    try:
        if not path.exists():
            message = _("There is no such file in {folder}. Check its name and its folder.")
            raise InputError(message.format(folder=path.absolute().parent))
        if not path.is_file():
            raise InputError(_("It is a folder or a device. Choose a file."))
        return path.open("rb")
    except OSError as error:
        message = _("It cannot be opened ({reason}). Close it in other programs, and check its permissions.")
        raise InputError(message.format(reason=error.strerror)) from None


def _read(file: IO[bytes], settings: ReadSettings, work: Work, most_rows: int | None) -> ClaimTable:
    signature = file.read(4)
    file.seek(0)
    loading = work.part(0, 0.75)
    if signature in workbook.SIGNATURES:
        grid = workbook.read_workbook(file, settings, loading, most_rows)
    elif signature == parquet.SIGNATURE:
        grid = parquet.read_parquet(file, loading, most_rows)
    else:
        grid = read_text(file, settings, loading, most_rows)
    return assemble(grid, settings, work.part(0.75, 1))
