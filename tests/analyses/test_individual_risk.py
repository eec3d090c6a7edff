from functools import reduce

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from agloss.core.classical.individual import Policies, totals
from agloss.core.work import Work
from tests.support import refusal, run


def statistics(folder, policies, **options):
    outcome = run(folder, policies, analysis="individual-risk", **options)
    return outcome, {row["statistic"]: row for row in outcome.tables["statistics"]}


@settings(max_examples=30)
@given(
    st.lists(st.tuples(st.sampled_from([0, 0.01, 0.3, 0.5, 0.9, 1]), st.integers(0, 9), st.integers(0, 4)), max_size=6)
)
def test_the_total_is_the_convolution_policy_by_policy(groups):
    groups = [(0.2, 1, 1), *groups]
    each = [
        np.bincount([0, amount], [1 - chance, chance]) for chance, amount, count in groups for _policy in range(count)
    ]
    direct, found = reduce(np.convolve, each), totals(Policies(*np.array(groups, dtype=float).T), Work())
    points = np.arange(len(direct)) + 0.5
    assert found.exact.cdf(points) == pytest.approx(np.cumsum(direct), abs=1e-10) and not found.is_rounded


def test_like_policies_are_binomial_beside_poisson(tmp_path):
    _outcome, found = statistics(tmp_path, "qx,Benefit,Lives\n0.2,2500,400\n")
    for name, distribution in (("exact", stats.binom(400, 0.2)), ("compound_poisson", stats.poisson(80))):
        figures = [found[key][name] for key in ("mean", "sd", "p99.5")]
        assert figures == pytest.approx(2500 * np.array([80, distribution.std(), distribution.ppf(0.995)]))


def test_amounts_with_no_common_unit_against_a_simulation(tmp_path):
    rng = np.random.default_rng(1)
    policies = pd.DataFrame({"amount": rng.lognormal(10, 1, 300), "chance": rng.beta(1, 6, 300)})
    outcome, found = statistics(tmp_path, policies)
    simulated = (rng.random((60_000, 300), dtype=np.float32) < policies.chance.to_numpy()) @ policies.amount.to_numpy()
    assert [found[key]["exact"] for key in ("p5", "p50", "p99")] == pytest.approx(
        np.quantile(simulated, [0.05, 0.5, 0.99]), rel=0.007
    )
    assert "amounts-rounded" in outcome.notes and found["p99"]["error"] > 0


@pytest.mark.parametrize(
    ("policies", "words"),
    [
        ("q,amount\n0.1,5\n2,5\n", "from 0 to 1"),
        ("q,amount,policies\n0.1,5,1.5\n", "must be whole"),
        ("q,amount\n0,5\n", "No policy can have a claim"),
        ("age,amount\n40,5\n", "Choose one column for its chance"),
    ],
)
def test_refusals(policies, words, tmp_path):
    assert words in refusal(tmp_path, policies, analysis="individual-risk")
