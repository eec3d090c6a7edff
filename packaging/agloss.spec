# PyInstaller's recipe. freeze.py draws the icon and runs it.
import sys
from importlib.metadata import version
from pathlib import Path

from PyInstaller.utils.hooks import copy_metadata

sys.path.insert(0, SPECPATH)
from notices import notices
from slimming import UNUSED_MODULES, slimmed

root = Path(SPECPATH).parent
icon = str(root / "build" / "agloss.png") if sys.platform in ("win32", "darwin") else None

found = Analysis(
    [str(root / "agloss" / "__main__.py")],
    pathex=[str(root)],
    datas=[(str(root / name), f"agloss/{name}") for name in ("resources", "docs")] + copy_metadata("agloss"),
    excludes=UNUSED_MODULES,
)
binaries, datas = (list(slimmed(entries, root / "build" / "slimmed")) for entries in (found.binaries, found.datas))
modules = PYZ(found.pure)
programs = [EXE(modules, found.scripts, exclude_binaries=True, name="agloss", console=False, icon=icon)]
if sys.platform == "win32":
    # There a program has either a window or a console.
    programs.append(EXE(modules, found.scripts, exclude_binaries=True, name="agloss-console", icon=icon))
folder = COLLECT(*programs, binaries, datas, name="agloss")

if sys.platform == "darwin":
    projects = {"CFBundleTypeName": "agloss project", "CFBundleTypeExtensions": ["agloss"], "CFBundleTypeRole": "Editor"}
    settings = {"CFBundleDocumentTypes": [projects], "CFBundleLocalizations": ["en", "es"]}
    BUNDLE(folder, name="agloss.app", icon=icon, version=version("agloss"), info_plist=settings)

kept = {name for name, _source, _kind in binaries}
sources = [Path(source) for name, source, _kind in found.binaries if name in kept]
(Path(folder.name) / "THIRD-PARTY-NOTICES.txt").write_text(notices(sources), "utf-8")
