"""An analysis with its results, in a project's file."""

import re
from typing import Any

from agloss.analyses.framework.analysis import Analysis
from agloss.analyses.framework.options import format_of, given_options, parse_options
from agloss.analyses.framework.report import Report
from agloss.analyses.framework.rewording import reworded, with_other_marks
from agloss.analyses.studies.study import parse_analysis, parse_sectors
from agloss.project.archive import Reader, Writer, checked
from agloss.project.contents import SavedAnalysis, SavedResult, Setup
from agloss.render.stored import Stored, restore, store
from agloss.text import formatting


def write_analysis(saved: SavedAnalysis, stem: str, archive: Writer) -> dict[str, Any]:
    entry = {"title": saved.title, "analysis": saved.analysis.name, **_dump_setup(saved.setup)}
    entry |= {
        "table": saved.table,
        "fed_by": dict(saved.fed_by),
        "in_report": saved.in_report,
        "commentary": saved.commentary,
    }
    if result := saved.result:
        entry["result"] = _write_report(result.report, stem, archive) | {
            "current": result.is_current,
            **_dump_setup(result.setup),
        }
    if saved.earlier:
        entry["earlier"] = _write_report(saved.earlier, f"{stem}-earlier", archive)
    return entry


def read_analysis(entry: dict[str, Any], archive: Reader, format: int, marks: list[str] | None) -> SavedAnalysis:
    """`marks` are those that its words were written with, if the project says."""
    analysis, result = parse_analysis(entry["analysis"]), None
    if saved := entry.get("result"):
        report = _read_report(saved, archive, marks)
        result = SavedResult(report, _parse_setup(analysis, saved, format), checked(saved["current"], bool))
    return SavedAnalysis(
        checked(entry["title"], str),
        analysis,
        _parse_setup(analysis, entry, format),
        result,
        checked(entry.get("table", 0), int),
        {key: checked(place, int) for key, place in entry.get("fed_by", {}).items()},
        _read_report(entry["earlier"], archive, marks) if entry.get("earlier") else None,
        checked(entry.get("in_report", True), bool),
        checked(entry.get("commentary", ""), str),
    )


def _write_report(report: Report, stem: str, archive: Writer) -> dict[str, Any]:
    stored = store(report)
    return {
        "report": archive.put(f"{stem}-report.json", stored.description),
        "numbers": archive.put(f"{stem}-numbers", stored.numbers),
    }


def _read_report(entry: dict[str, Any], archive: Reader, marks: list[str] | None) -> Report:
    """Its tables and axes are written with this reader's marks, so its sentences must be too."""
    report = restore(Stored(archive.get(entry["report"]), archive.get(entry["numbers"])))
    decimal, group = marks or _marks_in(report)
    before, after = (decimal, group), (formatting.marks.decimal, formatting.marks.group)
    return report if before == after else reworded(report, lambda text: with_other_marks(text, before, after))


def _marks_in(report: Report) -> tuple[str, str]:
    """Format 1 does not say. Its record has the percentiles, or some other number that shows them."""
    settings = [each.text for record in report.records for each in record.options]
    text = " ".join([*settings, report.answer, report.detail])
    decimal = re.search(r"(?<![\d.,])\d+([.,])\d{1,2}(?![.,]?\d)", text)
    if decimal is None:
        return formatting.marks.decimal, formatting.marks.group
    group = re.search(rf"\d([^\w{decimal[1]} /:–-])\d{{3}}(?!\d)", text)
    return decimal[1], group[1] if group else "," if decimal[1] == "." else "."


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
