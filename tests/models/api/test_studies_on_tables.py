import json
import subprocess
import sys
import tempfile
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import models
from tests.support import PROJECT, codes, write_claims

RNG = np.random.default_rng(5)
AMOUNTS = RNG.lognormal(0, 2, 300)
DATES = np.datetime64("2015-01-01") + RNG.integers(0, 5 * 365, 300)


def without_reading(results):
    del results["data"]["reading"]
    return results


def test_a_table_gives_the_figures_of_the_same_file(tmp_path):
    study = {"tail": {"threshold": 5}, "collective": {"levels": [0.9]}}
    wanted = without_reading(models.run_study({"data": write_claims(tmp_path, AMOUNTS, DATES), **study}))
    frame = pd.DataFrame({"loss date": DATES, "paid": AMOUNTS})
    for data in (frame, frame.set_index("loss date"), pd.Series(AMOUNTS, pd.DatetimeIndex(DATES))):
        assert without_reading(models.run_study(study, data=data)) == wanted


@pytest.mark.parametrize(
    "amounts",
    [[1.234, 2.345], [1, 2, 3, 6], [2019.0, 2020.0, 2021.0], [1e-7, 3.3e22, 0.1 + 0.2], np.float32([0.1, 7])],
)
@pytest.mark.parametrize("wrap", [list, np.array, pd.Series, lambda values: np.reshape(values, (-1, 1))])
def test_every_amount_arrives_with_every_digit(amounts, wrap):
    found = models.run_study({}, data=wrap(amounts))["data"]
    assert (found["claims"], found["total"]) == (len(amounts), np.array(amounts, float).sum())


def test_a_study_made_for_another_file_reads_the_table(tmp_path):
    data = {"file": "absent.xlsx", "sheet": "A", "amount": "Coût", "decimal": ",", "separator": ";", "header_row": 4}
    path = tmp_path / "study.json"
    path.write_text(json.dumps({"data": {**data, "years": 2}}))
    frame = pd.DataFrame({"note": ['a "b"\tc\n', None], "Coût": [Decimal("1.5"), 2.125]})
    for given in (frame, [1.5, 2.125], pd.DataFrame({"Coût": ["1,5", "2,125"]})):
        found = models.run_study(path, data=given)["data"]
        assert (found["total"], found["rate"]) == (3.625, 1)


def test_missing_and_negative_amounts_have_the_notices_of_a_file():
    for data in (pd.Series([5, None, -1, 7], dtype="Float64"), np.ma.masked_equal([5, 99, -1, 7], 99)):
        found = models.run_study({}, data=data)["data"]
        assert found["total"] == 12 and {"unreadable_amounts", "negative_amounts"} <= set(codes(found))


@pytest.mark.parametrize("data", [[], pd.DataFrame(), np.ones((3, 2)), ["a"], 5.0, DATES, {"amount": [1]}])
def test_what_holds_no_amounts_is_refused(data):
    with pytest.raises(models.Refusal) as caught:
        models.run_study({}, data=data)
    assert caught.value.key == "data"


def test_no_copy_of_the_claims_stays_behind(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with pytest.raises(models.Refusal):
        models.run_study({"collective": {}}, data=AMOUNTS)
    assert not list(tmp_path.iterdir())


def test_claims_that_were_read_keep_their_years_threshold_and_caps(tmp_path):
    path = tmp_path / "claims.csv"
    path.write_text("year;cover;cost;capped\n2019;Fire;1 200,5;0\n2020;Theft;900;1\n2020;Fire;-3;0\n2021;Fire;50;0\n")
    options = {"truncation": 100, "censored": "capped"}
    with pytest.warns(UserWarning) as warned:
        claims = models.read_claims(path, **options)
    assert claims.to_dict("list") == {
        "amount": [1200.5, 900],
        "date": [pd.Timestamp("2019"), pd.Timestamp("2020")],
        "cover": ["Fire", "Theft"],
        "censored": [False, True],
    }
    assert any("egative" in str(warning.message) for warning in warned)
    wanted, again = models.run_study({"data": options}, path)["data"], models.run_study({}, claims)["data"]
    assert claims.attrs["notices"] == wanted["notices"]
    assert all(again[key] == wanted[key] for key in ("total", "rate", "truncation", "censored", "covers"))
    assert models.run_study({}, claims[claims["date"] < "2020"])["data"]["years"] == 1


def test_the_import_loads_nothing_heavy():
    code = "import sys, models; print([name for name in ('PySide6', 'scipy', 'pandas') if name in sys.modules])"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=PROJECT, text=True).strip() == "[]"
