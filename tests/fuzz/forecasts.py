"""The default forecast on odd little books with odd options: it gives sane figures, or one message.

python -m tests.fuzz.forecasts 500 [FIRST SEED]
"""

import warnings

import numpy as np
import pandas as pd

import agloss
from tests.fuzz.seeds import try_seeds
from tests.validation.forecast import forecast


def odd_amounts(rng, size):
    kinds = [
        lambda: rng.lognormal(7, rng.choice([0.01, 1, 3]), size),
        lambda: 100 * rng.random(size) ** -rng.choice([0.3, 1.5]),
        lambda: rng.uniform(100, 101, size),
        lambda: rng.choice([0, 100, 250, 1000, 5000, 10_000, 25_000], size).astype(float),
        lambda: rng.lognormal(7, 1, size) * (rng.random(size) < 0.2),
        lambda: np.round(rng.lognormal(7, 1.5, size), -3),
    ]
    return kinds[rng.integers(len(kinds))]() * rng.choice([1e-4, 1, 1, 1e6])


def odd_book(rng):
    """The claims, and their roles."""
    size, days = rng.choice([1, 3, 12, 25, 60, 400, 3000]), rng.choice([20, 400, 1500, 3000, 9000])
    day = (days * rng.random(size) ** rng.choice([0.4, 1, 1, 2])).astype(int)
    day[: rng.choice([0, 0, size // 3])] = days // 2
    dates = (np.datetime64("2000-01-01") + day).astype(f"datetime64[{rng.choice(list('DDDMY'))}]")
    claims, roles = pd.DataFrame({"date": dates.astype(str), "amount": odd_amounts(rng, size)}), {}
    points = claims.amount.quantile([0.1, 0.4, 0.7, 0.95]).to_numpy()
    if rng.random() < 0.4:
        claims["sector"] = rng.choice(list("abcde"), size, p=[0.6, 0.2, 0.1, 0.07, 0.03])
    if rng.random() < 0.15:
        claims["fire"], roles["event"] = day, "fire"
    if rng.random() < 0.3:
        claims["deductible"], roles["truncated_below"] = rng.choice(points[: rng.integers(1, 3)], size), "deductible"
        claims = claims[claims.amount >= claims.deductible]
    if rng.random() < 0.3:
        claims["limit"], roles["limit"] = rng.choice([*points[2:], 1e30][: rng.integers(1, 4)], len(claims)), "limit"
        claims["amount"] = claims[["amount", "limit"]].min(axis=1)
    elif rng.random() < 0.15:
        roles["truncated_above"] = float(claims.amount.max() * rng.choice([1, 1.5, 100]))
    return claims, roles


def odd_options(rng, amounts):
    some = float(rng.choice([*amounts.quantile([0.05, 0.6, 0.99]), 0, 10 * amounts.max()]))
    choices = {
        "layers": [some, 2 * some + 1],
        "max_claim": float(amounts.quantile(rng.choice([0.5, 1])) * rng.choice([1, 50])),
        "tail_threshold": some,
        "horizon": str(rng.choice(["1 month", "1 day", "5 years"])),
        "inflation": 6,
        "exposure_growth": 15,
        "outlook": "stationary",
        "smoothing": "none",
    }
    options = {key: value for key, value in choices.items() if rng.random() < 0.2}
    if rng.random() < 0.2:
        terms = [{"deductible": some}, {"name": "b", "limit": some + 1, "reinstatements": 1}]
        options |= {"analysis": "programmes", "programmes": terms}
    return options


def try_one(seed, folder):
    rng = np.random.default_rng(seed)
    claims, roles = odd_book(rng)
    options = odd_options(rng, claims.amount)
    try:
        with warnings.catch_warnings(action="error", category=RuntimeWarning):
            found = forecast(folder, claims, data=roles, periods=1000, bootstrap=20, **options)
    except agloss.InputError:
        return
    assert found.json["verdict"]["text"]
    means = [row for row in found.tables.get("programmes") or found.rows.values() if row["statistic"] == "mean"]
    assert all(row["value"] is not None and row["value"] >= 0 for row in means)
    assert all(row["lower"] is None or row["upper"] is not None for row in means)
    if found.rows:
        assert found("total", "p5") <= found("total", "p95") <= found("total", "p99.5")
        past = found("total", "history_mean_corrected")
        assert past / 30 <= found("total") <= 30 * past or found.warnings, (found("total"), past)


if __name__ == "__main__":
    try_seeds(try_one)
