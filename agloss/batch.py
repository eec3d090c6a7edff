"""A study, a claim file or a project run from the command line, with the files that it is to write."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from agloss.analyses.framework.analysis import threaded_work
from agloss.analyses.framework.options import check_keys
from agloss.analyses.studies.data_keys import parse_data
from agloss.analyses.studies.guessed import guessed_request
from agloss.analyses.studies.interview import interview
from agloss.analyses.studies.settings import Assignment, with_assignments
from agloss.analyses.studies.study import Study, is_study, load_study
from agloss.core.work import Work
from agloss.data.reading.reader import read_table
from agloss.data.roles.questions import Guess
from agloss.data.table.table import ClaimTable
from agloss.data.writing import tables as writing
from agloss.project.file import EXTENSION as PROJECT
from agloss.project.file import read_project
from agloss.project.running import with_claims, with_results
from agloss.render.export import check_destination, has_charts, prepare_to_draw, save_report
from agloss.render.text import board_text, summary_text
from agloss.text.language import _
from agloss.text.messages import InputError, Note


@dataclass(frozen=True)
class Batch:
    source: Path
    assignments: Sequence[Assignment]
    study: Study | None  # None for a claim file, whose study is guessed once it has been read
    reports: Sequence[Path]
    periods: Path | None

    @classmethod
    def prepare(cls, source: Path, settings: Sequence[str], reports: Sequence[Path], periods: Path | None) -> "Batch":
        """Whatever can be refused is refused before the work starts."""
        if periods:
            check_destination(periods, writing.EXTENSIONS)
        assignments = list(map(Assignment.parse, settings))
        study = load_study(source, assignments) if is_study(source) else None
        claims = study.file if study else source
        _keep_safe(claims, [periods] if periods else [])
        _prepare_reports(reports, claims)
        return cls(source, assignments, study, reports, periods)

    def run(self, work: Work) -> str:
        """Gives the summary."""
        outputs = len(self.reports) + bool(self.periods)
        end = 0.7 if outputs else 1
        if self.study:
            analysis, request = self.study.analysis, self.study.request(work.part(0, 0.1))
        else:
            analysis, request = guessed_request(self.source, self.assignments, work.part(0, 0.1))
        if self.periods and analysis.periods is None:
            raise InputError(_("This analysis simulates no periods. Leave out --periods-out."))
        *_earlier, report = analysis.reports(request, work.part(0.1, end))
        for index, path in enumerate(self.reports):
            save_report(report, path, work.part(end, 1).step(index, outputs))
        if self.periods and analysis.periods:
            step = work.part(end, 1).step(outputs - 1, outputs)
            writing.write_table(analysis.periods(request, step.part(0, 0.2)), self.periods, step.part(0.2, 1))
        return summary_text(report)


@dataclass(frozen=True)
class ProjectBatch:
    """The project itself is never changed."""

    source: Path
    claims: Path | None
    move_dates: bool
    reports: Sequence[Path]

    @classmethod
    def prepare(cls, source: Path, claims: Path | None, reports: Sequence[Path], *, move_dates: bool) -> "ProjectBatch":
        _prepare_reports(reports, claims)
        return cls(source, claims, move_dates, reports)

    def run(self, work: Work) -> str:
        project = read_project(self.source, work.part(0, 0.05))
        notes: list[Note] = []
        if self.claims:
            project, notes = with_claims(project, self.claims, work.part(0.05, 0.15), move_dates=self.move_dates)
        board = with_results(project, work.part(0.15, 0.7)).board
        if not board.chapters:
            raise InputError(_("The project has no analysis in its report. Add one in the window."))
        for index, path in enumerate(self.reports):
            save_report(board, path, work.part(0.7, 1).step(index, len(self.reports)))
        return board_text(board, notes)


def _prepare_reports(reports: Sequence[Path], claims: Path | None) -> None:
    for path in reports:
        check_destination(path)
    _keep_safe(claims, reports)
    if any(map(has_charts, reports)):
        prepare_to_draw()


def _keep_safe(claims: Path | None, destinations: Sequence[Path]) -> None:
    for path in destinations:
        if path.exists() and claims and claims.exists() and path.samefile(claims):
            raise InputError(_("Cannot write {file}, which holds the claims. Choose another name.").format(file=path))


def inspected(path: Path, sheet: str | None, settings: Sequence[str]) -> tuple[ClaimTable, Guess]:
    """A claim file with the guess at its roles, or a project's claims with the roles that it has."""
    given = with_assignments({"data": {"sheet": sheet} if sheet else {}}, map(Assignment.parse, settings))
    check_keys(given, ["data"], "--set")
    if path.suffix.lower() == PROJECT:
        if given["data"]:
            raise InputError(_("A project's claims have been read already. Leave out --sheet and --set."))
        project = read_project(path, Work())
        return project.table, Guess(project.roles)
    with threaded_work(lambda fraction: None) as work:
        table = read_table(path, parse_data(given["data"])[1], work)
        return table, interview(table, given["data"], work)
