"""A report as one HTML file that needs nothing else, and runs nothing."""

from base64 import b64encode
from html import escape

from agloss.analyses.framework.charts import Chart
from agloss.analyses.framework.report import Table
from agloss.core.work import Work
from agloss.render.charts.frame import View
from agloss.render.charts.pictures import record, size_in_report, svg_bytes
from agloss.render.notebook import table_html
from agloss.render.outline import Block, Contents, Outline, PageBreak, Paragraph, Voice
from agloss.render.palette import LIGHT

_WIDTH = 820
_STYLE = f"""
body {{ max-width: {_WIDTH}px; margin: 2em auto; padding: 0 1em; color: {LIGHT.text}; background: white;
  font: 15px/1.45 system-ui, sans-serif; overflow-wrap: anywhere }}
h1 {{ margin-bottom: 0 }}
h2 {{ margin-top: 1.6em; color: {LIGHT.main}; border-bottom: 1px solid }}
.faint {{ color: {LIGHT.faint}; margin-top: .3em; font-size: 90% }}
.answer {{ font-size: 120%; font-weight: bold }}
.warning {{ background: {LIGHT.warning_background}; padding: .5em .8em }}
.warning, .note {{ white-space: pre-line }}
.comment {{ white-space: pre-line; background: {LIGHT.info_background}; padding: .5em .8em }}
.label {{ color: {LIGHT.main}; margin-bottom: 0 }}
.finding {{ font-weight: bold; margin: 0 }}
.logo {{ max-height: 56px; max-width: 220px }}
.break {{ break-before: page }}
nav p {{ margin: .2em 0 }}
figure {{ margin: 1.4em 0; overflow-x: auto; break-inside: avoid }}
figcaption {{ font-weight: bold; margin-bottom: .4em }}
img {{ max-width: 100% }}
table {{ border-collapse: collapse; min-width: 55%; font-size: 90% }}
th, td {{ padding: .25em .7em; text-align: left; overflow-wrap: normal }}
th {{ vertical-align: bottom; border-bottom: 1px solid; white-space: pre-line }}
tbody tr:nth-child(even) {{ background: #f2f4f6 }}
.number {{ text-align: right; font-variant-numeric: tabular-nums }}
td.number {{ white-space: nowrap }}
td.shaded {{ background: {LIGHT.shaded} }}
"""
_PARAGRAPHS = {
    Voice.HEADING: "<h2>{}</h2>",
    Voice.ANSWER: '<p class="answer">{}</p>',
    Voice.BODY: "<p>{}</p>",
    Voice.WARNING: '<p class="warning">{}</p>',
    Voice.COMMENT: '<p class="comment">{}</p>',
    Voice.LABEL: '<p class="label">{}</p>',
    Voice.FINDING: '<p class="finding">{}</p>',
    Voice.FAINT: '<p class="faint note">{}</p>',
    Voice.NOTE: '<p class="note">{}</p>',
}


def web_page(outline: Outline, work: Work) -> bytes:
    logo = f'<img class="logo" alt="" src="data:image/png;base64,{b64encode(outline.logo).decode()}">'
    lines = [
        "<!DOCTYPE html>",
        f'<html lang="{escape(outline.language)}">',
        '<head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        '<meta http-equiv="Content-Security-Policy"',
        " content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'\">",
        f"<title>{escape(outline.title)}</title>",
        f"<style>{_STYLE}</style></head><body>",
        logo if outline.logo else "",
        f'<h1>{escape(outline.title)}</h1><p class="faint">{escape(outline.subtitle)}</p>',
    ]
    for index, block in enumerate(outline.blocks):
        work.report(index / len(outline.blocks))
        lines.append(_block(block, outline.chapters, work))
    return "\n".join([*lines, "</body></html>\n"]).encode("utf-8", "replace")


def _block(block: Block, chapters: list[str], work: Work) -> str:
    if isinstance(block, PageBreak):
        return '<div class="break"></div>'
    if isinstance(block, Contents):
        links = (f'<p><a href="#part-{place}">{escape(text)}</a></p>' for place, text in enumerate(chapters))
        return f"<nav>{''.join(links)}</nav>"
    if isinstance(block, Paragraph) and block.voice is Voice.CHAPTER:
        return f'<h2 id="part-{chapters.index(block.text)}">{escape(block.text)}</h2>'
    if isinstance(block, Chart):
        return _figure(block.caption, _image(block, work), block.remark)
    if isinstance(block, Table):
        return _figure(block.title, table_html(block), block.remark)
    return _PARAGRAPHS[block.voice].format(escape(block.text))


def _figure(caption: str, content: str, remark: str) -> str:
    under = f'<p class="faint">{escape(remark)}</p>' if remark else ""
    return f"<figure><figcaption>{escape(caption)}</figcaption>\n{content}{under}</figure>"


def _image(chart: Chart, work: Work) -> str:
    picture = record(View.whole(chart), size_in_report(chart, _WIDTH), work)
    source = b64encode(svg_bytes(picture, chart.caption)).decode()
    return f'<img alt="{escape(chart.caption)}" src="data:image/svg+xml;base64,{source}">'
