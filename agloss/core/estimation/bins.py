"""The edges of a histogram's bins. Each bin holds its lower edge, and the last edge lies above every value."""

import math

import numpy as np

from agloss.core.arrays import Floats


def usual_bins(size: int) -> int:
    """Rice's rule, within what a chart can show."""
    return int(np.clip(2 * size ** (1 / 3), 4, 60))


def round_edges(values: Floats, bins: int | None, least_width: float = 0.0) -> Floats:
    """Equally spaced. Unless their number is given, they are round numbers."""
    least, most = float(values.min()), float(values.max())
    if most - least <= 1e-9 * abs(most):
        return np.array([least, most + (least_width or abs(most) / 10 or 1)])
    if bins:
        return np.append(np.linspace(least, most, bins + 1)[:-1], np.nextafter(most, np.inf))
    some = values[:: len(values) // 10_000 + 1]
    wanted = max((most - least) / usual_bins(len(values)), least_width, float(np.all(some == np.floor(some))))
    exponent = math.floor(math.log10(wanted))
    multiple = min((1, 2, 5, 10), key=lambda each: abs(math.log(each * 10.0**exponent / wanted)))
    width = multiple * 10.0**exponent
    # Read from text, so that the edge 0.3 is the very number that a file's 0.3 is.
    steps = range(math.floor(least / width) - 1, math.floor(most / width) + 3)
    return _trimmed(np.array([float(f"{step * multiple}e{exponent}") for step in steps]), least, most)


def log_edges(values: Floats, bins: int | None) -> Floats:
    """In a constant ratio, for positive values. Unless their number is given, the powers of ten are among them."""
    least, most = float(values.min()), float(values.max())
    if most <= least * (1 + 1e-9):
        return np.array([least, 1.1 * most])
    if bins:
        return np.append(np.geomspace(least, most, bins + 1)[:-1], np.nextafter(most, np.inf))
    in_decade = max(round(usual_bins(len(values)) / math.log10(most / least)), 1)
    steps = range(math.floor(in_decade * math.log10(least)) - 1, math.floor(in_decade * math.log10(most)) + 3)
    return _trimmed(np.array([float(f"{10 ** (step / in_decade):.14g}") for step in steps]), least, most)


def _trimmed(edges: Floats, least: float, most: float) -> Floats:
    first, last = np.searchsorted(edges, [least, most], side="right")
    return edges[first - 1 : last + 1]
