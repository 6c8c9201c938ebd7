import threading

import pytest

from gui import results
from gui.results import Status
from models.study import running
from models.study.registry import TITLES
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


@pytest.fixture
def gated(monkeypatch):
    """Each further part of the capital waits until the test lets one through."""
    gate, run_part = threading.Semaphore(0), running.run_part

    def wait_then_run(study, name, inputs, done, so_far, progress):
        while done and not gate.acquire(timeout=0.005):
            progress.check()
        return run_part(study, name, inputs, done, so_far, progress)

    monkeypatch.setattr(running, "run_part", wait_then_run)
    monkeypatch.setattr(results, "_TURN_SECONDS", 1000)
    return gate


def key_figures(driver):
    driver.overview()
    return driver.window.workspace.answer.summary.figures


def wait_for_parts(driver, qtbot, left):
    qtbot.waitUntil(lambda: getattr(driver.results.outcome("capital"), "parts_left", None) == left, timeout=60_000)
    return driver.view("capital")


def test_the_parts_of_capital_show_in_turn_and_then_the_dock_in_view(small_runs, driver, ledger, qtbot, gated):
    driver.open(ledger)
    driver.session.analyse()
    view, shown = wait_for_parts(driver, qtbot, 4), []
    headline = next(one for one in key_figures(driver) if one.headline.key == "capital.required")
    assert headline.current and headline.range is None and "capital" in driver.results.not_current()
    for left in (3, 2, 1):
        shown.append([chart.key for chart in driver.results.outcome("capital").display.charts])
        gated.release()
        view = wait_for_parts(driver, qtbot, left)
        assert not view.charts.outdated and driver.results.status("tail") is Status.WAITING
    assert shown == [
        ["by_level"],
        ["by_level", "by_line", "by_copula"],
        ["by_level", "by_line", "by_copula", "surplus"],
    ]
    assert view.charts.selector.count() == 6
    driver.view("tail")
    order = []
    driver.results.changed.connect(lambda: order.extend(job.title for job in driver.session.tasks.jobs))
    gated.release()
    driver.settle()
    assert next(title for title in order if title in TITLES.values()) == TITLES["tail"]
    done = next(one for one in key_figures(driver) if one.headline.key == "capital.required")
    assert done.headline == headline.headline and done.range is not None


def test_a_cancelled_capital_keeps_its_headline_and_the_chart_in_view_comes_back(driver, tmp_path, qtbot, gated):
    gated.release(4)
    driver.open_study(tmp_path, forecast={**BOOK, "paths": 1024}, capital={"paths": 1024})
    selector = driver.view("capital").charts.selector
    selector.setCurrentIndex(selector.count() - 1)
    tornado = selector.key
    driver.document.edit({"capital.level": 0.99})
    assert not driver.results.is_up_to_date("capital")
    wait_for_parts(driver, qtbot, 4)
    driver.session.cancel_all()
    assert driver.results.status("capital") is Status.OUTDATED and driver.results.is_up_to_date("capital")
    assert selector.key != tornado and not driver.overview().pin.isEnabled()
    gated.release(4)
    driver.results.run(["capital"])
    driver.settle()
    assert driver.view("capital").charts.selector.key == tornado and driver.figures()["capital"]["level"] == 0.99
    kept = driver.results.cache
    assert len(kept)
    driver.session.files.start_empty()
    driver.settle()
    assert not len(kept) and not len(driver.results.cache)
