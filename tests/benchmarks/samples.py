"""Why a censored sample has two compact forms beside the likelihood's own `Observations`.

python -m tests.benchmarks.samples
"""

import time
import tracemalloc

import numpy as np

from agloss.core.estimation.sample import Sample
from agloss.core.extremes.excesses import Excesses
from agloss.core.extremes.gpd import fit_batch
from agloss.core.fitting.families import LOMAX
from agloss.core.fitting.fit import Fitter
from agloss.core.fitting.observations import Observations
from agloss.core.work import Work


def seconds(task):
    start = time.perf_counter()
    task()
    return time.perf_counter() - start


def bytes_held(make):
    tracemalloc.start()
    made = make()
    size = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    return size / len(made)


def main():
    rng = np.random.default_rng(1)
    amounts = rng.lognormal(7, 1, 2_000_000)
    compact, general = (
        bytes_held(lambda: Sample.of(amounts.copy())),
        bytes_held(lambda: Observations.of(Sample.of(amounts))),
    )
    print(f"Memory for a claim: {compact:.0f} bytes in a Sample, and {general:.0f} in Observations")

    # The Lomax is the generalised Pareto of positive shape.
    simulated, ones = rng.pareto(2, (199, 250)), np.ones((1, 250))
    together = seconds(lambda: fit_batch(Excesses(simulated, ones > 0, 0 * ones, np.inf * ones, ones)))
    singly = seconds(lambda: [Fitter(Observations.of(Sample.of(row))).fit([LOMAX], Work()) for row in simulated])
    print(f"Refitting 199 simulated tails as Observations takes {singly / together:.0f} times as long as Excesses")


if __name__ == "__main__":
    main()
