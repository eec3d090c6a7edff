"""The one rule by which a tail's threshold is proposed."""

import numpy as np

from agloss.core.arrays import Flags, Floats, Integers
from agloss.core.estimation.sample import Sample

FEW_EXCESSES = 25
FEWEST_CLAIMS_FOR_TAIL = 20
# Just under a common limit there is nothing to show the shape, so a tail has this many exact claims for each cut off.
_EXACT_FOR_EACH_CENSORED = 4
_FEWEST_UNDER_PRIOR = 20


def rounded(threshold: float) -> float:
    """To three significant figures."""
    return float(f"{threshold:.3g}")


def proposed_thresholds(
    sample: Sample, max_claim: float = np.inf, fewest: int = FEWEST_CLAIMS_FOR_TAIL, *, has_prior: bool = False
) -> list[float]:
    """The one that leaves about 2.5 √n exact claims above it; then half as many and a quarter, for a poor fit.

    The first leaves at least 25, and more under a limit; but never over half of them. None under `fewest` claims.
    A fit that has a prior to lean on may go down to 20.
    """
    exact = sample.values[sample.exact & (sample.values < max_claim)]
    if len(exact) < fewest:
        return []
    half = len(exact) // 2
    largest = np.sort(np.partition(exact, -half - 1)[-half - 1 :])[::-1]
    is_clear = _is_clear(sample, largest, np.arange(half + 1))
    usual = min(max(round(2.5 * np.sqrt(len(exact))), FEW_EXCESSES), half)
    most = usual + int(is_clear[usual:].argmax()) if is_clear[usual:].any() else half
    fewer = [count for count in (most // 2, most // 4) if count >= FEW_EXCESSES]
    if has_prior and most >= 2 * _FEWEST_UNDER_PRIOR:
        fewer = [most // 2, max(most // 4, _FEWEST_UNDER_PRIOR)]
    counts = [most, *(count for count in fewer if is_clear[count])]
    floor = max(float(sample.lower.min()), 0.0)
    return list(dict.fromkeys(max(rounded(largest[count]), floor) for count in counts))


def is_clear_of_limits(sample: Sample, threshold: float) -> bool:
    """Whether enough of the claims above it are exact to show the shape of their tail."""
    exact_above = np.count_nonzero(sample.exact & (sample.values > threshold))
    return bool(_is_clear(sample, np.array([threshold]), np.array([exact_above]))[0])


def _is_clear(sample: Sample, thresholds: Floats, exact_above: Integers) -> Flags:
    censored = np.sort(sample.values[sample.right_censored])
    cut_off = len(censored) - np.searchsorted(censored, thresholds, side="right")
    return exact_above >= _EXACT_FOR_EACH_CENSORED * cut_off
