"""Analysis → Decisions → Compare programmes; and the report that the ready-made questions share with it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from agloss.analyses.decisions import charts, tables
from agloss.analyses.decisions.case import Case
from agloss.analyses.decisions.evaluation import Evaluation, Evaluator
from agloss.analyses.decisions.ladder import Ladder
from agloss.analyses.decisions.net_capital import NetCapital
from agloss.analyses.decisions.options import PricingOptions, ProgrammeOptions, ProgrammeSector, Terms
from agloss.analyses.decisions.terms import term_notes
from agloss.analyses.framework.analysis import Analysis, Menu, Request
from agloss.analyses.framework.report import Overview, Report, Topic
from agloss.analyses.loss_model.capital import allocated_levels, ruin_notes
from agloss.analyses.loss_model.periods import period_numbers
from agloss.analyses.loss_model.unused import engine_void
from agloss.core.engines.strata import MANY_CLAIMS
from agloss.core.work import Work
from agloss.data.table.column import Column, Kind
from agloss.data.table.table import ClaimTable
from agloss.text import formatting
from agloss.text.language import N_, _
from agloss.text.messages import Note, info, listed, quoted, warning

# With fewer simulated periods in a cover than this, its spread and percentiles are noise.
_FEWEST_REACHING = 100


@dataclass(frozen=True)
class ProgrammeComparison:
    case: Case
    name: str  # of the analysis
    words: Callable[[Evaluation], tuple[str, str]]  # the answer and its detail
    shows_premiums: bool = True  # false where the terms are no programmes that one could buy
    ladder: Ladder | None = None

    def reports(self, entries: Sequence[Terms], work: Work) -> Iterator[Report]:
        case = self.case
        evaluator, evaluated = Evaluator.of(case, entries, work.part(0, 0)), 0.6
        for evaluation in evaluator.stages(work.part(0, evaluated)):
            if not evaluator.has_intervals or evaluation.total.bounds is not None:
                report = self._report(evaluation)
                if self.name == PROGRAMMES.name:
                    report = _with_capital(report, evaluation, case.options, work.part(evaluated, 0.8))
                yield from case.finished(report, evaluation.book, work.part(0.8, 1))
            elif work.shows_drafts:
                yield case.draft(self._report(evaluation), evaluation.book, _("Adding confidence intervals"))

    def _report(self, evaluation: Evaluation) -> Report:
        options, costs = self.case.options, evaluation.costs
        curve, deductibles = charts.deductible_curve(evaluation)
        kept = [*((each.programme.name, each.retained) for each in costs), (_(tables.NO_INSURANCE), evaluation.total)]
        retained = charts.return_periods_chart(_("Retained"), _("All programmes"), kept, options.horizon)
        trade_off = charts.trade_off_chart(evaluation) if self.shows_premiums else None
        ordered = (trade_off, retained, curve) if self.name == PROGRAMMES.name else (curve, trade_off, retained)
        together = tuple(filter(None, ordered)) if costs else (replace(curve, name=_("By deductible")),)
        ladder = self.ladder.table(options.loading, options.cost_of_capital) if self.ladder else None
        if self.ladder and (rungs := self.ladder.chart()):
            together = (rungs, *together)
        topics = [Topic(_("All programmes"), together)]
        for each in costs:
            sides = [(_("Retained"), each.retained), (_("Ceded"), each.ceded), (_("Total"), evaluation.total)]
            chart = charts.return_periods_chart(_("Each side"), each.programme.name, sides, options.horizon)
            topics.append(Topic(each.programme.name, (chart,), tables.sides_table(each, evaluation.total, options)))
        premiums, cost_of_risk = tables.premiums_table(evaluation, options), tables.cost_of_risk_table(evaluation)
        compared = (
            tables.summary_table(evaluation),
            *([premiums, cost_of_risk] if costs and self.shows_premiums else []),
        )
        cells = {(row, column): (row + 1) % len(topics) for row in range(len(topics)) for column in range(6)}
        cheaper = tables.cheaper_table(evaluation)
        return Report(
            self.name,
            *self.words(evaluation),
            {},
            (*term_notes([each.programme for each in costs], evaluation.book), *_notes(evaluation, options)),
            (
                tables.statistics_table(evaluation, options),
                premiums,
                cost_of_risk,
                cheaper,
                deductibles,
                *([ladder] if ladder else []),
            ),
            tuple(topics),
            Overview(compared, cells),
            highlights=(
                *compared,
                *[cheaper] * cheaper.shown,
                *together,
                *(each.table for each in topics if each.table),
            ),
            key_table=ladder,
        )


def _with_capital(report: Report, evaluation: Evaluation, options: PricingOptions, work: Work) -> Report:
    capital = NetCapital.of(evaluation, allocated_levels(options), options, work)
    _gross, ruin, _net, net_ruin = added = capital.tables()
    return replace(
        report,
        notes=(*report.notes, *ruin_notes(capital.fund, capital.paths, options)),
        tables=(*report.tables, *added),
        highlights=(*report.highlights, *(table for table in (ruin, net_ruin) if table.shown)),
    )


def run(request: Request[ProgrammeOptions, ProgrammeSector], work: Work) -> Iterator[Report]:
    case, options = Case.of(request, work.part(0, 0.15)), request.options

    def words(evaluation: Evaluation) -> tuple[str, str]:
        total = evaluation.total
        bare = _("With no insurance, {period} is expected to cost {mean}, and {rare} once in 200.").format(
            period=options.horizon.next,
            mean=formatting.number(total.mean),
            rare=formatting.number(total.percentile(99.5)),
        )
        return (_answer(evaluation), bare) if evaluation.costs else (bare, _("Add a programme to compare with that."))

    yield from ProgrammeComparison(case, PROGRAMMES.name, words).reports(options.programmes, work.part(0.15, 1))


def simulated_periods(request: Request[ProgrammeOptions, ProgrammeSector], work: Work) -> ClaimTable:
    evaluator = Evaluator.of(Case.of(request, work.part(0, 0.2)), request.options.programmes, work.part(0.2, 0.2))
    evaluation = next(evaluator.stages(work.part(0.2, 1)))
    sides = {"total": evaluation.total}
    for each in evaluation.costs:
        sides |= {f"retained:{each.programme.name}": each.retained, f"ceded:{each.programme.name}": each.ceded}
    columns = [Column(name, Kind.NUMBER, side.periods) for name, side in sides.items()]
    return ClaimTable.of(period_numbers(request.options.periods), *columns)


def _answer(evaluation: Evaluation) -> str:
    costs = evaluation.costs
    if len(costs) == 1:
        text = _("Under {name} you expect to retain {retained} and cede {ceded}. Once in 200 you would retain {rare}.")
        figures = {
            "retained": costs[0].retained.mean,
            "ceded": costs[0].ceded.mean,
            "rare": costs[0].retained.percentile(99.5),
        }
        return text.format(
            name=quoted(costs[0].programme.name), **{key: formatting.number(each) for key, each in figures.items()}
        )
    if all(each.programme.is_quoted for each in costs):
        text = _(
            "Premium included, {cheapest} costs least on average, at {mean}, and {safest} least once in 200, at {rare}."
        )
        sides = {each.programme.name: each.cost_of_risk for each in costs}
    else:
        text = _("You retain least under {cheapest} on average ({mean}), and under {safest} once in 200 ({rare}).")
        sides = {each.programme.name: each.retained for each in costs}
    cheapest, safest = (
        min(sides, key=lambda name: sides[name].mean),
        min(sides, key=lambda name: sides[name].percentile(99.5)),
    )
    mean, rare = formatting.number(sides[cheapest].mean), formatting.number(sides[safest].percentile(99.5))
    return text.format(cheapest=quoted(cheapest), safest=quoted(safest), mean=mean, rare=rare)


def _notes(evaluation: Evaluation, options: PricingOptions) -> Iterator[Note]:
    text = _("All programmes are applied to the same {periods} simulated periods.")
    if evaluation.book.is_predictive:
        text += " " + _(
            "The expected costs are those of one tail, so that they add up. A cover with a limit is priced by its "
            "predictive mean, which allows for every possible tail."
        )
    elif evaluation.is_exact:
        text += " " + _("The means and pure premiums come from the exact engine, and have no simulation error.")
    yield info("same-periods", text.format(periods=formatting.exact(options.periods)))
    yield from evaluation.expenses.notes
    if any(sector.expected_claims > MANY_CLAIMS for sector in evaluation.book.sectors):
        yield info(
            "summed-claims", _("A period's thousands of ordinary claims were drawn as one sum, with their moments.")
        )
    if rare := [
        each.programme.name for each in evaluation.costs if each.chance_reached * options.periods < _FEWEST_REACHING
    ]:
        text = _(
            "So few simulated periods reach these covers that their spread and loadings are rough: {names}. "
            "Simulate more periods; and check that the history has claims so large."
        )
        yield warning("cover-seldom-reached", text.format(names=listed(map(quoted, rare))))
    reason = _("The layers play no part in a comparison of programmes.")
    yield from engine_void(("layers",), reason, options, former_code="layers-unused")
    if evaluation.is_exact:
        yield from engine_void(("engine",), _("A cover's spread and percentiles are always simulated."), options)


PROGRAMMES = Analysis(
    "programmes",
    N_("Compare programmes"),
    Menu.DECISIONS,
    ProgrammeOptions,
    ProgrammeSector,
    run,
    "programmes.md",
    simulated_periods,
    needs_claims=False,
)
