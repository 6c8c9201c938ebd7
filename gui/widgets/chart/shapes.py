"""A chart's layers as shapes in view coordinates, and how each is painted.

Shapes are painted in the plot's own pixels with ordinary pens, so the screen, a large picture, an SVG
and a PDF all come from the same calls.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPaintEngine, QPainter, QPen, QPolygonF

from models.core.arrays import Floats, floats
from models.core.views import Band, Bars, Ranges, Series

from ...theme import DARK, LIGHT
from .scale import Scale, bar_edges

Layer = Series | Band | Ranges
ToPixels = Callable[[Floats, Floats], tuple[Floats, Floats]]
_FLOOR = -1e6  # where a bar starts on a log axis: far below any view
_WIDTHS = {"line": 1.8, "steps": 1.6, "dashed": 1.4, "thin": 1.0, "points": 3.6, "dots": 8.0}


@dataclass(frozen=True, eq=False)
class Shape:
    """Points (x, y). A band or a box also has the opposite corner (x2, y2)."""

    style: str
    x: Floats
    y: Floats
    x2: Floats
    y2: Floats

    def extent(self) -> tuple[Floats, Floats]:
        """The points that the first view should hold."""
        x, y = np.concatenate([self.x, self.x2]), np.concatenate([self.y, self.y2])
        shown = np.isfinite(x) & np.isfinite(y) & (y != _FLOOR)
        return x[shown], y[shown]

    def meets(self, across: tuple[float, float], up: tuple[float, float]) -> bool:
        """Whether any of it lies in a view."""
        x, y, x2, y2 = self.x, self.y, self.x2, self.y2
        if self.style in ("points", "dots"):
            x2, y2 = x, y
        elif self.style == "band":
            x, x2, y, y2 = x[:-1], x[1:], np.minimum(y[:-1], y[1:]), np.maximum(y2[:-1], y2[1:])
        elif self.style in _WIDTHS:
            x, x2, y, y2 = x[:-1], x[1:], y[:-1], y[1:]
        inside = (np.maximum(x, x2) >= across[0]) & (np.minimum(x, x2) <= across[1])
        return bool(np.any(inside & (np.maximum(y, y2) >= up[0]) & (np.minimum(y, y2) <= up[1])))


def shape_of(layer: Layer, across: Scale, up: Scale) -> Shape:
    """The geometry of a layer in the view coordinates of these two scales."""
    if isinstance(layer, Bars):
        x, low, high = floats(layer.x), floats(layer.low), floats(layer.high)
        bottom = np.where((low <= 0) & up.log, _FLOOR, up.to_view(low))
        left, right = (across.to_view(x + side * layer.width / 2) for side in (-1, 1))
        return Shape("blocks", left, bottom, right, up.to_view(high))
    if isinstance(layer, Band):
        x = across.to_view(layer.x)
        return Shape("band", x, up.to_view(layer.low), x, up.to_view(layer.high))
    if isinstance(layer, Ranges):
        y = floats(layer.y)
        return Shape("ranges", across.to_view(layer.low), y - 0.28, across.to_view(layer.high), y + 0.28)
    x, y = across.to_view(layer.x), up.to_view(layer.y)
    if layer.style == "bars":
        left, right = bar_edges(x, len(y))
        return Shape("bars", left, np.full(len(y), _FLOOR if up.log else 0.0), right, y)
    if layer.style == "steps":
        x, y = np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1]
    return Shape(layer.style, x, y, np.empty(0), np.empty(0))


def paint_shape(painter: QPainter, shape: Shape, colour: QColor, to_pixels: ToPixels) -> None:
    """Paint a shape in its style, leaving a gap wherever a coordinate is not finite."""
    x, y = to_pixels(shape.x, shape.y)
    if shape.style in _WIDTHS:
        pen = QPen(colour, _WIDTHS[shape.style], c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin)
        if shape.style == "dashed":
            pen.setDashPattern([4, 3.5])
        painter.setPen(pen)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        (_paint_points if shape.style in ("points", "dots") else _paint_line)(painter, x, y)
        return
    x2, y2 = to_pixels(shape.x2, shape.y2)
    fill = QColor(colour)
    pale = colour.name() in (LIGHT.faint, DARK.faint)
    fill.setAlphaF({"band": 0.4 if pale else 0.2, "bars": 0.5, "blocks": 0.6, "ranges": 0.75}[shape.style])
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(fill)
    shown = np.isfinite(x + y + x2 + y2)  # one mask for both edges
    if shape.style == "band":
        for run in _runs(shown):
            painter.drawPolygon(_polygon(np.append(x[run], x2[run][::-1]), np.append(y[run], y2[run][::-1])))
        return
    for left, bottom, right, top in zip(x[shown], y[shown], x2[shown], y2[shown], strict=True):
        box = QRectF(QPointF(left, top), QPointF(right, bottom)).normalized()
        gap = 0.4 if box.width() > 4 else min(0.0, (box.width() - 1.5) / 2)
        rise = 0.0 if shape.style != "blocks" or top == bottom else 0.5 if box.height() > 4 else -0.5
        painter.drawRect(box.adjusted(gap, rise, -gap, -rise))


def _polygon(x: Floats, y: Floats) -> QPolygonF:
    polygon: QPolygonF = pg.functions.create_qpolygonf(len(x))
    if len(x):
        pg.functions.ndarray_from_qpolygonf(polygon)[:] = np.column_stack([x, y])
    return polygon


def _runs(shown: np.ndarray) -> Iterator[slice]:
    edges = np.flatnonzero(np.diff(shown, prepend=False, append=False))
    return (slice(start, end) for start, end in edges.reshape(-1, 2).tolist())


def _paint_points(painter: QPainter, x: Floats, y: Floats) -> None:
    shown = np.isfinite(x + y)
    x, y = x[shown], y[shown]
    _, distinct = np.unique(np.round(x) + 1j * np.round(y), return_index=True)
    painter.drawPoints(_polygon(x[distinct], y[distinct]))


def _paint_line(painter: QPainter, x: Floats, y: Floats) -> None:
    # Qt strokes a long, wide line slowly; in short pieces the picture is the same.
    pen = painter.pen()
    in_pieces = painter.paintEngine().type() == QPaintEngine.Type.Raster and pen.style() == Qt.PenStyle.SolidLine
    for run in _runs(np.isfinite(x + y)):
        kept = np.append(True, (np.diff(np.round(2 * x[run])) != 0) | (np.diff(np.round(2 * y[run])) != 0))
        line = _polygon(x[run][kept], y[run][kept])
        piece = 24 if in_pieces and pen.widthF() * painter.deviceTransform().m11() > 1 else line.size()
        for start in range(0, line.size() - 1, piece):
            painter.drawPolyline(line.mid(start, piece + 1))
