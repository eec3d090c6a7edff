"""Analysis → Rating → Exposure rating."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from agloss.analyses.decisions.proposals import round_amount
from agloss.analyses.framework.analysis import Analysis, Menu, Request
from agloss.analyses.framework.basis import basis_of
from agloss.analyses.framework.charts import MOST_SHADES, Axis, Chart, Scale, Series, Style, Tone
from agloss.analyses.framework.common_options import SampleOverrides
from agloss.analyses.framework.options import dump_options
from agloss.analyses.framework.report import Format, Heading, Report, Table, Topic
from agloss.analyses.loss_model.unused import void_notes
from agloss.analyses.presentation.wording import warnings_first
from agloss.analyses.pricing.exposure import Exposure, FittedCurve
from agloss.analyses.pricing.options import ExposureRatingOptions
from agloss.analyses.pricing.profile import ProfileField, RiskProfile
from agloss.analyses.pricing.tower import Layer, Tower
from agloss.core.estimation.estimate import fit_sample
from agloss.core.estimation.sample import Sample
from agloss.core.insurance.covers import Cover, LayerCost
from agloss.core.insurance.exposure_curves import ExposureCurve, exposure_cost
from agloss.core.work import Work
from agloss.data.claims.risk_profiles import profile_rows
from agloss.data.limits import MOST_BANDS
from agloss.text import formatting
from agloss.text.language import N_, _
from agloss.text.messages import InputError, Note, info, warning

_SHARES = np.linspace(0, 1, 301) ** 3
ExposureRequest = Request[ExposureRatingOptions, SampleOverrides]


def run(request: ExposureRequest, work: Work) -> Iterator[Report]:
    options = request.options
    profile = options.profile or (None if options.sum_insured else _on_the_sheet(request, work))
    exposure = Exposure.of(request, profile, work)
    fitted, chart = exposure.fitted, _curves_chart(exposure, work)
    tower = options.tower or (_proposed(profile) if profile else ())
    costs = [exposure_cost(exposure.bands, Cover(frozenset(), each.deductible, each.limit or np.inf)) for each in tower]
    layers, bands, curve = _layers_table(tower, costs, profile), exposure.bands_table(tower), _curve_table(fitted)
    answer, detail = _words(exposure, tower, costs, options) if profile else (fitted.text if fitted else "", "")
    yield Report(
        EXPOSURE_RATING.name,
        answer,
        detail,
        dump_options(replace(options, tower=tower or None)),
        warnings_first([*_notes(exposure, tower, options), *void_notes(exposure.voids(options), options)]),
        (layers, bands, curve),
        (Topic(_("Exposure rating"), (chart,)),),
        highlights=(*[bands] * bands.shown, chart),
        basis=basis_of(fitted.ledger) if fitted else None,
        key_table=layers if profile else curve,
        rows_used=len(profile.bands) if profile and not options.profile else 0,
    )


def _on_the_sheet(request: ExposureRequest, work: Work) -> RiskProfile:
    """The open file may itself be a profile."""
    ask = _("Paste a risk profile, with each band's sum insured and premium; or choose a column to fit a curve to.")
    if not 0 < len(request.table) <= MOST_BANDS or request.roles.time:
        raise InputError(ask)
    try:
        return ProfileField().parse(profile_rows(request.table, work))
    except InputError as error:
        raise InputError(f"{request.table.source.name}: {error}") from None


def _proposed(profile: RiskProfile) -> Tower:
    """From the size below which three quarters of the premium is written."""
    order = np.argsort(profile.sizes)
    written = np.cumsum([profile.bands[place].premium or 0 for place in order])
    deductible = round_amount(profile.sizes[order[np.searchsorted(written, 0.75 * written[-1])]] / 2)
    return (Layer(deductible, round_amount(3 * deductible)),)


def _words(
    exposure: Exposure, tower: Tower, costs: Sequence[LayerCost], options: ExposureRatingOptions
) -> tuple[str, str]:
    assert exposure.profile
    loss, premium = sum(cost.expected_loss for cost in costs), exposure.profile.premium
    answer = _("{layer}: an expected loss of {loss}, which is {rate} of the premium").format(
        layer=tower[0].name if len(tower) == 1 else _("The tower"),
        loss=formatting.number(loss),
        rate=formatting.percent(loss / premium, 3),
    )
    detail = _("On a premium of {premium}, with {assumptions}.")
    detail = detail.format(premium=formatting.money(premium), assumptions=exposure.assumptions(options))
    proposed = [] if options.tower else [_("The layer was proposed: type your own.")]
    return answer, " ".join([detail, *([exposure.fitted.text] if exposure.fitted else []), *proposed])


def _notes(exposure: Exposure, tower: Tower, options: ExposureRatingOptions) -> Iterator[Note]:
    yield from exposure.fitted.notes if exposure.fitted else ()
    if exposure.profile is None:
        yield info("no-profile", _("To rate a layer by this curve, paste a risk profile."))
    elif tower[-1].deductible >= max(exposure.profile.sizes):
        text = _("No band's sum insured passes {amount}. Check that the layer and the profile are in the same unit.")
        yield warning("layer-above-profile", text.format(amount=formatting.exact(tower[-1].deductible)))


def _layers_table(tower: Tower, costs: Sequence[LayerCost], profile: RiskProfile | None) -> Table:
    headings = [
        Heading("layer", _("Layer"), Format.TEXT),
        Heading("expected_loss", _("Expected\nloss")),
        Heading("rate", _("Of the\npremium"), Format.PERCENT),
        Heading("loss_on_line", _("Loss\non line"), Format.PERCENT, optional=True),
        Heading("prob_attach", _("Chance of\nattaching"), Format.PERCENT),
        Heading("prob_exhaust", _("Chance of\nexhausting"), Format.PERCENT, optional=True),
    ]
    rows = [
        (
            layer.name,
            cost.expected_loss,
            cost.expected_loss / profile.premium,
            layer.limit and cost.expected_loss / layer.limit,
            cost.chance_attached,
            cost.chance_exhausted,
        )
        for layer, cost in zip(tower, costs, strict=True)
        if profile
    ]
    return Table.of("layers", _("The layers"), headings, rows, shown=False)


def _curve_table(fitted: FittedCurve | None) -> Table:
    headings = [Heading(key, key, Format.PRECISE) for key in ("b", "g")]
    headings += [
        Heading("c", _("Nearest c"), Format.ROUGH),
        Heading("mean", _("Average loss,\nof the sum insured"), Format.PERCENT),
        Heading("prob_total", _("Chance that a\nloss is total"), Format.PERCENT),
    ]
    rows = [(fitted.curve.b, fitted.curve.g, fitted.c, fitted.curve.mean, 1 / fitted.curve.g)] if fitted else []
    return Table.of("curve", _("The fitted curve"), headings, rows, shown=False)


def _curves_chart(exposure: Exposure, work: Work) -> Chart:
    own = sorted({band.c for band in exposure.profile.bands if band.c is not None}) if exposure.profile else []
    curves = {f"c = {formatting.exact(c)}": ExposureCurve.swiss_re(c) for c in own[: MOST_SHADES - 1]}
    if exposure.fitted or not own or any(band.curve is exposure.curve for band in exposure.bands):
        curves[_("Fitted") if exposure.fitted else _("The curve")] = exposure.curve
    series = [
        Series(label, Style.LINE, _SHARES, curve.below(_SHARES), shade=shade)
        for shade, (label, curve) in enumerate(curves.items())
    ]
    if exposure.fitted:
        damages = exposure.fitted.damages
        is_censored = damages.is_cut_off & (damages.shares < 1)
        seen = fit_sample(Sample.of(damages.shares, right_censored=is_censored, lower=damages.deductibles), work)
        limited = seen.estimate.distribution.limited_mean(_SHARES)
        series.append(Series(_("The claims"), Style.DASHES, _SHARES, limited / limited[-1], Tone.NEUTRAL))
    x = Axis(_("Retention, as a share of the sum insured"), Scale.PERCENT, limits=(0, 1))
    y = Axis(_("Share of the loss below it"), Scale.PERCENT, limits=(0, 1.02))
    return Chart(_("Curves"), _("Exposure curves"), x, y, tuple(series))


EXPOSURE_RATING = Analysis(
    "exposure-rating",
    N_("Exposure rating"),
    Menu.RATING,
    ExposureRatingOptions,
    None,
    run,
    "rating.md#exposure-rating",
    needs_claims=False,
)
