from dataclasses import replace

import pytest
from PySide6.QtGui import QGuiApplication

from gui import results, tasks
from gui.files import dialogs, report_choices
from gui.widgets import turns
from models.book import back_test, company
from models.study.study import Study
from tests.gui.driver import Driver, write_ledger
from tests.models.conftest import coarse_grids, few_thresholds, short_side_runs  # noqa: F401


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
def driver(qtbot, answers, home, monkeypatch):
    monkeypatch.setattr(turns, "_PAUSE_MS", 0)
    monkeypatch.setattr(tasks, "_DRAFT_SECONDS", 0.1)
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
def small_runs(small_options, coarse_grids, few_thresholds, short_side_runs, monkeypatch):  # noqa: F811
    """What no option sets is small too, in this process alone. For tests of the window and not of precision."""
    monkeypatch.setattr(back_test, "_YEARS", 512)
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
