import math

import numpy as np
import pytest
from scipy import optimize, signal

from models.core.notices import Refusal
from models.core.progress import SILENT
from models.maths.dependence.arma_fit import fit_arma, residual_estimate
from models.maths.dependence.counts import PoissonAr1Process, PoissonMa1Process
from models.maths.dependence.estimators import block_sums, empirical_root
from models.maths.dependence.filters import arma_filter, inverse_filter
from models.maths.dependence.linear import ArmaProcess
from models.sections.dependence.analysis import run as analyse
from models.sections.dependence.options import DependenceOptions
from tests.support import check_views, codes, inputs_with, run

NOISE_ROOT = optimize.brentq(lambda r: math.exp(-1.2 * r) / (1 - r) - 1, 0.01, 0.9, xtol=1e-15)
MODELS = [
    ArmaProcess(1, 1.2),
    ArmaProcess(1, 1.2, (0.3,)),
    ArmaProcess(1, 1.2, (-0.3,)),
    ArmaProcess(1, 1.2, (), (0.2,)),
    ArmaProcess(1, 1.2, (0.5, -0.2), (0.4,)),
    PoissonAr1Process(2, 1, 3.6, 0.3),
    PoissonMa1Process(2, 1, 3.2, 0.3),
]


def simulated(model, length, seed=1):
    return model.simulate(np.random.default_rng(seed), length, SILENT)


def dependence(**keys):
    return run(dependence=keys)["dependence"]


@pytest.mark.parametrize(("model", "factor"), list(zip(MODELS[:5], [1, 0.7, 1.3, 1 / 1.2, 0.7 / 1.4], strict=True)))
def test_linear_coefficients_follow_gerber(model, factor):
    assert model.coefficient() == pytest.approx(factor * NOISE_ROOT, rel=1e-12)


def test_count_coefficients_solve_their_equations():
    r = MODELS[5].coefficient()
    m = 1 / (1 - r)
    assert r > 0.01 and 2 * (m - 1) / (1 - 0.3 * m) == pytest.approx(3.6 * r)
    r = MODELS[6].coefficient()
    m = 1 / (1 - r)
    assert r > 0.01 and 2 * (0.7 * m + 0.3 * m * m - 1) == pytest.approx(3.2 * r)


@pytest.mark.parametrize("model", MODELS)
def test_block_coefficients_match_simulation_and_tend_to_the_exact_one(model):
    series = simulated(model, 200_000)
    for block in (1, 4):
        found = empirical_root(block_sums(series, block))
        assert found.value == pytest.approx(model.block_coefficient(block), abs=4 * found.std_error)
    assert model.block_coefficient(2000) == pytest.approx(model.coefficient(), rel=2e-3)


@pytest.mark.parametrize("length", [1, 2, 50, 65_537, 140_000])
def test_the_filter_matches_scipy_across_chunks(length):
    noise = np.random.default_rng(0).normal(size=length)
    series = arma_filter(noise, (0.5, -0.2, 0.1), (0.4,))
    np.testing.assert_allclose(series, signal.lfilter([1, 0.4], [1, -0.5, 0.2, -0.1], noise), atol=1e-12)
    np.testing.assert_allclose(inverse_filter(series, (0.5, -0.2, 0.1), (0.4,)), noise, atol=1e-12)


def test_the_root_of_two_values_is_the_gamblers_ruin():
    assert empirical_root(np.array([1.0, -1, -1, -1])).value == pytest.approx(math.log(3), rel=1e-11)


def test_the_fit_recovers_orders_and_weights():
    fit = fit_arma(simulated(MODELS[4], 50_000), None, None, SILENT)
    assert fit.ar + fit.ma == pytest.approx((0.5, -0.2, 0.4), abs=0.03)


def test_standard_errors_match_the_spread_between_samples():
    model = ArmaProcess(1, 1.15, (0.4,), (0.2,))
    samples = [simulated(model, 5000, seed) for seed in range(150)]
    for estimates in (
        [empirical_root(block_sums(series, 5)) for series in samples],
        [residual_estimate(series, fit_arma(series, 1, 1, SILENT)) for series in samples],
    ):
        spread = np.std([found.value for found in estimates])
        assert np.mean([found.std_error for found in estimates]) == pytest.approx(spread, rel=0.2)
    assert np.mean([found.value for found in estimates]) == pytest.approx(model.coefficient(), rel=0.04)


@pytest.mark.parametrize("unit", [1e-6, 1e9])
def test_estimates_do_not_depend_on_the_currency(unit):
    series = simulated(MODELS[1], 600)
    base, scaled = dependence(series=series.tolist()), dependence(series=(unit * series).tolist())
    for key in ("iid_estimate", "block_estimate", "arma_estimate", "block_std_error", "arma_std_error"):
        assert unit * scaled[key] == pytest.approx(base[key], rel=1e-8)


@pytest.mark.parametrize("series", [[-1, -2, -3], [1, 2, -1], [0, 0, 0], [-1, -1], [0.1, 0.2, -0.3], [-0.1, -0.2, 0.3]])
def test_a_series_without_profit_or_without_loss_has_no_coefficient(series):
    figures = dependence(series=series)
    assert figures["iid_estimate"] is figures["block_estimate"] is figures["arma_estimate"] is None
    assert "no_adjustment_coefficient" in codes(figures)


def test_blocks_may_lack_a_coefficient_that_single_periods_have():
    figures = dependence(series=[1, -2] * 20, block=2)
    assert figures["iid_estimate"] > 0 and figures["block_estimate"] is None
    assert "no_adjustment_coefficient" in codes(figures)


@pytest.mark.parametrize("model", [{"family": "iid", "premium": 100}, {"family": "poisson_ar1", "premium": 120}])
def test_an_unprofitable_model_is_noticed(model):
    figures = dependence(model=model, length=500)
    assert figures["exact"] is None and "no_adjustment_coefficient" in codes(figures)


def test_a_formula_beyond_the_domain_of_the_claims_is_noticed():
    model = {"family": "ma1", "scale": 1, "a": -0.5}
    assert "coefficient_overstated" in codes(dependence(model=model | {"premium": 2}, length=500))
    assert "coefficient_overstated" not in codes(dependence(model=model | {"premium": 1.2}, length=500))


@pytest.mark.parametrize(
    ("keys", "key"),
    [
        ({"model": {"family": "ar1", "a": 1}}, "model.a"),
        ({"model": {"family": "ma1", "a": -1}}, "model.a"),
        ({"model": {"family": "arma", "ar": [0.6, 0.5]}}, "model.ar"),
        ({"model": {"family": "poisson_ar1", "a": 1}}, "model.a"),
        ({"series": [1]}, "series"),
        ({"series": [1, -2], "block": 3}, "block"),
    ],
)
def test_impossible_requests_are_refused(keys, key):
    with pytest.raises(Refusal) as refused:
        dependence(**keys)
    assert refused.value.key == f"dependence.{key}"


def test_trends_and_heavy_tails_are_noticed():
    rng = np.random.default_rng(3)
    light = rng.exponential(size=1000) - 1.3
    assert codes(dependence(series=light.tolist())) == []
    assert "not_stationary" in codes(dependence(series=(light + np.linspace(-0.5, 0.5, 1000)).tolist()))
    assert "heavy_tail" in codes(dependence(series=(rng.pareto(2.2, 1000) - 1.3).tolist()))


def test_claims_make_a_series_of_whole_periods_with_the_empty_ones():
    dates = np.array(["2020-02-10", "2020-04-01", "2020-06-30", "2020-12-31", "NaT", "2021-01-05"], "datetime64[D]")
    period = (np.datetime64("2020-02-01"), np.datetime64("2021-01-31"))
    inputs = inputs_with([1, 2, 4, 8, 16, 32], dates=dates, period=period)
    result = analyse(inputs, DependenceOptions(period="quarter", premium=20), SILENT)
    assert result.series.tolist() == [1, -5, 3]
    assert result.notices[0].code == "claims_left_out"
    monthly = analyse(inputs, DependenceOptions(), SILENT)
    assert len(monthly.series) == 12 and monthly.series.sum() == pytest.approx(-0.2 * 47)
    check_views("dependence", monthly)


def test_undated_claims_are_refused_with_a_remedy():
    with pytest.raises(Refusal) as refused:
        analyse(inputs_with([1, 2]), DependenceOptions(), SILENT)
    assert refused.value.remedies[0].edits == {"dependence.source": "model"}
