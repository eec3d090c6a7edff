"""Analysis → Reserves → How fast catastrophes are reported."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from agloss.analyses.framework.analysis import Analysis, Menu, Request
from agloss.analyses.framework.charts import Axis, Chart, Scale, Series, Style, Tone
from agloss.analyses.framework.common_options import SampleOverrides
from agloss.analyses.framework.fields import Choice, Number
from agloss.analyses.framework.options import dump_options, option
from agloss.analyses.framework.report import Format, Heading, Report, Table, Topic
from agloss.analyses.presentation.wording import warnings_first
from agloss.core.arrays import Floats
from agloss.core.reserving.catastrophes import Reporting, band
from agloss.core.work import Work
from agloss.data.claims.catastrophes import read_reporting
from agloss.text import formatting
from agloss.text.language import N_, _
from agloss.text.messages import InputError, Note, info, listed, warning
from agloss.text.sectors import by_sector

_ESTIMATES = {
    "mean": N_("Mean rate"),
    "maximum-likelihood": N_("Maximum likelihood"),
    "least-squares": N_("Least squares"),
}
_METHODS = _ESTIMATES | {"given": N_("Given")}
_CONFIDENCES = (90, 99)
_MOST_PRINTED = 8


@dataclass(frozen=True)
class ReportingOptions:
    rate: float | None = option(
        None,
        N_("A rate of your own (α)"),
        N_("For one period. It is set beside the estimates, and the bands follow it."),
        Number(1e-9, 1e6),
        unset=N_("None"),
    )
    method: str = option(
        "maximum-likelihood",
        N_("Otherwise, the bands follow"),
        N_("The estimate of the rate to use."),
        Choice(_ESTIMATES),
    )


@dataclass(frozen=True)
class _Event:
    name: str | None
    seen: Reporting
    rates: dict[str, float]
    chosen: str

    @property
    def rate(self) -> float:
        return self.rates[self.chosen]

    def variance(self, method: str) -> float:
        variance = self.seen.variance(self.rates[method])
        return variance if variance >= 0 else np.nan

    def band(self, times: Floats, confidence: int) -> Floats:
        return band(times, self.rate, self.variance(self.chosen), confidence / 100)


def run(request: Request[ReportingOptions, SampleOverrides], work: Work) -> Iterator[Report]:
    options, file = request.options, read_reporting(request.table, request.roles, work)
    events, notes = [], []
    for name, seen in file.events.items():
        work.check()
        if not np.any((seen.unreported > 0) & (seen.unreported < 1 - 1e-9)):
            notes.append(
                (name, warning("no-rate", _("No period has a share between 0 and 100%, so there is no rate.")))
            )
            continue
        estimates = (seen.mean_rate(), seen.likeliest_rate(), seen.least_squares_rate())
        rates = dict(zip(_ESTIMATES, estimates, strict=True)) | ({"given": options.rate} if options.rate else {})
        events.append(_Event(name, seen, rates, "given" if options.rate else options.method))
        notes += [(name, note) for note in _notes(events[-1])]
    if not events:
        raise InputError(_("No period has a share between 0 and 100%, so there is no rate. Check the percentages."))
    rates_table, topics = (
        _rates_table(events),
        tuple(Topic(each.name or _("The catastrophe"), _charts(each)) for each in events),
    )
    yield Report(
        CATASTROPHE_REPORTING.name,
        " ".join(map(_sentence, events[:3])),
        _(
            "To price an index, open a file of past catastrophes' dates and losses, and take α and σ to Analysis → "
            "Reserves → A catastrophe loss index."
        ),
        dump_options(options),
        warnings_first([*file.notes, *by_sector(notes)]),
        (rates_table, _bands_table(events)),
        topics,
        highlights=(
            rates_table,
            *(topic.charts[0] for topic in topics[:_MOST_PRINTED]),
            _bands_table(events[:_MOST_PRINTED]),
        ),
        rows_used=file.rows_used,
    )


def _sentence(event: _Event) -> str:
    text = _("The rate is {rate}: half is reported within {half} periods, and 90% within {most}.")
    half, most = (formatting.number(np.log(factor) / event.rate, 2) for factor in (2, 10))
    return (f"{event.name}. " if event.name else "") + text.format(
        rate=formatting.number(event.rate, 3), half=half, most=most
    )


def _notes(event: _Event) -> Iterator[Note]:
    if negative := [method for method, rate in event.rates.items() if event.seen.variance(rate) < 0]:
        text = _(
            "These rates are so far above the pace of the later periods that σ² is negative: {methods}. They have no "
            "bands."
        )
        level = warning if event.chosen in negative else info
        yield level("negative-variance", text.format(methods=listed(_(_METHODS[method]) for method in negative)))
    if np.isnan(event.seen.variance(event.rate)):
        yield warning("no-variance", _("σ² needs two periods with something still unreported, so there are no bands."))
    if not event.seen.unreported.all():
        yield info(
            "fully-reported", _("The periods at 100% stay out of the mean rate and of σ², which take logarithms.")
        )


def _event_heading() -> Heading:
    return Heading("sector", _("Catastrophe"), Format.TEXT, optional=True)


def _rates_table(events: list[_Event]) -> Table:
    headings = [
        _event_heading(),
        Heading("method", _("Method"), Format.TEXT, {method: _(words) for method, words in _METHODS.items()}),
        Heading("rate", _("Rate (α)"), Format.PRECISE),
        Heading("variance", "σ²", Format.PRECISE),
        Heading("volatility", _("Volatility (σ)")),
        Heading("chi_square", "χ²"),
        Heading("p_value", _("p-value")),
    ]
    rows = [
        (each.name, method, rate, each.variance(method), np.sqrt(each.variance(method)), *each.seen.chi_square(rate))
        for each in events
        for method, rate in each.rates.items()
    ]
    remark = _(
        "χ² is on the cumulative percentages. They are not counts, so it describes the fit and does not test it."
    )
    return Table.of("rates", _("Rates and volatility"), headings, rows, in_summary=True, remark=remark)


def _bands_table(events: list[_Event]) -> Table:
    headings = [
        _event_heading(),
        Heading("period", _("Period"), Format.EXACT),
        Heading("unreported", _("Unreported"), Format.PERCENT),
        Heading("expected", _("Expected"), Format.PERCENT),
    ]
    for percent in _CONFIDENCES:
        lower = Heading(f"lower{percent}", _("{percent}% band\nfrom").format(percent=percent), Format.PERCENT)
        headings += [lower, Heading(f"upper{percent}", _("\nto"), Format.PERCENT)]
    rows = []
    for each in events:
        times = each.seen.times
        ends = [end for percent in _CONFIDENCES for end in each.band(times, percent)]
        rows += [
            (each.name, *row)
            for row in zip(times, each.seen.unreported, np.exp(-each.rate * times), *ends, strict=True)
        ]
    remark = _("The bands are lognormal, so they may pass 100%.")
    return Table.of("bands", _("The share still unreported"), headings, rows, remark=remark)


def _charts(event: _Event) -> tuple[Chart, Chart]:
    seen, title = event.seen, event.name or _("The catastrophe")
    times, series = np.linspace(0, 1, 200) ** 2 * seen.times[-1], []
    for percent, tone in zip(_CONFIDENCES[::-1], (Tone.NEUTRAL, Tone.MAIN), strict=True):
        lower, upper = event.band(times, percent)
        if not np.isnan(lower).any():
            label = _("{percent}% band").format(percent=percent)
            series.append(Series(label, Style.BAND, np.append(times, times[::-1]), np.append(lower, upper[::-1]), tone))
    series.append(Series(_("Expected"), Style.LINE, times, np.exp(-event.rate * times)))
    series.append(Series(_("Seen"), Style.POINTS, seen.times, seen.unreported, Tone.SECOND))
    x = Axis(_("Periods since the catastrophe"))
    plain, logarithmic = (Axis(_("Share still unreported"), Scale.PERCENT, each) for each in (False, True))
    return Chart(_("Unreported"), title, x, plain, tuple(series)), Chart(
        _("On a log scale"), title, x, logarithmic, tuple(series)
    )


CATASTROPHE_REPORTING = Analysis(
    "catastrophe-reporting",
    N_("How fast catastrophes are reported"),
    Menu.RESERVES,
    ReportingOptions,
    None,
    run,
    "catastrophes.md",
)
