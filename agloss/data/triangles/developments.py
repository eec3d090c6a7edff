"""Each cell's development, from an age or from a calendar date."""

from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Floats, Integers
from agloss.data.limits import LONGEST_TRIANGLE
from agloss.data.parsing.dates import are_years
from agloss.data.table.column import number_text
from agloss.data.triangles.labels import Origins
from agloss.data.triangles.periods import across_the_century
from agloss.text.language import _
from agloss.text.messages import InputError

_TINY = 1e-6
_MONTHS = (3, 6, 12)  # in a step


@dataclass(frozen=True)
class Developments:
    names: tuple[str, ...]
    of_cell: Integers
    part: float = 1.0  # of a step, that the latest diagonal covers

    @classmethod
    def of(cls, steps: Floats, origins: Origins, *, is_sparse: bool) -> "Developments":
        """`steps` has each cell's age, or its date in years. A sparse triangle may lack whole developments."""
        dates = across_the_century(steps)
        if are_years(np.floor(steps)) or _end_together(dates, origins):
            return _by_calendar(dates, origins)
        return _by_age(*_without_part(steps, origins), is_sparse=is_sparse)


def _firsts_and_lasts(steps: Floats, origins: Origins) -> tuple[Floats, Floats]:
    """NaN for an origin that has no cell."""
    firsts, lasts = np.full((2, len(origins.names)), np.nan)
    np.fmin.at(firsts, origins.of_cell, steps)
    np.fmax.at(lasts, origins.of_cell, steps)
    return firsts, lasts


def _end_together(steps: Floats, origins: Origins) -> bool:
    """As calendar periods do, whatever they are called: the younger origins begin later."""
    firsts, lasts = _firsts_and_lasts(steps, origins)
    return len(lasts) > 2 and bool(np.all(lasts == lasts[0]) and firsts[-1] > firsts[-2] > firsts[0])


def _without_part(steps: Floats, origins: Origins) -> tuple[Floats, float]:
    """Ages of 12, 24, 36 may end on a diagonal of 9, 21, 33. Those are moved up, and the part is given."""
    lasts = _firsts_and_lasts(steps, origins)[1]
    is_last = steps == lasts[origins.of_cell]
    inner = np.unique(steps[~is_last])
    if len(inner) < 2:
        return steps, 1.0
    step = np.diff(inner).min()
    beyond = _fraction((steps - inner[0]) / step)
    part = beyond[is_last & (origins.of_cell == len(lasts) - 1)][0]
    can_be_part = step in _MONTHS or lasts[-1] % 1
    if not (part and can_be_part) or beyond[~is_last].any() or not np.isin(beyond, (0, part)).all():
        return steps, 1.0
    return np.round(steps + (beyond > 0) * (1 - part) * step, 3), float(part)


def _by_age(steps: Floats, part: float, *, is_sparse: bool) -> Developments:
    values, place = np.unique(steps, return_inverse=True)
    if len(values) > 1:
        step, most = np.diff(values).min(), LONGEST_TRIANGLE if is_sparse else 2 * len(values)
        if is_sparse and not _fraction(values).any() and values[-1] < 1e6:
            common = np.gcd.reduce(np.diff(values).astype(np.int64))
            step = common if common in _MONTHS else 1
        even = (values - values[0]) / step
        if not _fraction(even).any() and even[-1] < most:
            place = np.rint(even).astype(np.intp)[place]
            values = np.round(values[0] + step * np.arange(place.max() + 1), 9)
    return Developments(tuple(map(number_text, values)), place, part)


def _by_calendar(dates: Floats, origins: Origins) -> Developments:
    """An age is counted from its origin's own period, whichever of its cells the file has."""
    valuations = np.unique(dates)
    gaps = np.diff(valuations[:-1] if len(valuations) > 2 else valuations)
    step = _commonest(gaps) if len(gaps) else origins.years_apart
    places = (dates - valuations[-2:][0]) / step
    beyond = _fraction(places)
    for stray in dates[(beyond > 0) & (dates < valuations[-1])][:1].tolist():
        message = _(
            "The valuation of {month} is not a whole number of periods from the others. Only the latest may cover "
            "part of a period: leave its rows out."
        )
        raise InputError(message.format(month=np.datetime64(round(12 * (stray - 1970)), "M")))
    places = np.ceil(places - _TINY)
    ages = places - _stride(places, step, origins, are_years(np.floor(dates))) * origins.places[origins.of_cell]
    columns = (ages - ages.min()).astype(np.intp)
    names = tuple(str(number + 1) for number in range(min(columns.max(), LONGEST_TRIANGLE) + 1))
    return Developments(names, columns, float(beyond.max()) or 1.0)


def _stride(places: Floats, step: float, origins: Origins, is_in_years: bool) -> int:
    """The valuations in one origin's period."""
    is_dated = origins.starts is not None and (origins.years_apart < 1 or are_years(np.floor(origins.starts)))
    if not (is_dated and is_in_years):
        moves = np.diff(_firsts_and_lasts(places, origins)[0])
        return round(_commonest(moves[moves > 0])) if (moves > 0).any() else 1
    if origins.years_apart < step - _TINY:
        message = _("The valuations are further apart than the origins. Add the origins up to periods of that length.")
        raise InputError(message)
    return round(origins.years_apart / step)


def _fraction(values: Floats) -> Floats:
    return np.round(np.round(values, 6) % 1, 6)


def _commonest(values: Floats) -> float:
    """The least, of several."""
    _distinct, first, counts = np.unique(np.round(values, 6), return_index=True, return_counts=True)
    return float(values[first[counts.argmax()]])
