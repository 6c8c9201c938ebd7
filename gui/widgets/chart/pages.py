"""A section's charts, a page at a time, with their switches and their menu."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject, QPoint, QSize, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QMenu, QVBoxLayout, QWidget

from models.core.text import Label, tr
from models.core.views import Chart, Marker
from models.export.html import chart_size

from ...words import say, tip
from ..basics import Note, add_action, menu_button, row, show_copy_key, tick_box
from ..selector import Selector
from ..turns import Steps, take_all
from .canvas import scales_of
from .pictures import Picture
from .screen import Looks, ScreenCanvas

if TYPE_CHECKING:
    from ...files.exports import Exports

_SMALLEST_PICTURE = QSize(640, 380)


class ChartPages(QWidget):
    """Shows a section's charts under tabs, with switches for log axes and a menu to export them."""

    marker_dragged = Signal(object, float, bool)

    def __init__(self, exports: "Exports") -> None:
        super().__init__()
        self.outdated = False
        self._exports = exports
        self._pages: dict[Label, list[Chart]] = {}
        self._looks: Looks = {}
        self._moved: dict[str, float] = {}
        self.canvases: list[ScreenCanvas] = []
        self._active = 0
        self.selector = Selector(tr("Chart"))
        self.selector.picked.connect(self._draw)
        self._log_x = self._switch(tr("Log x"), tr("Use a logarithmic horizontal axis."), 0)
        self._log_y = self._switch(tr("Log y"), tr("Use a logarithmic vertical axis."), 1)
        self._menu = QMenu(self)
        self.copy = add_action(self._menu, tr("Copy picture"), partial(self._export, exports.copy_picture))
        show_copy_key(self.copy)
        add_action(self._menu, tr("Copy as SVG"), partial(self._export, exports.copy_svg))
        add_action(self._menu, tr("Copy numbers"), partial(self._export, exports.copy_numbers))
        add_action(self._menu, tr("Save as PNG, SVG or PDF…"), partial(self._export, exports.save_picture))
        self._menu.addSeparator()
        self.addAction(add_action(self._menu, tr("Reset zoom"), self._reset_zoom, "Home", local=True))
        self._grid = QGridLayout()
        self._grid.setSpacing(2)
        self._note = Note()
        layout = self._layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addLayout(row(self.selector, self._log_x, self._log_y, menu_button(tr("Export"), self._menu)))
        layout.addLayout(self._grid, 1)
        layout.addWidget(self._note)

    @property
    def charts(self) -> list[Chart]:
        """The charts of the page on show."""
        return self._pages.get(self.selector.key, [])

    def show_charts(self, charts: Sequence[Chart]) -> Steps:
        """Group these charts in pages, and return the steps that draw the page on show."""
        self._pages = {}
        for chart in charts:
            self._pages.setdefault(chart.page or chart.key, []).append(chart)
        self.selector.offer({key: page[0].page or page[0].title for key, page in self._pages.items()})
        return self._draw_in_steps()

    def settle_markers(self) -> None:
        """Once the charts are current, put their markers where the study says, not where a drag left them."""
        if self._moved and not self.dragging:
            self._moved.clear()
            self._draw()

    @property
    def dragging(self) -> bool:
        """Whether the user is holding a marker."""
        return any(canvas.overlay.held is not None for canvas in self.canvases)

    def forget_looks(self) -> None:
        """Drop the zooms, scales, hidden series and dragged values, as when other work is opened."""
        self._looks.clear()
        self._moved.clear()

    def picture(self) -> Picture | None:
        """The chart in focus as a picture to export, or None if there is no chart."""
        if not self.charts:
            return None
        chart, canvas = self.charts[self._active], self.canvases[self._active]
        return Picture(
            chart,
            canvas.look,
            canvas.viewport().size().expandedTo(QSize(*chart_size(chart))).expandedTo(_SMALLEST_PICTURE),
        )

    def _export(self, action: Callable[[Picture], None]) -> None:
        if self.outdated:
            self._exports.refuse_outdated()
        elif (picture := self.picture()) is not None:
            action(picture)

    def _switch(self, label: Label, help: Label, axis: int) -> QCheckBox:
        box = tick_box(label)
        box.setToolTip(tip(help))
        box.clicked.connect(lambda checked: self._set_log(axis, checked))
        return box

    def _draw(self) -> None:
        take_all(self._draw_in_steps())

    def _draw_in_steps(self) -> Steps:
        while len(self.canvases) < len(self.charts):
            yield
            self._add_canvas()
        yield
        charts = self.charts
        self._note.show_note(" ".join(dict.fromkeys(say(chart.note) for chart in charts if chart.note)))
        self._active = min(self._active, max(len(charts) - 1, 0))
        for at, canvas in enumerate(self.canvases):
            canvas.setVisible(at < len(charts))
        self._layout.activate()  # so that each chart is arranged once, at its final size
        for canvas, chart in zip(self.canvases, charts, strict=False):
            yield
            if self.charts is not charts:  # the user has turned the page meanwhile
                return
            canvas.titled = chart.page not in ("", chart.title) or self.selector.is_cut  # else the tab names it
            canvas.present(chart)
        self._show_switches()

    def _add_canvas(self) -> None:
        canvas, at = ScreenCanvas(self._looks), len(self.canvases)
        canvas.overlay.moved = self._moved
        canvas.marker_dragged.connect(self._drag)
        canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        canvas.customContextMenuRequested.connect(partial(self._open_menu, at))
        canvas.installEventFilter(self)
        self._grid.addWidget(canvas, at // 2, at % 2)
        canvas.hide()
        self.canvases.append(canvas)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusIn and isinstance(watched, ScreenCanvas):
            self._active = self.canvases.index(watched)
            self._show_switches()
        return False

    def _open_menu(self, at: int, point: QPoint) -> None:
        self.canvases[at].setFocus()
        self._menu.popup(self.canvases[at].mapToGlobal(point))

    def _show_switches(self) -> None:
        if self.charts:
            chart = self.charts[self._active]
            for box, scale in zip(
                (self._log_x, self._log_y), scales_of(chart, self.canvases[self._active].look), strict=True
            ):
                box.setEnabled(scale.can_be_log)
                box.setChecked(scale.log)

    def _set_log(self, axis: int, log: bool) -> None:
        # Charts side by side share their horizontal axis; the vertical one is each chart's own.
        for canvas in self.canvases[: len(self.charts)] if axis == 0 else [self.canvases[self._active]]:
            look = replace(canvas.look, zoom=None)
            if canvas.chart is not None and scales_of(canvas.chart, look)[axis].can_be_log:
                canvas.change_look(replace(look, log_x=log) if axis == 0 else replace(look, log_y=log))

    def _reset_zoom(self) -> None:
        for canvas in self.canvases[: len(self.charts)]:
            canvas.reset_zoom()

    def _drag(self, marker: Marker, value: float, dragging: bool) -> None:
        self._moved[marker.key] = value
        for canvas in self.canvases:
            canvas.overlay.update()
        self.marker_dragged.emit(marker, value, dragging)
