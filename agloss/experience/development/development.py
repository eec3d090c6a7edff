"""A book's claims at their ultimate cost, with the claims that it still lacks."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from agloss.core.arrays import GOLDEN_STEP, Flags, Floats, Integers, ratio, sums_at
from agloss.core.caching import cached_property
from agloss.core.development.late_amounts import late_amount_factors
from agloss.core.development.pattern import Standing
from agloss.core.development.reporting import Reports, placed_delays
from agloss.core.development.run_off import Group, RunOff, widened
from agloss.core.development.unreported import Cells, Unreported
from agloss.core.model.development_error import DevelopmentError
from agloss.core.model.frequency.history import Steps
from agloss.core.work import Stream, Work, generator
from agloss.data.claims.claims import SectorClaims
from agloss.data.time.closing import exact_positions_of
from agloss.data.time.timeline import Timeline
from agloss.experience.development.book import Book
from agloss.experience.development.grid import YEAR, Grid, Years
from agloss.experience.development.steps import SeenSteps, ages_on
from agloss.experience.development.typed import by_year, factored
from agloss.text.language import _
from agloss.text.messages import MissingRole
from agloss.text.names import folded

# Smaller sectors develop as one group; and if that has hardly any claims, with the largest.
_FEWEST_FOR_A_GROUP, _FEWEST_POOLED = 300, 30
_CLAIMS_SIMULATED, _FEWEST_REPLICATES, _MOST_REPLICATES = 2_000_000, 10, 150
# The weight of each year against the next, in the level that an adaptive outlook starts from.
_FADING = 0.6


@dataclass(frozen=True)
class DevelopmentChoices:
    factors: tuple[float, ...] | None = None  # to ultimate, the youngest year's first
    sector_factors: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    paid_factors: tuple[float, ...] | None = None  # with these too, an ultimate is the mean of two projections
    tail_factor: float | None = None
    seed: int = 1
    replicates: int | None = None  # by default, enough for the expected values
    is_trial: bool = False  # of a back-test, which makes do with fewer
    start_month: int = 1
    policy_years: Floats | None = None  # for each row of the table

    @property
    def has_factors(self) -> bool:
        return bool(self.factors or self.sector_factors)

    def factors_of(self, sector: str | None) -> tuple[float, ...] | None:
        own = (factors for name, factors in self.sector_factors.items() if folded(name) == folded(sector or ""))
        return next(own, self.factors)


@dataclass(frozen=True)
class DevelopedGroup:
    places: Integers  # in the book
    ultimates: Floats  # one outcome, spread as all are
    unreported: Unreported | None
    run_off: RunOff | None = None  # None under typed factors, which have `known_shares` in its place
    known_shares: Floats | None = None

    @property
    def expected(self) -> Floats:
        return self.run_off.expected if self.run_off else self.ultimates


class Development:
    def __init__(self, book: Book, choices: DevelopmentChoices, work: Work) -> None:
        self.book, self.choices = book, choices
        policy_years = None if choices.policy_years is None else choices.policy_years[book.claims.rows]
        self.years = Years.of(book.occurred, choices.start_month, policy_years)
        self.grid = Grid.of(min(book.occurred.min(), book.date), book.date, book.unit)
        self._ages = self.grid.ages(book.occurred)
        self._group_of_sector = self._grouping()
        groups = [self._group_of_sector[book.sector] == index for index in range(self._group_of_sector.max() + 1)]
        self._delays = np.zeros(len(book), dtype=np.intp)
        for members in groups if book.arrival else ():
            self._delays[members] = self._delays_of(members)
        self.steps = SeenSteps.of(book, self._reported, work) if book.shows_development else None
        self.groups = {
            index: self._develop(index, members, work.step(index, len(groups)))
            for index, members in enumerate(groups)
            if members.any()
        }

    @cached_property
    def ultimates(self) -> Floats:
        return self._gathered({index: group.ultimates for index, group in self.groups.items()})

    @cached_property
    def expected(self) -> Floats:
        return self._gathered({index: group.expected for index, group in self.groups.items()})

    @cached_property
    def at_late_prices(self) -> Floats:
        """The ultimates, moved by any trend in size to when the unreported claims occurred, on average."""
        moved = {
            index: group.unreported.at_late_prices(group.ultimates) if group.unreported else group.ultimates
            for index, group in self.groups.items()
        }
        return np.minimum(self._gathered(moved), self.book.claims.largest_payments)

    @cached_property
    def _as_all_will_be(self) -> Floats:
        factors = {
            index: late_amount_factors(group.unreported) if group.unreported and group.run_off else np.ones(1)
            for index, group in self.groups.items()
        }
        return self.ultimates * self._gathered(factors)

    def expected_values(self, cover: Callable[[Integers, Floats], Floats]) -> Floats:
        """For each claim, of what a cover pays, given the places of some claims and what they come to."""
        values = np.empty(len(self.book))
        for group in self.groups.values():
            run_offs = group.run_off.kept if group.run_off else ()
            standing = self.book.claims.payments[group.places] if run_offs else group.ultimates
            own = unmoved = cover(group.places, standing)
            for each in run_offs:
                change = cover(group.places[each.claims], each.amounts) - unmoved[each.claims]
                own = own + sums_at(each.claims, change, len(own)) / len(run_offs)
            values[group.places] = own
        return values

    def unreported_costs(self, cover: Callable[[Integers, Floats, int], Floats] | None = None) -> Floats:
        """By year. A cover is given the places of known claims, what their likes cost in some year, and that year."""
        totals = np.zeros(len(self.years))
        for group in self.groups.values():
            places, largest = group.places, self.book.claims.largest_payments[group.places]
            if group.known_shares is not None:
                year = self.years.of_claims[places]
                for index in np.flatnonzero(group.known_shares < 1).tolist():
                    own = group.ultimates[year == index]
                    paid = cover(places[year == index], own, index) if cover else own
                    totals[index] += paid.sum() * (1 / group.known_shares[index] - 1)
            elif group.unreported and cover:
                of_donors = partial(cover, places[group.unreported.donors])
                totals += group.unreported.expected_costs(group.ultimates, largest, of_donors)
            elif group.unreported:
                totals += group.unreported.expected_costs(group.expected, largest)
        return totals

    def developed(self, claims: SectorClaims) -> SectorClaims:
        """Some of the book's, at amounts that are like those of all claims of their period, reported or not."""
        return claims.with_payments(self._as_all_will_be[self.book.places(claims.rows)])

    def group_of(self, sector: str | None) -> DevelopedGroup:
        return self.groups[int(self._group_of_sector[self.book.sector_names.index(sector)])]

    def reported_share(self, sector: str | None, timeline: Timeline) -> Steps | None:
        """Of the claims at each time. It acts as an exposure."""
        group, edges = self.group_of(sector), self.grid.of_losses[::-1]
        shares = group.unreported.shares[::-1] if group.unreported else np.ones(len(self.grid))
        steps = Steps(edges, shares)
        if group.known_shares is not None:
            start, end = self.book.occurred[group.places].min(), max(self._last_day(group.places), edges[0] + 1)
            ends = np.clip(self.years.edges, start, end)
            means = ratio(np.diff(steps.integral(ends)), np.diff(ends), otherwise=1.0)
            steps = steps.times(Steps(self.years.edges, group.known_shares / means))
        if np.allclose(steps.levels, 1, atol=1e-6):
            return None
        return Steps(exact_positions_of(timeline, steps.edges), steps.levels)

    def error(self, claims: SectorClaims) -> DevelopmentError | None:
        """Of the total of the years that these claims of one sector are in."""
        run_off = self.group_of(claims.name).run_off
        years = np.unique(self.years.of_claims[self.book.places(claims.rows)])
        if run_off is None or not (drawn := (run_off.known + run_off.unreported)[:, years]).any():
            return None
        totals = widened(drawn, drawn.mean(axis=0))
        weighted = (totals @ weights for weights in (np.ones(len(years)), _FADING ** (years[-1] - years)))
        return DevelopmentError(*(np.log(np.maximum(ratio(each, each.mean(), 1.0), 0.1)) for each in weighted))

    def _gathered(self, by_group: Mapping[int, Floats]) -> Floats:
        values = np.empty(len(self.book))
        for index, own in by_group.items():
            values[self.groups[index].places] = own
        return values

    def _grouping(self) -> Integers:
        sizes = np.bincount(self.book.sector, minlength=len(self.book.sector_names))
        is_factored = np.array([self.choices.factors_of(name) is not None for name in self.book.sector_names])
        is_small = (sizes < _FEWEST_FOR_A_GROUP) & ~is_factored
        leader = np.where(is_small, is_small.argmax(), np.arange(len(sizes)))
        if sizes[is_small].sum() < _FEWEST_POOLED and (~is_small & ~is_factored).any():
            leader[is_small] = (sizes * ~is_factored).argmax()
        return np.unique(leader, return_inverse=True)[1]

    def _delays_of(self, members: Flags) -> Integers:
        arrival, ages = self.book.arrival, self._ages[members]
        assert arrival
        least, most = (
            np.maximum(ages - self.grid.report_ages(days[members]), 0) for days in (arrival.first, arrival.last)
        )
        if np.array_equal(least, most):
            return least
        return placed_delays(ages, least, most, len(self.grid), (np.arange(len(ages)) + 0.5) * GOLDEN_STEP % 1)

    @cached_property
    def _reported(self) -> Floats:
        arrival = self.book.arrival
        assert arrival
        return np.clip(self.grid.report_days(self._ages - self._delays), arrival.first, arrival.last)

    def _develop(self, index: int, members: Flags, work: Work) -> DevelopedGroup:
        book, choices, places = self.book, self.choices, np.flatnonzero(members)
        claims, year = book.claims.at(places), self.years.of_claims[places]
        is_open = np.ones(len(places), dtype=bool) if book.is_open is None else book.is_open[places]
        if factors := choices.factors_of(book.sector_names[book.sector[places[0]]]):
            return self._by_factors(places, is_open, by_year(factors, len(self.years)))
        pattern = self.steps.pattern(members, choices.tail_factor) if self.steps else None
        ages = ages_on(book.date, self._reported[places], self.steps.length) if self.steps else np.zeros_like(year)
        group = Group(
            index, Standing(claims.payments, ages, is_open), claims.largest_payments, year, len(self.years), pattern
        )
        unreported = self._unreported(places, group.outcome(generator(choices.seed, Stream.DEVELOPMENT, index, 0))[0])
        usual = int(np.clip(_CLAIMS_SIMULATED / len(book), _FEWEST_REPLICATES, _MOST_REPLICATES))
        usual = max(usual // 8, 3) if choices.is_trial else usual
        run_off = RunOff.simulated(group, unreported, choices.replicates or usual, choices.seed, work)
        return DevelopedGroup(places, run_off.typical, unreported, run_off)

    def _by_factors(self, places: Integers, is_open: Flags, factors: Floats) -> DevelopedGroup:
        claims, year = self.book.claims.at(places), self.years.of_claims[places]
        if self.choices.paid_factors:
            if self.book.outstanding is None:
                raise MissingRole(_("Factors for the paid need the column of what is paid. Choose it, or remove them."))
            incurred, unpaid = (
                sums_at(year, each, len(factors)) for each in (claims.payments, self.book.outstanding[places])
            )
            factors = (
                factors + by_year(self.choices.paid_factors, len(factors)) * ratio(incurred - unpaid, incurred, 1.0)
            ) / 2
        unreported = self._unreported(places, claims.payments)
        reported = unreported.shares_by_year if unreported else np.ones(len(factors))
        each = factored(claims.payments, claims.largest_payments, is_open, year, factors, reported)
        return DevelopedGroup(places, each.ultimates, unreported, known_shares=each.known_shares)

    def _unreported(self, places: Integers, costs: Floats) -> Unreported | None:
        book, grid, ages, delays = self.book, self.grid, self._ages[places], self._delays[places]
        if book.arrival is None:
            return None
        reports = Reports.of(ages, delays, len(grid))
        if book.arrival.is_timed[places].all():
            reports = reports.at_todays_speed()
        is_coarse, first = book.unit.days > 7, book.occurred[places].min()
        exposed = grid.shares_within(first, self._last_day(places))
        cells = Cells(
            (book.date - grid.middles) / YEAR,
            np.ceil(exposed) if is_coarse else np.maximum(exposed, 0.02 * (np.bincount(ages, minlength=len(grid)) > 0)),
            grid.shares_within(-np.inf, book.date + 1),
            self.years.in_cells(grid, self._ages),
        )
        return Unreported(reports, cells, ages, delays, book.arrival.is_timed[places], costs)

    def _last_day(self, places: Integers) -> float:
        """The day after the last on which claims could occur: the valuation date, unless they had stopped before."""
        book, occurred = self.book, self.book.occurred[places]
        last = float(occurred.max()) + book.unit.days
        if book.arrival is None:
            return last
        # Of the claims of the year before the last, how many would have been reported in the silence since?
        delays = (book.arrival.first + book.arrival.last)[places] / 2 - occurred
        recent, silence = occurred > last - YEAR, book.date + 1 - last
        rate = recent.sum() / min(YEAR, last - occurred.min())
        return book.date + 1 if rate * np.maximum(silence - delays, 0).mean() < 5 else last

    @property
    def end(self) -> float:
        """The day after the last on which claims could occur."""
        return self._last_day(np.arange(len(self.book)))
