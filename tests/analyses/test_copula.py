import numpy as np
import pandas as pd
import pytest
from scipy import stats

from agloss.analyses.loss_model.run import LOSS_MODEL
from agloss.analyses.studies.study import parse_study
from agloss.core.model.dependence.correlation import SeenCorrelation, nearest_correlation
from agloss.core.work import Work
from tests.analyses.test_events import events
from tests.support import Outcome, refusal, simulated_claims, study_of

SECTORS = ["fire", "motor", "theft"]
MATRIX = [[1, 0.7, -0.2], [0.7, 1, 0.3], [-0.2, 0.3, 1]]
IMPOSSIBLE = [[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]]
QUICK = {"periods": 20_000, "engine": "auto", "layers": [2000]}
MODELS = {
    "original": {},
    "simulated": {"engine": "monte-carlo", "bootstrap_periods": 500},
    "exact tail": {"tail": "gpd"},
    "bayesian": {"tail": "bayesian"},
    "default": {"tail": "bayesian", "outlook": "adaptive", "back_test": True},
}


def book():
    return simulated_claims(900, sector=np.resize(SECTORS, 900))


def forecast(folder, **options):
    return Outcome(study_of(folder, book(), **QUICK | options))


def periods(folder, **options):
    request = parse_study(study_of(folder, book(), **QUICK | options), folder).request(Work())
    return pd.DataFrame({each.name: each.values for each in LOSS_MODEL.periods(request, Work()).columns})


@pytest.mark.parametrize("model", MODELS.values(), ids=list(MODELS))
def test_sectors_keep_their_figures_and_only_the_whole_widens(model, tmp_path):
    apart, joined = (forecast(tmp_path, bootstrap=30, **model, **more) for more in ({}, {"correlation": 0.9}))
    assert {key: row for key, row in joined.rows.items() if key[3]} == {
        key: row for key, row in apart.rows.items() if key[3]
    }
    assert joined("total") == pytest.approx(apart("total"))
    assert joined("total", "p95") > 1.04 * apart("total", "p95")
    assert joined.interval("total") == pytest.approx(apart.interval("total"), rel=0.03)
    assert joined.json["options"]["copula"] == "gaussian" and "copula" in joined.notes
    if "outlook" not in model:
        lower, upper = joined.interval("total", "p99")
        assert lower < joined("total", "p99") < upper


def test_a_correlation_of_one_adds_the_percentiles_up(tmp_path):
    found = forecast(tmp_path, correlation=1)
    assert found("total", "p99") == pytest.approx(sum(found("total", "p99", sector=name) for name in SECTORS))


@pytest.mark.parametrize("copula", ["gaussian", "t"])
def test_the_periods_have_kendalls_tau_of_an_elliptical_copula_and_their_layers_add_up(copula, tmp_path):
    found = periods(tmp_path, copula=copula, correlation=MATRIX, outlook="adaptive")
    taus = found[[f"total:{name}" for name in SECTORS]].corr("kendall").to_numpy()
    assert taus == pytest.approx(2 / np.pi * np.arcsin(MATRIX), abs=0.015)
    for suffix in ("", ":fire"):
        layers = found[f"layer_cost_1{suffix}"] + found[f"layer_cost_2{suffix}"]
        assert layers.to_numpy() == pytest.approx(found[f"total{suffix}"].to_numpy())


def test_bad_periods_coincide_as_the_t_distribution_says(tmp_path):
    ranks = periods(tmp_path, copula="t", degrees_of_freedom=3, correlation=0, periods=100_000).rank(pct=True)
    together = np.mean((ranks["total:fire"] > 0.98) & (ranks["total:motor"] > 0.98))
    truth = stats.multivariate_t(shape=np.eye(2), df=3, seed=1).cdf([stats.t.ppf(0.02, 3)] * 2, maxpts=10**5)
    assert together == pytest.approx(truth, rel=0.15) and together > 5 * 0.02**2


def test_pairs_by_name_are_the_matrix(tmp_path):
    pairs = {"Theft": {"fire": -0.2, "motor": 0.3}, "fire": {"motor": 0.7}}
    assert forecast(tmp_path, correlation=pairs).tables == forecast(tmp_path, correlation=MATRIX).tables


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"correlation": IMPOSSIBLE}, "among “fire”, “motor”, “theft” cannot all hold"),
        ({"correlation": -0.6}, "not positive definite"),
        ({"correlation": 30}, "from -1 to 1"),
        ({"correlation": [[1, 0.5], [0.5, 1]]}, "in this order: “fire”, “motor”, “theft”"),
        ({"correlation": [[1, 0.5], [0.4, 1]]}, "row 2, column 1 the correlation is 0.4"),
        ({"correlation": [[1, 0.5], [0.5, 4]]}, "row 2, column 2"),
        ({"correlation": [[0.9, 0.5], [0.5, 1]]}, "Put 1 there"),
        ({"correlation": [[1, 0.5], [0.5]]}, "square matrix"),
        ({"correlation": {"fire": {"motr": 0.5}}}, "Did you mean “motor”"),
        ({"copula": "t"}, "needs the correlation"),
        ({"correlation": 0.5, "engine": "exact"}, "another engine"),
    ],
)
def test_what_is_no_correlation_is_refused(options, words, tmp_path):
    assert words in refusal(tmp_path, book(), **QUICK | options)


def test_a_matrix_is_mended_on_request_to_highams_answer(tmp_path):
    # The worked example of Higham (2002).
    nearest = nearest_correlation(np.array([[1.0, 1, 0], [1, 1, 1], [0, 1, 1]]))
    assert nearest[0] == pytest.approx([1, 0.7607, 0.1573], abs=1e-4)
    found = forecast(tmp_path, correlation=IMPOSSIBLE, mend_correlation=True)
    assert [row["correlation"] for row in found.tables["correlations"]] == pytest.approx([0.5, -0.5, 0.5], abs=1e-4)
    assert "0.40" in found.notes["correlation-mended"]


def test_the_historys_correlation_stands_beside_with_an_interval_that_holds(tmp_path):
    row = forecast(tmp_path, correlation=0.3).tables["correlations"][0]
    assert row["periods"] == 5 and row["upper"] - row["lower"] > 0.9
    draws = np.random.default_rng(1).multivariate_normal([0, 0], [[1, 0.5], [0.5, 1]], (400, 8))
    seen = [SeenCorrelation.of(*np.exp(each).T) for each in draws]
    assert 0.92 < np.mean([each.lower < 0.5 < each.upper for each in seen]) < 0.99


def test_a_copula_says_that_it_sets_events_aside(tmp_path):
    study = study_of(tmp_path, events(), data={"event": "event"}, correlation=0.1, **QUICK)
    assert "copula-replaces-events" in Outcome(study).warnings


def test_a_stop_loss_over_all_sectors_meets_the_copula(tmp_path):
    totals = periods(tmp_path, correlation=0.8, periods=100_000)["total"]
    cover = {"name": "Stop loss", "aggregate_deductible": float(totals.quantile(0.9))}
    study = study_of(tmp_path, book(), analysis="programmes", programmes=[cover], correlation=0.8, bootstrap=30)
    rows = Outcome(study).tables["programmes"]
    ceded = next(row for row in rows if (row["party"], row["statistic"]) == ("ceded", "mean"))
    assert ceded["value"] == pytest.approx(np.maximum(totals - cover["aggregate_deductible"], 0).mean(), rel=0.06)
    assert ceded["lower"] < ceded["value"] < ceded["upper"]


def test_a_copula_answers_the_warning_of_a_column_that_names_events(tmp_path):
    code = "check-independent-sectors"
    assert code in Outcome(study_of(tmp_path, events())).warnings
    assert code not in Outcome(study_of(tmp_path, events(), correlation=0.5, engine="auto", periods=2000)).warnings
