"""The one preparation of dated claims: its window, its choice of rows, and its account of the rest."""

import numpy as np
import pandas as pd
import pytest

from agloss.analyses.studies.catalogue import ANALYSES
from agloss.data.reading.reader import read_clipboard
from agloss.data.time.calendar import CALENDAR_UNITS
from agloss.data.time.timeline import Timeline
from agloss.experience.settlement import settlement_selection
from agloss.experience.strays import dense_window
from tests.support import Outcome, dates, refusal, run, simulated_claims, small_study, study_of

DAYS = Timeline(CALENDAR_UNITS["day"])
TODAY = np.datetime64("today")


def window_of(days):
    window = dense_window(DAYS, np.asarray(days, dtype=float), trim_start=True, trim_end=True)
    return window.first, window.last


def with_rows(claims, *rows):
    return pd.concat([claims, pd.DataFrame(rows, columns=claims.columns)], ignore_index=True)


def causes(outcome):
    return {row["cause"]: (row["rows"], round(row["amount"], 2)) for row in outcome.tables["reconciliation"]}


BOOKS = {
    "steady": lambda rng, size: rng.integers(3650, size=size),
    "growing": lambda rng, size: 3650 * np.log1p(rng.random(size) * np.expm1(2)) // 2,
    "hurricanes": lambda rng, size: 365 * rng.integers(12, size=size) + rng.integers(200, 300, size=size),
    "storms": lambda rng, size: rng.integers(3650, size=30)[rng.integers(30, size=size)],
}


@pytest.mark.parametrize("book", BOOKS)
def test_an_honest_book_keeps_its_ends(book):
    rng = np.random.default_rng(1)
    books = [BOOKS[book](rng, size) for size in (12, 40, 300, 3000) for _copy in range(50)]
    assert np.mean([window_of(days) != (days.min(), days.max()) for days in books]) <= 0.02


@pytest.mark.parametrize("book", BOOKS)
@pytest.mark.parametrize("strays", [[-40_000], [-5000, -4990, -9000], [9000], [-7000, 12_000]])
def test_isolated_dates_set_no_end(book, strays):
    days = BOOKS[book](np.random.default_rng(2), 300)
    assert window_of([*days, *strays]) == (days.min(), days.max())


def test_a_thin_early_stretch_is_left_out():
    rng = np.random.default_rng(3)
    first, _last = window_of([*rng.integers(3650, size=2000), *-rng.exponential(2000, 60).astype(int)])
    assert -100 < first <= 5


def test_dates_in_the_future_are_left_out_however_near(tmp_path):
    claims = simulated_claims(400).assign(date=TODAY - np.random.default_rng(1).integers(1500, size=400))
    outcome = run(tmp_path, with_rows(claims, (pd.Timestamp(TODAY + 20), 77.0)))
    assert causes(outcome)["stray-date"] == (1, 77) and "row 402 (77)" in outcome.notes["stray-date"]


def test_an_end_that_is_given_is_kept(tmp_path):
    outcome = run(tmp_path, with_rows(simulated_claims(), (pd.Timestamp("2001-01-01"), 5.0)), observed_from=2000)
    assert list(causes(outcome)) == ["used"] and "stray-date" not in outcome.notes


@pytest.mark.parametrize(
    ("analysis", "options"),
    [
        ("back-test", {"periods": 200, "horizon": "6 months"}),
        ("deductible-cost", {"periods": 500, "bootstrap": 0}),
        ("extreme-claims", {"bootstrap": 0}),
        ("fit", {"variable": "count", "models": ["poisson"]}),
        ("catastrophe-index", {"periods": 1000}),
        ("ibnr", {"bootstrap": 0, "delay_model": "gamma"}),
    ],
)
def test_every_analysis_of_dates_leaves_the_same_stray_out(analysis, options, tmp_path):
    claims = with_rows(simulated_claims(), (pd.Timestamp("1900-01-01"), 5.0))
    claims["reported"] = claims.date + pd.to_timedelta(np.random.default_rng(1).integers(1, 40, len(claims)), "D")
    data = {"report_time": "reported"} if analysis == "ibnr" else {}
    outcome = run(tmp_path, claims, analysis=analysis, data=data, **options)
    assert causes(outcome)["stray-date"] == (1, 5) and "row 602" in outcome.notes["stray-date"]
    assert {"observed_from": "1900-01-01"} in [each["changes"].get("options") for each in outcome.json["remedies"]]


@pytest.mark.parametrize("mean_delay", [150, 400, 1500])
def test_only_a_file_cut_by_settlement_is_taken_for_one(mean_delay):
    rng = np.random.default_rng(4)
    occurred = np.datetime64("2000-01-01") + rng.integers(8000, size=8000)
    claims = pd.DataFrame({"loss": occurred, "closed": occurred + 200 + rng.gamma(2, mean_delay / 2, 8000).astype(int)})

    def selection(chosen):
        return settlement_selection(read_clipboard(claims[chosen].to_csv(index=False, lineterminator="\n")), "loss")

    assert selection(claims.loss.dt.year.between(2015, 2017)) is None
    assert selection(claims.closed.dt.year.between(2015, 2017)).column == "closed"


NOT_ON_CLAIMS = ("triangle", "catastrophe-reporting", "exposure-rating", "individual-risk")


@pytest.mark.parametrize("analysis", [name for name in ANALYSES if name not in NOT_ON_CLAIMS])
def test_every_result_on_claims_reconciles_with_its_file(analysis, tmp_path):
    study = small_study(tmp_path, analysis)
    amount = study["data"]["amount"]
    claims = pd.read_csv(study["data"]["file"], dtype={amount: float})
    claims.loc[[3, 9], amount] = -40, np.nan
    claims.to_csv(tmp_path / "damaged.csv", index=False)
    least = claims[amount].quantile(0.1)
    study["data"] |= {"file": tmp_path / "damaged.csv", "invalid_rows": "skip", "where": {amount: {"not": least}}}
    outcome = Outcome(
        study | {"options": study["options"] | {"bootstrap": 0} if analysis == "ibnr" else study["options"]}
    )
    rows = outcome.tables["reconciliation"]
    assert (rows[0]["cause"], rows[0]["rows"]) == ("used", outcome.json["data"]["rows_used"])
    assert sum(row["rows"] for row in rows) == len(claims) > rows[0]["rows"]
    if analysis != "scatter-chart":
        assert sum(row["amount"] for row in rows) == pytest.approx(claims[amount].sum())


@pytest.mark.parametrize(
    ("where", "query"),
    [
        ({"status": ["closed", "Reopened"]}, "status != 'Open'"),
        ({"Status": "Open", "amount": {"above": 500, "at_most": 4000}}, "status == 'Open' and 500 < amount <= 4000"),
        ({"date": {"at_least": 2022}}, "date >= '2022-01-01'"),
        ({"date": {"below": "2022-03-05"}, "status": {"not": ["Open"]}}, "date < '2022-03-05' and status != 'Open'"),
        ([{"status": {"contains": "o"}}, {"status": {"contains": "d"}}], "status != 'Open'"),
        ({"amount": {"above": {"column": "excess"}}, "excess": {"empty": False}}, "amount > excess"),
    ],
)
def test_where_gives_what_a_file_of_those_rows_would(where, query, tmp_path):
    claims = simulated_claims(status=np.resize(["Open", "Closed", "Reopened"], 600), excess=np.resize([900, 20], 600))
    chosen = run(tmp_path, claims, data={"where": where})
    assert chosen.tables["statistics"] == run(tmp_path, claims.query(query)).tables["statistics"]
    assert causes(chosen)["where"][0] == 600 - len(claims.query(query))


def test_rows_that_are_not_chosen_need_not_be_usable(tmp_path):
    claims = with_rows(simulated_claims(status="Closed"), (None, -5.0, "Void"))
    assert causes(run(tmp_path, claims, data={"where": {"status": "Closed"}}))["where"] == (1, -5)


def test_a_condition_that_finds_nothing_is_pointed_out(tmp_path):
    claims = simulated_claims(status="Closed")
    assert "No row meets" in refusal(tmp_path, claims, data={"where": {"status": "Closd"}})
    assert "“Opn”" in run(tmp_path, claims, data={"where": {"status": ["Closed", "Opn"]}}).notes["where-unmatched"]
    assert "Did you mean “above”" in refusal(tmp_path, claims, data={"where": {"amount": {"abov": 0}}})


def test_empty_amounts_as_zero_add_claims_and_no_money(tmp_path):
    claims = simulated_claims()
    claims.loc[3::6, "amount"] = np.nan
    zero, skipped = (run(tmp_path, claims, data=data) for data in ({"empty_amount": "zero"}, {"invalid_rows": "skip"}))
    assert (zero("amount", "n"), skipped("amount", "n")) == (600, 500)
    assert zero("total") == pytest.approx(skipped("total"), rel=0.01)


def test_recoveries_come_off_their_own_sector_and_year(tmp_path):
    claims = simulated_claims(sector=np.resize(["a", "b"], 600))
    claims.loc[10::37, "amount"] *= -1
    outcome = run(tmp_path, claims, data={"negative_amount": "net"}, observed_from=2021)
    expected = claims[claims.date >= "2021"].groupby(["sector", claims.date.dt.year]).amount.sum()
    found = {(row["sector"], int(row["period"])): row["recorded"] for row in outcome.tables["history"] if row["sector"]}
    assert found == pytest.approx(expected.to_dict())
    assert causes(outcome)["used"][1] == pytest.approx(expected.sum())


def test_the_history_as_if_is_at_next_years_prices_and_exposure(tmp_path):
    index, exposure = {year: 1.1**year / 1.1**2020 for year in range(2020, 2026)}, dict.fromkeys(range(2020, 2025), 50)
    outcome = run(tmp_path, simulated_claims(), price_index=index, exposure=exposure | {2025: 100}, observed_to=2024)
    for row in outcome.tables["history"]:
        assert row["as_if"] == pytest.approx(2 * row["recorded"] * 1.1 ** (2025 - int(row["period"])))


@pytest.mark.parametrize("horizon", ["1 quarter", "90 days", "2 years", "1 week"])
def test_the_history_holds_every_claim_once(horizon, tmp_path):
    claims = simulated_claims()
    history = run(tmp_path, claims, horizon=horizon).tables["history"]
    assert sum(row["claims"] for row in history) == 600
    assert sum(row["recorded"] for row in history) == pytest.approx(claims.amount.sum())


@pytest.mark.parametrize(("format", "sectors"), [(1, ["a", "b", "c", "d"]), (2, ["a", "d", "(other)"])])
def test_tiny_sectors_are_pooled_from_format_two_unless_they_are_named(format, sectors, tmp_path):
    claims = pd.DataFrame({"date": dates(np.random.default_rng(1), 80), "amount": np.arange(1, 81)})
    claims["sector"] = np.random.default_rng(1).permutation(["a"] * 62 + ["b", "c", "d"] * 6)
    outcome = Outcome(study_of(tmp_path, claims, sectors={"d": {"smoothing": "none"}}) | {"format": format})
    assert [row["sector"] for row in outcome.tables["sectors"]] == sectors
