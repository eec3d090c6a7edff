"""What became of each row of the file, so that every result reconciles with it."""

from dataclasses import dataclass, field, replace
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

from agloss.core.arrays import Floats, Integers
from agloss.data.roles.roles import Roles
from agloss.text.language import N_
from agloss.text.messages import Remedy


class Cause(StrEnum):
    USED = "used"
    BLANK = "blank"
    WHERE = "where"
    NO_DATE = "no-date"
    EMPTY_AMOUNT = "empty-amount"
    NEGATIVE_AMOUNT = "negative-amount"
    INVALID = "invalid"
    CONTRADICTORY = "contradictory"
    EARLIER_VALUATION = "earlier-valuation"
    STRAY_DATE = "stray-date"
    OUTSIDE_WINDOW = "outside-window"
    AFTER_VALUATION = "after-valuation"
    OTHER_SECTOR = "other-sector"
    PARTIAL_PERIOD = "partial-period"
    UNLINKED = "risk-set-collapse"


CAUSE_WORDS = {
    Cause.USED: N_("Used"),
    Cause.BLANK: N_("Blank rows"),
    Cause.WHERE: N_("Not among the rows chosen"),
    Cause.NO_DATE: N_("No date that can be read"),
    Cause.EMPTY_AMOUNT: N_("No amount"),
    Cause.NEGATIVE_AMOUNT: N_("Negative amounts"),
    Cause.INVALID: N_("Other unusable cells"),
    Cause.CONTRADICTORY: N_("Claims whose rows contradict each other"),
    Cause.EARLIER_VALUATION: N_("Earlier valuations of the claims"),
    Cause.STRAY_DATE: N_("Stray dates"),
    Cause.OUTSIDE_WINDOW: N_("Outside the history"),
    Cause.AFTER_VALUATION: N_("Not known on the valuation date"),
    Cause.OTHER_SECTOR: N_("In other sectors"),
    Cause.PARTIAL_PERIOD: N_("In a part of a period"),
    Cause.UNLINKED: N_("Cut off from the rest by truncation"),
}
_CAUSES = tuple(Cause)


@dataclass(frozen=True)
class Entry:
    cause: Cause
    rows: int
    amount: float | None  # None where the analysis reads no amounts


def _no_rows() -> Integers:
    return np.zeros(0, dtype=np.intp)


@dataclass(frozen=True)
class Ledger:
    roles: Roles
    amounts: Floats | None  # as the file has them
    causes: NDArray[np.int8]  # each row's position among the causes
    # A recovery that was netted shares the fate of a claim that it was taken off.
    recoveries: Integers = field(default_factory=_no_rows)
    recovered_from: Integers = field(default_factory=_no_rows)
    # So does each further transaction or part of a claim share the fate of the row that stands for it.
    parts: Integers = field(default_factory=_no_rows)
    part_of: Integers = field(default_factory=_no_rows)
    window: tuple[str, str] | None = None  # in words
    valued: str | None = None  # the date of a loss run, in words
    remedies: tuple[Remedy, ...] = ()  # that would bring rows back, or mend the choice of them

    @classmethod
    def opened(cls, roles: Roles, amounts: Floats | None, rows: int) -> "Ledger":
        return cls(roles, amounts, np.zeros(rows, dtype=np.int8))

    def without(self, rows: Integers, cause: Cause) -> "Ledger":
        """A row stays under the first cause that it was left out for."""
        rows = rows[self.causes[rows] == 0]
        if not len(rows):
            return self
        causes = self.causes.copy()
        causes[rows] = _CAUSES.index(cause)
        return replace(self, causes=causes)

    def only(self, rows: Integers, cause: Cause) -> "Ledger":
        """The others are left out for this cause."""
        others = self.causes == 0
        others[rows] = others[self.recoveries] = others[self.parts] = False
        return self.without(np.flatnonzero(others), cause)

    def offering(self, *remedies: Remedy) -> "Ledger":
        return replace(self, remedies=(*self.remedies, *remedies))

    def amount_of(self, rows: Integers) -> float:
        """With their claims' other parts."""
        return self._sum(np.union1d(rows, self.parts[np.isin(self.part_of, rows)]) if len(self.parts) else rows)

    def _sum(self, rows: Integers) -> float:
        return 0.0 if self.amounts is None else _total(self.amounts[rows])

    def entries(self) -> list[Entry]:
        """Those used come first. Together they are the whole file."""
        causes = self.causes.copy()
        causes[self.recoveries] = causes[self.recovered_from]
        causes[self.parts] = causes[self.part_of]
        left_out = np.flatnonzero(causes)
        used = None if self.amounts is None else _total(self.amounts[causes == 0] if len(left_out) else self.amounts)
        entries = [Entry(Cause.USED, len(causes) - len(left_out), used)]
        for index in np.flatnonzero(np.bincount(causes[left_out])).tolist():
            rows = left_out[causes[left_out] == index]
            entries.append(Entry(_CAUSES[index], len(rows), None if used is None else self._sum(rows)))
        return entries


def _total(amounts: Floats) -> float:
    with np.errstate(over="ignore", invalid="ignore"):
        total = float(amounts.sum())
        return float(np.nansum(amounts)) if np.isnan(total) else total
