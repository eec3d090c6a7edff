"""Developed claims against their known final cost, on simulated liability books with ten yearly valuations.

python -m tests.validation.loss_runs [--books 20] [--claims 15000]      so many books of each kind
"""

import argparse
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import pandas as pd

from tests.support import Outcome, study_of
from tests.validation.liability import KINDS, VALUATIONS, Book

LAYER = [50_000, 250_000]


def errors(claims, case):
    """A forecast is set against the same model on all the book's claims at their final cost."""
    name, seed = case
    book = Book([seed, list(KINDS).index(name)], KINDS[name], claims=claims)
    rows, finished = book.valuations(), book.listing(200).assign(amount=book.final)
    known = {"exposure_growth": 100 * book.kind.growth, "inflation": 100 * book.kind.inflation}
    known |= {"layers": LAYER, "observed_from": 2015, "observed_to": 2024}
    default = {"outlook": "adaptive", "tail": "bayesian", "engine": "auto", "periods": 10_000}
    with tempfile.TemporaryDirectory() as folder:

        def run(claims, data, **options):
            return Outcome(study_of(folder, claims, data=data, **options), threads=1)

        truth, developed = run(finished, {}, **known), run(rows, VALUATIONS, **known)
        face = run(rows, VALUATIONS, development="none", **known)
        forecasts = [run(*each, **known, **default)("total") for each in ((rows, VALUATIONS), (finished, {}))]
        unpaid = run(rows, VALUATIONS | {"report_time": "reported"}, analysis="open-claims", bootstrap=400)
    total = unpaid.tables["unpaid"][-1]
    return {
        "kind": name,
        "face value": face("total") / truth("total") - 1,
        "total": developed("total") / truth("total") - 1,
        "layer": developed("layer_cost", layer=2) / max(truth("layer_cost", layer=2), 1) - 1,
        "default": forecasts[0] / forecasts[1] - 1,
        "unpaid": total["amount"] / book.unpaid - 1,
        "chain ladder": unpaid.tables["methods"][-1]["unpaid"] / book.unpaid - 1,
        "held": total["p5"] <= book.unpaid <= total["p95"],
    }


def measure(books, claims):
    cases = [(name, seed) for name in KINDS for seed in range(books)]
    with ProcessPoolExecutor(2) as pool:
        return pd.DataFrame(pool.map(partial(errors, claims), cases))


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--books", type=int, default=20)
    parser.add_argument("--claims", type=int, default=15_000)
    found = measure(**vars(parser.parse_args()))
    figures = found.columns[1:-1]
    for name, rows in [*found.groupby("kind", sort=False), ("All", found)]:
        spreads = [f"{each} {rows[each].median():+.1%} ({rows[each].abs().quantile(0.9):.1%})" for each in figures]
        print(f"{name}: {'; '.join(spreads)}; held {rows.held.sum()} of {len(rows)}")
    print("Each is the median error, with the size that nine in ten are within.")
    targets = {"total": 0.03, "layer": 0.08, "unpaid": 0.1}
    print(
        *(f"{each} within {most:.0%}: {(found[each].abs() <= most).sum()}" for each, most in targets.items()), sep="; "
    )
