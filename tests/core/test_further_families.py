"""The zero-truncated, zero-modified and logarithmic counts, the beta and the generalised gamma."""

import numpy as np
import pytest
from scipy import stats

from agloss.analyses.fitting.names import FAMILIES, formulas
from agloss.core.estimation.sample import Sample
from agloss.core.fitting import distributions
from agloss.core.fitting.fit import Fitter, Status
from agloss.core.fitting.further_families import FURTHER_COUNT_FAMILIES
from agloss.core.fitting.model import Model
from agloss.core.fitting.observations import Observations
from agloss.core.work import Work
from tests.support import Outcome, run, simulated_claims

PARENTS = {
    "poisson": ({"lambda": 1.7}, stats.poisson(1.7)),
    "negative-binomial": ({"size": 2, "mu": 3}, stats.nbinom(2, 0.4)),
    "binomial": ({"prob": 0.4, "size": 6}, stats.binom(6, 0.4)),
    "geometric": ({"mu": 3}, stats.geom(0.25, loc=-1)),
    "logarithmic": ({"prob": 0.8}, stats.logser(0.8)),
}
COUNTS, NAMES = np.arange(200.0), [family.name for family in FURTHER_COUNT_FAMILIES]


def case(name):
    """Its parameters, its model, and the chance of each count by the definition."""
    parameters, parent = PARENTS[name.removeprefix("zero-truncated-").removeprefix("zero-modified-")]
    zero = 0.35 if "modified" in name else 0
    parameters = parameters | ({"p0": zero} if zero else {})
    model = Model.of(FAMILIES[name], *(parameters[key] for key in FAMILIES[name].parameters))
    return parameters, model, np.append(zero, (1 - zero) * parent.pmf(COUNTS[1:]) / parent.sf(0))


@pytest.mark.parametrize("name", NAMES)
def test_chances_and_moments_follow_the_definition(name):
    _parameters, model, chances = case(name)
    assert np.exp(model.log_density(COUNTS))[0] == pytest.approx(chances)
    assert model.survival(COUNTS[:6])[0] == pytest.approx(1 - np.cumsum(chances)[:6])
    mean, excess = (each[0, 0] for each in distributions.count_moments(model.components[0]))
    assert [mean, mean * (1 + excess) + mean**2] == pytest.approx([chances @ COUNTS, chances @ COUNTS**2])
    assert distributions.mean_count(distributions.unthinned(model, np.array([0.8]))) == pytest.approx(mean / 0.8)


@pytest.mark.parametrize("name", NAMES)
def test_parameters_come_back(name):
    parameters, _model, chances = case(name)
    counts = np.random.default_rng(1).choice(COUNTS, 40_000, p=chances / chances.sum())
    fit = Fitter(Observations.of_counts(counts)).fit([FAMILIES[name]], Work())
    assert fit.status is Status.FITTED and fit.model.components[0].values == pytest.approx(parameters, rel=0.06)


def test_a_zero_makes_a_zero_truncated_count_impossible():
    fit = Fitter(Observations.of_counts(np.array([0.0, 1, 2, 3]))).fit([FAMILIES["zero-truncated-poisson"]], Work())
    assert fit.status is Status.IMPOSSIBLE


@pytest.mark.parametrize("name", NAMES)
def test_the_total_is_the_sum_over_the_counts(name):
    parameters, _model, chances = case(name)
    options = {
        "frequency": {"family": name, **parameters},
        "severity": {"family": "gamma", "shape": 2, "scale": 10},
        "survival_at": [90],
        "periods": 40_000,
    }
    rows = Outcome({"analysis": "compound", "options": options}).tables["survival"]
    found, truth = {row["method"]: row["survival"] for row in rows}, chances[1:] @ stats.gamma.sf(9, 2 * COUNTS[1:])
    assert [found["fft"], found["panjer"]] == pytest.approx([truth] * 2, rel=0.002)
    assert found["monte-carlo"] == pytest.approx(truth, abs=0.007)


def test_the_formula_rescales_the_parents():
    r, excel = formulas(case("zero-modified-poisson")[1])
    multiple = f"{0.65 / (1 - np.exp(-1.7)):.8g}"
    assert r == f"(1 - {multiple} * (1 - ppois(x, lambda = 1.7)))" and multiple in excel


@pytest.mark.parametrize(
    ("name", "truth", "distribution"),
    [
        ("beta", [1.5, 4, 1], stats.beta(1.5, 4)),
        ("generalised-gamma", [2.5, 0.7, 300], stats.gengamma(2.5, 0.7, scale=300)),
    ],
)
def test_amounts_come_back_through_a_limit(name, truth, distribution):
    values, limit = distribution.rvs(30_000, np.random.default_rng(2)), distribution.ppf(0.95)
    sample = Sample.of(np.minimum(values, limit), right_censored=values > limit)
    fit = Fitter(Observations.of(sample)).fit([FAMILIES[name]], Work())
    errors = np.abs(np.subtract(list(fit.model.components[0].values.values()), truth))
    assert fit.status is Status.FITTED and np.all(errors <= 3 * np.nan_to_num(fit.solution.standard_errors[0][1:]))


def test_they_serve_in_the_loss_model(tmp_path):
    claims = simulated_claims(400)
    models = {"amount_model": "generalised gamma", "count_model": "zero-modified poisson", "count_period": "1 week"}
    found = run(tmp_path, claims, bootstrap=20, **models)
    assert found("total") == pytest.approx(claims.amount.sum() / 5, rel=0.04)
    assert found.interval("total")[0] < found("total") < found.interval("total")[1]
