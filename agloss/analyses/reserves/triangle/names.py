"""The reserving methods, by their keys."""

from agloss.text.language import N_, _

CHAIN_LADDER, SETTLEMENT_RATE, BOOTSTRAP = "chain-ladder", "changing-settlement-rate", "bootstrap"
SELECTED = "selected"

METHODS = {
    CHAIN_LADDER: N_("Chain ladder"),
    SETTLEMENT_RATE: N_("Changing settlement rate"),
    "chain-ladder-incurred": N_("Chain ladder (incurred)"),
    "chain-ladder-inflation": N_("Chain ladder (inflation)"),
    BOOTSTRAP: N_("Bootstrap (ODP)"),
    "bornhuetter-ferguson": N_("Bornhuetter–Ferguson"),
    "clark-ldf": N_("Clark (LDF)"),
    "clark-cape-cod": N_("Clark (Cape Cod)"),
    "munich-paid": N_("Munich (paid)"),
    "munich-incurred": N_("Munich (incurred)"),
    "calendar-trend": N_("Calendar trend (GLM)"),
    "link-ratio-mean": N_("Mean link ratio"),
    "link-ratio-max": N_("Largest link ratio"),
    "grossing-up": N_("Grossing-up"),
    "separation-arithmetic": N_("Arithmetic separation"),
    "separation-geometric": N_("Geometric separation"),
    "craighead": N_("Craighead"),
    "payments-per-unit-of-risk": N_("Per unit of risk"),
    "projected-case-estimates": N_("Projected case estimates"),
    "payments-per-claim-finalised": N_("Per claim finalised"),
    "reid": N_("Reid"),
    "average-cost": N_("Average cost"),
    "mean-settlement-time": N_("Mean settlement time"),
    "case-estimates": N_("Case estimates"),
    "spain-1998-unreported": N_("Spain 1998 (unreported)"),
    "spain-1998-booked": N_("Spain 1998 (booked)"),
}
STATISTICAL = dict(list(METHODS.items())[: list(METHODS).index("case-estimates")])
TOTAL_ONLY = ("mean-settlement-time", "spain-1998-unreported", "spain-1998-booked")
BY_ORIGIN = {name: words for name, words in METHODS.items() if name not in TOTAL_ONLY}
CRUDE = ("link-ratio-mean", "link-ratio-max", "grossing-up", "average-cost", "case-estimates", *TOTAL_ONLY)
# A study of format 1 lists them only if it names them.
LATER_METHODS = (SETTLEMENT_RATE, "clark-ldf", "clark-cape-cod", "munich-paid", "munich-incurred", "calendar-trend")


def method_name(key: str) -> str:
    return _("Selected") if key == SELECTED else _(METHODS[key])
