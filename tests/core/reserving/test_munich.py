import numpy as np
import pytest

from agloss.core.reserving.ladder import Links, developed
from agloss.core.reserving.munich import munich
from tests.support import practice_entry
from tests.triangles import reference_grid, simulated_triangle, triangle_of


def test_quarg_and_macks_triangles():
    known = practice_entry("factor_selection_and_munich")["computed"]
    paid, incurred = (reference_grid("mcl.csv", name) for name in ("paid", "incurred"))
    estimates = munich(triangle_of(paid), Links(paid), Links(incurred), 1.0, log_linear=False)
    ultimates = [each.projected[:, -1].sum() for each in estimates]
    assert ultimates == pytest.approx([known["munich_ultimate_paid"], known["munich_ultimate_incurred"]], abs=0.5)


def test_it_is_the_chain_ladder_where_every_origin_has_paid_the_usual_share():
    paid = simulated_triangle()
    triangle, links = triangle_of(paid), Links(paid)
    found, _incurred = munich(triangle, links, Links(paid * np.linspace(2, 1, 10)), 1.0, log_linear=False)
    assert found.by_origin == pytest.approx(developed(triangle, paid, links.factors(), 1.0).by_origin)
