"""The sample chart: a stem for each claim over time, with the layers behind."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from agloss.analyses.framework.charts import LOG_RATIO, Axis, Chart, Scale, Series, Stripe, Style, Tone
from agloss.core.arrays import Floats, Integers
from agloss.core.engines.variables import layer_bounds
from agloss.core.estimation.sample import Sample
from agloss.data.time.timeline import Timeline
from agloss.text import formatting
from agloss.text.language import _

_MOST_STEMS = 6000
_MOST_CANDIDATES = 50_000


def claims_chart(title: str, times: NDArray[Any], sample: Sample, timeline: Timeline, cuts: tuple[float, ...]) -> Chart:
    drawn = _candidates(sample)
    times, sample = times[drawn], sample.take(drawn)
    positions, x = _time_axis(times, timeline)
    series, thinned = [], False
    for label, chosen, tone in (
        (_("Exact"), sample.exact, Tone.MAIN),
        (_("Really larger (right-censored)"), sample.right_censored, Tone.SECOND),
        (_("Really smaller (left-censored)"), sample.left_censored, Tone.THIRD),
    ):
        if chosen.any():
            when, amounts = positions[chosen], sample.values[chosen]
            kept = _tallest(when, np.abs(amounts))
            thinned |= len(kept) < len(when)
            series.append(Series(label, Style.STEMS, when[kept], amounts[kept], tone))
    remarks = [_("Where claims overlap, the largest is drawn.")] if thinned else []

    positive = sample.values[sample.values > 0]
    least, largest = min(sample.values.min(), 0), max(sample.values.max(), 1e-9)
    logarithmic = bool(
        least == 0 and len(positive) and largest > LOG_RATIO * np.median(positive[:: len(positive) // 10_000 + 1])
    )
    bottom, top = (positive.min() / 1.5, largest * 2) if logarithmic else (least * 1.08, largest * 1.08)
    stripes = [
        Stripe(_("Layer {number}").format(number=number), max(low, bottom), min(high, top))
        for number, (low, high) in enumerate(layer_bounds(cuts) if cuts else (), start=1)
        if min(high, top) > max(low, bottom)
    ]
    y = Axis(_("Amount, in the file's currency"), logarithmic=logarithmic, limits=(bottom, top))
    return Chart(_("Claims over time"), title, x, y, tuple(series), stripes=tuple(stripes), remark=" ".join(remarks))


def layer_words(cuts: tuple[float, ...], layer: int) -> str:
    bottom, top = layer_bounds(cuts)[layer - 1]
    if np.isinf(top):
        return _("above {amount}").format(amount=formatting.exact(bottom))
    return _("{bottom} to {top}").format(bottom=formatting.exact(bottom), top=formatting.exact(top))


def _time_axis(times: NDArray[Any], timeline: Timeline) -> tuple[Floats, Axis]:
    if timeline.unit is None:
        return times, Axis(_("Time"))
    if timeline.unit.days <= 1:
        return timeline.dates(times).astype(np.int64).astype(float), Axis(_("Date"), Scale.DATE)
    # Claims dated only by month or year would hide one another, so they are spread over it.
    spread = timeline.positions(times) + np.arange(len(times)) * 0.618034 % 1 * 0.9
    if timeline.numbers_are_years:
        return spread + 1970, Axis(_("Year, with its claims spread over it"), Scale.YEAR, whole_numbers=True)
    title = _("Date, with each {unit}'s claims spread over it").format(unit=_(timeline.unit.label))
    return timeline.moments(spread).astype(np.int64).astype(float), Axis(title, Scale.DATE)


def _candidates(sample: Sample) -> Integers:
    """Among millions of claims, those that can show: the largest, and an even share of the exact and the censored."""
    step = len(sample) // _MOST_CANDIDATES + 1
    if step == 1:
        return np.arange(len(sample))
    sizes = np.abs(sample.values)
    chosen = sizes > np.quantile(sizes[::step], 1 - 1 / step)
    censored = np.flatnonzero(~sample.exact)
    chosen[::step] = chosen[censored[:: len(censored) // _MOST_CANDIDATES + 1]] = True
    return np.flatnonzero(chosen)


def _tallest(when: Floats, amounts: Floats) -> Integers:
    """All the claims if they are few; else the largest in each narrow slice of time."""
    if len(when) <= _MOST_STEMS:
        return np.arange(len(when))
    slices = ((when - when.min()) * ((_MOST_STEMS / 2 - 1) / (np.ptp(when) or 1))).astype(np.intp)
    tallest = np.zeros(_MOST_STEMS // 2)
    np.maximum.at(tallest, slices, amounts)
    winners = np.flatnonzero(amounts == tallest[slices])
    largest = np.argpartition(amounts, -_MOST_STEMS // 2)[-_MOST_STEMS // 2 :]
    return np.union1d(winners[np.unique(slices[winners], return_index=True)[1]], largest)
