import re

import pytest
from PySide6.QtCore import Qt, QUrl
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QTabBar

from gui.about import About
from gui.help import PAGES
from gui.panels.catalogue import PANELS
from gui.results import Status
from gui.self_test import wait_for
from gui.theme import DARK, theme
from gui.words import wording
from models.core.resources import MANUAL
from models.study import running
from models.study.registry import ENTRIES, ORDER
from tests.gui.driver import Driver
from tests.support import PROJECT


def test_every_section_has_a_panel_and_a_page():
    assert sorted(name for _, names in PANELS.values() for name in names) == sorted(ORDER)
    assert {entry.page for entry in ENTRIES.values()} <= set(PAGES)


def test_the_workspace_fits_a_small_laptop(chain):
    for name in ORDER:
        chain.view(name)
        assert chain.window.width() <= 1366 and chain.window.height() <= 700, name


def test_f1_opens_the_page_of_the_panel_in_focus(chain):
    QTest.keyClick(chain.field("ruin.loading").editor.line, Qt.Key.Key_F1)
    assert chain.window.help.page == "ruin"
    for page in PAGES:
        chain.window.help.open_page(page)
        assert len(chain.window.help.browser.toPlainText()) > 300, page


def test_the_links_of_the_manual_lead_somewhere():
    for page in (*MANUAL.rglob("*.md"), MANUAL.parent / "README.md"):
        for target in re.findall(r"\]\((?!https?:|#)([\w./-]+)(?:#[^)]*)?\)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), (page, target)


def test_french_is_chosen_from_the_menu_and_the_work_stays(chain):
    before = chain.figures()
    chain.view("ruin")
    chain.window.change_look("language", "fr")
    chain.settle()
    assert chain.window.menus.analyse_button.text() == "Analyser"
    assert chain.window.workspace.section_in_use() == "ruin" and chain.figures() == before
    assert "probabilité de ruine" in chain.summary().lower()


def test_the_layout_is_remembered_and_can_be_reset(chain):
    chain.window.workspace.docks["evt_threshold"].setFloating(True)
    chain.window.close()
    later = Driver()
    try:
        later.session.files.start_empty()
        later.settle()
        dock = later.window.workspace.docks["evt_threshold"]
        assert dock.isFloating()
        later.window.menus.reset_layout.trigger()
        assert not dock.isFloating()
    finally:
        later.close()


@pytest.mark.parametrize("rearranged", [False, True])
def test_a_layout_of_the_first_release_opens_with_the_new_docks_in_place(chain, rearranged):
    workspace = chain.window.workspace
    workspace.restore_layout((PROJECT / "tests/fixtures/layouts-1.0.txt").read_text().split()[rearranged])
    wait_for(0.05)
    apart = ["evt_threshold", "uncertainty"] if rearranged else []
    (bar,) = (bar for bar in workspace.findChildren(QTabBar) if bar.parent() is workspace and bar.isVisible())
    titles = [dock.windowTitle() for key, dock in workspace.docks.items() if key not in apart]
    assert [bar.tabText(at) for at in range(bar.count())] == titles
    assert bar.tabText(bar.currentIndex()) == "Collective model"
    assert workspace.docks["collective_model"].width() == workspace.width()
    assert workspace.docks["evt_threshold"].isFloating() == workspace.docks["uncertainty"].isHidden() == rearranged


def test_the_settings_of_release_1_1_are_honoured(qtbot, answers, home):
    (home / "settings.ini").write_bytes((PROJECT / "tests/fixtures/release-1.1-settings.ini").read_bytes())
    started = Driver()
    try:
        assert (wording().language, theme()) == ("fr", DARK)
        assert [path.as_posix() for path in started.session.settings.recent_files()] == ["claims/release-1.1.lundberg"]
        started.session.files.start_empty()
        started.settle()
        assert [key for key, dock in started.window.workspace.docks.items() if dock.isHidden()] == ["research"]
    finally:
        started.close()


def test_an_unexpected_error_is_told_and_logged_and_the_work_is_kept(chain, home, monkeypatch):
    monkeypatch.setattr(running, "run_part", lambda *_: 1 / 0)
    chain.type("ruin.loading", "30")
    chain.settle()
    assert "unexpected error" in chain.said("ruin") and chain.results.status("collective") is Status.CURRENT
    chain.app.show_error(KeyError, KeyError("in the window"), None)
    assert "unexpected error" in chain.said() and (chain.session.recovery.folder / "autosave.json").exists()
    log = home / "errors.log"
    assert "ZeroDivisionError" in log.read_text() and "in the window" in log.read_text()
    log.unlink()


def test_about_shows_the_licence(driver):
    driver.window.show_about()
    wait_for(0.01)
    assert "MIT License" in driver.window.findChild(About).text.toPlainText()


def test_a_french_page_leads_to_its_english_original_but_never_out_of_the_manual(driver):
    driver.window.change_look("language", "fr")
    driver.settle()
    driver.window.show_help("uncertainty")
    browser = driver.window.help.browser
    assert not browser.toPlainText().startswith("Uncertainty")
    for link in ("../uncertainty.md", "../README.md", "https://example.org/ruin.md"):
        browser.anchorClicked.emit(QUrl(link))
        assert browser.toPlainText().startswith("Uncertainty")
