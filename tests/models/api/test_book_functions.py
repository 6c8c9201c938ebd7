import tempfile

import numpy as np
import pandas as pd
import pytest

import models
from tests.support import codes

RNG = np.random.default_rng(4)
YEARS = np.repeat(np.arange(2014, 2022), 25)
CLAIMS = pd.DataFrame({"year": YEARS, "amount": 1000 * RNG.pareto(3, len(YEARS))})
HISTORY = pd.DataFrame({"exposure": [100.0] * 8 + [120.0]}, index=pd.Index(range(2014, 2023), name="year"))
LAYER = {"retention": 2000, "limit": 3000, "reinstatements": [1]}
QUICK = {"paths": 16_384}


@pytest.mark.usefixtures("short_side_runs")
def test_the_three_functions_give_the_figures_of_a_study():
    plan = {"premium": 2e4, "held": 1e4, "years": 2, "paths": 4096, "resamples": 10}
    study = {
        "data": {"history": HISTORY},
        "forecast": QUICK,
        "reinsurance": {"programmes": [{"name": "A", "layers": [LAYER], "quota_share": 0.2}], "in_force": "A"},
        "capital": plan,
    }
    wanted = models.run_study(study, data=CLAIMS)
    book = models.forecast(CLAIMS, history=HISTORY, **QUICK)
    assert (book.year, book.var.tolist()) == (2022, wanted["forecast"]["var"])
    assert book.claims == pytest.approx(30, rel=0.05)
    assert book.track_record["actual"].notna().all() and len(book.track_record)
    priced = models.price_programme(book, LAYER, quota_share=0.2, book_premium=2e4)
    (programme,) = wanted["reinsurance"]["programmes"]
    assert priced.layers["premium"][0] == programme["layers"][0]["premium"]
    assert priced.table["net_var"].tolist() == programme["net"]["var"]
    found = models.capital(models.price_programme(book, LAYER, quota_share=0.2), **plan)
    assert (found.required, found.required_net) == (wanted["capital"]["required"], wanted["capital"]["net"]["required"])
    assert found.plan["ruin"].tolist() == wanted["capital"]["ruin"]
    assert "assumed_limit" in codes(vars(found))


@pytest.mark.usefixtures("short_side_runs")
def test_a_known_book_agrees_with_the_exact_law_and_touches_no_file(monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    law = models.fit_tail(CLAIMS["amount"], 500).law
    book = models.forecast(frequency=10, severity=law, limit=8000, **QUICK)
    exact = models.yearly_loss(10, book.law).var[0.995]
    assert book.law.upper == 8000
    assert book.table["var_lower"][0.995] < exact < book.table["var_upper"][0.995]
    assert models.capital(book, premium=5000).required == pytest.approx(book.var[0.995] - 5000)
    assert models.forecast(CLAIMS["amount"].to_numpy(), years=8, **QUICK).claims == pytest.approx(25, rel=0.05)


@pytest.mark.usefixtures("short_side_runs")
def test_typed_lines_need_no_forecast():
    line = {"frequency": {"family": "poisson", "mean": 5}, "severity": {"family": "exponential", "scale": 10}}
    found = models.capital(lines=[{"name": "A", **line}, {"name": "B", **line}])
    assert found.lines["tvar_share"].sum() == pytest.approx(found.tvar, rel=0.01)


def test_claims_are_not_taken_for_a_forecast():
    with pytest.raises(models.Refusal, match="not a forecast"):
        models.price_programme(CLAIMS, LAYER)
