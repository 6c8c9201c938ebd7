"""The charts that explain the answer, side by side. Each title leads to the panel behind it."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from models.core.views import Chart, Marker

from ..session import Session
from ..widgets.chart.pictures import Picture
from ..widgets.chart.screen import Looks, ScreenCanvas
from ..widgets.turns import Steps
from ..widgets.veil import Veil
from ..words import tip, wording
from .links import LinkLabel, escaped

_PICTURE = QSize(640, 380)


class _Frame(QWidget):
    def __init__(self, looks: Looks) -> None:
        super().__init__()
        self.title, self.canvas = LinkLabel(wrap=False), ScreenCanvas(looks)
        self.title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.canvas.titled = False
        self.veil = Veil(self.canvas)
        self.drawn: tuple[object, ...] = ()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self.title)
        layout.addWidget(self.canvas, 1)


class Charts(QWidget):
    """The overview's row of charts, each greyed while its section is outdated."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._looks: Looks = {}
        self.frames: list[_Frame] = []
        self._layout = QHBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        session.document.replaced.connect(self._looks.clear)

    def show_charts(self, charts: Sequence[tuple[str, Chart]]) -> Steps:
        """Draw the charts in steps, skipping those unchanged. Each comes with the name of its section."""
        while len(self.frames) < len(charts):
            yield
            self.frames.append(frame := _Frame(self._looks))
            frame.canvas.marker_dragged.connect(self._drag)
            self._layout.addWidget(frame, 1)
            frame.hide()
        yield
        for at, frame in enumerate(self.frames):
            frame.setVisible(at < len(charts))
        self._layout.activate()  # so that each chart is arranged once, at its final size
        for frame, (name, _) in zip(self.frames, charts, strict=False):
            frame.veil.setVisible(not self._session.results.is_up_to_date(name))
        for frame, (name, chart) in zip(self.frames, charts, strict=False):
            yield
            if frame.drawn != (chart, wording()):
                frame.drawn = chart, wording()
                frame.title.links.clear()
                go = partial(self._session.show_chart.emit, name, chart.page or chart.key)
                frame.title.setText(frame.title.links.to(f"<b>{escaped(chart.title)}</b> ›", go))
                frame.title.setToolTip(tip(chart.note or chart.title))
                frame.canvas.present(chart)

    def _drag(self, marker: Marker, value: float, dragging: bool) -> None:
        self._session.document.drag(marker.edits(value), dragging)

    def copy(self) -> None:
        """Copy the picture of the chart in focus, or else of the first."""
        shown = [frame for frame in self.frames if frame.isVisible() and frame.canvas.chart]
        for frame in sorted(shown, key=lambda frame: not frame.canvas.hasFocus())[:1]:
            if frame.veil.isVisible():
                self._session.exports.refuse_outdated()
            elif (chart := frame.canvas.chart) is not None:
                size = frame.canvas.size().expandedTo(_PICTURE)
                self._session.exports.copy_picture(Picture(chart, frame.canvas.look, size))
