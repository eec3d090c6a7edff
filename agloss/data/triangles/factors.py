"""A triangle's chain-ladder factors to ultimate, by which a loss run's years can be developed."""

from pathlib import Path

import numpy as np

from agloss.core.arrays import Floats
from agloss.core.reserving.ladder import Links, shares_paid
from agloss.core.reserving.triangle import Triangle
from agloss.core.work import Work
from agloss.data.reading.reader import read_table
from agloss.data.roles.guessing import guess_roles
from agloss.data.triangles.cells import TriangleChoices
from agloss.data.triangles.reading import TriangleReader
from agloss.text.language import _
from agloss.text.messages import InputError


def to_ultimate(triangle: Triangle, factors: Floats, tail: float = 1.0) -> tuple[float, ...]:
    """Each origin's, the youngest first. None at all unless the origins are years and every link has a factor."""
    if abs(triangle.years_in_origin - 1) > 0.05 or not np.all(np.isfinite(factors) & (factors > 0)):
        return ()
    return tuple(np.round(1 / shares_paid(factors, tail)[triangle.last][::-1], 4).tolist())


def factors_in_file(path: Path, work: Work) -> list[float]:
    table = read_table(path, None, work)
    roles = guess_roles(table).roles
    if not roles.origin:
        message = _("{file} does not look like a run-off triangle. Choose a file that is one, or type the factors.")
        raise InputError(message.format(file=table.source.name))
    reader = TriangleReader(table, roles, TriangleChoices(), work)
    factors = to_ultimate(Triangle(reader.paid, reader.ages, reader.years_in_step), Links(reader.paid).factors())
    if not factors:
        message = _("{file} gives no factor for some year. Its origins must be years, with a link ratio at every age.")
        raise InputError(message.format(file=table.source.name))
    return list(factors)
