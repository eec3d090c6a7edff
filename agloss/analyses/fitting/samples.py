"""The values that are fitted: amounts, counts, totals or delays, for all claims and for each sector."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from agloss.analyses.fitting.options import FitOptions, Fitted
from agloss.analyses.framework.analysis import Request
from agloss.analyses.framework.development_options import development_choices, may_be_unfinished
from agloss.analyses.presentation.samples import check_not_all_censored
from agloss.core.estimation.sample import Sample
from agloss.core.fitting.observations import Observations
from agloss.core.work import Work
from agloss.data.claims.claims import Claims, SectorClaims
from agloss.data.claims.ledger import Cause, Ledger
from agloss.data.roles.roles import Role, Roles
from agloss.data.time.timeline import Horizon
from agloss.experience.experience import Experience, Scope
from agloss.experience.windows import Ends
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import Note, info, warning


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
class SamplesToFit:
    groups: tuple[Values, ...]  # all claims first
    axis: str
    ledger: Ledger
    notes: tuple[Note, ...]
    period: Horizon | None = None
    delay_unit: str | None = None


def fitting_experience(request: Request[Any, Any], period: Horizon | None, work: Work) -> Experience:
    ends = Ends(request.options.observed_from, request.options.observed_to)
    development = development_choices(request.options) if hasattr(request.options, "development") else None
    return request.experience(Scope(ends, period=period, one_window=True, development=development), work)


def undated_claims(request: Request[Any, Any], period: Horizon | None, work: Work) -> Claims:
    """For a fit that needs no times, unless they choose its claims or serve to develop them."""
    options = request.options
    if options.observed_from is None and options.observed_to is None and not may_be_unfinished(request.roles, options):
        return request.claims(work, with_times=False)
    return fitting_experience(request, period, work).claims


def gather(request: Request[FitOptions, Any], work: Work) -> SamplesToFit:
    options = request.options
    if options.variable is Fitted.DELAY:
        return _delays(request, work)
    if options.variable is not Fitted.AMOUNT:
        gathered = _by_period(fitting_experience(request, options.period, work), options)
        return replace(gathered, notes=(*unreported_notes(request.roles), *gathered.notes))
    claims = undated_claims(request, options.period, work)
    groups = _groups(claims)
    check_not_all_censored(groups[0])
    values = tuple(Values(group.name, group.sample, options.rounding or 0.0) for group in groups)
    notes = [*claims.notes, *(() if options.rounding else _rounding_notes(groups[0].sample))]
    return SamplesToFit(values, _("Amount"), claims.ledger, tuple(notes))


def _groups(claims: Claims) -> list[SectorClaims]:
    named = claims.named_sectors()
    return [claims.pooled(), *named] if len(named) != 1 else [claims.pooled()]


def unreported_notes(roles: Roles) -> Iterator[Note]:
    if roles.report_time or roles.valuation_time or roles.transaction_time:
        text = _(
            "The latest periods lack the claims not yet reported, and are counted as they are. "
            "End the history earlier, or use the loss model, which completes them."
        )
        yield warning("unreported-claims", text)


def _by_period(experience: Experience, options: FitOptions) -> SamplesToFit:
    periods, groups, counts = (
        experience.whole_periods(options.period),
        _groups(experience.claims),
        options.variable is Fitted.COUNT,
    )

    def sample(group: SectorClaims) -> Sample:
        if counts:
            return Sample.of(experience.by_period(group, periods))
        own = group.sample
        totals, larger, smaller = (
            experience.by_period(group, periods, each.astype(float))
            for each in (own.values, own.right_censored, own.left_censored)
        )
        bounds = experience.by_period(group, periods, own.values * own.left_censored)
        return Sample.of(
            totals - bounds * (larger > 0), right_censored=larger > 0, left_censored=(smaller > 0) & (larger == 0)
        )

    partial = experience.rows_outside(groups[0], periods)
    ledger, notes = (
        experience.ledger.without(partial, Cause.PARTIAL_PERIOD),
        [*experience.notes, *periods.notes(len(partial))],
    )
    kind = groups[0].sample.kind
    if kind.left_truncated or kind.right_truncated:
        text = _("The periods hold the recorded claims only, with no allowance for those that truncation hid.")
        notes.append(info("as-recorded", text))
    if not counts and not groups[0].sample.exact.all():
        notes.append(info("censored-totals", _("The total of a period with a censored claim is taken as censored.")))
    axis = _("Claims in one {period}") if counts else _("Total of one {period}")
    values = tuple(Values(group.name, sample(group), counts=counts) for group in groups)
    return SamplesToFit(values, axis.format(period=periods.period.name), ledger, tuple(notes), periods.period)


def _delays(request: Request[FitOptions, Any], work: Work) -> SamplesToFit:
    valuation = request.valuation([Role.REPORT_TIME], work, needs_amounts=False)
    named = valuation.claims.named_sectors()
    groups = [valuation.claims.pooled(), *(named if len(named) > 1 else ())]
    values = [Values(group.name, valuation.delays(valuation.known(group)), valuation.rounding) for group in groups]
    kept = tuple(each for each in values if len(each.sample))
    return SamplesToFit(kept, valuation.delay_axis, valuation.ledger, valuation.notes, delay_unit=valuation.unit_name)


def _rounding_notes(sample: Sample) -> Iterator[Note]:
    """Amounts that are all multiples of a step which is coarse beside them."""
    values = np.unique(sample.values[sample.exact][:: len(sample) // 100_000 + 1])
    if len(values) > 3 and len(sample) > 5 * len(values):
        step = np.diff(values).min()
        if np.allclose(values / step, np.rint(values / step), rtol=1e-9) and step > np.median(sample.values) / 20:
            text = _("Every amount is a multiple of {step}. If they were rounded, give that as the rounding.")
            yield warning("rounded-amounts", text.format(step=formatting.number(step)))
