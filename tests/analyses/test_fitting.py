import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import agloss
from tests.support import (
    reference_entry,
    reference_file,
    reference_values,
    refusal,
    run,
    simulated_claims,
)
from tests.validation.mixtures import GENERATORS

POISSON, GAMMA = {"family": "poisson", "mean": 4}, {"family": "gamma", "shape": 2, "scale": 500}


def fits(outcome, sector=None):
    return {row["model"]: row for row in outcome.tables["fits"] if row["sector"] == sector}


def parameters(outcome, model):
    return {row["parameter"]: row["value"] for row in outcome.tables["parameters"] if row["model"] == model}


class Total:
    def __init__(self, **options):
        self.result = agloss.run(
            {"analysis": "compound", "options": {"frequency": POISSON, "severity": GAMMA} | options}
        )
        self.figures = self.result.table("statistics").set_index(["method", "statistic"]).value
        self.notes = [(note["code"], note["text"]) for note in self.result.to_dict()["notes"]]


@pytest.mark.parametrize("family", ["lognormal", "weibull", "gamma"])
def test_censored_fits_are_rs(tmp_path, family):
    claims, expected = reference_values(f"mle_loss_alae_{family}")
    outcome = run(tmp_path, claims, analysis="fit", data={"right_censored": "censored"})
    assert parameters(outcome, family) | {"loglik": fits(outcome)[family]["log_likelihood"]} == pytest.approx(
        expected, rel=1e-6
    )
    assert len(fits(outcome)) == 9 and next(iter(fits(outcome))) == "lognormal"


@pytest.mark.parametrize(
    ("file", "floor", "expected"),
    [
        ("wisconsin_property.csv", "deductible", (6.641744, 2.037391, -32847.3978)),
        ("secura.csv", 1_200_000, (14.325767, 0.501463, -5503.2682)),
    ],
)
def test_truncated_lognormal_fits_are_the_method_pages(tmp_path, file, floor, expected):
    claims = pd.read_csv(reference_file(file)).query(f"amount > {floor}").drop(columns="sector", errors="ignore")
    outcome = run(tmp_path, claims, analysis="fit", data={"truncated_below": floor}, models=["lognormal"])
    assert tuple(parameters(outcome, "lognormal").values()) == pytest.approx(expected[:2], abs=5e-6)
    assert fits(outcome)["lognormal"]["log_likelihood"] == pytest.approx(expected[2], abs=1e-4)


@pytest.mark.parametrize("period", ["day", "1 day"])
def test_counts_include_the_days_with_no_claim(tmp_path, period):
    counts = np.random.default_rng(1).poisson(0.8, 400)
    counts[[0, -1]] = 1
    claims = {"date": np.repeat(np.datetime64("2020-01-01") + np.arange(400), counts), "amount": 1}
    outcome = run(tmp_path, claims, analysis="fit", variable="count", period=period)
    likelihood = stats.poisson.logpmf(counts, counts.mean()).sum()
    assert fits(outcome)["poisson"]["log_likelihood"] == pytest.approx(likelihood)
    assert fits(outcome)["poisson"]["bic"] == pytest.approx(np.log(400) - 2 * likelihood)


def test_totals_are_of_whole_calendar_months_by_sector(tmp_path):
    claims = simulated_claims(3000, sector=np.resize(["a", "b", "b"], 3000)).query("date >= '2020-01-20'")
    outcome = run(tmp_path, claims, analysis="fit", variable="total", period="month", models=["normal"])
    own = claims.query("sector == 'a' and date >= '2020-02-01'")
    totals = own.groupby(own.date.dt.to_period("M")).amount.sum()
    assert fits(outcome, "a")["normal"]["log_likelihood"] == pytest.approx(
        stats.norm.logpdf(totals, totals.mean(), totals.std(ddof=0)).sum()
    )
    assert "partial-periods" in outcome.notes


def test_delays_are_corrected_for_the_claims_not_yet_reported(tmp_path):
    rng = np.random.default_rng(2)
    occurred = rng.uniform(0, 500, 9000)
    reported = occurred + rng.exponential(200, 9000)
    days = [np.datetime64("2020-01-01") + each[reported < 500].astype(int) for each in (occurred, reported)]
    settings = {"data": {"report_time": "told"}, "variable": "delay", "models": ["exponential"]}
    outcome = run(tmp_path, dict(zip(("date", "told"), days, strict=True)), analysis="fit", **settings)
    assert 1 / parameters(outcome, "exponential")["rate"] == pytest.approx(200, rel=0.07)


def test_the_search_recommends_the_number_of_components(tmp_path):
    rng = np.random.default_rng(3)
    amounts = np.concatenate([rng.exponential(300, 700), rng.normal(2000, 150, 400), rng.normal(5000, 500, 400)])
    outcome = run(tmp_path, {"amount": amounts}, analysis="fit", search=6)
    assert "number of components is 3" in " ".join(str(outcome.result).split())
    assert next(iter(fits(outcome))).startswith("exponential + ")


def test_a_failed_fit_says_so_and_stops_no_other(tmp_path):
    outcome = run(tmp_path, {"amount": [10, 20, 20]}, analysis="fit", models=["3 gamma", "lomax", "exponential"])
    assert [row["status"] for row in fits(outcome).values()] == ["fitted", "boundary", "too-few-values"]
    assert {"fit-failed", "fit-on-boundary"} <= outcome.warnings


@pytest.mark.parametrize("amounts", [[100] * 5, [0, 0, 0], [7], [0, 5], [1e-20, 1e20, 5]])
def test_degenerate_samples_get_a_report(tmp_path, amounts):
    assert len(fits(run(tmp_path, {"amount": amounts}, analysis="fit", search=3))) >= 9


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"models": ["lognormol"]}, "Did you mean “lognormal”"),
        ({"models": ["2 poisson"]}, "is for counts"),
        ({"models": ["pareto + normal"]}, "Use Lomax"),
        ({"models": ["40 normal"]}, "limit of 8"),
        ({"variable": "delay"}, "report_time"),
        ({"variable": "count", "period": "9 years"}, "no whole"),
    ],
)
def test_bad_options_are_named(tmp_path, options, words):
    assert words in refusal(tmp_path, simulated_claims(50), analysis="fit", **options)


def test_the_method_pages_chances():
    chances = Total(survival_at=[10_000]).result.table("survival").set_index("method").survival
    expected = {
        "fft": 0.020184,
        "panjer": 0.020184,
        "normal": 0.007153,
        "normal-power": 0.021349,
        "edgeworth": 0.021681,
        "translated-gamma": 0.020341,
        "esscher": 0.020289,
    }
    assert chances.drop("monte-carlo").to_dict() == pytest.approx(expected, abs=1e-6)
    assert chances["monte-carlo"] == pytest.approx(0.020184, abs=0.0015)


@pytest.mark.parametrize("mean", [0.05, 4, 10_000])
def test_panjer_and_fft_are_exact_to_a_ten_thousandth(mean):
    counts = np.arange(max(int(0.9 * mean) - 50, 1), int(1.1 * mean) + 50)
    true = optimize.brentq(
        lambda x: stats.poisson.pmf(counts, mean) @ stats.gamma.sf(x, 2 * counts, scale=500) - 0.005, 1, 1e8
    )
    figures = Total(frequency=POISSON | {"mean": mean}, methods=["panjer", "fft"]).figures
    assert [figures[method, "p99.5"] for method in ("panjer", "fft")] == pytest.approx([true, true], rel=1e-4)


@pytest.mark.parametrize(
    ("name", "frequency"), [("poisson", POISSON), ("negbin", {"family": "negative binomial", "size": 2, "prob": 1 / 3})]
)
def test_a_table_of_amounts_gives_actuars_percentiles(name, frequency):
    quantiles = reference_entry(f"panjer_{name}_discrete")["values"]["quantiles"]
    severity = {"family": "discrete", "values": [1, 2, 3, 4, 5], "probabilities": [0.4, 0.3, 0.15, 0.1, 0.05]}
    figures = Total(
        frequency=frequency, severity=severity, percentiles=[round(100 * each["p"], 1) for each in quantiles]
    ).figures
    for method in ("panjer", "fft"):
        assert [figures[method, f"p{100 * each['p']:.4g}"] for each in quantiles] == [each["x"] for each in quantiles]


@pytest.mark.parametrize(
    "frequency",
    [
        {"family": "binomial", "size": 40, "prob": 0.7},
        {"family": "geometric", "mean": 30},
        [POISSON | {"mean": 20, "weight": 0.7}, POISSON | {"mean": 60, "weight": 0.3}],
    ],
)
def test_the_sound_methods_agree_for_every_frequency(frequency):
    severity = [GAMMA | {"weight": 0.9}, {"family": "normal", "mean": 9000, "sd": 100, "weight": 0.1}]
    figures = Total(frequency=frequency, severity=severity).figures
    for statistic in ("p50", "p99.5", "tvar99"):
        for method, tolerance in (("panjer", 3e-4), ("monte-carlo", 0.03), ("esscher", 0.06)):
            assert figures[method, statistic] == pytest.approx(figures["fft", statistic], rel=tolerance)


def test_a_method_outside_its_range_or_without_its_moments_says_so():
    skew = Total(severity={"family": "lognormal", "meanlog": 5, "sdlog": 1.3})
    outside = " ".join(text for code, text in skew.notes if code == "outside-range")
    assert "Normal power" in outside and "Edgeworth" in outside and "esscher" not in skew.figures
    heavy = Total(severity={"family": "pareto", "shape": 0.9, "min": 10})
    assert heavy.figures["fft", "mean"] == np.inf and "infinite-mean" in dict(heavy.notes)
    assert "esscher" in Total(severity={"family": "pareto", "shape": 0.9, "min": 10}, max_claim=500).figures


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"severity": {"family": "gamma", "shape": 2}}, "shape, scale"),
        ({"severity": GAMMA | {"scale": -1}}, "scale: Give a number"),
        ({"severity": [GAMMA | {"weight": 0.5}, GAMMA | {"weight": 0.4}]}, "add up to 0.9"),
        ({"frequency": GAMMA}, "is for amounts"),
        ({"frequency": "poisson"}, "no claims to fit to"),
    ],
)
def test_a_bad_frequency_or_severity_is_named(options, words):
    with pytest.raises(agloss.InputError, match=words):
        Total(**options)


def truncated_book():
    """A thousand lognormal claims a year, behind deductibles and under a limit."""
    claims = simulated_claims(5000, deductible=np.random.default_rng(9).choice([0, 1500], 5000))
    return claims[claims.amount > claims.deductible], {"truncated_below": "deductible", "limit": 6000}


def test_a_total_fitted_to_truncated_claims_is_of_them_all(tmp_path):
    claims, data = truncated_book()
    outcome = run(tmp_path, claims, analysis="compound", data=data, frequency="poisson", methods=["fft"])
    assert outcome.tables["statistics"][0]["value"] == pytest.approx(1000 * np.exp(7.5), rel=0.04)
    assert outcome.json["options"]["severity"] == "lognormal"


@pytest.mark.parametrize("engine", ["auto", "monte-carlo"])
def test_the_loss_model_takes_fitted_models_and_shows_both_predictions(tmp_path, engine):
    claims, data = truncated_book()
    options = {"layers": [6000], "bootstrap": 60, "periods": 5000, "bootstrap_periods": 300, "engine": engine}
    outcome = run(tmp_path, claims, data=data, amount_model="lognormal", count_model="poisson", **options)
    distribution = stats.lognorm(1, scale=np.exp(7))
    lower, upper = outcome.interval("layer_cost", layer=2)
    assert lower < 1000 * distribution.expect(lambda x: x - 6000, lb=6000) < upper < 1.8 * lower
    assert outcome("count") == pytest.approx(1000, rel=0.03)
    assert outcome("count", "sd") ** 2 == pytest.approx(outcome("count"), rel=0.05)
    top = next(row for row in outcome.tables["comparison"] if row["layer"] == 2)
    assert top["nonparametric"] < top["value"] / 100 and "tail-censored" not in outcome.notes


def test_one_sector_takes_a_mixture_of_counts_and_the_other_keeps_its_own(tmp_path):
    counts = GENERATORS["claims a day"].draw(np.random.default_rng(1)).astype(int)
    days = np.repeat(np.datetime64("2020-01-01") + np.arange(len(counts)), counts)
    claims = pd.concat(
        [
            simulated_claims(len(days), sector="a").assign(date=days),
            simulated_claims(200, sector="b").assign(date=days[::45][:200]),
        ]
    )
    own = {"a": {"count_model": "2 poisson", "count_period": "day", "amount_model": "2 exponential"}}
    outcome, plain = run(tmp_path, claims, sectors=own, bootstrap=40), run(tmp_path, claims)
    assert outcome("count", sector="a") == pytest.approx(365.25 * counts.mean(), rel=1e-4)
    assert outcome("count", "sd", sector="a") == pytest.approx(np.sqrt(365.25 * counts.var()), rel=0.04)
    assert outcome("total", "p99", sector="b") == plain("total", "p99", sector="b")


def test_fitted_counts_follow_growth_and_reach_the_programmes(tmp_path):
    claims, settings = simulated_claims(2000), {"exposure_growth": 10, "count_model": "negative-binomial"}
    plain = run(tmp_path, claims, exposure_growth=10)
    assert run(tmp_path, claims, **settings)("count") == pytest.approx(plain("count"), rel=0.01)
    programmes = [{"name": "x", "deductible": 20_000}]
    outcome = run(
        tmp_path,
        claims,
        analysis="programmes",
        programmes=programmes,
        amount_model="lognormal",
        periods=2000,
        bootstrap=20,
    )
    ceded = next(
        row["value"] for row in outcome.tables["programmes"] if (row["party"], row["statistic"]) == ("ceded", "mean")
    )
    logs = np.log(claims.amount)
    assert ceded == pytest.approx(
        400 * stats.lognorm(logs.std(ddof=0), scale=np.exp(logs.mean())).expect(lambda x: x - 20_000, lb=20_000),
        rel=0.01,
    )
