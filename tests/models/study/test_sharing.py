import zipfile

import numpy as np
import pytest
import xlsxwriter

from models import run_study
from models.core.notices import Refusal
from models.study import sharing
from models.study.project import Project, write_project
from models.study.sharing import write_shared_project
from models.study.study_file import study_from_json
from tests.support import PROJECT, public_data

HEADINGS = ["Claimant", "Claim no", "Date of loss", "Reported", "Cover", "Paid (k€)", "Reserve (k€)", "Capped"]
FIGURES = ("claims", "total", "largest", "rate", "years", "truncation", "censored", "currency", "unit", "history")


def rows():
    rng = np.random.default_rng(3)
    days = np.datetime64("2018-01-01") + np.sort(rng.integers(0, 1826, 300))
    yield ["Loss run of Acme"]
    yield HEADINGS
    for at, day in enumerate(days):
        cover = "Theft" if at < 40 or at % 2 else "Fire"  # Fire alone would give a shorter period
        amounts = np.round(rng.lognormal(2, 1, 2), 2).tolist()
        yield [
            f"Dupont {at}",
            f"SECRET-{at}",
            str(day),
            str(day + rng.integers(200)),
            cover,
            *amounts,
            int(at % 50 == 0),
        ]


@pytest.fixture(params=["csv", "xlsx"])
def source(request, tmp_path):
    path = tmp_path / f"Acme.{request.param}"
    if request.param == "csv":
        path.write_text("\n".join(";".join(map(str, row)).replace(".", ",") for row in rows()), encoding="utf-8")
    else:
        with xlsxwriter.Workbook(path) as book:
            sheet = book.add_worksheet("Acme")
            for at, row in enumerate(rows()):
                sheet.write_row(at, 0, row)
    return path


def shared_and_whole(folder, **data):
    project = Project(study_from_json({"data": data}, PROJECT))
    write_shared_project(project, folder / "shared.lundberg", folder)
    write_project(project, folder / "whole.lundberg")
    both = (run_study(folder / name)["data"] for name in ("shared.lundberg", "whole.lundberg"))
    return ({key: figures[key] for key in FIGURES} for figures in both)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"cover": "Fire"},
        {"claim_id": "Claim no", "censored": "Capped", "report_date": "Reported"},
        {"truncation": 10, "index_rate": 0.03, "start": 2019, "history": [{"year": 2020, "exposure": 5}]},
    ],
)
def test_a_shared_copy_names_nobody_and_gives_the_same_claims(source, tmp_path, options):
    shared, whole = shared_and_whole(tmp_path, file=str(source), amount="Paid (k€) + Reserve (k€)", **options)
    assert shared == whole
    with zipfile.ZipFile(tmp_path / "shared.lundberg") as archive:
        content = b"".join(map(archive.read, archive.namelist()))
    assert not any(word in content for word in (b"Dupont", b"SECRET", b"Acme"))
    assert {path.name for path in tmp_path.iterdir()} == {source.name, "shared.lundberg", "whole.lundberg"}


@pytest.mark.parametrize("name", ["danish_fire.csv", "secura_re.csv"])
def test_a_shared_copy_of_public_claims_gives_the_same_claims(tmp_path, name):
    shared, whole = shared_and_whole(tmp_path, file=str(public_data(name)))
    assert shared == whole


def test_a_copy_that_would_give_other_claims_is_not_saved(source, tmp_path, monkeypatch):
    monkeypatch.setattr(sharing, "_CHOICES", ())
    with pytest.raises(Refusal, match="would not give the same claims"):
        shared_and_whole(tmp_path, file=str(source), amount="Paid (k€)", truncation=10)
    assert list(tmp_path.iterdir()) == [source]
