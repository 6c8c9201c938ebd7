import re

import pytest
from PySide6.QtCore import QUrl
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from gui.results import Status
from gui.self_test import wait_for
from gui.words import say
from models.study.registry import MAIN_JOB, ORDER
from tests.gui.driver import LEFT, command, drag, marker_point, undrawn_layers
from tests.support import public_data

LONG_SIMULATION = {
    "rate": 20,
    "severity": {"family": "gamma", "shape": 2, "scale": 1},
    "horizon": 1,
    "capital": 20,
    "method": "monte_carlo",
}


def click_link(driver, words):
    summary = driver.overview("words").account
    summary.anchorClicked.emit(QUrl(re.search(rf'href="(\d+)"(?:(?!href=).)*?{words}', summary.toHtml(), re.S)[1]))


def test_from_file_to_capital_with_the_figures_of_a_batch_run(small_options, driver, ledger, answers, tmp_path):
    answers["path"] = ledger
    QTest.mouseClick(driver.window.start_page.open_claims, LEFT)
    driver.settle()
    driver.analyse()
    figures = driver.figures()
    assert list(figures) == ["data", *MAIN_JOB]
    assert figures["ruin"]["required_capital"] > 0
    assert figures == driver.batch_figures(tmp_path, command)
    for name in figures:
        view = driver.view(name)
        assert view.charts.charts and view.tables.view.model().rowCount(), name


def test_the_danish_claims_need_no_other_input(small_runs, driver):
    driver.open(public_data("danish_fire.csv"))
    driver.analyse()
    assert driver.figures()["data"]["claims"] == 2167
    said = driver.summary()
    for words in ("Expected loss", "1-in-200 loss", "Required capital", "range", "What capital do you hold?"):
        assert words in said
    assert [frame.canvas.chart.key for frame in driver.overview().charts.frames] == [
        "history",
        "track_record",
        "tornado",
    ]


def test_every_section_runs_from_its_own_button_and_draws_every_view(small_runs, driver, ledger):
    driver.open(ledger)
    for name in ORDER[1:]:
        if name == "uncertainty":  # it measures the errors of sections that fit their own laws
            driver.document.edit({"collective.follow": False, "ruin.follow": False, "ruin.horizon": None})
        view = driver.view(name)
        QTest.mouseClick(view.run_bar.run, LEFT)
        driver.settle()
        if driver.results.status(name) is Status.LONG:  # as estimated on a busy machine
            driver.press(view.notices, "Start")
            driver.settle()
        assert driver.results.status(name) is Status.CURRENT, driver.said(name)
        view.refresh()
        for selector in (view.charts.selector, view.tables.selector):
            for at in range(selector.count()):
                selector.setCurrentIndex(at)
                selector.picked.emit()
                assert not view.tables.grab().isNull()
                for canvas in view.charts.canvases[: len(view.charts.charts) * (selector is view.charts.selector)]:
                    assert undrawn_layers(canvas) == [], (name, canvas.chart.key)


@pytest.mark.parametrize(
    "name", ["forecast", "capital", "collective", "individual", "ruin", "company", "dependence", "stability"]
)
def test_typed_laws_need_no_file(small_runs, driver, name):
    driver.session.files.start_empty()
    driver.settle()
    QTest.mouseClick(driver.view(name).run_bar.run, LEFT)
    driver.settle()
    assert driver.results.status(name) is Status.CURRENT, driver.said(name)


def test_a_change_upstream_flows_down_and_is_never_shown_as_current_meanwhile(chain):
    before, claims, page = chain.figures(), chain.results.outcome("data"), chain.overview()
    chain.document.edit({"tail.method": "fixed", "tail.threshold": 2500.0})
    assert chain.results.not_current() == ["tail", "collective", "ruin"]
    chain.window.workspace.answer.refresh()
    page.refresh()
    assert all("<s>" in card.labels[0].text() for card in page.cards.cards)
    chain.settle()
    assert chain.figures()["ruin"]["required_capital"] != before["ruin"]["required_capital"]
    assert chain.results.outcome("data") is claims
    assert "Outdated" not in chain.summary()


def test_an_edit_reruns_only_what_it_affects(chain):
    loss = chain.results.outcome("collective")
    chain.type("ruin.loading", "35")
    chain.settle()
    assert chain.document.study.sections["ruin"].loading == 0.35
    assert chain.results.outcome("collective") is loss


def test_an_assumption_is_one_click_from_its_field(chain):
    click_link(chain, "Loading")
    assert chain.window.workspace.section_in_use() == "ruin"
    assert QApplication.focusWidget().accessibleName() == "Loading"


def test_a_drag_moves_the_line_in_every_chart_and_is_one_undo_step(chain):
    start = chain.figures()["tail"]["threshold"]
    first, second = chain.view("tail").charts.canvases[:2]
    before = marker_point(second, "tail.threshold").x()
    drag(first, "tail.threshold", [-10, -20, -30, -40])
    assert marker_point(second, "tail.threshold").x() < before - 10
    chain.settle()
    assert chain.figures()["tail"]["threshold"] == chain.document.study.sections["tail"].threshold < start
    chain.window.menus.undo.trigger()
    chain.settle()
    assert chain.figures()["tail"]["threshold"] == start
    assert not chain.document.can_undo and not chain.document.modified
    chain.window.menus.redo.trigger()
    chain.settle()
    assert chain.figures()["tail"]["threshold"] < start


def test_a_marker_cannot_be_dragged_out_of_its_range(chain):
    chain.document.drag({"ruin.target": 1.7}, dragging=False)
    assert not chain.document.modified


def test_a_refusal_is_inline_and_earlier_results_stay(chain):
    earlier = chain.results.outcome("tail")
    chain.document.edit({"tail.method": "fixed", "tail.threshold": 1e9})
    chain.settle()
    assert "threshold" in chain.said("tail").lower()
    assert chain.results.outcome("tail") is earlier and chain.view("tail").charts.charts
    assert chain.results.status("ruin") is Status.BLOCKED
    assert "not up to date" in chain.said("ruin")


def test_claims_with_no_dates_ask_for_their_period(driver, tmp_path):
    path = tmp_path / "bare.csv"
    path.write_text("amount\n" + "\n".join(str(100 * 1.02**n) for n in range(200)))
    driver.open_study(tmp_path, data={"file": str(path)}, collective={"severity": {"from": "claims"}})
    driver.press(driver.view("collective").notices, "The file covers one year")
    driver.settle()
    assert driver.figures()["data"]["rate"] == 200


def start_long_job(driver, qtbot, tmp_path):
    driver.open_study(tmp_path, ruin=LONG_SIMULATION | {"paths": 1000})
    driver.document.edit({"ruin.paths": 1_000_000_000})
    assert driver.results.status("ruin") is Status.OUTDATED
    QTest.mouseClick(driver.view("ruin").run_bar.run, LEFT)
    driver.settle()
    assert "will take about" in driver.said("ruin")
    driver.press(driver.view("ruin").notices, "Start")
    qtbot.waitUntil(lambda: driver.results.draft("ruin") is not None, timeout=60_000)


def test_cancel_stops_a_long_job(driver, qtbot, tmp_path):
    start_long_job(driver, qtbot, tmp_path)
    bar = driver.view("ruin").run_bar
    assert bar.progress.isVisible()
    QTest.mouseClick(bar.cancel, LEFT)
    qtbot.waitUntil(lambda: driver.session.tasks.threads_at_work == 0, timeout=30_000)
    driver.drawn()
    assert driver.results.status("ruin") is Status.OUTDATED
    assert bar.state.text() == "Outdated"


def test_closing_during_a_job_is_clean(driver, qtbot, tmp_path, home):
    start_long_job(driver, qtbot, tmp_path)
    assert driver.window.close()
    assert driver.session.tasks.threads_at_work == 0
    wait_for(0.05)
    assert list((home / "recovery").iterdir()) == []


def test_the_overview_warns_when_ruin_and_the_yearly_loss_describe_different_books(chain):
    assert "the same book" not in chain.summary()
    chain.type("collective.severity.limit", "5000")
    chain.settle()
    assert any("the same book" in say(message.text) for message in chain.overview().notices.messages)


def test_a_study_begun_in_the_window_follows_the_book_and_an_earlier_one_keeps_its_own(
    small_runs, driver, ledger, tmp_path
):
    driver.open(ledger)
    assert driver.field("ruin.follow").editor.box.isChecked()
    driver.document.edit({"collective.levels": (0.99,)})
    driver.document.include(["ruin"])
    sections = driver.document.study.sections
    assert sections["collective"].follow and (sections["ruin"].follow, sections["ruin"].horizon) == (True, 1)
    driver.open_study(tmp_path, data={"file": str(ledger)}, collective={})
    driver.document.include(["ruin"])
    assert not any(driver.document.study.sections[name].follow for name in ("collective", "ruin"))


def test_the_section_being_edited_is_computed_before_the_headline(small_runs, driver, ledger, tmp_path):
    driver.open_study(tmp_path, data={"file": str(ledger)}, forecast={"paths": 4096, "track_record": False}, tail={})
    driver.document.edit({"tail.method": "fixed", "tail.threshold": 2500.0})
    assert [driver.results.status(name) for name in ("tail", "forecast")] == [Status.RUNNING, Status.WAITING]


def test_ruin_does_not_wait_for_a_yearly_loss_that_it_is_only_compared_with(chain):
    before = chain.figures()["ruin"]["required_capital"]
    chain.document.edit({"collective.method": "monte_carlo", "ruin.loading": 0.4})
    chain.settle()
    assert chain.results.not_current() == ["collective"]
    assert chain.results.outcome("ruin").result.figures()["required_capital"] < before
