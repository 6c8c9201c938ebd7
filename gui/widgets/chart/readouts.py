"""What a chart's curves and bars are worth where the pointer is."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtGui import QColor

from models.core.arrays import Floats
from models.core.text import tr

from ...words import say
from .items import Drawn
from .scale import Scale
from .shapes import ToPixels

_REACH = 10  # pixels
_MOST = 12


@dataclass(frozen=True)
class Readout:
    """One line of the box beside the pointer: a layer's value there, in the layer's colour."""

    text: str
    colour: QColor
    point: tuple[float, float] | None = None  # on the curve, in view coordinates


def readouts_at(
    x: float, y: float, drawn: Sequence[Drawn], across: Scale, up: Scale, to_pixels: ToPixels
) -> list[Readout]:
    """Each curve and band at `x`, each bar that `x` crosses, and the points close to the pointer."""
    found = []
    for item in drawn:
        shape, name, value, point = item.shape, item.name, None, None
        if shape.style == "ranges":
            for at in np.flatnonzero((shape.y <= y) & (y <= shape.y2))[:1]:
                value = _span(across, shape.x[at], shape.x2[at])
        elif shape.style in ("bars", "blocks"):
            for at in np.flatnonzero((shape.x <= x) & (x <= shape.x2) & np.isfinite(shape.y2)):
                grounded = shape.style == "bars" or up.from_view(shape.y[at]) in (0, 1e-300)
                text = up.reading(shape.y2[at]) if grounded else _span(up, shape.y[at], shape.y2[at])
                found.append(Readout(_named(name, text), item.colour))
        elif shape.style == "band":
            low, high = (_along(shape.x, edge, x) for edge in (shape.y, shape.y2))
            value = None if low is None or high is None else _span(up, low, high)
        elif shape.style not in ("points", "dots") and (height := _along(shape.x, shape.y, x)) is not None:
            value, point = up.reading(height), (x, height)
        elif len(shape.x):
            pixels, pointer = to_pixels(shape.x, shape.y), to_pixels(np.array(x), np.array(y))
            distances = np.nan_to_num(np.hypot(pixels[0] - pointer[0], pixels[1] - pointer[1]), nan=np.inf)
            if distances[near := int(np.argmin(distances))] <= _REACH:
                point = shape.x[near], shape.y[near]
                name = next((each.text for each in item.captions if each.corners[:2] == point), name)
                value = f"{across.reading(point[0])}  |  {up.reading(point[1])}"
        if value is not None:
            found.append(Readout(_named(name, value), item.colour, point))
    return found[:_MOST]


def _named(name: str, value: str) -> str:
    return say(tr("{term}: {meaning}", term=name, meaning=value)) if name else value


def _span(scale: Scale, low: float, high: float) -> str:
    return say(tr("{low} to {high}", low=scale.reading(low), high=scale.reading(high)))


def _along(xs: Floats, ys: Floats, x: float) -> float | None:
    """The height of the line as it is drawn, where it crosses `x` at one height only."""
    left, right = xs[:-1], xs[1:]
    crossed = np.flatnonzero((np.minimum(left, right) <= x) & (x <= np.maximum(left, right)) & (left != right))
    heights = ys[crossed] + (ys[crossed + 1] - ys[crossed]) * (x - left[crossed]) / (right[crossed] - left[crossed])
    heights = heights[np.isfinite(heights)]
    return float(heights[0]) if len(heights) and np.allclose(heights, heights[0], rtol=1e-9, atol=0) else None
