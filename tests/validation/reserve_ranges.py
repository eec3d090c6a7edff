"""How often a reserve's 90% range holds: on Meyers' real triangles, and on simulated quarterly and part-year ones.

AGLOSS_REFERENCE_DATA=... python -m tests.validation.reserve_ranges
"""

import tempfile
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from agloss.analyses.framework.analysis import threaded_work
from agloss.analyses.reserves.triangle.reckoning import reckon
from agloss.analyses.studies.study import parse_study
from tests.triangles import LONG, cells, meyers_squares

METHODS = ["changing-settlement-rate", "chain-ladder", "bootstrap"]


@dataclass(frozen=True)
class Case:
    cells: pd.DataFrame
    ultimate: float
    options: dict = field(default_factory=dict)


def percentiles(case):
    """Where the outcome fell, by each method that gave a range."""
    with tempfile.TemporaryDirectory() as folder, threaded_work(lambda fraction: None, 1) as work:
        case.cells.to_csv(Path(folder, "cells.csv"), index=False)
        data = {"file": "cells.csv", **LONG} | ({"sector": "sector"} if "sector" in case.cells else {})
        study = {"format": 2, "analysis": "triangle", "data": data, "options": {"methods": METHODS, **case.options}}
        reserves = reckon(parse_study(study, Path(folder)).request(work), work).reserves
    paid, ladder = reserves.paid.sum(), reserves.estimates["chain-ladder"]
    found = {name: 100 * np.mean(paid + draws <= case.ultimate) for name, draws in reserves.draws.items()}
    variance = np.log1p((ladder.total_error / (paid + ladder.total)) ** 2)
    mack = stats.lognorm(np.sqrt(variance), scale=(paid + ladder.total) * np.exp(-variance / 2))
    return found | {"chain-ladder": 100 * mack.cdf(case.ultimate)}


def held_and_distance(values):
    """The distance is Meyers': the largest gap between the sorted percentiles and even ones."""
    values = np.sort(values)
    even = 100 * np.arange(1, len(values) + 1) / len(values)
    return int(np.sum((values > 5) & (values < 95))), float(np.abs(values - even).max())


def real(column="paid", size=10):
    is_past = np.add.outer(np.arange(size), np.arange(size)) < size
    wholes = (square.whole[:size, :size] for square in meyers_squares(column))
    return [Case(cells(np.where(is_past, whole, np.nan)), whole[:, -1].sum()) for whole in wholes]


def real_companies():
    """Those with several lines, as sectors."""
    lines = defaultdict(list)
    for square in meyers_squares():
        lines[square.group].append(square)
    return [
        Case(
            pd.concat(cells(each.known).assign(sector=each.line) for each in own),
            sum(each.whole[:, -1].sum() for each in own),
        )
        for own in lines.values()
        if len(own) > 1
    ]


def simulated_claims(seed):
    """Ten years of claims, each paid whole after a delay whose speed drifts at random. Times are in years."""
    rng = np.random.default_rng(seed)
    occurred = rng.uniform(0, 10, rng.choice([3000, 20_000]))
    speed = np.exp(np.interp(occurred, np.arange(11), np.cumsum(rng.normal(0, 0.04, 11))))
    delays = np.minimum(rng.gamma(rng.uniform(1, 2.5), rng.uniform(0.4, 1), len(occurred)) / speed, 8)
    return occurred, occurred + delays, rng.lognormal(7, 1, len(occurred)) * 1.04**occurred


def simulated(seed, in_year=1, part=1.0):
    occurred, paid, amounts = simulated_claims(seed)
    size, is_known = 10 * in_year, paid < 10 - (1 - part) / in_year
    origin, period = (occurred * in_year).astype(int), (paid * in_year).astype(int)
    grid = np.zeros((size, size))
    np.add.at(grid, (origin[is_known], (period - origin)[is_known]), amounts[is_known])
    frame = cells(np.where(np.add.outer(np.arange(size), np.arange(size)) < size, grid.cumsum(axis=1), np.nan))
    frame["development"] *= 12 // in_year
    return Case(frame, amounts.sum(), {"last_diagonal_months": 12 * part} if part < 1 else {})


def main():
    sets = {
        "Paid": real(),
        "Incurred": real("case_incurred"),
        **{f"Paid, cut to {size} × {size}": real(size=size) for size in (7, 5)},
        "Companies' totals": real_companies(),
        "Simulated, yearly": [simulated(seed) for seed in range(100)],
        "Simulated, quarterly": [simulated(seed, 4) for seed in range(100)],
        **{
            f"Simulated, last {months} months": [simulated(seed, 1, months / 12) for seed in range(100)]
            for months in (9, 3)
        },
    }
    with ProcessPoolExecutor() as processes:
        for name, cases in sets.items():
            found = pd.DataFrame(processes.map(percentiles, cases))
            print(f"{name} ({len(cases)})", flush=True)
            for method in found:
                held, distance = held_and_distance(found[method].dropna())
                print(f"  {method}: held {held} of {found[method].count()}, KS distance {distance:.1f}", flush=True)


if __name__ == "__main__":
    main()
