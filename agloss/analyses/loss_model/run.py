"""Analysis → Loss models: the prediction first, and then the same report with its intervals."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from agloss.analyses.analysis import Analysis, Menu
from agloss.analyses.charts import Chart
from agloss.analyses.loss_model import highlights, tables
from agloss.analyses.loss_model.notes import model_notes
from agloss.analyses.loss_model.options import LossModelOptions, SectorOptions
from agloss.analyses.loss_model.outcomes import Run
from agloss.analyses.loss_model.periods import simulated_periods
from agloss.analyses.loss_model.prediction import predict, with_intervals
from agloss.analyses.loss_model.preparation import LossRequest, Prepared, prepare
from agloss.analyses.options import dump_options, given_options
from agloss.analyses.presentation import distribution_charts as charts
from agloss.analyses.presentation import statistics
from agloss.analyses.presentation.claims_chart import claims_chart
from agloss.analyses.presentation.statistics import Outcome
from agloss.analyses.presentation.wording import warnings_first
from agloss.analyses.report import Report, Topic
from agloss.core.aggregate.variables import AMOUNT, TOTAL, Key
from agloss.core.work import Work
from agloss.data import formatting
from agloss.data.language import N_, _
from agloss.data.timeline import HORIZON_UNITS, Horizon


def run(request: LossRequest, work: Work) -> Iterator[Report]:
    options = request.options
    first_stage = work.part(0, 0.3 if options.bootstrap else 1)
    prepared = prepare(request, first_stage.part(0, 0.1))
    result = Run(options, prepared, predict(prepared, options, first_stage.part(0.1, 1)))
    histories = _history_charts(prepared, first_stage.part(1, 1))
    if options.bootstrap:
        yield replace(_report(request, result, histories, first_stage), pending=_("Adding confidence intervals"))
        result = replace(result, prediction=with_intervals(result.prediction, options, work.part(0.3, 1)))
    yield _report(request, result, histories, work)


def _history_charts(prepared: Prepared, work: Work) -> list[Chart]:
    def chart(index: int) -> Chart:
        sector = prepared.sectors[index]
        claims = sector.claims
        return claims_chart(
            sector.name or _("All claims"), claims.times, claims.sample, prepared.timeline, sector.data.cuts
        )

    return work.map(chart, range(len(prepared.sectors)))


def _report(request: LossRequest, result: Run, histories: list[Chart], work: Work) -> Report:
    by_key = result.outcomes()
    outcomes = list(by_key.values())
    topics = {}
    for key, outcome in by_key.items():
        work.check()
        topics[key] = _topic(outcome, result.options.horizon, histories[key.sector or 0])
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
    sectors = tables.sectors_table(result)
    return Report(
        LOSS_MODEL.name,
        _answer(total, result.options.horizon),
        _detail(total),
        _resolved_options(request, result),
        warnings_first([*model_notes(result, by_key), *statistics.undefined_notes(outcomes)]),
        (statistics.statistics_table(outcomes), sectors, tables.layers_table(result), tables.agreement_table(result)),
        tuple(topics.values()),
        overview,
        highlights=(
            density,
            highlights.total_table(total),
            return_periods,
            *stacked,
            *highlights.sector_tables(result, by_key),
            sectors,
        ),
        rows_used=sum(len(sector.fitted.sample) for sector in result.prediction.book.sectors),
    )


def _topic(outcome: Outcome, horizon: Horizon, history: Chart) -> Topic:
    shape = charts.shape_of(outcome)
    drawn = [charts.density_chart(outcome, shape), charts.distribution_chart(outcome, shape)]
    if not outcome.observed:
        periods = _(HORIZON_UNITS[horizon.unit][1]) if horizon.unit and horizon.length == 1 else _("periods")
        drawn.append(charts.return_period_chart(outcome, periods))
    if outcome.variable == AMOUNT:
        drawn.append(history)
    subject = (outcome.sector, outcome.variable.measure.value, outcome.variable.layer)
    return Topic(outcome.title, tuple(drawn), statistics.outcome_table(outcome), subject)


def _answer(total: Outcome, horizon: Horizon) -> str:
    if horizon.unit is None:
        period = _("period of {length}").format(length=horizon.text())
    else:
        period = _(HORIZON_UNITS[horizon.unit][0]) if horizon.length == 1 else horizon.text()
    text = _(
        "Claims in the next {period} are expected to total {mean}. "
        "There is a 90% chance of a total between {low} and {high}, and a 1-in-200 chance of more than {rare}."
    )
    low, high, rare = (formatting.number(total.percentile(percent).value) for percent in (5, 95, 99.5))
    return text.format(period=period, mean=formatting.number(total.summary.mean), low=low, high=high, rare=rare)


def _detail(total: Outcome) -> str:
    past = formatting.number(total.statistics["history_mean"].value)
    detail = _("The recorded history averages {past} for such a period.").format(past=past)
    if total.interval is None:
        return detail
    mean, rare = total.statistics["mean"], total.percentile(99.5)
    text = _(
        "These are estimates: with {confidence}% confidence the expected total is {0} to {1}, "
        "and the 1-in-200 figure {2} to {3}."
    )
    bounds = map(formatting.number, (mean.lower, mean.upper, rare.lower, rare.upper))
    return f"{text.format(*bounds, confidence=formatting.exact(total.confidence))} {detail}"


def _resolved_options(request: LossRequest, result: Run) -> dict[str, Any]:
    """With the window that was used in place of “the first claim”, and each sector's own options."""
    prepared = result.prepared
    resolved = dump_options(result.options)
    if not request.roles.gap:
        for key, bound in zip(
            ("observed_from", "observed_to"), prepared.timeline.ends(prepared.default_window), strict=True
        ):
            resolved[key] = bound if resolved[key] is None else resolved[key]
    given = {name: given_options(options) for name, options in request.sectors.items()}
    return resolved | ({"sectors": given} if given else {})


LOSS_MODEL = Analysis(
    "aggregate-loss",
    N_("Loss model"),
    Menu.LOSS_MODELS,
    LossModelOptions,
    SectorOptions,
    run,
    "loss-model.md",
    simulated_periods,
)
