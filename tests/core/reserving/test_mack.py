import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from agloss.core.reserving.ladder import Averaging, Links
from agloss.core.reserving.mack import Mack
from agloss.core.reserving.odp import OverDispersedPoisson
from agloss.core.reserving.tails import TailCurve, extrapolated_tail
from tests.support import practice_entry
from tests.triangles import reference_grid, simulated_triangle, triangle_of


@pytest.fixture
def taylor_ashe():
    return triangle_of(reference_grid("taylor_ashe.csv"))


def test_merz_and_wuthrichs_figures(taylor_ashe):
    known, triangle = practice_entry("merz_wuthrich_2008"), triangle_of(reference_grid("mw2008.csv"))
    run_off = Mack.of(triangle, Links(triangle.paid)).run_off()
    assert np.sqrt(run_off.total[:8]) == pytest.approx(known["published"]["se_by_future_year"])
    assert np.sqrt(run_off.by_origin[0]) == pytest.approx(known["published"]["one_year_se_by_origin"])
    first_year = Mack.of(taylor_ashe, Links(taylor_ashe.paid)).run_off().total[0]
    assert np.sqrt(first_year) == pytest.approx(known["computed"]["taylor_ashe_one_year_se"])


@given(st.integers(7, 12), st.integers(4, 12), st.integers(1, 3), st.sampled_from([1.0, 1.08]))
def test_the_steps_add_up_to_macks_error_in_any_shape(size, width, stride, tail):
    triangle = triangle_of(simulated_triangle(size)[::stride, :width])
    mack = Mack.of(triangle, Links(triangle.paid), tail, tail_error=True)
    run_off = mack.run_off()
    assert run_off.total.sum() == pytest.approx(mack.estimate.total_error**2, nan_ok=True)
    assert run_off.by_origin.sum(axis=0) == pytest.approx(mack.estimate.errors**2, nan_ok=True)


def test_a_tails_error_is_that_of_chainladder_python(taylor_ashe):
    estimate = Mack.of(taylor_ashe, Links(taylor_ashe.paid), 1.05, tail_error=True).estimate
    assert (estimate.total, estimate.total_error) == pytest.approx((21_332_802.89, 2_663_547.52))


@pytest.mark.parametrize(
    ("averaging", "reserve"),
    [
        (Averaging(latest=3), 17_897_559.35),
        (Averaging(latest=5), 18_518_168.47),
        (Averaging(highest=1), 16_050_034.13),
        (Averaging(highest=1, lowest=1), 18_666_210.70),
        (Averaging(latest=5, highest=1, lowest=1), 18_295_522.76),
    ],
)
def test_averages_are_those_of_chainladder_python(taylor_ashe, averaging, reserve):
    assert Mack.of(taylor_ashe, averaging.links(taylor_ashe, taylor_ashe.paid)).estimate.total == pytest.approx(reserve)


@pytest.mark.parametrize("curve", [TailCurve.POWER, TailCurve.EXPONENTIAL])
def test_development_that_has_ended_has_no_tail(curve):
    assert extrapolated_tail(np.array([2, 1.5, 1.1, 1, 1]), curve) == 1
    assert extrapolated_tail(np.array([2, 1.5, 1.1, 1.001, 0.998]), curve) == 1
    assert extrapolated_tail(np.array([2, 1.3, 1.1, 1.04, 1]), curve) > 1.005


def test_the_over_dispersed_poissons_analytic_error(taylor_ashe):
    model = OverDispersedPoisson.of(taylor_ashe, Links(taylor_ashe.paid))
    assert model.analytic_error(1.0) == pytest.approx(2_945_646, abs=0.5)
