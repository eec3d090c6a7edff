"""How a file was read, in words."""

from collections.abc import Iterator
from dataclasses import asdict

from agloss.data.reading.dialect import NO_SEPARATOR
from agloss.data.table.table import SPACES, ReadSettings
from agloss.text.language import N_, _

_READING_WORDS = {
    "sheet": N_("Sheet"),
    "encoding": N_("Encoding"),
    "separator": N_("Separator"),
    "decimal": N_("Decimal mark"),
    "date_order": N_("Order of dates"),
    "header_row": N_("Header on row"),
    "range": N_("Cells"),
    "transpose": N_("Rows as columns"),
}


def describe_settings(found: ReadSettings) -> Iterator[tuple[str, str, str]]:
    """Each one's key in a study, its label and its value."""
    words = {"\t": _("Tab"), SPACES: _("Spaces"), NO_SEPARATOR: _("One column")}
    words |= {",": _("Comma"), ";": _("Semicolon"), ".": _("Point")}
    for key, value in asdict(found).items():
        if isinstance(value, bool | tuple):
            yield (
                key,
                _(_READING_WORDS[key]),
                ", ".join(value) if isinstance(value, tuple) else _("Yes") if value else _("No"),
            )
        elif value is not None:
            yield key, _(_READING_WORDS[key]), words.get(value, str(value))
