"""The tables that compare programmes."""

from collections.abc import Iterator
from dataclasses import astuple
from itertools import permutations

import numpy as np

from agloss.analyses.decisions.evaluation import Costs, Evaluation, Side
from agloss.analyses.decisions.options import PricingOptions
from agloss.analyses.framework.report import Format, Heading, Table
from agloss.analyses.presentation.statistics import Statistic
from agloss.text import formatting
from agloss.text.language import N_, _, phrase

NO_INSURANCE = N_("No insurance")


def statistics_table(evaluation: Evaluation, options: PricingOptions) -> Table:
    headings = [
        _programme_heading(),
        Heading("party", _("Party"), Format.TEXT, {"retained": _("Retained"), "ceded": _("Ceded")}),
        Heading("statistic", _("Statistic"), Format.TEXT, _labels(evaluation, options)),
        Heading("value", _("Estimate")),
        Heading("lower", _("Lower"), words={None: ""}),
        Heading("upper", _("Upper"), words={None: ""}),
    ]
    rows = [
        (costs.programme.name, party, each.name, each.value, each.lower, each.upper)
        for costs in evaluation.costs
        for party, side in (("retained", costs.retained), ("ceded", costs.ceded))
        for each in (*_statistics(side, options), *_priced(side), *_chances(costs))
    ]
    return Table.of("programmes", _("Statistics"), headings, rows, shown=False)


def sides_table(costs: Costs, total: Side, options: PricingOptions) -> Table:
    """One programme's retained and ceded cost, side by side."""
    sides = (costs.retained, costs.ceded, total)
    rows: list[tuple[str | float | None, ...]] = []
    for own in zip(*(_statistics(side, options) for side in sides), strict=True):
        if not (own[0].name.startswith("tvar") and float(own[0].name[4:]) < 75) and own[0].name != "prob_zero":
            rows.append((own[0].label, *(each.value for each in own)))
        if own[0].lower is not None:
            lower = _("   its {percent}% CI from").format(percent=formatting.exact(options.confidence))
            rows += [(lower, *(each.lower for each in own)), (_("   to"), *(each.upper for each in own))]
        if own[0].name == "mean":
            rows += [(each.label, None, each.value, None) for each in _priced(costs.ceded)]
    chances = [(each.label, None, each.value, None) for each in _chances(costs)]
    labels = {"retained": _("Retained"), "ceded": _("Ceded"), "total": _("Total")}
    headings = [Heading("statistic", _("Statistic"), Format.TEXT)]
    headings += [Heading(key, label, words={None: ""}) for key, label in labels.items()]
    percent_rows = frozenset(range(len(rows), len(rows) + len(chances)))
    return Table.of("sides", costs.programme.name, headings, rows + chances, percent_rows=percent_rows)


def summary_table(evaluation: Evaluation) -> Table:
    headings = [
        _programme_heading(),
        Heading("retained", _("Retained,\nexpected")),
        Heading("ceded", _("Ceded,\nexpected")),
        Heading("retained_p99.5", _("Retained,\n1 in 200")),
        Heading("ceded_p99.5", _("Ceded,\n1 in 200")),
    ]
    rows = [
        (
            each.programme.name,
            each.retained.mean,
            each.ceded.mean,
            each.retained.percentile(99.5),
            each.ceded.percentile(99.5),
        )
        for each in evaluation.costs
    ]
    rows.append((phrase(NO_INSURANCE), evaluation.total.mean, 0, evaluation.total.percentile(99.5), 0))
    return Table.of("sides", _("Retained and ceded cost"), headings, rows)


def premiums_table(evaluation: Evaluation, options: PricingOptions) -> Table:
    labels = {
        "pure": _("Pure"),
        "expected_value": _("Expected\nvalue"),
        "standard_deviation": _("Standard\ndeviation"),
        "cost_of_capital": _("Cost of\ncapital"),
        "quoted": _("Quoted"),
    }
    headings = [_programme_heading(), *(Heading(key, label) for key, label in labels.items())]
    rows = [(each.programme.name, *astuple(each.premiums)) for each in evaluation.costs]
    remark = _(
        "The pure premium is the expected cost. The others add {0}% of it, {1}% of the standard deviation, "
        "or {2}% of the capital for a 1-in-200 period. Any reinstatement premiums come on top."
    )
    remark = remark.format(*map(formatting.exact, (options.loading, options.sd_loading, options.cost_of_capital)))
    return Table.of("premiums", _("Premiums"), headings, rows, shown=False, remark=remark)


def cost_of_risk_table(evaluation: Evaluation) -> Table:
    headings = [
        _programme_heading(),
        Heading("mean", _("Expected")),
        Heading("sd", _("Standard\ndeviation")),
        Heading("p99.5", _("1 in 200")),
        Heading(
            "premium", _("Premium"), Format.TEXT, {"quoted": _("quoted"), "expected_value": _("assumed"), None: ""}
        ),
    ]
    bases = ["quoted" if each.programme.is_quoted else "expected_value" for each in evaluation.costs]
    rows = [
        (name, side.mean, side.summary.sd, side.percentile(99.5), basis)
        for (name, side), basis in zip(costs_of_risk(evaluation), [*bases, None], strict=True)
    ]
    remark = _("The retained claims plus the premium. Where none is quoted, the expected-value premium is assumed.")
    return Table.of("cost_of_risk", _("Total cost of risk"), headings, rows, shown=False, remark=remark)


def cheaper_table(evaluation: Evaluation) -> Table:
    """Among those with a quoted premium, and going without."""
    quoted = [(each.programme.name, each.cost_of_risk) for each in evaluation.costs if each.programme.is_quoted]
    pairs = permutations([*quoted, (phrase(NO_INSURANCE), evaluation.total)], 2)
    rows = [
        (name, other_name, np.mean(own.periods < other.periods * (1 - 1e-12)), other.mean - own.mean)
        for (name, own), (other_name, other) in pairs
    ]
    headings = [
        _programme_heading(),
        Heading("other", _("Against"), Format.TEXT),
        Heading("probability", _("Chance that it\ncosts less"), Format.PERCENT),
        Heading("saving", _("Expected\nsaving")),
    ]
    return Table.of(
        "cheaper", _("Which costs less, premium included?"), headings, rows, shown=bool(rows), in_summary=True
    )


def costs_of_risk(evaluation: Evaluation) -> list[tuple[str, Side]]:
    return [
        *((each.programme.name, each.cost_of_risk) for each in evaluation.costs),
        (phrase(NO_INSURANCE), evaluation.total),
    ]


def _programme_heading() -> Heading:
    return Heading("programme", _("Programme"), Format.TEXT)


def _labels(evaluation: Evaluation, options: PricingOptions) -> dict[str, str]:
    chances = [each for costs in evaluation.costs for each in (*_chances(costs), *_priced(costs.ceded))]
    return {each.name: each.label for each in (*_statistics(evaluation.total, options), *chances)}


def _statistics(side: Side, options: PricingOptions) -> Iterator[Statistic]:
    yield Statistic("mean", _("Mean"), side.mean, *(side.bounds or ()))
    yield Statistic("sd", _("Standard deviation"), side.summary.sd)
    yield Statistic("median", _("Median"), side.percentile(50))
    yield Statistic("prob_zero", _("Chance of zero"), float(side.summary.figures.prob_zero[0]))
    for prefix, label, figure in (
        ("p", _("Percentile {percent}"), side.percentile),
        ("tvar", _("TVaR {percent}"), side.tvar),
    ):
        for percent in sorted(set(options.percentiles)):
            yield Statistic(f"{prefix}{percent:.10g}", label.format(percent=formatting.exact(percent)), figure(percent))


def _priced(side: Side) -> Iterator[Statistic]:
    if side.predictive_mean is not None:
        yield Statistic("predictive_mean", _("Predictive mean, to price by"), side.predictive_mean)


def _chances(costs: Costs) -> Iterator[Statistic]:
    yield Statistic("prob_reach", _("Chance of reaching the cover"), costs.chance_reached)
    if costs.chance_exhausted is not None:
        yield Statistic("prob_exhaust", _("Chance of exhausting it"), costs.chance_exhausted)
