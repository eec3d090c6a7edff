"""Several analyses as one document, for people who did not make them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date

from agloss.analyses.framework.beside import beside, main_table
from agloss.analyses.framework.charts import Chart
from agloss.analyses.framework.report import Report, Table
from agloss.analyses.framework.rewording import reworded
from agloss.render.outline import Block, Contents, Outline, PageBreak, Paragraph, Voice, audit_tables, warning_texts
from agloss.render.plain_words import for_readers, spelled_out
from agloss.text import formatting
from agloss.text.language import _

_MOST_CHARTS, _MOST_TABLES, _MOST_ROWS = 2, 2, 30
_SHORT_COMMENTARY = 600  # characters that fit on the summary's page
# More analyses than these leave the summary no room for their second lines, and then for their verdicts.
_MOST_WITH_FIGURES, _MOST_WITH_VERDICTS = 6, 9


@dataclass(frozen=True)
class Cover:
    title: str = ""
    author: str = ""
    currency: str = ""
    commentary: str = ""
    logo: bytes = b""  # a PNG


@dataclass(frozen=True)
class Chapter:
    report: Report  # under its analysis's title
    commentary: str = ""
    earlier: Report | None = None  # from before the claims were updated


@dataclass(frozen=True)
class Board:
    cover: Cover
    chapters: tuple[Chapter, ...]

    @property
    def title(self) -> str:
        return self.cover.title or _("Claims report")

    @property
    def currency(self) -> str:
        return self.cover.currency or next((each.report.currency for each in self.chapters if each.report.currency), "")

    @property
    def subtitle(self) -> str:
        money = _("Amounts in {currency}").format(currency=self.currency) if self.currency else ""
        return " · ".join(filter(None, [self.cover.author, formatting.long_date(date.today()), money]))


def board_outline(board: Board) -> Outline:
    blocks = [*_summary(board), Paragraph(Voice.HEADING, _("Contents")), Contents()]
    if len(board.cover.commentary) > _SHORT_COMMENTARY:
        blocks += [
            PageBreak(),
            Paragraph(Voice.CHAPTER, _("Commentary")),
            Paragraph(Voice.COMMENT, board.cover.commentary),
        ]
    for number, chapter in enumerate(board.chapters, start=1):
        blocks += [PageBreak(), *_chapter(chapter, number)]
    blocks += [PageBreak(), Paragraph(Voice.CHAPTER, _("Appendix: how the figures were made"))]
    for number, chapter in enumerate(board.chapters, start=1):
        blocks += _appendix(chapter.report, number)
    return Outline(board.title, board.subtitle, tuple(blocks), board.cover.logo)


def _summary(board: Board) -> Iterator[Block]:
    yield Paragraph(Voice.HEADING, _("Summary"))
    if 0 < len(board.cover.commentary) <= _SHORT_COMMENTARY:
        yield Paragraph(Voice.COMMENT, board.cover.commentary)
    count = len(board.chapters)
    for number, chapter in enumerate(board.chapters, start=1):
        report = chapter.report
        yield Paragraph(Voice.LABEL, f"{number}. {report.title}")
        lines = [report.figures_text.partition("\n")[0]] if count <= _MOST_WITH_FIGURES else []
        lines += [_trust(report)] if count <= _MOST_WITH_VERDICTS else []
        detail = for_readers("\n".join(filter(None, lines)))
        yield Paragraph(Voice.FINDING, for_readers(report.answer))
        yield Paragraph(Voice.FAINT, detail)


def _trust(report: Report) -> str:
    """In a few words."""
    if any(note.code == "stale" for note in report.notes):
        return _("Out of date: the data have changed since.")
    if report.verdict:
        sentences = for_readers(replace(report.verdict, record="").text).split(". ")
        return ". ".join(sentences[:2]).removesuffix(".") + "."
    return _("Its section has warnings.") if report.warnings else ""


def _chapter(chapter: Chapter, number: int) -> Iterator[Block]:
    report = chapter.report
    yield Paragraph(Voice.CHAPTER, f"{number}. {report.title}")
    yield Paragraph(Voice.ANSWER, for_readers(report.answer))
    yield from (Paragraph(Voice.BODY, text) for text in map(for_readers, report.opening) if text)
    if chapter.commentary:
        yield Paragraph(Voice.COMMENT, chapter.commentary)
    yield from (Paragraph(Voice.WARNING, text) for text in map(for_readers, warning_texts(report)) if text)
    for part in _exhibits(chapter):
        yield replace(reworded(part, spelled_out), remark=for_readers(part.remark))


def _exhibits(chapter: Chapter) -> list[Chart | Table]:
    """The few that carry the answer. The analysis's own report has the rest."""
    report, main = chapter.report, main_table(chapter.report)
    charts = [each.chart for each in (report.history, report.glance) if each]
    charts += [each for each in report.highlights if isinstance(each, Chart)]
    tables = [main] if main else []
    if not (report.glance or report.verdict):
        tables += [each.for_people for each in report.highlights if isinstance(each, Table) and not each.is_working]
    fitting = (each for each in tables if len(each.rows) <= _MOST_ROWS and each.is_printable)
    tables = list({each.title: each for each in fitting if each.name != "reconciliation"}.values())[:_MOST_TABLES]
    charts = list({each.caption: each for each in charts}.values())[:_MOST_CHARTS]
    change = beside(chapter.earlier, report) if chapter.earlier else None
    return [*tables[:1], *charts, *tables[1:], *([change] if change else [])]


def _appendix(report: Report, number: int) -> list[Block]:
    notes = [Paragraph(Voice.NOTE, note.text) for note in report.notes]
    reconciliation = [report.basis.reconciliation.for_people] if report.basis else []
    return [Paragraph(Voice.HEADING, f"A{number}. {report.title}"), *notes, *reconciliation, *audit_tables(report)]
