"""Every method on one triangle."""

from collections.abc import Callable
from functools import partial

import numpy as np

from agloss.analyses.reserves.triangle import simulations
from agloss.analyses.reserves.triangle.gathering import LabelledTriangle
from agloss.analyses.reserves.triangle.names import BOOTSTRAP, CHAIN_LADDER, SETTLEMENT_RATE, method_name
from agloss.analyses.reserves.triangle.options import TriangleOptions
from agloss.analyses.reserves.triangle.pattern import Pattern
from agloss.analyses.reserves.triangle.simulations import Simulation
from agloss.core.arrays import Floats
from agloss.core.caching import cached_property
from agloss.core.reserving import ladder, methods
from agloss.core.reserving.calendar_trend import Trend, fit_calendar_trend
from agloss.core.reserving.clark import Growth, likeliest_curve
from agloss.core.reserving.ladder import Average, Links
from agloss.core.reserving.mack import Mack
from agloss.core.reserving.munich import munich
from agloss.core.reserving.separation import Separation
from agloss.core.reserving.settlement_range import SettlementFit
from agloss.core.reserving.triangle import Estimate, Lacking, Need, known_sizes
from agloss.core.work import Work
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, Note, info, listed, quoted

MOST_SIMULATED_CELLS = 1e8


class Methods:
    """Each runs when it is first asked for, or raises `Lacking`."""

    def __init__(
        self,
        gathered: LabelledTriangle,
        pattern: Pattern,
        options: TriangleOptions,
        settlement: Callable[[], SettlementFit],
        work: Work,
        most_cells: float = MOST_SIMULATED_CELLS,
    ) -> None:
        self.gathered, self.triangle, self.labels, self.pattern = gathered, gathered.triangle, gathered.labels, pattern
        self.options, self.settlement, self._work, self._most_cells = options, settlement, work, most_cells
        self._is_log_linear = options.last_sigma != "mack"
        self.notes: list[Note] = []
        self.draws: dict[str, Floats] = {}  # of the total
        self._estimates: dict[str, Estimate] = {}

    def estimate(self, name: str) -> Estimate:
        self._work.check()
        if name not in self._estimates:
            self._estimates[name] = self._run(name)
        return self._estimates[name]

    @cached_property
    def mack(self) -> Mack:
        links, tail, tail_error = self.pattern.links, self.pattern.tail, self.options.tail_error
        return Mack.of(self.triangle, links, tail, log_linear=self._is_log_linear, tail_error=tail_error)

    @cached_property
    def incurred_links(self) -> Links:
        incurred = self.triangle.paid + self.triangle.whole(self.triangle.outstanding, Need.OUTSTANDING)
        return self.pattern.averaging.links(self.triangle, incurred)

    def _run(self, name: str) -> Estimate:
        if name in (BOOTSTRAP, SETTLEMENT_RATE):
            simulation = self._bootstrap() if name == BOOTSTRAP else self._settlement_rate()
            self.draws[name] = simulation.totals
            self.notes += simulation.notes
            return simulation.estimate
        if name == "spain-1998-unreported":
            return self._spanish_unreported()
        if name == "spain-1998-booked":
            return self._spanish_booked()
        estimate, completion = self._projections()[name](), self.gathered.completion
        return completion.applied(estimate, self.triangle) if completion else estimate

    def _projections(self) -> dict[str, Callable[[], Estimate]]:
        triangle, links, tail = self.triangle, self.pattern.links, self.pattern.tail
        return {
            CHAIN_LADDER: lambda: self.mack.estimate,
            "chain-ladder-incurred": lambda: self._developed(self.incurred_links, Average.VOLUME, 1.0),
            "chain-ladder-inflation": self._inflation_adjusted,
            "bornhuetter-ferguson": self._bornhuetter_ferguson,
            "clark-ldf": lambda: self._clark("clark-ldf", None),
            "clark-cape-cod": lambda: self._clark("clark-cape-cod", self._premium),
            "munich-paid": lambda: self._munich[0],
            "munich-incurred": lambda: self._munich[1],
            "calendar-trend": self._calendar_trend,
            "link-ratio-mean": partial(self._developed, links, Average.SIMPLE, tail),
            "link-ratio-max": partial(self._developed, links, Average.MAXIMUM, tail),
            "grossing-up": lambda: ladder.grossing_up(triangle, tail),
            "separation-arithmetic": lambda: self._separation("separation-arithmetic", geometric=False),
            "separation-geometric": lambda: self._separation("separation-geometric", geometric=True),
            "craighead": lambda: methods.craighead(triangle),
            "payments-per-unit-of-risk": lambda: methods.per_unit_of_risk(triangle),
            "projected-case-estimates": lambda: methods.projected_case_estimates(triangle),
            "payments-per-claim-finalised": lambda: methods.per_claim_finalised(triangle),
            "reid": lambda: methods.reid(triangle),
            "average-cost": lambda: methods.average_cost(triangle, (self._coming_inflation or 0) / 100),
            "mean-settlement-time": lambda: methods.mean_settlement_time(triangle),
            "case-estimates": lambda: methods.case_estimates(triangle),
        }

    def _developed(self, links: Links, average: Average, tail: float) -> Estimate:
        return ladder.developed(self.triangle, links.grid, links.factors(average), tail)

    def _settlement_rate(self) -> Simulation:
        mack = self.mack
        return simulations.settlement_rate(self.gathered, self.settlement(), mack, self.options.seed)

    def _bootstrap(self) -> Simulation:
        options = self.options
        if not options.bootstrap:
            raise InputError(_("The bootstrap is one of the methods to book, but has no replicates. Give it some."))
        replicates = min(options.bootstrap, max(int(self._most_cells / self.triangle.paid.size), 200))
        simulation = simulations.bootstrap(
            self.gathered, self.pattern, self.mack.estimate, replicates, options.seed, self._work
        )
        if replicates < options.bootstrap:
            text = _("The triangle is so large that the bootstrap took only {count} replicates.")
            self.notes.append(info("fewer-replicates", text.format(count=formatting.exact(replicates))))
        return simulation

    @property
    def _coming_inflation(self) -> float | None:
        return self.options.inflation if self.options.next_inflation is None else self.options.next_inflation

    def _in_a_step(self, percent: float) -> float:
        return float((1 + percent / 100) ** self.triangle.years_in_step - 1)

    def _inflation_adjusted(self) -> Estimate:
        if self._coming_inflation is None:
            raise Lacking(Need.INFLATION)
        past, coming = self._in_a_step(self.options.inflation or 0), self._in_a_step(self._coming_inflation)
        return ladder.inflation_adjusted(self.triangle, past, coming, self.pattern.tail)

    @cached_property
    def _premium(self) -> Floats:
        premium = known_sizes(self.triangle.premium, Need.PREMIUM)
        is_in_need = (premium == 0) & (self.gathered.paid != 0) | np.isnan(np.asarray(self.triangle.premium))
        if without := [quoted(self.labels.origins[origin]) for origin in np.flatnonzero(is_in_need)]:
            text = _("There is no premium for {origins}. The methods on premiums develop what is paid there instead.")
            self.notes.append(info("premium-missing", text.format(origins=listed(without))))
        return premium

    def _bornhuetter_ferguson(self) -> Estimate:
        premium, shares = self._premium, self.pattern.shares
        if self.options.loss_ratio:
            return ladder.bornhuetter_ferguson(self.triangle, premium, shares, self.options.loss_ratio / 100)
        loss_ratio = ladder.cape_cod_ratio(self.triangle, premium, shares)
        text = _("Bornhuetter–Ferguson took an expected loss ratio of {ratio}, estimated from the triangle (Cape Cod).")
        self.notes.append(info("loss-ratio", text.format(ratio=formatting.percent(loss_ratio, 3))))
        return ladder.bornhuetter_ferguson(self.triangle, premium, shares, loss_ratio)

    def _clark(self, name: str, premium: Floats | None) -> Estimate:
        """With no last age it ends where the triangle does, and takes the tail that the chain ladder has."""
        triangle, last_age = self.triangle, self.options.clark_years
        fit = likeliest_curve(triangle, self.options.clark_curve, premium)
        text = _(
            "{method} fits a {curve} curve with a shape of {omega}. Half is paid {months} months after the accident."
        )
        figures = {
            "months": formatting.number(12 * fit.curve.median, 3),
            "omega": formatting.number(fit.curve.omega, 3),
        }
        curve = _("Weibull") if fit.curve.family is Growth.WEIBULL else _("Loglogistic").lower()
        self.notes.append(info("growth-curve", text.format(method=method_name(name), curve=curve, **figures)))
        if last_age:
            return fit.estimate(last_age)
        return ladder.with_tail(fit.estimate(triangle.development_ages[-1]), self.pattern.tail)

    @cached_property
    def _munich(self) -> tuple[Estimate, Estimate]:
        links, tail = self.pattern.links, self.pattern.tail
        return munich(self.triangle, links, self.incurred_links, tail, log_linear=self._is_log_linear)

    def _calendar_trend(self) -> Estimate:
        triangle = self.triangle
        sizes = triangle.ultimate_claims if triangle.exposure is None else triangle.exposure
        fit = fit_calendar_trend(triangle, sizes)
        texts = [_("The GLM finds no change in the calendar trend, so it is the plain chain ladder.")]
        if fit.change:
            text = _(
                "Over the latest {count} diagonals the calendar trend has changed by {rate} a year. The GLM "
                "carries that on."
            )
            texts = [text.format(count=fit.diagonals, rate=self._yearly(fit.change))]
        if fit.steady:
            text = _("Apart from any change, the cost of a claim or a unit of exposure has moved by {rate} a year.")
            texts.append(text.format(rate=self._yearly(fit.steady)))
        self.notes.append(info("calendar-trend", " ".join(texts)))
        return ladder.with_tail(fit.estimate, self.pattern.tail)

    def _yearly(self, trend: Trend) -> str:
        return formatting.change(np.expm1(min(trend.force / self.triangle.years_in_step, 30)))

    def _separation(self, name: str, *, geometric: bool) -> Estimate:
        separation = Separation.of(self.triangle, geometric=geometric)
        if self._coming_inflation is not None:
            return separation.estimate(self.triangle, self._in_a_step(self._coming_inflation))
        text = _("{method} carried on its own index's growth, {rate} a year, since no inflation is given.")
        rate = self._yearly(Trend(np.log1p(separation.trend), 0))
        self.notes.append(info("separation-trend", text.format(method=method_name(name), rate=rate)))
        return separation.estimate(self.triangle, separation.trend)

    def _spanish_unreported(self) -> Estimate:
        unreported = methods.spanish_unreported(self.triangle)
        text = _(
            "By Spain's regulation of 1998, the latest year has {count} unreported claims at {cost} each. That "
            "figure is for them alone, and is no statement of today's law."
        )
        numbers = {"count": formatting.number(unreported.count), "cost": formatting.number(unreported.cost)}
        self.notes.append(info("spain-1998", text.format_map(numbers)))
        return Estimate(None, unreported.count * unreported.cost)

    def _spanish_booked(self) -> Estimate:
        names = ("case-estimates", self.options.first_booked, self.options.second_booked)
        return Estimate(None, max(self.estimate(name).total for name in names))
