"""A result's key figures beside those of an earlier result of the same analysis."""

from collections.abc import Iterator
from typing import Any

from agloss.analyses.framework.report import Format, Heading, Report, Table
from agloss.text import formatting
from agloss.text.language import _

_MOST_ROWS = 12


def main_table(report: Report) -> Table | None:
    """The one that says most in the least room."""
    tables = (
        report.glance and report.glance.table,
        report.key_table,
        *(report.overview.tables[:1] if report.overview else ()),
        *(each for each in report.highlights if isinstance(each, Table)),
    )
    return next((each.for_people for each in tables if each and each.rows and not each.is_working), None)


def beside(earlier: Report, report: Report) -> Table | None:
    """None where they have no figure in common. Rows are matched by their first cell.

    Of a large table it takes the marked row; or else the first row, and the first figure of the others.
    """
    before, now = main_table(earlier), main_table(report)
    if not (before and now):
        return None
    known, figures = dict(_figures(before)), dict(_figures(now))
    shared = [key for key in figures if key in known]
    if len(shared) > _MOST_ROWS:
        marked = [key for key in shared if figures[key] in now.shaded]
        shared = (marked or [key for key in shared if key[0] == shared[0][0] or key[1] == shared[0][1]])[:_MOST_ROWS]
    rows = [
        (
            now.text(figures[key][0], 0),
            _figure_name(now, figures[key][1]),
            before.text(*known[key]),
            now.text(*figures[key]),
            _change(before.rows[known[key][0]][known[key][1]], now.rows[figures[key][0]][figures[key][1]]),
        )
        for key in shared
    ]
    headings = [
        Heading("row", now.headings[0].one_line, Format.TEXT),
        Heading("figure", _("Figure"), Format.TEXT),
        Heading("earlier", _("Before")),
        Heading("now", _("Now")),
        Heading("change", _("Change")),
    ]
    remark = _("Before the update: {answer}").format(answer=earlier.answer)
    return Table.of("beside", _("Beside the earlier result"), headings, rows, remark=remark) if rows else None


def _figures(table: Table) -> Iterator[tuple[tuple[Any, str], tuple[int, int]]]:
    for row, cells in enumerate(table.rows):
        for column, heading in enumerate(table.headings):
            if column and isinstance(cells[column], float | int) and heading.format is not Format.TEXT:
                yield (cells[0], heading.key), (row, column)


def _figure_name(table: Table, column: int) -> str:
    """A heading such as “to” goes on from the one before it."""
    own = table.headings[column].one_line
    return (
        f"{table.headings[column - 1].one_line.rpartition(' ')[0]} {own}" if own.islower() and " " not in own else own
    )


def _change(before: Any, now: Any) -> str:
    return formatting.change(now / before - 1 if before > 0 else None)
