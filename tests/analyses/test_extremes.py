import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.support import Outcome, dates, reference_values, refusal, run, simulated_claims


def search(folder, claims, **options):
    return run(folder, claims, analysis="extreme-claims", **{"bootstrap": 50} | options)


def records(folder, claims, **options):
    return run(folder, claims, analysis="exceedances", **options)


def test_the_danish_procedure_matches_r(tmp_path):
    claims, gev = reference_values("gev_danish_monthly")
    result = search(tmp_path, claims, thresholds=[10, 20, 140])
    at_10, at_20, at_140 = result.tables["thresholds"]
    assert (at_10["exceedances"], at_20["exceedances"], at_140["gpd_shape"]) == (109, 36, None)
    assert at_10["pareto_alpha"] == pytest.approx(1 / np.log(claims.amount[claims.amount > 10] / 10).mean())
    for row in result.tables["gev"][:3]:
        known = gev[row["parameter"]], gev[row["parameter"] + "_se"]
        assert (row["value"], row["standard_error"]) == pytest.approx(known, 1e-4)
    chosen = next(row for row in result.tables["thresholds"] if row["chosen"])
    assert chosen is not at_140 and "too-few-exceedances" in result.notes
    assert [row["amount"] for row in result.tables["claims"]] == sorted(claims.amount)[::-1][: chosen["exceedances"]]
    assert [row["claims"] for row in result.tables["years"]] == claims.groupby(claims.date.str[:4]).size().tolist()
    assert len(records(tmp_path, claims).tables["maxima"]) == gev["blocks"]


def test_the_proposed_threshold_lies_in_a_simulated_tail(tmp_path):
    rng = np.random.default_rng(2)
    amounts = np.append(rng.uniform(1, 100, 4500), 100 * (1 + rng.pareto(2, 500)))
    result = search(tmp_path, {"amount": amounts})
    chosen = next(row for row in result.tables["thresholds"] if row["chosen"])
    assert chosen["threshold"] > 95 and chosen["pareto_alpha"] == pytest.approx(2, abs=0.5)
    risk = {(row["method"], row["level"]): row for row in result.tables["risk"]}
    assert risk["historical", 99]["var"] == pytest.approx(np.quantile(amounts, 0.99), 0.01)
    assert risk["normal", 99]["var"] == pytest.approx(stats.norm.ppf(0.99, amounts.mean(), amounts.std()))
    assert risk["tail", 99.9]["var"] == pytest.approx(1000, 0.25) and "no-blocks" in result.notes


def test_amounts_are_indexed_and_the_threshold_carried_forward(tmp_path):
    claims = simulated_claims(2000)
    result = search(tmp_path, claims, threshold=5000, inflation=10)
    assert len(result.tables["claims"]) > 1.2 * (claims.amount > 5000).sum()
    assert [row["threshold"] for row in result.tables["carried_forward"][:2]] == pytest.approx([5500, 6050], 0.002)


def test_thin_tied_censored_and_unfittable_tails_are_named(tmp_path):
    claims = simulated_claims(400)
    assert "few-exceedances" in search(tmp_path, claims, thresholds=[claims.amount.nlargest(9).min()]).warnings
    assert "censored-extremes" in search(tmp_path, claims, thresholds=[2000], data={"limit": 6000}).warnings
    bounded = {"amount": np.random.default_rng(1).beta(3, 0.5, 400)}
    assert "gpd-not-converged" in search(tmp_path, bounded, thresholds=[0.8]).warnings
    assert "too few claims" in refusal(tmp_path, claims[:5], analysis="extreme-claims")
    assert "too much alike" in refusal(tmp_path, {"amount": [7] * 40}, analysis="extreme-claims")
    assert "tied-maxima" in records(tmp_path, claims.assign(amount=claims.amount.clip(upper=4000))).warnings


def test_typed_numbers_need_no_file():
    result = Outcome({"analysis": "exceedances", "options": {"past": 120, "future": [24], "ranks": [3]}})
    chances = [row["probability"] for row in result.tables["exceedances"]]
    assert chances == pytest.approx(stats.betabinom.pmf(np.arange(25), 24, 3, 118))
    assert result.tables["ranks"][0]["return_period"] == pytest.approx(121 / 3)


def test_empty_blocks_count_and_partial_ones_do_not(tmp_path):
    claims = pd.DataFrame({"date": dates(np.random.default_rng(1), 40), "amount": np.arange(1, 41)})
    result = records(tmp_path, claims, block="month", observed_from="2019-12-20", observed_to="2024-12-31")
    assert len(result.tables["maxima"]) == 60 and {"empty-blocks", "partial-blocks"} <= result.notes.keys()
    assert result.tables["ranks"][0]["amount"] == 40
    assert "no rank 9" in refusal(tmp_path, claims, analysis="exceedances", block="year", ranks=[9])


def test_a_stretch_with_no_records_is_left_out_of_the_maxima(tmp_path):
    claims = simulated_claims(3000)
    settings = {"analysis": "extreme-claims", "bootstrap": 0, "block": "month"}
    whole = run(tmp_path, claims, **settings)
    gapped = run(tmp_path, claims[~claims.date.between("2022-01-01", "2022-12-31")], **settings)
    assert "quiet-stretch" in gapped.warnings - whole.warnings and "empty-blocks" not in gapped.notes
    assert gapped.tables["gev"][0]["value"] == pytest.approx(whole.tables["gev"][0]["value"], rel=0.05)


def test_the_empty_months_of_a_sparse_book_are_no_stretch_without_records(tmp_path):
    for seed in range(5):
        found = run(tmp_path, simulated_claims(50, seed), analysis="extreme-claims", bootstrap=0, block="month")
        assert "empty-blocks" in found.notes and "quiet-stretch" not in found.notes
