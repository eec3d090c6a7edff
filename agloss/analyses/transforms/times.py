"""Transformations of dates and gaps."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from agloss.analyses.framework.common_options import seed_option
from agloss.analyses.framework.fields import MomentField
from agloss.analyses.framework.options import option
from agloss.analyses.transforms.transform import (
    ANY_KIND,
    NUMBERS,
    TIMES,
    Sheet,
    Transform,
    column_option,
    computed,
    name_option,
)
from agloss.core.arrays import Floats, Integers
from agloss.core.work import Stream, generator
from agloss.data.claims.sectors import find_sectors
from agloss.data.editing.edits import Change, Reorder
from agloss.data.parsing.dates import NO_DATE, from_compact, iso, month_number
from agloss.data.roles.roles import Role
from agloss.data.table.cells import Cell, as_raw, cell_text
from agloss.data.table.column import Column, Kind
from agloss.data.time.timeline import Moment, Timeline, instant
from agloss.text import formatting
from agloss.text.language import N_, _
from agloss.text.messages import InputError, quoted

_DAY = 86_400


@dataclass(frozen=True)
class TieOptions:
    column: str | None = column_option(N_("Dates or times"), N_("When each claim occurred."), TIMES, Role.TIME)
    name: str | None = name_option()
    seed: int = seed_option()


def break_ties(sheet: Sheet, options: TieOptions) -> Change:
    column = _times(sheet, options.column)
    known = column.values[column.has_value]
    timeline, chance = Timeline.of(known), generator(options.seed, Stream.TIES).random(len(known))
    if timeline.unit:
        values = np.full(len(column), NO_DATE)
        numbers = timeline.positions(known)
        start, end = (timeline.unit.start(numbers + ahead).astype(np.int64) for ahead in (0, 1))
        values[column.has_value] = _distinct_seconds(start, end, chance).astype("datetime64[s]")
    else:
        values = np.full(len(column), np.nan)
        distinct, index, counts = np.unique(known, return_inverse=True, return_counts=True)
        spacing = np.diff(distinct).min() if len(distinct) > 1 else 1.0
        values[column.has_value] = known + chance * spacing * (counts[index] > 1)
    name = options.name or _("{column} (no ties)").format(column=column.name)
    role = Role.TIME if sheet.roles.time == column.name else None
    return sheet.adding(_("Break ties"), {role: computed(name, values, column)})


def _distinct_seconds(start: Integers, end: Integers, chance: Floats) -> Integers:
    """A different second for each claim, inside its own unit wherever that has room for them all."""
    order = np.lexsort((chance, start))
    _starts, first, counts = np.unique(start[order], return_index=True, return_counts=True)
    position = np.arange(len(order))
    room = np.maximum((end - start)[order] - np.repeat(counts, counts), 0)
    seconds = start[order] + (chance[order] * room).astype(np.int64) + position - np.repeat(first, counts)
    result = np.empty_like(seconds)
    result[order] = np.maximum.accumulate(seconds - position) + position
    return result


@dataclass(frozen=True)
class GapOptions:
    column: str | None = column_option(N_("Dates or times"), N_("When each claim occurred."), TIMES, Role.TIME)
    name: str | None = name_option()


def dates_to_gaps(sheet: Sheet, options: GapOptions) -> Change:
    column = _times(sheet, options.column)
    order = np.argsort(column.values, kind="stable")
    column = column.take(order)
    origin = column.values[0]
    times = (column.values - origin) / np.timedelta64(1, "D") if column.kind is Kind.DATE else column.values - origin
    gaps = np.full(len(column), np.nan)
    for rows in _sector_rows(sheet, order):
        gaps[rows] = np.diff(times[rows], prepend=0)
    message = _("Each sector's first gap is counted from {start}.")
    message = message.format(
        start=formatting.date(iso(origin)) if column.kind is Kind.DATE else formatting.exact(origin)
    )
    sorting = [Reorder(order)] if (np.diff(order) < 0).any() else []
    if sorting:
        message += " " + _("The rows were sorted by time, because gaps are read in order.")
    name = options.name or (_("gap (days)") if column.kind is Kind.DATE else _("gap"))
    return sheet.adding(_("Dates to gaps"), {None: computed(name, gaps, column)}, message, first=sorting)


@dataclass(frozen=True)
class DateOptions:
    column: str | None = column_option(N_("Gaps, in days"), N_("The days since the claim before."), NUMBERS, Role.GAP)
    start: Moment = option(
        date(2000, 1, 1), N_("Start"), N_("The day that the first gap is counted from."), MomentField()
    )
    name: str | None = name_option()


def gaps_to_dates(sheet: Sheet, options: DateOptions) -> Change:
    column = sheet.column(options.column, NUMBERS)
    bad = ~((column.values >= 0) & (column.values < 1e5))
    if bad.any():
        message = _(
            "In column {column}, row {row} is no gap in days, and every later date depends on it. Correct it first."
        )
        raise InputError(message.format(column=quoted(column.name), row=sheet.table.row_numbers[bad.argmax()]))
    days = np.zeros(len(column))
    for rows in _sector_rows(sheet, np.arange(len(column))):
        days[rows] = np.cumsum(column.values[rows])
    dates = instant(options.start, _("Start"), last=False) + np.rint(days * _DAY).astype("timedelta64[s]")
    dates[dates >= np.datetime64("2201")] = NO_DATE
    return sheet.adding(_("Gaps to dates"), {Role.TIME: computed(options.name or _("date"), dates)})


@dataclass(frozen=True)
class MonthOptions:
    month: str | None = column_option(N_("Month"), N_("A number, or a name in English or Spanish."), ANY_KIND)
    year: str | None = column_option(N_("Year"), N_("In four digits."), NUMBERS, Role.TIME)
    name: str | None = name_option()


def join_month_and_year(sheet: Sheet, options: MonthOptions) -> Change:
    month, year = sheet.column(options.month), sheet.column(options.year, NUMBERS)
    raw = as_raw(month)
    months = np.array(list(map(_month, raw.distinct)), dtype=float)[raw.codes]
    dates = from_compact(
        np.where(year.values == np.floor(year.values), year.values, np.nan) * 10_000 + months * 100 + 1
    )
    return sheet.adding(_("Join month and year"), {Role.TIME: computed(options.name or _("date"), dates, month, year)})


def _month(cell: Cell) -> int | None:
    text = cell_text(cell)
    return int(text) if text.isdecimal() and len(text) < 3 else month_number(text)


def _times(sheet: Sheet, name: str | None) -> Column:
    column = sheet.column(name, TIMES)
    if not column.has_value.any():
        raise InputError(_("Column {name} holds no date or time. Choose another.").format(name=quoted(column.name)))
    return column


def _sector_rows(sheet: Sheet, order: Integers) -> list[Integers]:
    """Each sector's positions once the rows are in this order."""
    if not sheet.roles.sector:
        return [np.arange(len(order))]
    sector = find_sectors(sheet.column(sheet.roles.sector)).of_row[order]
    return [np.flatnonzero(sector == index) for index in range(-1, sector.max(initial=-1) + 1)]


TRANSFORMS = (
    Transform(
        "break-ties",
        N_("Break ties"),
        N_(
            "Gives each claim its own random moment within its day, month or year. "
            "The loss model does this by itself; use it to keep or export the result."
        ),
        TieOptions,
        break_ties,
    ),
    Transform(
        "dates-to-gaps",
        N_("Dates to gaps"),
        N_("The time since the previous claim of the same sector."),
        GapOptions,
        dates_to_gaps,
    ),
    Transform(
        "gaps-to-dates",
        N_("Gaps to dates"),
        N_("Adds up each sector's gaps, in the order of the rows."),
        DateOptions,
        gaps_to_dates,
    ),
    Transform(
        "join-month-year",
        N_("Join a month and a year"),
        N_("Makes a date on the first of each month."),
        MonthOptions,
        join_month_and_year,
    ),
)
