"""The capital behind a forecast: its allocation to the sectors, and the chance of ruin."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import astuple, dataclass

import numpy as np

from agloss.analyses.framework.report import Format, Heading, Table
from agloss.analyses.loss_model.capital_options import RuinOptions
from agloss.analyses.loss_model.options import LossModelOptions, ModelOptions
from agloss.analyses.loss_model.prediction import Prediction, affordable_periods, check_size
from agloss.analyses.loss_model.unused import Void, void_notes
from agloss.core.arrays import Floats
from agloss.core.engines.variables import TOTAL, Key
from agloss.core.estimation.intervals import finite_ratio
from agloss.core.insurance.capital import Deficits, Fund, Ruin, WorstPeriods, tvars
from agloss.core.model.loss_model import LossModel
from agloss.core.model.periods import Periods
from agloss.core.work import Work
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, Note, info

_LEAST_LEVEL = 90
_MOST_PATHS, _MOST_PATH_PERIODS, _MOST_SECTOR_PATHS = 50_000, 10_000_000, 2_000_000


@dataclass(frozen=True)
class Allocation:
    """The last two have a row for each sector and a column for each level."""

    levels: tuple[float, ...]
    names: tuple[str | None, ...]
    standalone: Floats
    allocated: Floats

    def rows(self) -> Iterator[tuple[object, ...]]:
        for column, level in enumerate(self.levels):
            for name, alone, allocated in zip(
                self.names, self.standalone[:, column], self.allocated[:, column], strict=True
            ):
                yield name, level, alone, allocated, alone - allocated if np.isfinite(alone) else None


@dataclass(frozen=True)
class Capital:
    allocation: Allocation
    fund: Fund | None
    ruin: tuple[Ruin, ...]
    paths: int

    @classmethod
    def of(cls, prediction: Prediction, options: LossModelOptions, work: Work) -> "Capital":
        book, fund = prediction.book, fund_of(options, options.next_premium)
        allocation = _allocation(prediction, options, work.part(0, 0.1 if fund else 1))
        if fund is None:
            return cls(allocation, None, (), 0)
        paths = number_of_paths(book, options, options.ruin_periods)
        deficits = Deficits(fund, paths)
        for step, periods in zip(
            range(options.ruin_periods), Periods.along_paths(book, paths, options.seed), strict=False
        ):
            deficits.add(periods.totals(work.part(0.1, 1).step(step, options.ruin_periods)))
        return cls(allocation, fund, tuple(deficits.ruin), paths)

    def tables(self) -> tuple[Table, Table]:
        return allocation_table(self.allocation), ruin_table(self.ruin, self.fund)


def allocated_levels(options: ModelOptions) -> tuple[float, ...]:
    return tuple(sorted({each for each in options.percentiles if each >= _LEAST_LEVEL}))


def fund_of(options: RuinOptions, otherwise: float | None) -> Fund | None:
    """None unless ruin was asked about. `otherwise` is the premium if none is given for it."""
    if options.premium is None and options.capital is None:
        return None
    premium = otherwise if options.premium is None else options.premium
    if premium is None:
        raise InputError(_("The chance of ruin needs the premium income as well as the capital. Give it; 0 will do."))
    return Fund(options.capital, premium, options.ruin_target / 100)


def number_of_paths(book: LossModel, options: ModelOptions, length: int) -> int:
    paths = min(options.periods, _MOST_PATHS, _MOST_PATH_PERIODS // length, _MOST_SECTOR_PATHS // len(book.sectors))
    check_size(book, paths, quick=True, replicated=paths * (length - 1))
    return paths


def _allocation(prediction: Prediction, options: LossModelOptions, work: Work) -> Allocation:
    """Where the figures are the exact engine's, the simulated shares are applied to its TVaR."""
    book, levels, summaries = prediction.book, allocated_levels(options), prediction.summaries
    columns, names = list(map(book.levels.column, levels)), tuple(book.names)
    whole = summaries[Key(None, TOTAL)].figures.tvars[0, columns]
    if len(names) == 1:
        return Allocation(levels, names, whole[None], whole[None])
    standalone = np.array([summaries[Key(index, TOTAL)].figures.tvars[0, columns] for index in range(len(names))])
    periods = prediction.periods
    if periods is None and (count := affordable_periods(book, options.periods)):
        periods = Periods(book.at_central_parameters(), count, options.seed, quick=True)
    if periods is None:
        return Allocation(levels, names, standalone, np.full_like(standalone, np.nan))
    worst = WorstPeriods(periods.totals(work.part(0, 0.5)), levels)
    allocated, with_events = np.zeros((2, *standalone.shape))
    for index, totals in enumerate(periods.sector_totals(work.part(0.5, 1))):
        allocated[index] = worst.mean_of(totals)
        if book.dependence.has_events:
            with_events[index] = tvars(totals, levels)
    scale, is_infinite = finite_ratio(whole, allocated.sum(axis=0)), np.isinf(standalone)
    if book.dependence.has_events:
        # A sector's own figures take its claims one by one, though several may be in one event.
        standalone = np.where(is_infinite, np.inf, scale * with_events)
    return Allocation(levels, names, standalone, np.where(is_infinite, np.inf, scale * allocated))


def allocation_headings() -> list[Heading]:
    return [
        Heading("sector", _("Sector"), Format.TEXT, {None: _("All claims")}),
        Heading("level", _("Level (%)"), Format.EXACT),
        Heading("standalone_tvar", _("TVaR,\nstand-alone")),
        Heading("co_tvar", _("TVaR,\nallocated")),
        Heading("diversification", _("Gain from\ndiversifying")),
    ]


def allocation_table(allocation: Allocation) -> Table:
    remark = _("Allocated: a sector's mean cost in the worst periods of the whole. These add up to the whole's TVaR.")
    title, is_shown = _("TVaR by sector"), len(allocation.names) > 1 and bool(allocation.levels)
    return Table.of("allocation", title, allocation_headings(), allocation.rows(), shown=is_shown, remark=remark)


def ruin_headings(fund: Fund | None) -> list[Heading]:
    needed = _("Capital for a\nchance of {target}").format(target=formatting.percent(fund.target if fund else 0, 4))
    return [
        Heading("periods", _("Within\nperiods"), Format.EXACT),
        Heading("probability", _("Chance\nof ruin"), Format.PERCENT, optional=True),
        Heading("capital_needed", needed, Format.ROUGH),
    ]


def ruin_table(ruin: Sequence[Ruin], fund: Fund | None) -> Table:
    remark = fund_text(fund) if fund else ""
    title, rows = _("The chance of ruin"), map(astuple, ruin)
    return Table.of("ruin", title, ruin_headings(fund), rows, shown=bool(ruin), in_summary=True, remark=remark)


def fund_text(fund: Fund) -> str:
    text = _("With a premium income of {premium} in every period.")
    if fund.capital is not None:
        text = _("With a capital of {capital}, and a premium income of {premium} in every period.")
    return text.format(capital=formatting.money(fund.capital or 0), premium=formatting.money(fund.premium))


def ruin_notes(fund: Fund | None, paths: int, options: ModelOptions) -> Iterable[Note]:
    if fund is None:
        return void_notes([Void(("ruin_periods", "ruin_target"), _("They need a premium income. Give one."))], options)
    text = _(
        "Ruin is read from {paths} simulated paths. Each keeps its own tail and level from period to period. All "
        "periods are in the money and at the exposure of the first, with no interest, and the premium never responds."
    )
    return [info("ruin-paths", text.format(paths=formatting.exact(paths)))]
