"""What is still to be paid, by accident year and by part."""

from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Floats
from agloss.core.development.run_off import widened
from agloss.experience.development.book import Book
from agloss.experience.development.development import Development
from agloss.experience.development.grid import Years


@dataclass(frozen=True)
class Unpaid:
    """Each array has a figure for each year; draws have a row of them for each run-off, or are None."""

    years: list[str]
    claims: Floats
    open_claims: Floats
    paid: Floats
    case_reserves: Floats
    ibner: Floats
    unreported_claims: Floats
    ibnr: Floats
    open_draws: Floats | None
    unreported_draws: Floats | None

    @property
    def of_open(self) -> Floats:
        return self.case_reserves + self.ibner

    @property
    def total(self) -> Floats:
        return self.of_open + self.ibnr

    @property
    def total_draws(self) -> Floats | None:
        """None where the open claims have no distribution, since the rest alone would seem too sure."""
        if self.open_draws is None:
            return None
        return self.open_draws + (self.ibnr if self.unreported_draws is None else self.unreported_draws)

    @classmethod
    def of(cls, book: Book, development: Development | None) -> "Unpaid":
        years, incurred = Years.of(book.occurred, 1), book.claims.payments
        is_open = np.ones(len(book), dtype=bool) if book.is_open is None else book.is_open
        reserves = years.totals(
            incurred * is_open if book.outstanding is None else np.minimum(book.outstanding, incurred)
        )
        nothing: Floats = np.zeros(len(years))
        ibner = ibnr = counts = nothing
        open_draws = unreported_draws = None
        if development:
            ibner, ibnr = years.totals(development.expected - incurred), development.unreported_costs()
            groups = development.groups.values()
            run_offs = [group.run_off for group in groups if group.run_off]
            counts = sum((each.unreported.expected_claims.sum(axis=1) for each in groups if each.unreported), counts)
            if len(run_offs) == len(groups) and (all(each.group.pattern for each in run_offs) or not is_open.any()):
                open_draws = widened(np.sum([each.known for each in run_offs], axis=0), reserves + ibner)
            if len(run_offs) == len(groups) and book.arrival:
                unreported_draws = widened(np.sum([each.unreported for each in run_offs], axis=0), ibnr)
        claims, open_claims = years.totals(np.ones(len(book))), years.totals(is_open * (book.is_open is not None) * 1.0)
        paid = years.totals(incurred) - reserves
        return cls(years.names, claims, open_claims, paid, reserves, ibner, counts, ibnr, open_draws, unreported_draws)


def ninety_percent_range(draws: Floats | None, year: int | None = None) -> tuple[float, float]:
    """Of one year, or of all."""
    if draws is None:
        return np.nan, np.nan
    low, high = np.quantile(draws.sum(axis=1) if year is None else draws[:, year], [0.05, 0.95])
    # A neighbour's step may take a claim below what it has been paid, which evens out over many.
    return float(max(low, 0) if high > 0 else low), float(high)
