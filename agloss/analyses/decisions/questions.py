"""Analysis → Decisions: three ready-made questions, each answered in a sentence."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from agloss.analyses.decisions.case import Case
from agloss.analyses.decisions.evaluation import Costs, Evaluation, Side
from agloss.analyses.decisions.ladder import Ladder, Rung, proposed_rungs
from agloss.analyses.decisions.options import MONEY, SOME_MONEY, PricedSector, PricingOptions, Terms, limit_option
from agloss.analyses.decisions.programmes import ProgrammeComparison
from agloss.analyses.decisions.proposals import truncation_point
from agloss.analyses.framework.analysis import Analysis, Menu, Request
from agloss.analyses.framework.fields import NumberList
from agloss.analyses.framework.history_options import sector_option
from agloss.analyses.framework.options import option
from agloss.analyses.framework.report import Report
from agloss.core.model.support import FEW_BEHIND, claims_above
from agloss.core.work import Work
from agloss.data.limits import MOST_COVERS
from agloss.text import formatting
from agloss.text.formatting import exact, named, number
from agloss.text.language import N_, _, phrase
from agloss.text.messages import InputError

_PROPOSED = N_("Proposed from the claims")


def _amount(label: str, help: str) -> Any:
    return option(None, label, help, MONEY, unset=_PROPOSED)


@dataclass(frozen=True)
class _QuestionOptions(PricingOptions):
    sector: str | None = sector_option()

    @property
    def named_sectors(self) -> tuple[str, ...]:
        return (self.sector,) if self.sector else ()


@dataclass(frozen=True)
class DeductibleOptions(_QuestionOptions):
    ASKED = ("deductibles", "quotes", "deductible", "limit", "sector")

    deductibles: tuple[float, ...] | None = option(
        None,
        N_("Deductibles to compare"),
        N_("Separate several amounts with semicolons."),
        NumberList(MONEY, longest=MOST_COVERS - 1),
        unset=_PROPOSED,
    )
    quotes: tuple[float, ...] | None = option(
        None,
        N_("Their quoted premiums"),
        N_("One for each of those deductibles, in the same order."),
        NumberList(MONEY, longest=MOST_COVERS - 1),
        unset=N_("Unknown"),
    )
    deductible: float | None = option(
        None, N_("One to see in full"), N_("The part of each claim that you keep."), MONEY, unset=N_("The cheapest")
    )
    limit: float | None = limit_option()


@dataclass(frozen=True)
class CaptiveOptions(_QuestionOptions):
    ASKED = ("layer_from", "layer_to", "premium", "sector")

    layer_from: float | None = _amount(N_("The layer starts at"), N_("The captive pays each claim's part above this."))
    layer_to: float | None = _amount(N_("It ends at"), N_("The captive pays nothing of a claim's part above this."))
    premium: float | None = option(
        None,
        N_("Market premium"),
        N_("What an insurer asks for this layer, for the period."),
        MONEY,
        unset=N_("Unknown"),
    )


@dataclass(frozen=True)
class RebateOptions(_QuestionOptions):
    ASKED = ("deductible", "new_deductible", "premium", "sector")

    deductible: float | None = _amount(N_("Present deductible"), N_("The part of each claim that you now keep."))
    new_deductible: float | None = _amount(N_("New deductible"), N_("The part that you would keep."))
    premium: float | None = option(
        None, N_("Present premium"), N_("To give the rebate as a part of it, too."), SOME_MONEY, unset=N_("Unknown")
    )


def run_deductible(request: Request[DeductibleOptions, PricedSector], work: Work) -> Iterator[Report]:
    case, options = Case.of(request, work.part(0, 0.15), request.options.sector), request.options
    deductible = _proposed(case, 0.5) if options.deductible is None and options.in_format == 1 else options.deductible
    if options.quotes and not options.deductibles:
        raise InputError(_("There are quoted premiums, but no deductibles to compare. List those too."))
    rungs = options.deductibles or sorted({*proposed_rungs(case.book), *([] if deductible is None else [deductible])})
    ladder = Ladder.of(case, rungs, options.quotes, options.limit, work.part(0.15, 0.35))
    is_open, deductible = deductible is None, ladder.cheapest_insured if deductible is None else deductible

    def words(evaluation: Evaluation) -> tuple[str, str]:
        (costs,) = evaluation.costs
        terms = _("a deductible of {deductible}")
        if options.limit:
            terms = _("a deductible of {deductible} and a limit of {limit}")
        answer = _("With {terms}, {period} is expected to cost you {retained} and the insurer {ceded}.").format(
            terms=terms.format(deductible=exact(deductible), limit=exact(options.limit or 0)),
            period=options.horizon.next,
            retained=number(costs.retained.mean),
            ceded=number(costs.ceded.mean),
        )
        detail = _("Once in 200, your part would pass {retained} and the insurer's {ceded}.").format(
            retained=number(costs.retained.percentile(99.5)), ceded=number(costs.ceded.percentile(99.5))
        )
        if is_open and ladder.cheapest:
            answer, detail = _cheapest(ladder.cheapest, ladder.nearly_as_cheap), f"{answer} {detail}"
        detail += _interval(_("the insurer's expected cost"), costs.ceded, options)
        return _qualified(case, answer, min(deductible, *rungs) if is_open else deductible), detail

    quote = dict(zip(rungs, options.quotes or (), strict=False)).get(deductible)
    terms = Terms(
        phrase(N_("Deductible of {amount}"), amount=named(deductible)), None, deductible, options.limit, quote
    )
    case = replace(case, other_covers=ladder.covers if options.in_format > 1 else ())
    comparison = ProgrammeComparison(case.with_options(deductible=deductible), DEDUCTIBLE.name, words, ladder=ladder)
    yield from comparison.reports([terms], work.part(0.35, 1))


def _cheapest(rung: Rung, safer: Rung | None) -> str:
    text = _("A deductible of {deductible} has the lowest total cost of risk, {cost}.")
    if rung.deductible is None:
        text = _("Going without insurance has the lowest total cost of risk, {cost}.")
    text = text.format(deductible=rung.name, cost=number(rung.cost_of_risk))
    if safer is None:
        return f"{text} " + _("Once in 200 you would retain {rare}.").format(rare=number(rung.rare))
    other = _(
        "A deductible of {safer} costs under 1% more, and cuts what you retain once in 200 from {rare} to {less}."
    )
    return f"{text} " + other.format(safer=safer.name, rare=number(rung.rare), less=number(safer.rare))


def run_captive(request: Request[CaptiveOptions, PricedSector], work: Work) -> Iterator[Report]:
    case, options = Case.of(request, work.part(0, 0.15), request.options.sector), request.options
    bottom = _proposed(case, 0.5) if options.layer_from is None else options.layer_from
    top = _proposed(case, 0.99, above=bottom) if options.layer_to is None else options.layer_to
    if top <= bottom:
        message = _("The layer would end at {top}, and start at {bottom}. Give an end above its start.")
        raise InputError(message.format(top=exact(top), bottom=exact(bottom)))
    layer = phrase(N_("{bottom} to {top}"), bottom=named(bottom), top=named(top))

    def words(evaluation: Evaluation) -> tuple[str, str]:
        (costs,) = evaluation.costs
        ceded, rare = costs.ceded, costs.ceded.percentile(99.5)
        answer = _(
            "A captive that takes the layer from {layer} breaks even at a premium of {pure}, "
            "or {loaded} with the cost of its capital."
        ).format(layer=layer, pure=number(costs.premiums.pure), loaded=number(costs.premiums.cost_of_capital))
        detail = _("Once in 200 it would pay {rare}, so it needs capital of {capital}.")
        detail = detail.format(rare=number(rare), capital=number(max(rare - ceded.priced_mean, 0)))
        if options.premium is not None and not _is_thin(case, bottom):
            answer += " " + _advice(costs, options.premium)
        return _qualified(case, answer, bottom), detail + _interval(_("its expected cost"), ceded, options)

    terms = Terms(
        phrase(N_("Insuring the layer from {layer}"), layer=layer), None, bottom, top - bottom, options.premium
    )
    comparison = ProgrammeComparison(case.with_options(layer_from=bottom, layer_to=top), CAPTIVE.name, words)
    yield from comparison.reports([terms], work.part(0.15, 1))


def run_rebate(request: Request[RebateOptions, PricedSector], work: Work) -> Iterator[Report]:
    case, options = Case.of(request, work.part(0, 0.15), request.options.sector), request.options
    present = _proposed(case, 0.5) if options.deductible is None else options.deductible
    new = _proposed(case, 0.75, above=present) if options.new_deductible is None else options.new_deductible
    if new == present:
        raise InputError(_("The new deductible is the present one. Give another."))
    least, most = sorted((present, new))

    def words(evaluation: Evaluation) -> tuple[str, str]:
        before, _after, between = (each.ceded for each in evaluation.costs)
        answer = _(
            "Raising the deductible from {present} to {new} is worth a rebate of {amount}, {share} of the ceded cost."
        )
        if new < present:
            answer = _(
                "Lowering the deductible from {present} to {new} is worth {amount} more, {share} of the ceded cost."
            )
        share = between.mean / before.mean if 0 < before.mean < np.inf else np.nan
        answer = answer.format(
            present=exact(present), new=exact(new), amount=number(between.mean), share=formatting.percent(share, 3)
        )
        if options.premium and np.isfinite(share):
            answer += " " + _("The same part of the premium is {amount}.").format(
                amount=number(share * options.premium)
            )
        detail = _("Once in 200, the part of the claims between the two would pass {rare}.")
        detail = detail.format(rare=number(between.percentile(99.5))) + _interval(_("that worth"), between, options)
        return _qualified(case, answer, least), detail

    entries = [
        Terms(phrase(N_("Present deductible")), None, present),
        Terms(phrase(N_("New deductible")), None, new),
        Terms(phrase(N_("Between the two")), None, least, most - least),
    ]
    asked = case.with_options(deductible=present, new_deductible=new)
    yield from ProgrammeComparison(asked, REBATE.name, words, shows_premiums=False).reports(entries, work.part(0.15, 1))


def _proposed(case: Case, level: float, above: float = 0.0) -> float:
    """A round amount near that percentile of the largest sector's claims, which the file can price."""
    largest = max(case.book.sectors, key=lambda sector: sector.expected_claims)
    least = truncation_point(case.book)
    amount = max(largest.amounts.distribution.quantile(np.array([level]))[0, 0], 1.5 * least, 2 * above)
    return float(f"{amount:.1g}") or 1.0


def _is_thin(case: Case, amount: float) -> bool:
    """Whether the cost above this rests on a few claims, with no fitted distribution to reach beyond them."""
    sectors = [sector for sector in case.book.sectors if amount < sector.largest_claim]
    has_distribution = any(sector.severity.is_fitted for sector in sectors)
    return (
        bool(sectors) and not has_distribution and sum(claims_above(sector, amount) for sector in sectors) < FEW_BEHIND
    )


def _qualified(case: Case, answer: str, deductible: float) -> str:
    if _is_thin(case, deductible):
        text = _("Fewer than ten past claims pass {amount}, so without a fitted tail this may be far too low.")
        answer = text.format(amount=exact(deductible)) + " " + answer
    if all(deductible >= sector.fitted.estimate.floor for sector in case.book.sectors):
        return answer
    return _("This file lacks the small claims to price that, so these figures are too low.") + " " + answer


def _interval(what: str, side: Side, options: PricingOptions) -> str:
    if side.bounds is None:
        return ""
    text = _("With {confidence}% confidence {what} is {lower} to {upper}.")
    lower, upper = map(number, side.bounds)
    return " " + text.format(confidence=exact(options.confidence), what=what, lower=lower, upper=upper)


def _advice(costs: Costs, premium: float) -> str:
    if premium > costs.premiums.cost_of_capital:
        text = _("Against a market premium of {premium} it is worth taking, and costs less in {chance} of periods.")
    elif premium > costs.premiums.pure:
        text = _("A market premium of {premium} is above its claims but would not pay for its capital.")
    else:
        text = _("A market premium of {premium} is no more than its claims, so insuring the layer is the better buy.")
    return text.format(premium=exact(premium), chance=formatting.percent(float(np.mean(costs.ceded.periods < premium))))


def _question(name: str, title: str, options: type, run: Any, anchor: str) -> Analysis:
    return Analysis(
        name, title, Menu.DECISIONS, options, PricedSector, run, f"questions.md#{anchor}", needs_claims=False
    )


DEDUCTIBLE = _question("deductible-cost", N_("Which deductible?"), DeductibleOptions, run_deductible, "a-deductible")
CAPTIVE = _question(
    "captive-layer", N_("Should a captive take a layer?"), CaptiveOptions, run_captive, "a-captives-layer"
)
REBATE = _question("deductible-rebate", N_("What rebate is due?"), RebateOptions, run_rebate, "a-rebate")
