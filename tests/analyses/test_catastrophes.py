import numpy as np
import pandas as pd
import pytest
from scipy import stats

from agloss.core.reserving.loss_index import Catastrophes
from tests.support import Outcome, example, reference_file, refusal, run

ROLES = {"sector": "event", "period": "week", "reported_percent": "reported_percent"}


def analyse(folder, claims=None, **options):
    claims = pd.read_csv(reference_file("catastrophe_reporting.csv")) if claims is None else claims
    return run(folder, claims, analysis="catastrophe-reporting", data=ROLES, **options)


def weeks(*percents):
    return pd.DataFrame({"event": "x", "week": np.arange(len(percents)) + 1, "reported_percent": percents})


def test_the_method_pages_rates(tmp_path):
    rates = [row["rate"] for row in analyse(tmp_path).tables["rates"]]
    assert rates == pytest.approx([0.295168, 0.305918, 0.317048, 0.221722, 0.220847, 0.220161], abs=6e-7)


@pytest.mark.parametrize(
    ("event", "rate", "variance", "chance"),
    [
        ("Alcira", 0.269736718, 0.0557186, 0.955821),
        ("Alcira", 0.288209, 0.0483297, 0.988787),
        ("Barcelona", 0.207067399, 0.0515987, 0.995621),
        ("Barcelona", 0.231, 0.0420257, 0.989349),
    ],
)
def test_the_papers_variances_and_p_values(tmp_path, event, rate, variance, chance):
    (row,) = (
        row
        for row in analyse(tmp_path, rate=rate).tables["rates"]
        if row["method"] == "given" and event in row["sector"]
    )
    assert row["variance"] == pytest.approx(variance, abs=1e-7) and row["p_value"] == pytest.approx(chance, abs=1e-6)


def test_the_papers_band(tmp_path):
    rows = analyse(tmp_path, rate=0.269736718).tables["bands"]
    ends = [100 * rows[week - 1][end] for week in (1, 10) for end in ("lower90", "upper90")]
    assert ends == pytest.approx([50.366, 109.491, 1.494, 17.409], abs=1e-3)


def test_an_exact_exponential_gives_its_rate_even_at_uneven_periods(tmp_path):
    times = np.array([0, 1, 2, 5, 9])
    outcome = analyse(
        tmp_path, pd.DataFrame({"event": "x", "week": times, "reported_percent": 100 * -np.expm1(-0.3 * times)})
    )
    assert [row["rate"] for row in outcome.tables["rates"]] == pytest.approx([0.3] * 3)


def test_weeks_at_100_percent_stay_out_of_the_logarithms_and_a_negative_variance_is_told(tmp_path):
    outcome = analyse(tmp_path, weeks(50, 75, 100, 100), rate=3)
    assert (
        outcome.tables["rates"][0]["rate"] == pytest.approx(np.log(2))
        and outcome.tables["rates"][-1]["variance"] is None
    )
    assert "negative-variance" in outcome.warnings


@pytest.mark.parametrize(
    ("claims", "words"),
    [
        (weeks(20, 50, 45), "falls from 50 to 45 in period 3, on row 4"),
        (pd.concat([weeks(20, 50), weeks(20)]), "Period 1 is given twice, on rows 2 and 4"),
        (weeks(20, 150), "not from 0 to 100: row 3"),
        (weeks(20, np.nan, 60), "has no value: row 3"),
        (weeks(0, 100), "no rate"),
    ],
)
def test_a_faulty_percentage_is_named(tmp_path, claims, words):
    assert words in refusal(tmp_path, claims, analysis="catastrophe-reporting", data=ROLES)


def test_the_index_and_its_call_spread_match_a_plain_simulation():
    study = example("catastrophe-index")
    study["options"] |= {
        "loss_weeks": 26,
        "reporting_weeks": 1,
        "lower_strike": 2000,
        "upper_strike": 4000,
        "mean_loss": 200,
    }
    outcome, losses = Outcome(study), pd.read_csv(study["data"]["file"])
    sizes, rng = losses.loss / losses.groupby("year").loss.transform("mean"), np.random.default_rng(1)
    edges, distribution = (
        np.array([0, *sizes.quantile([0.6, 0.85]), np.inf]),
        stats.lognorm(*stats.lognorm.fit(sizes, floc=0)),
    )
    index, pool = np.zeros(40_000), distribution.rvs(500_000, rng)
    for low, high, (rate, sd) in zip(edges[:-1], edges[1:], ((1e9, 0), (0.3, 0.2), (0.2, 0.15)), strict=True):
        period = np.repeat(
            np.arange(len(index)), rng.poisson(sizes.between(low, high, "right").sum() / 20 * 182 / 365.25, len(index))
        )
        age = rng.uniform(1, 27, len(period))
        left = np.exp(rng.normal(-(rate + sd**2 / 2) * age, sd * np.sqrt(age)))
        np.add.at(index, period, 200 * rng.choice(pool[(pool > low) & (pool <= high)], len(period)) * (1 - left))
    assert outcome.tables["payoff"][0]["payoff"] == pytest.approx(np.clip(index - 2000, 0, 2000).mean(), rel=0.03)
    assert outcome("total") == pytest.approx(sum(row["amount"] for row in outcome.tables["classes"]), rel=0.005)


def test_the_classes_hold_60_25_and_15_percent_and_years_with_none_count():
    catastrophes = Catastrophes.of(np.random.default_rng(2).lognormal(0, 1, 200), np.resize([0, 1, 3], 200), 4)
    assert catastrophes.counts.mean(axis=1).tolist() == [30, 12.5, 7.5]
    assert (catastrophes.dispersion_p_values() < 0.05).all()


def test_calendar_years_as_periods_and_a_sparse_history_are_warned_of(tmp_path):
    assert "late-first-period" in analyse(tmp_path, weeks(20, 50, 70).assign(week=[2021, 2022, 2023])).warnings
    losses = {"date": np.repeat(np.arange(1990, 2020), 2), "amount": np.random.default_rng(3).lognormal(3, 1.5, 60)}
    assert {"few-catastrophes", "mean-not-kept"} <= run(
        tmp_path, losses, analysis="catastrophe-index", periods=500
    ).warnings
