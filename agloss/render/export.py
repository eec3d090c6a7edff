"""A report as a file, in the form that its extension names. Qt is loaded only for the forms that have charts."""

import json
from copy import deepcopy
from pathlib import Path
from typing import IO, Any

from agloss.analyses.framework.report import Report
from agloss.core.work import Work
from agloss.data.writing.saving import replacing
from agloss.render.board import Board, board_outline
from agloss.render.outline import outline_of
from agloss.text.language import _
from agloss.text.messages import InputError, listed

FORMAT = 1
EXTENSIONS = (".pdf", ".html", ".xlsx", ".json")


def report_dict(report: Report) -> dict[str, Any]:
    record = report.records[0]
    data = record.data and {
        "file": record.data.file,
        "sha256": record.data.sha256,
        "edited": record.data.edited,
        "rows": record.data.rows,
        "rows_used": record.data.rows_used,
    }
    return {
        "format": FORMAT,
        "analysis": report.analysis,
        "version": record.version,
        "summary": _summary(report),
        "verdict": report.verdict and {"level": report.verdict.level.value, "text": report.verdict.text},
        "basis": report.basis_text or None,
        "currency": report.currency or None,
        "data": data,
        "options": deepcopy(dict(report.options)),
        "tables": {table.name: table.records() for table in report.tables},
        "notes": [
            {"level": note.level, "code": code, "text": note.text}
            for note in report.notes
            for code in filter(None, (note.code, note.former_code))
        ],
        "remedies": [
            {"text": each.label, "changes": deepcopy(each.changes)} for each in report.remedies if each.changes
        ],
    }


def board_dict(board: Board) -> dict[str, Any]:
    analyses = [{"title": each.report.title, **report_dict(each.report)} for each in board.chapters]
    return {"format": FORMAT, "analyses": analyses}


def _summary(report: Report) -> str:
    lines = [report.answer, *report.figures_text.split("\n")] if report.figures_text else []
    answer = " ".join(f"{line.removesuffix('.')}." for line in lines) or report.answer
    return " ".join(filter(None, [answer, report.verdict.text if report.verdict else "", report.misfit, report.detail]))


def has_charts(path: Path) -> bool:
    return path.suffix.lower() != ".json"


def check_destination(path: Path, extensions: tuple[str, ...] = EXTENSIONS) -> None:
    """Before a long run, so that it is not wasted."""
    if path.suffix.lower() not in extensions:
        message = _("Cannot write {file}: the kind of file is chosen by its extension, which must be one of {known}.")
        raise InputError(message.format(file=path, known=listed(extensions)))
    if not path.absolute().parent.is_dir():
        raise InputError(_("Cannot write {file}: its folder does not exist. Create it first.").format(file=path))


def prepare_to_draw() -> None:
    """For a process of ours that has no window."""
    try:
        from agloss.render.qt import start_without_window
    except ImportError as error:
        message = _(
            "A report with charts needs Qt's system libraries ({cause}). On Debian or Ubuntu, install them with: "
            "sudo apt-get install libegl1 libgl1 libglib2.0-0 libdbus-1-3 libfontconfig1 libxkbcommon0 libx11-6 "
            "fonts-dejavu-core"
        )
        raise InputError(message.format(cause=error)) from None
    start_without_window()


def save_report(report: Report | Board, path: Path, work: Work) -> None:
    """A form with charts needs the window, or else `prepare_to_draw`."""
    check_destination(path)
    with replacing(path) as file:
        _write(report, path, file, work)
        work.check()


def _write(report: Report | Board, path: Path, file: IO[bytes], work: Work) -> None:
    extension = path.suffix.lower()
    if extension == ".json":
        content = board_dict(report) if isinstance(report, Board) else report_dict(report)
        file.write(json.dumps(content, indent=1, allow_nan=False).encode() + b"\n")
        return
    outline = board_outline(report) if isinstance(report, Board) else outline_of(report)
    if extension == ".html":
        from agloss.render.web_page import web_page

        file.write(web_page(outline, work))
    elif extension == ".xlsx":
        from agloss.render.workbook import write_workbook

        write_workbook(report, file, path, work)
    else:
        from agloss.render.paper.layout import lay_out
        from agloss.render.paper.output import pdf_bytes, size_of, usual_paper

        size = size_of(usual_paper())
        file.write(pdf_bytes(lay_out(outline, size, work.part(0, 0.7)), size, report.title, work.part(0.7, 1)))
