"""The buttons by which one analysis leads to another."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from agloss.analyses.framework.report import Lead
from agloss.text.language import _


def to_loss_model(options: Mapping[str, Any], sector: str | None) -> Lead:
    """With these options, for one sector or for all. None leaves an option open."""
    changes = {"options": options} if sector is None else {"sectors": {sector: options}}
    return Lead(_("Use in the loss model"), "aggregate-loss", changes)


def to_layer_price(layers: Sequence[tuple[float, float]]) -> Lead:
    """Of those of these layers, each given by its two ends, that have a top."""
    tower = [f"{_plain(top - bottom)} xs {_plain(bottom)}" for bottom, top in layers if bottom < top < np.inf]
    return Lead(_("Price a layer"), "layer-price", {"options": {"tower": tower}} if tower else {})


def _plain(amount: float) -> str:
    return np.format_float_positional(float(f"{amount:.14g}"), trim="-")
