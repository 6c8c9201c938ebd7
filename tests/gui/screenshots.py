"""Drive the real window and save a picture of each chart and table, to be looked at.

python -m tests.gui.screenshots FILE --output FOLDER [--section NAME] [--analyse] [--language fr] [--theme dark]
"""

import argparse
import os
import tempfile
from pathlib import Path


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="a claims file, study or project")
    parser.add_argument("--output", type=Path, required=True)
    parser.add_argument("--section", action="append", help="default: every section of the study")
    parser.add_argument("--analyse", action="store_true", help="press Analyse first")
    parser.add_argument("--first", action="store_true", help="only each section's first chart and table")
    parser.add_argument("--language", default="en")
    parser.add_argument("--theme", default="light")
    arguments = parser.parse_args()
    arguments.output.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        os.environ["LUNDBERG_HOME"] = home
        take_pictures(arguments)
        if (log := Path(home, "errors.log")).exists():
            print(log.read_text(encoding="utf-8"))


def take_pictures(arguments):
    from gui.app import App
    from gui.application import application
    from gui.self_test import wait_for, wait_until_idle
    from gui.settings import Settings

    application(windowless=True)
    Settings().set("language", arguments.language)
    Settings().set("theme", arguments.theme)
    app = App()
    session, window = app.session, app.window
    session.refused.connect(lambda refusal: refusal and print(refusal))
    window.showNormal()
    window.resize(1366, 700)  # what a 1366×768 screen leaves after the title bar and the task bar

    def save(name):
        wait_for(0.15)
        window.grab().save(str(arguments.output / f"{name}.png"))
        print(arguments.output / f"{name}.png")

    if not arguments.section:
        save("start")
    session.files.open(arguments.file)
    wait_until_idle(session)
    if arguments.analyse:
        window.menus.analyse_button.click()
    session.results.run(arguments.section or [])
    wait_until_idle(session)
    if not arguments.section or arguments.analyse:
        page = window.show_workspace().show_overview()
        for at in range(1 if arguments.first else page.selector.count()):
            page.selector.setCurrentIndex(at)
            page.refresh()
            save(f"overview-{at + 1}")
    for name in arguments.section or session.document.study.sections:
        view = window.show_workspace().show_section(name)
        wait_for(0.05)
        view.refresh()
        selectors = view.charts.selector, view.tables.selector
        for at in range(1 if arguments.first else max(1, *(selector.count() for selector in selectors))):
            for selector in selectors:
                selector.setCurrentIndex(min(at, selector.count() - 1))
                selector.picked.emit()
            save(f"{name}-{at + 1}")
    session.shut_down()


if __name__ == "__main__":
    main()
