"""Next year's file in a project, with no window."""

import json
from dataclasses import replace
from datetime import date

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import agloss
from agloss.analyses.framework.options import changed
from agloss.analyses.studies.catalogue import ANALYSES
from agloss.cli import main
from agloss.core.work import Work
from agloss.data.parsing.dates import DateOrder
from agloss.data.reading.frames import read_frame
from agloss.data.reading.reader import read_table
from agloss.data.roles.roles import Roles
from agloss.data.table.table import ReadSettings
from agloss.project.contents import Project, ProjectTable, SavedAnalysis, Setup
from agloss.project.differences import Differences
from agloss.project.file import write_project
from agloss.project.moving_on import moved_on
from agloss.project.running import with_results
from agloss.project.update import Update, read_like
from tests.support import ROOT, pdf_pages

ROLES = Roles(time="date", amount="amount")
QUICK = {"periods": 2000, "bootstrap": 0, "back_test": False}


def claims(years):
    days = pd.date_range("2018-01-01", f"{2017 + years}-12-31", freq="3D")
    return pd.DataFrame(
        {
            "date": days.strftime("%Y-%m-%d"),
            "amount": np.random.default_rng(1).lognormal(5, 1, 999)[: len(days)].round(),
        }
    )


def table_of(frame):
    return read_frame(frame, ReadSettings(), Work())


def setup_of(**options):
    return Setup(changed(ANALYSES["aggregate-loss"].options(), QUICK | options), {})


@pytest.fixture
def project(tmp_path):
    for years in (4, 5):
        claims(years).to_csv(tmp_path / f"{years}.csv", index=False)
    analyses = tuple(
        SavedAnalysis(title, ANALYSES["aggregate-loss"], setup_of(**options))
        for title, options in (("Open", {}), ("Dated", {"observed_to": "2021-12-31"}))
    )
    made = Project((ProjectTable(read_table(tmp_path / "4.csv"), ROLES),), analyses)
    write_project(with_results(made, Work()), tmp_path / "work.agloss", Work())
    return tmp_path / "work.agloss"


def run(project, *arguments):
    assert main(["run", str(project), *map(str, arguments), "--out", str(project.with_name("out.json"))]) == 0
    return json.loads(project.with_name("out.json").read_text())


def test_saved_results_are_used(project, monkeypatch):
    monkeypatch.setattr("agloss.project.running._run", None)
    found = run(project)
    assert (found["format"], [each["title"] for each in found["analyses"]]) == (1, ["Open", "Dated"])


def test_newer_claims_give_their_own_studys_result_and_leave_the_project_alone(project, capsys):
    before, newer = project.read_bytes(), project.with_name("5.csv")
    study = {"format": 2, "analysis": "aggregate-loss", "data": {"file": newer, "time": "date", "amount": "amount"}}
    opened, dated = run(project, "--claims", newer)["analyses"]
    assert opened["tables"] == agloss.run(study | {"options": QUICK}).to_dict()["tables"]
    assert (opened["data"]["file"], opened["data"]["edited"], dated["options"]["observed_to"]) == (
        "5.csv",
        False,
        "2021-12-31",
    )
    assert "add --move-dates" in " ".join(capsys.readouterr().out.split())
    assert run(project, "--claims", newer, "--move-dates")["analyses"][1]["options"]["observed_to"] == "2022-12-31"
    assert project.read_bytes() == before


def test_a_column_that_is_gone_is_named(project, capsys):
    claims(5).rename(columns={"amount": "cost"}).to_csv(project.with_name("5.csv"), index=False)
    assert main(["run", str(project), "--claims", str(project.with_name("5.csv"))]) == 2
    assert "no column “amount”" in capsys.readouterr().err


@pytest.mark.parametrize("arguments", [["--set", "options.seed=2"], ["--move-dates"]])
def test_flags_that_would_do_nothing_are_refused(project, arguments):
    assert main(["run", str(project), *arguments]) == 2


def test_a_project_of_format_one_gives_its_report(tmp_path, qapp):
    assert main(["run", str(ROOT / "tests/compatibility/project-1.agloss"), "--out", str(tmp_path / "out.pdf")]) == 0
    assert "Contents" in pdf_pages(tmp_path / "out.pdf")[0]


@given(st.integers(0, 5), st.integers(0, 5), st.integers(0, 5), st.booleans(), st.randoms())
def test_new_changed_and_gone_claims_are_counted(new, altered, gone, has_numbers, random):
    frame = claims(1).head(20 + new).assign(number=lambda frame: [f"C{row}" for row in frame.index])
    later = frame.assign(amount=frame.amount + 10 * (frame.index < altered)).drop(range(10, 10 + gone))
    roles = replace(ROLES, claim_id="number" if has_numbers else None)
    found = Differences.of(
        table_of(frame.head(20)), table_of(later.sample(frac=1, random_state=random.randrange(9))), roles
    )
    assert (found.new, found.changed, found.gone) == (new, altered, gone)
    amounts = frame.amount[20:].sum(), 10 * altered, frame.amount[10 : 10 + gone].sum()
    assert (found.new_amount, found.change, found.gone_amount) == pytest.approx(amounts)


def test_a_file_of_only_the_new_year_is_warned_of():
    update = Update.of(ProjectTable(table_of(claims(4)), ROLES), table_of(claims(5).query("date > '2022'")), Work())
    assert [note.code for note in update.notes if note.level == "warning"] == ["claims-gone"] and update.months == 12


def test_the_old_files_settings_are_kept_but_a_block_does_not_cut_the_new_one_short(tmp_path):
    for name, rows in (("old", 3), ("new", 6)):
        book = openpyxl.Workbook()
        book.active.append(["Notes"])
        sheet = book.create_sheet("Claims")
        for line in (
            ["Date", "AMOUNT" if name == "new" else "Amount"],
            *([f"0{day + 1}/02/2020", 5] for day in range(rows)),
        ):
            sheet.append(line)
        book.save(tmp_path / f"{name}.xlsx")
    old = read_table(tmp_path / "old.xlsx", ReadSettings(sheet="Claims", range="A1:B4", date_order=DateOrder.DAY_FIRST))
    read = read_like(old, tmp_path / "new.xlsx", Work())
    table = Update.of(ProjectTable(old, Roles(time="Date", amount="Amount")), read, Work()).updated.table
    assert (table.names, len(table), table.columns[0].text(5)) == (["Date", "Amount"], 6, "2020-02-06")


def test_dates_move_on_to_the_ends_of_months_and_the_start_stays():
    options = moved_on(
        setup_of(observed_from="2018-01-01", observed_to="2023-02-28", predict_from="2023-03-01"), 12
    ).options
    assert (options.observed_from, options.observed_to, options.predict_from) == (
        date(2018, 1, 1),
        date(2024, 2, 29),
        date(2024, 3, 1),
    )
