from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF
from PySide6.QtGui import QColor
from PySide6.QtTest import QTest

from gui.application import application
from gui.self_test import wait_for
from gui.theme import theme
from gui.widgets.chart.screen import ScreenCanvas
from gui.words import use_language, use_money
from models.core.views import Axis, Bars, Chart, Marker, Ranges, Series, grouped_bars, stacked_bars
from tests.gui.driver import LEFT, drag

X = np.linspace(0, 10, 101)
PARABOLA = Chart("a", "A", Axis("x"), Axis("y", "amount"), [Series("Gross", X, X**2), Series("Net", X, X, colour=1)])
TOWER = Chart(
    "tower",
    "Tower",
    Axis("", categories=("Expiring", "Option")),
    Axis("Claim", "amount", span=(0, 12e6)),
    [Bars("Layer", np.arange(2.0), np.array([1e6, 5e6]), np.array([5e6, 10e6]), labels=["4 M xs 1 M", "5 M xs 5 M"])],
    [
        Marker("", 5e6, "y", "first.limit", sets=lambda top: {"first.limit": top - 1e6}, extent=(-0.35, 0.35)),
        Marker("", 5e6, "y", "second.retention", extent=(0.65, 1.35)),
    ],
)


@pytest.fixture
def canvas(qtbot):
    application()
    use_language("en", system_marks=False)
    shown = ScreenCanvas({})
    shown.resize(640, 380)
    shown.show()
    yield shown
    shown.hide()
    shown.deleteLater()
    use_money("", 1)


def point_of(canvas, x, y):
    across, up = (axis.mapping.to_view(value) for axis, value in ((canvas._across, x), (canvas._up, y)))
    return canvas.mapFromScene(canvas.overlay.mapToScene(QPointF(*map(float, canvas.overlay.to_pixels(across, up)))))


def inked(canvas, x, y, colour=0):
    """Whether the series' hue is within two pixels of a point given in natural units."""
    wait_for(0.01)
    image, centre, hue = canvas.viewport().grab().toImage(), point_of(canvas, x, y), theme().colour(colour).hue()
    near = (QColor(image.pixel(centre + QPoint(i, j))) for i in range(-2, 3) for j in range(-2, 3))
    return any(abs(pixel.hue() - hue) < 8 and pixel.saturation() > 60 for pixel in near)


def readings(canvas, x, y):
    for nudge in (1, 0):
        QTest.mouseMove(canvas.viewport(), point_of(canvas, x, y) + QPoint(nudge, 0))
        wait_for(0.03)
    canvas.grab()
    return [reading.text for reading in canvas.overlay.readouts]


@pytest.mark.parametrize("log", [False, True])
def test_a_curve_is_drawn_where_its_numbers_are_and_nowhere_else(canvas, log):
    canvas.present(replace(PARABOLA, x=Axis("x", log=log), y=Axis("y", log=log)))
    assert all(inked(canvas, x, x**2) and inked(canvas, x, x, 1) for x in (3, 5, 9))
    assert not inked(canvas, 3, 60) and not inked(canvas, 5, 5)


def test_a_bar_floats_between_its_ends(canvas):
    canvas.present(TOWER)
    assert inked(canvas, 1.2, 6e6) and inked(canvas, 0.2, 2e6)
    assert not inked(canvas, 1.2, 4e6) and not inked(canvas, 0.2, 6e6)
    assert [text for _, text in canvas._layers.captions] == ["4 M xs 1 M", "5 M xs 5 M"]


def test_bars_stack_on_each_side_of_zero_and_stand_side_by_side():
    x, heights = np.arange(2.0), [("a", np.array([2.0, -1.0])), ("b", np.array([3.0, 4.0]))]
    top = stacked_bars(x, heights)[1]
    assert (top.low.tolist(), top.high.tolist()) == ([2, 0], [5, 4])
    left, right = grouped_bars(x, heights)
    assert left.x + left.width / 2 == pytest.approx(right.x - right.width / 2)


def test_each_edge_is_dragged_on_its_own_tower_and_sets_what_follows_from_it(canvas):
    canvas.present(TOWER)
    edits = []
    canvas.marker_dragged.connect(lambda marker, value, _: edits.append(marker.edits(value)))
    rise = point_of(canvas, 0, 7e6).y() - point_of(canvas, 0, 5e6).y()
    drag(canvas, "first.limit", [rise // 2, rise])
    assert edits[-1] == {"first.limit": pytest.approx(6e6, rel=0.02)}
    drag(canvas, "second.retention", [rise // 2, rise])
    assert edits[-1] == {"second.retention": pytest.approx(7e6, rel=0.02)}


def test_the_pointer_reads_each_curve_and_not_its_own_height(canvas):
    use_money("EUR", 1)
    canvas.present(PARABOLA)
    gross, net = (text.split(": €") for text in readings(canvas, 6, 90))
    assert (gross[0], float(gross[1])) == ("Gross", pytest.approx(36, abs=0.3))
    assert (net[0], float(net[1])) == ("Net", pytest.approx(6, abs=0.03))
    assert canvas._up.labelText == "y (€)"


def test_a_zoom_is_kept_while_it_shows_something_and_can_be_reset(canvas):
    canvas.present(PARABOLA)
    assert canvas.reset_button.isHidden()
    canvas.change_look(replace(canvas.look, zoom=((7, 9), (45, 85))))
    canvas.present(replace(PARABOLA, layers=[Series("Gross", X, X**2 + 1)]))
    assert canvas.box.viewRange() == [[7, 9], [45, 85]] and inked(canvas, 8, 65)
    QTest.mouseClick(canvas.reset_button, LEFT)
    assert inked(canvas, 2, 5) and canvas.reset_button.isHidden()
    canvas.change_look(replace(canvas.look, zoom=((7, 9), (45, 85))))
    canvas.present(replace(PARABOLA, layers=[Series("Gross", X, X / 10)]))
    assert inked(canvas, 2, 0.2) and inked(canvas, 8, 0.8)


def test_crowded_labels_do_not_collide(canvas):
    x, y = np.random.default_rng(1).normal(size=(2, 30))
    points = Series("", x, y, "dots", labels=[f"Programme {n}" for n in range(30)])
    markers = [Marker(f"Line {axis}", at, axis) for axis in "xy" for at in (0, 0.01, 0.02)]
    canvas.present(Chart("b", "B", Axis("x"), Axis("y"), [points], markers))
    canvas.grab()
    assert len(canvas.overlay.tags) > 15
    assert not any(one.intersects(other) for one, other in combinations(canvas.overlay.tags, 2))


def test_a_tornado_bears_the_values_of_its_outer_ends(canvas):
    y, base = np.arange(2.0), np.full(2, 20e6)
    layers = [Ranges("Low", y, np.array([12e6, 18.5e6]), base, values=True)]
    canvas.present(Chart("c", "C", Axis("", "amount"), Axis("", categories=("a", "b")), layers, [Marker("", 20e6)]))
    assert [text for _, text in canvas._layers.captions] == ["12\u00a0M", "18.5\u00a0M"]


def test_a_probability_axis_reads_as_return_periods(canvas):
    chances = Axis("Chance", "probability", log=True, return_periods=True)
    canvas.present(Chart("d", "D", Axis("x"), chances, [Series("", X, np.exp(-0.7 * X))]))
    assert dict(map(reversed, canvas._up.marks))["1 in 200 · 0.5%"] == pytest.approx(np.log10(0.005))
