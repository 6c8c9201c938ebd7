"""The charts that explain the answer, side by side. Each title leads to the panel behind it."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QSize, QTimer
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from models.core.views import Chart, Marker

from ..results import Status
from ..session import Session
from ..widgets.chart.pictures import Picture
from ..widgets.chart.screen import Looks, ScreenCanvas
from ..widgets.veil import Veil
from ..words import tip, wording
from .links import LinkLabel, escaped

_STEP_MS = 4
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
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._looks: Looks = {}
        self._wanted: Sequence[tuple[str, Chart]] = ()
        self.frames: list[_Frame] = []
        self._layout = QHBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._next = QTimer(self, singleShot=True, interval=_STEP_MS)
        self._next.timeout.connect(self._draw_one)
        session.document.replaced.connect(self._looks.clear)

    def show_charts(self, charts: Sequence[tuple[str, Chart]]) -> None:
        self._wanted = charts
        for at, frame in enumerate(self.frames):
            frame.setVisible(at < len(charts))
        for frame, (name, _) in zip(self.frames, charts, strict=False):
            frame.veil.setVisible(self._session.results.status(name) is not Status.CURRENT)
        self._next.start()

    def _draw_one(self) -> None:
        """One at a time: all at once would hold up the window."""
        if len(self.frames) < len(self._wanted):
            self.frames.append(frame := _Frame(self._looks))
            frame.canvas.marker_dragged.connect(self._drag)
            self._layout.addWidget(frame, 1)
            self.show_charts(self._wanted)
            return
        for frame, (name, chart) in zip(self.frames, self._wanted, strict=False):
            if frame.drawn != (chart, wording()):
                frame.drawn = chart, wording()
                frame.title.links.clear()
                go = partial(self._session.show_chart.emit, name, chart.page or chart.key)
                frame.title.setText(frame.title.links.to(f"<b>{escaped(chart.title)}</b> ›", go))
                frame.title.setToolTip(tip(chart.note or chart.title))
                frame.canvas.present(chart)
                self._next.start()
                return

    def _drag(self, marker: Marker, value: float, dragging: bool) -> None:
        self._session.document.drag(marker.edits(value), dragging)

    def copy(self) -> None:
        """The chart in focus, or else the first."""
        shown = [frame for frame in self.frames if frame.isVisible() and frame.canvas.chart]
        for frame in sorted(shown, key=lambda frame: not frame.canvas.hasFocus())[:1]:
            if frame.veil.isVisible():
                self._session.exports.refuse_outdated()
            elif (chart := frame.canvas.chart) is not None:
                size = frame.canvas.size().expandedTo(_PICTURE)
                self._session.exports.copy_picture(Picture(chart, frame.canvas.look, size))
