"""The public face of a report, and running a study to get one."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from agloss.analyses.framework.analysis import checked_threads, threaded_work
from agloss.analyses.framework.options import parse_options
from agloss.analyses.framework.report import Report
from agloss.analyses.studies.interview import sheet_questions
from agloss.analyses.studies.reading_keys import ReadingKeys
from agloss.analyses.studies.study import load_study, parse_study
from agloss.core.work import Work
from agloss.data.reading.frames import as_frame, read_frame
from agloss.data.reading.reader import read_table
from agloss.data.table.table import ReadSettings
from agloss.render.apart import save_apart
from agloss.render.export import check_destination, has_charts, report_dict, save_report
from agloss.render.notebook import notebook_html
from agloss.render.text import printable, summary_text
from agloss.text.language import _
from agloss.text.messages import InputError, quoted, suggestion
from agloss.text.streams import fit_for_output


class Result:
    """What `agloss.run` returns. Printing it gives the summary that the command line prints."""

    def __init__(self, report: Report) -> None:
        self._report = report

    def to_dict(self) -> dict[str, Any]:
        """The JSON result."""
        return report_dict(self._report)

    @property
    def tables(self) -> list[str]:
        """Their names."""
        return [table.name for table in self._report.tables]

    def table(self, name: str) -> pd.DataFrame:
        """An infinite figure is `inf`, and an undefined one NaN."""
        for table in self._report.tables:
            if table.name == name:
                return pd.DataFrame(list(table.rows), columns=[heading.key for heading in table.headings])
        message = _("The result has no table {name}. {suggestion}")
        raise InputError(message.format(name=quoted(name), suggestion=suggestion(name, self.tables)))

    def save(self, path: str | PathLike[str]) -> None:
        """Write the report in the form that the extension names: .pdf, .html, .xlsx or .json."""
        destination = Path(path)
        check_destination(destination)
        if has_charts(destination):
            save_apart(self._report, destination)
        else:
            save_report(self._report, destination, Work())

    def __str__(self) -> str:
        return fit_for_output(summary_text(self._report))

    def __repr__(self) -> str:
        return fit_for_output(printable(f"<agloss result: {self._report.answer}>"))

    def _repr_html_(self) -> str:
        return notebook_html(self._report)


def run_study(
    source: str | PathLike[str] | Mapping[str, Any], threads: int | None, claims: pd.DataFrame | None
) -> Result:
    threads, has_claims = checked_threads(threads), claims is not None
    if isinstance(source, Mapping):
        study = parse_study(source, Path(), has_claims=has_claims)
    else:
        study = load_study(Path(source), has_claims=has_claims)
    with threaded_work(lambda fraction: None, threads) as work:
        # How a study's own file is read says nothing of the claims that stand in for it.
        reading = (
            study.reading
            if study.file is None
            else ReadSettings(decimal=study.reading.decimal, date_order=study.reading.date_order)
        )
        table = read_frame(claims, reading, work) if has_claims else None
        *_earlier, report = study.run(replace(work, shows_drafts=False), table)
    return Result(report)


def read_file(path: str | PathLike[str], settings: Mapping[str, Any]) -> pd.DataFrame:
    reading = parse_options(ReadingKeys, settings, "agloss.read").reading
    with threaded_work(lambda fraction: None) as work:
        table = read_table(Path(path), reading, work)
    if questions := list(sheet_questions(table)):
        raise InputError(
            _("{question} Give sheet: a name, or a list of those to stack.").format(question=questions[0].text)
        )
    return as_frame(table)
