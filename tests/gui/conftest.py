import pytest
from PySide6.QtGui import QGuiApplication

from gui.files import dialogs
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
def ledger(tmp_path):
    return write_ledger(tmp_path / "ledger.csv")


@pytest.fixture
def chain(driver, ledger, tmp_path):
    """A window with the chain from claims to capital computed."""
    driver.open_study(tmp_path, data={"file": str(ledger)}, tail={}, collective={}, ruin={})
    return driver
