"""Graphs → Kernel density, for any kind of sample."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from agloss.analyses.framework import common_options as common
from agloss.analyses.framework.analysis import Analysis, Menu, Request
from agloss.analyses.framework.charts import Axis, Chart, Scale, Series, Style, Tone
from agloss.analyses.framework.common_options import SampleOverrides
from agloss.analyses.framework.fields import Factor
from agloss.analyses.framework.options import option
from agloss.analyses.framework.report import Format, Heading, Report, Table, Topic
from agloss.analyses.graphs.observed import (
    NUMBERS_AND_DATES,
    Observed,
    column_option,
    graph_report,
    observe,
    remarks,
    value_axis,
)
from agloss.analyses.presentation.densities import SECONDS_IN_DAY, density_axis, density_step, step_width
from agloss.analyses.presentation.distribution_charts import atom_axis, atom_series
from agloss.analyses.presentation.statistics import sector_heading
from agloss.analyses.presentation.wording import word_finding
from agloss.core.arrays import Floats
from agloss.core.estimation.density import Density, density, plain_kernel_density
from agloss.core.estimation.estimate import FittedSample
from agloss.core.estimation.smoothing import Smoothing, smooth_estimate
from agloss.core.findings import Finding
from agloss.core.work import Work
from agloss.text import formatting
from agloss.text.language import N_, _
from agloss.text.messages import quoted
from agloss.text.sectors import by_sector


@dataclass(frozen=True)
class DensityOptions:
    column: str | None = column_option()
    adjust: float = option(
        1.0,
        N_("Bandwidth (× automatic)"),
        N_("A narrower kernel shows more detail and more noise."),
        Factor(0.1, 10),
    )
    smoothing: Smoothing = common.smoothing_option()


@dataclass(frozen=True)
class _Curve:
    shape: Density
    bandwidth: float
    findings: tuple[Finding, ...] = ()


def run(request: Request[DensityOptions, SampleOverrides], work: Work) -> Iterator[Report]:
    options = request.options
    observed = observe(request, options.column, NUMBERS_AND_DATES, work.part(0, 0.2))
    values = observed.whole.sample.values
    x = value_axis(observed.column, values)
    on_logs = x.scale is Scale.NUMBER and values.min() >= 0
    fits = observed.fitted(work.part(0.2, 0.6))

    def curve(fitted: FittedSample) -> _Curve:
        return _log_curve(fitted, options, x) if on_logs else _plain_curve(fitted, options, x)

    curves = work.part(0.6, 1).map(curve, fits)
    topics = []
    for group, each in zip(observed.groups, curves, strict=True):
        remark = remarks(observed.correction_remark, _beyond_remark(observed, each.shape, group.sample.values))
        charts = [replace(_chart(observed.title(group), x, each.shape), remark=remark)]
        if group is observed.whole and len(observed.sectors) > 1:
            charts += _overlay(observed, x, curves)
        topics.append(Topic(observed.title(group), tuple(charts)))
    notes = [
        (group.name, word_finding(found))
        for group, each in zip(observed.groups, curves, strict=True)
        for found in each.findings
    ]
    yield graph_report(
        DENSITY.name,
        options,
        observed,
        _answer(observed, curves[0].bandwidth, x, on_logs),
        topics,
        [_table(observed, curves)],
        [*observed.fit_notes(fits), *by_sector(notes)],
    )


def _log_curve(fitted: FittedSample, options: DensityOptions, x: Axis) -> _Curve:
    smoothed = automatic = smooth_estimate(fitted.estimate, options.smoothing)
    if options.adjust != 1 and automatic.kernel.bandwidth:
        smoothed = smooth_estimate(fitted.estimate, options.smoothing, options.adjust * automatic.kernel.bandwidth)
    return _Curve(
        density(smoothed.distribution, logarithmic=x.logarithmic), smoothed.kernel.bandwidth, smoothed.findings
    )


def _plain_curve(fitted: FittedSample, options: DensityOptions, x: Axis) -> _Curve:
    adjust = 0.0 if options.smoothing is Smoothing.NONE else options.adjust
    shape, bandwidth = plain_kernel_density(fitted.estimate.distribution, len(fitted.sample), adjust, x.limits)
    return _Curve(shape, bandwidth / SECONDS_IN_DAY if x.scale is Scale.DATE else bandwidth)


def _chart(title: str, x: Axis, shape: Density) -> Chart:
    if not len(shape.points):
        y = Axis(_("Probability"), Scale.PERCENT, limits=(0, 1.3 * shape.atom_mass.max()))
        return Chart(_("Density"), title, x, y, (Series("", Style.ATOMS, shape.atoms, shape.atom_mass),))
    step = density_step(x, np.ptp(shape.points), shape.height.max())
    height = shape.height * step_width(x, step)
    series = [Series("", Style.AREA, shape.points, height), Series("", Style.LINE, shape.points, height)]
    series += [atom_series(shape)] if len(shape.atoms) else []
    y, right = density_axis(x, step, height.max()), atom_axis(shape) if len(shape.atoms) else None
    return Chart(_("Density"), title, x, y, tuple(series), right=right, density_step=step)


def _beyond_remark(observed: Observed, shape: Density, values: Floats) -> str:
    drawn = np.append(shape.points, shape.atoms)
    count = np.count_nonzero((values < drawn.min() - 0.01 * abs(drawn.min())) | (values > 1.01 * drawn.max()))
    text = _("Values beyond the curve's ends: {count}; the largest is {largest}.")
    return text.format(count=formatting.exact(count), largest=observed.text(values.max())) if count else ""


def _overlay(observed: Observed, x: Axis, curves: list[_Curve]) -> list[Chart]:
    shapes = {observed.groups[index].name or "": curves[index].shape for index in observed.largest_sectors}
    drawn = {name: shape for name, shape in shapes.items() if len(shape.points)}
    if not drawn:
        return []
    widest, peak = np.max([(np.ptp(shape.points), shape.height.max()) for shape in drawn.values()], axis=0)
    step = density_step(x, widest, peak)
    series = tuple(
        Series(name, Style.LINE, shape.points, shape.height * step_width(x, step), Tone.MAIN, shade=shade)
        for shade, (name, shape) in enumerate(drawn.items())
    )
    has_atoms = any(len(shape.atoms) for shape in shapes.values())
    remark = remarks(
        observed.overlay_remark,
        _("Values with a chance of their own are on each sector's chart.") if has_atoms else "",
    )
    y = density_axis(x, step, max(each.y.max() for each in series))
    return [Chart(_("Density by sector"), observed.column.name, x, y, series, remark=remark, density_step=step)]


def _answer(observed: Observed, bandwidth: float, x: Axis, on_logs: bool) -> str:
    if not bandwidth:
        text = _("The values of {column}, unsmoothed.")
    elif on_logs:
        text = _("The density of {column}, from {count} values, with a bandwidth of {bandwidth} on their logarithms.")
    elif x.scale is Scale.DATE:
        text = _("The density of {column}, from {count} values, with a bandwidth of {bandwidth} days.")
    else:
        text = _("The density of {column}, from {count} values, with a bandwidth of {bandwidth}.")
    count = formatting.exact(len(observed.whole.rows))
    return text.format(column=quoted(observed.column.name), count=count, bandwidth=formatting.number(bandwidth, 3))


def _table(observed: Observed, curves: list[_Curve]) -> Table:
    headings = [sector_heading(), Heading("claims", _("Values"), Format.EXACT), Heading("bandwidth", _("Bandwidth"))]
    rows = [(group.name, len(group.rows), each.bandwidth) for group, each in zip(observed.groups, curves, strict=True)]
    return Table.of("sectors", _("Bandwidths"), headings, rows, in_summary=True)


DENSITY = Analysis(
    "density-chart", N_("Kernel density"), Menu.GRAPHS, DensityOptions, SampleOverrides, run, "graphs.md#kernel-density"
)
