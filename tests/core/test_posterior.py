import numpy as np
import pytest
from scipy import integrate, stats

from agloss.core.estimation.sample import Sample
from agloss.core.extremes.excesses import Excesses
from agloss.core.extremes.gpd import Gpd, fit_gpd
from agloss.core.extremes.posterior import borrowed_evidence, mean_excess, tail_posterior


def excesses_of(values, **bounds):
    return Excesses.of(Sample.of(values, **bounds), 0)


def pareto(shape, size, seed=1):
    return stats.genpareto(shape, scale=50).rvs(size, random_state=seed)


@pytest.mark.parametrize("ceiling", [np.inf, 900])
def test_the_posterior_is_that_of_a_fine_grid_over_scipys_likelihood(ceiling):
    values = pareto(0.3, 60)
    lower = np.resize([0, 0, 15], 60)
    seen = (values > lower) & (values < ceiling)
    values, lower, is_cut = np.minimum(values[seen], 200), lower[seen], values[seen] > 200
    shapes, scales = np.linspace(-0.495, 0.995, 150)[:, None, None], np.geomspace(10, 400, 300)[:, None]
    tail = stats.genpareto(shapes, scale=scales)
    with np.errstate(divide="ignore", invalid="ignore"):
        chances = np.where(is_cut, tail.sf(values) - tail.sf(ceiling), tail.pdf(values))
        weights = np.nan_to_num(chances / (tail.sf(lower) - tail.sf(ceiling))).prod(axis=2)
    weights *= np.sqrt((shapes[..., 0] + 0.5) * (1 - shapes[..., 0]))
    weights /= weights.sum()

    posterior = tail_posterior(excesses_of(values, right_censored=is_cut, lower=lower, upper=ceiling))
    drawn = posterior.draw(np.random.default_rng(0), 100_000)
    assert drawn.shape.mean() == pytest.approx(weights.sum(axis=1) @ shapes.ravel(), abs=0.01)
    assert np.log(drawn.scale).mean() == pytest.approx(weights.sum(axis=0) @ np.log(scales.ravel()), abs=0.01)
    assert posterior.chance_of_shape_over(0.5) == pytest.approx(weights[shapes.ravel() > 0.5].sum(), abs=0.01)


@pytest.mark.parametrize("shape", [-0.3, 0.1, 0.7])
def test_with_many_claims_it_is_the_normal_distribution_of_the_maximum_likelihood(shape):
    excesses = excesses_of(pareto(shape, 20_000))
    best, centre = fit_gpd(excesses), tail_posterior(excesses).centre(np.inf, np.inf)
    assert centre.shape == pytest.approx(best.shape, abs=best.standard_errors[0] / 2)
    assert centre.scale == pytest.approx(best.scale, abs=best.standard_errors[1] / 2)
    assert centre.standard_errors == pytest.approx(best.standard_errors, rel=0.2)


def test_no_tail_lacks_a_mean_however_heavy_the_claims():
    posterior = tail_posterior(excesses_of(pareto(2.0, 200)))
    assert posterior.median_shape > 0.9 and posterior.draw(np.random.default_rng(0), 10_000).shape.max() < 1


@pytest.mark.parametrize(("cap", "ceiling"), [(np.inf, np.inf), (120, np.inf), (np.inf, 300), (120, 300)])
def test_the_mean_excess(cap, ceiling):
    tail = stats.genpareto(0.4, scale=50)
    known = integrate.quad(lambda x: min(x, cap) * tail.pdf(x), 0, ceiling)[0] / tail.cdf(ceiling)
    assert mean_excess(Gpd(np.array(0.4), np.array(50.0)), cap, ceiling) == pytest.approx(known, rel=1e-4)


def test_small_sectors_learn_their_shape_from_one_another_and_a_large_one_keeps_its_own():
    posteriors = [tail_posterior(excesses_of(pareto(0.1, 12, seed))) for seed in range(30)]
    posteriors.append(tail_posterior(excesses_of(pareto(0.7, 3000))))
    borrowed = borrowed_evidence([each.evidence for each in posteriors])
    alone = np.array([each.median_shape for each in posteriors])
    shared = np.array([each.informed_by(own).median_shape for each, own in zip(posteriors, borrowed, strict=True)])
    assert np.abs(shared - 0.1)[:-1].mean() < 0.8 * np.abs(alone - 0.1)[:-1].mean()
    assert shared[-1] == pytest.approx(alone[-1], abs=0.03)
