import numpy as np
import pytest

from agloss.core.reserving.calendar_trend import fit_calendar_trend
from tests.triangles import reference_grid, triangle_of

AHEAD = np.add.outer(np.arange(12), np.arange(12)) - 11
EXPOSURE = np.linspace(1, 2, 12)


def fitted(index, seed):
    """On simulated over-dispersed Poisson payments; with the true reserve."""
    means = 1e6 * np.outer(EXPOSURE, 0.75 ** np.arange(12)) * index
    paid = np.cumsum(100.0 * np.random.default_rng(seed).poisson(means / 100), axis=1)
    return fit_calendar_trend(triangle_of(np.where(AHEAD > 0, np.nan, paid)), EXPOSURE), means[AHEAD > 0].sum()


def test_with_no_trend_it_is_the_chain_ladder():
    estimate = fit_calendar_trend(triangle_of(reference_grid("taylor_ashe.csv")), None).estimate
    assert (estimate.total, estimate.total_error) == pytest.approx((18_680_856, 2_945_646), abs=0.5)


def test_a_trend_and_its_change_are_recovered():
    fit, reserve = fitted(np.exp(0.03 * AHEAD + 0.08 * np.maximum(AHEAD + 4, 0)), 1)
    assert (fit.diagonals, fit.steady.force, fit.change.force) == pytest.approx((4, 0.03, 0.08), abs=0.005)
    assert abs(fit.estimate.total - reserve) < 3 * fit.estimate.total_error < 0.05 * reserve


def test_a_steady_trend_is_seldom_taken_for_a_change():
    fits = [fitted(np.exp(0.05 * AHEAD), seed)[0] for seed in range(60)]
    assert sum(fit.diagonals > 0 for fit in fits) <= 6
    assert np.mean([fit.steady.force for fit in fits]) == pytest.approx(0.05, abs=0.001)
