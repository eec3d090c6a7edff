"""Bring the Spanish catalogue up to date with the source, and list what is still to be translated.

python packaging/translations.py
"""

from pathlib import Path

from babel.messages import Catalog
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po, write_po

ROOT = Path(__file__).resolve().parent.parent
CATALOGUE = ROOT / "resources" / "translations" / "es.po"
HEADER = rb"""msgid ""
msgstr ""
"Language: es\n"
"Content-Type: text/plain; charset=utf-8\n"
"Plural-Forms: nplurals=2; plural=(n != 1);\n"

"""


def source_messages() -> list[str | tuple[str, ...]]:
    found = extract_from_dir(ROOT / "agloss", keywords={"_": None, "N_": None, "ngettext": (1, 2)})
    return list(dict.fromkeys(message for _file, _line, message, _comments, _context in found))


def read_catalogue() -> Catalog:
    with CATALOGUE.open("rb") as file:
        return read_po(file)


def main() -> None:
    old, new = read_catalogue(), Catalog("es")
    new.mime_headers = old.mime_headers
    for source in source_messages():
        known = old.get(source)
        new.add(source, known.string if known else None).flags.clear()
        if not (known and known.string):
            print(source)
    with CATALOGUE.open("wb") as file:
        file.write(HEADER)
        write_po(file, new, width=120, omit_header=True)


if __name__ == "__main__":
    main()
