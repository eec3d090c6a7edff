"""A typed frequency and severity in programmes."""

import numpy as np
import pytest
from scipy import stats

import agloss
from tests.analyses.test_copula import book
from tests.analyses.test_events import events
from tests.analyses.test_programmes import figures
from tests.support import Outcome, study_of

POISSON, PARETO = {"family": "poisson", "mean": 4}, {"family": "pareto", "shape": 1.8, "min": 10}
EXPONENTIAL = {"family": "exponential", "mean": 3000}
LAYER = {"name": "XL", "deductible": 2000, "limit": 5000}
# E min((Y − 2000)₊, 5000) under that exponential.
IN_LAYER = 3000 * (np.exp(-2 / 3) - np.exp(-7 / 3))


def typed(*programmes, sectors=None, **options):
    study = {"format": 2, "analysis": "programmes", "options": {"programmes": list(programmes), **options}}
    return Outcome(study | {"sectors": sectors or {}})


def with_file(folder, *programmes, claims=None, **settings):
    settings = {"bootstrap": 20, "periods": 20_000, "programmes": list(programmes)} | settings
    claims = book() if claims is None else claims
    return Outcome(study_of(folder, claims, analysis="programmes", **settings) | {"format": 2})


def test_a_pareto_layer_with_no_file():
    outcome = typed({"name": "XL", "deductible": 20, "limit": 30}, frequency=POISSON, severity=PARETO)
    found = figures(outcome)
    assert found["XL", "ceded", "mean"] == pytest.approx(4 * 10**1.8 * (20**-0.8 - 50**-0.8) / 0.8, rel=1e-5)
    assert found["XL", "ceded", "prob_reach"] == pytest.approx(1 - np.exp(-4 * 0.5**1.8), abs=0.005)
    assert found["XL", "retained", "sd"] is None and "infinite-variance" in outcome.warnings
    assert "reconciliation" not in outcome.tables and "Poisson (mean 4)" in outcome.notes["typed"]


def test_the_reinstatement_of_the_hard_cases_from_a_table():
    severity = {"family": "discrete", "values": [20, 1, 5], "probabilities": [1 / 3] * 3}
    terms = {"name": "XL", "deductible": 2, "limit": 8, "reinstatements": 1}
    found = typed(terms, frequency={"family": "poisson", "mean": 2}, severity=severity)
    assert found.tables["premiums"][0]["pure"] == pytest.approx(4.182792, rel=1e-5) and not found.warnings


def test_typed_sectors_with_no_file_follow_the_matrix_in_alphabetical_order():
    sectors = {name: {"frequency": POISSON | {"mean": mean}} for name, mean in (("c", 1), ("a", 2), ("b", 3))}
    matrix = [[1, 0.1, 0.2], [0.1, 1, 0.3], [0.2, 0.3, 1]]
    found = typed(LAYER | {"sector": "b"}, sectors=sectors, severity=EXPONENTIAL, correlation=matrix)
    assert figures(found)["XL", "ceded", "mean"] == pytest.approx(3 * IN_LAYER, rel=1e-4)
    pairs = {"".join(sorted([row["sector"], row["other"]])): row["correlation"] for row in found.tables["correlations"]}
    assert pairs == {"ab": 0.1, "ac": 0.2, "bc": 0.3}


@pytest.mark.parametrize("name", ["fire", "a new line"])
@pytest.mark.parametrize("model", [{}, {"outlook": "stationary", "tail": "none"}, {"correlation": 0.4}])
def test_one_sector_is_as_typed_beside_the_files(name, model, tmp_path):
    own = {name: {"frequency": {"family": "binomial", "size": 10, "prob": 0.5}, "severity": EXPONENTIAL}}
    outcome = with_file(tmp_path, LAYER | {"sector": name}, sectors=own, **model)
    found = figures(outcome)
    assert found["XL", "ceded", "mean"] == pytest.approx(5 * IN_LAYER, rel=1e-4)
    assert found["XL", "ceded", "prob_reach"] == pytest.approx(1 - (1 - 0.5 * np.exp(-2 / 3)) ** 10, abs=0.005)
    used = next(row["rows"] for row in outcome.tables["reconciliation"] if row["cause"] == "used")
    assert used == (600 if name == "fire" else 900) and "range held" not in outcome.json["verdict"]["text"]


def test_a_typed_severity_is_of_the_claims_that_a_truncated_file_counts(tmp_path):
    claims, steady = (
        book().query("amount > 1000"),
        {"outlook": "stationary", "observed_from": 2020, "observed_to": 2024},
    )
    found = with_file(tmp_path, LAYER, claims=claims, data={"truncated_below": 1000}, severity=EXPONENTIAL, **steady)
    assert figures(found)["XL", "ceded", "mean"] == pytest.approx(len(claims) / 5 * IN_LAYER * np.exp(1 / 3), rel=0.02)


def test_a_typed_frequency_is_that_of_all_sectors_together(tmp_path):
    found = with_file(tmp_path, LAYER, frequency=POISSON, outlook="stationary", tail="none", smoothing="none")
    in_layer = np.clip(book().amount - 2000, 0, 5000)
    assert figures(found)["XL", "ceded", "mean"] == pytest.approx(4 * in_layer.mean(), rel=1e-4)
    reach = stats.poisson.sf(0, 4 * np.mean(in_layer > 0))
    assert figures(found)["XL", "ceded", "prob_reach"] == pytest.approx(reach, abs=0.01)


def test_what_typed_assumptions_make_void_is_named(tmp_path):
    assert "(inflation)" in typed(LAYER, frequency=POISSON, severity=PARETO, inflation=5).notes["option-unused"]
    assert "(tail_threshold)" in with_file(tmp_path, severity=EXPONENTIAL, tail_threshold=900).notes["option-unused"]
    assert "claims-unused" in with_file(tmp_path, frequency=POISSON, severity=EXPONENTIAL).notes


def test_refusals(tmp_path):
    with pytest.raises(agloss.InputError, match="type both the frequency and the severity"):
        typed(LAYER, frequency=POISSON)
    with pytest.raises(agloss.InputError, match="name it in amount_model"):
        typed(LAYER, frequency=POISSON, severity="lognormal")
    with pytest.raises(agloss.InputError, match="Give each its own"):
        with_file(tmp_path, LAYER | {"sector": "fire"}, frequency=POISSON)
    with pytest.raises(agloss.InputError, match="past events"):
        with_file(tmp_path, claims=events(), data={"event": "event"}, severity=EXPONENTIAL)
    with pytest.raises(agloss.InputError, match="Check its unit"):
        small = {"family": "exponential", "mean": 1}
        with_file(tmp_path, claims=book().query("amount > 1000"), data={"truncated_below": 1000}, severity=small)


def test_claim_expenses_inside_the_limit_and_in_addition():
    """One claim of 100 with expenses of 20, under 50 xs 60."""
    one = {"frequency": {"family": "binomial", "size": 1, "prob": 1}, "claim_expenses": 20}
    one["severity"] = {"family": "discrete", "values": [100], "probabilities": [1]}
    terms = {"deductible": 60, "limit": 50}
    found = figures(typed(terms | {"name": "in", "expenses": "inside"}, terms | {"name": "on"}, **one))
    for statistic in ("mean", "p95"):
        sides = [found[name, party, statistic] for name in ("in", "on") for party in ("ceded", "retained")]
        assert sides == pytest.approx([50, 70, 40 + 20 * 0.4, 60 + 20 * 0.6])


def test_claim_expenses_come_from_the_file_only_if_the_terms_ask(tmp_path):
    claims = book().assign(alae=lambda frame: frame.amount / 4)
    settings = {"claims": claims, "data": {"expense": "alae"}, "back_test": False}
    plain, loaded = (
        figures(with_file(tmp_path, LAYER | more, **settings)) for more in ({}, {"expenses": "in-addition"})
    )
    assert loaded["XL", "ceded", "mean"] == pytest.approx(1.25 * plain["XL", "ceded", "mean"])
    with pytest.raises(agloss.InputError, match="Give their percentage"):
        with_file(tmp_path, LAYER | {"expenses": "inside"})


def test_programmes_name_themselves_but_in_format_1():
    layer = {"deductible": 10, "limit": 20}
    entries = [layer, layer, layer | {"reinstatements": 1}, {"deductible": 5}, {"share": 0.3}, {"aggregate_limit": 9}]
    options = {"frequency": POISSON, "severity": PARETO, "programmes": entries, "periods": 1000}

    def names(format):
        tables = Outcome({"format": format, "analysis": "programmes", "options": options}).tables
        return [row["programme"] for row in tables["premiums"]]

    assert names(1) == [f"Programme {number}" for number in range(1, 7)]
    assert names(2) == [
        "20 xs 10",
        "20 xs 10 (no. 2)",
        "20 xs 10, 1 reinstatement",
        "Deductible of 5",
        "30% share",
        "9 xs 0 in the aggregate",
    ]


def ladder(**options):
    study = {
        "format": 2,
        "analysis": "deductible-cost",
        "options": {"frequency": POISSON, "severity": EXPONENTIAL} | options,
    }
    outcome = Outcome(study)
    return outcome, {row["deductible"]: row for row in outcome.tables["ladder"]}


def test_each_rung_of_the_ladder_by_the_closed_form():
    outcome, rungs = ladder()
    assert len(rungs) > 4 and list(rungs)[-1] is None
    for deductible, row in rungs.items():
        ceded = 0 if deductible is None else 12_000 * np.exp(-deductible / 3000)
        assert [row["premium"], row["retained"]] == pytest.approx([1.25 * ceded, 12_000 - ceded], rel=1e-4)
        capital = 0.06 * (row["retained_p99.5"] - row["retained"])
        assert row["cost_of_risk"] == pytest.approx(row["premium"] + row["retained"] + capital)
    (cheapest,) = (row for row in rungs.values() if row["cheapest"])
    assert cheapest["cost_of_risk"] == min(row["cost_of_risk"] for row in rungs.values())
    assert outcome.json["options"]["deductible"] == cheapest["deductible"]


def test_quotes_decide_the_cheapest_rung():
    outcome, rungs = ladder(deductibles=[5000, 1000], quotes=[4000, 7000])
    assert [(key, row["premium"], row["cheapest"]) for key, row in rungs.items()] == [
        (1000, 7000, True),
        (5000, 4000, False),
        (None, 0, False),
    ]
    assert outcome.json["summary"].startswith("A deductible of 1,000 has the lowest total cost of risk")
    with pytest.raises(agloss.InputError, match="one for each"):
        ladder(deductibles=[5000, 1000], quotes=[4000])


def test_a_much_safer_deductible_that_costs_hardly_more_is_named():
    _outcome, fair = ladder(deductibles=[100, 5000], quotes=[1, 1])
    level = {key: row["cost_of_risk"] - 1 for key, row in fair.items()}
    for extra, is_named in ((1.005, True), (1.02, False)):
        outcome, _rungs = ladder(deductibles=[100, 5000], quotes=[extra * (level[5000] + 1) - level[100], 1])
        assert outcome.json["summary"].startswith("A deductible of 5,000 has the lowest")
        assert ("A deductible of 100 costs under 1% more" in outcome.json["summary"]) == is_named
