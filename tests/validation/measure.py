"""The accuracy figures of the manual.

python -m tests.validation.measure [--histories 1000]
"""

import argparse
import os
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

from agloss.core.engines.exact import exact_summary
from agloss.core.estimation.summary import Levels
from agloss.core.work import Work
from tests.support import STUDIES, Outcome, reference_study, study_of
from tests.validation import closed_forms
from tests.validation.histories import COVERAGE, DAYS, KINDS, YEARS

CLAIMS_A_YEAR = 200
WINDOW = {"observed_from": "2020-01-01", "observed_to": "2024-12-30"}
LEVELS = Levels.of([1, 90, 99.9])
COVERED = [("total", "mean"), ("count", "mean"), ("amount", "mean"), ("total", "sd"), ("total", "p99.5")]


def closed_form_error(case):
    """The largest relative error among the percentiles and their TVaRs."""
    figures = exact_summary(case.compound(), LEVELS, Work()).summary.figures
    errors = []
    for percent in LEVELS.reported:
        for found, true in ((figures.quantiles, case.quantile), (figures.tvars, case.tvar)):
            value, wanted = found[0, LEVELS.column(percent)], true(percent / 100)
            errors.append(abs(value / wanted - 1) if wanted else abs(value))
    return max(errors)


def engine_differences(name):
    """For each compared figure, the engines' relative difference and that difference in standard errors."""
    rows = Outcome(reference_study(name, bootstrap=0)).tables["agreement"]
    gaps = [(abs(row["simulated"] - row["exact"]), row) for row in rows if row["exact"]]
    return [(gap / row["exact"], gap / max(row["standard_error"], 1e-300), row) for gap, row in gaps]


def recovery(scenario, folder, seed=1, size=30_000):
    """The recorded claims' prediction over the complete claims', less one: count, total, layer costs, p99."""
    rng = np.random.default_rng(seed)
    complete = scenario.complete(rng, size)
    recorded, roles = scenario.recorded(rng, complete)
    options = {"layers": [1000, 3000], "horizon": "1 month", **WINDOW}
    truth = Outcome(study_of(folder, complete, **options))
    found = Outcome(study_of(folder, recorded, data=roles, **options))
    keys = [("count",), ("total",), *(("layer_cost", "mean", layer) for layer in (1, 2, 3)), ("total", "p99")]
    return [found(*key) / truth(*key) - 1 for key in keys], found


def true_figures(scenario):
    """By closed forms, and for the percentile by a plain simulation of a million years."""
    rng = np.random.default_rng(0)
    totals = []
    for _chunk in range(100):
        counts = rng.poisson(CLAIMS_A_YEAR, 10_000)
        totals.append(
            np.add.reduceat(scenario.distribution.rvs(counts.sum(), random_state=rng), np.cumsum(counts) - counts)
        )
    mean = scenario.distribution.mean()
    sd = np.sqrt(CLAIMS_A_YEAR * scenario.distribution.moment(2))
    return [CLAIMS_A_YEAR * mean, CLAIMS_A_YEAR, mean, sd, np.quantile(totals, 0.995)]


def intervals(scenario_index, seed, replicates=1000):
    scenario, rng = COVERAGE[scenario_index], np.random.default_rng([scenario_index, seed])
    complete = scenario.complete(rng, rng.poisson(CLAIMS_A_YEAR * DAYS / 365.25))
    recorded, roles = scenario.recorded(rng, complete)
    with tempfile.TemporaryDirectory() as folder:
        outcome = Outcome(study_of(folder, recorded, data=roles, bootstrap=replicates, seed=seed, **WINDOW), threads=1)
    return [outcome.interval(*key) for key in COVERED]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--histories", type=int, default=1000)
    histories = parser.parse_args().histories

    print("Exact engine against closed forms: largest error in any percentile or TVaR")
    for case in closed_forms.CASES:
        print(f"  {case}: {closed_form_error(case):.4%}")
    if os.environ.get("AGLOSS_REFERENCE_DATA"):
        print("Simulation against the exact engine")
        for name in STUDIES:
            found = engine_differences(name)
            over = [errors for share, errors, _row in found if share > 0.02]
            largest = max(share for share, _errors, _row in found)
            print(f"  {name}: {len(found)} figures, largest {largest:.2%}; over 2%, in errors: {np.round(over, 1)}")
    print("Recorded against complete claims: count, total, three layer costs, p99")
    with tempfile.TemporaryDirectory() as folder:
        for scenario in KINDS:
            print(f"  {scenario.name}:", *(f"{error:+.1%}" for error in recovery(scenario, folder)[0]), flush=True)
    print(f"Coverage of 95% intervals in {histories} histories of {YEARS} years:", *map(" ".join, COVERED), sep=" | ")
    with ProcessPoolExecutor() as pool:
        for index, scenario in enumerate(COVERAGE):
            bounds = np.array(list(pool.map(partial(intervals, index), range(histories), chunksize=10)))
            truth = true_figures(scenario)
            held = np.mean((bounds[..., 0] <= truth) & (truth <= bounds[..., 1]), axis=0)
            print(f"  {scenario.name}:", *(f"{share:.1%}" for share in held), flush=True)


if __name__ == "__main__":
    main()
