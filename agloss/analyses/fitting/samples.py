"""The values that are fitted: amounts, counts, totals or delays, for all claims and for each sector."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from agloss.analyses.fitting.options import FitOptions, Fitted
from agloss.analyses.framework.analysis import Request
from agloss.analyses.loss_model.options import HistoryOptions
from agloss.analyses.presentation.samples import check_not_all_censored
from agloss.core.arrays import Floats, sums_at
from agloss.core.estimation.sample import Sample
from agloss.core.fitting.observations import Observations
from agloss.core.work import Work
from agloss.data.claims.extraction import Claims, SectorClaims
from agloss.data.roles.roles import Role, Roles
from agloss.data.time.timeline import Horizon, Timeline, Window
from agloss.experience.periods import WholePeriods, whole_periods
from agloss.experience.valuation import Valuation
from agloss.experience.windows import sector_window, window_notes
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, Note, info, warning


@dataclass(frozen=True)
class Values:
    sector: str | None
    sample: Sample
    rounding: float = 0.0
    counts: bool = False

    def observations(self) -> Observations:
        return (
            Observations.of_counts(self.sample.values) if self.counts else Observations.of(self.sample, self.rounding)
        )


@dataclass(frozen=True)
class Gathered:
    groups: tuple[Values, ...]  # all claims first
    axis: str
    rows_used: int
    notes: tuple[Note, ...]
    period: Horizon | None = None
    delay_unit: str | None = None


@dataclass(frozen=True)
class DatedClaims:
    """Those in the window."""

    claims: Claims
    timeline: Timeline
    window: Window | None  # None where the claims have no times
    ends_given: tuple[bool, bool]

    @classmethod
    def of(cls, request: Request[Any, Any], work: Work, *, needs_times: bool, period: Horizon | None) -> "DatedClaims":
        history = HistoryOptions(observed_from=request.options.observed_from, observed_to=request.options.observed_to)
        given = (history.observed_from is not None, history.observed_to is not None)
        claims = request.claims(work, with_times=needs_times or any(given))
        if not (needs_times or any(given)):
            return cls(claims, Timeline(None), None, given)
        whole = claims.pooled()
        timeline = Timeline(None) if request.roles.gap else Timeline.of(whole.times, period)
        positions = timeline.positions(whole.times)
        spans = [sector.span for sector in claims.sectors if sector.span]
        seen = Window(positions.min(), positions.max(), timeline.unit is not None)
        window = sector_window(timeline, seen, history, replace(whole, span=min(spans, default=None)))

        def inside(sector: SectorClaims) -> SectorClaims:
            own = timeline.positions(sector.times)
            return sector.take((own >= window.first) & (own <= window.last))

        kept = Claims(tuple(map(inside, claims.sectors)), claims.notes)
        if not kept.count:
            raise InputError(_("No claim lies between the history's two ends. Widen it."))
        notes = (*claims.notes, *window_notes(timeline, window, history, kept.count, claims.count))
        return cls(replace(kept, notes=notes), timeline, window, given)

    @property
    def groups(self) -> list[SectorClaims]:
        named = self.claims.named_sectors()
        return [self.claims.pooled(), *named] if len(named) != 1 else [self.claims.pooled()]

    def periods(self, period: Horizon | None) -> WholePeriods:
        assert self.window
        return whole_periods(self.timeline, self.window, self.claims.count, period, ends_given=self.ends_given)

    def by_period(self, group: SectorClaims, periods: WholePeriods, values: Floats | None = None) -> Floats:
        index = periods.of(self.timeline.positions(group.times)) + 1
        return sums_at(index, np.ones(len(index)) if values is None else values, len(periods) + 1)[1:]


def gather(request: Request[FitOptions, Any], work: Work) -> Gathered:
    options = request.options
    if options.variable is Fitted.DELAY:
        return _delays(request, work)
    dated = DatedClaims.of(request, work, needs_times=options.variable is not Fitted.AMOUNT, period=options.period)
    if options.variable is not Fitted.AMOUNT:
        gathered = _by_period(dated, options)
        return replace(gathered, notes=(*unreported_notes(request.roles), *gathered.notes))
    groups = dated.groups
    check_not_all_censored(groups[0])
    values = tuple(Values(group.name, group.sample, options.rounding or 0.0) for group in groups)
    notes = [*dated.claims.notes, *(() if options.rounding else _rounding_notes(groups[0].sample))]
    return Gathered(values, _("Amount"), dated.claims.count, tuple(notes))


def unreported_notes(roles: Roles) -> Iterator[Note]:
    if roles.report_time:
        text = _(
            "The latest periods lack the claims not yet reported, and are counted as they are. "
            "End the history earlier, or use the loss model, which completes them."
        )
        yield warning("unreported-claims", text)


def _by_period(dated: DatedClaims, options: FitOptions) -> Gathered:
    periods, groups, counts = dated.periods(options.period), dated.groups, options.variable is Fitted.COUNT

    def sample(group: SectorClaims) -> Sample:
        if counts:
            return Sample.of(dated.by_period(group, periods))
        own = group.sample
        totals, larger, smaller = (
            dated.by_period(group, periods, each.astype(float))
            for each in (own.values, own.right_censored, own.left_censored)
        )
        bounds = dated.by_period(group, periods, own.values * own.left_censored)
        return Sample.of(
            totals - bounds * (larger > 0), right_censored=larger > 0, left_censored=(smaller > 0) & (larger == 0)
        )

    used = int(dated.by_period(groups[0], periods).sum())
    notes = [*dated.claims.notes, *periods.notes(dated.claims.count - used)]
    kind = groups[0].sample.kind
    if kind.left_truncated or kind.right_truncated:
        text = _("The periods hold the recorded claims only, with no allowance for those that truncation hid.")
        notes.append(info("as-recorded", text))
    if not counts and not groups[0].sample.exact.all():
        notes.append(info("censored-totals", _("The total of a period with a censored claim is taken as censored.")))
    axis = _("Claims in one {period}") if counts else _("Total of one {period}")
    values = tuple(Values(group.name, sample(group), counts=counts) for group in groups)
    return Gathered(values, axis.format(period=periods.period.name), used, tuple(notes), periods.period)


def _delays(request: Request[FitOptions, Any], work: Work) -> Gathered:
    valuation = Valuation.of(request, [Role.REPORT_TIME], work, needs_amounts=False)
    named = valuation.claims.named_sectors()
    groups = [valuation.claims.pooled(), *(named if len(named) > 1 else ())]
    values = [Values(group.name, valuation.delays(valuation.known(group)), valuation.rounding) for group in groups]
    kept = tuple(each for each in values if len(each.sample))
    return Gathered(kept, valuation.delay_axis, len(values[0].sample), valuation.notes, delay_unit=valuation.unit_name)


def _rounding_notes(sample: Sample) -> Iterator[Note]:
    """Amounts that are all multiples of a step which is coarse beside them."""
    values = np.unique(sample.values[sample.exact][:: len(sample) // 100_000 + 1])
    if len(values) > 3 and len(sample) > 5 * len(values):
        step = np.diff(values).min()
        if np.allclose(values / step, np.rint(values / step), rtol=1e-9) and step > np.median(sample.values) / 20:
            text = _("Every amount is a multiple of {step}. If they were rounded, give that as the rounding.")
            yield warning("rounded-amounts", text.format(step=formatting.number(step)))
