"""Ruin within a horizon when the claim rate is random."""

import numpy as np
import pytest
from scipy import special

from models.maths.aggregate.counts import MixedPoisson, NegativeBinomial
from models.maths.laws.families.exponential import Exponential
from models.maths.laws.families.gamma import Gamma
from models.maths.laws.families.lomax import Lomax
from models.maths.laws.layered import limited
from models.maths.ruin.exact import required_capital, ruin_probability
from models.maths.ruin.mixed_poisson import StructureLaw
from models.maths.ruin.monte_carlo.simulation import simulate, simulator_for
from models.maths.ruin.premium import required_premium
from models.maths.ruin.surplus import Surplus
from models.maths.ruin.terminal_deficit import terminal_deficit
from tests.models.maths.ruin.references import gamma_ruin


def negative_binomial(rate, size, law, premium):
    return Surplus(rate, law, premium, StructureLaw.of(NegativeBinomial(rate, size)))


def test_it_matches_a_plain_simulation_of_negative_binomial_counts():
    rng, paths, horizon = np.random.default_rng(5), 60_000, 2.0
    counts = rng.negative_binomial(3, 3 / (3 + 5 * horizon), paths)
    happens = np.arange(counts.max()) < counts[:, None]
    times = np.sort(np.where(happens, rng.uniform(0, horizon, happens.shape), horizon), axis=1)
    surpluses = 12 + 4 * times - np.cumsum(rng.pareto(2.5, happens.shape) * happens, axis=1)
    surplus = negative_binomial(5, 3, Lomax(2.5, 1), 4)
    for exact, simulated in (
        (ruin_probability(surplus, 12, horizon).value, np.mean(surpluses.min(axis=1) < 0)),
        (terminal_deficit(surplus, 12, horizon).probability, np.mean(surpluses[:, -1] < 0)),
    ):
        assert exact == pytest.approx(simulated, abs=3.5 * np.sqrt(exact / paths))


def test_a_few_rates_give_the_average_of_seals_formula():
    counts = MixedPoisson((0.0, 4.0, 9.0), (0.1, 0.6, 0.3))
    found = ruin_probability(Surplus(counts.mean, Gamma(2, 1), 12, StructureLaw.of(counts)), 10, 1)
    exact = 0.6 * gamma_ruin(4, 2, 1, 12, 10, 1) + 0.3 * gamma_ruin(9, 2, 1, 12, 10, 1)
    assert found.value == pytest.approx(exact, rel=1e-4)
    assert found.lower <= exact <= found.upper


@pytest.mark.parametrize(("rate", "size", "amount"), [(20, 4, 70), (20, 4, 200), (2, 0.1, 40), (30_000, 100, 40_000)])
def test_the_deficit_matches_the_series_over_the_count(rate, size, amount):
    counts = np.arange(1.0, 3 * amount + 200)
    exact = NegativeBinomial(rate, size).pmf(counts) @ special.gammaincc(counts, amount)
    found = terminal_deficit(negative_binomial(rate, size, Exponential(1), amount / 2), amount / 2, 1)
    assert found.probability == pytest.approx(exact, rel=3e-4)


def test_the_required_capital_and_premium_meet_the_target():
    surplus = negative_binomial(20, 4, Gamma(2, 1), 48)
    capital = required_capital(surplus, 0.005, 1)
    assert ruin_probability(surplus, capital.value, 1).value == pytest.approx(0.005, rel=1e-4)
    assert capital.lower < capital.value < capital.upper < 1.001 * capital.value
    assert required_premium(surplus, capital.value, 0.005, 1) == pytest.approx(48, rel=2e-3)


@pytest.mark.parametrize(("rate", "capital", "paths"), [(20, 15, 20_000), (1500, 300, 1000)])
def test_crude_paths_draw_a_rate_each(rate, capital, paths):
    surplus = negative_binomial(rate, 10, Exponential(1), 0.9 * rate)
    found = simulate(simulator_for("monte_carlo", surplus, capital, 1), paths, 1).ruin
    assert found.probability == pytest.approx(ruin_probability(surplus, capital, 1).value, abs=4 * found.std_error)


def test_a_limited_law_loses_nothing_by_its_nodes():
    law, counts = limited(Lomax(1.5, 1), 200), MixedPoisson((4.0, 9.0), (0.5, 0.5))
    exact = np.mean([ruin_probability(Surplus(rate, law, 15), 220, 1, width=1).value for rate in counts.rates])
    found = ruin_probability(Surplus(counts.mean, law, 15, StructureLaw.of(counts)), 220, 1)
    assert found.value == pytest.approx(exact, rel=1e-4)
