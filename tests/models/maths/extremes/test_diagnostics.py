import numpy as np
import pandas as pd
import pytest
from scipy import stats

from models.core.claims import Claims
from models.maths.extremes.gerstengarbe import crossing, gerstengarbe, smaller_before
from models.maths.extremes.ordered import ordered
from models.maths.extremes.shape_estimators import mean_excesses, moment_variance, pickands_variance, shape_estimates
from models.maths.extremes.threshold_rules import automatic_tail
from models.maths.laws.families.gpd import Gpd
from models.maths.laws.families.lognormal import Lognormal
from models.maths.laws.spliced import Spliced
from tests.support import public_data

AMOUNTS = np.random.default_rng(1).lognormal(5, 1, 400).round()


@pytest.mark.parametrize("k", [2, 17, 100])
def test_the_estimators_follow_their_definitions(k):
    x = np.sort(AMOUNTS)[::-1]
    first, second = (np.mean(np.log(x[:k] / x[k]) ** power) for power in (1, 2))
    found = shape_estimates(Claims(AMOUNTS))
    assert found.hill[k - 1] == pytest.approx(first)
    assert found.moment[k - 1] == pytest.approx(first + 1 - 1 / (2 * (1 - first**2 / second)))
    assert found.pickands[k - 1] == pytest.approx(np.log2((x[k - 1] - x[2 * k - 1]) / (x[2 * k - 1] - x[4 * k - 1])))


@pytest.mark.parametrize("xi", [-0.3, 0.5])
def test_the_bands_have_the_spread_of_the_estimators(xi):
    rng, k = np.random.default_rng(2), 200
    found = [shape_estimates(Claims(Gpd(xi, 1, 2 if xi > 0 else 100).sample(rng, 1000))) for _ in range(500)]
    for name, variance in (("moment", moment_variance), ("pickands", pickands_variance)):
        spread = np.var([getattr(estimates, name)[k - 1] for estimates in found])
        assert k * spread == pytest.approx(variance(np.array(xi)), rel=0.2)


def test_the_mean_excess_and_its_error():
    data = ordered(Claims(AMOUNTS))
    means, errors = mean_excesses(data)
    for at in (0, 50, len(means) - 5):
        excesses = AMOUNTS[data.values[at] < AMOUNTS] - data.values[at]
        assert (means[at], errors[at]) == pytest.approx((excesses.mean(), stats.sem(excesses)))


@pytest.mark.parametrize("highest", [1, 5, 1000])
def test_counting_smaller_ranks(highest):
    ranks = np.random.default_rng(3).integers(highest, size=300)
    assert smaller_before(ranks).tolist() == [np.sum(ranks[:at] < rank) for at, rank in enumerate(ranks)]


def test_the_gerstengarbe_curves_follow_their_definition():
    def curve(gaps):
        rises = np.cumsum([np.sum(gaps[:at] < gap) for at, gap in enumerate(gaps)])[1:]
        i = np.arange(2, len(gaps) + 1)
        return np.append(0, (rises - i * (i - 1) / 4) / np.sqrt(i * (i - 1) * (2 * i + 5) / 72))

    cents = np.random.default_rng(4).lognormal(9, 1, 400).round()
    gaps, found = np.diff(np.sort(cents)), gerstengarbe(Claims(cents / 100))
    assert found.forward == pytest.approx(curve(gaps))
    assert found.backward == pytest.approx(-curve(gaps[::-1])[::-1])
    at = np.searchsorted(found.amounts, crossing(Claims(cents / 100)))
    assert found.forward[at - 1] <= found.backward[at - 1] and found.forward[at] > found.backward[at]


def test_heavy_ties_still_give_a_crossing():
    claims = Claims(np.ceil(np.random.default_rng(5).lognormal(3, 1, 3000)))
    assert gerstengarbe(claims).ties_halved
    assert np.median(claims.amounts) < crossing(claims) < claims.amounts.max()


def test_the_automatic_threshold_climbs_past_a_body_that_does_not_fit():
    law = Spliced(Lognormal(7, 0.8), Gpd(0.6, 20_000, 5700))
    data = ordered(Claims(law.sample(np.random.default_rng(6), 10_000)))
    assert data.thresholds_leaving(np.array([500.0]))[0] < 5000
    assert 5300 < automatic_tail(data).threshold < 20_000


def test_the_automatic_threshold_counts_only_uncapped_claims():
    losses = np.random.default_rng(7).lognormal(0, 1, 2500)
    data = ordered(Claims(np.minimum(losses, 3), censored=losses > 3))
    assert data.complete_count_above(automatic_tail(data).threshold) == 250


def test_hill_allows_for_capped_danish_claims():
    amounts = pd.read_csv(public_data("danish_fire.csv"))["loss"].to_numpy()
    found = shape_estimates(Claims(np.minimum(amounts, 50), censored=amounts >= 50))
    assert found.hill[108] == pytest.approx(0.631713, abs=1e-6)


@pytest.mark.parametrize("limits", ["fixed", "random"])
def test_a_cap_does_not_bias_the_estimators(limits):
    rng, k = np.random.default_rng(3), 20_000
    losses = (1 + rng.pareto(2.0, 200_000)) * 1000
    limit = 8000.0 if limits == "fixed" else (1 + rng.pareto(0.5, len(losses))) * 1000
    amounts, capped = np.minimum(losses, limit), losses >= limit
    found, ignored = shape_estimates(Claims(amounts, censored=capped)), shape_estimates(Claims(amounts))
    assert ignored.hill[k - 1] < 0.45
    assert (found.hill[k - 1], found.moment[k - 1]) == pytest.approx((0.5, 0.5), abs=0.025)
    assert found.pickands[k - 1] == pytest.approx(0.5, abs=0.05)
    if limits == "fixed":
        assert np.isnan([found.hill[99], found.moment[99], found.pickands[99]]).all()
