"""From claims and options to what the core fits: each sector's sample, window, horizon and cut points."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace

import numpy as np

from agloss.analyses.analysis import Request
from agloss.analyses.loss_model.options import LossModelOptions, SectorOptions
from agloss.analyses.presentation.samples import check_not_all_censored
from agloss.analyses.presentation.wording import by_sector
from agloss.core.aggregate.arrivals import ArrivalMethod, History
from agloss.core.aggregate.sector import SectorData
from agloss.core.work import Work
from agloss.data import formatting
from agloss.data.claims import SectorClaims
from agloss.data.language import _
from agloss.data.limits import MOST_CLAIMS_IN_PERIOD
from agloss.data.messages import InputError, Note, info, quoted, warning
from agloss.data.timeline import Timeline, Window

LossRequest = Request[LossModelOptions, SectorOptions]


@dataclass(frozen=True)
class PreparedSector:
    claims: SectorClaims  # those inside the window
    options: LossModelOptions  # with the sector's own in place
    window: Window
    data: SectorData

    @property
    def name(self) -> str | None:
        return self.claims.name


@dataclass(frozen=True)
class Prepared:
    sectors: tuple[PreparedSector, ...]
    timeline: Timeline
    default_window: Window
    notes: tuple[Note, ...]


def prepare(request: LossRequest, work: Work) -> Prepared:
    claims = request.claims(work, with_times=True)
    present = [sector for sector in claims.sectors if len(sector.rows)]
    times = np.concatenate([sector.times for sector in present])
    timeline = Timeline(None) if request.roles.gap else Timeline.of(times, request.options.horizon)
    horizon = timeline.horizon(request.options.horizon)
    # As plain numbers, dates are compared several times as fast.
    ordered = times.view(np.int64) if times.dtype.kind == "M" else times
    first, last = timeline.positions(times[[ordered.argmin(), ordered.argmax()]])
    seen = Window(first, last, units=timeline.unit is not None)

    def place(sector: SectorClaims) -> tuple[PreparedSector | None, list[Note]]:
        options = _own_options(request, sector.name)
        # Where times were added up from gaps, each sector's history is as long as its own gaps.
        window = _window(timeline, seen if sector.span is None else Window(0, sector.span, False), options, sector)
        positions = timeline.positions(sector.times)
        inside = (positions >= window.first) & (positions <= window.last)
        notes = list(_window_notes(timeline, window, options, int(np.count_nonzero(inside)), len(inside)))
        if not inside.any():
            return None, notes
        kept = sector.take(inside)
        history = History(
            (positions if kept is sector else positions[inside]) - window.first, window.length, window.units
        )
        data = SectorData(
            kept.sample, history, horizon, options.layers, options.arrivals, options.smoothing, options.bandwidth
        )
        return PreparedSector(kept, options, window, data), notes

    placed = work.map(place, claims.sectors)
    sectors = [sector for sector, _notes in placed if sector]
    notes = [(sector.name, note) for sector, (_sector, own) in zip(claims.sectors, placed, strict=True) for note in own]
    for sector in sectors:
        _check(sector, sectors[0])
    if not sectors:
        message = _("No claim lies in the observation window. The claims run from {first} to {last}: widen it.")
        raise InputError(message.format(first=timeline.bounds(seen)[0], last=timeline.bounds(seen)[1]))
    return Prepared(tuple(sectors), timeline, seen, (*claims.notes, *by_sector(notes), *_time_notes(request, timeline)))


def _own_options(request: LossRequest, sector: str | None) -> LossModelOptions:
    own = request.overrides(sector)
    shared = {each.name for each in fields(LossModelOptions)} & {each.name for each in fields(SectorOptions)}
    return replace(request.options, **{key: getattr(own, key) for key in shared if getattr(own, key, None) is not None})


def _window(timeline: Timeline, seen: Window, options: LossModelOptions, sector: SectorClaims) -> Window:
    window = seen
    if options.observed_from is not None:
        window = replace(
            window, first=timeline.position(options.observed_from, _("The history's start (observed_from)"), last=False)
        )
    if options.observed_to is not None:
        window = replace(
            window, last=timeline.position(options.observed_to, _("The history's end (observed_to)"), last=True)
        )
    if window.length <= 0:
        message = _(
            "The observation window{place} runs from {first} to {last}, which leaves it no length. "
            "Set its start and a later end (in a study: observed_from and observed_to)."
        )
        first, last = timeline.bounds(window)
        raise InputError(message.format(place=_place(sector.name), first=first, last=last))
    return window


def _window_notes(
    timeline: Timeline, window: Window, options: LossModelOptions, inside: int, claims: int
) -> Iterator[Note]:
    first, last = timeline.bounds(window)
    if not inside:
        yield warning("sector-empty", _("There is no usable claim in the window, so this sector was left out."))
    elif inside < claims:
        text = _("Claims outside the observation window ({first} to {last}) were left out: {count}.")
        yield info("outside-window", text.format(first=first, last=last, count=formatting.exact(claims - inside)))
    if timeline.unit and timeline.splits_a_unit(options.observed_from, options.observed_to):
        text = _("Claims are dated only by the {unit}, so the window was widened to run from {first} to {last}.")
        yield warning("window-widened", text.format(unit=_(timeline.unit.label), first=first, last=last))


def _time_notes(request: LossRequest, timeline: Timeline) -> Iterator[Note]:
    if timeline.numbers_are_serials:
        yield info("numbers-as-dates", _("The times were read as a spreadsheet's day numbers."))
    if request.roles.gap and request.roles.sector:
        yield info("gaps-by-sector", _("Each gap was taken as the time since the previous claim of the same sector."))


def _check(sector: PreparedSector, first: PreparedSector) -> None:
    data = sector.data
    check_not_all_censored(sector.claims)
    if len(data.cuts) != len(first.data.cuts):
        message = _(
            "Sector {name} has {count} layers and sector {other} has {others}, so they cannot be added up. "
            "Give every sector the same number of cut points; a cut at 0 makes an empty layer."
        )
        counts = {"count": len(data.cuts) + 1, "others": len(first.data.cuts) + 1}
        raise InputError(message.format(name=quoted(sector.name), other=quoted(first.name), **counts))
    if data.arrivals is ArrivalMethod.COUNTS and not data.history.units:
        message = _("Arrivals by counts{place} need dates or years, but the times are plain numbers. Use gaps.")
        raise InputError(message.format(place=_place(sector.name)))
    expected = len(data.sample) * data.horizon / data.history.length
    if not 1e-9 <= expected <= MOST_CLAIMS_IN_PERIOD:
        message = _(
            "The period to predict would hold about {count} claims{place}, and the limits are one in a billion "
            "to a billion. Check the horizon and the observation window."
        )
        raise InputError(message.format(count=f"{expected:.2g}", place=_place(sector.name)))


def _place(sector: str | None) -> str:
    return _(" in sector {name}").format(name=quoted(sector)) if sector else ""
