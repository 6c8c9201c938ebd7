"""Claims keep their ids, their valuations and their events."""

import numpy as np

from models import run_study
from models.core.progress import SILENT
from models.study.project import Project, read_project
from models.study.running import run_sections
from models.study.sharing import write_shared_project
from models.study.study_file import study_from_json
from tests.support import codes

LOSS_RUN = """Claim no,Loss date,Valuation date,Incurred,Storm
B-2,2020-03-01,2021-12-31,250,Ciara
A-1,2020-02-09,2020-12-31,100,
B-2,2020-03-01,2020-12-31,0,
A-1,2020-02-09,2021-12-31,180,Ciara
Z-9,2020-05-05,2020-12-31,70,
Z-9,2020-05-05,2021-12-31,0,
A claim whose number is very long,2021-07-01,2021-12-31,40,
"""
COLUMNS = {"claim_id": "Claim no", "event": "Storm"}


def study_of(folder, text=LOSS_RUN, **options):
    (folder / "run.csv").write_text(text, encoding="utf-8")
    return study_from_json({"data": {"file": "run.csv", **options}}, folder)


def claims_of(study):
    return run_sections(study)["data"].claims


def test_each_claim_keeps_its_id_its_event_and_every_valuation(tmp_path):
    claims = claims_of(study_of(tmp_path, **COLUMNS))
    assert claims.amounts.tolist() == [250, 180, 40]
    assert claims.ids[:2].tolist() == [b"B-2", b"A-1"] and len(set(claims.ids.tolist())) == 3
    assert claims.events.tolist() == [b"Ciara", b"Ciara", b""]
    assert [claims.valuations.of(at)[1].tolist() for at in range(3)] == [[0, 250], [100, 180], [40]]
    assert claims.valuations.of(0)[0].astype("M8[D]").astype(str).tolist() == ["2020-12-31", "2021-12-31"]
    picked = claims.take(np.array([1, 1, 0]))
    assert picked.ids.tolist() == [b"A-1", b"A-1", b"B-2"] and picked.valuations.of(2)[1].tolist() == [0, 250]


def test_valuations_without_a_column_are_ranked_and_payments_have_none(tmp_path):
    text = "Claim no,Amount,Storm\nA,10,\nB,5,\nA,30,Ciara\nA,35,\n"
    ranked = claims_of(study_of(tmp_path, text, **COLUMNS, repeats="valuations"))
    assert [part.tolist() for part in ranked.valuations.of(1)] == [[1, 2, 3], [10, 30, 35]]
    paid = claims_of(study_of(tmp_path, text, **COLUMNS, repeats="payments"))
    assert (paid.amounts.tolist(), paid.events.tolist(), paid.valuations) == ([75, 5], [b"Ciara", b""], None)


def test_the_forecast_says_that_it_ignores_events_and_a_shared_copy_keeps_them_unnamed(tmp_path):
    study = study_of(tmp_path, **COLUMNS)
    write_shared_project(Project(study), tmp_path / "shared.lundberg", tmp_path, SILENT)
    shared = read_project(tmp_path / "shared.lundberg", tmp_path).study
    first, second, third = claims_of(shared).events.tolist()
    assert first == second != b"Ciara" and third == b"" and b"A-1" not in shared.claims_file.read_bytes()
    for columns in (COLUMNS, {"claim_id": "Claim no"}):
        figures = run_study({"data": columns, "forecast": {"paths": 1024}}, study.claims_file)
        assert ("events_ignored" in codes(figures["forecast"])) == ("event" in columns)
