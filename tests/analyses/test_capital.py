from itertools import islice

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from agloss.analyses.loss_model.fitting import fit_book
from agloss.analyses.loss_model.preparation import prepare
from agloss.analyses.studies.study import parse_study
from agloss.core.engines.variables import LayerSums
from agloss.core.estimation.summary import Levels, sorted_figures
from agloss.core.insurance.capital import WorstPeriods
from agloss.core.model.dependence.copula import Copula
from agloss.core.model.periods import Periods
from agloss.core.work import Work
from tests.analyses.test_copula import MODELS, SECTORS, book, forecast
from tests.analyses.test_events import events
from tests.support import Outcome, practice_entry, refusal, simulated_claims, study_of

DEFAULT = {"tail": "bayesian", "outlook": "adaptive", "engine": "auto"}


def test_eulers_allocation_of_normal_sectors_under_the_copula():
    entry, size = practice_entry("euler_allocation"), 4_000_000
    inputs, rng = entry["inputs"], np.random.default_rng(1)
    arranger = Copula(np.array(inputs["correlation"]), np.inf).arranger(size, seed=1)
    parts = [
        arranger.arranged(index, LayerSums(*[rng.normal(mean, sd, (1, size))] * 3)).totals[0]
        for index, (mean, sd) in enumerate(zip(inputs["mean"], inputs["sd"], strict=True))
    ]
    worst = WorstPeriods(sum(parts), [99])
    assert [worst.mean_of(each)[0] for each in parts] == pytest.approx(entry["computed"]["co_tvar"], rel=0.002)
    assert worst.mean_of(sum(parts))[0] == pytest.approx(entry["computed"]["tvar"], rel=0.001)


@settings(max_examples=40)
@given(st.integers(0, 999), st.floats(0.001, 3), st.integers(100, 700))
def test_parts_add_up_to_the_tvar_through_ties(seed, rate, size):
    parts, levels = np.random.default_rng(seed).poisson(rate, (3, size)).astype(float), Levels.of([90, 99.5])
    worst, whole = WorstPeriods(parts.sum(axis=0), [90, 99.5]), np.sort(parts.sum(axis=0))
    tvars = sorted_figures(whole, levels).tvars[0, [levels.column(90), levels.column(99.5)]]
    assert sum(map(worst.mean_of, parts)) == pytest.approx(tvars)


@pytest.mark.parametrize("model", [*MODELS.values(), {"engine": "exact"}, {"correlation": 0.5}])
def test_the_allocation_is_of_the_reports_own_tvars(model, tmp_path):
    found = forecast(tmp_path, **model | {"back_test": False})
    table = pd.DataFrame(found.tables["allocation"]).set_index(["level", "sector"])
    assert list(table.index.levels[0]) == [90, 95, 99, 99.5]
    assert table.co_tvar[99].sum() == pytest.approx(found("total", "tvar99"))
    assert list(table.standalone_tvar[99]) == [found("total", "tvar99", sector=name) for name in SECTORS]
    assert all(
        found("total", sector=name) < table.co_tvar[99, name] < table.standalone_tvar[99, name] for name in SECTORS
    )


def test_the_default_tvar_does_not_hang_on_one_freak_claim(tmp_path):
    claims = simulated_claims(300).assign(amount=100 * np.random.default_rng(4).pareto(1.4, 300))
    found = [Outcome(study_of(tmp_path, claims, seed=seed, **DEFAULT))("total", "tvar99") for seed in range(6)]
    assert np.std(found) < 0.1 * np.mean(found)


def test_sectors_that_move_as_one_gain_nothing(tmp_path):
    rows = forecast(tmp_path, correlation=1).tables["allocation"]
    assert [row["co_tvar"] for row in rows] == pytest.approx([row["standalone_tvar"] for row in rows])


def test_shared_events_take_away_some_of_the_gain(tmp_path):
    def gain(**data):
        study = study_of(tmp_path, events(), data=data, engine="auto", periods=20_000, percentiles=[99])
        return sum(row["diversification"] for row in Outcome(study).tables["allocation"])

    assert 0 < gain(event="event") < 0.8 * gain()


@pytest.mark.parametrize("model", [{}, DEFAULT, DEFAULT | {"correlation": 0.7}])
def test_ruin_in_one_period_is_the_forecasts_own_tail(model, tmp_path):
    plain = forecast(tmp_path, **model)
    premium, capital = plain("total", "p75"), plain("total", "p95") - plain("total", "p75")
    ruin = pd.DataFrame(forecast(tmp_path, premium=premium, capital=capital, ruin_target=5, **model).tables["ruin"])
    assert list(ruin.periods) == list(range(1, 11)) and ruin.probability[0] == pytest.approx(0.05, abs=0.008)
    assert ruin.capital_needed[0] == pytest.approx(capital, rel=0.08)
    assert ruin.probability.is_monotonic_increasing and ruin.probability[9] > 0.08


def test_the_capital_needed_holds_the_chance_to_the_target(tmp_path):
    options = {"premium": 350_000, "ruin_periods": 4, "ruin_target": 2}
    needed = forecast(tmp_path, **options).tables["ruin"][-1]
    assert needed["probability"] is None
    again = forecast(tmp_path, capital=needed["capital_needed"], **options).tables["ruin"][-1]
    assert again["probability"] == pytest.approx(0.02, abs=1e-4)


def paths_of(folder, claims, **options):
    request = parse_study(study_of(folder, claims, **options), folder).request(Work())
    model = fit_book(prepare(request, Work()), request.options, Work())
    return pd.DataFrame([each.totals(Work()) for each in islice(Periods.along_paths(model, 20_000, 1), 4)]).T


def test_parameters_and_level_persist_along_a_path_and_nothing_else_does(tmp_path):
    def persistence(**options):
        return paths_of(tmp_path, book(), **options).corr("spearman").loc[0, 3]

    assert abs(persistence()) < 0.025 and persistence(tail="bayesian") > 0.04
    assert persistence(**DEFAULT) > 0.3 and persistence(correlation=0.5, **DEFAULT) > 0.2


def test_later_periods_keep_the_expected_cost_and_spread_further(tmp_path):
    paths = paths_of(tmp_path, simulated_claims(900), max_claim=50_000, **DEFAULT)
    assert paths[3].mean() == pytest.approx(paths[0].mean(), rel=0.006) and paths[3].std() > 1.1 * paths[0].std()


def test_a_capital_needs_a_premium(tmp_path):
    assert "needs the premium income" in refusal(tmp_path, book(), capital=1000)
    assert "(ruin_periods)" in forecast(tmp_path, ruin_periods=3).notes["option-unused"]


def capital(sectors=None, **options):
    return Outcome({"format": 2, "analysis": "capital", "options": options, "sectors": sectors or {}})


def test_short_periods_approach_the_continuous_chance_of_ruin():
    """Exponential claims of rate 5, three in a unit of time, against a premium of one; over thirty units."""
    truth, severity = practice_entry("ruin")["published"]["psi_0_1_2_3"][1], {"family": "exponential", "rate": 5}

    def chance(length):
        options = {
            "frequency": {"family": "poisson", "mean": 3 * length},
            "premium": length,
            "ruin_periods": round(30 / length),
        }
        return capital(severity=severity, capital=1, periods=20_000, **options).tables["ruin"][-1]["probability"]

    yearly, quarterly, short = map(chance, (1, 0.25, 0.05))
    assert yearly < 0.6 * truth and yearly < quarterly < short == pytest.approx(truth, rel=0.08)


def test_net_of_a_quota_share_everything_is_in_proportion():
    severity = {"family": "gamma", "shape": 2, "scale": 50}
    sectors = {name: {"frequency": {"family": "poisson", "mean": mean}} for name, mean in (("a", 5), ("b", 20))}
    half = {"name": "Half", "share": 0.5, "premium": 1500}
    found = capital(sectors, severity=severity, programmes=[half], premium=3000, correlation=0.3, periods=20_000).tables
    for gross, net, key in (("allocation", "net_allocation", "co_tvar"), ("ruin", "net_ruin", "capital_needed")):
        assert [row[key] for row in found[net]] == pytest.approx([row[key] / 2 for row in found[gross]])
    assert [row["mean"] for row in found["sectors"]] == pytest.approx([2000, 500, 2500], rel=1e-4)


@pytest.mark.parametrize("basis", ["claim", "event"])
def test_net_allocations_add_up_to_the_retained_tvar(basis, tmp_path):
    terms = {"name": "XL", "deductible": 3000, "limit": 9000, "aggregate_deductible": 5000, "basis": basis}
    settings = {"programmes": [terms], "bootstrap": 0, "periods": 5000, "claim_expenses": 10, "percentiles": [95]}
    found = Outcome(study_of(tmp_path, events(), analysis="programmes", data={"event": "event"}, **settings)).tables
    retained = next(
        row["value"] for row in found["programmes"] if (row["party"], row["statistic"]) == ("retained", "tvar95")
    )
    assert sum(row["co_tvar"] for row in found["net_allocation"]) == pytest.approx(retained)
    assert retained < 0.9 * sum(row["co_tvar"] for row in found["allocation"])
