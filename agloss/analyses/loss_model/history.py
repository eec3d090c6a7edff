"""The past periods' totals, with the forecast next to them: the quickest check that there is of an answer."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from agloss.analyses.framework.charts import Axis, Chart, Series, Style, Tone
from agloss.analyses.framework.report import Format, Heading, PastAndNext, Table
from agloss.analyses.loss_model.preparation import Prepared, PreparedSector
from agloss.analyses.presentation.statistics import Outcome, sector_heading
from agloss.analyses.presentation.time_axis import time_axis
from agloss.core.arrays import Floats, sums_at
from agloss.data.time.timeline import Horizon, Window
from agloss.experience.periods import covering_edges, period_label
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import Note, warning

_MOST_PERIODS, _MOST_SHOWN = 2000, 60
# A period is marked as a part where the history covers less of it than this.
_WHOLE = 0.85
# Totals as if are shown only where one differs from the record by this share of an average period.
_VISIBLE = 0.06
_HALF_WIDTH = 0.38
# Among more periods than this, one beyond the 1-in-200 figure is to be expected.
_MOST_FOR_A_RARE_ONE = 100
_FAR_ABOVE = 1.25


@dataclass(frozen=True)
class _Totals:
    claims: Floats
    recorded: Floats
    as_if: Floats  # in the next period's money, at its exposure
    in_open_claims: Floats  # of the recorded; NaN where the file does not say


class PastPeriods:
    def __init__(self, prepared: Prepared, horizon: Horizon) -> None:
        self._prepared, windows = prepared, [sector.window for sector in prepared.sectors]
        window = Window(min(each.first for each in windows), max(each.last for each in windows), windows[0].units)
        self._edges = edges = covering_edges(prepared.timeline, window, horizon, _MOST_PERIODS)
        self._names = [period_label(prepared.timeline, *edges[at : at + 2]) for at in range(len(edges) - 1)]
        self._shares = np.diff(np.clip(edges, window.first, window.end)) / np.diff(edges)
        self._sectors = [self._add_up(sector) for sector in prepared.sectors]
        sums = np.sum([[each.claims, each.recorded, each.as_if, each.in_open_claims] for each in self._sectors], axis=0)
        self._all = _Totals(*sums)

    def table(self) -> Table:
        named = [(sector.name, own) for sector, own in zip(self._prepared.sectors, self._sectors, strict=True)]
        rows = [
            (
                sector,
                name,
                int(own.claims[at]),
                own.recorded[at],
                own.as_if[at],
                self._shares[at],
                own.in_open_claims[at],
            )
            for sector, own in [(None, self._all), *(each for each in named if each[0] is not None)]
            for at, name in enumerate(self._names)
        ]
        headings = [sector_heading(), *_headings(), Heading("share", _("Share in the history"), Format.PERCENT)]
        headings.append(Heading("open", _("In open claims"), optional=True))
        return Table.of("history", _("The past periods"), headings, rows, shown=False)

    def by_sector(self) -> Floats:
        """Each sector's totals as if, with NaN for a period in which it was not observed throughout."""
        totals = np.array([own.as_if for own in self._sectors])
        for own, sector in zip(totals, self._prepared.sectors, strict=True):
            inside = np.diff(np.clip(self._edges, sector.window.first, sector.window.end))
            own[inside < _WHOLE * np.diff(self._edges)] = np.nan
        return totals

    def beside(self, total: Outcome, claims: float) -> PastAndNext:
        """With the forecast of the next period's total, and of its number of claims."""
        past, shown = self._all, slice(-_MOST_SHOWN, None)
        is_adjusted = bool(np.abs(past.as_if - past.recorded).max() > _VISIBLE * past.recorded.mean())
        labels = [
            formatting.date(name) if share >= _WHOLE else _("{period} (part)").format(period=formatting.date(name))
            for name, share in zip(self._names, self._shares, strict=True)
        ]
        as_if = past.as_if if is_adjusted else np.full(len(labels), np.nan)
        rows = list(zip(labels, past.claims, past.recorded, as_if, strict=True))[shown]
        mean = total.summary.mean
        rows.append((_("Next, expected"), round(claims), *((np.nan, mean) if is_adjusted else (mean, np.nan))))
        remarks = [
            _("As if: in the next period's money, at its exposure, with late reports and any development allowed for.")
        ] * is_adjusted
        if not all(sector.claims.sample.is_plain for sector in self._prepared.sectors):
            remarks.append(_("The forecast also has what limits and deductibles hid from these totals."))
        title = _("The past, and the forecast")
        table = Table.of("past", title, _headings(), rows, remark=" ".join(remarks))
        return PastAndNext(self._chart(total, labels[shown], is_adjusted=is_adjusted), table)

    def notes(self, total: Outcome) -> Iterator[Note]:
        """Where the past speaks against the forecast."""
        worst, rare = int(self._all.as_if.argmax()), total.percentile(99.5).value
        if self._all.as_if[worst] > rare * (1 + 1e-6) and len(self._names) < _MOST_FOR_A_RARE_ONE:
            text = _(
                "The claims of {period} would come to {amount} if they came again, which is over the 1-in-200 figure. "
                "Unless the book has changed since, that figure is too low."
            )
            period, amount = formatting.date(self._names[worst]), formatting.number(self._all.as_if[worst], 3)
            yield warning("period-over-1-in-200", text.format(period=period, amount=amount))
        sector = max(self._prepared.sectors, key=lambda each: each.data.sample.values.max())
        largest, history = sector.data.sample.values.max(), sector.data.history
        average, mean = total.statistics["history_mean_corrected"].value, total.summary.mean
        if (
            average > _FAR_ABOVE * mean
            and largest * sector.data.horizon / history.exposed_length > (average - mean) / 2
        ):
            text = _(
                "One claim of {amount} lifts the history's average to {average}, well above the expected cost. "
                "The forecast takes a claim so large to be much rarer than once in this history."
            )
            amount = formatting.money(sector.claims.sample.values[sector.data.sample.values.argmax()])
            yield warning("giant-claim", text.format(amount=amount, average=formatting.number(average, 3)))

    def _add_up(self, sector: PreparedSector) -> _Totals:
        history, periods = sector.data.history, len(self._names)
        index = np.searchsorted(self._edges[:-1] - history.start, history.times, side="right")
        claims = np.bincount(index, minlength=periods + 1)[1:].astype(float)
        recorded = sums_at(index, sector.claims.sample.values, periods + 1)[1:]
        indexed = sums_at(index, sector.data.sample.values, periods + 1)[1:]
        book = self._prepared.experience.book
        in_open_claims = np.full(periods, np.nan)
        if book and book.is_open is not None:
            is_open = book.is_open[book.places(sector.claims.rows)]
            in_open_claims = sums_at(index, sector.claims.sample.values * is_open, periods + 1)[1:]
        inside = np.clip(self._edges - history.start, 0, history.length)
        exposed = np.diff(history.elapsed(inside))
        # Claims dated by the year cannot be cut into shorter periods, so their totals are scaled to one.
        scale = sector.data.horizon / np.diff(self._edges).mean()
        exposure = np.divide(exposed, np.diff(inside), out=np.ones(periods), where=exposed > 0)
        return _Totals(claims, recorded, indexed / exposure * (scale if abs(scale - 1) > 0.1 else 1), in_open_claims)

    def _chart(self, total: Outcome, labels: list[str], *, is_adjusted: bool) -> Chart:
        edges, prepared = self._edges[-len(labels) - 1 :], self._prepared
        length = float(np.diff(edges).mean())
        ahead = max(round((prepared.next_start - edges[-1]) / length), 0)
        middles = np.append((edges[:-1] + edges[1:]) / 2, edges[-1] + length * (0.5 + np.arange(min(ahead, 100) + 1)))
        places, axis = time_axis(prepared.timeline, middles)
        half, x, next_x = _HALF_WIDTH * np.diff(places).min(), places[: len(labels)], places[-1:]
        recorded, is_whole = self._all.recorded[-len(labels) :], self._shares[-len(labels) :] >= _WHOLE
        tips = np.array([f"{label}: {formatting.number(each)}" for label, each in zip(labels, recorded, strict=True)])

        def bars(label: str, at: Floats, tops: Floats, bottoms: Floats, tone: Tone, tips: list[str]) -> Series:
            return Series(label, Style.BLOCKS, at - half, tops, tone, x_end=at + half, y_end=bottoms, tips=tuple(tips))

        series = [
            bars(label, x[chosen], recorded[chosen], np.zeros(chosen.sum()), tone, tips[chosen].tolist())
            for label, chosen, tone in (
                (_("Recorded"), is_whole, Tone.MAIN),
                (_("Part of a period"), ~is_whole, Tone.NEUTRAL),
            )
            if chosen.any()
        ]
        if is_adjusted:
            series.append(Series(_("As if"), Style.POINTS, x, self._all.as_if[-len(labels) :], Tone.THIRD))
        low, high = (np.array([total.percentile(percent).value]) for percent in (5, 95))
        label = _("Next: 90% range")
        tip = f"{label}: {formatting.number(low[0])} – {formatting.number(high[0])}"
        series.append(bars(label, next_x, high, low, Tone.SECOND, [tip]))
        if np.isfinite(total.summary.mean):
            mean = np.array([total.summary.mean])
            series.append(
                Series(
                    _("Expected"),
                    Style.SEGMENTS,
                    next_x - 1.2 * half,
                    mean,
                    Tone.NEUTRAL,
                    x_end=next_x + 1.2 * half,
                    y_end=mean,
                )
            )
        top = 1.08 * max(each.y.max() for each in series)
        y = Axis(_("Total cost"), limits=(0, top if 0 < top < np.inf else 1))
        return Chart(_("History"), _("The past, and the forecast"), axis, y, tuple(series))


def _headings() -> list[Heading]:
    return [
        Heading("period", _("Period"), Format.TEXT),
        Heading("claims", _("Claims"), Format.EXACT),
        Heading("recorded", _("Total")),
        Heading("as_if", _("As if"), optional=True),
    ]
