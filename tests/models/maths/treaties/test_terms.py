"""Treaty terms, against a clerk who settles one claim at a time, and their properties on simulated years."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from models.maths.aggregate.counts import Poisson
from models.maths.forecast.book import Book, YearlyFactor
from models.maths.forecast.simulation import simulate_years
from models.maths.laws.families.lognormal import Lognormal
from models.maths.laws.families.pareto import Pareto
from models.maths.laws.layered import paid
from models.maths.reinsurance.settlement import NO_REINSURANCE, ListedYears, Placement
from models.maths.treaties.terms import Layer, Programme, StopLoss

SEEDS = range(25)


@pytest.fixture(scope="module")
def years():
    """Most of the claims are small ones, counted in bands, and the lower layers reach among them."""
    factor = YearlyFactor(swings=np.array([0.1]))
    return simulate_years(Book(Poisson(60), (Lognormal(0.0, 1.2),), factor, factor, 80.0), 2048)


def random_programme(rng):
    edges = np.cumsum(rng.exponential(3.0, rng.integers(2, 5)))
    layers = [
        Layer(
            float(low),
            float(high - low),
            float(rng.choice([0, 0.7, 4])),
            share=float(rng.choice([1, 0.6])),
            reinstatements=[None, (), (1.0,), (0.0, 0.5, 1.0)][rng.integers(4)],
        )
        for low, high in pairwise(edges)
    ]
    if rng.random() < 0.4:
        layers.append(Layer(float(edges[-1]), None, float(rng.choice([0, 2])), [None, 20.0][rng.integers(2)]))
    stop_loss = [None, StopLoss(60.0), StopLoss(50.0, 20.0, 0.9)][rng.integers(3)]
    return Programme(tuple(layers), float(rng.choice([0, 0.3])), stop_loss)


def settled(programme, years):
    return Placement(programme, (1.0,) * len(programme.layers)).settle(years)


def clerk(programme, claims):
    """The claims kept and the reinstatement premiums of one year, at a premium of 1 for each layer."""
    kept, premiums = sum(claims), 0.0
    for layer in programme.layers:
        deductible, rates, restored = layer.annual_deductible, list(layer.reinstatements or ()), 0.0
        left = layer.annual_limit or math.inf if layer.reinstatements is None else (len(rates) + 1) * layer.limit
        for claim in claims:
            loss = min(max(claim - layer.retention, 0), layer.limit or math.inf)
            absorbed = min(loss, deductible)
            recovery = min(loss - absorbed, left)
            deductible, left, kept = deductible - absorbed, left - recovery, kept - layer.share * recovery
            while rates and recovery > 0:
                part = min(recovery, layer.limit - restored)
                premiums, restored, recovery = (
                    premiums + rates[0] * part / layer.limit,
                    restored + part,
                    recovery - part,
                )
                if restored >= layer.limit * (1 - 1e-12):
                    rates, restored = rates[1:], 0.0
    kept *= 1 - programme.quota
    if placement := programme.stop_loss:
        kept -= placement.share * min(max(kept - placement.retention, 0), placement.limit or math.inf)
    return kept, premiums


@pytest.mark.parametrize("seed", SEEDS)
def test_years_settle_as_claim_by_claim(seed):
    rng = np.random.default_rng(seed)
    programme, year_of = random_programme(rng), rng.integers(1, 12, 300)
    claims = rng.lognormal(0.3, 1.2, 300)
    found = settled(programme, ListedYears(claims, year_of, 12))
    expected = np.array([clerk(programme, claims[year_of == year].tolist()) for year in range(12)])
    assert found.kept == pytest.approx(expected[:, 0])
    assert found.net == pytest.approx(expected.sum(axis=1))


@pytest.mark.parametrize("seed", SEEDS)
def test_gross_is_ceded_plus_kept_in_every_year(seed, years):
    found = settled(random_programme(np.random.default_rng(seed)), years)
    np.testing.assert_allclose(found.ceded + found.kept, years.total, rtol=1e-12)
    assert found.ceded.min() >= 0 < found.ceded.max()
    assert found.kept.min() >= 0


@pytest.mark.parametrize("seed", SEEDS)
def test_more_cover_never_raises_the_claims_kept(seed, years):
    programme = random_programme(np.random.default_rng(seed))
    first, *others = programme.layers
    wider = [
        replace(first, retention=first.retention / 2, limit=first.limit + first.retention / 2),
        replace(first, share=1.0),
        replace(first, annual_deductible=first.annual_deductible / 2),
        replace(first, reinstatements=None if first.reinstatements is None else (*first.reinstatements, 1.0)),
    ]
    larger = [replace(programme, layers=(layer, *others)) for layer in wider] + [
        replace(programme, layers=(Layer(0.0, first.retention), *programme.layers)),
        replace(programme, quota=0.5),
        replace(programme, stop_loss=StopLoss(40.0)),
    ]
    before = settled(programme, years).kept
    changes = np.array([settled(one, years).kept - before for one in larger])
    assert changes.max() < 1e-9 and changes.min() < -1e-3


@pytest.mark.parametrize("limit", [3.0, 40.0, None])
@pytest.mark.parametrize("retention", [0.0, 0.4, 9.0])
def test_splitting_a_layer_without_annual_terms_changes_nothing(retention, limit, years):
    whole = Programme((Layer(retention, limit),), 0.2, StopLoss(50.0, 10.0))
    stacked = (Layer(retention, 1.3), Layer(retention + 1.3, limit and limit - 1.3))
    abreast = (Layer(retention, limit, share=0.3), Layer(retention, limit, share=0.7))
    for layers in (stacked, abreast):
        found = settled(replace(whole, layers=layers), years)
        np.testing.assert_allclose(found.net, settled(whole, years).net, atol=1e-9)


def test_no_cover_leaves_the_gross(years):
    assert np.array_equal(NO_REINSURANCE.settle(years).net, years.total)
    assert NO_REINSURANCE.required_capital(10.0, 4.0) == 6.0


def test_a_huge_claim_leaves_exactly_the_retention():
    years = simulate_years(Book(Poisson(2), (Pareto(0.1, 5.0),)), 1024)
    assert years.total.max() > 1e20
    assert np.array_equal(settled(Programme((Layer(3.0),)), years).kept, 3.0 * np.diff(years.ends, prepend=0))


@pytest.mark.parametrize("seed", range(8))
def test_slices_of_a_claim_are_the_terms_without_the_annual_ones(seed):
    programme = random_programme(np.random.default_rng(seed))
    plain = Programme(
        tuple(Layer(one.retention, one.limit, share=one.share) for one in programme.layers), programme.quota
    )
    claims = np.linspace(0, 30, 50)
    kept = [clerk(plain, [claim])[0] for claim in claims]
    assert paid(claims, programme.per_claim("net")) == pytest.approx(kept)
    assert paid(claims, programme.per_claim("ceded")) == pytest.approx(claims - kept)


@pytest.mark.parametrize("seed", range(8))
def test_spans_are_all_that_settling_asks_for(seed, years):
    asked = []

    class Watched:
        total = years.total

        def sum_between(self, low, high):
            asked.append((low, high))
            return years.sum_between(low, high)

    programme = random_programme(np.random.default_rng(seed))
    settled(programme, Watched())
    assert tuple(asked) == Placement(programme).spans
