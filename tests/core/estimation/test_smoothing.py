import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from agloss.core.estimation.bandwidth import WeightedSample, sheather_jones, silverman
from agloss.core.estimation.density import density
from agloss.core.estimation.distribution import Distribution
from agloss.core.estimation.sketch import sketch_values
from agloss.core.estimation.smoothing import Smoothing, smooth_estimate
from agloss.core.estimation.summary import Levels, summarise_distribution, summarise_simulated
from agloss.core.findings import Code
from tests.support import fit, reference_values

LEVELS = Levels.of([])


def smooth(values, smoothing=Smoothing.MOMENT_PRESERVING, bandwidth=None, **bounds):
    return smooth_estimate(fit(values, **bounds).estimate, smoothing, bandwidth)


@pytest.mark.parametrize("name", ["bandwidth_log_secura", "bandwidth_log_danish_fire"])
def test_bandwidths_match_r(name):
    rows, values = reference_values(name)
    logs, counts = np.unique(np.log(rows.amount), return_counts=True)
    sample = WeightedSample(logs, counts / counts.sum(), counts.sum())
    assert silverman(sample) == pytest.approx(values["silverman"], rel=1e-9)
    assert sheather_jones(sample) == pytest.approx(values["sj_ste_precise"], rel=1e-4)
    assert smooth(rows.amount).kernel.bandwidth == pytest.approx(values["sj_ste_precise"], rel=1e-4)


def test_equal_claims_are_an_atom():
    smoothed = smooth([100] * 5)
    assert (smoothed.distribution.low.tolist(), smoothed.distribution.high.tolist(), smoothed.findings) == (
        [[100]],
        [[100]],
        (),
    )


def test_no_interquartile_range_falls_back_to_the_standard_deviation():
    smoothed = smooth([100] * 10 + [290, 490, 1690])
    assert smoothed.kernel.bandwidth == pytest.approx(0.4754, abs=5e-5)
    assert [found.code for found in smoothed.findings] == [Code.BANDWIDTH_FALLBACK]


def test_the_classic_kernel_is_a_mixture_of_lognormals():
    values, points = np.array([10, 20, 80.0]), np.array([8, 15, 40, 100.0])
    distribution = smooth(values, Smoothing.CLASSIC, 0.3).distribution
    assert distribution.cdf(points) == pytest.approx(
        stats.lognorm.cdf(points[:, None], 0.3, scale=values).mean(axis=1), abs=1e-5
    )
    assert distribution.mean == pytest.approx(values.mean() * np.exp(0.3**2 / 2), rel=1e-5)


@given(st.integers(0, 10_000), st.integers(12, 400), st.floats(0.05, 2.5), st.booleans(), st.booleans())
def test_moments_are_kept_and_no_mass_crosses_a_limit(seed, size, sigma, truncated, limited):
    values = np.random.default_rng(seed).lognormal(5, sigma, size)
    lower = np.quantile(values, 0.3) if truncated else 0
    limit = np.quantile(values, 0.9) if limited else np.inf
    values = np.minimum(values[values > lower], limit)
    smoothed = smooth(values, lower=lower, right_censored=values == limit)
    distribution = smoothed.distribution
    assert smoothed.kernel.bandwidth > 0
    assert distribution.mean == pytest.approx(values.mean(), rel=0.001)
    assert np.sqrt(distribution.variance) == pytest.approx(values.std(), rel=0.02)
    assert lower <= distribution.low.min() <= distribution.high.max() <= limit
    assert distribution.mass[distribution.low == limit].sum() == pytest.approx(np.mean(values == limit))


def test_zeros_stay_an_atom():
    assert smooth([0, 0, *range(5, 23)]).distribution.prob_zero == pytest.approx(0.1)


def test_statistics_of_an_even_spread_match_the_uniform_distribution():
    summary = summarise_distribution(Distribution.of(np.array([0.0]), np.array([10.0]), np.array([1.0])), LEVELS)
    found = (summary.mean, summary.sd, summary.skewness, summary.kurtosis, summary.mean_absolute_deviation)
    assert found == pytest.approx((5, 10 / 12**0.5, 0, -1.2, 2.5))
    assert summary.geometric_mean == pytest.approx(10 / np.e)
    assert summary.figures.tvars[0, LEVELS.column(95)] == pytest.approx(9.75)


def test_statistics_of_simulated_values_match_scipy():
    values = np.random.default_rng(1).gamma(2, 3, 10_000)
    summary = summarise_simulated(values, LEVELS, whole_numbers=False)
    found = (summary.sd, summary.skewness, summary.kurtosis, summary.geometric_mean, summary.mean_absolute_deviation)
    deviation = np.abs(values - values.mean()).mean()
    assert found == pytest.approx(
        (values.std(), stats.skew(values), stats.kurtosis(values), stats.gmean(values), deviation)
    )
    assert summary.figures.quantiles[0] == pytest.approx(
        np.quantile(values, LEVELS.probabilities - 1e-12, method="inverted_cdf")
    )
    assert summary.figures.tvars[0, LEVELS.column(99)] == pytest.approx(np.sort(values)[-100:].mean())


def test_tvar_takes_only_its_share_of_an_atom():
    distribution = Distribution.atoms(np.array([0.0, 100.0]), np.array([0.99, 0.01]))
    assert summarise_distribution(distribution, LEVELS).figures.tvars[0, LEVELS.column(95)] == pytest.approx(20)


def test_atoms_are_drawn_apart_from_the_density():
    rng = np.random.default_rng(1)
    values = np.sort(np.concatenate([np.zeros(30_000), np.full(10_000, 8.0), rng.uniform(0, 8, 60_000)]))
    shape = density(sketch_values(values), draws=len(values))
    assert (shape.atoms.tolist(), shape.atom_mass) == ([0, 8], pytest.approx([0.3, 0.1]))
    assert shape.height == pytest.approx(0.6 / 8, rel=0.1)
