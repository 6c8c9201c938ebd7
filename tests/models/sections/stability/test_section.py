import math

import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

from models.maths.laws.families.coxian import Coxian2
from models.maths.laws.families.discrete import Discrete
from models.maths.laws.families.exponential import Exponential
from models.maths.laws.families.gamma import Gamma
from models.maths.laws.layered import limited
from models.maths.stability.distance import WeightedVariation
from models.maths.stability.kalashnikov import Perturbation
from models.sections.stability.options import StabilityOptions
from models.sections.stability.section import SECTION
from tests.support import codes, run, write_claims

COXIAN = {"family": "coxian2", "rate1": 2, "rate2": 8, "p": 0.005}


def stability(**keys):
    return run(stability={"rate": 0.1, "premium": 5, "severity": COXIAN} | keys)["stability"]


def gamma_distance(shape, epsilon):
    """In closed form between the two crossings of the densities, for a mean of 1."""

    def log_ratio(x):
        return stats.gamma.logpdf(x, shape, scale=1 / shape) + x

    edges = np.array([0, optimize.brentq(log_ratio, 1e-9, 1), optimize.brentq(log_ratio, 1, 50), math.inf])
    own = (shape / (shape - epsilon)) ** shape * special.gammainc(shape, (shape - epsilon) * edges)
    return np.abs(np.diff(own + np.expm1((epsilon - 1) * edges) / (1 - epsilon))).sum()


@pytest.mark.parametrize("shape", [0.01, 0.3, 0.98, 1.05, 3, 2000])
@pytest.mark.parametrize("share", [0.01, 0.5, 0.9999])
def test_the_distance_of_a_gamma_law(shape, share):
    epsilon = share * min(shape, 1)
    found = math.exp(WeightedVariation(Gamma(shape, 1 / shape)).log(epsilon))
    assert found == pytest.approx(gamma_distance(shape, epsilon), rel=1e-6)


def test_atoms_count_whole():
    found = math.exp(WeightedVariation(Discrete((0.0, 4.0), (0.5, 0.5))).log(0.1))
    assert found == pytest.approx(0.5 + 0.5 * math.exp(0.4) + 1 / 0.8)
    law = limited(Exponential(1.0), 3.0)
    mean = 1 - math.exp(-3)

    def gap(x):
        return abs(math.exp(-0.8 * x) * (x < 3) - math.exp((0.2 - 1 / mean) * x) / mean)

    expected = integrate.quad(gap, 0, 3)[0] + integrate.quad(gap, 3, math.inf)[0] + math.exp(0.6 - 3)
    assert math.exp(WeightedVariation(law).log(0.2)) == pytest.approx(expected, rel=1e-6)


def test_the_published_bound():
    """Table 3.1 of Touazi et al. prints 0.0018."""
    figures = stability()
    assert figures["bound"] == pytest.approx(0.0018, abs=1e-4)
    assert figures["notices"] == []


def test_the_bound_follows_its_formula_with_a_changed_rate_and_premium():
    base, changed = stability(epsilon=0.5), stability(epsilon=0.5, changed_rate=0.102, changed_premium=4.95)
    mean = base["mean"]
    rho = 0.1 / ((0.1 + 5 * 0.5) * (1 - 0.5 * mean))
    distance = base["distance"] + 2 * math.log(1.02 / 0.99) / (1 - 0.5 * mean)
    assert changed["bound"] == pytest.approx(distance / ((1 - rho) * ((1 - rho) ** 2 - distance)))
    assert changed["true_gap"] == pytest.approx(mean * (0.102 / 4.95 - 0.02), rel=1e-3)


def coxian_ruin(law, rate, premium, capitals):
    """The matrix formula for phase-type claims."""
    phases = np.array([[-law.rate1, law.p * law.rate1], [0, -law.rate2]])
    start = -rate / premium * np.linalg.inv(phases)[0]
    roots, vectors = np.linalg.eig(phases - np.outer(phases.sum(axis=1), start))
    return np.exp(np.outer(capitals, roots)) @ (start @ vectors * np.linalg.solve(vectors, np.ones(2)))


@pytest.mark.parametrize("seed", range(6))
def test_the_gap_is_exact_and_the_best_bound_is_least_and_above_it(seed):
    rng = np.random.default_rng(seed)
    law, premium = Coxian2(2.0, rng.uniform(1.5, 12), rng.uniform(0, 0.05)), rng.uniform(1.0, 5)
    figures = stability(severity=COXIAN | {"rate2": law.rate2, "p": law.p}, premium=premium)
    capitals, share = np.linspace(0, 20, 20_001), 0.1 * law.mean / premium
    gaps = coxian_ruin(law, 0.1, premium, capitals) - share * np.exp((share - 1) * capitals / law.mean)
    assert figures["true_gap"] == pytest.approx(np.abs(gaps).max(), rel=1e-3)
    curve = Perturbation(0.1, premium, 0.1, premium).bound(law)
    least = min(curve.at(epsilon).bound or math.inf for epsilon in np.linspace(0, curve.reach, 400)[1:-1])
    assert figures["true_gap"] < figures["bound"] <= least < 1.001 * figures["bound"]


@pytest.mark.parametrize("law", [{"family": "exponential"}, {"family": "gamma", "shape": 1}])
def test_exponential_claims_are_at_no_distance(law):
    figures = stability(severity=law | {"scale": 0.7})
    assert 0 <= figures["true_gap"] <= figures["bound"] < 1e-12


@pytest.mark.parametrize("unit", [1e-6, 1e9])
def test_the_figures_do_not_depend_on_the_currency(unit):
    base = stability()
    scaled = stability(severity=COXIAN | {"rate1": 2 / unit, "rate2": 8 / unit}, premium=5 * unit)
    assert scaled["bound"] == pytest.approx(base["bound"], rel=1e-8)
    assert scaled["true_gap"] == pytest.approx(base["true_gap"], rel=1e-3)
    assert scaled["epsilon"] * unit == pytest.approx(base["epsilon"], rel=1e-4)


@pytest.mark.parametrize(
    ("keys", "also"),
    [
        ({"epsilon": 5}, []),
        ({"epsilon": 1e-5}, []),
        ({"premium": 0.04}, ["certain_ruin"]),
        ({"changed_rate": 20}, ["certain_ruin"]),
        ({"severity": {"family": "gamma", "shape": 0.9, "scale": 1}, "epsilon": 1.05}, []),
        ({"severity": {"family": "discrete", "values": [1], "probabilities": [1]}}, []),
        ({"severity": {"family": "lognormal", "mu": 0, "sigma": 1}, "kernel_study": {}}, ["study_unavailable"]),
        ({"severity": {"family": "lomax", "shape": 0.9, "scale": 1}}, ["infinite_mean"]),
    ],
)
def test_a_missing_bound_is_explained(keys, also):
    figures = stability(**keys)
    assert figures["bound"] is None
    assert sorted(codes(figures)) == sorted(["bound_unavailable", *also])


def test_certain_ruin_in_one_model_only_is_a_gap_of_one():
    assert stability(changed_rate=20)["true_gap"] == 1
    assert stability(premium=0.04)["true_gap"] == 0


def test_a_kernel_estimate_of_exponential_claims_has_a_bound(tmp_path):
    data = write_claims(tmp_path, np.random.default_rng(1).exponential(1000, 3000))
    figures = run(data=data, kernel={}, stability={"loading": 99})["stability"]
    assert 0 < figures["true_gap"] < figures["bound"] < 0.1


def test_the_study_is_seeded_and_averaging_lowers_the_bound():
    study = {"replications": 12, "estimators": ["gamma_modified"], "bandwidth": "reference"}
    first, again, other = (stability(kernel_study=study | {"seed": seed})["kernel_study"] for seed in (1, 1, 2))
    assert first == again != other
    averaged, single = first["gamma_modified"]["averaged"], first["gamma_modified"]["single"]
    assert 0.0018 < averaged["bound"] < single["median"] < single["upper"]
    assert averaged["mean"] == pytest.approx(0.5, rel=0.1)


def test_typed_options_need_no_claims():
    assert SECTION.needs(SECTION.standalone) == set()
    assert SECTION.needs(StabilityOptions()) == {"data", "kernel"}
