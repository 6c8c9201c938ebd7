import numpy as np
import pytest

import models
from tests.studies.simulated_years import PROGRAMMES, TAILS, Truth, coverage

HEAVY = {"frequency": {"family": "poisson", "mean": 8}, "severity": {"family": "gpd", "xi": 0.8, "sigma": 5e4}}


def collective(**keys):
    return models.run_study({"collective": keys})["collective"]


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.usefixtures("coarse_grids")
def test_a_treaty_takes_off_no_more_than_it_pays_and_adds_nothing(seed):
    layer = {"retention": 2e5, "limit": 3e5, "annual_limit": 5e5}
    found = collective(**HEAVY, layer=layer, levels=[0.9, 0.995, 0.999], seed=seed, paths=20_000)
    gaps = [np.subtract(found["gross"][name], found["net"][name]) for name in ("var", "tvar")]
    for reduction in (np.array(found["var_reduction"]), *gaps):
        assert (reduction > 0).all() and (reduction <= 5e5 + 1e-6).all()


def test_the_limits_of_a_tvar_without_a_variance_are_close_and_hold():
    book = {"frequency": {"family": "poisson", "mean": 3}, "severity": {"family": "lomax", "shape": 1.3, "scale": 1e3}}
    layer, asked = {"retention": 5e3, "limit": 2e4}, {"levels": [0.995], "view": "net"}
    (true,) = collective(**book, **asked, layer=layer)["tvar"]
    for seed in range(3):
        found = collective(**book, **asked, layer={**layer, "annual_limit": 2e5}, seed=seed, paths=40_000)
        assert 0.95 * true < found["tvar_lower"][0] < true < found["tvar_upper"][0] < 1.05 * true


@pytest.mark.parametrize("programme", PROGRAMMES)
def test_the_limits_hold_the_figures_of_the_joint_law(programme):
    truth = Truth(TAILS["Lomax, shape 2.5"], step=100.0)
    assert coverage(truth, *PROGRAMMES[programme], seeds=2, years=40_000).min() == 2
