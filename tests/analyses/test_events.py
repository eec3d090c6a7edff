import numpy as np
import pandas as pd
import pytest

from tests.support import Outcome, reference_study, refusal, run, study_of
from tests.validation import books

EVENT = {"event": "event"}


def events(rate=400):
    """Every event has a claim in sector a, and half of them one twice as large in b."""
    claims = books.book(np.random.default_rng(1), rate, 5, sigma=0.7).assign(sector="a", event=lambda each: each.index)
    return pd.concat([claims, claims[::2].assign(sector="b", amount=2 * claims.amount[::2])])


@pytest.mark.parametrize("engine", ["auto", "exact"])
@pytest.mark.slow
def test_the_danish_fires_by_cover_add_up_to_the_whole_fires(engine):
    apart = reference_study("danish-by-cover", engine=engine, bootstrap=200 * (engine == "exact"))
    together, apart = Outcome(apart | {"data": apart["data"] | {"event": "fire_id"}}), Outcome(apart)
    assert (apart("total", "sd"), apart("total", "p99.5")) == pytest.approx((100, 1002), rel=0.015)
    assert (together("total", "sd"), together("total", "p99.5")) == pytest.approx((130, 1135), rel=0.015)
    assert {key: row for key, row in together.rows.items() if key[3]} == {
        key: row for key, row in apart.rows.items() if key[3]
    }
    assert not {"engines-disagree", "check-independent-sectors"} & together.warnings
    if engine == "exact":
        whole = Outcome(reference_study("danish", engine=engine, bootstrap=200))
        assert together.interval("total") == pytest.approx(whole.interval("total"), rel=0.03)


@pytest.mark.parametrize("engine", ["monte-carlo", "exact"])
def test_the_whole_and_its_intervals_are_those_of_the_summed_events(engine, tmp_path):
    claims = events()
    options = {"engine": engine, "bootstrap": 300, "bootstrap_periods": 500, "periods": 20_000}
    together = run(tmp_path, claims, data=EVENT, **options)
    whole = run(tmp_path, claims.groupby("event").agg({"date": "first", "amount": "sum"}), bootstrap=300)
    for statistic in ("mean", "sd", "p99"):
        assert together("total", statistic) == pytest.approx(whole("total", statistic), rel=0.02)
    assert np.ptp(together.interval("total")) == pytest.approx(np.ptp(whole.interval("total")), rel=0.2)


@pytest.mark.parametrize("outlook", ["stationary", "adaptive"])
def test_means_add_up_under_censoring_truncation_and_unequal_windows(outlook, tmp_path):
    claims, rng = events(), np.random.default_rng(2)
    claims["deductible"], claims["limit"] = rng.choice([0, 900], len(claims)), rng.choice([2500, 1e9], len(claims))
    claims = claims[claims.amount > claims.deductible].assign(amount=lambda each: np.minimum(each.amount, each.limit))
    data = EVENT | {"truncated_below": "deductible", "limit": "limit"}
    settings = {"sectors": {"b": {"observed_from": 2017}}, "layers": [1500], "outlook": outlook, "periods": 20_000}
    found = run(tmp_path, claims, data=data, **settings)
    for variable, layer in (("total", None), ("count", None), ("layer_cost", 1), ("layer_cost", 2)):
        parts = sum(found(variable, layer=layer, sector=sector) for sector in "ab")
        assert found(variable, layer=layer) == pytest.approx(parts, rel=0.001 if outlook == "stationary" else 0.01)


def test_many_events_keep_their_spread(tmp_path):
    claims = events(4000)
    totals = claims.groupby("event").amount.sum()
    assert run(tmp_path, claims, data=EVENT)("total", "sd") == pytest.approx(np.sqrt(np.sum(totals**2) / 5), rel=0.03)


@pytest.mark.parametrize("outlook", ["stationary", "adaptive"])
def test_threads_change_nothing(outlook, tmp_path):
    options = {"data": EVENT, "engine": "auto", "periods": 2000, "bootstrap": 20, "outlook": outlook}
    first = Outcome(study_of(tmp_path, events(), **options), threads=1)
    assert Outcome(study_of(tmp_path, events(), **options), threads=3).tables == first.tables


def test_columns_that_name_no_events(tmp_path):
    claims = events()
    assert "changes nothing" in run(tmp_path, claims.assign(event=""), data=EVENT).notes["events"]
    assert "long-events" in run(tmp_path, claims.assign(event=claims.event % 20), data=EVENT).warnings
    assert "need the date" in refusal(
        tmp_path, claims.assign(gap=1), data=EVENT | {"gap": "gap", "time": None}, horizon=9
    )
