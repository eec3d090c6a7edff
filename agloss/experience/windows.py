"""An observation window, from the ends that were given and the dates in the file."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from agloss.data.time.timeline import Moment, Timeline, Window
from agloss.text.language import _
from agloss.text.messages import InputError, Note, warning
from agloss.text.sectors import in_sector


@dataclass(frozen=True)
class Ends:
    """Of a history. None leaves that end to the claims."""

    first: Moment | None = None
    last: Moment | None = None

    @property
    def are_given(self) -> tuple[bool, bool]:
        return self.first is not None, self.last is not None

    def applied_to(self, window: Window, timeline: Timeline) -> Window:
        if self.first is not None:
            name = _("The history's start (observed_from)")
            window = replace(window, first=timeline.position(self.first, name, last=False))
        if self.last is not None:
            window = replace(window, last=timeline.position(self.last, _("The history's end (observed_to)"), last=True))
        return window

    def window(self, usual: Window, timeline: Timeline, sector: str | None) -> Window:
        window = self.applied_to(usual, timeline)
        if window.length <= 0:
            message = _(
                "The observation window{place} runs from {first} to {last}, which leaves it no length. "
                "Set its start and a later end (in a study: observed_from and observed_to)."
            )
            first, last = timeline.bounds(window)
            raise InputError(message.format(place=in_sector(sector), first=first, last=last))
        return window

    def notes(self, window: Window, timeline: Timeline) -> Iterator[Note]:
        if timeline.unit and timeline.splits_a_unit(self.first, self.last):
            first, last = timeline.bounds(window)
            text = _("Claims are dated only by the {unit}, so the window was widened to run from {first} to {last}.")
            yield warning("window-widened", text.format(unit=_(timeline.unit.label), first=first, last=last))
