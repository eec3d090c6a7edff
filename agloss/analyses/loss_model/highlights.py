"""What a printed report of the loss model shows, and the chart that stacks its layers."""

from collections.abc import Iterator, Mapping

import numpy as np

from agloss.analyses.framework.charts import MOST_SHADES, Axis, Chart, Series, Style
from agloss.analyses.framework.report import Format, Heading, Table
from agloss.analyses.loss_model.outcomes import Run
from agloss.analyses.presentation.claims_chart import layer_words
from agloss.analyses.presentation.statistics import Outcome, interval_headings
from agloss.analyses.presentation.wording import ALL_SECTORS
from agloss.core.engines.variables import TOTAL, Key, Measure, Variable
from agloss.text import formatting
from agloss.text.language import _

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
    if not np.isfinite(costs).all():
        return None
    order = np.argsort(costs.sum(axis=1), kind="stable")
    names, costs = [sectors[index].name or _("All claims") for index in order], costs[order]
    remarks = [_("The layers run from the lowest, at the left, to the highest.")] * (layers > MOST_SHADES)
    if len(names) > _MOST_BARS:
        text = _("These are the {count} costliest sectors; the others come to {cost}.")
        remarks.append(text.format(count=_MOST_BARS, cost=formatting.number(costs[:-_MOST_BARS].sum())))
        names, costs = names[-_MOST_BARS:], costs[-_MOST_BARS:]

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
    return Chart(name, title, x, Axis("", categories=tuple(names)), tuple(series), remark=" ".join(remarks))


def total_table(total: Outcome) -> Table:
    percents = sorted({*total.percentiles, 5, 95, 99.5})
    figures = [
        *(total.statistics[name] for name in ("mean", "sd" if total.summary.sd < np.inf else "iqr")),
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
    """The sectors' totals; then every variable of all sectors, and of each one if they are few."""
    sectors = list(dict.fromkeys(key.sector for key in outcomes))
    if run.has_sectors:
        totals = {
            outcome.sector or _(ALL_SECTORS): outcome for key, outcome in outcomes.items() if key.variable == TOTAL
        }
        remark = _(
            "Expected values add up over the sectors. The 1-in-200 figures do not, as bad periods seldom coincide."
        )
        if len(sectors) > _MOST_BARS + 1:
            remark += " " + _("The workbook has every variable of each sector.")
            sectors = sectors[:1]
        yield _figures_table(_("Total cost by sector"), _("Sector"), totals, remark)
    for sector in sectors:
        own = {_with_bounds(run, key, outcome): outcome for key, outcome in outcomes.items() if key.sector == sector}
        title = _("Every variable")
        if run.has_sectors:
            title = f"{title} · {outcomes[Key(sector, TOTAL)].sector or _(ALL_SECTORS)}"
        remark = _(
            "A layer is the slice of every claim between two cut points, as an excess-of-loss cover pays it. "
            "A band sorts the claims by size, and adds up the whole of each that lies between the same two."
        )
        yield _figures_table(title, _("Variable"), own, remark * (sector is None and run.prediction.book.layers > 1))


def _figures_table(title: str, label: str, outcomes: Mapping[str, Outcome], remark: str) -> Table:
    first = next(iter(outcomes.values()))
    bounds = interval_headings(first)
    rare_bounds = [] if first.percentile(99.5).lower is None else bounds
    # Where the standard deviation is infinite, a spread that is finite takes its place.
    has_sd = all(outcome.summary.sd < np.inf for outcome in outcomes.values())
    headings = [
        Heading("name", label, Format.TEXT),
        Heading("mean", _("Expected")),
        *bounds,
        Heading("sd", _("Standard\ndeviation")) if has_sd else Heading("iqr", _("Interquartile\nrange")),
        Heading("p99.5", _("1 in 200")),
        *rare_bounds,
    ]
    rows = []
    for name, outcome in outcomes.items():
        mean, rare = outcome.statistics["mean"], outcome.percentile(99.5)
        mean_cells = (mean.value, mean.lower, mean.upper)[: len(bounds) + 1]
        rare_cells = (rare.value, rare.lower, rare.upper)[: len(rare_bounds) + 1]
        rows.append((name, *mean_cells, outcome.statistics["sd" if has_sd else "iqr"].value, *rare_cells))
    return Table.of("figures", title, headings, rows, remark=remark)


def _layer_label(run: Run, layer: int) -> str:
    label = _("Layer {number}").format(number=layer)
    if len({sector.data.cuts for sector in run.prepared.sectors}) > 1:
        return label
    return f"{label}: {layer_words(run.prepared.sectors[0].data.cuts, layer)}"


def _with_bounds(run: Run, key: Key, outcome: Outcome) -> str:
    is_cost = key.variable.measure is Measure.LAYER_COST
    return f"{outcome.label} · {run.layer_bounds(key)}" if is_cost else outcome.label
