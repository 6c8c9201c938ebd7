from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from gui.results import Status
from gui.words import say
from tests.gui.driver import LEFT, enter, table_texts, words_of


def cards(driver):
    shown = (label for card in driver.overview().cards.cards for label in card.labels if label.isVisible())
    return [words_of(label).replace("\u00a0", " ").replace("\u2028", "\n") for label in shown]


def shown(driver, key):
    return say(next(f for f in driver.window.workspace.answer.summary.figures if f.headline.key == key).shown)


def test_a_study_without_a_forecast_gets_an_overview_of_the_figures_that_it_has(chain):
    page = chain.overview()
    assert any("VaR" in card and shown(chain, "var.2") in card for card in cards(chain))
    assert [frame.canvas.chart for frame in page.charts.frames][:2] == [
        chain.results.outcome(name).display.charts[0] for name in ("collective", "ruin")
    ]
    assert not page.verticalScrollBar().isVisible() and "600 claims" in words_of(page.claims)
    page.charts.frames[1].title.linkActivated.emit("0")
    assert chain.window.workspace.section_in_use() == "ruin"


def test_a_pinned_scenario_stands_beside_the_next_and_is_saved(chain, tmp_path):
    page, before = chain.overview(), shown(chain, "required_capital")
    enter(page.name, "<b>Base</b>")
    assert chain.document.modified and chain.results.not_current() == []
    enter(page.settings.fields["ruin.loading"].editor.line, "40")
    chain.settle()
    after = shown(chain, "required_capital")
    assert after != before and any(f"<b>Base</b>: {before}, now −" in card for card in cards(chain))
    chain.session.files.save_to(tmp_path / "pinned.lundberg")
    chain.settle()
    chain.open(tmp_path / "pinned.lundberg")
    assert [after, before] in [row[1:] for row in table_texts(chain.overview("scenarios").tables)]


def test_other_panels_show_the_headline_and_what_an_edit_did_to_it(chain):
    chain.type("ruin.loading", "40")
    chain.settle()
    line = words_of(chain.window.workspace.docks["ruin_simulator"].widget().line)
    assert f"{shown(chain, 'required_capital')} (−" in line and line.count("(+") == 0


def test_the_currency_of_the_claims_is_on_figures_axes_tables_and_copies(chain):
    chain.type("data.currency", "EUR")
    chain.settle()
    assert any("\n€" in card for card in cards(chain))
    view = chain.view("collective")
    assert view.charts.canvases[0]._across.labelText.endswith("(€)")
    view.tables.copy.trigger()
    chain.settle()
    assert "€" in QGuiApplication.clipboard().text()
    assert "€" in str([view.tables.view.model().titles, table_texts(view.tables)])


def test_a_study_without_claims_takes_its_currency_in_the_overview(driver, tmp_path):
    typed = {"frequency": {"family": "poisson", "mean": 20}, "severity": {"family": "gamma", "shape": 2, "scale": 500}}
    driver.open_study(tmp_path, collective=typed)
    enter(driver.overview().settings.fields["presentation.currency"].editor.line, "CHF")
    assert "CHF 20,000" in cards(driver)[0] and driver.results.status("collective") is Status.CURRENT


def test_a_fit_is_carried_into_the_forecast_from_its_row_or_its_button(small_runs, driver, ledger):
    driver.open(ledger)
    driver.results.run(["severity", "tail"])
    driver.settle()
    tables = driver.view("severity").tables
    model = tables.view.model()
    row = next(at for at, texts in enumerate(table_texts(tables)) if "Lognormal" in texts)
    tables.view.scrollTo(link := model.index(row, model.columnCount() - 1))
    QTest.mouseClick(tables.view.viewport(), LEFT, pos=tables.view.visualRect(link).center())
    assert driver.document.study.sections["forecast"].severity.family == "lognormal"
    driver.press(driver.view("tail"), "Use this law")
    assert driver.document.study.sections["forecast"].severity.source == "tail"


def test_what_stops_a_figure_is_said_in_the_overview(chain):
    chain.document.edit({"tail.method": "fixed", "tail.threshold": 1e9})
    chain.settle()
    page = chain.overview()
    assert "threshold" in say(page.notices.messages[0].text).lower() and not page.pin.isEnabled()
    assert all("Outdated" in card for card in cards(chain))
    page.notices.messages[0].offers[-1].act()
    QTest.qWait(20)
    assert chain.window.workspace.section_in_use() == "tail"
