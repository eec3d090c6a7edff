"""A variable's statistics as named rows, and the tables made of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from agloss.analyses.framework.report import Format, Heading, Overview, Table
from agloss.analyses.presentation.wording import ALL_SECTORS
from agloss.core.caching import cached_property
from agloss.core.engines.variables import Measure, Variable
from agloss.core.estimation.intervals import Interval
from agloss.core.estimation.summary import Figures, Levels, Summary
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import Note, info, listed


@dataclass(frozen=True)
class Statistic:
    name: str
    label: str
    value: float
    lower: float | None = None
    upper: float | None = None


@dataclass(frozen=True)
class Outcome:
    """One variable of one sector, ready to be shown."""

    sector: str | None
    variable: Variable
    label: str  # the same in every sector
    title: str  # with the sector and its cut points
    axis: str
    summary: Summary
    interval: Interval | None
    levels: Levels
    percentiles: tuple[float, ...]
    confidence: float
    observed: bool  # from a sample, as against predicted
    beside_mean: tuple[Statistic, ...] = ()
    beside_percentiles: tuple[Statistic, ...] = ()
    noisy: bool = False  # its distribution is known only from a simulation

    @cached_property
    def statistics(self) -> dict[str, Statistic]:
        rows = [*self._centre(), *self._tail(), *self._spread(), *self._shape()]
        return {row.name: row for row in rows}

    def percentile(self, percent: float, name: str = "", label: str = "") -> Statistic:
        values = [figures.quantiles[0, self.levels.column(percent)] for figures in self._figures]
        label = label or _("Percentile {percent}").format(percent=formatting.exact(percent))
        return _with_interval(name or f"p{percent:.10g}", label, values)

    def tvar(self, percent: float) -> Statistic:
        values = [figures.tvars[0, self.levels.column(percent)] for figures in self._figures]
        return _with_interval(
            f"tvar{percent:.10g}", _("TVaR {percent}").format(percent=formatting.exact(percent)), values
        )

    @property
    def _figures(self) -> list[Figures]:
        return [self.summary.figures, *((self.interval.lower, self.interval.upper) if self.interval else ())]

    def _centre(self) -> Iterator[Statistic]:
        yield _with_interval("mean", _("Mean"), [figures.mean[0] for figures in self._figures])
        yield from self.beside_mean
        yield _with_interval("sd", _("Standard deviation"), [figures.sd[0] for figures in self._figures])
        yield self.percentile(50, "median", _("Median"))
        yield _with_interval("prob_zero", _("Chance of zero"), [figures.prob_zero[0] for figures in self._figures])

    def _tail(self) -> Iterator[Statistic]:
        yield from map(self.percentile, sorted(self.percentiles))
        yield from self.beside_percentiles
        yield from map(self.tvar, sorted(self.percentiles))

    def _spread(self) -> Iterator[Statistic]:
        summary = self.summary
        lower, upper = self.percentile(25, "q1", _("Lower quartile")), self.percentile(75, "q3", _("Upper quartile"))
        yield from (lower, upper)
        yield Statistic("iqr", _("Interquartile range"), upper.value - lower.value)
        yield Statistic("min", _("Smallest seen") if self.observed else _("Smallest simulated"), summary.minimum)
        yield Statistic("max", _("Largest seen") if self.observed else _("Largest simulated"), summary.maximum)
        yield Statistic("range", _("Range"), summary.maximum - summary.minimum)
        yield Statistic("variance", _("Variance"), summary.sd**2)
        yield Statistic("mean_absolute_deviation", _("Mean abs. deviation"), summary.mean_absolute_deviation)
        yield Statistic(
            "cv", _("Coeff. of variation"), summary.sd / summary.mean if 0 < summary.mean < np.inf else np.nan
        )

    def _shape(self) -> Iterator[Statistic]:
        summary = self.summary
        yield Statistic("geometric_mean", _("Geometric mean"), summary.geometric_mean)
        yield Statistic("skewness", _("Skewness"), summary.skewness)
        yield Statistic("kurtosis", _("Excess kurtosis"), summary.kurtosis)
        if size := summary.size:
            yield Statistic("standardised_skewness", _("Skewness, standardised"), summary.skewness / np.sqrt(6 / size))
            yield Statistic("standardised_kurtosis", _("Kurtosis, standardised"), summary.kurtosis / np.sqrt(24 / size))
            yield Statistic("n", _("Sample size") if self.observed else _("Simulated periods"), size)


def _with_interval(name: str, label: str, values: list[float]) -> Statistic:
    """An interval always holds its estimate, which simulation noise could otherwise leave just outside it."""
    has_bounds = len(values) > 1 and not np.isnan(values[1])
    return Statistic(name, label, float(values[0]), *((float(min(values)), float(max(values))) if has_bounds else ()))


def sector_heading() -> Heading:
    return Heading("sector", _("Sector"), Format.TEXT, {None: _(ALL_SECTORS)}, optional=True)


def variable_headings() -> list[Heading]:
    measures = {
        Measure.TOTAL: _("Total"),
        Measure.COUNT: _("Number of claims"),
        Measure.LAYER_COST: _("Slice of every claim"),
        Measure.AMOUNT: _("Amount"),
        Measure.GAP: _("Gap"),
        Measure.UNIT_COUNT: _("Claims in a unit of time"),
    }
    return [
        sector_heading(),
        Heading("variable", _("Variable"), Format.TEXT, measures),
        Heading("layer", _("Layer"), Format.EXACT, optional=True),
    ]


def statistics_table(outcomes: Sequence[Outcome]) -> Table:
    """Every statistic of every variable, for programs."""
    labels = {row.name: row.label for each in reversed(outcomes) for row in each.statistics.values()}
    headings = [
        *variable_headings(),
        Heading("statistic", _("Statistic"), Format.TEXT, labels),
        Heading("value", _("Estimate")),
        Heading("lower", _("Lower")),
        Heading("upper", _("Upper")),
    ]
    rows = (
        (each.sector, each.variable.measure, each.variable.layer, row.name, row.value, row.lower, row.upper)
        for each in outcomes
        for row in each.statistics.values()
    )
    return Table.of("statistics", _("Statistics"), headings, rows, shown=False)


def interval_headings(outcome: Outcome) -> list[Heading]:
    lower = _("{percent}% CI\nfrom").format(percent=formatting.exact(outcome.confidence))
    headings = [Heading("lower", lower, words={None: ""}), Heading("upper", _("\nto"), words={None: ""})]
    return headings if outcome.interval else []


def outcome_table(outcome: Outcome) -> Table:
    """One variable's statistics, for people."""
    headings = [Heading("statistic", _("Statistic"), Format.TEXT), Heading("value", _("Estimate"))]
    headings += interval_headings(outcome)
    # The TVaR of a low percentile is close to the mean, and nobody asks for it.
    shown = [
        row for row in outcome.statistics.values() if not (row.name.startswith("tvar") and float(row.name[4:]) < 75)
    ]
    rows = [(row.label, row.value, row.lower, row.upper)[: len(headings)] for row in shown]
    chances = frozenset(index for index, row in enumerate(shown) if row.name == "prob_zero")
    return Table.of("outcome", outcome.title, headings, rows, percent_rows=chances)


def overview(outcomes: Sequence[Outcome], compared: dict[str, str]) -> Overview:
    """Variables down and sectors across, for each statistic in `compared` (from its name to its title)."""
    sectors = list(dict.fromkeys(each.sector for each in outcomes))
    labels = list(dict.fromkeys(each.label for each in outcomes))
    topic_at = {
        (labels.index(each.label), sectors.index(each.sector) + 1): index for index, each in enumerate(outcomes)
    }
    headings = [Heading("variable", "", Format.TEXT)]
    whole = _(ALL_SECTORS) if len(sectors) > 1 else _("All claims")
    headings += [Heading(sector or "", sector or whole, words={None: ""}) for sector in sectors]

    def value(row: int, column: int, name: str) -> float | None:
        if (row, column) not in topic_at:
            return None
        outcome = outcomes[topic_at[row, column]]
        if name.startswith("p9"):
            return outcome.percentile(float(name[1:])).value
        return outcome.statistics[name].value if name in outcome.statistics else None

    def table(name: str, title: str) -> Table:
        columns = range(1, len(headings))
        rows = [(label, *(value(row, column, name) for column in columns)) for row, label in enumerate(labels)]
        chances = frozenset(range(len(rows)) if name == "prob_zero" else ())
        return Table.of(name, title, headings, rows, percent_rows=chances)

    return Overview(tuple(table(name, title) for name, title in compared.items()), topic_at)


def undefined_notes(outcomes: Sequence[Outcome]) -> Iterator[Note]:
    names = {row.label: None for each in outcomes for row in each.statistics.values() if np.isnan(row.value)}
    if names:
        text = _(
            "Some statistics are left empty because they are undefined: {names}. A variable that never varies, "
            "or has no variance, has no shape; and one that was neither observed nor "
            "simulated has no smallest or largest value."
        )
        yield info("undefined", text.format(names=listed(name.lower() for name in names)))
