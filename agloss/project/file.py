"""A project as a zip file with a versioned manifest. The manual's page on projects describes the format."""

import zlib
from importlib.metadata import version
from pathlib import Path
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from agloss.analyses.framework.options import FORMAT
from agloss.analyses.studies.data_keys import dump_data, parse_data
from agloss.core.work import Work
from agloss.data.limits import MOST_TABLES
from agloss.data.reading.reader import open_for_reading
from agloss.data.table.table import ReadSettings
from agloss.data.writing.saving import replacing
from agloss.project.analyses import read_analysis, write_analysis
from agloss.project.archive import LARGEST_MANIFEST, Reader, Writer, checked
from agloss.project.claims import read_claims, write_claims
from agloss.project.contents import Project, ProjectTable
from agloss.project.steps import STEP_OPTIONS, Step
from agloss.render.board import Cover
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, quoted

EXTENSION = ".agloss"
_MANIFEST = "manifest.json"
# zipfile raises the last two for a method of compression, or an encryption, that a flipped bit claims.
_DAMAGE = (
    *(BadZipFile, zlib.error, EOFError, OSError),
    *(ValueError, TypeError, LookupError, AttributeError, OverflowError),
    *(NotImplementedError, RuntimeError),
)


class NeedsNewerVersion(InputError):
    pass


def write_project(project: Project, path: Path, work: Work, *, packed: bool = True) -> None:
    compression = ZIP_DEFLATED if packed else ZIP_STORED
    with replacing(path) as file:
        with ZipFile(file, "w", compression, compresslevel=1) as zipped:
            archive = Writer(zipped, work)
            first, *others = (
                _write_table(
                    each,
                    f"tables/{index + 1}" if index else "claims",
                    archive,
                    work.part(0, 0.8).step(index, len(project.tables)),
                )
                for index, each in enumerate(project.tables)
            )
            manifest = {
                "application": "agloss",
                "format": FORMAT,
                "version": version("agloss"),
                **first,
                "tables": others,
                "report": _write_cover(project.cover, archive),
                "marks": [formatting.marks.decimal, formatting.marks.group],
                "analyses": [
                    write_analysis(each, f"results/{number}", archive)
                    for number, each in enumerate(project.analyses, start=1)
                ],
                "selected": project.selected,
            }
            archive.put_json(_MANIFEST, manifest)
        work.check()


def read_project(path: Path, work: Work) -> Project:
    try:
        with open_for_reading(path) as file:
            return _read_or_refuse(file, work)
    except InputError as error:
        raise InputError(_("Cannot open {file}. {cause}").format(file=path.name, cause=error)) from None


def _read_or_refuse(file: IO[bytes], work: Work) -> Project:
    try:
        with ZipFile(file) as zipped:
            return _read(Reader(zipped, work), work)
    except NeedsNewerVersion:
        raise
    except _DAMAGE as error:
        message = _(
            "It is damaged, or is not an agloss project ({cause}). "
            "Open a backup, or ask for the file again: it may have been cut short while being copied."
        )
        raise InputError(message.format(cause=" ".join(str(error).split())[:120])) from None


def _read(archive: Reader, work: Work) -> Project:
    manifest = archive.get_json(_MANIFEST, LARGEST_MANIFEST)
    if manifest["application"] != "agloss" or checked(manifest["format"], int) < 1:
        raise ValueError("the manifest is not ours")
    if manifest["format"] > FORMAT:
        message = _(
            "It was saved by a newer agloss (version {saved}), and this is version {own}. Update agloss to open it."
        )
        raise NeedsNewerVersion(message.format(saved=quoted(manifest.get("version"), 20), own=version("agloss")))
    entries = [manifest, *checked(manifest.get("tables", []), list)]
    if len(entries) > MOST_TABLES:
        raise ValueError("there are too many tables")
    tables = tuple(
        _read_table(entry, archive, work.part(0, 0.8).step(index, len(entries))) for index, entry in enumerate(entries)
    )
    marks = manifest.get("marks")
    analyses = tuple(
        read_analysis(entry, archive, manifest["format"], marks) for entry in checked(manifest["analyses"], list)
    )
    if not all(0 <= place < len(tables) for each in analyses for place in (each.table, *each.fed_by.values())):
        raise ValueError("an analysis is of a table that is not there")
    return Project(
        tables, analyses, checked(manifest["selected"], int), _read_cover(manifest.get("report", {}), archive)
    )


def _write_table(own: ProjectTable, stem: str, archive: Writer, work: Work) -> dict[str, Any]:
    return {
        "claims": write_claims(own.table, stem, archive, work),
        "roles": dump_data(own.roles, ReadSettings()),
        "name": own.name,
        "steps": [vars(step) for step in own.steps],
    }


def _read_table(entry: dict[str, Any], archive: Reader, work: Work) -> ProjectTable:
    table = read_claims(entry["claims"], archive, work)
    steps = tuple(map(_read_step, checked(entry.get("steps", []), list)))
    return ProjectTable(table, parse_data(entry["roles"])[0].matched(table), checked(entry.get("name", ""), str), steps)


def _read_step(entry: dict[str, Any]) -> Step:
    action, options = checked(entry["action"], str), checked(entry["options"], dict)
    for key, kind in STEP_OPTIONS.get(action, {}).items():
        checked(options[key], kind)
    for name in (*entry["added"], *options.get("columns", ())):
        checked(name, str)
    return Step(action, options, checked(entry["label"], str), checked(entry["roles"], dict), tuple(entry["added"]))


def _write_cover(cover: Cover, archive: Writer) -> dict[str, Any]:
    return vars(cover) | {"logo": archive.put("logo.png", cover.logo) if cover.logo else None}


def _read_cover(entry: dict[str, Any], archive: Reader) -> Cover:
    texts = {key: checked(entry.get(key, ""), str) for key in ("title", "author", "currency", "commentary")}
    return Cover(**texts, logo=archive.get(entry["logo"], LARGEST_MANIFEST) if entry.get("logo") else b"")
