"""Tests of normality with unknown mean and variance.

The p-values are the published approximations of Stephens (1986, table 4.9) and of Dallal and Wilkinson (1986).
"""

from dataclasses import dataclass
from math import ceil, exp, inf, sqrt

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy import special

from agloss.core.arrays import Floats

FEWEST = 8
# For each stretch of the modified statistic: its end, and the polynomial for log(1 − p) in the first two, else log p.
_ANDERSON_DARLING = (
    (0.2, (-13.436, 101.14, -223.73)),
    (0.34, (-8.318, 42.796, -59.938)),
    (0.6, (0.9177, -4.279, -1.38)),
    (10, (1.2937, -5.709, 0.0186)),
)
_CRAMER_VON_MISES = (
    (0.0275, (-13.953, 775.5, -12542.61)),
    (0.051, (-5.903, 179.546, -1515.29)),
    (0.092, (0.886, -31.62, 10.897)),
    (1.1, (1.111, -34.242, 12.832)),
)
# These give p itself, where it is over 0.1.
_LILLIEFORS = (
    (0.302, (1,)),
    (0.5, (2.76773, -19.828315, 80.709644, -138.55152, 81.218052)),
    (0.9, (-4.901232, 40.662806, -97.490286, 94.029866, -32.355711)),
    (1.31, (6.198765, -19.558097, 23.186922, -12.234627, 2.423045)),
    (inf, (0,)),
)


@dataclass(frozen=True)
class Test:
    name: str
    statistic: float
    p_value: float


def normality_tests(values: Floats, counts: Floats) -> list[Test]:
    """From distinct rising values and how often each occurs."""
    size = float(counts.sum())
    if size < FEWEST or len(values) < 2:
        return []
    deviation = values - np.dot(counts, values) / size
    z = deviation / sqrt(np.dot(counts, deviation**2) / (size - 1))
    # The nearer tail keeps its digits, and gives the other.
    near = special.ndtr(-np.abs(z))
    log_near, log_far = np.log(np.maximum(near, 1e-300)), np.log1p(-near)
    log_near[near < 1e-300] = special.log_ndtr(-np.abs(z[near < 1e-300]))
    is_low = z < 0
    below, middle = np.where(is_low, near, 1 - near), (np.cumsum(counts) - counts / 2) / size

    logs = np.where(is_low, middle * log_near + (1 - middle) * log_far, middle * log_far + (1 - middle) * log_near)
    a_squared = -size - 2 * float(np.dot(counts, logs))
    apart = below - middle
    w_squared = float(np.dot(counts, apart**2) + np.dot(counts, counts**2) / (12 * size**2))
    distance = float(np.max(np.abs(apart) + counts / (2 * size)))
    classes = ceil(2 * size**0.4)
    seen = np.bincount(np.minimum(below * classes, classes - 1).astype(np.intp), counts, classes)
    chi_squared = float(np.sum((seen - size / classes) ** 2) * classes / size)
    return [
        Test(
            "anderson-darling", a_squared, _stephens(a_squared * (1 + 0.75 / size + 2.25 / size**2), _ANDERSON_DARLING)
        ),
        Test("cramer-von-mises", w_squared, _stephens(w_squared * (1 + 0.5 / size), _CRAMER_VON_MISES)),
        Test("lilliefors", distance, _lilliefors(distance, size)),
        Test("pearson", chi_squared, float(special.chdtrc(classes - 3, chi_squared))),
    ]


def _stephens(statistic: float, stretches: tuple[tuple[float, tuple[float, ...]], ...]) -> float:
    """Past the last stretch, the p-value at its end, which is an upper bound."""
    statistic = min(statistic, stretches[-1][0])
    place = min(sum(statistic >= end for end, _terms in stretches), len(stretches) - 1)
    value = exp(polyval(statistic, stretches[place][1]))
    return 1 - value if place < 2 else value


def _lilliefors(distance: float, size: float) -> float:
    scaled, n = distance * max(size / 100, 1) ** 0.49, min(size, 100)
    root = scaled * sqrt(n + 2.78019)
    p_value = exp(-7.01256 * root**2 + 2.99587 * root - 0.122119 + 0.974598 / sqrt(n) + 1.67997 / n)
    if p_value <= 0.1:
        return p_value
    modified = distance * (sqrt(size) - 0.01 + 0.85 / sqrt(size))
    return float(polyval(modified, next(terms for end, terms in _LILLIEFORS if modified <= end)))
