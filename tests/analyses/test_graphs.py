import numpy as np
import pandas as pd
import pytest
from scipy import stats

import agloss
from agloss.analyses.framework.analysis import Menu
from agloss.analyses.framework.charts import Style
from agloss.analyses.studies.catalogue import ANALYSES
from agloss.render.charts.frame import View
from agloss.render.charts.placing import place
from tests.support import dates, refusal, report_of, run, simulated_claims, study_of

GRAPHS = [name for name, analysis in ANALYSES.items() if analysis.menu is Menu.GRAPHS]


def first_chart(folder, claims, analysis, **settings):
    return report_of(study_of(folder, claims, analysis=analysis, **settings)).topics[0].charts[0]


def line_of(chart):
    return next(each for each in chart.series if each.style is Style.LINE)


def cut_lognormal(size=20_000):
    """Lognormal(7, 1), with deductibles of 0 or 800 and limits of 4,000 or none."""
    rng = np.random.default_rng(5)
    amounts, deductible, limit = rng.lognormal(7, 1, size), rng.choice([0, 800], size), rng.choice([4e3, 1e9], size)
    claims = pd.DataFrame({"amount": np.minimum(amounts, limit), "deductible": deductible, "limit": limit})
    return claims[amounts > deductible], {"truncated_below": "deductible", "limit": "limit"}


def test_the_density_of_a_censored_and_truncated_sample_is_the_true_one(tmp_path):
    claims, roles = cut_lognormal()
    curve = line_of(first_chart(tmp_path, claims, "density-chart", data=roles))
    assert curve.y / np.log(1.1) == pytest.approx(stats.norm.pdf(np.log(curve.x), 7), abs=0.02)


def test_the_slider_multiplies_the_bandwidth(tmp_path):
    widths = [
        run(tmp_path, simulated_claims(), analysis="density-chart", adjust=adjust).tables["sectors"][0]["bandwidth"]
        for adjust in (1, 0.25)
    ]
    assert widths[1] == pytest.approx(widths[0] / 4)


def test_the_density_of_a_signed_column_is_scipys(tmp_path):
    values = np.random.default_rng(2).normal(0, 30, 500)
    report = report_of(study_of(tmp_path, {"change": values}, analysis="density-chart", column="change"))
    chart, bandwidth = report.topics[0].charts[0], report.tables[0].rows[0][2]
    curve, kernel = line_of(chart), stats.gaussian_kde(values, bandwidth / values.std(ddof=1))
    assert curve.y / chart.density_step == pytest.approx(kernel(curve.x), abs=5e-5)


@pytest.mark.parametrize("options", [{}, {"scale": "linear"}, {"bins": 7}, {"bins": 7, "scale": "linear"}])
def test_a_histogram_counts_every_claim_once(options, tmp_path):
    claims = simulated_claims()
    bins = run(tmp_path, claims, analysis="histogram", **options).tables["bins"]
    assert len(bins) == options.get("bins", len(bins)) and sum(row["claims"] for row in bins) == len(claims)
    assert all(row["claims"] == claims.amount.between(row["from"], row["to"], "left").sum() for row in bins)


def test_a_value_on_a_round_edge_is_in_the_bin_that_it_starts(tmp_path):
    bins = run(tmp_path, {"amount": np.tile(np.arange(1, 10) / 10, 10)}, analysis="histogram").tables["bins"]
    assert [(row["from"], row["claims"]) for row in bins] == [(number / 10, 10) for number in range(1, 10)]


def test_a_text_columns_histogram_counts_its_words(tmp_path):
    found = run(tmp_path, "cause,amount\nfire,1\nwind,2\nfire,3\n,4\n", analysis="histogram", column="cause")
    assert [(row["value"], row["claims"]) for row in found.tables["values"]] == [("fire", 2), ("wind", 1)]
    assert found.notes["empty-cells"].endswith("left out: 1.") and found.json["data"]["rows_used"] == 3


def test_the_distribution_function_stops_short_at_a_censored_maximum(tmp_path):
    curve = line_of(first_chart(tmp_path, {"amount": [1, 2, 3, 5]}, "distribution-chart", data={"limit": 5}))
    assert np.interp([1.5, 2.5, 4, 5], curve.x, curve.y) == pytest.approx([0.25, 0.5, 0.75, 0.75])


def test_tukeys_box(tmp_path):
    (box,) = run(tmp_path, {"amount": [1, 2, 3, 4, 5, 6, 7, 8, 9, 50]}, analysis="box-plot").tables["boxes"]
    assert list(box.values()) == [None, 10, 1, 3.25, 5.5, 7.75, 9, 1]


def test_a_box_allows_for_censoring_and_truncation(tmp_path):
    claims, roles = cut_lognormal()
    (box,) = run(tmp_path, claims, analysis="box-plot", data=roles).tables["boxes"]
    true = stats.lognorm(1, scale=np.exp(7)).ppf([0.25, 0.5, 0.75])
    assert [box["q1"], box["median"], box["q3"]] == pytest.approx(true, rel=0.03)


def test_a_scatters_correlations_are_scipys_and_thinning_keeps_what_stands_apart(tmp_path):
    rng = np.random.default_rng(1)
    age = np.append(rng.integers(20, 60, 30_000), 99)
    claims = {"age": age, "amount": np.append(rng.lognormal(age[:-1] / 40), 1.0)}
    report = report_of(study_of(tmp_path, claims, analysis="scatter-chart", against="age"))
    expected = [stats.spearmanr(age, claims["amount"])[0], stats.pearsonr(age, claims["amount"])[0]]
    assert report.tables[0].rows[0][2:] == pytest.approx(expected)
    (points,) = report.topics[0].charts[0].series
    assert len(points.x) < 6000 and 99 in points.x and points.y.max() == pytest.approx(claims["amount"].max())


@pytest.mark.parametrize(
    ("family", "distribution"),
    [
        ("lognormal", stats.lognorm(1, scale=100)),
        ("pareto", stats.pareto(1.5, scale=50)),
        ("weibull", stats.weibull_min(0.7, scale=100)),
        ("exponential", stats.expon(scale=100)),
        ("normal", stats.norm(150, 30)),
    ],
)
@pytest.mark.parametrize("deductible", [None, 140])
def test_a_familys_own_quantiles_lie_on_the_line(family, distribution, deductible, tmp_path):
    start = distribution.cdf(deductible or -np.inf)
    amounts = distribution.ppf(start + (1 - start) * (np.arange(400) + 0.5) / 400)
    data = {"truncated_below": deductible, "limit": float(amounts[-10])}
    points = first_chart(tmp_path, {"amount": amounts}, "qq-chart", family=family, data=data).series[0]
    assert len(points.x) == 390 and points.x == pytest.approx(points.y, rel=0.002, abs=0.02)


def test_a_heavier_tail_bends_up(tmp_path):
    points = first_chart(tmp_path, simulated_claims(), "qq-chart", family="exponential").series[0]
    assert points.y[-1] > 1.3 * points.x[-1]


@pytest.mark.parametrize(("period", "code"), [("week", "W"), ("month", "M"), ("quarter", "Q"), ("year", "Y")])
def test_counts_and_totals_are_those_of_pandas(period, code, tmp_path):
    claims = simulated_claims(sector=np.resize(["a", "b"], 600))
    rows = run(tmp_path, claims, analysis="period-chart", period=period).tables["periods"]
    grouped = claims.groupby(claims.date.dt.to_period(code)).amount
    found = [row for row in rows if row["sector"] is None and row["claims"]]
    assert [row["claims"] for row in found] == list(grouped.size())
    assert [row["total"] for row in found] == pytest.approx(list(grouped.sum()))


def test_a_period_finer_than_the_dates_is_refused(tmp_path):
    claims = {"date": [2020, 2021, 2021], "amount": [1, 2, 3]}
    assert "only by the year" in refusal(tmp_path, claims, analysis="period-chart", period="month")
    assert [row["period"] for row in run(tmp_path, claims, analysis="period-chart").tables["periods"]] == [
        "2020",
        "2021",
    ]


@pytest.mark.parametrize("analysis", ["density-chart", "histogram", "distribution-chart", "box-plot"])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_heavy_tail_does_not_squash_the_chart(analysis, sign, tmp_path):
    values = np.random.default_rng(4).pareto(0.8, 3000) + 1
    values[::3] *= sign
    view = View.whole(first_chart(tmp_path, {"value": values}, analysis, column="value"))
    body = np.quantile(values, [0.1, 0.9])
    assert np.ptp(view.x.share(np.log10(body) if view.chart.x.logarithmic else body)) > 0.15


@pytest.mark.parametrize("analysis", GRAPHS)
def test_any_column_gives_a_graph_that_is_in_view_or_a_message(analysis, tmp_path):
    rng = np.random.default_rng(8)
    for size in (1, 2, 60):
        claims = {
            "date": dates(rng, size),
            "sector": np.resize(list("abcdefghijklmn"), size),
            "amount": rng.lognormal(size=size),
            "constant": np.full(size, 7),
            "zeros": np.zeros(size),
            "mostly zero": (np.arange(size) % 9 == 0) * 1e6,
            "signed": rng.standard_cauchy(size),
            "huge": 1e25 * rng.random(size),
            "year": rng.integers(2015, 2020, size),
        }
        for column in claims:
            try:
                report = report_of(study_of(tmp_path, claims, analysis=analysis, column=column))
            except agloss.InputError as error:
                assert f"“{column}”" in str(error)
                continue
            report.check()
            for chart in report.topics[0].charts:
                view = View.whole(chart)
                assert view.x.can_be_drawn and view.y.can_be_drawn
                assert any(place(view, each).in_view.any() for each in chart.series), (column, size)


def test_unreadable_cells_are_refused_as_in_any_analysis(tmp_path):
    claims = "amount,age\n" + "1,30\n" * 9 + "2,old\n"
    assert "row 11 (“old”)" in refusal(tmp_path, claims, analysis="box-plot", column="age")


def test_a_scatter_of_the_amount_leaves_out_the_rows_that_other_graphs_do(tmp_path):
    data = {"truncated_below": 1000, "invalid_rows": "skip"}
    used = [run(tmp_path, simulated_claims(), analysis=name, data=data).json["data"]["rows_used"] for name in GRAPHS]
    assert set(used) == {np.count_nonzero(simulated_claims().amount >= 1000)}


def test_claims_dated_by_month_are_drawn_inside_it_on_an_axis_that_says_so(tmp_path):
    months = np.arange("2020-01", "2022-07", dtype="datetime64[M]")
    chart = first_chart(tmp_path, {"date": months + np.timedelta64(20, "D"), "amount": 1}, "sample-chart")
    assert list(chart.series[0].x.astype("datetime64[s]").astype("datetime64[M]")) == list(months)
    assert "spread" in chart.x.title


@pytest.mark.parametrize("sigma", [0.001, 2])
def test_a_density_never_passes_a_hundred_percent_on_either_scale(sigma, tmp_path):
    view = View.whole(
        first_chart(tmp_path, {"amount": np.random.default_rng(1).lognormal(7, sigma, 5000)}, "density-chart")
    )
    other = view.rescaled("x", logarithmic=not view.chart.x.logarithmic)
    assert all(0.01 < line_of(each.chart).y.max() < 1 for each in (view, other))
    assert sigma < 1 or "beyond the curve's ends" in view.chart.remark
