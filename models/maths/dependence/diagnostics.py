"""Signs that a series is not what the theory of the coefficient assumes."""

import math

import numpy as np

from ...core.arrays import Floats

_LEAST_EXCESSES = 10


def autocorrelations(series: Floats, lags: int) -> Floats:
    """The sample autocorrelations at lags 1 to `lags`; zero for a constant series."""
    if series.min() == series.max():
        return np.zeros(lags)
    scaled = series / np.abs(series).max()
    centred = scaled - scaled.mean()
    return np.array([centred[lag:] @ centred[:-lag] for lag in range(1, lags + 1)]) / (centred @ centred)


def has_trend(series: Floats) -> bool:
    """Whether the slope against time exceeds three standard errors, allowing for first-order autocorrelation."""
    count = len(series)
    if count < 8 or series.min() == series.max():
        return False
    time = np.arange(count) - (count - 1) / 2
    scaled = series / np.abs(series).max()
    slope = (time @ scaled) / (time @ time)
    residuals = scaled - scaled.mean() - slope * time
    carried = max(float(autocorrelations(residuals, 1)[0]), 0.0)
    return bool(slope**2 * (time @ time) * (1 - carried) > 9 * residuals.var(ddof=2) * (1 + carried) + 1e-20)


def looks_heavy_tailed(values: Floats) -> bool | None:
    """Whether the tail looks heavier than the exponential's, so that no adjustment coefficient would exist.

    The score test of exponential against Pareto excesses among the largest values; None if they are too few.
    """
    count = min(len(values) // 4, 500)
    if count < _LEAST_EXCESSES:
        return None
    top = np.partition(values, -count - 1)[-count - 1 :]
    excesses = top[top > top[0]] - top[0]
    if len(excesses) < _LEAST_EXCESSES:
        return False
    return bool(math.sqrt(len(excesses)) * ((excesses / excesses.mean()).var() - 1) / 2 > 3)
