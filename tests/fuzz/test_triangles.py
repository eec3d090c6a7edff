"""Odd triangles with odd options give figures that add up, or one message."""

import os

import numpy as np
import pandas as pd
import pytest

import agloss
from agloss.render.stored import restore, store
from tests.support import report_of, study_of
from tests.triangles import LONG, cells

CASES = int(os.environ.get("AGLOSS_TRIANGLES", "40"))
OPTIONS = (
    {"latest": 1},
    {"latest": 3, "drop_high": 1, "drop_low": 1},
    {"tail": "exponential"},
    {"tail_factor": 0.9},
    {"tail_factor": 1.5},
    {"discount_rate": [-1, 5]},
    {"last_diagonal_months": 2},
    {"period": "quarter"},
    {"clark_years": 0.5},
    {"inflation": 10},
    {"links": [{"origin": 2020, "development": 1, "diagonal": True}, {"development": 2, "ratio": 1.2}]},
    {"selected": [{"weights": {"chain-ladder": 1, "bornhuetter-ferguson": 1}}]},
    {"methods": ["changing-settlement-rate"]},
    {"methods": ["mean-settlement-time", "bootstrap"]},
)


def odd_cells(rng, origins, width, stride):
    steps = rng.gamma(rng.choice([0.3, 3, 1e4]), rng.uniform(0.3, 1) ** np.arange(width), (origins, width))
    steps *= (rng.random(steps.shape) > rng.choice([0, 0, 0.2, 0.8])) * 10.0 ** rng.integers(-2, 9)
    steps[rng.random(steps.shape) < rng.choice([0, 0, 0.2])] *= -1
    steps[rng.random(origins) < rng.choice([0, 0, 0.3])] = 0
    grid, ages = steps.cumsum(axis=1), 1 + stride * np.arange(origins)[::-1]
    grid[np.arange(width) >= ages[:, None]] = np.nan
    grid[: origins // 2, 0] = np.nan if rng.random() < 0.15 and width > 1 else grid[: origins // 2, 0]
    sizes = rng.choice([0, 1, 2, 3, 3, 3], origins) * np.nanmax(np.abs(grid))
    return cells(grid, premium=sizes, exposure=sizes, incurred=grid * rng.uniform(1, 2, grid.shape))


@pytest.mark.parametrize("seed", range(CASES))
def test_an_odd_triangle_gets_sane_figures_or_one_message(seed, tmp_path):
    rng = np.random.default_rng(seed)
    shape = rng.integers(1, 11), rng.integers(1, 11), rng.choice([1, 1, 1, 2, 4])
    frame = odd_cells(rng, *shape)
    if rng.random() < 0.3:
        second = odd_cells(rng, *shape).query(f"origin >= {2020 + rng.integers(shape[0])}")
        frame = pd.concat([frame.assign(sector="a"), second.assign(sector="b")])
    options = {name: name for name in ("premium", "exposure", "incurred")} | {"bootstrap": 200}
    for place in rng.choice(len(OPTIONS), rng.integers(3)):
        options |= OPTIONS[place]
    try:
        report = report_of(study_of(tmp_path, frame, analysis="triangle", data=LONG, format=2, **options))
    except agloss.InputError as error:
        assert str(error).endswith(".")
        return
    tables = {table.name: table.records() for table in restore(store(report)).tables}
    assert all(row["reserve"] is not None for row in tables["methods"])
    assert all(row["p5"] <= row["p50"] <= row["p95"] <= row["p99.5"] for row in tables["ranges"])
    if tables["cash_flows"] and tables["selected"]:
        payments, scale = [row["amount"] for row in tables["cash_flows"]], frame.cumulative.abs().max()
        assert sum(payments) == pytest.approx(tables["selected"][-1]["reserve"], abs=1e-6 * scale)
