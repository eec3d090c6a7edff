"""What a printed report of the loss model shows, and the chart that stacks its layers."""

from collections.abc import Iterator, Mapping

import numpy as np

from agloss.analyses.charts import MOST_SHADES, Axis, Chart, Series, Style
from agloss.analyses.loss_model.outcomes import Run
from agloss.analyses.presentation.claims_chart import layer_words
from agloss.analyses.presentation.statistics import Outcome, interval_headings
from agloss.analyses.presentation.wording import ALL_SECTORS
from agloss.analyses.report import Format, Heading, Table
from agloss.core.aggregate.variables import TOTAL, Key, Measure, Variable
from agloss.data import formatting
from agloss.data.language import _

_MOST_BARS = 12
_HALF_HEIGHT = 0.32


def layers_chart(run: Run, outcomes: Mapping[Key, Outcome]) -> Chart | None:
    """Each sector's expected cost, split by layer. Unlike percentiles, means add up."""
    sectors, layers = run.prepared.sectors, run.prediction.book.layers
    if len(sectors) == 1 and layers == 1:
        return None
    variables = [Variable(Measure.LAYER_COST, layer + 1) for layer in range(layers)] if layers > 1 else [TOTAL]
    indices = list(range(len(sectors))) if run.has_sectors else [None]
    costs = np.array([[outcomes[Key(index, each)].summary.mean for each in variables] for index in indices])
    order = np.argsort(costs.sum(axis=1), kind="stable")
    names, costs = [sectors[index].name or _("All claims") for index in order], costs[order]
    if len(names) > _MOST_BARS:
        others = len(names) - _MOST_BARS + 1
        names = [_("The other {count} sectors").format(count=others), *names[others:]]
        costs = np.vstack([costs[:others].sum(axis=0), costs[others:]])

    ends, middle = np.cumsum(costs, axis=1), np.arange(len(names), dtype=float)
    series = []
    for layer in range(layers):
        label = _layer_label(run, layer + 1) if layers > 1 else ""
        tips = tuple(
            "\n".join(filter(None, [name, label, _("Expected cost: {cost}").format(cost=formatting.number(cost))]))
            for name, cost in zip(names, costs[:, layer], strict=True)
        )
        series.append(
            Series(
                label if layers <= MOST_SHADES else "",
                Style.BLOCKS,
                ends[:, layer] - costs[:, layer],
                middle - _HALF_HEIGHT,
                shade=layer,
                x_end=ends[:, layer],
                y_end=middle + _HALF_HEIGHT,
                tips=tips,
            )
        )
    x = Axis(_("Expected cost, in the file's currency"), limits=(0, 1.05 * ends.max()))
    name, title = (_("Layers"), _("Expected cost by sector and layer"))
    if layers == 1:
        name, title = _("Sectors"), _("Expected cost by sector")
    remark = _("The layers run from the lowest, at the left, to the highest.") if layers > MOST_SHADES else ""
    return Chart(name, title, x, Axis("", categories=tuple(names)), tuple(series), remark=remark)


def total_table(total: Outcome) -> Table:
    percents = sorted({*total.percentiles, 5, 95, 99.5})
    figures = [
        *(total.statistics[name] for name in ("mean", "sd")),
        *map(total.percentile, percents),
        *(total.tvar(percent) for percent in percents if percent >= 95),
    ]
    headings = [Heading("statistic", _("Statistic"), Format.TEXT), Heading("value", _("Estimate"))]
    headings += interval_headings(total)
    rows = [(each.label, each.value, each.lower, each.upper)[: len(headings)] for each in figures]
    remark = _(
        "Percentile 95 is the total that is exceeded in one period out of 20, and TVaR 95 the average of those periods."
    )
    if total.interval:
        remark += " " + _("A confidence interval (CI) says how well the history pins a figure down.")
    return Table.of("total", total.title, headings, rows, remark=remark)


def sector_tables(run: Run, outcomes: Mapping[Key, Outcome]) -> Iterator[Table]:
    """For all sectors and for each: every variable's expected value and 1-in-200 figure, with their intervals."""
    for sector in dict.fromkeys(key.sector for key in outcomes):
        own = {key: outcome for key, outcome in outcomes.items() if key.sector == sector}
        total = own[Key(sector, TOTAL)]
        bounds = interval_headings(total)
        headings = [
            Heading("variable", _("Variable"), Format.TEXT),
            Heading("mean", _("Expected")),
            *bounds,
            Heading("sd", _("Standard\ndeviation")),
            Heading("p99.5", _("1 in 200")),
            *bounds,
        ]
        rows = []
        for key, outcome in own.items():
            mean, rare = outcome.statistics["mean"], outcome.percentile(99.5)
            mean_cells = (mean.value, mean.lower, mean.upper)[: len(bounds) + 1]
            rare_cells = (rare.value, rare.lower, rare.upper)[: len(bounds) + 1]
            rows.append((_with_bounds(run, key, outcome), *mean_cells, outcome.summary.sd, *rare_cells))
        title = _("Every variable")
        if run.has_sectors:
            title = f"{title} · {total.sector or _(ALL_SECTORS)}"
        yield Table.of("variables", title, headings, rows)


def _layer_label(run: Run, layer: int) -> str:
    label = _("Layer {number}").format(number=layer)
    if len({sector.data.cuts for sector in run.prepared.sectors}) > 1:
        return label
    return f"{label}: {layer_words(run.prepared.sectors[0].data.cuts, layer)}"


def _with_bounds(run: Run, key: Key, outcome: Outcome) -> str:
    is_cost = key.variable.measure is Measure.LAYER_COST
    return f"{outcome.label} · {run.layer_bounds(key)}" if is_cost else outcome.label
