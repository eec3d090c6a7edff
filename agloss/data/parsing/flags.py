"""Yes and no as people write them."""

_YES = frozenset(["1", "1.0", "yes", "y", "true", "t", "x", "sí", "si", "s", "verdadero", "v", "✓", "✔", "oui", "vrai",
                  "sim", "verdadeiro", "ja", "j", "wahr"])  # fmt: skip
_NO = frozenset(["0", "0.0", "no", "n", "false", "f", "falso", "", "-", "non", "faux", "não", "nao", "nein", "falsch"])


def flag_value(text: str) -> bool | None:
    """None for text that is neither. An empty cell is a no."""
    word = text.casefold()
    if word in _YES:
        return True
    return False if word in _NO else None
