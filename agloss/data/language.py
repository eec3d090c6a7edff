"""gettext for all text that users read."""

import gettext

from agloss.data.resources import RESOURCES

_catalogue = gettext.translation("agloss", RESOURCES / "translations", fallback=True)


def _(message: str) -> str:
    return _catalogue.gettext(message)


def ngettext(singular: str, plural: str, count: float) -> str:
    return _catalogue.ngettext(singular, plural, int(count))


def N_(message: str) -> str:
    """Mark a constant for translation; `_` translates it where it is shown."""
    return message
