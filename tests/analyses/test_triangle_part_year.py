"""A latest diagonal that ends before its year does."""

import numpy as np
import pytest

from agloss.core.reserving.clark import Growth, GrowthCurve
from tests.support import refusal
from tests.triangles import LONG, analyse, cells, meyers_squares, reserves

CURVE, ULTIMATES = GrowthCurve(Growth.WEIBULL, 1.3, 1.2, 1.0), 1000 * 1.05 ** np.arange(8)
AHEAD = np.add.outer(np.arange(8), np.arange(8)) - 7


def valued_after(months):
    ages = np.arange(1, 9) - (AHEAD == 0) * (1 - months / 12)
    grid = np.where(AHEAD > 0, np.nan, ULTIMATES[:, None] * CURVE.shares(ages))
    return cells(grid, age=np.rint(12 * ages)), ULTIMATES.sum() - grid[AHEAD == 0].sum()


@pytest.mark.parametrize("months", [3, 6, 9])
@pytest.mark.parametrize("told_by", ["dates", "ages", "wide dates", "wide ages", "option"])
def test_it_is_carried_on_however_it_is_told(tmp_path, months, told_by):
    (frame, true), data, options = valued_after(months), LONG, {}
    if "dates" in told_by:
        years = frame.origin + frame.development - 1
        frame["development"] = [f"{year}-{months:02}-30" if year == 2027 else f"{year}-12-31" for year in years]
    elif told_by == "option":
        options = {"last_diagonal_months": months}
    else:
        frame["development"] = frame.age.astype(int)
    if "wide" in told_by:
        frame, data = (
            frame.pivot(index="origin", columns="development", values="cumulative").reset_index(),
            {"origin": "origin"},
        )
    outcome = analyse(tmp_path, frame, data, methods=["chain-ladder"], **options)
    assert reserves(outcome)[-1] == pytest.approx(true, rel=0.03)
    assert f"covers {months} months of 12" in outcome.notes["part-diagonal"]
    assert reserves(outcome, key="paid")[-1] == pytest.approx(ULTIMATES.sum() - true)


def test_one_that_is_not_told_is_suspected(tmp_path):
    assert "diagonal-short" in analyse(tmp_path, valued_after(6)[0]).warnings
    assert "Give fewer" in refusal(
        tmp_path, valued_after(6)[0], analysis="triangle", data=LONG, period="quarter", last_diagonal_months=6
    )


@pytest.mark.slow
def test_whole_real_diagonals_are_seldom_suspected(tmp_path):
    outcomes = [analyse(tmp_path, cells(each.known), methods=["chain-ladder"]) for each in meyers_squares()]
    assert sum("diagonal-short" in each.warnings for each in outcomes) <= 4
