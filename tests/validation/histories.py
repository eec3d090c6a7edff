"""Simulated claim histories whose true distribution is known."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy import stats

from tests.support import dates

YEARS = 5
DAYS = 1826


@dataclass(frozen=True)
class Scenario:
    """Each bound is drawn for each claim from its list, independently of the amount."""

    name: str
    distribution: object = field(default_factory=lambda: stats.lognorm(1, scale=1000))
    lower: tuple = ()
    upper: tuple = ()
    limit: tuple = ()
    detection: tuple = ()

    def complete(self, rng, size):
        return pd.DataFrame({"date": dates(rng, size, DAYS), "amount": self.distribution.rvs(size, random_state=rng)})

    def recorded(self, rng, complete):
        """The claims as the file would hold them, and the roles that describe it."""
        claims, roles, size = complete.copy(), {}, len(complete)
        seen = np.ones(size, dtype=bool)
        lower, upper = np.zeros(size), np.full(size, np.inf)
        if self.lower:
            claims["lower"] = lower = rng.choice(self.lower, size)
            roles["truncated_below"] = "lower"
        if self.upper:
            upper = rng.choice(self.upper, size)
            claims["upper"] = np.where(np.isinf(upper), np.nan, upper)
            roles["truncated_above"] = "upper"
        seen &= (complete["amount"] > lower) & (complete["amount"] < upper)
        if self.limit:
            limit = rng.choice(self.limit, size)
            claims["limit"] = np.where(np.isinf(limit), np.nan, limit)
            claims["amount"] = np.minimum(claims["amount"], limit)
            roles["limit"] = "limit"
        if self.detection:
            detection = rng.choice(self.detection, size)
            claims["under"] = (complete["amount"] < detection).astype(int)
            claims["amount"] = np.maximum(claims["amount"], detection)
            roles["left_censored"] = "under"
        return claims[seen], roles


_LOWER, _UPPER = (0, 300, 800), (5000, 12_000, np.inf, np.inf)
_LIMIT, _DETECTION = (4000, 10_000, np.inf, np.inf), (0, 200, 600)

KINDS = [
    Scenario("exact"),
    Scenario("left-censored", detection=_DETECTION),
    Scenario("right-censored", limit=_LIMIT),
    Scenario("left-truncated", lower=_LOWER),
    Scenario("right-truncated", upper=_UPPER),
    Scenario("left-censored, right-truncated", detection=_DETECTION, upper=_UPPER),
    Scenario("right-censored, left-truncated", limit=_LIMIT, lower=_LOWER),
    Scenario("left-censored, right-censored", limit=_LIMIT, detection=_DETECTION),
    Scenario("left-truncated, right-truncated", lower=_LOWER, upper=_UPPER),
    Scenario("left-censored, left-truncated", detection=_DETECTION, lower=_LOWER),
    Scenario(
        "left-censored, right-censored, left-truncated, right-truncated",
        lower=_LOWER,
        upper=_UPPER,
        limit=_LIMIT,
        detection=_DETECTION,
    ),
]
COVERAGE = [
    Scenario("gamma", stats.gamma(2, scale=500)),
    Scenario("lognormal, σ = 1"),
    Scenario("lognormal, σ = 1.5", stats.lognorm(1.5, scale=1000)),
    Scenario("right-censored", limit=_LIMIT),
    Scenario("left-truncated", lower=_LOWER),
]
