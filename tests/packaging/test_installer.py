import runpy
import shutil

import pytest

from tests.support import ROOT

installer = runpy.run_path(str(ROOT / "packaging" / "installer.py"))


@pytest.fixture
def application(tmp_path):
    folder = tmp_path / "agloss"
    (folder / "_internal" / "años").mkdir(parents=True)
    (folder / "agloss.exe").write_bytes(b"program")
    (folder / "_internal" / "años" / "data.txt").write_bytes(b"data")
    return folder


def test_uninstalling_removes_each_installed_file_by_name_and_no_folder_that_holds_another(application, tmp_path):
    installer["write_lists"](application, tmp_path)
    assert (tmp_path / "uninstall.nsh").read_text(encoding="utf-8").splitlines() == [
        r'Delete "$INSTDIR\_internal\años\data.txt"',
        r'RMDir "$INSTDIR\_internal\años"',
        r'RMDir "$INSTDIR\_internal"',
        r'Delete "$INSTDIR\agloss.exe"',
        r'RMDir "$INSTDIR"',
    ]


def test_an_application_for_another_system_is_refused(application):
    (application / "agloss.exe").unlink()
    with pytest.raises(SystemExit, match="holds no Windows application"):
        installer["build"](application)


@pytest.mark.skipif(not shutil.which("makensis"), reason="needs NSIS")
def test_the_installer_asks_for_no_administrator(application):
    program = installer["build"](application).read_bytes()
    assert program.startswith(b"MZ") and b'level="asInvoker"' in program
