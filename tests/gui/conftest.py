from dataclasses import replace

import pytest
from PySide6.QtGui import QGuiApplication

from gui.document import Document
from gui.files import dialogs, report_choices
from tests.gui.driver import Driver, write_ledger


@pytest.fixture
def answers(monkeypatch):
    """What the user answers to the dialogs, and the questions that were put."""
    given = {"unsaved": "discard", "path": None, "asked": []}

    def ask_to_save(_, name):
        given["asked"].append(name)
        return given["unsaved"]

    monkeypatch.setattr(dialogs, "ask_to_save", ask_to_save)
    monkeypatch.setattr(dialogs, "ask_file_to_save", lambda *_: given["path"])
    monkeypatch.setattr(dialogs, "ask_file_to_open", lambda *_: given["path"])
    monkeypatch.setattr(dialogs, "ask_files_to_open", lambda *_: list(filter(None, [given["path"]])))
    monkeypatch.setattr(report_choices, "ask_report_choices", lambda _, study, __: study)
    return given


@pytest.fixture
def driver(qtbot, answers, home):
    started = Driver()
    yield started
    started.close()
    QGuiApplication.clipboard().clear()
    log = home / "errors.log"
    assert not log.exists(), log.read_text(encoding="utf-8")


@pytest.fixture
def small_runs(monkeypatch):
    """Sections start with few simulated years and resamples, for tests that walk over all of them."""
    small = {
        "forecast": {"paths": 4096},
        "capital": {"paths": 4096, "resamples": 10},
        "uncertainty": {"replicates": 20},
    }
    usual = Document.options

    def options(document, name):
        found = usual(document, name)
        return found if name in document.study.sections else replace(found, **small.get(name, {}))

    monkeypatch.setattr(Document, "options", options)


@pytest.fixture
def ledger(tmp_path):
    return write_ledger(tmp_path / "ledger.csv")


@pytest.fixture
def chain(driver, ledger, tmp_path):
    """A window with the chain from claims to capital computed."""
    driver.open_study(tmp_path, data={"file": str(ledger)}, tail={}, collective={}, ruin={})
    return driver
