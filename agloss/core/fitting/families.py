"""The families of amounts and of counts, as R and its actuar package define them."""

import numpy as np
from scipy import special

from agloss.core.arrays import Floats
from agloss.core.fitting.family import Family, Moments, Use
from agloss.core.fitting.observations import Observations

_HALF_LOG_TWO_PI = 0.5 * np.log(2 * np.pi)
_WEIBULL_SD, _LOGISTIC_SD = np.pi / np.sqrt(6), np.pi / np.sqrt(3)  # of the logarithm, at a shape of one
# A binomial distribution with this many times as many trials as claims is Poisson for every purpose.
MOST_TRIALS_PER_CLAIM = 10_000


def _normal_log_density(x: Floats, mean: Floats, sd: Floats) -> Floats:
    return -0.5 * ((x - mean) / sd) ** 2 - np.log(sd) - _HALF_LOG_TWO_PI


def _gamma_log_density(x: Floats, shape: Floats, scale: Floats) -> Floats:
    return (shape - 1) * np.log(x) - x / scale - (shape * np.log(scale) + special.gammaln(shape))


def _gamma_log_survival(x: Floats, shape: Floats, scale: Floats) -> Floats:
    shape, z = np.broadcast_arrays(shape, x / scale)
    logs, low = np.empty(z.shape), z < shape + 1
    logs[low] = np.log1p(-special.gammainc(shape[low], z[low]))
    logs[~low] = np.log(special.gammaincc(shape[~low], z[~low]))
    far = logs < -600
    shape, z = shape[far], z[far]
    logs[far] = shape * np.log(z) - z - special.gammaln(shape) - np.log(z - shape + 1)
    return logs


def _gamma_estimate(moments: Moments) -> tuple[Floats, Floats]:
    """Within 1.5% of the most likely shape (Minka 2002)."""
    gap = np.maximum(np.log(moments.mean) - moments.log_mean, 1e-12)
    shape = (3 - gap + np.sqrt((gap - 3) ** 2 + 24 * gap)) / (12 * gap)
    return shape, moments.mean / shape


def _burr_log_survival(x: Floats, shape1: Floats | float, shape2: Floats | float, scale: Floats) -> Floats:
    return -shape1 * np.logaddexp(0, shape2 * (np.log(x) - np.log(scale)))


def _burr_log_density(x: Floats, shape1: Floats | float, shape2: Floats | float, scale: Floats) -> Floats:
    power = shape2 * (np.log(x) - np.log(scale))
    return np.log(shape1 * shape2) - np.log(x) + power - (shape1 + 1) * np.logaddexp(0, power)


def _burr_at_hazard(hazard: Floats, shape1: Floats | float, shape2: Floats | float, scale: Floats) -> Floats:
    return scale * np.exp((hazard / shape1 + np.log(-np.expm1(-hazard / shape1))) / shape2)


def _pareto_minimum(seen: Observations) -> float:
    """The truncation point, or else the least that a claim can have been."""
    return float(seen.floor if seen.floor > 0 else seen.low[seen.high > 0].min())


def _negative_binomial_log_density(count: Floats, size: Floats | float, mean: Floats) -> Floats:
    ways = -np.log(count + size) - special.betaln(size, count + 1)
    return ways - size * np.log1p(mean / size) - count * np.log1p(size / mean)


def _binomial_log_density(count: Floats, prob: Floats, size: Floats) -> Floats:
    ways = -np.log1p(size) - special.betaln(np.maximum(size - count, 0) + 1, count + 1)
    return np.where(count <= size, ways + special.xlogy(count, prob) + special.xlog1py(size - count, -prob), -np.inf)


def _binomial_size(seen: Observations) -> float:
    """By bisection on the profile likelihood, which has one peak."""
    mean = seen.weights[0] @ seen.low / seen.size

    def likelihood(size: int) -> float:
        return seen.weights[0] @ _binomial_log_density(seen.low, np.array(mean / size), np.array(float(size)))

    least, most = max(int(seen.low.max()), 1), max(int(seen.low.max()), 1) * MOST_TRIALS_PER_CLAIM
    if seen.weights[0] @ (seen.low - mean) ** 2 / seen.size >= mean:
        return float(most)
    while least < most:
        middle = (least + most) // 2
        ahead = middle + max(middle // 10_000, 1)
        least, most = (middle + 1, most) if likelihood(ahead) > likelihood(middle) else (least, middle)
    return float(least)


EXPONENTIAL = Family(
    "exponential",
    {"rate": Use.RATE},
    log_density=lambda x, rate: np.log(rate) - rate * x,
    log_survival=lambda x, rate: -rate * x,
    estimate=lambda moments: (1 / moments.mean,),
    at_hazard=lambda hazard, rate: hazard / rate,
    is_light=lambda rate: True,
)
GAMMA = Family(
    "gamma",
    {"shape": Use.SHAPE, "scale": Use.SCALE},
    log_density=_gamma_log_density,
    log_survival=_gamma_log_survival,
    estimate=_gamma_estimate,
    at_hazard=lambda hazard, shape, scale: scale * special.gammainccinv(shape, np.exp(-hazard)),
    is_light=lambda shape, scale: True,
    narrowing=("shape", lambda variation: variation**-2),
)
LOGNORMAL = Family(
    "lognormal",
    {"meanlog": Use.LOG_LOCATION, "sdlog": Use.SHAPE},
    log_density=lambda x, meanlog, sdlog: _normal_log_density(np.log(x), meanlog, sdlog) - np.log(x),
    log_survival=lambda x, meanlog, sdlog: special.log_ndtr((meanlog - np.log(x)) / sdlog),
    estimate=lambda moments: (moments.log_mean, moments.log_sd),
    at_hazard=lambda hazard, meanlog, sdlog: np.exp(meanlog - sdlog * special.ndtri_exp(-hazard)),
    narrowing=("sdlog", lambda variation: variation),
)
WEIBULL = Family(
    "weibull",
    {"shape": Use.SHAPE, "scale": Use.SCALE},
    log_density=lambda x, shape, scale: np.log(shape / x) + shape * np.log(x / scale) - (x / scale) ** shape,
    log_survival=lambda x, shape, scale: -((x / scale) ** shape),
    estimate=lambda moments: (_WEIBULL_SD / moments.log_sd, np.exp(moments.log_mean + 0.45 * moments.log_sd)),
    at_hazard=lambda hazard, shape, scale: scale * hazard ** (1 / shape),
    is_light=lambda shape, scale: bool(shape >= 1),
    narrowing=("shape", lambda variation: _WEIBULL_SD / variation),
)
PARETO = Family(
    "pareto",
    {"shape": Use.SHAPE, "min": Use.FIXED},
    log_density=lambda x, shape, least: np.where(x >= least, np.log(shape / x) - shape * np.log(x / least), -np.inf),
    log_survival=lambda x, shape, least: -shape * np.log(np.maximum(x / least, 1)),
    estimate=lambda moments: (1 / moments.log_sd,),
    at_hazard=lambda hazard, shape, least: least * np.exp(hazard / shape),
    tail_index=lambda shape, least: shape,
    fix=_pareto_minimum,
)
LOMAX = Family(
    "lomax",
    {"shape": Use.SHAPE, "scale": Use.SCALE},
    log_density=lambda x, shape, scale: np.log(shape / scale) - (shape + 1) * np.log1p(x / scale),
    log_survival=lambda x, shape, scale: -shape * np.log1p(x / scale),
    estimate=lambda moments: (np.full_like(moments.mean, 2.0), np.exp(moments.log_mean + 1)),
    at_hazard=lambda hazard, shape, scale: scale * np.expm1(hazard / shape),
    tail_index=lambda shape, scale: shape,
)
LOG_LOGISTIC = Family(
    "log-logistic",
    {"shape": Use.SHAPE, "scale": Use.SCALE},
    log_density=lambda x, shape, scale: _burr_log_density(x, 1, shape, scale),
    log_survival=lambda x, shape, scale: _burr_log_survival(x, 1, shape, scale),
    estimate=lambda moments: (_LOGISTIC_SD / moments.log_sd, np.exp(moments.log_mean)),
    at_hazard=lambda hazard, shape, scale: _burr_at_hazard(hazard, 1, shape, scale),
    tail_index=lambda shape, scale: shape,
    narrowing=("shape", lambda variation: _LOGISTIC_SD / variation),
)
BURR = Family(
    "burr",
    {"shape1": Use.SHAPE, "shape2": Use.SHAPE, "scale": Use.SCALE},
    log_density=_burr_log_density,
    log_survival=_burr_log_survival,
    estimate=lambda moments: (np.ones_like(moments.mean), *LOG_LOGISTIC.estimate(moments)),
    at_hazard=_burr_at_hazard,
    tail_index=lambda shape1, shape2, scale: shape1 * shape2,
    narrowing=("shape2", lambda variation: _LOGISTIC_SD / variation),
)
NORMAL = Family(
    "normal",
    {"mean": Use.LOCATION, "sd": Use.SPREAD},
    log_density=_normal_log_density,
    log_survival=lambda x, mean, sd: special.log_ndtr((mean - x) / sd),
    estimate=lambda moments: (moments.mean, np.sqrt(moments.variance)),
    at_hazard=lambda hazard, mean, sd: mean - sd * special.ndtri_exp(-hazard),
    is_light=lambda mean, sd: True,
    narrowing=("sd", lambda variation: variation),
    lowest=-np.inf,
)
# The mass at zero that is added to any model of amounts among which there are zeros.
ZERO = Family(
    "zero",
    {},
    log_density=lambda x: np.where(x == 0, 0.0, -np.inf),
    log_survival=lambda x: np.full_like(x, -np.inf),
    estimate=lambda moments: (),
    at_hazard=np.zeros_like,
    is_light=lambda: True,
)

POISSON = Family(
    "poisson",
    {"mean": Use.SCALE},
    log_density=lambda count, mean: count * np.log(mean) - mean - special.gammaln(count + 1),
    log_survival=lambda count, mean: np.log(special.gammainc(np.floor(count) + 1, mean)),
    estimate=lambda moments: (moments.mean,),
)
NEGATIVE_BINOMIAL = Family(
    "negative-binomial",
    {"size": Use.SHAPE, "mean": Use.SCALE},
    log_density=_negative_binomial_log_density,
    log_survival=lambda count, size, mean: np.log(special.betainc(np.floor(count) + 1, size, mean / (mean + size))),
    estimate=lambda moments: (moments.mean / np.maximum(moments.variance / moments.mean - 1, 0.01), moments.mean),
)
BINOMIAL = Family(
    "binomial",
    {"prob": Use.PROBABILITY, "size": Use.FIXED},
    log_density=_binomial_log_density,
    log_survival=lambda count, prob, size: np.log(
        np.where(count < size, special.betainc(np.floor(count) + 1, size - np.floor(count), prob), 0)
    ),
    estimate=lambda moments: (np.clip(1 - moments.variance / moments.mean, 1e-4, 0.999),),
    fix=_binomial_size,
)
GEOMETRIC = Family(
    "geometric",
    {"mean": Use.SCALE},
    log_density=lambda count, mean: -np.log1p(mean) - count * np.log1p(1 / mean),
    log_survival=lambda count, mean: -(np.floor(count) + 1) * np.log1p(1 / mean),
    estimate=lambda moments: (moments.mean,),
)

AMOUNT_FAMILIES = (EXPONENTIAL, GAMMA, LOGNORMAL, WEIBULL, PARETO, LOMAX, LOG_LOGISTIC, BURR, NORMAL)
COUNT_FAMILIES = (POISSON, NEGATIVE_BINOMIAL, BINOMIAL, GEOMETRIC)
