"""Writing a workbook row by row, without the system's temporary folder.

openpyxl would gather the rows there, where a killed save would leave claims for good, and which may be full.
"""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZipFile

from agloss.data.writing.saving import temporary_beside


@contextmanager
def streamed_workbook(file: IO[bytes], target: Path) -> Iterator[Callable[[str], Any]]:
    """Gives a function that adds a sheet by name. The rows wait beside `target` until the workbook goes into `file`."""
    from openpyxl import Workbook
    from openpyxl.writer.excel import ExcelWriter

    workbook = Workbook(write_only=True)
    with ExitStack() as stack:

        def new_sheet(name: str) -> Any:
            sheet = workbook.create_sheet(name)
            scratch = stack.enter_context(temporary_beside(target.resolve()))
            sheet._get_writer = partial(_start_writing, sheet, scratch)
            stack.callback(_abandon, sheet)
            return sheet

        yield new_sheet
        # `Workbook.save` leaves its archive open when it fails.
        with ZipFile(file, "w", ZIP_DEFLATED) as archive:
            ExcelWriter(workbook, archive).write_data()


def _start_writing(sheet: Any, scratch: Path) -> None:
    from openpyxl.worksheet._writer import WorksheetWriter

    if sheet._writer is None:
        sheet._writer = WorksheetWriter(sheet, str(scratch))
        sheet._writer.cleanup = lambda: None
        sheet._writer.write_top()


def _abandon(sheet: Any) -> None:
    """On a full disk closing fails too, and would hide the first error. Left open, it would print that one later."""
    for stream in filter(None, (sheet._rows, sheet._writer)):
        with suppress(Exception):
            stream.close()
