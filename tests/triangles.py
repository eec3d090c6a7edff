"""Triangles for the tests, and ways to run them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from agloss.core.reserving.triangle import Triangle
from tests.support import reference_file, run

LONG = {"origin": "origin", "development": "development", "cumulative": "cumulative"}


def cells(cumulative, **more):
    """A row for each known cell. Further columns are grids, or have a value for each origin."""
    origin, development = np.nonzero(~np.isnan(cumulative))
    columns = {
        name: np.broadcast_to(np.transpose(each), cumulative.T.shape).T[origin, development]
        for name, each in more.items()
    }
    return pd.DataFrame(
        {
            "origin": 2020 + origin,
            "development": development + 1,
            "cumulative": cumulative[origin, development],
            **columns,
        }
    )


def analyse(folder, claims, data=LONG, **options):
    return run(folder, claims, analysis="triangle", data=data, **{"bootstrap": 0} | options)


def reserves(outcome, method="chain-ladder", key="reserve"):
    """Each origin's, and then the total."""
    return [row[key] for row in outcome.tables["reserves"] if row["method"] == method]


def simulated_triangle(size=10):
    """Over-dispersed Poisson payments, with a dispersion of 500."""
    means = np.outer(np.linspace(2e5, 3e5, size), 0.7 ** np.arange(size))
    paid = np.cumsum(500.0 * np.random.default_rng(1).poisson(means / 500), axis=1)
    return np.where(np.add.outer(np.arange(size), np.arange(size)) < size, paid, np.nan)


@dataclass(frozen=True)
class Square:
    line: str
    group: int
    whole: np.ndarray
    known: np.ndarray


def meyers_squares(column="paid"):
    """200 real triangles from Schedule P, with what came after."""
    for (line, group), rows in pd.read_csv(reference_file("cas_meyers200_squares.csv")).groupby(["line", "group"]):
        grids = rows.pivot(index="origin", columns="development", values=[column, "known_at_1997"])
        whole = grids[column].to_numpy(dtype=float)
        yield Square(line, group, whole, np.where(grids.known_at_1997, whole, np.nan))


def triangle_of(grid, **more):
    lengths = grid.shape[1] - np.isnan(grid[:, ::-1]).argmin(axis=1)
    stride = max(lengths[-2] - lengths[-1], 1)
    return Triangle(grid, lengths[-1] + stride * np.arange(len(grid))[::-1], **more)


def reference_grid(name, column=None):
    frame = pd.read_csv(reference_file(name))
    if frame.development.min() > 1900:
        frame["development"] -= frame.origin
    return frame.pivot(index="origin", columns="development", values=column or frame.columns[-1]).to_numpy(dtype=float)
