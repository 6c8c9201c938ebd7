import pytest

from tests.gui.driver import drag, table_texts

BOOK = {"frequency": {"family": "poisson", "mean": 4}, "severity": {"family": "exponential", "scale": 1000}}


def test_the_capital_held_is_asked_for_then_typed_and_dragged(driver, tmp_path):
    driver.open_study(tmp_path, forecast={**BOOK, "paths": 1 << 14}, capital={"paths": 1 << 14, "years": 2})
    assert "How much capital is held?" in driver.summary()
    driver.type("capital.premium", "5k")
    driver.type("capital.held", "8k")
    driver.settle()
    typed = driver.figures()["capital"]
    assert typed["solvency_ratio"] == pytest.approx(8000 / (typed["var"] - 5000))
    assert "falls short" in driver.said("capital")
    view = driver.view("capital")
    assert table_texts(view.tables)[0][0] == "Gross"
    drag(view.charts.canvases[0], "capital.held", [-10, -30])
    driver.settle()
    assert driver.document.study.sections["capital"].held > 8000
    assert driver.figures()["capital"]["ruin"][-1] < typed["ruin"][-1]
