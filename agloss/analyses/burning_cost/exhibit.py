"""Each year's claims: as recorded, then trended, put through the layer and developed; and its exposure."""

from dataclasses import dataclass

import numpy as np

from agloss.analyses.burning_cost.options import BurningCostOptions
from agloss.analyses.loss_model.preparation import Prepared
from agloss.core.arrays import Floats, Integers, ratio, sums_at
from agloss.core.model.frequency.history import SLACK, Steps
from agloss.data.claims.claims import SectorClaims
from agloss.data.time.closing import day_at, day_numbers, exact_positions_of
from agloss.data.time.schedules import Schedule
from agloss.experience.development.development import Development
from agloss.experience.development.grid import Years
from agloss.experience.growth import Prices, Stretches, next_exposure, price_steps
from agloss.text.language import _
from agloss.text.messages import InputError, listed


@dataclass(frozen=True)
class Exhibit:
    years: list[str]
    claims: Floats
    recorded: Floats  # from the ground up
    in_layer: Floats  # how many reach it, once trended
    through: Floats  # how many of those use it up
    trended: Floats  # in the layer, at face value
    as_if: Floats  # and at ultimate
    covered: Floats  # the share of each year that the history has
    exposure: Floats
    next_exposure: float

    @property
    def rates(self) -> Floats:
        return ratio(self.as_if, self.exposure, otherwise=np.nan)


class ExhibitMaker:
    def __init__(self, prepared: Prepared, options: BurningCostOptions, policy_years: Floats | None) -> None:
        self._options, experience = options, prepared.experience
        self._development, self._timeline = experience.development, experience.timeline
        self._stretches: Stretches = prepared.sectors[0].stretches
        self._claims: SectorClaims = experience.recorded_claims.pooled()
        self._positions = np.concatenate([sector.positions for sector in experience.sectors])
        self._occurred = day_numbers(self._timeline.dates(self._claims.times))
        self._ends = [day_at(self._timeline, each) for each in (self._stretches.start, self._stretches.end)]
        own = None if policy_years is None else policy_years[self._claims.rows]
        self._years = Years.of(self._occurred, options.year_start, own, within=self._ends)
        self._edges = exact_positions_of(self._timeline, self._years.edges)
        prices = Prices(options.inflation, options.price_index, options.next_inflation)
        self._prices: Steps | None = price_steps(prices, self._stretches)

    def exhibit(self) -> Exhibit:
        years, values, covered = self._years, self._claims.sample.values, self._covered()
        levels = self._prices.mean(self._positions, self._positions + 1) if self._prices else np.ones(len(values))
        trended = self._layer(values / levels)
        as_if = self._at_ultimate(self._development, levels) if self._development else years.totals(trended)
        exposure, next_period = self._exposures(covered)
        return Exhibit(
            years.names,
            years.totals(np.ones(len(values))),
            years.totals(values),
            years.totals((trended > 0) * 1.0),
            years.totals((trended >= (self._options.limit or np.inf)) * 1.0),
            years.totals(trended),
            as_if,
            covered,
            exposure,
            next_period,
        )

    def _layer(self, amounts: Floats) -> Floats:
        return np.clip(amounts - (self._options.deductible or 0), 0, self._options.limit or np.inf)

    def _at_ultimate(self, development: Development, levels: Floats) -> Floats:
        book, years = development.book, self._years
        places, deducted = book.places(self._claims.rows), book.claims.sample.values - book.claims.payments
        level_of_place = np.ones(len(book))
        level_of_place[places] = levels

        def paid_by_layer(own: Integers, payments: Floats) -> Floats:
            return self._layer((payments + deducted[own]) / level_of_place[own])

        expected = development.expected_values(paid_by_layer)
        known = years.totals(expected[places])
        # The development's years may begin before the exhibit's, and hold claims outside its history.
        year_of_own = np.clip(
            np.arange(len(years)) + years.first - development.years.first, 0, len(development.years) - 1
        )
        counts = years.totals(np.ones(len(places)))
        inside = np.minimum(ratio(counts, development.years.totals(np.ones(len(book)))[year_of_own]), 1)
        year_levels = np.ones(len(development.years))
        year_levels[year_of_own[counts > 0]] = ratio(years.totals(levels), counts)[counts > 0]

        def paid_late(own: Integers, payments: Floats, year: int) -> Floats:
            return self._layer((payments + deducted[own]) / year_levels[year])

        return known + inside * development.unreported_costs(paid_late)[year_of_own]

    def _covered(self) -> Floats:
        """A policy year has claims for as long after its start as the complete ones had."""
        years, (start, end) = self._years, self._ends
        if not years.is_by_policy:
            shares = np.diff(np.clip(years.edges, start, end)) / np.diff(years.edges)
        else:
            lags = self._occurred - years.edges[years.of_claims]
            earliest, latest = np.quantile(lags, [0.01, 0.99])
            is_complete = ((years.edges[:-1] + earliest >= start) & (years.edges[:-1] + latest <= end))[years.of_claims]
            usual = np.sort(lags[is_complete] if is_complete.any() else lags)
            shares = np.diff(np.searchsorted(usual, np.array([[start], [end]]) - years.edges[:-1]), axis=0)[0] / len(
                usual
            )
        return np.where(shares > 1 - SLACK, 1, shares)

    def _exposures(self, covered: Floats) -> tuple[Floats, float]:
        """With no table, a year counts as one."""
        options, stretches = self._options, self._stretches
        measure, years_ahead = options.measure_of_exposure, stretches.horizon / stretches.year
        if not measure.table:
            growth = measure.growth or 0
            late = options.months_late * stretches.year / 12 * self._years.is_by_policy
            inside = np.clip(self._edges + late, stretches.start, stretches.end)
            return covered * stretches.growing(growth, inside[:-1], inside[1:]) / stretches.next_at_rate(
                growth
            ), years_ahead
        placed = stretches.placed(measure.table, measure.name)
        following = next_exposure(measure, stretches) * stretches.horizon / placed.period_length
        if self._years.is_by_policy:
            return covered * self._by_label(
                options.exposure or options.on_level_premiums or (), measure.name
            ), following
        steps = placed.steps(stretches.start, stretches.end)
        inside = np.clip(self._edges, stretches.start, stretches.end)
        rows = np.diff(Steps(steps.edges, steps.levels / np.diff(steps.edges)).integral(inside))
        return covered * ratio(rows, np.diff(inside) / np.diff(self._edges)), following

    def _by_label(self, table: Schedule, name: str) -> Floats:
        first = self._years.first
        years = np.array([int(period[:4]) for period, _value in table]) - first
        is_used = (years >= 0) & (years < len(self._years))
        totals = sums_at(years[is_used], np.array([value for _period, value in table])[is_used], len(self._years))
        if missing := [self._years.names[each] for each in np.flatnonzero(totals == 0)]:
            raise InputError(
                _("{table} has no value for {periods}. Add them.").format(table=name, periods=listed(missing))
            )
        return totals
