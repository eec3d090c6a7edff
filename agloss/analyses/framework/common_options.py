"""Options that several analyses share."""

from dataclasses import dataclass, fields, replace
from typing import Any, Literal

from agloss.analyses.framework.fields import (
    Boolean,
    Bound,
    Choice,
    CutPoints,
    FlagColumn,
    MomentField,
    Number,
    NumberList,
    WholeNumber,
)
from agloss.analyses.framework.options import option
from agloss.core.estimation.smoothing import Smoothing
from agloss.data.limits import MOST_REPLICATES
from agloss.data.roles.roles import Roles
from agloss.text.language import N_

SAME_AS_ALL = N_("As for all")


def layers_option(default: tuple[float, ...] | None = ()) -> Any:
    help = N_("The amounts at which claims are split into layers, such as a deductible and a retention.")
    return option(default, N_("Layers"), help, CutPoints(), unset=SAME_AS_ALL if default is None else "")


def percentiles_option() -> Any:
    help = N_("The percentiles to report, each with its TVaR.")
    default = (5.0, 25.0, 50.0, 75.0, 90.0, 95.0, 99.0, 99.5)
    return option(default, N_("Percentiles"), help, NumberList(Number(0.001, 99.999), longest=100), advanced=True)


def bootstrap_option() -> Any:
    help = N_("How many times the claims are resampled to find the confidence intervals. 0 leaves the intervals out.")
    return option(
        1000, N_("Bootstrap replicates"), help, WholeNumber(10, MOST_REPLICATES, zero_allowed=True), advanced=True
    )


def confidence_option() -> Any:
    help = N_("How often an interval should hold the true figure, in percent.")
    return option(95.0, N_("Confidence (%)"), help, Number(50, 99.9), advanced=True)


def seed_option() -> Any:
    help = N_("The same seed always gives the same figures.")
    return option(1, N_("Random seed"), help, WholeNumber(0, 10**15 - 1), advanced=True)


def valuation_option(**more: Any) -> Any:
    help = N_("The last day whose reports are known. That whole day is included.")
    return option(None, N_("Valuation date"), help, MomentField(), unset=N_("The last date in the file"), **more)


def smoothing_option(default: Smoothing | None = Smoothing.MOMENT_PRESERVING) -> Any:
    labels = {
        Smoothing.MOMENT_PRESERVING: N_("Keep the mean and spread"),
        Smoothing.CLASSIC: N_("Classic kernel"),
        Smoothing.NONE: N_("None"),
    }
    help = N_("How the space between past amounts is filled. The classic kernel overstates the mean.")
    return option(default, N_("Smoothing"), help, Choice(labels), advanced=True, unset="" if default else SAME_AS_ALL)


def bandwidth_option(unset: str = N_("Automatic")) -> Any:
    help = N_("The width of the kernel, on the natural logarithm of the amounts. 0.1 spreads a claim by about 10%.")
    return option(None, N_("Bandwidth"), help, Number(0.0001, 3), advanced=True, unset=unset)


@dataclass(frozen=True)
class SampleOverrides:
    """One sector's own kind of sample. None keeps the role that all sectors have, and False switches it off."""

    truncated_below: str | float | Literal[False] | None = option(
        None,
        N_("Deductible"),
        N_("Claims below it are missing from the file (left truncation)."),
        Bound(),
        unset=SAME_AS_ALL,
    )
    net_of_deductible: bool | None = option(
        None, N_("Amounts are net"), N_("The deductible has been taken off each amount."), Boolean(), unset=SAME_AS_ALL
    )
    limit: str | float | Literal[False] | None = option(
        None,
        N_("Limit"),
        N_("An amount that reaches it was really larger (right censoring)."),
        Bound(),
        unset=SAME_AS_ALL,
    )
    right_censored: str | Literal[False] | None = option(
        None,
        N_("Really larger"),
        N_("Marks amounts that were really larger (right censoring)."),
        FlagColumn(),
        unset=SAME_AS_ALL,
    )
    left_censored: str | Literal[False] | None = option(
        None,
        N_("Really smaller"),
        N_("Marks amounts that were really smaller (left censoring)."),
        FlagColumn(),
        unset=SAME_AS_ALL,
    )
    truncated_above: str | float | Literal[False] | None = option(
        None,
        N_("Ceiling"),
        N_("Claims above it are missing from the file (right truncation)."),
        Bound(),
        unset=SAME_AS_ALL,
    )

    def applied_to(self, roles: Roles) -> Roles:
        own = {each.name: getattr(self, each.name) for each in fields(SampleOverrides)}
        net = own.pop("net_of_deductible")
        if net is None:
            net = roles.net_of_deductible and self.truncated_below is not False
        changes: dict[str, Any] = {
            key: None if value is False else value for key, value in own.items() if value is not None
        }
        return replace(roles, net_of_deductible=net, **changes)
