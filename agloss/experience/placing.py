"""Putting claims on a timeline, and each sector's in its observation window."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from agloss.core.arrays import Integers
from agloss.core.model.frequency.history import SLACK
from agloss.core.work import Work
from agloss.data.claims.claims import Claims, SectorClaims
from agloss.data.claims.ledger import Cause, Ledger
from agloss.data.table.table import ClaimTable
from agloss.data.time.calendar import CALENDAR_UNITS
from agloss.data.time.timeline import Timeline, Unit, Window
from agloss.experience.completion import Completion
from agloss.experience.experience import Experience, Scope, SectorExperience
from agloss.experience.settlement import settlement_selection
from agloss.experience.strays import dense_window, putting_back, stray_note, today
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, Note, Remedy, info, warning
from agloss.text.sectors import by_sector

PERIOD_TOTALS = "period-totals"
# Chance seldom puts one claim, and never two or none, in each of so many periods.
_FEWEST_TOTALS = 5
_GAPS_LEFT_OUT = 4


class Placing:
    def __init__(
        self, table: ClaimTable, claims: Claims, scope: Scope, completion: Completion | None, work: Work
    ) -> None:
        self._table, self._claims, self._scope, self._completion, self._work = table, claims, scope, completion, work
        self._roles = claims.ledger.roles
        is_valued = bool(completion or (claims.run and claims.run.shows_development))
        self.timeline = timeline = self._find_timeline()
        self._positions = work.map(lambda sector: timeline.positions(sector.times), claims.sectors)
        every = self._positions[0] if len(self._positions) == 1 else np.concatenate(self._positions)
        self._seen = Window(float(every.min()), float(every.max()), timeline.unit is not None)
        # Where claims are still being reported, the last stretch is thin for that reason, and is completed.
        trim_start, trim_end = scope.ends.first is None, scope.ends.last is None and not is_valued
        given = scope.ends.applied_to(self._seen, timeline)
        inside = every if given == self._seen else every[(every >= given.first) & (every <= given.last)]
        dense = dense_window(timeline, inside, trim_start=trim_start, trim_end=trim_end) if len(inside) else self._seen
        self._usual = replace(
            self._seen,
            first=dense.first if trim_start else self._seen.first,
            last=dense.last if trim_end else self._seen.last,
        )

    def fill_years(self, start_month: int, claims: int, latest: float) -> None:
        """A history runs from its first claim to its last, which leaves out a few gaps' time of its years."""
        usual, year = self._usual, Unit("year", "", 365.25, "M", 12, start_month - 1)
        first, last = year.number(self.timeline.moments(np.array([usual.first, usual.last])))
        start, end = self.timeline.exact_positions(year.start(np.array([first, last + 1])))
        slack = max(_GAPS_LEFT_OUT * (end - start) / claims, SLACK * (self.timeline.year or 0))
        if usual.first - start <= slack and start == np.floor(start):
            usual = replace(usual, first=float(start))
        if end - usual.end <= slack and end == np.floor(end):
            usual = replace(usual, last=max(min(float(end) - 1, latest), usual.last))
        self._usual = usual

    def end_no_sooner_than(self, position: float) -> None:
        """A history that runs to a valuation date does so though its last claims are still unreported."""
        self._usual = replace(self._usual, last=max(self._usual.last, position))

    @property
    def dense_start(self) -> float:
        """Of the whole file's history, whatever start was given."""
        every = np.concatenate(self._positions)
        return dense_window(self.timeline, every, trim_start=True, trim_end=False).first

    def experience(self) -> Experience:
        placed = self._work.map(self._place, range(len(self._claims.sectors)))
        sectors = tuple(sector for sector in placed if len(sector.claims.rows))
        if not sectors:
            message = _("No claim lies in the observation window. The claims run from {first} to {last}: widen it.")
            first, last = self.timeline.bounds(self._seen)
            raise InputError(message.format(first=first, last=last))
        window = self._scope.ends.applied_to(self._usual_for(None), self.timeline)
        whole = Window(
            min(each.window.first for each in sectors), max(each.window.last for each in sectors), window.units
        )
        ledger, notes = self._accounted(placed, self.timeline.bounds(whole))
        notes = [*self._claims.notes, *notes, *self._time_notes(whole)]
        if self._roles.time and (selection := settlement_selection(self._table, self._roles.time)):
            notes.insert(0, selection.note)
            ledger = replace(ledger, remedies=(selection.remedy(self._roles), *ledger.remedies))
        end = max(sector.window.end for sector in placed)
        return Experience(sectors, self.timeline, window, end, self._scope, ledger, tuple(notes), self._completion)

    def _find_timeline(self) -> Timeline:
        if self._roles.gap:
            return Timeline(None)
        times = [sector.times for sector in self._claims.sectors if len(sector.rows)]
        timeline = Timeline.of(times[0] if len(times) == 1 else np.concatenate(times), self._scope.period)
        is_too_fine = self._scope.by_day and timeline.unit is not None and timeline.unit.days < 1
        return replace(timeline, unit=CALENDAR_UNITS["day"]) if is_too_fine else timeline

    def _usual_for(self, sector: SectorClaims | None) -> Window:
        """Where times were added up from gaps, a history is as long as its own gaps."""
        spans = [each.span for each in self._claims.sectors if each.span]
        if not self._roles.gap:
            return self._usual
        return Window(0, min(spans, default=0) if sector is None or self._scope.one_window else sector.span or 0, False)

    def _place(self, index: int) -> SectorExperience:
        sector, positions = self._claims.sectors[index], self._positions[index]
        window = self._scope.ends_of(sector.name).window(self._usual_for(sector), self.timeline, sector.name)
        inside = (positions >= window.first) & (positions <= window.last)
        kept = sector.take(inside)
        return SectorExperience(kept, window, positions if kept is sector else positions[inside])

    def _accounted(self, placed: list[SectorExperience], bounds: tuple[str, str]) -> tuple[Ledger, list[Note]]:
        """With the claims outside the windows left out, as strays unless an end that was given excludes them."""
        ledger, strays = replace(self._claims.ledger, window=bounds), []
        notes: list[tuple[str | None, Note]] = []
        for sector, positions, own in zip(self._claims.sectors, self._positions, placed, strict=True):
            ends = self._scope.ends_of(sector.name)
            notes += [(sector.name, note) for note in ends.notes(own.window, self.timeline)]
            if not len(own.claims.rows):
                text = _("There is no usable claim in the window, so this sector was left out.")
                notes.append((sector.name, warning("sector-empty", text)))
            if len(own.claims.rows) < len(sector.rows):
                early, late = positions < own.window.first, positions > own.window.last
                is_stray = (early & (ends.first is None)) | (late & (ends.last is None) & (sector.span is None))
                strays.append(sector.rows[is_stray])
                outside = sector.rows[(early | late) & ~is_stray]
                ledger = ledger.without(outside, Cause.OUTSIDE_WINDOW)
                notes += [(sector.name, self._outside_note(own.window, outside))] if len(outside) else []
        rows = np.concatenate([np.zeros(0, dtype=np.intp), *strays])
        if not len(rows):
            return ledger, by_sector(notes)
        ledger = ledger.without(rows, Cause.STRAY_DATE).offering(self._putting_back(len(rows)))
        return ledger, [stray_note(self._table, ledger, rows, bounds), *by_sector(notes)]

    def _outside_note(self, window: Window, rows: Integers) -> Note:
        first, last = self.timeline.bounds(window)
        text = _("Claims outside the observation window ({first} to {last}) were left out: {count}.")
        return info("outside-window", text.format(first=first, last=last, count=formatting.exact(len(rows))))

    def _putting_back(self, count: int) -> Remedy:
        first, last = self.timeline.ends(self._seen)
        options = {"observed_from": first} if self._usual.first > self._seen.first else {}
        options |= {"observed_to": last} if self._usual.last < self._seen.last else {}
        return putting_back(count, options)

    def _time_notes(self, window: Window) -> Iterator[Note]:
        timeline = self.timeline
        if timeline.numbers_are_serials:
            yield info("numbers-as-dates", _("The times were read as a spreadsheet's day numbers."))
        if self._roles.gap and self._roles.sector:
            yield info(
                "gaps-by-sector", _("Each gap was taken as the time since the previous claim of the same sector.")
            )
        if timeline.unit and self._scope.ends.last is None and window.first <= today(timeline) < window.last:
            text = _("Many claims are dated in the future, up to {last}, and were kept. Check their dates.")
            yield warning("future-dates", text.format(last=timeline.bounds(window)[1]))
        if self._has_a_row_for_each_period():
            text = _(
                "Each period has exactly one row, so these look like totals. Each was taken as a single claim, which "
                "makes the range far too wide and a layer meaningless. Open a file with a row for each claim."
            )
            yield warning(PERIOD_TOTALS, text)

    def _has_a_row_for_each_period(self) -> bool:
        unit = self.timeline.unit
        if unit is None or unit.days < CALENDAR_UNITS["month"].days:
            return False
        listed = [positions for positions in self._positions if len(positions)]
        if any(len(each) != np.ptp(each) + 1 or len(np.unique(each)) < len(each) for each in listed):
            return False
        return max(map(len, listed)) >= _FEWEST_TOTALS
