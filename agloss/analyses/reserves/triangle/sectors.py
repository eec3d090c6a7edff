"""Each sector's own triangle, and their reserves added up."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from agloss.analyses.reserves.triangle.methods import Methods
from agloss.analyses.reserves.triangle.names import CHAIN_LADDER, SELECTED, SETTLEMENT_RATE
from agloss.analyses.reserves.triangle.reserves import Reserves
from agloss.core.arrays import Floats
from agloss.core.reserving.cash_flows import CashFlows, lognormal_quantiles, padded_sum
from agloss.core.reserving.dependence import added_variance, coupled_sum, residual_correlation
from agloss.core.reserving.diagnostics import link_residuals
from agloss.core.reserving.mack import RunOff
from agloss.core.reserving.triangle import Estimate
from agloss.core.work import Stream, generator
from agloss.text import formatting
from agloss.text.language import Phrase, _
from agloss.text.messages import Note, info, listed, quoted
from agloss.text.sectors import for_sectors

# The share of the total's variance that may be Mack's, in sectors that the range's own model cannot take.
_MOST_BORROWED = 0.2
_DRAWS = 20_000


@dataclass(frozen=True)
class Sector:
    name: str
    methods: Methods
    reserves: Reserves


class Total:
    """The sectors' errors are joined by one correlation, that of their link ratios' residuals."""

    def __init__(self, sectors: Sequence[Sector], origins: tuple[str, ...], seed: int) -> None:
        self._sectors, self._origins, self._seed = sectors, origins, seed
        self._parts = [each.reserves for each in sectors]
        width = max(each.methods.triangle.width for each in sectors)
        grids = [self._placed(each.reserves, link_residuals(each.methods.pattern.links), np.nan) for each in sectors]
        padded = [np.pad(grid, ((0, 0), (0, width - grid.shape[1])), constant_values=np.nan) for grid in grids]
        self.correlation = residual_correlation(np.array(padded))

    def reserves(self) -> Reserves:
        parts = self._parts
        names = [
            name for name in parts[0].estimates if name != SELECTED and all(name in each.estimates for each in parts)
        ]
        estimates = {name: self._added([each.estimates[name] for each in parts]) for name in names}
        draws = {name: self._coupled([each.draws[name] for each in parts]) for name in names if name in parts[0].draws}
        notes = [self._correlation_note()]
        if SETTLEMENT_RATE not in draws and (mixed := self._mixed_range()):
            draws[SETTLEMENT_RATE] = mixed[0]
            notes.append(mixed[1])
        leads = {each.lead for each in parts}
        lead = leads.pop() if len(leads) == 1 else SELECTED
        if lead == SELECTED:
            estimates = {SELECTED: self._added([each.answer for each in parts])} | estimates
        paid = sum(self._placed(each, each.paid) for each in parts)
        return Reserves(
            self._origins,
            np.asarray(paid),
            estimates,
            self._lacking(),
            lead,
            draws,
            self._flows(),
            self._run_off(),
            tuple(notes),
            {},
        )

    def _placed(self, part: Reserves, values: Floats, otherwise: float = 0.0) -> Floats:
        """By the origins of all the sectors."""
        placed = np.full((len(self._origins), *values.shape[1:]), otherwise)
        placed[[self._origins.index(name) for name in part.origins]] = values
        return placed

    def _added(self, estimates: list[Estimate]) -> Estimate:
        pairs = list(zip(self._parts, estimates, strict=True))
        by_origin = [self._placed(part, each.by_origin) for part, each in pairs if each.by_origin is not None]
        errors = [self._placed(part, each.errors) for part, each in pairs if each.errors is not None]
        return Estimate(
            np.sum(by_origin, axis=0) if len(by_origin) == len(pairs) else None,
            sum(each.total for each in estimates),
            np.sqrt(added_variance(np.array(errors), self.correlation)) if len(errors) == len(pairs) else None,
            float(np.sqrt(added_variance(np.array([each.total_error for each in estimates]), self.correlation))),
        )

    def _coupled(self, draws: list[Floats]) -> Floats:
        return coupled_sum(draws, self.correlation, _DRAWS, generator(self._seed, Stream.RESERVE_RANGES, 2))

    def _mixed_range(self) -> tuple[Floats, Note] | None:
        """Small sectors that the model cannot take need not cost the total its range."""
        draws, others, levels = [], {}, (np.arange(_DRAWS) + 0.5) / _DRAWS
        for sector in self._sectors:
            own, ladder = sector.reserves, sector.reserves.estimates.get(CHAIN_LADDER)
            if SETTLEMENT_RATE in own.draws:
                draws.append(own.draws[SETTLEMENT_RATE])
            elif ladder:
                # With too few ratios for Mack's error, the reserve itself stands for it.
                others[sector.name] = abs(ladder.total) if np.isnan(ladder.total_error) else ladder.total_error
                draws.append(lognormal_quantiles(ladder.total, others[sector.name], levels))
        borrowed, whole = sum(error**2 for error in others.values()), sum(each.var() for each in draws)
        if len(draws) < len(self._sectors) or len(others) == len(draws) or borrowed > _MOST_BORROWED * whole:
            return None
        text = _("The total's range takes Mack's error for {sectors}, which its own model cannot take.")
        return self._coupled(draws), info("range-mixed", text.format(sectors=listed(map(quoted, others))))

    def _lacking(self) -> dict[str, Phrase]:
        lacking: dict[str, Phrase] = {}
        for sector in self._sectors:
            for name, need in sector.reserves.lacking.items():
                is_everywhere = all(each.lacking.get(name) == need for each in self._parts)
                lacking.setdefault(name, need if is_everywhere else Phrase.of(f"{need} ({sector.name})", need.key))
        return lacking

    def _flows(self) -> CashFlows | None:
        flows = [each.flows for each in self._parts if each.flows]
        if len(flows) < len(self._parts):
            return None
        return CashFlows(padded_sum([each.amounts for each in flows]), max((each.ends for each in flows), key=len))

    def _run_off(self) -> RunOff | None:
        own = [(each, each.run_off) for each in self._parts if each.run_off]
        if len(own) < len(self._parts):
            return None
        years = max(len(run_off.total) for _part, run_off in own)
        totals = np.array([np.pad(run_off.total, (0, years - len(run_off.total))) for _part, run_off in own])
        firsts = np.array([self._placed(part, run_off.by_origin[0]) for part, run_off in own])
        by_origin, total = (added_variance(np.sqrt(each), self.correlation) for each in (firsts, totals))
        return RunOff(by_origin[None], total)

    def _correlation_note(self) -> Note:
        text = _(
            "The total is the sum of the sectors. Its errors and range join theirs with a correlation of "
            "{correlation}, from how their link ratios have moved together."
        )
        return info("sectors-added", text.format(correlation=formatting.fixed(self.correlation, 2)))


def merged_notes(notes: Sequence[tuple[str, Note]], sectors: int) -> list[Note]:
    """Each kind once: the first sector's words, and the names of any others that have one like it."""
    kinds: dict[tuple[str, str], list[tuple[str, Note]]] = {}
    for name, note in notes:
        kinds.setdefault((note.level, note.code), []).append((name, note))
    merged = []
    for (first, note), *rest in kinds.values():
        alike = [first, *(name for name, each in rest if each.text == note.text)]
        text = for_sectors(note.text, alike if len(alike) < sectors else [])
        if others := list(dict.fromkeys(quoted(name) for name, _each in rest if name not in alike)):
            text += " " + _("There are notes of this kind for {sectors} too.").format(sectors=listed(others))
        merged.append(replace(note, text=text))
    return merged
