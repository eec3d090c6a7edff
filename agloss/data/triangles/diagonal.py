"""Where a triangle's past ends."""

import numpy as np

from agloss.core.arrays import Flags, Integers
from agloss.data.triangles.labels import Labels, Origins
from agloss.text.language import _
from agloss.text.messages import InputError, quoted

_STRIDES = (1, 2, 3, 4, 6, 12)


def latest_ages(known: Flags, origins: Origins, labels: Labels, remedy: str) -> Integers:
    """From the diagonal on which most origins end. One that ends elsewhere is refused."""
    width, lengths, back = known.shape[1], _lengths(known), np.arange(len(known))[::-1]
    diagonals = [
        youngest + stride * back
        for stride in dict.fromkeys([1, *np.unique(np.maximum(-np.diff(lengths), 1)).tolist()])
        for youngest in np.unique(np.maximum(lengths - stride * back, 1))
    ]
    ages = min(diagonals, key=lambda ages: np.count_nonzero(np.minimum(ages, width) != lengths))
    for origin in np.flatnonzero(np.minimum(ages, width) != lengths)[:1].tolist():
        for gap in np.flatnonzero(np.diff(origins.places) > 1)[:1].tolist():
            message = _("There is no origin between {one} and {other}. Add its row, with zeros if it had no claims.")
            raise InputError(message.format(one=quoted(origins.names[gap]), other=quoted(origins.names[gap + 1])))
        if lengths[origin] > ages[origin]:
            message = _(
                "The cell of {place} lies beyond the latest diagonal. Clear it, or add any origin that is missing."
            )
            raise InputError(message.format(place=labels.cell(origin, ages[origin])))
        message = _("The cell of {place} is missing, though the other origins reach that date. {remedy}")
        raise InputError(message.format(place=labels.cell(origin, lengths[origin]), remedy=remedy))
    return ages


def covering_ages(known: Flags) -> Integers:
    """Of the earliest diagonal that no cell lies beyond, where cells with no payment may be absent."""
    lengths, back = _lengths(known), np.arange(len(known))[::-1]
    diagonals = [max((lengths - stride * back).max(), 1) + stride * back for stride in _STRIDES]
    return min(diagonals, key=lambda ages: np.minimum(ages, known.shape[1]).sum() + (ages[0] - lengths.max()) / 2)


def _lengths(known: Flags) -> Integers:
    return np.where(known.any(axis=1), known.shape[1] - known[:, ::-1].argmax(axis=1), 0)
