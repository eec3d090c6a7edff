import numpy as np
import pandas as pd
import pytest
from scipy import stats

from agloss.core.engines import simulation
from agloss.core.engines.compound import Compound, Part
from agloss.core.engines.counts import Tabulated
from agloss.core.engines.exact import ACCURACY, exact_figures, exact_summary
from agloss.core.engines.strata import FINE_TABLE, ClaimSampler
from agloss.core.engines.variables import (
    COUNT,
    TOTAL,
    LayeredAmounts,
    LayerSums,
    Measure,
    Variable,
    predicted_variables,
)
from agloss.core.estimation.distribution import Distribution
from agloss.core.estimation.summary import Levels
from agloss.core.work import Work
from tests.support import fit, reference_file
from tests.validation.closed_forms import CASES, PoissonGamma, gamma_distribution, poisson
from tests.validation.measure import closed_form_error

LEVELS = Levels.of([])
COST = Measure.LAYER_COST


def compound(counts, distribution, variable=TOTAL, cuts=()):
    return Compound(
        (Part(counts, LayeredAmounts(distribution, cuts, fine=True).terms(variable)),), variable.whole_numbers
    )


def solve(*arguments):
    return exact_summary(compound(*arguments), LEVELS, Work())


def simulate(counts, distribution, periods, cuts=()):
    sampler = ClaimSampler(LayeredAmounts(distribution, cuts), 0, FINE_TABLE)
    return simulation.simulate(sampler, counts, periods, np.random.default_rng, Work())


@pytest.mark.parametrize("case", CASES, ids=str)
def test_the_exact_engine_matches_closed_forms(case):
    assert closed_form_error(case) < 0.002


@pytest.mark.parametrize("case", CASES, ids=str)
def test_a_replicates_small_lattice_is_close_to_the_closed_form(case):
    figures = exact_figures(case.compound(), LEVELS)
    # Narrow humps far apart are blurred by a few steps of the lattice, which spans about twenty standard deviations.
    blur = 0.15 * figures.sd[0] if case.rare else 0
    for percent in (5, 50):
        assert figures.quantiles[0, LEVELS.column(percent)] == pytest.approx(case.quantile(percent / 100), rel=0.02)
    assert figures.quantiles[0, LEVELS.column(99.5)] == pytest.approx(case.quantile(0.995), rel=0.005, abs=blur)
    assert figures.tvars[0, LEVELS.column(99)] == pytest.approx(case.tvar(0.99), rel=0.005, abs=blur)


@pytest.mark.parametrize("case", CASES, ids=str)
def test_the_lattices_own_moments_pass_their_check(case):
    assert exact_summary(case.compound(), LEVELS, Work()).error < ACCURACY


@pytest.mark.parametrize("mean", [1e-12, 1e-6])
def test_round_off_in_an_all_but_empty_variable_raises_no_alarm(mean):
    assert max(solve(poisson(mean), gamma_distribution(), variable).error for variable in (TOTAL, COUNT)) < ACCURACY


def test_sectors_multiply():
    parts = (*PoissonGamma(3).compound().parts, *PoissonGamma(5).compound().parts)
    figures = exact_summary(Compound(parts, whole_numbers=False), LEVELS, Work()).summary.figures
    assert figures.quantiles[0, LEVELS.column(99)] == pytest.approx(PoissonGamma(8).quantile(0.99), rel=1e-4)
    assert figures.prob_zero == pytest.approx(np.exp(-8))


@pytest.mark.parametrize("mean", [0.1, 30, 2_000_000])
def test_counts_are_whole_numbers_that_match_scipy(mean):
    summary = solve(poisson(mean), gamma_distribution(), COUNT).summary
    assert summary.figures.quantiles[0] == pytest.approx(stats.poisson.ppf(LEVELS.probabilities, mean), abs=mean > 1e6)
    assert (summary.skewness, summary.kurtosis) == pytest.approx((mean**-0.5, 1 / mean))


@pytest.mark.parametrize("claims", [1, 1_000_000])
def test_a_layer_that_is_nearly_always_empty(claims):
    """Above any point an exponential amount's excess is exponential again."""
    cut = np.log(claims / 0.02)
    solved = solve(poisson(claims), gamma_distribution(shape=1), Variable(COST, 2), (cut,))
    figures, counts = solved.summary.figures, np.arange(1, 8)
    tail = stats.poisson.pmf(counts, 0.02) @ stats.gamma.sf(figures.quantiles[0, LEVELS.column(99.5)], counts)
    assert (figures.prob_zero[0], figures.mean[0], tail) == pytest.approx((np.exp(-0.02), 0.02, 0.005), rel=0.002)
    assert figures.quantiles[0, LEVELS.column(95)] == 0


def test_a_layers_limit_stays_an_atom():
    summary = solve(poisson(0.1), gamma_distribution(), Variable(COST, 2), (1.0, 1.7)).summary
    assert summary.figures.quantiles[0, LEVELS.column(99)] == pytest.approx(0.7, rel=1e-9)
    reaches, exhausts = 0.1 * stats.gamma.sf([1, 1.7], 2)
    atoms = summary.distribution.low[0] == summary.distribution.high[0]
    at_limit = summary.distribution.mass[0, atoms & np.isclose(summary.distribution.low[0], 0.7, rtol=1e-3)].sum()
    assert at_limit == pytest.approx(exhausts * np.exp(-reaches), rel=0.01)


def test_a_rare_empty_period_does_not_wrap_round_the_lattice():
    counts = Tabulated(0, 1000, np.array([[0.001, 0.999]]))
    figures = solve(counts, gamma_distribution()).summary.figures
    assert figures.quantiles[0, LEVELS.column(99)] == pytest.approx(stats.gamma.ppf(0.989 / 0.999, 2000), rel=0.002)


def test_the_engine_says_when_it_cannot_reach_its_accuracy():
    distribution = Distribution.atoms(np.array([1e-25, 1.0]), np.array([0.9, 0.1]))
    assert solve(poisson(2), distribution).error > ACCURACY
    assert solve(poisson(2), gamma_distribution()).error < ACCURACY


def test_danish_amounts_unsmoothed_with_poisson_counts():
    distribution = fit(pd.read_csv(reference_file("danish_fire.csv")).amount).estimate.distribution
    sums = simulate(poisson(197), distribution, 300_000, (2, 10))
    for variable, expected in zip(
        [TOTAL, *(Variable(COST, k) for k in (1, 2, 3))], [1131.0, 390.8, 288.3, 564.9], strict=True
    ):
        figures = solve(poisson(197), distribution, variable, (2, 10)).summary.figures
        assert figures.quantiles[0, LEVELS.column(99.5)] == pytest.approx(expected, abs=0.15)
        assert np.quantile(sums.of(variable), 0.995) == pytest.approx(expected, rel=0.01)


def test_the_simulation_matches_one_done_claim_by_claim():
    rng, cuts = np.random.default_rng(5), (0.0, 1.0, 4.0)
    period = np.repeat(np.arange(100_000), rng.poisson(6, 100_000))
    claims = rng.gamma(2, size=len(period))
    sums = simulate(poisson(6), gamma_distribution(), 100_000, cuts)
    for variable, terms in (
        (TOTAL, claims),
        (Variable(COST, 3), np.clip(claims - 1, 0, 3)),
        (Variable(Measure.TOTAL, 4), claims * (claims >= 4)),
        (Variable(Measure.COUNT, 2), claims < 1),
    ):
        assert stats.ks_2samp(sums.of(variable), np.bincount(period, terms, 100_000)).statistic < 0.008
    assert not sums.of(Variable(COST, 1)).any()


def test_layers_add_up_to_the_total_in_every_period():
    sums = simulate(poisson(20), gamma_distribution(), 5000, (0.5, 2.0, 2.0, 7.0))
    assert sums.costs.sum(axis=0) == pytest.approx(sums.of(TOTAL))
    assert len(predicted_variables((2, 10))) == 11


def test_an_amount_on_a_cut_belongs_to_the_layer_above():
    sums = simulate(poisson(3), Distribution.atoms(np.array([2.0]), np.array([1.0])), 1000, (2.0,))
    assert not sums.counts[0].any()
    assert np.array_equal(sums.totals[1], 2 * sums.counts[1])


def test_the_lookup_table_does_not_cut_the_tail():
    distribution = Distribution.atoms(np.array([1.0, 1e9]), np.array([1 - 1e-6, 1e-6]))
    totals = simulate(poisson(1000), distribution, 40_000).of(TOTAL)
    assert 20 < np.count_nonzero(totals > 1e9) < 62
    assert totals[totals < 1e9].max() < 1200


def test_a_period_may_hold_more_claims_than_a_block():
    sums = simulate(poisson(400_000), gamma_distribution(), 20)
    assert sums.of(TOTAL) / sums.of(COUNT) == pytest.approx(2, rel=0.005)


def test_the_drawn_distribution_keeps_its_tail_across_several_lattices():
    distribution = Distribution.atoms(np.geomspace(1, 1e5, 400), np.geomspace(1, 1e-6, 400)).normalised()
    summary = exact_summary(compound(poisson(3), distribution), LEVELS, Work()).summary
    assert summary.distribution.quantile(LEVELS.probabilities)[0, -5:] == pytest.approx(
        summary.figures.quantiles[0, -5:], rel=0.02
    )
    assert summary.distribution.mean[0] == pytest.approx(summary.mean, rel=0.02)


def test_a_layers_cost_from_counts_and_totals_is_the_sum_of_each_claims_part_in_it():
    claims, cuts = np.random.default_rng(1).lognormal(7, 1, 500), (500.0, 2000.0)
    layer = np.searchsorted(cuts, claims, side="right")
    sums = LayerSums.from_totals(np.bincount(layer).astype(float), np.bincount(layer, claims), cuts)
    parts = [claims.clip(0, 500), (claims - 500).clip(0, 1500), (claims - 2000).clip(0)]
    assert sums.costs == pytest.approx(np.sum(parts, axis=1))
