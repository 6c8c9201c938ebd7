"""Drive the real window and save a picture of each chart and table, to be looked at.

python -m tests.gui.screenshots FILE --output FOLDER [--section NAME] [--analyse] [--language fr] [--theme dark]
"""

import argparse
import os
import tempfile
from itertools import product
from pathlib import Path


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="a claims file, study or project")
    parser.add_argument("--output", type=Path, required=True)
    parser.add_argument("--section", action="append", help="default: every section of the study")
    parser.add_argument("--analyse", action="store_true", help="press Analyse first")
    parser.add_argument("--first", action="store_true", help="only each section's first chart and table")
    parser.add_argument("--language", default="en", help="several, as in en,fr, go to a folder each")
    parser.add_argument("--theme", default="light", help="several, as in light,dark, go to a folder each")
    arguments = parser.parse_args()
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

    looks = list(product(arguments.language.split(","), arguments.theme.split(",")))
    application(windowless=True)
    Settings().set("language", looks[0][0])
    Settings().set("theme", looks[0][1])
    app = App()
    session = app.session
    session.refused.connect(lambda refusal: refusal and print(refusal))

    def save(name, folder=arguments.output):
        app.window.showNormal()
        app.window.resize(1366, 700)  # what a 1366×768 screen leaves after the title bar and the task bar
        for _ in range(20):  # a page is built in many short steps
            wait_for(0.02)
        folder.mkdir(parents=True, exist_ok=True)
        app.window.grab().save(str(folder / f"{name}.png"))
        print(folder / f"{name}.png")

    if not arguments.section:
        save("start")
    session.files.open(arguments.file)
    wait_until_idle(session)
    if arguments.analyse:
        app.window.menus.analyse_button.click()
    session.results.run(arguments.section or [])
    wait_until_idle(session)
    for language, theme in looks:
        if (language, theme) != looks[0]:
            Settings().set("language", language)
            app.window.change_look("theme", theme)
            wait_for(0.3)
        for name in pages_in_turn(app, arguments):
            save(name, arguments.output / f"{language}-{theme}" if len(looks) > 1 else arguments.output)
    session.shut_down()


def pages_in_turn(app, arguments):
    """Bring each page to the front, and yield its name."""
    from gui.self_test import wait_for

    workspace = app.window.show_workspace()
    if not arguments.section or arguments.analyse:
        page = workspace.show_overview()
        for at in range(1 if arguments.first else page.selector.count()):
            page.selector.setCurrentIndex(at)
            page.refresh()
            yield f"overview-{at + 1}"
    for name in arguments.section or app.session.document.study.sections:
        view = workspace.show_section(name)
        wait_for(0.05)
        view.refresh()
        selectors = view.charts.selector, view.tables.selector
        for at in range(1 if arguments.first else max(1, *(selector.count() for selector in selectors))):
            for selector in selectors:
                selector.setCurrentIndex(min(at, selector.count() - 1))
                selector.picked.emit()
            yield f"{name}-{at + 1}"


if __name__ == "__main__":
    main()
