"""Checks an installation by driving the real window through the main job, against known values."""

import json
import math
import os
import sys
import tempfile
import time
import traceback
import zipfile
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtGui import QGuiApplication, QImage

from models.core.notices import Refusal

from .app import App
from .application import application
from .session import Session

_PATIENCE_SECONDS = 900
# A book whose yearly loss is a series of gamma laws, which gives its VaR.
_BOOK = {
    "frequency": {"family": "poisson", "mean": 20},
    "severity": {"family": "gamma", "shape": 2, "scale": 500},
    "levels": [0.995],
}
_MEAN, _VAR = 20_000, 35919.80215
_SIMULATED = 0.01  # the relative error allowed to a simulated figure


class CheckFailed(Exception):
    """Raised when the installation does not do what a check expects. Its message says what was found."""


def wait_for(seconds: float) -> None:
    """Let this many seconds pass while the window goes on handling its events."""
    loop = QEventLoop()
    QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec()


def wait_until_idle(session: Session) -> None:
    """Handle events until no job is running or due. Raises `CheckFailed` if that takes too long."""
    deadline = time.monotonic() + _PATIENCE_SECONDS
    wait_for(0.01)
    while session.tasks.jobs or session.results.busy:
        _require(time.monotonic() < deadline, "the work did not end")
        wait_for(0.01)
    wait_for(0.04)


def inked_share(image: QImage) -> float:
    """The share of a picture that is not white."""
    small = image.scaled(200, 120)
    return sum(small.pixelColor(x, y).lightness() < 240 for x in range(200) for y in range(120)) / (200 * 120)


def _require(holds: object, fault: str) -> None:
    if not holds:
        raise CheckFailed(fault)


def _require_near(name: str, value: float, known: float, tolerance: float) -> None:
    _require(math.isclose(value, known, rel_tol=tolerance), f"{name} is {value!r}, and should be {known!r}")


class _Checks:
    def __init__(self, app: App, folder: Path) -> None:
        self._app, self._session, self._folder = app, app.session, folder
        self._faults: list[str] = []
        app.session.refused.connect(lambda refusal: self._faults.extend([str(refusal)] if refusal else []))
        sys.excepthook = lambda _, error, __: self._faults.append("".join(traceback.format_exception(error)))

    def _settle(self) -> dict[str, dict[str, object]]:
        from models.study.running import results_to_json

        session = self._session
        wait_until_idle(session)
        faults, self._faults[:] = list(self._faults), []
        faults += [f"{name}: {session.results.obstacle(name)}" for name in session.results.not_current()]
        _require(not faults, "; ".join(faults))
        return results_to_json(session.document.study, {n: o.result for n, o in session.results.outcomes().items()})

    def _open(self, path: Path) -> dict[str, dict[str, object]]:
        document = self._session.document
        document.mark_saved(document.study, path)  # there is nobody to answer a question
        self._session.files.open(path)
        return self._settle()

    def window(self) -> None:
        wait_for(0.2)
        _require(inked_share(self._app.window.start_page.grab().toImage()) > 0.005, "the start page is blank")

    def analysis(self) -> None:
        from models.core.resources import EXAMPLE

        self._app.window.start_page.open_example.click()
        self._settle()
        self._app.window.menus.analyse_button.click()
        figures: dict = self._settle()
        # Plain arithmetic on the file's own text, which shares nothing with the product's reader and fit.
        cells = (line.rpartition(",")[2] for line in EXAMPLE.read_text(encoding="utf-8").splitlines())
        amounts = [float(cell) for cell in cells if cell[:1].isdigit()]
        _require_near("the total", figures["data"]["total"], math.fsum(amounts), 1e-12)
        mu = math.fsum(map(math.log, amounts)) / len(amounts)
        _require_near("the lognormal's mu", figures["severity"]["fits"]["lognormal"]["params"]["mu"], mu, 1e-6)
        for name in self._session.document.study.sections:
            self._app.window.show_setting(name)
            self._settle()

    def chart(self) -> None:
        view = self._app.window.show_workspace().show_section("tail")
        view.refresh()
        picture = view.charts.picture()
        if picture is None:
            raise CheckFailed("there is no chart")
        self._session.exports.copy_picture(picture)
        _require(0.01 < inked_share(QGuiApplication.clipboard().image()) < 0.9, "the copied chart is blank")
        _require(b"<polyline" in picture.svg(), "the SVG has no lines")

    def project(self) -> None:
        before, path = self._settle(), self._folder / "example.lundberg"
        self._session.files.save_to(path)
        self._settle()
        _require(self._open(path) == before, "the reopened project gives other figures")

    def report(self) -> None:
        for name in ("report.pdf", "report.html"):
            self._session.exports.write_report(self._folder / name)
        self._session.exports.write_workbook(self._folder / "results.xlsx")
        self._settle()
        _require((self._folder / "report.pdf").read_bytes().count(b"/Subtype /Image") > 3, "the PDF lacks its charts")
        _require((self._folder / "report.html").read_bytes().count(b"data:image/png") > 3, "the page lacks its charts")
        _require(zipfile.is_zipfile(self._folder / "results.xlsx"), "the results are no workbook")

    def workbook(self) -> None:
        import xlsxwriter

        path = self._folder / "claims.xlsx"
        with xlsxwriter.Workbook(path) as book:
            book.add_worksheet().write_column(0, 0, ["amount", *(n + 0.25 for n in range(1, 101))])
        figures: dict = self._open(path)
        _require_near("the workbook's total", figures["data"]["total"], 5075, 1e-12)

    def bootstrap(self) -> None:
        data = {"file": "claims.xlsx", "years": 5}
        figures = self._run_study(data=data, collective={}, uncertainty={"replicates": 4})
        _require("uncertainty" in figures, "there are no intervals")

    def _run_study(self, **sections: object) -> dict:
        path = self._folder / "study.json"
        path.write_text(json.dumps(sections), encoding="utf-8")
        figures = self._open(path)
        for name in sections:
            self._app.window.show_setting(name)
            self._settle()
        return figures

    def closed_forms(self) -> None:
        ruin = {"rate": 1, "severity": {"family": "exponential", "scale": 1}, "premium": 1.2, "capital": 10}
        figures = self._run_study(collective=_BOOK, ruin=ruin)
        _require_near("the VaR", figures["collective"]["var"][0], _VAR, 1e-4)
        _require_near("the ruin probability", figures["ruin"]["probability"], math.exp(-10 / 6) / 1.2, 1e-6)

    def forecast(self) -> None:
        figures = self._run_study(forecast=_BOOK)["forecast"]
        _require_near("the expected loss", figures["mean"], _MEAN, _SIMULATED)
        _require_near("the VaR", figures["var"][0], _VAR, _SIMULATED)

    def programme(self) -> None:
        programmes = [{"name": "1,000 xs 1,000", "layers": [{"retention": 1000, "limit": 1000}]}]
        (figures,) = self._run_study(forecast=_BOOK, reinsurance={"programmes": programmes})["reinsurance"][
            "programmes"
        ]
        # For a gamma law of shape 2 and scale s, E(X − d)+ = s (2 + d/s) exp(−d/s).
        recovery = 20 * 500 * (4 * math.exp(-2) - 6 * math.exp(-4))
        _require_near("the expected recovery", figures["layers"][0]["expected_recovery"], recovery, 1e-3)
        _require_near("the expected net loss", figures["net"]["mean"], _MEAN - recovery, _SIMULATED)

    def capital(self) -> None:
        figures = self._run_study(forecast=_BOOK, capital={"premium": 22_000})["capital"]
        _require_near("the capital required", figures["required"], _VAR - 22_000, 3 * _SIMULATED)

    def pandas(self) -> None:
        import pandas as pd

        from models.api.claims_file import read_claims
        from models.core.resources import EXAMPLE

        ours, theirs = read_claims(EXAMPLE), pd.read_csv(EXAMPLE, skiprows=1)
        _require_near("the table's total", ours["amount"].sum(), theirs["amount"].sum(), 1e-12)

    def manual(self) -> None:
        from .about import licence_files

        window = self._app.window
        window.show_help("ruin")
        _require(window.help and len(window.help.browser.toPlainText()) > 500, "the manual is missing")
        _require({"Qt-third-party.txt", "LGPL-3.0.txt"} <= set(licence_files().values()), "the licences are missing")

    def french(self) -> None:
        from models.core.translations import catalogues
        from models.study.registry import ORDER

        folders = {path.parent.name for path in catalogues("fr")}
        _require({"gui", "models", *ORDER} <= folders, "some of the French catalogues are missing")
        self._app.window.change_look("language", "fr")
        self._settle()
        titles = [action.text() for action in self._app.window.menuBar().actions()]
        _require("&Fichier" in titles, f"the menus are {titles}")


def _passes(name: str, check: Callable[[], None]) -> bool:
    try:
        check()
    except (CheckFailed, Refusal) as fault:
        print(f"FAILED  {name}: {fault}", flush=True)
    except Exception as error:
        print(f"FAILED  {name}: {error!r}", flush=True)
    else:
        print(f"ok      {name}", flush=True)
        return True
    return False


def self_test() -> int:
    """Run every check in a temporary profile, print a line for each, and return the exit code."""
    with tempfile.TemporaryDirectory(prefix="lundberg-", ignore_cleanup_errors=True) as folder:
        os.environ["LUNDBERG_HOME"] = folder  # the user's settings and recent files stay as they are
        application(windowless=True)
        app = App()
        checks = _Checks(app, Path(folder))
        passed = [
            _passes(name, check)
            for name, check in (
                ("opens the window", checks.window),
                ("analyses the example", checks.analysis),
                ("copies a chart", checks.chart),
                ("saves and reopens a project", checks.project),
                ("writes a report and a workbook", checks.report),
                ("reads a workbook", checks.workbook),
                ("resamples its claims", checks.bootstrap),
                ("agrees with closed forms", checks.closed_forms),
                ("forecasts a year", checks.forecast),
                ("prices a programme", checks.programme),
                ("finds the capital", checks.capital),
                ("has its manual and licences", checks.manual),
                ("computes with pandas", checks.pandas),
                ("speaks French", checks.french),
            )
        ]
        QGuiApplication.clipboard().clear()
        app.session.shut_down()
    print(f"self-test: {sum(passed)} passed, {len(passed) - sum(passed)} failed")
    return 0 if all(passed) else 1
