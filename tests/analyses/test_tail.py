import numpy as np
import pandas as pd
import pytest

from tests.support import Outcome, dates, reference_study, refusal, run, simulated_claims


def pareto_claims(alpha, size=2000, **more):
    rng = np.random.default_rng(4)
    levels = rng.permutation(np.arange(size) + 0.5) / size
    return pd.DataFrame({"date": dates(rng, size), "amount": 100 * levels ** (-1 / alpha), **more})


def with_tail(folder, claims, **options):
    return run(folder, claims, **{"tail": "gpd", "tail_threshold": 200} | options)


@pytest.mark.parametrize("cap", [None, 500])
def test_the_danish_tail_against_closed_forms_and_a_direct_simulation(cap):
    study = reference_study("danish", tail="gpd", tail_threshold=10, max_claim=cap, bootstrap=200, layers=[10, 300])
    result, amounts = Outcome(study), pd.read_csv(study["data"]["file"]).amount.to_numpy()
    shape, scale, rate = 0.496987, 6.975463, result("count") * 109 / len(amounts)

    def above(amount):
        return rate * scale / (1 - shape) * (1 + shape * (amount - 10) / scale) ** (1 - 1 / shape)

    assert result("layer_cost", layer=3) == pytest.approx(above(300) - above(cap or np.inf), 1e-3)
    rng = np.random.default_rng(1)
    counts = rng.poisson(rate, 400_000)
    excesses = np.minimum(scale / shape * (rng.random(counts.sum()) ** -shape - 1), 290)
    layer = np.bincount(np.repeat(np.arange(len(counts)), counts), excesses)
    assert result("layer_cost", "p99.5", layer=2) == pytest.approx(np.quantile(layer, 0.995), 0.02)
    assert all(row["agrees"] for row in result.tables["agreement"]) and "exact-accuracy" not in result.notes
    assert (result.interval("total", "sd")[1] is None) == (cap is None)
    without = {row["statistic"]: row["nonparametric"] for row in result.tables["comparison"][:3]}
    assert without["p99.5"] == pytest.approx(1138, 0.01) and result("total", "p99.5") > without["p99.5"]


@pytest.mark.parametrize("limit", [None, 1500])
def test_a_pareto_tail_gives_back_its_moments_through_a_limit(tmp_path, limit):
    claims = pareto_claims(2.5, 20_000)
    result = with_tail(tmp_path, claims.assign(amount=claims.amount.clip(upper=limit)), data={"limit": limit})
    assert result("amount") == pytest.approx(100 * 2.5 / 1.5, 0.005)
    assert result("amount", "sd") == pytest.approx(149.07, 0.04)
    assert result("amount", "tvar99.5") == pytest.approx(100 * 200**0.4 * 2.5 / 1.5, 0.02)
    assert result("amount", "skewness") is None and "tail-censored" not in result.notes


@pytest.mark.parametrize(
    "how",
    [
        {"engine": "exact"},
        {"engine": "auto"},
        {"engine": "monte-carlo"},
        {"outlook": "adaptive"},
        {"data": {"event": "date"}},
    ],
)
@pytest.mark.parametrize(("alpha", "code"), [(1.5, "infinite-variance"), (0.7, "infinite-mean")])
def test_infinite_moments_are_never_a_simulations(tmp_path, alpha, code, how):
    claims = pareto_claims(alpha, 1000)
    result = with_tail(tmp_path, claims, layers=[1000], periods=4000, bootstrap=10, bootstrap_periods=200, **how)
    assert code in result.warnings and "engines-disagree" not in result.warnings
    for variable, layer in (("total", None), ("amount", None), ("layer_cost", 2), ("total", 2)):
        assert result(variable, "sd", layer) is None and result(variable, "p99.5", layer) > 0
        assert [result(variable, name, layer) is None for name in ("mean", "tvar99")] == [alpha < 1] * 2
    assert result("layer_cost", "sd", 1) > 0


def test_percentiles_hold_under_a_tail_with_no_mean(tmp_path):
    settings = {"claims": pareto_claims(0.7, 1000), "periods": 100_000}
    exact, simulated = (with_tail(tmp_path, engine=engine, **settings) for engine in ("exact", "monte-carlo"))
    for name, tolerance in (("p5", 0.01), ("median", 0.02), ("p95", 0.06)):
        assert exact("total", name) == pytest.approx(simulated("total", name), tolerance)
    capped = with_tail(tmp_path, max_claim=1e9, **settings)
    assert capped("total", "median") == pytest.approx(exact("total", "median"), 0.002) and capped("total", "sd") > 0


def test_each_sector_may_have_its_own_tail(tmp_path):
    claims = pareto_claims(1.5, sector=np.resize(["a", "b"], 2000))
    result = with_tail(tmp_path, claims, sectors={"b": {"tail": "none"}})
    assert [row["sector"] for row in result.tables["tails"]] == ["a"] and "tail-options-unused" not in result.notes
    assert result("total", "sd") is None and result("total", "sd", sector="b") > 0
    assert result("total") == pytest.approx(result("total", sector="a") + result("total", sector="b"))


@pytest.mark.parametrize("alpha", [1.5, 0.7])
def test_in_a_programme_only_the_side_with_the_tail_is_infinite(tmp_path, alpha):
    claims, layer = pareto_claims(alpha, 1000), {"name": "layer", "deductible": 1000, "limit": 9000}
    programmes = [{"name": "open", "deductible": 1000}, layer]
    result = with_tail(tmp_path, claims, analysis="programmes", programmes=programmes, periods=20_000, bootstrap=20)
    model = with_tail(tmp_path, claims, layers=[1000, 10_000])
    found = {(row["programme"], row["party"], row["statistic"]): row["value"] for row in result.tables["programmes"]}
    assert found["open", "retained", "mean"] == pytest.approx(model("layer_cost", layer=1), 0.003)
    assert found["layer", "ceded", "mean"] == pytest.approx(model("layer_cost", layer=2), 0.003)
    assert found["open", "ceded", "sd"] is None and found["layer", "retained", "sd"] is None
    assert found["open", "retained", "sd"] > 0 and (found["open", "ceded", "mean"] is None) == (alpha < 1)
    curve = {row["deductible"]: row["retained"] for row in result.tables["deductibles"]}
    assert curve[1000] == pytest.approx(model("layer_cost", layer=1), 1e-4)


def test_figures_on_few_claims_are_warned_of_and_the_tail_offered(tmp_path):
    claims = simulated_claims(3000)
    assert "thin-tail" not in run(tmp_path, claims, layers=[5000]).notes
    result = run(tmp_path, claims, layers=[claims.amount.nlargest(4).min()])
    assert "rests on 3 claims" in result.notes["thin-tail"]
    assert {"options": {"tail": "gpd"}} in [remedy["changes"] for remedy in result.json["remedies"]]
    assert "Percentile 99.5 of the total" in run(tmp_path, pareto_claims(1.5)).notes["thin-tail"]


def test_a_tail_that_cannot_be_had_is_never_silent(tmp_path):
    claims = simulated_claims()
    assert "tail-not-fitted" in with_tail(tmp_path, claims, tail_threshold=1e6).warnings
    assert "tail-options-unused" in run(tmp_path, claims, max_claim=1e5).warnings
    assert "claims-over-maximum" in with_tail(tmp_path, claims, tail_threshold=2000, max_claim=5000).warnings
    assert "not above the tail's threshold" in refusal(tmp_path, claims, tail="gpd", tail_threshold=9, max_claim=5)


def limited_claims(seed):
    """400 claims a year of mean 5,000, of which a tenth reach the limit."""
    rng = np.random.default_rng(seed)
    amounts = 3000 * (rng.random(3200) ** -0.4 - 1) / 0.4
    return {"date": dates(rng, 3200, 2922), "amount": np.minimum(amounts, 11_300)}


def test_the_threshold_stays_clear_of_a_common_limit(tmp_path):
    means = [run(tmp_path, limited_claims(seed), data={"limit": 11_300}, tail="gpd")("total") for seed in range(8)]
    assert means == pytest.approx([2e6] * 8, rel=0.25) and np.mean(means) == pytest.approx(2e6, rel=0.08)


def test_the_search_for_extreme_claims_stays_clear_of_the_limit_too(tmp_path):
    found = run(tmp_path, limited_claims(0), analysis="extreme-claims", data={"limit": 11_300}, bootstrap=0)
    assert found.json["options"]["threshold"] < 3000


def test_the_search_for_extreme_claims_says_where_the_loss_model_starts_its_tail(tmp_path):
    claims = simulated_claims(2000)
    proposed = f"{float(f'{claims.amount.nlargest(113).min():.3g}'):,.0f}"  # 2.5 √2000 is 112
    search = run(tmp_path, claims, analysis="extreme-claims", bootstrap=0, thresholds=[1000])
    assert f"The loss model proposes {proposed} for its tail." in search.json["summary"]
    assert proposed in run(tmp_path, claims, tail="gpd").notes["tail"]
