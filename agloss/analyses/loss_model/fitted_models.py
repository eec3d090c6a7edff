"""What the loss model says about the families and mixtures that stand in for its own estimates."""

from collections.abc import Iterator
from dataclasses import replace

from agloss.analyses.fitting.charts import FitCharts
from agloss.analyses.fitting.names import capitalised, model_name, model_title
from agloss.analyses.fitting.tables import parameter_headings, parameter_rows
from agloss.analyses.fitting.typed import describe
from agloss.analyses.fitting.wording import reliance_notes
from agloss.analyses.framework.charts import Chart
from agloss.analyses.framework.report import Format, Heading, Table
from agloss.analyses.loss_model.preparation import Prepared, PreparedSector
from agloss.analyses.presentation.statistics import sector_heading
from agloss.core.model.loss_model import LossModel
from agloss.core.model.sector import SectorModel
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import Note, info, warning


def fitted_notes(sector: PreparedSector, model: SectorModel, book: LossModel) -> Iterator[Note]:
    period = sector.count_periods.period.name if sector.count_periods else ""
    for checked, text in (
        (model.severity.family, _("The amounts follow a fitted model: {model}.")),
        (model.count_fit, _("The recorded claims in one {period} follow a fitted model: {model}.")),
    ):
        if checked:
            yield from reliance_notes(checked)
        if checked and checked.fit.solution:
            yield info("fitted-model", text.format(model=describe(checked.fit.model, formatting.number), period=period))
        elif checked:
            yield warning("model-not-used", _("A model could not be fitted, so the history's own estimate stands in."))
    if model.has_fitted_frequency and not book.outlook.is_stationary:
        text = _("Under the adaptive outlook, the fitted counts give the mean and the variance about each level.")
        yield info("counts-under-outlook", text)
    if model.count_fit and book.dependence.has_events:
        text = _("The fitted counts set this sector's own figures. For all claims together, events arrive as before.")
        yield warning("counts-under-events", text)


def models_table(prepared: Prepared, book: LossModel) -> Table:
    rows, titles = [], {}
    for sector, model in zip(prepared.sectors, book.sectors, strict=True):
        for variable, checked in (("amount", model.severity.family), ("count", model.count_fit)):
            if checked:
                name = model_name(checked.fit.families)
                titles[name] = capitalised(model_title(checked.fit.families))
                rows += [(sector.name, variable, name, *row) for row in parameter_rows(checked.fit)]
    headings = [
        sector_heading(),
        Heading("variable", _("Variable"), Format.TEXT, {"amount": _("Amount"), "count": _("Number of claims")}),
        Heading("model", _("Model"), Format.TEXT, titles),
        *parameter_headings(),
    ]
    return Table.of("models", _("The fitted models"), headings, rows, shown=bool(rows))


def model_charts(model: SectorModel, name: str | None) -> Iterator[Chart]:
    if model.severity.family and (fit := model.severity.family.fit).solution:
        title = capitalised(model_title(fit.families))
        charts = FitCharts(model.fitted, _("Amount"), 0.0)
        yield replace(charts.tails([(title, fit.model)], name or _("All claims")), name=_("Fitted model"))
