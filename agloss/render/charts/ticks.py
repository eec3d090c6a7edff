"""Ticks at round, grouped numbers or dates, which never overlap and never turn into 1e+06."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from agloss.analyses.framework.charts import Axis, Scale
from agloss.render.charts.frame import Span
from agloss.text import formatting
from agloss.text.messages import shortened

Ticks = dict[float, str]  # from a position, in the axis's own measure, to its label

_LONGEST_CATEGORY = 28
_MOST_TICKS = 40
# numpy's code for each unit of time, its seconds, and the multiples of it that are round.
_DATE_UNITS = (
    ("s", 1, (1, 5, 15, 30)),
    ("m", 60, (1, 5, 15, 30, 60, 180, 360, 720)),
    ("D", 86_400, (1, 2, 7, 14)),
    ("M", 2_629_800, (1, 2, 3, 6)),
    ("Y", 31_557_600, (1, 2, 5, 10, 20, 50, 100, 500, 1000)),
)


def choose_ticks(axis: Axis, span: Span, pixels: float, room: Callable[[Ticks], float]) -> Ticks:
    """The closest that leave each label the `room` that it needs, in pixels."""
    if axis.categories:
        names = enumerate(axis.categories)
        return {index: shortened(name, _LONGEST_CATEGORY) for index, name in names if span.low <= index <= span.high}
    if axis.scale is Scale.DATE:
        candidates = _date_ticks(span)
    else:
        candidates = _log_ticks(axis, span) if axis.logarithmic else _linear_ticks(axis, span)
    chosen: Ticks = {}
    for ticks in filter(None, candidates):
        chosen = ticks
        if len(ticks) == 1 or np.diff(list(ticks)).min() * pixels / span.length >= room(ticks):
            break
    return chosen


def _label(axis: Axis, value: float) -> str:
    value = float(f"{value:.12g}")
    if axis.scale is Scale.YEAR:
        return f"{value:.0f}"
    if axis.scale is Scale.PERCENT:
        return _plain(float(f"{100 * value:.12g}")) + "%"
    if axis.scale is Scale.RETURN_PERIOD and value >= 1:
        return f"{_plain(value)}\n{formatting.percent(1 / value)}"
    return _plain(value)


def _plain(value: float) -> str:
    return formatting.fixed(value + 0.0, len(np.format_float_positional(value).partition(".")[2]))


def _round_values(low: float, high: float, least_step: float = 0.0) -> Iterator[list[float]]:
    power = max(10.0 ** math.floor(math.log10((high - low) / 10)), least_step)
    for step in (power * multiple for multiple in (1, 2, 5, 10, 20, 50)):
        yield [step * index for index in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _linear_ticks(axis: Axis, span: Span) -> Iterator[Ticks]:
    for values in _round_values(span.low, span.high, least_step=axis.whole_numbers):
        yield {value: _label(axis, value) for value in values}


def _log_ticks(axis: Axis, span: Span) -> Iterator[Ticks]:
    decades = range(math.floor(span.low), math.ceil(span.high) + 1)
    choices = [
        [multiple * 10.0**decade for decade in decades if decade % stride == 0 for multiple in multiples]
        for stride, multiples in ((1, (1, 2, 5)), (1, (1, 3)), (1, (1,)), (2, (1,)), (3, (1,)), (6, (1,)), (12, (1,)))
    ]
    if span.length < 1:
        choices = list(_round_values(10**span.low, 10**span.high))
    for values in choices:
        ticks = {math.log10(value): _label(axis, value) for value in values}
        yield {position: label for position, label in ticks.items() if span.low - 1e-9 <= position <= span.high + 1e-9}


def _date_ticks(span: Span) -> Iterator[Ticks]:
    ends = np.clip([span.low, span.high], -1e12, 1e12).astype(np.int64).astype("datetime64[s]")
    for code, seconds, multiples in _DATE_UNITS:
        for multiple in multiples:
            if span.length > _MOST_TICKS * seconds * multiple:
                continue
            first, last = ends.astype(f"datetime64[{code}]").astype(np.int64)
            start = first - (first + 1970 * (code == "Y")) % multiple
            moments = np.arange(start, last + 1, multiple).astype(f"datetime64[{code}]")
            positions = moments.astype("datetime64[s]").astype(float).tolist()
            yield {
                position: formatting.date(str(moment).replace("T", " "))
                for position, moment in zip(positions, moments, strict=True)
                if span.low <= position <= span.high
            }
