"""The loss model's tables, beside `statistics`."""

import math

from agloss.analyses.framework.report import Format, Heading, Table
from agloss.analyses.loss_model.outcomes import Run
from agloss.analyses.presentation.statistics import sector_heading, variable_headings
from agloss.analyses.presentation.wording import kind_name, kind_words
from agloss.core.engines.variables import layer_bounds
from agloss.text.language import _


def sectors_table(run: Run) -> Table:
    timeline, book = run.prepared.timeline, run.prediction.book
    models = book.sectors
    kinds = [model.fitted.sample.kind for model in models]
    unit = timeline.unit
    headings = [
        sector_heading(),
        Heading("claims", _("Claims"), Format.EXACT),
        Heading("censored", _("Censored"), Format.EXACT),
        Heading("alpha", _("Share\nrecorded (α)"), Format.PERCENT),
        Heading("observed_from", _("From"), Format.TEXT, holds_dates=bool(unit)),
        Heading("observed_to", _("To"), Format.TEXT, holds_dates=bool(unit)),
        Heading("unit", _("Dated by"), Format.TEXT, {unit.name: _(unit.label)} if unit else {}),
        Heading("arrivals", _("Arrivals"), Format.TEXT, {"gaps": _("gaps"), "counts": _("counts")}),
        Heading("bandwidth", _("Bandwidth")),
        Heading("sample", _("Kind of sample"), Format.TEXT, {kind_name(kind): kind_words(kind) for kind in kinds}),
    ]
    rows = [
        (
            sector.name,
            len(model.fitted.sample) + book.storms.holds(index).sum(),
            (~model.fitted.sample.exact).sum(),
            model.recorded_share,
            *timeline.ends(sector.window),
            unit and unit.name,
            model.arrivals.method,
            model.severity.bandwidth,
            kind_name(kind),
        )
        for index, (sector, model, kind) in enumerate(zip(run.prepared.sectors, models, kinds, strict=True))
    ]
    return Table.of("sectors", _("The history behind the prediction"), headings, rows)


def layers_table(run: Run) -> Table:
    headings = [
        sector_heading(),
        Heading("layer", _("Layer"), Format.EXACT),
        Heading("from", _("From"), Format.EXACT),
        Heading("to", _("Up to"), Format.EXACT, {math.inf: _("no limit")}),
    ]
    rows = [
        (sector.name, layer, *bounds)
        for sector in run.prepared.sectors
        for layer, bounds in enumerate(layer_bounds(sector.data.cuts) if sector.data.cuts else (), start=1)
    ]
    differ = len({sector.data.cuts for sector in run.prepared.sectors}) > 1
    return Table.of("layers", _("Each sector's layers"), headings, rows, shown=differ)


def agreement_table(run: Run) -> Table:
    names = {"mean": _("Mean"), "sd": _("Standard deviation"), "p99": _("Percentile 99")}
    headings = [
        *variable_headings(),
        Heading("statistic", _("Statistic"), Format.TEXT, names),
        Heading("simulated", _("Simulated")),
        Heading("exact", _("Exact")),
        Heading("standard_error", _("Simulation error")),
        Heading("agrees", _("Agree"), Format.TEXT, {True: _("yes"), False: _("no")}),
    ]
    agreement = run.prediction.agreement
    rows = [
        (
            run.sector_name(key),
            key.variable.measure,
            key.variable.layer,
            name,
            each.simulated,
            each.exact,
            each.standard_error,
            each.agrees,
        )
        for key in run.keys
        if key in agreement
        for name, each in agreement[key].by_name.items()
    ]
    return Table.of("agreement", _("The simulation against the exact engine"), headings, rows, shown=bool(rows))
