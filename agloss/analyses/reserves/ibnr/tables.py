"""The tables of the reserve for unreported claims."""

from dataclasses import dataclass

import numpy as np

from agloss.analyses.fitting.tables import parameter_headings, parameter_rows
from agloss.analyses.framework.report import Format, Heading, Table
from agloss.analyses.reserves.ibnr.estimation import WHOLE, Estimation
from agloss.analyses.reserves.ibnr.options import DEGREES
from agloss.core.engines.exact import exact_summary
from agloss.core.estimation.summary import Levels, Summary
from agloss.core.reserving.ibnr import Forecast
from agloss.core.work import Work
from agloss.text.language import _


@dataclass(frozen=True)
class Solver:
    """The distribution of a forecast's figure."""

    levels: Levels
    work: Work

    def summary(self, forecast: Forecast, group: int = WHOLE, *, counted: bool = False) -> Summary:
        return exact_summary(forecast.compound(group, counted=counted), self.levels, self.work).summary

    def percentiles(self, summary: Summary, *percents: float) -> list[float]:
        return [float(summary.figures.quantiles[0, self.levels.column(percent)]) for percent in percents]


def _range_headings() -> list[Heading]:
    return [Heading("p5", _("90% range\nfrom")), Heading("p95", _("\nto"))]


def methods_table(estimation: Estimation, solver: Solver, reserve: Summary) -> Table:
    words = {"marked-poisson": _("The model"), "product-limit": _("Product-limit delay")}
    headings = [
        Heading("method", _("Method"), Format.TEXT, words),
        Heading("count", _("Claims")),
        Heading("amount", _("Reserve")),
        Heading("sd", _("Standard\ndeviation")),
        *_range_headings(),
        Heading("p99.5", _("1-in-200\nfigure")),
    ]
    forecasts = estimation.forecast, estimation.product_limit
    summaries = reserve, solver.summary(estimation.product_limit)
    rows = [
        (method, each.count(WHOLE), each.amount(WHOLE), summary.sd, *solver.percentiles(summary, 5, 95, 99.5))
        for method, each, summary in zip(words, forecasts, summaries, strict=True)
    ]
    return Table.of("ibnr", _("The reserve"), headings, rows, in_summary=True)


def years_table(estimation: Estimation, solver: Solver) -> Table:
    headings = [
        Heading("year", _("Occurred"), Format.TEXT),
        Heading("known", _("Claims\nknown"), Format.EXACT),
        Heading("count", _("Claims\nto come"), Format.DECIMALS),
        Heading("known_amount", _("Amount\nknown")),
        Heading("amount", _("Reserve")),
        *_range_headings(),
    ]
    forecast, rows = estimation.forecast, []
    for group, year in enumerate(estimation.cells.years, start=1):
        solver.work.check()
        own, count = estimation.occurrence.groups[group], forecast.count(group)
        ends = solver.percentiles(solver.summary(forecast, group), 5, 95) if count > 0.01 else [0, 0]
        amount = forecast.amount(group) if count > 1e-9 else 0
        rows.append((year, own @ estimation.occurrence.counts, count, own @ estimation.known_amounts, amount, *ends))
    return Table.of("years", _("By year of occurrence"), headings, rows, in_summary=True)


def score_table(estimation: Estimation, solver: Solver) -> Table:
    words = {"count": _("Number of claims"), "amount": _("Amount")}
    headings = [
        Heading("variable", _("Variable"), Format.TEXT, words),
        Heading("expected", _("Expected")),
        *_range_headings(),
        Heading("outcome", _("Came")),
        Heading("error", _("Error"), Format.CHANGE),
        Heading("held", _("In range"), Format.TEXT, {True: _("yes"), False: _("no")}),
    ]
    rows, title = [], _("Against what came afterwards")
    if outcome := estimation.outcome:
        for variable, came in (("count", outcome.claims), ("amount", outcome.amount)):
            summary = solver.summary(outcome.forecast, counted=variable == "count")
            low, high = solver.percentiles(summary, 5, 95)
            rows.append(
                (
                    variable,
                    summary.mean,
                    low,
                    high,
                    came,
                    summary.mean / came - 1 if came else None,
                    low <= came <= high,
                )
            )
    remark = _("Only the part of the reserve that was expected by the file's last date is compared.")
    return Table.of("score", title, headings, rows, shown=bool(rows), in_summary=True, remark=remark)


def delay_table(estimation: Estimation) -> Table:
    rows = list(parameter_rows(estimation.fit.fit)) if estimation.fit else []
    return Table.of("delay", estimation.valuation.delay_axis, parameter_headings(), rows, shown=bool(rows))


def rates_table(estimation: Estimation) -> Table:
    words = {name: _(text) for name, text in DEGREES.items()} | {"exposure": _("As the exposure")}
    headings = [
        Heading("claim_rate", _("Rate"), Format.TEXT, words),
        Heading("bic", _("BIC above\nthe best"), Format.DECIMALS),
        Heading("count", _("Claims\nto come")),
    ]
    model = estimation.model
    to_come = 1 - model.delay.within(estimation.occurrence.elapsed)[0]
    rows = [
        (rate_name(each.degree), each.bic - model.intensity.bic, each.claims @ to_come)
        for each in estimation.intensities(model.delay)
    ]
    return Table.of("rates", _("The claim rate"), headings, rows, shown=len(rows) > 1)


def rate_name(degree: int | None) -> str:
    return "exposure" if degree is None else list(DEGREES)[degree]


def costs_table(estimation: Estimation) -> Table:
    bands, half = estimation.bands, estimation.valuation.rounding / 2
    headings = [
        Heading("from", _("Delay from")),
        Heading("to", _("To"), words={np.inf: _("no limit")}),
        Heading("claims", _("Claims\nknown"), Format.EXACT),
        Heading("mean", _("Mean cost")),
    ]
    ends = np.append(0, bands.cuts + half), np.append(bands.cuts - half, np.inf)
    return Table.of("costs", _("Cost by delay"), headings, zip(*ends, bands.claims, bands.means, strict=True))
