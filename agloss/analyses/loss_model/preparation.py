"""From claims and options to what the core fits: each sector's sample, window, horizon and cut points."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from agloss.analyses.fitting.fields import NO_MODEL, candidates
from agloss.analyses.framework.analysis import Request
from agloss.analyses.framework.basis import basis_of
from agloss.analyses.framework.development_options import development_choices
from agloss.analyses.framework.options import dump_options, given_options, specs
from agloss.analyses.framework.report import Basis
from agloss.analyses.loss_model.correlations import Correlations
from agloss.analyses.loss_model.options import ModelOptions, TailKind
from agloss.analyses.loss_model.severities import severity_method
from agloss.analyses.presentation.samples import check_not_all_censored, is_linked
from agloss.core.arrays import Integers
from agloss.core.extremes.tail import TailRequest
from agloss.core.model.frequency.arrivals import ArrivalMethod
from agloss.core.model.frequency.family import CountRequest
from agloss.core.model.frequency.history import History
from agloss.core.model.loss_model import LossModel
from agloss.core.model.sector import SectorData
from agloss.core.model.severity.bayesian_tail import BayesianTail
from agloss.core.model.severity.pareto_tail import ParetoTail
from agloss.core.model.severity.severity import SeverityMethod
from agloss.core.work import Work
from agloss.data.claims.claims import SectorClaims
from agloss.data.claims.events import event_numbers
from agloss.data.claims.ledger import Cause
from agloss.data.limits import MOST_CLAIMS_IN_PERIOD
from agloss.data.time.timeline import Timeline, Window
from agloss.experience.experience import Experience, Scope, SectorExperience
from agloss.experience.growth import Prices, Stretches, exposure_steps, price_steps
from agloss.experience.periods import WholePeriods, whole_periods
from agloss.experience.windows import Ends
from agloss.text.language import _, ngettext
from agloss.text.messages import InputError, Note, quoted
from agloss.text.sectors import by_sector, in_sector

# A sector that has one of these has neither of the general ones.
_ALTERNATIVES = (("exposure_growth", "exposure"), ("inflation", "price_index"))


@dataclass(frozen=True)
class PreparedSector:
    claims: SectorClaims  # those inside the window, as recorded
    options: ModelOptions  # with the sector's own in place
    window: Window
    data: SectorData
    stretches: Stretches
    count_periods: WholePeriods | None = None  # for a model of counts

    @property
    def has_growth(self) -> bool:
        return bool(self.options.exposure_growth or self.options.measure_of_exposure.table)

    @property
    def name(self) -> str | None:
        return self.claims.name


@dataclass(frozen=True)
class Prepared:
    experience: Experience
    sectors: tuple[PreparedSector, ...]
    next_start: float
    notes: tuple[Note, ...]
    events: Integers | None = None  # of each row of the table

    @property
    def timeline(self) -> Timeline:
        return self.experience.timeline

    def only(self, names: Sequence[str | None]) -> "Prepared":
        return replace(self, sectors=tuple(sector for sector in self.sectors if sector.name in names))

    def basis(self, book: LossModel) -> Basis:
        """Of a book that was fitted to these sectors, which may be only some of the experience's."""
        ledger = self.experience.ledger
        if len(self.sectors) < len(self.experience.sectors):
            ledger = ledger.only(np.concatenate([each.claims.rows for each in self.sectors]), Cause.OTHER_SECTOR)
        if any(not model.fitted.kept.all() for model in book.sectors):
            linked = [
                own.claims.rows[is_linked(own.data.sample, model.fitted) | book.storms.holds(index)]
                for index, (own, model) in enumerate(zip(self.sectors, book.sectors, strict=True))
            ]
            ledger = ledger.only(np.concatenate(linked), Cause.UNLINKED)
        return basis_of(ledger)


def prepare(
    request: Request[Any, Any], work: Work, *, looking_back: bool = False, scope: Scope | None = None
) -> Prepared:
    """With `looking_back`, exposure and prices are those of the history's last period, in place of the next."""
    options: ModelOptions = request.options
    experience = request.experience(scope or model_scope(request), work)
    timeline, events = experience.timeline, _events(request)
    horizon = timeline.horizon(options.horizon)
    next_start = experience.end - horizon if looking_back else _next_start(timeline, options, experience.end)

    def place(sector: SectorExperience) -> tuple[PreparedSector, list[Note]]:
        claims, window, own = sector.claims, sector.window, own_options(request, sector.claims.name)
        stretches = Stretches(timeline, window.first, window.end, next_start, horizon, in_sector(claims.name))
        data, notes = sector_data(sector, experience, own, stretches, events), list[Note]()
        if experience.completion:
            completed, notes = experience.completion.completed(data.history, claims, timeline)
            data = replace(data, history=completed)
        return _with_count_model(PreparedSector(claims, own, window, data, stretches), timeline), notes

    placed = work.map(place, experience.sectors)
    sectors = tuple(sector for sector, _notes in placed)
    for sector in sectors:
        _check(sector, sectors[0])
    notes = by_sector((sector.name, note) for sector, own in placed for note in own)
    return Prepared(experience, sectors, next_start, (*experience.notes, *notes), events)


def resolved_options(request: Request[Any, Any], prepared: Prepared) -> dict[str, Any]:
    """With the window that was used in place of “the first claim”, and each sector's own options."""
    resolved = dump_options(request.options)
    if not request.roles.gap:
        ends = prepared.timeline.ends(prepared.experience.window)
        for key, end in zip(("observed_from", "observed_to"), ends, strict=True):
            resolved[key] = end if resolved[key] is None else resolved[key]
    given = {name: given_options(options) for name, options in request.sectors.items()}
    return resolved | ({"sectors": given} if given else {})


def model_scope(request: Request[Any, Any]) -> Scope:
    """A matrix of correlations without names has a row for each of the file's sectors, so none is then pooled."""
    options: ModelOptions = request.options
    correlation = options.correlation or Correlations()
    return Scope(
        Ends(options.observed_from, options.observed_to),
        {name: Ends(own.observed_from, own.observed_to) for name, own in request.sectors.items()},
        options.horizon,
        completes_counts=True,
        valuation_date=options.valuation_date,
        smallest_sector=0 if correlation.rows and not correlation.names else options.smallest_sector,
        kept_apart=frozenset([*request.sectors, *options.named_sectors, *correlation.names]),
        development=development_choices(options, request.sectors),
    )


def own_options(request: Request[Any, Any], sector: str | None) -> ModelOptions:
    own = request.overrides(sector)
    changes = {key: getattr(own, key) for key in (given_options(own) if own else ()) if key in specs(request.options)}
    for pair in _ALTERNATIVES:
        if changes.keys() & pair:
            changes = dict.fromkeys(pair) | changes
    if changes.keys() & _ALTERNATIVES[0]:
        # It would be in the unit of another table.
        changes = {"next_exposure": None} | changes
    if changes.get("amount_model", NO_MODEL) != NO_MODEL and request.options.tail is TailKind.BAYESIAN:
        changes = {"tail": TailKind.NONE} | changes
    if changes.get("tail") is TailKind.NONE:
        changes = {"tail_threshold": None} | changes
        if changes.get("amount_model", request.options.amount_model) == NO_MODEL and "severity" not in changes:
            changes = {"max_claim": None} | changes
    return replace(request.options, **changes)


def _next_start(timeline: Timeline, options: ModelOptions, end: float) -> float:
    if options.predict_from is None:
        return end
    return timeline.position(options.predict_from, _("The start of the period to predict (predict_from)"), last=False)


def _events(request: Request[Any, Any]) -> Integers | None:
    if request.roles.event is None:
        return None
    if request.roles.gap:
        raise InputError(
            _("Events need the date of each claim, but the file has gaps. Turn the gaps into dates first.")
        )
    return event_numbers(request.table.column(request.roles.event))


def sector_data(
    sector: SectorExperience,
    experience: Experience,
    options: ModelOptions,
    stretches: Stretches,
    events: Integers | None,
) -> SectorData:
    """In the money of the period to predict, and with its exposure as one."""
    claims, window = sector.at_ultimate, sector.window
    exposure = exposure_steps(options.measure_of_exposure, stretches)
    exposure = sector.reported.times(exposure) if sector.reported else exposure
    times, year = sector.positions - window.first, experience.timeline.year
    history = History(times, window.length, window.units, window.first, year, exposure)
    data = SectorData(
        claims.sample, history, stretches.horizon, options.cuts, options.arrivals, options.smoothing, options.bandwidth
    )
    data = replace(data, name=claims.name)
    if events is not None:
        data = replace(data, events=events[claims.rows])
    if experience.development:
        data = replace(
            data, undeveloped=sector.claims.sample.values, development_error=experience.development.error(claims)
        )
    tail = _tail(options, stretches.place)
    data = replace(data, severity=severity_method(options.amount_model, tail, options.max_claim))
    data = _with_typed_parts(data, options, stretches.place)
    prices = price_steps(Prices(options.inflation, options.price_index, options.next_inflation), stretches)
    if prices is None:
        return data
    times = history.start + history.times
    is_coarse = history.units and (history.year or 0) < 300
    # Averaging could make one period's factors differ in their last digit, and so part amounts that are equal.
    levels = np.float32(prices.mean(times, times + 1)).astype(float) if is_coarse else prices.at(times)
    return replace(data, sample=claims.sample.indexed(1 / levels), unindexed=claims.sample.values)


def _with_typed_parts(data: SectorData, options: ModelOptions, place: str) -> SectorData:
    data, severity = replace(data, typed_frequency=options.typed_frequency), options.typed_severity
    if severity is None:
        return data
    if severity.chance_between(max(data.sample.lower.min(), 0), data.sample.upper.max()) < 1e-12:
        message = _("The typed severity{place} has no claims of a size that the file could hold. Check its unit.")
        raise InputError(message.format(place=place))
    return replace(data, severity=severity, development_error=None)


def _with_count_model(sector: PreparedSector, timeline: Timeline) -> PreparedSector:
    options, data, periods = sector.options, sector.data, None
    if options.count_model != NO_MODEL and not data.typed_frequency:
        given = (options.observed_from is not None, options.observed_to is not None)
        periods = whole_periods(timeline, sector.window, len(data.sample), options.count_period, ends_given=given)
        data = replace(data, count_model=CountRequest(candidates(options.count_model, counts=True), periods.edges))
    return replace(sector, data=data, count_periods=periods)


def _tail(options: ModelOptions, place: str) -> SeverityMethod | None:
    if options.tail is TailKind.NONE:
        return None
    if (options.max_claim or np.inf) <= (options.tail_threshold or 0):
        message = _("The largest possible claim{place} is not above the tail's threshold. Raise it, or lower that.")
        raise InputError(message.format(place=place))
    request = TailRequest(options.tail_threshold, options.max_claim)
    return BayesianTail(request) if options.tail is TailKind.BAYESIAN else ParetoTail(request)


def _check(sector: PreparedSector, first: PreparedSector) -> None:
    data = sector.data
    check_not_all_censored(sector.claims)
    if len(data.cuts) != len(first.data.cuts):
        message = ngettext(
            "Sector {name} has {count} layer and sector {other} has {others}, so they cannot be added up. Give every "
            "sector the same number of cut points; a cut at 0 makes an empty layer.",
            "Sector {name} has {count} layers and sector {other} has {others}, so they cannot be added up. Give "
            "every sector the same number of cut points; a cut at 0 makes an empty layer.",
            len(data.cuts) + 1,
        )
        counts = {"count": len(data.cuts) + 1, "others": len(first.data.cuts) + 1}
        raise InputError(message.format(name=quoted(sector.name), other=quoted(first.name), **counts))
    if data.arrivals is ArrivalMethod.COUNTS and not data.history.units:
        message = _("Arrivals by counts{place} need dates or years, but the times are plain numbers. Use gaps.")
        raise InputError(message.format(place=in_sector(sector.name)))
    expected = len(data.sample) * data.horizon / data.history.exposed_length
    if not 1e-9 <= expected <= MOST_CLAIMS_IN_PERIOD:
        message = _(
            "The period to predict would hold about {count} claims{place}, and the limits are one in a billion "
            "to a billion. Check the horizon and the observation window."
        )
        raise InputError(message.format(count=f"{expected:.2g}", place=in_sector(sector.name)))
