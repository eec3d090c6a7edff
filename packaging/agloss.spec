# PyInstaller's recipe. freeze.py draws the icon and runs it.
import sys
from importlib.metadata import version
from pathlib import Path

from PyInstaller.utils.hooks import copy_metadata

root = Path(SPECPATH).parent
icon = str(root / "build" / "agloss.png") if sys.platform in ("win32", "darwin") else None

found = Analysis(
    [str(root / "agloss" / "__main__.py")],
    pathex=[str(root)],
    datas=[(str(root / name), f"agloss/{name}") for name in ("resources", "docs")] + copy_metadata("agloss"),
    # readline is under the GPL, and nothing here reads a terminal.
    excludes=["tkinter", "readline", "pytest", "hypothesis", "mypy", "setuptools", "pkg_resources", "pygments"],
)
modules = PYZ(found.pure)
programs = [EXE(modules, found.scripts, exclude_binaries=True, name="agloss", console=False, icon=icon)]
if sys.platform == "win32":
    # There a program has either a window or a console.
    programs.append(EXE(modules, found.scripts, exclude_binaries=True, name="agloss-console", icon=icon))
folder = COLLECT(*programs, found.binaries, found.datas, name="agloss")

if sys.platform == "darwin":
    projects = {"CFBundleTypeName": "agloss project", "CFBundleTypeExtensions": ["agloss"], "CFBundleTypeRole": "Editor"}
    settings = {"CFBundleDocumentTypes": [projects], "CFBundleLocalizations": ["en", "es"]}
    BUNDLE(folder, name="agloss.app", icon=icon, version=version("agloss"), info_plist=settings)

(root / "build" / "binaries.txt").write_text("\n".join(source for _name, source, _kind in found.binaries), "utf-8")
