"""Analysis → Price a layer."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from agloss.analyses.decisions.case import Case
from agloss.analyses.decisions.evaluation import Evaluation, Evaluator
from agloss.analyses.decisions.expenses import ClaimExpenses
from agloss.analyses.decisions.options import Basis, ProgrammeSector
from agloss.analyses.decisions.tables import statistics_table
from agloss.analyses.decisions.terms import term_notes
from agloss.analyses.framework.analysis import Analysis, Menu, Request
from agloss.analyses.framework.basis import basis_of
from agloss.analyses.framework.report import Report
from agloss.analyses.loss_model.unused import void_notes
from agloss.analyses.pricing import price_tables as tables
from agloss.analyses.pricing import price_words as words
from agloss.analyses.pricing.exposure import Exposure
from agloss.analyses.pricing.options import LayerPriceOptions
from agloss.analyses.pricing.past import Past, PastLayer
from agloss.analyses.pricing.priced import PricedLayer, past_layers, proposed_layer
from agloss.analyses.pricing.tower import Layer
from agloss.core.work import Work
from agloss.text.language import N_, _
from agloss.text.messages import InputError, Note, Remedy, info

PriceRequest = Request[LayerPriceOptions, ProgrammeSector]
# Notes on the far tail of the whole, which cannot reach the cost of a layer that has a limit.
OF_THE_FAR_TAIL = frozenset(
    {"infinite-mean", "infinite-variance", "infinite-moments", "simulated-tail", "unbounded-tail", "thin-percentile"}
)
_BEYOND_THE_CLAIMS = frozenset({"beyond-limits", "tail-very-heavy"})


class _Pricing:
    def __init__(self, request: PriceRequest, work: Work) -> None:
        case = Case.of(request, work.part(0, 0.7), request.options.sector)
        self._is_proposed = request.options.tower is None
        self.tower = request.options.tower or (proposed_layer(case.book),)
        self.case, self.options = case.with_options(tower=self.tower), replace(request.options, tower=self.tower)
        self._notes: list[Note] = []
        self.past = self._past(request, work.part(0.7, 0.9))
        profile = None if self.options.basis is Basis.EVENT else self.options.profile
        self._exposure = Exposure.of(request, profile, work.part(0.9, 1))
        entries = list(map(self.options.terms_of, self.tower))
        expenses = ClaimExpenses.of(request, entries, work.part(1, 1), above=self.tower[0].deductible)
        self.evaluator = Evaluator(self.case, entries, expenses, only_to_price=True)

    def _past(self, request: PriceRequest, work: Work) -> Past | None:
        """A model that is typed may have no history, or one that lacks a sector."""
        try:
            return Past.of(request, work) if request.has_claims else None
        except InputError as error:
            self._notes.append(info("no-burning-cost", _("There is no burning cost. {cause}").format(cause=error)))
            return None

    def report(self, evaluation: Evaluation, pasts: Sequence[PastLayer | None]) -> Report:
        options, exposure, gross = self.options, self._exposure, 1 + evaluation.expenses.share
        tower = [
            PricedLayer.of(layer, costs, evaluation, past, exposure, options)
            for layer, costs, past in zip(self.tower, evaluation.costs, pasts, strict=True)
        ]
        prices, premiums, past = (
            tables.prices_table(tower),
            tables.premiums_table(tower),
            tables.past_table(tower, gross),
        )
        bands, topics = (
            exposure.bands_table(self.tower),
            tuple(tables.layer_topic(each, gross, options) for each in tower),
        )
        detail = [*(words.detail(tower[0], options) if len(tower) == 1 else ()), *self._exposure_detail()]
        terms = [words.terms(tower, options, evaluation.expenses.share)]
        terms += [_("The layer was proposed: type your own.")] * self._is_proposed
        single = vars(self.tower[0]) if len(tower) == 1 else {}
        notes = [
            *words.layer_notes(tower),
            *term_notes([each.programme for each in evaluation.costs], evaluation.book),
            *evaluation.expenses.notes,
            *self._notes,
            *(exposure.fitted.notes if exposure.fitted and exposure.profile else ()),
            *void_notes([*words.price_voids(options), *exposure.voids(options)], options),
        ]
        return Report(
            LAYER_PRICE.name,
            words.answer(tower),
            " ".join([*terms, *detail]),
            single,
            tuple(notes),
            (prices, premiums, past, bands, statistics_table(evaluation, options)),
            topics,
            highlights=(
                *(table for table in (prices, premiums) if table.shown),
                *(chart for topic in topics for chart in topic.charts),
                *(table for table in (past, bands) if table.shown),
            ),
            remedies=(Remedy(_("Give a risk profile"), {}, note="no-claims-in-layer", asks_for="profile"),)
            * any(note.code == "no-claims-in-layer" and not options.profile for note in notes),
            basis=basis_of(self.past.prepared.experience.ledger) if self.past else None,
            figures=words.figures(tower, self.case.grounds.period(options)),
            key_table=tables.key_table(tower),
        )

    def _exposure_detail(self) -> Iterator[str]:
        if self._exposure.profile:
            assumptions = self._exposure.assumptions(self.options)
            yield _("Exposure rating takes {assumptions}.").format(assumptions=assumptions)


def _irrelevant(case: Case, highest: Layer) -> frozenset[str]:
    largest = max(sector.data.sample.values.max() for sector in case.book.sectors)
    if highest.top <= largest:
        return OF_THE_FAR_TAIL | _BEYOND_THE_CLAIMS
    return OF_THE_FAR_TAIL if highest.limit else frozenset()


def run(request: PriceRequest, work: Work) -> Iterator[Report]:
    pricing, evaluated = _Pricing(request, work.part(0, 0.2)), 0.7 if request.options.back_test else 1
    case, evaluator, pasts = pricing.case, pricing.evaluator, None
    case = replace(case, irrelevant=_irrelevant(case, pricing.tower[-1]))
    for evaluation in evaluator.stages(work.part(0.2, evaluated)):
        pasts = pasts or past_layers(pricing.past, evaluation, work.part(0.2, 0.2))
        if not evaluator.has_intervals or evaluation.total.bounds is not None:
            yield from case.finished(pricing.report(evaluation, pasts), evaluation.book, work.part(evaluated, 1))
        elif work.shows_drafts:
            yield case.draft(pricing.report(evaluation, pasts), evaluation.book, _("Adding confidence intervals"))


LAYER_PRICE = Analysis(
    "layer-price",
    N_("Price a layer"),
    Menu.QUESTIONS,
    LayerPriceOptions,
    ProgrammeSector,
    run,
    "layer-price.md",
    needs_claims=False,
)
