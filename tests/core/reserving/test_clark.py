import numpy as np
import pytest

from agloss.core.reserving.clark import Clark, Growth, GrowthCurve
from agloss.core.reserving.triangle import Lacking, Triangle
from tests.support import practice_entry
from tests.triangles import reference_grid, simulated_triangle, triangle_of


@pytest.mark.parametrize(
    ("name", "family", "premium"),
    [
        ("ldf_loglogistic", Growth.LOGLOGISTIC, None),
        ("ldf_weibull", Growth.WEIBULL, None),
        ("cape_cod", Growth.LOGLOGISTIC, 1e7 + 4e5 * np.arange(10)),
    ],
)
def test_his_figures(name, family, premium):
    published = practice_entry("clark_2003")["published"][name]
    fit = Clark(triangle_of(reference_grid("clark_2003.csv")), family, premium)
    truncated = fit.estimate(20)
    process = np.sqrt(fit.dispersion * truncated.total)
    found = {
        "omega": fit.curve.omega,
        "theta": 12 * fit.curve.theta,
        "sigma2": fit.dispersion,
        "reserve": fit.estimate(np.inf).total,
        "reserve_240": truncated.total,
        "process_sd": process,
        "parameter_sd": np.sqrt(truncated.total_error**2 - process**2),
        "total_sd": truncated.total_error,
    }
    for key in found.keys() & published.keys():
        assert found[key] == pytest.approx(published[key], rel=2e-5), key
    assert premium is None or fit.levels[0] == pytest.approx(published["elr"], abs=5e-5)


def test_a_curve_is_recovered_from_quarters_with_empty_cells():
    ages, truth = np.array([16, 12, 8, 4]), GrowthCurve(Growth.WEIBULL, 1.4, 1.5, 1.0)
    whole = np.outer([100, 120, 90, 150], truth.shares(np.arange(1, 17) / 4))
    known = np.where(np.arange(16) < ages[:, None], whole, np.nan)
    known[0, :6] = known[1, 4] = np.nan
    fit = Clark(Triangle(known, ages, 0.25), Growth.WEIBULL)
    assert (fit.curve.omega, fit.curve.theta) == pytest.approx((1.4, 1.5), rel=1e-5)
    assert fit.estimate(4).projected[:, -1] == pytest.approx(whole[:, -1], rel=1e-5)


def test_amounts_that_fall_have_no_curve():
    with pytest.raises(Lacking):
        Clark(triangle_of(0 * simulated_triangle() + 0.9 ** np.arange(10)), Growth.LOGLOGISTIC)
