"""What several test modules share: the reference data, and short ways to run and read a study."""

import json
import os
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pypdfium2
import pytest

import agloss
from agloss.analyses.studies.study import parse_study
from agloss.core.estimation.estimate import fit_sample
from agloss.core.estimation.sample import Sample
from agloss.core.work import Work
from agloss.gui.help import manual
from agloss.text.resources import example_study

ROOT = Path(__file__).resolve().parent.parent
# Names that a spreadsheet, a web page or Qt would take for more than text.
TRICKY = ["=1+1", "<u>daños</u> & co"]
STUDIES = ["danish", "danish-by-cover", "wisconsin", "australian"]


def reference_file(name):
    folder = os.environ.get("AGLOSS_REFERENCE_DATA")
    if not folder or not Path(folder, name).exists():
        give_up = pytest.fail if os.environ.get("AGLOSS_REQUIRE_REFERENCE_DATA") else pytest.skip
        give_up(f"AGLOSS_REFERENCE_DATA does not name the folder of public claim data that holds {name}")
    return Path(folder, name).resolve()


def reference_entry(name):
    return json.loads(reference_file("reference.json").read_text(encoding="utf-8"))["references"][name]


def practice_entry(name):
    return json.loads(reference_file("reference-practice.json").read_text(encoding="utf-8"))[name]


def reference_values(name):
    """The claims that an entry of reference.json was computed from, and its values."""
    entry = reference_entry(name)
    return pd.read_csv(reference_file(entry["file"])), entry["values"]


def reference_study(name, **options):
    path = reference_file(f"../studies/{name}.toml")
    study = tomllib.loads(path.read_text(encoding="utf-8"))
    study["data"]["file"] = path.parent / study["data"]["file"]
    study["options"] |= options
    return study


def fit(values, **bounds):
    return fit_sample(Sample.of(values, **bounds), Work())


def dates(rng, size, days=1826):
    return np.datetime64("2020-01-01") + np.sort(rng.integers(days, size=size))


def simulated_claims(size=600, seed=1, **more):
    rng = np.random.default_rng(seed)
    return pd.DataFrame({"date": dates(rng, size), "amount": rng.lognormal(7, 1, size).round(2), **more})


def study_of(folder, claims, *, analysis="aggregate-loss", data=None, sectors=None, format=1, **options):
    """Claims are CSV text or a frame. Columns named date, amount and sector take those roles."""
    path = Path(folder, "claims.csv")
    text = claims if isinstance(claims, str) else pd.DataFrame(claims).to_csv(index=False, lineterminator="\n")
    path.write_text(text, encoding="utf-8")
    header = text.partition("\n")[0].split(",")
    usual = {"time": "date", "amount": "amount", "sector": "sector"}
    roles = {role: column for role, column in usual.items() if column in header}
    quick = {"aggregate-loss": {"bootstrap": 0, "engine": "exact"}, "descriptive": {"bootstrap": 0}}
    return {
        "format": format,
        "analysis": analysis,
        "data": {"file": path, **roles, **(data or {})},
        "options": quick.get(analysis, {}) | options,
        "sectors": sectors or {},
    }


def report_of(study):
    *_earlier, report = parse_study(study, Path()).run(Work())
    return report


def pdf_pages(path):
    """Each page's text, with single spaces."""
    with pypdfium2.PdfDocument(path) as document:
        return [" ".join(page.get_textpage().get_text_bounded().split()) for page in document]


class Outcome:
    """A result's JSON, with its statistics by name."""

    def __init__(self, study, threads=None):
        self.result = agloss.run(study, threads)
        self.json = self.result.to_dict()
        self.tables = self.json["tables"]
        self.rows = {
            (row["variable"], row["statistic"], row["layer"], row["sector"]): row
            for row in self.tables.get("statistics", ())
            if "variable" in row
        }
        self.notes = {note["code"]: note["text"] for note in self.json["notes"]}
        self.warnings = {note["code"] for note in self.json["notes"] if note["level"] == "warning"}

    def __call__(self, variable, statistic="mean", layer=None, sector=None):
        return self.rows[variable, statistic, layer, sector]["value"]

    def interval(self, variable, statistic="mean", layer=None, sector=None):
        row = self.rows[variable, statistic, layer, sector]
        return row["lower"], row["upper"]


def run(folder, claims, **settings):
    return Outcome(study_of(folder, claims, **settings))


def refusal(folder, claims, **settings):
    with pytest.raises(agloss.InputError) as caught:
        run(folder, claims, **settings)
    return str(caught.value)


def tricky_claims():
    return simulated_claims(200, sector=np.resize(TRICKY, 200))


def example(name):
    path = example_study(name)
    study = tomllib.loads(path.read_text(encoding="utf-8"))
    if "data" in study:
        study["data"]["file"] = path.with_name(study["data"]["file"])
    return study


def small_study(folder, analysis):
    """A quick study of any analysis."""
    if example_study(analysis).exists():
        study = example(analysis)
        lighter = {
            "ibnr": {"bootstrap": 20, "delay_model": "gamma"},
            "triangle": {"bootstrap": 200},
            "open-claims": {"bootstrap": 40},
        }
        return study | {"options": study.get("options", {}) | lighter.get(analysis, {})}
    quick = {"periods": 2000, "bootstrap": 20}
    programmes = [{"name": name, "deductible": 500, "sector": name, "premium": 9000} for name in TRICKY]
    options = {
        "aggregate-loss": quick | {"engine": "auto", "layers": [1000]},
        "extreme-claims": {"bootstrap": 20},
        "back-test": {"periods": 1000},
        "fit": {"models": ["lognormal", "2 exponential"]},
        "compound": {"periods": 1000, "severity": "gamma", "survival_at": [90_000]},
        "programmes": quick | {"programmes": programmes},
        "capital": quick | {"programmes": programmes, "premium": 80_000, "capital": 20_000, "ruin_periods": 3},
        **dict.fromkeys(("deductible-cost", "captive-layer", "deductible-rebate", "layer-price"), quick),
    }
    return study_of(folder, tricky_claims(), analysis=analysis, **options.get(analysis, {}))


def has_topic(topic):
    return any(section.topic == topic for section in manual.sections())
