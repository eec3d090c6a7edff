"""Analysis → Extremes → Which claims are extreme?"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from agloss.analyses.extremes import charts, tables
from agloss.analyses.extremes.charts import SeenTail
from agloss.analyses.extremes.claims import gather
from agloss.analyses.extremes.maxima import Maxima
from agloss.analyses.extremes.options import ThresholdOptions
from agloss.analyses.extremes.survey import Survey
from agloss.analyses.extremes.verdict import (
    MOST_EXTREME_SHARE,
    answer,
    beside_forecast,
    detail,
    l_moment_notes,
    threshold_notes,
)
from agloss.analyses.framework.analysis import Analysis, Menu, Request
from agloss.analyses.framework.basis import basis_of
from agloss.analyses.framework.charts import Chart
from agloss.analyses.framework.common_options import SampleOverrides
from agloss.analyses.framework.leads import to_loss_model
from agloss.analyses.framework.options import dump_options
from agloss.analyses.framework.report import Report, Topic
from agloss.analyses.presentation.samples import coverage_notes
from agloss.analyses.presentation.wording import warnings_first, word_finding
from agloss.core.estimation.diagnosis import diagnose
from agloss.core.estimation.estimate import FittedSample, fit_sample
from agloss.core.extremes import lmoments
from agloss.core.extremes.plots import TailCurves, breaks, flat_stretches, tail_curves
from agloss.core.extremes.proposal import is_clear_of_limits, proposed_thresholds, rounded
from agloss.core.extremes.thresholds import Threshold, recommend
from agloss.core.findings import Code
from agloss.core.work import Work
from agloss.text import formatting
from agloss.text.language import N_, _, ngettext
from agloss.text.messages import InputError, Note, info, warning

_FEWEST_CLAIMS = 10
_MOST_PRINTED = 200
# With more claims, making the report twice would take longer than the tests.
_MOST_WITH_PREVIEW = 200_000


class _Search:
    """The steps that do not depend on the threshold chosen."""

    def __init__(self, request: Request[ThresholdOptions, SampleOverrides], work: Work) -> None:
        self._request, self._options = request, request.options
        self.gathered = gathered = gather(request, work.part(0, 0.4))
        if len(gathered.sample) < _FEWEST_CLAIMS + self._options.leave_out:
            message = _("There are too few claims ({count}) to look for a tail; it takes {least}, beside any left out.")
            raise InputError(message.format(count=len(gathered.sample), least=_FEWEST_CLAIMS))
        # The blocks are counted while the amounts are sorted.
        steps: list[Callable[[], Any]] = [lambda: self._fit(work.within_task()), self._find_maxima]
        (self.fitted, self.curves), self.maxima = work.map(lambda step: step(), steps)
        self._survey = Survey(gathered, self.fitted)
        self._normality = self._survey.normality_table(work.part(0.6, 0.9))
        self._l_moments = lmoments.candidates(self.fitted, self._options.l_moment_candidates)
        self._nearest = min(self._l_moments, key=lambda each: each.moments.distance, default=None)
        self._for_forecast = proposed_thresholds(self.fitted.sample)[:1]
        # A threshold that was only dragged to does not compete, or the recommendation would follow the pointer.
        self._competing = self._candidates()
        self.sources = dict(self._competing)
        if self._options.threshold is not None:
            self.sources.setdefault(self._options.threshold, "given")

    def _fit(self, work: Work) -> tuple[FittedSample, TailCurves]:
        fitted = fit_sample(self.gathered.sample, work)
        curves = tail_curves(_without_largest(fitted, self._options.leave_out, work))
        if len(curves.k) < 2:
            raise InputError(_("The amounts are too much alike to have a tail. Check their column, and any limit."))
        return fitted, curves

    def _find_maxima(self) -> Maxima | None:
        block = self._options.block
        has_blocks = self.gathered.dating and self.gathered.blocks(block).whole.any()
        return Maxima.of(self.gathered, block) if has_blocks or block else None

    def _candidates(self) -> dict[float, str]:
        """Each with its source."""
        if self._options.thresholds:
            return dict.fromkeys(self._options.thresholds, "given")
        found = _suggested(self.curves, self.fitted)
        if self._nearest and self._nearest.share_above <= MOST_EXTREME_SHARE:
            found.append((self._nearest.threshold, "l-moments"))
        sample, floor = self.fitted.sample, self.fitted.estimate.floor
        if not any(is_clear_of_limits(sample, value) for value, _source in found):
            found += [(value, "quantile") for value in self._for_forecast]
        return dict(sorted((max(rounded(value), floor), source) for value, source in found))

    def report(self, candidates: Sequence[Threshold]) -> Report:
        options, request, gathered, survey = self._options, self._request, self.gathered, self._survey
        competing = [each for each in candidates if each.value in self._competing]
        clear = [each for each in competing if is_clear_of_limits(self.fitted.sample, each.value)]
        recommended, reason = recommend(clear or competing)
        chosen = next((each for each in candidates if each.value == options.threshold), recommended)
        plots = [
            chart(self.curves, chosen.value, options.leave_out)
            for chart in (charts.mean_excess_chart, charts.hill_chart)
        ]
        fits, by_l_moments = (
            list(self._fit_charts(chosen)),
            [charts.l_moment_chart(self._l_moments, self._nearest)] if self._nearest else [],
        )
        maxima_charts = [self.maxima.return_level_chart()] if self.maxima and self.maxima.ranked.any() else []
        topics = (
            Topic(_("Choosing the threshold"), (*filter(None, plots), *fits)),
            Topic(_("All claims"), (*survey.histograms(), *by_l_moments, *maxima_charts)),
        )
        compared = tables.thresholds_table(candidates, self.sources, chosen)
        claims = tables.claims_table(gathered, request.table, request.roles, chosen.value)
        others = (
            survey.risk_table(chosen, options.seed),
            tables.carried_forward_table(gathered, options, chosen.value),
            survey.summary_table(),
            survey.years_table(options.exposure),
            self._normality,
            tables.l_moments_table(self._l_moments, self._nearest),
            *([self.maxima.gev_table(), self.maxima.return_level_table()] if self.maxima else []),
        )
        printed = claims
        if len(claims.rows) > _MOST_PRINTED:
            remark = _("Only the largest {count} are printed; the workbook has more.").format(count=_MOST_PRINTED)
            printed = replace(claims, rows=claims.rows[:_MOST_PRINTED], remark=remark)
        return Report(
            EXTREME_CLAIMS.name,
            answer(chosen, self.fitted),
            " ".join([detail(chosen, recommended, reason), *beside_forecast(recommended, self._for_forecast)]),
            dump_options(replace(options, threshold=chosen.value, thresholds=tuple(self._competing))),
            warnings_first([*gathered.notes, *threshold_notes(candidates, chosen, reason), *self._notes(chosen)]),
            (compared, claims, *others),
            topics,
            highlights=(
                compared,
                *topics[0].charts,
                *(table for table in others if table.shown),
                *topics[1].charts,
                printed,
            ),
            basis=basis_of(gathered.ledger),
            lead=to_loss_model(
                {"tail": "bayesian", "tail_threshold": float(chosen.value), "amount_model": "none"}, options.sector
            ),
        )

    def _fit_charts(self, chosen: Threshold) -> Iterator[Chart]:
        estimate = self.fitted.estimate
        seen = SeenTail.of(estimate.distribution, estimate.cells.observed, chosen.value)
        if len(seen.amounts):
            yield charts.pareto_quantile_chart(seen, chosen)
            if fit := chosen.sound_gpd:
                yield charts.tail_chart(seen, chosen.value, fit.distribution, estimate.ceiling)

    def _notes(self, chosen: Threshold) -> Iterator[Note]:
        sample = self.fitted.sample
        yield from (word_finding(each) for each in diagnose(self.fitted) if each.code is not Code.TAIL_CENSORED)
        yield from coverage_notes(self.fitted.estimate)
        if censored := int(np.sum(sample.right_censored & (sample.values >= chosen.value))):
            text = ngettext(
                "{count} claim at or above the threshold was cut off. The fits allow for that. The mean excess, the "
                "L-moments and the historical shortfall know nothing beyond the largest claim, and may be too low.",
                "{count} claims at or above the threshold were cut off. The fits allow for that. The mean excess, "
                "the L-moments and the historical shortfall know nothing beyond the largest claim, and may be too "
                "low.",
                censored,
            )
            level = warning if self.fitted.censored_tail > 0 else info
            yield level("censored-extremes", text.format(count=formatting.exact(censored)))
        if unknown := int(np.sum(sample.left_censored & (sample.values > chosen.value))):
            text = ngettext(
                "{count} claim is known only to be under an amount above the threshold, and was left out of the fits.",
                "{count} claims are known only to be under an amount above the threshold, and were left out of the "
                "fits.",
                unknown,
            )
            yield warning("left-censored-extremes", text.format(count=formatting.exact(unknown)))
        yield from l_moment_notes(self._nearest)
        if self.maxima:
            yield from self.maxima.block_notes()
        else:
            yield info("no-blocks", _("Without dates, or a whole block of them, there are no block maxima."))


def run(request: Request[ThresholdOptions, SampleOverrides], work: Work) -> Iterator[Report]:
    options, search = request.options, _Search(request, work.part(0, 0.6))
    sample = search.fitted.sample
    large = sample.take(np.flatnonzero(sample.values > min(search.sources)))
    candidates = work.part(0.6, 0.7).map(lambda value: Threshold.of(large, value), list(search.sources))
    if options.threshold is not None and options.bootstrap and len(sample) < _MOST_WITH_PREVIEW:
        yield replace(search.report(candidates), pending=_("Testing the fits"))
    yield search.report(work.part(0.7, 1).map(lambda each: each.tested(options.bootstrap, options.seed), candidates))


def _without_largest(fitted: FittedSample, count: int, work: Work) -> FittedSample:
    if not count:
        return fitted
    sample = fitted.sample
    return fit_sample(sample.take(np.argpartition(sample.values, -count)[:-count]), work)


def _suggested(curves: TailCurves, fitted: FittedSample) -> list[tuple[float, str]]:
    size = len(fitted.sample)
    found = [(value, "mean-excess") for value in breaks(curves, size)]
    found += [(value, "hill") for value in flat_stretches(curves, size)]
    # The plots of a small sample suggest nothing.
    usual = curves.thresholds[np.abs(curves.k - min(max(2.5 * np.sqrt(size), 30), size / 2)).argmin()]
    return [(float(usual), "quantile"), *found]


EXTREME_CLAIMS = Analysis(
    "extreme-claims",
    N_("Which claims are extreme?"),
    Menu.EXTREMES,
    ThresholdOptions,
    SampleOverrides,
    run,
    "extreme-claims.md",
)
