"""A report's words for a reader who will never see the program."""

import re

from agloss.text.language import N_, _

# A sentence or a clause that opens with one of these tells the operator what to do.
_COMMANDS = N_(
    "add analyse ask bring change check choose clear click close compare consider copy correct create delete drag "
    "end export fill filter give install join keep leave list load look lower make mend narrow open paste press put "
    "raise read rely remove rename run save say see select separate set shorten simulate split stack start take "
    "treat try turn type update use wait weigh widen write"
)
# These open sentences that are for the reader too.
_FOR_READERS = N_("Use with care|Open claims|Lower left|Lower is")
_LETTERS = {"χ²": N_("chi-square"), "α": N_("alpha"), "σ": N_("sigma"), "τ": N_("tau"), "ξ": N_("xi")}
_SENTENCE_END = re.compile(r"(?<=[.?])\s+(?=[^\sa-z0-9])(?![^“]*”)")
_CLAUSE_END = re.compile(r"(?:[:;]|, (?:so|or|o|así que))\s+(?:(?:or|o)\s+)?(?=(\w+))(?![^“]*”)")
_OF_THE_PROGRAM = re.compile(r"\b[a-z]+_[a-z_]+\b|\[(?:data|options|sectors)|→ ")


def for_readers(text: str) -> str:
    """Without its instructions and study keys, and with any Greek letter spelled out."""
    text = re.sub(r" \(" + _("in a study:") + r"[^)]*\)", "", text)
    lines = (" ".join(filter(None, map(_statement, _SENTENCE_END.split(line)))) for line in text.split("\n"))
    return spelled_out("\n".join(filter(None, lines)))


def spelled_out(text: str) -> str:
    for letter, name in _LETTERS.items():
        text = re.sub(rf" \({letter}\)", "", text)
        text = re.sub(rf"(?<![^\W\d²]){letter}(?![^\W\d²])(?![^“]*”)", _(name), text)
    return text


def _statement(sentence: str) -> str:
    commands, unquoted = _(_COMMANDS).split(), re.sub("“[^”]*”", "", sentence)
    opening = re.match(r"(?:(?:Or|O|Then) )?(\w+)", sentence)
    conditional = re.match(r"(?:If|Si|To|Para|Unless|Where) [^,]*, (\w+)", sentence)
    is_command = any(found and found[1].lower() in commands for found in (opening, conditional))
    if sentence.startswith(tuple(_(_FOR_READERS).split("|"))) or not sentence.endswith("."):
        return sentence
    if is_command or _OF_THE_PROGRAM.search(unquoted):
        return ""
    ends = (found.start() for found in _CLAUSE_END.finditer(sentence) if found[1].lower() in commands)
    return next((sentence[:end] + "." for end in ends), sentence)
