import os
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QGuiApplication, QImage, QPainter
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtTest import QTest

from gui.self_test import inked_share
from gui.theme import LIGHT
from gui.widgets.chart.canvas import Look
from gui.widgets.chart.pictures import Picture
from models.core.views import Axis, Band, Chart, Marker, Series
from tests.gui.driver import write_ledger
from tests.support import PROJECT

POWERS = np.geomspace(1, 1e4, 50)
# On log axes this is the diagonal; on linear axes it hugs the bottom edge.
CUBE = Chart("cube", "Cube", Axis("x", log=True), Axis("y", log=True), [Series("", POWERS, POWERS**3, colour=1)])


def press_copy(widget):
    widget.setFocus()
    QTest.keyClick(widget, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)


def line_height_at_middle(image):
    """Where the series crosses the middle of its own width, from 0 at its lowest to 1 at its highest."""
    image = image.convertToFormat(QImage.Format.Format_RGBA8888)
    pixels = np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), image.width(), 4).astype(np.int16)
    rows, columns = np.nonzero(np.abs(pixels - np.int16(QColor(LIGHT.series[1]).getRgb())).sum(axis=2) < 90)
    middle = np.abs(columns - (columns.min() + columns.max()) / 2) < 2
    return (rows.max() - rows[middle].mean()) / (rows.max() - rows.min())


def rendered(svg):
    image = QImage(1200, 800, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        QSvgRenderer(svg).render(painter)
    return image


def test_ctrl_c_copies_a_sharp_opaque_chart_on_white_even_in_the_dark_theme(chain):
    chain.window.change_look("theme", "dark")
    chain.settle()
    chain.activate()
    canvas = chain.view("collective").charts.canvases[0]
    press_copy(canvas)
    image = QGuiApplication.clipboard().image()
    assert image.width() >= 3 * canvas.viewport().width() and not image.hasAlphaChannel()
    assert image.pixelColor(1, 1) == QColor("white")
    assert 0.01 < inked_share(image) < 0.5


@pytest.mark.parametrize(("look", "height"), [(Look(), 0.5), (Look(log_x=False, log_y=False), 0.125)])
def test_pictures_keep_the_axes_of_the_screen(driver, look, height):
    picture = Picture(CUBE, look, QSize(600, 400))
    assert line_height_at_middle(picture.image()) == pytest.approx(height, abs=0.02)
    assert line_height_at_middle(rendered(picture.svg())) == pytest.approx(height, abs=0.02)


@pytest.mark.skipif(not shutil.which("pdftoppm"), reason="needs poppler")
def test_a_pdf_chart_keeps_its_log_axes(driver):
    pdf = Picture(CUBE, Look(), QSize(600, 400)).pdf()
    png = subprocess.run(["pdftoppm", "-png", "-r", "150"], input=pdf, capture_output=True, check=True).stdout
    assert line_height_at_middle(QImage.fromData(png)) == pytest.approx(0.5, abs=0.02)


def test_values_that_a_log_axis_cannot_show_are_left_out(driver):
    x = np.array([-1, 0, 1, 10, np.inf, np.nan, 100, 1e3])
    layers = [Series("<b>a</b>", x, x, style) for style in ("line", "steps", "points", "bars")]
    chart = Chart("odd", "a & b", CUBE.x, CUBE.y, [*layers, Band("band", x, x - 5, x + 5)], [Marker("zero", 0.0)])
    picture = Picture(chart, Look(), QSize(600, 400))
    assert 0.01 < inked_share(picture.image()) < 0.9
    svg = picture.svg()
    assert b"nan" not in svg and "<b>a</b>" in "".join(ElementTree.fromstring(svg).itertext())


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_a_chart_is_saved(chain, answers, tmp_path, suffix, start):
    answers["path"] = tmp_path / f"chart.{suffix}"
    chain.session.exports.save_picture(chain.view("ruin").charts.picture())
    chain.settle()
    assert answers["path"].read_bytes().startswith(start)


def test_a_table_is_copied_with_whole_numbers(chain):
    press_copy(chain.view("collective").tables.view)
    chain.settle()
    assert f"\t{chain.figures()['collective']['var'][-1]:.15g}\t" in QGuiApplication.clipboard().text()


def test_outdated_figures_do_not_enter_a_report(chain, answers, tmp_path):
    answers["path"] = tmp_path / "report.html"
    chain.document.edit({"tail.method": "fixed", "tail.threshold": 1e9})
    chain.settle()
    chain.window.menus.report.trigger()
    chain.settle()
    assert "not up to date" in chain.said() and not answers["path"].exists()


def test_a_cover_that_looks_like_markup_stays_text(driver, answers, tmp_path):
    path = write_ledger(tmp_path / "covers.csv", covers=("<b>x</b>", "=1+1"))
    driver.open_study(tmp_path, data={"file": str(path), "segment": "cover", "cover": "<b>x</b>"})
    assert "<b>x</b>" in driver.summary()
    assert driver.field("data.cover").editor.choice.currentText() == "<b>x</b>"
    answers["path"] = tmp_path / "report.html"
    driver.window.menus.report.trigger()
    driver.settle()
    page = answers["path"].read_text(encoding="utf-8")
    assert "&lt;b&gt;x&lt;/b&gt;" in page and "<b>x</b>" not in page
    assert "data:image/png" in page and "http" not in page.replace("data:image", "").split("base64,")[0]


COPY_AND_READ = """
import subprocess, sys
from pathlib import Path
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from gui.self_test import wait_for
from tests.gui.driver import Driver

driver = Driver()
driver.open_study(Path(sys.argv[1]), collective={"frequency": {"family": "poisson", "mean": 20},
                                                 "severity": {"family": "gamma", "shape": 2, "scale": 500}})
canvas = driver.view("collective").charts.canvases[0]
canvas.setFocus()
QTest.keyClick(canvas, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
with open(Path(sys.argv[1], "pasted.png"), "wb") as file:
    reader = subprocess.Popen(["xclip", "-o", "-selection", "clipboard", "-t", "image/png"], stdout=file)
    while reader.poll() is None:
        wait_for(0.02)
driver.close()
"""


@pytest.mark.skipif(not all(map(shutil.which, ("xvfb-run", "xauth", "xclip"))), reason="needs Xvfb and xclip")
def test_another_process_reads_the_copied_chart(qapp, tmp_path):
    subprocess.run(
        ["xvfb-run", "-a", "-s", "-screen 0 1366x768x24", sys.executable, "-c", COPY_AND_READ, str(tmp_path)],
        cwd=PROJECT,
        env=os.environ | {"QT_QPA_PLATFORM": "xcb"},
        check=True,
        timeout=300,
    )
    image = QImage(str(tmp_path / "pasted.png"))
    assert image.width() > 1500 and 0.01 < inked_share(image) < 0.5


def test_an_outdated_chart_is_not_copied(chain):
    chain.document.edit({"tail.method": "fixed", "tail.threshold": 1e9})
    chain.settle()
    press_copy(chain.view("collective").charts.canvases[0])
    assert "not up to date" in chain.said() and QGuiApplication.clipboard().image().isNull()


def test_no_text_of_an_svg_is_under_the_clip_of_the_plot(driver):
    clipped = [
        g for g in ElementTree.fromstring(Picture(CUBE, Look(), QSize(600, 400)).svg()).iter() if g.get("clip-path")
    ]
    plot = {g.get("clip-path") for g in clipped if any(LIGHT.series[1] == inner.get("stroke") for inner in g.iter())}
    assert plot and not any("Cube" in "".join(g.itertext()) for g in clipped if g.get("clip-path") in plot)


def test_a_report_that_is_cancelled_leaves_no_file_and_the_next_one_works(chain, qtbot, tmp_path):
    chain.session.exports.write_report(tmp_path / "cancelled.pdf")
    (job,) = chain.session.tasks.jobs
    qtbot.waitUntil(lambda: job.fraction > 0.5, timeout=60_000)
    chain.session.cancel_all()
    qtbot.waitUntil(lambda: chain.session.tasks.threads_at_work == 0, timeout=60_000)
    chain.session.exports.write_report(tmp_path / "whole.pdf")
    chain.settle()
    assert [path.name for path in tmp_path.glob("*.pdf")] == ["whole.pdf"]
