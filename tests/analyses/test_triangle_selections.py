"""Judgement on a triangle: factors, methods, and sectors one by one."""

import numpy as np
import pandas as pd
import pytest

from agloss.core.reserving.dependence import coupled_sum, residual_correlation
from tests.support import example, practice_entry, reference_file, refusal
from tests.triangles import LONG, analyse, cells, reference_grid, reserves, simulated_triangle

GRID, PREMIUM = simulated_triangle(6), np.full(6, 1e6)
QUICK = {"methods": ["chain-ladder", "bornhuetter-ferguson"], "premium": "premium"}
BF = "bornhuetter-ferguson"


def row_of(outcome, table, **where):
    return next(row for row in outcome.tables[table] if where.items() <= row.items())


@pytest.mark.parametrize("count", [3, 5])
def test_an_average_of_the_latest(tmp_path, count):
    known = practice_entry("factor_selection_and_munich")["computed"]
    outcome = analyse(tmp_path, cells(reference_grid("taylor_ashe.csv")), latest=count, methods=["chain-ladder"])
    assert reserves(outcome)[-1] == pytest.approx(known[f"latest_{count}"], abs=0.5)
    selected, offered = (
        list(row_of(outcome, "factors", average=name).values())[1:-1] for name in ("selected", f"latest-{count}")
    )
    assert selected == offered and outcome.tables["links"][0]["1"] == "left-out"
    assert row_of(outcome, "factors", average="cumulative")["1"] == pytest.approx(np.prod(selected))


def test_the_highest_and_lowest_may_be_true_or_a_number(tmp_path):
    ratios = GRID[:5, 1] / GRID[:5, 0]
    kept = np.argsort(ratios)[1:-1]
    for count in (True, 1):
        outcome = analyse(tmp_path, cells(GRID), drop_high=count, drop_low=count, methods=["chain-ladder"])
        assert outcome.tables["links"][-1]["1"] == pytest.approx(GRID[kept, 1].sum() / GRID[kept, 0].sum())


def test_a_diagonal_is_left_out_and_a_tail_is_set_among_the_links(tmp_path):
    one_by_one = [{"origin": 2020 + origin, "development": 3 - origin} for origin in range(3)]
    whole = [{"origin": 2021, "development": 2, "diagonal": True}, {"development": 6, "ratio": 1.1}]
    found = analyse(tmp_path, cells(GRID), links=whole)
    assert reserves(found) == pytest.approx(reserves(analyse(tmp_path, cells(GRID), links=one_by_one, tail_factor=1.1)))


def test_munich_from_a_column_of_incurred_amounts(tmp_path):
    known, data = practice_entry("factor_selection_and_munich")["computed"], LONG | {"cumulative": "paid"}
    outcome = analyse(tmp_path, pd.read_csv(reference_file("mcl.csv")), data, format=2, incurred="incurred")
    for side in ("paid", "incurred"):
        assert reserves(outcome, f"munich-{side}", "ultimate")[-1] == pytest.approx(
            known[f"munich_ultimate_{side}"], abs=0.5
        )


def test_each_origin_has_its_method_or_weights(tmp_path):
    selected = [{"origin": 2025, "method": BF}, {"origin": 2024, "weights": {"chain-ladder": 3, BF: 1}}]
    outcome = analyse(tmp_path, cells(GRID, premium=PREMIUM), selected=selected, loss_ratio=50, **QUICK)
    ladder, expected = np.array(reserves(outcome)[:-1]), np.array(reserves(outcome, BF)[:-1])
    mixed = ladder + np.array([0, 0, 0, 0, 0.25, 1]) * (expected - ladder)
    assert reserves(outcome, "selected") == pytest.approx([*mixed, mixed.sum()])
    assert sum(row["amount"] for row in outcome.tables["cash_flows"]) == pytest.approx(mixed.sum())
    assert outcome.tables["pattern"][0]["factor"] == pytest.approx(1 + mixed[-1] / GRID[-1, 0], abs=1e-4)
    assert outcome.json["summary"].startswith("Selected: the reserve is")


@pytest.mark.parametrize(
    ("choice", "words"),
    [
        ({"method": BF}, "selected, but cannot be run without premiums"),
        ({"origin": 1999, "method": "chain-ladder"}, "Remove it"),
        ({"weights": {BF: 0}}, "a weight above zero"),
        ({"origin": 2020}, "Give either a method"),
        ({"method": "chain-ladder", "sector": "marine"}, "no sector “marine”"),
    ],
)
def test_a_faulty_choice_is_named(tmp_path, choice, words):
    assert words in refusal(tmp_path, cells(GRID), analysis="triangle", data=LONG, selected=[choice])


def test_actual_against_expected_uses_the_earlier_diagonals_alone(tmp_path):
    row = row_of(analyse(tmp_path, cells(GRID), methods=["chain-ladder"]), "actual_expected", origin="2024")
    expected = GRID[4, 0] * (GRID[:4, 1].sum() / GRID[:4, 0].sum() - 1)
    assert (row["actual"], row["expected"]) == pytest.approx((GRID[4, 1] - GRID[4, 0], expected))


@pytest.mark.parametrize("way", ["blank", "zero", "table"])
def test_cape_cod_survives_an_origin_with_no_premium(tmp_path, way):
    premium = np.where(np.arange(6) == 3, 0 if way == "zero" else np.nan, PREMIUM)
    table = {str(2020 + origin): 1e6 for origin in range(6) if origin != 3}
    options = {"premium_table": table} if way == "table" else {"premium": "premium"}
    outcome = analyse(tmp_path, cells(GRID, premium=premium), format=2, **options)
    paid, ladder, has_premium = np.nanmax(GRID, axis=1), np.array(reserves(outcome)[:-1]), premium > 0
    shares = paid / (paid + ladder)
    expected = paid[has_premium].sum() / shares[has_premium].sum() * (1 - shares)
    assert reserves(outcome, BF)[:-1] == pytest.approx(np.where(has_premium, expected, ladder))
    assert "“2023”" in outcome.notes["premium-missing"] and reserves(outcome, "clark-cape-cod")[3] > 0


def test_a_year_may_have_no_exposure(tmp_path):
    exposure = np.array([1, 2, 2, 0, 3, 1.0])
    table = {str(2020 + origin): each for origin, each in enumerate(exposure)}
    frame = cells(0 * GRID + np.outer(exposure, 100 - 0.5 ** np.arange(6) * 80))
    outcome = analyse(tmp_path, frame, format=2, exposure_table=table)
    assert reserves(outcome, "payments-per-unit-of-risk") == pytest.approx(reserves(outcome))
    assert "zero-latest" not in outcome.notes and outcome.tables["ranges"][0]["method"] == "changing-settlement-rate"


def test_crude_methods_stay_out_of_the_headline_and_the_rest_are_listed_once(tmp_path):
    outcome = analyse(tmp_path, pd.read_csv(reference_file("raa.csv")), format=2)
    assert "948," not in str(outcome.result) and row_of(outcome, "methods", method="link-ratio-max")["reserve"] > 9e5
    assert outcome.tables["unavailable"] and "method-unavailable" not in outcome.notes


@pytest.mark.parametrize(
    "option",
    [
        {"absent_increments": "zero"},
        {"by_sector": False},
        {"tail_error": False},
        {"clark_years": 20},
        {"cost_of_capital": 4},
    ],
)
def test_an_option_with_no_bearing_is_named(tmp_path, option):
    outcome = analyse(tmp_path, cells(GRID), format=2, methods=["grossing-up"], **option)
    assert f"({next(iter(option))})" in outcome.notes["option-unused"]


def two_lines():
    slow = simulated_triangle(6) * np.linspace(0.2, 1, 6) * np.arange(1, 7)[:, None]
    return slow, pd.concat(
        [cells(GRID, premium=PREMIUM).assign(sector="a"), cells(slow, premium=PREMIUM).assign(sector="b")]
    )


def test_every_sector_is_reserved_on_its_own_and_added_up(tmp_path):
    slow, frame = two_lines()
    outcome, alone = (
        analyse(tmp_path, frame, format=2),
        [analyse(tmp_path, cells(grid), format=2) for grid in (GRID, slow)],
    )
    assert reserves(outcome) == pytest.approx(np.add(*map(reserves, alone)))
    *sectors, total = outcome.tables["sectors"]
    for row, own in zip(sectors, alone, strict=True):
        assert (row["reserve"], row["p95"]) == pytest.approx((reserves(own)[-1], own.tables["ranges"][0]["p95"]))
    errors = [row["standard_error"] for row in sectors]
    assert np.hypot(*errors) <= total["standard_error"] <= sum(errors) * (1 + 1e-9)
    assert sum(row["amount"] for row in outcome.tables["cash_flows"]) == pytest.approx(total["reserve"])
    assert reserves(analyse(tmp_path, frame))[-1] < 0.9 * total["reserve"]


def test_a_sector_keeps_its_own_changes_in_the_total(tmp_path):
    _slow, frame = two_lines()
    changes = {"links": [{"sector": "b", "development": 1, "ratio": 2}], "selected": [{"sector": "a", "method": BF}]}
    whole, *own = (analyse(tmp_path, frame, format=2, sector=name, **changes, **QUICK) for name in (None, "a", "b"))
    assert own[1].tables["links"][-1]["1"] == 2 != own[0].tables["links"][-1]["1"]
    assert reserves(whole, "selected") == pytest.approx(np.add(reserves(own[0], BF), reserves(own[1])))
    assert "option-unused" in analyse(tmp_path, frame, format=2, by_sector=False, **changes, **QUICK).warnings


def test_a_new_line_takes_its_later_factors_from_the_rest(tmp_path):
    steady = 0 * GRID + 100 - 0.7 ** np.arange(6) * 80
    frame = pd.concat([cells(steady).assign(sector="old"), cells(steady).assign(sector="new").query("origin > 2022")])
    outcome = analyse(tmp_path, frame, format=2)
    true = np.nanmax(steady) - np.nanmax(steady, axis=1)
    assert row_of(outcome, "sectors", sector="new")["reserve"] == pytest.approx(true[3:].sum())
    assert reserves(analyse(tmp_path, frame, format=2, sector="new"))[-1] == pytest.approx(true[3:].sum())
    assert outcome.notes["factors-borrowed"].startswith("new: ")
    assert outcome.tables["cash_flows"][-1]["amount"] == pytest.approx(2 * (steady[0, -1] - steady[0, -2]))


def test_a_loss_runs_sectors_add_up_to_its_payments(tmp_path):
    data = example("open-claims")["data"]
    claims = pd.read_csv(data.pop("file"))
    is_new = (claims["Claim number"] % 3 == 0) & (claims["Loss date"] > "2021")
    claims["sector"] = np.where(is_new, "new", "old")
    outcome, pooled = (analyse(tmp_path, claims, data, format=2, by_sector=each) for each in (True, False))
    assert [row["sector"] for row in outcome.tables["sectors"]] == ["new", "old", None]
    assert reserves(outcome, key="paid") == pytest.approx(reserves(pooled, key="paid"))
    assert reserves(outcome)[-1] == pytest.approx(reserves(pooled)[-1], rel=0.1)


def test_a_correlation_is_recovered_and_given_to_the_sum():
    rng = np.random.default_rng(1)
    residuals = np.sqrt(0.3) * rng.standard_normal((60, 60)) + np.sqrt(0.7) * rng.standard_normal((3, 60, 60))
    residuals[0, :20] = np.nan
    assert residual_correlation(residuals) == pytest.approx(0.3, abs=0.03)
    draws = [rng.normal(5, 1, 50_000), rng.normal(1, 2, 20_000)]
    total = coupled_sum(draws, 0.5, 50_000, rng)
    assert (total.mean(), total.var()) == pytest.approx((6, 7), rel=0.02)
