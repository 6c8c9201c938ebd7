"""Every kind of treaty, against the list of all the years that three claims can make."""

import itertools
import math

import numpy as np
import pytest
from scipy import integrate, stats

from models.maths.laws.atomic import Atomic
from models.maths.laws.families.exponential import Exponential
from models.sections.collective.options import CollectiveOptions
from models.sections.collective.treaty_options import TreatyLayerOptions, TreatyStopLossOptions
from tests.models.maths.aggregate.oracles import GammaTotal
from tests.models.maths.aggregate.studies import GAMMA, collective, discrete, pareto, poisson
from tests.support import codes

CLAIMS = {0: 0.4, 2: 0.3, 7: 0.2, 15: 0.1}
LEVELS = np.array([0.5, 0.9, 0.99])
PLAIN, ANNUAL = {"retention": 4, "limit": 8}, {"retention": 4, "limit": 8, "annual_deductible": 2, "annual_limit": 11}


def every_year(layer, quota, stop_loss):
    terms = {"retention": math.inf, "limit": 0, "annual_deductible": 0, "annual_limit": math.inf, **(layer or {})}
    gross, net, weights = [], [], []
    for year in itertools.product(CLAIMS, repeat=3):
        in_layer = sum(min(max(claim - terms["retention"], 0), terms["limit"]) for claim in year)
        kept = (1 - quota) * (sum(year) - min(max(in_layer - terms["annual_deductible"], 0), terms["annual_limit"]))
        gross.append(sum(year))
        net.append(kept - (min(max(kept - stop_loss["retention"], 0), stop_loss["limit"]) if stop_loss else 0))
        weights.append(math.prod(CLAIMS[claim] for claim in year))
    losses = {"gross": np.array(gross, float), "net": np.array(net), "ceded": np.subtract(gross, net)}
    return {view: Atomic(loss, np.array(weights)) for view, loss in losses.items()}


@pytest.mark.parametrize("layer", [None, PLAIN, ANNUAL])
@pytest.mark.parametrize("quota", [0, 0.25])
@pytest.mark.parametrize("stop_loss", [None, {"retention": 9, "limit": 5}])
@pytest.mark.parametrize("view", ["ceded", "net"])
def test_each_view_of_each_treaty(layer, quota, stop_loss, view):
    found = collective(
        {"family": "fixed", "count": 3},
        discrete(list(CLAIMS), list(CLAIMS.values())),
        layer=layer,
        quota_share=quota,
        stop_loss=stop_loss,
        view=view,
        paths=40_000,
        levels=LEVELS.tolist(),
        at=[9],
        retentions=[3],
    )
    truth = every_year(layer, quota, stop_loss)[view]
    var = truth.quantile(LEVELS)
    wanted = {"tvar": var + truth.stop_loss(var) / (1 - LEVELS), "exceedance": truth.sf([9])}
    wanted |= {"stop_loss": truth.stop_loss([3]), "mean": truth.mean}
    simulated = "std_error" in found
    for name, value in wanted.items():
        allowed = 4 * np.array(found["std_error"][name]) if simulated else 0
        assert np.all(np.abs(found[name] - value) <= allowed + 1e-7), name
    assert np.all((found["var_lower"] <= var + 1e-12) & (var - 1e-12 <= found["var_upper"]))
    assert found["sd"] == pytest.approx(math.sqrt(truth.variance), rel=0.03 if simulated else 1e-6)
    if layer or quota or stop_loss:
        assert found["ceded"]["mean"] + found["net"]["mean"] == pytest.approx(found["gross"]["mean"], rel=1e-8)
        assert found["var_reduction"] == pytest.approx(np.subtract(found["gross"]["var"], found["net"]["var"]))


@pytest.mark.parametrize("seed", range(6))
def test_ceded_and_net_means_add_up_for_continuous_claims(seed):
    rng = np.random.default_rng(seed)
    layer = {"retention": rng.uniform(1, 10), "limit": rng.uniform(1, 30)}
    layer |= {"annual_deductible": rng.uniform(0, 5), "annual_limit": rng.uniform(5, 50)} if seed % 2 else {}
    rate, shape = rng.uniform(1, 50), rng.uniform(1.2, 4)
    found = collective(
        poisson(rate), pareto(shape), layer=layer, quota_share=0.2 * (seed % 3), paths=1000, levels=[0.9]
    )
    assert found["ceded"]["mean"] + found["net"]["mean"] == pytest.approx(rate * shape / (shape - 1), rel=1e-7)


def test_a_stop_loss_on_gamma_claims():
    truth = GammaTotal(stats.poisson(20), 2.0, 500.0)
    found = collective(
        poisson(20), GAMMA, stop_loss={"retention": 25e3, "limit": 1e4}, view="ceded", levels=[0.9, 0.999]
    )
    mean = truth.stop_loss(25e3) - truth.stop_loss(35e3)
    second = integrate.quad(lambda y: 2 * y * truth.sf(25e3 + y), 0, 1e4)[0]
    tvar = truth.tvar(0.9) - 25e3 - truth.stop_loss(35e3) / 0.1
    assert (found["mean"], found["sd"]) == pytest.approx((mean, math.sqrt(second - mean**2)), rel=1e-5)
    assert found["var"] == pytest.approx([truth.var(0.9) - 25e3, 1e4], rel=1e-5)
    assert found["tvar"] == pytest.approx([tvar, 1e4], rel=1e-5)
    assert found["tvar_lower"][0] <= tvar <= found["tvar_upper"][0]
    assert codes(found) == []


@pytest.mark.usefixtures("coarse_grids")
def test_which_views_keep_an_infinite_mean():
    def means(**treaty):
        found = collective(poisson(5), pareto(0.8), levels=[0.9], paths=1000, **treaty)
        return [found[view]["mean"] == "inf" for view in ("ceded", "net")]

    assert means(layer={"retention": 10, "limit": 50, "annual_deductible": 5}) == [False, True]
    assert means(layer={"retention": 10, "annual_deductible": 5}) == [True, False]
    assert means(layer={"retention": 10, "annual_limit": 500}) == [False, True]
    assert means(layer={"retention": 10, "limit": 50}, stop_loss={"retention": 100}) == [True, False]


def test_the_per_claim_law_leaves_out_annual_terms():
    options = CollectiveOptions(layer=TreatyLayerOptions(1.0, 2.0), quota_share=0.25)
    in_layer = math.exp(-1) - math.exp(-3)
    assert options.per_claim_law(Exponential(1.0), "net").mean == pytest.approx(0.75 * (1 - in_layer))
    assert options.per_claim_law(Exponential(1.0), "ceded").mean == pytest.approx(0.25 + 0.75 * in_layer)
    assert not options.has_annual_terms
    assert CollectiveOptions(layer=TreatyLayerOptions(1.0, annual_limit=5.0)).has_annual_terms
    assert CollectiveOptions(stop_loss=TreatyStopLossOptions(5.0)).has_annual_terms
