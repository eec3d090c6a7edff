"""Standard output, which on Windows may be missing, or have a code page without Greek letters."""

import codecs
import io
import os
import sys
import unicodedata

_SPELT = "agloss-spelt"
_SIGNS = {"≥": ">=", "≤": "<=", "\N{MINUS SIGN}": "-", "∞": "inf", "→": "->", "█": "#", "≈": "~"}


def prepare_streams() -> None:
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            is_free = not (stream.isatty() or os.environ.get("PYTHONIOENCODING"))
            stream.reconfigure(encoding="utf-8" if is_free else None, errors=_SPELT)


def fit_for_output(text: str) -> str:
    """So that a program can print it, whatever the encoding of its output."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, _SPELT).decode(encoding)


def _spelt(character: str) -> str:
    name = unicodedata.name(character, "")
    if name.startswith("GREEK SMALL LETTER "):
        return name.split()[3].lower().replace("lamda", "lambda")
    plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return _SIGNS.get(character) or plain or "?"


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_spelt, error.object[error.start : error.end])), error.end


codecs.register_error(_SPELT, _spell_out)
