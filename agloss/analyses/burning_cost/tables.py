"""The burning cost's tables and its chart."""

from collections.abc import Mapping

import numpy as np

from agloss.analyses.burning_cost.averages import Average
from agloss.analyses.burning_cost.exhibit import Exhibit
from agloss.analyses.burning_cost.options import PICK_WORDS, BurningCostOptions, Pick
from agloss.analyses.framework.charts import Axis, Chart, Scale, Series, Style, Tone
from agloss.analyses.framework.report import Format, Heading, Table
from agloss.text import formatting
from agloss.text.language import Phrase, _

_HALF_WIDTH = 0.38


def is_by_premium(options: BurningCostOptions) -> bool:
    return options.measure_of_exposure.is_premium


def rate_label(options: BurningCostOptions) -> str:
    if is_by_premium(options):
        return _("Loss ratio")
    return _("Cost\nper unit") if options.exposure else _("Cost a year")


def _rate_format(options: BurningCostOptions) -> Format:
    return Format.PERCENT if is_by_premium(options) else Format.NUMBER


def years_table(exhibit: Exhibit, options: BurningCostOptions, picked: Average) -> Table:
    money, nothing = (
        Format.WHOLE if exhibit.recorded.max() >= 1000 else Format.NUMBER,
        np.full(len(exhibit.years), np.nan),
    )
    is_trended = options.is_layer or not np.allclose(exhibit.trended, exhibit.recorded)
    step = _("In the\nlayer") if options.is_layer else _("Trended")
    is_step_shown = is_trended and not np.allclose(exhibit.trended, exhibit.as_if)
    exposure = (
        _("On-level\npremium")
        if is_by_premium(options)
        else _("Exposure")
        if options.exposure
        else _("Years of\nexposure")
    )
    columns = [
        (Heading("claims", _("Claims"), Format.EXACT), exhibit.claims),
        (Heading("recorded", _("Recorded"), money), exhibit.recorded),
        (
            Heading("claims_in_layer", _("Claims in\nthe layer"), Format.EXACT, optional=True),
            exhibit.in_layer if options.deductible else nothing,
        ),
        (Heading("trended", step, money, optional=True), exhibit.trended if is_step_shown else nothing),
        (Heading("as_if", _("As if"), money), exhibit.as_if),
        (Heading("exposure", exposure), exhibit.exposure),
        (Heading("rate", rate_label(options), _rate_format(options)), exhibit.rates),
        (
            Heading("weight", _("Weight"), Format.EXACT, optional=True),
            nothing if np.all(picked.weights == 1) else picked.weights,
        ),
    ]
    names = [
        year if covered == 1 else Phrase.of(_("{period} (part)").format(period=year), year)
        for year, covered in zip(exhibit.years, exhibit.covered, strict=True)
    ]
    is_by_policy = options.policy_year or options.year_start != 1
    headings = [
        Heading("year", _("Policy year") if is_by_policy else _("Year"), Format.TEXT),
        *(each for each, _values in columns),
    ]
    remark = _("As if: each claim in the next period's money, through the layer if there is one, and at ultimate.")
    rows = zip(names, *(values for _heading, values in columns), strict=True)
    return Table.of("years", _("Year by year"), headings, rows, in_summary=True, remark=remark)


def averages_table(
    found: Mapping[Pick, Average], exhibit: Exhibit, options: BurningCostOptions, model: float | None
) -> Table:
    words = {pick.value: _(text) for pick, text in PICK_WORDS.items()} | {"model": _("The loss model")}
    words[Pick.LATEST] = _("The latest {count}").format(count=np.count_nonzero(found[Pick.LATEST].weights))
    headings = [
        Heading("average", _("Average"), Format.TEXT, words),
        Heading("weighted", _("Weighted"), _rate_format(options)),
        Heading("simple", _("Simple"), _rate_format(options), {None: ""}),
        Heading("expected", _("Next period")),
        Heading("picked", _("Pick"), Format.TEXT, {True: "✓", False: ""}),
    ]
    rows: list[tuple[object, ...]] = [
        (pick, each.weighted, each.simple, each.rate(options.average) * exhibit.next_exposure, pick is options.pick)
        for pick, each in found.items()
    ]
    rows += [] if model is None else [("model", model / exhibit.next_exposure, None, model, False)]
    return Table.of("averages", _("The averages, and the pick"), headings, rows, in_summary=True)


def years_chart(exhibit: Exhibit, options: BurningCostOptions, picked: Average, model: float | None) -> Chart:
    x, rates, series = np.arange(len(exhibit.years), dtype=float), np.nan_to_num(exhibit.rates), []
    at_face_value = np.minimum(
        np.nan_to_num(exhibit.trended / np.where(exhibit.exposure > 0, exhibit.exposure, np.nan)), rates
    )
    as_text = formatting.percent if is_by_premium(options) else formatting.number
    tips = np.array([f"{year}: {as_text(rate)}" for year, rate in zip(exhibit.years, rates, strict=True)])
    is_used = picked.weights > 0
    for label, chosen, bottoms, tops, tone in (
        (_("Known"), is_used, np.zeros(len(x)), at_face_value, Tone.MAIN),
        (_("Development"), is_used & (rates > at_face_value * 1.001), at_face_value, rates, Tone.THIRD),
        (_("Not in the pick"), ~is_used, np.zeros(len(x)), rates, Tone.NEUTRAL),
    ):
        if chosen.any():
            left, right = x[chosen] - _HALF_WIDTH, x[chosen] + _HALF_WIDTH
            series.append(
                Series(
                    label,
                    Style.BLOCKS,
                    left,
                    tops[chosen],
                    tone,
                    x_end=right,
                    y_end=bottoms[chosen],
                    tips=tuple(tips[chosen].tolist()),
                )
            )
    across = np.array([-0.5, len(x) - 0.5])
    series.append(Series(_("The pick"), Style.LINE, across, np.full(2, picked.rate(options.average)), Tone.SECOND))
    if model is not None and np.isfinite(model):
        series.append(
            Series(_("The loss model"), Style.DASHES, across, np.full(2, model / exhibit.next_exposure), Tone.NEUTRAL)
        )
    top = 1.08 * max(float(each.y.max()) for each in series)
    y = Axis(
        " ".join(rate_label(options).split()),
        Scale.PERCENT if is_by_premium(options) else Scale.NUMBER,
        limits=(0, top or 1),
    )
    return Chart(
        _("By year"), _("The burning cost"), Axis(_("Year"), categories=tuple(exhibit.years)), y, tuple(series)
    )
