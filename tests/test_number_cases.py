"""Small invented studies whose figures were once wrong, each with its right value and how that was found."""

import json

import pytest

import agloss
from tests.support import ROOT

CASES = sorted((ROOT / "tests" / "cases" / "numbers").iterdir())


@pytest.mark.parametrize("folder", CASES, ids=lambda folder: folder.name)
def test_the_case_gives_its_right_value(folder):
    expected = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    rows = agloss.run(folder / "study.toml").to_dict()["tables"][expected["table"]]
    found = next(row for row in rows if expected["where"].items() <= row.items())
    assert found[expected["column"]] == pytest.approx(expected["right"], rel=expected["tolerance"])
