import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from agloss.core.estimation.binning import binned
from agloss.core.estimation.cells import Method, lay_out
from agloss.core.estimation.diagnosis import diagnose
from agloss.core.estimation.sample import Sample
from agloss.core.estimation.turnbull import turnbull
from agloss.core.findings import Code
from agloss.core.work import Work
from tests.support import fit, reference_file, reference_values


def survival(fitted, *amounts):
    return fitted.survival(np.array(amounts, dtype=float))


def codes(fitted):
    return {found.code for found in diagnose(fitted)}


@pytest.mark.parametrize(
    ("values", "bounds", "expected"),
    [
        ([1, 2, 3], {}, {1: 2 / 3, 2: 1 / 3, 3: 0}),
        ([1, 2], {"lower": [1, 0], "right_censored": [0, 1]}, {1: 0.5}),
        ([1, 2, 3], {"lower": [0, 0, 1]}, {1: 0.5, 2: 0.25, 3: 0}),
        ([1, 2, 3, 4], {"left_censored": [0, 1, 0, 0]}, {1: 0.5, 3: 0.25}),
        ([2, 2, 3], {"right_censored": [0, 1, 0]}, {2: 2 / 3}),
        ([0, 0, 5, 6], {}, {0: 0.5}),
    ],
)
def test_small_samples(values, bounds, expected):
    assert survival(fit(values, **bounds), *expected) == pytest.approx(list(expected.values()))


def test_an_empty_risk_set_gets_one_more_claim():
    fitted = fit([1, 2, 6, 7], lower=[0, 0, 5, 5])
    assert fitted.estimate.mass[0] == pytest.approx([1 / 2, 1 / 4, 1 / 8, 1 / 8])
    assert Code.COLLAPSE_PADDED in codes(fitted)
    assert fitted.estimate.recorded_share == pytest.approx(4 / (1 + 1 + 4 + 4))


def test_an_empty_risk_set_under_right_truncation_is_the_mirror_image():
    fitted = fit([9, 8, 4, 3], upper=[10, 10, 5, 5])
    assert fitted.estimate.mass[0] == pytest.approx([1 / 8, 1 / 8, 1 / 4, 1 / 2])


def test_an_empty_risk_set_under_double_truncation_leaves_both_sides_their_weight():
    fitted = fit([1, 2, 6, 7], lower=[0, 0, 5, 5], upper=[50, 60, 70, 80])
    assert fitted.estimate.method is Method.TURNBULL
    assert fitted.estimate.mass[0] == pytest.approx([1 / 2, 1 / 4, 1 / 8, 1 / 8], abs=1e-6)


def test_a_few_claims_before_an_empty_risk_set_are_given_up():
    fitted = fit([1, *range(10, 50)], lower=[0, *[5] * 40])
    assert not fitted.kept[0]
    assert fitted.estimate.distribution.mean == pytest.approx(29.5)
    assert (fitted.estimate.floor, fitted.estimate.recorded_share) == (5, 1)
    assert Code.COLLAPSE_CONDITIONED in codes(fitted)


def test_mass_beyond_a_censored_maximum_stays_on_it():
    fitted = fit([1, 2, 5, 5], right_censored=[0, 0, 1, 1])
    assert fitted.estimate.distribution.mean == pytest.approx(3.25)
    assert survival(fitted, 5, 6) == pytest.approx([0.5, np.nan], nan_ok=True)
    assert Code.TAIL_CENSORED in codes(fitted)


def test_mass_below_the_lowest_detection_limit_is_spread_evenly():
    fitted = fit([4, 4, 6, 8], left_censored=[1, 1, 0, 0])
    assert survival(fitted, 1, 2, 4) == pytest.approx([0.875, 0.75, 0.5])
    assert Code.BOTTOM_CENSORED in codes(fitted)


def test_an_undeclared_limit_is_pointed_out():
    amounts = np.minimum(np.random.default_rng(1).lognormal(7, 1, 300), 5000)
    assert Code.POSSIBLE_LIMIT in codes(fit(amounts))
    assert Code.POSSIBLE_LIMIT not in codes(fit(amounts, right_censored=amounts == 5000))


def channing(rows, above=0):
    rows = rows[rows.exit_age > above]
    return fit(rows.exit_age, lower=np.maximum(rows.entry_age, above), right_censored=rows.censored)


def aids(rows):
    return fit(rows.induction_time, upper=rows.truncation_limit)


def wisconsin(rows):
    return fit(rows.amount, lower=rows.deductible)


REFERENCES = {
    "pl_loss_alae": lambda rows: fit(rows.amount, right_censored=rows.censored),
    "pl_channing_all": channing,
    "pl_channing_female": lambda rows: channing(rows[rows.sex == "female"]),
    "pl_channing_male_given_816": lambda rows: channing(rows[rows.sex == "male"], 816),
    "pl_channing_female_given_816": lambda rows: channing(rows[rows.sex == "female"], 816),
    "pl_aids_all": aids,
    "pl_aids_adult": lambda rows: aids(rows[rows.group == "adult"]),
    "pl_aids_child": lambda rows: aids(rows[rows.group == "child"]),
    "pl_ammonium": lambda rows: fit(rows.concentration, left_censored=rows.left_censored),
    "pl_wisconsin": lambda rows: wisconsin(rows[rows.amount > rows.deductible]),
    "pl_wisconsin_closed": lambda rows: wisconsin(rows[rows.amount >= rows.deductible]),
}


@pytest.mark.parametrize("name", REFERENCES)
def test_against_the_survival_package_of_r(name):
    rows, values = reference_values(name)
    found = survival(REFERENCES[name](rows), *(each["x"] for each in values))
    assert found == pytest.approx([each["survival"] for each in values], abs=1e-10)


def test_the_men_of_channing_house_do_not_collapse_to_zero():
    rows = pd.read_csv(reference_file("channing.csv"))
    fitted = channing(rows[rows.sex == "male"])
    # pl_channing_male_given_816, since nobody dies between the collapse and 816 months.
    assert survival(fitted, 900, 1020) == pytest.approx([0.804531129477, 0.45437334584])
    assert Code.COLLAPSE_CONDITIONED in codes(fitted)


@given(st.lists(st.tuples(st.integers(1, 12), st.booleans()), min_size=1, max_size=30))
def test_right_censoring_matches_scipy(claims):
    values, censored = map(np.array, zip(*claims, strict=True))
    expected = stats.ecdf(stats.CensoredData.right_censored(values, censored)).sf.evaluate(values)
    assert survival(fit(values, right_censored=censored), *values) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("seed", range(4))
def test_turnbull_reaches_the_product_limit_estimate_where_both_apply(seed):
    rng = np.random.default_rng(seed)
    loss, lower, limit = rng.lognormal(1, 1, 200), rng.choice([0, 1, 2], 200), rng.choice([5, 9, np.inf], 200)
    sample = Sample.of(np.minimum(loss, limit), right_censored=loss > limit, lower=lower).take(loss > lower)
    cells, groups = lay_out(sample, Method.TURNBULL)
    mass, settled = turnbull(groups, groups.count[None], np.full(groups.cells, 1 / groups.cells), 1e-12, Work())
    expected = fit(sample.values, right_censored=sample.right_censored, lower=sample.lower).estimate.mass[0]
    assert settled
    assert mass[0, cells.observed] == pytest.approx(expected, abs=1e-8)


def test_double_truncation_maximises_the_likelihood():
    values = np.array([0.75, 1.05, 1.25, 1.5, 2.25, 2.4, 2.5])
    lower = np.array([0.4, 0.3, 0.8, 0, 1.3, 1.1, 2.3])
    upper = np.array([2, 1.4, 1.8, 2.3, 2.6, 3, 3.4])
    mass = fit(values, lower=lower, upper=upper).estimate.mass[0]
    recordable = (lower[:, None] < values) & (values < upper[:, None])
    # The likelihood's first-order condition.
    assert 1 / mass == pytest.approx(recordable.T @ (1 / (recordable @ mass)), rel=1e-6)


def test_binning_keeps_the_estimate_on_few_groups():
    rng = np.random.default_rng(1)
    loss, lower = rng.lognormal(7, 1.2, 200_000), rng.choice([0, 250, 1000], 200_000)
    estimate = fit(loss[loss > lower], lower=lower[loss > lower]).estimate
    coarse = binned(estimate, Work())
    assert len(coarse.groups.count) < 1500
    assert coarse.recorded_share == pytest.approx(estimate.recorded_share, rel=1e-9)
    assert coarse.distribution.mean == pytest.approx(estimate.distribution.mean, rel=1e-3)
