"""A catastrophe's unreported share, R(t) = exp(−(α + σ²/2) t + σ W(t)), whose mean is exp(−αt)."""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from agloss.core.arrays import Floats


@dataclass(frozen=True)
class Reporting:
    """R at rising times after 0, where it is 1. It has fallen below 1 somewhere without reaching 0."""

    times: Floats
    unreported: Floats

    def mean_rate(self) -> float:
        left = self.unreported > 0
        return float(np.mean(-np.log(self.unreported[left]) / self.times[left]))

    def likeliest_rate(self) -> float:
        """For an exponential delay that is seen only by period, with the unreported rest censored."""
        shares, starts = -np.diff(self.unreported, prepend=1), np.append(0, self.times[:-1])
        lengths, waited = self.times - starts, shares @ starts + self.unreported[-1] * self.times[-1]

        def slope(log_rate: float) -> float:
            return shares @ (lengths / np.expm1(np.minimum(np.exp(log_rate) * lengths, 700))) - waited

        centre = np.log(self.mean_rate())
        return float(np.exp(optimize.brentq(slope, centre - 30, centre + 30, xtol=1e-14)))

    def least_squares_rate(self) -> float:
        def errors(log_rate: Floats) -> Floats:
            return np.exp(-np.exp(log_rate) * self.times) - self.unreported

        start = [np.log(self.likeliest_rate())]
        return float(np.exp(optimize.least_squares(errors, start, xtol=1e-14, ftol=1e-14, gtol=1e-14).x[0]))

    def variance(self, rate: float) -> float:
        """σ², which both the mean and the spread of the log steps estimate. It may come out negative."""
        left = self.unreported > 0
        lengths = np.diff(self.times[left], prepend=0)
        steps = -np.diff(np.log(self.unreported[left]), prepend=0) - rate * lengths
        if len(steps) < 2:
            return np.nan
        mean = steps.sum() / lengths.sum()
        spread = np.sum((steps - mean * lengths) ** 2 / lengths) / (len(steps) - 1)
        variance = 0.4 * (mean + 2 * spread)
        return float(variance) if abs(variance) > 1e-9 * rate else 0.0

    def chi_square(self, rate: float) -> tuple[float, float]:
        """On the cumulative percentages, with its p-value. They are not counts, so it only describes."""
        seen, expected = 100 * (1 - self.unreported), -100 * np.expm1(-rate * self.times)
        statistic = float(np.sum((seen - expected) ** 2 / expected))
        return statistic, float(special.chdtrc(len(seen) - 1, statistic)) if len(seen) > 1 else np.nan


def band(times: Floats, rate: float, variance: float, confidence: float) -> Floats:
    """The lower and the upper R."""
    reach = special.ndtri((1 + confidence) / 2) * np.sqrt(variance * times)
    return np.exp(-(rate + variance / 2) * times + np.array([-reach, reach]))
