import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from models.maths.aggregate.counts import Binomial, MixedPoisson, NegativeBinomial, Poisson
from models.maths.capital.paired_years import PairedSimulator, draws_for
from models.maths.capital.requirement import smoothed_measure
from models.maths.capital.stresses import with_swings, with_volume
from models.maths.forecast.book import Book, YearlyFactor
from models.maths.laws.families.gamma import Gamma
from models.maths.laws.families.gpd import Gpd


def paired(book, seed=1, count=8192, nodes=1):
    simulator = PairedSimulator(book)
    return simulator, draws_for(book, simulator, 0.995, count, [seed], nodes)


def var_of(years, draws):
    order = years.total.argsort()
    return float(smoothed_measure(years.total[order], draws.weights[order], 0.995, "var"))


@pytest.mark.parametrize(
    "counts",
    [
        Poisson(0.4),
        Poisson(20),
        Poisson(3000),
        NegativeBinomial(40, 2.5),
        Binomial(7, 1.0),
        Binomial(2000, 0.9),
        MixedPoisson((80.0, 5.0), (0.3, 0.7)),
    ],
    ids=repr,
)
def test_gamma_claims_have_the_closed_form(counts):
    book, k = Book(counts, (Gamma(2, 500),)), np.arange(1.0, counts.likely_range()[1] + 1)
    simulator, draws = paired(book)
    years, mean = simulator.years(book, draws), 1000 * counts.mean
    var = optimize.brentq(lambda x: counts.pmf(k) @ stats.gamma.sf(x, 2 * k, scale=500) - 0.005, 1, 1e8)
    assert years.total @ draws.weights == pytest.approx(mean, rel=0.04)
    assert var_of(years, draws) - mean == pytest.approx(var - mean, rel=0.06)


@pytest.mark.parametrize("shift", [-0.1, 0.1])
def test_a_tail_shift_gives_the_pareto_tail_of_that_shape(shift):
    book = Book(Poisson(5.0), (Gpd(0.4, 0.4, 1.0),))
    simulator, draws = paired(book, count=1 << 15)
    claims = simulator.years(book, draws, shift).large
    order = np.argsort(-claims)
    a_year = np.cumsum(draws.weights.repeat(len(claims) // len(draws.weights))[order])
    for period in (10, 200):
        found = claims[order][np.searchsorted(a_year, 1 / period)]
        assert found == pytest.approx(5**0.4 * period ** (0.4 + shift), rel=0.02)
    assert simulator.years(replace(book, limit=7.0), draws, shift).large.max() == 7.0


def test_more_claims_larger_ones_a_heavier_tail_or_a_higher_limit_raise_every_year():
    swinging = YearlyFactor(np.ones(1), np.zeros(1), np.array([0.1]), np.array([0.2]))
    book = Book(Poisson(150), (Gpd(0.2, 900), Gpd(0.6, 1000)), swinging, swinging, limit=2e5)
    simulator, draws = paired(book, count=2048)
    base = simulator.years(book, draws).total
    variants = [with_volume(book, 1.02), book.with_larger_claims(1.02), replace(book, limit=3e5)]
    for years in (*(simulator.years(variant, draws) for variant in variants), simulator.years(book, draws, 0.02)):
        assert (years.total >= base * (1 - 1e-6)).all() and (years.total > base).any()


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_slight_effect_of_swings_beside_a_heavy_tail_is_resolved(seed):
    """One Pareto claim of index α times a lognormal factor of mean 1 has a VaR in proportion to exp((α − 1)σ²/2)."""
    factor = YearlyFactor(np.ones(1), np.array([-0.005]), np.zeros(1), np.array([0.1]))
    book = Book(Binomial(1, 1.0), (Gpd(0.4, 0.4, 1.0),), size_factor=factor)
    simulator, draws = paired(book, seed, 16384, nodes=32)
    base, halved = (var_of(simulator.years(with_swings(book, multiple), draws), draws) for multiple in (1, 0.5))
    assert math.log(halved / base) == pytest.approx(1.5 * (0.05**2 - 0.1**2) / 2, rel=0.3)
