"""What a report says of the claims that it took as same-day events."""

from collections.abc import Iterator

import numpy as np

from agloss.analyses.framework.report import Format, Heading, Table
from agloss.analyses.loss_model.preparation import Prepared
from agloss.core.arrays import Floats, sums_at
from agloss.core.model.storms.detection import Run
from agloss.core.model.storms.storms import Storms
from agloss.text import formatting
from agloss.text.language import _, ngettext
from agloss.text.messages import Note, info, listed


def storm_notes(prepared: Prepared, storms: Storms) -> Iterator[Note]:
    if not storms.runs:
        return
    claims, amounts = _sizes(storms)
    described = [
        _("{days} ({count} claims, {amount})").format(
            days=_days(storms.runs[index]),
            count=formatting.exact(claims[index]),
            amount=formatting.money(amounts[index]),
        )
        for index in np.argsort(-amounts)
    ]
    text = ngettext(
        "The claims of {events} are far too many for chance, and are taken as one event. The forecast lets it come "
        "again, smaller or larger, apart from the ordinary claims.",
        "The claims of {events} are far too many for chance, and each lot is taken as one event. The forecast lets "
        "them come again, smaller or larger, apart from the ordinary claims.",
        len(storms.runs),
    ).format(events=listed(described, most=4))
    if not all(sector.data.sample.is_plain for sector in prepared.sectors):
        text += " " + _("An event's claims count as recorded, without what limits and deductibles hid.")
    yield info("same-day-event", text)


def storm_phrase(storms: Storms) -> Iterator[str]:
    """For the first screen, by the costliest."""
    if storms.runs:
        yield _("with events like that of {days}").format(days=_days(storms.runs[_sizes(storms)[1].argmax()]))


def storms_table(storms: Storms) -> Table:
    headings = [
        Heading("from", _("From"), Format.TEXT, holds_dates=True),
        Heading("to", _("To"), Format.TEXT, holds_dates=True),
        Heading("claims", _("Claims"), Format.EXACT),
        Heading("amount", _("Total")),
    ]
    rows = [
        (_iso(run.first), _iso(run.last), int(claims), amount)
        for run, claims, amount in zip(storms.runs, *_sizes(storms), strict=True)
    ]
    return Table.of("same_day_events", _("Claims taken as one event"), headings, rows, shown=bool(rows))


def _sizes(storms: Storms) -> Floats:
    """Each event's number of claims, and their total as recorded."""
    sizes = np.zeros((2, len(storms.runs)))
    for own in storms.claims.values():
        sizes += (
            np.bincount(own.events, minlength=len(storms.runs)),
            sums_at(own.events, own.as_recorded, len(storms.runs)),
        )
    return sizes


def _iso(day: int) -> str:
    return str(np.datetime64(day, "D"))


def _days(run: Run) -> str:
    first, last = formatting.date(_iso(run.first)), formatting.date(_iso(run.last))
    return first if run.first == run.last else _("{0} to {1}").format(first, last)
