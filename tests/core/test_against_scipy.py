"""The extreme-value mathematics beside scipy's, on simulated data, so that it is held without the public data."""

import numpy as np
import pytest
from scipy import stats

from agloss.core.estimation.sample import Sample
from agloss.core.extremes.excesses import Excesses
from agloss.core.extremes.gev import fit_gev
from agloss.core.extremes.gpd import fit_gpd
from agloss.core.extremes.lmoments import l_moments
from agloss.core.extremes.normality import normality_tests
from agloss.core.extremes.plots import tail_curves
from agloss.core.extremes.risk import LEVELS, normal_risk, tail_risk
from agloss.core.extremes.thresholds import Threshold
from tests.support import fit

CLAIMS = np.sort(100 + stats.genpareto(0.3, scale=50).rvs(2000, random_state=1))


@pytest.mark.parametrize("shape", [-0.2, 0.3])
@pytest.mark.parametrize("limit", [np.inf, 140])
def test_the_gev_fit_and_its_return_levels(shape, limit):
    """Scipy's shape has the opposite sign."""
    maxima = stats.genextreme(-shape, 100, 20).rvs(300, random_state=2)
    seen, is_censored = np.minimum(maxima, limit), maxima > limit
    known = stats.genextreme.fit(stats.CensoredData.right_censored(seen, is_censored), -shape, loc=100, scale=20)
    found, distribution = fit_gev(seen, is_censored), stats.genextreme(*known)
    assert (-found.shape, found.location, found.scale) == pytest.approx(known, rel=2e-3)
    likelihood = np.where(is_censored, distribution.logsf(seen), distribution.logpdf(seen)).sum()
    assert found.log_likelihood == pytest.approx(likelihood, abs=1e-3)
    assert found.return_levels(np.array([10, 200])) == pytest.approx(distribution.isf([0.1, 0.005]), rel=2e-3)


@pytest.mark.parametrize("deductible", [0, 130])
def test_an_empty_block_is_below_its_deductible_or_else_below_every_maximum(deductible):
    maxima = np.sort(stats.genextreme(-0.2, 100, 20).rvs(200, random_state=4))[40:]
    left = np.full(40, max(maxima[0], deductible))
    known = stats.genextreme.fit(stats.CensoredData(maxima, left=left), -0.2, loc=100, scale=20)
    found = fit_gev(maxima, np.zeros(len(maxima), dtype=bool), np.full(40, deductible))
    assert (-found.shape, found.location, found.scale) == pytest.approx(known, rel=2e-3)


def test_the_gpd_fit_and_its_standard_errors():
    found = fit_gpd(Excesses.of(Sample.of(CLAIMS), 100))
    shape, _location, scale = stats.genpareto.fit(CLAIMS - 100, floc=0)
    assert (found.shape, found.scale) == pytest.approx((shape, scale), rel=1e-3)
    assert found.log_likelihood == pytest.approx(stats.genpareto.logpdf(CLAIMS, shape, 100, scale).sum(), abs=1e-3)
    # From the expected information (Smith 1987).
    errors = np.array([1 + shape, scale * np.sqrt(2 * (1 + shape))]) / np.sqrt(len(CLAIMS))
    assert found.standard_errors == pytest.approx(errors, rel=0.05)


def test_value_at_risk_and_shortfall_in_the_tail():
    threshold = Threshold.of(Sample.of(CLAIMS), 100)
    tail = stats.genpareto(threshold.sound_gpd.shape, 100, threshold.sound_gpd.scale)
    found, quantiles = tail_risk(threshold, 0.25), tail.isf((1 - LEVELS) / 0.25)
    assert found.value_at_risk == pytest.approx(quantiles)
    assert found.shortfall == pytest.approx([tail.expect(lb=each, conditional=True) for each in quantiles], rel=1e-5)


def test_value_at_risk_and_shortfall_of_the_normal():
    found, normal = normal_risk(fit(CLAIMS).estimate.distribution), stats.norm(CLAIMS.mean(), CLAIMS.std())
    assert found.value_at_risk == pytest.approx(normal.ppf(LEVELS))
    shortfalls = [normal.expect(lb=each, conditional=True) for each in normal.ppf(LEVELS)]
    assert found.shortfall == pytest.approx(shortfalls, rel=1e-5)


def test_hills_estimate_and_the_mean_excess():
    curves = tail_curves(fit(CLAIMS), np.array([200]))
    threshold, largest = CLAIMS[-201], CLAIMS[-200:]
    assert 1 / curves.alpha == pytest.approx([np.log(largest / threshold).mean()])
    assert curves.mean_excess == pytest.approx([largest.mean() - threshold])


def test_l_moments():
    found = l_moments(CLAIMS, np.ones(len(CLAIMS)))
    assert list(vars(found).values()) == pytest.approx(stats.lmoment(CLAIMS, [1, 2, 3, 4]))


def test_the_statistics_of_normality():
    values = np.sort(stats.t(8).rvs(300, random_state=3))
    found = {test.name: test.statistic for test in normality_tests(values, np.ones(len(values)))}
    for name, short in (("anderson-darling", "ad"), ("cramer-von-mises", "cvm"), ("lilliefors", "ks")):
        known = stats.goodness_of_fit(stats.norm, values, statistic=short, n_mc_samples=1)
        assert found[name] == pytest.approx(known.statistic)
