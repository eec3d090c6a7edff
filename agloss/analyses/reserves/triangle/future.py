"""The reserve over the years to come: its payments, its one-year risk and the margin for that."""

from typing import Any

import numpy as np

from agloss.analyses.framework.report import Format, Heading, Table
from agloss.analyses.reserves.triangle.names import CHAIN_LADDER, method_name
from agloss.analyses.reserves.triangle.options import TriangleOptions
from agloss.analyses.reserves.triangle.reserves import Reserves
from agloss.analyses.reserves.triangle.tables import money_format, origin_heading
from agloss.core.reserving.cash_flows import RiskMargin
from agloss.text import formatting
from agloss.text.language import _


class Future:
    def __init__(self, reserves: Reserves, options: TriangleOptions) -> None:
        self._reserves, self._flows, self._form = reserves, reserves.flows, money_format(reserves)
        self._options, self._rates = options, [rate / 100 for rate in options.discount_rate or (0,)]
        self._margin = None
        if reserves.flows and reserves.run_off and not np.isnan(reserves.run_off.total).any():
            errors = np.sqrt(np.trim_zeros(reserves.run_off.total, "b"))
            self._margin = RiskMargin.of(reserves.flows, errors, options.cost_of_capital / 100, self._rates)

    @property
    def figures(self) -> str:
        """For a line under the answer, once a rate is given."""
        rates = self._options.discount_rate
        if not (self._flows and rates):
            return ""
        text = (
            _("{method}, discounted by the curve: {value}")
            if len(rates) > 1
            else _("{method}, discounted at {rate}%: {value}")
        )
        value = formatting.number(self._flows.discounted(self._rates).sum())
        parts = [text.format(method=method_name(self._reserves.lead), rate=formatting.exact(rates[0]), value=value)]
        if self._margin:
            parts.append(_("risk margin {value}").format(value=formatting.number(self._margin.costs.sum(), 3)))
        return " · ".join(parts)

    def tables(self) -> tuple[Table, ...]:
        return self._cash_flows(), self._one_year(), self._risk_margin()

    def _cash_flows(self) -> Table:
        headings = [
            Heading("period", _("Period"), Format.EXACT),
            Heading("years", _("Ends after\n(years)"), Format.DECIMALS),
            Heading("amount", _("Payments"), self._form),
            Heading("discounted", _("Discounted"), self._form),
        ]
        rows, hint, remark = [], _("Give a discount rate to see what they are worth now."), ""
        if flows := self._flows:
            periods = range(1, len(flows.amounts) + 1)
            rows = list(zip(periods, flows.ends, flows.amounts, flows.discounted(self._rates), strict=True))
        if self._options.discount_rate:
            hint, remark = "", _("Each is discounted from the middle of its period.")
        return Table.of(
            "cash_flows", _("Payments to come"), headings, rows, shown=bool(rows), remark=remark, hint=hint, folded=True
        )

    def _one_year(self) -> Table:
        reserves = self._reserves
        rows: list[tuple[Any, ...]] = []
        headings = [
            origin_heading(),
            Heading("reserve", _("Reserve"), self._form),
            Heading("standard_error", _("Error over\none year"), self._form),
            Heading("ultimate_error", _("Error to\nultimate"), self._form),
        ]
        ladder = reserves.estimates.get(CHAIN_LADDER)
        if reserves.run_off and ladder and ladder.by_origin is not None and ladder.errors is not None:
            errors = np.sqrt(reserves.run_off.by_origin[0])
            rows = [*zip(reserves.origins, ladder.by_origin, errors, ladder.errors, strict=True)]
            rows.append((None, ladder.total, np.sqrt(reserves.run_off.total[0]), ladder.total_error))
        remark = _("How far the chain ladder's ultimate may move in the coming year, by Merz and Wüthrich's formula.")
        return Table.of(
            "one_year", _("One-year risk"), headings, rows, shown=bool(self._margin), remark=remark, folded=True
        )

    def _risk_margin(self) -> Table:
        headings = [
            Heading("year", _("Year"), Format.EXACT, {None: _("Risk margin")}),
            Heading("unpaid", _("Unpaid at\nits start"), self._form, {None: ""}),
            Heading("standard_error", _("Error over\nthe year"), self._form, {None: ""}),
            Heading("capital", _("Capital"), self._form, {None: ""}),
            Heading("cost", _("Cost of\ncapital"), self._form),
        ]
        rows: list[tuple[float | None, ...]] = []
        if margin := self._margin:
            years = range(1, len(margin.errors) + 1)
            rows = [*zip(years, margin.unpaid, margin.errors, margin.capital, margin.costs, strict=True)]
            rows.append((None, None, None, None, margin.costs.sum()))
        remark = _(
            "The capital meets each year's 1-in-200 change, and costs {rate}% a year. It rests on Mack's model, whose "
            "errors are too small for many real triangles."
        ).format(rate=formatting.exact(self._options.cost_of_capital))
        return Table.of("risk_margin", _("Risk margin"), headings, rows, shown=bool(rows), remark=remark, folded=True)
