import re
import runpy
import tomllib
from importlib import import_module

import pandas as pd
import pytest

from agloss.analyses.decisions.options import AssumptionOptions
from agloss.analyses.framework.options import specs
from agloss.analyses.loss_model.options import LossModelOptions
from agloss.analyses.loss_model.severities import SEVERITIES, NamedSeverity
from agloss.analyses.studies.catalogue import ANALYSES, TRANSFORMS
from agloss.gui.help import manual
from agloss.text.resources import EXAMPLE_STUDY, MANUAL
from tests.support import ROOT, example, has_topic, report_of, run, simulated_claims, study_of

PAGES = [ROOT / "README.md", *sorted(MANUAL.glob("*.md"))]


@pytest.mark.parametrize("page", [*PAGES, *sorted(MANUAL.glob("es/*.md"))], ids=lambda page: page.name)
def test_links_resolve(page):
    links = re.findall(r"\]\(([^)]+)\)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link.partition("#")[0]).exists()] == []
    assert [link for link in links if "#" in link and not has_topic(link.removeprefix("docs/"))] == []


def test_every_page_is_in_the_contents():
    assert {section.page for section in manual.sections()} == {page.name for page in PAGES[1:]}


@pytest.mark.parametrize("analysis", ANALYSES.values(), ids=list(ANALYSES))
def test_every_option_is_on_its_analysiss_page(analysis):
    pages = {analysis.topic.partition("#")[0], *["programmes.md"] * issubclass(analysis.options, AssumptionOptions)}
    text = "".join((MANUAL / page).read_text(encoding="utf-8") for page in pages)
    assert [key for key in specs(analysis.options) if f"`{key}`" not in text] == []


def test_every_transformation_is_described():
    text = (MANUAL / "sheet.md").read_text(encoding="utf-8")
    assert [each.title for group in TRANSFORMS for each in group if each.title not in text] == []


def test_the_example_is_what_its_script_simulates():
    simulate = runpy.run_path(str(EXAMPLE_STUDY.with_name("make_retailer.py")))["simulate"]
    assert simulate() == EXAMPLE_STUDY.with_name("simulated_retailer.csv").read_text(encoding="utf-8")


def test_the_examples_of_reserves_are_what_their_script_simulates():
    files = runpy.run_path(str(EXAMPLE_STUDY.with_name("make_reserves.py")))["simulate"]()
    assert files == {name: EXAMPLE_STUDY.with_name(name).read_text(encoding="utf-8") for name in files}


@pytest.mark.parametrize(
    ("analysis", "options", "figures"),
    [
        ("deductible-cost", {"deductible": 2000}, 2),
        ("captive-layer", {"layer_from": 2000, "layer_to": 100_000}, 1),
        ("deductible-rebate", {"deductible": 2000, "new_deductible": 3000}, 1),
    ],
)
def test_the_tutorials_answers_are_the_examples(analysis, options, figures):
    study = tomllib.loads(EXAMPLE_STUDY.read_text(encoding="utf-8")) | {"analysis": analysis}
    study["data"]["file"] = EXAMPLE_STUDY.with_name(study["data"]["file"])
    del study["options"]["layers"]
    study["options"] |= options | {"bootstrap": 0, "back_test": False}
    amounts = re.findall(r"(?:you|insurer|premium of|rebate of) ([\d,]+\d)", report_of(study).answer)
    tutorial = (MANUAL / "first-analysis.md").read_text(encoding="utf-8")
    assert len(amounts) == figures and [amount for amount in amounts if amount not in tutorial] == []


def test_the_loss_run_is_what_its_script_simulates():
    simulate = runpy.run_path(str(EXAMPLE_STUDY.with_name("make_loss_run.py")))["simulate"]
    assert simulate() == EXAMPLE_STUDY.with_name("simulated_loss_run.csv").read_text(encoding="utf-8")


def test_the_loss_run_tutorials_answers_are_the_examples():
    burning = example("burning-cost")
    growth = {key: burning["options"][key] for key in ("inflation", "exposure")}
    layer = growth | {"layer_from": 50_000, "layer_to": 250_000, "bootstrap": 0, "back_test": False}
    studies = [
        example("open-claims"),
        burning,
        burning | {"options": burning["options"] | {"development": "none"}},
        burning | {"analysis": "captive-layer", "options": layer},
    ]
    answers = " ".join(report_of(study).answer for study in studies)
    found = re.findall(r"(?:about|50,000 is|premium of|, or) (\d[\d,]+\d)", answers)
    said = re.findall(r"\*\*([\d,]+)\*\*", (MANUAL / "loss-run-tutorial.md").read_text(encoding="utf-8"))
    found, said = ([float(each.replace(",", "")) for each in texts] for texts in (found, said))
    assert said == pytest.approx(found, rel=0.015) and len(said) == 5


def developers_examples():
    return re.findall(r"```python(.*?)```", (MANUAL / "development.md").read_text(encoding="utf-8"), re.DOTALL)


def test_the_severity_on_the_developers_page_gives_figures_and_intervals(tmp_path, monkeypatch):
    names = {}
    for module in ("amounts", "severity"):
        names |= vars(import_module(f"agloss.core.model.severity.{module}"))
    exec(developers_examples()[1], names)
    monkeypatch.setitem(SEVERITIES, "handled", NamedSeverity("With handling costs", names["WithHandlingCosts"]()))
    monkeypatch.setitem(specs(LossModelOptions)["amount_model"].field.specials, "handled", "With handling costs")
    plain, loaded = (run(tmp_path, simulated_claims(), bootstrap=50, amount_model=each) for each in ("none", "handled"))
    assert loaded("total") == pytest.approx(1.1 * plain("total"))
    assert loaded.interval("total") == pytest.approx([1.1 * each for each in plain.interval("total")], rel=1e-4)


def test_the_analysis_on_the_developers_page_runs(tmp_path, monkeypatch):
    code, _severity = developers_examples()
    names = {}
    for module in (
        "graphs.sample_chart",
        "framework.charts",
        "framework.options",
        "framework.fields",
        "framework.basis",
    ):
        names |= vars(import_module(f"agloss.analyses.{module}"))
    exec(code, names)
    monkeypatch.setitem(ANALYSES, "largest", names["LARGEST"])
    report = report_of(study_of(tmp_path, pd.DataFrame({"amount": [5, 9, 7]}), analysis="largest", count=2))
    report.check()
    assert report.tables[0].rows == ((9,), (7,))


@pytest.mark.parametrize(
    "term", ["reinsurance", "retention", "attachment", "accident year", "burning cost", "rate on line", "Kaplan"]
)
def test_the_help_finds_the_professions_words(term):
    assert manual.search(term)


@pytest.mark.parametrize("page", sorted(MANUAL.glob("guide-*.md")), ids=lambda page: page.name)
def test_a_screens_guide_has_a_picture_no_study_key_and_its_spanish(page):
    english, spanish = (each.read_text(encoding="utf-8") for each in (page, MANUAL / "es" / page.name))
    links = [re.findall(r"([\w-]+\.(?:md|png))\)", text) for text in (english, spanish)]
    assert "![" in english and "`" not in english + spanish and links[0] == links[1]


def test_every_warning_is_explained_under_its_code():
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "agloss").rglob("*.py"))
    codes = set(re.findall(r'\bwarning\(\s*"([a-z0-9-]+)"', source))
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    assert len(codes) > 90 and sorted(code for code in codes if f"`{code}`" not in text) == []
