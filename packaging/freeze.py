"""Build the self-contained application in dist/, for the system that this runs on.

python packaging/start.py freeze
"""

import shutil
import subprocess
import sys
from pathlib import Path

from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
ICON = ROOT / "resources" / "icons" / "agloss.svg"
BESIDE = {"linux": [HERE / "register.sh", HERE / "agloss.desktop", HERE / "agloss-project.xml", ICON]}


def draw_icon(path: Path) -> None:
    """PyInstaller turns it into each system's own form."""
    image = QImage(512, 512, QImage.Format.Format_ARGB32)
    image.fill(0)
    with QPainter(image) as painter:
        QSvgRenderer(str(ICON)).render(painter)
    image.save(str(path))


def main() -> None:
    build, folder = ROOT / "build", ROOT / "dist" / "agloss"
    build.mkdir(exist_ok=True)
    draw_icon(build / "agloss.png")
    subprocess.run([sys.executable, "-m", "PyInstaller", "--noconfirm", HERE / "agloss.spec"], cwd=ROOT, check=True)
    for file in BESIDE.get(sys.platform, ()):
        shutil.copy(file, folder)
    if sys.platform == "darwin":
        # Beside the bundle, whose signature a file added to it would break.
        shutil.copy(folder / "THIRD-PARTY-NOTICES.txt", folder.parent)
    print(f"The application is in {folder}.")


if __name__ == "__main__":
    main()
