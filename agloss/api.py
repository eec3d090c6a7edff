"""The public face of a report, and running a study to get one."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from agloss.analyses.framework.analysis import checked_threads, threaded_work
from agloss.analyses.framework.report import Report
from agloss.analyses.studies.study import load_study, parse_study
from agloss.core.work import Work
from agloss.render.apart import save_apart
from agloss.render.export import check_destination, has_charts, report_dict, save_report
from agloss.render.text import summary_text
from agloss.text.language import _
from agloss.text.messages import InputError, quoted, suggestion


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
                return pd.DataFrame(table.records(), columns=[heading.key for heading in table.headings])
        known = [table.name for table in self._report.tables]
        message = _("The result has no table {name}. {suggestion}")
        raise InputError(message.format(name=quoted(name), suggestion=suggestion(name, known)))

    def save(self, path: str | PathLike[str]) -> None:
        """Write the report in the form that the extension names: .pdf, .html, .xlsx or .json."""
        destination = Path(path)
        check_destination(destination)
        if has_charts(destination):
            save_apart(self._report, destination)
        else:
            save_report(self._report, destination, Work())

    def __str__(self) -> str:
        return summary_text(self._report)


def run_study(source: str | PathLike[str] | Mapping[str, Any], threads: int | None) -> Result:
    threads = checked_threads(threads)
    study = parse_study(source, Path()) if isinstance(source, Mapping) else load_study(Path(source))
    with threaded_work(lambda fraction: None, threads) as work:
        *_earlier, report = study.run(replace(work, shows_drafts=False))
    return Result(report)
