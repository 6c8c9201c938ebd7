"""How layers are named, and amounts rounded, in tables, charts and messages."""

import math

from ...core.figures import Figure, Kind
from ...core.text import Label, Text, tr
from ...maths.reinsurance.appraisal import Appraisal, CapitalBasis
from ...maths.treaties.terms import Layer


def extent(layer: Layer) -> Text:
    """A layer in the market's words, such as "5m xs 5m"."""
    if layer.limit is None:
        return tr("unlimited xs {retention:short}", retention=layer.retention)
    return tr("{limit:short} xs {retention:short}", limit=layer.limit, retention=layer.retention)


def layer_name(layer: Layer, at: int, programme: Label) -> Text:
    """The words that name a layer inside a sentence: its number, its programme and its extent."""
    return tr("layer {number} of “{programme}” ({extent})", number=at + 1, programme=programme, extent=extent(layer))


def capital_title(basis: CapitalBasis) -> Text:
    """The heading of a capital, with its risk measure and its level."""
    return tr(
        "Capital by {measure} {level:percent}", measure="VaR" if basis.measure == "var" else "TVaR", level=basis.level
    )


def rounded(value: float | None, error: float = 0.0, kind: Kind = "amount") -> Figure | None:
    """A figure for display, to four digits, or fewer if the error calls for it; None where it is unavailable."""
    if value is None or math.isnan(value):
        return None
    return Figure(value, kind, max(error, 1e-3 * abs(value)) if math.isfinite(value) else None)


def unless_negligible(amount: float, gross: Appraisal) -> float:
    """Zero for an amount that is lost beside the gross loss, such as the cost of a layer far above every claim."""
    return 0.0 if abs(amount) < 1e-9 * gross.var[-1].value else amount
