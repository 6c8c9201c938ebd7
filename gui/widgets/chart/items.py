"""The graphics items that show a chart's layers and its heading."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from models.core.arrays import Floats

from ...theme import Theme
from .axes import ScaleAxis
from .labels import Caption, Curves, chart_font, placed
from .shapes import Shape, paint_shape

_FAR = 1e5  # pixels: Qt's rasteriser fails on coordinates much larger
LINE_HEIGHT = 17


class PixelItem(pg.GraphicsObject):
    """An item that covers a view box and paints in its pixels."""

    def __init__(self, box: pg.ViewBox, colours: Theme) -> None:
        super().__init__()
        self.box, self.colours = box, colours
        self._area = QRectF()
        self.setParentItem(box)

    def boundingRect(self) -> QRectF:
        return self._area

    def follow_view(self) -> None:
        """Catch up with the view box, once it has been resized, zoomed or panned."""
        self.prepareGeometryChange()
        self._area = QRectF(self.box.rect())
        self.update()

    def to_pixels(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Turn view coordinates into pixels from the top left of the plot, clipped to what Qt can paint."""
        (left, right), (bottom, top) = self.box.viewRange()
        with np.errstate(over="ignore"):
            across = (x - left) / (right - left) * self._area.width()
            down = (top - y) / (top - bottom) * self._area.height()
        return np.clip(across, -_FAR, _FAR), np.clip(down, -_FAR, _FAR)


@dataclass(frozen=True, eq=False)
class Drawn:
    """A layer ready to paint: its name in the legend, its shape, its colour and the words written on it."""

    name: str
    shape: Shape
    colour: QColor
    captions: Sequence[Caption] = ()


class LayersItem(PixelItem):
    """Paints the grid, the layers in `drawn` and their captions."""

    def __init__(self, box: pg.ViewBox, colours: Theme, across: ScaleAxis, up: ScaleAxis) -> None:
        super().__init__(box, colours)
        self.drawn: Sequence[Drawn] = ()
        self.captions: list[tuple[QRectF, str]] = []
        self.curves = Curves((), self.to_pixels)
        self._axes = across, up
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)

    def follow_view(self) -> None:
        super().follow_view()
        self.curves = Curves([item.shape for item in self.drawn], self.to_pixels)
        captions = [each for item in self.drawn for each in item.captions]
        self.captions = placed(captions, self.to_pixels, self._area, self.curves)

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(QPen(QColor(self.colours.grid), 1))
        across, down = self.to_pixels(*(np.array([at for at, _ in axis.marks]) for axis in self._axes))
        painter.drawLines([QLineF(x, 0, x, self._area.height()) for x in across])
        painter.drawLines([QLineF(0, y, self._area.width(), y) for y in down])
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for item in self.drawn:
            paint_shape(painter, item.shape, item.colour, self.to_pixels)
        painter.setFont(chart_font())
        painter.setPen(QColor(self.colours.text))
        for box, text in self.captions:
            painter.drawText(QPointF(box.left() + 1, box.top() + 11), text)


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
        """Set out the title and the legend in `width` pixels, and take the height that they need."""
        self._title = QFontMetricsF(chart_font(13, True)).elidedText(title, Qt.TextElideMode.ElideRight, width)
        self._hidden, self._entries = hidden, []
        named = {item.name: item for item in drawn if item.name and len(item.shape.extent()[0])}
        lengths = [QFontMetricsF(chart_font()).horizontalAdvance(name) + 36 for name in named]
        after_title = QFontMetricsF(chart_font(13, True)).horizontalAdvance(self._title) + 28
        x, y = (0.0, 0.0) if not title else (after_title, 2.0) if after_title + sum(lengths) < width else (0.0, 21.0)
        for item, length in zip(named.values(), lengths, strict=True):
            if x and x + length - 12 > width:
                x, y = 0.0, y + LINE_HEIGHT
            self._entries.append((item, QRectF(x, y, length, LINE_HEIGHT)))
            x += length
        self.setFixedHeight(max(y + (LINE_HEIGHT if self._entries else 0), 21 if title else 0) + 5)
        self.update()

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(chart_font(13, True))
        painter.setPen(QColor(self._colours.text))
        painter.drawText(QPointF(0, 14), self._title)
        painter.setFont(chart_font())
        bands: list[QColor] = []
        for item, box in self._entries:
            painter.setOpacity(0.3 if item.name in self._hidden else 1.0)
            bands += [item.colour] * (item.shape.style == "band")
            # The bands of a fan lie on each other, so each looks darker than the last.
            for _layer in range(bands.count(item.colour) if item.shape.style == "band" else 1):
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
    if style in ("bars", "blocks", "ranges"):
        return Shape(style, ends[:1], middle[:1] + 5, ends[1:], middle[:1] - 5)
    return (
        Shape(style, ends, middle + 5, ends, middle - 5)
        if style == "band"
        else Shape(style, ends, middle, ends, middle)
    )
