"""What a report says and shows of a sector's fitted tail."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from agloss.analyses.extremes.charts import SeenTail, tail_chart
from agloss.analyses.extremes.tables import gpd_headings
from agloss.analyses.framework.charts import Chart
from agloss.analyses.framework.report import Format, Heading, Table
from agloss.analyses.loss_model.preparation import Prepared, PreparedSector
from agloss.analyses.presentation.statistics import sector_heading
from agloss.core.estimation.long_tails import ALL_MOMENTS
from agloss.core.model.loss_model import LossModel
from agloss.core.model.sector import SectorModel
from agloss.text.formatting import exact, number, percent
from agloss.text.language import _
from agloss.text.messages import Note, info, warning

_MUCH_BEYOND_LIMITS = 0.15


def tail_notes(sector: PreparedSector, model: SectorModel) -> Iterator[Note]:
    options, tail = sector.options, model.severity.tail
    if tail:
        text = _(
            "Above {amount} the claims follow a generalised Pareto tail of shape {shape}, fitted to {count} of them."
        )
        if model.severity.predictive:
            text = _(
                "Above {amount} the claims follow a generalised Pareto tail, whose shape of about {shape} comes from "
                "{count} of them. The ranges allow for every shape that they leave possible."
            )
        if options.max_claim is None and tail.max_claim < np.inf:
            text += " " + _("It ends at the largest amount, which so many claims share that it is taken as a limit.")
        if tail.first_tried < tail.threshold:
            text += " " + _("The threshold first proposed, {first}, gave a poor fit.")
        elif options.tail_threshold is None:
            text += " " + _("That threshold was proposed from the claims; Analysis → Extremes helps to choose one.")
        elif options.tail_threshold < tail.threshold:
            text += " " + _("The threshold was raised to the truncation point.")
        figures = {
            "amount": exact(tail.threshold),
            "shape": number(tail.fit.shape, 3),
            "first": exact(tail.first_tried),
        }
        yield info("tail", text.format(count=exact(len(tail.excesses)), **figures))
    yield from _predictive_notes(model) if model.severity.predictive else moment_notes(model)


def _predictive_notes(model: SectorModel) -> Iterator[Note]:
    if model.finite_moments < 2:
        text = _(
            "Some of the possible tails have no variance, so a cost without a limit has no standard deviation, and "
            "its TVaR is rough. The interquartile range measures its spread."
        )
        yield info("infinite-variance", text)
    if model.fitted.censored_tail > 0:
        largest, mean = model.fitted.sample.values.max(), float(model.amounts.moments[0, 0])
        beyond = 1 - float(model.amounts.distribution.limited_mean(np.array([largest]))[0]) / mean
        text = _(
            "The forecast is of claims in full, before any limit. {share} of its cost lies above {amount}, where the "
            "largest claims are cut off, and rests on the tail alone. For the cost within a limit, add it as a layer."
        )
        level = warning if beyond > _MUCH_BEYOND_LIMITS else info
        yield level("beyond-limits", text.format(share=percent(max(beyond, 0)), amount=exact(largest)))


def moment_notes(model: SectorModel) -> Iterator[Note]:
    finite, remedy = model.amounts.finite_moments(), _("Give the largest possible claim, and all are finite.")
    if finite == 0:
        text = _(
            "The fitted tail has no mean. The mean, standard deviation and TVaR of any cost without a limit are "
            "infinite; its percentiles still hold."
        )
        yield warning("infinite-mean", f"{text} {remedy}")
    elif finite == 1:
        text = _("The fitted tail has no variance, so the standard deviation of any cost without a limit is infinite.")
        yield warning("infinite-variance", f"{text} {remedy}")
    elif finite < ALL_MOMENTS:
        text = _(
            "The fitted tail makes the higher moments infinite. An interval that ends at ∞ means that the claims "
            "cannot rule out a tail with no variance, or no mean."
        )
        yield info("infinite-moments", f"{text} {remedy}")
    elif model.severity.tail and np.isinf(model.largest_claim):
        yield info("unbounded-tail", _("The claims have no upper limit, so a confidence interval may end at ∞."))


def simulated_tail_notes(book: LossModel) -> Iterator[Note]:
    """For a report whose moments come from a simulation."""
    if any(each.finite_moments < ALL_MOMENTS and not each.severity.predictive for each in book.sectors):
        text = _(
            "Under so heavy a tail, the simulated moments and TVaR of a cost without a limit are rough, "
            "and usually too low. The percentiles are sound."
        )
        yield warning("simulated-tail", text)


def tails_table(prepared: Prepared, book: LossModel) -> Table:
    headings = [
        sector_heading(),
        Heading("threshold", _("Threshold"), Format.EXACT),
        Heading("exceedances", _("Claims\nabove"), Format.EXACT),
        *(replace(each, optional=True) for each in gpd_headings()),
        Heading("max_claim", _("Largest\npossible"), Format.EXACT, {np.inf: _("no limit")}),
    ]
    rows = []
    for sector, model in zip(prepared.sectors, book.sectors, strict=True):
        if tail := model.severity.tail:
            fit, errors = tail.fit, tail.fit.standard_errors
            parameters = (fit.shape, errors[0], fit.scale, errors[1])
            rows.append((sector.name, tail.threshold, len(tail.excesses), *parameters, tail.p_value, tail.max_claim))
    return Table.of("tails", _("The fitted tails"), headings, rows, shown=bool(rows))


def tail_charts(model: SectorModel, name: str | None) -> Iterator[Chart]:
    estimate = model.fitted.estimate
    if tail := model.severity.tail:
        seen = SeenTail.of(estimate.distribution, estimate.cells.observed, tail.threshold)
        yield tail_chart(seen, tail.threshold, tail.fit.distribution, tail.ceiling, name or "")
