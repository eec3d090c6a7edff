"""The unpaid amount, and the triangles, of simulated loss runs."""

import numpy as np
import pandas as pd
import pytest

from tests.support import Outcome, refusal, study_of
from tests.validation.liability import TRANSACTIONS, VALUATIONS, Book


@pytest.fixture(scope="module")
def book():
    return Book(1)


@pytest.fixture(scope="module")
def small():
    return Book(7, claims=1500, years=6)


def reserve(folder, rows, data=VALUATIONS, analysis="open-claims", bootstrap=100, **options):
    return Outcome(study_of(folder, rows, analysis=analysis, data=data, bootstrap=bootstrap, **options))


def parts(result):
    return pd.DataFrame(result.tables["unpaid"]).set_index("part")


def test_the_unpaid_amount_is_near_what_was_paid_and_its_parts_add_up(book, tmp_path):
    result = reserve(tmp_path, book.valuations())
    unpaid, years = parts(result), pd.DataFrame(result.tables["years"])
    assert unpaid.amount["total"] == pytest.approx(book.unpaid, rel=0.1)
    assert unpaid.amount["open"] + unpaid.amount["unreported"] == pytest.approx(unpaid.amount["total"])
    assert ((unpaid.p5 < unpaid.amount) & (unpaid.amount < unpaid.p95)).all()
    total = years.iloc[-1]
    assert years.unpaid[:-1].sum() == pytest.approx(total.case_reserves + total.ibner + total.ibnr)
    assert [total.paid, total.case_reserves] == pytest.approx(book.listing(10)[["paid", "outstanding"]].sum().tolist())
    assert total.chain_ladder == pytest.approx(book.unpaid, rel=0.15)
    assert "ibnr-agrees" in result.notes


def test_it_agrees_with_the_analysis_of_unreported_claims(book, tmp_path):
    rows = book.valuations()
    other = reserve(tmp_path, rows, analysis="ibnr", bootstrap=0).tables["ibnr"][0]["amount"]
    assert other == pytest.approx(parts(reserve(tmp_path, rows)).amount["unreported"], rel=0.1)


def test_both_follow_a_trend_in_the_size_of_claims(tmp_path):
    book = Book(8, claims=6000, inflation=0.12, delay_by_size=0, sigma=0.8)
    result = reserve(tmp_path, book.valuations())
    assert "ibnr-agrees" in result.notes
    assert parts(result).amount["unreported"] == pytest.approx(book.unreported, rel=0.15)


def test_where_they_differ_it_says_why(small, tmp_path):
    result = reserve(tmp_path, small.valuations(), development_factors=[1.01])
    assert "the development factors set the total" in result.notes["ibnr-differs"]


def test_one_valuation_gives_the_case_reserves_and_no_false_range(small, tmp_path):
    rows, roles = small.listing(6), {"outstanding": "outstanding", "report_time": "reported"}
    result = reserve(tmp_path, rows, roles)
    unpaid = parts(result)
    assert unpaid.amount["open"] == pytest.approx(rows.outstanding.sum())
    assert np.isnan(unpaid.p5["total"]) and unpaid.p5["unreported"] > 0 and "open-claims" in result.warnings
    factored = parts(reserve(tmp_path, rows, roles, development_factors=[2.5]))
    expected = rows.outstanding.sum() + 1.5 * rows.amount[rows.date >= "2020"].sum()
    assert factored.amount["total"] == pytest.approx(expected)


def test_a_tail_factor_applies_to_the_claims_still_open(tmp_path):
    rows = Book(9, claims=1500, years=4, duration=3).valuations()
    low, high = (parts(reserve(tmp_path, rows, development_tail=each)).amount["open"] for each in (1, 2))
    assert high > 1.2 * low
    assert "development-tail" in reserve(tmp_path, rows).warnings


def test_it_needs_to_know_what_is_unpaid(small, tmp_path):
    assert "status, paid or outstanding" in refusal(tmp_path, small.listing(6), analysis="open-claims")


@pytest.mark.parametrize("form", ["valuations", "transactions"])
def test_a_loss_run_gives_its_three_triangles(form, small, tmp_path):
    rows = small.valuations()
    given = (rows, VALUATIONS) if form == "valuations" else (small.transactions(), TRANSACTIONS)
    tables = reserve(tmp_path, *given, analysis="triangle", methods=["chain-ladder"]).tables
    cells = rows.groupby([rows.date.dt.year, rows.valued.dt.year - rows.date.dt.year])
    for name, expected in (("triangle", cells.paid.sum()), ("incurred", cells.amount.sum()), ("counts", cells.size())):
        found, expected = pd.DataFrame(tables[name]).set_index("origin").to_numpy(float), expected.unstack().to_numpy()
        assert found[~np.isnan(expected)] == pytest.approx(expected[~np.isnan(expected)])


def test_a_triangle_ends_at_the_last_whole_step_and_has_no_cell_that_was_not_seen(small, tmp_path):
    result = reserve(tmp_path, small.valuations([3, 4, 5, 5.5]), analysis="triangle", methods=["chain-ladder"])
    assert "2019-12-31" in result.notes["valuation-narrowed"]
    assert [value is None for value in result.tables["incurred"][0].values()][1:] == [True, True, False, False, False]


def test_a_triangle_of_claims_leaves_out_the_policyholders_deductibles(small, tmp_path):
    rows, roles = small.listing(6), {"report_time": "reported"}
    net = roles | {"truncated_below": 2000, "net_of_deductible": True}
    plain, deducted = (
        reserve(tmp_path, rows, each, "triangle").tables["methods"][0]["reserve"] for each in (roles, net)
    )
    assert deducted == pytest.approx(plain)


@pytest.mark.parametrize("stretch", [0.4, 1, 2.5])
def test_a_change_in_the_speed_of_reporting_is_found_and_followed(stretch, tmp_path):
    rng = np.random.default_rng(10)
    occurred = rng.integers(2922, size=8000)
    delays = rng.exponential(90 * np.where(occurred > 1900, stretch, 1)).astype(int)
    start = np.datetime64("2015-01-01")
    rows = pd.DataFrame({"date": start + occurred, "reported": start + occurred + delays, "amount": 100, "status": "C"})
    rows, roles = rows[occurred + delays < 2922], {"report_time": "reported", "status": "status"}
    expected = 8000 / 2922 * 90 * stretch
    unreported = reserve(tmp_path, rows, roles, "ibnr", bootstrap=0)
    assert unreported.tables["ibnr"][0]["count"] == pytest.approx(expected, rel=0.15)
    assert ("reporting-changed" in unreported.warnings) == (stretch != 1)
    assert parts(reserve(tmp_path, rows, roles)).amount["unreported"] == pytest.approx(100 * expected, rel=0.15)
