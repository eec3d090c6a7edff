"""The capital behind a book, gross and net of each programme."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import astuple, dataclass
from typing import Any

import numpy as np

from agloss.analyses.decisions.evaluation import Costs, Evaluation
from agloss.analyses.framework.report import Format, Heading, Table
from agloss.analyses.loss_model.capital import (
    Allocation,
    allocation_headings,
    allocation_table,
    fund_of,
    fund_text,
    number_of_paths,
    ruin_headings,
    ruin_table,
)
from agloss.core.arrays import Floats, ratio
from agloss.core.engines.variables import TOTAL, LayerSums
from agloss.core.insurance.capital import Deficits, Fund, Ruin, WorstPeriods, tvars
from agloss.core.insurance.covers import Cover, retains_no_mean, simulate_covers
from agloss.core.model.periods import Periods
from agloss.core.work import Work
from agloss.text.language import _

Name = str | None  # of a programme; None is going without


@dataclass(frozen=True)
class NetCapital:
    allocations: Mapping[Name, Allocation]
    ruin: Mapping[Name, Sequence[Ruin]]
    fund: Fund | None
    paths: int

    @classmethod
    def of(cls, evaluation: Evaluation, levels: tuple[float, ...], options: Any, work: Work) -> "NetCapital":
        fund = fund_of(options, options.next_premium)
        allocations = _allocations(evaluation, levels, work.part(0, 0.1 if fund else 1))
        if fund is None:
            return cls(allocations, {}, None, 0)
        paths = number_of_paths(evaluation.book, options, options.ruin_periods)
        return cls(allocations, _ruin(evaluation, fund, paths, options, work.part(0.1, 1)), fund, paths)

    def tables(self) -> tuple[Table, Table, Table, Table]:
        """The allocation and the ruin, gross; and then both net."""
        gross, programme = allocation_table(self.allocations[None]), Heading("programme", _("Programme"), Format.TEXT)
        rows = [(name, *row) for name, own in self.allocations.items() if name is not None for row in own.rows()]
        remark = _("What a cover pays in a period is shared among its sectors in proportion to their claims in it.")
        net = Table.of(
            "net_allocation",
            _("TVaR by sector, net of each programme"),
            [programme, *allocation_headings()],
            rows,
            shown=gross.shown and bool(rows),
            remark=remark,
        )
        rows = [(name, *astuple(each)) for name, own in self.ruin.items() if name is not None for each in own]
        remark = _("Each programme's premium, quoted or assumed, is paid out of that income.")
        net_ruin = Table.of(
            "net_ruin",
            _("The chance of ruin, net of each programme"),
            [programme, *ruin_headings(self.fund)],
            rows,
            shown=bool(rows),
            remark=f"{fund_text(self.fund)} {remark}" if self.fund else "",
        )
        return gross, ruin_table(self.ruin.get(None, ()), self.fund), net, net_ruin


def _allocations(evaluation: Evaluation, levels: tuple[float, ...], work: Work) -> dict[Name, Allocation]:
    book = evaluation.book
    wholes: dict[Name, Floats] = {None: evaluation.total.periods}
    covers: dict[Name, Sequence[Cover]] = {None: ()}
    for each in evaluation.costs:
        wholes[each.programme.name], covers[each.programme.name] = each.retained.periods, each.programme.covers
    worst = {name: WorstPeriods(whole, levels) for name, whole in wholes.items()}
    figures = {name: np.zeros((2, len(book.sectors), len(levels))) for name in wholes}
    for index, parts in _retained_by_sector(evaluation, work) if len(book.sectors) > 1 else [(0, wholes)]:
        for name, part in parts.items():
            is_infinite = retains_no_mean(book, covers[name], index)
            figures[name][:, index] = np.inf if is_infinite else (tvars(part, levels), worst[name].mean_of(part))
    return {name: Allocation(levels, tuple(book.names), *own) for name, own in figures.items()}


def _retained_by_sector(evaluation: Evaluation, work: Work) -> Iterator[tuple[int, dict[Name, Floats]]]:
    for index, sums in evaluation.periods.by_sector(work):
        gross = (1 + evaluation.expenses.share) * sums.of(TOTAL)
        net: dict[Name, Floats] = {
            each.programme.name: gross - _recovered(each, index, sums, evaluation) for each in evaluation.costs
        }
        yield index, {None: gross, **net}


def _recovered(costs: Costs, index: int, sums: LayerSums, evaluation: Evaluation) -> Floats:
    """A cover by event has no part of each claim, so it is shared by the sectors' whole claims."""
    recovered = np.zeros(len(evaluation.periods))
    for cover, own in zip(costs.programme.covers, costs.simulated, strict=True):
        if index in cover.sectors:
            part = sums.of(TOTAL) if cover.by_event else cover.cost_in(sums, evaluation.book.cuts[index])
            recovered += own.ceded * ratio(part, own.subject)
    return recovered


def _ruin(evaluation: Evaluation, fund: Fund, paths: int, options: Any, work: Work) -> dict[Name, Sequence[Ruin]]:
    book, costs, length = evaluation.book, evaluation.costs, options.ruin_periods
    covers = [cover for each in costs for cover in each.programme.covers]
    deficits = {name: Deficits(fund, paths) for name in (None, *(each.programme.name for each in costs))}
    for step, periods in zip(range(length), Periods.along_paths(book, paths, options.seed), strict=False):
        simulated = simulate_covers(book, covers, periods, work.step(step, length)).grossed_up(
            1 + evaluation.expenses.share
        )
        deficits[None].add(simulated.total)
        for each in costs:
            own = [simulated.covers[position] for position in each.programme.positions]
            premiums = each.agreed @ np.array([cover.premium_multiples for cover in own])
            deficits[each.programme.name].add(simulated.total - sum(cover.ceded for cover in own) + premiums)
    return {name: each.ruin for name, each in deficits.items()}
