"""From a table and its roles to the experience."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from agloss.core.work import Work
from agloss.data.claims.claims import Claims
from agloss.data.claims.delays import DelayedClaims, extract_delays
from agloss.data.claims.extraction import Extraction
from agloss.data.roles.roles import Role, Roles
from agloss.data.table.table import ClaimTable
from agloss.data.time.calendar import CALENDAR_UNITS
from agloss.data.time.closing import day_at, day_numbers, position_of
from agloss.data.time.timeline import Timeline
from agloss.experience.completion import Completion
from agloss.experience.development.book import Book
from agloss.experience.development.development import Development
from agloss.experience.development.notes import OPEN_CLAIMS, developing_remedy, development_notes, face_value_note
from agloss.experience.experience import Experience, Scope
from agloss.experience.placing import Placing
from agloss.experience.pooling import with_tiny_sectors_pooled
from agloss.experience.valuation import first_if_late, late_records
from agloss.text.language import _
from agloss.text.messages import InputError, Note, warning


@dataclass(frozen=True)
class _Extracted:
    claims: Claims
    reports: DelayedClaims | None = None
    completion: Completion | None = None

    @property
    def valuation_day(self) -> float | None:
        valuation = self.completion.valuation if self.completion else None
        if valuation and valuation.file.timeline.unit:
            return day_at(valuation.file.timeline, valuation.date + 1) - 1
        return self.claims.run.date if self.claims.run else None


def prepare_experience(
    table: ClaimTable, roles: Roles, sector_roles: Mapping[str, Roles], scope: Scope, work: Work
) -> Experience:
    """`sector_roles` holds the censoring and truncation of the sectors that have their own."""
    if scope.valuation_date is not None and not (roles.report_time or roles.valuation_time or roles.transaction_time):
        raise InputError(
            _("A valuation date needs the date of each claim's report. Choose that column, or remove the date.")
        )
    choices = scope.development
    develops = bool(
        choices
        and (choices.has_factors or roles.tells_of_open_claims or (roles.report_time and scope.completes_counts))
    )
    reading, developing = (work.part(0, 0.3), work.part(0.3, 1)) if develops else (work, work.part(1, 1))
    extracted = _extract(table, roles, sector_roles, scope, reading)
    claims = extracted.claims.only_sector(scope.only_sector)
    claims = with_tiny_sectors_pooled(claims, scope.smallest_sector, scope.kept_apart)
    placing = Placing(table, claims, scope, extracted.completion, reading)
    if scope.year_start and placing.timeline.unit:
        valued = extracted.valuation_day
        placing.fill_years(
            scope.year_start, claims.count, np.inf if valued is None else position_of(placing.timeline, valued)
        )
    if not (develops or roles.tells_of_open_claims):
        return placing.experience()
    if placing.timeline.unit is None:
        return _undated(placing.experience(), claims, scope)

    experience = placing.experience()
    book = _book(experience, replace(extracted, claims=claims), placing.dense_start)
    if not (choices and (choices.has_factors or book.shows_development or book.arrival)):
        return _with_notes(replace(experience, book=book), [note for note in [face_value_note(book)] if note])
    development = Development(book, choices, developing)
    end = position_of(placing.timeline, development.end - 1)
    if book.arrival and end > experience.window.last:
        placing.end_no_sooner_than(end)
        experience = placing.experience()
    if book.records_begin is not None and not extracted.completion and scope.ends.first is None:
        note, remedy = late_records(placing.timeline.first_day(position_of(placing.timeline, book.records_begin)))
        experience = replace(experience, notes=(note, *experience.notes), ledger=experience.ledger.offering(remedy))
    return _with_notes(experience.developed_by(development), list(development_notes(development)))


def _extract(
    table: ClaimTable, roles: Roles, sector_roles: Mapping[str, Roles], scope: Scope, work: Work
) -> _Extracted:
    date, is_dated_run = scope.valuation_date, bool(roles.valuation_time or roles.transaction_time)
    is_developed_run = bool(scope.development) and is_dated_run
    if not (roles.report_time and (scope.completes_counts or is_developed_run)):
        return _Extracted(Extraction(table, work, valued_on=date).claims(roles, sector_roles, with_times=True))
    file = extract_delays(table, roles, sector_roles, [Role.REPORT_TIME], work, needs_amounts=True, valued_on=date)
    shows_development = is_developed_run and file.claims.run and file.claims.run.shows_development
    if (shows_development and file.timeline.unit) or not scope.completes_counts:
        return _Extracted(file.claims, file)
    completion = Completion.of(file, date, scope.ends, work)
    return _Extracted(completion.claims, file, completion)


def _book(experience: Experience, extracted: _Extracted, dense_start: float) -> Book:
    """The book reaches back as far as the file can be trusted to, since old claims show the longest delays."""
    claims, reports = extracted.claims, extracted.reports
    timeline, unit, reported = experience.timeline, experience.timeline.unit, None
    assert unit
    if reports and reports.timeline.unit:
        unit = max(unit, reports.timeline.unit, key=lambda each: each.days)
        known = np.nan_to_num(reports.later)
        reported = np.where(np.isnan(reports.later), np.nan, day_numbers(reports.timeline.moments(known)))
    unit = max(unit, CALENDAR_UNITS["day"], key=lambda each: each.days)
    book = Book.of(claims, timeline, unit, reported, _valuation_day(extracted, timeline, experience))
    first = min(sector.window.first for sector in experience.sectors)
    book = book.take(book.occurred >= day_at(timeline, min(first, dense_start)))
    if experience.scope.develops_window_alone:
        book = book.take(np.isin(book.claims.rows, np.concatenate([each.claims.rows for each in experience.sectors])))
    is_exact = book.arrival and np.array_equal(book.arrival.first, book.arrival.last)
    begun = first_if_late(book.occurred, book.arrival.last) if book.arrival and is_exact else None
    if begun is not None or (extracted.completion and extracted.completion.begins_late):
        book = book.take(book.occurred >= day_at(timeline, first))
    return replace(book, records_begin=begun)


def _valuation_day(extracted: _Extracted, timeline: Timeline, experience: Experience) -> float:
    """Where the file has none, its last claim's."""
    if extracted.valuation_day is not None:
        return extracted.valuation_day
    last = max(
        float(timeline.positions(sector.times).max(initial=experience.end - 1)) for sector in extracted.claims.sectors
    )
    return day_at(timeline, last + 1) - (timeline.unit is not None and timeline.unit.days >= 1)


def _with_notes(experience: Experience, notes: list[Note]) -> Experience:
    ledger = experience.ledger
    if experience.book and any(note.code == OPEN_CLAIMS for note in notes):
        ledger = ledger.offering(developing_remedy(experience.book, is_off=experience.scope.development is None))
    return replace(experience, notes=(*experience.notes, *notes), ledger=ledger)


def _undated(experience: Experience, claims: Claims, scope: Scope) -> Experience:
    if scope.development and scope.development.has_factors:
        message = _("Development factors need the date or the year of each claim, but the times are plain numbers.")
        raise InputError(message)
    if claims.run and (claims.run.shows_development or (claims.run.tells_status and claims.run.latest.is_open.any())):
        text = _("Open claims count at face value. Developing them needs the date or the year of each claim.")
        return replace(experience, notes=(*experience.notes, warning(OPEN_CLAIMS, text)))
    return experience
