import numpy as np
import pandas as pd
import pytest

from agloss.core.reserving.ladder import Links
from agloss.core.reserving.mack import Mack
from agloss.core.reserving.settlement_range import SettlementFit
from agloss.core.reserving.settlement_rate import draw_outcomes
from agloss.core.reserving.triangle import Lacking
from agloss.core.work import Work
from tests.support import reference_file
from tests.triangles import meyers_squares, simulated_triangle, triangle_of


def total_reserves(triangle):
    chain_ladder = Mack.of(triangle, Links(triangle.paid)).estimate
    return SettlementFit.of(triangle, 1, Work()).reserves(triangle, chain_ladder).sum(axis=1), chain_ladder


def test_it_agrees_with_meyers_own_runs_in_stan():
    published = pd.read_csv(reference_file("meyers_published_results.csv")).query("model == 'csr_paid'")
    published, ratios = published.set_index(["line", "group"]), []
    for square in list(meyers_squares())[::20]:
        totals, his = (
            draw_outcomes(square.known, 1, 1, Work()).outcomes.sum(axis=1),
            published.loc[square.line, square.group],
        )
        assert totals.mean() == pytest.approx(his.estimate, abs=0.3 * his.se)
        ratios.append(totals.std() / his.se)
    assert np.median(ratios) == pytest.approx(1, abs=0.06)


def test_a_simulated_speeding_up_is_recovered_where_the_chain_ladder_is_too_high():
    pattern = np.outer(0.9 ** np.arange(10), -1.5 * 0.55 ** np.arange(10) * (np.arange(10) < 9))
    whole = 1000 * np.exp(pattern + np.random.default_rng(1).normal(0, 0.01, (10, 10)))
    triangle = triangle_of(whole + 0 * simulated_triangle())
    assert SettlementFit.of(triangle, 1, Work()).speed_up.mean() == pytest.approx(0.1, abs=0.01)
    totals, chain_ladder = total_reserves(triangle)
    low, high = np.quantile(totals, [0.05, 0.95])
    assert low < whole[:, -1].sum() - triangle.latest(triangle.paid).sum() < high < chain_ladder.total


@pytest.mark.parametrize(
    ("rows", "width", "years_in_step", "groups"),
    [
        (slice(None), 26, 1 / 4, 6),
        (slice(1, None, 4), 24, 1 / 4, 7),
        (slice(None), 9, 1 / 12, 6),
        (slice(None), 5, 1, 26),
        (slice(0, 8), 26, 1, 8),
    ],
)
def test_other_shapes_centre_on_a_steady_books_chain_ladder(rows, width, years_in_step, groups):
    steady = np.cumsum(np.random.default_rng(1).gamma(200, 0.9 ** np.arange(26), (26, 26)), axis=1)
    grid = np.where(np.add.outer(np.arange(26), np.arange(26)) < 26, steady, np.nan)[rows, :width]
    triangle = triangle_of(grid, years_in_step=years_in_step)
    totals, chain_ladder = total_reserves(triangle)
    assert len(SettlementFit.of(triangle, 1, Work()).members) == groups
    assert np.median(totals) == pytest.approx(chain_ladder.total, abs=totals.std())
    assert 0.7 * chain_ladder.total_error < totals.std() < 0.4 * chain_ladder.total


def test_a_zero_is_never_taken_for_one():
    grid = simulated_triangle()
    grid[3, 0] = 0
    assert np.argwhere(SettlementFit.of(triangle_of(grid), 1, Work()).left_out).tolist() == [[3, 0]]
    grid[9, 0] = 0
    with pytest.raises(Lacking) as caught:
        SettlementFit.of(triangle_of(grid), 1, Work())
    assert (caught.value.origin, caught.value.development) == (9, 0)
