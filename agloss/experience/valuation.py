"""A claim file as it stood on a valuation date."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from agloss.core.arrays import Flags, Floats
from agloss.core.estimation.sample import Sample
from agloss.core.model.frequency.history import SLACK
from agloss.data.claims.claims import Claims, SectorClaims
from agloss.data.claims.delays import DelayedClaims
from agloss.data.claims.ledger import Cause, Ledger
from agloss.data.time.closing import as_date
from agloss.data.time.timeline import HORIZON_UNITS, Moment, Timeline, Window, instant, moment_text
from agloss.experience.strays import STRAY_DATE, dense_window, last_in_the_past, putting_back, stray_note, today
from agloss.experience.windows import Ends
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, Note, Remedy, info, warning

LATE_RECORDS = "records-begin-late"
_FEWEST_FOR_STRAYS, _STRAY = 50, 0.3
_FEWEST_MISSED = 20


@dataclass(frozen=True)
class Valuation:
    file: DelayedClaims
    window: Window  # of occurrence
    date: float  # a position; where times come in units, the whole of that unit is included
    notes: tuple[Note, ...]
    ledger: Ledger  # of the claims that are known, and in the window

    @classmethod
    def at(cls, file: DelayedClaims, date: Moment | None, ends: Ends, *, trims_start: bool = True) -> "Valuation":
        date = _no_later_than_the_run(file, date)
        timeline, (valued, notes) = file.timeline, _valuation_date(file, date)
        occurred = file.occurred[~np.isnan(file.occurred)]
        usual = dense_window(timeline, occurred, trim_start=trims_start and ends.first is None, trim_end=False)
        window = ends.applied_to(Window(usual.first, valued, file.in_units), timeline)
        window = replace(window, last=min(window.last, valued))
        inside = (file.occurred >= window.first) & (file.occurred <= window.last)
        known = inside & (file.later <= valued)
        if not known.any() or window.length <= 0:
            message = _(
                "No claim from {first} on was known by {date}. Check the valuation date and the history's ends."
            )
            raise InputError(message.format(first=timeline.bounds(window)[0], date=_day(timeline, valued)))

        ledger, warnings = _without_strays(file, window, ends.first is None, valued if date is None else np.inf)
        if left_out := np.count_nonzero(~known & (ledger.causes == 0) & ~np.isnan(file.occurred)):
            text = _("Claims outside the history, or not yet known on the valuation date, were left out: {count}.")
            notes.append(info("after-valuation", text.format(count=formatting.exact(left_out))))
        ledger = ledger.without(np.flatnonzero(file.later > valued), Cause.AFTER_VALUATION)
        ledger = ledger.only(np.flatnonzero(known), Cause.OUTSIDE_WINDOW)
        warnings += _far_report_notes(file, valued) if date is None else ()
        is_monthly = np.isin(file.occurred[inside] % 100, range(1, 13)).all() and 190_000 < window.first < 220_000
        if not timeline.unit and is_monthly:
            text = _("The times look like years with months, but were taken as plain numbers. Write them as 2023-12.")
            warnings.append(warning("times-as-numbers", text))
        if (begun := _late_beginning(file, inside, valued)) is not None:
            note, remedy = late_records(timeline.first_day(begun))
            warnings.insert(0, note)
            ledger = replace(ledger, remedies=(remedy, *ledger.remedies))
        return cls(file, window, valued, (*file.claims.notes, *warnings, *notes), ledger)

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
    dates = (file.occurred, *file.dates.values())
    last = max(last_in_the_past(file.timeline, each) for each in dates)
    return last if file.fine_end is None else min(last, float(np.floor(file.fine_end + SLACK) - 1))


def _no_later_than_the_run(file: DelayedClaims, date: Moment | None) -> Moment | None:
    """A loss run that is dated knows nothing of the days after."""
    run = file.claims.run
    if run is None or run.date is None or file.timeline.unit is None:
        return date
    own = as_date(run.date)
    return (
        own.item() if date is None or instant(date, _("The valuation date (valuation_date)"), last=True) > own else date
    )


def _valuation_date(file: DelayedClaims, date: Moment | None) -> tuple[float, list[Note]]:
    """A part of a unit is left out: taking it as whole would count on reports that are still to come."""
    timeline, name = file.timeline, _("The valuation date (valuation_date)")
    if date is None:
        valued = last_whole_position(file)
        is_narrowed = valued < last_in_the_past(timeline, file.later)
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
        beginnings.append(first_if_late(file.occurred[known], dates[known]))
    return max((each for each in beginnings if each is not None), default=None)


def first_if_late(occurred: Floats, ended: Floats) -> float | None:
    """The first end, if the delays of the claims that occurred after it say that many should have come before."""
    first = ended.min(initial=np.inf)
    early = occurred < first
    delays = np.sort((ended - occurred)[~early])
    missed = np.searchsorted(delays, first - occurred[early]).sum() / max(len(delays), 1)
    return float(first) if missed > max(_FEWEST_MISSED, 0.01 * len(ended)) else None


def late_records(day: str | float) -> tuple[Note, Remedy]:
    text = _(
        "Many claims occurred well before {date}, yet none was reported or settled by then. If the records "
        "begin on that date, start the history there, or the early years lack claims and the delays seem too "
        "long."
    )
    label = _("Start the history on {day}").format(day=moment_text(day))
    return warning(LATE_RECORDS, text.format(date=moment_text(day))), Remedy(
        label, {"options": {"observed_from": day}}, note=LATE_RECORDS
    )


def _without_strays(file: DelayedClaims, window: Window, is_start_open: bool, last: float) -> tuple[Ledger, list[Note]]:
    """Claims before a start that nobody gave, and those after `last` that are dated in the future."""
    timeline, ledger = file.timeline, replace(file.claims.ledger, window=file.timeline.bounds(window))
    early = (file.occurred < window.first) & is_start_open
    late = file.later > max(last, today(timeline) if timeline.unit else np.inf)
    rows = np.flatnonzero(early | late)
    if not len(rows):
        return ledger, []
    options = {"observed_from": timeline.first_day(float(np.nanmin(file.occurred)))} if early.any() else {}
    options |= {"valuation_date": timeline.day_before(float(np.nanmax(file.later)) + 1)} if late.any() else {}
    ledger = ledger.without(rows, Cause.STRAY_DATE).offering(putting_back(len(rows), options))
    return ledger, [stray_note(file.table, ledger, rows, timeline.bounds(window))]


def _far_report_notes(file: DelayedClaims, valued: float) -> Iterator[Note]:
    """Reports do trail off, so a last one far from the rest is kept; but it may be a mistyped year."""
    dates = np.where(file.later <= valued, file.later, np.nan)
    known = dates[~np.isnan(dates)]
    if len(known) > _FEWEST_FOR_STRAYS:
        usual = np.quantile(known, 0.99, method="lower")
        if known.max() - usual > max(_STRAY * (usual - known.min()), 1):
            text = _(
                "The date on row {row} lies far from the rest, yet sets an end of the history. Check it, or give "
                "that end."
            )
            yield warning(STRAY_DATE, text.format(row=file.table.row_numbers[np.nanargmax(dates)]))
