"""Small invented files, one for each kind of fault between a file and a forecast, opened with no settings."""

import json
import re
import shlex

import pytest

from agloss.cli import main
from agloss.data.roles.roles import LOSS_RUN_ROLES
from tests.support import ROOT

FILES = ROOT / "tests" / "cases" / "files"
QUICK = ["options.bootstrap=0"]


@pytest.fixture
def inspect(capsys):
    def inspect(name, *settings):
        assert main(["inspect", str(FILES / name), "--json", *(f"--set={each}" for each in settings)]) == 0
        return json.loads(capsys.readouterr().out)

    return inspect


@pytest.fixture
def run(tmp_path, capsys):
    def run(name, *settings):
        arguments = [f"--set={each}" for each in (*QUICK, *settings)]
        status = main(["run", str(FILES / name), "--out", str(tmp_path / "result.json"), *arguments])
        assert status == 0, capsys.readouterr().err
        capsys.readouterr()
        return json.loads((tmp_path / "result.json").read_text(encoding="utf-8"))

    return run


@pytest.fixture
def offered(capsys):
    def offered(name):
        """The settings that a refused run shows, as a shell would pass them on."""
        assert main(["run", str(FILES / name)]) == 2
        return [shlex.split(each)[0] for each in re.findall(r"--set (.*?)  ", capsys.readouterr().err)]

    return offered


def expected_total(result):
    return next(row["value"] for row in result["tables"]["statistics"] if row["statistic"] == "mean")


def reconciled(result):
    return {row["cause"]: (row["rows"], round(row["amount"])) for row in result["tables"]["reconciliation"]}


def warnings(result):
    return {note["code"]: note["text"] for note in result["notes"] if note["level"] == "warning"}


def column(inspection, name):
    return next(each for each in inspection["columns"] if each["name"] == name)


@pytest.mark.parametrize(
    ("name", "time", "amount"),
    [
        ("outstanding-paid-incurred.csv", "Loss Date", "Total Incurred"),
        ("claim-age.csv", "Loss Date", "Incurred"),
        ("litres-and-costs.csv", "Date", "Overall Costs"),
        ("claimed-and-paid.csv", "Loss Date", "Amount Paid"),
        ("abbreviated-spanish.csv", "FEC_OCURR", "MONTO"),
        ("fiscal-year-column.csv", "Loss Date", "Amount"),
        ("tiny-sectors.csv", "date", "amount"),
        ("fiscal-years.csv", "Year", "Amount"),
    ],
)
def test_the_roles_need_no_question(name, time, amount, inspect):
    found = inspect(name)
    roles = {key: column for key, column in found["roles"].items() if key not in LOSS_RUN_ROLES}
    assert (roles, found["questions"]) == ({"time": time, "amount": amount}, [])


def test_amounts_under_their_excess_are_asked_about(inspect, offered, run):
    found = inspect("postcode-and-net.csv")
    (question,) = found["questions"]
    assert found["roles"] == {
        "time": "Loss Date",
        "amount": "Net Incurred",
        "truncated_below": "Excess",
        "status": "Status",
    }
    assert (question["key"], question["choices"], question["text"][:3]) == ("net_of_deductible", [True, False], "22 ")
    net, whole = (run("postcode-and-net.csv", each) for each in offered("postcode-and-net.csv"))
    assert list(reconciled(net)) == list(reconciled(whole)) == ["used"]
    assert expected_total(net) > expected_total(whole)


def test_tiny_sectors_are_pooled_and_each_kind_of_warning_comes_once(run):
    result = run("tiny-sectors.csv", "data.sector=cause")
    codes = [note["code"] for note in result["notes"] if note["level"] == "warning"]
    claims = {row["sector"]: row["claims"] for row in result["tables"]["sectors"]}
    assert len(codes) == len(set(codes)) and "sectors-pooled" in [note["code"] for note in result["notes"]]
    assert "(other)" in claims and min(claims.values()) >= 10 and sum(claims.values()) == 78


@pytest.mark.parametrize("name", ["date-1900.csv", "one-old-claim.csv"])
def test_a_stray_date_is_named_left_out_and_can_be_put_back(name, run):
    result = run(name)
    assert expected_total(result) == pytest.approx(138_000, rel=0.03)
    assert "row 2 (3,000)" in warnings(result)["stray-date"] and reconciled(result)["stray-date"] == (1, 3000)
    (start,) = result["remedies"][0]["changes"]["options"].values()
    assert list(reconciled(run(name, f"options.observed_from={start}"))) == ["used"]


def test_no_absurd_rate_is_offered(run):
    result = run("one-old-large-claim.csv")
    assert "row 2 (90,000)" in warnings(result)["stray-date"]
    assert "inflation" not in json.dumps(result["remedies"])


def test_a_file_of_settlements_is_dated_by_them(offered, run):
    by_settlement, by_loss = (
        run("settled-in-one-year.csv", each, "format=1") for each in offered("settled-in-one-year.csv")
    )
    assert expected_total(by_settlement) == pytest.approx(554_000, rel=0.03)
    assert "date settled" in warnings(by_loss)["selected-by-settlement"]
    assert by_loss["remedies"][0]["changes"]["data"]["time"] == "date settled"
    assert "growth" not in json.dumps(by_loss["remedies"])


def test_claims_with_no_sector_stay_in(run):
    result = run("blank-sector.csv")
    assert reconciled(result) == {"used": (40, 524_617)}
    assert {row["sector"]: row["claims"] for row in result["tables"]["sectors"]}["(none)"] == 2


def test_recoveries_are_netted_or_stated(offered, run):
    netted, left_out = (run("recoveries.csv", each) for each in offered("recoveries.csv"))
    assert reconciled(netted) == {"used": (40, 119_112)}
    assert sum(row["recorded"] for row in netted["tables"]["history"]) == pytest.approx(119_112)
    assert reconciled(left_out) == {"used": (38, 125_612), "negative-amount": (2, -6500)}


@pytest.mark.parametrize(
    ("name", "amount", "rows", "total", "code"),
    [
        ("unlabelled-subtotals.xlsx", "Amount", 9, 21_600, "totals-row"),
        ("repeated-header.xlsx", "Amount", 9, 21_600, "not-claims"),
        ("line-break-in-note.txt", "cost", 8, 75_000, "broken-rows"),
        ("amount-in-two-columns.xlsx", "Paid", 9, 21_600, "columns-joined"),
        ("error-cells.xls", "amount", 40, 71_193, "formula-errors"),
        ("hidden-rows.xlsx", "amount", 40, 71_193, "hidden-rows"),
        ("uncalculated-formulas.xlsx", "amount", 40, 60_532, "formula-errors"),
        ("merged-cells.xlsx", "amount", 40, 71_193, "merged-cells"),
    ],
)
def test_what_is_read_and_what_is_said_of_it(name, amount, rows, total, code, inspect):
    found = inspect(name)
    assert (found["roles"]["amount"], found["rows"], round(column(found, amount)["sum"])) == (amount, rows, total)
    assert code in [note["code"] for note in found["notes"]]


def test_formulas_that_were_never_calculated_are_no_zeros(inspect):
    assert column(inspect("uncalculated-formulas.xlsx"), "amount")["missing"] == 5


def test_merged_labels_and_limits_are_on_every_row(inspect):
    found = inspect("merged-cells.xlsx")
    assert (column(found, "sector")["missing"], column(found, "limit")["sum"]) == (0, 40 * 5000)


def test_one_typed_date_is_alone_in_doubt(run):
    assert reconciled(run("one-typed-date.xlsx")) == {"used": (39, 180_546), "no-date": (1, 2445)}
    assert list(reconciled(run("one-typed-date.xlsx", "data.date_order=dmy"))) == ["used"]


def test_fiscal_years_are_years(run):
    history = run("fiscal-years.csv")["tables"]["history"]
    assert [(row["period"], row["claims"]) for row in history] == [(str(year), 8) for year in range(2018, 2023)]


def test_like_sheets_are_offered_for_stacking(offered, run):
    assert reconciled(run("sheet-a-year.xlsx", offered("sheet-a-year.xlsx")[0])) == {"used": (34, 34_000)}


@pytest.mark.parametrize(
    ("name", "rows"), [("error-on-other-sheet.xlsx", 9), ("wide-other-sheet.xlsx", 40), ("web-table.xls", 40)]
)
def test_these_are_read_with_no_warning(name, rows, inspect):
    found = inspect(name)
    assert (found["rows"], warnings(found), found["questions"]) == (rows, {}, [])


def test_a_far_cell_is_refused_before_it_is_laid_out(monkeypatch, capsys):
    monkeypatch.setattr("agloss.data.reading.workbooks.spreadsheets.CalamineWorkbook", None)
    assert main(["inspect", str(FILES / "far-cell.ods")]) == 2
    assert "spans more cells" in capsys.readouterr().err


@pytest.mark.parametrize(
    "name", ["long-triangle.csv", "workings-sheet.xlsx", "stacked-triangles.xlsx", "origins-across.xlsx"]
)
def test_a_triangle_is_found(name, run):
    reserves = {row["method"]: row["reserve"] for row in run(name)["tables"]["methods"]}
    assert reserves["chain-ladder"] == pytest.approx(299.06, abs=0.005)


def test_a_storm_is_named_and_its_year_lies_under_the_1_in_200_figure(run):
    result = run("storm-day.csv")
    rare = next(row["value"] for row in result["tables"]["statistics"] if row["statistic"] == "p99.5")
    assert rare > 911_435 and not warnings(result)
    assert "2022-03-09 (95 claims" in next(each["text"] for each in result["notes"] if each["code"] == "same-day-event")


def test_without_events_the_storms_year_is_warned_of(run):
    assert "claims of 2022" in warnings(run("storm-day.csv", "format=1"))["period-over-1-in-200"]
