"""Comparing names as people mean them."""

import re
import unicodedata


def folded(name: str) -> str:
    """Equal for names that differ only in case or spacing."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())


def folded_column(name: str) -> str:
    """As `folded`, and blind to underscores."""
    return folded(name).replace("_", "")


def words(name: str) -> list[str]:
    """In lower case and without accents; “ClaimDate” and “claim_date” give the same two."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", name).casefold().replace("ñ", "ni")
    plain = unicodedata.normalize("NFKD", spaced).encode("ascii", "ignore").decode()
    return re.findall(r"[a-z]+", plain)
