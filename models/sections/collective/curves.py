"""The amounts at which yearly losses are drawn, and the charts that the individual model shares."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ...core.arrays import Floats, floats
from ...core.progress import Progress
from ...core.text import Label, tr
from ...core.views import Axis, Chart, Colour, Marker, Series
from ...maths.aggregate.grid import NestedGrids
from ...maths.aggregate.grid_moments import extended
from ...maths.aggregate.measures import Loss

_POINTS = 600
_BODY = 0.999  # the share of the years with a loss that lie above the left end of a chart


@dataclass(frozen=True, eq=False)
class Curve:
    """A yearly loss to draw, with its name and the style of its line."""

    name: Label
    loss: Loss
    colour: Colour = 0
    style: Literal["line", "thin", "dashed"] = "line"
    has_mean: bool = True  # simulated years have one even where their law does not


def least_tail(levels: Sequence[float]) -> float:
    """The smallest probability of exceeding that a chart reaches: 0.1%, or a fifth of the highest level's tail."""
    return min([1e-3, *((1 - level) / 5 for level in levels)])


def drawable(loss: Loss, tail: float, progress: Progress) -> Loss:
    """The same loss, on grids that cover it from its body out to the probability `tail`."""
    if not isinstance(loss.total, NestedGrids) or loss.total.portfolio.any_loss == 0:
        return loss
    last = min(tail / loss.total.portfolio.any_loss, 0.01)
    shares = [*np.geomspace(last, 0.1, 1 + math.ceil(-math.log10(last))).tolist(), 0.5, 0.9]
    return replace(loss, total=extended(loss.total, shares, progress))


@dataclass(frozen=True)
class Span:
    """The range of yearly amounts that a chart covers, on a linear or a logarithmic axis."""

    low: float
    high: float
    log: bool

    @classmethod
    def of(cls, losses: Sequence[Loss], tail: float) -> "Span | None":
        """The span that holds the losses out to the probability `tail`; None if they are always zero."""
        ranges = []
        for loss in losses:
            if any_loss := float(loss.sf(np.zeros(1))[0]):
                found = loss.isf(floats([_BODY * any_loss, 0.9 * any_loss, any_loss / 2, min(tail, any_loss / 100)]))
                if (found := found[found > 0]).size:
                    ranges.append((max(found[0], found[min(1, found.size - 1)] / 4), np.median(found), found[-1]))
        if not ranges:
            return None
        low, high = min(one[0] for one in ranges), max(one[2] for one in ranges)
        if high > 8 * max(one[1] for one in ranges) or high > 100 * min(one[1] for one in ranges):
            return cls(float(low), float(high), True)
        margin = 0.03 * (high - low or high)
        return cls(0.0 if low < high / 5 else float(low - margin), float(high + margin), False)

    def points(self, count: int = _POINTS) -> Floats:
        """The amounts at which to draw a curve, evenly spaced along the axis."""
        return (np.geomspace if self.log else np.linspace)(self.low, self.high, count)

    def axis(self, title: Label) -> Axis:
        """An axis of amounts on this span's scale."""
        return Axis(title, "amount", self.log)


def exceedance_chart(
    key: str, title: Label, curves: Sequence[Curve], span: Span, tail: float, markers: Sequence[Marker] = ()
) -> Chart:
    """The probability that each yearly loss exceeds an amount, on a logarithmic axis with return periods."""
    x = span.points()
    series = [Series(one.name, x, _down_to(one.loss.sf(x), tail / 10), one.style, one.colour) for one in curves]
    y = Axis(tr("Probability of exceeding"), "probability", log=True, return_periods=True)
    return Chart(key, title, span.axis(tr("Yearly loss")), y, series, markers)


def stop_loss_charts(curves: Sequence[Curve], tail: float) -> list[Chart]:
    """The chart of the stop-loss premium by yearly retention; no chart where every premium is infinite or zero."""
    curves = [one for one in curves if one.has_mean and math.isfinite(one.loss.mean)]
    span = Span.of([one.loss for one in curves], tail)
    if span is None:
        return []
    x = span.points()
    premiums = [(one, one.loss.stop_loss(x)) for one in curves]
    least = 1e-6 * max(float(np.nanmax(y, initial=0.0)) for _, y in premiums)
    series = [Series(one.name, x, _down_to(y, least), one.style, one.colour) for one, y in premiums]
    y_axis = Axis(tr("Expected loss above the retention"), "amount", log=True)
    return [Chart("stop_loss", tr("Stop-loss premium"), span.axis(tr("Yearly retention")), y_axis, series)]


def _down_to(values: Floats, least: float) -> Floats:
    return np.where(values > least, values, math.nan)
