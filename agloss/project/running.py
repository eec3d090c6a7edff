"""A project with no window: updating it, and running its analyses."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from agloss.analyses.framework.analysis import Request
from agloss.core.work import Work
from agloss.project.contents import Project, SavedAnalysis, SavedResult
from agloss.project.moving_on import moved_on
from agloss.project.update import Update, read_like
from agloss.text.language import _
from agloss.text.messages import InputError, Note, info, quoted, warning


def with_claims(project: Project, path: Path, work: Work, *, move_dates: bool) -> tuple[Project, list[Note]]:
    """In place of its first table. Every analysis is then to be run again."""
    first = project.tables[0]
    update = Update.of(first, read_like(first.table, path, work.part(0, 0.7)), work.part(0.7, 1))
    tables, analyses = (update.updated, *project.tables[1:]), []
    for saved in project.analyses:
        if saved.table == 0:
            setup = moved_on(saved.setup, update.months) if move_dates else saved.setup
            saved = replace(saved, setup=setup, earlier=saved.result.report if saved.result else saved.earlier)
        analyses.append(replace(saved, result=None))
    return replace(project, tables=tables, analyses=tuple(analyses)), [
        *update.notes,
        *_date_notes(project, update.months, move_dates),
    ]


def _date_notes(project: Project, months: int, are_moved: bool) -> Iterator[Note]:
    if any(each.table == 0 and moved_on(each.setup, months) != each.setup for each in project.analyses):
        if are_moved:
            yield info("dates-moved", _("The analyses' dates were moved on by {months} months.").format(months=months))
        else:
            text = _(
                "The file ends {months} months later, but the analyses keep their dates. "
                "To move them on, add --move-dates."
            )
            yield warning("dates-kept", text.format(months=months))


def with_results(project: Project, work: Work) -> Project:
    """Those in the report that have no result, or one that is out of date, are run."""
    analyses = [
        _run(project, saved, work.step(index, len(project.analyses)))
        if saved.in_report and not saved.is_up_to_date
        else saved
        for index, saved in enumerate(project.analyses)
    ]
    return replace(project, analyses=tuple(analyses))


def _run(project: Project, saved: SavedAnalysis, work: Work) -> SavedAnalysis:
    own, setup = project.tables[saved.table], saved.setup
    sectors = setup.sectors if own.roles.sector or not len(own.table) else {}
    try:
        *_earlier, report = saved.analysis.reports(Request(own.table, own.roles, setup.options, sectors), work)
    except InputError as error:
        raise InputError(f"{quoted(saved.title)}: {error}") from None
    return replace(saved, result=SavedResult(report, setup, True))
