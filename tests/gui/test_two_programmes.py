"""The job of a buyer of reinsurance, done with the mouse and the keyboard alone."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton, QTabBar

from gui.results import Status
from gui.self_test import wait_for
from gui.widgets.form.rows import RowsEditor
from gui.words import say
from models.study.registry import ORDER
from tests.gui.driver import LEFT, drag, table_texts, words_of

CLICKS_IN_THE_FILE_DIALOG = 2


class Hand:
    def __init__(self, driver):
        self.driver, self.clicks = driver, 0

    def click(self, widget, point=None):
        assert widget.isVisible() and widget.isEnabled() and not widget.visibleRegion().isEmpty()
        QTest.mouseClick(widget, LEFT, pos=point or QPoint())
        self.clicks += 1
        wait_for(0.03)
        self.driver.drawn()

    def open_dock(self, title):
        workspace = self.driver.window.workspace
        (bar,) = (bar for bar in workspace.findChildren(QTabBar) if bar.parent() is workspace and bar.isVisible())
        self.click(bar, next(bar.tabRect(at) for at in range(bar.count()) if bar.tabText(at) == title).center())

    def press(self, widget, label):
        shown = [each for each in widget.findChildren(QPushButton) if each.isVisible() and each.text() == label]
        self.click(min(shown, key=lambda each: each.mapTo(widget, QPoint()).y()))

    def type(self, text):
        QTest.keyClicks(QApplication.focusWidget(), text)
        QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Return)
        wait_for(0.03)
        self.driver.drawn()


def wait_for_section(driver, name):
    """The sections after it are slower, and no part of the step."""
    while driver.results.status(name) in (Status.WAITING, Status.RUNNING):
        driver.results.cancel(ORDER[ORDER.index(name) + 1 :])
        wait_for(0.01)
    assert driver.results.status(name) is Status.CURRENT
    wait_for(0.04)
    driver.drawn()


def test_from_a_file_to_the_net_capital_of_two_programmes_side_by_side(small_runs, driver, ledger, answers):
    hand, answers["path"] = Hand(driver), ledger
    hand.click(driver.window.start_page.open_claims)
    driver.settle()
    hand.click(driver.window.menus.analyse_button)
    workspace = driver.window.workspace
    assert workspace.overview.in_view
    assert [name for name in ORDER if driver.results.job(name)] == ["forecast"]
    wait_for_section(driver, "reinsurance")

    hand.open_dock("Reinsurance")
    view = workspace.docks["reinsurance"].widget().view("reinsurance")
    for layer in ("20k xs 4k", "20k xs 8k"):
        hand.press(view.form, "Add")
        hand.type(layer)
    wait_for_section(driver, "reinsurance")

    rows, titles = table_texts(view.tables), view.tables.view.model().titles
    column = next(at for at, title in enumerate(titles) if title.strip() == "Capital")
    assert view.tables.view.isVisible() and [row[0] for row in rows] == ["Gross", "Programme 1", "Programme 2"]
    gross, low, high = (float(row[column].replace(",", "")) for row in rows)
    assert low < high < gross
    assert hand.clicks + CLICKS_IN_THE_FILE_DIALOG == 7

    # One more click puts a programme in force, and the headline is then net of it.
    link = view.tables.view.model().index(1, len(titles) - 1)
    hand.click(view.tables.view.viewport(), view.tables.view.visualRect(link).center())
    wait_for_section(driver, "capital")
    assert driver.results.outcome("capital").result.figures()["required"] == pytest.approx(gross, rel=0.01)
    net = next(each for each in workspace.answer.summary.figures if each.headline.key == "capital.required_net")
    assert net.headline.value == pytest.approx(low, rel=0.01)
    assert f"net {say(net.shown)}" in words_of(workspace.docks["reinsurance"].widget().line)


def test_an_edge_of_the_tower_is_dragged_and_the_table_of_layers_follows(small_runs, driver, ledger, tmp_path):
    programme = {"name": "A", "layers": [{"retention": 4000, "limit": 6000}]}
    driver.open_study(
        tmp_path, data={"file": str(ledger)}, forecast={"paths": 4096}, reinsurance={"programmes": [programme]}
    )
    view = driver.view("reinsurance")
    canvas = view.charts.canvases[0]
    top = max((marker for marker in canvas.chart.markers if marker.key), key=lambda marker: marker.value)
    drag(canvas, top.key, [-5, -12])
    driver.settle()
    (layer,) = driver.document.study.sections["reinsurance"].programmes[0].layers
    assert layer.retention == 4000 and layer.limit > 6000
    assert np.isclose(max(marker.value for marker in canvas.chart.markers if marker.key), 4000 + layer.limit)
    assert view.form.findChild(RowsEditor).table.item(0, 0).text().replace(",", "") == f"{layer.limit:g}"
    driver.document.undo()
    assert not driver.document.modified
