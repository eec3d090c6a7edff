import numpy as np
import pytest
from scipy import stats

from agloss.core.engines.counts import NegativeBinomial, Tabulated, UnitSum
from agloss.core.engines.near_poisson import NearPoisson, quickened
from agloss.core.estimation.distribution import Distribution
from agloss.core.estimation.smoothing import Smoothing
from agloss.core.findings import Code
from agloss.core.model.frequency.arrivals import ArrivalMethod, fit_arrivals
from agloss.core.model.frequency.history import History
from agloss.core.model.frequency.renewal import renewal_counts
from agloss.core.work import Work
from tests.validation.closed_forms import gamma_distribution

UNIT = Tabulated(1, 2, np.array([[0.5, 0.3, 0.0, 0.2]]))
DISTRIBUTIONS = [
    UNIT,
    UnitSum(UNIT, 5, 0.25),
    UnitSum(UNIT, 0, 0.5),
    *(NegativeBinomial.matching(np.array([9.0]), np.array([variance])) for variance in (3.5, 9, 25)),
]


def arrivals(times, length, horizon, method=ArrivalMethod.AUTO, share=1.0, units=True):
    history, rng = History(np.asarray(times, dtype=float), length, units), np.random.default_rng(1)
    return fit_arrivals(history, method, horizon, np.array([share]), Smoothing.MOMENT_PRESERVING, rng, Work())


@pytest.mark.parametrize("distribution", DISTRIBUTIONS)
def test_generating_function_cumulants_and_draws_describe_one_distribution(distribution):
    z = np.exp(-2j * np.pi * np.arange(257) / 512)
    mass = np.fft.irfft(np.exp(distribution.log_generating((z - 1)[None])))[0].clip(0)
    tabulated = Tabulated(0, 1, mass[None, :150])
    assert tabulated.cumulants == pytest.approx(distribution.cumulants, rel=1e-4)
    drawn = distribution.draw(np.random.default_rng(1), 0, 100_000)
    assert np.cumsum(np.bincount(drawn, minlength=512)) / 100_000 == pytest.approx(np.cumsum(mass), abs=0.006)


@pytest.mark.parametrize("mean", [0.1, 3, 197, 2000])
def test_exponential_gaps_give_poisson_counts(mean):
    gaps = gamma_distribution(shape=1)
    distribution = renewal_counts(gaps, mean * gaps.mean, fine=True).distribution
    assert distribution.mass[0] == pytest.approx(stats.poisson.pmf(distribution.low[0], mean), abs=1e-5)
    assert distribution.mean == pytest.approx(mean, rel=1e-6)


@pytest.mark.parametrize("mean", [0.4, 50, 2400, 1e6])
@pytest.mark.parametrize("fine", [True, False])
def test_gamma_gaps_match_every_second_event_of_a_poisson_process(mean, fine):
    gaps = gamma_distribution(shape=2)
    cumulants = renewal_counts(gaps, mean * gaps.mean, fine=fine).cumulants[:, 0]
    variance = mean / 2 + (1 - np.exp(-4 * mean)) / 8
    assert cumulants[:2] == pytest.approx([mean, variance], rel=0.001 if fine else 0.015)


def test_equal_gaps_give_one_of_two_counts():
    distribution = renewal_counts(
        Distribution.atoms(np.array([1.0]), np.array([1.0])), np.array([10.25]), fine=True
    ).distribution
    assert distribution.cdf(np.array([9.0, 10, 11])) == pytest.approx([0, 0.75, 1], abs=1e-3)


@pytest.mark.parametrize(("claims", "method"), [(99, ArrivalMethod.GAPS), (100, ArrivalMethod.COUNTS)])
def test_counts_are_chosen_from_one_claim_a_unit(claims, method):
    fitted = arrivals(np.random.default_rng(1).integers(100, size=claims), 100, 30.5)
    assert fitted.method is method
    assert fitted.estimate.counts.cumulants[0] == pytest.approx(claims * 0.305)


def test_units_without_claims_count():
    fitted = arrivals(np.repeat(np.arange(0, 40, 2), 4), 40, 10)
    assert fitted.estimate.counts.cumulants[:2, 0] == pytest.approx([20, 40])


@pytest.mark.parametrize(("counts", "variance"), [([10, 30, 20], 100), ([19, 21, 20], 20)])
def test_few_units_are_negative_binomial_or_poisson(counts, variance):
    fitted = arrivals(np.repeat([0, 1, 2], counts), 3, 1)
    assert fitted.estimate.counts.cumulants[:2, 0] == pytest.approx([20, variance])
    assert [found.code for found in fitted.findings] == [Code.FEW_PERIODS]


def test_truncation_raises_the_mean_and_variance_of_a_unit():
    fitted = arrivals(np.repeat([0, 1, 2], [10, 30, 20]), 3, 2, share=0.5)
    assert fitted.estimate.counts.cumulants[:2, 0] == pytest.approx([2 * 40, 2 * (40 + 80 / 0.25)])


@pytest.mark.parametrize(("years", "dispersion"), [(1, 0), (5, 0), (5, 4)])
def test_intervals_from_few_years_hold_the_true_rate(years, dispersion):
    rng, held = np.random.default_rng(1), []
    for _history in range(300):
        rates = rng.gamma(100 / dispersion, dispersion, years) if dispersion else np.full(years, 100)
        source = arrivals(np.repeat(np.arange(years), rng.poisson(rates)), years, 1).source
        lower, upper = np.quantile(source.batch(np.ones(200), rng, Work()).counts.cumulants[0], [0.025, 0.975])
        held.append(lower <= 100 <= upper)
    assert np.mean(held) >= 0.92


def test_a_sector_that_started_late_is_pointed_out():
    fitted = arrivals(np.random.default_rng(1).integers(500, 1000, size=100), 1000, 365)
    assert Code.QUIET_STRETCH in {found.code for found in fitted.findings}


def test_a_count_near_poissons_is_quickened_and_no_other():
    counts = np.arange(400)
    near, lumpy = (
        stats.nbinom(400, 0.8).pmf(counts),
        (stats.poisson(40).pmf(counts) + stats.poisson(160).pmf(counts)) / 2,
    )
    series, table = (quickened(Tabulated.trimmed(0, 1, mass[None])) for mass in (near, lumpy))
    offset = np.array([[-0.001, -0.02 + 0.05j, -0.05 - 0.1j]])
    assert isinstance(table, Tabulated) and isinstance(series, NearPoisson)
    assert np.exp(series.log_generating(offset)) == pytest.approx((1 - offset / 4) ** -400, abs=1e-6)


def test_far_from_one_a_quickened_count_never_follows_its_series_astray():
    """A rare busy spell gives the series a fourth term that takes it above zero there."""
    counts = np.arange(400)
    mass = 0.9999 * stats.poisson(180).pmf(counts) + 0.0001 * stats.poisson(270).pmf(counts)
    near = NearPoisson(Tabulated.trimmed(0, 1, mass[None]))
    assert near.series(np.array([[-0.9 + 0j, -0.95 + 0.01j]])) is None
    for offset in ([[-1 + 0j]], [[-0.9 + 0j, -0.95 + 0.01j]]):
        assert near.log_generating(np.array(offset)).real.max() < -50
