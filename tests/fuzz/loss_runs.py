"""Odd little loss runs through every analysis that develops claims: each gives sane figures, or one message.

python -m tests.fuzz.loss_runs 500 [FIRST SEED]
"""

import warnings

import numpy as np
import pytest

import agloss
from tests.fuzz.seeds import try_seeds
from tests.support import Outcome, study_of
from tests.validation.liability import KINDS, TRANSACTIONS, VALUATIONS, Book

QUICK = {
    "aggregate-loss": {"periods": 500, "bootstrap": 20, "engine": "auto"},
    "back-test": {"periods": 200},
    "burning-cost": {"periods": 500},
    "open-claims": {"bootstrap": 20},
    "triangle": {"bootstrap": 20},
    "ibnr": {"bootstrap": 0, "delay_model": "exponential"},
    "programmes": {"periods": 500, "bootstrap": 20, "programmes": [{"deductible": 9000}]},
    "fit": {"models": ["lognormal"]},
    "extreme-claims": {"bootstrap": 0},
    "descriptive": {"bootstrap": 0},
}


def odd_run(rng):
    """The rows, and their roles."""
    years = int(rng.choice([1, 2, 4, 7]))
    kind = list(KINDS.values())[rng.integers(len(KINDS))]
    book = Book(rng.integers(2**30), kind, claims=int(rng.choice([8, 30, 150, 900])), years=years)
    times = [
        np.arange(1, years + 1),
        [years],
        [years - 0.5, years],
        np.arange(1, 4 * years + 3) / 4,
        [years, years + 3],
    ]
    rows, roles = book.valuations(times[rng.integers(len(times))]), dict(VALUATIONS)
    if rng.random() < 0.25:
        rows, roles = book.transactions(), dict(TRANSACTIONS)
    for role in ("report_time", "status", "outstanding", *(["paid", "claim_id"] if "amount" in rows else [])):
        if rng.random() < 0.25:
            roles.pop(role, None)
    if rng.random() < 0.3:
        rows["date"] = rows.date.dt.strftime(str(rng.choice(["%Y", "%Y-%m"])))
    if rng.random() < 0.3:
        rows["sector"] = rows.claim.str[-1].map(dict(zip("0123456789", "aaaaaabbbc", strict=True)))
    terms = [{}, {}, {"limit": 20_000}, {"truncated_below": 1000, "net_of_deductible": True}]
    roles |= terms[rng.integers(len(terms))] | {"contradictions": "accept", "invalid_rows": "skip"}
    return rows[rng.random(len(rows)) > rng.choice([0, 0, 0.05])], roles


def odd_options(rng, analysis):
    choices = {"observed_from": 2016, "observed_to": 2017}
    if analysis not in ("fit", "extreme-claims"):
        choices["valuation_date"] = "2018-02-10"
    if analysis != "triangle":
        choices |= {"development_factors": [2.0, 1.2], "development_tail": 1.2}
    if analysis == "burning-cost":
        choices |= {"deductible": 8000, "year_start": 4, "inflation": 5, "exposure_growth": 7, "pick": "latest"}
    return {} if analysis == "descriptive" else {key: value for key, value in choices.items() if rng.random() < 0.15}


def try_one(seed, folder):
    rng = np.random.default_rng(seed)
    (rows, roles), analysis = odd_run(rng), list(QUICK)[seed % len(QUICK)]
    study = study_of(folder, rows, analysis=analysis, data=roles, **QUICK[analysis], **odd_options(rng, analysis))
    try:
        with warnings.catch_warnings(action="error", category=RuntimeWarning):
            found = Outcome(study | {"format": 2})
    except agloss.InputError:
        return
    assert sum(row["rows"] for row in found.tables["reconciliation"]) == len(rows)
    if analysis == "aggregate-loss":
        past = found("total", "history_mean")
        assert past / 10 <= found("total") <= 30 * past or found.warnings
    if analysis == "open-claims":
        of_open, unreported, total = (row["amount"] for row in found.tables["unpaid"])
        assert unreported >= 0 and of_open + unreported == pytest.approx(total)
    if analysis == "burning-cost":
        assert all(row["expected"] >= 0 for row in found.tables["averages"])


if __name__ == "__main__":
    try_seeds(try_one)
