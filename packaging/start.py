"""Set up agloss in .venv and start it. Needs only Python.

python packaging/start.py                 open the application on the example
python packaging/start.py open FILE       open it on a claim file, a study or a project
python packaging/start.py test [ARG ...]  run the tests; arguments go to pytest
python packaging/start.py freeze          build the self-contained application in dist/
python packaging/start.py installer       build that for Windows, with its installer
"""

from __future__ import annotations  # so that an old Python gets as far as the message about it

import ctypes
import hashlib
import importlib.util
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
EXAMPLE = ROOT / "resources" / "examples" / "retailer.toml"
EXTRAS = {"open": "", "test": "[dev]", "freeze": "[freeze]", "installer": "[freeze]"}
OLDEST, NEWEST = (3, 11), (3, 15)

# From each library that Qt links to, to its Debian package. Qt itself blames xcb-cursor for any missing xcb library.
OFFSCREEN_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libX11.so.6": "libx11-6",
}
WINDOW_LIBRARIES = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render.so.0": "libxcb-render0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-shm.so.0": "libxcb-shm0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-util.so.1": "libxcb-util1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libcups.so.2": "libcups2",
}
FONT_FOLDERS = ("/usr/share/fonts", "/usr/local/share/fonts", "~/.fonts", "~/.local/share/fonts")


def has_display() -> bool:
    return sys.platform in ("win32", "darwin") or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))


def can_load(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def has_fonts() -> bool:
    """Without a font file, Qt draws boxes and reports nothing."""
    return any(next(Path(folder).expanduser().rglob("*.[ot]t[fc]"), None) for folder in FONT_FOLDERS)


def missing_packages(libraries: dict[str, str]) -> list[str]:
    packages = [package for library, package in libraries.items() if not can_load(library)]
    if libraries and not has_fonts():
        packages.append("fonts-dejavu-core")
    if not importlib.util.find_spec("ensurepip") and not PYTHON.exists():
        packages.append(f"python3.{sys.version_info.minor}-venv")
    return packages


def administrator_prefix() -> list[str] | None:
    """What to put before a command to run it as root without asking; None if that is not allowed."""
    if os.geteuid() == 0:
        return []
    if shutil.which("sudo") and subprocess.run(["sudo", "-n", "true"], capture_output=True).returncode == 0:
        return ["sudo", "-n"]
    return None


def install_system_packages(packages: list[str]) -> None:
    if not shutil.which("apt-get"):
        sys.exit(f"Install your system's equivalents of these Debian packages, then try again: {' '.join(packages)}")
    install = ["apt-get", "install", "-y", "--no-install-recommends", *packages]
    prefix = administrator_prefix()
    if prefix is not None:
        print("Installing system packages:", *packages, flush=True)
        # One broken source fails the update, though the others may well hold what is needed.
        subprocess.run([*prefix, "apt-get", "update", "-qq"])
        if subprocess.run([*prefix, "env", "DEBIAN_FRONTEND=noninteractive", *install]).returncode == 0:
            return
    command = f"sudo apt-get update && sudo {shlex.join(install)}"
    sys.exit(f"Some system packages are missing. Run this, then try again:\n\n  {command}")


def prepare_environment(extras: str) -> None:
    """Does nothing if the environment already holds this project's present requirements."""
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    stamp = ENVIRONMENT / "agloss-installed.txt"
    if PYTHON.exists() and stamp.exists() and stamp.read_text().startswith(digest + extras):
        return
    print("Setting up .venv. The first time, this takes a few minutes.", flush=True)
    steps = (
        [sys.executable, "-m", "venv", str(ENVIRONMENT)],
        [str(PYTHON), "-m", "pip", "install", "-q", "-e", f".{extras}"],
    )
    for step in steps:
        if subprocess.run(step, cwd=ROOT).returncode:
            sys.exit("Setting up failed, for the reason above. Check the network connection and try again.")
    stamp.write_text(digest + extras)


def build_installer() -> int:
    """The application is frozen by the Python that runs this. Another system can only wrap one that Windows froze."""
    if sys.platform == "win32":
        is_equipped = all(map(importlib.util.find_spec, ("PyInstaller", "PIL", "PySide6", "pyarrow", "agloss")))
        if not is_equipped:
            prepare_environment(EXTRAS["installer"])
        python = sys.executable if is_equipped else PYTHON
        if status := subprocess.run([python, ROOT / "packaging" / "freeze.py"]).returncode:
            return status
    return subprocess.run([sys.executable, ROOT / "packaging" / "installer.py"]).returncode


def main(arguments: list[str]) -> int:
    command, *rest = arguments or ["open"]
    if command not in EXTRAS:
        print(__doc__)
        return 0 if command in ("-h", "--help") else 2
    if not OLDEST <= sys.version_info[:2] <= NEWEST:
        sys.exit("agloss needs a Python from 3.11 to 3.15. Install one, and run this script with it.")

    if command == "installer":
        return build_installer()
    opens_window = command == "open" and has_display()
    libraries = OFFSCREEN_LIBRARIES if command == "test" else {}
    if opens_window or command == "freeze":
        libraries = OFFSCREEN_LIBRARIES | WINDOW_LIBRARIES
    if sys.platform == "linux" and (packages := missing_packages(libraries)):
        install_system_packages(packages)
    prepare_environment(EXTRAS[command])

    if command == "test":
        # A process for each core leaves BLAS none to spare. A later -n among the arguments wins.
        arguments = ["-n", "auto", "--maxprocesses", "8", "--dist", "worksteal", *rest]
        environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
        return subprocess.run([PYTHON, "-m", "pytest", *arguments], cwd=ROOT, env=environment).returncode
    if command == "freeze":
        return subprocess.run([PYTHON, ROOT / "packaging" / "freeze.py"]).returncode
    if not opens_window and not rest:
        print("There is no display, so here is the example's summary. Its claims are simulated.\n", flush=True)
        return subprocess.run([PYTHON, "-m", "agloss", "run", EXAMPLE]).returncode
    return subprocess.run([PYTHON, "-m", "agloss", *(rest or [str(EXAMPLE)])]).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
