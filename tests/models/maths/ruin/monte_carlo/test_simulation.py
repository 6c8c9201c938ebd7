"""The simulators against the exact figures."""

import math

import numpy as np
import pytest

from models.maths.laws.atomic import Empirical
from models.maths.laws.families.coxian import Coxian2
from models.maths.laws.families.discrete import Discrete
from models.maths.laws.families.exponential import Exponential
from models.maths.laws.families.gamma import Gamma
from models.maths.laws.families.gpd import Gpd
from models.maths.laws.families.lognormal import Lognormal
from models.maths.laws.families.lomax import Lomax
from models.maths.laws.families.weibull import Weibull
from models.maths.laws.layered import Slice, layered, limited
from models.maths.laws.spliced import Spliced
from models.maths.ruin.adjustment_coefficient import adjustment_coefficient
from models.maths.ruin.exact import ruin_probability
from models.maths.ruin.monte_carlo.esscher_transform import esscher_transform
from models.maths.ruin.monte_carlo.sample_mean import SampleMean
from models.maths.ruin.monte_carlo.simulation import simulate, simulator_for
from models.maths.ruin.surplus import Surplus
from models.maths.ruin.terminal_deficit import terminal_deficit

CLAIMS = np.random.default_rng(0).gamma(2, 1, 400)
LIGHT = {
    "limited": limited(Lomax(1.5, 1), 8),
    "net": layered(Exponential(1), [Slice(0, 1), Slice(3, math.inf)]),
    "ceded": layered(Lognormal(0, 1), [Slice(1, 5)]),
    "discrete": Discrete((0.0, 1.0, 2.5), (0.2, 0.5, 0.3)),
    "empirical": Empirical(CLAIMS),
    "weibull": Weibull(2, 1e6),
    "coxian": Coxian2(2, 1, 0.1),
    "spliced": Spliced(Empirical(CLAIMS), Gpd(-0.2, 1.5, 3)),
}


def loaded(law, loading, rate=4.0):
    return Surplus(rate, law, (1 + loading) * rate * law.mean)


def assert_near(estimate, exact):
    assert abs(estimate.probability - exact) < 4 * estimate.std_error


@pytest.mark.parametrize(
    ("name", "method", "law", "capital", "horizon"),
    [
        ("monte_carlo", "monte_carlo", Gamma(2, 1), 5, 1),
        ("record_lows", "monte_carlo", Lognormal(0, 1), 12, None),
        ("esscher", "importance", Gamma(2, 1), 25, None),
        ("esscher", "importance", Gamma(2, 1), 60, 1),
        ("conditional", "importance", Lomax(2.5, 1), 300, None),
    ],
)
def test_intervals_cover_the_exact_value_at_their_nominal_rate(name, method, law, capital, horizon):
    surplus = loaded(law, 0.5)
    exact = ruin_probability(surplus, capital, horizon, width=1).value
    simulator = simulator_for(method, surplus, capital, horizon)
    assert simulator.method == name
    intervals = [simulator.work(np.random.default_rng(seed), 1500)[0].interval for seed in range(400)]
    assert 0.92 <= np.mean([low <= exact <= high for low, high in intervals]) <= 0.98


@pytest.mark.parametrize("name", LIGHT)
@pytest.mark.parametrize("horizon", [None, 3])
def test_esscher_sampling_of_any_light_tail(name, horizon):
    surplus = loaded(LIGHT[name], 0.6)
    capital = 15 / adjustment_coefficient(surplus)
    found = simulate(simulator_for("importance", surplus, capital, horizon), 8000, 1)
    assert_near(found.ruin, ruin_probability(surplus, capital, horizon, width=1).value)
    assert found.ruin.std_error < 0.05 * found.ruin.probability
    if horizon:
        assert_near(found.terminal, terminal_deficit(surplus, capital, horizon).probability)


@pytest.mark.parametrize("name", LIGHT)
def test_the_tabulated_tilt_has_the_generating_function_of_the_law(name):
    law = LIGHT[name]
    tilt = adjustment_coefficient(loaded(law, 3))
    assert esscher_transform(law, tilt).mgf == pytest.approx(law.mgf(tilt), rel=1e-5)


@pytest.mark.parametrize(
    ("surplus", "capital", "horizon", "paths"),
    [
        (Surplus(5, Lomax(0.2, 1), 1e4), 1e6, 2, 40_000),
        (Surplus(3, Discrete((0.1, 0.2), (0.5, 0.5)), 0.3), 0.3, 1, 40_000),
        (Surplus(2, Discrete((1.0, math.pi), (0.5, 0.5)), 5), 0, 1, 40_000),
        (Surplus(1.4e5, Exponential(1), 1.38e5), 2000, 1, 100),
    ],
)
def test_crude_paths_of_awkward_surpluses(surplus, capital, horizon, paths):
    found = simulate(simulator_for("monte_carlo", surplus, capital, horizon), paths, 2)
    assert_near(found.ruin, ruin_probability(surplus, capital, horizon, width=1).value)
    assert_near(found.terminal, terminal_deficit(surplus, capital, horizon).probability)


@pytest.mark.parametrize("capital", [0, 3, 40])
def test_esscher_sampling_where_the_premium_falls_short(capital):
    surplus = loaded(Gamma(2, 1), -0.3)
    found = simulate(simulator_for("importance", surplus, capital, 2), 10_000, 3)
    assert_near(found.ruin, ruin_probability(surplus, capital, 2, width=1).value)


@pytest.mark.parametrize(("method", "horizon"), [("monte_carlo", 1), ("monte_carlo", None), ("importance", 1)])
def test_the_seed_alone_decides_the_figures(method, horizon):
    simulator = simulator_for(method, loaded(Gamma(2, 1), 0.2), 5, horizon)
    one, three, other = (simulate(simulator, 5000, seed, threads=threads) for seed, threads in ((1, 1), (1, 3), (2, 1)))
    assert one == three
    assert one.ruin != other.ruin


def test_no_hit_is_a_bound():
    estimate = SampleMean.of_hits(0, 1000)
    assert estimate.probability is None
    assert (1 - estimate.interval[1]) ** 1000 == pytest.approx(0.05)


def test_the_deficit_of_short_paths_is_simulated_although_ruin_comes_early():
    surplus = Surplus(18.0, Gamma(0.852, 46.0), 3950.5536)
    found = simulate(simulator_for("importance", surplus, 317.84712, 3.71), 5000, seed=1)
    assert_near(found.terminal, 4.648039e-53)  # by the series over the number of claims


@pytest.mark.parametrize(
    ("law", "capital"), [(Weibull(0.7, 1), 150), (Lognormal(0, 1), 250), (Lomax(8, 1), 20), (Weibull(0.4, 1), 2000)]
)
def test_rare_ruin_by_many_moderate_claims_of_a_heavy_tail(law, capital):
    surplus = loaded(law, 0.2)
    exact = ruin_probability(surplus, capital, width=1).value
    simulator = simulator_for("importance", surplus, capital, None)
    estimates = [simulator.work(np.random.default_rng(seed), 500)[0] for seed in range(40)]
    assert exact < 1e-4
    assert sum(low <= exact <= high for low, high in (one.interval for one in estimates)) >= 34
    assert_near(sum(estimates[1:], estimates[0]), exact)


def test_esscher_sampling_is_kept_for_a_limit_that_no_claim_nears():
    assert simulator_for("importance", loaded(limited(Gamma(2, 1), 300), 0.2), 50, None).method == "esscher"
    assert simulator_for("importance", loaded(limited(Lognormal(0, 1), 1000), 0.5), 50, None).method == "conditional"
