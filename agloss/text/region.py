"""What the system says of the user's region and language. Windows keeps them out of the environment."""

import ctypes
import locale
import sys
from dataclasses import dataclass

from babel import default_locale

# Windows' numbers for LOCALE_SNAME, LOCALE_SDECIMAL and LOCALE_STHOUSAND.
_NAME, _DECIMAL, _GROUP = 0x5C, 0x0E, 0x0F


@dataclass(frozen=True)
class Region:
    """The marks are given where the user may have chosen others than the region's."""

    name: str | None
    decimal: str | None = None
    group: str | None = None


def system_region() -> Region:
    if name := _windows_setting(_NAME):
        return Region(name.replace("-", "_"), _windows_setting(_DECIMAL), _windows_setting(_GROUP))
    return Region(default_locale("LC_NUMERIC"))


def windows_language() -> str | None:
    if sys.platform == "win32":
        return locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage())
    return None


def _windows_setting(kind: int) -> str | None:
    if sys.platform == "win32":
        text = ctypes.create_unicode_buffer(100)
        if ctypes.windll.kernel32.GetLocaleInfoEx(None, kind, text, len(text)):
            return str(text.value)
    return None
