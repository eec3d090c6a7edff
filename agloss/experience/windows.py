"""Each sector's observation window."""

from collections.abc import Iterator
from dataclasses import replace

from agloss.analyses.loss_model.options import HistoryOptions
from agloss.data.claims.extraction import SectorClaims
from agloss.data.time.timeline import Timeline, Window
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, Note, info, quoted, warning


def sector_window(timeline: Timeline, seen: Window, options: HistoryOptions, sector: SectorClaims) -> Window:
    # Where times were added up from gaps, each sector's history is as long as its own gaps.
    window = seen if sector.span is None else Window(0, sector.span, False)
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
        raise InputError(message.format(place=in_sector(sector.name), first=first, last=last))
    return window


def window_notes(
    timeline: Timeline, window: Window, options: HistoryOptions, inside: int, claims: int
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


def in_sector(sector: str | None) -> str:
    return _(" in sector {name}").format(name=quoted(sector)) if sector else ""
