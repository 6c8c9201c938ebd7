"""A chart on the screen, which remembers how the user left each chart that it has shown."""

from dataclasses import replace

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QGraphicsItem

from models.core.text import tr
from models.core.views import Chart

from ...theme import theme
from ..basics import button
from .canvas import Canvas, Look, look_for_new_data

Looks = dict[str, tuple[Chart, Look]]  # by the chart's key, with the data that the look was chosen on


class ScreenCanvas(Canvas):
    """A canvas that applies the user's changes of look, keeps them in `looks`, and has a button to undo a zoom."""

    def __init__(self, looks: Looks) -> None:
        super().__init__(theme())
        self._looks = looks
        # The readouts and a dragged marker then move over a stored picture.
        self._layers.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)
        self.setStyleSheet(
            f"QGraphicsView {{ border: 1px solid {theme().base}; }}"
            f"QGraphicsView:focus {{ border-color: {theme().accent}; }}"
        )
        self.reset_button = button(tr("Reset zoom"), self.reset_zoom, tr("Show the whole chart again (Home)."))
        self.reset_button.setParent(self)
        self.reset_button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.reset_button.hide()
        self.look_changed.connect(self.change_look)
        self._resizing = QTimer(self, singleShot=True, interval=0)
        self._resizing.timeout.connect(self._take_size)

    def resizeEvent(self, event: QResizeEvent) -> None:
        # A page being laid out passes through several sizes: the chart is arranged for the last alone.
        if getattr(self, "chart", None) is None:
            super().resizeEvent(event)
        else:
            self._resizing.start()

    def _take_size(self) -> None:
        self._resizing.stop()
        super().resizeEvent(QResizeEvent(self.size(), self.size()))

    def present(self, chart: Chart) -> None:
        """Show `chart` as the user last left the chart of that key, as far as that suits its new data."""
        if self._resizing.isActive():
            self._take_size()
        before, look = self._looks.get(chart.key, (chart, Look()))
        self.chart = chart
        self.change_look(look if before is chart else look_for_new_data(look, before, chart))

    def change_look(self, look: Look) -> None:
        """Draw the present chart in `look`, and remember it for that chart."""
        if self.chart is not None:
            self._looks[self.chart.key] = self.chart, look
            self.show_chart(self.chart, look)
            self.reset_button.setVisible(look.zoom is not None)

    def reset_zoom(self) -> None:
        """Show the whole chart again, keeping its scales and its choice of series."""
        self.change_look(replace(self.look, zoom=None))

    def arrange(self) -> None:
        super().arrange()
        if self.chart is not None:
            self.reset_button.adjustSize()
            self.reset_button.move(self.width() - self.reset_button.width() - 4, 3)
