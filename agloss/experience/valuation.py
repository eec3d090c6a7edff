"""A claim file as it stood on a valuation date."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, SupportsFloat

import numpy as np

from agloss.analyses.framework.analysis import Request
from agloss.analyses.framework.report import Remedy
from agloss.core.aggregate.history import SLACK
from agloss.core.arrays import Flags, Floats
from agloss.core.estimation.sample import Sample
from agloss.core.work import Work
from agloss.data.claims.delays import DelayedClaims, extract_delays
from agloss.data.claims.extraction import Claims, SectorClaims
from agloss.data.roles.roles import Role
from agloss.data.time.timeline import HORIZON_UNITS, Moment, Timeline, Window, instant, moment_text
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, Note, info, warning

LATE_RECORDS = "records-begin-late"
_FEWEST_FOR_STRAYS, _STRAY = 50, 0.3
_FEWEST_MISSED = 20


@dataclass(frozen=True)
class Valuation:
    file: DelayedClaims
    window: Window  # of occurrence
    date: float  # a position; where times come in units, the whole of that unit is included
    notes: tuple[Note, ...]
    remedies: tuple[Remedy, ...] = ()

    @classmethod
    def of(
        cls, request: Request[Any, Any], wanted: list[Role], work: Work, *, needs_amounts: bool = True
    ) -> "Valuation":
        """Of the first of the dates wanted, from options that have a valuation date and a history's two ends."""
        roles, options = request.roles, request.options
        file = extract_delays(request.table, roles, request.sector_roles, wanted, work, needs_amounts=needs_amounts)
        return cls.at(file, options.valuation_date, options.observed_from, options.observed_to)

    @classmethod
    def at(cls, file: DelayedClaims, date: Moment | None, first: Moment | None, last: Moment | None) -> "Valuation":
        timeline, (valued, notes) = file.timeline, _valuation_date(file, date)

        def position(moment: Moment | None, name: str, otherwise: SupportsFloat, *, last: bool) -> float:
            return float(otherwise) if moment is None else timeline.position(moment, name, last=last)

        start = position(first, _("The history's start (observed_from)"), np.nanmin(file.occurred), last=False)
        end = min(position(last, _("The history's end (observed_to)"), valued, last=True), valued)
        window = Window(start, end, file.in_units)
        inside = (file.occurred >= start) & (file.occurred <= end)
        known = np.count_nonzero(inside & (file.later <= valued))
        if not known or window.length <= 0:
            message = _(
                "No claim from {first} on was known by {date}. Check the valuation date and the history's ends."
            )
            raise InputError(message.format(first=timeline.bounds(window)[0], date=_day(timeline, valued)))
        if left_out := file.claims.count - known:
            text = _("Claims outside the history, or not yet known on the valuation date, were left out: {count}.")
            notes.append(info("after-valuation", text.format(count=formatting.exact(left_out))))
        strays = [
            *(_stray_notes(file, -file.occurred) if first is None else ()),
            *(_stray_notes(file, file.later) if date is None else ()),
        ]
        if not timeline.unit and np.isin(file.occurred[inside] % 100, range(1, 13)).all() and 190_000 < start < 220_000:
            text = _("The times look like years with months, but were taken as plain numbers. Write them as 2023-12.")
            strays.append(warning("times-as-numbers", text))
        remedies = []
        if (begun := _late_beginning(file, inside, valued)) is not None:
            text = _(
                "Many claims occurred well before {date}, yet none was reported or settled by then. If the records "
                "begin on that date, start the history there, or the early years lack claims and the delays seem too "
                "long."
            )
            strays.insert(0, warning(LATE_RECORDS, text.format(date=moment_text(timeline.first_day(begun)))))
            label = _("Start the history on {day}").format(day=moment_text(timeline.first_day(begun)))
            remedies.append(Remedy(label, {"options": {"observed_from": timeline.first_day(begun)}}))
        return cls(file, window, valued, (*file.claims.notes, *strays, *notes), tuple(remedies))

    @property
    def claims(self) -> Claims:
        return self.file.claims

    @property
    def day(self) -> str:
        return self.day_of(self.date)

    def day_of(self, position: float) -> str:
        return _day(self.file.timeline, position)

    @property
    def rounding(self) -> float:
        return float(self.window.units)

    @property
    def unit_name(self) -> str | None:
        return self.file.timeline.unit.name if self.file.timeline.unit else None

    @property
    def delay_axis(self) -> str:
        unit = self.file.timeline.unit
        return _("Delay in {units}").format(units=_(HORIZON_UNITS[unit.name][1])) if unit else _("Delay")

    def in_window(self, group: SectorClaims) -> SectorClaims:
        occurred = self.file.occurred[group.rows]
        return group.take((occurred >= self.window.first) & (occurred <= self.window.last))

    def known(self, group: SectorClaims) -> SectorClaims:
        inside = self.in_window(group)
        return inside.take(self.file.later[inside.rows] <= self.date)

    def delays(self, known: SectorClaims) -> Sample:
        """Each is in the file only because it ended by the valuation date."""
        occurred = self.file.occurred[known.rows]
        return Sample.of(self.file.later[known.rows] - occurred, upper=self.date - occurred + self.rounding / 2)


def _day(timeline: Timeline, position: float) -> str:
    return timeline.bounds(Window(position, position, True))[1]


def last_whole_position(file: DelayedClaims) -> float:
    """The last unit that the file covers to its end."""
    if file.fine_end is not None:
        return float(np.floor(file.fine_end + SLACK) - 1)
    return float(max(map(np.nanmax, (file.occurred, *file.dates.values()))))


def _valuation_date(file: DelayedClaims, date: Moment | None) -> tuple[float, list[Note]]:
    """A part of a unit is left out: taking it as whole would count on reports that are still to come."""
    timeline, name = file.timeline, _("The valuation date (valuation_date)")
    if date is None:
        valued = last_whole_position(file)
        is_narrowed = bool(valued < np.nanmax(file.later))
    else:
        valued = timeline.position(date, name, last=True)
        is_narrowed = timeline.splits_a_unit(None, date)
        if file.fine_end is not None:
            is_narrowed = bool(timeline.exact_positions(np.array(instant(date, name, last=True) + 1)) % 1)
        valued -= is_narrowed
    if is_narrowed and timeline.unit:
        text = _("Some dates are only by the {unit}, so the figures are as of {date}, when the last whole one ended.")
        return valued, [
            warning("valuation-narrowed", text.format(unit=_(timeline.unit.label), date=_day(timeline, valued)))
        ]
    text = _("The valuation date was taken as the last date in the file, {date}.").format(date=_day(timeline, valued))
    return valued, [info("valuation-date", text)] * (date is None)


def _late_beginning(file: DelayedClaims, inside: Flags, valued: float) -> float | None:
    """The first report or settlement, if the later claims' delays say that many should have come before it."""
    beginnings = []
    for dates in (*file.dates.values(), *file.other_dates):
        known = inside & (dates <= valued)
        occurred, ended = file.occurred[known], dates[known]
        first = ended.min(initial=valued)
        early = occurred < first
        delays = np.sort((ended - occurred)[~early])
        missed = np.searchsorted(delays, first - occurred[early]).sum() / max(len(delays), 1)
        if missed > max(_FEWEST_MISSED, 0.01 * len(ended)):
            beginnings.append(float(first))
    return max(beginnings, default=None)


def _stray_notes(file: DelayedClaims, times: Floats) -> Iterator[Note]:
    """The greatest of these times sets an end of the history, so one mistyped year would spoil everything."""
    known = times[~np.isnan(times)]
    if len(known) > _FEWEST_FOR_STRAYS:
        usual = np.quantile(known, 0.99, method="lower")
        if known.max() - usual > max(_STRAY * (usual - known.min()), 1):
            text = _(
                "The date on row {row} lies far from the rest, yet sets an end of the history. Check it, or give "
                "that end."
            )
            yield warning("stray-date", text.format(row=file.row_numbers[np.nanargmax(times)]))
