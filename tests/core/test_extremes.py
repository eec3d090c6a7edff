import numpy as np
import pytest
from scipy import stats

from agloss.core.estimation.sample import Sample
from agloss.core.extremes.excesses import Excesses
from agloss.core.extremes.gpd import fit_gpd, pareto_alpha
from agloss.core.extremes.lmoments import LMoments, l_moments
from agloss.core.extremes.normality import normality_tests
from agloss.core.extremes.plots import tail_curves
from agloss.core.extremes.records import Exceedances, history_needed, long_run_share
from agloss.core.extremes.tail import TailRequest, fit_tail
from agloss.core.extremes.thresholds import Threshold
from tests.support import fit, reference_values


def counted(values):
    distinct, counts = np.unique(values, return_counts=True)
    return distinct, counts.astype(float)


@pytest.mark.parametrize(
    ("rank", "none_in_12", "one_in_24", "none_in_36", "sd"),
    [
        (1, 0.909090909, 0.139860140, 0.769230769, 0.616),
        (3, 0.749586292, 0.294263722, 0.452515227, 1.058),
        (5, 0.616120709, 0.342047554, 0.264083964, 1.355),
    ],
)
def test_gumbels_published_table(rank, none_in_12, one_in_24, none_in_36, sd):
    found = [Exceedances(120, future, rank).probabilities[count] for future, count in ((12, 0), (24, 1), (36, 0))]
    assert found == pytest.approx([none_in_12, one_in_24, none_in_36], abs=1e-9)
    assert Exceedances(120, 36, rank).sd == pytest.approx(sd, abs=5e-4)


def test_the_median_rank_and_the_history_needed():
    assert Exceedances(120, 12, 60).probabilities[6] == pytest.approx(0.215047, abs=1e-6)
    assert history_needed(1, 0.1, 0.95) == 29
    needed = history_needed(4, 0.1, 0.95)
    assert long_run_share(needed, 4, 0.95) <= 0.1 < long_run_share(needed - 1, 4, 0.95)


def test_the_rare_event_limit_is_near_for_a_long_history():
    case = Exceedances(100_000, 50_000, 2)
    assert case.rare_event_limit[:10] == pytest.approx(case.probabilities[:10], rel=1e-3)


@pytest.mark.parametrize("threshold", [10, 20])
def test_the_generalised_pareto_fit_is_evds(threshold):
    claims, known = reference_values(f"gpd_danish_{threshold}")
    excesses = Excesses.of(Sample.of(claims.amount), threshold)
    found = fit_gpd(excesses)
    assert len(excesses) == known["exceedances"] and found.converged
    figures = [found.shape, found.scale, *found.standard_errors, found.log_likelihood]
    assert figures == pytest.approx([known[key] for key in ("shape", "scale", "shape_se", "scale_se", "loglik")], 1e-4)


def test_hills_estimate_is_rs():
    claims, known = reference_values("hill_danish")
    curves = tail_curves(fit(claims.amount), np.array([row["k"] for row in known]))
    assert curves.thresholds[::-1] == pytest.approx([row["threshold"] for row in known])
    assert 1 / curves.alpha[::-1] == pytest.approx([row["shape"] for row in known], 1e-9)
    assert curves.mean_excess == pytest.approx(
        [(claims.amount[claims.amount > u] - u).mean() for u in curves.thresholds]
    )


def test_l_moments_are_lmoments3s_and_the_distances_the_papers():
    claims, known = reference_values("lmoments_danish_10")
    assert vars(l_moments(*counted(claims.amount[claims.amount > 10] - 10))) == pytest.approx(known, 1e-9)
    point = LMoments(1, 1, 0.8329, 0.7135)
    assert (point.distance, point.vertical_distance) == pytest.approx((0.0135, 0.0240), abs=1e-4)


def test_normality_tests_are_nortests():
    claims, known = reference_values("normality_log_secura")
    tests = normality_tests(*counted(np.log(claims.amount)))
    assert len(tests) == 4
    for test in tests:
        own = known[test.name.replace("-", "_")]
        assert (test.statistic, test.p_value) == pytest.approx((own["statistic"], own["p_value"]), 1e-6)


@pytest.mark.parametrize("kind", ["plain", "censored", "truncated", "ceiling"])
def test_a_simulated_pareto_tail_is_recovered(kind):
    rng = np.random.default_rng(3)
    values = 100 * (1 + rng.pareto(2, 60_000))
    limits, lower = rng.choice([400, 1000, 5000], len(values)), rng.choice([0, 250, 500], len(values))
    sample = {
        "plain": Sample.of(values),
        "censored": Sample.of(np.minimum(values, limits), right_censored=values > limits),
        "truncated": Sample.of(values, lower=lower).take(values > lower),
        "ceiling": Sample.of(values[values < 3000], upper=3000),
    }[kind]
    excesses = Excesses.of(sample, 200)
    found = fit_gpd(excesses)
    assert pareto_alpha(excesses, 200) == pytest.approx(2, abs=0.06)
    assert (np.abs([found.shape - 0.5, found.scale - 100]) < 3 * np.array(found.standard_errors)).all()
    assert found.standard_errors[0] < 0.03


@pytest.mark.parametrize("limit", [np.inf, 4])
def test_p_values_are_uniform_under_the_distribution_and_small_against_it(limit):
    rng = np.random.default_rng(5)

    def tested(values, seed):
        return Threshold.of(Sample.of(np.minimum(values, limit), right_censored=values > limit), 1).tested(99, seed)

    fair = [tested(1 + rng.pareto(1.5, 80), seed) for seed in range(60)]
    assert stats.kstest([each.pareto_p for each in fair], "uniform").pvalue > 0.01
    assert stats.kstest([each.gpd_p for each in fair if each.sound_gpd], "uniform").pvalue > 0.01
    assert tested(1 + rng.gamma(4, 0.3, 300), 0).pareto_p < 0.02


def test_many_danish_replicates_have_no_variance():
    claims, _known = reference_values("gpd_danish_10")
    tail, _findings = fit_tail(fit(claims.amount), TailRequest(10), np.random.default_rng(1))
    assert 0.4 < np.mean(tail.replicates(np.random.default_rng(2), 2000).shape >= 0.5) < 0.55
