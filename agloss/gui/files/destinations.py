"""Asking where to save, or which file to read."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from agloss.gui import dialogs
from agloss.gui.preferences import Preferences
from agloss.text.language import _
from agloss.text.messages import quoted

TABLE_PATTERNS = "*.csv *.tsv *.txt *.dat *.xlsx *.xlsm *.xlsb *.xls *.ods *.htm *.html *.parquet"
_UNFIT_FOR_NAMES = re.compile(r'[\s<>:"/\\|?*·\x00-\x1f]+')


def table_kinds() -> dict[str, str]:
    return {".csv": "CSV", ".xlsx": _("Excel workbook"), ".txt": _("Tab-separated text")}


def choose_table_file(parent: QWidget, preferences: Preferences, title: str) -> Path | None:
    kinds = _("Tables") + f" ({TABLE_PATTERNS});;" + _("All files") + " (*)"
    name, _kind = QFileDialog.getOpenFileName(parent.window(), title, str(preferences.folder), kinds)
    return Path(name) if name else None


def choose_destination(
    parent: QWidget, preferences: Preferences, title: str, name: str, kinds: Mapping[str, str]
) -> Path | None:
    """`kinds` gives the words for each extension that may be chosen."""
    filters = {f"{words} (*{extension})": extension for extension, words in kinds.items()}
    start = preferences.folder / _UNFIT_FOR_NAMES.sub(" ", name).strip(" .")[:100]
    typed, chosen = QFileDialog.getSaveFileName(parent.window(), title, str(start), ";;".join(filters))
    if not typed:
        return None
    path = Path(typed)
    if path.suffix.lower() not in kinds:
        # The dialog asked about the name as typed, not about this one.
        path = Path(typed + filters.get(chosen, next(iter(kinds))))
        if not may_replace(parent, path):
            return None
    preferences.change(folder=str(path.absolute().parent))
    return path


def may_replace(parent: QWidget, path: Path) -> bool:
    question = _("{file} already exists. Replace it?").format(file=quoted(path.name))
    return not path.exists() or dialogs.ask(parent, question, _("Replace"), risky=True) == 0


def ask_about_changed_file(
    parent: QWidget, path: Path, save_as: Callable[[], object], overwrite: Callable[[], object]
) -> None:
    question = _(
        "{file} has been changed by another window or program since it was opened here. "
        "Overwriting it would lose those changes."
    )
    answer = dialogs.ask(parent, question.format(file=quoted(path.name)), _("Save as another file"), _("Overwrite"))
    if answer is not None:
        (save_as, overwrite)[answer]()
