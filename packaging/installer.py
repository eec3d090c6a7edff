"""Wrap the self-contained Windows application in an installer, with NSIS.

python packaging/start.py installer
"""

import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent


def find_nsis() -> str:
    usual = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    found = shutil.which("makensis") or shutil.which("makensis", path=usual)
    return found or sys.exit(
        "The application is built, but its installer needs NSIS. Install that from nsis.sourceforge.io and try again, "
        "or run this command in this folder from any system that has makensis."
    )


def installed_path(relative: Path) -> str:
    parts = ["$INSTDIR", *(part.replace("$", "$$") for part in relative.parts)]
    return '"' + "\\".join(parts) + '"'


def write_lists(application: Path, folder: Path) -> None:
    """Each file is named, so that uninstalling never deletes what a user has saved beside them."""
    install, uninstall = [], []
    for parent, _folders, names in os.walk(application):
        relative = Path(parent).relative_to(application)
        install += [f"SetOutPath {installed_path(relative)}", *(f'File "{Path(parent, name)}"' for name in names)]
        uninstall += [f"RMDir {installed_path(relative)}"]
        uninstall += [f"Delete {installed_path(relative / name)}" for name in names]
    (folder / "install.nsh").write_text("\n".join(install), "utf-8")
    (folder / "uninstall.nsh").write_text("\n".join(reversed(uninstall)), "utf-8")


def build(application: Path) -> Path:
    if not (application / "agloss.exe").exists():
        sys.exit(f"{application} holds no Windows application. Run this command with a Python for Windows.")
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    output = application.parent / f"agloss-{version}-setup.exe"
    with tempfile.TemporaryDirectory() as lists:
        write_lists(application, Path(lists))
        defined = [f"-DVERSION={version}", f"-DOUTPUT={output}", f"-DLISTS={lists}"]
        subprocess.run([find_nsis(), "-V2", "-INPUTCHARSET", "UTF8", *defined, HERE / "installer.nsi"], check=True)
    return output


if __name__ == "__main__":
    print(f"The installer is {build(ROOT / 'dist' / 'agloss')}.")
