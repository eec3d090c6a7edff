"""The first step: what all the claims look like, by size and by year."""

from collections.abc import Iterator

import numpy as np

from agloss.analyses.extremes.claims import IndexedClaims
from agloss.analyses.framework.charts import Axis, Chart, Series, Style
from agloss.analyses.framework.report import Format, Heading, Table
from agloss.core.arrays import Flags, Floats, ratio
from agloss.core.estimation.bins import log_edges, round_edges
from agloss.core.estimation.estimate import FittedSample
from agloss.core.extremes.normality import normality_tests
from agloss.core.extremes.risk import LEVELS, historical_risk, lognormal_risk, normal_risk, tail_risk
from agloss.core.extremes.thresholds import Threshold
from agloss.core.work import Work
from agloss.data.time.schedules import Schedule
from agloss.text import formatting
from agloss.text.language import N_, _, phrase

_BINS = 40


class Survey:
    def __init__(self, gathered: IndexedClaims, fitted: FittedSample) -> None:
        self._gathered, self._fitted, estimate = gathered, fitted, fitted.estimate
        # The amounts as recorded.
        if gathered.sample.is_plain:
            self._values, self._counts = estimate.cells.low, estimate.groups.count
        else:
            self._values, counts = np.unique(gathered.sample.values, return_counts=True)
            self._counts = counts.astype(float)

    def summary_table(self) -> Table:
        distribution = self._fitted.estimate.distribution
        mean, deviation = distribution.mean[0], distribution.middle[0] - distribution.mean[0]
        square = distribution.mass[0] * deviation**2
        variance, size = square.sum(), len(self._fitted.sample)
        quantiles = distribution.quantile(np.array([0.25, 0.5, 0.75, 0.99]))[0]
        figures = {
            "n": (_("Claims"), size),
            "mean": (_("Mean"), mean),
            "sd": (_("Standard deviation"), np.sqrt(variance * size / max(size - 1, 1))),
            "skewness": (_("Skewness"), ratio(np.dot(square, deviation), variance**1.5, np.nan)),
            "kurtosis": (_("Excess kurtosis"), ratio(np.dot(square * deviation, deviation), variance**2, np.nan) - 3),
            "min": (_("Smallest"), self._values[0]),
            "q1": (_("Lower quartile"), quantiles[0]),
            "median": (_("Median"), quantiles[1]),
            "q3": (_("Upper quartile"), quantiles[2]),
            "p99": (_("Percentile 99"), quantiles[3]),
            "max": (_("Largest"), self._values[-1]),
        }
        labels = {name: label for name, (label, _value) in figures.items()}
        headings = [Heading("statistic", _("Statistic"), Format.TEXT, labels), Heading("value", _("Estimate"))]
        return Table.of(
            "summary", _("All claims"), headings, [(name, value) for name, (_label, value) in figures.items()]
        )

    def histograms(self) -> Iterator[Chart]:
        through = np.append(0, np.cumsum(self._counts))
        split = int(np.searchsorted(through[1:], 0.99 * through[-1])) + 1
        parts = (
            (_("All"), slice(None), True),
            (_("Lower 99%"), slice(split), False),
            (_("Top 1%"), slice(split, None), True),
        )
        for name, part, may_be_logarithmic in parts:
            values = self._values[part]
            if not len(values):
                continue
            logarithmic = bool(may_be_logarithmic and values[-1] > 15 * values[0] > 0)
            edges = (log_edges if logarithmic else round_edges)(values[[0, -1]], _BINS)
            counts = np.diff(through[(part.start or 0) + np.searchsorted(values, edges)])
            tip = _("{low} to under {high}: {count}")
            tips = tuple(
                tip.format(low=formatting.number(low), high=formatting.number(high), count=formatting.exact(count))
                for low, high, count in zip(edges[:-1], edges[1:], counts, strict=True)
            )
            x = Axis(_("Amount, as recorded"), logarithmic=logarithmic)
            y = Axis(_("Number of claims"), limits=(0, 1.08 * counts.max()), whole_numbers=True)
            yield Chart(
                name,
                _("Histogram of the claims"),
                x,
                y,
                (Series("", Style.BLOCKS, edges[:-1], counts, x_end=edges[1:], tips=tips),),
            )

    def normality_table(self, work: Work) -> Table:
        positive = slice(int(self._values[0] == 0), None)

        def test(variable: str) -> list[tuple[str, str, float, float]]:
            values, counts = self._values, self._counts
            found = (
                normality_tests(values, counts)
                if variable == "amount"
                else normality_tests(np.log(values[positive]), counts[positive])
            )
            return [(variable, each.name, each.statistic, each.p_value) for each in found]

        variables = {"amount": _("Amounts"), "log_amount": _("Their logarithms")}
        names = {
            "anderson-darling": "Anderson–Darling",
            "cramer-von-mises": "Cramér–von Mises",
            "lilliefors": "Lilliefors",
            "pearson": "Pearson",
        }
        headings = [
            Heading("variable", _("Of"), Format.TEXT, variables),
            Heading("test", _("Test"), Format.TEXT, names),
            Heading("statistic", _("Statistic")),
            Heading("p_value", _("p-value"), Format.CHANCE),
        ]
        rows = [row for own in work.map(test, list(variables)) for row in own]
        remark = _("Of the amounts as recorded. A small p-value rejects the normal distribution.")
        return Table.of("normality", _("Tests of normality"), headings, rows, shown=bool(rows), remark=remark)

    def years_table(self, exposure: Schedule | None) -> Table:
        gathered, columns = self._gathered, []
        if gathered.dating:
            years = gathered.blocks("year")
            figures = [years.claims, years.totals, ratio(years.totals, years.claims, np.nan)]
            names = [
                name if whole else phrase(N_("{year}, in part"), year=name)
                for name, whole in zip(years.names, years.whole, strict=True)
            ]
            columns = [names, *(each for figure in figures for each in (figure, _changes(figure, years.whole)))]
            columns.append(years.claims / self._exposures(exposure, years.edges) if exposure else np.nan * years.claims)
        headings = [Heading("year", _("Year"), Format.TEXT)]
        for key, label in (("claims", _("Claims")), ("total", _("Total")), ("mean", _("Mean"))):
            headings += [Heading(key, label), Heading(f"{key}_change", _("Change"), Format.CHANGE, {None: ""})]
        headings.append(Heading("claims_per_exposure", _("Claims per unit\nof exposure"), optional=True))
        return Table.of("years", _("By year, as recorded"), headings, zip(*columns, strict=True), shown=bool(columns))

    def risk_table(self, chosen: Threshold, seed: int) -> Table:
        distribution = self._fitted.estimate.distribution
        risks = {
            "normal": normal_risk(distribution),
            "historical": historical_risk(distribution),
            "simulated": lognormal_risk(distribution, seed),
            "tail": tail_risk(chosen, float(1 - distribution.cdf(np.array([chosen.value]))[0])),
        }
        names = {
            "normal": _("Normal"),
            "historical": _("Historical"),
            "simulated": _("Simulated, lognormal"),
            "tail": _("Fitted tail"),
        }
        headings = [
            Heading("level", _("Level (%)"), Format.EXACT),
            Heading("method", _("Method"), Format.TEXT, names),
            Heading("var", _("Value at risk")),
            Heading("expected_shortfall", _("Expected shortfall")),
        ]
        rows = [
            (round(100 * level, 6), name, risk.value_at_risk[place], risk.shortfall[place])
            for place, level in enumerate(LEVELS)
            for name, risk in risks.items()
        ]
        remark = _("Of one claim. The fitted tail says nothing below its threshold.")
        return Table.of("risk", _("Value at risk and expected shortfall"), headings, rows, remark=remark)

    def _exposures(self, exposure: Schedule, edges: Floats) -> Floats:
        assert self._gathered.dating
        stretches = self._gathered.dating.stretches()
        steps = stretches.placed(exposure, _("The exposure table")).steps(stretches.start, stretches.end)
        edges = np.clip(edges, stretches.start, stretches.end)
        return steps.mean(edges[:-1], edges[1:])


def _changes(values: Floats, whole: Flags) -> Floats:
    """From one whole year to the next."""
    return np.append(np.nan, np.where(whole[1:] & whole[:-1], ratio(values[1:], values[:-1], np.nan) - 1, np.nan))
