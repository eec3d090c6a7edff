"""Families that are fitted only when asked for by name, as R's actuar package defines them.

The counts are the (a, b, 1) class of Klugman, Panjer and Willmot: a parent's chances from one claim upward, scaled so
that zero has no chance (zero-truncated) or a chance `p0` of its own (zero-modified).
"""

from collections.abc import Mapping

import numpy as np
from scipy import optimize, special

from agloss.core.arrays import Floats
from agloss.core.fitting.families import BINOMIAL, GAMMA, GEOMETRIC, MOST_TRIALS_PER_CLAIM, NEGATIVE_BINOMIAL, POISSON
from agloss.core.fitting.family import Family, Moments, Use
from agloss.core.fitting.observations import Observations

# A zero-truncated negative binomial of this size is logarithmic to within as much.
VANISHING_SIZE = 1e-9


def _beta_log_density(x: Floats, shape1: Floats, shape2: Floats, most: Floats) -> Floats:
    logs = special.xlogy(shape1 - 1, x / most) + special.xlog1py(shape2 - 1, -x / most)
    return np.where(x < most, logs - special.betaln(shape1, shape2) - np.log(most), -np.inf)


def _beta_log_survival(x: Floats, shape1: Floats, shape2: Floats, most: Floats) -> Floats:
    share = np.minimum(x / most, 1)
    below = special.betainc(shape1, shape2, share)
    return np.where(below < 0.5, np.log1p(-below), np.log(special.betaincc(shape1, shape2, share)))


def _beta_maximum(seen: Observations) -> float:
    """The ceiling; or one, for shares; or else the largest amount with the room that a uniform sample would leave."""
    largest = float(seen.low.max())
    if largest < seen.ceiling < np.inf:
        return float(seen.ceiling)
    return 1.0 if largest < 1 else largest * (1 + 1 / seen.size)


def _generalised_gamma_log_density(x: Floats, shape1: Floats, shape2: Floats, scale: Floats) -> Floats:
    power = shape2 * (np.log(x) - np.log(scale))
    return np.log(shape2 / x) + shape1 * power - np.exp(power) - special.gammaln(shape1)


def _generalised_gamma_estimate(moments: Moments) -> tuple[Floats, Floats, Floats]:
    shape, scale = GAMMA.estimate(moments)
    return shape, np.ones_like(shape), scale


BETA = Family(
    "beta",
    {"shape1": Use.SHAPE, "shape2": Use.SHAPE, "max": Use.FIXED},
    log_density=_beta_log_density,
    log_survival=_beta_log_survival,
    estimate=lambda moments: (GAMMA.estimate(moments)[0], 2 * GAMMA.estimate(moments)[0]),
    at_hazard=lambda hazard, shape1, shape2, most: most * special.betainccinv(shape1, shape2, np.exp(-hazard)),
    is_light=lambda shape1, shape2, most: True,
    fix=_beta_maximum,
)
GENERALISED_GAMMA = Family(
    "generalised-gamma",
    {"shape1": Use.SHAPE, "shape2": Use.SHAPE, "scale": Use.SCALE},
    log_density=_generalised_gamma_log_density,
    log_survival=lambda x, shape1, shape2, scale: GAMMA.log_survival((x / scale) ** shape2, shape1, 1.0),
    estimate=_generalised_gamma_estimate,
    at_hazard=lambda hazard, shape1, shape2, scale: (
        scale * special.gammainccinv(shape1, np.exp(-hazard)) ** (1 / shape2)
    ),
    is_light=lambda shape1, shape2, scale: bool(shape2 >= 1),
)


def _truncated_binomial_size(seen: Observations) -> float:
    """The likeliest among sizes that rise by a fiftieth, each with the chance that matches the positive counts."""
    counts, weights = seen.low[seen.low > 0], seen.weights[0, seen.low > 0]
    mean, least = np.average(counts, weights=weights), counts.max()
    if mean in (1, least):
        return float(least)

    def likelihood(size: float) -> float:
        prob = optimize.brentq(lambda each: size * each / -np.expm1(size * np.log1p(-each)) - mean, 1e-300, mean / size)
        return float(weights @ ZERO_TRUNCATED_BINOMIAL.log_at(counts, np.array(prob), np.array(size)))

    return float(max(np.unique(np.geomspace(least, least * MOST_TRIALS_PER_CLAIM, 460).round()), key=likelihood))


def _zero_truncated(parent: Family, parameters: Mapping[str, Use]) -> Family:
    """The parent's parameters are renamed where one is called its mean, which it no longer is."""

    def log_positive(*values: Floats) -> Floats:
        return parent.log_survival(np.zeros(1), *values)

    return Family(
        f"zero-truncated-{parent.name}",
        parameters,
        log_density=lambda count, *values: np.where(
            count > 0, parent.log_density(count, *values) - log_positive(*values), -np.inf
        ),
        log_survival=lambda count, *values: parent.log_survival(count, *values) - log_positive(*values),
        estimate=parent.estimate,
        fix=parent.fix and _truncated_binomial_size,
        parent=parent,
    )


def _zero_modified(truncated: Family) -> Family:
    """`p0` follows the free parameters."""
    free, at = truncated.free, len(truncated.free)

    def log_density(count: Floats, *values: Floats) -> Floats:
        positive = truncated.log_density(count, *values[:at], *values[at + 1 :])
        return np.where(count > 0, np.log1p(-values[at]) + positive, np.log(values[at]))

    def log_survival(count: Floats, *values: Floats) -> Floats:
        return np.log1p(-values[at]) + truncated.log_survival(count, *values[:at], *values[at + 1 :])

    return Family(
        f"zero-modified-{truncated.name.removeprefix('zero-truncated-')}",
        {**free, "p0": Use.PROBABILITY, **truncated.parameters},
        log_density,
        log_survival,
        estimate=lambda moments: (*truncated.estimate(moments), np.full_like(moments.mean, 0.3)),
        fix=truncated.fix,
        parent=truncated.parent,
    )


def _logarithmic_log_survival(count: Floats, prob: Floats) -> Floats:
    above = special.betainc(np.floor(count) + 1, VANISHING_SIZE, prob)
    return np.log(above / special.betainc(1, VANISHING_SIZE, prob))


ZERO_TRUNCATED_BINOMIAL = _zero_truncated(BINOMIAL, BINOMIAL.parameters)
LOGARITHMIC = Family(
    "logarithmic",
    {"prob": Use.PROBABILITY},
    log_density=lambda count, prob: np.where(
        count > 0, count * np.log(prob) - np.log(count) - np.log(-np.log1p(-prob)), -np.inf
    ),
    log_survival=_logarithmic_log_survival,
    estimate=lambda moments: (np.clip(1 - moments.mean**-1.5, 0.1, 1 - 1e-9),),
    parent=NEGATIVE_BINOMIAL,
)
_WITHOUT_ZERO = (
    _zero_truncated(POISSON, {"lambda": Use.SCALE}),
    _zero_truncated(NEGATIVE_BINOMIAL, {"size": Use.SHAPE, "mu": Use.SCALE}),
    ZERO_TRUNCATED_BINOMIAL,
    _zero_truncated(GEOMETRIC, {"mu": Use.SCALE}),
    LOGARITHMIC,
)

FURTHER_AMOUNT_FAMILIES = (GENERALISED_GAMMA, BETA)
FURTHER_COUNT_FAMILIES = (*_WITHOUT_ZERO, *map(_zero_modified, _WITHOUT_ZERO))
