from contextlib import suppress
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import agloss
from agloss import InputError
from agloss.analyses.pricing.tower import Layer, TowerField
from agloss.render.outline import Paragraph, outline_of
from tests.analyses.test_assumptions import PARETO, POISSON
from tests.analyses.test_exposure_rating import BANDS, rate
from tests.analyses.test_programmes import THREE_AMOUNTS
from tests.support import Outcome, example, pdf_pages, reference_file, report_of, simulated_claims, study_of

QUICK = {"bootstrap": 0, "back_test": False, "periods": 20_000}
AT_COST = {"loading": 0, "brokerage": 0, "expense_ratio": 0}


def priced(study):
    outcome = Outcome(study)
    outcome.prices = pd.DataFrame(outcome.tables["prices"]).set_index("method")
    return outcome


def study(folder, claims=None, **settings):
    claims = simulated_claims() if claims is None else claims
    return study_of(folder, claims, analysis="layer-price", **QUICK | settings) | {"format": 2}


def typed(**options):
    return priced(
        {"format": 2, "analysis": "layer-price", "options": {"frequency": POISSON, "severity": PARETO} | options}
    )


def danish(file="danish_fire.csv"):
    return pd.read_csv(reference_file(file))


def test_the_danish_layer_with_one_reinstatement_by_hand(tmp_path):
    claims = danish()
    yearly = (claims.amount - 10).clip(0, 20).groupby(claims.date.str[:4]).sum().clip(upper=40)
    found = priced(study(tmp_path, claims, deductible=10, limit=20, reinstatements=1))
    burning, prices = found.prices.loc["burning-cost"], found.prices
    premium = yearly.mean() * 1.25 / 0.85 / (1 + yearly.clip(upper=20).mean() / 20)
    assert [burning.expected_loss, burning.premium, burning.rate_on_line] == pytest.approx(
        [yearly.mean(), premium, premium / 20]
    )
    assert [burning.prob_attach, burning.prob_exhaust] == pytest.approx([1, 10 / 11])
    assert list(prices.index) == ["burning-cost", "model", "selected"] and prices.weight.sum() == pytest.approx(1)
    assert prices.expected_loss["selected"] == pytest.approx((prices.weight * prices.expected_loss).sum())
    assert found.json["options"]["tower"] == ["20 xs 10"] and found.json["options"]["limit"] == 20


def test_the_reinstatement_of_the_hard_cases(tmp_path):
    terms = {"tower": "8 xs 2", "reinstatements": 1, "smoothing": "none"} | AT_COST
    model = priced(study(tmp_path, THREE_AMOUNTS, **terms) | {"format": 1}).prices.loc["model"]
    assert [model.expected_loss, model.premium] == pytest.approx([6.742353, 4.182792], rel=1e-5)


def test_the_burning_cost_is_that_analysiss_own_with_development_and_growth():
    burning = example("burning-cost")
    pick = next(row for row in Outcome(burning).tables["averages"] if row["picked"])
    found = priced(burning | {"analysis": "layer-price", "options": burning["options"] | QUICK})
    assert found.prices.expected_loss["burning-cost"] == pytest.approx(pick["expected"])


def test_sectors_with_their_own_inflation_are_each_brought_forward(tmp_path):
    claims = simulated_claims(sector=np.resize(["a", "b"], 600))

    def burning(**settings):
        found = priced(study(tmp_path, claims, tower="3000 xs 2000", **settings))
        return found.prices.expected_loss["burning-cost"]

    apart = burning(sector="a", inflation=8) + burning(sector="b")
    assert burning(sectors={"a": {"inflation": 8}}) == pytest.approx(apart, rel=0.002) and apart > 1.1 * burning()


def test_by_event_the_danish_parts_burn_as_the_whole_fires_do(tmp_path):
    by_event = study(
        tmp_path, danish("danish_fire_by_cover.csv"), data={"event": "fire_id"}, tower="20 xs 10", basis="event"
    )
    parts = priced(by_event).prices.loc["burning-cost"]
    whole = priced(study(tmp_path, danish(), tower="20 xs 10")).prices.loc["burning-cost"]
    assert [parts.expected_loss, parts.prob_exhaust] == pytest.approx(
        [whole.expected_loss, whole.prob_exhaust], rel=0.001
    )


def test_a_layer_with_no_claims_has_a_steady_price_and_says_what_it_rests_on(tmp_path):
    found = [priced(study(tmp_path, tower="1m xs 1m", seed=seed)) for seed in (1, 2)]
    one, other = (each.prices for each in found)
    assert one.expected_loss["burning-cost"] == 0 and one.weight["burning-cost"] < 0.01
    assert 0 < one.premium["selected"] == pytest.approx(other.premium["selected"], rel=0.05)
    assert found[0].json["verdict"]["level"] == "caution" and "no-claims-in-layer" in found[0].warnings


def test_a_layer_that_nothing_reaches_has_no_price(tmp_path):
    found = priced(study(tmp_path, tower="1m xs 1m", tail="none"))
    assert "cannot be priced" in found.json["summary"] and found.json["verdict"]["level"] == "unreliable"


def test_exposure_rating_takes_the_weight_that_the_claims_cannot_bear(tmp_path):
    profile = [{"sum_insured": 2e6, "premium": 3e5}]
    found = priced(study(tmp_path, tower="1000 xs 1000; 1m xs 1m", profile=profile)).prices.loc["exposure"]
    assert found.weight.iloc[0] < 0.15 and found.weight.iloc[1] > 0.95
    assert found.expected_loss.iloc[1] == rate(profile=profile, tower="1m xs 1m").tables["layers"][0]["expected_loss"]


def test_a_weight_that_is_given_holds_and_the_others_share_the_rest(tmp_path):
    def weights(**given):
        return priced(study(tmp_path, tower="1000 xs 2000", profile=BANDS, **given)).prices.weight.dropna()

    automatic, given = weights(), weights(exposure_weight=40)
    assert given["exposure"] == pytest.approx(0.4) and given.sum() == pytest.approx(1)
    assert given["model"] / given["burning-cost"] == pytest.approx(automatic["model"] / automatic["burning-cost"])
    assert list(weights(burning_cost_weight=100)) == [1, 0, 0]


def test_a_typed_tower_with_no_file_by_the_closed_form():
    found = typed(tower="30 xs 20; 50 xs 50", share=0.5, claim_expenses=10)
    model, ends = found.prices.loc["model"], np.array([20, 50, 100.0])
    losses = -np.diff(ends**-0.8) * 4 * 10**1.8 / 0.8 * 0.5 * 1.1
    assert list(model.expected_loss) == pytest.approx(losses, rel=1e-5)
    assert list(model.rate_on_line) == pytest.approx(losses * 1.25 / 0.85 / [15, 25], rel=1e-5)
    assert list(model.prob_exhaust) == pytest.approx(-np.expm1(-4 * (10 / ends[1:]) ** 1.8), abs=0.004)
    assert not found.warnings


def test_each_principle_loads_what_it_names():
    plain = typed(tower="30 xs 20", **AT_COST)
    ceded = {row["statistic"]: row["value"] for row in plain.tables["programmes"] if row["party"] == "ceded"}
    for principle, loading in (
        ("standard-deviation", 0.2 * ceded["sd"]),
        ("cost-of-capital", 0.06 * (ceded["p99.5"] - ceded["mean"])),
    ):
        (row,) = typed(tower="30 xs 20", principle=principle, brokerage=15).tables["premiums"]
        assert [row["loading"], row["premium"]] == pytest.approx([loading, (ceded["mean"] + loading) / 0.8])
        assert row["brokerage"] == pytest.approx(0.15 * row["premium"])
    assert "(sd_loading)" in typed(tower="30 xs 20", sd_loading=5).notes["option-unused"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"tower": "unlimited xs 10", "reinstatements": 1}, "Give that limit"),
        ({"reinstatement_premium": 50}, "Give their number"),
        ({"brokerage": 60, "expense_ratio": 40}, "the whole premium"),
        ({"exposure_weight": 10}, "no figure for “Exposure rating”"),
        ({"model_weight": 70}, "add up to 70%"),
        ({"limit": -1}, "limit cannot be"),
    ],
)
def test_impossible_terms(options, words):
    with pytest.raises(agloss.InputError, match=words):
        typed(**options)


@pytest.mark.parametrize("unit", [1e-3, 1e6])
def test_the_proposed_layer_follows_the_unit(unit, tmp_path):
    plain, scaled = (
        priced(study(tmp_path, simulated_claims().assign(amount=lambda frame, by=by: frame.amount * by)))
        for by in (1, unit)
    )
    assert scaled.prices.rate_on_line.to_numpy() == pytest.approx(plain.prices.rate_on_line.to_numpy(), rel=0.01)
    assert 0.5 < plain.prices.prob_attach["model"] < 0.99


def test_the_terms_are_on_the_first_page(tmp_path, qapp):
    settings = study(tmp_path, tower="3000 xs 4000", reinstatements=2, reinstatement_premium=50, share=0.3)
    agloss.run(settings).save(tmp_path / "price.pdf")
    terms = "Terms: 3,000 xs 4,000 on each claim; 2 reinstatements at 50%; a share of 30%."
    assert terms in pdf_pages(tmp_path / "price.pdf")[0]
    assert (
        "rate on line"
        in next(each for each in outline_of(report_of(settings)).blocks if isinstance(each, Paragraph)).text
    )


@given(st.lists(st.floats(1e-3, 1e12), min_size=2, max_size=6, unique=True).map(sorted))
def test_any_tower_is_read_back_as_a_study_writes_it(ends):
    tower = (*(Layer(bottom, top - bottom) for bottom, top in pairwise(ends)), Layer(ends[-1], None))
    assert TowerField().parse(TowerField().dump(tower)[::-1]) == tower


@given(st.lists(st.sampled_from([*"0159.,;-e ", " xs ", "k", "m", "%", "unlimited", "inf"])).map("".join))
def test_any_typed_text_is_a_tower_that_can_pay_or_gets_a_message(text):
    with suppress(InputError):
        assert all(0 <= layer.deductible < layer.top for layer in TowerField().parse(text))
