"""Notes that concern some of the sectors."""

import re
from collections.abc import Iterable
from dataclasses import replace

from agloss.text.language import _
from agloss.text.messages import Note, listed, quoted

_LONGEST_OPENING = 40
# Up to this many sectors each have their own figures in a note that they share.
_MOST_IN_FULL = 6
_LONGEST_FIGURES = 50  # in characters, side by side
_FIGURE = re.compile(r"([-+]?[0-9](?:[0-9.,'\u00a0\u202f]*[0-9])?%?)")


def by_sector(notes: Iterable[tuple[str | None, Note]]) -> list[Note]:
    """Each note once, with the names of the sectors that it concerns, and their own figures where those differ."""
    kinds: dict[Note, dict[str, str]] = {}
    for sector, note in notes:
        wording = replace(note, text=_FIGURE.sub("0", note.text))
        kinds.setdefault(wording, {})[sector or note.text] = note.text
    # A warning that has several wordings is still one warning.
    alike: dict[object, list[Note]] = {}
    for kind, texts in kinds.items():
        alike.setdefault(kind.code if kind.level == "warning" else kind, []).append(replace(kind, text=_joined(texts)))
    return [replace(own[0], text="\n".join(note.text for note in own)) for own in alike.values()]


def for_sectors(text: str, names: list[str]) -> str:
    """A long list of names comes last, where it cannot push the message out of sight."""
    if len(", ".join(names)) <= _LONGEST_OPENING:
        return f"{listed(names)}: {text}" if names else text
    return _("{text} This concerns: {sectors}.").format(text=text, sectors=listed(names, most=12))


def in_sector(sector: str | None) -> str:
    return _(" in sector {name}").format(name=quoted(sector)) if sector else ""


def _joined(texts: dict[str, str]) -> str:
    """From texts that differ only in their figures, by sector. One that is of no sector is its own key."""
    names, (first, *others) = [name for name, text in texts.items() if name != text], texts.values()
    if all(other == first for other in others):
        return for_sectors(first, names)
    if len(names) < len(texts):
        return "\n".join(for_sectors(text, [name] if name != text else []) for name, text in texts.items())
    split = zip(*map(_FIGURE.split, texts.values()), strict=True)
    parts = [own[0] if len(set(own)) == 1 else " / ".join(own) for own in split]
    figures = parts[1::2]
    if len(texts) > _MOST_IN_FULL or max(map(len, figures)) > _LONGEST_FIGURES:
        text = _("{text} The like holds for: {sectors}.")
        return text.format(text=for_sectors(first, names[:1]), sectors=listed(names[1:], most=12))
    return f"{' / '.join(names)}: " + "".join(parts)
