import pytest

from tests.fuzz.loss_runs import try_one


@pytest.mark.parametrize("seed", [*range(10), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(10, 80))])
def test_an_odd_loss_run_gets_sane_figures_or_one_message(seed, tmp_path):
    try_one(seed, tmp_path)
