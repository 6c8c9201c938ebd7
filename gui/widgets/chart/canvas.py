"""Draws one chart: zoom with the wheel, pan by dragging, double-click to see it all again."""

from dataclasses import dataclass, field, replace

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QWidget

from models.core.arrays import Floats
from models.core.views import Axis, Chart

from ...theme import Theme
from ...words import say
from .axes import ScaleAxis
from .items import Drawn, HeadingItem, LayersItem
from .labels import captions_of
from .overlay import OverlayItem
from .scale import Scale
from .shapes import shape_of

Span = tuple[float, float]
_VALUE_WIDTH = 42  # pixels for a value written at the end of a bar
_MARGINS = (6, 6, 30, 4)  # room on the right for half of the last tick's label


@dataclass(frozen=True)
class Look:
    """What the user changed in a chart's appearance. Exports keep it."""

    log_x: bool | None = None
    log_y: bool | None = None
    zoom: tuple[Span, Span] | None = None
    hidden: frozenset[str] = field(default_factory=frozenset)


def scales_of(chart: Chart, look: Look) -> tuple[Scale, Scale]:
    """The horizontal and vertical scales of a chart, logarithmic as the user chose or else as the chart asks."""

    def scale(axis: Axis, log: bool | None) -> Scale:
        return Scale(axis, axis.log if log is None else log)

    return scale(chart.x, look.log_x), scale(chart.y, look.log_y)


def look_for_new_data(look: Look, before: Chart, chart: Chart) -> Look:
    """Carry a look over from the chart `before` to its new data.

    A zoom, or a choice of series, is dropped once it would leave nothing to see.
    """
    layers = [layer for layer in chart.layers if say(layer.name) not in look.hidden]
    if not layers:
        look, layers = replace(look, hidden=frozenset()), list(chart.layers)
    if look.zoom is None:
        return look
    scales = scales_of(chart, look)
    same_axes = [scale.log for scale in scales] == [scale.log for scale in scales_of(before, look)]
    seen = same_axes and any(shape_of(layer, *scales).meets(*look.zoom) for layer in layers)
    return look if seen else replace(look, zoom=None)


class Canvas(pg.GraphicsView):
    """Draws a `Chart` in a given `Look`, for the screen or a picture, and signals the user's zooms and drags."""

    look_changed = Signal(object)
    marker_dragged = Signal(object, float, bool)

    def __init__(self, colours: Theme, parent: QWidget | None = None) -> None:
        super().__init__(parent, background=colours.base)
        self.chart: Chart | None = None
        self.look = Look()
        self.titled = True
        self._colours = colours
        self._drawn: list[Drawn] = []
        self._across, self._up = ScaleAxis("bottom", colours), ScaleAxis("left", colours)
        self.box = pg.ViewBox(enableMenu=False, defaultPadding=0)
        self.box.disableAutoRange()
        self._heading = HeadingItem(colours)
        self._layers = LayersItem(self.box, colours, self._across, self._up)
        self.overlay = OverlayItem(self._layers, self._across, self._up)
        self._grid = pg.GraphicsLayout()
        self._grid.setContentsMargins(*_MARGINS)
        self._grid.setSpacing(0)
        self._grid.addItem(self._heading, 0, 0, colspan=2)
        self._grid.addItem(self._up, 1, 0)
        self._grid.addItem(self.box, 1, 1)
        self._grid.addItem(self._across, 2, 1)
        self.setCentralItem(self._grid)
        self._grid.hide()  # rather than axes from 0 to 1, until there is a chart
        for axis in (self._across, self._up):
            axis.linkToView(self.box)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setMinimumSize(200, 150)
        self.box.sigResized.connect(self._fit_axes)
        self.box.sigRangeChangedManually.connect(self._keep_zoom)
        self._heading.toggled.connect(self._toggle)
        self.overlay.dragged.connect(self.marker_dragged)

    def show_chart(self, chart: Chart, look: Look) -> None:
        """Replace what is drawn with `chart`, in the scales, zoom and choice of series of `look`."""
        self.chart, self.look = chart, look
        self._grid.show()
        across, up = scales_of(chart, look)
        self._across.use(across)
        self._up.use(up)
        self._drawn = []
        for layer in chart.layers:
            shape = shape_of(layer, across, up)
            captions = list(captions_of(layer, shape, chart))
            self._drawn.append(Drawn(say(layer.name), shape, self._colours.colour(layer.colour), captions))
        self._layers.drawn = [item for item in self._drawn if item.name not in look.hidden]
        self.overlay.markers = chart.markers
        self.setAccessibleName(say(chart.title))
        if self.overlay.held is None:  # the axes stay still under a hand that is dragging
            x_span, y_span = look.zoom or self._whole_view(chart, across, up)
            self.box.setRange(xRange=x_span, yRange=y_span, padding=0)
        self.arrange()

    def arrange(self) -> None:
        """Fit the title, the legend and the axes to the present size."""
        if self.chart is not None:
            width = self.width() - _MARGINS[0] - 8
            self._heading.arrange(
                say(self.chart.title) if self.titled else "", self._drawn, set(self.look.hidden), width
            )
            self._fit_axes()
            self._grid.layout.activate()

    def _whole_view(self, chart: Chart, across: Scale, up: Scale) -> tuple[Span, Span]:
        extents = [item.shape.extent() for item in self._layers.drawn] or [(np.empty(0), np.empty(0))]
        x, y = (np.concatenate(values) for values in zip(*extents, strict=True))
        x_span = _span(across, np.append(x, across.to_view([m.value for m in chart.markers if m.axis == "x"])))
        in_view = y[(x >= x_span[0]) & (x <= x_span[1])]
        y_span = _span(up, np.append(in_view, up.to_view([m.value for m in chart.markers if m.axis == "y"])))
        places = {caption.place for item in self._layers.drawn for caption in item.captions}
        if not chart.x.categories:
            room = (x_span[1] - x_span[0]) * _VALUE_WIDTH / max(0.6 * self.width() - 2.8 * _VALUE_WIDTH, 120)
            x_span = x_span[0] - room * ("left" in places), x_span[1] + room * ("right" in places)
        if not chart.y.categories and places & {"above", "inside", "beside"}:
            y_span = y_span[0], y_span[1] + 0.08 * (y_span[1] - y_span[0])
        return x_span, y_span

    def _fit_axes(self) -> None:
        x_span, y_span = self.box.viewRange()
        self._up.fit_ticks(y_span[0], y_span[1], max(self.box.height(), 50))
        self._across.fit_ticks(x_span[0], x_span[1], max(self.box.width(), 50))
        self._layers.follow_view()
        self.overlay.follow_view()

    def _keep_zoom(self) -> None:
        x_span, y_span = self.box.viewRange()
        self.look_changed.emit(replace(self.look, zoom=(tuple(x_span), tuple(y_span))))

    def _toggle(self, name: str) -> None:
        self.look_changed.emit(replace(self.look, hidden=self.look.hidden ^ {name}))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if hasattr(self, "_grid"):  # pyqtgraph calls this from its own constructor
            self.arrange()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.look_changed.emit(replace(self.look, zoom=None))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key
        zooms = {key.Key_Plus: 0.8, key.Key_Equal: 0.8, key.Key_Minus: 1.25}
        moves = {key.Key_Left: (-1, 0), key.Key_Right: (1, 0), key.Key_Down: (0, -1), key.Key_Up: (0, 1)}
        pressed = next((known for known in (*zooms, *moves) if known == event.key()), None)
        if pressed is None:
            event.ignore()
            return
        if pressed in zooms:
            self.box.scaleBy((zooms[pressed], zooms[pressed]))
        else:
            view = self.box.viewRect()
            self.box.translateBy(x=moves[pressed][0] * view.width() / 10, y=moves[pressed][1] * view.height() / 10)
        self._keep_zoom()


def _span(scale: Scale, values: Floats) -> Span:
    if scale.axis.categories:
        return -0.6, len(scale.axis.categories) - 0.4
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 1.0)
    if scale.axis.span is not None:
        asked = scale.to_view(scale.axis.span)
        low, high = (float(end) if np.isfinite(end) else found for end, found in zip(asked, (low, high), strict=True))
    margin = 0.03 * (high - low) if high - low > 1e-9 * abs(high) else abs(high) / 10 or 1.0
    return low - margin, high + margin
