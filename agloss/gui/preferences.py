"""What is remembered from one start to the next. Losing it costs nothing, so a fault in it is never reported."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QByteArray, QSize, QStandardPaths
from PySide6.QtWidgets import QWidget

from agloss.data.writing.saving import replacing
from agloss.text.messages import InputError

_MOST_RECENT = 8
# Room for the title bar and borders, whose size is not known before the window is shown.
_FRAME = QSize(16, 48)


def usual_home() -> Path:
    return Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation), "agloss")


@dataclass(frozen=True)
class Remembered:
    recent: tuple[str, ...] = ()
    folder: str = ""
    language: str = ""  # the system's, if empty
    # Qt's own records, in base 64.
    geometry: str = ""
    panes: str = ""


class Preferences:
    """Read afresh each time, since another window may have changed them."""

    def __init__(self, home: Path) -> None:
        self.home = home
        self._file = home / "preferences.json"

    def read(self) -> Remembered:
        with suppress(OSError, ValueError, TypeError, AttributeError):
            saved = json.loads(self._file.read_bytes())
            texts = {each.name: str(saved.get(each.name, "")) for each in fields(Remembered) if each.name != "recent"}
            return Remembered(tuple(map(str, saved.get("recent", ())))[:_MOST_RECENT], **texts)
        return Remembered()

    def change(self, **changes: Any) -> None:
        content = json.dumps(asdict(replace(self.read(), **changes)), indent=1).encode()
        with suppress(OSError, InputError):
            self.home.mkdir(parents=True, exist_ok=True, mode=0o700)
            with replacing(self._file) as file:
                file.write(content)

    @property
    def folder(self) -> Path:
        """Where the user last opened or saved something."""
        return Path(self.read().folder or Path.cwd())

    def place(self, window: QWidget) -> None:
        if not window.restoreGeometry(QByteArray.fromBase64(self.read().geometry.encode())):
            window.resize((window.screen().availableSize() - _FRAME).boundedTo(QSize(1280, 800)))

    def add_recent(self, path: Path) -> None:
        name = str(path.absolute())
        others = [each for each in self.read().recent if each != name]
        self.change(recent=(name, *others)[:_MOST_RECENT], folder=str(path.absolute().parent))
