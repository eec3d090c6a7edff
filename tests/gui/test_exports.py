import hashlib
import json

import pandas as pd
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QPageRanges
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QDialog, QMessageBox

from agloss.analyses.transforms.arithmetic import Condition
from agloss.data.editing.matching import Comparison
from agloss.gui.files.preview import PrintPreview
from agloss.render.export import report_dict
from tests.support import TRICKY, Outcome, pdf_pages


def print_to_file(user, pages=""):
    def accept(dialog):
        printer = dialog.printer()
        printer.setOutputFormat(QPrinter.OutputFormat.PdfFormat)
        printer.setOutputFileName(str(user.folder / "printed.pdf"))
        printer.setPageRanges(QPageRanges.fromString(pages))
        return QDialog.DialogCode.Accepted

    user.monkeypatch.setattr(QPrintDialog, "exec", accept)
    user.click(user.dialog(PrintPreview).print_button)
    assert user.dialog(PrintPreview) is None
    return pdf_pages(user.folder / "printed.pdf")


def test_each_form_of_report_is_written_under_the_analysiss_name(user):
    user.run_quick_model()
    user.window.results.rename(user.page, "For the board")
    assert pdf_pages(user.save_as("a.pdf", "save-pdf"))[0].startswith("For the board claims.csv")
    assert "<h1>For the board</h1>" in user.save_as("a.html", "save-html").read_text(encoding="utf-8")
    assert list(pd.read_excel(user.save_as("a.xlsx", "save-xlsx"), engine="calamine")) == ["For the board"]
    digest = hashlib.sha256((user.folder / "claims.csv").read_bytes()).hexdigest()
    data = json.loads(user.save_as("a.json", "save-json").read_text())["data"]
    assert data == {"file": "claims.csv", "sha256": digest, "edited": False, "rows": 200, "rows_used": 200}
    assert user.window.statusBar().currentMessage() == "Saved “a.json”."


def test_a_report_says_that_the_claims_were_edited_until_they_are_saved(user):
    user.open_tricky_claims()
    user.type_in_cell(0, 1, "123")
    user.menu("box-plot")
    assert "were edited after" in " ".join(pdf_pages(user.save_as("a.pdf", "save-pdf")))
    user.menu("save")
    user.menu("run")
    data = report_dict(user.page.report)["data"]
    assert (data["edited"], data["sha256"]) == (False, hashlib.sha256(user.table.source.path.read_bytes()).hexdigest())


@pytest.mark.parametrize("from_project", [False, True])
def test_an_export_never_overwrites_the_claims(from_project, user):
    user.run_quick_model()
    path = user.table.source.path
    before = path.read_bytes()
    if from_project:
        user.open(user.save_as("work.agloss", "save-project"))
    user.save_as("claims.csv", "save-periods")
    assert "holds the claims" in user.dialog(QMessageBox).text() and path.read_bytes() == before


def test_the_simulated_periods_are_the_reports_own(user):
    user.run_quick_model()
    periods = pd.read_csv(user.save_as("periods.csv", "save-periods"))
    means = {(row[0], row[1], row[2]): row[4] for row in user.page.report.tables[0].rows if row[3] == "mean"}
    assert periods["total"].mean() == pytest.approx(means[None, "total", None], rel=1e-12)
    assert periods["layer_cost_2:=1+1"].mean() == pytest.approx(means["=1+1", "layer_cost", 2], rel=1e-12)
    assert periods["total"].to_numpy() == pytest.approx(sum(periods[f"total:{name}"] for name in TRICKY))
    assert periods["total"].to_numpy() == pytest.approx(periods["layer_cost_1"] + periods["layer_cost_2"])


@pytest.mark.parametrize("change", ["edit", "overwrite", "project"])
def test_a_study_gets_its_own_claims_if_the_file_no_longer_has_them(change, user):
    user.open_tricky_claims()
    if change == "edit":
        user.type_in_cell(0, 1, "123456.789")
    user.menu("descriptive")
    if change == "overwrite":
        (user.folder / "claims.csv").write_text("date,amount,sector\n2020-01-01,1,a\n")
    if change == "project":
        user.open(user.save_as("work.agloss", "save-project"))
    study = user.save_as("study.toml", "save-study")
    assert Outcome(study).tables == report_dict(user.page.report)["tables"]
    assert "study-claims.csv" in user.window.statusBar().currentMessage()


def test_printing_a_report_with_a_preview(user):
    user.run_quick_model()
    user.menu("print")
    preview = user.dialog(PrintPreview)
    upright = len(preview.pages)
    user.press("Next", preview)
    assert preview.number.value() == 2
    user.choose(preview.orientation, "Landscape")
    sideways = len(preview.pages)
    assert sideways > upright
    printed = print_to_file(user, "1-2")
    assert len(printed) == 2 and printed[1].endswith(f"Page 2 of {sideways}")


def test_printing_the_sheet_follows_the_filter(user):
    user.open_tricky_claims()
    user.window.sheet.conditions = [Condition("sector", Comparison.EQUAL, "=1+1")]
    user.sheet.sheet.keep_only(user.table.row_numbers % 2 == 0)
    user.menu("print")
    printed = print_to_file(user)
    assert "100 of 200 rows" in printed[0] and all("Rowdateamountsector" in page.replace(" ", "") for page in printed)
    assert sum(page.count("=1+1") for page in printed) == 100 + 1 + len(printed)


def test_a_table_copies_as_cells_with_every_digit(user):
    user.run_quick_model()
    overview, means = user.page.view.overview, user.page.report.overview.tables[0]
    user.click_cell(overview, 0, 1)
    user.qtbot.keyClick(overview, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    header, first, *_rest = [line.split("\t") for line in QGuiApplication.clipboard().text().splitlines()]
    assert header == ["", "All sectors", "<u>daños</u> & co", "'=1+1"]
    assert tuple(map(float, first[1:])) == means.rows[0][1:]
    figures = user.page.view.figures
    figures.selectColumn(1)
    figures.copy()
    assert QGuiApplication.clipboard().text().split()[-1] == "2000"


def test_a_stale_result_says_so_wherever_it_is_handed_on(user):
    user.run_quick_model()
    user.window.tabs.setCurrentIndex(0)
    user.type_in_cell(0, 1, "9000000")
    assert "changed after this result" in pdf_pages(user.save_as("a.pdf", "save-pdf"))[0]
    user.will_answer("Cancel")
    assert not user.save_as("study.toml", "save-study").exists() and "other numbers" in user.asked[0]
