import numpy as np
import pandas as pd
import pytest

from tests.support import Outcome, reference_file, reference_study, run
from tests.validation import books


def failed(outcome):
    return {code.removeprefix("check-") for code in outcome.warnings if code.startswith("check-")}


def sound(rate=300, years=6, **more):
    return books.book(np.random.default_rng(1), rate, years, **more)


def in_spells(size):
    return pd.Series(np.random.default_rng(2).normal(size=size)).ewm(alpha=0.5).mean().to_numpy()


def dated_by_gaps(gaps, amounts):
    return pd.DataFrame({"date": books.START + (np.cumsum(gaps) * 86_400).astype("timedelta64[s]"), "amount": amounts})


def with_event_parts():
    claims = sound()
    parts = claims.assign(sector="a", fire_id=claims.index)
    return pd.concat([parts, parts[::2].assign(sector="b", amount=claims.amount[::2] / 2)])


def deductibles_by_size():
    claims, rng = sound(600), np.random.default_rng(3)
    deductible = rng.choice([100, 1000], len(claims))
    claims = claims.assign(deductible=deductible, amount=claims.amount * np.where(deductible > 100, 3, 1))
    return claims[claims.amount > claims.deductible]


@pytest.mark.slow
def test_sound_histories_seldom_raise_an_alarm(tmp_path):
    kinds = [kind for kind in books.SOUND | books.INSURED if "5,000" not in kind]
    assert np.mean([books.raises_alarm(tmp_path, kind, seed) for kind in kinds for seed in range(8)]) <= 0.1


@pytest.mark.parametrize(
    ("make", "settings", "check"),
    [
        (lambda: sound(growth=0.1), {}, "steady-rate"),
        (lambda: books.by_year(sound(growth=0.2)), {}, "steady-rate"),
        (lambda: sound(inflation=0.08), {}, "steady-amounts"),
        (lambda: sound(years=10, shock=0.25), {}, "count-spread"),
        (
            lambda: sound().loc[lambda each: (each.date < "2021-10") | (each.index % 4 == 0)],
            {},
            "complete-recent-period",
        ),
        (
            lambda: sound().loc[lambda each: (each.date.dt.month > 3) | (each.index % 2 == 0)],
            {"horizon": "3 months"},
            "no-season",
        ),
        (lambda: dated_by_gaps(np.exp(2 * in_spells(1500)), sound().amount[:1500]), {}, "independent-gaps"),
        (with_event_parts, {}, "independent-sectors"),
    ],
)
def test_a_departure_is_found_and_its_remedy_cures_it(make, settings, check, tmp_path):
    found = run(tmp_path, make(), **settings)
    assert check in failed(found) and found.json["verdict"]["level"] != "sound"

    def cures(changes):
        options = settings | changes.get("options", {})
        return check not in failed(
            run(tmp_path, make(), data=changes.get("data"), sectors=changes.get("sectors"), **options)
        )

    assert any(cures(remedy["changes"]) for remedy in found.json["remedies"])


def test_the_offered_rates_are_the_true_ones(tmp_path):
    remedies = run(tmp_path, sound(3000, growth=0.1, inflation=0.05)).json["remedies"]
    offered = {key: value for each in remedies for key, value in each["changes"]["options"].items()}
    assert (offered["exposure_growth"], offered["inflation"]) == pytest.approx((10, 5), abs=1)


def test_dependence_among_amounts_gaps_and_deductibles_is_found(tmp_path):
    gaps = np.random.default_rng(4).exponential(2, 1000)
    assert "independent-amounts" in failed(run(tmp_path, dated_by_gaps(gaps, np.exp(in_spells(1000)))))
    assert failed(run(tmp_path, dated_by_gaps(gaps, gaps * sound().amount[:1000]))) == {"gap-and-amount"}
    found = run(tmp_path, deductibles_by_size(), data={"truncated_below": "deductible"})
    assert failed(found) == {"independent-truncation"}


def test_what_does_not_matter_raises_no_warning(tmp_path):
    huge = run(tmp_path, books.by_month(sound(40_000, 5, growth=0.01)))
    verdicts = {row["check"]: row["verdict"] for row in huge.tables["checks"]}
    assert verdicts["steady-rate"] == "small" and not failed(huge)
    seasonal = sound().loc[lambda each: (each.date.dt.month > 3) | (each.index % 2 == 0)]
    assert "no-season" not in failed(run(tmp_path, seasonal))


def test_the_real_books():
    danish = Outcome(reference_study("danish", bootstrap=0, engine="exact"))
    spread = next(row for row in danish.tables["checks"] if row["check"] == "count-spread")
    assert (spread["verdict"], spread["effect"]) == ("fails", pytest.approx(31 / 15, abs=0.15))
    wisconsin = Outcome(reference_study("wisconsin", bootstrap=0, engine="exact"))
    assert wisconsin.notes["check-independent-truncation"].startswith("School: ")
    assert float(wisconsin.notes["check-independent-truncation"].partition("z = ")[2][:3]) == pytest.approx(
        4.9, abs=0.15
    )
    data = {"file": reference_file("secura.csv"), "time": "year", "amount": "amount"}
    secura = Outcome({"analysis": "aggregate-loss", "data": data, "options": {"bootstrap": 0}})
    assert [each["text"] for each in secura.json["remedies"]] == ["End the history on 2000-12-31"]


def test_a_shared_trend_is_not_taken_for_shared_events(tmp_path):
    rng = np.random.default_rng(3)
    days = np.datetime64("2020-01-01") + (1461 * rng.random(30_000) ** 0.4).astype(int)
    claims = {"date": days, "amount": rng.gamma(2, 100, len(days)), "sector": rng.choice(["a", "b"], len(days))}
    warnings = run(tmp_path, claims).warnings
    assert "check-steady-rate" in warnings and "check-independent-sectors" not in warnings
