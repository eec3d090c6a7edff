import numpy as np
import pandas as pd
import pytest

from agloss import InputError
from tests.support import (
    STUDIES,
    Outcome,
    dates,
    reference_study,
    refusal,
    report_of,
    run,
    simulated_claims,
    study_of,
)
from tests.validation.histories import KINDS
from tests.validation.measure import engine_differences, recovery

STATISTICS = {"mean", "sd", "variance", "mean_absolute_deviation", "median", "q1", "q3", "range", "iqr", "cv"}
STATISTICS |= {"geometric_mean", "skewness", "kurtosis", "standardised_skewness", "p99.5", "tvar99.5", "prob_zero"}


def two_sectors(size=800, **more):
    return simulated_claims(size, sector=np.resize(["fire", "theft"], size), **more)


@pytest.mark.parametrize("scenario", KINDS[:-1], ids=lambda scenario: scenario.name)
def test_each_kind_of_sample_gives_back_the_complete_claims(scenario, tmp_path):
    (count, *totals, percentile), outcome = recovery(scenario, tmp_path)
    assert outcome.tables["sectors"][0]["sample"] == scenario.name
    assert abs(count) < 0.02
    assert np.abs(totals).max() < 0.03
    assert abs(percentile) < 0.04


def test_the_danish_year():
    outcome = Outcome(reference_study("danish"))
    assert (outcome("count"), outcome("total")) == pytest.approx((196.99, 666.82), rel=0.005)
    assert outcome("total", "history_mean") == pytest.approx(666.82, abs=0.01)
    assert outcome.interval("count") == pytest.approx((188, 206), abs=1.5)
    assert "above 1" in outcome.notes["truncated-below"]


def test_no_simulated_danish_claim_is_below_one():
    outcome = Outcome(reference_study("danish", layers=[1], bootstrap=0, engine="monte-carlo"))
    assert outcome("count", "max", 1) == 0


def test_wisconsin_is_corrected_for_its_deductibles():
    outcome = Outcome(reference_study("wisconsin", bootstrap=0, engine="exact"))
    assert outcome("count", "history_mean") == pytest.approx(689.6)
    assert (
        outcome("count") == pytest.approx(outcome("count", "history_mean_corrected")) == pytest.approx(1400, rel=0.02)
    )
    assert {"few-periods", "rows-skipped", "truncation-corrected", "truncation-dominated"} <= outcome.warnings
    assert outcome.notes["truncation-dominated"].startswith("Misc:")
    assert "2,810" in outcome.notes["rows-skipped"]


@pytest.mark.parametrize("name", STUDIES)
def test_the_engines_agree_on_the_shared_studies(name):
    for share, errors, row in engine_differences(name):
        assert row["agrees"]
        # A count's percentile moves in whole steps, however small the simulation's error.
        assert share < 0.02 or errors < 3 or abs(row["simulated"] - row["exact"]) == 1


@pytest.mark.parametrize("engine", ["auto", "monte-carlo", "exact"])
def test_layers_add_up_to_the_total_and_sectors_to_the_whole(engine, tmp_path):
    own = {"theft": {"layers": [0, 800]}}
    outcome = run(tmp_path, two_sectors(), layers=[500, 3000], sectors=own, engine=engine, periods=5000)
    variables = {(variable, layer, sector) for variable, _statistic, layer, sector in outcome.rows}
    assert len(variables) == 11 + 13 * 2
    for sector in (None, "fire", "theft"):
        for part, whole in (("layer_cost", "total"), ("total", "total"), ("count", "count")):
            layers = sum(outcome(part, "mean", layer, sector) for layer in (1, 2, 3))
            assert layers == pytest.approx(outcome(whole, sector=sector))
    for variable, layer, _sector in (each for each in variables if each[2] is None):
        sectors = outcome(variable, "mean", layer, "fire") + outcome(variable, "mean", layer, "theft")
        assert sectors == pytest.approx(outcome(variable, "mean", layer))
    assert outcome("layer_cost", "prob_zero", 1, "theft") == 1


def test_every_variable_has_every_statistic(tmp_path):
    outcome = run(tmp_path, simulated_claims(), layers=[1000], engine="auto", periods=2000)
    for variable, layer in {(variable, layer) for variable, _statistic, layer, _sector in outcome.rows}:
        assert all(outcome(variable, statistic, layer) is not None for statistic in STATISTICS)
    assert outcome("total", "standard_error") == pytest.approx(outcome("total", "sd") / 2000**0.5)


@pytest.mark.parametrize("factor", [100, 1e-6])
def test_the_unit_of_money_changes_nothing(factor, tmp_path):
    claims, options = simulated_claims(), {"engine": "auto", "periods": 2000, "bootstrap": 50}
    plain = run(tmp_path, claims, layers=[2000], **options)
    scaled = run(tmp_path, claims.assign(amount=claims.amount * factor), layers=[2000 * factor], **options)
    for key in (("total", "p99.5"), ("layer_cost", "sd", 2), ("amount", "median")):
        assert scaled(*key) == pytest.approx(plain(*key) * factor, rel=1e-6)
        assert scaled.interval(*key) == pytest.approx(np.multiply(plain.interval(*key), factor), rel=1e-5)


def test_the_order_of_the_rows_changes_nothing(tmp_path):
    claims = two_sectors()
    options = {"engine": "auto", "periods": 2000, "bootstrap": 20}
    shuffled = claims.sample(frac=1, random_state=1)
    one, other = (run(tmp_path, each, **options).tables for each in (claims, shuffled))
    # These two add the amounts up in the file's order.
    for name, key in (("history", "recorded"), ("reconciliation", "amount")):
        assert [row[key] for row in one.pop(name)] == pytest.approx([row[key] for row in other.pop(name)], rel=1e-12)
    assert one == other


@pytest.mark.parametrize("engine", ["auto", "monte-carlo"])
def test_the_number_of_threads_changes_nothing(engine, tmp_path):
    options = {
        "engine": engine,
        "periods": 45_000,
        "bootstrap": 260 if engine == "auto" else 25,
        "bootstrap_periods": 200,
    }
    study = study_of(tmp_path, two_sectors(200), layers=[2000], **options)
    assert Outcome(study, threads=1).json == Outcome(study, threads=5).json


def test_another_seed_gives_other_draws(tmp_path):
    totals = {
        run(tmp_path, simulated_claims(), engine="monte-carlo", periods=500, seed=seed)("total") for seed in (1, 2)
    }
    assert len(totals) == 2


def test_classic_smoothing_overstates_the_mean(tmp_path):
    claims = simulated_claims()
    assert run(tmp_path, claims)("amount") == pytest.approx(claims.amount.mean(), rel=1e-3)
    classic = run(tmp_path, claims, smoothing="classic", bandwidth=0.4)
    assert classic("amount") == pytest.approx(claims.amount.mean() * np.exp(0.08), rel=1e-3)


def test_a_sector_has_its_own_window_and_kind_of_sample(tmp_path):
    claims = two_sectors()
    own = {"Theft ": {"observed_from": 2023, "observed_to": "2024-12-31", "limit": 3000, "arrivals": "counts"}}
    outcome = run(tmp_path, claims, sectors=own)
    recent = claims[(claims.sector == "theft") & (claims.date >= "2023")]
    assert outcome("count", sector="theft") == pytest.approx(len(recent) / 731 * 365.25)
    assert outcome("amount", sector="theft") == pytest.approx(recent.amount.clip(upper=3000).mean(), rel=1e-3)
    assert [(row["sample"], row["arrivals"]) for row in outcome.tables["sectors"]] == [
        ("exact", "gaps"),
        ("right-censored", "counts"),
    ]
    assert outcome.notes["tail-censored"].startswith("theft:")


@pytest.mark.parametrize(
    ("times", "unit", "per_year"),
    [
        (np.repeat(np.arange(2011, 2021), 12), "year", 12),
        (np.repeat(pd.date_range("2011", periods=10, freq="YS"), 12), "year", 12),
        (np.repeat(pd.date_range("2011", periods=10, freq="YE"), 12), "year", 12),
        (np.repeat(pd.date_range("2011", periods=20, freq="QS"), 6), "quarter", 24),
        (np.repeat(pd.date_range("2011", periods=40, freq="MS"), 3), "month", 36),
        (np.repeat(pd.date_range("2011", periods=40, freq="ME"), 3), "month", 36),
        (np.repeat(pd.date_range("2011", periods=60, freq="W"), 2), "week", 2 * 365.25 / 7),
        (pd.date_range("2011", periods=120, freq="D"), "day", 365.25),
        (pd.date_range("2011-01-01 10:00:01", periods=120, freq="86401s"), "second", 120 / 119 * 365.25),
    ],
)
def test_the_unit_follows_the_dates(times, unit, per_year, tmp_path):
    outcome = run(tmp_path, simulated_claims(120).assign(date=times))
    assert outcome.tables["sectors"][0]["unit"] == unit
    assert outcome("count") == pytest.approx(per_year, rel=1e-4)


@pytest.mark.parametrize(
    ("horizon", "days"), [("2 weeks", 14), ("1 quarter", 91.3125), ("18 Months", 547.875), ("0.5 day", 0.5)]
)
def test_horizons(horizon, days, tmp_path):
    outcome = run(tmp_path, simulated_claims(), horizon=horizon, observed_from=2020, observed_to=2024)
    assert outcome("count") == pytest.approx(600 / 1827 * days, rel=1e-6)


def test_gaps_in_place_of_dates(tmp_path):
    claims = simulated_claims().drop(columns="date").assign(wait=np.random.default_rng(2).exponential(2, 600))
    claims.loc[5, "amount"] = -1
    outcome = run(tmp_path, claims, data={"gap": "wait", "invalid_rows": "skip"}, horizon=100)
    assert outcome("count") == pytest.approx(599 / claims.wait.sum() * 100)
    assert "bare number" in refusal(tmp_path, claims, data={"gap": "wait", "invalid_rows": "skip"})


def test_a_window_that_splits_a_month_is_widened_with_a_warning(tmp_path):
    claims = simulated_claims(120).assign(date=np.repeat(pd.date_range("2011", periods=40, freq="MS"), 3))
    assert "window-widened" in run(tmp_path, claims, observed_from="2011-06-15").warnings
    assert "window-widened" not in run(tmp_path, claims, observed_from="2011-06-01", observed_to="2013-06-30").warnings


@pytest.mark.parametrize("engine", ["auto", "monte-carlo"])
@pytest.mark.parametrize(
    ("claims", "code"),
    [
        ("date,amount\n2020-03-04,100\n", "few-claims"),
        ("date,amount\n" + "".join(f"2020-0{month}-1{month},100\n" for month in range(1, 6)), "few-gaps"),
        ("date,amount\n" + "".join(f"2020-0{month}-1{month},0\n" for month in range(1, 6)), "few-claims"),
        (simulated_claims(100, sector=["rare"] * 2 + ["usual"] * 98), "few-claims"),
    ],
)
def test_tiny_samples_give_a_result_with_a_warning(claims, code, engine, tmp_path):
    outcome = run(tmp_path, claims, layers=[50], engine=engine, periods=1000, bootstrap=20)
    assert code in outcome.warnings
    assert "engines-disagree" not in outcome.notes
    assert outcome("total") == pytest.approx(outcome("total", "history_mean"), rel=0.1)


def test_equal_claims_have_no_shape_and_say_so(tmp_path):
    outcome = run(tmp_path, simulated_claims(50).assign(amount=100))
    assert (outcome("amount", "sd"), outcome("amount", "p99"), outcome("amount", "skewness")) == (0, 100, None)
    assert outcome("total", "p99") == pytest.approx(100 * outcome("count", "p99"))
    assert "skewness" in outcome.notes["undefined"]


def test_a_million_claims_a_period_go_to_the_exact_engine(tmp_path):
    rng = np.random.default_rng(1)
    claims = {"date": dates(rng, 30_000, days=10), "amount": rng.lognormal(7, 1, 30_000).round(2)}
    outcome = run(tmp_path, claims, engine="auto", bootstrap=100, layers=[50_000])
    assert "exact-engine" in outcome.notes
    assert "exact-accuracy" not in outcome.notes
    assert outcome("total") == pytest.approx(claims["amount"].sum() * 36.525, rel=1e-4)
    assert outcome("total", "p95") == pytest.approx(outcome("total") + 1.645 * outcome("total", "sd"), rel=1e-4)
    assert "limit" in refusal(tmp_path, claims, engine="monte-carlo", bootstrap=1000)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"layers": [10, 2]}, ["layers", "out of order"]),
        ({"layers": [5], "sectors": {"fire": {"layers": [1, 2]}}}, ["fire", "same number"]),
        ({"sectors": {"fyre": {}}}, ["fyre", "Did you mean “fire”"]),
        ({"data": {"limit": 0.01}}, ["Every claim", "censored"]),
        ({"observed_from": 2030, "observed_to": 2031}, ["No claim", "2020-01"]),
        ({"observed_from": 2023, "observed_to": 2021}, ["window", "later end"]),
        ({"observed_from": 7}, ["observed_from", "date"]),
        ({"horizon": 12}, ["horizon", "no unit"]),
        ({"horizon": "99999999999 years"}, ["limits"]),
        ({"data": {"amount": "amuont"}}, ["claims.csv", "amuont", "Did you mean “amount”"]),
        ({"data": {"time": None}}, ["time or gap"]),
    ],
)
def test_options_that_do_not_fit_are_refused(settings, words, tmp_path):
    message = refusal(tmp_path, two_sectors(), **settings)
    assert all(word in message for word in words), message


def test_a_spike_at_zero_does_not_hide_the_density(tmp_path):
    """Most years that reach the layer at all barely do, and a few go far into it."""
    amounts = [*np.linspace(100, 10_150, 297), 900_000, 1_000_000, 1_100_000]
    claims = simulated_claims(300).assign(amount=np.random.default_rng(0).permutation(amounts))
    report = report_of(study_of(tmp_path, claims, layers=[10_000], bandwidth=0.05))
    chart = next(topic for topic in report.topics if topic.subject == (None, "layer_cost", 2)).charts[0]
    (atoms,) = (each for each in chart.series if each.on_right_axis)
    assert chart.x.logarithmic and atoms.label.startswith("Exactly 0") and not atoms.captions[0]


def test_too_many_sectors_times_layers_are_refused_before_anything_is_fitted(tmp_path, monkeypatch):
    monkeypatch.delattr("agloss.analyses.loss_model.run.fit_book")
    claims = simulated_claims(4000, sector=[f"shop {number % 200}" for number in range(4000)])
    with pytest.raises(InputError, match=r"200 sectors times 100 layers are over the limit of 4,000\. Use fewer cut"):
        report_of(study_of(tmp_path, claims, layers=list(range(100, 10_000, 100))))
