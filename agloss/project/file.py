"""A project as a zip file with a versioned manifest. The manual's page on projects describes the format."""

import zlib
from importlib.metadata import version
from pathlib import Path
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from agloss.analyses.framework.analysis import Analysis
from agloss.analyses.framework.options import FORMAT, format_of, given_options, parse_options
from agloss.analyses.studies.data_keys import dump_data, parse_data
from agloss.analyses.studies.study import parse_analysis, parse_sectors
from agloss.core.work import Work
from agloss.data.reading.reader import open_for_reading
from agloss.data.table.table import ReadSettings
from agloss.data.writing.saving import replacing
from agloss.project.archive import LARGEST_MANIFEST, Reader, Writer, checked
from agloss.project.claims import read_claims, write_claims
from agloss.project.contents import Project, SavedAnalysis, SavedResult, Setup
from agloss.render.stored import Stored, restore, store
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
            manifest = {
                "application": "agloss",
                "format": FORMAT,
                "version": version("agloss"),
                "claims": write_claims(project.table, archive, work.part(0, 0.8)),
                "roles": dump_data(project.roles, ReadSettings()),
                "analyses": [
                    _write_analysis(each, f"results/{number}", archive)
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
    table = read_claims(manifest["claims"], archive, work.part(0, 0.8))
    analyses = tuple(
        _read_analysis(entry, archive, manifest["format"]) for entry in checked(manifest["analyses"], list)
    )
    return Project(table, parse_data(manifest["roles"])[0].matched(table), analyses, checked(manifest["selected"], int))


def _write_analysis(saved: SavedAnalysis, stem: str, archive: Writer) -> dict[str, Any]:
    entry = {"title": saved.title, "analysis": saved.analysis.name, **_dump_setup(saved.setup)}
    if saved.result:
        stored = store(saved.result.report)
        entry["result"] = {
            "report": archive.put(f"{stem}-report.json", stored.description),
            "numbers": archive.put(f"{stem}-numbers", stored.numbers),
            "current": saved.result.is_current,
            **_dump_setup(saved.result.setup),
        }
    return entry


def _read_analysis(entry: dict[str, Any], archive: Reader, format: int) -> SavedAnalysis:
    analysis, result = parse_analysis(entry["analysis"]), None
    if saved := entry.get("result"):
        report = restore(Stored(archive.get(saved["report"]), archive.get(saved["numbers"])))
        result = SavedResult(report, _parse_setup(analysis, saved, format), checked(saved["current"], bool))
    return SavedAnalysis(checked(entry["title"], str), analysis, _parse_setup(analysis, entry, format), result)


def _dump_setup(setup: Setup) -> dict[str, Any]:
    sectors = {name: given_options(own) for name, own in setup.sectors.items()}
    return {"options": given_options(setup.options), "sectors": sectors, "defaults": format_of(setup.options)}


def _parse_setup(analysis: Analysis, entry: dict[str, Any], format: int) -> Setup:
    return Setup(
        parse_options(
            analysis.options, entry["options"], "options", format=checked(entry.get("defaults", format), int)
        ),
        parse_sectors(analysis, entry["sectors"]),
    )
