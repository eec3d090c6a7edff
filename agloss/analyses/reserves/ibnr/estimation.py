"""From claims and options to the fitted model of unreported claims, and its forecasts."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from agloss.analyses.fitting.fields import candidates
from agloss.analyses.framework.analysis import Request
from agloss.analyses.framework.development_options import development_choices, may_be_unfinished
from agloss.analyses.reserves.ibnr.options import DEGREES, MIXTURE, PRODUCT_LIMIT, IbnrOptions
from agloss.analyses.reserves.ibnr.speed import speed_change
from agloss.core.arrays import Floats, Integers
from agloss.core.caching import cached_property
from agloss.core.estimation.estimate import FittedSample, fit_sample
from agloss.core.fitting.observations import Observations
from agloss.core.fitting.search import CheckedFit, fit_checked
from agloss.core.reserving.costs import CostBands
from agloss.core.reserving.delays import (
    MIXTURE_AND_PARTS,
    OTHER_MODELS,
    DelayDistribution,
    FittedDelay,
    ProductLimitDelay,
)
from agloss.core.reserving.ibnr import Forecast, MarkedPoisson, Occurrence
from agloss.core.reserving.intensity import Intensity, exposed_intensity, polynomial_intensity
from agloss.core.work import Work
from agloss.data.claims.claims import SectorClaims
from agloss.data.roles.roles import Role
from agloss.data.time.calendar import CALENDAR_UNITS, period_name
from agloss.experience.development.development import Development
from agloss.experience.development.notes import OPEN_CLAIMS
from agloss.experience.experience import Scope
from agloss.experience.growth import Stretches
from agloss.experience.valuation import Valuation, last_whole_position
from agloss.experience.windows import Ends
from agloss.text.language import _
from agloss.text.messages import InputError

WHOLE = 0  # the group of all cells, before those of the years
_MOST_CELLS, _MOST_YEARS = 20_000, 100
_FEWEST_CLAIMS = 5


@dataclass(frozen=True)
class Cells:
    """The history cut into its units, or finely where it has none."""

    edges: Floats
    year: Integers
    years: list[str]

    @classmethod
    def of(cls, valuation: Valuation) -> "Cells":
        window, timeline = valuation.window, valuation.file.timeline
        if window.units and window.length > _MOST_CELLS:
            message = _(
                "The history runs from {first} to {last}, which is too long. Check the dates, or start it later."
            )
            raise InputError(message.format(first=timeline.bounds(window)[0], last=timeline.bounds(window)[1]))
        edges = np.linspace(window.first, window.end, round(window.length) + 1 if window.units else 2001)
        if timeline.unit:
            unit = CALENDAR_UNITS["year"]
            numbers, year = np.unique(unit.number(timeline.moments(edges[:-1])), return_inverse=True)
            return cls(edges, year, [period_name(unit, unit.start(number)) for number in numbers])
        length = 10 ** max(np.ceil(np.log10(window.length / _MOST_YEARS)), 0 if window.length > 2 else -9)
        starts, year = np.unique(np.floor((edges[:-1] + 1e-9) / length) * length, return_inverse=True)
        return cls(edges, year, [f"{start:g}" for start in starts])

    @property
    def middles(self) -> Floats:
        return (self.edges[:-1] + self.edges[1:]) / 2

    @property
    def groups(self) -> Floats:
        return np.vstack([np.ones(len(self.year)), self.year == np.arange(len(self.years))[:, None]])


@dataclass(frozen=True)
class Outcome:
    """What was reported after the valuation date, for the claims that occurred by then."""

    until: float  # the file's last date
    claims: int
    amount: float
    forecast: Forecast


def estimate_unreported(
    request: Request[IbnrOptions, Any], work: Work, development: Development | None = None
) -> "Estimation":
    """The claims to come are like the known ones at ultimate, where those can be developed."""
    options, notes = request.options, []
    role = Role.REPORT_TIME if options.until == "report" else Role.SETTLEMENT_TIME
    valuation = request.valuation([role], work.part(0, 0.05))
    if development is None and may_be_unfinished(request.roles, options):
        ends, choices = Ends(options.observed_from, options.observed_to), development_choices(options)
        scope = Scope(ends, only_sector=options.sector, valuation_date=options.valuation_date, development=choices)
        experience = request.experience(scope, work.part(0.05, 0.2))
        development, notes = (
            experience.development,
            [each for each in experience.notes if each.code in ("developed", OPEN_CLAIMS)],
        )
    return Estimation(replace(valuation, notes=(*valuation.notes, *notes)), options, development, work.part(0.2, 1))


class Estimation:
    def __init__(self, valuation: Valuation, options: IbnrOptions, development: Development | None, work: Work) -> None:
        self.valuation, self.options, self.cells = valuation, options, Cells.of(valuation)
        self._development = development
        self._all = valuation.in_window(valuation.claims.chosen(options.sector))
        self.known = valuation.known(self._all)
        if len(self.known.rows) < _FEWEST_CLAIMS:
            message = _("Fewer than {count} claims were known by {date}. Check the valuation date and the sector.")
            raise InputError(message.format(count=_FEWEST_CLAIMS, date=valuation.day))
        every_delay = valuation.delays(self.known)
        self.speed_change = speed_change(valuation, self.known)
        self._delays = self.speed_change.delays if self.speed_change else every_delay
        self.nonparametric: FittedSample = fit_sample(self._delays, work)
        self.fit = self._fit(work.part(0, 0.4))
        self.bands = CostBands.of(every_delay.values, self._costs(self.known), valuation.rounding)

        by_product_limit = self._model(ProductLimitDelay(self.nonparametric.estimate))
        self.model = self._model(FittedDelay(self.fit)) if self.fit and self.fit.fit.solution else by_product_limit
        last = last_whole_position(valuation.file)
        spans = [np.inf, *[last - valuation.date] * (last > valuation.date)]
        self.forecast, *scored = self.model.forecasts(spans, options.bootstrap, options.seed, work.part(0.4, 0.9))
        (self.product_limit,) = by_product_limit.forecasts([np.inf], options.bootstrap, options.seed, work.part(0.9, 1))
        later = valuation.file.later[self._all.rows]
        came = self._all.take((later > valuation.date) & (later <= last))
        self.outcome = Outcome(last, len(came.rows), float(self._costs(came).sum()), scored[0]) if scored else None

    @cached_property
    def occurrence(self) -> Occurrence:
        valuation, cells = self.valuation, self.cells
        counts = np.histogram(valuation.file.occurred[self.known.rows], cells.edges)[0].astype(float)
        return Occurrence(counts, valuation.date + valuation.rounding - cells.middles, cells.groups)

    @cached_property
    def known_amounts(self) -> Floats:
        """In each cell."""
        return np.histogram(self.valuation.file.occurred[self.known.rows], self.cells.edges, weights=self.bands.costs)[
            0
        ]

    @property
    def is_fitted(self) -> bool:
        return isinstance(self.model.delay, FittedDelay)

    @cached_property
    def uses_bands(self) -> bool:
        asked = self.options.cost_by_delay
        return asked == "always" or (asked == "auto" and self.bands.independence()[2] < 0.05)

    def intensities(self, delay: DelayDistribution) -> list[Intensity]:
        """Those to choose among."""
        counts, options = self.occurrence.counts, self.options
        reported = delay.within(self.occurrence.elapsed)[0]
        if options.exposure:
            window, edges = self.valuation.window, self.cells.edges
            stretches = Stretches(self.valuation.file.timeline, window.first, window.end, window.end, 1, "")
            steps = stretches.placed(options.exposure, _("The exposure table")).steps(window.first, window.end)
            return [exposed_intensity(counts, reported, steps.mean(edges[:-1], edges[1:]))]
        # With as many parameters as periods, the rate would say nothing that the counts do not.
        most = max(int(np.count_nonzero(counts)) - 2, 0)
        degrees = (
            [list(DEGREES).index(options.claim_rate)] if options.claim_rate else range(min(most + 1, len(DEGREES)))
        )
        return [polynomial_intensity(counts, reported, min(degree, len(counts) - 1)) for degree in degrees]

    def _fit(self, work: Work) -> CheckedFit | None:
        name = self.options.delay_model
        if name == PRODUCT_LIMIT:
            return None
        seen, seed = Observations.of(self._delays, self.valuation.rounding), self.options.seed
        if name != MIXTURE:
            return fit_checked(seen, candidates(name, counts=False), seed, work)
        # A mixture could put any number of claims beyond the history, where nothing would contradict it.
        usual = fit_checked(seen, MIXTURE_AND_PARTS, seed, work.part(0, 0.6), largest_scale=seen.ceiling)
        if not (usual.goodness and usual.goodness.is_rejected):
            return usual
        other = fit_checked(seen, OTHER_MODELS, seed, work.part(0.6, 1), largest_scale=seen.ceiling)
        return other if other.fit.is_sound and other.fit.bic < usual.fit.bic else usual

    def _model(self, delay: DelayDistribution) -> MarkedPoisson:
        intensity = min(self.intensities(delay), key=lambda each: each.bic)
        return MarkedPoisson(self.occurrence, delay, intensity, self.bands if self.uses_bands else self.bands.as_one())

    def _costs(self, claims: SectorClaims) -> Floats:
        valuation = self.valuation
        years = (valuation.date - valuation.file.occurred[claims.rows]) / (valuation.file.timeline.year or 1)
        payments = claims.payments
        if self._development:
            places = self._development.book.places(claims.rows)
            ultimates = (
                self._development.at_late_prices if self.options.inflation is None else self._development.ultimates
            )
            payments = np.where(places >= 0, ultimates[places], payments)
        return payments * np.exp(np.minimum(years * np.log1p((self.options.inflation or 0) / 100), 30))
