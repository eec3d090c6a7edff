import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from agloss.data.reading.reader import read_clipboard
from agloss.data.roles.guessing import guess_roles
from agloss.data.roles.roles import Roles
from agloss.data.table.table import ReadSettings
from tests.support import reference_file, reference_values, refusal
from tests.triangles import LONG, analyse, cells, reserves, simulated_triangle

SMALL = np.array(
    [[100, 150, 165, 170], [110, 180, 200, np.nan], [120, 170, np.nan, np.nan], [130, np.nan, np.nan, np.nan]]
)
SHARES, CLAIMS = np.array([0.4, 0.3, 0.15, 0.1, 0.05]), np.array([100.0, 120, 90, 150, 130])
PAST = np.add.outer(np.arange(5), np.arange(5)) < 5


def recovered(folder, payments, method, columns, **options):
    """The method's reserves from the known part of a whole square, and the true ones."""
    frame = cells(np.where(PAST, np.cumsum(payments, axis=1), np.nan), **columns)
    outcome = analyse(folder, frame, methods=[method], **{name: name for name in columns}, **options)
    true = np.where(PAST, 0, payments).sum(axis=1)
    return reserves(outcome, method), pytest.approx([*true, true.sum()], rel=1e-6, abs=1e-3)


@pytest.mark.parametrize("name", ["raa", "raa_loglinear", "taylor_ashe", "taylor_ashe_loglinear"])
def test_macks_figures(tmp_path, name):
    frame, expected = reference_values(f"mack_{name}")
    outcome = analyse(tmp_path, frame, last_sigma="log-linear" if "loglinear" in name else "mack")
    assert reserves(outcome) == pytest.approx([*expected["reserve_by_origin"], expected["total_reserve"]])
    assert reserves(outcome, key="standard_error") == pytest.approx([*expected["se_by_origin"], expected["total_se"]])
    assert list(outcome.tables["links"][-1].values())[1:] == pytest.approx(expected["factors"])


def test_the_method_pages_raa_totals(tmp_path):
    outcome = analyse(tmp_path, pd.read_csv(reference_file("raa.csv")))
    totals = [reserves(outcome, method)[-1] for method in ("link-ratio-mean", "link-ratio-max", "grossing-up")]
    assert totals == pytest.approx([93_643.03, 948_305.24, 41_614.84], abs=0.005)
    assert "origin “1982”, development 7" in outcome.notes["negative-increments"]
    assert {row["method"]: row["needs"] for row in outcome.tables["unavailable"]}["bornhuetter-ferguson"] == "premium"


def test_macks_errors_are_those_of_his_closed_formulas(tmp_path):
    """Theorem 3 of Mack (1993) and its corollary, where the product runs a recursion."""
    known, size = simulated_triangle(), 10
    full, factors, variances, volumes = known.copy(), [], [], []
    for step in range(size - 1):
        before, after = known[: size - 1 - step, step], known[: size - 1 - step, step + 1]
        factors.append(after.sum() / before.sum())
        volumes.append(before.sum())
        variances.append(before @ (after / before - factors[-1]) ** 2 / max(len(before) - 1, 1))
        full[size - 1 - step :, step + 1] = factors[-1] * full[size - 1 - step :, step]
    variances[-1] = min(variances[-2] ** 2 / variances[-3], *variances[-3:-1])
    weights, volumes, ultimates = np.divide(variances, np.square(factors)), np.array(volumes), full[:, -1]
    ahead = np.isnan(known[:, 1:])
    own = ultimates**2 * np.sum(ahead * weights * (1 / full[:, :-1] + 1 / volumes), axis=1)
    younger = ultimates.sum() - ultimates.cumsum()
    total = own.sum() + np.sum(ultimates * younger * (ahead @ (2 * weights / volumes)))
    outcome = analyse(tmp_path, cells(known))
    assert reserves(outcome)[:-1] == pytest.approx(ultimates - np.nanmax(known, axis=1))
    assert reserves(outcome, key="standard_error") == pytest.approx(np.sqrt([*own, total]))


@pytest.mark.parametrize("source", ["simulated", "taylor_ashe.csv"])
def test_the_bootstrap_has_the_over_dispersed_poisson_models_error(source, tmp_path):
    frame = cells(simulated_triangle()) if source == "simulated" else pd.read_csv(reference_file(source))
    grid = frame.pivot(index="origin", columns="development", values="cumulative").to_numpy()
    paid, (origin, step) = np.diff(grid, prepend=0).ravel(), np.indices(grid.shape).reshape(2, -1)
    design, past = np.hstack([np.eye(10)[origin], np.eye(10)[step][:, 1:]]), ~np.isnan(paid)
    means = np.where(past, paid, 1)
    for _round in range(30):
        information = (design[past].T * means[past]) @ design[past]
        response = means[past] * np.log(means[past]) + paid[past] - means[past]
        means = np.exp(design @ np.linalg.solve(information, design[past].T @ response))
    slope, dispersion = means[~past] @ design[~past], np.sum((paid - means)[past] ** 2 / means[past]) / 36
    error = np.sqrt(dispersion * (means[~past].sum() + slope @ np.linalg.solve(information, slope)))
    outcome = analyse(tmp_path, frame, bootstrap=10_000)
    assert reserves(outcome, "bootstrap", "standard_error")[-1] == pytest.approx(error, rel=0.04)
    assert reserves(outcome, "bootstrap")[-1] == pytest.approx(means[~past].sum(), rel=0.02)


@pytest.mark.parametrize("method", ["separation-arithmetic", "separation-geometric"])
def test_separation_recovers_an_uneven_index(tmp_path, method):
    index = np.append([10, 10.2, 12, 12.1, 14], 14 * 1.06 ** np.arange(1, 5))
    payments = np.outer(CLAIMS, SHARES) * index[np.add.outer(np.arange(5), np.arange(5))]
    found, true = recovered(tmp_path, payments, method, {"ultimate_claims": CLAIMS}, next_inflation=6)
    assert found == true


def test_the_inflation_adjusted_ladder_recovers_a_change_of_rate(tmp_path):
    ahead = np.add.outer(np.arange(5), np.arange(5)) - 4
    payments = np.outer(CLAIMS, SHARES) * np.where(ahead > 0, 1.02, 1.15) ** ahead
    found, true = recovered(tmp_path, payments, "chain-ladder-inflation", {}, inflation=15, next_inflation=2)
    assert found == true


@pytest.mark.parametrize(
    "method",
    [
        "chain-ladder-incurred",
        "bornhuetter-ferguson",
        "payments-per-unit-of-risk",
        "projected-case-estimates",
        "payments-per-claim-finalised",
        "average-cost",
    ],
)
def test_a_method_recovers_a_book_that_fits_it(tmp_path, method):
    payments = 1000 * np.outer(CLAIMS, SHARES)
    columns = {
        # Too low at first, as case estimates are.
        "outstanding": (payments.sum(axis=1, keepdims=True) - payments.cumsum(axis=1)) * [0.6, 0.7, 0.8, 0.9, 1],
        "finalised": np.outer(CLAIMS, SHARES.cumsum()),
        "reported": np.outer(CLAIMS, [0.8, 0.95, 1, 1, 1]),
        "premium": 1400 * CLAIMS,
        "exposure": 7 * CLAIMS,
    }
    found, true = recovered(tmp_path, payments, method, columns)
    assert found == true


def test_reid_recovers_origins_that_settle_at_different_speeds(tmp_path):
    times = np.array(
        [
            [0.2, 0.5, 0.7, 0.9, 1],
            [0.3, 0.5, 0.8, 0.9, 1],
            [0.5, 0.6, 0.9, 1, 1],
            [0.1, 0.5, 0.6, 0.7, 1],
            [0.4, 1, 1, 1, 1],
        ]
    )
    paid = CLAIMS[:, None] * (100 * times + 400 * np.maximum(times - 0.5, 0))
    columns = {"finalised": CLAIMS[:, None] * times, "ultimate_claims": CLAIMS}
    found, true = recovered(tmp_path, np.diff(paid, prepend=0), "reid", columns)
    assert found == true


def test_craighead_recovers_its_curve(tmp_path):
    ultimate = 1000 * CLAIMS * [0.6, 0.7, 0.9, 0.8, 1.1]
    incurred, payments = np.outer(ultimate, -np.expm1(-((np.arange(1, 6) / 1.8) ** 1.4))), np.outer(ultimate, SHARES)
    columns = {"outstanding": incurred - payments.cumsum(axis=1), "premium": 1000 * CLAIMS}
    found, true = recovered(tmp_path, payments, "craighead", columns)
    assert found == true


def test_the_mean_settlement_time_recovers_a_steady_book(tmp_path):
    found, true = recovered(tmp_path, np.tile(1000 * SHARES, (5, 1)), "mean-settlement-time", {})
    assert found == pytest.approx(true.expected[-1:])


def test_spains_regulation(tmp_path):
    columns = {
        "premium": np.array([1000, 1100, 1200, 1500.0]),
        "late_claims": np.array([10, 12, 11, np.nan]),
        "late_cost": np.array([5, 6, 7, np.nan]),
        "reported_cost": np.array([4, 4, 4, 6.0]),
        "outstanding": np.full(4, 70.0),
    }
    outcome = analyse(tmp_path, cells(SMALL, **columns), **{name: name for name in columns})
    assert reserves(outcome, "spain-1998-unreported") == pytest.approx([15 * 9])
    assert reserves(outcome, "spain-1998-booked") == [280] and reserves(outcome)[-1] < 280


@pytest.mark.parametrize(
    ("tail", "excess"), [("exponential", lambda step: 0.5**step), ("power", lambda step: step**-3.0)]
)
def test_a_tail_carries_the_curve_on(tmp_path, tail, excess):
    whole = np.cumprod(np.append(1000, 1 + excess(np.arange(1.0, 105))))
    outcome = analyse(tmp_path, cells(np.where(PAST, whole[:5], np.nan)), tail=tail)
    assert reserves(outcome)[:-1] == pytest.approx(whole[-1] - whole[4::-1])


def test_links_are_left_out_or_overridden_and_recorded(tmp_path):
    links = [
        {"origin": 2021, "development": 1},
        {"origin": 2020, "development": 2, "ratio": 1.2},
        {"development": 3, "ratio": 1.1},
    ]
    outcome = analyse(tmp_path, cells(SMALL), links=links)
    assert reserves(outcome)[3] == pytest.approx(130 * (320 / 220 * 380 / 330 * 1.1 - 1))
    assert "2021, from development 1: left out" in outcome.notes["links-changed"]
    assert "fits no link" in refusal(
        tmp_path, cells(SMALL), analysis="triangle", data=LONG, links=[{"origin": 1999, "development": 1}]
    )


def test_a_zero_counts_and_an_empty_cell_does_not(tmp_path):
    grid = np.array([[5, 15], [5, 5], [5, 25], [5, np.nan]])
    outcome = analyse(tmp_path, cells(grid, exposure=np.ones(4)), exposure="exposure")
    assert reserves(outcome, "payments-per-unit-of-risk")[-1] == 10
    grid[1, 0] = np.nan
    outcome = analyse(tmp_path, cells(grid, exposure=np.ones(4)), exposure="exposure")
    assert reserves(outcome, "payments-per-unit-of-risk")[-1] == reserves(outcome)[-1] == 15
    assert "origin “2021”, development 1" in outcome.notes["missing-cells"]


def test_a_column_of_zeros(tmp_path):
    outcome = analyse(tmp_path, cells(SMALL * [0, 1, 1, 1]), bootstrap=50)
    assert reserves(outcome)[:3] == pytest.approx(reserves(analyse(tmp_path, cells(SMALL)))[:3])
    assert "origin “2023”, development 1" in outcome.notes["zero-latest"]


def test_triangles_that_are_not_square(tmp_path):
    pattern = np.arange(1.0, 9)
    for ages in ([10, 9, 8, 7, 6, 5, 4, 3, 2, 1], [8, 7, 6], [8, 4], [9, 5, 1]):
        grid = np.where(pattern <= np.array(ages)[:, None], pattern, np.nan)
        outcome = analyse(tmp_path, cells(grid), bootstrap=20)
        assert reserves(outcome)[:-1] == pytest.approx(np.maximum(8 - np.array(ages), 0))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            lambda frame: pd.concat([frame, frame.iloc[[5]]]),
            "origin “2021”, development 2 is given twice, on rows 7 and 12",
        ),
        (lambda frame: frame.drop(6), "origin “2021”, development 3 is missing"),
        (lambda frame: cells(np.nan_to_num(SMALL)), "hold zeros, from that of origin “2021”, development 4"),
        (lambda frame: frame.astype(str).replace("180.0", "1x0"), "not a number: row 7"),
    ],
)
def test_a_faulty_cell_is_named(tmp_path, change, words):
    assert words in refusal(tmp_path, change(cells(SMALL)), analysis="triangle", data=LONG)


@settings(max_examples=25)
@given(
    st.sampled_from([(1, 1), (0, 1), (12, 12), "calendar"]),
    st.sampled_from(["{}", "AY {}", "{}-01-01"]),
    st.booleans(),
    st.booleans(),
    st.randoms(),
)
def test_every_layout_gives_the_same_reserves(tmp_path_factory, steps, names, wide, incremental, random):
    folder = tmp_path_factory.mktemp("layout")
    expected, frame = (
        reserves(analyse(folder, cells(SMALL))),
        cells(np.diff(SMALL, prepend=0) if incremental else SMALL),
    )
    frame["development"] = (
        frame.origin + frame.development - 1 if steps == "calendar" else steps[0] + steps[1] * (frame.development - 1)
    )
    frame["origin"] = frame.origin.map(names.format)
    data = {
        "origin": "origin",
        "development": "development",
        "incremental" if incremental else "cumulative": "cumulative",
    }
    if wide:
        frame, data = (
            frame.pivot(index="origin", columns="development", values="cumulative").reset_index(),
            {"origin": "origin"},
        )
    assert reserves(analyse(folder, frame.sample(frac=1, random_state=random.randrange(99)), data)) == pytest.approx(
        expected
    )


def test_a_triangle_pasted_from_excel_gets_its_header_and_roles():
    table = read_clipboard("\t12\t24\t36\n1\t10\t20\t25\n2\t11\t21\t\n3\t12\t\t\n", ReadSettings())
    assert (len(table), table.names[1:]) == (3, ["12", "24", "36"])
    assert guess_roles(table).roles == Roles(origin=table.names[0])


def test_sectors_are_added_or_chosen(tmp_path):
    frame, alone = (
        pd.concat([cells(SMALL).assign(sector="a"), cells(2 * SMALL).assign(sector="b")]),
        reserves(analyse(tmp_path, cells(SMALL))),
    )
    assert reserves(analyse(tmp_path, frame)) == pytest.approx(3 * np.array(alone))
    assert reserves(analyse(tmp_path, frame, sector="b")) == pytest.approx(2 * np.array(alone))


@pytest.mark.parametrize(("date", "months"), [("1997-12-31", 0), ("1997-06-30", 6)])
def test_a_triangle_from_claims_is_their_pivot_table(tmp_path, date, months):
    claims = pd.read_csv(reference_file("australian_auto_injury.csv"), parse_dates=[0, 1, 2])
    data = {"time": "accident_date", "report_time": "report_date", "settlement_time": "settlement_date"}
    outcome = analyse(tmp_path, claims, data, valuation_date=date, observed_from="1993-07-01")
    paid = claims.query(f"accident_date >= '1993-07-01' and settlement_date <= '{date}'")
    origin, year = (
        (paid[name] + pd.DateOffset(months=months)).dt.year for name in ("accident_date", "settlement_date")
    )
    sums = paid.groupby([origin, year - origin]).amount.sum().groupby(level=0).cumsum()
    known = [
        value for age, row in enumerate(outcome.tables["triangle"][::-1]) for value in list(row.values())[1 : age + 2]
    ]
    assert sorted(known) == pytest.approx(sorted(sums))


def wide(origins, future="", developments=(1, 2, 3, 4)):
    rows = [
        [origin, *(future if np.isnan(cell) else cell for cell in row)]
        for origin, row in zip(origins, SMALL, strict=True)
    ]
    return "".join(",".join(map(str, row)) + "\n" for row in [["Year", *developments], *rows])


@pytest.mark.parametrize(
    ("origins", "future", "developments", "months"),
    [
        (["2020 & prior", 2021, 2022, 2023], "-", (1, 2, 3, 4), 12),
        (["2010/11", "2011/12", "2012/13", "2013/14"], "NA", (1, 2, 3, 4), 12),
        ([20201, 20202, 20203, 20204], "", (1, 2, 3, 4), 3),
        ([1, 2, 3, 4], "", (3, 6, 9, 12), 3),
    ],
)
def test_wide_triangles_as_people_write_them(tmp_path, origins, future, developments, months):
    outcome = analyse(tmp_path, wide(origins, future, developments), {"origin": "Year"}, inflation=5)
    assert reserves(outcome) == pytest.approx(reserves(analyse(tmp_path, cells(SMALL))))
    assert [row["origin"] for row in outcome.tables["triangle"]] == list(map(str, origins))
    assert f"last {months} months" in outcome.notes["step-length"]


def test_zeros_in_a_wide_future_a_missing_origin_and_the_wrong_form_are_told(tmp_path):
    assert "hold zeros" in refusal(tmp_path, wide(range(2020, 2024), "0"), analysis="triangle", data={"origin": "Year"})
    assert "between “2020” and “2022”" in refusal(
        tmp_path, cells(SMALL).query("origin != 2021"), analysis="triangle", data=LONG
    )
    data = {"origin": "origin", "development": "development", "incremental": "cumulative"}
    assert "form-doubtful" in analyse(tmp_path, cells(SMALL), data).warnings


def test_a_sector_that_began_later_adds_nothing_before(tmp_path):
    frame = pd.concat([cells(SMALL).assign(sector="a"), cells(SMALL).assign(sector="b").query("origin > 2021")])
    assert reserves(analyse(tmp_path, frame)) == pytest.approx(
        reserves(analyse(tmp_path, cells(SMALL * [[1], [1], [2], [2]])))
    )
