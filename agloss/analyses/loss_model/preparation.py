"""From claims and options to what the core fits: each sector's sample, window, horizon and cut points."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from agloss.analyses.fitting.fields import NO_MODEL, candidates
from agloss.analyses.framework.analysis import Request
from agloss.analyses.framework.options import dump_options, given_options, specs
from agloss.analyses.loss_model.options import ModelOptions, TailKind
from agloss.analyses.presentation.samples import check_not_all_censored
from agloss.analyses.presentation.wording import by_sector
from agloss.core.aggregate.arrivals import ArrivalMethod
from agloss.core.aggregate.history import History
from agloss.core.aggregate.parametric import AmountRequest, CountRequest
from agloss.core.aggregate.sector import SectorData
from agloss.core.arrays import Integers
from agloss.core.extremes.tail import TailRequest
from agloss.core.work import Work
from agloss.data.claims.events import event_numbers
from agloss.data.claims.extraction import SectorClaims
from agloss.data.limits import MOST_CLAIMS_IN_PERIOD
from agloss.data.time.timeline import Timeline, Window
from agloss.experience.completion import Completion
from agloss.experience.growth import Stretches, exposure_steps, price_steps
from agloss.experience.periods import WholePeriods, whole_periods
from agloss.experience.windows import in_sector, sector_window, window_notes
from agloss.text.language import _, ngettext
from agloss.text.messages import InputError, Note, info, quoted

# A sector that has one of these has neither of the general ones.
_ALTERNATIVES = (("exposure_growth", "exposure"), ("inflation", "price_index"))


@dataclass(frozen=True)
class PreparedSector:
    claims: SectorClaims  # those inside the window, as recorded
    options: ModelOptions  # with the sector's own in place
    window: Window
    data: SectorData
    count_periods: WholePeriods | None = None  # for a model of counts

    @property
    def has_growth(self) -> bool:
        return bool(self.options.exposure_growth or self.options.exposure)

    @property
    def name(self) -> str | None:
        return self.claims.name


@dataclass(frozen=True)
class Prepared:
    sectors: tuple[PreparedSector, ...]
    timeline: Timeline
    default_window: Window
    next_start: float
    notes: tuple[Note, ...]


def prepare(request: Request[Any, Any], work: Work, *, looking_back: bool = False) -> Prepared:
    """With `looking_back`, exposure and prices are those of the history's last period, in place of the next."""
    options: ModelOptions = request.options
    if options.valuation_date is not None and not request.roles.report_time:
        raise InputError(
            _("A valuation date needs the date of each claim's report. Choose that column, or remove the date.")
        )
    completion = Completion.of(request, work) if request.roles.report_time else None
    claims = completion.claims if completion else request.claims(work, with_times=True)
    times = np.concatenate([sector.times for sector in claims.sectors if len(sector.rows)])
    timeline = Timeline(None) if request.roles.gap else Timeline.of(times, options.horizon)
    horizon = timeline.horizon(options.horizon)
    # As plain numbers, dates are compared several times as fast.
    ordered = times.view(np.int64) if times.dtype.kind == "M" else times
    first, last = timeline.positions(times[[ordered.argmin(), ordered.argmax()]])
    seen = Window(first, last, units=timeline.unit is not None)
    own = [_own_options(request, sector.name) for sector in claims.sectors]
    windows = [sector_window(timeline, seen, *each) for each in zip(own, claims.sectors, strict=True)]
    end = max(window.end for window in windows)
    next_start = end - horizon if looking_back else _next_start(timeline, options, end)
    events = _events(request)

    def place(index: int) -> tuple[PreparedSector | None, list[Note]]:
        sector, window = claims.sectors[index], windows[index]
        positions = timeline.positions(sector.times)
        inside = (positions >= window.first) & (positions <= window.last)
        notes = list(window_notes(timeline, window, own[index], int(np.count_nonzero(inside)), len(inside)))
        if not inside.any():
            return None, notes
        kept = sector.take(inside)
        since_start = (positions if kept is sector else positions[inside]) - window.first
        history = History(since_start, window.length, window.units, window.first, timeline.year)
        stretches = Stretches(timeline, window.first, window.end, next_start, horizon, in_sector(sector.name))
        data = _sector_data(kept, history, own[index], stretches)
        if completion:
            completed, told = completion.completed(data.history, kept, timeline)
            data, notes = replace(data, history=completed), notes + told
        data = data if events is None else replace(data, events=events[kept.rows])
        return _with_models(PreparedSector(kept, own[index], window, data), timeline), notes

    placed = work.map(place, range(len(claims.sectors)))
    sectors = [sector for sector, _notes in placed if sector]
    notes = [
        (sector.name, note) for sector, (_sector, each) in zip(claims.sectors, placed, strict=True) for note in each
    ]
    for sector in sectors:
        _check(sector, sectors[0])
    if not sectors:
        message = _("No claim lies in the observation window. The claims run from {first} to {last}: widen it.")
        raise InputError(message.format(first=timeline.bounds(seen)[0], last=timeline.bounds(seen)[1]))
    all_notes = (*claims.notes, *by_sector(notes), *_time_notes(request, timeline))
    return Prepared(tuple(sectors), timeline, seen, next_start, all_notes)


def resolved_options(request: Request[Any, Any], prepared: Prepared) -> dict[str, Any]:
    """With the window that was used in place of “the first claim”, and each sector's own options."""
    resolved = dump_options(request.options)
    if not request.roles.gap:
        ends = prepared.timeline.ends(prepared.default_window)
        for key, end in zip(("observed_from", "observed_to"), ends, strict=True):
            resolved[key] = end if resolved[key] is None else resolved[key]
    given = {name: given_options(options) for name, options in request.sectors.items()}
    return resolved | ({"sectors": given} if given else {})


def _own_options(request: Request[Any, Any], sector: str | None) -> ModelOptions:
    own = request.overrides(sector)
    changes = {key: getattr(own, key) for key in (given_options(own) if own else ()) if key in specs(request.options)}
    for pair in _ALTERNATIVES:
        if changes.keys() & pair:
            changes = dict.fromkeys(pair) | changes
    if changes.keys() & _ALTERNATIVES[0]:
        # It would be in the unit of another table.
        changes = {"next_exposure": None} | changes
    if changes.get("tail") is TailKind.NONE:
        changes = {"tail_threshold": None} | changes
        if changes.get("amount_model", request.options.amount_model) == NO_MODEL:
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


def _sector_data(claims: SectorClaims, history: History, options: ModelOptions, stretches: Stretches) -> SectorData:
    history = replace(history, exposure=exposure_steps(options, stretches))
    data = SectorData(
        claims.sample, history, stretches.horizon, options.cuts, options.arrivals, options.smoothing, options.bandwidth
    )
    data = replace(data, tail=_tail_request(options, stretches.place))
    prices = price_steps(options, stretches)
    if prices is None:
        return data
    times = history.start + history.times
    is_coarse = history.units and (history.year or 0) < 300
    # Averaging could make one period's factors differ in their last digit, and so part amounts that are equal.
    levels = np.float32(prices.mean(times, times + 1)).astype(float) if is_coarse else prices.at(times)
    return replace(data, sample=claims.sample.indexed(1 / levels), unindexed=claims.sample.values)


def _with_models(sector: PreparedSector, timeline: Timeline) -> PreparedSector:
    options, data, periods = sector.options, sector.data, None
    if options.amount_model != NO_MODEL:
        amounts = AmountRequest(candidates(options.amount_model, counts=False), options.max_claim or np.inf)
        data = replace(data, amount_model=amounts)
    if options.count_model != NO_MODEL:
        given = (options.observed_from is not None, options.observed_to is not None)
        periods = whole_periods(timeline, sector.window, len(data.sample), options.count_period, ends_given=given)
        data = replace(data, count_model=CountRequest(candidates(options.count_model, counts=True), periods.edges))
    return replace(sector, data=data, count_periods=periods)


def _tail_request(options: ModelOptions, place: str) -> TailRequest | None:
    if options.tail is TailKind.NONE:
        return None
    if (options.max_claim or np.inf) <= (options.tail_threshold or 0):
        message = _("The largest possible claim{place} is not above the tail's threshold. Raise it, or lower that.")
        raise InputError(message.format(place=place))
    return TailRequest(options.tail_threshold, options.max_claim)


def _time_notes(request: Request[Any, Any], timeline: Timeline) -> Iterator[Note]:
    if timeline.numbers_are_serials:
        yield info("numbers-as-dates", _("The times were read as a spreadsheet's day numbers."))
    if request.roles.gap and request.roles.sector:
        yield info("gaps-by-sector", _("Each gap was taken as the time since the previous claim of the same sector."))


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
