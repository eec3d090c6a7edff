import io
import sys

import pytest

import agloss
from agloss.cli import main
from agloss.text.streams import prepare_streams
from tests.support import simulated_claims


def redirect(monkeypatch):
    output = io.BytesIO()
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(output, "cp1252", write_through=True))
    return output


@pytest.mark.parametrize(("asked", "written"), [("", "τ ≥ λ, año".encode()), ("cp1252", b"tau >= lambda, a\xf1o")])
def test_redirected_output_keeps_its_greek_letters(asked, written, monkeypatch):
    output = redirect(monkeypatch)
    monkeypatch.setenv("PYTHONIOENCODING", asked)
    prepare_streams()
    print("τ ≥ λ, año", end="")
    assert output.getvalue() == written


@pytest.fixture
def study(tmp_path):
    simulated_claims().rename(columns={"amount": "τ"}).assign(line="ξ").to_csv(tmp_path / "claims.csv", index=False)
    text = 'analysis = "descriptive"\n[data]\nfile = "claims.csv"\namount = "τ"\nsector = "line"\n'
    (tmp_path / "study.toml").write_text(text, "utf-8")
    return tmp_path / "study.toml"


def test_a_result_can_be_printed_in_a_code_page(study, monkeypatch):
    result = agloss.run(study)
    assert not str(result).isascii()
    output = redirect(monkeypatch)
    print(result, repr(result))
    assert b"xi" in output.getvalue() or b"tau" in output.getvalue()


def test_a_study_runs_with_no_streams_at_all(study, monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert main(["run", str(study), "--out", str(study.with_suffix(".json"))]) == 0
    assert study.with_suffix(".json").exists()
