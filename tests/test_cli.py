import json
import os
import shlex
import subprocess
import sys

import pytest

import agloss
from agloss.analyses.studies.settings import Assignment, as_argument
from agloss.analyses.studies.study import load_study
from agloss.cli import main
from tests.support import ROOT, STUDIES, pdf_pages, reference_file, simulated_claims, study_of

STUDY = """format = 1
analysis = "aggregate-loss"
[data]
file = "claims.csv"
time = "date"
amount = "amount"
[options]
periods = 1000
bootstrap = 20
"""


@pytest.fixture
def study(tmp_path):
    simulated_claims().to_csv(tmp_path / "claims.csv", index=False)
    (tmp_path / "study.toml").write_text(STUDY)
    return tmp_path / "study.toml"


def python(*arguments, **settings):
    environment = {
        name: value
        for name, value in os.environ.items()
        if name not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    }
    return subprocess.run(
        [sys.executable, *arguments],
        encoding="utf-8",
        cwd=ROOT,
        env=environment,
        **(settings or {"capture_output": True}),
    )


@pytest.mark.parametrize("name", [STUDIES[0], *(pytest.param(name, marks=pytest.mark.slow) for name in STUDIES[1:])])
def test_the_shared_studies_run(name, tmp_path, capsys):
    assert main(["run", str(reference_file(f"../studies/{name}.toml")), "--out", str(tmp_path / "out.json")]) == 0
    printed = capsys.readouterr()
    assert ("expected to cost" in printed.out, printed.err) == (True, "")
    result = json.loads((tmp_path / "out.json").read_text())
    assert all(row["lower"] is not None for row in result["tables"]["statistics"] if row["statistic"] == "p99.5")
    assert "exact-accuracy" not in {note["code"] for note in result["notes"]}


def test_the_command_line_and_python_give_one_result(study, tmp_path):
    assert main(["run", str(study), "--out", str(tmp_path / "a.json"), "--threads", "1"]) == 0
    result = agloss.run(study)
    result.save(tmp_path / "b.json")
    assert (
        json.loads((tmp_path / "a.json").read_text())
        == json.loads((tmp_path / "b.json").read_text())
        == result.to_dict()
    )
    assert list(result.table("statistics")) == ["sector", "variable", "layer", "statistic", "value", "lower", "upper"]
    with pytest.raises(agloss.InputError, match="Did you mean “statistics”"):
        result.table("statistic")


def test_the_resolved_options_run_again_to_the_same_result(tmp_path):
    study = study_of(tmp_path, simulated_claims(), horizon="6 months", layers=[500])
    first = agloss.run(study).to_dict()
    assert (first["format"], first["options"]["observed_from"][:7], first["options"]["seed"]) == (1, "2020-01", 1)
    assert agloss.run(study | {"options": first["options"]}).to_dict() == first


@pytest.mark.parametrize(("study", "result"), [("study-1", "result-1"), ("study-2", "result-1-of-study-2")])
def test_the_saved_study_of_each_format_still_gives_its_result(study, result):
    """Later releases must read this study, and still offer every key of its result."""
    folder = ROOT / "tests" / "compatibility"
    saved, found = json.loads((folder / f"{result}.json").read_text()), agloss.run(folder / f"{study}.toml").to_dict()
    assert saved.keys() <= found.keys()
    assert saved["options"].items() <= found["options"].items()
    for name, rows in saved["tables"].items():
        assert all(old.keys() <= new.keys() for old, new in zip(rows, found["tables"][name], strict=False))
    values = {
        (row["sector"], row["variable"], row["layer"], row["statistic"]): row["value"]
        for row in found["tables"]["statistics"]
    }
    for row in saved["tables"]["statistics"]:
        value = values[row["sector"], row["variable"], row["layer"], row["statistic"]]
        assert row["statistic"] != "mean" or value == pytest.approx(row["value"], rel=1e-3)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("periods", "period", ["study.toml", "[options]", "Did you mean “periods”"]),
        ("[data]", "[dta]", ["Did you mean “data”"]),
        ("= 1000", '= "many"', ["periods", "whole number"]),
        ("= 1000", "= 1e99", ["periods", "10,000,000"]),
        ("= 1000", "= nan", ["periods"]),
        ("= 1000", "= true", ["periods"]),
        ("= 20", "= 999999", ["bootstrap", "20,000"]),
        ("= 1000", "= 1000\nengine = 'exakt'", ["engine", "Did you mean “exact”"]),
        ("= 1000", "= 1000\npercentiles = [100]", ["percentiles", "99.999"]),
        ("= 1000", "= 1000\nlayers = 5", ["layers", "list"]),
        ("= 1000", "=", ["TOML", "line 8"]),
        ("format = 1", "format = 3", ["newer"]),
        ("aggregate-loss", "aggregate_loss", ["Did you mean “aggregate-loss”"]),
        ("claims.csv", "lost.csv", ["lost.csv", "no such file"]),
        ("claims.csv", ".", ["folder"]),
        ('time = "date"', 'time = "date"\nencoding = "rot13"', ["encoding"]),
    ],
)
def test_a_bad_study_gets_one_message(old, new, words, study, capsys):
    study.write_text(STUDY.replace(old, new))
    assert main(["run", str(study)]) == 2
    printed = capsys.readouterr()
    assert printed.out == ""
    assert all(word in printed.err for word in words), printed.err


@pytest.mark.parametrize("arguments", [["--out", "result.doc"], ["--out", "no/folder.json"], ["--threads", "0"]])
def test_bad_arguments_are_refused(arguments, study, capsys):
    assert main(["run", str(study), *arguments]) == 2
    assert len(capsys.readouterr().err.splitlines()) == 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_study_saved_on_windows_runs(encoding, study):
    study.write_text("# año\n" + STUDY, encoding=encoding, newline="\r\n")
    assert main(["run", str(study)]) == 0


def test_inspect(tmp_path, capsys):
    (tmp_path / "a.csv").write_text(
        "when;paid;note;day\n2031-04-25;1,5;x;2/7/2031\n2031-04-03;NA;;7/2/2031\nsoon;4;y;1/2/2031\n"
    )
    assert main(["inspect", str(tmp_path / "a.csv"), "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    keys = ("name", "type", "missing", "unreadable", "sum", "min", "max", "ambiguous")
    assert found["rows"] == 3
    assert [tuple(column[key] for key in keys) for column in found["columns"]] == [
        ("when", "date", 0, 1, None, "2031-04-03", "2031-04-25", False),
        ("paid", "number", 1, 0, 5.5, 1.5, 4, False),
        ("note", "text", 1, 0, None, None, None, False),
        ("day", "date", 0, 0, None, None, None, True),
    ]
    assert main(["inspect", str(tmp_path / "a.csv")]) == 0
    assert "ambiguous" in capsys.readouterr().out


def test_a_program_gets_a_pdf_without_loading_qt(study, tmp_path):
    script = "import sys, agloss; agloss.run(sys.argv[1]).save(sys.argv[2]); print('PySide6' in sys.modules)"
    assert python("-c", script, study, tmp_path / "a.pdf").stdout == "False\n"
    assert "expected to cost" in pdf_pages(tmp_path / "a.pdf")[0]


def test_every_output_is_written_with_no_display(study, tmp_path):
    paths = [tmp_path / f"report.{extension}" for extension in ("pdf", "html", "xlsx", "json")]
    outputs = [part for path in paths for part in ("--out", path)]
    finished = python("-m", "agloss", "run", study, *outputs, "--periods-out", tmp_path / "periods.csv")
    assert (finished.returncode, finished.stderr) == (0, "") and all(path.stat().st_size > 5000 for path in paths)
    assert (tmp_path / "periods.csv").read_text(encoding="utf-8-sig").startswith("period,total,count\n1,")


def test_an_output_never_overwrites_the_claims(study, capsys):
    assert main(["run", str(study), "--periods-out", str(study.with_name("claims.csv"))]) == 2
    assert "holds the claims" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack a display")
def test_the_window_without_a_display_says_what_to_do():
    finished = python("-m", "agloss")
    assert (finished.returncode, "agloss run" in finished.stderr) == (2, True)


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_terminal_shows_progress(study):
    import pty
    import termios

    reader, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    python("-m", "agloss", "run", str(study), stdout=subprocess.DEVNULL, stderr=terminal)
    assert b"% |" in os.read(reader, 10_000)
    os.close(reader)
    os.close(terminal)


def test_set_changes_any_key_of_a_study(study, tmp_path):
    settings = ["options.horizon=6 months", "options.layers=[500, 900]", "data.sector=false", "format=2"]
    assert main(["run", str(study), "--out", str(tmp_path / "a.json"), *(f"--set={each}" for each in settings)]) == 0
    options = json.loads((tmp_path / "a.json").read_text())["options"]
    assert (options["horizon"], options["layers"], options["smallest_sector"]) == ("6 months", [500, 900], 10)


@pytest.mark.parametrize("setting", ["amount", "data.amout=x", "data.amount.name=x", "=5"])
def test_a_bad_setting_gets_one_message(setting, study, capsys):
    assert main(["run", str(study), "--set", setting]) == 2
    assert "Traceback" not in capsys.readouterr().err


@pytest.mark.parametrize("name", ["Paid ($)", "2021", 'The "net"', "it's"])
def test_the_answer_that_a_question_shows_can_be_pasted_into_a_shell(name):
    assert Assignment.parse(shlex.split(as_argument("data.amount", name))[1]).value == name


def test_inspect_takes_a_project(capsys):
    assert main(["inspect", str(ROOT / "tests" / "compatibility" / "project-1.agloss"), "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["rows"], found["roles"]["amount"], found["questions"]) == (200, "amount", [])


@pytest.mark.parametrize("written", [r"datos\total.csv", r"C:\Users\Ana\claims.xlsx", r"datos\siniestros.csv"])
def test_a_backslash_in_a_path_is_named_with_its_remedy(written, study):
    study.write_text(STUDY.replace("claims.csv", written))
    with pytest.raises(agloss.InputError, match=r"Line 4: .* a backslash") as error:
        agloss.run(study)
    assert str(error.value).endswith('"' + written.replace("\\", "/") + '"')
    assert Assignment.parse(f'data.file="{written}"').value == written


@pytest.mark.parametrize("written", [r'"datos\\total.csv"', r"'datos\total.csv'", r'"datos\\tot\u0061l.csv"'])
def test_a_backslash_that_toml_keeps_is_left_alone(written, study):
    study.write_text(STUDY.replace('"claims.csv"', written))
    assert load_study(study).file == study.parent / r"datos\total.csv"


def test_a_format_in_quotation_marks_is_explained(study):
    study.write_text(STUDY.replace("format = 1", 'format = "1"'))
    with pytest.raises(agloss.InputError, match=r"without quotation marks, as in format = 1\."):
        agloss.run(study)
