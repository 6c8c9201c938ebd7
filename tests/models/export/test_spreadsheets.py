import math
import zipfile
from datetime import date

import numpy as np
from python_calamine import CalamineWorkbook

from models.core.progress import SILENT
from models.core.views import Axis, Band, Chart, Column, Series
from models.core.wording import ENGLISH, Wording
from models.export.cells import exported
from models.export.tables import chart_numbers
from models.export.workbook import write_workbook
from models.study.outcome import outcome_of
from models.study.running import run_sections
from models.study.study_file import study_from_json

FRENCH = Wording.usual("fr")


def test_a_chart_gives_its_numbers_in_natural_units():
    x = np.array([0.0, 31.0])
    chart = Chart(
        "c", "C", Axis("Day", "date"), Axis("Loss", log=True), [Series("s", x, x + 10), Band("b", x, x, x + 5)]
    )
    table = chart_numbers(chart)
    rows = [
        [exported(cell, column, ENGLISH) for cell, column in zip(row, table.columns, strict=True)] for row in table.rows
    ]
    assert rows[1] == ["s", date(1970, 2, 1), 41.0, ""] and rows[3] == ["b", date(1970, 2, 1), 31.0, 36.0]


def test_the_workbook_holds_numbers_as_numbers_and_covers_as_text(tmp_path):
    rng = np.random.default_rng(1)
    rows = (f"{('=1+1', '<b>x</b>')[n % 2]},{x:.2f}" for n, x in enumerate(rng.lognormal(7, 1, 200)))
    (tmp_path / "claims.csv").write_text("\n".join(["cover,amount", *rows]))
    data = {"file": "claims.csv", "segment": "cover", "years": 2}
    study = study_from_json({"data": data, "collective": {"severity": {"from": "claims"}, "levels": [0.995]}}, tmp_path)
    results = run_sections(study)
    outcomes = {name: outcome_of(name, result, SILENT) for name, result in results.items()}
    for words in (FRENCH, ENGLISH):
        write_workbook(study, outcomes, tmp_path / "results.xlsx", words)
    book = CalamineWorkbook.from_path(tmp_path / "results.xlsx")
    var = next(row[1] for row in book.get_sheet_by_name("Summary").to_python() if str(row[0]).startswith("VaR"))
    assert math.isclose(var, results["collective"].figures()["var"][0], rel_tol=1e-14)
    assert {"=1+1", "<b>x</b>"} <= {row[0] for row in book.get_sheet_by_name("Claims").to_python()}
    with zipfile.ZipFile(tmp_path / "results.xlsx") as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())


def test_odds_are_exported_as_they_are_read():
    assert exported(0.005, Column("Years", "odds"), ENGLISH) == 200
