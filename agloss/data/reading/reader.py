"""The one way in for claim data: the window, `agloss run` and `agloss inspect` all read through here."""

import io
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import IO

from agloss.core.work import Work
from agloss.data.reading import parquet
from agloss.data.reading.assembly import assemble
from agloss.data.reading.grid import Grid
from agloss.data.reading.text import read_text, text_corner
from agloss.data.reading.workbooks import markup, spreadsheets
from agloss.data.reading.workbooks.workbook import Workbook, workbook_grids
from agloss.data.reading.workbooks.worksheet import Corner
from agloss.data.table.fingerprint import take_fingerprint
from agloss.data.table.table import ClaimTable, ReadSettings, unique_name
from agloss.text.language import _
from agloss.text.messages import InputError, listed


def read_table(
    path: Path, settings: ReadSettings | None = None, work: Work | None = None, most_rows: int | None = None
) -> ClaimTable:
    """The kind of file is judged by its content, whatever its name. `most_rows` is for a preview."""
    work = work or Work()
    with _naming(path), open_for_reading(path) as file:
        as_read = os.fstat(file.fileno())
        table = _read(file, settings or ReadSettings(), work, most_rows)
    fingerprint = None if most_rows else take_fingerprint(path, as_read, work)
    return replace(table, source=replace(table.source, path=path, fingerprint=fingerprint))


def read_tables(
    paths: Sequence[Path], settings: ReadSettings | None = None, work: Work | None = None, most_rows: int | None = None
) -> ClaimTable:
    """Files of like claims, stacked. The table then belongs to none of them."""
    if len(paths) == 1:
        return read_table(paths[0], settings, work, most_rows)
    settings, work = settings or ReadSettings(), work or Work()
    parts: dict[str, Grid] = {}
    for index, path in enumerate(paths):
        with _naming(path), open_for_reading(path) as file:
            grids = _grids(file, settings, work.part(0, 0.6).step(index, len(paths)), most_rows)
        for sheet, grid in grids.items():
            parts[unique_name(f"{path.name} · {sheet}" if len(grids) > 1 else path.name, list(parts))] = grid
    table = assemble(parts, _("File"), settings, work.part(0.6, 1))
    name = listed([path.name for path in paths], most=2)
    return replace(table, source=replace(table.source, former_name=name, like_sheets=()))


def read_corner(path: Path, found: ReadSettings, work: Work) -> Corner:
    """Of the sheet that was found, or else of the first."""
    with _naming(path), open_for_reading(path) as file:
        if book := _workbook(file, found, work):
            sheet = found.sheet if isinstance(found.sheet, str) else (found.sheet or book.sheets or ("",))[0]
            return book.open_sheet(sheet).corner()
        return text_corner(file, found)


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


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(_("Cannot read {file}. {cause}").format(file=path.name or path, cause=error)) from None


def _read(file: IO[bytes], settings: ReadSettings, work: Work, most_rows: int | None) -> ClaimTable:
    grids = _grids(file, settings, work.part(0, 0.75), most_rows)
    table = assemble(grids, _("Sheet"), settings, work.part(0.75, 1))
    if len(grids) == 1:
        return table
    return replace(table, source=replace(table.source, found=replace(table.source.found, sheet=tuple(grids))))


def _workbook(file: IO[bytes], settings: ReadSettings, work: Work) -> Workbook | None:
    if _head(file).startswith(spreadsheets.SIGNATURES):
        return spreadsheets.open_spreadsheet(file, work)
    return markup.open_markup(file.read(), settings.encoding, work) if markup.is_markup(_head(file)) else None


def _head(file: IO[bytes]) -> bytes:
    head = file.read(1024)
    file.seek(0)
    return head


def _grids(file: IO[bytes], settings: ReadSettings, work: Work, most_rows: int | None) -> dict[str, Grid]:
    """By the name of their sheet."""
    if book := _workbook(file, settings, work.part(0, 0.3)):
        return workbook_grids(book, settings, work.part(0.3, 1), most_rows)
    if not _head(file).startswith(parquet.SIGNATURE):
        return {"": read_text(file, settings, work, most_rows)}
    if settings.range or settings.transpose:
        raise InputError(_("A Parquet file has no cells to pick or to transpose. Read it whole."))
    return {"": parquet.read_parquet(file, work, most_rows)}
