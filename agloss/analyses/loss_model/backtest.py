"""Analysis → Loss models → Back-test: how would each outlook have done on this history?"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from agloss.analyses.framework.analysis import Analysis, Menu, Request
from agloss.analyses.framework.basis import basis_of
from agloss.analyses.framework.charts import Axis, Chart, Series, Style, Tone
from agloss.analyses.framework.history_options import periods_option
from agloss.analyses.framework.options import carried_over, dump_options
from agloss.analyses.framework.report import Format, Heading, Report, Table, Topic
from agloss.analyses.loss_model.fitting import model_spec
from agloss.analyses.loss_model.options import (
    OUTLOOK_WORDS,
    HistoryOptions,
    ModelOptions,
    OutlookKind,
    SectorHistory,
    TailKind,
)
from agloss.analyses.loss_model.past import KnownPast
from agloss.analyses.loss_model.preparation import Prepared, prepare
from agloss.analyses.loss_model.unused import unused_in_sectors
from agloss.analyses.presentation.time_axis import time_axis
from agloss.analyses.presentation.wording import warnings_first
from agloss.core.arrays import Flags, Floats
from agloss.core.model.backtest import FIRST_PREDICTED, Trial, back_test
from agloss.core.model.frequency.history import SLACK
from agloss.core.work import Work
from agloss.data.time.calendar import CALENDAR_UNITS, period_name
from agloss.data.time.timeline import Horizon, Timeline
from agloss.text import formatting
from agloss.text.language import N_, _, ngettext
from agloss.text.messages import InputError, Note, info, warning

TRIAL_PERIODS = 20_000
_MOST_TRIALS = 60
_MONTHS = {"month": 1, "quarter": 3, "year": 12}


@dataclass(frozen=True)
class BacktestOptions(HistoryOptions):
    periods: int = periods_option(TRIAL_PERIODS)


@dataclass(frozen=True)
class _Record:
    """How one outlook did."""

    kind: OutlookKind
    trials: list[Trial]
    scale: float  # the history's mean total

    @property
    def held(self) -> Flags:
        return np.array([trial.is_held for trial in self.trials])

    @property
    def scores(self) -> Floats:
        return np.array([trial.score for trial in self.trials]) / (self.scale or 1)


def run(request: Request[BacktestOptions, SectorHistory], work: Work) -> Iterator[Report]:
    options = request.options
    as_model = replace(carried_over(options, ModelOptions()), in_format=options.in_format)
    prepared = prepare(
        Request(request.table, request.roles, as_model, request.sectors), work.part(0, 0.1), looking_back=True
    )
    edges, past = period_edges(prepared, options.horizon), KnownPast(prepared)
    first, found = first_trial(edges), {}
    for kind, step in zip(OutlookKind, (work.part(0.1, 0.5), work.part(0.5, 1)), strict=True):
        spec = model_spec(prepared, replace(as_model, outlook=kind))
        found[kind] = back_test(past, edges, first, spec, options.periods, step)
    if not (trials := found[OutlookKind.ADAPTIVE]):
        if len(edges) - 1 > first and past.is_developed:
            raise InputError(
                _("A back-test needs two valuations before the start of some past period. Add earlier ones.")
            )
        message = _(
            "A back-test predicts from the fifth whole period on, and this history has {count}. "
            "Choose a shorter period to predict, such as a quarter."
        )
        raise InputError(message.format(count=len(edges) - 1))
    totals = past.totals(edges)
    records = [_Record(kind, own, totals.mean()) for kind, own in found.items()]
    names = [_name(prepared.timeline, edges[trial.period], options.horizon) for trial in trials]
    chart = _chart(prepared.timeline, edges, totals, trials, records)
    scores, ranges = _score_table(records), _range_table(names, records)
    yield Report(
        BACKTEST.name,
        _answer(records),
        _detail(records),
        dump_options(options),
        warnings_first([*prepared.notes, *_notes(prepared, trials, first)]),
        (scores, ranges),
        (Topic(_("Total cost"), (chart,)),),
        highlights=(chart, scores, ranges),
        basis=basis_of(prepared.experience.ledger),
    )


def first_trial(edges: Floats) -> int:
    return max(FIRST_PREDICTED, len(edges) - 1 - _MOST_TRIALS)


def period_edges(prepared: Prepared, horizon: Horizon) -> Floats:
    """Of the whole periods. Months, quarters and years follow the calendar, from the history's first month."""
    timeline, length = prepared.timeline, prepared.sectors[0].data.horizon
    start, end = min(each.window.first for each in prepared.sectors), max(each.window.end for each in prepared.sectors)
    if timeline.unit and (length < 1 - 1e-9 or (length < 10 and abs(length - round(length)) > SLACK)):
        message = _("The claims are dated only by the {unit}. Choose a period that is a whole number of those.")
        raise InputError(message.format(unit=_(timeline.unit.label)))
    steps = np.arange(int(min((end - start) / length, 1e6)) + 3)
    months = horizon.length * _MONTHS.get(horizon.unit or "", 0)
    edges = start + length * steps
    if timeline.unit and months >= 1 and months == round(months):
        first_month = timeline.moments(np.array([start])).astype("datetime64[M]")
        edges = timeline.exact_positions((first_month + int(months) * steps).astype("datetime64[s]"))
    # A history runs from its first claim to its last unless told otherwise, which leaves out a few gaps' time.
    mean_gap = (end - start) / sum(len(sector.data.sample) for sector in prepared.sectors)
    slack = np.clip(4 * mean_gap, SLACK * length, length / 4)
    edges = edges[(edges >= start - slack) & (edges <= end + slack)]
    return np.clip(np.round(edges) if timeline.unit else edges, start, end)


def _name(timeline: Timeline, start: float, horizon: Horizon) -> str:
    if timeline.unit is None:
        return formatting.number(start)
    day = timeline.moments(np.array([start]))[0]
    is_year = horizon.length == 1 and horizon.unit in (None, "year") and str(day)[5:7] == "01"
    return period_name(CALENDAR_UNITS["year" if is_year else "month" if horizon.unit in _MONTHS else "day"], day)


def _answer(records: list[_Record]) -> str:
    text = ngettext(
        "Predicting each period from the earlier ones, the 90% range held {stationary} of {count} outcome under the "
        "stationary outlook, and {adaptive} under the adaptive one.",
        "Predicting each period from the earlier ones, the 90% range held {stationary} of {count} outcomes under the "
        "stationary outlook, and {adaptive} under the adaptive one.",
        len(records[0].trials),
    )
    return text.format(stationary=records[0].held.sum(), adaptive=records[1].held.sum(), count=len(records[0].trials))


def _detail(records: list[_Record]) -> str:
    stationary, adaptive = (record.scores.mean() for record in records)
    text = _("Their interval scores, which charge for width and for misses, are {0} and {1}: the lower is the better.")
    text = text.format(formatting.number(stationary, 3), formatting.number(adaptive, 3))
    return text + (" " + _("So few periods prove little either way.")) * (len(records[0].trials) < 8)


def _notes(prepared: Prepared, trials: list[Trial], first: int) -> Iterator[Note]:
    if not all(sector.claims.sample.is_plain for sector in prepared.sectors):
        text = _(
            "Only recorded totals can be checked, so they are predicted with no correction for censoring or truncation."
        )
        yield info("as-recorded", text)
    if any(sector.has_growth or sector.data.unindexed is not None for sector in prepared.sectors):
        text = _("Each period's exposure and prices are taken as known beforehand. Money is that of the last period.")
        yield info("known-growth", text)
    if KnownPast(prepared).is_developed:
        text = _(
            "Each period was predicted from the claims as they were known before it. Its outcome is today's estimate "
            "of its ultimate cost."
        )
        yield info("as-known", text)
    elif prepared.experience.development:
        yield info("known-factors", _("The development factors are today's, so the test has that much hindsight."))
    if fallbacks := sum(trial.is_stationary for trial in trials):
        text = ngettext(
            "{count} period had too few earlier claims for the adaptive outlook, so the stationary stands in.",
            "{count} periods had too few earlier claims for the adaptive outlook, so the stationary stands in.",
            fallbacks,
        )
        yield info("outlook-too-short", text.format(count=fallbacks))
    if unfitted := sum(not trial.is_as_asked for trial in trials):
        text = ngettext(
            "{count} period had too few earlier claims for a fitted distribution, so their own estimate stands in.",
            "{count} periods had too few earlier claims for a fitted distribution, so their own estimate stands in.",
            unfitted,
        )
        # The default's tail is one that waits for enough claims.
        level = info if prepared.sectors[0].options.tail is TailKind.BAYESIAN else warning
        yield level("model-not-used", text.format(count=unfitted))
    yield from unused_in_sectors(prepared)
    if first > FIRST_PREDICTED:
        yield info("latest-periods", _("Only the latest {count} periods are predicted.").format(count=_MOST_TRIALS))


def _chart(timeline: Timeline, edges: Floats, totals: Floats, trials: list[Trial], records: list[_Record]) -> Chart:
    middles, axis = time_axis(timeline, (edges[:-1] + edges[1:]) / 2)
    x, width = middles[[trial.period for trial in trials]], np.diff(middles).min()
    series = []
    for record, tone, left in zip(records, (Tone.MAIN, Tone.THIRD), (-0.3 * width, 0), strict=True):
        low, high = np.array([(trial.low, trial.high) for trial in record.trials]).T
        label = _("{outlook} 90% range").format(outlook=_(OUTLOOK_WORDS[record.kind]))
        tips = tuple(
            f"{label}: {formatting.number(a)} – {formatting.number(b)}" for a, b in zip(low, high, strict=True)
        )
        series.append(
            Series(label, Style.BLOCKS, x + left, high, tone, x_end=x + left + 0.3 * width, y_end=low, tips=tips)
        )
    shown = slice(max(trials[0].period - FIRST_PREDICTED, 0), None)
    series.append(Series(_("Outcome"), Style.POINTS, middles[shown], totals[shown], Tone.SECOND))
    return Chart(_("Back-test"), _("Total cost"), axis, Axis(_("Total cost in the period")), tuple(series))


def _outlook_heading() -> Heading:
    return Heading(
        "outlook", _("Outlook"), Format.TEXT, {kind.value: _(words) for kind, words in OUTLOOK_WORDS.items()}
    )


def _score_table(records: list[_Record]) -> Table:
    headings = [
        _outlook_heading(),
        Heading("periods", _("Periods"), Format.EXACT),
        Heading("held", _("Held"), Format.EXACT),
        Heading("share_held", _("Share held"), Format.PERCENT),
        Heading("score", _("Interval score")),
    ]
    rows = [(each.kind, len(each.trials), each.held.sum(), each.held.mean(), each.scores.mean()) for each in records]
    return Table.of("scores", _("How each outlook did"), headings, rows, in_summary=True)


def _range_table(names: list[str], records: list[_Record]) -> Table:
    headings = [
        Heading("period", _("Period"), Format.TEXT),
        _outlook_heading(),
        Heading("lower", _("90% range\nfrom")),
        Heading("mean", _("Expected")),
        Heading("upper", _("90% range\nto")),
        Heading("p99.5", _("1 in 200")),
        Heading("outcome", _("Outcome")),
        Heading("score", _("Score")),
        Heading("held", _("Held"), Format.TEXT, {True: _("yes"), False: _("no")}),
    ]
    rows = []
    for index, name in enumerate(names):
        for record in records:
            trial = record.trials[index]
            forecast = trial.low, trial.mean, trial.high, trial.rare
            rows.append((name, record.kind, *forecast, trial.outcome, trial.score / (record.scale or 1), trial.is_held))
    return Table.of("ranges", _("Each period"), headings, rows)


BACKTEST = Analysis("back-test", N_("Back-test"), Menu.LOSS_MODELS, BacktestOptions, SectorHistory, run, "back-test.md")
