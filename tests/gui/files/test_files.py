import json
import shutil
import subprocess
import sys
from functools import partial

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent, QGuiApplication
from PySide6.QtTest import QTest
from python_calamine import CalamineWorkbook

from gui.results import Status
from gui.words import say
from models.study.opening import opened
from models.study.registry import TITLES
from tests.gui.driver import Driver, command_here, write_ledger
from tests.support import PROJECT


def test_a_project_opens_without_its_source_and_gives_the_same_figures(chain, ledger, answers, tmp_path):
    chain.type("ruin.loading", "30")
    chain.settle()
    before, answers["path"] = chain.figures(), tmp_path / "work.lundberg"
    chain.window.workspace.docks["kernel_estimator"].close()
    ledger.unlink()
    assert chain.window.isWindowModified()
    chain.window.menus.save.trigger()
    chain.settle()
    assert not chain.window.isWindowModified()
    chain.session.files.start_empty()
    chain.window.menus.reset_layout.trigger()
    chain.open(answers["path"])
    assert chain.figures() == before
    assert chain.window.workspace.docks["kernel_estimator"].isHidden()
    assert json.loads(command_here("run", answers["path"]).stdout) == before
    assert chain.session.settings.recent_files()[0] == answers["path"]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("missing.csv", None, "cannot be read"),
        ("empty.csv", b"", "empty"),
        ("scan.csv", b"%PDF-1.7\n\x00\x01", "PDF"),
        ("cut.lundberg", b"PK\x03\x04", "damaged"),
        ("later.json", b'{"format": 99}', "later version"),
        ("typo.json", b'{"tail": {"treshold": 1}}', "treshold"),
    ],
)
def test_a_bad_file_is_refused_and_the_open_work_is_untouched(chain, tmp_path, name, content, cause):
    before = chain.figures()
    if content is not None:
        (tmp_path / name).write_bytes(content)
    chain.open(tmp_path / name)
    assert cause in chain.said()
    assert chain.figures() == before


def test_an_ambiguous_file_asks_and_a_click_answers(driver, tmp_path):
    path = tmp_path / "either.csv"
    path.write_text("date;amount\n" + "".join(f"2020-01-{day:02};{day},250\n" for day in range(1, 21)))
    driver.open(path)
    assert driver.results.status("data") is Status.REFUSED
    view = driver.view("data")
    assert view.tables.view.model().rowCount() > 0
    offers = view.notices.messages[0].offers
    next(offer for offer in offers if offer.identity == {"data.decimal": ","}).act()
    driver.settle()
    assert driver.figures()["data"]["total"] == 215


def test_claims_are_pasted(driver):
    QGuiApplication.clipboard().setText("amount\n" + "\n".join(map(str, range(10, 40))))
    driver.session.files.paste()
    driver.settle()
    assert driver.figures()["data"]["claims"] == 30 and driver.document.modified


def test_a_file_is_dropped(driver, ledger):
    content = QMimeData()
    content.setUrls([QUrl.fromLocalFile(str(ledger))])
    held = (Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
    driver.window.dropEvent(QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, content, *held))
    driver.settle()
    assert driver.figures()["data"]["claims"] == 600


def test_reload_reads_the_source_again_and_can_be_undone(chain, ledger):
    write_ledger(ledger, count=700)
    chain.window.menus.reload.trigger()
    chain.settle()
    assert chain.figures()["data"]["claims"] == 700
    chain.document.undo()
    chain.settle()
    assert chain.figures()["data"]["claims"] == 600


@pytest.mark.parametrize("source_changed", [False, True])
def test_an_exported_study_gives_the_same_figures_from_another_folder(
    chain, ledger, answers, tmp_path_factory, source_changed
):
    if source_changed:
        write_ledger(ledger, seed=2)
    answers["path"] = ledger.with_name("exported.json")
    chain.window.menus.study.trigger()
    chain.settle()
    moved = shutil.move(ledger.parent, tmp_path_factory.mktemp("elsewhere") / "moved")
    assert json.loads(command_here("run", moved / "exported.json").stdout) == chain.figures()


def test_unsaved_work_is_asked_about(chain, ledger, answers, tmp_path):
    chain.type("ruin.loading", "30")
    answers["unsaved"] = "cancel"
    assert not chain.window.close()
    chain.open(ledger)
    assert len(answers["asked"]) == 2 and "ruin" in chain.document.study.sections
    answers.update(unsaved="save", path=tmp_path / "no such folder" / "work.lundberg")
    chain.window.close()
    chain.settle()
    assert chain.window.isVisible() and "could not be written" in chain.said()
    answers["path"] = tmp_path / "work.lundberg"
    chain.window.close()
    chain.settle()
    assert answers["path"].exists() and not chain.window.isVisible()


CRASH = """
import os, sys
from pathlib import Path
from gui.files import recovery
from gui.self_test import wait_for
from tests.gui.driver import Driver

recovery._DELAY_MS = 50
driver = Driver()
driver.open(Path(sys.argv[1]))
driver.document.edit({"tail.method": "fixed", "tail.threshold": 2345.0})
while not (driver.session.recovery.folder / "autosave.json").exists():
    wait_for(0.01)
os._exit(9)
"""


def test_work_is_recovered_after_a_crash(qtbot, answers, ledger):
    crashed = subprocess.run([sys.executable, "-c", CRASH, str(ledger)], cwd=PROJECT, check=False, timeout=300)
    assert crashed.returncode == 9
    ledger.unlink()
    driver = Driver()
    try:
        assert "unsaved work" in driver.said()
        driver.press(driver.window.notices, "Recover")
        driver.settle()
        assert driver.figures()["tail"]["threshold"] == 2345 and driver.document.modified
        assert driver.said() == ""
    finally:
        driver.close()


def test_the_work_of_a_running_window_is_not_offered_for_recovery(chain):
    chain.type("ruin.loading", "30")
    chain.session.recovery.save_now()
    second = Driver()
    try:
        assert second.said() == "" and chain.document.study.claims_file.exists()
    finally:
        second.close()


def test_only_the_copy_of_the_open_claims_is_kept(chain, ledger, tmp_path):
    chain.open(ledger)
    (tmp_path / "scan.csv").write_bytes(b"%PDF-1.7")
    chain.open(tmp_path / "scan.csv")
    kept = {path for path in chain.session.recovery.folder.iterdir() if path.name != "lock"}
    assert kept == {chain.document.study.claims_file}


@pytest.mark.parametrize(("panel", "claims"), [("tail", 600), ("data", 30)])
def test_ctrl_v_pastes_claims_only_in_the_import_panel(chain, panel, claims):
    QGuiApplication.clipboard().setText("\n".join(map(str, range(10, 40))))
    table = chain.view(panel).tables.view
    table.setFocus()
    QTest.keyClick(table, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    chain.settle()
    assert chain.figures()["data"]["claims"] == claims


def test_no_export_replaces_a_file_of_the_open_work(driver, ledger, answers, tmp_path):
    driver.open(ledger)
    series, exports = tmp_path / "series.csv", driver.session.exports
    series.write_text("1\n2\n3\n")
    answers["path"] = series
    exports.import_numbers(print)
    write_ledger(ledger, seed=2)
    table = driver.results.outcome("data").display.tables[0]
    for path in (ledger, series):
        before, answers["path"] = path.read_bytes(), path
        for export in (partial(exports.save_table, table), exports.save_workbook, driver.session.files.export_study):
            export()
            driver.settle()
            assert "choose another name" in driver.said() and path.read_bytes() == before


def test_a_project_finds_its_source_where_it_was_saved_and_asks_elsewhere(driver, ledger, answers, tmp_path):
    driver.open(ledger)
    driver.session.files.save_to(tmp_path / "work.lundberg")
    driver.settle()
    write_ledger(ledger, count=700)
    driver.open(tmp_path / "work.lundberg")
    assert not driver.document.modified
    driver.session.files.reload()
    driver.settle()
    assert driver.figures()["data"]["claims"] == 700
    driver.open(shutil.copyfile(tmp_path / "work.lundberg", tmp_path / "sent.lundberg"))
    answers["path"] = write_ledger(tmp_path / "newer.csv", count=800)
    driver.session.files.reload()
    driver.settle()
    assert driver.figures()["data"]["claims"] == 800 and driver.document.study.sections["data"].file.endswith(
        "newer.csv"
    )


def test_several_files_open_as_one_and_reload_from_a_project(driver, ledger, answers, tmp_path):
    second, project = write_ledger(tmp_path / "second.csv", count=200, seed=2), tmp_path / "work.lundberg"
    driver.session.files.open(ledger, second)
    driver.settle()
    assert driver.figures()["data"]["claims"] == 800
    driver.session.files.save_to(project)
    driver.settle()
    write_ledger(second, count=300, seed=2)
    driver.open(project)
    driver.session.files.reload()
    driver.settle()
    assert driver.figures()["data"]["claims"] == 900
    driver.session.files.open(ledger, project)
    driver.settle()
    assert "by itself" in driver.said()


def test_saved_work_records_its_columns_and_a_shared_copy_spares_the_project(driver, ledger, answers, tmp_path):
    driver.open(ledger)
    files, project = driver.session.files, tmp_path / "work.lundberg"
    for answers["path"], save in (
        (tmp_path / "study.json", files.export_study),
        (tmp_path / "shared.lundberg", files.save_for_sharing),
        (project, files.save),
    ):
        save()
        driver.settle()
        with opened(answers["path"]) as study:
            assert (study.sections["data"].amount, study.sections["data"].date) == ("amount", "date")
    files.save_for_sharing()
    driver.settle()
    assert "choose another name" in driver.said() and driver.document.path == project and not driver.document.modified


def test_an_outdated_appendix_is_left_out_of_an_export_and_an_outdated_answer_stops_it(driver, answers, tmp_path):
    law = {"family": "exponential", "scale": 1}
    book = {"frequency": {"family": "poisson", "mean": 5}, "severity": law}
    driver.open_study(tmp_path, forecast=book, ruin={"rate": 1, "severity": law, "premium": 1.2, "capital": 10})
    told, answers["path"] = [], tmp_path / "results.xlsx"
    driver.session.told.connect(told.append)
    for name, key in (("ruin", "ruin.capital"), ("forecast", "forecast.seed")):
        driver.document.edit({key: 12})
        driver.results.cancel([name])
        driver.session.exports.save_workbook()
        driver.settle()
    assert len(told) == 1 and say(TITLES["ruin"]) in say(told[0]) and "not up to date" in driver.said()
    sheets = CalamineWorkbook.from_path(answers["path"]).sheet_names
    assert say(TITLES["forecast"]) in sheets and say(TITLES["ruin"]) not in sheets


def test_a_claims_file_is_not_read_again_once_it_is_open(driver, ledger):
    running = []
    driver.session.files.opened.connect(lambda _: running.append(driver.results.job("data")))
    driver.open(ledger)
    assert running == [None] and driver.results.status("data") is Status.CURRENT
