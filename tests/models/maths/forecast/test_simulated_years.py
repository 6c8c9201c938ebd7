import math
from itertools import pairwise

import numpy as np
import pytest
from scipy import stats

from models.maths.aggregate.counts import Binomial, MixedPoisson, NegativeBinomial, Poisson
from models.maths.forecast.book import Book, YearlyFactor
from models.maths.forecast.risk_measures import average, risk_measures
from models.maths.forecast.simulation import layer_bias, precise_years, relative_error, simulate_years
from models.maths.laws.atomic import Atomic
from models.maths.laws.families.gamma import Gamma
from models.maths.laws.families.gpd import Gpd
from models.maths.laws.families.lognormal import Lognormal


def factor(error=0.0, swing=0.0, centre=0.0):
    return YearlyFactor(np.ones(1), np.array([centre]), np.array([error]), np.array([swing]))


def holds(figure, truth):
    return figure.lower <= truth <= figure.upper


UNCERTAIN = Book(Poisson(60), (Gpd(0.1, 900), Gpd(0.5, 1000)), factor(0.1, 0.2), factor(0.05, 0.1, 0.2), limit=3e4)


@pytest.mark.parametrize(
    "counts",
    [
        Poisson(0.4),
        Poisson(20),
        Poisson(3000),
        NegativeBinomial(40, 2.5),
        Binomial(50, 0.6),
        Binomial(7, 1.0),
        Binomial(2000, 1.0),
        MixedPoisson((5.0, 80.0), (0.7, 0.3)),
    ],
    ids=repr,
)
def test_gamma_claims_have_the_closed_form(counts):
    measures = risk_measures(simulate_years(Book(counts, (Gamma(2, 500),)), 65536).total, [0.9, 0.995])
    k = np.arange(1.0, counts.likely_range()[1] + 1)
    for level, var, tvar in zip((0.9, 0.995), measures.var, measures.tvar, strict=True):
        lower, upper = (1 - counts.pmf(k) @ stats.gamma.sf(end, 2 * k, scale=500) for end in var.bounds)
        assert lower <= level <= upper
        beyond = 1000 * k * stats.gamma.sf(var.value, 2 * k + 1, scale=500)
        excess = counts.pmf(k) @ (beyond - var.value * stats.gamma.sf(var.value, 2 * k, scale=500))
        assert holds(tvar, var.value + excess / (1 - level))
    assert holds(measures.mean, 1000 * counts.mean)


def test_an_uncertain_book_agrees_with_drawing_every_claim():
    rng, size = np.random.default_rng(5), 60_000
    counts = rng.poisson(60 * rng.lognormal(0, math.hypot(0.1, 0.2), size))
    year = np.repeat(np.arange(size), counts)
    heavy, scale = rng.random(size) < 0.5, rng.lognormal(0.2, math.hypot(0.05, 0.1), size)
    xi, sigma = np.where(heavy, 0.5, 0.1)[year], np.where(heavy, 1000, 900)[year]
    claims = np.minimum(scale[year] * sigma * (rng.random(len(year)) ** -xi - 1) / xi, 3e4)
    years = simulate_years(UNCERTAIN, 65536)
    for low, high in ((0, math.inf), (300, 1500), (2000, 6000), (1e4, 5e4)):
        plain = np.bincount(year, np.clip(claims, low, high) - low, size)
        ours = years.sum_between(low, high)
        assert ours.mean() == pytest.approx(plain.mean(), abs=4 * plain.std() / math.sqrt(size / 2))
        assert ours.std() == pytest.approx(plain.std(), rel=0.03)
        assert np.quantile(ours, 0.99) == pytest.approx(np.quantile(plain, 0.99), rel=0.03)


def test_the_layers_of_a_year_add_up_to_it():
    years, cuts = simulate_years(UNCERTAIN, 4096), [0, 10, 700, 2500, 2e4, math.inf]
    layers = [years.sum_between(low, high) for low, high in pairwise(cuts)]
    assert np.min(layers) >= 0 and sum(layers) == pytest.approx(years.total)
    assert years.large.max() == 3e4 and not years.sum_between(3e4).any()


def test_a_layer_among_a_million_small_claims_has_its_exact_mean():
    law = Lognormal(7, 1.2)
    ceded = simulate_years(Book(Poisson(1e6), (law,)), 4096).sum_between(500, 2000)
    assert ceded.mean() == pytest.approx(1e6 * np.diff(law.limited_mean([500, 2000]))[0], rel=2e-4)


def test_claims_of_a_few_amounts_keep_to_them():
    law = Atomic(np.array([0.0, 1.0, 2.0, 50.0]), np.array([0.1, 0.5, 0.2, 0.2]))
    for rate in (3, 300):
        total = simulate_years(Book(Poisson(rate), (law,)), 16384).total
        assert total == pytest.approx(np.rint(total), abs=1e-6)
        assert holds(average(total), rate * 10.9) and total.var() == pytest.approx(rate * 501.3, rel=0.05)


def test_the_years_depend_on_the_seed_and_not_on_the_threads():
    one, many = (simulate_years(UNCERTAIN, 4096, seed=3, threads=threads) for threads in (1, 5))
    assert np.array_equal(one.total, many.total) and np.array_equal(one.large, many.large)
    assert abs(np.corrcoef(one.total, simulate_years(UNCERTAIN, 4096, seed=4).total)[0, 1]) < 0.06


def test_a_path_keeps_its_error_and_draws_its_swing_again():
    book = Book(Poisson(1e5), (Gamma(2, 1),), factor(error=0.1, swing=0.2))
    logs = [np.log(simulate_years(book, 16384, ahead=ahead).total) for ahead in range(3)]
    assert np.cov(logs) == pytest.approx(np.full((3, 3), 0.01) + 0.04 * np.eye(3), abs=0.002)


def test_a_tail_of_shape_0_8_has_a_var_within_one_percent_and_an_honest_tvar():
    law = Gpd(0.8, 1000)
    _, measures = precise_years(Book(Binomial(1, 1.0), (law,)), [0.995])
    var = float(law.quantile(0.995))
    assert holds(measures.var[0], var) and holds(measures.tvar[0], var + float(law.stop_loss(var)) / 0.005)
    assert relative_error(precise_years(Book(Poisson(10), (law,)), [0.995])[1]) < 0.01


def test_the_count_law_has_the_moments_of_the_random_rate():
    mixed = YearlyFactor(np.array([0.8, 0.2]), np.array([0.0, 0.1]), np.array([0.05, 0.1]), np.array([0.1, 0.4]))
    mean, variance, _ = Book(Poisson(100), (Gamma(2, 1),), mixed).count_law.cumulants
    second = 1e4 * mixed.weights @ np.exp(2 * mixed.centres + 2 * mixed.deviations**2)
    assert (mean, variance) == pytest.approx((100 * mixed.mean, mean + second - mean**2), rel=2e-3)


def test_the_count_law_of_a_large_book_has_the_quantile_of_its_rate():
    counts = Book(Poisson(5e4), (Gamma(2, 1),), factor(swing=0.15)).count_law
    var = 5e4 * math.exp(0.15 * stats.norm.isf(0.005))
    assert stats.poisson.sf(var, counts.rates) @ counts.weights == pytest.approx(0.005, rel=0.03)


@pytest.mark.parametrize("counts", [Poisson(0.0), Binomial(0, 0.5), Binomial(5, 0.0)], ids=repr)
def test_a_book_without_claims_loses_nothing(counts):
    assert not precise_years(Book(counts, (Gamma(2, 1),)), [0.9])[0].total.any()


@pytest.mark.parametrize(("retention", "top"), [(100.0, 500.0), (500.0, 2000.0), (100.0, math.inf)])
def test_the_bias_of_a_remote_layer_is_known(retention, top):
    book = Book(Poisson(4), (Gpd(0.5, 2),))
    exact = 4 * 16 * (1 / (4 + retention) - 1 / (4 + top))
    found = [simulate_years(book, 16384, seed).sum_between(retention, top).mean() for seed in range(10)]
    assert np.mean(found) - layer_bias(book, 16384, retention, top) == pytest.approx(exact, rel=0.02)
    assert (np.mean(found) == pytest.approx(exact, rel=0.02)) == math.isinf(top)
