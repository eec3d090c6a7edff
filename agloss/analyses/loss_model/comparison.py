"""Two reports of the loss model, side by side. It is made from the reports alone, so nothing is computed again."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import zip_longest

from agloss.analyses.framework.charts import Chart, Series, Style, Tone
from agloss.analyses.framework.report import Format, Heading, Overview, Report, Table, Topic, Value
from agloss.analyses.presentation.densities import density_on
from agloss.analyses.presentation.distribution_charts import return_period_axis
from agloss.analyses.presentation.statistics import variable_headings
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import Note, info, listed, quoted, warning

_TONES = (Tone.MAIN, Tone.SECOND)
_SHORT_TITLE = 24

Figures = dict[tuple[Value, ...], Value]


@dataclass(frozen=True)
class _Pair:
    """One variable, as each report has it."""

    first: Topic
    second: Topic

    @property
    def title(self) -> str:
        """With both sets of cut points, where they differ."""
        parts = zip_longest(self.first.title.split(" · "), self.second.title.split(" · "), fillvalue="")
        return " · ".join(" → ".join(filter(None, dict.fromkeys(both))) for both in parts)


def compare_reports(first: Report, second: Report) -> Report:
    names = (first.title, second.title)
    others = {topic.subject: topic for topic in second.topics}
    pairs = [_Pair(topic, others[topic.subject]) for topic in first.topics if topic.subject and topic.subject in others]
    figures = (_figures(first), _figures(second))
    topics = tuple(Topic(pair.title, tuple(_charts(pair, names)), _topic_table(pair, names)) for pair in pairs)
    compared = {"mean": _("Expected value"), "p99.5": _("1-in-200 figure"), "sd": _("Standard deviation")}
    overviews = [_overview(pairs, figures, names, *each) for each in compared.items()]
    overviews = [table for table in overviews if any(row[-1] is not None for row in table.rows)]
    cells = {(row, column): row for row in range(len(pairs)) for column in range(4)}
    main = [
        row
        for row, pair in enumerate(pairs)
        if pair.first.subject[1:] == ("total", None) or "layer_cost" in pair.first.subject[1:]
    ]
    printed = [replace(table, rows=tuple(table.rows[row] for row in main)) for table in overviews]
    differences = _differences(first, second)
    return Report(
        "comparison",
        _answer(names, figures),
        _("They differ in: {items}.").format(items=listed(str(row[0]) for row in differences.rows))
        if differences.rows
        else _("They have the same data and options."),
        {},
        tuple(_notes(first, second, pairs)),
        (_statistics(figures, names), differences),
        topics,
        Overview(tuple(overviews), cells),
        highlights=(*([differences] if differences.rows else []), *topics[0].charts, *printed),
        title=_("{first} against {second}").format(first=first.title, second=second.title),
        records=(*first.records, *second.records),
    )


def _figures(report: Report) -> Figures:
    statistics = next(table for table in report.tables if table.name == "statistics")
    return {row[:4]: row[4] for row in statistics.rows}


def _change(before: Value, after: Value) -> float | None:
    if isinstance(before, int | float) and isinstance(after, int | float) and before and math.isfinite(before + after):
        return (after - before) / abs(before)
    return None


def _headings(names: tuple[str, str]) -> list[Heading]:
    first, second = (quoted(name, _SHORT_TITLE)[1:-1] for name in names)
    return [Heading("first", first), Heading("second", second), Heading("change", _("Change"), Format.CHANGE)]


def _answer(names: tuple[str, str], figures: tuple[Figures, Figures]) -> str:
    before, after = (each[None, "total", None, "mean"] for each in figures)
    assert isinstance(before, float) and isinstance(after, float)
    return _("The expected total is {before} in {first} and {after} in {second}: a change of {change}.").format(
        before=formatting.number(before),
        after=formatting.number(after),
        first=quoted(names[0]),
        second=quoted(names[1]),
        change=formatting.change(_change(before, after)),
    )


def _notes(first: Report, second: Report, pairs: list[_Pair]) -> Iterator[Note]:
    if first.options["horizon"] != second.options["horizon"]:
        yield warning("horizons-differ", _("The two predict periods of different lengths."))
    yield from (note for note in first.warnings if note in second.warnings)
    shared = {pair.first.subject for pair in pairs}
    for report, other in ((first, second), (second, first)):
        for note in report.warnings:
            if note not in other.warnings:
                yield replace(note, text=f"{report.title}: {note.text}")
        if alone := [topic.title for topic in report.topics if topic.subject and topic.subject not in shared]:
            text = _("Only {name} has these, so they are not compared: {variables}.")
            yield info("not-compared", text.format(name=quoted(report.title), variables=listed(alone, most=4)))


def _statistics(figures: tuple[Figures, Figures], names: tuple[str, str]) -> Table:
    headings = [*variable_headings(), Heading("statistic", _("Statistic"), Format.TEXT), *_headings(names)]
    rows = [
        (*key, value, figures[1][key], _change(value, figures[1][key]))
        for key, value in figures[0].items()
        if key in figures[1]
    ]
    return Table.of("statistics", _("Statistics"), headings, rows, shown=False)


def _overview(
    pairs: list[_Pair], figures: tuple[Figures, Figures], names: tuple[str, str], statistic: str, title: str
) -> Table:
    rows = []
    for pair in pairs:
        values = [each.get((*pair.first.subject, statistic)) for each in figures]
        rows.append((pair.title, *values, _change(*values)))
    return Table.of(statistic, title, [Heading("variable", _("Variable"), Format.TEXT), *_headings(names)], rows)


def _topic_table(pair: _Pair, names: tuple[str, str]) -> Table | None:
    own, other = pair.first.table, pair.second.table
    if not (own and other):
        return None
    values = {row[0]: row[1] for row in other.rows}
    shared = [index for index, row in enumerate(own.rows) if row[0] in values]
    rows = [(*own.rows[index][:2], values[own.rows[index][0]]) for index in shared]
    chances = frozenset(place for place, index in enumerate(shared) if index in own.percent_rows)
    headings = [own.headings[0], *_headings(names)]
    return Table.of("outcome", pair.title, headings, [(*row, _change(*row[1:])) for row in rows], percent_rows=chances)


def _charts(pair: _Pair, names: tuple[str, str]) -> Iterator[Chart]:
    """The curves that both have. A density with atoms beside it would be only a part of its distribution."""
    for own, other in zip(pair.first.charts, pair.second.charts, strict=False):
        if not (_curves(own) and _curves(other)) or own.right or other.right or own.x.scale is not other.x.scale:
            continue
        x = replace(own.x, limits=own.x.limits if own.x.limits == other.x.limits else None)
        if own.x.unit != other.x.unit:
            x = return_period_axis(_("periods"))
        if own.density_step and other.density_step:
            other = density_on(other, x, own.density_step)
            y = replace(own.y, limits=(0, 1.1 * max(_curves(chart)[-1].y.max() for chart in (own, other))))
        else:
            y = own.y
        series = tuple(
            replace(each, label=name if each.style is Style.LINE else "", tone=tone)
            for chart, name, tone in zip((own, other), names, _TONES, strict=True)
            for each in _curves(chart)
        )
        has_bands = any(each.style is Style.BAND for each in series)
        remark = _("The bands are confidence intervals.") if has_bands else ""
        yield Chart(own.name, pair.title, x, y, series, remark=remark, density_step=own.density_step)


def _curves(chart: Chart) -> list[Series]:
    return [each for each in chart.series if each.style in (Style.LINE, Style.BAND)]


def _differences(first: Report, second: Report) -> Table:
    own, other = _settings(first), _settings(second)
    rows = [(label, own.get(label), other.get(label)) for label in own | other if own.get(label) != other.get(label)]
    labels = {"item": _("Item"), "first": first.title, "second": second.title}
    headings = [Heading(key, label, Format.TEXT) for key, label in labels.items()]
    return Table.of("differences", _("What differs between them"), headings, rows, shown=bool(rows))


def _settings(report: Report) -> dict[str, str]:
    record = report.records[0]
    data = record.data
    settings = {each.label: each.text for each in (*(data.settings if data else ()), *record.options)}
    return settings | ({_("Data file"): data.file, _("Rows used"): formatting.exact(data.rows_used)} if data else {})
