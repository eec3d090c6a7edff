import numpy as np
import pytest
from scipy import stats

from agloss.analyses.framework.analysis import threaded_work
from agloss.analyses.studies.study import parse_study
from agloss.core.work import Cancelled
from tests.support import ROOT, dates, run, simulated_claims, study_of
from tests.validation.histories import COVERAGE
from tests.validation.measure import CLAIMS_A_YEAR, intervals


def width(outcome, *key):
    lower, upper = outcome.interval(*key)
    return upper - lower


@pytest.mark.parametrize("index", [pytest.param(0, marks=pytest.mark.slow), 1], ids=lambda index: COVERAGE[index].name)
def test_intervals_hold_the_true_mean_total(index):
    """A quick version of the validation script: under 95% coverage, 34 of 40 fails three times in a thousand."""
    truth = CLAIMS_A_YEAR * COVERAGE[index].distribution.mean()
    bounds = np.array([intervals(index, seed, replicates=100)[0] for seed in range(40)])
    assert np.count_nonzero((bounds[:, 0] <= truth) & (truth <= bounds[:, 1])) >= 34
    expected = 3.92 * np.sqrt(CLAIMS_A_YEAR * COVERAGE[index].distribution.moment(2) / 5)
    assert np.mean(bounds[:, 1] - bounds[:, 0]) == pytest.approx(expected, rel=0.1)


@pytest.mark.parametrize("engine", ["auto", "monte-carlo", "exact"])
@pytest.mark.parametrize("arrivals", ["gaps", "counts"])
def test_every_mean_lies_near_the_middle_of_an_interval_as_wide_as_theory_says(engine, arrivals, tmp_path):
    """An interval is stretched to hold its estimate, so one that is misplaced shows as lopsided or too wide."""
    claims = simulated_claims(600, sector=np.random.default_rng(2).choice(["a", "b"], 600))
    options = {"layers": [2000], "bootstrap": 150, "confidence": 80, "periods": 500}
    outcome = run(tmp_path, claims, engine=engine, arrivals=arrivals, **options)
    for sector, amounts in [(None, claims.amount), *claims.groupby("sector").amount]:
        for variable, layer, values in (
            ("total", None, amounts),
            ("count", None, np.ones(len(amounts))),
            ("layer_cost", 1, amounts.clip(upper=2000)),
            ("layer_cost", 2, (amounts - 2000).clip(lower=0)),
        ):
            key = (variable, "mean", layer, sector)
            # The standard error of five years' compound Poisson sum, for one year.
            assert width(outcome, *key) == pytest.approx(2 * 1.282 * np.sqrt(np.sum(values**2)) / 5, rel=0.3)
            assert np.mean(outcome.interval(*key)) == pytest.approx(outcome(*key), abs=0.2 * width(outcome, *key))
    has_interval = {statistic for (_variable, statistic, *_), row in outcome.rows.items() if row["lower"] is not None}
    assert has_interval >= {"mean", "sd", "median", "p99.5", "tvar95"}


@pytest.mark.parametrize("outlier", [pytest.param(1, marks=pytest.mark.slow), 1000])
def test_both_bootstraps_give_the_same_intervals(outlier, tmp_path):
    claims = simulated_claims(200)
    claims.loc[0, "amount"] = 1600.0 * outlier
    options = {"bootstrap": 1200, "confidence": 80, "periods": 4000, "layers": [3000]}
    exact = run(tmp_path, claims, engine="exact", **options)
    simulated = run(tmp_path, claims, engine="monte-carlo", **options)
    for key in (("total", "mean"), ("total", "p95"), ("layer_cost", "tvar90", 2), ("count", "sd")):
        assert simulated.interval(*key) == pytest.approx(exact.interval(*key), abs=0.15 * width(exact, *key))


def test_a_large_sample_keeps_its_narrow_intervals_centred(tmp_path):
    rng = np.random.default_rng(1)
    amounts = rng.gamma(2, 500, 300_000).round(2)
    outcome = run(tmp_path, {"date": dates(rng, 300_000), "amount": amounts}, bootstrap=500)
    assert width(outcome, "amount") == pytest.approx(3.92 * stats.sem(amounts), rel=0.15)
    for key in (("total", "mean"), ("total", "p99.5"), ("count", "p5"), ("amount", "median")):
        assert np.mean(outcome.interval(*key)) == pytest.approx(outcome(*key), abs=0.1 * width(outcome, *key))


def test_uncertain_truncation_widens_the_counts_interval(tmp_path):
    claims = simulated_claims(1500, deductible=np.resize([0] + [1500] * 19, 1500))
    seen = claims[claims.amount > claims.deductible]
    corrected = run(tmp_path, seen, data={"truncated_below": "deductible"}, bootstrap=200)
    plain = run(tmp_path, seen, bootstrap=200)
    assert width(corrected, "count") / corrected("count") > 2 * width(plain, "count") / plain("count")


def test_lower_confidence_gives_narrower_intervals(tmp_path):
    widths = [width(run(tmp_path, simulated_claims(), bootstrap=1000, confidence=level), "count") for level in (80, 95)]
    assert widths[0] / widths[1] == pytest.approx(1.282 / 1.96, rel=0.1)


@pytest.mark.parametrize(("sigma", "warned"), [(0.8, False), (1.5, True)])
def test_a_heavy_tail_is_warned_of(sigma, warned, tmp_path):
    claims = simulated_claims().assign(amount=np.random.default_rng(3).lognormal(7, sigma, 600))
    assert ("heavy-tail" in run(tmp_path, claims, bootstrap=10).warnings) is warned


def test_the_prediction_comes_first_and_survives_cancelling(tmp_path):
    study, reports = parse_study(study_of(tmp_path, simulated_claims(), bootstrap=20_000), ROOT), []

    def cancel_once_predicted(fraction):
        if reports:
            raise Cancelled

    with pytest.raises(Cancelled), threaded_work(cancel_once_predicted) as work:
        for report in study.run(work):
            reports.append(report)
    assert [bool(report.pending) for report in reports] == [True]


def test_the_shortcuts_of_many_replicates_move_no_interval_by_much_of_its_width(tmp_path, monkeypatch):
    def bounds():
        found = run(tmp_path, simulated_claims(), layers=[1000, 12_000], bootstrap=300).result.table("statistics")
        return found.query("variable != 'count' and statistic in ('sd', 'p75', 'p99.5', 'tvar99')")[
            ["lower", "upper"]
        ].to_numpy()

    quick = bounds()
    monkeypatch.setattr("agloss.core.model.bootstrap._are_many", lambda resampling: False)
    monkeypatch.setattr("agloss.core.estimation.smoothing._LARGE_BATCH", 1000)
    full = bounds()
    moved = np.abs(quick - full) / np.diff(full)
    assert 0 < np.median(moved) < 0.002 and np.quantile(moved, 0.95) < 0.01
