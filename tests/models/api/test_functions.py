import math
import tempfile

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import models
from tests.support import codes

AMOUNTS = stats.lomax(2.5, scale=1000).rvs(800, random_state=3)


@pytest.fixture(scope="module")
def study():
    sections = {"severity": {}, "kernel": {"at": [500]}, "tail": {"threshold": 900}, "collective": {}}
    return models.run_study({"data": {"years": 40}, **sections, "ruin": {"capital": 3e4}}, data=AMOUNTS)


def test_the_functions_give_the_figures_and_notices_of_a_study_without_a_file(study, monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    fits, tail = models.fit_laws(AMOUNTS), models.fit_tail(pd.Series(AMOUNTS), np.int64(900), years=40)
    kernel = models.kernel_density(list(AMOUNTS), at=np.array([500]))
    loss, ruin = models.yearly_loss(20, tail.law), models.ruin_probability(20, tail, 3e4)
    assert list(fits.table.index) == study["severity"]["ranking"]
    assert fits.table.loc["gamma", "aic"] == study["severity"]["fits"]["gamma"]["aic"]
    assert (tail.xi, tail.sigma, tail.threshold) == (study["tail"]["xi"], study["tail"]["sigma"], 900)
    assert tail.return_levels["return_level"].tolist() == study["tail"]["return_levels"]
    assert kernel.density["pdf"].tolist() == study["kernel"]["pdf"]
    assert kernel.pdf(500) == pytest.approx(study["kernel"]["pdf"][0], rel=1e-3)
    assert loss.var.tolist() == study["collective"]["var"]
    assert ruin.probability == study["ruin"]["probability"]
    for name, found in {"severity": fits, "tail": tail, "kernel": kernel, "collective": loss, "ruin": ruin}.items():
        assert found.notices == [notice for notice in study[name]["notices"] if notice["code"] != "unavailable"]
        assert all(notice["message"] in repr(found) for notice in found.notices)


def test_the_fits_agree_with_scipy():
    xi, _, sigma = stats.genpareto.fit(AMOUNTS[AMOUNTS > 900] - 900, floc=0)
    tail = models.fit_tail(AMOUNTS, 900)
    assert (tail.xi, tail.sigma) == pytest.approx((xi, sigma), rel=1e-3)
    assert not tail.notices and tail.return_levels.empty
    mu = models.fit_laws(AMOUNTS, "lognormal").parameters.loc[("lognormal", "mu"), "estimate"]
    assert mu == pytest.approx(np.log(AMOUNTS).mean())


def test_truncated_and_capped_claims_are_fitted_as_such():
    capped = np.minimum(AMOUNTS, 3000)
    frame = pd.DataFrame({"amount": capped, "censored": AMOUNTS > 3000})
    scale = (capped[capped >= 200] - 200).sum() / ((AMOUNTS >= 200) & (AMOUNTS <= 3000)).sum()
    fits = models.fit_laws(frame, ["exponential"], truncation=200)
    assert fits.law.mean == pytest.approx(200 + scale)


def test_closed_forms():
    law = models.claim_size_law("exponential", scale=np.float32(100))
    ruin = models.ruin_probability(3, law, 500, loading=0.25)
    assert ruin.probability == pytest.approx(0.8 * math.exp(-1))
    geometric = {"family": "negative_binomial", "mean": 4, "size": 1}
    assert models.yearly_loss(geometric, law, 0.99).var[0.99] == pytest.approx(500 * math.log(80), rel=1e-5)


def test_a_laws_notices_follow_it():
    assert "no_tail_mass" in codes(vars(models.yearly_loss([3, 5, 4], models.kernel_density(AMOUNTS).law)))
    loss = models.yearly_loss(2, [100.0, 0.0, np.nan, -5.0], layer={"retention": 60})
    assert {"zero_amounts", "unreadable_amounts", "negative_amounts", "no_tail_mass"} <= set(codes(vars(loss)))
    assert loss.views.loc["mean"].tolist() == pytest.approx([200, 80, 120])


def test_an_infinite_figure_is_a_float():
    assert models.yearly_loss(1, {"family": "lomax", "shape": 0.8, "scale": 1}).tvar[0.99] == math.inf


@pytest.mark.parametrize(
    ("call", "key"),
    [
        (lambda: models.fit_tail(AMOUNTS, 1e9), "tail.threshold"),
        (lambda: models.fit_tail(AMOUNTS, treshold=1), "tail.treshold"),
        (lambda: models.fit_laws([0, -1]), "amounts"),
        (lambda: models.fit_laws(pd.DataFrame({"a": [1], "b": [2]})), "amounts"),
        (lambda: models.fit_laws(AMOUNTS, censored=[True]), "censored"),
        (lambda: models.yearly_loss(-1, AMOUNTS), "collective.frequency.mean"),
        (lambda: models.yearly_loss(1, {"from": "tail"}), "collective"),
        (lambda: models.ruin_probability(1, AMOUNTS, 1, loading=0.1, premium=5), "ruin.premium"),
    ],
)
def test_refusals_name_their_cause(call, key):
    with pytest.raises(models.Refusal) as caught:
        call()
    assert caught.value.key == key
