"""The public face of a report, and running a study to get one."""

import json
from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import asdict
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from agloss.analyses.analysis import threaded_work
from agloss.analyses.fields import WholeNumber
from agloss.analyses.report import Report
from agloss.analyses.study import load_study, parse_study
from agloss.data.language import _
from agloss.data.messages import InputError, listed, quoted, suggestion
from agloss.data.saving import replacing
from agloss.render.text import summary_text

FORMAT = 1


def report_dict(report: Report) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "analysis": report.analysis,
        "summary": f"{report.answer} {report.detail}".strip(),
        "options": deepcopy(dict(report.options)),
        "tables": {table.name: table.records() for table in report.tables},
        "notes": [asdict(note) for note in report.notes],
    }


def _json(report: Report) -> bytes:
    return json.dumps(report_dict(report), indent=1, allow_nan=False).encode() + b"\n"


_WRITERS: Mapping[str, Callable[[Report], bytes]] = {".json": _json}


def check_destination(path: Path) -> None:
    """Before a long run, so that it is not wasted."""
    if path.suffix.lower() not in _WRITERS:
        message = _("Cannot write {file}: the kind of file is chosen by its extension, which must be {known}.")
        raise InputError(message.format(file=path, known=listed(_WRITERS)))
    if not path.absolute().parent.is_dir():
        raise InputError(_("Cannot write {file}: its folder does not exist. Create it first.").format(file=path))


def save_report(report: Report, path: Path) -> None:
    check_destination(path)
    with replacing(path) as file:
        file.write(_WRITERS[path.suffix.lower()](report))


class Result:
    """What `agloss.run` returns. Printing it gives the summary that the command line prints."""

    def __init__(self, report: Report) -> None:
        self._report = report

    def to_dict(self) -> dict[str, Any]:
        """The JSON result."""
        return report_dict(self._report)

    def table(self, name: str) -> pd.DataFrame:
        for table in self._report.tables:
            if table.name == name:
                return pd.DataFrame(list(table.rows), columns=[heading.key for heading in table.headings])
        known = [table.name for table in self._report.tables]
        message = _("The result has no table {name}. {suggestion}")
        raise InputError(message.format(name=quoted(name), suggestion=suggestion(name, known)))

    def save(self, path: str | PathLike[str]) -> None:
        """Write the report in the form that the extension names."""
        save_report(self._report, Path(path))

    def __str__(self) -> str:
        return summary_text(self._report)


def run_study(
    source: str | PathLike[str] | Mapping[str, Any],
    threads: int | None,
    progress: Callable[[float], None] = lambda fraction: None,
) -> Result:
    try:
        threads = None if threads is None else WholeNumber(1, 1024).parse(threads)
    except InputError as error:
        raise InputError(
            _("The number of threads cannot be {value}. {remedy}").format(value=threads, remedy=error)
        ) from None
    study = parse_study(source, Path()) if isinstance(source, Mapping) else load_study(Path(source))
    with threaded_work(progress, threads) as work:
        *_earlier, report = study.run(work)
    return Result(report)
