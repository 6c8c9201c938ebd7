"""Each estimator against its formula, and each as a law that agrees with itself."""

import math
from functools import cache

import numpy as np
import pytest
from scipy import integrate, stats

from models.core.claims import Claims
from models.core.progress import SILENT
from models.maths.kernels.estimate import estimate
from models.maths.kernels.tabulated import TabulatedLaw
from models.maths.numerics.quadrature import integrate_panels
from models.sections.kernel.options import ESTIMATORS, RULES, KernelOptions, Transform
from tests.models.maths.kernels import direct_sums

AMOUNTS = 1000 * np.random.default_rng(4).pareto(3.5, 1500) + 1
CLAIMS = Claims(AMOUNTS)
every_estimator = pytest.mark.parametrize("name", ESTIMATORS)


@cache
def estimate_of(name):
    return estimate(CLAIMS, KernelOptions(name))


def direct(found, at):
    parameters = found.estimator.transformation.parameters
    return direct_sums.raw_pdf(found.settings.estimator, at, found.claims.amounts, found.bandwidth, parameters)


def integral(function, knots):
    return integrate_panels(function, knots[:-1], knots[1:])


@every_estimator
def test_binned_sum_agrees_with_the_direct_sum(name):
    amounts = np.random.default_rng(1).lognormal(7, 1.1, 20_000)
    found = estimate(Claims(amounts), KernelOptions(name, "reference"))
    at = np.quantile(amounts, np.concatenate([np.linspace(0, 0.99, 30), 1 - np.geomspace(1e-2, 1e-5, 10)]))
    at = at * (0.5 if name == "gamma_refined_2" else 1.001)
    expected = direct(found, at)
    assert found.estimator.raw_pdf(at, found.h, SILENT) == pytest.approx(expected, rel=1e-7)
    binned = found.estimator.on_amounts(found.estimator.smoother.density(found.h), at - found.estimator.origin)
    assert binned == pytest.approx(expected, rel=1e-4, abs=1e-12 * expected.max())


@pytest.mark.parametrize("size", [300, 30_000])
def test_rectangular_cdf_has_its_closed_form(size):
    amounts = np.round(np.random.default_rng(9).lognormal(7, 1.1, size), 1)
    found = estimate(Claims(amounts), KernelOptions("rectangular"))
    at, h = np.append(0, np.geomspace(1, amounts.max(), 100)), found.bandwidth
    below = np.clip((at[:, None] - amounts + h) / (2 * h), 0, 1).mean(axis=1)
    assert found.law.cdf(at) == pytest.approx((below - below[0]) / (1 - below[0]), abs=5e-5)


@pytest.mark.parametrize("name", [name for name in ESTIMATORS if name != "rectangular"])
def test_law_follows_the_formula(name):
    found = estimate_of(name)
    edges = np.geomspace(found.estimator.origin + 1e-6, np.quantile(AMOUNTS, 0.99), 4001)
    middles = np.sqrt(edges[1:] * edges[:-1])
    masses = found.estimator.raw_pdf(middles, found.h, SILENT) * np.diff(edges) / found.law.raw_mass
    assert found.law.cdf(edges[1:]) - found.law.cdf(edges[0]) == pytest.approx(np.cumsum(masses), abs=3e-5)


@pytest.mark.parametrize("name", ["gaussian", "epanechnikov", "triangular", "rectangular", "biweight", "rig"])
def test_kept_and_leaked_masses_add_up_to_one(name):
    found = estimate_of(name)
    assert found.estimator.leaked(found.h) > 1e-4
    assert found.law.raw_mass + found.estimator.leaked(found.h) == pytest.approx(1, abs=5e-5)


def test_gaussian_survival_has_its_closed_form_far_into_the_tail():
    found = estimate_of("gaussian")
    at = np.append(np.geomspace(1, AMOUNTS.max(), 200), AMOUNTS.max() + 3 * found.bandwidth)
    survival = stats.norm.sf(at[:, None], AMOUNTS, found.bandwidth).mean(axis=1)
    assert found.law.sf(at) == pytest.approx(survival / stats.norm.sf(0, AMOUNTS, found.bandwidth).mean(), rel=5e-4)


@every_estimator
def test_density_integrates_to_one_and_quantile_inverts_cdf(name):
    law = estimate_of(name).law
    assert integral(law.pdf, law.knots).sum() == pytest.approx(1, abs=1e-9)
    levels = np.concatenate([[1e-9], np.linspace(0.001, 0.999, 999)])
    assert law.cdf(law.quantile(levels)) == pytest.approx(levels, abs=1e-11)
    rare = np.geomspace(1e-3, 1e-9, 30)
    assert law.sf(law.isf(rare)) == pytest.approx(rare, rel=1e-6, abs=0)
    assert law.quantile(1.0) == pytest.approx(law.upper)


@every_estimator
def test_limited_mean_stop_loss_and_moments_match_the_survival(name):
    law = estimate_of(name).law
    knots = np.union1d(law.knots, np.geomspace(0.1, 1e7, 500))
    areas = integral(law.sf, knots)
    assert law.limited_mean(knots[1:]) == pytest.approx(np.cumsum(areas), rel=1e-9)
    if law.tail_index > 1.2:
        near = knots[:-1] < 1e7
        assert law.stop_loss(knots[:-1][near]) == pytest.approx(np.cumsum(areas[::-1])[::-1][near], rel=1e-7)
        assert law.mean == pytest.approx(areas.sum(), rel=1e-9)
    if law.tail_index > 2.2:
        assert law.moment(2) == pytest.approx(integral(lambda x: 2 * x * law.sf(x), knots).sum(), rel=1e-8)
    r = -1e-3 if law.mgf_limit == 0 else 3e-4
    expected = r * integral(lambda x: np.exp(r * x + law.logsf(x)), knots).sum()
    assert law.mgf_less_one(r) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("name", ["gamma_modified", "champernowne_beta", "rectangular"])
def test_sampling_is_the_quantile_of_uniform_draws(name):
    law = estimate_of(name).law
    expected = law.isf(1 - np.random.default_rng(3).random(100_000))
    np.testing.assert_allclose(law.sample(np.random.default_rng(3), 100_000), expected, rtol=1e-8)


@pytest.mark.parametrize("index", [0.7, 1.0, 3.5])
def test_table_with_a_pareto_tail_against_adaptive_quadrature(index):
    law = TabulatedLaw(np.array([0.0, 1, 2, 5]), np.array([0.0, 3, 0, 1]), origin=10, tail_index=index)
    assert law.raw_mass == pytest.approx(4.5 + 5 / index)
    assert law.sf([[9.0, 12.0], [15.0, 60.0]]) * law.raw_mass == pytest.approx(
        np.array([[law.raw_mass, 1.5 + 5 / index], [5 / index, 5 / index * 10**-index]])
    )
    assert law.limited_mean(500.0) == pytest.approx(integrate.quad(law.sf, 0, 500, points=[10, 11, 12, 15])[0])
    if index > 3:
        pieces = ((10, 11), (11, 12), (12, 15), (15, math.inf))
        assert law.moment(3) == pytest.approx(sum(integrate.quad(lambda x: x**3 * law.pdf(x), *p)[0] for p in pieces))
    else:
        assert law.mean == law.stop_loss(20.0) == math.inf


@every_estimator
@pytest.mark.parametrize("rule", RULES)
def test_cents_and_millions_give_the_same_estimate(name, rule):
    levels = [0.01, 0.5, 0.9, 0.995]
    cents, millions = (estimate(Claims(AMOUNTS[:250] * unit), KernelOptions(name, rule)) for unit in (100, 1e-6))
    power = cents.estimator.transformation.parameters.get("power", 0 if "champernowne" in name else 1)
    assert cents.bandwidth == pytest.approx(millions.bandwidth * 1e8**power, rel=1e-5, abs=0)
    assert cents.law.quantile(levels) == pytest.approx(millions.law.quantile(levels) * 1e8, rel=1e-5)


@pytest.mark.parametrize("name", ["champernowne_beta", "champernowne_epanechnikov"])
@pytest.mark.parametrize(("alpha", "c"), [(0.4, 0.0), (1.0, 300.0), (1.1, 0.0), (2.5, 50.0)])
def test_champernowne_keeps_its_power_tail(name, alpha, c):
    found = estimate(CLAIMS, KernelOptions(name, 0.2, transform=Transform(alpha=alpha, median=200.0, c=c)))
    law, far = found.law, np.array([1e12, 1e40])
    assert law.tail_index == alpha
    assert math.isinf(law.mean) == (alpha <= 1)
    assert law.pdf(far) * law.raw_mass == pytest.approx(direct(found, far), rel=3e-3, abs=0)


def test_mean_of_a_barely_integrable_tail_against_the_transformed_axis():
    parameters = {"alpha": 1.1, "median": 200.0, "c": 0.0}
    law = estimate(CLAIMS, KernelOptions("champernowne_beta", 0.05, transform=Transform(**parameters))).law
    logit = np.arange(-30, 300, 0.1)
    below, above = 1 / (1 + np.exp(-logit)), 1 / (1 + np.exp(logit))
    values = direct_sums.transformed(AMOUNTS, parameters)[0]
    masses = direct_sums.kernels("champernowne_beta", below, values, 0.05).mean(axis=1) * below * above
    assert law.mean == pytest.approx(200 * np.exp(logit / 1.1) @ masses / masses.sum(), rel=1e-4)


def test_negative_power_has_a_tail_only_where_a_kernel_reaches_the_end_of_its_range():
    transform, largest = Transform(shift=200.0, power=-0.8), (AMOUNTS.max() + 200) ** -0.8
    inside = estimate(CLAIMS, KernelOptions("shifted_power", largest / 2, transform=transform))
    assert inside.law.upper == pytest.approx((largest / 2) ** -1.25 - 200)
    assert inside.estimator.overshot(inside.h) == 0
    past = estimate(CLAIMS, KernelOptions("shifted_power", 4 * largest, transform=transform))
    assert (past.law.tail_index, past.law.mean) == (0.8, math.inf)
    lost = past.estimator.leaked(past.h) + past.estimator.overshot(past.h)
    assert past.law.raw_mass == pytest.approx(1 - lost, abs=2e-5)
    assert past.law.pdf(1e20) * past.law.raw_mass == pytest.approx(direct(past, [1e20])[0], rel=1e-3, abs=0)


@pytest.mark.parametrize("power", [-0.5, 0.0, 0.2, 2.0])
def test_negative_shift_moves_the_start_of_the_law(power):
    options = KernelOptions("shifted_power", "reference", transform=Transform(shift=-500.0, power=power))
    found = estimate(Claims(AMOUNTS + 499.001), options)
    lost = found.estimator.leaked(found.h) + found.estimator.overshot(found.h)
    assert found.law.cdf(500.0) == 0
    assert found.law.raw_mass == pytest.approx(1 - lost, abs=1e-4)


def test_inverse_gaussian_keeps_the_mass_of_peaks_too_thin_to_tabulate():
    amounts = np.random.default_rng(2).gamma(0.03, size=400)
    found = estimate(Claims(amounts), KernelOptions("rig", 0.01))
    at = np.array([0.005, 0.0099, 0.0101, 0.1])
    expected = stats.norm.cdf(at[:, None], amounts + 0.01, np.sqrt(0.01 * amounts)).mean(axis=1)
    leaked = found.estimator.leaked(found.h)
    assert found.law.cdf(at) == pytest.approx((expected - leaked) / (1 - leaked), abs=1e-4)


@pytest.mark.parametrize("name", ["gaussian", "epanechnikov", "triangular", "biweight"])
def test_an_estimate_split_into_thousands_of_bumps_keeps_its_mass_and_mean(name):
    amounts = np.random.default_rng(1).lognormal(7, 1, 6000)
    law = estimate(Claims(amounts), KernelOptions(name, 0.02)).law
    assert (law.raw_mass, law.mean) == pytest.approx((1, amounts.mean()), rel=5e-5)
