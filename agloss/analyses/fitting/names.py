"""Families and mixtures by name: in studies, in words, and as R and Excel write them."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from agloss.core.fitting import families as known
from agloss.core.fitting import further_families as further
from agloss.core.fitting.family import Family
from agloss.core.fitting.fit import MOST_COMPONENTS
from agloss.core.fitting.model import Component, Model
from agloss.core.fitting.search import Families
from agloss.text.language import N_, _
from agloss.text.messages import InputError, quoted, suggestion

ALL_AMOUNT_FAMILIES = (*known.AMOUNT_FAMILIES, *further.FURTHER_AMOUNT_FAMILIES)
ALL_COUNT_FAMILIES = (*known.COUNT_FAMILIES, *further.FURTHER_COUNT_FAMILIES)
FAMILIES = {family.name: family for family in (*ALL_AMOUNT_FAMILIES, *ALL_COUNT_FAMILIES)}
_OTHER_NAMES = {
    "negbin": "negative-binomial",
    "nbinom": "negative-binomial",
    "gaussian": "normal",
    "shiftedpareto": "lomax",
    "generalizedgamma": "generalised-gamma",
    "transformedgamma": "generalised-gamma",
}


@dataclass(frozen=True)
class _Words:
    title: str
    r: str  # the distribution function
    excel: str


_WORDS = {
    known.EXPONENTIAL: _Words(N_("exponential"), "pexp(x, rate = {rate})", "EXPON.DIST(x, {rate}, TRUE)"),
    known.GAMMA: _Words(
        N_("gamma"), "pgamma(x, shape = {shape}, scale = {scale})", "GAMMA.DIST(x, {shape}, {scale}, TRUE)"
    ),
    known.LOGNORMAL: _Words(
        N_("lognormal"), "plnorm(x, meanlog = {meanlog}, sdlog = {sdlog})", "LOGNORM.DIST(x, {meanlog}, {sdlog}, TRUE)"
    ),
    known.WEIBULL: _Words(
        N_("Weibull"), "pweibull(x, shape = {shape}, scale = {scale})", "WEIBULL.DIST(x, {shape}, {scale}, TRUE)"
    ),
    known.PARETO: _Words(
        N_("Pareto"), "actuar::ppareto1(x, shape = {shape}, min = {min})", "(1 - ({min} / x)^{shape})"
    ),
    known.LOMAX: _Words(
        N_("Lomax"), "actuar::ppareto(x, shape = {shape}, scale = {scale})", "(1 - 1 / (1 + x / {scale})^{shape})"
    ),
    known.LOG_LOGISTIC: _Words(
        N_("log-logistic"), "actuar::pllogis(x, shape = {shape}, scale = {scale})", "1 / (1 + ({scale} / x)^{shape})"
    ),
    known.BURR: _Words(
        N_("Burr"),
        "actuar::pburr(x, shape1 = {shape1}, shape2 = {shape2}, scale = {scale})",
        "(1 - 1 / (1 + (x / {scale})^{shape2})^{shape1})",
    ),
    further.GENERALISED_GAMMA: _Words(
        N_("generalised gamma"),
        "actuar::ptrgamma(x, shape1 = {shape1}, shape2 = {shape2}, scale = {scale})",
        "GAMMA.DIST((x / {scale})^{shape2}, {shape1}, 1, TRUE)",
    ),
    further.BETA: _Words(
        N_("beta"),
        "pbeta(x / {max}, shape1 = {shape1}, shape2 = {shape2})",
        "BETA.DIST(x / {max}, {shape1}, {shape2}, TRUE)",
    ),
    further.LOGARITHMIC: _Words(
        N_("logarithmic"),
        "actuar::plogarithmic(x, prob = {prob})",
        "(1 - BETA.DIST({prob}, x + 1, 1E-9, TRUE) / BETA.DIST({prob}, 1, 1E-9, TRUE))",
    ),
    known.NORMAL: _Words(N_("normal"), "pnorm(x, mean = {mean}, sd = {sd})", "NORM.DIST(x, {mean}, {sd}, TRUE)"),
    known.ZERO: _Words(N_("mass at zero"), "(x >= 0)", "(x >= 0)"),
    known.POISSON: _Words(N_("Poisson"), "ppois(x, lambda = {mean})", "POISSON.DIST(x, {mean}, TRUE)"),
    # Excel's own function would round the size down.
    known.NEGATIVE_BINOMIAL: _Words(
        N_("negative binomial"),
        "pnbinom(x, size = {size}, mu = {mean})",
        "BETA.DIST({size} / ({size} + {mean}), {size}, x + 1, TRUE)",
    ),
    known.BINOMIAL: _Words(
        N_("binomial"), "pbinom(x, size = {size}, prob = {prob})", "BINOM.DIST(x, {size}, {prob}, TRUE)"
    ),
    known.GEOMETRIC: _Words(
        N_("geometric"), "pgeom(x, prob = 1 / (1 + {mean}))", "(1 - ({mean} / (1 + {mean}))^(x + 1))"
    ),
}


def _unchanged(family: Family) -> Family:
    """The family whose chance of zero this one changes, or else itself."""
    return FAMILIES.get(re.sub("^zero-(truncated|modified)-", "", family.name), family)


def family_title(family: Family) -> str:
    title = _(_WORDS[_unchanged(family)].title)
    if family in _WORDS:
        return title
    return (_("zero-modified {family}") if "p0" in family.parameters else _("zero-truncated {family}")).format(
        family=title
    )


def model_name(families: Families) -> str:
    """As a study writes it."""
    return " + ".join(f"{count} {each.name}".removeprefix("1 ") for each, count in Counter(families).items())


def model_title(families: Families) -> str:
    """For the middle of a sentence."""
    return " + ".join(f"{count} {family_title(each)}".removeprefix("1 ") for each, count in Counter(families).items())


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def parse_family(name: str) -> Family:
    plain = re.sub(r"[^a-z]", "", name.lower())
    spellings = {each.replace("-", ""): each for each in FAMILIES} | _OTHER_NAMES
    if found := spellings.get(plain) or spellings.get(plain.removesuffix("s")):
        return FAMILIES[found]
    message = _("There is no family {name}. {suggestion}")
    raise InputError(message.format(name=quoted(name), suggestion=suggestion(name, FAMILIES)))


def parse_model(text: object) -> Families:
    parts = [re.fullmatch(r"\s*([0-9]{0,6})\s*[*x×]?\s*([^0-9]+)", part) for part in str(text).split("+")]
    if not isinstance(text, str) or not all(parts):
        raise InputError(_('Name a family or a mixture, such as "lognormal" or "2 exponential + 3 normal".'))
    counted = [(parse_family(part[2].strip()), int(part[1] or 1)) for part in parts if part]
    if not all(count for _family, count in counted) or sum(count for _family, count in counted) > MOST_COMPONENTS:
        raise InputError(_("Give a mixture from 1 to the limit of {limit} components.").format(limit=MOST_COMPONENTS))
    families = tuple(family for family, count in counted for _copy in range(count))
    check_mixable(families)
    return families


def check_mixable(families: Families) -> None:
    if len({family.counts for family in families}) > 1:
        raise InputError(_("A mixture cannot have both a family of counts and one of amounts. Remove one kind."))
    if len(families) > 1 and (alone := next((family for family in families if family.fix), None)):
        message = _("The {family} family cannot be part of a mixture. Use {other} in its place.")
        other = known.POISSON if alone.counts else known.LOMAX
        raise InputError(message.format(family=family_title(alone), other=family_title(other)))


def formulas(model: Model) -> tuple[str, str]:
    """The distribution function in R, and in an English Excel."""

    def term(component: Component, language: str) -> str:
        text = _formula(component, language)
        return f"{component.share:.8g} * {text}" if len(model.components) > 1 else text

    r, excel = (" + ".join(term(each, language) for each in model.components) for language in ("r", "excel"))
    return r, excel


def _formula(component: Component, language: str) -> str:
    family, values = _unchanged(component.family), component.values
    zero = values.pop("p0", 0.0)
    named = {name: f"{value:.8g}" for name, value in zip(family.parameters, values.values(), strict=True)}
    text: str = getattr(_WORDS[family], language).format_map(named)
    if family is component.family:
        return text
    multiple = (1 - zero) / Model.of(family, *values.values()).survival(np.zeros(1))[0, 0]
    return f"(1 - {multiple:.8g} * (1 - {text}))"
