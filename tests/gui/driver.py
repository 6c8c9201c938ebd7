"""Works the real window as a user does: clicks, typing and drags."""

import io
import json
import subprocess
import sys
import time
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QImage, QPainter, QTextDocumentFragment
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QPushButton

import main
from gui.app import App
from gui.application import application
from gui.self_test import wait_for
from gui.settings import Settings
from gui.theme import theme
from gui.widgets.turns import Turns
from gui.words import say
from models.study.running import results_to_json
from models.study.study_file import study_from_json, study_to_json
from tests.support import PROJECT

LEFT = Qt.MouseButton.LeftButton
_PATIENCE_SECONDS = 300
_BRIEF_MS = 40  # a timer that is set for no longer gathers changes or paces the drawing


def write_ledger(path, count=600, seed=1, covers=("Fire", "Theft")):
    rng = np.random.default_rng(seed)
    days = np.datetime64("2018-01-01") + np.sort(rng.integers(0, 1826, count))
    amounts = 1000 * rng.lognormal(0, 0.9, count)
    rows = (f"{day},{covers[at % len(covers)]},{x:.2f}" for at, (day, x) in enumerate(zip(days, amounts, strict=True)))
    path.write_text("\n".join(["date,cover,amount", *rows]) + "\n", encoding="utf-8")
    return path


def command(*arguments, **options):
    return subprocess.run(
        [sys.executable, str(PROJECT / "main.py"), *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        check=False,
        **options,
    )


def command_here(*arguments):
    """As `command`, without the second or two that a new process takes to import the product."""
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        code = main.main(list(map(str, arguments)))
    return subprocess.CompletedProcess(arguments, code, out.getvalue(), err.getvalue())


class Driver:
    def __init__(self):
        application()
        if not Settings().get("language"):
            Settings().set("language", "en")
        self.app = App()
        self.session = self.app.session
        self.document, self.results = self.session.document, self.session.results
        self.window.showNormal()
        self.window.resize(1366, 700)
        self.activate()

    @property
    def window(self):
        return self.app.window

    def activate(self):
        self.window.activateWindow()
        QTest.qWaitForWindowActive(self.window)

    def close(self):
        self.session.shut_down()
        self.window.retire()
        wait_for(0.002)
        for timer in self.session.findChildren(QTimer):  # or it would impose its currency on the next window
            timer.stop()

    def settle(self):
        """Waits until two looks in a row find nothing under way: a dock comes into view by a timer that none sees."""
        deadline, quiet = time.monotonic() + _PATIENCE_SECONDS, 0
        while quiet < 2:
            assert time.monotonic() < deadline, "the work did not end"
            wait_for(0.005)
            quiet = 0 if self._is_busy() else quiet + 1
        self.drawn()

    def _is_busy(self):
        if self.session.tasks.jobs or self.results.busy:
            return True
        timers = self.window.findChildren(QTimer)
        return any(timer.isActive() and timer.isSingleShot() and timer.interval() <= _BRIEF_MS for timer in timers)

    def drawn(self):
        """Waits for the panels, which draw in turns."""
        while any(turns.pending for turns in self.window.findChildren(Turns)):
            wait_for(0.004)
        for _ in range(3):  # laid out, then arranged for its size, then painted
            wait_for(0.002)

    def open(self, path):
        self.session.files.open(path)
        self.settle()

    def open_study(self, folder, **sections):
        path = folder / "study.json"
        path.write_text(json.dumps(sections), encoding="utf-8")
        self.open(path)

    def analyse(self):
        QTest.mouseClick(self.window.menus.analyse_button, LEFT)
        self.settle()

    def view(self, name):
        view = self.window.show_workspace().show_section(name)
        wait_for(0.01)
        view.refresh()
        self.drawn()
        return view

    def field(self, key):
        return self.view(key.partition(".")[0]).reveal(key)

    def type(self, key, text):
        enter(self.field(key).editor.line, text)

    def press(self, widget, label):
        press(widget, label)

    def said(self, name=None):
        bar = self.view(name).notices if name else self.window.notices
        return " ".join(say(message.text) for message in bar.messages)

    def summary(self):
        """All the words of the overview: its figures, its messages and its sentences."""
        page = self.overview("words")
        labels = (label for label in page.findChildren(QLabel) if label.isVisible())
        return "\n".join([*map(words_of, labels), page.account.toPlainText()])

    def overview(self, tab="charts"):
        page = self.window.show_workspace().show_overview()
        self.window.workspace.answer.refresh()
        page.selector.pick(tab)
        self.drawn()
        return page

    def figures(self):
        assert self.results.not_current() == []
        results = {name: outcome.result for name, outcome in self.results.outcomes().items()}
        # The form remembers the values of hidden fields, which a saved study leaves out.
        saved = study_from_json(study_to_json(self.document.study), Path())
        return json.loads(json.dumps(results_to_json(saved, results)))

    def batch_figures(self, folder, command=command_here):
        path = folder / "batch.json"
        path.write_text(json.dumps(study_to_json(self.document.study)), encoding="utf-8")
        run = command("run", path)
        assert run.returncode == 0, run.stderr
        return json.loads(run.stdout)


def enter(line, text):
    line.setFocus()
    line.selectAll()
    QTest.keyClick(line, Qt.Key.Key_Delete)
    QTest.keyClicks(line, text)
    QTest.keyClick(line, Qt.Key.Key_Return)


def table_texts(tables):
    model = tables.view.model()
    return [model.texts(at) for at in range(model.rowCount())]


def words_of(label):
    rich = label.textFormat() == Qt.TextFormat.RichText
    return QTextDocumentFragment.fromHtml(label.text()).toPlainText() if rich else label.text()


def press(widget, label):
    QApplication.processEvents()
    (button,) = (b for b in widget.findChildren(QPushButton) if b.isVisible() and b.text() == label)
    QTest.mouseClick(button, LEFT)


def undrawn_layers(canvas):
    """The names of the layers that leave no ink at their own points, each drawn alone. None in view is a fault too."""

    def picture(drawn):
        image = QImage(canvas.box.size().toSize(), QImage.Format.Format_RGB32)
        image.fill(theme().base)
        layers.drawn = drawn
        with QPainter(image) as painter:
            layers.paint(painter)
        return np.array(image.constBits()).view(np.uint32).reshape(image.height(), -1)

    layers, faults, seen = canvas._layers, [], 0
    drawn, blank = layers.drawn, picture([])
    for item in drawn:
        shape = item.shape
        if shape.style in ("band", "bars", "blocks", "ranges"):
            (x, y), (x2, y2) = layers.to_pixels(shape.x, shape.y), layers.to_pixels(shape.x2, shape.y2)
            x, y = np.where(abs(y2 - y) > 2, (x + x2) / 2, np.nan), (np.minimum(y, len(blank)) + y2) / 2
        else:
            x, y = layers.to_pixels(shape.x, shape.y)
        inside = (x >= 2) & (x < blank.shape[1] - 2) & (y >= 2) & (y < len(blank) - 2)
        if inside.any():
            seen += 1
            squares = sliding_window_view(picture([item]) != blank, (5, 5))  # each is two pixels off its centre
            if squares[y[inside].astype(int) - 2, x[inside].astype(int) - 2].any(axis=(1, 2)).mean() < 0.5:
                faults.append(item.name)
    layers.drawn = drawn
    return faults if seen else ["all"]


def marker_point(canvas, key):
    marker = next(marker for marker in canvas.chart.markers if marker.key == key)
    return canvas.mapFromScene(canvas.overlay.mapToScene(canvas.overlay.line_of(marker).center()))


def drag(canvas, key, pixels, after_move=lambda: wait_for(0.03)):
    start = marker_point(canvas, key)
    way = QPoint(1, 0) if next(m for m in canvas.chart.markers if m.key == key).axis == "x" else QPoint(0, 1)
    QTest.mousePress(canvas.viewport(), LEFT, pos=start)
    for step in pixels:
        QTest.mouseMove(canvas.viewport(), start + way * step)
        after_move()
    QTest.mouseRelease(canvas.viewport(), LEFT, pos=start + way * pixels[-1])
