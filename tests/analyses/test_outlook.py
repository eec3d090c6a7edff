import numpy as np
import pandas as pd
import pytest
from scipy import stats

from agloss.core.model.outlook.level import PLAIN_PRIOR, Ahead, Track, forecast
from tests.support import refusal, run
from tests.validation import books

ADAPTIVE = {"outlook": "adaptive", "periods": 20_000}


def two_sectors(rng, **second):
    return pd.concat(
        [books.book(rng, 400, 10).assign(sector="a"), books.book(rng, 200, 10, **second).assign(sector="b")]
    )


@pytest.mark.slow
def test_on_the_real_books_it_holds_more_years_at_a_lower_score():
    pooled = books.back_tests().groupby("outlook").sum()
    assert list(pooled.periods) == [35, 35] and pooled.held["stationary"] == 24
    assert pooled.held["adaptive"] >= 30 and pooled.score["adaptive"] <= 0.8 * pooled.score["stationary"]


@pytest.mark.parametrize("kind", ["200 claims a year, by the day", "A heavy tail (σ = 1.5), by the year"])
def test_on_stationary_histories_its_range_is_honest(kind, tmp_path):
    assert 0.87 <= np.mean([books.adaptive_holds(tmp_path, kind, seed, years=500) for seed in range(12)]) <= 0.97


def test_the_filter_finds_a_random_walk():
    rng = np.random.default_rng(1)
    walk = np.cumsum(rng.normal(0, 0.1, 400))
    found = forecast(Track(walk + rng.normal(0, 0.001, 400), np.full(400, 1e-6)), Ahead(2, 1, 1), PLAIN_PRIOR)
    draws = found.draw(rng, 50_000)
    assert (draws.mean(), draws.std()) == pytest.approx((walk[-1], np.diff(walk).std() * 3**0.5), abs=0.02)


def test_the_level_is_split_between_rate_and_size_and_among_sectors(tmp_path):
    claims = two_sectors(np.random.default_rng(2), growth=0.15, inflation=0.1)
    found, last = (
        run(tmp_path, claims, layers=[1000], **ADAPTIVE),
        claims[claims.date >= "2025"].groupby("sector").amount,
    )
    for sector in "ab":
        assert found("count", sector=sector) == pytest.approx(last.size()[sector], rel=0.1)
        assert found("amount", sector=sector) == pytest.approx(last.mean()[sector], rel=0.15)
        assert found("total", sector=sector) == pytest.approx(
            found("count", sector=sector) * found("amount", sector=sector), rel=0.01
        )
    assert found("total") == pytest.approx(found("total", sector="a") + found("total", sector="b"))
    assert found("total") == pytest.approx(found("layer_cost", layer=1) + found("layer_cost", layer=2))
    assert found.interval("total") == (None, None) and "adaptive" in found.notes


def test_sectors_share_what_moves_them_together(tmp_path):
    claims = books.book(np.random.default_rng(3), 2000, 12, shock=0.2)
    found = run(tmp_path, claims.assign(sector=np.resize(["a", "b"], len(claims))), **ADAPTIVE)
    assert found("count", "sd") == pytest.approx(
        found("count", "sd", sector="a") + found("count", "sd", sector="b"), rel=0.05
    )


def test_no_claim_falls_below_the_truncation_point(tmp_path):
    claims = books.book(np.random.default_rng(4), 400, 10, inflation=-0.1)
    found = run(tmp_path, claims[claims.amount > 500], data={"truncated_below": 500}, layers=[500], **ADAPTIVE)
    assert found("count", "max", layer=1) == 0


@pytest.mark.parametrize(("rate", "years"), [(300, 3), (1, 10)])
def test_a_short_or_sparse_history_says_so(rate, years, tmp_path):
    claims = books.book(np.random.default_rng(5), rate, years)
    found = run(tmp_path, claims, outlook="adaptive")
    assert "outlook-too-short" in found.warnings and found("total") == run(tmp_path, claims)("total")


def test_the_back_test_uses_only_earlier_periods(tmp_path):
    claims = pd.DataFrame({"date": np.repeat(np.arange(2010, 2016), [100] * 5 + [200]), "amount": 10})
    found = run(tmp_path, claims, analysis="back-test")
    low, high = 10 * stats.poisson(100).ppf([0.05, 0.95])
    first, second = (row for row in found.tables["ranges"] if row["outlook"] == "stationary")
    assert (first["period"], first["held"], second["period"], second["held"]) == ("2014", True, "2015", False)
    assert (second["lower"], second["upper"], second["outcome"]) == pytest.approx((low, high, 2000))
    assert second["score"] == pytest.approx((high - low + 20 * (2000 - high)) / (7000 / 6))
    assert "has 4" in refusal(tmp_path, claims[claims.date < 2014], analysis="back-test")


def test_the_back_test_takes_quarters_and_known_growth(tmp_path):
    claims = books.book(np.random.default_rng(6), 1000, 4, growth=0.5)
    plain, grown = (
        run(tmp_path, claims, analysis="back-test", horizon="1 quarter", periods=1000, **options)
        for options in ({}, {"exposure_growth": 50})
    )
    assert plain.tables["ranges"][0]["period"] == "2017-01" and plain.tables["scores"][0]["periods"] == 12
    assert plain.tables["scores"][0]["held"] <= 3 and grown.tables["scores"][0]["held"] >= 9


@pytest.mark.parametrize(
    "model", [{"tail": "gpd"}, {"amount_model": "gamma"}, {"count_model": "poisson", "count_period": "1 year"}]
)
def test_the_back_test_predicts_a_year_as_the_loss_model_would_have(model, tmp_path):
    rng = np.random.default_rng(2)
    years = np.repeat(np.arange(2010, 2016), [80, 130, 60, 110, 150, 100])
    claims = pd.DataFrame({"date": years, "amount": 100 * rng.pareto(3, len(years))})
    tested, plain = (run(tmp_path, claims, analysis="back-test", periods=200, **options) for options in (model, {}))
    last, plain_last = (each.tables["ranges"][-2] for each in (tested, plain))
    then = run(tmp_path, claims[claims.date < 2015], **model)
    assert (last["lower"], last["upper"]) == pytest.approx((then("total", "p5"), then("total", "p95")), rel=1e-3)
    assert last["upper"] != pytest.approx(plain_last["upper"], rel=1e-3) and "model-not-used" not in tested.notes


def test_the_back_test_says_when_a_tail_could_not_be_fitted(tmp_path):
    claims = pd.DataFrame({"date": np.repeat(np.arange(2010, 2016), 2), "amount": np.arange(1, 13)})
    assert run(tmp_path, claims, analysis="back-test", tail="gpd").notes["model-not-used"].startswith("2 periods")
