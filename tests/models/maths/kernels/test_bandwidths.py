"""Each bandwidth rule and each fitted transformation against a slow direct version."""

import numpy as np
import pytest
from scipy import optimize, stats

from models.core.claims import Claims
from models.maths.kernels.estimate import estimate, estimator_of
from models.maths.laws.families.champernowne import Champernowne
from models.sections.kernel.options import ESTIMATORS, KernelOptions, Transform
from tests.models.maths.kernels import direct_sums

RANDOM = np.random.default_rng(8)
AMOUNTS = np.concatenate([RANDOM.gamma(2, 300, 280), RANDOM.normal(2500, 250, 120)])
CLAIMS = Claims(AMOUNTS)
ASYMMETRIC = [name for name in ESTIMATORS if name.startswith("gamma") or name in ("rig", "champernowne_beta")]
TYPED = Transform(alpha=1.7, median=800.0, c=100.0)


def chosen(name, rule):
    found = estimate(CLAIMS, KernelOptions(name, rule, transform=TYPED))
    assert found.selection.failed is None
    return found, direct_sums.transformed(AMOUNTS, found.estimator.transformation.parameters)[0]


def assert_minimises(found, criterion, closeness):
    """The curve on show is the direct criterion, and no bandwidth nearby does better."""
    unit, selection = found.estimator.transformation.unit, found.selection
    best = int(np.argmin(np.abs(np.log(selection.tried / selection.bandwidth))))
    for at in (best - 5, best, best + 3):
        assert selection.criterion[at] / unit == pytest.approx(criterion(selection.tried[at] * unit), rel=closeness)
    least = criterion(found.bandwidth)
    assert least < min(criterion(found.bandwidth * factor) for factor in (0.85, 1.15))


def test_the_direct_sums_have_the_densities_of_scipy():
    x, shapes = np.linspace(0.01, 0.99, 50), np.array([[1.0], [2.5], [40.0]])
    np.testing.assert_allclose(direct_sums.normal_pdf(x, 0.3, 1 / shapes), stats.norm.pdf(x, 0.3, 1 / shapes), 1e-11)
    np.testing.assert_allclose(direct_sums.gamma_pdf(x, shapes, 0.02), stats.gamma.pdf(x, shapes, scale=0.02), 1e-11)
    np.testing.assert_allclose(direct_sums.beta_pdf(x, shapes, 7.0), stats.beta.pdf(x, shapes, 7.0), 1e-11)


@pytest.mark.parametrize("name", ESTIMATORS)
def test_unbiased_cross_validation(name):
    found, values = chosen(name, "ucv")
    assert_minimises(found, lambda h: direct_sums.ucv(name, values, h), 4e-3 if name == "rectangular" else 3e-4)


@pytest.mark.parametrize("name", ESTIMATORS)
def test_biased_cross_validation(name):
    found, values = chosen(name, "bcv")
    criterion = direct_sums.asymmetric_bcv if name in ASYMMETRIC else direct_sums.symmetric_bcv
    assert_minimises(found, lambda h: criterion(name, values, h), 3e-3)


@pytest.mark.parametrize("name", ESTIMATORS)
def test_plug_in(name):
    found, values = chosen(name, "plug_in")
    if name in ASYMMETRIC:
        expected = direct_sums.asymmetric_plug_in(name, values, chosen(name, "reference")[0].bandwidth)
    else:
        spread = min(values.std(), stats.iqr(values) / 1.349) if values is AMOUNTS else values.std()
        expected = direct_sums.symmetric_plug_in(name, values, spread)
    assert found.bandwidth == pytest.approx(expected, rel=1e-3)
    assert found.selection.tried[np.argmin(found.selection.criterion)] == pytest.approx(found.h, rel=0.05)


def test_reference_rules():
    n = len(AMOUNTS)
    assert chosen("rig", "reference")[0].bandwidth == pytest.approx(AMOUNTS.mean() * (n / 2) ** -0.4)
    assert chosen("gaussian", "reference")[0].bandwidth == pytest.approx(1.059 * AMOUNTS.std() * n**-0.2)
    assert chosen("champernowne_beta", "reference")[0].bandwidth == pytest.approx(0.4535 * n**-0.4, rel=1e-3)
    found, values = chosen("shifted_power", "reference")
    assert found.bandwidth == pytest.approx(2.214 * 1.059 * values.std() * n**-0.2)


def test_binning_does_not_move_the_criterion_of_a_large_sample():
    amounts = np.random.default_rng(5).gamma(3, 1 / 3, 2500)
    smoother = estimator_of(Claims(amounts), KernelOptions()).smoother
    expected = direct_sums.ucv("gamma_modified", amounts / amounts.mean(), 0.02)
    assert smoother.ucv(0.02) == pytest.approx(expected, rel=1e-5)


def fitted(amounts, name, **typed):
    options = KernelOptions(name, transform=Transform(**typed))
    return estimator_of(Claims(amounts), options).transformation.parameters


def test_shifted_power_is_the_smoothest_pair_without_skewness():
    amounts = 1000 * np.random.default_rng(6).pareto(2.5, 500)
    n, pilot = len(amounts), (21 / (40 * np.sqrt(2) * len(amounts) ** 2)) ** (1 / 13)

    def roughness(shift):
        power = optimize.brentq(lambda p: stats.skew(stats.boxcox((amounts + shift) / shift, p)), -8, 2)
        values = stats.zscore(stats.boxcox((amounts + shift) / shift, power))
        pairs = direct_sums.normal_pairs(values, 4, np.sqrt(2) * pilot, reflected=False)
        return (pairs.sum() - pairs.trace()) / (n * (n - 1))

    parameters = fitted(amounts, "shifted_power")
    assert stats.skew(direct_sums.transformed(amounts, parameters)[0]) == pytest.approx(0, abs=1e-5)
    assert roughness(parameters["shift"]) <= 1.001 * min(map(roughness, np.geomspace(1, 3000, 25)))


@pytest.mark.parametrize("typed", [{"shift": 150.0}, {"power": 0.0}])
def test_half_a_shifted_power_is_completed_to_no_skewness(typed):
    amounts = np.random.default_rng(6).gamma(2, 500, 500)
    parameters = fitted(amounts, "shifted_power", **typed)
    assert typed.items() <= parameters.items()
    assert stats.skew(direct_sums.transformed(amounts, parameters)[0]) == pytest.approx(0, abs=1e-5)


@pytest.mark.parametrize("typed", [{}, {"alpha": 2.0}, {"c": 400.0}, {"median": 900.0}])
def test_untyped_champernowne_parameters_maximise_the_likelihood(typed):
    amounts = Champernowne(2.0, 1000.0, 800.0).sample(np.random.default_rng(7), 2000)
    parameters = fitted(amounts, "champernowne_beta", **typed)
    assert ({"median": np.median(amounts)} | typed).items() <= parameters.items()

    def likelihood(**changes):
        return np.log(direct_sums.transformed(amounts, parameters | changes)[1]).sum()

    for free in {"alpha", "c"} - typed.keys():
        assert likelihood() > max(likelihood(**{free: parameters[free] * factor}) for factor in (0.98, 1.02))
