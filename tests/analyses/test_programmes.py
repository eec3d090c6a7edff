from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from agloss.analyses.decisions import case
from agloss.analyses.decisions.programmes import PROGRAMMES
from agloss.analyses.framework.memo import Memo
from agloss.analyses.framework.options import changed
from agloss.analyses.loss_model.fitting import fit_book
from agloss.analyses.studies.study import parse_study
from agloss.core.work import Work
from tests.analyses.test_events import events
from tests.support import Outcome, reference_study, refusal, run, simulated_claims, study_of
from tests.validation import books

# Two claims in each of 21 years: a Poisson mean of 2, with amounts of 1, 5 and 20 equally likely.
THREE_AMOUNTS = {"date": np.repeat(np.arange(1990, 2011), 2), "amount": np.resize([1, 5, 20], 42)}
TERMS = {"deductible": 300, "limit": 4000, "aggregate_deductible": 20_000, "aggregate_limit": 45_000, "share": 0.8}


def figures(outcome):
    return {(row["programme"], row["party"], row["statistic"]): row["value"] for row in outcome.tables["programmes"]}


def compare(folder, claims, *programmes, **options):
    return run(folder, claims, analysis="programmes", programmes=list(programmes), **{"bootstrap": 0} | options)


def yearly_claims():
    """Fifty claims in each of six years."""
    amounts = np.random.default_rng(1).lognormal(7, 1, 300).round()
    return pd.DataFrame(
        {"date": np.repeat(np.arange(2015, 2021), 50), "amount": amounts, "sector": np.resize(["a", "b"], 300)}
    )


@pytest.mark.parametrize(("engine", "tolerance"), [("auto", 1e-5), ("exact", 1e-5), ("monte-carlo", 0.01)])
def test_the_reinstatement_of_the_hard_cases(engine, tolerance, tmp_path):
    terms = {"name": "XL", "deductible": 2, "limit": 8, "reinstatements": 1, "reinstatement_premium": 100}
    found = compare(tmp_path, THREE_AMOUNTS, terms, smoothing="none", engine=engine)
    assert figures(found)["XL", "ceded", "mean"] == pytest.approx(6.742353, rel=tolerance)
    assert found.tables["premiums"][0]["pure"] == pytest.approx(4.182792, rel=tolerance)


def test_against_a_direct_simulation(tmp_path):
    claims, rng = yearly_claims(), np.random.default_rng(2)
    counts = rng.poisson(50, 200_000)
    drawn, starts = rng.choice(claims.amount, counts.sum()), np.cumsum(counts) - counts
    total, layer = np.add.reduceat(drawn, starts), np.add.reduceat(np.clip(drawn - 300, 0, 4000), starts)
    ceded = 0.8 * np.clip(layer - 20_000, 0, 45_000)
    outcome = compare(tmp_path, claims, {"name": "P", "premium": 35_000} | TERMS, smoothing="none", percentiles=[99])
    found = figures(outcome)
    for party, direct in (("ceded", ceded), ("retained", total - ceded)):
        expected = [direct.mean(), direct.std(), np.quantile(direct, 0.99), np.sort(direct)[-2000:].mean()]
        assert [found["P", party, name] for name in ("mean", "sd", "p99", "tvar99")] == pytest.approx(
            expected, rel=0.015
        )
    assert found["P", "ceded", "prob_exhaust"] == pytest.approx(np.mean(layer >= 65_000), abs=0.006)
    assert found["P", "ceded", "prob_reach"] == pytest.approx(np.mean(layer > 20_000), abs=0.001)
    assert outcome.tables["cheaper"][0]["probability"] == pytest.approx(np.mean(ceded > 35_000), abs=0.006)
    assert outcome.tables["cost_of_risk"][0]["mean"] == pytest.approx(found["P", "retained", "mean"] + 35_000)
    mean = ceded.mean()
    premiums = [mean, 1.25 * mean, mean + 0.2 * ceded.std(), mean + 0.06 * (36_000 - mean), 35_000]
    assert list(outcome.tables["premiums"][0].values())[1:] == pytest.approx(premiums, rel=0.003)


@pytest.mark.parametrize("settings", [{}, {"outlook": "adaptive"}, {"data": {"event": "event"}}])
def test_retained_and_ceded_add_up_in_every_period_and_all_share_the_periods(settings, tmp_path):
    programmes = [
        {"name": "A"} | TERMS,
        {"name": "Stack", "limit": 1000},
        {"name": "Stack", "deductible": 1000, "sector": "A"},
        {"name": "Stack", "deductible": 1000, "sector": "b"},
        {"name": "Half", "share": 50},
    ]
    study = parse_study(
        study_of(tmp_path, events(50), analysis="programmes", programmes=programmes, periods=3000, **settings), Path()
    )
    periods = {column.name: column.values for column in PROGRAMMES.periods(study.request(Work()), Work()).columns}
    for name in ("A", "Stack", "Half"):
        assert periods[f"retained:{name}"] + periods[f"ceded:{name}"] == pytest.approx(periods["total"], rel=1e-11)
    assert not periods["retained:Stack"].any() and periods["ceded:Half"] == pytest.approx(periods["total"] / 2)


def test_a_layer_costs_what_the_loss_model_says_with_the_same_interval():
    model = Outcome(reference_study("danish", engine="exact"))
    study = reference_study("danish", programmes=[{"name": "L", "deductible": 2, "limit": 8}]) | {
        "analysis": "programmes"
    }
    found = Outcome(study)
    row = next(row for row in found.tables["programmes"] if (row["party"], row["statistic"]) == ("ceded", "mean"))
    assert row["value"] == pytest.approx(model("layer_cost", layer=2), rel=1e-6)
    assert (row["lower"], row["upper"]) == pytest.approx(model.interval("layer_cost", layer=2), rel=0.015)
    curve = {row["deductible"]: row["ceded"] for row in found.tables["deductibles"]}
    assert min(curve) == 1 and curve[2] - curve[10] == pytest.approx(row["value"], rel=1e-4)


@pytest.mark.parametrize("settings", [{"outlook": "adaptive"}, {"data": {"event": "event"}, "bootstrap": 50}])
def test_the_deductible_curve_and_the_exact_means_agree_with_the_simulation(settings, tmp_path):
    claims = events(100).assign(amount=lambda each: each.amount * (1 + 0.1 * (each.date.dt.year - 2016)))
    programmes = [{"name": "D", "deductible": 2000}, {"name": "S", "aggregate_deductible": 270_000}]
    exact, simulated = (
        compare(tmp_path, claims, *programmes, engine=engine, **settings) for engine in ("auto", "monte-carlo")
    )
    assert figures(exact) == pytest.approx(figures(simulated), rel=0.02)
    on_curve = next(row["ceded"] for row in exact.tables["deductibles"] if row["deductible"] == 2000)
    assert on_curve == pytest.approx(figures(exact)["D", "ceded", "mean"], rel=0.01)


def test_a_huge_book_is_summed_quickly_and_rightly(tmp_path):
    claims = books.book(np.random.default_rng(3), 3000, 2)
    options = {"horizon": "20 years", "periods": 20_000}
    found, model = figures(compare(tmp_path, claims, {"name": "All"}, **options)), run(tmp_path, claims, **options)
    assert found["All", "ceded", "sd"] == pytest.approx(model("total", "sd"), rel=0.02)
    assert found["All", "ceded", "p99"] - model("total") == pytest.approx(
        model("total", "p99") - model("total"), rel=0.04
    )


def test_a_deductible_below_the_truncation_point_is_said_to_be_so(tmp_path):
    claims, data = yearly_claims().query("amount > 500"), {"truncated_below": 500}
    assert "deductible-below-truncation" in compare(tmp_path, claims, {"deductible": 300}, data=data).warnings
    assert "deductible-below-truncation" not in compare(tmp_path, claims, {"deductible": 500}, data=data).warnings
    question = run(tmp_path, claims, analysis="deductible-cost", deductible=300, data=data, bootstrap=0)
    assert question.json["summary"].startswith("This file lacks the small claims")


@pytest.mark.parametrize(
    ("programmes", "words"),
    [
        ([{"name": "A", "limit": 500}, {"name": "A", "deductible": 400}], "more than the whole of a claim above 400"),
        ([{"sector": "c"}], "no sector “c”"),
        ([{"reinstatements": 1}], "Give that limit"),
        ([{"limit": 5, "reinstatement_premium": 50}], "Give their number"),
        ([{}, {"deductable": 5}], "Did you mean “deductible”"),
        ([{"share": 150}], "0 to 100%"),
        ([{"deductible": -1}], "0 or more"),
    ],
)
def test_terms_that_are_refused(programmes, words, tmp_path):
    assert words in refusal(tmp_path, yearly_claims(), analysis="programmes", programmes=programmes)


@pytest.mark.parametrize(
    ("analysis", "options", "words"),
    [
        ("deductible-cost", {"deductible": 2}, ["cost you 3.333 and the insurer 14."]),
        ("captive-layer", {"layer_from": 2, "layer_to": 10, "premium": 7}, ["premium of 7.333", "better buy"]),
        ("captive-layer", {"layer_from": 2, "layer_to": 10, "premium": 12}, ["worth taking"]),
        (
            "deductible-rebate",
            {"deductible": 2, "new_deductible": 3, "premium": 21},
            ["rebate of 1.333, 9.52%", "premium is 2."],
        ),
        ("deductible-rebate", {"deductible": 3, "new_deductible": 2}, ["Lowering", "1.333 more"]),
    ],
)
def test_the_ready_made_questions(analysis, options, words, tmp_path):
    summary = run(tmp_path, THREE_AMOUNTS, analysis=analysis, smoothing="none", bootstrap=0, **options).json["summary"]
    assert all(word in summary for word in words), summary


def test_a_question_on_one_sector_leaves_the_others_out(tmp_path):
    claims = yearly_claims()
    found = run(tmp_path, claims, analysis="deductible-cost", sector="b", bootstrap=0)
    assert found.tables["cost_of_risk"][-1]["mean"] == pytest.approx(
        claims.query("sector == 'b'").amount.sum() / 6, rel=1e-3
    )
    assert found.json["options"]["deductible"] == 1000


def test_a_layer_that_no_claim_has_reached_gets_no_verdict(tmp_path):
    settings = {"analysis": "captive-layer", "layer_to": 1e7, "premium": 1e8, "periods": 2000}
    thin, usual = (run(tmp_path, simulated_claims(), layer_from=bottom, **settings) for bottom in (1e6, 500))
    assert thin.json["summary"].startswith("Fewer than ten") and "worth taking" not in thin.json["summary"]
    assert "worth taking" in usual.json["summary"]


def test_a_deductibles_answer_names_its_limit(tmp_path):
    outcome = run(tmp_path, simulated_claims(), analysis="deductible-cost", deductible=500, limit=900, periods=2000)
    assert "deductible of 500 and a limit of 900" in outcome.json["summary"]


def test_a_change_of_terms_keeps_the_fit_and_any_other_change_does_not(tmp_path, monkeypatch):
    fits = []
    monkeypatch.setattr(case, "fit_book", lambda *arguments: fits.append(1) or fit_book(*arguments))
    study = study_of(tmp_path, simulated_claims(), analysis="programmes", bootstrap=20, periods=2000) | {"format": 2}
    request = parse_study(study, tmp_path).request(Work())

    def tables(request, **changes):
        *_drafts, report = PROGRAMMES.reports(replace(request, options=changed(request.options, changes)), Work())
        return report.tables, report.notes, report.verdict

    tables(request, programmes=[{"deductible": 500}])
    again = tables(request, programmes=[{"deductible": 900}])
    assert len(fits) == 1 and again == tables(replace(request, memo=Memo()), programmes=[{"deductible": 900}])
    for other in (
        replace(request, options=changed(request.options, {"inflation": 3})),
        replace(request, roles=replace(request.roles, limit=9000.0)),
        replace(request, table=request.table.take(slice(300))),
    ):
        before = tables(request), len(fits)
        assert tables(other) != before[0] and len(fits) == before[1] + 1
