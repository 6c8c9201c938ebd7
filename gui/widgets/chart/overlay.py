"""What lies over a chart's layers: its markers, and the readouts that follow the pointer."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from models.core.figures import Figure
from models.core.views import Marker

from ...words import say
from .axes import ScaleAxis
from .items import LINE_HEIGHT, LayersItem, PixelItem
from .labels import best_place, chart_font
from .readouts import Readout, readouts_at

_GRASP = 7  # pixels


class OverlayItem(PixelItem):
    """Paints the markers and the pointer's readouts, and takes the drags that start on a movable marker."""

    dragged = Signal(object, float, bool)  # the marker, its new value, and whether the drag goes on

    def __init__(self, layers: LayersItem, across: ScaleAxis, up: ScaleAxis) -> None:
        super().__init__(layers.box, layers.colours)
        self.markers: Sequence[Marker] = ()
        self.moved: dict[str, float] = {}  # values that a drag has given, until the results catch up
        self.held: Marker | None = None
        self.grips = True
        self.readouts: list[Readout] = []
        self.tags: list[QRectF] = []  # where words were last written
        self._layers = layers
        self._axes = {"x": across, "y": up}
        self._pointer: QPointF | None = None
        self.setZValue(10)

    def pixel_of(self, marker: Marker) -> float:
        """Where a marker stands along its axis, in pixels, counting a drag that the results have yet to follow."""
        return self._pixel(marker.axis, self.moved.get(marker.key, marker.value))

    def _pixel(self, axis: str, value: float) -> float:
        view = self._axes[axis].mapping.to_view(value)
        return float(self.to_pixels(view, view)[axis == "y"])

    def line_of(self, marker: Marker) -> QLineF:
        """A marker's line in pixels: across the whole plot, or only over the marker's extent."""
        at, upright = self.pixel_of(marker), marker.axis == "x"
        start, end = 0.0, self._area.height() if upright else self._area.width()
        if marker.extent is not None:
            ends = [self._pixel("y" if upright else "x", value) for value in marker.extent]
            start, end = sorted(np.clip(np.nan_to_num(ends, nan=end if upright else start), start, end).tolist())
        return QLineF(at, start, at, end) if upright else QLineF(start, at, end, at)

    def _marker_at(self, point: QPointF) -> Marker | None:
        def distance(marker: Marker) -> float:
            line = self.line_of(marker)
            near = QRectF(line.p1(), line.p2()).adjusted(-_GRASP, -_GRASP, _GRASP, _GRASP)
            if not np.isfinite(self.pixel_of(marker)) or not near.contains(point):
                return np.inf
            return abs(self.pixel_of(marker) - (point.x() if marker.axis == "x" else point.y()))

        return min((m for m in self.markers if m.key and distance(m) < _GRASP), key=distance, default=None)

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
        # What other keys are worked out from, such as the edge of a layer, is better a round number.
        self.dragged.emit(marker, float(f"{value:.{3 if marker.sets else 4}g}"), not event.isFinish())

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(chart_font())
        self.tags = [box for box, _ in self._layers.captions]
        shown = [
            marker
            for marker in self.markers
            if 0 <= self.pixel_of(marker) <= (self._area.width() if marker.axis == "x" else self._area.height())
            and self.line_of(marker).length() > 0
        ]
        for marker in shown:
            self._paint_line(painter, marker)
        for marker in shown:
            self._paint_tag(painter, marker)
        self.readouts = []
        if self._pointer is not None:
            self._paint_readouts(painter, self._pointer)

    def _ink(self, marker: Marker) -> QColor:
        return QColor(self.colours.text if marker.key else self.colours.muted)

    def _paint_line(self, painter: QPainter, marker: Marker) -> None:
        line, upright = self.line_of(marker), marker.axis == "x"
        painter.setPen(QPen(self._ink(marker), 1.4) if marker.key else QPen(self._ink(marker), 1, Qt.PenStyle.DashLine))
        painter.drawLine(line)
        if marker.key and self.grips:
            painter.setBrush(QColor(self.colours.base))
            grip = QRectF(-3, -9, 6, 18) if upright else QRectF(-9, -3, 18, 6)
            painter.drawRoundedRect(grip.translated(line.pointAt(0.88 if upright else 0.12)), 3, 3)

    def _paint_tag(self, painter: QPainter, marker: Marker) -> None:
        """Beside the line, at the first place along it that is inside the plot and clear of other words."""
        text = say(marker.label)
        if marker.key and (text or marker.key in self.moved) and not any(letter.isdigit() for letter in text):
            value, kind = self.moved.get(marker.key, marker.value), self._axes[marker.axis].mapping.axis.kind
            text = f"{text} {say(Figure(value, 'short' if kind == 'amount' else kind))}".strip()
        if not text:
            return
        line, width = self.line_of(marker), QFontMetricsF(chart_font()).horizontalAdvance(text) + 6
        if marker.axis == "x":
            sides = (line.x1() + 4, max(line.x1() - 4 - width, 0))
            corners = [(x, line.y1() + 2 + step * LINE_HEIGHT) for step in range(12) for x in sides]
        else:
            sides = (line.y1() - 18, line.y1() + 2)
            corners = [(max(line.x2() - 4 - width - 30 * step, line.x1()), y) for step in range(30) for y in sides]
        boxes = (QRectF(x, y, width, 16) for x, y in corners)
        if (box := best_place(boxes, self._area, self.tags, self._layers.curves)) is not None:
            self.tags.append(box)
            backing = QColor(self.colours.base)
            backing.setAlphaF(0.85)
            painter.fillRect(box, backing)
            painter.setPen(self._ink(marker))
            painter.drawText(QPointF(box.left() + 3, box.top() + 12), text)

    def _paint_readouts(self, painter: QPainter, pointer: QPointF) -> None:
        across, up = (axis.mapping for axis in self._axes.values())
        x, y = self._view_at(pointer).values()
        if across.axis.kind == "plain" and not across.axis.categories:
            x = round(x)
        self.readouts = readouts_at(x, y, self._layers.drawn, across, up, self.to_pixels)
        heading = up.reading(y) if up.axis.categories else across.reading(x)
        if not self.readouts:
            heading = f"{across.reading(x)}  |  {up.reading(y)}"
        painter.setPen(QPen(QColor(self.colours.muted), 1, Qt.PenStyle.DotLine))
        at = float(self.to_pixels(np.array(x), np.array(y))[0])
        painter.drawLine(QLineF(at, 0, at, self._area.height()))
        painter.setPen(QPen(QColor(self.colours.base), 1))
        for reading in self.readouts:
            if reading.point is not None:
                painter.setBrush(reading.colour)
                painter.drawEllipse(QPointF(*map(float, self.to_pixels(*map(np.array, reading.point)))), 4, 4)
        widths = map(QFontMetricsF(chart_font()).horizontalAdvance, (heading, *(each.text for each in self.readouts)))
        box = QRectF(pointer.x() + 14, pointer.y() + 10, max(widths) + 24, 15 * len(self.readouts) + 21)
        if box.right() > self._area.width():
            box.moveLeft(max(pointer.x() - 14 - box.width(), 0))
        box.moveBottom(min(box.bottom(), max(self._area.height() - 1, box.height())))
        painter.setPen(QColor(self.colours.rule))
        painter.setBrush(QColor(self.colours.base))
        painter.drawRoundedRect(box, 3, 3)
        painter.setPen(QColor(self.colours.text))
        painter.drawText(box.topLeft() + QPointF(6, 14), heading)
        for line, reading in enumerate(self.readouts, 1):
            painter.fillRect(QRectF(box.left() + 6, box.top() + 15 * line + 6, 8, 8), reading.colour)
            painter.drawText(box.topLeft() + QPointF(18, 15 * line + 14), reading.text)
