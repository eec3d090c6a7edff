"""The default forecast: its defaults, its Bayesian tail and its level."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from agloss.core.model.outlook.level import DRIFTING_PRIOR, PLAIN_PRIOR, Ahead, Track
from agloss.core.model.outlook.level import forecast as level_forecast
from tests.support import Outcome, dates, example, simulated_claims, study_of
from tests.validation import forecast as record
from tests.validation.books import book, next_mean
from tests.validation.histories import KINDS

QUICK = {"periods": 5000, "bootstrap": 0, "back_test": False}
NEW = ("outlook", "tail", "same_day_events", "back_test")


def forecast(folder, claims, **settings):
    return record.forecast(folder, claims, **QUICK | settings)


def options_of(folder, format, **options):
    study = study_of(folder, simulated_claims(), analysis=None, periods=200, bootstrap=0, **options)
    found = Outcome(study | {"format": format, "analysis": "aggregate-loss"})
    return [found.json["options"][key] for key in NEW], found


def test_each_format_has_its_defaults_and_every_key_works_in_both(tmp_path):
    defaults, new = options_of(tmp_path, 2)
    assert defaults == ["adaptive", "bayesian", True, True] and "option-unused" not in new.notes
    assert options_of(tmp_path, 1)[0] == ["stationary", "none", False, False]
    assert options_of(tmp_path, 1, **dict(zip(NEW, defaults, strict=True)))[1].rows == new.rows


def test_a_default_gives_way_and_only_keys_that_were_both_given_conflict(tmp_path):
    for given, defaults in (
        ({"engine": "exact"}, ["stationary", "bayesian"]),
        ({"amount_model": "gamma"}, ["adaptive", "none"]),
    ):
        found, result = options_of(tmp_path, 2, **given)
        assert found[:2] == defaults and "option-unused" not in result.warnings
    assert "(tail)" in options_of(tmp_path, 2, amount_model="gamma", tail="bayesian")[1].notes["option-unused"]
    assert "(engine)" in options_of(tmp_path, 2, engine="exact", outlook="adaptive")[1].notes["option-unused"]


def test_a_sectors_own_family_takes_the_place_of_the_default_tail(tmp_path):
    found = forecast(tmp_path, simulated_claims(sector=["a", "b"] * 300), sectors={"a": {"amount_model": "lognormal"}})
    assert [row["sector"] for row in found.tables["tails"]] == ["b"] and "option-unused" not in found.notes


@pytest.mark.parametrize("scenario", KINDS, ids=lambda each: each.name)
def test_every_kind_of_sample_gives_the_true_costs_within_their_intervals(scenario, tmp_path):
    rng = np.random.default_rng(3)
    recorded, roles = scenario.recorded(rng, scenario.complete(rng, 10_000))
    found = forecast(tmp_path, recorded, data=roles, layers=[1000, 3000], bootstrap=100, **record.WINDOW)
    for layer, bounds in enumerate([(0, 1000), (1000, 3000), (3000, 1e6)], start=1):
        points = np.linspace(*bounds, 100_001)
        true = 2000 * np.trapezoid(scenario.distribution.sf(points), points)
        lower, upper = found.interval("layer_cost", layer=layer)
        assert lower < true < upper and found("layer_cost", layer=layer) == pytest.approx(true, rel=0.15)


@pytest.mark.parametrize("options", [{}, {"max_claim": 20_000}, {"outlook": "stationary"}, {"inflation": 5}])
def test_expected_values_add_up_over_layers_bands_and_sectors(options, tmp_path):
    claims = simulated_claims(900, sector=["a", "a", "b"] * 300)
    found = forecast(tmp_path, claims, layers=[1000, 8000, 30_000], **options)
    for variable, whole in (("layer_cost", "total"), ("total", "total"), ("count", "count")):
        assert sum(found(variable, layer=layer) for layer in range(1, 5)) == pytest.approx(found(whole), rel=1e-4)
    assert found("total", sector="a") + found("total", sector="b") == pytest.approx(found("total"))


def test_a_limited_layer_has_a_predictive_mean_that_is_larger_where_the_tail_is_in_doubt(tmp_path):
    found = forecast(tmp_path, simulated_claims(150), layers=[2000, 50_000, 500_000], periods=100_000)
    assert found("layer_cost", "predictive_mean", 1) == pytest.approx(found("layer_cost", layer=1), rel=0.08)
    assert found("layer_cost", "predictive_mean", 3) > 1.3 * found("layer_cost", layer=3)
    assert ("layer_cost", "predictive_mean", 4, None) not in found.rows


def test_the_stationary_outlook_has_intervals_and_the_predictive_figure_beside_them(tmp_path):
    found = forecast(tmp_path, simulated_claims(150), outlook="stationary", bootstrap=200, periods=20_000)
    lower, upper = found.interval("total", "p99.5")
    assert lower < found("total", "p99.5") < found("total", "predictive_p99.5") < upper
    assert "engines-disagree" not in found.notes


def test_a_tail_with_no_mean_still_gives_one_and_asks_for_the_largest_claim(tmp_path):
    rng = np.random.default_rng(0)
    claims = {"date": dates(rng, 2000), "amount": 100 * rng.random(2000) ** -1.3}
    found, capped = forecast(tmp_path, claims, bootstrap=100), forecast(tmp_path, claims, max_claim=1e9)
    assert all(each and np.isfinite(each) for each in (found("total"), *found.interval("total")))
    assert "largest possible claim" in found.json["verdict"]["text"] and "tail-very-heavy" not in capped.notes
    assert found("total", "sd") is None and capped("total", "sd") > 0


def test_a_separate_group_of_large_claims_is_not_taken_for_the_tail(tmp_path):
    claims = simulated_claims(2000)
    claims.loc[::50, "amount"] = np.random.default_rng(0).uniform(5e5, 1e6, 40)
    found = forecast(tmp_path, claims)
    assert found("total") == pytest.approx(claims.amount.sum() / 5, rel=0.15)
    assert "first proposed" in found.notes["tail"] and "tail-very-heavy" not in found.notes


def test_a_limit_that_was_not_declared_ends_the_tail(tmp_path):
    claims = simulated_claims(1500)
    claims["amount"] = claims.amount.clip(upper=6000)
    found = forecast(tmp_path, claims, layers=[6000])
    assert found("layer_cost", layer=2) == 0 and "possible-limit" in found.warnings
    assert found("total") == pytest.approx(claims.amount.sum() / 5, rel=0.06)


def test_under_a_common_limit_the_cost_beyond_it_is_found_and_said_to_rest_on_the_tail(tmp_path):
    rng = np.random.default_rng(1)
    amounts = stats.genpareto(0.4, scale=3000).rvs(3200, random_state=rng).clip(max=11_300)
    found = forecast(tmp_path, {"date": dates(rng, 3200, 2922), "amount": amounts}, data={"limit": 11_300})
    assert found("total") == pytest.approx(2e6, rel=0.15) and "beyond-limits" in found.warnings


def test_many_small_sectors_give_about_the_forecast_of_their_claims_pooled(tmp_path):
    claims = simulated_claims(900, sector=np.arange(900) % 30).astype({"sector": str})
    apart, pooled = (
        forecast(tmp_path, claims, periods=10_000),
        forecast(tmp_path, claims, data={"sector": None}, periods=10_000),
    )
    assert apart("total") == pytest.approx(pooled("total"), rel=0.1)
    assert apart("total", "p99.5") == pytest.approx(pooled("total", "p99.5"), rel=0.5)


@pytest.mark.parametrize("amounts", [[500.0], [100.0, 200, 500], [0.0, 0, 0, 0, 0, 0, 0, 0, 0, 7]])
def test_fixed_benefits_get_no_tail(amounts, tmp_path):
    claims = simulated_claims(600).assign(amount=np.resize(amounts, 600))
    found = forecast(tmp_path, claims, bootstrap=20, back_test=True)
    assert "no-tail" in found.notes and found("total") == pytest.approx(claims.amount.sum() / 5, rel=0.15)


def test_a_busy_books_periods_match_those_of_a_tenth_of_it_added_up(tmp_path):
    """Most of its tail's claims are drawn with the body."""
    claims = simulated_claims(60_000)
    found = forecast(tmp_path, claims, outlook="stationary", layers=[5000], periods=20_000)
    assert found("total", "predictive_p50") == pytest.approx(found("total", "p50"), rel=0.003)
    assert found("layer_cost", "predictive_mean", 1) == pytest.approx(found("layer_cost", layer=1), rel=0.001)


def test_the_level_follows_a_trend_that_nobody_gave(tmp_path):
    track, ahead = Track(0.1 * np.arange(10), np.full(10, 1e-4)), Ahead(0, 1, 1)
    drifting, plain = (level_forecast(track, ahead, prior) for prior in (DRIFTING_PRIOR, PLAIN_PRIOR))
    assert (drifting.weights @ drifting.means, plain.weights @ plain.means) == pytest.approx((1.0, 0.9), abs=0.01)
    trends = {"growth": 0.1, "inflation": 0.05}
    claims = book(np.random.default_rng(0), 1000, 8, **trends)
    assert forecast(tmp_path, claims)("total") == pytest.approx(next_mean(1000, 8, **trends), rel=0.06)
    given = forecast(tmp_path, claims, exposure_growth=10, inflation=5)
    assert given("total") == pytest.approx(next_mean(1000, 8, **trends), rel=0.05)


def test_a_short_history_gets_a_wider_range_than_the_stationary_one(tmp_path):
    claims = book(np.random.default_rng(0), 1000, 2)
    default, steady = forecast(tmp_path, claims), forecast(tmp_path, claims, outlook="stationary")
    assert default("total", "p95") - default("total", "p5") > 2 * (steady("total", "p95") - steady("total", "p5"))
    assert default("total") == pytest.approx(steady("total"), rel=0.05) and not default.warnings


def test_a_period_far_ahead_is_still_a_number(tmp_path):
    assert np.isfinite(forecast(tmp_path, simulated_claims(), predict_from=2200)("total"))


def test_a_named_events_claims_keep_together_under_the_possible_tails(tmp_path):
    claims = pd.concat([simulated_claims(300).assign(sector=name, fire=np.arange(300)) for name in "ab"])
    joined, apart = (forecast(tmp_path, claims, data=data, periods=40_000) for data in ({"event": "fire"}, {}))
    assert joined("total") == pytest.approx(apart("total")) and joined("total", "p95") > 1.03 * apart("total", "p95")
    assert joined("total", "p99") == pytest.approx(2 * apart("total", "p99", sector="a"), rel=0.1)


def test_programmes_agree_with_the_loss_models_layers(tmp_path):
    programmes = [
        {"name": "limited", "deductible": 5000, "limit": 45_000},
        {"name": "wide aggregate", "deductible": 5000, "limit": 45_000, "aggregate_limit": 1e9},
        {"name": "unlimited", "deductible": 50_000},
        {"name": "stop loss", "aggregate_deductible": 250_000},
    ]
    settings = {"periods": 50_000, "bootstrap": 200}
    layers = forecast(tmp_path, simulated_claims(), layers=[5000, 50_000], **settings)
    found = forecast(tmp_path, simulated_claims(), analysis="programmes", programmes=programmes, **settings)
    ceded = {(row["programme"], row["statistic"]): row for row in found.tables["programmes"] if row["party"] == "ceded"}
    for name, layer, error in (("limited", 2, 1e-9), ("wide aggregate", 2, 0.01), ("unlimited", 3, 1e-9)):
        row = ceded[name, "mean"]
        assert row["value"] == pytest.approx(layers("layer_cost", layer=layer), rel=error)
        assert (row["lower"], row["upper"]) == pytest.approx(layers.interval("layer_cost", layer=layer), rel=error)
    assert found.tables["premiums"][0]["pure"] == pytest.approx(layers("layer_cost", "predictive_mean", 2))
    assert 0 <= ceded["stop loss", "mean"]["lower"] < ceded["stop loss", "mean"]["value"] < layers("total") / 10


def test_threads_change_no_figure():
    study = example("retailer")
    study["options"] |= {"periods": 25_000, "bootstrap": 300}
    assert Outcome(study, threads=1).json == Outcome(study, threads=3).json


def test_the_intervals_cover_the_truth():
    cases = [("lognormal 1.5", 100, False), ("Pareto 2.5", 100, True), ("gamma 0.7", 100, True)]
    covered = np.array([record.intervals_cover(*case, seed, replicates=200) for case in cases for seed in range(10)])
    assert covered[:, :3].mean(axis=0).min() >= 0.9


@pytest.mark.slow
def test_the_range_holds_on_real_books():
    years = record.real_books(periods=10_000)
    assert len(years) == 173 and years.held.mean() >= 0.87 and years.past.sum() <= 6
    assert stats.gmean(record.relative_scores(years)) <= 0.75


def test_doubt_alone_does_not_lift_the_expected_count_of_a_single_year(tmp_path):
    found = forecast(tmp_path, book(np.random.default_rng(0), 200, 1), periods=50_000)
    assert found("count") == pytest.approx(found("count", "history_mean"), rel=0.005)
