"""Analysis → Distributions → The total by classical methods."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.special import expit

from agloss.analyses.fitting.inputs import Inputs
from agloss.analyses.fitting.methods import MethodResults
from agloss.analyses.fitting.names import model_name
from agloss.analyses.fitting.options import METHODS, CompoundOptions
from agloss.analyses.fitting.tables import parameter_headings, parameter_rows
from agloss.analyses.fitting.typed import describe
from agloss.analyses.framework.analysis import Analysis, Menu, Request
from agloss.analyses.framework.basis import basis_of
from agloss.analyses.framework.charts import Axis, Chart, Scale, Series, Style, Tone
from agloss.analyses.framework.common_options import SampleOverrides
from agloss.analyses.framework.options import dump_options
from agloss.analyses.framework.report import Format, Heading, Report, Table, Topic
from agloss.analyses.presentation.distribution_charts import return_period_axis
from agloss.analyses.presentation.wording import warnings_first
from agloss.core.classical.problem import Answer, Caveat, Problem
from agloss.core.estimation.summary import Levels
from agloss.core.fitting.distributions import mean_count
from agloss.core.work import Work
from agloss.data.limits import MOST_CLAIMS_IN_PERIOD
from agloss.data.time.timeline import Horizon
from agloss.text import formatting
from agloss.text.language import N_, Phrase, _
from agloss.text.messages import InputError

_CURVE_LEVELS = expit(np.linspace(-6.2, 6.2, 250))


def run(request: Request[CompoundOptions, SampleOverrides], work: Work) -> Iterator[Report]:
    options, inputs = request.options, Inputs(request, work.part(0, 0.1))
    severity, amounts = inputs.severity()
    frequency = inputs.frequency()
    if mean_count(frequency)[0] > MOST_CLAIMS_IN_PERIOD or not 1e-40 < severity.amounts.distribution.mean[0] < 1e40:
        raise InputError(_("The claims are too many, too large or too small to compute with. Check the parameters."))
    problem = Problem(frequency, severity, Levels.of(options.percentiles), np.array(options.survival_at, dtype=float))
    comparison = MethodResults.of(problem, options, work.part(0.1, 1))

    charts = _charts(comparison)
    side_by_side = [_side_by_side(comparison, options, errors=errors) for errors in (False, True)]
    survival, fits, methods = _survival_table(comparison), _fits_table(inputs), _methods_table(comparison)
    distributions = _("The number of claims is {frequency}, and a claim's amount is {severity}.").format(
        frequency=describe(frequency, formatting.number),
        severity=describe(amounts, formatting.number) if amounts else _("as in the table given"),
    )
    fitted = {part: model_name(each.fit.families) for part, each in inputs.fits.items()}
    yield Report(
        COMPOUND.name,
        _answer(comparison, inputs.period),
        distributions,
        dump_options(replace(options, step=comparison.step, methods=tuple(comparison.outcomes))) | fitted,
        warnings_first([*comparison.notes(options), *inputs.notes]),
        (methods, survival, *side_by_side, fits, _moments_table(problem), _statistics_table(comparison, options)),
        (Topic(_("The total"), charts),),
        highlights=(methods, *charts[:2], *side_by_side, *(table for table in (survival, fits) if table.shown)),
        basis=basis_of(inputs.ledger) if inputs.ledger else None,
    )


def _figures(answer: Answer, problem: Problem, options: CompoundOptions) -> Iterator[tuple[str, str, float]]:
    """Each statistic's name, label and value."""
    figures, column = answer.figures, problem.levels.column
    yield "mean", _("Mean"), figures.mean[0]
    yield "sd", _("Standard deviation"), figures.sd[0]
    yield "median", _("Median"), figures.quantiles[0, column(50)]
    for name, label, values in (
        ("p", _("Percentile {percent}"), figures.quantiles),
        ("tvar", _("TVaR {percent}"), figures.tvars),
    ):
        for percent in sorted(set(options.percentiles)):
            yield f"{name}{percent:.10g}", label.format(percent=formatting.exact(percent)), values[0, column(percent)]


def _error(value: float, exact: float) -> float | None:
    return value / exact - 1 if 0 < exact < np.inf else None


def _method_heading() -> Heading:
    return Heading("method", _("Method"), Format.TEXT, {method: _(words) for method, words in METHODS.items()})


def _rare(answer: Answer, problem: Problem) -> float:
    return float(answer.figures.quantiles[0, problem.levels.column(99.5)])


def _answer(comparison: MethodResults, period: Horizon | None) -> str:
    problem = comparison.problem
    text = _("The total is expected to be {mean}, with a 1-in-200 chance of more than {rare}.")
    if np.isinf(problem.mean):
        text = _("The total has no mean. There is a 1-in-200 chance of more than {rare}.")
    text = text.format(mean=formatting.number(problem.mean), rare=formatting.number(_rare(comparison.exact, problem)))
    return text + " " + _("That is for {period}.").format(period=period.next) if period else text


def _methods_table(comparison: MethodResults) -> Table:
    problem, rows = comparison.problem, []
    for method, each in comparison.outcomes.items():
        rare = np.nan if isinstance(each, Caveat) else _rare(each, problem)
        caveat = each if isinstance(each, Caveat) else next(iter(each.caveats), None)
        rows.append((method, rare, _error(rare, _rare(comparison.exact, problem)), caveat and caveat.name.lower()))
    causes = {caveat.name.lower(): comparison.cause(caveat) for caveat in Caveat}
    headings = [
        _method_heading(),
        Heading("p99.5", _("1-in-200\nfigure"), Format.PRECISE),
        Heading("error", _("Error"), Format.ERROR),
        Heading("caveat", _("Beware"), Format.TEXT, {None: "", **causes}, optional=True),
    ]
    return Table.of("methods", _("The methods"), headings, rows, in_summary=True)


def _side_by_side(comparison: MethodResults, options: CompoundOptions, *, errors: bool) -> Table:
    problem = comparison.problem
    answers = {method: each for method, each in comparison.answers.items() if not (errors and method == "fft")}
    columns = [[value for _name, _label, value in _figures(each, problem, options)] for each in answers.values()]
    rows = [
        (Phrase.of(label, name), *(_error(column[index], exact) if errors else column[index] for column in columns))
        for index, (name, label, exact) in enumerate(_figures(comparison.exact, problem, options))
        if not (name.startswith("tvar") and float(name[4:]) < 90)
        and not (name == "median" and 50 in options.percentiles)
    ]
    form = Format.ERROR if errors else Format.NUMBER
    headings = [Heading("statistic", _("Statistic"), Format.TEXT)]
    headings += [Heading(method, _(METHODS[method]).replace(" ", "\n", 1), form) for method in answers]
    name, title = ("errors", _("Errors against the exact result")) if errors else ("side_by_side", _("Side by side"))
    return Table.of(name, title, headings, rows, shown=bool(answers), in_summary=not errors)


def _statistics_table(comparison: MethodResults, options: CompoundOptions) -> Table:
    exact = list(_figures(comparison.exact, comparison.problem, options))
    headings = [
        _method_heading(),
        Heading("statistic", _("Statistic"), Format.TEXT, {name: label for name, label, _value in exact}),
        Heading("value", _("Estimate")),
        Heading("error", _("Error"), Format.ERROR),
    ]
    rows = [
        (method, name, value, _error(value, true[2]))
        for method, answer in comparison.answers.items()
        for (name, _label, value), true in zip(_figures(answer, comparison.problem, options), exact, strict=True)
    ]
    return Table.of("statistics", _("Statistics"), headings, rows, shown=False)


def _survival_table(comparison: MethodResults) -> Table:
    headings = [
        Heading("amount", _("Total above"), Format.EXACT),
        _method_heading(),
        Heading("survival", _("Chance"), Format.PERCENT),
        Heading("error", _("Error"), Format.ERROR),
    ]
    rows = [
        (amount, method, answer.survival[index], _error(answer.survival[index], comparison.exact.survival[index]))
        for index, amount in enumerate(comparison.problem.amounts)
        for method, answer in comparison.answers.items()
    ]
    return Table.of("survival", _("The chance of a larger total"), headings, rows, shown=bool(rows), in_summary=True)


def _fits_table(inputs: Inputs) -> Table:
    words = {"frequency": _("Number of claims"), "severity": _("Amount")}
    headings = [Heading("variable", _("Variable"), Format.TEXT, words), *parameter_headings()]
    rows = [(part, *row) for part, checked in inputs.fits.items() for row in parameter_rows(checked.fit)]
    return Table.of("parameters", _("The fitted parameters"), headings, rows, shown=bool(rows))


def _moments_table(problem: Problem) -> Table:
    figures = {
        "claims": (_("Expected claims"), problem.counts.cumulants[0, 0]),
        "mean_claim": (_("Mean claim"), problem.severity.amounts.moments[0, 0]),
        "prob_zero": (_("Chance of zero"), problem.compound.prob_zero[0]),
        "skewness": (_("Skewness"), problem.standardised(3)),
        "kurtosis": (_("Excess kurtosis"), problem.standardised(4)),
    }
    labels = {name: label for name, (label, _value) in figures.items()}
    headings = [Heading("statistic", _("Statistic"), Format.TEXT, labels), Heading("value", _("Value"))]
    rows = [(name, value) for name, (_label, value) in figures.items()]
    return Table.of("moments", _("The total's shape"), headings, rows, percent_rows=frozenset({2}))


def _charts(comparison: MethodResults) -> tuple[Chart, ...]:
    exact = comparison.exact.distribution.quantile(_CURVE_LEVELS)[0]
    others = [method for method in METHODS if method != "fft"]
    curves = {
        method: each.distribution.quantile(_CURVE_LEVELS)[0]
        for method, each in comparison.answers.items()
        if method in others
    }
    high, periods = _CURVE_LEVELS >= 0.5, 1 / (1 - _CURVE_LEVELS)

    def lines(x: dict[str, np.ndarray], y: dict[str, np.ndarray]) -> tuple[Series, ...]:
        drawn = [Series(_(METHODS[each]), Style.LINE, x[each], y[each], shade=others.index(each)) for each in curves]
        return (*drawn, Series(_(METHODS["fft"]), Style.DASHES, x["fft"], y["fft"], Tone.NEUTRAL))

    def upper(values: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
        return {method: each[high & (exact > 0)] if exact.any() else each[high] for method, each in values.items()}

    totals = curves | {"fft": exact}
    errors = {method: (each - exact) / np.where(exact > 0, exact, np.inf) for method, each in totals.items()}
    x, at = return_period_axis(_("periods")), upper(dict.fromkeys(totals, periods))
    chances = Axis(_("Chance of this or less"), Scale.PERCENT, limits=(0, 1.02))
    return (
        Chart(_("Return period"), _("The total"), x, Axis(_("Total")), lines(at, upper(totals))),
        Chart(
            _("Errors"),
            _("Errors against the exact result"),
            x,
            Axis(_("Error"), Scale.PERCENT),
            lines(at, upper(errors)),
        ),
        Chart(
            _("Distribution"),
            _("The total"),
            Axis(_("Total")),
            chances,
            lines(totals, dict.fromkeys(totals, _CURVE_LEVELS)),
        ),
    )


COMPOUND = Analysis(
    "compound",
    N_("The total by classical methods"),
    Menu.FITTING,
    CompoundOptions,
    SampleOverrides,
    run,
    "compound.md",
    needs_claims=False,
)
