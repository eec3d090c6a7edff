"""Analysis → Loss models: the prediction first; then the same report with its intervals, and with its back-test."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from agloss.analyses.framework.analysis import Analysis, Menu, Request
from agloss.analyses.framework.charts import Chart
from agloss.analyses.framework.leads import to_layer_price
from agloss.analyses.framework.report import Report, Topic
from agloss.analyses.loss_model import highlights, tables
from agloss.analyses.loss_model.capital import Capital
from agloss.analyses.loss_model.check_charts import check_topics
from agloss.analyses.loss_model.checks import Examination
from agloss.analyses.loss_model.comparison import compare_reports
from agloss.analyses.loss_model.copulas import correlations_table
from agloss.analyses.loss_model.fitted_models import model_charts, models_table
from agloss.analyses.loss_model.fitting import fit_book, model_spec
from agloss.analyses.loss_model.glance import glance, headline
from agloss.analyses.loss_model.history import PastPeriods
from agloss.analyses.loss_model.loss_ratio import loss_ratio_table
from agloss.analyses.loss_model.nonparametric import comparison_sentence, comparison_table, other_prediction
from agloss.analyses.loss_model.notes import model_notes
from agloss.analyses.loss_model.options import LossModelOptions, OutlookKind, SectorOptions
from agloss.analyses.loss_model.outcomes import Run
from agloss.analyses.loss_model.periods import simulated_periods
from agloss.analyses.loss_model.prediction import predict, with_intervals
from agloss.analyses.loss_model.preparation import Prepared, prepare, resolved_options
from agloss.analyses.loss_model.storms import storms_table
from agloss.analyses.loss_model.support import Support
from agloss.analyses.loss_model.tails import tail_charts, tails_table
from agloss.analyses.loss_model.verdict import Judge
from agloss.analyses.presentation import distribution_charts as charts
from agloss.analyses.presentation import statistics
from agloss.analyses.presentation.claims_chart import claims_chart
from agloss.analyses.presentation.statistics import Outcome
from agloss.analyses.presentation.wording import warnings_first
from agloss.core.engines.variables import AMOUNT, COUNT, TOTAL, Key
from agloss.core.work import Work
from agloss.data.limits import MOST_COVERS, MOST_SECTOR_LAYERS
from agloss.text import formatting
from agloss.text.language import N_, _
from agloss.text.messages import InputError

_MOST_PRINTED_FITS, _MOST_PRINTED_ROWS = 6, 48
LossRequest = Request[LossModelOptions, SectorOptions]


def run(request: LossRequest, work: Work) -> Iterator[Report]:
    options = request.options
    forecast, last = (work.part(0, 0.7), work.part(0.7, 1)) if options.back_test else (work, work.part(1, 1))
    answered = (0.3 if options.outlook is OutlookKind.STATIONARY else 0.7) if options.bootstrap else 1
    first, predicted = forecast.part(0, answered), 0.95 if options.premium is options.capital is None else 0.4
    prepared = prepare(request, first.part(0, 0.1))
    _check_layers(prepared)
    book = fit_book(prepared, options, first.part(0.1, 0.2))
    examination = Examination(request, prepared, book, first.part(0.2, 0.25))
    prediction = predict(book, model_spec(prepared, options), options, first.part(0.25, predicted))
    capital = Capital.of(prediction, options, first.part(predicted, 1))
    result, judge = Run(options, prepared, prediction, examination, capital), Judge(request, prepared, examination)
    histories, past = _history_charts(prepared, first.part(1, 1)), PastPeriods(prepared, options.horizon)
    if options.bootstrap and (book.outlook.is_stationary or options.replicates_moving_means):
        if work.shows_drafts:
            draft = judge.draft(_report(request, result, histories, past, first.part(1, 1)))
            yield replace(draft, pending=_("Adding confidence intervals"))
        result = replace(result, prediction=with_intervals(prediction, options, forecast.part(answered, 1)))
    yield from judge.stages(_report(request, result, histories, past, forecast.part(1, 1)), last)


def _check_layers(prepared: Prepared) -> None:
    sectors, layers = len(prepared.sectors), len(prepared.sectors[0].data.cuts) + 1
    if sectors * layers > MOST_SECTOR_LAYERS:
        message = _(
            "{sectors} sectors times {layers} layers are over the limit of {limit}. "
            "Use fewer cut points (layers), or group the sectors."
        )
        raise InputError(message.format(sectors=sectors, layers=layers, limit=formatting.exact(MOST_SECTOR_LAYERS)))


def _history_charts(prepared: Prepared, work: Work) -> list[Chart]:
    def chart(index: int) -> Chart:
        sector = prepared.sectors[index]
        claims = sector.claims
        return claims_chart(
            sector.name or _("All claims"), claims.times, claims.sample, prepared.timeline, sector.data.cuts
        )

    return work.map(chart, range(len(prepared.sectors)))


def _report(request: LossRequest, result: Run, histories: list[Chart], past: PastPeriods, work: Work) -> Report:
    by_key = result.outcomes()
    outcomes = list(by_key.values())
    topics = {}
    for key, outcome in by_key.items():
        work.check()
        topics[key] = _topic(result, key, outcome, histories[key.sector or 0])
    whole = Key(None, TOTAL)
    density, _distribution, return_periods = topics[whole].charts
    stacked = [chart for chart in [highlights.layers_chart(result, by_key)] if chart]
    topics[whole] = replace(topics[whole], charts=(*topics[whole].charts, *stacked))
    compared = {
        "mean": _("Expected value"),
        "p99.5": _("1-in-200 figure"),
        "p95": _("1-in-20 figure"),
        "sd": _("Standard deviation"),
        "prob_zero": _("Chance of zero"),
        "history_mean": _("History's average, as recorded"),
        "history_mean_corrected": _("History's average, corrected"),
    }
    total, overview = by_key[whole], statistics.overview(outcomes, compared)
    sectors, examination = tables.sectors_table(result), result.examination
    support, book = Support(result.prepared, result.prediction.book, result.options), result.prediction.book
    fitted = (comparison_table(result, by_key), tails_table(result.prepared, book), models_table(result.prepared, book))
    # The default's own tail is no fit that the reader chose, and is left to the window.
    chosen = [key for key in topics if key.variable == AMOUNT and not book.sectors[key.sector or 0].severity.predictive]
    tails, storms = [chart for key in chosen for chart in topics[key].charts[3:]], storms_table(book.storms)
    checked, failures = check_topics(examination)
    allocation, ruin = result.capital.tables()
    loss_ratios, correlations = loss_ratio_table(result, total), correlations_table(book, past.by_sector())
    return Report(
        LOSS_MODEL.name,
        headline(result, total),
        " ".join([*_detail(total), *comparison_sentence(result)]),
        resolved_options(request, result.prepared),
        warnings_first(
            [
                *model_notes(result, by_key),
                *examination.notes(),
                *support.notes(),
                *past.notes(total),
                *statistics.undefined_notes(outcomes),
            ]
        ),
        (
            statistics.statistics_table(outcomes),
            *fitted,
            sectors,
            tables.layers_table(result),
            tables.agreement_table(result),
            examination.table(),
            storms,
            past.table(),
            loss_ratios,
            correlations,
            allocation,
            ruin,
        ),
        (*topics.values(), *checked),
        overview,
        highlights=(
            density,
            highlights.total_table(total),
            return_periods,
            *(table for table in (loss_ratios, ruin, correlations, storms, *fitted) if table.shown),
            *tails[:_MOST_PRINTED_FITS],
            *stacked,
            *failures,
            *highlights.sector_tables(result, by_key),
            *[allocation] * (allocation.shown and len(allocation.rows) <= _MOST_PRINTED_ROWS),
            sectors,
        ),
        remedies=(*examination.remedies(), *support.remedies()),
        history=past.beside(total, by_key[Key(None, COUNT)].summary.mean),
        basis=result.prepared.basis(book),
        glance=glance(result, by_key, density),
        lead=to_layer_price(list(pairwise(result.options.layers))[:MOST_COVERS]),
    )


def _topic(result: Run, key: Key, outcome: Outcome, history: Chart) -> Topic:
    shape = charts.shape_of(outcome)
    drawn = [charts.density_chart(outcome, shape), charts.distribution_chart(outcome, shape)]
    if not outcome.observed:
        drawn.append(charts.return_period_chart(outcome, result.options.horizon.plural, other_prediction(result, key)))
    if outcome.variable == AMOUNT:
        model = result.prediction.book.sectors[key.sector or 0]
        drawn += [history, *tail_charts(model, outcome.sector), *model_charts(model, outcome.sector)]
    subject = (outcome.sector, outcome.variable.measure.value, outcome.variable.layer)
    return Topic(outcome.title, tuple(drawn), statistics.outcome_table(outcome), subject)


def _detail(total: Outcome) -> Iterator[str]:
    mean, rare, confidence = total.statistics["mean"], total.percentile(99.5), formatting.exact(total.confidence)
    bounds = [formatting.number(each) for each in (mean.lower, mean.upper, rare.lower, rare.upper)]
    if rare.lower is not None:
        text = _(
            "These are estimates: with {confidence}% confidence the expected total is {0} to {1}, "
            "and the 1-in-200 figure {2} to {3}."
        )
        yield text.format(*bounds, confidence=confidence)
    elif mean.lower is not None:
        yield _("With {confidence}% confidence the expected total is {0} to {1}.").format(
            *bounds, confidence=confidence
        )
    if predictive := total.statistics.get("predictive_p99.5"):
        text = _("Allowing for all the tails that are possible, the 1-in-200 figure is {rare}.")
        yield text.format(rare=formatting.number(predictive.value))
    past = formatting.number(total.statistics["history_mean"].value)
    yield _("The recorded history averages {past} for such a period.").format(past=past)


LOSS_MODEL = Analysis(
    "aggregate-loss",
    N_("Loss model"),
    Menu.LOSS_MODELS,
    LossModelOptions,
    SectorOptions,
    run,
    "loss-model.md",
    simulated_periods,
    compare=compare_reports,
)
