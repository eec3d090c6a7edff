"""Graphs → Counts and totals by period."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agloss.analyses.framework.analysis import Analysis, Menu, Request
from agloss.analyses.framework.charts import MOST_SHADES, Axis, Chart, Scale, Series, Style
from agloss.analyses.framework.common_options import SampleOverrides
from agloss.analyses.framework.fields import Choice
from agloss.analyses.framework.options import option
from agloss.analyses.framework.report import Format, Heading, Report, Table, Topic
from agloss.analyses.graphs.observed import NUMBERS, Observed, column_option, graph_report, observe, remarks
from agloss.analyses.presentation.statistics import sector_heading
from agloss.core.arrays import Floats, Integers
from agloss.core.estimation.bins import round_edges
from agloss.core.work import Work
from agloss.data.claims.claims import SectorClaims
from agloss.data.time.calendar import CALENDAR_UNITS, period_name
from agloss.data.time.timeline import Timeline, Unit
from agloss.text import formatting
from agloss.text.language import N_, _, ngettext, phrase
from agloss.text.messages import InputError

_MOST_PERIODS = 2000
_USUAL_PERIODS = 45
_PERIOD_WORDS = {
    "day": N_("Day"),
    "week": N_("Week"),
    "month": N_("Month"),
    "quarter": N_("Quarter"),
    "year": N_("Year"),
}


@dataclass(frozen=True)
class PeriodOptions:
    period: str | None = option(
        None,
        N_("Period"),
        N_("Calendar periods; weeks start on Monday. Times that are plain numbers are cut into round steps."),
        Choice(_PERIOD_WORDS),
        unset=N_("Automatic"),
    )
    column: str | None = column_option(NUMBERS, N_("Column to add up"))


@dataclass(frozen=True)
class _Periods:
    axis: Axis
    edges: Floats
    names: list[str]
    timeline: Timeline
    shown: Floats  # the edges on the axis

    def of(self, times: NDArray[Any]) -> Integers:
        positions = self.timeline.dates(times).view(np.int64) if self.timeline.unit else times
        return np.searchsorted(self.edges, positions, side="right") - 1


def run(request: Request[PeriodOptions, SampleOverrides], work: Work) -> Iterator[Report]:
    options = request.options
    observed = observe(request, options.column, NUMBERS, work.part(0, 0.5), with_times=True)
    times = observed.whole.times
    periods = _periods(times, Timeline(None) if request.roles.gap else Timeline.of(times), options.period)

    def add_up(group: SectorClaims) -> Floats:
        index, size = periods.of(group.times), len(periods.names)
        return np.array([np.bincount(index, minlength=size), np.bincount(index, group.sample.values, size)])

    sums = work.part(0.5, 1).map(add_up, observed.groups)
    topics = []
    for group, own in zip(observed.groups, sums, strict=True):
        parts = _stacked_sectors(observed, sums) if group is observed.whole else {"": own}
        topics.append(Topic(observed.title(group), _charts(observed, group, periods, parts)))
    counts, totals = sums[0]
    answer = _("The most claims came in {busiest} ({count}), and the highest total in {dearest} ({total}).").format(
        busiest=periods.names[counts.argmax()],
        count=formatting.exact(counts.max()),
        dearest=periods.names[totals.argmax()],
        total=formatting.number(totals.max()),
    )
    headings = [
        sector_heading(),
        Heading("period", _("Period"), Format.TEXT),
        Heading("claims", _("Claims"), Format.EXACT),
        Heading("total", _("Total")),
    ]
    rows = [
        (group.name, name, int(count), total)
        for group, own in zip(observed.groups, sums, strict=True)
        for name, count, total in zip(periods.names, *own, strict=True)
    ]
    table = Table.of("periods", _("Counts and totals"), headings, rows, in_summary=len(rows) <= 250)
    yield graph_report(PERIODS.name, options, observed, answer, topics, [table])


def _periods(times: NDArray[Any], timeline: Timeline, chosen: str | None) -> _Periods:
    if timeline.unit is None:
        if chosen:
            raise InputError(_("The times are plain numbers, with no calendar. Leave the period automatic."))
        edges = round_edges(times, None)
        ends = pairwise(map(formatting.named, edges))
        names: list[str] = [phrase(N_("{low} to {high}"), low=low, high=high) for low, high in ends]
        return _Periods(Axis(_("Time")), edges, names, timeline, edges)
    dates = timeline.dates(times)
    span = np.array([dates.min(), dates.max()])
    unit = _unit(span, timeline.unit, chosen)
    first, last = unit.number(span)
    starts = unit.start(np.arange(first, last + 2))
    names = [period_name(unit, start) for start in starts[:-1]]
    edges = starts.astype(np.int64).astype(float)
    if unit.name == "year":
        return _Periods(
            Axis(_("Year"), Scale.YEAR, whole_numbers=True), edges, names, timeline, np.arange(first, last + 2) + 1969.5
        )
    return _Periods(Axis(_("Date"), Scale.DATE), edges, names, timeline, edges)


def _unit(span: NDArray[Any], dating: Unit, chosen: str | None) -> Unit:
    sizes = {unit: np.ptp(unit.number(span)) + 1 for unit in CALENDAR_UNITS.values() if unit.days >= dating.days}
    if chosen is None:
        return next((unit for unit, size in sizes.items() if size <= _USUAL_PERIODS), CALENDAR_UNITS["year"])
    unit = CALENDAR_UNITS[chosen]
    if unit not in sizes:
        message = _("The claims are dated only by the {unit}. Choose a period at least that long.")
        raise InputError(message.format(unit=_(dating.label)))
    if sizes[unit] > _MOST_PERIODS:
        message = _("That would make {count} periods, over the limit of {limit}. Choose a longer period.")
        raise InputError(message.format(count=formatting.exact(sizes[unit]), limit=formatting.exact(_MOST_PERIODS)))
    return unit


def _stacked_sectors(observed: Observed, sums: list[Floats]) -> dict[str, Floats]:
    """Negative totals cannot be stacked."""
    if len(observed.sectors) < 2 or any(own.min() < 0 for own in sums):
        return {"": sums[0]}
    shown = observed.largest_sectors
    if len(observed.sectors) > MOST_SHADES:
        shown.remove(min(shown, key=lambda index: len(observed.groups[index].rows)))
    parts = {observed.groups[index].name or "": sums[index] for index in shown}
    rest = [own for index, own in enumerate(sums) if index and index not in shown]
    return parts | (
        {
            ngettext("The other {count} sector", "The other {count} sectors", len(rest)).format(
                count=len(rest)
            ): np.sum(rest, axis=0)
        }
        if rest
        else {}
    )


def _charts(observed: Observed, group: SectorClaims, periods: _Periods, parts: dict[str, Floats]) -> tuple[Chart, ...]:
    remark = remarks(
        "" if group.sample.is_plain else _("These are the claims as recorded, with no correction."),
        _("The first and last periods may be incomplete."),
    )
    charts = []
    for row, name, y_title in (
        (0, _("Counts"), _("Number of claims")),
        (1, _("Totals"), _("Total of {column}").format(column=observed.column.name)),
    ):
        series = _stack(periods, {label: own[row] for label, own in parts.items()}, whole_numbers=row == 0)
        top = series[-1].y
        y = Axis(y_title, limits=(1.08 * min(top.min(), 0), 1.08 * max(top.max(), 0)), whole_numbers=row == 0)
        charts.append(Chart(name, observed.title(group), periods.axis, y, series, remark=remark))
    return tuple(charts)


def _stack(periods: _Periods, parts: dict[str, Floats], *, whole_numbers: bool) -> tuple[Series, ...]:
    words = formatting.exact if whole_numbers else formatting.number
    whole, bottom, series = np.sum(list(parts.values()), axis=0), np.zeros(len(periods.names)), []
    starts, ends = periods.shown[:-1], periods.shown[1:]
    tip = _("{period}: {whole}\nOf which {sector}: {part}") if len(parts) > 1 else "{period}: {whole}"
    for shade, (label, heights) in enumerate(parts.items()):
        tips = tuple(
            tip.format(period=name, whole=words(total), sector=label, part=words(height))
            for name, total, height in zip(periods.names, whole, heights, strict=True)
        )
        top = bottom + heights
        series.append(Series(label, Style.BLOCKS, starts, top, shade=shade, x_end=ends, y_end=bottom, tips=tips))
        bottom = top
    return tuple(series)


PERIODS = Analysis(
    "period-chart",
    N_("Counts and totals by period"),
    Menu.GRAPHS,
    PeriodOptions,
    SampleOverrides,
    run,
    "graphs.md#counts-and-totals-by-period",
)
