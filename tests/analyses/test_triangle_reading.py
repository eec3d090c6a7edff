"""Triangles as real systems write them, against the same cells in the plainest layout."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from agloss.data.reading.reader import read_table
from agloss.data.roles.guessing import guess_roles
from agloss.data.roles.triangle_form import looks_cumulative
from agloss.data.triangles.periods import period_starts
from tests import triangles
from tests.support import refusal
from tests.triangles import LONG, cells, meyers_squares, reserves, simulated_triangle

analyse = partial(triangles.analyse, methods=["chain-ladder"])
GRID = simulated_triangle(8)
INCREMENTAL = {"origin": "origin", "development": "development", "incremental": "cumulative"}
MONTHS = pd.period_range("1999-09", periods=8, freq="M")
QUARTERS = pd.period_range("1998Q4", periods=8, freq="Q")
NAMES = {
    "years": [str(year) for year in range(1996, 2004)],
    "two-digit years": [f"{year % 100:02}" for year in range(1996, 2004)],
    "named years": [f"AY{year % 100:02}" for year in range(1996, 2004)],
    "fiscal years": [f"{year % 100:02}/{(year + 1) % 100:02}" for year in range(1996, 2004)],
    "halves": [f"H{half % 2 + 1} {19 + half // 2}" for half in range(1, 9)],
    **{
        form: list(QUARTERS.strftime(form))
        for form in ("Q%q %y", "%qQ%y", "%yQ%q", "Q%q-%Y", "%Y%q", "AQ %Y Q%q", "%qT%y")
    },
    **{form: list(MONTHS.strftime(form)) for form in ("%b-%y", "%y %b", "%Y%m", "%m/%y", "%B %Y")},
}


def by_calendar(frame):
    return frame.assign(development=frame.origin + frame.development - 1)


@pytest.mark.parametrize("form", NAMES)
def test_periods_are_put_in_order_and_one_apart(form):
    starts = period_starts(NAMES[form][::-1])[::-1]
    assert np.diff(starts) == pytest.approx(np.full(7, starts[1] - starts[0])) and starts[1] > starts[0]


@pytest.mark.parametrize("is_by_calendar", [False, True])
@pytest.mark.parametrize("form", [form for form in NAMES if form != "%y %b"])
def test_origins_and_valuations_under_any_names(tmp_path, form, is_by_calendar):
    frame, names = cells(GRID), dict(enumerate(NAMES[form], start=2020))
    if is_by_calendar:
        frame = by_calendar(frame).assign(development=lambda frame: frame.development.map(names))
    frame = frame.assign(origin=frame.origin.map(names)).sample(frac=1, random_state=1)
    assert reserves(analyse(tmp_path, frame)) == pytest.approx(reserves(analyse(tmp_path, cells(GRID))))


@settings(max_examples=20)
@given(st.lists(st.integers(0, 3), min_size=8, max_size=8), st.booleans(), st.booleans())
def test_absent_early_cells_do_not_shift_a_row(tmp_path_factory, absent, is_wide, is_numbered):
    folder, grid = tmp_path_factory.mktemp("early"), GRID.copy()
    for origin, count in enumerate(absent[:4]):
        grid[origin, :count] = np.nan
    frame, data = by_calendar(cells(grid)), LONG
    frame["origin"] -= 2019 * is_numbered
    if is_wide:
        frame = frame.pivot(index="origin", columns="development", values="cumulative").reset_index()
        data = {"origin": "origin"}
    assert reserves(analyse(folder, frame, data)) == pytest.approx(reserves(analyse(folder, cells(grid))))


def test_yearly_origins_valued_each_quarter(tmp_path):
    grid = np.where(np.arange(12) < np.array([12, 8, 4])[:, None], np.arange(1.0, 13) * [[1], [2], [3]], np.nan)
    grid[0, :5] = np.nan
    frame = cells(grid)
    ends = pd.PeriodIndex([f"{year}Q1" for year in frame.origin], freq="Q") + frame.development.to_numpy() - 1
    frame["development"] = ends.end_time.strftime("%Y-%m-%d")
    assert reserves(analyse(tmp_path, frame)) == pytest.approx([0, 8, 24, 32])


def test_a_missing_origin_or_a_stray_valuation_is_named(tmp_path):
    frame = by_calendar(cells(GRID))
    assert "between “2021” and “2023”" in refusal(
        tmp_path, frame.query("origin != 2022"), analysis="triangle", data=LONG
    )
    frame["development"] = [f"{year}-05-31" if year == 2023 else f"{year}-12-31" for year in frame.development]
    assert "valuation of 2023-05" in refusal(tmp_path, frame, analysis="triangle", data=LONG)


@settings(max_examples=20)
@given(st.randoms(), st.booleans(), st.booleans())
def test_absent_increments_can_be_zeros(tmp_path_factory, random, is_by_calendar, lacks_an_origin):
    folder, frame = tmp_path_factory.mktemp("sparse"), cells(np.diff(GRID, prepend=0))
    absent = np.array([random.random() < 0.4 and 1 < step < 8 for step in frame.development])
    frame.loc[absent | (frame.origin == 2023) & lacks_an_origin, "cumulative"] = 0
    sparse = (by_calendar(frame) if is_by_calendar else frame).query("cumulative != 0")
    found = analyse(folder, sparse, INCREMENTAL, absent_increments="zero")
    assert reserves(found) == pytest.approx(reserves(analyse(folder, frame, INCREMENTAL)))


def test_a_refused_increment_names_the_option(tmp_path):
    for absent in (3, 14):
        frame = cells(np.diff(GRID, prepend=0)).drop(absent)
        assert 'absent_increments = "zero"' in refusal(tmp_path, frame, analysis="triangle", data=INCREMENTAL)


def test_a_quiet_sector_keeps_the_latest_diagonal_of_the_rest(tmp_path):
    busy = cells(np.diff(GRID, prepend=0))
    quiet = busy.assign(cumulative=busy.cumulative * (busy.origin + busy.development < 2028))
    frame = pd.concat([busy.assign(sector="busy"), quiet.query("cumulative > 0").assign(sector="quiet")])
    found = analyse(tmp_path, frame, INCREMENTAL, absent_increments="zero", sector="quiet")
    assert reserves(found) == pytest.approx(reserves(analyse(tmp_path, quiet, INCREMENTAL)))


@pytest.mark.parametrize("column", ["paid", "case_incurred"])
def test_real_triangles_are_told_from_their_increments(column):
    grids = [each.known for each in meyers_squares(column)]
    assert [looks_cumulative(grid) for grid in grids].count(True) >= 196
    assert [looks_cumulative(np.diff(grid, prepend=0)) for grid in grids].count(False) >= 196


def test_incurred_amounts_that_keep_falling_are_cumulative(tmp_path):
    grid = np.where(np.isnan(GRID), np.nan, 1000 * 0.97 ** np.arange(8))
    outcome = analyse(tmp_path, cells(grid))
    assert "form-doubtful" not in outcome.notes
    cells(grid).rename(columns={"cumulative": "incurred"}).to_csv(tmp_path / "long.csv", index=False)
    assert guess_roles(read_table(tmp_path / "long.csv")).roles.cumulative == "incurred"
    wide = pd.DataFrame(grid, columns=range(1, 9)).rename_axis("origin").reset_index()
    assert reserves(analyse(tmp_path, wide, {"origin": "origin"})) == pytest.approx(reserves(outcome))


def test_valuations_as_excels_serial_numbers(tmp_path):
    frame = by_calendar(cells(GRID))
    frame["development"] = (
        pd.to_datetime(frame.development.astype(str) + "-12-31") - pd.Timestamp("1899-12-30")
    ).dt.days
    assert reserves(analyse(tmp_path, frame)) == pytest.approx(reserves(analyse(tmp_path, cells(GRID))))


def test_a_heading_with_no_cells_gets_a_message(tmp_path):
    assert "no cell with an amount" in refusal(tmp_path, cells(GRID).head(0), analysis="triangle", data=LONG)
