"""The claims that the analyses of extremes work on: pooled or of one sector, in one date's money, and by block."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from agloss.analyses.framework import history_options as history
from agloss.analyses.framework.analysis import Request
from agloss.analyses.framework.development_options import (
    Developing,
    development_choices,
    development_option,
    factors_option,
    tail_factor_option,
)
from agloss.analyses.framework.fields import Choice
from agloss.analyses.framework.history_options import sector_option
from agloss.analyses.framework.options import option
from agloss.analyses.presentation.samples import check_not_all_censored, pooling_notes
from agloss.core.arrays import Flags, Floats, Integers
from agloss.core.caching import cached_property
from agloss.core.estimation.sample import Sample
from agloss.core.model.frequency.history import SLACK
from agloss.core.work import Work
from agloss.data.claims.ledger import Ledger
from agloss.data.parsing.dates import are_years
from agloss.data.table.column import Kind
from agloss.data.time.calendar import CALENDAR_UNITS, period_name
from agloss.data.time.schedules import Schedule
from agloss.data.time.timeline import Moment, Timeline, Unit, Window
from agloss.experience.experience import Scope
from agloss.experience.growth import Prices, Stretches, price_steps
from agloss.experience.windows import Ends
from agloss.text.language import N_, _
from agloss.text.messages import InputError, Note, info

BLOCK_WORDS = {"month": N_("Month"), "quarter": N_("Quarter"), "year": N_("Year")}
# Months are the usual blocks, as long as they hold this many claims on average.
_CLAIMS_IN_BLOCK = 4
_BLOCKS_BESIDE = 24
_FALSE_ALARMS = 0.001


@dataclass(frozen=True)
class ClaimOptions:
    sector: str | None = sector_option()
    block: str | None = option(
        None,
        N_("The largest claim of each"),
        N_("The calendar block. Automatic takes the shortest that holds a few claims."),
        Choice(BLOCK_WORDS),
        unset=N_("Automatic"),
    )
    observed_from: Moment | None = history.observed_from_option(N_("First claim"))
    observed_to: Moment | None = history.observed_to_option(N_("Last claim"))
    inflation: float | None = history.inflation_option(
        N_("None"), help=N_("Brings each claim to the last year's money.")
    )
    price_index: Schedule | None = history.price_index_option(N_("None"))
    development: Developing = development_option()
    development_factors: tuple[float, ...] | None = factors_option()
    development_tail: float | None = tail_factor_option()


@dataclass(frozen=True)
class Blocks:
    unit: Unit
    names: list[str]
    edges: Floats  # positions
    whole: Flags
    claims: Floats
    totals: Floats
    maxima: Floats  # 0 for an empty block
    censored: Flags  # whether it has a right-censored claim, which may have been the largest

    @cached_property
    def unrecorded(self) -> Flags:
        """The runs of empty blocks that are far too long for how often the blocks on either side are empty."""
        is_empty = self.claims == 0
        found = np.zeros(len(is_empty), dtype=bool)
        for start, end in np.flatnonzero(np.diff(is_empty, prepend=False, append=False)).reshape(-1, 2):
            sides = is_empty[max(start - _BLOCKS_BESIDE, 0) : start], is_empty[end : end + _BLOCKS_BESIDE]
            chance = max(
                (side.sum() + 0.5) / (len(side) + 1) for side in sides if len(side) >= max(map(len, sides)) / 2
            )
            found[start:end] = chance ** (end - start) * len(is_empty) < _FALSE_ALARMS
        return found


@dataclass(frozen=True)
class Dating:
    """Each claim's unit of time, from the window's first."""

    timeline: Timeline
    window: Window
    units: Integers

    def stretches(self, *, ahead: float = 0.0) -> Stretches:
        """The history, and its last calendar year or one that many years later."""
        year = CALENDAR_UNITS["year"]
        last = year.number(self.timeline.moments(np.array([self.window.last]))) + ahead
        start, end = self.timeline.exact_positions(year.start(np.append(last, last + 1)))
        if not ahead:
            start, end = max(start, self.window.first), min(end, self.window.end)
        return Stretches(self.timeline, self.window.first, self.window.end, start, end - start, "")


@dataclass(frozen=True)
class IndexedClaims:
    rows: Integers
    sample: Sample
    dating: Dating | None  # None where the claims have no dates
    notes: tuple[Note, ...]
    ledger: Ledger

    def blocks(self, name: str | None) -> Blocks:
        assert self.dating
        timeline, window = self.dating.timeline, self.dating.window
        unit = self._block_unit(name)
        first, last = unit.number(timeline.moments(np.array([window.first, window.last])))
        starts = unit.start(np.arange(first, last + 2))
        edges = timeline.exact_positions(starts)
        block = np.searchsorted(edges[1:-1], window.first + np.arange(window.length), side="right")
        claims, totals, maxima, censored = self._by_unit
        largest = np.zeros(len(starts) - 1)
        np.maximum.at(largest, block, maxima)
        # A history runs from its first claim to its last unless told otherwise, which leaves out a few gaps' time.
        lengths = np.diff(edges)
        slack = np.clip(4 * window.length / len(self.rows), SLACK * lengths, lengths / 4)
        whole = lengths - np.diff(np.clip(edges, window.first, window.end)) <= slack
        sums = [np.bincount(block, each, len(largest)).astype(float) for each in (claims, totals, censored)]
        names = [period_name(unit, start) for start in starts[:-1]]
        return Blocks(unit, names, edges, whole, sums[0], sums[1], largest, sums[2] > 0)

    @cached_property
    def _by_unit(self) -> tuple[Any, ...]:
        assert self.dating
        units, size, values = self.dating.units, round(self.dating.window.length), self.sample.values
        maxima = np.zeros(size)
        np.maximum.at(maxima, units, values)
        censored = np.bincount(units[self.sample.right_censored], minlength=size)
        return np.bincount(units, minlength=size), np.bincount(units, values, size), maxima, censored

    def _block_unit(self, name: str | None) -> Unit:
        assert self.dating and self.dating.timeline.unit
        dated_by, length = self.dating.timeline.unit, self.dating.window.length
        possible = [CALENDAR_UNITS[each] for each in BLOCK_WORDS if CALENDAR_UNITS[each].days >= dated_by.days]
        if name is None:
            claims_a_day = len(self.rows) / (length * dated_by.days)
            return next((unit for unit in possible if claims_a_day * unit.days >= _CLAIMS_IN_BLOCK), possible[-1])
        if CALENDAR_UNITS[name] not in possible:
            message = _("The claims are dated only by the {unit}. Choose a block at least that long.")
            raise InputError(message.format(unit=_(dated_by.label)))
        return CALENDAR_UNITS[name]


def gather(request: Request[Any, Any], work: Work) -> IndexedClaims:
    options: ClaimOptions = request.options
    ends, prices = Ends(options.observed_from, options.observed_to), Prices(options.inflation, options.price_index)
    column = request.table.column(request.roles.time) if request.roles.time else None
    is_dated = column is not None and (column.kind is not Kind.NUMBER or are_years(column.values))
    scope = Scope(ends, only_sector=options.sector, by_day=True, development=development_choices(options))
    is_dated = is_dated or bool(scope.development and scope.development.has_factors)
    experience = request.experience(scope, work) if is_dated else None
    claims = experience.claims if experience else request.claims(work, with_times=False).only_sector(options.sector)
    chosen = claims.chosen(options.sector)
    check_not_all_censored(chosen)
    notes = [*claims.notes, *pooling_notes(chosen, len(claims.named_sectors()))]
    if experience is None or experience.timeline.unit is None:
        if (ends, prices) != (Ends(), Prices()):
            raise InputError(_("A history's ends and its prices need the date of each claim. Choose that column."))
        return IndexedClaims(chosen.rows, chosen.sample, None, tuple(notes), claims.ledger)

    window, sample = experience.window, chosen.sample
    units = (np.concatenate([sector.positions for sector in experience.sectors]) - window.first).astype(np.intp)
    dating = Dating(experience.timeline, window, units)
    if levels := price_steps(prices, dating.stretches()):
        starts = window.first + np.arange(window.length)
        sample = sample.indexed(1 / np.float32(levels.mean(starts, starts + 1)).astype(float)[units])
        notes.append(
            info("inflation", _("Amounts, deductibles and limits are in the money of the history's last year."))
        )
    return IndexedClaims(chosen.rows, sample, dating, tuple(notes), claims.ledger)
