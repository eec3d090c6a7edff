import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from agloss import InputError
from agloss.data.writing import saving
from agloss.data.writing.saving import replacing
from tests.support import ROOT


def save(path, content=b"new"):
    with replacing(path) as file:
        file.write(content)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_read_only_file_is_not_overwritten(tmp_path):
    path = tmp_path / "claims.csv"
    path.write_bytes(b"earlier")
    path.chmod(stat.S_IREAD)
    with pytest.raises(InputError, match=r"claims.csv is read-only. Save under another name"):
        save(path)
    assert contents(tmp_path) == {"claims.csv": b"earlier"}


@pytest.mark.parametrize(("refusals", "left"), [(3, b"new"), (99, b"earlier")])
def test_a_file_that_another_program_holds_is_waited_for_a_while(refusals, left, tmp_path, monkeypatch):
    replace, tries = Path.replace, []

    def held(temporary, target):
        tries.append(temporary)
        if len(tries) <= refusals:
            raise PermissionError(13, "Access is denied")
        return replace(temporary, target)

    path = tmp_path / "claims.csv"
    path.write_bytes(b"earlier")
    monkeypatch.setattr(Path, "replace", held)
    monkeypatch.setattr(saving, "_WAITS", (0,) * 6)
    if left == b"new":
        save(path)
    else:
        with pytest.raises(InputError, match="Close it in other programs"):
            save(path)
    assert contents(tmp_path) == {"claims.csv": left}
    assert len(tries[0].name) < 15


def test_the_next_save_clears_what_a_killed_one_left_and_nothing_else(tmp_path):
    leftovers, others = [".ag-0a1b2c.tmp", f".agloss-{'0f' * 16}.tmp"], [".agenda.tmp", "notes.tmp"]
    for name in leftovers + others:
        (tmp_path / name).write_bytes(b"claims")
        os.utime(tmp_path / name, (1e9, 1e9))
    save(tmp_path / "claims.csv")
    assert set(contents(tmp_path)) == {"claims.csv", *others}


def test_two_saves_in_one_folder_leave_each_other_alone(tmp_path):
    with replacing(tmp_path / "first.csv") as file:
        file.write(b"first")
        save(tmp_path / "second.csv")
    assert contents(tmp_path) == {"first.csv": b"first", "second.csv": b"new"}


SAVE_UNDER_A_SIZE_LIMIT = """
import gc, resource, signal, sys, tempfile
from pathlib import Path
from agloss import InputError
from agloss.core.work import Work
from agloss.data.reading.reader import read_table
from agloss.data.table.table import ReadSettings
from agloss.data.writing.tables import write_table
from agloss.render.export import save_report
from tests.support import report_of, simulated_claims, study_of

folder = Path(sys.argv[1])
report = report_of(study_of(folder, simulated_claims(300), periods=200))
table = read_table(folder / "claims.csv", ReadSettings())
tempfile.tempdir = str(folder / "no such folder")
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
for size in (100, 3_000, 20_000, resource.RLIM_INFINITY):
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))
    for write, content, name in ((write_table, table, "claims.xlsx"), (save_report, report, "report.xlsx")):
        try:
            write(content, folder / name, Work())
            print("saved")
        except InputError as error:
            print(error)
        gc.collect()
"""


@pytest.mark.skipif(sys.platform == "win32", reason="A limit on a file's size stands in for a full disk.")
def test_workbooks_need_no_temporary_folder_and_a_full_disk_gets_one_message(tmp_path):
    # Without -B, the limit would cut short the bytecode that Python caches.
    command = [sys.executable, "-B", "-c", SAVE_UNDER_A_SIZE_LIMIT, tmp_path]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.stderr == ""
    assert [line[:16] for line in done.stdout.splitlines()] == ["There is no room"] * 6 + ["saved"] * 2
    assert set(contents(tmp_path)) == {"claims.csv", "claims.xlsx", "report.xlsx"}
