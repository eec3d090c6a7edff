import numpy as np
import pytest
from scipy import stats

from agloss.analyses.studies.study import parse_study
from agloss.core.work import Work
from tests.support import reference_values, run, simulated_claims, study_of


def describe(folder, claims, **settings):
    return run(folder, claims, analysis="descriptive", **settings)


def test_a_complete_sample_matches_a_spreadsheet(tmp_path):
    claims = simulated_claims(101)
    outcome, amounts = describe(tmp_path, claims), claims.amount
    expected = {
        "mean": amounts.mean(),
        "sd": amounts.std(),
        "median": amounts.median(),
        "p99.5": amounts.quantile(0.995),
        "iqr": stats.iqr(amounts),
        "range": np.ptp(amounts),
        "geometric_mean": stats.gmean(amounts),
        "standardised_skewness": stats.skew(amounts) / np.sqrt(6 / 101),
        "kurtosis": stats.kurtosis(amounts),
        "n": 101,
    }
    assert {name: outcome("amount", name) for name in expected} == pytest.approx(expected)


def test_survival_by_sector_matches_r(tmp_path):
    rows, everyone = reference_values("pl_channing_all")
    roles = {"amount": "exit_age", "truncated_below": "entry_age", "right_censored": "censored", "sector": "sex"}
    outcome = describe(tmp_path, rows, data=roles, survival_at=[each["x"] for each in everyone])
    for sector, values in ((None, everyone), ("female", reference_values("pl_channing_female")[1])):
        found = [row["survival"] for row in outcome.tables["survival"] if row["sector"] == sector]
        assert found == pytest.approx([each["survival"] for each in values])
    assert outcome.notes["risk-set-collapse"].startswith("male:")


def test_intervals_match_the_standard_errors(tmp_path):
    claims = simulated_claims(3000)
    outcome = describe(tmp_path, claims, bootstrap=1000)
    lower, upper = outcome.interval("amount")
    assert upper - lower == pytest.approx(3.92 * stats.sem(claims.amount), rel=0.1)
    lower, upper = outcome.interval("amount", "median")
    assert (lower, upper) == pytest.approx(tuple(stats.quantile_test(claims.amount).confidence_interval()), rel=0.015)


def test_another_column_is_described_without_the_amounts_limits(tmp_path):
    outcome = describe(tmp_path, "amount,fee\n10,1\n20,2\n30,60\n", data={"limit": 25}, column="Fee")
    assert outcome("amount") == pytest.approx(21)


def test_a_net_payment_is_a_claim_truncated_at_its_deductible(tmp_path):
    outcome = describe(tmp_path, "amount\n6\n", data={"truncated_below": 5, "net_of_deductible": True})
    assert outcome("amount") == 11
    assert "above 5" in outcome.notes["truncated-below"]


@pytest.mark.parametrize(
    ("payments", "largest", "basis"), [([10, 40, 100], 105, "payment"), ([10, 40, 95], 100, "whole loss")]
)
def test_a_limit_caps_the_payment_or_the_loss_as_the_amounts_show(payments, largest, basis, tmp_path):
    outcome = describe(
        tmp_path, {"amount": payments}, data={"truncated_below": 5, "net_of_deductible": True, "limit": 100}
    )
    assert outcome("amount", "max") == largest
    assert "tail-censored" in outcome.warnings
    assert basis in outcome.notes["limit-basis"]


def test_survival_past_a_censored_maximum_is_unknown(tmp_path):
    outcome = describe(tmp_path, "amount\n1\n5\n", data={"limit": 5}, survival_at=[5, 6])
    assert [row["survival"] for row in outcome.tables["survival"]] == [0.5, None]
    assert "unknown" in outcome.notes["undefined"]


def test_the_sample_chart_keeps_the_largest_claims_when_it_thins(tmp_path):
    claims = simulated_claims(40_000, limit=np.resize([5000, 1e9], 40_000))
    study = parse_study(
        study_of(tmp_path, claims, analysis="sample-chart", data={"limit": "limit"}, layers=[1000]), tmp_path
    )
    (chart,) = next(study.run(Work())).topics[0].charts
    exact, censored = chart.series
    assert len(exact.y) <= 6000
    assert set(claims.amount[claims.limit > 5000].nlargest(100)) <= set(exact.y)
    assert (exact.tone != censored.tone, set(censored.y), len(chart.stripes)) == (True, {5000}, 2)


def test_claims_censored_below_the_largest_are_no_sign_of_a_limit(tmp_path):
    amounts = np.r_[np.arange(1.0, 41), 50, 50, 50, 99]
    outcome = run(
        tmp_path, {"amount": amounts, "cut": amounts == 50}, analysis="descriptive", data={"right_censored": "cut"}
    )
    assert "possible-limit" not in outcome.notes
