"""Fitting 100,000 simulated, censored claims, beside scipy.stats.

python -m tests.benchmarks.fitting
"""

import timeit
import warnings

import numpy as np
from scipy import stats

from agloss.analyses.fitting.names import FAMILIES
from agloss.core.estimation.sample import Sample
from agloss.core.fitting.fit import Fitter
from agloss.core.fitting.observations import Observations
from agloss.core.work import Work
from tests.validation.mixtures import GENERATORS

CLAIMS = 100_000
PEERS = {
    "exponential": stats.expon,
    "gamma": stats.gamma,
    "lognormal": stats.lognorm,
    "weibull": stats.weibull_min,
    "pareto": stats.pareto,
    "lomax": stats.lomax,
    "log-logistic": stats.fisk,
    "burr": stats.burr12,
    "normal": stats.norm,
}


def seconds(function, *arguments):
    return min(timeit.repeat(lambda: function(*arguments), number=1, repeat=3))


def ours(values, censored, families):
    return Fitter(Observations.of(Sample.of(values, right_censored=censored))).fit(families, Work())


def theirs(values, censored, name):
    fixed = {} if name == "normal" else {"floc": 0} | ({"fscale": values.min()} if name == "pareto" else {})
    with warnings.catch_warnings(action="ignore"):
        return PEERS[name].fit(stats.CensoredData.right_censored(values, censored), **fixed)


if __name__ == "__main__":
    rng = np.random.default_rng(1)
    amounts = GENERATORS["cost"].draw(rng, CLAIMS)
    limits = rng.choice([50_000, 100_000, 250_000], len(amounts))
    sample = np.minimum(amounts, limits), amounts > limits
    for name in PEERS:
        own, peer = seconds(ours, *sample, [FAMILIES[name]]), seconds(theirs, *sample, name)
        print(f"{name}: {own:.3f} s; scipy {peer:.3f} s, {peer / own:.1f}× as long", flush=True)
    print(f"Five components: {seconds(ours, *sample, GENERATORS['cost'].families):.1f} s")
