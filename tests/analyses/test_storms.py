"""Claims of one day, taken as an event."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from agloss.core.model.storms.storms import EXTENT_SD
from tests.support import run, simulated_claims
from tests.validation.forecast import WINDOW, forecast

ORIGINAL = {"same_day_events": True, "layers": [1500], **WINDOW}
YEARS = 1826 / 365.25


def with_hail(sectors=None):
    hail = pd.DataFrame({"date": np.datetime64("2022-06-14"), "amount": np.linspace(1000, 5000, 200)})
    claims = pd.concat([simulated_claims(300), hail], ignore_index=True)
    return claims.assign(sector=sectors) if sectors else claims


def test_the_expected_cost_is_the_historys_and_every_claim_is_accounted_for(tmp_path):
    found = run(tmp_path, with_hail(), **ORIGINAL)
    average = with_hail().amount.sum() / YEARS
    assert (found("total"), found("total", "history_mean")) == pytest.approx((average, average), rel=0.002)
    assert found("count") == pytest.approx(500 / YEARS, rel=0.002)
    assert found.tables["sectors"][0]["claims"] == found.tables["reconciliation"][0]["rows"] == 500
    assert [(row["from"], row["claims"]) for row in found.tables["same_day_events"]] == [("2022-06-14", 200)]


def test_the_percentiles_are_those_of_a_plain_simulation(tmp_path):
    rng, ordinary = np.random.default_rng(0), simulated_claims(300).amount
    storms = rng.poisson(rng.exponential(1 / YEARS, 200_000))
    extents = stats.lognorm(EXTENT_SD, scale=np.exp(-(EXTENT_SD**2) / 2)).rvs(storms.sum(), random_state=rng)
    usual = rng.normal(ordinary.sum() / YEARS, np.sqrt((ordinary**2).sum() / YEARS), len(storms))
    totals = usual + 600_000 * np.bincount(np.repeat(np.arange(len(storms)), storms), extents, len(storms))
    found = run(tmp_path, with_hail(), **ORIGINAL)
    assert [found("total", each) for each in ("p90", "p95", "p99")] == pytest.approx(
        np.percentile(totals, [90, 95, 99]), rel=0.04
    )


@pytest.mark.parametrize("engine", ["auto", "monte-carlo"])
def test_one_storm_strikes_all_its_sectors_at_once_in_each_engine(engine, tmp_path):
    options = ORIGINAL | {"engine": engine, "bootstrap": 60, "periods": 40_000, "bootstrap_periods": 500}
    found, pooled = run(tmp_path, with_hail(["a", "b"] * 250), **options), run(tmp_path, with_hail(), **ORIGINAL)
    assert found("total", "p99") == pytest.approx(pooled("total", "p99"), rel=0.06)
    lower, upper = found.interval("total")
    assert "engines-disagree" not in found.notes and lower < 0.65 * found("total") and upper > 1.7 * found("total")


def test_the_storm_leaves_the_level_of_ordinary_claims_alone(tmp_path):
    settings = {"periods": 20_000, "bootstrap": 0, "back_test": False, **WINDOW}
    stormy, calm = forecast(tmp_path, with_hail(), **settings), forecast(tmp_path, simulated_claims(300), **settings)
    assert stormy("total") - calm("total") == pytest.approx(600_000 / YEARS, rel=0.01)


def test_a_sector_of_nothing_but_the_storm(tmp_path):
    found = forecast(tmp_path, with_hail(["motor"] * 300 + ["hail"] * 200), periods=5000, bootstrap=20, **WINDOW)
    assert found("total", sector="hail") == pytest.approx(600_000 / YEARS, rel=0.02)


def test_a_storm_grows_with_the_book(tmp_path):
    exposure = {str(year): 2 if year > 2024 else 1 for year in range(2020, 2027)}
    grown = run(tmp_path, with_hail(), exposure=exposure, predict_from=2025, **ORIGINAL)
    assert grown("total") == pytest.approx(2 * run(tmp_path, with_hail(), **ORIGINAL)("total"), rel=0.01)


@pytest.mark.parametrize("outlook", ["stationary", "adaptive"])
def test_programmes_bear_it(outlook, tmp_path):
    settings = {"periods": 20_000, "bootstrap": 20, "back_test": False, "outlook": outlook}
    layers = forecast(tmp_path, with_hail(), layers=[2000], **settings)
    found = forecast(tmp_path, with_hail(), analysis="programmes", programmes=[{"deductible": 2000}], **settings)
    ceded = next(row for row in found.tables["programmes"] if (row["party"], row["statistic"]) == ("ceded", "mean"))
    curve = next(row for row in found.tables["deductibles"] if row["deductible"] == 2000)
    assert (ceded["value"], curve["ceded"]) == pytest.approx([layers("layer_cost", layer=2)] * 2, rel=0.002)


def test_named_events_and_coarse_dates_are_left_as_they_are(tmp_path):
    named = run(tmp_path, with_hail().assign(id=np.arange(500)), data={"event": "id"}, **ORIGINAL)
    monthly = run(tmp_path, with_hail().assign(date=lambda each: each.date.dt.strftime("%Y-%m")), same_day_events=True)
    for found in (named, monthly):
        assert "same-day-event" not in found.notes and "(same_day_events)" in found.notes["option-unused"]
