"""The forecast as a share of the next period's premium."""

from collections.abc import Iterator

from agloss.analyses.framework.report import Format, Heading, Table
from agloss.analyses.loss_model.outcomes import Run
from agloss.analyses.presentation.statistics import Outcome
from agloss.experience.growth import next_exposure
from agloss.text import formatting
from agloss.text.language import _


def next_premium(run: Run) -> float | None:
    measure, stretches = run.options.measure_of_premium, run.prepared.sectors[0].stretches
    if not measure.table or measure.next_total:
        return measure.next_total
    rows = stretches.horizon / stretches.placed(measure.table, measure.name).period_length
    return next_exposure(measure, stretches) * rows


def loss_ratio_phrase(run: Run, total: Outcome) -> Iterator[str]:
    if premium := next_premium(run):
        yield _("loss ratio {ratio}").format(ratio=formatting.percent(total.summary.mean / premium, 3))


def loss_ratio_table(run: Run, total: Outcome) -> Table:
    headings = [
        Heading("premium", _("Premium")),
        Heading("mean", _("Expected"), Format.PERCENT),
        Heading("p5", _("90% range\nfrom"), Format.PERCENT),
        Heading("p95", _("\nto"), Format.PERCENT),
        Heading("p99.5", _("1 in 200"), Format.PERCENT),
    ]
    premium, costs = next_premium(run), [total.summary.mean, *(total.percentile(each).value for each in (5, 95, 99.5))]
    rows = [(premium, *(cost / premium for cost in costs))] if premium else []
    return Table.of("loss_ratio", _("The loss ratio"), headings, rows, shown=bool(rows), in_summary=bool(rows))
