"""The manual's Markdown as sections, with an index and a search."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from agloss.text.language import current_language
from agloss.text.names import folded
from agloss.text.resources import MANUAL

CONTENTS = "index.md"
_LONGEST_TERM = 40
_SNIPPET = 90
# The pages whose tables list things that a reader would look up by name.
_NOT_INDEXED = (CONTENTS, "figures.md", "development.md", "first-analysis.md", "files.md")


@dataclass(frozen=True)
class Section:
    page: str
    page_title: str
    heading: str
    level: int
    markdown: str

    @property
    def topic(self) -> str:
        return self.page if self.level == 1 else f"{self.page}#{anchor(self.heading)}"

    @property
    def place(self) -> str:
        return self.heading if self.level == 1 else f"{self.page_title} › {self.heading}"


@dataclass(frozen=True)
class Hit:
    text: str
    topic: str
    detail: str = ""
    marked: tuple[str, ...] = ()  # the words to point out on the page


def anchor(heading: str) -> str:
    """As web sites that show Markdown make it."""
    return re.sub(r"[^\w\- ]", "", heading.strip().lower()).replace(" ", "-")


def page_file(page: str) -> Path:
    """In the user's language, if it has been translated."""
    own = MANUAL / current_language() / page
    return own if own.exists() else MANUAL / page


def sections() -> tuple[Section, ...]:
    """In the order of the contents."""
    return _sections(current_language())


@cache
def _sections(language: str) -> tuple[Section, ...]:
    pages = dict.fromkeys([CONTENTS, *re.findall(r"([\w-]+\.md)\)", _read(CONTENTS))])
    return tuple(section for page in pages for section in _sections_of(page))


def index_entries() -> list[Hit]:
    """Headings, and what the tables list: terms, options, keys and codes."""
    entries: dict[tuple[str, str], Hit] = {}
    for section in sections():
        terms = [] if section.page in _NOT_INDEXED else list(_table_terms(section.markdown))
        for term in (section.heading, *terms):
            marked = () if term == section.heading else (term,)
            entries.setdefault((folded(term), section.page), Hit(term, section.topic, section.page_title, marked))
    return [entries[key] for key in sorted(entries)]


def search(query: str) -> list[Hit]:
    """The sections that have every word, the likeliest first."""
    words, found = list(map(folded, query.split())), []
    for section in sections() if words else ():
        text = _plain(section.markdown)
        heading, body = folded(section.heading), folded(text)
        if section.page != CONTENTS and all(word in heading or word in body for word in words):
            score = sum(10 * (word in heading) + min(body.count(word), 8) for word in words)
            entry = Hit(section.place, section.topic, _snippet(text, query.split()[0]), tuple(query.split()))
            found.append((score, entry))
    return [entry for _score, entry in sorted(found, key=lambda each: -each[0])]


def _read(page: str) -> str:
    return page_file(page).read_text(encoding="utf-8")


def _sections_of(page: str) -> Iterator[Section]:
    parts: list[tuple[re.Match[str], list[str]]] = []
    in_code = False
    for line in _read(page).splitlines():
        in_code ^= line.startswith("```")
        if not in_code and (heading := re.fullmatch(r"(#+) (.+)", line)):
            parts.append((heading, []))
        else:
            parts[-1][1].append(line)
    for heading, lines in parts:
        yield Section(page, parts[0][0][2], heading[2], len(heading[1]), "\n".join(lines))


def _plain(markdown: str) -> str:
    text = re.sub(r"!?\[([^]]*)\]\([^)]*\)", r"\1", markdown)
    return " ".join(re.sub(r"[*`]", "", re.sub(r"\|(-+\|)*", " ", text)).split())


def _table_terms(markdown: str) -> Iterator[str]:
    for body in re.findall(r"^\|-.*\n((?:\|.*\n?)+)", markdown, flags=re.MULTILINE):
        for line in body.splitlines():
            first, second = line.split("|")[1:3]
            keys = re.findall(r"`([a-z][\w.-]+)`", first + second)
            yield from keys
            if "`" not in first and 0 < len(_plain(first)) <= _LONGEST_TERM:
                yield _plain(first)


def _snippet(text: str, word: str) -> str:
    start = max(text.casefold().find(word.casefold()) - _SNIPPET // 6, 0)
    start = start and text.find(" ", start) + 1
    return "…" * bool(start) + text[start : start + _SNIPPET] + "…" * (start + _SNIPPET < len(text))
