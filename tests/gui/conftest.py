from dataclasses import replace

import pytest
from PySide6.QtGui import QGuiApplication

from gui import results
from gui.files import dialogs, report_choices
from models.book import back_test, bridge, company, diversification
from models.study.study import Study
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
def small_options(monkeypatch):
    """Sections start with few simulated years and resamples. A study saves these, so another process follows them."""
    small = {
        "forecast": {"paths": 4096},
        "capital": {"paths": 4096, "resamples": 10},
        "uncertainty": {"replicates": 20},
    }
    usual = Study.options

    def options(study, name):
        found = usual(study, name)
        return found if name in study.sections else replace(found, **small.get(name, {}))

    monkeypatch.setattr(Study, "options", options)


@pytest.fixture
def small_runs(small_options, monkeypatch):
    """The side simulations, which no option sets, are short too. For tests of the window and not of precision."""
    monkeypatch.setattr(bridge, "_YEARS", 1024)
    monkeypatch.setattr(back_test, "_YEARS", 512)
    monkeypatch.setattr(diversification, "_COMPARED_YEARS", 4096)
    monkeypatch.setattr(company, "_JOINED_CELLS", 1 << 15)


@pytest.fixture
def ledger(tmp_path):
    return write_ledger(tmp_path / "ledger.csv")


@pytest.fixture(scope="session")
def chain_outcomes():
    return {}


@pytest.fixture
def chain(driver, ledger, tmp_path, chain_outcomes):
    """A new window with the chain from claims to capital computed.

    Its first outcomes are always the same and are frozen, so the first window computes them for all. The claims are
    read each time, and whatever the test then changes is computed afresh.
    """
    compute = results._Step.__call__

    def once(step, progress):
        if step.name == "data":
            return compute(step, progress)
        if step.name not in chain_outcomes:
            chain_outcomes[step.name] = compute(step, progress)
        return chain_outcomes[step.name]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(results._Step, "__call__", once)
        driver.open_study(tmp_path, data={"file": str(ledger)}, tail={}, collective={}, ruin={})
    assert driver.results.not_current() == []
    return driver
