"""A forecast of a level that wanders (Harvey's local level model).

Each past period's value is a random walk, plus a shock for that period alone, plus noise of known variance. The
standard deviations of the walk's step and of the shock have half-Cauchy priors, and are averaged over a grid.
"""

from dataclasses import dataclass

import numpy as np

from agloss.core.arrays import Floats

# A total has a rate and a size. Each gets half of the variance that a scale of 0.1 gives the total.
_PRIOR_SCALE = 0.1 / np.sqrt(2)
_GRID = np.geomspace(1e-4, 0.7, 48)


@dataclass(frozen=True)
class Track:
    values: Floats
    noise: Floats  # variances; infinite for a period that says nothing

    def less(self, whole: "Track", share: Floats) -> "Track":
        """How this part departs from a whole in which it has this share."""
        known = np.isfinite(self.noise) & (share < 1 - 1e-9)
        own, together = np.where(known, self.noise, 0), np.where(known, whole.noise, 0)
        noise = own * (1 - share) ** 2 + np.maximum(together - share**2 * own, 1e-12)
        return Track(self.values - whole.values, np.where(known, noise, np.inf))


@dataclass(frozen=True)
class Ahead:
    """The stretch to forecast, in past periods."""

    lead: float  # from the history's end to its start
    length: float
    years_in_period: float


@dataclass(frozen=True)
class Forecast:
    """A mixture of normal distributions."""

    weights: Floats
    means: Floats
    sds: Floats

    def draw(self, rng: np.random.Generator, size: int) -> Floats:
        chosen = rng.choice(len(self.weights), size, p=self.weights)
        return rng.normal(self.means[chosen], self.sds[chosen])


def forecast(track: Track, ahead: Ahead) -> Forecast:
    """The distribution of the level in the period ahead: a mixture of normals, one for each point of the grid."""
    known = np.flatnonzero(np.isfinite(track.noise))
    if len(known) < 2 or (track.noise[known].max() <= 1e-10 and np.ptp(track.values[known]) < 1e-9):
        return Forecast(np.ones(1), np.zeros(1), np.zeros(1))
    yearly_step, shock = (each.ravel() for each in np.meshgrid(_GRID, _GRID))
    log_weights = _log_prior(yearly_step) + _log_prior(shock)
    step, shock = yearly_step**2 * ahead.years_in_period, shock**2

    # Kalman's filter, from a level about which nothing is known.
    level, variance = np.full(len(step), track.values[known[0]]), shock + track.noise[known[0]]
    for value, noise in zip(track.values[known[0] + 1 :], track.noise[known[0] + 1 :], strict=True):
        variance = variance + step
        if np.isfinite(noise):
            spread, surprise = variance + shock + noise, value - level
            log_weights -= (np.log(spread) + surprise**2 / spread) / 2
            level = level + variance / spread * surprise
            variance = variance * (1 - variance / spread)

    length = max(ahead.length, 1)
    steps = ahead.lead + (length + 1) * (2 * length + 1) / (6 * length)
    weights = np.exp(log_weights - log_weights.max())
    return Forecast(weights / weights.sum(), level, np.sqrt(variance + steps * step + shock / length))


def _log_prior(sd: Floats) -> Floats:
    """Per step of the logarithmic grid."""
    return np.log(sd / (1 + (sd / _PRIOR_SCALE) ** 2))
