"""Periods with tails of their own, against claims drawn one by one."""

from functools import partial

import numpy as np
import pytest
from scipy import stats

from agloss.core.engines.predictive import PossibleTails, PredictiveSampler, Sizing
from agloss.core.estimation.distribution import Distribution
from agloss.core.work import Stream, Work, generator

FLOOR, START, PERIODS = 10.0, 100.0, 30_000
BODY = Distribution.of(np.array([10.0, 30, 30]), np.array([30.0, 30, 100]), np.array([0.6, 0.1, 0.3]))
CHANCES, SHAPES, SCALES = np.array([[0.05, 0.15], [-0.2, 0.3], [40, 80]])


def one_by_one(claims, sizes, kept, largest, cuts):
    rng = np.random.default_rng(5)
    period = np.repeat(np.arange(PERIODS), claims)
    tail, levels = rng.integers(2, size=PERIODS)[period], rng.random(len(period))
    in_tail = START + stats.genpareto.ppf(levels * kept, SHAPES[tail], scale=SCALES[tail])
    amounts = np.where(rng.random(len(period)) < CHANCES[tail], in_tail, BODY.quantile(levels)[0])
    amounts = np.minimum(FLOOR + sizes[period] * (amounts - FLOOR), largest)
    layer = np.searchsorted(cuts, amounts, side="right")
    return [np.bincount(period, (layer == each) * values, PERIODS) for values in (1, amounts) for each in range(3)]


@pytest.mark.parametrize("rate", [3, 150])
@pytest.mark.parametrize(
    ("spread", "kept", "largest", "cuts"),
    [(0, 1, np.inf, (30, 150)), (0.3, 1, np.inf, (5, 60)), (0.3, 0.9, 110, (50, 110)), (0.3, 1, 120, (50, 200))],
)
def test_each_layers_count_and_total_are_those_of_single_claims(rate, spread, kept, largest, cuts):
    rng = np.random.default_rng(1)
    claims, sizes = rng.poisson(rate, PERIODS), rng.lognormal(0, spread, PERIODS)
    tails = PossibleTails(START, CHANCES, SHAPES, SCALES, np.full(2, kept))
    sampler = PredictiveSampler(BODY, tails, Sizing(FLOOR, largest), cuts, rate)
    sums = sampler.simulate(claims, sizes, partial(generator, 1, Stream.SIMULATION), Work())
    assert (sums.counts.sum(axis=0) == claims).all()
    for found, known in zip([*sums.counts, *sums.totals], one_by_one(claims, sizes, kept, largest, cuts), strict=True):
        assert stats.ks_2samp(found.round(6), known.round(6), method="asymp").pvalue > 0.001
