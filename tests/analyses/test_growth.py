import numpy as np
import pandas as pd
import pytest

import agloss
from tests.support import refusal, run
from tests.validation import books

TRENDS = {"growth": 0.15, "inflation": 0.06}
YEARLY = {"date": np.repeat([2020, 2021, 2022], [100, 200, 300]), "amount": np.repeat([10.0, 20, 40], [100, 200, 300])}


def yearly_table(rate, years=8):
    return {str(2016 + year): (1 + rate) ** year for year in range(years)}


def test_a_growing_book_gives_back_next_years_mean(tmp_path):
    assert abs(books.growth_error(tmp_path, 1)) < 0.03


@pytest.mark.parametrize("dating", ["gaps", "counts", "years"])
def test_tables_do_the_same_as_rates(dating, tmp_path):
    claims = books.book(np.random.default_rng(2), 1500, 8, **TRENDS)
    claims = books.by_year(claims) if dating == "years" else claims
    arrivals = "auto" if dating == "years" else dating
    tables = {"exposure": yearly_table(0.15, 9), "price_index": yearly_table(0.06), "next_inflation": 6}
    by_rate = run(tmp_path, claims, arrivals=arrivals, exposure_growth=15, inflation=6)
    assert by_rate("total") == pytest.approx(books.next_mean(1500, 8, **TRENDS), rel=0.03)
    assert run(tmp_path, claims, arrivals=arrivals, **tables)("total") == pytest.approx(by_rate("total"), rel=0.005)
    assert by_rate("count", "sd") == pytest.approx(by_rate("count") ** 0.5, rel=0.35)
    assert not any(code.startswith("check-") for code in by_rate.warnings)


def test_a_worked_example(tmp_path):
    exposure, index = {2020: 1, 2021: 2, 2022: 3}, {2020: 50, 2021: 100, 2022: 200}
    found = run(tmp_path, YEARLY, exposure=exposure, next_exposure=5, price_index=index, next_inflation=10)
    assert (found("count"), found("count", "variance"), found("amount")) == pytest.approx((500, 500, 44), rel=1e-6)
    assert found("total", "history_mean") == pytest.approx(17_000 / 3)
    assert found("total", "history_mean_corrected") == pytest.approx(22_000, rel=1e-6)


def test_the_counts_interval_is_that_of_the_claims_seen(tmp_path):
    claims = books.book(np.random.default_rng(3), 400, 5, growth=0.5)
    found = run(tmp_path, claims, exposure_growth=50, bootstrap=1000, arrivals="counts")
    assert np.ptp(found.interval("count")) / found("count") == pytest.approx(3.92 / len(claims) ** 0.5, rel=0.15)


def test_inflation_moves_a_fixed_deductible_and_limit_too(tmp_path):
    complete = books.book(np.random.default_rng(4), 4000, 6, inflation=0.1)
    recorded = complete[complete.amount > 500].assign(amount=lambda each: np.minimum(each.amount, 1e5))
    found = run(tmp_path, recorded, data={"truncated_below": 500, "limit": 1e5}, inflation=10, layers=[2000])
    indexed = complete.amount * 1.1 ** (6.5 - (complete.date - books.START).dt.days / 365.25)
    assert found("layer_cost", layer=2) == pytest.approx(np.maximum(indexed - 2000, 0).sum() / 6, rel=0.02)


def test_a_later_start_and_a_sectors_own_rate(tmp_path):
    claims = YEARLY | {"sector": np.resize(["a", "b"], 600)}
    options = {"exposure": {2020: 1, 2021: 2, 2022: 3, 2025: 6}, "predict_from": 2025}
    found = run(tmp_path, claims, sectors={"b": {"exposure_growth": 100}}, **options)
    assert (found("count", sector="a"), found("count", sector="b")) == pytest.approx((300, 300 / 7 * 32))


def test_a_table_is_read_from_a_file_beside_the_study(tmp_path):
    run(tmp_path, YEARLY)
    quarters = "".join(f"T{quarter} {year};{year - 2019},0\n" for year in range(2020, 2024) for quarter in range(1, 5))
    (tmp_path / "exposure.csv").write_text("trimestre;pólizas\n" + quarters, encoding="cp1252")
    data = '[data]\nfile = "claims.csv"\ntime = "date"\namount = "amount"\n'
    options = '[options]\nexposure = "exposure.csv"\nengine = "exact"\nbootstrap = 0\n'
    (tmp_path / "study.toml").write_text(f'analysis = "aggregate-loss"\n{data}{options}')
    result = agloss.run(tmp_path / "study.toml")
    assert result.to_dict()["options"]["exposure"]["2021-07-01"] == 2
    assert result.table("statistics").query("variable == 'count'").value.iloc[0] == pytest.approx(400)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"exposure": {2021: 1}, "next_exposure": 1}, "no value for 2020, 2022."),
        ({"price_index": {"2020-01": 1, "2020-03": 1}}, "no value for 2020-02, 2020-04, "),
        ({"exposure": {2020: 1, 2021: 1, 2022: 1}}, "no value for 2023, in the period to predict"),
        ({"price_index": {2020: 1, 2021: 1, 2022: 1}}, "next_inflation"),
        ({"exposure": {2020: 1}, "exposure_growth": 5}, "Remove one"),
        ({"next_exposure": 5}, "needs an exposure table"),
        ({"exposure": {2020: 0}}, "2020 must be a number above zero"),
        ({"exposure": {"2020": 1, "2020-Q1": 1}}, "different kinds"),
        ({"exposure": [["2020", 1], [2020, 2]]}, "twice"),
        ({"exposure": {"soon": 1}}, "“soon” is not a period"),
        ({"exposure": {1: 1, 2: 1}}, "plain numbers"),
        ({"exposure": "nowhere.csv"}, "no such file"),
        ({"inflation": 1000, "predict_from": 2200}, "a billion times"),
    ],
)
def test_what_is_refused(options, words, tmp_path):
    assert words in refusal(tmp_path, YEARLY, **options)


@pytest.mark.parametrize("outlook", ["stationary", "adaptive"])
def test_inflation_past_a_fixed_threshold_is_not_taken_for_growth(outlook, tmp_path):
    """Pareto claims with α = 2.5 and 8% inflation pass a threshold 21% more often each year."""
    rng, years = np.random.default_rng(4), 10
    days = rng.integers(0, 3653, rng.poisson(3000 * years))
    amounts = 180 * (1 + rng.pareto(2.5, len(days))) * 1.08 ** (days / 365.25)
    claims = {"date": (np.datetime64("2011-01-01") + days)[amounts > 400], "amount": amounts[amounts > 400]}
    outcome = run(tmp_path, claims, data={"truncated_below": 400}, inflation=8, outlook=outlook, periods=20_000)
    threshold = 400 * 1.08**0.5
    count = 3000 * (180 * 1.08**10.5 / threshold) ** 2.5
    assert outcome("total") == pytest.approx(count * threshold * 2.5 / 1.5, rel=0.06)
    assert {row["verdict"] for row in outcome.tables["checks"]} <= {"holds", "small"}


def test_a_raised_deductible_is_not_taken_for_a_shrinking_book(tmp_path):
    rng = np.random.default_rng(5)
    years, amounts = rng.integers(2011, 2021, 10_000), rng.lognormal(7, 1, 10_000)
    claims = pd.DataFrame({"date": years, "amount": amounts, "deductible": np.where(years < 2016, 100, 1500)})
    outcome = run(tmp_path, claims.query("amount > deductible"), data={"truncated_below": "deductible"})
    assert outcome("count") == pytest.approx(990, rel=0.04) and outcome("count", "sd") < 100
    assert "check-steady-rate" not in outcome.warnings
