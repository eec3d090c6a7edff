"""Analysis → Decisions → Compare programmes; and the report that the ready-made questions share with it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from agloss.analyses.decisions import charts, tables
from agloss.analyses.decisions.evaluation import Evaluation, Evaluator
from agloss.analyses.decisions.options import PricingOptions, ProgrammeOptions, ProgrammeSector, Terms
from agloss.analyses.decisions.terms import programmes_of, sector_position, term_notes
from agloss.analyses.framework.analysis import Analysis, Menu, Request
from agloss.analyses.framework.report import Overview, Report, Topic
from agloss.analyses.loss_model.checks import Examination
from agloss.analyses.loss_model.copulas import correlations_table
from agloss.analyses.loss_model.fitting import book_notes, fit_book
from agloss.analyses.loss_model.history import PastPeriods
from agloss.analyses.loss_model.periods import period_numbers
from agloss.analyses.loss_model.preparation import Prepared, prepare, resolved_options
from agloss.analyses.loss_model.storms import storms_table
from agloss.analyses.loss_model.support import Support
from agloss.analyses.loss_model.tails import simulated_tail_notes, tails_table
from agloss.analyses.loss_model.unused import engine_void
from agloss.analyses.loss_model.verdict import Judge
from agloss.analyses.presentation.wording import warnings_first
from agloss.core.engines.strata import MANY_CLAIMS
from agloss.core.model.loss_model import LossModel
from agloss.core.work import Work
from agloss.data.table.column import Column, Kind
from agloss.data.table.table import ClaimTable
from agloss.text import formatting
from agloss.text.language import N_, _
from agloss.text.messages import Note, info, listed, quoted, warning

# With fewer simulated periods in a cover than this, its spread and percentiles are noise.
_FEWEST_REACHING = 100


@dataclass(frozen=True)
class Case:
    """A fitted history, to which terms can be applied."""

    request: Request[Any, Any]
    prepared: Prepared
    book: LossModel
    examination: Examination
    shows_premiums: bool = True  # false where the terms are no programmes that one could buy

    @classmethod
    def of(cls, request: Request[Any, Any], work: Work, sector: str | None = None) -> "Case":
        prepared = prepare(request, work.part(0, 0.4))
        if sector is not None:
            prepared = replace(prepared, sectors=(prepared.sectors[sector_position(sector, prepared)],))
        book = fit_book(prepared, request.options, work.part(0.4, 0.9))
        return cls(request, prepared, book, Examination(request, prepared, book, work.part(0.9, 1)))

    @property
    def options(self) -> PricingOptions:
        return self.request.options

    def evaluator(self, entries: Sequence[Terms]) -> Evaluator:
        return Evaluator(self.book, programmes_of(entries, self.prepared), self.options)

    def reports(
        self, name: str, entries: Sequence[Terms], words: Callable[[Evaluation], tuple[str, str]], work: Work
    ) -> Iterator[Report]:
        """`words` gives the answer and its detail."""
        evaluator, judge = self.evaluator(entries), Judge(self.request, self.prepared, self.examination)
        evaluated = 0.7 if self.options.back_test else 1
        for evaluation in evaluator.stages(work.part(0, evaluated)):
            if not evaluator.has_intervals or evaluation.total.bounds is not None:
                yield from judge.stages(self._report(name, evaluation, *words(evaluation)), work.part(evaluated, 1))
            elif work.shows_drafts:
                draft = judge.draft(self._report(name, evaluation, *words(evaluation)))
                yield replace(draft, pending=_("Adding confidence intervals"))

    def _report(self, name: str, evaluation: Evaluation, answer: str, detail: str) -> Report:
        options, costs, examination = self.options, evaluation.costs, self.examination
        curve, deductibles = charts.deductible_curve(evaluation)
        kept = [*((each.programme.name, each.retained) for each in costs), (_(tables.NO_INSURANCE), evaluation.total)]
        retained = charts.return_periods_chart(_("Retained"), _("All programmes"), kept, options.horizon)
        trade_off = charts.trade_off_chart(evaluation) if self.shows_premiums else None
        ordered = (trade_off, retained, curve) if name == PROGRAMMES.name else (curve, trade_off, retained)
        together = tuple(filter(None, ordered)) if costs else (replace(curve, name=_("By deductible")),)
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
        support = Support(self.prepared, evaluation.book, options)
        notes = [
            *term_notes([each.programme for each in costs], self.prepared, self.book),
            *book_notes(self.prepared, self.book, options),
            *support.notes(),
            *simulated_tail_notes(self.book),
            *_notes(evaluation, options),
            *examination.notes(),
        ]
        return Report(
            name,
            answer,
            detail,
            resolved_options(self.request, self.prepared),
            warnings_first(notes),
            (
                tables.statistics_table(evaluation, options),
                premiums,
                cost_of_risk,
                cheaper,
                deductibles,
                tails_table(self.prepared, self.book),
                storms_table(self.book.storms),
                correlations_table(self.book, PastPeriods(self.prepared, options.horizon).by_sector()),
                examination.table(),
            ),
            tuple(topics),
            Overview(compared, cells),
            highlights=(
                *compared,
                *[cheaper] * cheaper.shown,
                *together,
                *(each.table for each in topics if each.table),
            ),
            basis=self.prepared.basis(self.book),
            remedies=(*examination.remedies(), *support.remedies()),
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

    yield from case.reports(PROGRAMMES.name, options.programmes, words, work.part(0.15, 1))


def simulated_periods(request: Request[ProgrammeOptions, ProgrammeSector], work: Work) -> ClaimTable:
    evaluator = Case.of(request, work.part(0, 0.2)).evaluator(request.options.programmes)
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
)
