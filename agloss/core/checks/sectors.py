"""Do claims of different sectors share their dates more often than chance allows?"""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import special

from agloss.core.checks.check import Assumption, Check, Profile
from agloss.core.model.frequency.history import History

_FEWEST_UNITS = 24
_MOST_UNITS = 50_000
_LAGS, _FAR_LAG = np.arange(-5, 6), 3
# In the variance of the count of all sectors.
_LEAST_RISE = 0.15


def shared_dates(histories: Sequence[History]) -> Iterator[Check]:
    """The check that sectors are independent in time; none for one sector or a short common history."""
    start, end = max(each.start for each in histories), min(each.end for each in histories)
    if histories[0].units:
        # Finer times are grouped into days.
        step = float(max(round((histories[0].year or 0) / 365.25), 1))
    else:
        step = (end - start) / sum(len(each.times) for each in histories)
    size = min(int((end - start) / step), _MOST_UNITS) if end > start else 0
    if len(histories) < 2 or size < _FEWEST_UNITS:
        return
    edges = end - step * np.arange(size, -1, -1)
    pairs, chance, variance = np.zeros(len(_LAGS)), 0.0, 0.0
    before, before_expected, variances = np.zeros(size), np.zeros(size), 0.0
    for history in histories:
        seen, expected = history.claims_between(edges), history.expected_between(edges)
        expected *= seen.sum() / expected.sum()
        own = seen - expected
        pairs += [np.dot(before, np.roll(own, lag)) for lag in _LAGS]
        chance += np.dot(before_expected, expected)
        variance += size * variances * own.var()
        before, before_expected, variances = before + own, before_expected + expected, variances + own.var()
    if variance <= 0:
        return
    # A trend that the sectors share raises every lag alike, and is another check's business.
    surplus = pairs[_LAGS == 0][0] - max(pairs[np.abs(_LAGS) >= _FAR_LAG].mean(), 0)
    # A scaled Poisson distribution, which stays right when few dates are shared.
    scale = variance / chance
    p_value = special.gammainc(max((chance + surplus) / scale, 1e-9), chance / scale)
    rise, same = 2 * surplus / (size * variances), np.ones(len(_LAGS))
    profile = Profile(_LAGS.astype(float), chance + pairs, chance * same, np.sqrt(variance) * same)
    yield Check(Assumption.SECTORS, p_value, rise, rise > _LEAST_RISE, profile, statistic=surplus / np.sqrt(variance))
