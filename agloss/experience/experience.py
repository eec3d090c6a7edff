"""Each sector's claims in its observation window, at their ultimate cost where they can be developed."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from agloss.core.arrays import Floats, Integers, sums_at
from agloss.core.model.frequency.history import Steps
from agloss.core.work import Work
from agloss.data.claims.claims import Claims, SectorClaims
from agloss.data.claims.ledger import Ledger
from agloss.data.time.closing import day_at
from agloss.data.time.timeline import Horizon, Moment, Timeline, Window
from agloss.experience.completion import Completion
from agloss.experience.development.book import Book
from agloss.experience.development.development import Development, DevelopmentChoices
from agloss.experience.periods import WholePeriods, whole_periods
from agloss.experience.windows import Ends
from agloss.text.messages import Note
from agloss.text.names import folded


@dataclass(frozen=True)
class Scope:
    """What an analysis asks of the experience."""

    ends: Ends = field(default_factory=Ends)
    sector_ends: Mapping[str, Ends] = field(default_factory=dict)  # of the sectors that have their own
    period: Horizon | None = None  # one with a unit lets a spreadsheet's day numbers be read as dates
    only_sector: str | None = None
    by_day: bool = False  # whether to ignore times of day
    one_window: bool = False  # for all sectors, though each has gaps of its own
    completes_counts: bool = False  # for the claims not yet reported, where reports are dated
    valuation_date: Moment | None = None
    smallest_sector: int = 0
    kept_apart: frozenset[str] = frozenset()  # sectors that are never pooled
    development: DevelopmentChoices | None = None  # None takes the claims at face value
    year_start: int | None = None  # the month of years that a history is taken to fill, if its claims all but do
    develops_window_alone: bool = False  # as a reserve does; otherwise the claims outside it show how claims develop

    def ends_of(self, sector: str | None) -> Ends:
        own = next((ends for name, ends in self.sector_ends.items() if folded(name) == folded(sector or "")), Ends())
        return Ends(
            self.ends.first if own.first is None else own.first, self.ends.last if own.last is None else own.last
        )


@dataclass(frozen=True)
class SectorExperience:
    claims: SectorClaims  # those inside the window, as recorded
    window: Window
    positions: Floats  # of those claims, on the timeline
    developed: SectorClaims | None = None  # the same claims, at ultimate
    reported: Steps | None = None  # the share of its claims that is known, where that comes from their development

    @property
    def at_ultimate(self) -> SectorClaims:
        return self.developed or self.claims


@dataclass(frozen=True)
class Experience:
    sectors: tuple[SectorExperience, ...]  # each has a claim
    timeline: Timeline
    window: Window  # of the sectors that have none of their own
    end: float  # of the latest window, whether or not its sector has a claim
    scope: Scope
    ledger: Ledger
    notes: tuple[Note, ...]
    completion: Completion | None = None  # of the counts alone, where there is no development
    development: Development | None = None
    book: Book | None = None  # of a loss run, or of claims that were developed

    @property
    def claims(self) -> Claims:
        return Claims(tuple(sector.at_ultimate for sector in self.sectors), self.notes, self.ledger)

    @property
    def recorded_claims(self) -> Claims:
        return Claims(tuple(sector.claims for sector in self.sectors), self.notes, self.ledger)

    def developed_by(self, development: Development) -> "Experience":
        """With those of its claims that the development knows."""

        def developed(sector: SectorExperience) -> SectorExperience:
            is_known = development.book.places(sector.claims.rows) >= 0
            claims = sector.claims.take(is_known)
            if not len(claims.rows):
                return replace(sector, claims=claims)
            reported = development.reported_share(claims.name, self.timeline)
            reported = reported and reported.reaching(sector.window.first, sector.window.end)
            return SectorExperience(
                claims, sector.window, sector.positions[is_known], development.developed(claims), reported
            )

        sectors = tuple(sector for sector in map(developed, self.sectors) if len(sector.claims.rows))
        return replace(self, sectors=sectors, completion=None, development=development, book=development.book)

    def before(self, position: float, work: Work) -> "Experience | None":
        """Of claims that were developed: as they were known just before then. None if too little was."""
        assert self.development
        book = self.development.book.on(day_at(self.timeline, position) - 1)
        choices = replace(self.development.choices, is_trial=True)
        return self.developed_by(Development(book, choices, work)) if book else None

    def whole_periods(self, period: Horizon | None) -> WholePeriods:
        ends_given = self.scope.ends.are_given
        return whole_periods(self.timeline, self.window, self.claims.count, period, ends_given=ends_given)

    def by_period(self, claims: SectorClaims, periods: WholePeriods, values: Floats | None = None) -> Floats:
        """The number of the claims in each, or the sum of their values."""
        index = periods.of(self.timeline.positions(claims.times)) + 1
        return sums_at(index, np.ones(len(index)) if values is None else values, len(periods) + 1)[1:]

    def rows_outside(self, claims: SectorClaims, periods: WholePeriods) -> Integers:
        return claims.rows[periods.of(self.timeline.positions(claims.times)) < 0]
