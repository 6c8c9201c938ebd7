import numpy as np
import pytest

from models.maths.numerics.binning import two_point_rule


def test_each_bin_keeps_its_weight_and_three_moments():
    rng = np.random.default_rng(1)
    values, weights = np.sort(rng.lognormal(0, 1, 300)), rng.integers(1, 50, 300).astype(float)
    starts = np.array([0, 40, 200])
    points, masses = two_point_rule(values, weights, starts)
    assert np.all(np.diff(points) > 0)
    for order in range(4):
        expected = np.add.reduceat(weights * values**order, starts)
        assert (masses * points**order).reshape(3, 2).sum(axis=1) == pytest.approx(expected, rel=1e-12)


def test_bins_of_one_or_two_values_are_left_as_they_are():
    values, weights = np.array([1.0, 2.0, 2.5, 9.0]), np.array([3.0, 1.0, 7.0, 2.0])
    points, masses = two_point_rule(values, weights, np.array([0, 1, 3]))
    assert points == pytest.approx(values) and masses == pytest.approx(weights)
