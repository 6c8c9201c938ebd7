"""The graphics items of a chart: its axes, its layers, its markers and its heading."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from models.core.arrays import Floats
from models.core.views import Axis, Marker

from ...theme import Theme
from ...words import say
from .scale import Scale, Ticks
from .shapes import Shape, paint_shape

_FAR = 1e5  # pixels: Qt's rasteriser fails on coordinates much larger
_LINE_HEIGHT = 17


def chart_font(size: int = 11, bold: bool = False) -> QFont:
    """Sized in pixels, so that text keeps its place on any paint device."""
    font = QFont()
    font.setPixelSize(size)
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


class ScaleAxis(pg.AxisItem):
    """An axis that takes its ticks from a `Scale` and makes room for them."""

    def __init__(self, side: str, colours: Theme) -> None:
        self.mapping = Scale(Axis(""), False)
        self.marks: Ticks = []
        super().__init__(side, pen=QPen(QColor(colours.rule), 1), textPen=colours.muted, maxTickLength=4)
        self._colours = colours
        self.enableAutoSIPrefix(False)
        self.setStyle(tickFont=chart_font(), tickAlpha=255, hideOverlappingLabels=40, textFillLimits=[(0, 9.0)])
        self._title = (0, "")

    def use(self, scale: Scale) -> None:
        self.mapping = scale

    def _fit_title(self, room: float) -> None:
        """A title longer than its axis gets smaller type, and is cut only as a last resort."""
        title = say(self.mapping.axis.title)
        size = next((px for px in (12, 11, 10) if QFontMetricsF(chart_font(px)).horizontalAdvance(title) <= room), 9)
        fitted = size, QFontMetricsF(chart_font(size)).elidedText(title, Qt.TextElideMode.ElideRight, room + 1)
        if fitted != self._title:
            self._title = fitted
            self.label.setFont(chart_font(size))
            self.setLabel(escape(fitted[1]), color=self._colours.text)
            self.resizeEvent()  # centres it

    def fit_ticks(self, low: float, high: float, length: float) -> None:
        upright = self.orientation == "left"
        rows = upright and self.mapping.axis.categories
        font = chart_font(int(min(max(length / (high - low) - 1, 7), 11)) if rows else 11)
        if font != self.style["tickFont"]:
            self.setStyle(tickFont=font)
        metrics = QFontMetricsF(font)
        self._fit_title(length + 8)
        for most in range(max(2, int(length / (28 if upright else 48))), 1, -1):
            self.marks = self.mapping.ticks(low, high, most)
            widest = max((metrics.horizontalAdvance(label) for _, label in self.marks), default=0.0)
            gap = min(np.diff([at for at, _ in self.marks]), default=high - low) * length / (high - low)
            if upright or widest + 10 < gap:
                break
        if self.mapping.axis.categories:
            room = 190 if upright else max(gap - 6, 20)
            self.marks = [(at, metrics.elidedText(name, Qt.TextElideMode.ElideRight, room)) for at, name in self.marks]
            widest = min(widest, room)
        self.setTicks([self.marks])
        if upright:
            # In steps, so that the plot does not tremble as the labels change during a drag.
            self.setWidth(12 * np.ceil(widest / 12) + (32 if self.mapping.axis.title else 12))
        else:
            self.setHeight(38)


class _PixelItem(pg.GraphicsObject):
    """An item that covers a view box and paints in its pixels."""

    def __init__(self, box: pg.ViewBox, colours: Theme) -> None:
        super().__init__()
        self.box, self.colours = box, colours
        self._area = QRectF()
        self.setParentItem(box)

    def boundingRect(self) -> QRectF:
        return self._area

    def follow_view(self) -> None:
        self.prepareGeometryChange()
        self._area = QRectF(self.box.rect())
        self.update()

    def to_pixels(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        (left, right), (bottom, top) = self.box.viewRange()
        with np.errstate(over="ignore"):
            across = (x - left) / (right - left) * self._area.width()
            down = (top - y) / (top - bottom) * self._area.height()
        return np.clip(across, -_FAR, _FAR), np.clip(down, -_FAR, _FAR)


@dataclass(frozen=True, eq=False)
class Drawn:
    name: str
    shape: Shape
    colour: QColor


class LayersItem(_PixelItem):
    def __init__(self, box: pg.ViewBox, colours: Theme, across: ScaleAxis, up: ScaleAxis) -> None:
        super().__init__(box, colours)
        self.drawn: Sequence[Drawn] = ()
        self._axes = across, up
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(QPen(QColor(self.colours.grid), 1))
        across, down = self.to_pixels(*(np.array([at for at, _ in axis.marks]) for axis in self._axes))
        painter.drawLines([QLineF(x, 0, x, self._area.height()) for x in across])
        painter.drawLines([QLineF(0, y, self._area.width(), y) for y in down])
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for item in self.drawn:
            paint_shape(painter, item.shape, item.colour, self.to_pixels)


class OverlayItem(_PixelItem):
    """The markers and the crosshair. It takes the drags that start on a movable marker."""

    dragged = Signal(object, float, bool)  # the marker, its new value, and whether the drag goes on

    def __init__(self, box: pg.ViewBox, colours: Theme, across: ScaleAxis, up: ScaleAxis) -> None:
        super().__init__(box, colours)
        self.markers: Sequence[Marker] = ()
        self.moved: dict[str, float] = {}  # values that a drag has given, until the results catch up
        self.held: Marker | None = None
        self.grips = True
        self._axes = {"x": across, "y": up}
        self._pointer: QPointF | None = None
        self.setZValue(10)

    def pixel_of(self, marker: Marker) -> float:
        view = self._axes[marker.axis].mapping.to_view(self.moved.get(marker.key, marker.value))
        return float(self.to_pixels(view, view)[marker.axis == "y"])

    def _marker_at(self, point: QPointF) -> Marker | None:
        def distance(marker: Marker) -> float:
            return abs(self.pixel_of(marker) - (point.x() if marker.axis == "x" else point.y()))

        return min(
            (marker for marker in self.markers if marker.key and distance(marker) < 7), key=distance, default=None
        )

    def _view_at(self, point: QPointF) -> dict[str, float]:
        (left, right), (bottom, top) = self.box.viewRange()
        across = min(max(point.x() / self._area.width(), 0.0), 1.0)
        down = min(max(point.y() / self._area.height(), 0.0), 1.0)
        return {"x": left + across * (right - left), "y": top - down * (top - bottom)}

    def hoverEvent(self, event: Any) -> None:
        self._pointer = None if event.isExit() else QPointF(event.pos())
        marker = None if self._pointer is None else self._marker_at(self._pointer)
        if marker is None:
            self.unsetCursor()
        else:
            self.setCursor(Qt.CursorShape.SplitHCursor if marker.axis == "x" else Qt.CursorShape.SplitVCursor)
            self._pointer = None
        self.update()

    def mouseDragEvent(self, event: Any) -> None:
        if event.isStart():
            self.held = self._marker_at(event.buttonDownPos()) if event.button() == Qt.MouseButton.LeftButton else None
        marker = self.held
        if marker is None:
            event.ignore()
            return
        event.accept()
        self._pointer = None
        if event.isFinish():
            self.held = None
        value = self._axes[marker.axis].mapping.from_view(self._view_at(event.pos())[marker.axis])
        self.dragged.emit(marker, float(f"{value:.4g}"), not event.isFinish())

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(chart_font())
        taken: list[QRectF] = []
        for marker in self.markers:
            at, upright = self.pixel_of(marker), marker.axis == "x"
            if not 0 <= at <= (self._area.width() if upright else self._area.height()):
                continue
            colour = QColor(self.colours.text if marker.key else self.colours.muted)
            painter.setPen(QPen(colour, 1.4) if marker.key else QPen(colour, 1, Qt.PenStyle.DashLine))
            line = QLineF(at, 0, at, self._area.height()) if upright else QLineF(0, at, self._area.width(), at)
            painter.drawLine(line)
            label = say(marker.label)
            if marker.key and self.grips:
                painter.setBrush(QColor(self.colours.base))
                grip = QRectF(-3, -9, 6, 18) if upright else QRectF(-9, -3, 18, 6)
                painter.drawRoundedRect(grip.translated(line.pointAt(0.88 if upright else 0.12)), 3, 3)
            if marker.key and not any(character.isdigit() for character in label):
                kind = self._axes[marker.axis].mapping.axis.kind
                label += " " + say(self.moved.get(marker.key, marker.value), kind)
            self._tag(
                painter, label, QPointF(at, 2) if upright else QPointF(self._area.width(), at - 18), colour, taken
            )
        if self._pointer is not None:
            self._paint_crosshair(painter, self._pointer)

    def _paint_crosshair(self, painter: QPainter, point: QPointF) -> None:
        painter.setPen(QPen(QColor(self.colours.muted), 1, Qt.PenStyle.DotLine))
        painter.drawLine(QLineF(point.x(), 0, point.x(), self._area.height()))
        painter.drawLine(QLineF(0, point.y(), self._area.width(), point.y()))
        reading = "  |  ".join(self._axes[name].mapping.reading(at) for name, at in self._view_at(point).items())
        self._tag(painter, reading, point + QPointF(0, -20), QColor(self.colours.text), [])

    def _tag(self, painter: QPainter, text: str, corner: QPointF, colour: QColor, taken: list[QRectF]) -> None:
        """Write beside `corner`, inside the plot and clear of the tags already `taken`."""
        if not text:
            return
        metrics = QFontMetricsF(chart_font())
        box = QRectF(corner.x() + 4, max(corner.y(), 0), metrics.horizontalAdvance(text) + 6, 16)
        if box.right() > self._area.width():
            box.moveLeft(max(corner.x() - 4 - box.width(), 0))
        while any(box.intersects(other) for other in taken):
            box.translate(0, _LINE_HEIGHT)
        taken.append(box)
        backing = QColor(self.colours.base)
        backing.setAlphaF(0.85)
        painter.fillRect(box, backing)
        painter.setPen(colour)
        painter.drawText(QPointF(box.left() + 3, box.top() + 12), text)


class HeadingItem(pg.GraphicsWidget):
    """The title and the legend, above the plot so that they hide no data. A click on a name hides its series."""

    toggled = Signal(str)

    def __init__(self, colours: Theme) -> None:
        super().__init__()
        self._colours = colours
        self._title = ""
        self._entries: list[tuple[Drawn, QRectF]] = []
        self._hidden: set[str] = set()

    def arrange(self, title: str, drawn: Sequence[Drawn], hidden: set[str], width: float) -> None:
        self._title = QFontMetricsF(chart_font(13, True)).elidedText(title, Qt.TextElideMode.ElideRight, width)
        self._hidden, self._entries = hidden, []
        x, y = 0.0, 21.0 if title else 0.0
        for item in {item.name: item for item in drawn if item.name}.values():
            length = QFontMetricsF(chart_font()).horizontalAdvance(item.name) + 36
            if x and x + length - 12 > width:
                x, y = 0.0, y + _LINE_HEIGHT
            self._entries.append((item, QRectF(x, y, length, _LINE_HEIGHT)))
            x += length
        self.setFixedHeight(y + (_LINE_HEIGHT if self._entries else 0) + 5)
        self.update()

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(chart_font(13, True))
        painter.setPen(QColor(self._colours.text))
        painter.drawText(QPointF(0, 14), self._title)
        painter.setFont(chart_font())
        for item, box in self._entries:
            painter.setOpacity(0.3 if item.name in self._hidden else 1.0)
            paint_shape(painter, _swatch(item.shape.style, box), item.colour, lambda x, y: (x, y))
            painter.setPen(QColor(self._colours.text))
            painter.drawText(QPointF(box.left() + 23, box.top() + 12), item.name)

    def mouseClickEvent(self, event: Any) -> None:
        for item, box in self._entries:
            if event.button() == Qt.MouseButton.LeftButton and box.contains(event.pos()):
                event.accept()
                self.toggled.emit(item.name)
                return


def _swatch(style: str, box: QRectF) -> Shape:
    ends, middle = box.left() + np.array([1.0, 18.0]), np.full(2, box.top() + 8)
    if style in ("points", "dots"):
        ends = np.full(2, ends.mean())
    if style in ("bars", "ranges"):
        return Shape(style, ends[:1], middle[:1] + 5, ends[1:], middle[:1] - 5)
    return (
        Shape(style, ends, middle + 5, ends, middle - 5)
        if style == "band"
        else Shape(style, ends, middle, ends, middle)
    )
