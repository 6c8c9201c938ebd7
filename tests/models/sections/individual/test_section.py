import math

import numpy as np
import pytest
from scipy import stats

from models.core.notices import Refusal
from tests.models.maths.aggregate.oracles import GammaTotal
from tests.models.maths.aggregate.studies import GAMMA, discrete, pareto
from tests.support import codes, run


def individual(policies, **options):
    return run(individual={"policies": policies, **options})["individual"]


def test_theronds_three_policies():
    laws = [(0.6, [0.5, 0.5]), (0.4, [0.25, 0.75]), (0.6, [2 / 3, 1 / 3])]
    found = individual([{"count": 1, "q": q, "severity": discrete([1, 2], p)} for q, p in laws], retentions=[3])
    total = np.convolve(np.convolve([0.4, 0.3, 0.3], [0.6, 0.1, 0.3]), [0.4, 0.4, 0.2])
    assert found["exact"]["stop_loss"] == pytest.approx([total[4:] @ [1, 2, 3]])
    # The collective total is N₁ + 2 N₂ for two Poisson counts of mean 0.8.
    k = np.arange(40)
    premium = stats.poisson.pmf(k, 0.8) @ np.maximum(np.add.outer(k, 2 * k) - 3, 0) @ stats.poisson.pmf(k, 0.8)
    assert found["approximation"]["stop_loss"] == pytest.approx([premium])
    assert (found["rate"], found["cdf_gap_bound"]) == pytest.approx((1.6, 0.44))


@pytest.mark.parametrize("seed", range(4))
def test_fixed_sums_are_exact_and_the_approximations_keep_their_bounds(seed):
    rng = np.random.default_rng(seed)
    classes = [(int(rng.integers(1, 30)), rng.uniform(0.005, 0.1), int(rng.integers(1, 9))) for _ in range(6)]
    total = np.ones(1)
    for count, q, units in classes:
        for _ in range(count):
            total = np.convolve(total, [1 - q, *[0] * (units - 1), q])
    amounts = (250 * np.arange(0, 60, 3)).tolist()
    policies = [{"count": count, "q": q, "amount": 250 * units} for count, q, units in classes]
    found = individual(policies, at=amounts, retentions=amounts, levels=[0.995])
    exact = found["exact"]
    np.testing.assert_allclose(exact["cdf"], np.cumsum(total)[:60:3], atol=1e-9)
    assert exact["var"] == [250 * np.searchsorted(np.cumsum(total), 0.995)]
    for rule in found["rules"].values():
        assert 0 < np.abs(np.subtract(rule["cdf"], exact["cdf"])).max() <= rule["cdf_gap_bound"]
        gaps = np.subtract(rule["stop_loss"], exact["stop_loss"])
        assert gaps.min() > -1e-6 and gaps.max() <= rule["stop_loss_gap_bound"] + 1e-6
    assert found["rules"]["mean"]["mean"] == pytest.approx(exact["mean"])
    assert found["rules"]["zero"]["cdf"][0] == pytest.approx(exact["cdf"][0])


def test_continuous_losses_against_the_gamma_series():
    policies = [{"count": count, "q": 0.2, "severity": GAMMA} for count in (70, 30)]
    found = individual(policies, rule="zero", levels=[0.995])
    for name, counts in (("exact", stats.binom(100, 0.2)), ("approximation", stats.poisson(-100 * math.log(0.8)))):
        truth = GammaTotal(counts, 2.0, 500.0)
        assert found[name]["var"] == pytest.approx([truth.var(0.995)], rel=1e-5)
        assert found[name]["var_lower"][0] <= truth.var(0.995) <= found[name]["var_upper"][0]


def test_a_fixed_sum_beside_a_law():
    policies = [{"count": 1, "q": 0.3, "amount": 700}, {"count": 1, "q": 0.5, "severity": GAMMA}]
    claim = stats.gamma(2, scale=500)
    wanted = [0.35 * claim.sf(x) + 0.15 * claim.sf(x - 700) + 0.15 * (x < 700) for x in (699, 700, 2000)]
    assert individual(policies, at=[699, 700, 2000])["exact"]["exceedance"] == pytest.approx(wanted, rel=1e-4)


def test_a_certain_claim_has_no_rate_that_keeps_its_zero():
    found = individual([{"count": 3, "q": 1, "amount": 2}], rule="zero", retentions=[1])
    assert found["exact"]["stop_loss"] == pytest.approx([5]) and found["approximation"]["stop_loss"] == [None]
    assert codes(found) == ["approximation_unavailable"]


def test_losses_with_no_mean():
    found = individual([{"count": 10, "q": 0.1, "severity": pareto(0.7)}], retentions=[5], levels=[0.9])
    assert found["exact"]["stop_loss"] == found["approximation"]["tvar"] == ["inf"]
    assert codes(found) == ["infinite_mean"]


@pytest.mark.parametrize(
    ("policies", "key"),
    [([], ""), ([{"q": 0, "amount": 1}], ""), ([{"q": 1.2, "amount": 1}], ".0.q"), ([{"q": 0.1}], ".0.severity")],
)
def test_bad_classes_are_refused(policies, key):
    with pytest.raises(Refusal) as refusal:
        individual(policies)
    assert refusal.value.key == f"individual.policies{key}"
