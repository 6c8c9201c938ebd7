"""The window's start, its stalls while it computes, and the redraw of a drag. Run it on a real display or Xvfb."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial

import numpy as np
from PySide6.QtWidgets import QApplication

from gui.results import Status
from gui.self_test import wait_for
from models.study.registry import MAIN_JOB
from tests.benchmarks.stalls import stalls_of
from tests.benchmarks.timing import Measure, best_times
from tests.gui.driver import Driver, drag
from tests.support import PROJECT, public_data

BARE_WINDOW = """
import pyqtgraph as pg
from PySide6.QtCore import QTimer

class Window(pg.PlotWidget):
    def paintEvent(self, event):
        super().paintEvent(event)
        QTimer.singleShot(0, app.quit)

app = pg.mkQApp()
window = Window()
window.resize(1366, 700)
window.show()
app.exec()
"""


def start_up():
    def launch(*arguments):
        subprocess.run([sys.executable, *arguments], cwd=PROJECT, check=True, capture_output=True)

    ours, bare = best_times(
        partial(launch, "main.py", "--exit-when-shown"), partial(launch, "-c", BARE_WINDOW), repeats=7
    )
    return Measure(
        "First window against a bare pyqtgraph window", ours / bare, at_most=1.5, detail=f"{ours:.2f} s, {bare:.2f} s"
    )


def longest_stall(what, act):
    stalls = stalls_of(act)
    detail = f"{stalls.seconds:.1f} s in all"
    return Measure(what, stalls.longest_ms, at_most=100, unit="ms", detail=detail)


def analyse(driver, file, years, watching):
    """Open the file, press Analyse, and look at each of the `watching` panels as its result comes."""
    driver.document.mark_saved(driver.document.study, file)
    driver.open(file)
    driver.document.edit({"data.years": years})
    driver.settle()
    driver.window.menus.analyse_button.click()
    for name in watching:
        wait_for(0.01)
        driver.window.workspace.raise_section(name)
        while driver.results.status(name) in (Status.WAITING, Status.RUNNING):
            wait_for(0.01)
        wait_for(0.05)
    driver.settle()
    assert driver.results.not_current() == []


def first_headline(driver, file):
    """Seconds from the click on Analyse until the overview has painted next year's loss."""
    driver.document.mark_saved(driver.document.study, file)
    driver.open(file)
    driver.document.edit({"data.years": 1.0})
    driver.settle()
    workspace, start = driver.window.workspace, time.perf_counter()
    driver.window.menus.analyse_button.click()
    while not any(figure.headline.key == "forecast.var" for figure in workspace.answer.summary.figures):
        assert driver.results.busy
        wait_for(0.002)
    driver.drawn()
    assert workspace.overview.page.cards.isVisible()
    return time.perf_counter() - start


def to_the_first_headline(driver, file):
    """The first press, with nothing warmed by an earlier one."""
    (drawing,) = best_times(lambda: np.random.default_rng(1).lognormal(size=20_000_000))
    times = []

    def press_and_wait():
        times.append(first_headline(driver, file))
        driver.settle()

    what = "Longest stall from opening those claims to the end of Analyse, watching the overview"
    stall = longest_stall(what, press_and_wait)
    what = "From Analyse to the first headline on 75,789 claims, against drawing 20 million lognormals"
    yield Measure(what, times[0] / drawing, at_most=10, detail=f"{times[0]:.2f} s, {drawing:.2f} s")
    yield stall


def redraws(driver):
    """Milliseconds from each move of the threshold until the new fit is painted."""
    canvas, times = driver.view("tail").charts.canvases[0], []
    moved = [0.0]
    driver.document.changed.connect(lambda _: moved.__setitem__(0, time.perf_counter()))

    def wait_for_the_picture():
        start = moved[0]
        while driver.results.status("tail") is not Status.CURRENT or not any(
            chart is canvas.chart for chart in driver.results.outcome("tail").display.charts
        ):
            wait_for(0.001)
        QApplication.processEvents()  # the paint that the new chart has asked for
        times.append(1000 * (time.perf_counter() - start))
        wait_for(0.02)

    drag(canvas, "tail.threshold", list(range(-10, -130, -4)), wait_for_the_picture)
    return times


def measure():
    with tempfile.TemporaryDirectory() as home:
        os.environ["LUNDBERG_HOME"] = home
        yield start_up()
        medical, danish = public_data("soa_medical_1991.csv"), public_data("danish_fire.csv")
        driver = Driver()
        driver.session.when_loaded(driver.window.prepare)
        driver.settle()
        yield from to_the_first_headline(driver, medical)
        what = "Longest stall from opening 75,789 claims to the end of Analyse, visiting each panel"
        yield longest_stall(what, partial(analyse, driver, medical, 1.0, MAIN_JOB))
        times = redraws(driver)
        detail = f"median {statistics.median(times):.0f} ms over {len(times)} moves"
        yield Measure(
            "Slowest redraw of a threshold drag on 75,789 claims", max(times), at_most=100, unit="ms", detail=detail
        )
        driver.session.cancel_all()
        what = "Longest stall during Analyse on the Danish claims, watching the capital"
        yield longest_stall(what, partial(analyse, driver, danish, None, ["capital"]))
        driver.close()
