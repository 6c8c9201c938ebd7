import math

import numpy as np
import pytest
from scipy import stats

from models.core.claims import Claims
from models.maths.aggregate.counts import Poisson
from models.maths.forecast import track_record
from models.maths.forecast.book import Book
from models.maths.forecast.claim_limit import assumed_limit
from models.maths.forecast.local_trend import COUNT_PRIOR, TrendPrior, _grid, fit_count_trend, fit_local_trend
from models.maths.forecast.tail_posterior import SHAPE_PRIOR, tail_posterior
from models.maths.laws.atomic import Empirical
from models.maths.laws.families.pareto import Pareto
from tests.studies import forecast_calibration


def test_a_level_series_with_a_known_swing_gives_the_weighted_mean():
    values, variances = np.array([1.0, 1.3, 0.8, 1.1]), np.array([0.01, 0.04, 0.02, 0.03])
    trend = fit_local_trend(values, variances, TrendPrior(0.05, 0.0, 0.1, known_drift=0.0, known_swing=0.2))
    precisions = 1 / (variances + 0.04)
    assert trend.factor.centre == pytest.approx(np.average(values, weights=precisions))
    assert (trend.factor.error, trend.factor.swing) == pytest.approx((precisions.sum() ** -0.5, 0.2))


@pytest.mark.parametrize("pooled", [False, True])
def test_the_forecast_agrees_with_conditioning_a_dense_normal_law(pooled):
    values, variances = np.array([0.0, 0.12, 0.05, 0.31, 0.28, 0.45]), np.array([2, 1, 3, 1, 2, 1]) * 1e-3
    shares = (1 / variances) / (1 / variances).sum() * pooled
    trend = fit_local_trend(
        values, variances, TrendPrior(0.05, 0.08, 0.1, known_drift=0.02), shares if pooled else None
    )
    time, target = np.arange(7.0), np.append(-shares, 1.0)
    moments, total = np.zeros(2), 0.0
    for step, step_weight in zip(*_grid(0.08, None), strict=True):
        for swing, swing_weight in zip(*_grid(0.1, None), strict=True):
            truth = 1e4 + step**2 * np.minimum.outer(time, time) + swing**2 * np.eye(7)
            seen, cross = truth[:6, :6] + np.diag(variances), target @ truth[:, :6]
            weight = step_weight * swing_weight * stats.multivariate_normal(0.02 * time[:6], seen).pdf(values)
            mean = 0.02 * target @ time + cross @ np.linalg.solve(seen, values - 0.02 * time[:6])
            variance = target @ truth @ target - cross @ np.linalg.solve(seen, cross)
            moments, total = moments + weight * np.array([mean, variance + mean**2]), total + weight
    mean, second = moments / total
    assert trend.factor.centre == pytest.approx(mean, abs=1e-4)
    assert math.hypot(trend.factor.error, trend.factor.swing) == pytest.approx(math.sqrt(second - mean**2), rel=2e-3)


def test_a_century_of_one_claim_a_year_finds_its_rate():
    counts = np.random.default_rng(2).poisson(1.0, 100).astype(float)
    trend = fit_count_trend(counts, np.ones(100), np.zeros(100), COUNT_PRIOR)
    assert abs(trend.factor.centre) < 3 * trend.factor.error < 0.8


def test_the_tail_has_the_posterior_of_a_plain_grid():
    excesses = stats.genpareto.rvs(0.6, scale=2.0, size=30, random_state=3)
    claims = Claims(np.append(10 + excesses, np.linspace(1, 9, 30)))
    posterior = tail_posterior(claims, Empirical(claims.amounts), [10.0], 256)
    xi, sigma = np.meshgrid(np.linspace(-0.5, 2, 150), np.geomspace(0.3, 15, 150))
    logs = stats.genpareto.logpdf(excesses[:, None, None], xi, scale=sigma).sum(axis=0)
    weights = np.exp(logs - logs.max()) * stats.norm.pdf(xi, *SHAPE_PRIOR)
    assert posterior.xi == pytest.approx(np.average(xi, weights=weights), abs=0.003)
    beyond = 0.5 * np.average(stats.genpareto.sf(100, xi, scale=sigma), weights=weights)
    assert np.mean([law.sf(110) for law in posterior.laws]) == pytest.approx(beyond, rel=0.05)


def test_the_assumed_limit_comes_once_in_a_thousand_years():
    book = Book(Poisson(40), (Pareto(2.0, 101.0),))
    assert assumed_limit(book, 500.0) == 21_000  # 101 · √40,000, rounded up
    assert assumed_limit(book, 61_500.0) == 62_000


@pytest.mark.parametrize(
    ("ranks", "verdict"),
    [
        ([], "too_short"),
        ([0.3, 0.6, 0.5], "too_short"),
        ([0.3, 0.6, 0.5, 0.97, 0.1, 0.4], "good"),
        ([0.01, 0.99, 0.02, 0.98, 0.5, 0.4], "too_narrow"),
        ([0.9, 0.85, 0.93, 0.8, 0.9, 0.92], "too_low"),
        ([0.999, 0.1, 0.999, 0.1, 0.2, 0.1, 0.3, 0.2], "too_low"),
        ([0.1, 0.15, 0.07, 0.2, 0.1, 0.08], "too_high"),
    ],
)
def test_the_verdict_on_a_track_record(ranks, verdict):
    fan = np.array(track_record.FAN_LEVELS)
    years = tuple(track_record.TestedYear(2000 + at, rank, fan, rank) for at, rank in enumerate(ranks))
    assert track_record.TrackRecord(years).verdict == verdict


def test_simulated_books_exceed_their_var_about_once_in_200_years():
    results = forecast_calibration.study(3, true_years=20_000, rates=(40,), lengths=(10,), quick=True)
    exceeded, inside, _ = forecast_calibration.picked(results).mean(axis=0)
    assert 0.002 <= exceeded <= 0.01 and 0.85 <= inside <= 0.97
