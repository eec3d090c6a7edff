"""The language of all text that users read. It is chosen once, before anything is shown."""

import locale
import os
from collections.abc import Iterable
from functools import cache

from agloss.text.region import windows_language
from agloss.text.resources import RESOURCES

LANGUAGES = {"en": "English", "es": "Español"}


@cache
def _translations(language: str) -> dict[str, str]:
    """The catalogue is read as it is written, so that no compiled copy can fall behind it."""
    if language == "en":
        return {}
    from babel.messages.pofile import read_po

    with (RESOURCES / "translations" / f"{language}.po").open("rb") as file:
        messages = [message for message in read_po(file) if message.id]
    translations: dict[str, str] = {}
    for message in messages:
        pairs = (
            zip(message.id, message.string or (), strict=True)
            if message.pluralizable
            else [(message.id, message.string)]
        )
        translations |= {str(source): str(text) for source, text in pairs if text}
    return translations


def best_language(preferred: Iterable[str]) -> str:
    """The first that there is among names such as es_MX.UTF-8 or es-419, unless AGLOSS_LANGUAGE says otherwise."""
    names = (os.environ.get("AGLOSS_LANGUAGE", ""), *preferred)
    codes = (
        name.lower().replace("spanish", "es").replace("-", "_").partition(".")[0].partition("_")[0] for name in names
    )
    return next((code for code in codes if code in LANGUAGES), "en")


def system_languages() -> list[str]:
    """In gettext's order. Windows sets none of its variables."""
    for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        if value := os.environ.get(name):
            return value.split(":")
    return [windows_language() or locale.getlocale()[0] or ""]


class _Choice:
    language = best_language(system_languages())


def use_language(language: str) -> None:
    _Choice.language = language


def current_language() -> str:
    return _Choice.language


def translated(message: str, language: str) -> str:
    return _translations(language).get(message, message)


def _(message: str) -> str:
    return translated(message, _Choice.language)


def ngettext(singular: str, plural: str, count: float) -> str:
    """Both languages have a singular for one alone."""
    return _(singular if count == 1 else plural)


def N_(message: str) -> str:
    """Mark a constant for translation; `_` translates it where it is shown."""
    return message


class Phrase(str):
    """Translated text that names something in a result, where programs must find it by one `key` in any language."""

    key: str

    @classmethod
    def of(cls, text: str, key: str) -> "Phrase":
        phrase = cls(text)
        phrase.key = key
        return phrase


def phrase(message: str, **parts: object) -> Phrase:
    """Of a message marked with `N_`."""
    keys = {name: getattr(part, "key", part) for name, part in parts.items()}
    return Phrase.of(_(message).format_map(parts), message.format_map(keys))
