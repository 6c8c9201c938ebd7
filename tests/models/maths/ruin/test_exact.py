"""The exact figures against closed forms, series and each other."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from models.core.progress import SILENT, Cancelled, Progress
from models.maths.laws.atomic import Empirical
from models.maths.laws.families.discrete import Discrete
from models.maths.laws.families.exponential import Exponential
from models.maths.laws.families.gamma import Gamma
from models.maths.laws.families.lognormal import Lognormal
from models.maths.laws.families.lomax import Lomax
from models.maths.laws.layered import limited
from models.maths.laws.mixture import Mixture
from models.maths.ruin.adjustment_coefficient import adjustment_coefficient
from models.maths.ruin.exact import exact_method, required_capital, ruin_probability
from models.maths.ruin.premium import required_premium
from models.maths.ruin.ruin_curve import approximate_ruin, ruin_curve
from models.maths.ruin.surplus import Surplus
from models.maths.ruin.terminal_deficit import terminal_deficit
from tests.models.maths.ruin import references

UNIT_CLAIMS = Discrete((1.0,), (1.0,))


def loaded(law, loading, rate=1.0):
    return Surplus(rate, law, (1 + loading) * rate * law.mean)


def assert_holds(estimate, truth, rel=1e-4):
    assert estimate.value == pytest.approx(truth, rel=rel, abs=0)
    assert estimate.lower <= truth <= estimate.upper


@pytest.mark.parametrize("loading", [0.001, 0.2, 10])
@pytest.mark.parametrize(("unit", "probability"), [(1e-6, 0.05), (1e9, 1e-15), (1, 1e-60)])
def test_the_grid_agrees_with_the_exponential_formula(loading, unit, probability):
    surplus = loaded(Gamma(1, unit), loading)  # not the family that has the formula built in
    capital = -math.log(probability * (1 + loading)) * (1 + loading) / loading * unit
    assert_holds(ruin_probability(surplus, capital, width=0.1), probability)
    assert_holds(required_capital(surplus, probability, width=0.1), capital, 1e-5)
    assert required_capital(loaded(Exponential(unit), loading), probability).value == pytest.approx(capital)
    assert adjustment_coefficient(surplus) == pytest.approx(loading / (1 + loading) / unit, rel=1e-9)


@pytest.mark.parametrize("capital", [0, 0.01, 3, 2000, 3e5])
def test_claims_of_two_far_scales(capital):
    law = Mixture([Exponential(1), Exponential(1000)], [0.999, 0.001])
    truth = references.mixed_exponential_ruin([0.999, 0.001], [1, 0.001], 0.1, capital)
    found = ruin_probability(loaded(law, 0.1), capital)
    assert found.value == pytest.approx(truth, rel=1e-5, abs=0)
    assert found.lower * (1 - 1e-12) <= truth <= found.upper * (1 + 1e-12)


@pytest.mark.parametrize(("share", "capital"), [(0.75, 0.5), (0.75, 1), (0.75, 7.25), (0.125, 1), (0.125, 11)])
def test_claims_of_one_amount_for_ever(share, capital):
    truth = references.unit_claims_ultimate_ruin(share, capital)
    assert_holds(ruin_probability(Surplus(share, UNIT_CLAIMS, 1), capital), truth)


@pytest.mark.parametrize(("shape", "capital"), [(1.5, 1e30), (3, 1e8), (20, 1e8)])
def test_far_in_a_heavy_tail_one_claim_ruins(shape, capital):
    truth = (1 + capital) ** (1 - shape) / 0.25
    assert_holds(ruin_probability(loaded(Lomax(shape, 1), 0.25), capital, width=0.1), truth)


@pytest.mark.parametrize(
    ("rate", "shape", "loading", "capital", "horizon"),
    [
        (0.01, 2, 0.2, 0, 0.01),
        (0.01, 2, 10, 30, 0.01),
        (1, 1, 0.001, 0, 300),
        (6, 8, -1 / 6, 2.5, 1),
        (7, 4, 4.36, 18.75, 1),
        (1, 400, 0.1, 0.1, 0.82),
        (3, 1, -0.99, 5, 1),
        (100, 1, 0.2, 150, 5),
        (6000, 1, -0.25, 1900, 1),
    ],
)
def test_a_horizon_against_series(rate, shape, loading, capital, horizon):
    surplus = loaded(Gamma(shape, 1 / shape), loading, rate)
    truth = references.gamma_ruin(rate, shape, 1 / shape, surplus.premium, capital, horizon)
    assert_holds(ruin_probability(surplus, capital, horizon, width=0.1), truth)
    deficit = references.gamma_deficit(rate, shape, 1 / shape, capital + surplus.premium * horizon, horizon)
    assert terminal_deficit(surplus, capital, horizon).probability == pytest.approx(deficit, rel=1e-4, abs=0)
    if capital:
        assert_holds(required_capital(surplus, truth, horizon, width=0.1), capital)


@pytest.mark.parametrize(("loading", "capital"), [(-0.3, 30_020_000), (0.0001, 60_000)])
def test_the_deficit_after_a_hundred_million_claims(loading, capital):
    surplus = loaded(Gamma(1, 1), loading, 1e5)
    truth = references.gamma_deficit(1e5, 1, 1, capital + surplus.premium * 1000, 1000)
    assert terminal_deficit(surplus, capital, 1000).probability == pytest.approx(truth, rel=1e-4)


@pytest.mark.parametrize(
    ("rate", "premium", "capital", "horizon", "method"),
    [(1, 1, 1, 1, "seal"), (1, 1, 15, 1, "seal"), (5, 6, 2.5, 2, "seal"), (100, 105, 12, 8, "laplace")],
)
def test_claims_of_one_amount_within_a_horizon(rate, premium, capital, horizon, method):
    surplus = Surplus(rate, UNIT_CLAIMS, premium)
    assert exact_method(surplus, capital, horizon) == method
    truth = references.unit_claims_ruin(rate, premium, capital, horizon)
    assert_holds(ruin_probability(surplus, capital, horizon, width=0.1), truth)
    deficit = stats.poisson.sf(math.floor(capital + premium * horizon), rate * horizon)
    assert terminal_deficit(surplus, capital, horizon).probability == pytest.approx(deficit, rel=1e-8, abs=0)
    required = required_capital(surplus, truth, horizon, width=0.1)
    assert_holds(required, capital, max(1e-4, required.relative_error))


def test_a_total_that_just_uses_up_the_surplus_is_no_deficit():
    law, claims = limited(Exponential(1), 1.0), 0.01
    two = 2 / math.e  # two claims pass the limit just when they would without it
    lower = stats.poisson.pmf(2, claims) * two
    found = terminal_deficit(Surplus(claims, law, 0.5), 0.5, 1).probability
    assert lower < found < lower + stats.poisson.sf(2, claims)


@pytest.mark.parametrize("shape", [0.6, 2.5])
def test_a_heavy_tail_within_a_horizon_needs_no_mean(shape):
    law, capital = Lomax(shape, 1), 1e20
    surplus, truth = Surplus(10, law, 30), 10 * 2 * capital**-shape
    assert_holds(ruin_probability(surplus, capital, 2, width=0.1), truth)
    assert terminal_deficit(surplus, capital, 2).probability == pytest.approx(truth, rel=1e-4, abs=0)


@pytest.mark.parametrize("seed", range(4))
def test_ruin_falls_with_capital_and_rises_with_the_horizon_to_its_limit(seed):
    rng = np.random.default_rng(seed)
    law = [Lognormal(0, 1), Empirical(rng.pareto(2, 300) + 1), limited(Lomax(0.9, 1), 40), Gamma(0.2, 3)][seed]
    surplus = loaded(law, rng.uniform(0.1, 0.5), 20)
    capitals = law.mean * np.array([0, 1, 4, 20])
    table = np.array([ruin_curve(surplus, capitals, horizon) for horizon in (0.02, 0.3, 4, 2000, None)])
    assert (np.diff(table, axis=1) < 0).all()
    assert (np.diff(table[:-1], axis=0) > 0).all()
    assert table[-2] == pytest.approx(table[-1], rel=1e-3)


@pytest.mark.parametrize("horizon", [None, 2])
def test_the_required_premium_meets_the_target(horizon):
    surplus = loaded(Lognormal(8, 1), 0.2, 50)
    premium = required_premium(surplus, 6e4, 0.005, horizon)
    found = ruin_probability(replace(surplus, premium=premium), 6e4, horizon, width=1)
    assert found.value == pytest.approx(0.005, rel=1e-4)


def test_the_required_premium_at_its_limits():
    surplus = loaded(Exponential(1), 0.2)
    assert required_premium(surplus, 0, 0.01) == pytest.approx(100, rel=1e-5)
    assert required_premium(surplus, 50, 0.01, 1) == 0
    assert required_premium(Surplus(1, Lomax(0.9, 1), 5), 50, 0.01) == math.inf


@pytest.mark.parametrize(
    ("law", "loading", "horizon"),
    [(Lomax(1.3, 1), 0.01, None), (Gamma(2, 1), 0.003, None), (Lognormal(0, 1), 0.2, 1), (Gamma(2, 1), -0.2, 10)],
)
def test_a_replicate_has_three_digits_however_bad_the_guess(law, loading, horizon):
    surplus = loaded(law, loading, 100)
    quick = approximate_ruin(surplus, 40, 0.01, horizon, [0, 5], guess=30)
    exact = [ruin_probability(surplus, capital, horizon, width=1).value for capital in (0, 5, 40)]
    assert [*quick.curve, quick.probability] == pytest.approx(exact, rel=2e-3)
    assert quick.required_capital == pytest.approx(required_capital(surplus, 0.01, horizon, width=1).value, rel=2e-3)


def test_a_replicate_may_mean_certain_ruin():
    quick = approximate_ruin(loaded(Gamma(2, 1), -0.01), 40, 0.01, None, [5])
    assert (quick.probability, quick.required_capital, *quick.curve) == (1, math.inf, 1)


def test_the_work_can_be_cancelled():
    surplus = loaded(Gamma(2, 1), 0.2)
    assert ruin_probability(surplus, 5, 1, SILENT, width=1).value > 0
    with pytest.raises(Cancelled):
        ruin_probability(surplus, 5, 1, Progress(is_cancelled=lambda: True))


@pytest.mark.parametrize("horizon", [100, 1000])
def test_the_deficit_of_claims_with_no_common_step_is_within_its_error(horizon):
    surplus = loaded(Discrete((1.0, math.pi), (0.5, 0.5)), 0.2)
    large = np.arange(3000)
    left = np.floor(math.pi + surplus.premium * horizon - large * math.pi + 1e-9)
    truth = stats.poisson.pmf(large, horizon / 2) @ stats.poisson.sf(left, horizon / 2)
    found = terminal_deficit(surplus, math.pi, horizon)
    assert abs(found.probability - truth) < found.error < 0.1 * truth
