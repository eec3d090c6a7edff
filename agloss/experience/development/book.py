"""The claims that were known on some day, with when each became known. Days count from 1970."""

from dataclasses import dataclass, replace

import numpy as np

from agloss.core.arrays import Flags, Floats, Integers
from agloss.core.caching import cached_property
from agloss.data.claims.claims import Claims, SectorClaims
from agloss.data.claims.loss_runs.run import LossRun, Snapshot
from agloss.data.time.closing import day_numbers
from agloss.data.time.timeline import Timeline, Unit


@dataclass(frozen=True)
class Arrival:
    """Each claim came into the file on some day from `first` to `last`."""

    first: Floats
    last: Floats
    is_timed: Flags  # false for one that was there at the first valuation, with no date of report

    def take(self, chosen: Flags) -> "Arrival":
        return Arrival(self.first[chosen], self.last[chosen], self.is_timed[chosen])


@dataclass(frozen=True)
class Book:
    claims: SectorClaims  # of all sectors, in an order that does not depend on the file's
    sector: Integers
    sector_names: tuple[str | None, ...]
    occurred: Floats
    arrival: Arrival | None
    is_open: Flags | None
    outstanding: Floats | None
    run: LossRun | None
    date: float  # of the valuation
    unit: Unit  # the coarsest in which losses and reports are dated
    records_begin: float | None = None  # where that seems to be after the claims do

    @classmethod
    def of(cls, claims: Claims, timeline: Timeline, unit: Unit, reported: Floats | None, date: float) -> "Book":
        """`reported` has a day for each row of the table."""
        whole, run = claims.pooled(), claims.run
        sector = np.repeat(np.arange(len(claims.sectors)), [len(each.rows) for each in claims.sectors])
        occurred = day_numbers(timeline.dates(whole.times))
        if run and run.shows_development:
            order = np.argsort(run.claim_of_row[whole.rows])
        else:
            order = np.lexsort((whole.sample.values, *([] if reported is None else [reported[whole.rows]]), occurred))
        whole, occurred = whole.at(order), occurred[order]
        latest = run.latest.take(run.claim_of_row[whole.rows]) if run else None
        return cls(
            whole,
            sector[order],
            tuple(each.name for each in claims.sectors),
            occurred,
            _arrival(run, whole.rows, occurred, reported),
            latest.is_open if run and latest and run.tells_status else None,
            np.nan_to_num(latest.incurred - latest.paid) if run and latest and run.tells_paid else None,
            run,
            date,
            unit,
        )

    def __len__(self) -> int:
        return len(self.occurred)

    @property
    def shows_development(self) -> bool:
        return bool(self.run and self.run.shows_development and self.run.valuations[1] <= self.date)

    @cached_property
    def numbers(self) -> Integers:
        """Each claim's place in the loss run."""
        assert self.run
        return self.run.claim_of_row[self.claims.rows]

    @cached_property
    def _place_of_row(self) -> Integers:
        places = np.full(self.claims.rows.max() + 2, -1)
        places[self.claims.rows] = np.arange(len(self))
        return places

    def snapshot(self, day: float) -> Snapshot:
        assert self.run
        return self.run.at(day, self.numbers)

    def places(self, rows: Integers) -> Integers:
        """Of the table's rows among these claims, or −1."""
        return self._place_of_row[np.minimum(rows, len(self._place_of_row) - 1)]

    def take(self, chosen: Flags) -> "Book":
        return replace(
            self,
            claims=self.claims.take(chosen),
            sector=self.sector[chosen],
            occurred=self.occurred[chosen],
            arrival=self.arrival and self.arrival.take(chosen),
            is_open=None if self.is_open is None else self.is_open[chosen],
            outstanding=None if self.outstanding is None else self.outstanding[chosen],
        )

    def on(self, day: float) -> "Book | None":
        """As it was known at the last valuation up to that day. None if nothing was, or development could not be."""
        if self.run and self.run.shows_development:
            valued = self.run.valued_by(day)
            if valued is None or valued < self.run.valuations[1]:
                return None
            snapshot = self.snapshot(valued)
            states, is_known = snapshot.states, snapshot.is_known
            then = replace(
                self,
                claims=self.claims.with_payments(np.nan_to_num(states.incurred)),
                is_open=None if self.is_open is None else states.is_open,
                outstanding=None if self.outstanding is None else np.nan_to_num(states.incurred - states.paid),
                date=valued,
            )
        else:
            then, is_known = replace(self, date=day), (self.arrival.last if self.arrival else self.occurred) <= day
        return then.take(is_known) if is_known.any() else None


def _arrival(run: LossRun | None, rows: Integers, occurred: Floats, reported: Floats | None) -> Arrival | None:
    if not (run and run.shows_development):
        days = None if reported is None else np.maximum(reported[rows], occurred)
        return None if days is None else Arrival(days, days, np.ones(len(rows), dtype=bool))
    listed = run.day[run.first_entries[run.claim_of_row[rows]]]
    before = np.searchsorted(run.valuations, listed) - 1
    first = np.minimum(np.maximum(np.where(before >= 0, run.valuations[before] + 1, occurred), occurred), listed)
    if reported is None:
        return Arrival(first, listed, before >= 0)
    # A report that is dated before a valuation which does not list it was booked later.
    days = np.clip(reported[rows], first, listed)
    return Arrival(days, days, np.ones(len(rows), dtype=bool))
