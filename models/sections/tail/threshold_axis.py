"""What the charts of this section share: an axis of amounts and the threshold line that moves in all of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...core.arrays import Floats, thinned
from ...core.text import Label, Text, tr
from ...core.views import Axis, Band, Chart, Colour, Marker, Series
from ...maths.extremes.ordered import Ordered

Layer = Series | Band
INTERVAL = tr("95% interval")


@dataclass(frozen=True, eq=False)
class ThresholdAxis:
    """The axis of amounts that the tail's charts share, with the line of the threshold on it."""

    data: Ordered
    threshold: float

    @property
    def is_heavy(self) -> bool:
        """Whether a linear axis would crush most of the claims against zero."""
        return bool(self.data.values[-1] > 12 * self.amount_below(0.5))

    def amount_below(self, share: float) -> float:
        """The empirical quantile: the least amount that this `share` of the claims does not exceed."""
        return float(self.data.values[np.searchsorted(-self.data.above, (share - 1) * self.data.size)])

    @property
    def first_amount(self) -> float:
        """Where an axis starts: clear of the smallest claims, and still while the line is dragged."""
        return min(self.amount_below(0.25), self.threshold or math.inf)

    def beyond(self, amount: float) -> float:
        """Where an axis ends so as to leave a margin after `amount`."""
        return amount * (1.5 if self.is_heavy else 1.05)

    def marker(self, axis: Literal["x", "y"] = "x") -> Marker:
        """The line at the threshold. Dragging it fixes the threshold."""
        return Marker(tr("Threshold"), self.threshold, axis, "tail.threshold", {"tail.method": "fixed"})

    def amount_axis(self, title: Label, span: tuple[float, float] | None = None) -> Axis:
        """An axis of amounts, which is logarithmic if the claims are heavy-tailed."""
        return Axis(title, "amount", log=self.is_heavy, span=span)

    def chart(
        self,
        key: str,
        title: Text,
        page: Text,
        y: Axis,
        layers: Sequence[Layer],
        note: Label,
        x: Axis | None = None,
        in_report: bool = False,
    ) -> Chart:
        """A chart with the threshold's line. Without `x`, it is drawn against the threshold."""
        if x is None:
            last = max(float(layer.x.max(initial=self.threshold)) for layer in layers)
            x = self.amount_axis(tr("Threshold"), (self.first_amount, last) if self.first_amount < last else None)
        return Chart(f"tail_{key}", title, x, y, layers, (self.marker(),), note, page, in_report)


def band(x: Floats, centre: Floats, margin: Floats, colour: Colour = 0) -> Band:
    """The confidence band `centre` ± `margin` around an estimate."""
    return Band(INTERVAL, x, centre - margin, centre + margin, colour)


def drawn(count: int) -> np.ndarray:
    """The positions to draw among `count` points. Two charts share a page, so each has room for few."""
    return thinned(count, 900)


def span_of(values: Floats, margin: float = 0.5) -> tuple[float, float] | None:
    """A first view of the bulk of `values`, whose wild ends would flatten the rest."""
    values = values[np.isfinite(values)]
    if len(values) < 2:
        return None
    low, high = np.quantile(values, [0.05, 0.95]).tolist()
    return (low - margin * (high - low), high + margin * (high - low)) if high > low else None


def finite(values: Floats) -> Floats:
    """The values with NaN for the infinite ones, which a chart then leaves out."""
    return np.where(np.isfinite(values), values, math.nan)
