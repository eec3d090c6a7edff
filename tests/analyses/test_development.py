"""Open and unreported claims in the experience, against simulated books whose final costs are known."""

import numpy as np
import pandas as pd
import pytest

from agloss.core.development.pattern import Pattern, Standing
from agloss.core.development.pools import Moves
from agloss.core.development.reporting import Reports
from agloss.experience.development.development import Development
from tests.support import Outcome, reference_file, refusal, report_of, run, study_of
from tests.validation.liability import TRANSACTIONS, VALUATIONS, Book

ONE_VALUATION = {"status": "status", "paid": "paid", "outstanding": "outstanding"}
LAYER = [50_000, 250_000]


@pytest.fixture(scope="module")
def book():
    return Book(1)


@pytest.fixture(scope="module")
def small():
    return Book(2, claims=2500)


def errors(result, book):
    return result("total") / book.yearly_cost() - 1, result("layer_cost", layer=2) / book.yearly_cost(
        50_000, 200_000
    ) - 1


def history(result):
    return pd.DataFrame([row for row in result.tables["history"] if row["sector"] is None]).set_index("period")


FORMS = {
    "yearly": lambda book: (book.valuations(), VALUATIONS),
    "no reports": lambda book: (book.valuations(), VALUATIONS | {"report_time": False}),
    "the last three": lambda book: (book.valuations([8, 9, 10]), VALUATIONS),
    "uneven": lambda book: (book.valuations([2.25, 3.25, 4.25, 6.25, 7.25, 8.25, 9.25, 10]), VALUATIONS),
    "incurred alone": lambda book: (book.valuations(), {"claim_id": "claim", "valuation_time": "valued"}),
    "transactions": lambda book: (book.transactions(), TRANSACTIONS),
}


@pytest.mark.parametrize("form", FORMS)
def test_developed_claims_come_to_their_final_cost(form, book, tmp_path):
    rows, roles = FORMS[form](book)
    total, layer = errors(run(tmp_path, rows, data=roles, layers=LAYER), book)
    assert abs(total) < 0.03 and abs(layer) < 0.08


def test_at_face_value_they_are_far_too_low_and_that_is_said(book, tmp_path):
    result = run(tmp_path, book.valuations(), data=VALUATIONS, layers=LAYER, development="none")
    total, layer = errors(result, book)
    assert total < -0.08 and layer < -0.12
    assert "open-claims" in result.warnings


def test_payments_alone_are_warned_about_where_they_are_slow(tmp_path):
    def warnings(**kind):
        payments = Book(3, claims=1500, years=6, **kind).transactions().query("payment > 0")
        return run(tmp_path, payments, data=TRANSACTIONS | {"outstanding": False}).warnings

    assert "payments-only" in warnings(duration=3)
    assert "payments-only" not in warnings(duration=0.2, delay=0.05)


def test_late_reports_complete_the_amounts_of_finished_claims(book, tmp_path):
    rows = book.listing(10).assign(amount=book.final[book.reported < 10])
    counted = run(tmp_path, rows, data={"report_time": "reported"}, layers=LAYER)
    completed = run(tmp_path, rows, data={"report_time": "reported"}, layers=LAYER, development="auto")
    assert errors(counted, book)[1] < -0.06
    assert np.abs(errors(completed, book)).max() < 0.035
    assert completed("count") == pytest.approx(len(book.final) / 10, rel=0.02)


def test_the_result_depends_neither_on_the_rows_order_nor_on_threads(small, tmp_path):
    rows = small.valuations()
    first = Outcome(study_of(tmp_path, rows, data=VALUATIONS), threads=1)
    second = Outcome(study_of(tmp_path, rows.sample(frac=1, random_state=1), data=VALUATIONS), threads=3)
    assert first("total") == pytest.approx(second("total"), rel=1e-9)


def test_an_earlier_valuation_date_knows_nothing_of_the_later_rows(small, tmp_path):
    then = run(tmp_path, small.valuations(range(1, 9)), data=VALUATIONS)
    looking_back = run(tmp_path, small.valuations(), data=VALUATIONS, valuation_date="2023-06-30")
    assert looking_back("total") == pytest.approx(then("total"), rel=1e-9)


def test_the_back_test_uses_only_what_was_known(small, tmp_path):
    def ranges(rows):
        study = study_of(tmp_path, rows, analysis="back-test", data=VALUATIONS, periods=500)
        return pd.DataFrame(Outcome(study).tables["ranges"]).set_index(["period", "outlook"])

    rows = small.valuations()
    later = rows.valued >= "2022-12-31"
    worse = rows.assign(amount=rows.amount * (1 + later), paid=rows.paid * (1 + later))
    worse["outstanding"] = worse.amount - worse.paid
    usual, changed = ranges(rows), ranges(worse)
    assert changed.loc[:"2022", "mean"].tolist() == pytest.approx(usual.loc[:"2022", "mean"].tolist())
    assert (changed.loc["2024", "mean"] > 1.5 * usual.loc["2024", "mean"]).all()
    assert (changed.outcome > 1.5 * usual.outcome).all()
    assert usual["mean"].mean() == pytest.approx(small.yearly_cost(), rel=0.15)


@pytest.mark.parametrize(
    "options", [{}, {"outlook": "adaptive", "tail": "bayesian", "engine": "auto", "periods": 5000}]
)
def test_the_intervals_carry_the_doubt_about_development(options, tmp_path, monkeypatch):
    book = Book(3, claims=3000, years=5, duration=2.5, drifts=True, sigma=0.7)

    def width():
        result = run(tmp_path, book.valuations(), data=VALUATIONS, bootstrap=400, **options)
        low, high = result.interval("total")
        return (high - low) / result("total")

    honest = width()
    monkeypatch.setattr(Development, "error", lambda *arguments: None)
    assert honest > 1.1 * width()


def test_programmes_fits_and_extremes_see_the_developed_claims(small, tmp_path):
    rows = small.valuations()

    def figures(**options):
        def table(analysis, name, **more):
            return Outcome(study_of(tmp_path, rows, analysis=analysis, data=VALUATIONS, **options, **more)).tables[name]

        cover = [{"name": "xs", "deductible": 50_000}]
        years = table("extreme-claims", "years", bootstrap=0)
        fitted = table("fit", "parameters", models=["exponential"])
        priced = report_of(
            study_of(tmp_path, rows, analysis="programmes", data=VALUATIONS, programmes=cover, bootstrap=0, **options)
        )
        return np.array([sum(row["total"] for row in years), fitted[-1]["value"]]), priced.answer

    (developed, said), (recorded, said_at_face_value) = figures(), figures(development="none")
    assert (np.abs(np.log(developed / recorded)) > 0.05).all()
    assert said != said_at_face_value


def test_each_large_sector_develops_in_its_own_way(tmp_path):
    slow, quick = Book(4, claims=4000, adequacy=0.5), Book(5, claims=4000, adequacy=1.8, delay=0.1)
    rows = pd.concat([slow.valuations().assign(sector="slow"), quick.valuations().assign(sector="quick")])
    result = run(tmp_path, rows, data=VALUATIONS)
    for name, book in (("slow", slow), ("quick", quick)):
        assert result("total", sector=name) == pytest.approx(book.yearly_cost(), rel=0.06)


def test_no_claim_develops_past_its_limit(small, tmp_path):
    rows = small.valuations()
    rows = rows.assign(amount=rows.amount.clip(upper=40_000), paid=rows.paid.clip(upper=40_000))
    roles = VALUATIONS | {"limit": 40_000, "outstanding": False}
    result = run(tmp_path, rows, data=roles)
    assert result("amount", "max") == 40_000
    assert history(result).as_if.sum() == pytest.approx(np.minimum(small.final, 40_000).sum(), rel=0.04)


def test_one_valuation_says_how_much_is_open_and_asks_for_factors(small, tmp_path):
    rows = small.listing(10)
    study = study_of(tmp_path, rows, data=ONE_VALUATION)
    latest = rows[rows.date >= "2024"]
    assert history(Outcome(study)).open["2024"] == pytest.approx(latest.amount[latest.status == "Open"].sum())
    share = rows.amount[rows.status == "Open"].sum() / rows.amount.sum()
    report = report_of(study)
    assert report.warnings[0].text.startswith(f"{share:.0%} of the cost is in open claims (2024: ")
    assert report.verdict.remedy.asks_for == "development_factors"


def test_a_real_loss_run_with_little_open_is_not_warned_about():
    study = {"analysis": "aggregate-loss", "options": {"bootstrap": 0, "engine": "exact"}}
    roles = {"time": "Loss Date", "amount": "Incurred Loss", "status": "Status", "outstanding": "Outstanding Reserve"}
    result = Outcome(study | {"data": {"file": reference_file("anu_travel_loss_run.csv"), **roles}})
    assert "open-claims" in result.notes and "open-claims" not in result.warnings


@pytest.mark.parametrize("roles", [{}, ONE_VALUATION, ONE_VALUATION | {"report_time": "reported"}])
@pytest.mark.parametrize("factors", [[3.1, 1.6, 1.3, 1.1], [0.9, 0.98]])
def test_typed_factors_set_each_years_total(roles, factors, small, tmp_path):
    past = history(run(tmp_path, small.listing(10), data=roles, development_factors=factors))
    assert (past.as_if / past.recorded).tolist()[::-1] == pytest.approx((factors + [1] * 10)[:10], rel=2e-3)


def test_typed_factors_leave_the_closed_claims_alone(tmp_path):
    rows = {"date": [2021, 2021, 2022, 2022], "amount": [100, 300, 100, 100], "status": ["C", "C", "C", "O"]}
    result = run(tmp_path, rows, data={"status": "status"}, development_factors=[2], smoothing="none", layers=[200])
    assert result("total") == pytest.approx(400)
    assert result("layer_cost", layer=2) == pytest.approx(100)


def test_factors_come_from_a_triangles_file(small, tmp_path):
    (tmp_path / "pattern.csv").write_text("origin,1,2,3\n2022,100,150,165\n2023,120,180,\n2024,90,,")
    result = run(tmp_path, small.listing(10), development_factors=tmp_path / "pattern.csv")
    assert result.json["options"]["development_factors"] == [1.65, 1.1, 1]


def test_factors_cannot_be_given_with_development_off(small, tmp_path):
    assert "development is off" in refusal(tmp_path, small.listing(10), development="none", development_factors=[2])


def moves(before, after, stays_open=False):
    size = len(before)
    return Moves(
        np.arange(size),
        np.zeros(size, int),
        np.array(before, float),
        np.array(after, float),
        np.full(size, stays_open),
        np.ones(size),
    )


def mean_ultimate(steps, amount):
    pattern, rng = Pattern(steps, moves([], []), len(steps), None), np.random.default_rng(1)
    claims = Standing(np.full(200, float(amount)), np.zeros(200, int), np.ones(200, bool))
    return np.mean([pattern.run_off(claims, rng)[0] for _ in range(300)])


def test_a_small_reserves_large_ratio_is_not_put_on_a_large_claim():
    before = np.r_[np.full(100, 50), np.linspace(9e4, 11e4, 100)]
    steps = moves(before, np.where(before < 100, 40, 1.1) * before)
    assert mean_ultimate(steps, 1e5) == pytest.approx(1.1e5) and mean_ultimate(steps, 50) == pytest.approx(2000)


def test_few_steps_give_the_mean_factor():
    before = np.geomspace(2000, 9000, 25)
    after = before * np.linspace(2, 0.8, 25)
    assert mean_ultimate(moves(before, after), 5000) == pytest.approx(5000 * after.sum() / before.sum(), rel=0.01)


def test_the_shares_reported_are_the_chain_ladders():
    counts = {(2, 0): 600, (2, 1): 300, (2, 2): 100, (1, 0): 1200, (1, 1): 600, (0, 0): 900}
    ages, delays = np.repeat(list(counts), list(counts.values()), axis=0).T
    assert Reports.of(ages, delays, 3).shares() == pytest.approx([0.6, 0.9, 1], abs=1e-3)
