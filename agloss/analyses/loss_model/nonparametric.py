"""A prediction from fitted distributions, set beside the one from the claims alone."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from agloss.analyses.framework.report import Format, Heading, Table
from agloss.analyses.loss_model.outcomes import Run
from agloss.analyses.presentation.statistics import Outcome, variable_headings
from agloss.core.engines.variables import TOTAL, Key, Measure
from agloss.core.estimation.distribution import Distribution
from agloss.text import formatting
from agloss.text.language import _


def other_prediction(run: Run, key: Key) -> tuple[str, Distribution] | None:
    summary = run.prediction.nonparametric.get(key)
    return (_names(run)[1], summary.distribution) if summary and _differs(run, key) else None


def comparison_sentence(run: Run) -> Iterator[str]:
    if summary := run.prediction.nonparametric.get(Key(None, TOTAL)):
        rare = summary.figures.quantiles[0, run.prediction.book.levels.column(99.5)]
        text = _("{model}, the expected total is {mean} and the 1-in-200 figure {rare}.")
        yield text.format(model=_names(run)[1], mean=formatting.number(summary.mean), rare=formatting.number(rare))


def comparison_table(run: Run, outcomes: Mapping[Key, Outcome]) -> Table:
    """The totals and the layers' costs."""
    labels, rows = {}, []
    for key, outcome in outcomes.items():
        is_main = key.variable == TOTAL or (key.variable.measure is Measure.LAYER_COST and key.sector is None)
        if is_main and _differs(run, key):
            plain = replace(outcome, summary=run.prediction.nonparametric[key], interval=None)
            own, other = (
                [each.statistics["mean"], each.percentile(99.5), each.tvar(99.5)] for each in (outcome, plain)
            )
            for fitted, alone in zip(own, other, strict=True):
                labels[fitted.name] = fitted.label
                change = fitted.value / alone.value - 1 if alone.value else None
                variable = (outcome.sector, key.variable.measure, key.variable.layer)
                rows.append((*variable, fitted.name, fitted.value, alone.value, change))
    fitted_name, plain_name = _names(run)
    headings = [
        *variable_headings(),
        Heading("statistic", _("Statistic"), Format.TEXT, labels),
        Heading("value", fitted_name),
        Heading("nonparametric", plain_name),
        Heading("change", _("Change"), Format.CHANGE),
    ]
    return Table.of("comparison", _("The two predictions"), headings, rows, shown=bool(rows), in_summary=bool(rows))


def _differs(run: Run, key: Key) -> bool:
    book = run.prediction.book
    if not run.prediction.nonparametric:
        return False
    return book.has_fitted_distributions if key.sector is None else book.sectors[key.sector].nonparametric is not None


def _names(run: Run) -> tuple[str, str]:
    if any(sector.severity.family or sector.count_fit for sector in run.prediction.book.sectors):
        return _("With fitted models"), _("Without fitted models")
    return _("With the tail"), _("Without the tail")
