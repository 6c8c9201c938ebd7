"""What the charts draw, against formulas and a plain simulation."""

import numpy as np
import pytest

from models.core.progress import SILENT
from models.maths.laws.families.exponential import Exponential
from models.maths.laws.families.gamma import Gamma
from models.maths.laws.families.lognormal import Lognormal
from models.maths.laws.families.lomax import Lomax
from models.maths.ruin import approximations
from models.maths.ruin.adjustment_coefficient import adjustment_coefficient
from models.maths.ruin.deficit_at_ruin import deficit_at_ruin
from models.maths.ruin.exact import ruin_probability
from models.maths.ruin.ruin_curve import ruin_curve
from models.maths.ruin.ruin_time import ruin_times
from models.maths.ruin.sample_paths import PATHS, sample_paths
from models.maths.ruin.surplus import Surplus
from tests.models.maths.ruin import references


def test_the_approximations_where_each_is_right():
    capitals = np.array([0.0, 5, 50])
    surplus = Surplus(2, Exponential(3), 7)
    coefficient, exact = adjustment_coefficient(surplus), ruin_curve(surplus, capitals)
    assert approximations.de_vylder(surplus, capitals) == pytest.approx(exact)
    assert approximations.cramer_lundberg(surplus, coefficient, capitals) == pytest.approx(exact)
    assert (approximations.lundberg_bound(coefficient, capitals) > exact).all()
    heavy, far = Surplus(1, Lomax(2.5, 1), 1), np.array([1e6])
    assert approximations.embrechts_veraverbeke(heavy, far) == pytest.approx(ruin_curve(heavy, far), rel=1e-4)
    assert approximations.de_vylder(heavy, far) is None


def test_ruin_against_the_horizon():
    surplus = Surplus(5, Gamma(2, 1), 12)
    ultimate = ruin_probability(surplus, 15).value
    curve = ruin_times(surplus, 15, None, ultimate, ultimate, SILENT)
    times = np.array([0.2, 1, 7])
    assert curve.at(times) == pytest.approx([references.gamma_ruin(5, 2, 1, 12, 15, t) for t in times], rel=3e-3)
    assert curve.probabilities[0] < 1e-3 * ultimate < 0.98 * ultimate < curve.probabilities[-1] <= ultimate


@pytest.mark.parametrize(("premium", "horizon"), [(3, None), (3, 2), (1, None)])
def test_exponential_claims_leave_an_exponential_deficit(premium, horizon):
    amounts, shares = deficit_at_ruin(Surplus(1, Exponential(2), premium), 10, horizon, SILENT)
    assert shares == pytest.approx(np.exp(-amounts / 2), abs=2e-3)
    assert shares[-1] < 0.01


def test_the_deficit_at_ruin_against_plain_paths():
    rng, surplus = np.random.default_rng(1), Surplus(4, Lognormal(0, 1), 8)
    times = np.cumsum(rng.exponential(1 / 4, (60_000, 22)), axis=1)
    surpluses = 5 + 8 * times - np.cumsum(rng.lognormal(0, 1, times.shape), axis=1)
    below = (surpluses < 0) & (times <= 1)
    deficits = -surpluses[np.arange(len(times)), below.argmax(axis=1)][below.any(axis=1)]
    amounts, shares = deficit_at_ruin(surplus, 5, 1, SILENT)
    assert shares == pytest.approx([np.mean(deficits > amount) for amount in amounts], abs=0.015)


@pytest.mark.parametrize(("rate", "loading", "capital"), [(20, 0.2, 8), (5e4, 0.2, 8), (5e4, 0.0, 500)])
def test_drawn_paths_are_ruined_as_often_as_they_should(rate, loading, capital):
    law = Lognormal(0, 1)
    surplus = Surplus(rate, law, (1 + loading) * rate * law.mean)
    paths = sample_paths(surplus, capital, 1, 1, SILENT)
    exact = float(ruin_curve(surplus, [capital], 1)[0])
    assert abs(len(paths.ruin_times) / PATHS - exact) < 3.5 * np.sqrt(exact * (1 - exact) / PATHS)
    assert all(path[1].min() >= 0 and path[0, -1] == pytest.approx(1) for path in paths.survivors)
    assert all(path[1, -1] < 0 <= path[1, :-1].min() and path[0, -1] in paths.ruin_times for path in paths.ruined)
    spread = np.sqrt(rate * law.moment(2))
    assert paths.fan[2, -1] == pytest.approx(capital + loading * rate * law.mean, abs=0.3 * spread)
