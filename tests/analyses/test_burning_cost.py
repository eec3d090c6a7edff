"""The burning cost, against Friedland's exhibits, sums by hand and a simulated book."""

import numpy as np
import pandas as pd
import pytest

from agloss.experience.premiums import on_level
from tests.support import Outcome, practice_entry, reference_file, refusal, run, simulated_claims, study_of
from tests.validation.liability import VALUATIONS, Book

CLAIMS = {
    "date": ["2020-02-03", "2020-09-17", "2021-03-09", "2021-11-25", "2022-05-14", "2023-04-21", "2023-10-02"],
    "amount": [100, 700, 400, 1500, 200, 900, 300],
}
EXPOSURE = {"2020": 10, "2021": 20, "2022": 20, "2023": 30}


def burn(folder, claims, data=None, **options):
    result = Outcome(study_of(folder, claims, analysis="burning-cost", data=data, **options))
    result.years = pd.DataFrame(result.tables["years"]).set_index("year")
    result.averages = pd.DataFrame(result.tables["averages"]).set_index("average")
    return result


def test_friedlands_loss_pick(tmp_path):
    entry = practice_entry("loss_pick")
    inputs, published = entry["inputs"], entry["published"]
    rows = pd.read_csv(reference_file(entry["data"]))
    data = {"time": "Accident Year", "amount": "Reported Claims", "paid": "Paid Claims"}
    options = {
        "development_factors": inputs["reported_cdf_1998_to_2008"][::-1],
        "paid_development_factors": inputs["paid_cdf_1998_to_2008"][::-1],
        "exposure": dict(zip(rows["Accident Year"].astype(str), rows.Population.tolist(), strict=True)),
        "inflation": 100 * inputs["trend"],
        "predict_from": 2008,
        "average": "simple",
    }
    rates = burn(tmp_path, rows, data, **options).years.rate
    assert rates.tolist() == pytest.approx(entry["computed"]["pure_premium"], abs=1e-3)
    earlier = burn(tmp_path, rows, data, observed_from=2000, observed_to=2005, **options).averages.simple
    assert round(earlier["all"], 2) == published["avg_2000_2005"]
    assert round(earlier["without-extremes"], 2) == published["avg_2000_2005_ex_hi_lo"]
    picked = burn(tmp_path, rows, data, left_out_years=[2007, 2008], pick="latest", latest_years=6, **options).averages
    assert round(picked.simple["latest"], 2) == published["avg_2001_2006"] and picked.picked["latest"]
    # The book rounds its rate to the cent first.
    assert picked.expected["latest"] == pytest.approx(published["expected_2008"], rel=0.005 / 3.5)


def test_friedlands_on_level_factors():
    entry, years = practice_entry("on_level"), list(map(str, range(2002, 2009)))
    changes = tuple(zip(years, 100 * np.array(entry["inputs"]["rate_changes_2002_2008"]), strict=True))
    factors = [value for _year, value in on_level(tuple((year, 1.0) for year in years), changes)]
    assert factors == pytest.approx(entry["published"], abs=5e-4)


def test_a_dated_rate_change_is_earned_over_a_year():
    """By the parallelogram, a change on 1 July reaches an eighth of that year's premium, and seven of the next's."""
    levelled = on_level((("2020", 1.0), ("2021", 1.0), ("2022", 1.0)), (("2020-07-01", 10.0),))
    assert [value for _year, value in levelled] == pytest.approx([1.1 / 1.0125, 1.1 / 1.0875, 1], abs=5e-4)


def test_each_claim_goes_through_the_layer_and_each_year_over_its_exposure(tmp_path):
    result = burn(tmp_path, CLAIMS, deductible=300, limit=500, exposure=EXPOSURE, next_exposure=40)
    assert result.years[["claims", "recorded", "as_if"]].T.to_numpy().tolist() == [
        [2, 2, 1, 2],
        [800, 1900, 200, 1200],
        [400, 600, 0, 500],
    ]
    assert result.years.exposure.tolist() == pytest.approx(list(EXPOSURE.values()))
    assert result.averages.expected["all"] == pytest.approx(1500 / 80 * 40)
    assert result.averages.weighted["without-extremes"] == pytest.approx(1100 / 50)
    assert str(result.result).startswith("2024: the burning cost of 500 xs 300 is 750")


def test_a_claim_is_trended_before_it_meets_the_layer(tmp_path):
    years = burn(tmp_path, {"date": [2021, 2022, 2023], "amount": [100] * 3}, deductible=115, inflation=10).years
    assert years.as_if.tolist() == pytest.approx([133.1 - 115, 121 - 115, 0])


def test_years_can_be_weighted_or_left_out(tmp_path):
    result = burn(tmp_path, CLAIMS, year_weights={"2023": 3}, left_out_years=[2021])
    assert result.averages.expected["all"] == pytest.approx((800 + 200 + 3 * 1200) / 5)
    assert "no year 2019" in refusal(tmp_path, CLAIMS, analysis="burning-cost", left_out_years=[2019])


def test_policy_years_by_their_first_month_or_by_a_column(tmp_path):
    exposure = EXPOSURE | {"2019": 5}
    by_month = burn(tmp_path, CLAIMS, year_start=7, exposure=exposure).years
    assert by_month.recorded.to_dict() == {"2019": 100, "2020": 1100, "2021": 1700, "2022": 900, "2023": 300}
    assert by_month.exposure.tolist() == pytest.approx([5, 10, 20, 20, 30])
    written = CLAIMS | {"written": [2019, 2020, 2020, 2021, 2021, 2022, 2023]}
    assert burn(tmp_path, written, policy_year="written", exposure=exposure).years.recorded.equals(by_month.recorded)


def test_a_year_that_is_still_running_has_a_part_of_its_exposure(tmp_path):
    claims = simulated_claims(4000).query("date < '2024-07-01'").assign(amount=100)
    years = burn(tmp_path, claims).years
    assert years.exposure.tolist() == pytest.approx([1, 1, 1, 1, 0.5], abs=0.01)
    claims["written"] = (
        claims.date - pd.to_timedelta(np.random.default_rng(1).integers(365, size=len(claims)), "D")
    ).dt.year
    by_policy = burn(tmp_path, claims, policy_year="written").years
    assert by_policy.exposure.tolist() == pytest.approx([0.5, 1, 1, 1, 0.875, 0.125], abs=0.04)


def test_premiums_are_brought_to_todays_rates_and_give_a_loss_ratio(tmp_path):
    options = {"premiums": dict.fromkeys(EXPOSURE, 1000), "rate_changes": {"2022": 100}, "next_premium": 3000}
    result = burn(tmp_path, CLAIMS, **options)
    assert result.years.rate.tolist() == pytest.approx([0.4, 0.95, 0.2, 1.2])
    assert result.averages.expected["all"] == pytest.approx(4100 / 6000 * 3000)
    forecast = run(tmp_path, CLAIMS, observed_from=2020, observed_to=2023, arrivals="counts", **options)
    assert forecast.tables["loss_ratio"][0]["mean"] == pytest.approx(4100 / 6000, rel=0.01)
    assert forecast("total") == pytest.approx(result.averages.expected["model"], rel=0.02)


def test_the_layers_developed_years_come_to_their_final_cost(tmp_path):
    book = Book(1)
    result = burn(tmp_path, book.valuations(), VALUATIONS, deductible=50_000, limit=200_000)
    truth = book.yearly_cost(50_000, 200_000)
    assert result.years.trended.mean() < 0.85 * truth
    assert result.averages.expected[["all", "model"]].tolist() == pytest.approx([truth, truth], rel=0.08)


def test_a_trend_that_is_left_in_the_rates_is_pointed_out(tmp_path):
    claims = {"date": range(2015, 2024), "amount": 100 * 1.2 ** np.arange(9) * np.resize([1, 1.03], 9)}
    assert "rate-trend" in burn(tmp_path, claims).warnings
    assert "rate-trend" not in burn(tmp_path, claims, inflation=20).warnings
