"""Makes the Tab key follow the layout, since widgets are built when first needed and not in that order."""

from collections.abc import Iterator
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout, QScrollArea, QSplitter, QWidget


def order_tabs(container: QWidget) -> None:
    """Make the Tab key visit the controls of `container` in the order of its layouts."""
    for earlier, later in pairwise(list(_stops(container))):
        QWidget.setTabOrder(earlier, later)


def first_stop(container: QWidget) -> QWidget | None:
    """The first control of `container` that the Tab key can reach, if any."""
    return next((stop for stop in _stops(container) if stop.isVisible() and stop.isEnabled()), None)


def _stops(widget: QWidget | None) -> Iterator[QWidget]:
    if widget is None:
        return
    if isinstance(widget, QScrollArea):
        yield from _stops(widget.widget())
    elif isinstance(widget, QSplitter):
        for at in range(widget.count()):
            yield from _stops(widget.widget(at))
    elif widget.focusPolicy() & Qt.FocusPolicy.TabFocus:
        yield widget
    else:
        yield from _stops_in(widget.layout())


def _stops_in(layout: QLayout | None) -> Iterator[QWidget]:
    for at in range(layout.count() if layout else 0):
        if layout and (item := layout.itemAt(at)):
            yield from _stops(item.widget())
            yield from _stops_in(item.layout())
