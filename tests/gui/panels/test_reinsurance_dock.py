"""The whole job in the window: type a tower, copy and change it, compare, sweep, and put one in force."""

from PySide6.QtGui import QGuiApplication

from gui.words import say
from tests.gui.driver import drag, enter, press

MODEL = {
    "frequency": {"family": "poisson", "mean": 5},
    "severity": {"family": "pareto", "shape": 1.6, "scale": 1e6},
    "paths": 65536,
}


def test_two_programmes_from_an_empty_panel(driver, tmp_path):
    def editor(path):
        driver.settle()
        return driver.field(f"reinsurance.{path}").editor

    def towers():
        programmes = driver.document.study.sections["reinsurance"].programmes
        return [[(layer.limit, layer.retention) for layer in programme.layers] for programme in programmes]

    def take_next_step():
        driver.settle()
        press(driver.view("reinsurance"), say(driver.results.outcome("reinsurance").display.actions[0].label))
        driver.settle()

    driver.open_study(tmp_path, forecast=MODEL, reinsurance={})
    press(editor("programmes"), "Add")
    QGuiApplication.clipboard().setText("Layer\tReinstatements\tLoading\n5m xs 5m\t2 @ 100\t40%\n")
    press(editor("programmes.0.layers"), "Paste")
    enter(editor("programmes.0.layers").line, "90m xs 8m")
    driver.settle()
    assert "layer 2" in driver.said("reinsurance") and "overlaps" in driver.said("reinsurance")
    press(driver.view("reinsurance"), "Start layer 2 at 10\u00a0M")
    editor("programmes.0.layers").table.item(1, 3).setText("50")
    press(editor("programmes"), "Duplicate")
    driver.settle()
    assert towers() == [[(5e6, 5e6), (90e6, 10e6)]] * 2

    forecast = driver.results.outcome("forecast").result
    drag(driver.view("reinsurance").charts.canvases[0], "reinsurance.programmes.1.layers.0.limit", [-8, -16])
    driver.settle()
    (lower_limit, retention), (upper_limit, edge) = towers()[1]
    assert 10e6 < edge == retention + lower_limit == 100e6 - upper_limit

    take_next_step()
    take_next_step()
    name = driver.document.study.sections["reinsurance"].programmes[2].name
    editor("in_force").choice.pick(name)
    driver.settle()
    found = driver.figures()["reinsurance"]
    assert found["in_force"] == name and found["programmes"][2]["layers"][0]["retention"] == found["sweep"]["cheapest"]
    assert found["programmes"][2]["total_cost"] < found["programmes"][0]["total_cost"]
    assert driver.results.outcome("forecast").result is forecast
    assert driver.batch_figures(tmp_path)["reinsurance"] == found
