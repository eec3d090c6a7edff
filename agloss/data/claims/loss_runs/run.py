"""What was known of each claim, and when."""

from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np
import pandas as pd

from agloss.core.arrays import Flags, Floats, Integers
from agloss.core.caching import cached_property


class Form(Enum):
    LISTING = auto()  # one valuation
    VALUATIONS = auto()  # every claim, on each of a few dates
    CHANGES = auto()  # a row whenever something happened to a claim


@dataclass(frozen=True)
class States:
    """Of claims, each on some date."""

    incurred: Floats
    paid: Floats  # NaN where the file does not say
    is_open: Flags  # true where it does not say

    def take(self, chosen: Integers | Flags) -> "States":
        return States(self.incurred[chosen], self.paid[chosen], self.is_open[chosen])


@dataclass(frozen=True)
class Snapshot:
    """Every claim on one day. One that was not known yet has the state of some other."""

    states: States
    is_known: Flags
    is_current: Flags  # false for an open claim that a valuation should list, and does not


@dataclass(frozen=True)
class LossRun:
    """Its entries are in order of claim and then of day. Days count from 1970."""

    form: Form
    claim: Integers
    day: Floats  # zero in a listing with no date
    states: States
    rows: Integers  # for each claim, the row of the table that stands for it
    claim_of_row: Integers  # −1 for a row of no claim
    date: float | None  # of the latest valuation, if the file dates it
    tells_status: bool
    tells_paid: bool

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def first_entries(self) -> Integers:
        return np.flatnonzero(np.diff(self.claim, prepend=-1))

    @cached_property
    def last_entries(self) -> Integers:
        return np.flatnonzero(np.diff(self.claim, append=len(self)))

    @cached_property
    def latest(self) -> States:
        return self.states.take(self.last_entries)

    @cached_property
    def valuations(self) -> Floats:
        """The days that have an entry."""
        return np.sort(pd.unique(self.day))

    @cached_property
    def are_followed_by_a_gap(self) -> Flags:
        """For each entry, whether its claim has none on the next of those days."""
        place = np.searchsorted(self.valuations, self.day)
        is_followed = np.append((np.diff(place) == 1) & (np.diff(self.claim) == 0), False)
        return (place < len(self.valuations) - 1) & ~is_followed

    @property
    def shows_development(self) -> bool:
        return self.form is not Form.LISTING and self.date is not None and len(self.valuations) > 1

    def at(self, day: float, claims: Integers | slice = slice(None)) -> Snapshot:
        so_far = np.add.reduceat(self.day <= day, self.first_entries, dtype=np.intp)[claims]
        entries = self.first_entries[claims] + np.maximum(so_far - 1, 0)
        states, is_known = self.states.take(entries), so_far > 0
        if self.form is not Form.VALUATIONS:
            return Snapshot(states, is_known, is_known)
        return Snapshot(states, is_known, is_known & ((self.day[entries] == day) | ~states.is_open))

    def valued_by(self, day: float) -> float | None:
        """The last day, up to this one, on which the state of every claim is known."""
        if day < self.valuations[0]:
            return None
        return float(self.valuations[self.valuations <= day][-1]) if self.form is Form.VALUATIONS else day

    def with_states(self, states: States) -> "LossRun":
        return replace(self, states=states)
