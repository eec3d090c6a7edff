"""The first screen of a loss model's report: the answer, its range, and a few key figures."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from agloss.analyses.framework.charts import Chart, Tone
from agloss.analyses.framework.report import Format, Glance, Heading, Table
from agloss.analyses.loss_model.loss_ratio import loss_ratio_phrase
from agloss.analyses.loss_model.options import FORECAST_MODEL, ORIGINAL_MODEL, is_original
from agloss.analyses.loss_model.outcomes import Run
from agloss.analyses.loss_model.storms import storm_phrase
from agloss.analyses.presentation.statistics import Outcome
from agloss.analyses.presentation.wording import ALL_SECTORS
from agloss.core.engines.variables import COUNT, TOTAL, Key, Measure
from agloss.experience.periods import period_ahead
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import Remedy

_DIGITS = 3


def headline(run: Run, total: Outcome) -> str:
    period = period_ahead(run.prepared.timeline, run.prepared.next_start, run.options.horizon)
    text = _("{period}: claims are expected to cost {mean}")
    if math.isinf(total.summary.mean):
        text = _("{period}: the tail is so heavy that claims have no expected cost")
    name = period.name or run.options.horizon.next
    return text.format(period=name[0].upper() + name[1:], mean=formatting.number(total.summary.mean, _DIGITS))


def glance(run: Run, outcomes: Mapping[Key, Outcome], density: Chart) -> Glance:
    total = outcomes[Key(None, TOTAL)]
    low, high, rare = (formatting.number(total.percentile(percent).value, _DIGITS) for percent in (5, 95, 99.5))
    period = period_ahead(run.prepared.timeline, run.prepared.next_start, run.options.horizon)
    parts = [
        _("90% range {low} – {high}").format(low=low, high=high),
        _("1 in 200: {value}").format(value=rare),
        _("{0} to {1}").format(*period.bounds),
        *loss_ratio_phrase(run, total),
        *storm_phrase(run.prediction.book.storms),
    ]
    other = Remedy(_("Use the original AG.LOSS model"), {"options": ORIGINAL_MODEL})
    if is_original(run.options):
        parts.append(_("the original AG.LOSS model"))
        other = Remedy(_("Use the default forecast"), {"options": FORECAST_MODEL})
    return Glance(" · ".join(parts), _plainer(density, total), _key_figures(run, outcomes), other)


def _plainer(density: Chart, total: Outcome) -> Chart:
    """Without the figures, which stand just above it, and no further than the 1-in-200 figure needs."""
    series = [
        replace(each, label=_("90% range") if each.label and not each.on_right_axis else each.label)
        for each in density.series
    ]
    markers = [
        replace(each, label=_("1 in 200") if each.tone is Tone.SECOND else _("Expected")) for each in density.markers
    ]
    least, most = min(each.x.min() for each in series), max(each.x.max() for each in series)
    rare, x = total.percentile(99.5).value, replace(density.x, title=_("Total cost in the period"))
    if not x.logarithmic and least < rare < most:
        x = replace(x, limits=(least - 0.03 * (rare - least), rare + 0.08 * (rare - least)))
    return replace(density, x=x, series=tuple(series), markers=tuple(markers))


def _key_figures(run: Run, outcomes: Mapping[Key, Outcome]) -> Table:
    """The sectors' totals, the costliest first; or else the layers' costs and the number of claims."""
    total = outcomes[Key(None, TOTAL)]
    if len(run.prepared.sectors) > 1:
        own = [outcome for key, outcome in outcomes.items() if key.variable == TOTAL and key.sector is not None]
        named = [(each.sector, each) for each in sorted(own, key=lambda each: -each.summary.mean)]
        first, named = _("Sector"), [(_(ALL_SECTORS), total), *named]
    else:
        layers = [key for key in outcomes if key.sector is None and key.variable.measure is Measure.LAYER_COST]
        named = [(_("Layer {bounds}").format(bounds=run.layer_bounds(key)), outcomes[key]) for key in layers]
        first, named = "", [(_("Total cost"), total), *named, (_("Number of claims"), outcomes[Key(None, COUNT)])]
    prices = [outcome.statistics.get("predictive_mean") for _name, outcome in named]
    headings = [
        Heading("name", first, Format.TEXT),
        Heading("mean", _("Expected"), Format.ROUGH),
        Heading("predictive_mean", _("To price by"), Format.ROUGH, {None: ""}, optional=True),
        Heading("p5", _("90% range from"), Format.ROUGH),
        Heading("p95", _("to"), Format.ROUGH),
        Heading("p99.5", _("1 in 200"), Format.ROUGH),
    ]
    rows = []
    for (name, outcome), price in zip(named, prices, strict=True):
        percentiles = [outcome.percentile(percent).value for percent in (5, 95, 99.5)]
        rows.append((name, outcome.summary.mean, price.value if price else np.nan, *percentiles))
    return Table.of("key_figures", _("Key figures"), headings, rows)
