"""A forecast of a level that wanders (Harvey's local level model, with a drift).

Each past period's value is a random walk, plus a shock for that period alone, plus noise of known variance. The
standard deviations of the walk's step and of the shock have half-Cauchy priors, and are averaged over a grid.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize, special

from agloss.core.arrays import Floats

# A total has a rate and a size. Each gets half of the variance that a scale of 0.1 gives the total.
_PRIOR_SCALE = 0.1 / np.sqrt(2)
# In years. A trend is not carried further than this, nor a sparse book's long period taken as longer.
_LONGEST_DRIFT = 3
# However far ahead, so that a simulated number of claims stays a number.
_MOST_VARIANCE = 9


@dataclass(frozen=True)
class LevelPrior:
    """What is believed of a level before its history is seen."""

    sds: Floats  # the grid, for the step and for the shock
    drift_sds: tuple[float, ...]  # of a steady drift in a year; each is as likely
    stands_alone: bool  # whether it may say how far the level moves where the history is too short to


# The first release's, which studies without the Bayesian tail keep.
PLAIN_PRIOR = LevelPrior(np.geomspace(1e-4, 0.7, 48), (0.0,), stands_alone=False)
# Few files come with their growth and inflation, so a trend is as likely as none.
DRIFTING_PRIOR = LevelPrior(np.geomspace(1e-3, 0.5, 20), (0.0, 0.1), stands_alone=True)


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
    level_variances: Floats  # the part that is of the level already reached, as against its moves to come
    average_variance: float = 0.0  # of the history's average, from noise alone
    periods: int = 1  # that it rests on
    # Variances: of the part that is one period's alone, and of the walk from each later period to the next.
    shocks: Floats | float = 0.0
    steps: Floats | float = 0.0

    def less_sure(self, variance: float) -> "Forecast":
        """Where the history itself may be out by so much, as undeveloped claims may."""
        if not variance:
            return self
        return replace(self, sds=np.sqrt(self.sds**2 + variance), level_variances=self.level_variances + variance)

    def draw(self, rng: np.random.Generator, size: int) -> Floats:
        chosen = rng.choice(len(self.weights), size, p=self.weights)
        return rng.normal(self.means[chosen], self.sds[chosen])

    def paths(self, rng: np.random.Generator, size: int) -> Iterator[Floats]:
        """The level walks on from the period ahead. No trend is carried further, as a premium would follow one."""
        chosen = rng.choice(len(self.weights), size, p=self.weights)
        shocks, steps = (np.broadcast_to(each, self.sds.shape)[chosen] for each in (self.shocks, self.steps))
        means, reach = self.means[chosen], 3 * np.sqrt(_MOST_VARIANCE)
        level = rng.normal(means, np.sqrt(np.maximum(self.sds[chosen] ** 2 - shocks, 0)))
        while True:
            yield rng.normal(level, np.sqrt(shocks))
            # Less half its variance, so that the walk leaves the expected cost as it is.
            level = np.minimum(rng.normal(level - steps / 2, np.sqrt(steps)), means + reach)

    @property
    def median_over_mean(self) -> float:
        """Of the expected factor E exp(level). Its posterior mean is lifted by the mere doubt about the level."""
        # The mean of n logarithms falls short of the logarithm of their mean by only (n − 1) / n of half the variance.
        moves = (self.sds**2 - self.level_variances) * (1 - 1 / self.periods)
        centres, sds = self.means + moves / 2, np.sqrt(self.level_variances) + 1e-9

        def excess(point: float) -> float:
            return float(self.weights @ special.ndtr((point - centres) / sds)) - 0.5

        median = optimize.brentq(excess, centres.min() - 1, centres.max() + 1)
        return float(np.exp(median) / self.expected(None, 1)[0])

    def expected(self, rng: np.random.Generator | None, rows: int, *, is_average_known: bool = False) -> Floats:
        """E exp(level) in replicates that each draw the level reached; without `rng`, over all that it may be."""
        if rng is None:
            return np.full(rows, self.weights @ np.exp(self.means + self.sds**2 / 2))
        chosen = rng.choice(len(self.weights), rows, p=self.weights)
        variances = np.maximum(self.level_variances[chosen] - self.average_variance * is_average_known, 0)
        return np.exp(rng.normal(self.means[chosen], np.sqrt(variances)) + (self.sds[chosen] ** 2 - variances) / 2)


def forecast(track: Track, ahead: Ahead, prior: LevelPrior) -> Forecast:
    """The distribution of the level in the period ahead: a mixture of normals, one for each point of the grid."""
    known = np.flatnonzero(np.isfinite(track.noise))
    is_constant = len(known) and track.noise[known].max() <= 1e-10 and np.ptp(track.values[known]) < 1e-9
    if len(known) < (1 if prior.stands_alone else 2) or is_constant:
        return Forecast(np.ones(1), np.zeros(1), np.zeros(1), np.zeros(1))
    yearly_step, shock, yearly_drift = (each.ravel() for each in np.meshgrid(prior.sds, prior.sds, prior.drift_sds))
    log_weights = _log_prior(yearly_step) + _log_prior(shock)
    years = min(ahead.years_in_period, _LONGEST_DRIFT) if prior.stands_alone else ahead.years_in_period
    step, shock = yearly_step**2 * years, shock**2

    # Kalman's filter, from a level about which nothing is known.
    level, variance = np.full(len(step), track.values[known[0]]), shock + track.noise[known[0]]
    drift, covariance = np.zeros((2, len(step)))
    drift_variance = (yearly_drift * years) ** 2
    for value, noise in zip(track.values[known[0] + 1 :], track.noise[known[0] + 1 :], strict=True):
        level, variance = level + drift, variance + step + 2 * covariance + drift_variance
        covariance = covariance + drift_variance
        if np.isfinite(noise):
            spread, surprise = variance + shock + noise, value - level
            log_weights -= (np.log(spread) + surprise**2 / spread) / 2
            level, drift = level + variance / spread * surprise, drift + covariance / spread * surprise
            drift_variance = drift_variance - covariance**2 / spread
            covariance, variance = covariance * (1 - variance / spread), variance * (1 - variance / spread)

    length = max(ahead.length, 1)
    drifted = min(ahead.lead + (ahead.length + 1) / 2, _LONGEST_DRIFT / years)
    level, variance = level + drifted * drift, variance + 2 * drifted * covariance + drifted**2 * drift_variance
    steps = ahead.lead + (length + 1) * (2 * length + 1) / (6 * length)
    moves, weights = np.minimum(steps * step + shock / length, _MOST_VARIANCE), np.exp(log_weights - log_weights.max())
    average_variance = 1 / np.sum(1 / track.noise)
    sds, onward = np.sqrt(variance + moves), (shock / length, step * ahead.length)
    return Forecast(weights / weights.sum(), level, sds, variance, average_variance, len(known), *onward)


def _log_prior(sd: Floats) -> Floats:
    """Per step of the logarithmic grid."""
    return np.log(sd / (1 + (sd / _PRIOR_SCALE) ** 2))
