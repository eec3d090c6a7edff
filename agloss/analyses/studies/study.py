"""The study file: which data, what the columns mean, and which analysis with which options."""

import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import tomli_w

from agloss.analyses.framework.analysis import Analysis, Request
from agloss.analyses.framework.common_options import SampleOverrides
from agloss.analyses.framework.options import FORMAT, check_keys, format_of, given_options, parse_options, specs
from agloss.analyses.framework.report import Report
from agloss.analyses.studies.catalogue import ANALYSES
from agloss.analyses.studies.data_keys import DataKeys, dump_data
from agloss.analyses.studies.settings import Assignment, with_assignments
from agloss.core.work import Work
from agloss.data.reading.dialect import WINDOWS_ENCODING, detect_encoding
from agloss.data.reading.reader import open_for_reading, read_table
from agloss.data.roles.roles import Roles
from agloss.data.table.table import ClaimTable, ReadSettings, empty_table
from agloss.text.language import _
from agloss.text.messages import InputError, quoted, suggestion
from agloss.text.names import folded

_LARGEST_STUDY, _HEAD = 1_000_000, 2**16
_QUOTED_PATH = re.compile(r'''[^#"']*=\s*"([^"]*\.[A-Za-z]{3,7})"''')
# A letter that is given by its code is meant so.
_LONE_BACKSLASH = re.compile(r"\\(?!u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8})")
_STUDY_LINE = re.compile(r"""(?:^|\r)[ \t]*["']?analysis["']?[ \t]*=""", re.MULTILINE)


@dataclass(frozen=True)
class Study:
    analysis: Analysis
    file: Path | None  # None for an analysis of typed numbers
    reading: ReadSettings
    roles: Roles
    options: Any
    sectors: Mapping[str, SampleOverrides]

    def request(self, work: Work, table: ClaimTable | None = None) -> Request[Any, Any]:
        """A `table` stands in for the file."""
        if table is None:
            table = read_table(self.file, self.reading, work) if self.file else empty_table()
        return Request(table, self.roles, self.options, self.sectors)

    def run(self, work: Work, table: ClaimTable | None = None) -> Iterator[Report]:
        return self.analysis.reports(self.request(work.part(0, 0.1), table), work.part(0.1, 1))


def load_study(path: Path, assignments: Iterable[Assignment] = (), *, has_claims: bool = False) -> Study:
    try:
        with open_for_reading(path) as file:
            content = file.read(_LARGEST_STUDY + 1)
        return parse_study(with_assignments(_parse_toml(content), assignments), path.parent, has_claims=has_claims)
    except InputError as error:
        raise InputError(f"{path.name or path}: {error}") from None


def is_study(path: Path) -> bool:
    """By its name; or by its first lines, since a study may be called anything."""
    if path.suffix.lower() == ".toml":
        return True
    try:
        with open_for_reading(path) as file:
            head = file.read(_HEAD)
    except InputError:
        return False
    return bool(_STUDY_LINE.search(head.decode(detect_encoding(head), "ignore")))


def parse_study(raw: Mapping[str, Any], folder: Path, *, has_claims: bool = False) -> Study:
    """`folder` is what the data file's name is relative to. One that `has_claims` from elsewhere need name none."""
    version = raw.get("format", 1)
    if isinstance(version, str):
        message = _("The study's format must be a number without quotation marks, as in format = {known}.")
        raise InputError(message.format(known=version if version in ("1", "2") else FORMAT))
    if version not in range(1, FORMAT + 1) or isinstance(version, bool):
        message = _(
            "The study has format {found}, and this agloss reads 1 to {known}. Correct it, or use a newer agloss."
        )
        raise InputError(message.format(found=quoted(version), known=FORMAT))
    check_keys(raw, ["format", "analysis", "data", "options", "sectors"], _("The study"))
    analysis = parse_analysis(raw.get("analysis"))
    data = parse_options(DataKeys, raw.get("data", {}), "[data]")
    if data.file is None and not has_claims and (analysis.needs_claims or data != DataKeys(currency=data.currency)):
        raise InputError(_('The study names no claim file. Add file = "claims.csv" under [data].'))
    options = raw.get("options", {})
    if version == 1 and _asks_for_development(analysis, data.roles, raw):
        options = {"development": "auto"} | options
    return Study(
        analysis,
        folder / data.file if data.file else None,
        data.reading,
        data.roles,
        parse_options(analysis.options, options, "[options]", folder, format=version),
        parse_sectors(analysis, raw.get("sectors", {}), folder),
    )


def _asks_for_development(analysis: Analysis, roles: Roles, raw: Mapping[str, Any]) -> bool:
    """By keys that format 1 was released without. Lacking those, it keeps taking claims at face value."""
    options, sectors = raw.get("options", {}), raw.get("sectors", {})
    if "development" not in specs(analysis.options) or not isinstance(options, dict):
        return False
    sections = [options, *(sectors.values() if isinstance(sectors, Mapping) else ())]
    keys = {key for section in sections if isinstance(section, Mapping) for key in section}
    return roles.is_loss_run or bool(keys & {"development_factors", "development_tail"})


def study_text(study: Study) -> str:
    """Every option is written out, so that a later change of a default cannot change the result."""
    content: dict[str, Any] = {"format": format_of(study.options), "analysis": study.analysis.name}
    if study.file:
        content["data"] = {"file": study.file.as_posix(), **dump_data(study.roles, study.reading)}
    content["options"] = given_options(study.options)
    sectors = {name: given_options(own) for name, own in study.sectors.items()}
    return tomli_w.dumps(content | ({"sectors": sectors} if sectors else {}))


def _parse_toml(content: bytes) -> dict[str, Any]:
    if len(content) > _LARGEST_STUDY:
        raise InputError(_("It is too large to be a study, whose limit is 1 MB. Give the study, not the claim file."))
    try:
        text = content.decode(detect_encoding(content))
    except UnicodeError:
        text = content.decode(WINDOWS_ENCODING, "replace")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    _check_backslashes(text)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        message = _("It is not a study in TOML form: {cause}. Correct that line; text needs straight quotation marks.")
        raise InputError(message.format(cause=error)) from None


def _check_backslashes(text: str) -> None:
    """Between double quotation marks, the \\t of a Windows path would be read as a tab."""
    for number, line in enumerate(text.split("\n"), start=1):
        found = _QUOTED_PATH.match(line)
        if found and _LONE_BACKSLASH.search(found[1].replace("\\\\", "")):
            message = _(
                "Line {line}: between double quotation marks, a backslash changes the letter after it. "
                "Write the path with forward slashes: {path}"
            )
            raise InputError(message.format(line=number, path='"' + re.sub(r"\\\\?", "/", found[1]) + '"'))


def parse_analysis(name: object) -> Analysis:
    if name is None:
        raise InputError(_('The study names no analysis. Add a line such as analysis = "aggregate-loss" at its top.'))
    if not isinstance(name, str) or name not in ANALYSES:
        message = _("There is no analysis {name}. {suggestion}")
        raise InputError(message.format(name=quoted(name), suggestion=suggestion(str(name), ANALYSES)))
    return ANALYSES[name]


def parse_sectors(analysis: Analysis, raw: Any, folder: Path | None = None) -> dict[str, SampleOverrides]:
    if not isinstance(raw, Mapping):
        raise InputError(_("Give each sector's options a section of their own, such as [sectors.transport]."))
    if analysis.sector_options is None:
        if raw:
            raise InputError(_("This analysis has no options by sector. Remove the [sectors] sections."))
        return {}
    if len({folded(str(name)) for name in raw}) < len(raw):
        raise InputError(_("Two [sectors] sections name the same sector in different case or spacing. Join them."))
    return {
        str(name): parse_options(analysis.sector_options, own, f"[sectors.{name}]", folder) for name, own in raw.items()
    }
