"""The words and values written on a chart's points and bars, placed so that none covers another."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QFont, QFontMetricsF

from models.core.arrays import Floats
from models.core.figures import Figure
from models.core.views import Bars, Chart, Ranges, Series

from ...words import wording
from .shapes import Layer, Shape, ToPixels

HEIGHT = 14
_PLACES = {"blocks": "inside", "points": "beside", "dots": "beside"}
_MOST = 200  # more could not be read


def chart_font(size: int = 11, bold: bool = False) -> QFont:
    """The font of charts and reports, sized in pixels so that text keeps its place on any paint device."""
    font = QFont()
    font.setPixelSize(size)
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


@dataclass(frozen=True)
class Caption:
    """Words to write on a point or a bar, and the side of it on which they should go."""

    text: str
    place: str  # "beside", "inside", "above", "left" or "right"
    corners: tuple[float, float, float, float]  # of what it names, in view coordinates


def captions_of(layer: Layer, shape: Shape, chart: Chart) -> Iterator[Caption]:
    """The labels and values that a layer asks to have written on its points, bars or ranges."""
    x2, y2 = (shape.x2, shape.y2) if len(shape.x2) else (shape.x, shape.y)

    def corners(at: int) -> tuple[float, float, float, float]:
        return shape.x[at], shape.y[at], x2[at], y2[at]

    if isinstance(layer, Ranges) and layer.values:
        kind = "short" if chart.x.kind == "amount" else chart.x.kind
        marked = [marker.value for marker in chart.markers if marker.axis == "x"]
        for at, ends in enumerate(zip(layer.low[:_MOST], layer.high, strict=False)):
            low, high = sorted(map(float, ends))
            for value, place in ((low, "left"), (high, "right")):
                inner = any(value >= base if place == "left" else value <= base for base in marked[:1])
                if np.isfinite(value) and not inner:
                    text = wording().cell(Figure(value, kind, abs(value) / 200), kind)
                    yield Caption(text, place, corners(at))
    elif isinstance(layer, Series | Bars):
        kind = "short" if chart.y.kind == "amount" else chart.y.kind
        for at, label in enumerate(layer.labels[: min(_MOST, len(shape.x))]):
            if label is not None and (text := wording().cell(label, kind)):
                yield Caption(text, _PLACES.get(shape.style, "above"), corners(at))


class Curves:
    """Where the lines and the dots run, in pixels, for words to keep off them where they can."""

    def __init__(self, shapes: Sequence[Shape], to_pixels: ToPixels) -> None:
        self._shapes, self._to_pixels = shapes, to_pixels

    @cached_property
    def _points(self) -> tuple[Floats, Floats]:
        xs, ys = [np.empty(0)], [np.empty(0)]
        for shape in self._shapes:
            if shape.style in ("dots", "line", "dashed", "steps") and len(shape.x):
                x, y = self._to_pixels(shape.x, shape.y)
                places = np.arange(len(x))
                along = places if shape.style == "dots" else np.linspace(0, len(x) - 1, 400)
                xs.append(np.interp(along, places, x))
                ys.append(np.interp(along, places, y))
        return np.concatenate(xs), np.concatenate(ys)

    def cross(self, box: QRectF) -> bool:
        """Whether a line or a dot lies in `box`."""
        x, y = self._points
        return bool(np.any((box.left() <= x) & (x <= box.right()) & (box.top() + 1 <= y) & (y <= box.bottom() - 1)))


def best_place(boxes: Iterable[QRectF], area: QRectF, taken: Sequence[QRectF], curves: Curves) -> QRectF | None:
    """Pick among `boxes`, inside `area`, the first free of words and of curves, or else the first free of words."""
    free = (box for box in boxes if area.contains(box) and not any(map(box.intersects, taken)))
    first = next(free, None)
    return None if first is None else next((box for box in chain([first], free) if not curves.cross(box)), first)


def placed(captions: Sequence[Caption], to_pixels: ToPixels, area: QRectF, curves: Curves) -> list[tuple[QRectF, str]]:
    """Find a box in pixels for each caption, clear of the others. One with no room is left to the pointer."""
    metrics, found = QFontMetricsF(chart_font()), []
    corners = np.array([caption.corners for caption in captions]).reshape(-1, 4)
    x, y = to_pixels(corners[:, ::2], corners[:, 1::2])
    owners = [QRectF(QPointF(a[0], b[0]), QPointF(a[1], b[1])).normalized() for a, b in zip(x, y, strict=True)]
    taken = [box.adjusted(-4, -4, 4, 4) for box, c in zip(owners, captions, strict=True) if c.place == "beside"]
    for caption, owner in zip(captions, owners, strict=True):
        owner.setBottom(min(owner.bottom(), max(area.bottom(), owner.top())))
        boxes = _places(caption, owner, metrics.horizontalAdvance(caption.text) + 2)
        if (box := best_place(boxes, area, taken, curves)) is not None:
            taken.append(box)
            found.append((box, caption.text))
    return found


def _places(caption: Caption, owner: QRectF, width: float) -> list[QRectF]:
    if not np.isfinite(caption.corners).all():
        return []
    centre, middle = owner.center().x() - width / 2, owner.center().y() - HEIGHT / 2
    gap = 6 if caption.place == "beside" else 2
    left, right = owner.left() - gap - width, owner.right() + gap
    above, below = owner.top() - gap - HEIGHT, owner.bottom() + gap
    inside = [(centre, middle)] if owner.height() >= HEIGHT and owner.width() >= width else []
    corners = {
        "beside": [(right, middle), (left, middle), *((x, y) for y in (above, below) for x in (centre, right, left))],
        "inside": [*inside, (centre, above), (centre, below)],
        "above": [(centre, above), (centre, below), *inside],
        "left": [(left, middle), *[(owner.left() + 2, middle)] * len(inside)],
        "right": [(right, middle), *[(owner.right() - 2 - width, middle)] * len(inside)],
    }[caption.place]
    return [QRectF(x, y, width, HEIGHT) for x, y in corners]
