import numpy as np
import pytest
from scipy import stats

from models.maths.numerics.poisson import poisson_variates

DRAWS = 400_000


@pytest.mark.parametrize("mean", [0.002, 0.3, 4.7, 24.0, 48.9, 49.1, 300.0])
def test_counts_have_the_poisson_law_into_its_far_tail(mean):
    counts = poisson_variates(np.random.default_rng(1), np.full(DRAWS, mean))
    assert abs(counts.mean() - mean) < 4 * np.sqrt(mean / DRAWS)
    for level in (0.01, 0.5, 0.99, 0.9999):
        count = stats.poisson.ppf(level, mean)
        beyond = stats.poisson.sf(count, mean)
        assert abs(np.mean(counts > count) - beyond) < 4 * np.sqrt(beyond * (1 - beyond) / DRAWS) + 1 / DRAWS


def test_each_count_has_its_own_mean():
    means = np.tile([0.0, 2.0, 30.0, 1e6], (20_000, 1))
    counts = poisson_variates(np.random.default_rng(2), means)
    assert counts.shape == means.shape and not counts[:, 0].any()
    assert counts.mean(axis=0) == pytest.approx(means[0], rel=0.02)
    assert counts.var(axis=0) == pytest.approx(means[0], rel=0.05)
