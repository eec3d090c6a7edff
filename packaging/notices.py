"""The licences of all that the self-contained application holds."""

import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import suppress
from importlib.metadata import Distribution, PackageNotFoundError, distribution
from pathlib import Path

_COMMON_LICENCES = Path("/usr/share/common-licenses")
_QT = """\
agloss uses Qt and Qt for Python under the GNU Lesser General Public License, version 3
(https://www.gnu.org/licenses/lgpl-3.0.html). Their libraries are separate files in this folder, which you may replace
with your own builds. Their source is at https://download.qt.io/official_releases/, and the licences of the parts that
Qt itself bundles are listed at https://doc.qt.io/qt-6/licenses-used-in-qt.html."""


def notices(binaries: list[Path]) -> str:
    packages = _needed_by("agloss") | _needed_by("pyarrow") | {"pyinstaller": distribution("pyinstaller")}
    del packages["agloss"]
    sections = [("Qt", _QT), (f"Python {sys.version.split()[0]}", _python_licence())]
    sections += [(f"{each.name} {each.version}", _licence_of(each)) for _name, each in sorted(packages.items())]
    sections += _system_libraries(binaries)
    cited = {"LGPL-3", "GPL-3", *re.findall(r"common-licenses/([\w.-]*\w)", "".join(text for _title, text in sections))}
    sections += [
        (name, _read(_COMMON_LICENCES / name)) for name in sorted(cited) if (_COMMON_LICENCES / name).is_file()
    ]
    return "\n\n".join(f"{'=' * 100}\n{title}\n{'=' * 100}\n\n{text.strip()}" for title, text in sections) + "\n"


def _read(path: Path) -> str:
    return path.read_text("utf-8", errors="replace")


def _needed_by(name: str) -> dict[str, Distribution]:
    """The package itself and all that it requires, as far as they are installed here."""
    found = {}
    with suppress(PackageNotFoundError):
        package = found[name.lower().replace("_", "-")] = distribution(name)
        for requirement in package.requires or ():
            if "extra ==" not in requirement:
                found |= _needed_by(re.split(r"[^\w.-]", requirement)[0])
    return found


def _licence_of(package: Distribution) -> str:
    files = [file for file in package.files or () if re.match(r"licen[cs]e|copying|notice", file.name, re.IGNORECASE)]
    texts = [_read(Path(str(file.locate()))) for file in files if file.suffix not in (".py", ".pyc")]
    return "\n\n".join(dict.fromkeys(texts)) or package.metadata["License-Expression"] or package.metadata["License"]


def _python_licence() -> str:
    places = (Path(sysconfig.get_path("stdlib"), "LICENSE.txt"), Path(sys.base_prefix, "LICENSE.txt"))
    return next((_read(place) for place in places if place.exists()), "https://docs.python.org/3/license.html")


def _system_libraries(binaries: list[Path]) -> Iterator[tuple[str, str]]:
    """Those that PyInstaller took from the system, with Debian's copyright files where there are any."""
    prefixes = [Path(each).resolve() for each in (sys.prefix, sysconfig.get_path("stdlib"))]
    names = sorted(
        {each.name for each in binaries if each.is_absolute() and not any(map(each.resolve().is_relative_to, prefixes))}
    )
    yield "Libraries of the system on which this was built", "\n".join(names)
    if names and shutil.which("dpkg"):
        owners = subprocess.run(["dpkg", "--search", *(f"*/{name}" for name in names)], capture_output=True, text=True)
        for package in sorted({line.partition(":")[0] for line in owners.stdout.splitlines()}):
            if (copyright := Path("/usr/share/doc", package, "copyright")).exists():
                yield package, _read(copyright)
