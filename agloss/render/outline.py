"""A report as a document, in the order in which it is read. The PDF, the printer and the web page all follow it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum, auto

from agloss.analyses.framework.charts import Chart
from agloss.analyses.framework.record import DataRecord, Record, Setting
from agloss.analyses.framework.report import Format, Heading, Report, Table
from agloss.text import formatting
from agloss.text.language import _, current_language


class Voice(Enum):
    HEADING = auto()
    ANSWER = auto()
    BODY = auto()
    WARNING = auto()
    NOTE = auto()
    CHAPTER = auto()  # a heading that the contents list
    COMMENT = auto()  # the user's own words
    # The three lines of an item in a summary.
    LABEL = auto()
    FINDING = auto()
    FAINT = auto()


@dataclass(frozen=True)
class Paragraph:
    voice: Voice
    text: str


class PageBreak:
    pass


class Contents:
    """Stands for the list of the chapters."""


Block = Paragraph | Chart | Table | PageBreak | Contents


@dataclass(frozen=True)
class Outline:
    title: str
    subtitle: str
    blocks: tuple[Block, ...]
    logo: bytes = b""
    language: str = field(default_factory=current_language)

    @property
    def chapters(self) -> list[str]:
        return [each.text for each in self.blocks if isinstance(each, Paragraph) and each.voice is Voice.CHAPTER]


def outline_of(report: Report) -> Outline:
    warnings = warning_texts(report)
    notes = [note.text for note in report.notes if note.level == "info"]
    history = (report.history.chart, report.history.table) if report.history else ()
    results = (
        *history,
        *([report.key_table] if report.key_table and report.key_table.is_printable else []),
        *report.highlights,
    )
    blocks = [
        Paragraph(Voice.ANSWER, report.answer),
        *(Paragraph(Voice.BODY, text) for text in report.opening),
        *_section(_("Warnings"), [Paragraph(Voice.WARNING, text) for text in warnings]),
        *_section(_("Results"), [each.for_people if isinstance(each, Table) else each for each in results]),
        *_section(_("Notes"), [Paragraph(Voice.NOTE, text) for text in notes]),
        *_section(_("How this report was made"), list(audit_tables(report))),
    ]
    files = dict.fromkeys(record.data.file for record in report.records if record.data)
    subtitle = " · ".join([*files, formatting.date(max(record.day for record in report.records))])
    return Outline(report.title, subtitle, tuple(blocks), language=report.language or current_language())


def warning_texts(report: Report) -> list[str]:
    stopped = _("The run was stopped early, before this step: {step}.").format(step=report.pending.lower())
    return [stopped] * bool(report.pending) + [note.text for note in report.further_warnings]


def audit_tables(report: Report) -> Iterator[Table]:
    for record in report.records:
        suffix = f" · {record.title}" if len(report.records) > 1 else ""
        settings = [*(_data_settings(record.data) if record.data else ()), *_program_settings(record)]
        headings = [Heading("item", _("Item"), Format.TEXT), Heading("value", _("Value"), Format.TEXT)]
        yield Table.of("data", _("Data and program") + suffix, headings, [(each.label, each.text) for each in settings])
        headings.append(Heading("key", _("In a study"), Format.TEXT))
        rows = [(each.label, each.text, each.key) for each in record.options]
        yield Table.of("options", _("Options") + suffix, headings, rows)


def _section(title: str, blocks: list[Block]) -> list[Block]:
    return [Paragraph(Voice.HEADING, title), *blocks] if blocks else []


def _data_settings(data: DataRecord) -> Iterator[Setting]:
    yield Setting("file", _("Data file"), data.file)
    yield Setting("", _("Its SHA-256"), data.sha256 or _("None: the claims match no saved file"))
    if data.edited and data.sha256:
        yield Setting("", _("Edits"), _("The claims were edited after that file was read, so they differ from it."))
    yield Setting("", _("Rows"), formatting.exact(data.rows))
    yield Setting("", _("Rows used"), formatting.exact(data.rows_used))
    yield Setting("", _("Rows left out"), formatting.exact(data.rows - data.rows_used))
    yield from data.settings


def _program_settings(record: Record) -> Iterator[Setting]:
    yield Setting("", _("Computed by"), f"agloss {record.version}")
    yield Setting("", _("Computed on"), formatting.date(record.day))
