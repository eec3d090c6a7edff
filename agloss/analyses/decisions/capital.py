"""Analysis → How much capital?"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from agloss.analyses.decisions.case import Case
from agloss.analyses.decisions.charts import return_periods_chart
from agloss.analyses.decisions.evaluation import Evaluation, Evaluator, Side
from agloss.analyses.decisions.net_capital import Name, NetCapital
from agloss.analyses.decisions.options import ASSUMPTIONS, PRINCIPLES, ProgrammeOptions, ProgrammeSector
from agloss.analyses.decisions.tables import NO_INSURANCE
from agloss.analyses.decisions.terms import term_notes
from agloss.analyses.framework.analysis import Analysis, Menu, Request
from agloss.analyses.framework.charts import MOST_SHADES, Axis, Chart, Scale, Series, Style, Tone
from agloss.analyses.framework.fields import Number
from agloss.analyses.framework.options import option
from agloss.analyses.framework.report import Format, Heading, Report, Table, Topic
from agloss.analyses.loss_model.capital import Allocation, ruin_notes
from agloss.analyses.loss_model.capital_options import CAPITAL_AND_RUIN
from agloss.analyses.loss_model.options import DEPENDENCE
from agloss.analyses.loss_model.unused import Void, void_notes
from agloss.analyses.presentation.wording import ALL_SECTORS
from agloss.core.engines.variables import TOTAL
from agloss.core.model.expected import expected_sums
from agloss.core.work import Work
from agloss.text.formatting import exact, number, percent
from agloss.text.language import N_, _, ngettext, phrase

_DIGITS, _MOST_BARS, _BAR = 3, 12, 0.36


@dataclass(frozen=True)
class CapitalOptions(ProgrammeOptions):
    ASKED = ("premium", "capital", "level", "programmes")
    OWN_GROUPS = (DEPENDENCE, CAPITAL_AND_RUIN, ASSUMPTIONS, PRINCIPLES)
    UNUSED = ("sd_loading", "cost_of_capital", "layers", "percentiles", "bootstrap", "confidence")

    level: float = option(
        99.0,
        N_("Level of the TVaR (%)"),
        N_("At 99, it is the mean cost of the worst period in a hundred."),
        Number(50, 99.9),
    )


def run(request: Request[CapitalOptions, ProgrammeSector], work: Work) -> Iterator[Report]:
    case, options = Case.of(request, work.part(0, 0.15)), request.options
    evaluator = Evaluator.of(case.with_options(bootstrap=0), options.programmes, work.part(0.15, 0.15))
    evaluation = next(evaluator.stages(work.part(0.15, 0.3)))
    capital = NetCapital.of(evaluation, (options.level,), options, work.part(0.3, 0.7))
    yield from case.finished(
        _report(case, evaluation, capital, work.part(0.7, 0.7)), evaluation.book, work.part(0.7, 1)
    )


def _report(case: Case, evaluation: Evaluation, capital: NetCapital, work: Work) -> Report:
    options: CapitalOptions = case.request.options
    sides: dict[Name, Side] = {
        None: evaluation.total,
        **{each.programme.name: each.retained for each in evaluation.costs},
    }
    allocation, ruin, net_allocation, net_ruin = capital.tables()
    by_programme, by_sector = (
        _programmes_table(sides, capital),
        _sectors_table(evaluation, capital.allocations[None], work),
    )
    has_sectors, labelled = len(evaluation.book.sectors) > 1, [(_label(name), side) for name, side in sides.items()]
    charts = (
        *([_sectors_chart(capital.allocations[None])] if has_sectors and evaluation.total.finite_moments else []),
        *([_ruin_chart(capital)] if options.ruin_periods > 1 and capital.fund else []),
        return_periods_chart(_("Return period"), _("Retained"), labelled, options.horizon),
    )
    tables = (replace(by_programme, shown=has_sectors and len(sides) > 1), net_allocation, ruin, net_ruin)
    voids = [Void(options.UNUSED, _("They have no bearing on capital."), is_of_the_model=False)]
    voids += (
        [] if evaluation.costs and capital.fund else [Void(("loading",), _("It serves only for a programme's ruin."))]
    )
    notes = [
        *term_notes([each.programme for each in evaluation.costs], evaluation.book),
        *evaluation.expenses.notes,
        *ruin_notes(capital.fund, capital.paths, options),
        *void_notes(voids, options),
    ]
    return Report(
        CAPITAL.name,
        _answer(case, evaluation.total),
        " ".join(_detail(sides, capital)),
        {},
        tuple(notes),
        (*tables, by_sector, replace(allocation, shown=False)),
        (Topic(_("Capital"), charts),),
        highlights=(*(table for table in tables if table.shown), *charts),
        figures=_figures(evaluation.total, capital.allocations[None]),
        key_table=by_sector.with_row_marked(-1) if has_sectors else by_programme,
    )


def _label(name: Name) -> str:
    return phrase(NO_INSURANCE) if name is None else name


def _beyond_expected(side: Side) -> float:
    return max(side.percentile(99.5) - side.mean, 0) if side.finite_moments else np.nan


def _answer(case: Case, total: Side) -> str:
    text = _("{period}: a 1-in-200 period takes capital of {capital} beyond the expected cost")
    if not total.finite_moments:
        text = _("{period}: the tail is so heavy that claims have no expected cost")
    period = case.grounds.period(case.options)
    return text.format(period=period[0].upper() + period[1:], capital=number(_beyond_expected(total), _DIGITS))


def _figures(total: Side, allocation: Allocation) -> str:
    tvar = _("TVaR {percent}").format(percent=exact(allocation.levels[0]))
    return " · ".join(
        [
            _("Expected cost: {cost}").format(cost=number(total.mean, _DIGITS)),
            _("1 in 200: {value}").format(value=number(total.percentile(99.5), _DIGITS)),
            f"{tvar}: {number(allocation.allocated.sum(), _DIGITS)}",
        ]
    )


def _detail(sides: dict[Name, Side], capital: NetCapital) -> Iterator[str]:
    if len(sides) > 1:
        name = min((name for name in sides if name is not None), key=lambda name: sides[name].percentile(99.5))
        text = _("Net of “{name}”, that capital is {capital}.")
        yield text.format(name=name, capital=number(_beyond_expected(sides[name]), _DIGITS))
    if capital.fund is None:
        yield _("For the chance of ruin over several periods, give the premium income.")
        return
    last = capital.ruin[None][-1]
    if capital.fund.capital is not None:
        text = ngettext(
            "With no insurance, the chance of ruin within {count} period is {chance}.",
            "With no insurance, the chance of ruin within {count} periods is {chance}.",
            last.periods,
        )
        yield text.format(count=last.periods, chance=percent(last.probability))
    text = ngettext(
        "Holding it to {target} over {count} period takes a capital of {capital}.",
        "Holding it to {target} over {count} periods takes a capital of {capital}.",
        last.periods,
    )
    if capital.fund.capital is None:
        text = ngettext(
            "With no insurance, a chance of ruin of {target} within {count} period takes a capital of {capital}.",
            "With no insurance, a chance of ruin of {target} within {count} periods takes a capital of {capital}.",
            last.periods,
        )
    yield text.format(
        target=percent(capital.fund.target, 4), count=last.periods, capital=number(last.capital_needed, _DIGITS)
    )


def _programmes_table(sides: dict[Name, Side], capital: NetCapital) -> Table:
    headings = [
        Heading("programme", _("Programme"), Format.TEXT),
        Heading("mean", _("Retained,\nexpected")),
        Heading("p99.5", _("Retained,\n1 in 200")),
        Heading("capital", _("Capital for\n1 in 200")),
        Heading("tvar", _("TVaR {percent}").format(percent=exact(capital.allocations[None].levels[0]))),
        Heading("diversification", _("Gain from\ndiversifying"), optional=True),
    ]
    rows = []
    for name, side in sides.items():
        own = capital.allocations[name]
        tvar = float(own.allocated.sum())
        gain = own.standalone.sum() - tvar if len(own.names) > 1 and np.isfinite(tvar) else None
        rows.append((_label(name), side.mean, side.percentile(99.5), _beyond_expected(side), tvar, gain))
    return Table.of("capital", _("Gross, and net of each programme"), headings, rows)


def _sectors_table(evaluation: Evaluation, allocation: Allocation, work: Work) -> Table:
    means = np.array([sums.of(TOTAL)[0] for sums in expected_sums(evaluation.book, evaluation.periods.future, work)])
    if evaluation.total.finite_moments:
        means *= evaluation.total.mean / means.sum()
    figures = np.column_stack([means, allocation.standalone[:, 0], allocation.allocated[:, 0]])
    named = sorted(zip(allocation.names, figures.tolist(), strict=True), key=lambda pair: -pair[1][2])
    rows = [
        (name, mean, alone, allocated, alone - allocated, allocated - mean)
        for name, (mean, alone, allocated) in (*named, (None, figures.sum(axis=0).tolist()))
    ]
    headings = [
        Heading("sector", _("Sector"), Format.TEXT, {None: _(ALL_SECTORS)}),
        Heading("mean", _("Expected")),
        Heading("standalone_tvar", _("TVaR,\nstand-alone")),
        Heading("co_tvar", _("TVaR,\nallocated")),
        Heading("diversification", _("Gain from\ndiversifying")),
        Heading("capital", _("Allocated, beyond\nthe expected")),
    ]
    remark = _("Allocated: a sector's mean cost in the worst periods of the whole. These add up to the whole's TVaR.")
    return Table.of("sectors", _("TVaR by sector"), headings, rows, shown=False, remark=remark)


def _sectors_chart(allocation: Allocation) -> Chart:
    order = np.argsort(allocation.allocated[:, 0], kind="stable")[-_MOST_BARS:]
    names, y, series = [allocation.names[index] or "" for index in order], np.arange(len(order), dtype=float), []
    for label, figures, top, tone in (
        (_("Stand-alone"), allocation.standalone[order, 0], y + _BAR, Tone.NEUTRAL),
        (_("Allocated"), allocation.allocated[order, 0], y, Tone.MAIN),
    ):
        tips = tuple(f"{name} · {label}: {number(each)}" for name, each in zip(names, figures, strict=True))
        series.append(
            Series(label, Style.BLOCKS, np.zeros(len(y)), top - _BAR, tone, x_end=figures, y_end=top, tips=tips)
        )
    x = Axis(
        _("TVaR {percent}").format(percent=exact(allocation.levels[0])),
        limits=(0, 1.05 * allocation.standalone.max() or 1),
    )
    remark = _("Only the {count} costliest sectors are listed.").format(count=_MOST_BARS) * (
        len(allocation.names) > _MOST_BARS
    )
    return Chart(_("Sectors"), _("TVaR by sector"), x, Axis("", categories=tuple(names)), tuple(series), remark=remark)


def _ruin_chart(capital: NetCapital) -> Chart:
    """The chance, where the capital is known; or else the capital that is needed."""
    has_capital, series = bool(capital.fund and capital.fund.capital is not None), []
    for shade, (name, ruin) in enumerate(list(capital.ruin.items())[:MOST_SHADES]):
        figures = np.array([each.probability if has_capital else each.capital_needed for each in ruin])
        series.append(Series(str(_label(name)), Style.LINE, np.arange(1.0, len(ruin) + 1), figures, shade=shade))
    limits = (0, 1.08 * max(float(each.y.max()) for each in series) or 0.01)
    y = (
        Axis(_("The chance of ruin"), Scale.PERCENT, limits=limits)
        if has_capital
        else Axis(_("Capital needed"), limits=limits)
    )
    return Chart(_("Ruin"), y.title, Axis(_("Periods ahead"), whole_numbers=True), y, tuple(series))


CAPITAL = Analysis(
    "capital",
    N_("How much capital?"),
    Menu.QUESTIONS,
    CapitalOptions,
    ProgrammeSector,
    run,
    "capital.md",
    needs_claims=False,
)
