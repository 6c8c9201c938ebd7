import math

import numpy as np
import pytest
from scipy import optimize, special, stats

from models.core.claims import Claims
from models.maths.extremes.binned_sums import binned_shares
from models.maths.extremes.goodness_of_fit import AD_CRITICAL_1, AD_CRITICAL_5, anderson_darling
from models.maths.extremes.gpd_likelihood import excesses_over
from models.maths.extremes.ordered import ordered
from models.maths.extremes.profile_likelihood import confidence_region


def sample(xi, size, seed=0):
    return stats.genpareto.rvs(xi, size=size, random_state=seed)


def fitted(amounts, threshold=0.0, capped=None):
    return excesses_over(ordered(Claims(amounts, censored=capped)), threshold)


def loglik(xi, sigma, excesses, capped=False):
    if sigma <= 0 or xi < -1 or 1 + xi * excesses.max() / sigma <= 0:
        return -1e300
    logs = np.log1p(xi * excesses / sigma)
    return float(np.sum(-logs / xi - np.where(capped, 0, logs + math.log(sigma))))


def slow_maximum(function, start):
    options = {"xatol": 1e-9, "fatol": 1e-10}
    return optimize.minimize(lambda point: -function(*point), start, method="Nelder-Mead", options=options)


@pytest.mark.parametrize("xi", [-0.7, -0.3, 0.0, 0.5, 1.5, 4.0])
@pytest.mark.parametrize("size", [200, 5000])
@pytest.mark.parametrize("with_limits", [False, True])
def test_the_fit_is_the_maximum_of_the_plain_likelihood(xi, size, with_limits):
    losses = sample(xi, size)
    limits = np.resize(np.append(np.quantile(losses, [0.6, 0.9]), np.inf), size) if with_limits else np.inf
    amounts, capped = np.minimum(losses, limits), losses > limits
    law = fitted(amounts, capped=capped).law
    slow = slow_maximum(lambda *point: loglik(*point, amounts, capped), [abs(xi) + 0.1, 1.0])
    assert (law.xi, law.sigma) == pytest.approx(slow.x, abs=1e-6)


def test_small_samples_reach_the_global_maximum():
    rng = np.random.default_rng(3)
    for _ in range(150):
        excesses = np.exp(rng.normal(0, rng.uniform(0.2, 5), rng.integers(5, 15)))
        excesses /= excesses.max()
        thetas = np.expm1(np.linspace(-20, 40, 3000))
        shapes = np.maximum(np.log1p(np.outer(thetas, excesses)).mean(axis=1), -1)
        values = stats.genpareto.logpdf(excesses, shapes[:, None], scale=(shapes / thetas)[:, None]).sum(axis=1)
        law = fitted(excesses).law
        assert loglik(law.xi, law.sigma, excesses) >= values.max() - 1e-8


def test_a_shape_of_exactly_zero():
    # The score vanishes at ξ = 0 when the variance is the squared mean.
    base = sample(0.0, 100)
    excesses = base ** optimize.brentq(lambda power: np.std(base**power) / np.mean(base**power) - 1, 0.5, 2)
    found = fitted(excesses)
    assert (found.law.xi, found.law.sigma) == pytest.approx((0, excesses.mean()), abs=1e-7)
    z = excesses / excesses.mean()
    information = [[np.sum(2 * z**3 / 3 - z**2), np.sum(z**2 - z)], [np.sum(z**2 - z), np.sum(z)]]
    assert found.covariance(found.law) == pytest.approx(np.linalg.inv(information), rel=1e-5)


@pytest.mark.parametrize("xi", [-0.3, 0.4, 1.5])
def test_the_information_is_the_numerical_hessian(xi):
    excesses = sample(xi, 1000)
    capped = np.arange(1000) % 7 == 0
    found = fitted(excesses, capped=capped)
    centre, steps = np.array([found.law.xi, math.log(found.law.sigma)]), 1e-4 * np.eye(2)

    def value(move):
        return loglik(centre[0] + move[0], math.exp(centre[1] + move[1]), excesses, capped)

    hessian = [[(value(a + b) - value(a - b) - value(b - a) + value(-a - b)) / 4e-8 for a in steps] for b in steps]
    assert found.covariance(found.law) == pytest.approx(-np.linalg.inv(hessian), rel=1e-3)


@pytest.mark.parametrize("theta", [-0.999999, -0.5, 1e-6, 3.0, 1e8])
def test_condensed_excesses_keep_the_sum(theta):
    shares = np.sort(sample(0.5, 50_000))
    shares /= shares[-1]
    nodes, weights = binned_shares(shares, np.ones(len(shares)))
    assert len(nodes) < 500
    assert np.log1p(theta * nodes) @ weights == pytest.approx(np.log1p(theta * shares).sum(), rel=1e-7)


@pytest.mark.parametrize(
    ("xi", "count", "survival"), [(0.5, 100, 1e-3), (-0.2, 60, 1e-3), (0.0, 400, 0.05), (1.3, 30, 1e-4)]
)
def test_quantile_intervals_are_those_of_the_profile_likelihood(xi, count, survival):
    size, excesses = 2000, sample(xi, count, seed=4)
    found = fitted(excesses)

    def joint(shape, sigma, share):
        return loglik(shape, sigma, excesses) + count * math.log(share) + (size - count) * math.log1p(-share)

    def deviance(quantile):
        def constrained(shape, odds):
            share = special.expit(odds)
            return joint(shape, quantile * shape / ((share / survival) ** shape - 1), share)

        best = slow_maximum(constrained, [max(found.law.xi, 0.05), special.logit(count / size)])
        return 2 * (joint(found.law.xi, found.law.sigma, count / size) + best.fun)

    (low,), (high,) = confidence_region(found, count, size, count / size).amounts(np.array([survival]))
    assert [deviance(low), deviance(high)] == pytest.approx([stats.chi2.ppf(0.95, 1)] * 2, abs=0.03)


def test_the_interval_of_the_shape_is_that_of_its_profile():
    excesses = sample(0.4, 150)
    found = fitted(excesses)
    edge = confidence_region(found, 150, 150, 1.0)
    for xi in (edge.xi.min(), edge.xi.max()):
        best = slow_maximum(lambda sigma, xi=xi: loglik(xi, sigma, excesses), [1.0])
        assert 2 * (loglik(found.law.xi, found.law.sigma, excesses) + best.fun) == pytest.approx(3.8415, abs=0.03)


def test_the_misfit_limits_have_their_stated_levels():
    distances = []
    for seed in range(2000):
        data = ordered(Claims(sample((-0.2, 0.0, 0.3, 0.7)[seed % 4], 150, seed)))
        distances.append(anderson_darling(data, excesses_over(data, 0.0).law))
    assert 0.03 < np.mean(np.array(distances) > AD_CRITICAL_5) < 0.07
    assert 0.002 < np.mean(np.array(distances) > AD_CRITICAL_1) < 0.015


def test_rounding_is_no_misfit_but_an_atom_is():
    amounts = 100 * sample(0.3, 3000)
    for changed, fits in (
        (np.maximum(np.round(amounts / 20), 1) * 20, True),
        (np.append(amounts, [150.0] * 100), False),
    ):
        data = ordered(Claims(changed))
        assert (anderson_darling(data, excesses_over(data, 110.0).law) < AD_CRITICAL_1) == fits
