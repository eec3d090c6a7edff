"""What the self-contained application does without. Its recipe passes PyInstaller's findings through here."""

import pickle
import re
import shutil
import subprocess
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

# PyInstaller's: the name in the application, the file that it comes from, and its kind.
Entry = tuple[str, str, str]

UNUSED_MODULES = [
    *("tkinter", "pytest", "hypothesis", "mypy", "setuptools", "pkg_resources", "pygments", "PIL", "sqlite3"),
    "readline",  # it is under the GPL, and nothing here reads a terminal
    "PySide6.QtNetwork",
    # Only local Parquet files are read.
    *(f"pyarrow.{name}" for name in ("flight", "_flight", "_s3fs", "_gcsfs", "_azurefs", "_hdfs")),
]
_UNUSED_FILES = re.compile(
    r"""
    arrow_(python_)?(flight|s3|gcs|azure)
    | ^pyarrow/(tests|include|includes|src)/
    | ^pyarrow/.*\.(lib|pyx|pxd|pxi)$
    | ^pyarrow/libarrow_python\w*\.so(\.\d+\.\d+\.\d+)?$    # copies of the one that is linked to
    | /translations/qt(?!base_es\.qm)\w*\.qm$
    | /opengl32sw\.dll$                                     # nothing is drawn with OpenGL
    | (?i:eglfs) | libq(vnc|linuxfb|evdev|tuio)             # for devices that have no desktop
    | Qt6Network\.
    """,
    re.VERBOSE,
)
# Stripping breaks the libraries that numpy and scipy bring with them.
_STRIPPED = re.compile(r"^(libpython|pyarrow/|python[\d.]+/lib-dynload/).*\.so")
# Babel is asked for a region's marks and its form of date. These are nine tenths of its data.
_UNUSED_OF_A_REGION = re.compile(
    r"territories|languages|scripts|variants|currency_\w+|\w+_zones|\w*unit_\w+|date_fields|interval_formats|\w+_skeletons"
)


def slimmed(entries: Iterable[Entry], scratch: Path) -> Iterator[Entry]:
    """Those that are used. Where a file can be made smaller, a copy in `scratch` stands in for it."""
    for name, source, kind in entries:
        place, copy = Path(name).as_posix(), scratch / name
        if _UNUSED_FILES.search(place):
            continue
        if re.fullmatch(r"babel/locale-data/.*\.dat", place):
            shrink = _shrink_region
        elif kind in ("BINARY", "EXTENSION") and _STRIPPED.search(place) and _can_strip():
            shrink = _strip
        else:
            yield name, source, kind
            continue
        copy.parent.mkdir(parents=True, exist_ok=True)
        shrink(Path(source), copy)
        yield name, str(copy), kind


def _shrink_region(source: Path, copy: Path) -> None:
    region = pickle.loads(source.read_bytes())
    copy.write_bytes(
        pickle.dumps({key: each for key, each in region.items() if not _UNUSED_OF_A_REGION.fullmatch(key)})
    )


def _can_strip() -> bool:
    return sys.platform == "linux" and shutil.which("strip") is not None


def _strip(source: Path, copy: Path) -> None:
    subprocess.run(["strip", "--strip-unneeded", "-o", copy, source], check=True)
