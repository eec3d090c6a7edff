import re
from dataclasses import replace

import openpyxl
import pytest

from agloss.analyses.framework.rewording import with_other_marks
from agloss.analyses.studies.catalogue import ANALYSES
from agloss.core.work import Work
from agloss.project.file import read_project
from agloss.render.board import Board, Chapter, Cover
from agloss.render.export import save_report
from agloss.render.plain_words import for_readers
from agloss.text import formatting
from agloss.text.language import use_language
from tests.support import ROOT, pdf_pages, report_of, small_study

COVER = Cover("<b>Fire</b> & theft", "A. Analyst", "EUR", "=All is well. Use this.")
OF_THE_OPERATOR = (
    r"[α-ω]|\b[a-z]+_[a-z]+\b|in a study|→ |\. (?:Click|Choose|Give|Type|Add|Say|Look|Try|Consider|Check|Run) "
)


@pytest.fixture(scope="module")
def chapters(tmp_path_factory):
    folder = tmp_path_factory.mktemp("board")
    return tuple(Chapter(report_of(small_study(folder, name))) for name in ANALYSES)


def test_no_analysis_shows_a_reader_an_instruction_a_key_or_a_greek_letter(chapters, tmp_path, qapp):
    save_report(Board(COVER, chapters), tmp_path / "all.pdf", Work())
    pages = pdf_pages(tmp_path / "all.pdf")
    appendix = max(place for place, page in enumerate(pages) if page.startswith("Appendix"))
    body = re.sub("“[^”]*”", "", " ".join(pages[:appendix]))
    assert re.findall(f".{{0,50}}(?:{OF_THE_OPERATOR}).{{0,30}}", body) == []
    assert "SHA-256" not in body and "SHA-256" in " ".join(pages[appendix:])


def test_the_summary_is_one_page_and_the_contents_give_the_right_ones(chapters, tmp_path, qapp):
    board = Board(COVER, tuple(replace(each, commentary=f"Remark {place}") for place, each in enumerate(chapters[:6])))
    save_report(board, tmp_path / "six.pdf", Work())
    pages = pdf_pages(tmp_path / "six.pdf")
    assert all(words in pages[0] for words in (COVER.title, COVER.author, "Amounts in EUR", COVER.commentary))
    contents = " ".join(pages[:2]).partition("Contents")[2]
    for number, chapter in enumerate(board.chapters, start=1):
        title = f"{number}. {chapter.report.title}"
        assert for_readers(chapter.report.answer) in pages[0]
        start = next(place for place, page in enumerate(pages, start=1) if page.startswith(title))
        assert re.search(rf"{re.escape(title)}.*\b{start}\b", contents) and f"Remark {number - 1}" in pages[start - 1]


def test_the_users_words_stay_text_in_the_other_forms(chapters, tmp_path, qapp):
    board = Board(COVER, chapters[:2])
    for name in ("two.html", "two.xlsx"):
        save_report(board, tmp_path / name, Work())
    page, book = (tmp_path / "two.html").read_text(encoding="utf-8"), openpyxl.load_workbook(tmp_path / "two.xlsx")
    assert "&lt;b&gt;Fire" in page and re.findall('href="#(.*?)"', page) == re.findall('id="(.*?)"', page)
    assert (book["Summary"]["A3"].value, book["Summary"]["A3"].data_type) == (COVER.commentary, "s")
    assert {name[0] for name in book.sheetnames[3:]} == {"1", "2"}


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("Use with care. It is narrow. Say which column names it.", "Use with care. It is narrow."),
        ("The layer was proposed: type your own.", "The layer was proposed."),
        ("It is low (in a study: tail = 1). If it is not, say so.", "It is low."),
        ("The Pareto α is 1.5. Rate (α) of “Give α. Add”.", "The Pareto alpha is 1.5. Rate of “Give α. Add”."),
        ("Open claims count at face value.", "Open claims count at face value."),
    ],
)
def test_plain_words(text, plain):
    assert for_readers(text) == plain


def test_numbers_change_their_marks_and_nothing_else_does():
    text = "1,234.5 and 0.25% of 12,000, by 31.12.2020, in “Line 1.5” or v1.2."
    assert (
        with_other_marks(text, (".", ","), (",", "."))
        == "1.234,5 and 0,25% of 12.000, by 31.12.2020, in “Line 1.5” or v1.2."
    )


@pytest.mark.parametrize("version", [1, 2])
def test_a_saved_result_has_one_kind_of_marks_in_another_locale(version):
    path = ROOT / "tests" / "compatibility" / f"project-{version}.agloss"
    english = read_project(path, Work()).analyses[0].result.report
    formatting.use_locale("es")
    report = read_project(path, Work()).analyses[0].result.report
    number = re.search(r"\d+(,\d{3})+", english.answer)[0]
    assert number.replace(",", ".") in report.answer and report.tables[0].rows == english.tables[0].rows


def test_a_web_page_states_its_language_and_a_study_its_currency(tmp_path, qapp):
    use_language("es")
    study = small_study(tmp_path, "histogram")
    study["data"]["currency"] = "EUR"
    report = report_of(study)
    use_language("en")
    save_report(report, tmp_path / "one.html", Work())
    page = (tmp_path / "one.html").read_text(encoding="utf-8")
    assert '<html lang="es">' in page and "Amounts in EUR" in page
