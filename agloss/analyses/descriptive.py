"""Analysis → Descriptive: the statistics of one column, by sector, allowing for censoring and truncation."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from agloss.analyses.framework import common_options as common
from agloss.analyses.framework.analysis import Analysis, Menu, Request
from agloss.analyses.framework.basis import basis_of
from agloss.analyses.framework.common_options import SampleOverrides
from agloss.analyses.framework.fields import ColumnName, Number, NumberList
from agloss.analyses.framework.options import dump_options, option
from agloss.analyses.framework.report import Format, Heading, Overview, Report, Table, Topic
from agloss.analyses.presentation import statistics
from agloss.analyses.presentation.distribution_charts import density_chart, shape_of, survival_chart
from agloss.analyses.presentation.samples import check_not_all_censored, coverage_notes, linked_rows, pooling_notes
from agloss.analyses.presentation.statistics import Outcome
from agloss.analyses.presentation.wording import (
    ALL_SECTORS,
    kind_name,
    kind_words,
    warnings_first,
    word_finding,
)
from agloss.core.arrays import Floats
from agloss.core.engines.variables import AMOUNT
from agloss.core.estimation.diagnosis import diagnose, heavy_tail
from agloss.core.estimation.estimate import FittedSample, fit_sample
from agloss.core.estimation.intervals import Interval, Resampling, sample_interval
from agloss.core.estimation.sketch import thinned
from agloss.core.estimation.smoothing import Smoothed, Smoothing, smooth_estimate
from agloss.core.estimation.summary import Levels, Summary, summarise_sample
from agloss.core.work import Work
from agloss.data.claims.claims import SectorClaims
from agloss.data.claims.ledger import Cause
from agloss.data.limits import LARGEST_AMOUNT
from agloss.data.roles.roles import Roles
from agloss.text import formatting
from agloss.text.language import N_, _
from agloss.text.messages import Note, info, quoted
from agloss.text.sectors import by_sector


@dataclass(frozen=True)
class DescriptiveOptions:
    column: str | None = option(
        None,
        N_("Column"),
        N_("The column to describe. Censoring and truncation apply only to the amount."),
        ColumnName(),
        unset=N_("The amount"),
    )
    survival_at: tuple[float, ...] | None = option(
        None,
        N_("Share above these amounts"),
        N_("The amounts at which to report the survival function."),
        NumberList(Number(0, LARGEST_AMOUNT), longest=10_000),
        unset=N_("Round amounts"),
    )
    percentiles: tuple[float, ...] = common.percentiles_option()
    bootstrap: int = common.bootstrap_option()
    confidence: float = common.confidence_option()
    smoothing: Smoothing = common.smoothing_option()
    bandwidth: float | None = common.bandwidth_option()
    seed: int = common.seed_option()


@dataclass(frozen=True)
class _Described:
    name: str | None
    fitted: FittedSample
    smoothed: Smoothed
    summary: Summary
    interval: Interval | None = None


def run(request: Request[DescriptiveOptions, SampleOverrides], work: Work) -> Iterator[Report]:
    options, levels = request.options, Levels.of(request.options.percentiles)
    request = _for_column(request)
    claims = request.claims(work.part(0, 0.1), with_times=False)
    column = request.table.column(request.roles.amount or "").name

    def describe(sector: SectorClaims) -> _Described:
        check_not_all_censored(sector)
        fitted = fit_sample(sector.sample, work.within_task())
        smoothed = smooth_estimate(fitted.estimate, options.smoothing, options.bandwidth)
        summary = summarise_sample(fitted, levels)
        return _Described(sector.name, fitted, smoothed, replace(summary, distribution=thinned(summary.distribution)))

    whole, sectors = claims.pooled(), claims.named_sectors()
    samples = work.part(0.1, 0.4).map(describe, [whole, *sectors])
    notes = (*claims.notes, *pooling_notes(whole, len(sectors)))
    if options.survival_at is None:
        options = replace(options, survival_at=_round_amounts(samples[0].summary))
    basis = basis_of(claims.ledger.only(linked_rows(whole, whole.sample, samples[0].fitted), Cause.UNLINKED))
    if options.bootstrap:
        yield replace(_report(column, options, samples, notes), basis=basis, pending=_("Adding confidence intervals"))
        resampling = Resampling(options.bootstrap, options.confidence, options.seed)
        for index, each in enumerate(samples):
            step = work.part(0.4, 1).step(index, len(samples))
            samples[index] = replace(each, interval=sample_interval(each.fitted, levels, resampling, index, step))
    yield replace(_report(column, options, samples, notes), basis=basis)


def _for_column(request: Request[DescriptiveOptions, SampleOverrides]) -> Request[DescriptiveOptions, SampleOverrides]:
    """Limits and deductibles belong to the amount, so any other column is described as it stands."""
    column, roles, table = request.options.column, request.roles, request.table
    if column is None or (roles.amount and table.position(column) == table.position(roles.amount)):
        return request
    return replace(
        request,
        roles=Roles(amount=column, sector=roles.sector, skip_invalid_rows=roles.skip_invalid_rows, where=roles.where),
        sectors={},
    )


def _round_amounts(summary: Summary) -> tuple[float, ...]:
    quantiles = summary.distribution.quantile(np.array([0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99]))[0]
    return tuple(dict.fromkeys(float(f"{value:.2g}") for value in quantiles))


def _report(column: str, options: DescriptiveOptions, samples: list[_Described], notes: tuple[Note, ...]) -> Report:
    levels = Levels.of(options.percentiles)
    outcomes = [
        Outcome(
            sector=each.name,
            variable=AMOUNT,
            label=column,
            title=f"{column} · {each.name or _(ALL_SECTORS)}" if len(samples) > 1 else column,
            axis=column,
            summary=each.summary,
            interval=each.interval,
            levels=levels,
            percentiles=options.percentiles,
            confidence=options.confidence,
            observed=True,
        )
        for each in samples
    ]
    topics = []
    for outcome, each in zip(outcomes, samples, strict=True):
        shape = shape_of(outcome, each.smoothed.distribution)
        charts = (density_chart(outcome, shape), survival_chart(outcome, shape))
        topics.append(Topic(outcome.title, charts, statistics.outcome_table(outcome)))
    amounts = np.array(options.survival_at or (), dtype=float)
    sample_notes = by_sector(
        (each.name or (_(ALL_SECTORS) if len(samples) > 1 else None), note)
        for each in samples
        for note in _sample_notes(each, amounts, with_intervals=options.bootstrap > 0)
    )
    overview = _overview(outcomes) if len(outcomes) > 1 else None
    survival, samples_table = _survival_table(samples, amounts), _samples_table(samples)
    own_tables = [topic.table for topic in topics if topic.table]
    return Report(
        DESCRIPTIVE.name,
        _answer(column, outcomes[0]),
        _detail(samples[0].fitted),
        dump_options(replace(options, column=column)),
        warnings_first([*notes, *sample_notes, *statistics.undefined_notes(outcomes)]),
        (statistics.statistics_table(outcomes), survival, samples_table),
        tuple(topics),
        overview,
        highlights=(*topics[0].charts, *(overview.tables if overview else ()), survival, samples_table, *own_tables),
    )


def _answer(column: str, whole: Outcome) -> str:
    text = _("The mean of {column} is {mean} and its median {median}. Nine in ten lie between {low} and {high}.")
    return text.format(
        column=quoted(column),
        mean=formatting.number(whole.summary.mean),
        median=formatting.number(whole.percentile(50).value),
        low=formatting.number(whole.percentile(5).value),
        high=formatting.number(whole.percentile(95).value),
    )


def _detail(whole: FittedSample) -> str:
    text = _("From {count} values.")
    if not whole.sample.exact.all() or whole.estimate.truncation_varies:
        text = _(
            "From {count} values ({kind}). The figures allow for that, so they differ from the column's plain ones."
        )
    return text.format(count=formatting.exact(len(whole.sample)), kind=kind_words(whole.sample.kind))


def _sample_notes(each: _Described, amounts: Floats, *, with_intervals: bool) -> Iterator[Note]:
    findings = [*diagnose(each.fitted), *each.smoothed.findings, *(heavy_tail(each.fitted) if with_intervals else ())]
    yield from map(word_finding, findings)
    yield from coverage_notes(each.fitted.estimate)
    if np.isnan(each.fitted.survival(amounts)).any():
        yield info("undefined", _("The share of claims above an amount past the largest, censored claim is unknown."))


def _overview(outcomes: list[Outcome]) -> Overview:
    labels = {"mean": _("Mean"), "median": _("Median"), "sd": _("Standard\ndeviation"), "p99": _("Percentile\n99")}
    headings = [statistics.sector_heading(), *(Heading(name, label) for name, label in labels.items())]
    rows = [
        (each.sector, each.summary.mean, each.percentile(50).value, each.summary.sd, each.percentile(99).value)
        for each in outcomes
    ]
    topic_at = {(row, column): row for row in range(len(rows)) for column in range(len(headings))}
    return Overview((Table.of("comparison", _("Sectors"), headings, rows),), topic_at)


def _samples_table(samples: list[_Described]) -> Table:
    kinds = [each.fitted.sample.kind for each in samples]
    headings = [
        statistics.sector_heading(),
        Heading("claims", _("Values"), Format.EXACT),
        Heading("censored", _("Censored"), Format.EXACT),
        Heading("bandwidth", _("Bandwidth")),
        Heading("sample", _("Kind of sample"), Format.TEXT, {kind_name(kind): kind_words(kind) for kind in kinds}),
    ]
    rows = [
        (
            each.name,
            len(each.fitted.sample),
            np.count_nonzero(~each.fitted.sample.exact),
            each.smoothed.kernel.bandwidth,
            kind_name(kind),
        )
        for each, kind in zip(samples, kinds, strict=True)
    ]
    return Table.of("sectors", _("The samples"), headings, rows)


def _survival_table(samples: list[_Described], amounts: Floats) -> Table:
    headings = [
        statistics.sector_heading(),
        Heading("amount", _("Amount"), Format.EXACT),
        Heading("survival", _("Share above it"), Format.PERCENT),
    ]
    rows = [(each.name, *pair) for each in samples for pair in zip(amounts, each.fitted.survival(amounts), strict=True)]
    return Table.of("survival", _("Survival function (product-limit estimate)"), headings, rows, in_summary=True)


DESCRIPTIVE = Analysis(
    "descriptive",
    N_("Descriptive statistics"),
    Menu.DESCRIPTIVE,
    DescriptiveOptions,
    SampleOverrides,
    run,
    "descriptive.md",
)
