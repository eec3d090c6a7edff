import hashlib
import json
import re
from dataclasses import replace
from html.parser import HTMLParser
from importlib.metadata import version

import numpy as np
import openpyxl
import pypdfium2
import pytest
from PySide6.QtCore import QSizeF

from agloss.analyses.framework.charts import Chart
from agloss.analyses.framework.report import Format, Heading, Table
from agloss.analyses.studies.catalogue import ANALYSES
from agloss.core.work import Cancelled, Work
from agloss.render.export import report_dict, save_report
from agloss.render.outline import Outline, Paragraph, Voice, outline_of
from agloss.render.paper.flow import MARGIN
from agloss.render.paper.layout import lay_out
from agloss.render.paper.marks import Figure, Words
from agloss.render.stored import Malformed, Stored, restore, store
from agloss.render.text import summary_text
from tests.support import TRICKY, pdf_pages, report_of, simulated_claims, small_study, study_of

A4 = QSizeF(794, 1123)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    claims = simulated_claims(300, sector=np.resize(TRICKY, 300)).astype({"amount": object})
    claims.loc[:2, "amount"] = "lost"
    options = {"engine": "auto", "periods": 2000, "bootstrap": 20, "layers": [1000], "seed": 4711}
    sectors = {"=1+1": {"layers": [777]}}
    return study_of(
        tmp_path_factory.mktemp("claims"), claims, data={"invalid_rows": "skip"}, sectors=sectors, **options
    )


@pytest.fixture(scope="module")
def report(study):
    return report_of(study)


def saved(report, path):
    save_report(report, path, Work())
    return path


class WebPage(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(path.read_text(encoding="utf-8"))
        self.text = " ".join(" ".join(self.texts).split())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.texts.append(data)


@pytest.mark.parametrize("extension", ["pdf", "html"])
def test_the_answer_comes_first_and_the_auditors_facts_last(extension, study, report, tmp_path, qapp):
    path = saved(report, tmp_path / f"report.{extension}")
    text = " ".join(pdf_pages(path)) if extension == "pdf" else WebPage(path).text
    digest = hashlib.sha256(study["data"]["file"].read_bytes()).hexdigest()
    expected = [
        report.answer,
        "Left out 3 of 300 rows",
        "Density: Total cost",
        *(f"Every variable · {name}" for name in sorted(TRICKY)),
        digest,
        "Rows used 297",
        "Rows left out 3",
        f"agloss {version('agloss')}",
        "Random seed 4,711",
        "Layers · =1+1 777",
    ]
    places = [text.index(each) for each in expected]
    assert places == sorted(places)
    assert [key for key in report.options if f" {key}" not in text[places[-3] :]] == []


def test_the_web_page_stands_alone(report, tmp_path, qapp):
    page = WebPage(saved(report, tmp_path / "report.html"))
    assert not {"script", "link", "a", "u", "iframe"} & {tag for tag, _attributes in page.tags}
    sources = [attributes["src"] for _tag, attributes in page.tags if "src" in attributes]
    assert len(sources) == 4 and all(source.startswith("data:image/svg+xml;base64,") for source in sources)


def test_the_workbook_has_real_numbers_and_no_formula(report, tmp_path, qapp):
    workbook = openpyxl.load_workbook(saved(report, tmp_path / "report.xlsx"))
    named = {"Summary", "Charts", "Options", "Each sector’s layers", "The simulation against the…"}
    assert named <= set(workbook.sheetnames)
    assert len(workbook.sheetnames) > sum(bool(table.rows) for table in report.tables) + 3
    assert (len(workbook["Charts"]._charts), workbook["Charts"]._images) == (4, [])
    sheet, rows = workbook["Statistics"], report_dict(report)["tables"]["statistics"]
    assert (sheet.freeze_panes, sheet["E2"].number_format) == ("A2", "#,##0")
    assert [cell.value for cell in sheet["E"][1:]] == [row["value"] for row in rows]
    assert {cell.value for cell in sheet["A"][1:]} == {"All sectors", *TRICKY}
    assert {cell.data_type for each in workbook for row in each.iter_rows() for cell in row} == {"n", "s", "d"}
    assert [cell.value for cell in sheet[2]][1:4:2] == ["Total", "Mean"]
    assert not [cell.value for row in sheet.iter_rows() for cell in row if "_" in str(cell.value)]


def test_a_workbooks_chart_draws_the_reports_numbers(report, tmp_path, qapp):
    workbook = openpyxl.load_workbook(saved(report, tmp_path / "report.xlsx"))
    recorded = next(each for each in workbook["Charts"]._charts[0].series if each.tx.v == "Recorded")
    sheet, cells = recorded.val.numRef.f.split("!")
    drawn = [cell.value for (cell,) in workbook[sheet.strip("'")][cells.replace("$", "")] if cell.value is not None]
    assert drawn == pytest.approx(report.history.chart.series[0].y)


@pytest.mark.parametrize("name", ANALYSES)
def test_every_analysis_is_written_in_every_form_and_stored_whole(name, tmp_path, qapp):
    report = report_of(small_study(tmp_path, name))
    stored = store(report)
    assert store(restore(stored)) == stored
    assert report_dict(restore(stored)) == json.loads(saved(report, tmp_path / "report.json").read_text())
    assert any(isinstance(block, Chart) for block in report.highlights)
    assert report.answer in pdf_pages(saved(report, tmp_path / "report.pdf"))[0]
    assert report.answer in WebPage(saved(report, tmp_path / "report.html")).text
    assert openpyxl.load_workbook(saved(report, tmp_path / "report.xlsx"))["Summary"]["A4"].value == report.answer


def assert_inside_the_margins(pages, size):
    for page in pages:
        for mark in page.marks[:-2]:
            if isinstance(mark, Words | Figure):
                is_text = isinstance(mark, Words)
                width = mark.face.width(mark.text) if is_text else mark.picture.width
                height = mark.face.line_height if is_text else mark.picture.height
                assert MARGIN <= mark.left <= mark.left + width <= size.width() - MARGIN + 0.5, mark
                assert MARGIN <= mark.top <= mark.top + height <= size.height() - MARGIN, mark


@pytest.mark.parametrize("size", [A4, A4.transposed(), QSizeF(560, 794)], ids=str)
def test_nothing_leaves_the_page_and_no_heading_ends_one(size, report, qapp):
    pages = lay_out(outline_of(report), size, Work())
    assert_inside_the_margins(pages, size)
    assert not any(isinstance(last := page.marks[-3], Words) and last.face.bold for page in pages)


def test_a_long_wide_table_repeats_its_header_and_loses_no_cell(qapp):
    headings = [
        Heading("name", "Name", Format.TEXT),
        *(Heading(f"c{n}", f"Column {n}", Format.EXACT) for n in range(25)),
    ]
    rows = [(f"row{row}", *(1_000_000 + 100 * row + column for column in range(25))) for row in range(150)]
    table = Table.of("", "Wide", headings, rows)
    pages = lay_out(Outline("", "", (table,)), A4, Work())
    assert_inside_the_margins(pages, A4)
    texts = [[mark.text for mark in page.marks if isinstance(mark, Words)] for page in pages]
    assert len(pages) > 6 and all("Name" in page for page in texts)
    assert {text for row in range(150) for text in table.texts(row)} <= {text for page in texts for text in page}


def test_text_longer_than_a_page_is_all_there(qapp):
    word = "x" * 30_000
    table = Table.of("", "Long", [Heading("a", "A", Format.TEXT), Heading("b", "B")], [(word, 1)])
    pages = lay_out(Outline("", "", (Paragraph(Voice.WARNING, word), table)), A4, Work())
    assert_inside_the_margins(pages, A4)
    assert sum(mark.text.count("x") for page in pages for mark in page.marks if isinstance(mark, Words)) == 60_000


def test_a_chart_is_in_the_pdf_as_lines_and_text(report, tmp_path, qapp):
    path = saved(report, tmp_path / "report.pdf")
    with pypdfium2.PdfDocument(path) as document:
        assert not any(isinstance(each, pypdfium2.PdfImage) for each in document[0].get_objects())
    assert re.search(r"1 in 200: [\d,]+", " ".join(pdf_pages(path)[:2]))


def test_every_form_shows_what_the_answer_rests_on(report, tmp_path, qapp):
    workbook = openpyxl.load_workbook(saved(report, tmp_path / "report.xlsx"))
    texts = [
        pdf_pages(saved(report, tmp_path / "report.pdf"))[0],
        saved(report, tmp_path / "report.html").read_text(encoding="utf-8"),
        " ".join(str(cell.value) for row in workbook["Summary"].iter_rows() for cell in row),
        " ".join(summary_text(report).split()),
    ]
    for text in texts:
        assert "From “amount” by “date” · 297 rows" in text and "The past, and the forecast" in text


def test_a_run_that_was_stopped_says_so(report):
    assert any("stopped early" in block.text for block in outline_of(replace(report, pending="…")).blocks[:7])


@pytest.mark.parametrize("extension", ["pdf", "html", "xlsx"])
def test_cancelling_leaves_the_earlier_file(extension, report, tmp_path, qapp):
    def cancel(fraction):
        if fraction > 0.5:
            raise Cancelled

    path = tmp_path / f"report.{extension}"
    path.write_text("earlier")
    with pytest.raises(Cancelled):
        save_report(report, path, Work(callback=cancel))
    assert [each.read_text() for each in tmp_path.iterdir()] == ["earlier"]


@pytest.mark.parametrize(
    ("old", "new"),
    [(b'"kind":"Table"', b'"kind":"Popen"'), (b'"style":"line"', b'"style":7'), (b'"x":[', b'"x":[9999')],
)
def test_a_stored_report_that_was_tampered_with_is_refused(old, new, report):
    stored = store(report)
    with pytest.raises(Malformed):
        restore(Stored(stored.description.replace(old, new), stored.numbers))
