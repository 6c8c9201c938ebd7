"""A yearly series as a random walk with a drift, plus a passing swing, with all three uncertain.

    value_t = level_t + swing_t + sampling error_t,    level_t = level_{t−1} + drift + step_t

This is the local level model with drift (Harvey, 1989, "Forecasting, structural time series models and the Kalman
filter"). The level has a flat prior. The deviations of the drift, the steps and the swings are summed out on a grid,
so the forecast is a mixture of normal laws.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats
from .book import YearlyFactor

UNSEEN = 1e6  # the sampling variance of a year that says nothing

# The deviations of the step and the swing are half-normal. One book in fifty has three times the scale, so that the
# claims of a wild one can overrule the prior.
_MULTIPLES = np.geomspace(0.05, 8.0, 12)
_MULTIPLE_WEIGHTS = _MULTIPLES * (0.98 * np.exp(-(_MULTIPLES**2) / 2) + 0.02 / 3 * np.exp(-(_MULTIPLES**2) / 18))
_MULTIPLE_WEIGHTS[0] *= 2.7  # it also stands for all smaller values
# The drift is normal with one of these multiples of its scale: many books have none, and a few have a steep one.
_DRIFT_MULTIPLES, _DRIFT_WEIGHTS = np.array([0.1, 1.0, 3.0]), np.array([0.3, 0.65, 0.05])
_NEGLIGIBLE = 1e-5


class TrendPrior(NamedTuple):
    """The scales of the yearly drift, step and swing of a logarithm, and those of them that are known."""

    drift: float
    step: float
    swing: float
    known_drift: float | None = None
    known_swing: float | None = None

    def level(self) -> "TrendPrior":
        """No drift and no steps: every year tells of the same level."""
        return self._replace(step=0.0, known_drift=0.0)


COUNT_PRIOR = TrendPrior(drift=0.05, step=0.08, swing=0.10)
SIZE_PRIOR = TrendPrior(drift=0.03, step=0.04, swing=0.04)


@dataclass(frozen=True, eq=False)
class LocalTrend:
    """The fitted trend of a yearly series, and its forecast of next year."""

    levels: Floats  # the smoothed level of each past year
    next_level: float
    drift: float
    drift_error: float
    factor: YearlyFactor  # the exponential of next year's value, sampling error apart


def fit_local_trend(values: Floats, variances: Floats, prior: TrendPrior, pooling: Floats | None = None) -> LocalTrend:
    """Forecast the year after the last value, by universal kriging at each point of the grid.

    With `pooling`, weights that add up to 1, the factor is relative to that average of the past years' true values.
    """
    count = len(values)
    age = np.arange(count - 1.0, -1, -1)
    steps, step_weights = _grid(prior.step, None if prior.step else 0.0)
    swings, swing_weights = _grid(prior.swing, prior.known_swing)
    step, swing = (axis.ravel() for axis in np.meshgrid(steps, swings))
    known = prior.known_drift or 0.0
    noise = variances + swing[:, None] ** 2
    shares = np.zeros(count) if pooling is None else pooling
    origin = float(np.average(values, weights=1 / variances))
    columns = np.column_stack([np.ones(count), -age, values - origin + known * age, shares * variances])
    solved, log_determinant = _solve(step**2, noise, columns)
    gram = (columns.T @ solved)[None]

    # The first axis is now the drift's prior, and the second the pair of step and swing.
    free = prior.known_drift is None
    drifts, drift_weights = (prior.drift * _DRIFT_MULTIPLES, _DRIFT_WEIGHTS) if free else (np.array([1e-9]), np.ones(1))
    precision = gram[..., :2, :2] + drifts[:, None, None, None] ** -2.0 * np.diag([0.0, 1.0])
    posterior = np.linalg.inv(precision)
    fitted = (posterior @ gram[..., :2, 2:3])[..., 0]  # the last level, and the drift
    misfit = gram[..., 2, 2] - (fitted * gram[..., :2, 2]).sum(axis=-1)
    evidence = -(log_determinant + np.linalg.slogdet(precision)[1] + misfit) / 2
    evidence += np.log(drift_weights / drifts)[:, None] + np.log(np.outer(swing_weights, step_weights).ravel())
    weights = np.exp(evidence - evidence.max())
    weights /= weights.sum()

    residuals = solved[..., 2] - (solved[..., :2] @ fitted[..., None])[..., 0]
    levels = values - noise * residuals
    following = origin + known + fitted.sum(axis=-1)
    centres = following + residuals @ columns[:, 3] - shares @ values
    lever = 1 - gram[..., :2, 3]
    lasting = np.einsum("...i,...ij,...j", lever, posterior, lever) + shares @ columns[:, 3] - gram[..., 3, 3]
    passing = np.broadcast_to(swing**2 + step**2, weights.shape)
    kept = np.flatnonzero(weights.ravel() > _NEGLIGIBLE)
    kept = kept[np.argsort((lasting + passing).ravel()[kept])]
    likely, centre, error, spread = (part.ravel()[kept] for part in (weights, centres, lasting, passing))
    drift = float(np.sum(weights * fitted[..., 1]))
    return LocalTrend(
        levels=np.tensordot(weights, levels, 2),
        next_level=float(np.sum(weights * following)),
        drift=known + drift * free,
        drift_error=float(np.sqrt(np.sum(weights * (posterior[..., 1, 1] + (fitted[..., 1] - drift) ** 2)))) * free,
        factor=YearlyFactor(likely / likely.sum(), centre, np.sqrt(np.maximum(error, 0.0)), np.sqrt(spread)),
    )


def _solve(step_variances: Floats, noise: Floats, columns: Floats) -> tuple[Floats, Floats]:
    """C⁻¹ · columns and ln |C| for each covariance C of a walk back from the last year plus independent noise.

    Kalman's filter and smoother take a time in proportion to the number of years, not to its cube.
    """
    state, variance = np.zeros((len(noise), columns.shape[1])), np.zeros((len(noise), 1))
    solved, totals = np.empty((len(noise), *columns.shape)), np.empty((*noise.shape, 1))
    for year in reversed(range(len(columns))):
        totals[:, year] = variance + noise[:, year, None]
        solved[:, year] = (columns[year] - state) / totals[:, year]
        state += variance * solved[:, year]
        variance = variance * noise[:, year, None] / totals[:, year] + step_variances[:, None]
    gains, carried = 1 - noise[..., None] / totals, np.zeros_like(state)
    for year in range(len(columns)):
        solved[:, year] -= gains[:, year] * carried
        carried += solved[:, year]
    return solved, np.log(totals).sum(axis=(1, 2))


def _grid(scale: float, known: float | None) -> tuple[Floats, Floats]:
    return (scale * _MULTIPLES, _MULTIPLE_WEIGHTS) if known is None else (np.array([known]), np.ones(1))


def fit_count_trend(counts: Floats, weights: Floats, noise: Floats, prior: TrendPrior) -> LocalTrend:
    """The trend of ln(count/weight) for Poisson counts. `noise` is the variance of each ln weight.

    The likelihood is made normal at its mode, as in iteratively reweighted least squares, which holds for years with
    few claims or none. A year of no weight is not seen.
    """
    seen = weights > 0
    weights = np.where(seen, weights, 1.0)
    age = np.arange(len(counts) - 1.0, -1, -1)
    # A loose version of the prior is enough to find the mode.
    loose = 100.0 + (2 * prior.drift) ** 2 * np.outer(age, age) + prior.step**2 * np.minimum.outer(age, age)
    loose += (2 * prior.swing) ** 2 * np.eye(len(counts))
    overall = np.log(counts[seen].sum() / weights[seen].sum())
    mode = np.where(seen, np.log((counts + 0.5) / weights), overall)
    for _ in range(8):
        expected = weights * np.exp(mode)
        values = np.where(seen, mode + counts / expected - 1, overall)
        variances = np.where(seen, 1 / expected + noise, UNSEEN)
        mode = values - variances * np.linalg.solve(loose + np.diag(variances), values - overall)
    return fit_local_trend(values, variances, prior)
