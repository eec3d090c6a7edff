import numpy as np
import pandas as pd
import pytest

from agloss.core.fitting.families import EXPONENTIAL, GAMMA, NORMAL
from agloss.core.fitting.model import Component, Model
from agloss.core.reserving.costs import CostBands
from agloss.core.reserving.ibnr import MarkedPoisson, Occurrence
from agloss.core.reserving.intensity import polynomial_intensity
from agloss.core.work import Work
from tests.support import refusal, run
from tests.validation.unreported import DELAYS, growing_book, reserve

LONG = DELAYS["The same, four times as long"]


def test_the_method_pages_integral():
    delay = Model(
        (
            Component.of(GAMMA, 0.58235, 113.62751, weight=0.2997),
            Component.of(NORMAL, 40.09922, 12.2826, weight=0.1946),
            Component.of(EXPONENTIAL, 0.03477, weight=0.5057),
        )
    )
    assert delay.survival(np.array([730.0]))[0, 0] == pytest.approx(0.000138, abs=5e-7)

    class Known:
        def within(self, delays):
            return 1 - delay.survival(delays)

    step = 0.02
    times = np.arange(1827 + step / 2, 2192, step)
    counts = step * (1.631 + 0.0252 * times + 3.102e-6 * times**2)
    intensity = polynomial_intensity(counts, np.ones(len(counts)), 2)
    bands = CostBands.of(np.zeros(1), np.array([30_492.34]), 0)
    model = MarkedPoisson(Occurrence(counts, 2192 - times, np.ones((1, len(times)))), Known(), intensity, bands)
    (forecast,) = model.forecasts([np.inf], 0, 1, Work())
    assert (forecast.count(0), forecast.amount(0)) == pytest.approx((2911.67, 88_783_782), rel=5e-6)


@pytest.mark.parametrize("delays", list(DELAYS)[:2])
def test_a_growing_book_gives_its_unreported_claims(tmp_path, delays):
    known, to_come = growing_book(1, DELAYS[delays])
    outcome = reserve(tmp_path, known)
    for row in outcome.tables["ibnr"]:
        assert row["count"] == pytest.approx(len(to_come), rel=0.07)
        assert row["amount"] == pytest.approx(to_come.amount.sum(), rel=0.08)
    assert sum(row["amount"] for row in outcome.tables["years"]) == pytest.approx(outcome.tables["ibnr"][0]["amount"])
    assert outcome.json["options"]["claim_rate"] == "linear" and "methods-differ" not in outcome.notes


def test_a_wrong_rate_or_delay_is_warned_of_and_an_exposure_table_serves(tmp_path):
    known, to_come = growing_book(2, LONG, 10_000)
    assert "rate-misfit" in reserve(tmp_path, known, claim_rate="constant", delay_model="product-limit").warnings
    assert "methods-differ" in reserve(tmp_path, known, delay_model="normal").warnings
    exposure = {2018 + year: 1 + (year + 0.5) / 3 for year in range(6)}
    row = reserve(tmp_path, known, exposure=exposure, delay_model="product-limit").tables["ibnr"][0]
    assert row["count"] == pytest.approx(len(to_come), rel=0.1)


def test_costs_that_rise_with_the_delay_are_taken_by_band(tmp_path):
    known, to_come = growing_book(3, LONG, 20_000, cost=lambda delay: 1 + delay / 300)
    outcome = reserve(tmp_path, known, delay_model="product-limit")
    assert outcome.tables["ibnr"][0]["amount"] == pytest.approx(to_come.amount.sum(), rel=0.1)
    ignored = reserve(tmp_path, known, delay_model="product-limit", cost_by_delay="never")
    assert ignored.tables["ibnr"][0]["amount"] < 0.8 * to_come.amount.sum() and "cost-by-delay" in ignored.warnings


@pytest.mark.parametrize("unit", ["D", "M"])
def test_later_reports_are_left_out_of_the_fit_and_score_it(tmp_path, unit):
    book = pd.concat(growing_book(4, LONG, 8000))
    book = book[book.reported < "2025-01-01"]
    for name in ("date", "reported"):
        book[name] = book[name].to_numpy().astype(f"datetime64[{unit}]").astype("datetime64[s]")
    later = book.reported > "2023-12-31"
    whole, cut = (reserve(tmp_path, each, bootstrap=50, delay_model="gamma + normal") for each in (book, book[~later]))
    assert whole.tables["ibnr"] == cut.tables["ibnr"] and cut.tables["score"] == []
    count, amount = whole.tables["score"]
    assert (count["outcome"], amount["outcome"]) == pytest.approx((later.sum(), book.amount[later].sum()))
    assert abs(count["error"]) < 0.1 and count["expected"] < whole.tables["ibnr"][0]["count"]


def test_the_doubt_about_the_parameters_widens_the_compound_poisson(tmp_path):
    known, _to_come = growing_book(5, LONG, 3000)
    sure, unsure = (
        reserve(tmp_path, known, delay_model="weibull", cost_by_delay="never", bootstrap=each).tables["ibnr"][0]
        for each in (0, 100)
    )
    assert sure["sd"] == pytest.approx(np.sqrt(sure["count"] * np.mean(known.amount**2)), rel=1e-6)
    # With the delay known, estimating the rate and the mean cost would alone add this much.
    least = sure["sd"] * np.sqrt(1 + sure["count"] / len(known))
    assert least < unsure["sd"] < 2 * least


def test_open_claims_are_those_still_to_be_settled(tmp_path):
    settled, still_open = growing_book(6, LONG, 6000)
    book = pd.concat([settled, still_open.assign(reported=pd.NaT)])
    options = {"until": "settlement", "bootstrap": 0, "delay_model": "product-limit"}
    outcome = run(tmp_path, book, analysis="ibnr", data={"settlement_time": "reported"}, **options)
    assert outcome.tables["ibnr"][0]["count"] == pytest.approx(len(still_open), rel=0.12)


@pytest.mark.parametrize("analysis", ["ibnr", "aggregate-loss", "triangle"])
def test_a_report_before_its_accident_is_named(tmp_path, analysis):
    text = "date,reported,amount\n2020-01-05,2020-01-05,1\n2020-03-01,2020-02-11,2\n"
    message = refusal(tmp_path, text, analysis=analysis, data={"report_time": "reported"})
    assert "before the claim occurred: row 3 (“2020-02-11”)" in message


def test_claims_reported_at_once_leave_nothing_to_come(tmp_path):
    known, _to_come = growing_book(7, lambda rng, size: np.zeros(size), 300)
    assert [round(row["count"], 2) for row in reserve(tmp_path, known, bootstrap=20).tables["ibnr"]] == [0, 0]


@pytest.mark.parametrize("unit", ["D", "M"])
def test_the_loss_model_completes_its_recent_counts(tmp_path, unit):
    rng = np.random.default_rng(8)
    occurred = rng.uniform(0, 1461, 8000)
    reported = occurred + rng.exponential(200, 8000)
    days = [(np.datetime64("2020-01-01") + each[reported < 1461].astype(int)) for each in (occurred, reported)]
    dates = [each.astype(f"datetime64[{unit}]").astype("datetime64[s]") for each in days]
    claims = pd.DataFrame({"date": dates[0], "reported": dates[1], "amount": 100.0})
    ends = {"observed_from": "2020-01-01", "observed_to": "2023-12-31"}
    completed = run(tmp_path, claims, data={"report_time": "reported"}, **ends)
    assert completed("count") == pytest.approx(2000, rel=0.02) and run(tmp_path, claims, **ends)("count") < 1760
    assert "counts-completed" in completed.notes and "trend" not in " ".join(completed.notes.values())


@pytest.mark.parametrize("date", [None, "2023-06-30"])
def test_a_part_of_a_year_is_not_taken_for_the_whole(tmp_path, date):
    book = growing_book(9, LONG, 3000)[0].query("reported <= '2023-06-30'")
    book = book.assign(date=book.date.dt.to_period("Y").dt.start_time)
    outcome = reserve(tmp_path, book, valuation_date=date, delay_model="product-limit")
    assert outcome.json["options"]["valuation_date"] == "2022-12-31" and "valuation-narrowed" in outcome.warnings
    assert outcome.tables["score"] == [] and outcome.json["options"]["delay_unit"] == "year"


@pytest.mark.parametrize(("column", "day"), [("date", "2002-01-01"), ("reported", "2032-01-01")])
def test_a_mistyped_year_that_sets_an_end_is_named(tmp_path, column, day):
    book = growing_book(9, LONG, 1000)[0].reset_index(drop=True)
    book.loc[5, column] = pd.Timestamp(day)
    assert "row 7" in reserve(tmp_path, book, valuation_date=None, delay_model="product-limit").notes["stray-date"]


def test_fitted_counts_warn_of_the_claims_not_yet_reported(tmp_path):
    book, data = growing_book(9, LONG, 500)[0], {"report_time": "reported"}
    assert "unreported-claims" in run(tmp_path, book, analysis="fit", data=data, variable="count").warnings
    assert "unreported-claims" in run(tmp_path, book, analysis="compound", data=data, methods=["fft"]).warnings


@pytest.mark.parametrize("analysis", ["ibnr", "triangle"])
def test_records_that_begin_late_are_pointed_out(analysis, tmp_path):
    rng, start = np.random.default_rng(6), np.datetime64("2005-01-01")
    occurred = start + rng.integers(0, 2922, 4000)
    reported = occurred + rng.exponential(60, 4000).astype(int)
    claims = pd.DataFrame({"date": occurred, "report": reported, "amount": rng.gamma(2, 100, 4000)})
    claims["settled"] = reported + rng.exponential(400, 4000).astype(int)
    settings = {"analysis": analysis, "data": {"report_time": "report", "settlement_time": "settled"}, "bootstrap": 0}
    assert "records-begin-late" not in run(tmp_path, claims, **settings).notes
    late = claims[claims.settled >= "2008-01-01"]
    (remedy,) = run(tmp_path, late, **settings).json["remedies"]
    assert remedy["changes"] == {"options": {"observed_from": str(late.settled.min().date())}}
    mended = run(tmp_path, late, **settings, **remedy["changes"]["options"])
    assert "records-begin-late" not in mended.notes
    assert "case-estimates" not in [row["method"] for row in mended.tables.get("methods", ())]
