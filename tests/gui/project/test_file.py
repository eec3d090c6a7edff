import json
import os
import subprocess
import sys
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from agloss import InputError
from agloss.analyses.framework.analysis import Request
from agloss.analyses.studies.study import load_study
from agloss.core.work import Work
from agloss.data.roles.roles import Roles
from agloss.project.contents import Project, ProjectTable
from agloss.project.file import read_project, write_project
from agloss.project.running import with_results
from agloss.render.export import report_dict, save_report
from tests.data.strategies import contents, tables
from tests.support import ROOT, TRICKY, pdf_pages

SAVED = ROOT / "tests" / "compatibility" / "project-1.agloss"
SAVE_AGAIN = """
import os, resource, signal, sys
from pathlib import Path
from agloss import InputError
from agloss.core.work import Work
from agloss.project.file import read_project, write_project

path = Path(sys.argv[1])
project = read_project(path, Work())

def kill_once_begun(fraction):
    if any(each.stat().st_size for each in path.parent.glob(".*.tmp")):
        os.kill(os.getpid(), signal.SIGKILL)

if sys.argv[2] == "full":
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (path.stat().st_size // 2,) * 2)
try:
    write_project(project, path, Work(callback=kill_once_begun) if sys.argv[2] == "killed" else Work())
except InputError as error:
    print(error)
"""


def rewritten(path, change):
    with zipfile.ZipFile(SAVED) as source:
        members = {name: source.read(name) for name in source.namelist()}
    manifest = json.loads(members["manifest.json"])
    change(manifest, members)
    with zipfile.ZipFile(path, "w") as target:
        for name, content in (members | {"manifest.json": json.dumps(manifest)}).items():
            target.writestr(name, content)
    return path


def refusal(path):
    with pytest.raises(InputError) as caught:
        read_project(path, Work())
    return str(caught.value)


def test_the_saved_project_of_format_one_opens_whole(tmp_path, qapp):
    project = read_project(SAVED, Work())
    assert (len(project.table), project.table.names) == (200, ["date", "amount", "sector", "deductible"])
    assert project.roles == Roles("date", None, "amount", "sector", "deductible", skip_invalid_rows=True)
    assert project.table.column("amount").text(0) == "lost"
    assert [saved.analysis.name for saved in project.analyses][:3] == ["aggregate-loss", "descriptive", "sample-chart"]
    model = project.analyses[0]
    assert (model.title, model.setup.sectors[TRICKY[0]].layers) == ("For the board", (1500,))
    for saved in project.analyses:
        save_report(saved.result.report, tmp_path / "report.pdf", Work())
        assert saved.result.report.answer in pdf_pages(tmp_path / "report.pdf")[0]
    request = Request(project.table, project.roles, model.setup.options, model.setup.sectors)
    *_earlier, again = model.analysis.reports(request, Work())
    first_rows = [report_dict(each)["tables"]["statistics"][0] for each in (again, model.result.report)]
    assert first_rows[0]["value"] == pytest.approx(first_rows[1]["value"], rel=0.02)


def test_a_project_of_format_one_keeps_its_defaults_when_it_is_saved_again(tmp_path):
    write_project(read_project(SAVED, Work()), tmp_path / "again.agloss", Work())
    for path in (SAVED, tmp_path / "again.agloss"):
        options = read_project(path, Work()).analyses[0].setup.options
        assert (options.smallest_sector, options.in_format) == (0, 1)


def test_the_saved_project_of_format_two_opens_whole_and_agrees_with_its_study():
    project, study = read_project(SAVED.with_stem("project-2"), Work()), load_study(SAVED.with_name("study-2.toml"))
    (saved,) = project.analyses
    assert (project.roles, saved.setup.options, project.table.source.asked) == (
        study.roles,
        study.options,
        study.reading,
    )
    *_earlier, again = study.run(Work())
    assert (saved.result.report.basis, saved.result.report.answer) == (again.basis, again.answer)
    assert saved.result.report.history.table.texts(0) == again.history.table.texts(0)


@given(table=tables())
def test_any_table_comes_back_the_same(table, tmp_path_factory):
    path = tmp_path_factory.getbasetemp() / "any.agloss"
    write_project(Project((ProjectTable(table, Roles()),), ()), path, Work())
    read = read_project(path, Work()).table
    assert contents(read) == contents(table) and list(read.row_numbers) == list(table.row_numbers)


@pytest.mark.skipif(os.name != "posix", reason="needs signals and limits on a file's size")
@pytest.mark.parametrize("mishap", ["killed", "full"])
def test_a_save_that_is_killed_or_meets_a_full_disk_leaves_the_earlier_file(mishap, tmp_path):
    path = tmp_path / "work.agloss"
    path.write_bytes(SAVED.read_bytes())
    finished = subprocess.run([sys.executable, "-B", "-c", SAVE_AGAIN, path, mishap], cwd=ROOT, capture_output=True)
    assert path.read_bytes() == SAVED.read_bytes()
    if mishap == "killed":
        assert finished.returncode == -9
    else:
        assert finished.stdout.startswith(b"There is no room") and list(tmp_path.iterdir()) == [path]


def test_a_newer_format_is_not_called_damaged(tmp_path):
    message = refusal(rewritten(tmp_path / "a.agloss", lambda manifest, _: manifest.update(format=99, claims=None)))
    assert "newer agloss" in message and "damaged" not in message


@pytest.mark.parametrize(
    "change",
    [
        lambda manifest, members: manifest.pop("claims"),
        lambda manifest, members: manifest.update(application="other"),
        lambda manifest, members: manifest.update(format="1"),
        lambda manifest, members: manifest["claims"].update(rows=10**12),
        lambda manifest, members: manifest["claims"].update(rows=199),
        lambda manifest, members: manifest["roles"].update(amount="gone"),
        lambda manifest, members: manifest["analyses"][0]["options"].update(periods=-1),
        lambda manifest, members: members.pop("results/1-numbers"),
        lambda manifest, members: members.update({"results/1-numbers": b""}),
        lambda manifest, members: members.update({"claims/3-words.json": b"[]"}),
        lambda manifest, members: members.update({"claims/3-words.json": json.dumps(["\ud800"] * 9).encode()}),
    ],
)
def test_parts_that_do_not_fit_are_damage(change, tmp_path):
    message = refusal(rewritten(tmp_path / "a.agloss", change))
    assert message.startswith("Cannot open a.agloss. It is damaged") and "newer" not in message


def test_a_file_cut_short_or_with_flipped_bits_is_refused_or_reads_the_same(tmp_path):
    rng, whole, path = np.random.default_rng(1), SAVED.read_bytes(), tmp_path / "a.agloss"
    expected = contents(read_project(SAVED, Work()).table)
    for case in range(40):
        content = bytearray(whole[: rng.integers(len(whole))] if case < 8 else whole)
        if case >= 8:
            # The directory at the end has no checksum.
            content[-rng.integers(1, 2500 if case % 2 else len(whole))] ^= 1 << rng.integers(8)
        path.write_bytes(content)
        try:
            assert contents(read_project(path, Work()).table) == expected
        except InputError as error:
            assert "damaged" in str(error)


def test_the_saved_project_of_several_tables_opens_whole_and_runs_again_to_its_results():
    project = read_project(SAVED.with_stem("project-2-tables"), Work())
    burning, layer, triangle = project.analyses
    assert [len(each.table) for each in project.tables] == [609, 6, 15]
    assert [step.action for step in project.tables[0].steps] == ["rename-column"]
    assert (burning.fed_by, burning.commentary) == ({"exposure": 1}, "The claims are simulated.")
    assert (burning.earlier.answer[:4], layer.in_report, triangle.table) == ("2022", False, 2)
    cover = project.cover
    assert (cover.title, cover.author, cover.currency, cover.logo[1:4]) == ("Renewal", "Risk office", "EUR", b"PNG")
    unrun = tuple(replace(each, result=None, in_report=True) for each in project.analyses)
    again = with_results(replace(project, analyses=unrun), Work()).analyses
    for saved, fresh in zip((burning, layer), again, strict=False):
        assert fresh.result.report.answer == saved.result.report.answer
    # The sampler's range differs in its last digits between processors.
    assert all(each.result.report.answer.endswith("Chain ladder: 1,014,000.") for each in (triangle, again[2]))
