"""Notes that concern some of the sectors."""

from collections.abc import Iterable
from dataclasses import replace

from agloss.text.language import _
from agloss.text.messages import Note, listed, quoted

_LONGEST_OPENING = 40
# Up to this many sectors each have their own figures in a note that they share.
_MOST_IN_FULL = 3


def by_sector(notes: Iterable[tuple[str | None, Note]]) -> list[Note]:
    """Each distinct note once, with the names of the sectors that it concerns; and each kind of warning once."""
    sectors: dict[Note, list[str]] = {}
    for sector, note in notes:
        sectors.setdefault(note, []).extend([sector] if sector else [])
    kinds: dict[object, list[Note]] = {}
    for note in sectors:
        kinds.setdefault(note.code if note.level == "warning" else note, []).append(note)
    return [replace(alike[0], text=_joined({note.text: sectors[note] for note in alike})) for alike in kinds.values()]


def for_sectors(text: str, names: list[str]) -> str:
    """A long list of names comes last, where it cannot push the message out of sight."""
    if len(", ".join(names)) <= _LONGEST_OPENING:
        return f"{listed(names)}: {text}" if names else text
    return _("{text} This concerns: {sectors}.").format(text=text, sectors=listed(names, most=12))


def in_sector(sector: str | None) -> str:
    return _(" in sector {name}").format(name=quoted(sector)) if sector else ""


def _joined(sectors: dict[str, list[str]]) -> str:
    texts = [for_sectors(text, names) for text, names in sectors.items()]
    others = [name for names in list(sectors.values())[1:] for name in names]
    if len(texts) <= _MOST_IN_FULL or not others:
        return "\n".join(texts)
    return _("{text} The like holds for: {sectors}.").format(text=texts[0], sectors=listed(others, most=12))
