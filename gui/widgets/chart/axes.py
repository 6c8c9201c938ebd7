"""A chart's axes, which take their ticks from a `Scale` and make room for them."""

from html import escape

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPen

from models.core.views import Axis

from ...theme import Theme
from ...words import wording
from .labels import chart_font
from .scale import Scale, Ticks


class ScaleAxis(pg.AxisItem):
    """An axis whose ticks, labels and title are fitted to the room that it has."""

    def __init__(self, side: str, colours: Theme) -> None:
        self.mapping = Scale(Axis(""), False)
        self.marks: Ticks = []
        super().__init__(side, pen=QPen(QColor(colours.rule), 1), textPen=colours.muted, maxTickLength=4)
        self._colours = colours
        self.enableAutoSIPrefix(False)
        self.setStyle(tickFont=chart_font(), tickAlpha=255, hideOverlappingLabels=40, textFillLimits=[(0, 9.0)])
        self._title = (0, "")
        self._fitted: tuple[object, ...] = ()

    def use(self, scale: Scale) -> None:
        """Take `scale` for the ticks and the title from the next `fit_ticks` on."""
        self.mapping = scale

    def _fit_title(self, room: float) -> None:
        """A title longer than its axis gets smaller type, and is cut only as a last resort."""
        title = wording().heading(self.mapping.axis.title, self.mapping.axis.kind)
        size = next((px for px in (12, 11, 10) if QFontMetricsF(chart_font(px)).horizontalAdvance(title) <= room), 9)
        fitted = size, QFontMetricsF(chart_font(size)).elidedText(title, Qt.TextElideMode.ElideRight, room + 1)
        if fitted != self._title:
            self._title = fitted
            self.label.setFont(chart_font(size))
            self.setLabel(escape(fitted[1]), color=self._colours.text)
            self.resizeEvent()  # centres it

    def fit_ticks(self, low: float, high: float, length: float) -> None:
        """Choose ticks for the view from `low` to `high` that fit in `length` pixels, and make room for them."""
        width = self.scene().views()[0].width()
        if self._fitted == (asked := (self.mapping, low, high, length, width, wording())):
            return
        self._fitted = asked
        upright = self.orientation == "left"
        rows = upright and self.mapping.axis.categories
        font = chart_font(int(min(max(length / (high - low) - 1, 7), 11)) if rows else 11)
        if font != self.style["tickFont"]:
            self.setStyle(tickFont=font)
        metrics = QFontMetricsF(font)
        self._fit_title(length + 8)
        for most in range(max(2, int(length / (28 if upright else 48))), 1, -1):
            self.marks = self.mapping.ticks(low, high, most)
            if upright:
                self.marks = [(at, " · ".join(reversed(label.split("\n")))) for at, label in self.marks]
            lines = (line for _, label in self.marks for line in label.split("\n"))
            widest = max(map(metrics.horizontalAdvance, lines), default=0.0)
            gap = min(np.diff([at for at, _ in self.marks]), default=high - low) * length / (high - low)
            if self.mapping.axis.categories or gap > (14 if upright else widest + 10):
                break
        if rows:
            room = min(230.0, 0.36 * width)
            most_lines = 2 if gap > 2 * metrics.height() else 1
            self.marks = [(at, _wrapped(name, metrics, room, most_lines)) for at, name in self.marks]
            widest = min(widest, room)
        elif self.mapping.axis.categories:
            stride = int(np.ceil(min(widest + 6, 36) / gap))  # where names have no room, every other one goes
            self.marks = [(at, _wrapped(name, metrics, stride * gap - 5, 3)) for at, name in self.marks[::stride]]
        self.setTicks([self.marks])
        titled = bool(self._title[1])
        if upright:
            # In steps, so that the plot does not tremble as the labels change during a drag.
            self.setWidth(12 * np.ceil(widest / 12) + (32 if titled else 12))
        else:
            more_lines = max((label.count("\n") for _, label in self.marks), default=0)
            self.setHeight((38 if titled else 22) + 13 * more_lines)


def _wrapped(name: str, metrics: QFontMetricsF, room: float, most_lines: int) -> str:
    """A name that is still too long loses its middle: its end may be a figure."""
    lines = [""]
    for word in name.split(" "):
        if lines[-1] and len(lines) < most_lines and metrics.horizontalAdvance(f"{lines[-1]} {word}") > room:
            lines.append("")
        lines[-1] = f"{lines[-1]} {word}".lstrip()
    return "\n".join(metrics.elidedText(line, Qt.TextElideMode.ElideMiddle, room) for line in lines)
