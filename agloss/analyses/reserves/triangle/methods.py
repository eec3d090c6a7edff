"""Every method on one triangle."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from agloss.analyses.reserves.triangle.gathering import LabelledTriangle
from agloss.analyses.reserves.triangle.links import selection_of
from agloss.analyses.reserves.triangle.options import METHODS, TriangleOptions
from agloss.core.arrays import Floats
from agloss.core.reserving import ladder, methods
from agloss.core.reserving.ladder import Average, Links
from agloss.core.reserving.mack import Mack
from agloss.core.reserving.odp import OverDispersedPoisson
from agloss.core.reserving.separation import Separation
from agloss.core.reserving.tails import TailCurve, extrapolated_tail
from agloss.core.reserving.triangle import Estimate, Lacking, Need, known_sizes
from agloss.core.work import Work
from agloss.text import formatting
from agloss.text.language import N_, _
from agloss.text.messages import InputError, Note, info

_NEEDS = {
    Need.OUTSTANDING: N_("case estimates"),
    Need.FINALISED: N_("the claims finalised"),
    Need.CLAIM_COUNTS: N_("the claims reported, or their ultimate number"),
    Need.PREMIUM: N_("premiums"),
    Need.EXPOSURE: N_("exposures"),
    Need.INFLATION: N_("a rate of inflation"),
    Need.LATE_CLAIMS: N_("the late claims, with their mean cost and the others'"),
    Need.EARLIER_YEARS: N_("four yearly origins"),
    Need.KNOWN_CELL: N_("an amount"),
    Need.POSITIVE_CELL: N_("an amount above zero"),
    Need.LINK_RATIO: N_("a link ratio, or a factor of your own"),
    Need.EVEN_STEPS: N_("origins and developments of one length, up to the latest date"),
    Need.MORE_CELLS: N_("a larger triangle"),
    Need.SETTLING_CURVE: N_("incurred amounts that level off"),
}
_MOST_SIMULATED_CELLS = 1e8


class Methods:
    def __init__(self, gathered: LabelledTriangle, options: TriangleOptions, work: Work) -> None:
        self.triangle, self.labels, self._options, self._work = gathered.triangle, gathered.labels, options, work
        self.links = Links(self.triangle.paid, selection_of(options.links, self.labels, self.triangle.paid))
        self.tail = self._tail(self.links.factors())
        self.simulated: Floats | None = None
        self.notes: list[Note] = []
        self.estimates: dict[str, Estimate] = {}
        self.lacking: dict[str, Lacking] = {}
        for name in options.methods or METHODS:
            work.check()
            try:
                if name != "bootstrap" or options.bootstrap:
                    self.estimates[name] = self._run(name)
            except Lacking as lack:
                self.lacking[name] = lack

    def need(self, lack: Lacking) -> str:
        """In words."""
        if lack.origin is None and lack.development is None:
            return _(_NEEDS[lack.need])
        return _("{need}, at {place}").format(
            need=_(_NEEDS[lack.need]), place=self.labels.cell(lack.origin, lack.development)
        )

    def _run(self, name: str) -> Estimate:
        triangle, tail, options = self.triangle, self.tail, self._options
        runs: dict[str, Callable[[], Estimate]] = {
            "chain-ladder": lambda: (
                Mack.of(triangle, self.links, tail, log_linear=options.last_sigma != "mack").estimate
            ),
            "chain-ladder-incurred": self._incurred,
            "chain-ladder-inflation": self._inflation_adjusted,
            "bootstrap": self._bootstrap,
            "bornhuetter-ferguson": self._bornhuetter_ferguson,
            "link-ratio-mean": lambda: ladder.developed(
                triangle, triangle.paid, self.links.factors(Average.SIMPLE), tail
            ),
            "link-ratio-max": lambda: ladder.developed(
                triangle, triangle.paid, self.links.factors(Average.MAXIMUM), tail
            ),
            "grossing-up": lambda: ladder.grossing_up(triangle, tail),
            "separation-arithmetic": lambda: self._separation(name, geometric=False),
            "separation-geometric": lambda: self._separation(name, geometric=True),
            "craighead": lambda: methods.craighead(triangle),
            "payments-per-unit-of-risk": lambda: methods.per_unit_of_risk(triangle),
            "projected-case-estimates": lambda: methods.projected_case_estimates(triangle),
            "payments-per-claim-finalised": lambda: methods.per_claim_finalised(triangle),
            "reid": lambda: methods.reid(triangle),
            "average-cost": lambda: methods.average_cost(triangle, (self._coming_inflation or 0) / 100),
            "mean-settlement-time": lambda: methods.mean_settlement_time(triangle),
            "case-estimates": lambda: methods.case_estimates(triangle),
            "spain-1998-unreported": self._spanish_unreported,
            "spain-1998-booked": self._spanish_booked,
        }
        return self.estimates.get(name) or runs[name]()

    def _tail(self, factors: Floats) -> float:
        options = self._options
        if options.tail is TailCurve.NONE:
            return options.tail_factor or 1.0
        if options.tail_factor:
            raise InputError(_("There is both a tail curve and a tail factor. Remove one of them."))
        tail = extrapolated_tail(factors, options.tail)
        if not tail < 100:
            raise InputError(
                _("The factors do not fall toward 1 fast enough for that curve. Give a tail factor instead.")
            )
        return tail

    @property
    def _coming_inflation(self) -> float | None:
        return self._options.inflation if self._options.next_inflation is None else self._options.next_inflation

    def _in_a_step(self, percent: float) -> float:
        return float((1 + percent / 100) ** self.triangle.years_in_step - 1)

    def _incurred(self) -> Estimate:
        incurred = self.triangle.paid + self.triangle.whole(self.triangle.outstanding, Need.OUTSTANDING)
        return ladder.developed(self.triangle, incurred, Links(incurred).factors(), 1.0)

    def _inflation_adjusted(self) -> Estimate:
        if self._coming_inflation is None:
            raise Lacking(Need.INFLATION)
        past, coming = self._in_a_step(self._options.inflation or 0), self._in_a_step(self._coming_inflation)
        return ladder.inflation_adjusted(self.triangle, past, coming, self.tail)

    def _bootstrap(self) -> Estimate:
        options = self._options
        replicates = min(options.bootstrap, int(_MOST_SIMULATED_CELLS / self.triangle.paid.size))
        self.simulated = OverDispersedPoisson.of(self.triangle, self.links).simulate(
            self.tail, replicates, options.seed, self._work
        )
        if replicates < options.bootstrap:
            text = _("The triangle is so large that the bootstrap took only {count} replicates.")
            self.notes.append(info("fewer-replicates", text.format(count=formatting.exact(replicates))))
        errors, total_error = self.simulated.std(axis=0, ddof=1), float(self.simulated.sum(axis=1).std(ddof=1))
        return replace(Estimate.of(self.simulated.mean(axis=0)), errors=errors, total_error=total_error)

    def _bornhuetter_ferguson(self) -> Estimate:
        known_sizes(self.triangle.premium, Need.PREMIUM)
        shares = ladder.shares_paid(self.links.factors(), self.tail)
        if self._options.loss_ratio:
            return ladder.bornhuetter_ferguson(self.triangle, shares, self._options.loss_ratio / 100)
        loss_ratio = ladder.cape_cod_ratio(self.triangle, shares)
        text = _("Bornhuetter–Ferguson took an expected loss ratio of {ratio}, estimated from the triangle (Cape Cod).")
        self.notes.append(info("loss-ratio", text.format(ratio=formatting.percent(loss_ratio, 3))))
        return ladder.bornhuetter_ferguson(self.triangle, shares, loss_ratio)

    def _separation(self, name: str, *, geometric: bool) -> Estimate:
        separation = Separation.of(self.triangle, geometric=geometric)
        if self._coming_inflation is not None:
            return separation.estimate(self.triangle, self._in_a_step(self._coming_inflation))
        text = _("{method} carried on its own index's growth, {rate} a year, since no inflation is given.")
        yearly = np.expm1(min(np.log1p(separation.trend) / self.triangle.years_in_step, 30))
        self.notes.append(
            info("separation-trend", text.format(method=_(METHODS[name]), rate=formatting.change(yearly)))
        )
        return separation.estimate(self.triangle, separation.trend)

    def _spanish_unreported(self) -> Estimate:
        unreported = methods.spanish_unreported(self.triangle)
        text = _(
            "By Spain's regulation of 1998, the latest year has {count} unreported claims at {cost} each. That "
            "figure is "
            "for them alone, and is no statement of today's law."
        )
        numbers = {"count": formatting.number(unreported.count), "cost": formatting.number(unreported.cost)}
        self.notes.append(info("spain-1998", text.format_map(numbers)))
        return Estimate(None, unreported.count * unreported.cost)

    def _spanish_booked(self) -> Estimate:
        if "bootstrap" in (self._options.first_booked, self._options.second_booked) and not self._options.bootstrap:
            raise InputError(_("The bootstrap is one of the methods to book, but has no replicates. Give it some."))
        names = ("case-estimates", self._options.first_booked, self._options.second_booked)
        return Estimate(None, max(self._run(name).total for name in names))
