import os
import stat
from pathlib import Path

import pytest

from agloss import InputError
from agloss.data.writing import saving
from agloss.data.writing.saving import replacing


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
