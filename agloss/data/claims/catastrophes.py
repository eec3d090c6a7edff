"""Each catastrophe's share reported, period by period."""

from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Floats, Integers
from agloss.core.reserving.catastrophes import Reporting
from agloss.core.work import Work
from agloss.data.claims.column_reader import ColumnReader
from agloss.data.claims.sectors import find_sectors
from agloss.data.roles.roles import Roles
from agloss.data.table.column import Kind
from agloss.data.table.table import ClaimTable
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, MissingRole, Note, info, quoted, warning

_SHORTEST, _LONGEST = 1e-6, 1e6


@dataclass(frozen=True)
class ReportingFile:
    events: dict[str | None, Reporting]
    rows_used: int
    notes: tuple[Note, ...]


def read_reporting(table: ClaimTable, roles: Roles, work: Work) -> ReportingFile:
    if not (roles.period and roles.reported_percent):
        message = _(
            "This needs a column of periods since the catastrophe, and one of the percentage reported by then. "
            "Choose them (in a study: period and reported_percent under [data])."
        )
        raise MissingRole(message)
    reader = ColumnReader(table, work)
    rows = np.flatnonzero(reader.chosen_rows(roles.period, roles.where))
    times, percents = (reader.required(name, Kind.NUMBER, rows) for name in (roles.period, roles.reported_percent))
    odd = (times.values != 0) & ((times.values < _SHORTEST) | (times.values > _LONGEST))
    reader.found.add(rows[odd], times.name, _("the number is not a time since the catastrophe"), _("Count from 0."))
    odd = (percents.values < 0) | (percents.values > 100)
    reader.found.add(rows[odd], percents.name, _("the number is not from 0 to 100"), _("Correct it."))
    odd = (times.values == 0) & (percents.values > 0)
    reader.found.add(rows[odd], percents.name, _("something is reported at time 0"), _("Number the first period 1."))
    names: tuple[str | None, ...] = (None,)
    event = np.zeros(len(rows), dtype=np.intp)
    if roles.sector:
        sectors = find_sectors(table.column(roles.sector))
        names, event = sectors.names, sectors.of_row[rows].astype(np.intp)
        reader.notes += sectors.notes
        reader.found.add(rows[event < 0], table.column(roles.sector).name, _("the cell has no value"), _("Fill it in."))
    notes = list(reader.finish(skip_invalid_rows=roles.skip_invalid_rows))

    used = ~reader.found.invalid[rows] & (times.values > 0)
    if not used.any():
        raise InputError(
            _("{file} has no row that can be used. Check the columns' roles.").format(file=table.source.name)
        )
    whole = 1 if percents.values[used].max() <= 1 else 100
    if whole == 1:
        notes.append(warning("shares-of-one", _("No percentage is above 1, so they were taken as shares: 0.5 is 50%.")))
    events = {}
    for index in np.unique(event[used]).tolist():
        own = np.flatnonzero(used & (event == index))
        own = own[np.argsort(times.values[own], kind="stable")]
        place = f"{quoted(names[index])}: " if names[index] else ""
        _check(place, times.values[own], percents.values[own], table.row_numbers[rows[own]])
        events[names[index]] = Reporting(times.values[own], 1 - percents.values[own] / whole)
        if len(own) > 1 and times.values[own[0]] > 5 * np.ptp(times.values[own]):
            text = _("The first period is far from 0. Periods must count from the catastrophe, not be calendar years.")
            notes.append(warning("late-first-period", place + text))
        elif np.ptp(np.diff(times.values[own], prepend=0)) > 1e-9:
            notes.append(
                info("uneven-periods", place + _("The periods are unevenly spaced, and were taken as they are."))
            )
    return ReportingFile(events, int(np.count_nonzero(~reader.found.invalid[rows])), tuple(notes))


def _check(place: str, times: Floats, percents: Floats, rows: Integers) -> None:
    for faulty, message in (
        (np.diff(times) == 0, _("Period {period} is given twice, on rows {earlier} and {row}. Delete one.")),
        (
            np.diff(percents) < 0,
            _(
                "The percentage falls from {before} to {after} in period {period}, on row {row}. "
                "It must be cumulative: correct it."
            ),
        ),
    ):
        for step in np.flatnonzero(faulty)[:1].tolist():
            numbers = {"period": times[step + 1], "before": percents[step], "after": percents[step + 1]}
            texts = {key: formatting.exact(value) for key, value in numbers.items()}
            raise InputError(place + message.format(earlier=rows[step], row=rows[step + 1], **texts))
