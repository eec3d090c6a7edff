"""A report as a piece of HTML for a notebook: its answer and its main tables. It needs no Qt."""

from html import escape

from agloss.analyses.framework.report import Format, Report, Table
from agloss.render.text import summary_tables


def notebook_html(report: Report) -> str:
    parts = [f"<h3>{escape(report.answer)}</h3>", *(f"<p>{escape(text)}</p>" for text in report.opening)]
    parts += [f"<p>⚠ {escape(note.text)}</p>" for note in report.further_warnings]
    parts += [f"<p><b>{escape(table.title)}</b></p>{table_html(table)}" for table in summary_tables(report)]
    # Notebooks would take what stands between two dollar signs for a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def table_html(table: Table) -> str:
    def cell(tag: str, text: str, row: int, column: int) -> str:
        kinds = ["number"] if table.headings[column].format is not Format.TEXT else []
        kinds += ["shaded"] if (row, column) in table.shaded else []
        attribute = f' class="{" ".join(kinds)}"' if kinds else ""
        return f"<{tag}{attribute}>{escape(text)}</{tag}>"

    def line(tag: str, texts: list[str], row: int) -> str:
        return f"<tr>{''.join(cell(tag, text, row, column) for column, text in enumerate(texts))}</tr>\n"

    head = line("th", [heading.label.strip() for heading in table.headings], -1)
    body = "".join(line("td", table.texts(row), row) for row in range(len(table.rows)))
    return f"<table><thead>{head}</thead><tbody>\n{body}</tbody></table>"
