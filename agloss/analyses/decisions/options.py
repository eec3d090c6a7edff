"""A programme's terms, and the options of their comparison."""

import math
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, ClassVar

from agloss.analyses.fitting.typed import AmountTable, TypedField, TypedModel
from agloss.analyses.framework.common_options import SAME_AS_ALL
from agloss.analyses.framework.fields import Choice, CutPoints, Number, Share, Text, WholeNumber
from agloss.analyses.framework.history_options import sector_option
from agloss.analyses.framework.options import option
from agloss.analyses.framework.table_fields import Entries
from agloss.analyses.loss_model.capital_options import CAPITAL_AND_RUIN, RuinOptions
from agloss.analyses.loss_model.options import ModelOptions, SectorFuture, bootstrap_periods_option
from agloss.core.fitting.model import Model
from agloss.core.model.severity.typed import TypedSeverity
from agloss.data.limits import LARGEST_AMOUNT, MOST_COVERS, SMALLEST_AMOUNT
from agloss.text.language import N_

MONEY = Number(0, LARGEST_AMOUNT)
SOME_MONEY = Number(SMALLEST_AMOUNT, LARGEST_AMOUNT)
_MORE_TERMS, PRINCIPLES = N_("More terms"), N_("Premium principles")
ASSUMPTIONS = N_("Your own assumptions")
_UNLIMITED = N_("No limit")


def limit_option() -> Any:
    help = N_("The most that is paid on one claim, above its deductible.")
    return option(None, N_("Limit on each claim"), help, SOME_MONEY, unset=_UNLIMITED)


class Basis(StrEnum):
    CLAIM = "claim"
    EVENT = "event"


class Expenses(StrEnum):
    IN_ADDITION = "in-addition"
    INSIDE = "inside"


def expenses_option(**more: Any) -> Any:
    help = N_("Inside the limit they count as part of the claim. In addition, the cover pays its share of them on top.")
    words = {Expenses.IN_ADDITION: N_("Pro rata, in addition"), Expenses.INSIDE: N_("Inside the limit")}
    return option(None, N_("Claim expenses are paid"), help, Choice(words), unset=N_("In addition, if given"), **more)


def basis_option(**more: Any) -> Any:
    help = N_("By event, the claims of one event are summed before the deductible and the limit apply.")
    words = {Basis.CLAIM: N_("Each claim"), Basis.EVENT: N_("Each event")}
    return option(Basis.CLAIM, N_("The terms apply to"), help, Choice(words), **more)


@dataclass(frozen=True)
class Terms:
    name: str | None = option(
        None,
        N_("Name"),
        N_("Entries of one name are parts of one programme, such as each sector's terms or a stack of layers."),
        Text(),
        unset=N_("Automatic"),
    )
    sector: str | None = sector_option()
    deductible: float | None = option(
        None, N_("Deductible on each claim"), N_("The part of each claim that is retained."), MONEY, unset=N_("None")
    )
    limit: float | None = limit_option()
    premium: float | None = option(
        None, N_("Quoted premium"), N_("For the period, and for the share that is covered."), MONEY, unset=N_("None")
    )
    aggregate_deductible: float | None = option(
        None,
        N_("Aggregate deductible"),
        N_("So much of the period's covered claims is retained as well."),
        MONEY,
        group=_MORE_TERMS,
        unset=N_("None"),
    )
    aggregate_limit: float | None = option(
        None,
        N_("Aggregate limit"),
        N_("The most that is paid in the period, before the share is applied."),
        SOME_MONEY,
        group=_MORE_TERMS,
        unset=_UNLIMITED,
    )
    share: float | None = option(
        None, N_("Share (%)"), N_("The insurer's part of what is left."), Share(), group=_MORE_TERMS, unset="100"
    )
    reinstatements: int | None = option(
        None,
        N_("Reinstatements"),
        N_("How many times the limit is restored once it is used. With 1, at most two limits are paid in the period."),
        WholeNumber(0, 1000),
        group=_MORE_TERMS,
        unset=N_("Free, and without limit"),
    )
    reinstatement_premium: float | None = option(
        None,
        N_("Their price (% of the premium)"),
        N_("For restoring a whole limit; it is paid in proportion to the part used."),
        Number(0, 1000),
        group=_MORE_TERMS,
        unset="100",
    )
    basis: Basis = basis_option(group=_MORE_TERMS)
    expenses: Expenses | None = expenses_option(group=_MORE_TERMS)


def _frequency(unset: str) -> Any:
    help = N_("Your own frequency: the number of claims in the period to predict.")
    return option(None, N_("Number of claims"), help, TypedField(counts=True), group=ASSUMPTIONS, unset=unset)


def _severity(unset: str) -> Any:
    help = N_("Your own severity, in the money of the period to predict.")
    return option(None, N_("A claim's amount"), help, TypedField(counts=False), group=ASSUMPTIONS, unset=unset)


@dataclass(frozen=True)
class AssumptionOptions(ModelOptions):
    frequency: TypedModel | None = _frequency(N_("From the claims"))
    severity: TypedModel | AmountTable | None = _severity(N_("From the claims"))

    @property
    def typed_frequency(self) -> Model | None:
        return self.frequency.model if self.frequency else None

    @property
    def typed_severity(self) -> TypedSeverity | None:
        if self.severity is None:
            return None
        given = self.severity.model if isinstance(self.severity, TypedModel) else self.severity.distribution
        return TypedSeverity(given, self.max_claim or math.inf)


@dataclass(frozen=True)
class PricingOptions(AssumptionOptions):
    OWN_GROUPS: ClassVar[tuple[str, ...]] = (PRINCIPLES, ASSUMPTIONS)

    claim_expenses: float | None = option(
        None,
        N_("Claim expenses (% of the amount)"),
        N_("The cost of handling and defending a claim, where the amounts do not include it."),
        Number(0, 1000),
        group=ASSUMPTIONS,
        unset=N_("None"),
    )
    loading: float = option(
        25.0,
        N_("Loading on the expected cost (%)"),
        N_("The expected-value premium is the expected cost plus this much of it."),
        Number(0, 1000),
        group=PRINCIPLES,
    )
    sd_loading: float = option(
        20.0,
        N_("Loading on the standard deviation (%)"),
        N_("The standard-deviation premium is the expected cost plus this much of the standard deviation."),
        Number(0, 1000),
        group=PRINCIPLES,
    )
    cost_of_capital: float = option(
        6.0,
        N_("Cost of capital (%)"),
        N_("The return, for one period, on the capital that covers a 1-in-200 period beyond the expected cost."),
        Number(0, 100),
        group=PRINCIPLES,
    )


@dataclass(frozen=True)
class ProgrammeOptions(RuinOptions, PricingOptions):
    ASKED: ClassVar[tuple[str, ...]] = ("programmes",)
    OWN_GROUPS: ClassVar[tuple[str, ...]] = (PRINCIPLES, CAPITAL_AND_RUIN, ASSUMPTIONS)

    programmes: tuple[Terms, ...] = option(
        (), N_("Programmes"), N_("The insurance programmes to compare."), Entries(Terms, MOST_COVERS)
    )
    # So that a loss model's study needs only its programmes added.
    layers: tuple[float, ...] = option((), N_("Layers"), "", CutPoints(), hidden=True)
    bootstrap_periods: int = bootstrap_periods_option(hidden=True)

    @property
    def named_sectors(self) -> tuple[str, ...]:
        return tuple(terms.sector for terms in self.programmes if terms.sector)


@dataclass(frozen=True)
class PricedSector(SectorFuture):
    frequency: TypedModel | None = _frequency(SAME_AS_ALL)
    severity: TypedModel | AmountTable | None = _severity(SAME_AS_ALL)


@dataclass(frozen=True)
class ProgrammeSector(PricedSector):
    layers: tuple[float, ...] | None = option(None, N_("Layers"), "", CutPoints(), unset=SAME_AS_ALL, hidden=True)
