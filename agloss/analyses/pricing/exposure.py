"""A risk profile with its curves, ready to rate a layer."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from agloss.analyses.framework.analysis import Request
from agloss.analyses.framework.report import Format, Heading, Table
from agloss.analyses.loss_model.unused import Void
from agloss.analyses.pricing.options import ExposureOptions
from agloss.analyses.pricing.profile import RiskProfile
from agloss.analyses.pricing.tower import Tower
from agloss.core.insurance.exposure_curves import Damages, ExposureCurve, RiskBand
from agloss.core.work import Work
from agloss.data.claims.column_reader import ColumnReader
from agloss.data.claims.ledger import Cause, Ledger
from agloss.data.table.column import Kind
from agloss.text import formatting
from agloss.text.language import _, ngettext
from agloss.text.messages import InputError, Note, info, quoted, warning

_FEWEST_CLAIMS = 10
_CURVE_KEYS = ("curve_c", "sum_insured", "curve_b", "curve_g")


@dataclass(frozen=True)
class FittedCurve:
    damages: Damages
    curve: ExposureCurve
    c: float  # of the likeliest among Swiss Re's
    ledger: Ledger
    notes: tuple[Note, ...]

    @classmethod
    def of(cls, request: Request[Any, Any], work: Work) -> "FittedCurve":
        name, reader = request.options.sum_insured, ColumnReader(request.table, work)
        claims = request.claims(work, with_times=False).only_sector(getattr(request.options, "sector", None))
        own = claims.pooled()
        sums = reader.required(name, Kind.NUMBER, own.rows).values
        reader.found.add(own.rows[sums <= 0], name, _("the sum insured is not above zero"), _("Correct it."))
        notes = [*claims.notes, *reader.finish(skip_invalid_rows=request.roles.skip_invalid_rows)]
        is_used = (sums > np.maximum(own.sample.lower, 0)) & (own.sample.values > 0) & ~own.sample.left_censored
        sample, sums = own.sample.take(is_used), sums[is_used]
        if np.count_nonzero(sample.exact & (sample.values < sums)) < _FEWEST_CLAIMS:
            message = _(
                "A curve needs ten claims that are below their sum insured. Check column {column}, and its unit."
            )
            raise InputError(message.format(column=quoted(name)))
        shares = np.minimum(sample.values / sums, 1)
        damages = Damages(shares, np.maximum(sample.lower, 0) / sums, sample.right_censored | (shares == 1))
        notes += _fit_notes(int(np.sum(sample.values > sums)), int(np.sum(~is_used & ~np.isnan(own.sample.values))))
        ledger = claims.ledger.only(own.rows[is_used], Cause.INVALID)
        return cls(damages, damages.likeliest_curve(), damages.likeliest_c(), ledger, tuple(dict.fromkeys(notes)))

    @property
    def text(self) -> str:
        text = _("The curve fitted to {count} claims has b = {b} and g = {g}. Of Swiss Re's, the nearest has c = {c}.")
        b, g, c = (formatting.number(each, 3) for each in (self.curve.b, self.curve.g, self.c))
        return text.format(count=formatting.exact(len(self.damages.shares)), b=b, g=g, c=c)


def _fit_notes(over: int, unused: int) -> Iterator[Note]:
    if over:
        text = ngettext(
            "{count} claim is above its sum insured, and was taken as a total loss.",
            "{count} claims are above their sum insured, and were taken as total losses.",
            over,
        )
        yield warning("over-sum-insured", text.format(count=formatting.exact(over)))
    if unused:
        text = _("Claims with no known share of their sum insured were left out of the curve: {count}.")
        yield info("curve-claims-left-out", text.format(count=formatting.exact(unused)))


@dataclass(frozen=True)
class Exposure:
    profile: RiskProfile | None
    bands: tuple[RiskBand, ...]
    curve: ExposureCurve  # of the bands that have none of their own
    fitted: FittedCurve | None

    @classmethod
    def of(cls, request: Request[Any, Any], profile: RiskProfile | None, work: Work) -> "Exposure":
        options: ExposureOptions = request.options
        fitted, curve = None, _typed_curve(options)
        if options.sum_insured:
            inputs = (options.sum_insured, getattr(options, "sector", None), request.roles, dict(request.sectors))
            fitted = request.memo.get("curve", request.table, inputs, lambda: FittedCurve.of(request, work))
            curve = fitted.curve
        bands = [
            RiskBand(
                size,
                (band.premium or 0) * (options.loss_ratio if band.loss_ratio is None else band.loss_ratio) / 100,
                curve if band.c is None else ExposureCurve.swiss_re(band.c),
            )
            for band, size in (zip(profile.bands, profile.sizes, strict=True) if profile else ())
        ]
        return cls(profile, tuple(bands), curve, fitted)

    def assumptions(self, options: ExposureOptions) -> str:
        """What the bands did not bring themselves."""
        *first, last = self._assumptions(options)
        return _("{0} and {1}").format(*first, last) if first else last

    def _assumptions(self, options: ExposureOptions) -> Iterator[str]:
        bands = self.profile.bands if self.profile else ()
        if any(band.loss_ratio is None for band in bands):
            yield _("a loss ratio of {ratio}").format(ratio=formatting.percent(options.loss_ratio / 100, 4))
        if all(band.c is not None for band in bands):
            yield _("each band's own curve")
        elif self.fitted or options.curve_b:
            b, g = (formatting.number(each, 3) for each in (self.curve.b, self.curve.g))
            yield _("the curve with b = {b} and g = {g}").format(b=b, g=g)
        else:
            yield _("Swiss Re's curve with c = {c}").format(c=formatting.exact(options.curve_c))

    def voids(self, options: ExposureOptions) -> Iterator[Void]:
        if self.profile is None:
            yield Void(("loss_ratio", "curve_c", "curve_b", "curve_g"), _("They apply to a risk profile. Give one."))
            return
        if all(band.loss_ratio is not None for band in self.profile.bands):
            yield Void(("loss_ratio",), _("Every band has its own."))
        if all(band.c is not None for band in self.profile.bands):
            yield Void(_CURVE_KEYS, _("Every band has its own."))
        elif options.sum_insured or options.curve_b:
            yield Void(("curve_c",), _("Another curve is given."))

    def bands_table(self, tower: Tower) -> Table:
        """Before any share, and any terms on the aggregate."""
        rows = []
        for band, given in zip(self.bands, self.profile.bands if self.profile else (), strict=True):
            share = sum(band.ceded_share(layer.deductible, layer.top) for layer in tower)
            rows.append((band.size, given.premium, given.c, band.expected_loss, share, share * band.expected_loss))
        headings = [
            Heading("sum_insured", _("Average\nsum insured")),
            Heading("premium", _("Premium")),
            Heading("c", _("Curve (c)"), Format.EXACT, optional=True),
            Heading("expected_loss", _("Expected\nloss")),
            Heading("ceded_share", _("Share in\nthe layer"), Format.PERCENT),
            Heading("ceded_loss", _("Loss in\nthe layer")),
        ]
        return Table.of("bands", _("The risk profile, band by band"), headings, rows, shown=bool(rows))


def _typed_curve(options: ExposureOptions) -> ExposureCurve:
    if (options.curve_b is None) != (options.curve_g is None):
        raise InputError(_("An MBBEFD curve needs both its b and its g. Give the other, or neither."))
    if options.curve_b is None or options.curve_g is None:
        return ExposureCurve.swiss_re(options.curve_c)
    if options.sum_insured:
        raise InputError(
            _("The curve is both typed and to be fitted. Remove its b and g, or the column of sums insured.")
        )
    return ExposureCurve(options.curve_b, options.curve_g)
