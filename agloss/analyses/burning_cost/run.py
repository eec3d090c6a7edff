"""Analysis → Loss models → Burning cost."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from agloss.analyses.burning_cost import tables
from agloss.analyses.burning_cost.averages import averages
from agloss.analyses.burning_cost.exhibit import Exhibit, ExhibitMaker
from agloss.analyses.burning_cost.options import BurningCostOptions
from agloss.analyses.burning_cost.years import months_late, policy_years
from agloss.analyses.framework.analysis import Analysis, Menu, Request
from agloss.analyses.framework.basis import basis_of
from agloss.analyses.framework.common_options import SampleOverrides
from agloss.analyses.framework.leads import to_layer_price
from agloss.analyses.framework.report import Report, Topic
from agloss.analyses.loss_model.fitting import fit_book
from agloss.analyses.loss_model.preparation import Prepared, model_scope, prepare, resolved_options
from agloss.analyses.loss_model.unused import Void, unused_notes
from agloss.analyses.presentation.wording import warnings_first
from agloss.core.model.expected import expected_sums
from agloss.core.work import Work
from agloss.experience.periods import period_ahead
from agloss.text import formatting
from agloss.text.language import N_, _
from agloss.text.messages import InputError, Note, info, warning

_FEW_CLAIMS = 10
# Of the latest half's rate over the earlier half's; and the standard errors by which it must stand out.
_TREND, _CLEAR = 1.25, 3
BurningRequest = Request[BurningCostOptions, SampleOverrides]


def run(request: BurningRequest, work: Work) -> Iterator[Report]:
    years = policy_years(request)
    options = replace(request.options, months_late=months_late(request, years))
    request = replace(request, options=options)
    scope = replace(model_scope(request), only_sector=options.sector, year_start=options.year_start)
    if scope.development:
        choices = replace(scope.development, start_month=options.year_start, policy_years=years)
        scope = replace(scope, development=replace(choices, paid_factors=options.paid_development_factors))
    if options.paid_development_factors and not options.development_factors:
        raise InputError(_("Factors for the paid go with factors for the incurred. Give those too, or remove them."))
    prepared = prepare(request, work.part(0, 0.5), scope=scope)
    if prepared.timeline.unit is None:
        raise InputError(_("This needs the date or the year of each claim, but the times are plain numbers."))
    exhibit = ExhibitMaker(prepared, options, years).exhibit()
    if work.shows_drafts:
        yield replace(_report(request, prepared, exhibit, None, []), pending=_("Adding the loss model's figure"))
    yield _report(request, prepared, exhibit, *_by_the_model(prepared, options, work.part(0.5, 1)))


def _by_the_model(prepared: Prepared, options: BurningCostOptions, work: Work) -> tuple[float | None, list[Note]]:
    try:
        book = fit_book(prepared, options, work.part(0, 0.8))
    except InputError as error:
        return None, [info("model-not-used", _("The loss model could not be fitted. {cause}").format(cause=error))]
    future = book.outlook.future(book.sectors, options.periods, options.seed)
    cost = sum(float(sums.costs[1, 0]) for sums in expected_sums(book, future, work.part(0.8, 1)))
    return cost, unused_notes(prepared, book, options)


def _report(
    request: BurningRequest, prepared: Prepared, exhibit: Exhibit, model: float | None, more: list[Note]
) -> Report:
    options = request.options
    found = averages(exhibit, options)
    picked = found[options.pick]
    years, summary = tables.years_table(exhibit, options, picked), tables.averages_table(found, exhibit, options, model)
    chart = tables.years_chart(exhibit, options, picked, model)
    return Report(
        BURNING_COST.name,
        _answer(prepared, exhibit, options, picked.rate(options.average)),
        " ".join(_detail(exhibit, options, picked.rate(options.average), model)),
        resolved_options(request, prepared),
        warnings_first([*prepared.notes, *_notes(prepared, exhibit, options), *more]),
        (years, summary),
        (Topic(_("The burning cost"), (chart,)),),
        highlights=(years, summary, chart),
        basis=basis_of(prepared.experience.ledger),
        lead=to_layer_price(list(pairwise(options.cuts))),
    )


def _answer(prepared: Prepared, exhibit: Exhibit, options: BurningCostOptions, rate: float) -> str:
    period = period_ahead(prepared.timeline, prepared.next_start, options.horizon)
    text = (
        _("{period}: the burning cost of {layer} is {cost}")
        if options.is_layer
        else _("{period}: the burning cost is {cost}")
    )
    limit = formatting.exact(options.limit) if options.limit else _("unlimited")
    name, layer = period.name or options.horizon.next, f"{limit} xs {formatting.exact(options.deductible or 0)}"
    cost = formatting.number(rate * exhibit.next_exposure, 3)
    return text.format(period=name[0].upper() + name[1:], layer=layer, cost=cost)


def _detail(exhibit: Exhibit, options: BurningCostOptions, rate: float, model: float | None) -> Iterator[str]:
    following = formatting.number(exhibit.next_exposure)
    if tables.is_by_premium(options):
        yield _("That is a loss ratio of {0} on a premium of {1}.").format(formatting.percent(rate, 3), following)
    elif options.exposure:
        yield _("That is {0} a unit, on an exposure of {1}.").format(formatting.number(rate, 3), following)
    if options.next_premium and not tables.is_by_premium(options):
        ratio = formatting.percent(rate * exhibit.next_exposure / options.next_premium, 3)
        yield _("That is a loss ratio of {0} on a premium of {1}.").format(
            ratio, formatting.number(options.next_premium)
        )
    if model is not None:
        text = _("The loss model gives {cost}: it follows the latest level, and reaches beyond the largest claim.")
        is_usual = options.outlook == "adaptive" and options.tail != "none"
        yield (text if is_usual else _("The loss model gives {cost}.")).format(cost=formatting.number(model, 3))


def _notes(prepared: Prepared, exhibit: Exhibit, options: BurningCostOptions) -> Iterator[Note]:
    if (claims := int(exhibit.in_layer.sum())) < _FEW_CLAIMS:
        text = _(
            "The claims that reach the layer are so few ({count}) that their average says little. Weigh the loss "
            "model's figure."
        )
        yield warning("thin-layer", text.format(count=claims))
    yield from _trend_notes(exhibit)
    measure = options.measure_of_exposure
    if measure.table and measure.lacks_next(prepared.sectors[0].stretches):
        text = _("{table} does not reach the next period, so its last value was carried on.")
        yield info("exposure-carried-on", text.format(table=measure.name))
    if any(not each.claims.sample.is_plain or each.claims.sample.kind.left_truncated for each in prepared.sectors):
        text = _("The exhibit has the claims as recorded. The loss model also has what limits and deductibles hid.")
        yield info("as-recorded", text)
    if options.layers:
        yield Void(("layers",), _("The layer is given by its attachment point and limit.")).note(options, [])


def _trend_notes(exhibit: Exhibit) -> Iterator[Note]:
    rates = exhibit.rates[exhibit.covered == 1]
    if len(rates) < 4 or not rates.min() > 0:
        return
    (slope, _level), covariance = np.polyfit(np.arange(len(rates)), np.log(rates), 1, cov=True)
    if abs(slope) * len(rates) / 2 > np.log(_TREND) and abs(slope) > _CLEAR * np.sqrt(covariance[0, 0]):
        text = _(
            "The rate still moves by {change} a year, so an average of the years is out of date. Give the inflation "
            "and the exposure, or pick the latest years."
        )
        yield warning("rate-trend", text.format(change=formatting.change(np.expm1(slope))))


BURNING_COST = Analysis(
    "burning-cost", N_("Burning cost"), Menu.LOSS_MODELS, BurningCostOptions, None, run, "burning-cost.md"
)
