"""Discretisations, the three exact methods, approximations and simulation."""

import math

import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

from models.core.notices import Refusal
from models.core.progress import SILENT
from models.maths.aggregate.approximations import APPROXIMATIONS
from models.maths.aggregate.convolution import convolution_survival
from models.maths.aggregate.counts import Binomial, MixedPoisson, NegativeBinomial, Poisson
from models.maths.aggregate.discretise import common_step, discretise, masses, rounded_mean
from models.maths.aggregate.fft import compound_survival, window_start
from models.maths.aggregate.panjer import panjer_survival
from models.maths.aggregate.portfolio import Moments, Portfolio
from models.maths.aggregate.simulation import simulate
from models.maths.laws.families.discrete import Discrete
from models.maths.laws.families.exponential import Exponential
from models.maths.laws.families.gamma import Gamma
from models.maths.laws.families.lognormal import Lognormal
from models.maths.laws.layered import limited
from models.maths.laws.mixture import Mixture
from models.maths.treaties.treaty import Treaty
from tests.models.maths.aggregate.oracles import GammaTotal
from tests.models.maths.aggregate.studies import GAMMA, collective, discrete, pareto, poisson
from tests.support import codes

TRUTH = GammaTotal(stats.poisson(20), 2.0, 500.0)
K = np.arange(400)
COUNTS = [
    (Poisson(7.5), stats.poisson.pmf(K, 7.5)),
    (NegativeBinomial(6, 0.7), stats.nbinom.pmf(K, 0.7, 0.7 / 6.7)),
    (Binomial(25, 0.3), stats.binom.pmf(K, 25, 0.3)),
    (Binomial(9, 1.0), 1.0 * (K == 9)),
    (MixedPoisson((2, 20), (0.75, 0.25)), 0.75 * stats.poisson.pmf(K, 2) + 0.25 * stats.poisson.pmf(K, 20)),
]


def test_each_discretisation_of_exponential_claims():
    nodes = 0.5 * np.arange(200)
    factors = {"round_up": 1, "round_down": math.exp(-0.5), "nearest": math.exp(-0.25), "mean": -2 * math.expm1(-0.5)}
    for rule, factor in factors.items():
        np.testing.assert_allclose(discretise(Exponential(1.0), 0.5, 200, rule), factor * np.exp(-nodes), rtol=1e-8)


@pytest.mark.parametrize("rule", ["mean", "nearest", "round_up", "round_down"])
def test_lattice_claims_stay_on_their_nodes(rule):
    found = masses(discretise(Discrete((0.3, 0.7), (0.4, 0.6)), 0.1, 9, rule))
    np.testing.assert_allclose(found, [0, 0, 0, 0.4, 0, 0, 0, 0.6, 0], atol=1e-14)


def test_the_mean_is_kept_however_short_the_grid():
    law = Lognormal(0.0, 2.0)
    assert rounded_mean(law, discretise(law, 3.0, 10), 3.0, "mean") == pytest.approx(math.exp(2), rel=1e-13)


def test_common_step():
    assert common_step(np.array([0.3, 0.7, 12.1])) == 0.1
    assert common_step(np.array([750.0, 1250.0])) == 250
    assert common_step(np.random.default_rng(1).random(50)) is None


@pytest.mark.parametrize(("counts", "pmf"), COUNTS)
def test_count_laws(counts, pmf):
    mean = pmf @ K
    assert counts.cumulants == pytest.approx((mean, pmf @ (K - mean) ** 2, pmf @ (K - mean) ** 3), abs=1e-8)
    np.testing.assert_allclose(counts.pmf(1.0 * K), pmf, atol=1e-14)
    assert counts.sample(np.random.default_rng(1), 40_000).mean() == pytest.approx(mean, rel=0.03)
    assert counts.scaled(1.5).mean == pytest.approx(mean if pmf.max() == 1 else 1.5 * mean)


@pytest.mark.parametrize(("counts", "pmf"), COUNTS)
@pytest.mark.parametrize("seed", range(3))
def test_the_exact_methods_agree_with_the_plain_series(counts, pmf, seed):
    rng = np.random.default_rng(seed)
    nodes = int(rng.integers(100, 700))
    survival = discretise(Lognormal(rng.uniform(0, 3), rng.uniform(0.5, 2)), 1.0, nodes)
    power, total = np.eye(1, nodes)[0], np.zeros(nodes)
    for weight in pmf:
        total += weight * power
        power = np.convolve(power, masses(survival))[:nodes]
    wanted = 1 - np.cumsum(total)
    np.testing.assert_allclose(compound_survival([(counts, survival)]), wanted, atol=3e-9, rtol=0)
    np.testing.assert_allclose(convolution_survival(counts, survival), wanted, atol=1e-13, rtol=0)
    if counts.recursions:
        np.testing.assert_allclose(panjer_survival(counts, survival), wanted, atol=1e-12, rtol=0)


@pytest.mark.parametrize("rate", [744, 200_000])
def test_the_exact_methods_where_no_claim_is_too_unlikely_to_store(rate):
    counts, survival = Poisson(rate), np.eye(1, 20 * math.isqrt(rate))[0]
    start = window_start([(counts, survival)])
    wanted = stats.poisson.sf(start + np.arange(len(survival)), rate)
    assert start > 0 and stats.poisson.cdf(start - 1, rate) < 1e-17
    np.testing.assert_allclose(compound_survival([(counts, survival)], start), wanted, atol=1e-10, rtol=0)
    for method in (panjer_survival, convolution_survival):
        np.testing.assert_allclose(method(counts, survival, start), wanted, atol=1e-9, rtol=0)


@pytest.mark.parametrize(("method", "rate"), [("panjer", 0.3), ("panjer", 1e5), ("convolution", 20)])
def test_other_methods_reach_the_same_accuracy_on_their_own_grid(method, rate):
    truth, found = GammaTotal(stats.poisson(rate), 2.0, 500.0), collective(poisson(rate), GAMMA, method=method)
    assert found["var"] == pytest.approx([truth.var(level) for level in (0.9, 0.99, 0.995)], rel=5e-5)
    assert found["tvar"] == pytest.approx([truth.tvar(level) for level in (0.9, 0.99, 0.995)], rel=5e-5)
    assert codes(found) == []


@pytest.mark.parametrize("frequency", [{"family": "binomial", "n": 100, "p": 0.99}, {"family": "fixed", "count": 30}])
def test_panjer_gives_way_where_it_cannot_be_trusted(frequency):
    claims = discrete([1, 2, 7], [0.5, 0.3, 0.2])
    found = collective(frequency, claims, method="panjer")
    assert codes(found) == ["panjer_unavailable"]
    assert found["tvar"] == pytest.approx(collective(frequency, claims, method="convolution")["tvar"], rel=1e-8)


def test_a_typed_step_is_respected_and_its_error_stated():
    for rule, side in (("round_up", 1), ("round_down", -1), ("mean", 1)):
        found = collective(poisson(20), GAMMA, levels=[0.995], step=400, discretisation=rule)
        miss = found["var"][0] - TRUTH.var(0.995)
        assert found["grid"]["step"] == 400 and codes(found) == ["imprecise"]
        assert found["error"]["var"][0] == pytest.approx(side * miss, rel=1e-3)
        assert found["var_lower"][0] <= TRUTH.var(0.995) <= found["var_upper"][0]


def test_typed_nodes_get_a_step_that_reaches_the_var():
    found = collective(poisson(20), GAMMA, levels=[0.995], nodes=4096)
    assert found["grid"]["nodes"] == 4096
    assert found["var"] == pytest.approx([TRUTH.var(0.995)], rel=1e-4)


def test_a_short_grid_gives_its_lost_mass_and_no_figure_past_it():
    found = collective(poisson(20), GAMMA, step=30, nodes=1024, retentions=[1e4, 1e5])
    assert found["grid"]["lost_mass"] == pytest.approx(TRUTH.sf(30 * 1023.5), rel=1e-3)
    assert found["var"] == [pytest.approx(TRUTH.var(0.9), rel=1e-4), None, None]
    assert found["stop_loss"] == [pytest.approx(TRUTH.stop_loss(1e4), rel=1e-4), None]
    assert "grid_too_short" in codes(found)


def test_the_step_for_a_stated_stop_loss_error():
    # Thérond's exercise 2: for exponential claims the bound is λ h (1 − exp(−h))/4.
    wanted = optimize.brentq(lambda h: -h * math.expm1(-h) / 4 - 0.1, 0.1, 5)
    found = collective(poisson(20), {"family": "exponential", "scale": 1}, stop_loss_error=0.1, retentions=[20])
    assert found["grid"]["step"] == pytest.approx(wanted, rel=2e-3)
    miss = found["stop_loss"][0] - GammaTotal(stats.poisson(20), 1.0, 1.0).stop_loss(20)
    assert 0 < miss <= found["grid"]["stop_loss_error_bound"] <= 2


@pytest.mark.parametrize(
    ("options", "key"),
    [
        ({"nodes": 2**23}, "nodes"),
        ({"step": 1e-5}, "step"),
        ({"severity": pareto(2), "step": 1e-3, "nodes": 2**21, "method": "panjer"}, "method"),
        ({"severity": pareto(0.9), "stop_loss_error": 0.01}, "stop_loss_error"),
        ({"severity": pareto(0.005)}, "severity"),
        ({"frequency": poisson(1e8), "method": "monte_carlo", "paths": 10**6}, "paths"),
    ],
)
def test_what_cannot_be_computed_is_refused(options, key):
    with pytest.raises(Refusal) as refusal:
        collective(**{"frequency": poisson(20), "severity": GAMMA, **options})
    assert refusal.value.key == f"collective.{key}"


def test_approximations_against_their_formulas():
    mean, sd, skew, x = 100.0, 20.0, 0.7, 140.0
    z = optimize.brentq(lambda z: z + skew * (z * z - 1) / 6 - 2, 0, 5)
    shape, y = 25.0, x / 4
    series = y**2 / special.gamma(shape + 3) - 2 * y / special.gamma(shape + 2) + 1 / special.gamma(shape + 1)
    wanted = {
        "normal": stats.norm.sf(2),
        "normal_power": stats.norm.sf(z),
        "translated_gamma": stats.pearson3.sf(x, skew, mean, sd),
        "bowers": stats.gamma.sf(y, shape) + (skew * 5**3 - 2 * shape) / 6 * math.exp(-y) * y**shape * series,
    }
    for name, method in APPROXIMATIONS.items():
        law = method(Moments(mean, sd, skew))
        assert law.sf(x) == pytest.approx(wanted[name], rel=1e-10)
        assert law.isf(wanted[name]) == pytest.approx(x, rel=1e-10)
        assert law.stop_loss(x) == pytest.approx(integrate.quad(lambda t, law=law: float(law.sf(t)), x, 900)[0])


def test_an_approximation_reports_its_measured_error():
    found = collective(poisson(20), GAMMA, method="normal", levels=[0.995])
    assert found["var"] == pytest.approx([stats.norm.ppf(0.995, 20_000, math.sqrt(3e7))])
    assert found["error"]["var"] == pytest.approx([TRUTH.var(0.995) - found["var"][0]], rel=1e-5)
    assert codes(found) == ["approximate"]


@pytest.mark.parametrize(("method", "shape"), [("normal", 1.5), ("bowers", 2.5), ("translated_gamma", 2.5)])
@pytest.mark.usefixtures("coarse_grids")
def test_an_approximation_that_needs_an_infinite_moment_is_unavailable(method, shape):
    found = collective(poisson(20), pareto(shape), method=method, levels=[0.9], at=[50])
    assert found["var"] == found["tvar"] == found["cdf"] == [None]
    assert found["skewness"] == "inf" and "approximation_unavailable" in codes(found)


def test_exact_moments_of_a_compound_negative_binomial():
    counts = stats.nbinom(4, 4 / 34)
    shapes = 2.0 * K
    first, second, third = (counts.pmf(K) @ special.poch(shapes, order) for order in (1, 2, 3))
    sd = math.sqrt(second - first**2)
    wanted = (first, sd, (third - 3 * first * sd**2 - first**3) / sd**3)
    assert Portfolio.of(NegativeBinomial(30, 4), Gamma(2.0, 1.0)).moments == pytest.approx(wanted, rel=1e-9)


@pytest.mark.usefixtures("coarse_grids")
def test_simulated_errors_match_the_spread_over_seeds():
    asked = {"levels": [0.9], "at": [25_000], "retentions": [25_000], "method": "monte_carlo", "paths": 2000}
    truth = {"var": TRUTH.var(0.9), "tvar": TRUTH.tvar(0.9), "exceedance": TRUTH.sf(25e3)}
    truth["stop_loss"] = TRUTH.stop_loss(25e3)
    runs = [collective(poisson(20), GAMMA, seed=seed, **asked) for seed in range(25)]
    for name, value in truth.items():
        scores = np.array([(found[name][0] - value) / found["std_error"][name][0] for found in runs])
        assert 0.6 < math.sqrt(np.mean(scores**2)) < 1.5, name


def test_simulation_does_not_depend_on_threads_and_splits_long_years():
    def years(threads):
        return simulate(Poisson(150_000), Discrete((1.0, 3.0), (0.5, 0.5)), Treaty(), 12, 4, SILENT, threads).outside

    np.testing.assert_array_equal(years(1), years(3))
    assert np.abs(years(1) - 300_000).max() < 4 * math.sqrt(5 * 150_000)


@pytest.mark.usefixtures("coarse_grids")
def test_simulation_says_when_it_is_too_short_or_too_heavy():
    found = collective(poisson(2), pareto(1.5), method="monte_carlo", paths=1000)
    assert {"few_tail_years", "unreliable_std_error"} <= set(codes(found))
    assert collective(poisson(2), pareto(0.8), method="monte_carlo", paths=1000, levels=[0.9])["tvar"] == ["inf"]


@pytest.mark.parametrize(
    "law",
    [
        Gamma(0.3, 5000.0),
        Gamma(4000.0, 1.0),
        limited(Gamma(2.0, 3000.0), 4321.5),
        Mixture([Gamma(2.0, 3000.0), Discrete((1024.0, 7000.3), (0.5, 0.5))], [1 - 1e-7, 1e-7]),
        Discrete(tuple(np.arange(1.0, 9000.0, 8)), (1 / 1125,) * 1125),
    ],
)
def test_a_long_grid_has_the_averages_of_the_limited_mean(law):
    edges = np.arange(10_001.0)
    assert discretise(law, 1.0, 10_000) == pytest.approx(np.diff(law.limited_mean(edges)), abs=3e-10)


def test_a_mixed_poisson_total_is_the_mixture_of_its_poisson_totals():
    counts, claim = MixedPoisson((60.0, 400.0, 3000.0), (0.2, 0.5, 0.3)), discretise(Gamma(2.0, 2.0), 1.0, 16_384)
    parts = sum(
        p * compound_survival([(Poisson(rate), claim)]) for rate, p in zip(counts.rates, counts.weights, strict=True)
    )
    assert compound_survival([(counts, claim)]) == pytest.approx(parts, abs=1e-10)
