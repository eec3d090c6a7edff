import numpy as np
import pandas as pd
import pytest

from tests.analyses.test_events import events
from tests.analyses.test_programmes import compare, figures
from tests.support import Outcome, reference_file, refusal, simulated_claims, study_of

BY_EVENT = {"name": "XL", "deductible": 10, "limit": 20, "basis": "event"}
YEARS = {"observed_from": 1980, "observed_to": 1990}


def danish(folder, file, *programmes, format=1, data=None, **options):
    claims = pd.read_csv(reference_file(file))
    settings = {"programmes": list(programmes), "bootstrap": 50, "back_test": False} | YEARS | options
    return figures(Outcome(study_of(folder, claims, analysis="programmes", data=data, **settings) | {"format": format}))


@pytest.mark.parametrize(("engine", "tolerance"), [("auto", 0.002), ("monte-carlo", 0.01)])
def test_danish_by_cover_by_event_costs_what_the_whole_fires_do(engine, tolerance, tmp_path):
    by_claim = BY_EVENT | {"name": "Parts", "basis": "claim"}
    found = danish(
        tmp_path,
        "danish_fire_by_cover.csv",
        BY_EVENT,
        by_claim,
        data={"event": "fire_id"},
        smoothing="none",
        engine=engine,
    )
    whole = danish(tmp_path, "danish_fire.csv", by_claim, smoothing="none")
    assert found["XL", "ceded", "mean"] == pytest.approx(whole["Parts", "ceded", "mean"], rel=tolerance)
    assert found["XL", "ceded", "mean"] == pytest.approx(891.37 / 11, rel=0.01)
    assert found["XL", "ceded", "p95"] == pytest.approx(whole["Parts", "ceded", "p95"], rel=0.02)
    assert found["Parts", "ceded", "mean"] < 0.8 * found["XL", "ceded", "mean"]


def test_it_does_so_under_the_default_model_too(tmp_path):
    found = danish(tmp_path, "danish_fire_by_cover.csv", BY_EVENT, data={"event": "fire_id"}, format=2)
    whole = danish(tmp_path, "danish_fire.csv", BY_EVENT, data={"truncated_below": 1}, format=2)
    for statistic in ("mean", "predictive_mean"):
        assert found["XL", "ceded", statistic] == pytest.approx(whole["XL", "ceded", statistic], rel=0.1)


@pytest.mark.parametrize("model", [{}, {"tail": "bayesian", "outlook": "adaptive"}])
def test_a_days_burst_is_one_event(model, tmp_path):
    storm = pd.DataFrame({"date": np.datetime64("2022-06-15"), "amount": np.full(200, 1000.0)})
    claims = pd.concat([simulated_claims().assign(amount=lambda frame: frame.amount.clip(upper=9000)), storm])
    terms = BY_EVENT | {"deductible": 18_000, "limit": 5000}
    by_claim = terms | {"name": "Claims", "basis": "claim"}
    found = figures(compare(tmp_path, claims, terms, by_claim, same_day_events=True, max_claim=9500, **model))
    assert found["XL", "ceded", "mean"] == pytest.approx(5000 / 5, rel=0.03)
    assert found["Claims", "ceded", "mean"] < 0.02 * found["XL", "ceded", "mean"]


def test_a_cover_by_event_with_no_events_says_so(tmp_path):
    assert "no-events" in compare(tmp_path, simulated_claims(), BY_EVENT).warnings


@pytest.mark.parametrize(
    ("more", "options", "words"),
    [
        ([BY_EVENT | {"deductible": 500, "basis": "claim"}], {}, "could pay for one twice"),
        ([], {"correlation": 0.3}, "A copula parts the claims"),
    ],
)
def test_refusals(more, options, words, tmp_path):
    settings = {"analysis": "programmes", "data": {"event": "event"}, "programmes": [BY_EVENT, *more]}
    assert words in refusal(tmp_path, events(), **settings, **options)
