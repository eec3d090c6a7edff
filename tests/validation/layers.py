"""The record of a layer's default price: on real books, and on simulated ones whose truth is known.

AGLOSS_REFERENCE_DATA=... python -m tests.validation.layers [--histories 100]
"""

import argparse
import tempfile
from concurrent.futures import ProcessPoolExecutor
from itertools import product

import numpy as np
import pandas as pd
from scipy import integrate

from tests.support import reference_file
from tests.validation.forecast import AMOUNTS, forecast

METHODS = ["burning-cost", "model", "selected"]
QUICK = {"periods": 20_000, "bootstrap": 0, "back_test": False}
# A layer runs between the amounts that so many claims a year pass.
LAYERS = {"working": (10, 2), "high": (1, 0.2)}
YEARS, CLAIMS = 8, 200


def expected_losses(claims, bottom, top, first, last):
    with tempfile.TemporaryDirectory() as folder:
        settings = QUICK | {"deductible": bottom, "limit": top - bottom, "observed_from": first, "observed_to": last}
        rows = forecast(folder, claims, analysis="layer-price", **settings).tables["prices"]
    return {row["method"]: row["expected_loss"] for row in rows}


def real_book(entry):
    """Each year from the sixth, priced from the earlier ones, in a layer that those alone have placed."""
    name, first, last = entry
    claims = pd.read_csv(reference_file(f"books/{name}.csv"), parse_dates=["date"])[["date", "amount"]]
    rows = []
    for year, (layer, rates) in product(range(first + 5, last + 1), LAYERS.items()):
        past = claims[claims.date.dt.year.between(first, year - 1)]
        largest = past.amount.sort_values(ascending=False).to_numpy()
        bottom, top = (float(largest[min(int(rate * (year - first)), len(largest) - 1)]) for rate in rates)
        if top > bottom:
            outcome = (claims.amount[claims.date.dt.year == year] - bottom).clip(0, top - bottom).sum()
            found = expected_losses(past, bottom, top, first, year - 1) | {"outcome": outcome}
            rows.append({"book": name, "layer": layer, **{key: each / (top - bottom) for key, each in found.items()}})
    return rows


def simulated_book(case):
    """Each method's figure over the truth."""
    amounts, layer, inflation, seed = case
    rng, distribution = np.random.default_rng(seed), AMOUNTS[amounts]
    years = YEARS * rng.random(rng.poisson(CLAIMS * YEARS))
    sizes = distribution.rvs(len(years), rng) * (1 + inflation) ** (years - YEARS - 0.5)
    claims = pd.DataFrame({"date": np.datetime64("2016-01-01") + (years * 365.25).astype(int), "amount": sizes})
    bottom, top = (float(distribution.isf(rate / CLAIMS)) for rate in LAYERS[layer])
    truth = CLAIMS * integrate.quad(distribution.sf, bottom, top)[0]
    found = expected_losses(claims, bottom, top, 2016, 2015 + YEARS)
    return {"layer": layer, "inflation": inflation, **{key: each / truth for key, each in found.items()}}


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("--histories", type=int, default=100)
    books = list(pd.read_csv(reference_file("books/index.csv")).itertuples(index=False, name=None))
    kinds = list(AMOUNTS)
    cases = [
        (kinds[seed % len(kinds)], layer, inflation, seed)
        for layer, inflation, seed in product(LAYERS, (0, 0.05), range(parser.parse_args().histories))
    ]
    with ProcessPoolExecutor() as pool:
        real = pd.DataFrame([row for rows in pool.map(real_book, books) for row in rows])
        simulated = pd.DataFrame(pool.map(simulated_book, cases, chunksize=5))
    errors = (real[METHODS].sub(real.outcome, axis=0) ** 2).groupby([real.layer, real.book]).mean() ** 0.5
    print(f"Real books, {len(real)} layer-years: root mean square error over the burning cost's, by geometric mean")
    print(np.exp(np.log(errors.div(errors["burning-cost"], axis=0)).groupby("layer").mean()).round(3))
    print("Their figures over the outcomes, by the median book")
    totals = real.groupby(["layer", "book"]).sum()
    print(totals[METHODS].div(totals.outcome, axis=0).groupby("layer").median().round(2))
    by_case = (simulated[METHODS] - 1).groupby([simulated.layer, simulated.inflation])
    print("Simulated: the mean error, and its root mean square")
    print(pd.concat([by_case.mean(), by_case.apply(lambda errors: (errors**2).mean() ** 0.5)], axis=1).round(3))


if __name__ == "__main__":
    main()
