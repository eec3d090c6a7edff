import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from agloss.analyses.fitting.names import FAMILIES, formulas
from agloss.core.classical.panjer import recursion
from agloss.core.classical.problem import Recurrence
from agloss.core.estimation.sample import Sample
from agloss.core.fitting import distributions
from agloss.core.fitting import families as known
from agloss.core.fitting.fit import Fitter, Status
from agloss.core.fitting.goodness import Examiner
from agloss.core.fitting.model import Model
from agloss.core.fitting.observations import Observations
from agloss.core.work import Work
from tests.support import reference_entry
from tests.validation.mixtures import GENERATORS

DISTRIBUTIONS = {
    "exponential": ((0.002,), stats.expon(scale=500)),
    "gamma": ((2.5, 300), stats.gamma(2.5, scale=300)),
    "lognormal": ((6.5, 0.9), stats.lognorm(0.9, scale=np.exp(6.5))),
    "weibull": ((0.8, 700), stats.weibull_min(0.8, scale=700)),
    "pareto": ((2.6, 100), stats.pareto(2.6, scale=100)),
    "lomax": ((3.5, 1500), stats.lomax(3.5, scale=1500)),
    "log-logistic": ((2.2, 600), stats.fisk(2.2, scale=600)),
    "burr": ((2, 2.3, 900), stats.burr12(2.3, 2, scale=900)),
    "normal": ((900, 150), stats.norm(900, 150)),
    "generalised-gamma": ((2.5, 0.7, 300), stats.gengamma(2.5, 0.7, scale=300)),
    "beta": ((1.5, 4, 2000), stats.beta(1.5, 4, scale=2000)),
    "logarithmic": ((0.9,), stats.logser(0.9)),
    "poisson": ((7.5,), stats.poisson(7.5)),
    "negative-binomial": ((3, 6), stats.nbinom(3, 1 / 3)),
    "binomial": ((0.6, 12), stats.binom(12, 0.6)),
    "geometric": ((3,), stats.geom(0.25, loc=-1)),
}
AMOUNTS = [family.name for family in known.AMOUNT_FAMILIES]


def fitted(values, *families, rounding=0.0, **bounds):
    return Fitter(Observations.of(Sample.of(values, **bounds), rounding)).fit(families, Work())


def model_of(name):
    return Model.of(FAMILIES[name], *DISTRIBUTIONS[name][0])


@pytest.mark.parametrize("name", DISTRIBUTIONS)
def test_each_family_is_scipys(name):
    model, distribution = model_of(name), DISTRIBUTIONS[name][1]
    points = distribution.ppf([0.001, 0.2, 0.7, 0.98])
    assert model.log_density(points)[0] == pytest.approx(
        (distribution.logpmf if model.counts else distribution.logpdf)(points)
    )
    assert model.log_survival(points)[0] == pytest.approx(distribution.logsf(points))


@pytest.mark.parametrize("name", DISTRIBUTIONS)
def test_each_excel_formula_is_the_distribution_function(name):
    # By the definitions in Excel's own help.
    functions = {
        "EXPON": lambda x, rate, _: stats.expon.cdf(x * rate),
        "GAMMA": lambda x, alpha, beta, _: stats.gamma.cdf(x / beta, alpha),
        "LOGNORM": lambda x, mean, sd, _: stats.norm.cdf(np.log(x), mean, sd),
        "WEIBULL": lambda x, alpha, beta, _: 1 - np.exp(-((x / beta) ** alpha)),
        "NORM": lambda x, mean, sd, _: stats.norm.cdf(x, mean, sd),
        "POISSON": lambda x, mean, _: stats.poisson.cdf(x, mean),
        "BETA": lambda x, alpha, beta, _: stats.beta.cdf(x, alpha, beta),
        "BINOM": lambda x, trials, chance, _: stats.binom.cdf(x, trials, chance),
    }
    distribution = DISTRIBUTIONS[name][1]
    python = re.sub(r"\.DIST", "", formulas(model_of(name))[1]).replace("^", "**")
    assert eval(python, functions | {"x": distribution.ppf(0.7), "TRUE": True}) == pytest.approx(
        distribution.cdf(distribution.ppf(0.7))
    )


@pytest.mark.parametrize("name", AMOUNTS)
def test_the_cells_keep_the_moments(name):
    model, distribution = model_of(name), DISTRIBUTIONS[name][1]
    cells, remainder = distributions.amount_distribution(
        model, distributions.cell_edges(model, 0, np.inf, distributions.FINE_CELLS), np.inf, np.inf
    )
    for order in range(1, 5):
        moment = cells.mass[0] @ cells.middle[0] ** order + remainder[order - 1, 0]
        assert moment == pytest.approx(
            distribution.moment(order) if order < model.tail_index[0, 0] else np.inf, rel=1e-4
        )


@pytest.mark.parametrize("name", AMOUNTS)
def test_parameters_come_back_through_censoring_and_truncation_both_ways(name):
    rng, (truth, distribution), size = np.random.default_rng(3), DISTRIBUTIONS[name], 8000
    values = distribution.rvs(size, rng)
    bound_levels = ([1e-9, 0.1], [0.12, 0.2], [0.8, 0.97], [0.99, 1 - 1e-9])
    lower, floor, limit, upper = (rng.choice(distribution.ppf(levels), size) for levels in bound_levels)
    kept = (values > lower) & (values <= upper)
    fit = fitted(
        np.clip(values, floor, limit)[kept],
        FAMILIES[name],
        left_censored=(values < floor)[kept],
        right_censored=(values > limit)[kept],
        lower=lower[kept],
        upper=upper[kept],
    )
    free = len(FAMILIES[name].free)
    errors = np.subtract(list(fit.model.components[0].values.values()), truth)[:free]
    assert fit.status is Status.FITTED and np.all(
        np.abs(errors) < 3.5 * np.array(fit.solution.standard_errors[0][1:])[:free]
    )


def test_standard_errors_match_the_closed_forms():
    values = np.random.default_rng(1).lognormal(5, 2, 900)
    (errors,), sd = fitted(values, known.LOGNORMAL).solution.standard_errors, np.log(values).std()
    assert errors[1:] == pytest.approx([sd / 30, sd / np.sqrt(1800)], rel=1e-4)


@settings(max_examples=8)
@given(st.integers(0, 999), st.sampled_from([1e-9, 0.01, 166.386, 1e12]))
def test_a_fit_does_not_depend_on_the_unit(seed, unit):
    values = 50 + np.random.default_rng(seed).lognormal(6, 1, 300)
    capped = np.minimum(values, 3000)
    for families in [*zip(known.AMOUNT_FAMILIES), (known.EXPONENTIAL, known.NORMAL)]:
        one, other = (
            fitted(capped * each, *families, right_censored=values > 3000, lower=50 * each) for each in (1, unit)
        )
        shift = np.count_nonzero(values <= 3000) * np.log(unit)
        assert one.status is other.status
        assert other.log_likelihood + shift == pytest.approx(one.log_likelihood, abs=1e-5 if one.is_sound else 0.01)


@pytest.mark.parametrize("name", GENERATORS)
@pytest.mark.parametrize("seed", range(3))
def test_a_mixture_is_at_least_as_likely_as_its_generator(name, seed):
    assert GENERATORS[name].advantage(seed) >= 0


def test_a_mixtures_likelihood_is_the_one_written_out():
    rng = np.random.default_rng(2)
    values = np.append(rng.exponential(100, 700), rng.normal(400, 40, 500))
    values = values[values > 20]
    fit = fitted(np.minimum(values, 450), known.EXPONENTIAL, known.NORMAL, right_censored=values > 450, lower=20)
    first, second = fit.model.components
    distributions = [
        (first.share, stats.expon(scale=1 / first.values["rate"])),
        (second.share, stats.norm(*second.values.values())),
    ]
    heights = sum(
        share * np.where(values > 450, distribution.sf(450), distribution.pdf(values))
        for share, distribution in distributions
    )
    assert fit.log_likelihood == pytest.approx(
        np.log(heights / sum(share * distribution.sf(20) for share, distribution in distributions)).sum()
    )
    assert second.values["mean"] == pytest.approx(400, abs=8)


def test_a_heap_captures_no_component_and_twins_are_merged():
    rng = np.random.default_rng(4)
    heaped = np.concatenate([rng.normal(1000, 150, 600), rng.normal(3000, 300, 600), np.full(15, 2000)])
    fit = fitted(heaped, known.NORMAL, known.NORMAL)
    assert fit.status is Status.FITTED and min(each.values["sd"] for each in fit.model.components) > 100
    assert fitted(np.append(heaped[:600], np.full(300, 5000)), known.NORMAL, known.NORMAL).status is Status.NARROW
    twins = fitted(rng.gamma(3, 10, 500), known.EXPONENTIAL, known.EXPONENTIAL)
    assert twins.status is Status.MERGED and len(twins.model.components) == 1


def test_rounding_is_allowed_for():
    rounded = np.round(np.random.default_rng(5).gamma(0.8, 150, 20_000), -2)
    assert fitted(rounded, known.GAMMA, rounding=100).model.components[0].values == pytest.approx(
        {"shape": 0.8, "scale": 150}, rel=0.04
    )


def test_zeros_get_a_mass_of_their_own():
    positive = np.random.default_rng(6).lognormal(3, 1, 300)
    fit = fitted(np.append(positive, np.zeros(100)), known.LOGNORMAL)
    alone = stats.lognorm(np.log(positive).std(), scale=stats.gmean(positive)).logpdf(positive).sum()
    assert fit.log_likelihood == pytest.approx(alone + 300 * np.log(0.75) + 100 * np.log(0.25)) and fit.parameters == 3


def test_the_tests_of_a_plain_sample_are_the_usual_ones():
    values, distribution = DISTRIBUTIONS["gamma"][1].rvs(400, np.random.default_rng(7)), DISTRIBUTIONS["gamma"][1]
    tests, usual = (
        Examiner(Observations.of(Sample.of(values))).examine(model_of("gamma"), 2),
        stats.kstest(values, distribution.cdf),
    )
    assert (tests.distance, tests.distance_p) == pytest.approx((usual.statistic, usual.pvalue), abs=0.005)
    counts = np.repeat([0.0, 1, 2, 3, 4], [109, 65, 22, 3, 1])
    tests = Examiner(Observations.of_counts(counts)).examine(Model.of(known.POISSON, 0.61), 1)
    expected = 200 * np.append(stats.poisson.pmf([0, 1], 0.61), stats.poisson.sf(1, 0.61))
    assert tests.freedom == 1 and tests.chi_square == pytest.approx(stats.chisquare([109, 65, 26], expected).statistic)
    assert tests.g_square == pytest.approx(stats.power_divergence([109, 65, 26], expected, lambda_=0).statistic)


def test_anderson_darling_stays_finite_far_in_the_tail():
    seen = Observations.of(Sample.of([*[1] * 13, 10]))
    assert Examiner(seen).examine(Model.of(known.WEIBULL, 2, 1), 0).anderson_darling == pytest.approx(12.608, abs=5e-4)


def test_a_true_model_is_seldom_rejected_under_censoring_and_truncation():
    rng, rejected = np.random.default_rng(8), 0
    for _sample in range(60):
        values, lower = rng.lognormal(7, 1, 800), rng.choice([0, 300, 900], 800)
        values, lower = values[values > lower], lower[values > lower]
        seen = Observations.of(Sample.of(np.minimum(values, 5000), right_censored=values > 5000, lower=lower))
        rejected += Examiner(seen).examine(Fitter(seen).fit([known.LOGNORMAL], Work()).model, 2).chi_square_p < 0.05
    assert rejected <= 7


@pytest.mark.parametrize("count", ["poisson", "negbin"])
@pytest.mark.parametrize("claim", ["discrete", "gamma"])
def test_panjers_recursion_is_actuars(count, claim):
    values, step = reference_entry(f"panjer_{count}_{claim}")["values"], 1 if claim == "discrete" else 10
    rounded = np.diff(stats.gamma.cdf(np.arange(-5, 30_000, 10), 2, scale=500))
    chances = np.array([0, 0.4, 0.3, 0.15, 0.1, 0.05]) if claim == "discrete" else rounded
    so_far = np.cumsum(recursion(Recurrence(4, 2.0 * (count == "negbin")), chances, 3000, Work()))
    assert [so_far[each["x"] // step] for each in values["cdf"]] == pytest.approx(
        [each["p"] for each in values["cdf"]], abs=1e-10
    )
    assert all(step * np.searchsorted(so_far, each["p"]) == each["x"] for each in values["quantiles"])
