"""A format 1 study of every analysis still gives the figures that it gave when that format was released."""

import json
import re

import pytest

import agloss
from agloss.analyses.studies.catalogue import ANALYSES
from tests.support import ROOT

FOLDER = ROOT / "tests" / "compatibility" / "figures"
STORED = {path.stem: json.loads(path.read_text(encoding="utf-8")) for path in sorted(FOLDER.glob("*.json"))}


def as_figures(value):
    """A formula for R or a spreadsheet is its words and its numbers."""
    if not isinstance(value, str):
        return [value]
    parts = re.split(r"(\d+\.\d+(?:[eE][-+]?\d+)?)", value) if re.search(r"\w\(", value) else [value]
    return [float(part) if place % 2 else part for place, part in enumerate(parts)]


def nearly(value):
    """An optimiser's last steps differ between processors, and between versions of scipy."""
    return pytest.approx(value, rel=1e-5, abs=1e-8) if isinstance(value, float) else value


def test_every_analysis_has_stored_figures():
    assert {stored["study"]["analysis"] for stored in STORED.values()} == set(ANALYSES)


@pytest.mark.parametrize("name", STORED)
def test_the_stored_figures_hold(name):
    study = STORED[name]["study"]
    data = {"data": study["data"] | {"file": FOLDER / study["data"]["file"]}} if "data" in study else {}
    tables = agloss.run(study | data).to_dict()["tables"]
    for table, stored in STORED[name]["tables"].items():
        assert len(tables[table]) == stored["length"], table
        for row, values in zip(tables[table][:: stored["step"]], stored["rows"], strict=True):
            found = [figure for key in stored["columns"] for figure in as_figures(row[key])]
            assert found == [nearly(figure) for value in values for figure in as_figures(value)], table
