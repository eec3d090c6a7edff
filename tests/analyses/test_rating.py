"""Increased limit factors and credibility."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import agloss
from agloss.core.insurance.credibility import buhlmann_straub
from tests.support import Outcome, practice_entry, reference_file, simulated_claims, study_of


def run(analysis, folder, claims, **settings):
    return Outcome(study_of(folder, claims, analysis=analysis, **settings) | {"format": 2})


def column(outcome, table, key):
    return [row[key] for row in outcome.tables[table]]


def test_bahnemanns_increased_limit_factors():
    entry = practice_entry("ilf")
    (meanlog, sdlog), known = entry["inputs"]["lognormal"], entry["published"]
    options = {
        "severity": {"family": "lognormal", "meanlog": meanlog, "sdlog": sdlog},
        "basic_limit": 1e5,
        "limits": [3e6, 1e6, 2e6],
    }
    loaded, plain = (
        Outcome({"analysis": "increased-limits", "options": options | more})
        for more in ({"expense_per_claim": 2200}, {})
    )
    assert column(loaded, "factors", "factor") == pytest.approx([1, *known["ilf_1m_2m_3m"]], abs=1e-4)
    assert column(plain, "factors", "limited_mean")[:2] == pytest.approx([known["lev_100k"], known["lev_1m"]], abs=0.5)
    assert column(plain, "factors", "factor")[1] == pytest.approx(known["ilf_1m_proportional_alae"], abs=1e-4)
    assert not plain.json["notes"]


def test_factors_reach_past_the_limit_that_cut_the_claims_off(tmp_path):
    truth, claims = stats.lomax(2, scale=2000), simulated_claims(20_000)
    claims["amount"] = np.minimum(truth.rvs(len(claims), np.random.default_rng(3)), 20_000)
    found = run("increased-limits", tmp_path, claims, data={"limit": 20_000}, limits=[5000, 20_000, 100_000])
    limits = np.array(column(found, "factors", "limit"))
    assert column(found, "factors", "factor") == pytest.approx(limits / (2000 + limits) / (5 / 7), rel=0.02)


def test_factors_from_a_truncated_file_say_so(tmp_path):
    claims = simulated_claims().query("amount > 500")
    assert "factors-of-truncated" in run("increased-limits", tmp_path, claims, data={"truncated_below": 500}).warnings


@pytest.mark.parametrize("columns", [{}, {"ratio": "mean_claim", "weight": "claims", "group": "state"}])
def test_hachemeisters_states(columns):
    known = practice_entry("buhlmann_straub")["computed"]
    found = Outcome(
        {"analysis": "credibility", "data": {"file": reference_file("hachemeister.csv")}, "options": columns}
    )
    assert found.tables["structure"] == [
        pytest.approx({key: known[key] for key in ("collective", "between", "within")})
    ]
    assert column(found, "credibility", "credibility") == pytest.approx(known["z"], abs=1e-4)
    assert column(found, "credibility", "estimate") == pytest.approx(known["premiums"], abs=0.01)


@pytest.mark.parametrize("benchmark", [None, 100])
def test_the_estimates_beat_own_experience_by_as_much_as_their_errors_say(benchmark):
    rng, groups = np.random.default_rng(1), np.repeat(np.arange(2000), 5)
    truth, weights = rng.normal(100, 10, 2000), rng.uniform(1, 30, len(groups))
    found = buhlmann_straub(groups, rng.normal(truth[groups], 80 / np.sqrt(weights)), weights, benchmark)
    assert [found.between, found.within] == pytest.approx([100, 6400], rel=0.1)
    assert np.std((found.estimates - truth) / found.standard_errors) == pytest.approx(1, abs=0.05)
    assert np.std(found.estimates - truth) < 0.8 * np.std(found.means - truth)


def test_claims_give_what_their_own_table_of_yearly_averages_does(tmp_path):
    claims = simulated_claims(900, sector=np.resize(list("abcde"), 900))
    claims["amount"] *= claims.sector.map(dict(zip("abcde", (1, 1.3, 0.7, 1, 2), strict=True)))
    table = claims.groupby(["sector", claims.date.dt.year.rename("year")]).amount.agg(["mean", "count"]).reset_index()
    own, tabled = (run("credibility", tmp_path, each).tables["credibility"] for each in (claims, table))
    assert own == [pytest.approx(row) for row in tabled]


def test_sectors_with_exposure_tables_are_rated_by_the_unit(tmp_path):
    claims = pd.DataFrame(
        {"date": np.tile([2021, 2022, 2022], 2), "sector": list("aaabbb"), "amount": [10, 20, 40, 5, 1, 2]}
    )
    sectors = {"a": {"exposure": {"2021": 10, "2022": 30}}, "b": {"exposure": {"2021": 4, "2022": 4}}}
    found = run("credibility", tmp_path, claims, sectors=sectors)
    assert found.json["options"]["measure"] == "cost"
    assert column(found, "credibility", "weight") == pytest.approx([40, 8])
    assert column(found, "credibility", "own") == pytest.approx([70 / 40, 1])
    with pytest.raises(agloss.InputError, match="Give each its exposure table"):
        run("credibility", tmp_path, claims, measure="cost")


def test_own_experience_against_a_benchmark(tmp_path):
    claims = pd.DataFrame({"date": [2020, 2021, 2022], "amount": [80, 100, 150]})
    (row,) = run("credibility", tmp_path, claims, benchmark=200, benchmark_spread=10).tables["credibility"]
    factor = 3 / (3 + claims.amount.var() / 20**2)
    assert [row["credibility"], row["estimate"]] == pytest.approx([factor, 200 - 90 * factor])
    assert "benchmark-far" in run("credibility", tmp_path, claims, benchmark=0.6).warnings
    with pytest.raises(agloss.InputError, match="Give a benchmark"):
        run("credibility", tmp_path, claims)
