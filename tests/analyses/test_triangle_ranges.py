import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.support import ROOT, practice_entry, reference_file
from tests.triangles import analyse, cells, meyers_squares, reference_grid, reserves, simulated_triangle
from tests.validation import reserve_ranges

CSR = "changing-settlement-rate"


def by_method(outcome, table="ranges"):
    return {row["method"]: row for row in outcome.tables[table]}


@pytest.mark.slow
def test_the_range_holds_on_meyers_200_triangles_where_macks_does_not():
    cases = [reserve_ranges.Case(each.cells, each.ultimate, {"bootstrap": 0}) for each in reserve_ranges.real()]
    found = pd.DataFrame(map(reserve_ranges.percentiles, cases))
    held, distance = reserve_ranges.held_and_distance(found[CSR].dropna())
    assert 172 <= held <= 188 and distance < 9.6
    assert reserve_ranges.held_and_distance(found["chain-ladder"])[0] == pytest.approx(131, abs=2)


def test_the_headline_is_meyers_range_with_the_chain_ladder_beside_it(tmp_path):
    known, square = practice_entry("meyers")["illustrative_CA_353"], next(meyers_squares())
    outcome = analyse(tmp_path, cells(square.known), format=2)
    paid, found, (mean, error) = reserves(outcome, key="paid")[-1], by_method(outcome), known["csr_paid"]
    assert paid + found[CSR]["mean"] == pytest.approx(mean, abs=0.1 * error)
    assert reserves(outcome, CSR, "standard_error")[-1] == pytest.approx(error, rel=0.1)
    mean, error = known["mack_paid"]
    mack = stats.lognorm(np.sqrt(np.log1p((error / mean) ** 2)), scale=mean / np.hypot(1, error / mean))
    assert paid + found["chain-ladder"]["p95"] == pytest.approx(mack.ppf(0.95), abs=2)
    assert (
        outcome.json["summary"].startswith("The reserve's 90% range is")
        and "Chain ladder: 6,576" in outcome.json["summary"]
    )
    assert "within" in outcome.notes["sampler-error"] and not outcome.warnings


@pytest.mark.parametrize(
    ("speed", "words"), [(0.9, "below the chain ladder because claims are being paid faster"), (1.08, "more slowly")]
)
def test_a_sentence_says_why_they_differ(tmp_path, speed, words):
    pattern = np.outer(speed ** np.arange(10), -1.5 * 0.55 ** np.arange(10) * (np.arange(10) < 9))
    grid = 1000 * np.exp(pattern + np.random.default_rng(1).normal(0, 0.01, (10, 10))) + 0 * simulated_triangle()
    assert words in " ".join(str(analyse(tmp_path, cells(grid), format=2).result).split())


def test_where_the_model_cannot_be_used_the_answer_says_so(tmp_path):
    grid = simulated_triangle()
    grid[9, 0] = 0
    outcome = analyse(tmp_path, cells(grid), format=2)
    assert outcome.json["summary"].startswith("Chain ladder: the reserve is") and CSR not in by_method(outcome)
    assert "needs an amount above zero, at origin “2029”" in " ".join(str(outcome.result).split())


def test_format_1_keeps_its_methods_and_has_the_range(tmp_path):
    outcome = analyse(tmp_path, cells(simulated_triangle()))
    assert not {CSR, "clark-ldf"} & by_method(outcome, "methods").keys() and CSR in by_method(outcome)


def test_a_tail_widens_the_range_in_format_2_alone(tmp_path):
    frame = cells(reference_grid("taylor_ashe.csv"))
    plain, old, new = (
        analyse(tmp_path, frame, **each) for each in ({}, {"tail_factor": 1.05}, {"tail_factor": 1.05, "format": 2})
    )
    errors = [reserves(each, key="standard_error")[-1] for each in (plain, old, new)]
    assert errors[1] == pytest.approx(1.05 * errors[0]) and errors[2] == pytest.approx(2_663_547.52)
    assert reserves(new, CSR, "standard_error")[0] == pytest.approx(reserves(new, key="standard_error")[0], rel=0.03)
    paid = reserves(plain, key="paid")[-1]
    assert paid + by_method(new)[CSR]["p50"] == pytest.approx(1.05 * (paid + by_method(plain)[CSR]["p50"]), rel=0.003)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_bootstrap_that_explodes_gives_no_figure(tmp_path, seed):
    frame = pd.read_csv(ROOT / "tests" / "cases" / "bootstrap-explodes.csv")
    data = {"origin": "ay", "development": "dev", "cumulative": "paid"}
    outcome = analyse(tmp_path, frame, data, bootstrap=10_000, seed=seed, methods=["bootstrap"])
    assert "is 2,085" in outcome.notes["bootstrap-unstable"] and "bootstrap-unstable" in outcome.warnings
    assert list(by_method(outcome, "methods")) == ["chain-ladder"] and not outcome.tables["percentiles"]


def test_on_real_incurred_triangles_no_bootstrap_is_far_from_mack(tmp_path):
    found = [
        by_method(
            analyse(tmp_path, cells(square.known), bootstrap=1000, methods=["chain-ladder", "bootstrap"]), "methods"
        )
        for square in list(meyers_squares("case_incurred"))[::5]
    ]
    ratios = [
        each["bootstrap"]["standard_error"] / each["chain-ladder"]["standard_error"]
        for each in found
        if "bootstrap" in each
    ]
    assert len(ratios) >= 10 and max(ratios) < 4


def test_the_bootstrap_leaves_out_a_link_that_is_left_out(tmp_path):
    grid = simulated_triangle()
    plain = analyse(tmp_path, cells(grid), bootstrap=4000)
    grid[2, :2] /= 5
    outcome = analyse(tmp_path, cells(grid), bootstrap=4000, links=[{"origin": 2022, "development": 2}])
    assert reserves(outcome, "bootstrap")[-1] == pytest.approx(reserves(outcome)[-1], rel=0.005)
    errors = [reserves(each, "bootstrap", "standard_error")[-1] for each in (outcome, plain)]
    assert errors[0] == pytest.approx(errors[1], rel=0.15)


def test_the_one_year_risk_and_its_margin(tmp_path):
    published = practice_entry("merz_wuthrich_2008")["published"]
    data = {"origin": "origin", "development": "development", "cumulative": "values"}
    outcome = analyse(tmp_path, pd.read_csv(reference_file("mw2008.csv")), data, discount_rate=2, cost_of_capital=5)
    found = [row["standard_error"] for row in outcome.tables["one_year"]]
    assert found == pytest.approx([*published["one_year_se_by_origin"], published["one_year_se"]])
    *years, margin = outcome.tables["risk_margin"]
    errors, payments = np.array(published["se_by_future_year"]), [row["amount"] for row in outcome.tables["cash_flows"]]
    unpaid = np.cumsum(payments[::-1])[::-1]
    capital = (
        stats.lognorm.ppf(0.995, np.sqrt(np.log1p((errors / unpaid) ** 2)), scale=unpaid / np.hypot(1, errors / unpaid))
        - unpaid
    )
    assert [row["capital"] for row in years] == pytest.approx(capital) and unpaid[0] == pytest.approx(
        published["reserve"]
    )
    assert margin["cost"] == pytest.approx(0.05 * capital @ 1.02 ** -np.arange(1, 9))


def test_clarks_discounted_cape_cod(tmp_path):
    frame = cells(reference_grid("clark_2003.csv"), premium=1e7 + 4e5 * np.arange(10))
    options = {"methods": ["clark-cape-cod"], "clark_curve": "loglogistic", "clark_years": 20, "discount_rate": 6}
    flows = pd.DataFrame(analyse(tmp_path, frame, premium="premium", **options).tables["cash_flows"])
    assert (flows.amount.sum(), flows.discounted.sum()) == pytest.approx((29_707_484, 23_454_641), rel=2e-6)


def test_payments_by_quarter_are_discounted_along_a_curve(tmp_path):
    grid = 0 * simulated_triangle(8) + 10 * np.arange(1.0, 9)
    flows = pd.DataFrame(analyse(tmp_path, cells(grid), period="quarter", discount_rate=[2, 4]).tables["cash_flows"])
    middles = (np.arange(7) + 0.5) / 4
    assert list(flows.amount) == pytest.approx(10 * np.arange(7, 0, -1))
    assert list(flows.discounted) == pytest.approx(flows.amount / (1.02 + 0.02 * np.maximum(middles - 1, 0)) ** middles)


@pytest.mark.parametrize(
    "method", ["chain-ladder", CSR, "bornhuetter-ferguson", "munich-incurred", "calendar-trend", "clark-ldf"]
)
@pytest.mark.parametrize("options", [{"tail": "exponential"}, {"tail_factor": 1.1, "last_diagonal_months": 6}])
def test_the_payments_add_up_to_the_reserve(tmp_path, method, options):
    grid = simulated_triangle()
    frame = cells(grid, premium=np.full(10, 1e6), incurred=grid + 1e5 * 0.6 ** np.arange(10))
    outcome = analyse(tmp_path, frame, methods=[method], premium="premium", incurred="incurred", **options)
    assert sum(row["amount"] for row in outcome.tables["cash_flows"]) == pytest.approx(reserves(outcome, method)[-1])
