"""The tables and charts of a layer's price."""

from collections.abc import Iterator, Sequence
from dataclasses import astuple

import numpy as np

from agloss.analyses.decisions.charts import return_periods_chart
from agloss.analyses.framework.charts import Axis, Chart, Series, Style, Tone
from agloss.analyses.framework.report import Format, Heading, Table, Topic
from agloss.analyses.pricing.blend import METHOD_WORDS, Method
from agloss.analyses.pricing.options import LayerPriceOptions
from agloss.analyses.pricing.past import WHOLE, PastLayer
from agloss.analyses.pricing.priced import PricedLayer
from agloss.core.arrays import Floats
from agloss.text import formatting
from agloss.text.language import Phrase, _

_HALF_WIDTH, _MOST_BARS = 0.38, 60


def _price_headings() -> list[Heading]:
    return [
        Heading("expected_loss", _("Expected\nloss"), Format.ROUGH),
        Heading("premium", _("Premium\nat start"), Format.ROUGH),
        Heading("rate_on_line", _("Rate\non line"), Format.PERCENT, optional=True),
        Heading("loss_on_line", _("Loss\non line"), Format.PERCENT, optional=True),
        Heading("prob_attach", _("Chance of\nattaching"), Format.PERCENT),
        Heading("prob_exhaust", _("Chance of\nexhausting"), Format.PERCENT, optional=True),
    ]


def _price_cells(priced: PricedLayer, method: Method) -> tuple[float, ...]:
    cost, premium = priced.views[method], priced.prices[method].premium
    on_line = premium / priced.line, cost.expected_loss / priced.line
    return cost.expected_loss, premium, *on_line, cost.chance_attached, cost.chance_exhausted


def _method_headings() -> list[Heading]:
    return [
        Heading("method", _("Method"), Format.TEXT, {method.value: _(words) for method, words in METHOD_WORDS.items()}),
        Heading("weight", _("Weight"), Format.PERCENT, {None: ""}),
        *_price_headings(),
    ]


def _method_rows(priced: PricedLayer) -> list[tuple[object, ...]]:
    return [(method, priced.weights.get(method), *_price_cells(priced, method)) for method in priced.views]


def prices_table(tower: Sequence[PricedLayer]) -> Table:
    rows = [(priced.layer.name, *row) for priced in tower for row in _method_rows(priced)]
    headings = [Heading("layer", _("Layer"), Format.TEXT), *_method_headings()]
    return Table.of("prices", _("Each layer by each method"), headings, rows, shown=len(tower) > 1)


def key_table(tower: Sequence[PricedLayer]) -> Table:
    """One layer's methods side by side; or a tower's selected prices, from the top."""
    if len(tower) == 1:
        return Table.of(
            "methods", _("The methods side by side"), _method_headings(), _method_rows(tower[0])
        ).with_row_marked(-1)
    rows: list[tuple[object, ...]] = [
        (priced.layer.name, *_price_cells(priced, Method.SELECTED)) for priced in reversed(tower)
    ]
    loss, premium = (sum(getattr(each.price, name) for each in tower) for name in ("expected_loss", "premium"))
    line, chances = sum(each.line for each in tower), (tower[0].cost.chance_attached, tower[-1].cost.chance_exhausted)
    rows.append((_("The tower"), loss, premium, premium / line, loss / line, *chances))
    return Table.of(
        "tower", _("The selected prices"), [Heading("layer", _("Layer"), Format.TEXT), *_price_headings()], rows
    ).with_row_marked(-1)


def premiums_table(tower: Sequence[PricedLayer]) -> Table:
    headings = [
        Heading("layer", _("Layer"), Format.TEXT),
        Heading("expected_loss", _("Expected\nloss")),
        Heading("loading", _("Loading")),
        Heading("brokerage", _("Brokerage")),
        Heading("expenses", _("Own\nexpenses")),
        Heading("reinstatement_premium", _("Less reinstatement\npremium, expected"), optional=True),
        Heading("premium", _("Premium\nat the start")),
    ]
    rows = []
    for priced in tower:
        price = priced.price
        later = price.with_reinstatements - price.premium if priced.cost.premium_multiple > 1 + 1e-12 else None
        rows.append((priced.layer.name, *astuple(price)[:4], later, price.premium))
    return Table.of("premiums", _("From cost to premium"), headings, rows)


def past_table(tower: Sequence[PricedLayer], gross: float) -> Table:
    """`gross` adds the claims' expenses."""
    rows = [
        (priced.layer.name if len(tower) > 1 else None, *row)
        for priced in tower
        if (past := priced.past)
        for row in zip(_labels(past), past.claims, past.layer, past.exposure, _paid(past, gross), strict=True)
    ]
    headings = [
        Heading("layer", _("Layer"), Format.TEXT, optional=True),
        Heading("period", _("Period"), Format.TEXT),
        Heading("claims", _("Claims in\nthe layer"), Format.EXACT),
        Heading("in_layer", _("In the\nlayer")),
        Heading("exposure", _("Exposure, over\nthe next period's"), Format.DECIMALS),
        Heading("as_if", _("Paid,\nas if")),
    ]
    remark = _(
        "Paid as if: at the next period's exposure, and after every term. The burning cost is their weighted average."
    )
    return Table.of("past", _("The past periods"), headings, rows, shown=bool(rows), remark=remark)


def _labels(past: PastLayer) -> list[Phrase]:
    texts = [formatting.date(name) for name in past.periods]
    return [
        Phrase.of(text if covered >= WHOLE else _("{period} (part)").format(period=text), name)
        for name, text, covered in zip(past.periods, texts, past.covered, strict=True)
    ]


def _paid(past: PastLayer, gross: float) -> Floats:
    return np.where(past.weights > 0, gross * past.cover.share * past.as_if, np.nan)


def layer_topic(priced: PricedLayer, gross: float, options: LayerPriceOptions) -> Topic:
    name, ceded = priced.layer.name, priced.modelled.ceded
    by_model = return_periods_chart(_("Return period"), name, [(_(METHOD_WORDS[Method.MODEL]), ceded)], options.horizon)
    return Topic(name, (*_past_chart(priced, gross), by_model))


def _past_chart(priced: PricedLayer, gross: float) -> Iterator[Chart]:
    if priced.past is None:
        return
    paid, labels = np.nan_to_num(_paid(priced.past, gross))[-_MOST_BARS:], _labels(priced.past)[-_MOST_BARS:]
    x, across = np.arange(len(paid), dtype=float), np.array([-0.5, len(paid) - 0.5])
    tips = tuple(f"{label}: {formatting.number(each)}" for label, each in zip(labels, paid, strict=True))
    series = [
        Series(
            _("As if"), Style.BLOCKS, x - _HALF_WIDTH, paid, x_end=x + _HALF_WIDTH, y_end=np.zeros(len(x)), tips=tips
        )
    ]
    lines = {
        Method.MODEL: (Style.DASHES, Tone.NEUTRAL),
        Method.EXPOSURE: (Style.DASHES, Tone.THIRD),
        Method.SELECTED: (Style.LINE, Tone.SECOND),
    }
    for method, (style, tone) in lines.items():
        if method in priced.views and np.isfinite(loss := priced.views[method].expected_loss):
            series.append(Series(_(METHOD_WORDS[method]), style, across, np.full(2, loss), tone))
    y = Axis(_("Cost in the period"), limits=(0, 1.08 * max(float(each.y.max()) for each in series) or 1))
    yield Chart(
        _("The past"), priced.layer.name, Axis(_("Period"), categories=tuple(map(str, labels))), y, tuple(series)
    )
