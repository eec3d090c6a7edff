import ast
import re
import runpy
from collections import Counter

import pytest

from agloss.analyses.studies.catalogue import ANALYSES
from agloss.cli import main
from agloss.data.time.timeline import Horizon
from agloss.render.export import report_dict
from agloss.text import formatting
from agloss.text.language import best_language, use_language
from agloss.text.resources import EXAMPLE_STUDY, MANUAL
from tests.support import ROOT, pdf_pages, report_of, small_study

TOOLS = runpy.run_path(str(ROOT / "packaging" / "translations.py"))
SOURCES = {file: ast.parse(file.read_text(encoding="utf-8")) for file in (ROOT / "agloss").rglob("*.py")}


def pairs():
    for message in TOOLS["read_catalogue"]():
        if message.id:
            yield from (
                zip(message.id, message.string, strict=True) if message.pluralizable else [(message.id, message.string)]
            )


def calls(tree, *names):
    return [node for node in ast.walk(tree) if isinstance(node, ast.Call) and getattr(node.func, "id", None) in names]


def test_every_marked_string_is_translated_and_no_other():
    marked = {
        argument.value
        for tree in SOURCES.values()
        for call in calls(tree, "_", "N_", "ngettext")
        for argument in call.args[:2]
        if isinstance(argument, ast.Constant)
    }
    assert marked == {source for source, text in pairs() if text}, "run packaging/translations.py"


def test_placeholders_shortcuts_and_line_breaks_match():
    def marks(text):
        return Counter(re.findall(r"\{[^}]*\}|&|\n|^ +| +$|…$", text))

    assert [source for source, text in pairs() if marks(source) != marks(text)] == []


def test_no_sentence_escapes_the_catalogue():
    """One that is not marked, or is translated once on import or after it has been filled in."""
    faults = []
    for file, tree in SOURCES.items():
        allowed = [
            node for node in ast.walk(tree) if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
        ]
        allowed += calls(tree, "_", "N_", "ngettext", "Malformed", "ValueError", "TypeError", "_vocabulary")
        known = {id(inner) for node in allowed for inner in ast.walk(node)}
        texts = [node for node in ast.walk(tree) if isinstance(node, ast.Constant) and id(node) not in known]
        faults += [(file.name, node.value) for node in texts if re.match(r"[A-Z][a-z]+ [a-z]+[ .:]", str(node.value))]
        faults += [(file.name, call.lineno) for call in calls(tree, "_") if isinstance(call.args[0], ast.JoinedStr)]
        outer = [node for node in tree.body if isinstance(node, ast.Assign | ast.AnnAssign)]
        faults += [(file.name, call.lineno) for node in outer for call in calls(node, "_")]
    assert faults == []


@pytest.mark.parametrize("name", ANALYSES)
def test_a_result_is_the_same_in_spanish_but_for_its_sentences(name, tmp_path):
    study = small_study(tmp_path, name)
    english = report_dict(report_of(study))
    use_language("es")
    formatting.use_locale("es")
    spanish = report_dict(report_of(study))
    assert (spanish["options"], spanish["tables"]) == (english["options"], english["tables"])
    assert [note["code"] for note in spanish["notes"]] == [note["code"] for note in english["notes"]]
    assert spanish["summary"] != english["summary"]


@pytest.mark.parametrize(
    ("names", "language"),
    [
        (["es_MX.UTF-8"], "es"),
        (["ca-ES", "es-419", "en"], "es"),
        (["Spanish_Spain"], "es"),
        (["de_DE"], "en"),
        (["C"], "en"),
    ],
)
def test_the_language_follows_the_system(names, language, monkeypatch):
    monkeypatch.delenv("AGLOSS_LANGUAGE")
    assert best_language(names) == language


@pytest.mark.parametrize(
    ("language", "system", "number", "date"),
    [
        ("es", "es_ES", "1.234,5", "31/01/2020"),
        ("es", "es_MX", "1,234.5", "31/01/2020"),
        ("es", "en_US", "1.234,5", "31/01/2020"),
        ("en", "de_DE", "1.234,5", "31.01.2020"),
        ("en", "en_US", "1,234.5", "2020-01-31"),
    ],
)
def test_numbers_and_dates_follow_the_region(language, system, number, date):
    formatting.use_locale(formatting.locale_for(language, system))
    assert (formatting.exact(1234.5), formatting.date("2020-01-31")) == (number, date)


def test_the_command_line_writes_a_spanish_report(tmp_path, capsys, qapp):
    study = EXAMPLE_STUDY.with_stem("triangle")
    assert main(["run", str(study), "--language", "es", "--out", str(tmp_path / "informe.pdf")]) == 0
    assert re.search(r"de la provisión va de .* Chain ladder: 11\.100\.000", capsys.readouterr().out)
    assert "Página 1 de" in pdf_pages(tmp_path / "informe.pdf")[0]


def test_the_translated_pages_keep_up_with_the_english():
    def read(page, folder=""):
        return (MANUAL / folder / page).read_text(encoding="utf-8")

    def terms(text, column):
        return {line.split(" | ")[column].removeprefix("| ") for line in text.splitlines()[4:]}

    assert terms(read("glossary.md", "es"), 1) == terms(read("glossary.md"), 0)
    assert set(re.findall(r"[\w-]+\.md", read("index.md", "es"))) == set(re.findall(r"[\w-]+\.md", read("index.md")))
    english, spanish = (re.findall(r"\d[\d,.]*\d", read("first-analysis.md", folder)) for folder in ("", "es"))
    assert [each.replace(",", ".") for each in english] == spanish


@pytest.mark.parametrize(
    ("horizon", "words"),
    [("1 year", "el próximo año"), ("2 weeks", "las próximas 2 semanas"), ("5", "el próximo periodo de 5")],
)
def test_the_next_period_agrees_in_gender_and_number(horizon, words):
    use_language("es")
    assert Horizon.parse(horizon).next == words
