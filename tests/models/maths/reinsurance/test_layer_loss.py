"""Exact layer figures, against enumeration, closed forms and simulated years."""

import math
from collections import defaultdict

import numpy as np
import pytest
from scipy import integrate, stats

from models.maths.aggregate.counts import Binomial, MixedPoisson, NegativeBinomial, Poisson
from models.maths.forecast.book import Book
from models.maths.forecast.simulation import simulate_years
from models.maths.laws.atomic import Atomic
from models.maths.laws.families.exponential import Exponential
from models.maths.laws.families.gpd import Gpd
from models.maths.laws.families.pareto import Pareto
from models.maths.laws.layered import limited
from models.maths.reinsurance.experience_rating import model_alpha, observed_alpha
from models.maths.reinsurance.layer_loss import exact_layer_loss, simulated_layer_loss
from models.maths.treaties.terms import Layer

COUNTS = [Poisson(2.0), NegativeBinomial(2.0, 3.0), Binomial(5, 0.4), MixedPoisson((1.0, 4.0), (0.7, 0.3))]


def enumerated(counts, values, weights, layer):
    """The totals of a layer's losses and their probabilities, by adding one claim at a time."""
    losses = np.minimum(np.maximum(values - layer.retention, 0), layer.limit or math.inf)
    totals, law = defaultdict(float), {0.0: 1.0}
    for chance in counts.pmf(np.arange(32.0)):
        following = defaultdict(float)
        for total, weight in law.items():
            totals[total] += chance * weight
            for loss, share in zip(losses.tolist(), weights.tolist(), strict=True):
                following[round(total + loss, 9)] += weight * share
        law = following
    return np.array(list(totals)), np.array(list(totals.values()))


@pytest.mark.parametrize("counts", COUNTS)
@pytest.mark.parametrize(
    "layer",
    [
        Layer(2.0, 4.0, reinstatements=()),
        Layer(2.0, 4.0, 3.0, reinstatements=(0.0, 1.0, 0.5)),
        Layer(2.5, 3.0, 0.7, reinstatements=(1.0,)),
        Layer(2.0, None, 4.0),
        Layer(0.0, None, 0.0, 12.0),
        Layer(2.0, 4.0),
    ],
)
def test_discrete_claims_against_enumeration(counts, layer):
    values, weights = np.array([1.0, 3.0, 9.0]), np.array([0.5, 0.3, 0.2])
    totals, chances = enumerated(counts, values, weights, layer)
    capacity = layer.annual_capacity or math.inf
    recovery = np.clip(totals - layer.annual_deductible, 0, capacity)
    rates = enumerate(layer.reinstatements or ())
    reinstated = sum(rate * chances @ np.clip(recovery / layer.limit - k, 0, 1) for k, rate in rates)
    found, mean = exact_layer_loss(layer, counts, Atomic(values, weights)), chances @ recovery
    assert found.mean == pytest.approx(mean, rel=1e-6)
    assert found.deviation == pytest.approx(math.sqrt(chances @ (recovery - mean) ** 2), rel=1e-6)
    assert found.reinstated == pytest.approx(reinstated, rel=1e-6)
    assert found.hit == pytest.approx(chances @ (recovery > 1e-9))
    assert found.exhausted == (None if math.isinf(capacity) else pytest.approx(chances @ (recovery > capacity - 1e-9)))


@pytest.mark.parametrize(
    ("rate", "deductible", "capacity"),
    [(3.0, 2.0, 5.0), (3.0, 1e-3, 1.0), (0.01, 0.5, 3.0), (4e4, 24_300.0, 300.0), (3.0, 2.0, 1e7)],
)
def test_exponential_claims_against_their_gamma_series(rate, deductible, capacity):
    """Above any retention the excesses are exponential again, so their sum is a Poisson mixture of gamma laws."""
    above = rate * math.exp(-0.5)
    numbers = np.arange(max(int(above - 8 * math.sqrt(above)), 1), int(above + 8 * math.sqrt(above)) + 30)
    weights = stats.poisson.pmf(numbers, above)
    amounts = deductible + np.linspace(0, min(capacity, 40 + above), 401)
    survival = stats.gamma.sf(amounts[:, None], numbers) @ weights
    mean = integrate.simpson(survival, x=amounts)
    square = integrate.simpson(2 * (amounts - deductible) * survival, x=amounts)
    found = exact_layer_loss(Layer(0.5, None, deductible, capacity), Poisson(rate), Exponential(1.0))
    assert found.mean == pytest.approx(mean, rel=2e-5)
    assert abs(found.mean - mean) <= found.error + 1e-6 * mean
    assert found.deviation == pytest.approx(math.sqrt(square - mean**2), rel=1e-3)
    assert (found.hit, found.exhausted) == pytest.approx((survival[0], survival[-1]), rel=1e-3, abs=1e-9)


@pytest.mark.parametrize(
    ("counts", "law", "layer"),
    [
        (COUNTS[1], Gpd(0.3, 7.0, 10.0), Layer(12.0, 10.0, 10.0, reinstatements=(1.0, 0.5))),
        (COUNTS[2], Gpd(0.3, 7.0, 10.0), Layer(12.0, 5.0, 0.001, reinstatements=())),
        (COUNTS[3], Gpd(0.3, 7.0, 10.0), Layer(12.0, 5.0, 4.999, reinstatements=(1.0,))),
        (COUNTS[0], limited(Pareto(0.8, 1.0), 9.0), Layer(2.0, 10.0, 7.0, reinstatements=(1.0,))),
        (Poisson(3.0), Pareto(2.5, 1.0), Layer(0.0, 1e4, 0.003, reinstatements=(1.0,))),
        (COUNTS[0], Exponential(3.0), Layer(2.0, None, 3.0)),
    ],
)
def test_exact_and_simulated_figures_agree(counts, law, layer):
    """The annual terms lie on, just above and just below amounts that have a probability of their own."""
    years = simulate_years(Book(counts, (law,)), 1 << 16)
    exact = exact_layer_loss(layer, counts, law)
    found = simulated_layer_loss(layer, years.sum_between(layer.retention, layer.top))
    assert abs(found.mean - exact.mean) < 4.5 * found.error < 0.05 * exact.mean
    assert (found.deviation, found.reinstated) == pytest.approx((exact.deviation, exact.reinstated), rel=0.05)
    assert (found.hit, found.exhausted or 0) == pytest.approx((exact.hit, exact.exhausted or 0), abs=0.005)


def test_an_unlimited_layer_has_only_the_moments_of_its_claims():
    assert exact_layer_loss(Layer(4.0), Poisson(2), Pareto(1.5, 1.0)).mean == pytest.approx(2 * 4**-0.5 / 0.5)
    assert exact_layer_loss(Layer(4.0, None, 3.0), Poisson(2), Pareto(1.5, 1.0)).deviation == math.inf
    assert exact_layer_loss(Layer(4.0, None, 3.0), Poisson(2), Pareto(0.9, 1.0)).mean == math.inf


def test_a_layer_above_every_claim_pays_nothing():
    found = exact_layer_loss(Layer(9.0, 5.0, reinstatements=(1.0,)), Poisson(2), limited(Pareto(1.5, 1.0), 9.0))
    assert (found.mean, found.hit, found.exhausted) == (0, 0, 0)


@pytest.mark.parametrize("limit", [math.inf, 30.0])
def test_both_alphas_of_pareto_claims_are_its_shape(limit):
    law = Pareto(1.7, 2.0)
    assert model_alpha(limited(law, limit), 10.0, limit) == pytest.approx(1.7, rel=1e-3)
    claims = 5 * law.quantile((np.arange(4000) + 0.5) / 4000)
    assert observed_alpha(np.minimum(claims, limit), claims >= limit, 10.0) == pytest.approx(1.7, rel=1e-3)
