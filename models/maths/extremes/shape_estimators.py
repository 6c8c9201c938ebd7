"""What the claims say of their tail without any fit: the mean excess and three estimators of the shape."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from ...core.arrays import Floats
from ...core.claims import Claims
from .ordered import Ordered


@dataclass(frozen=True, eq=False)
class ShapeEstimates:
    """Position k − 1 holds the estimate from the k largest claims; NaN where it is undefined."""

    thresholds: Floats  # the claim of rank k + 1
    hill: Floats
    moment: Floats
    pickands: Floats


def shape_estimates(claims: Claims) -> ShapeEstimates:
    return claims.remember("tail.estimates", lambda: _shape_estimates(claims.ascending[::-1]))


def _shape_estimates(descending: Floats) -> ShapeEstimates:
    k = np.arange(1, len(descending))
    # Sums of the log gaps have no negative term, so ties give exact zeros.
    gaps = np.log(descending[:-1] / descending[1:])
    first = np.cumsum(k * gaps)
    second = np.cumsum(gaps * (2 * first - k * gaps))
    quarter = k[: len(descending) // 4]
    top, middle, bottom = (descending[times * quarter - 1] for times in (1, 2, 4))
    pickands = np.full(len(k), math.nan)
    with np.errstate(divide="ignore", invalid="ignore"):
        moment = first / k + 1 - 0.5 / (1 - first**2 / (k * second))
        pickands[: len(quarter)] = np.log2((top - middle) / (middle - bottom))
    moment[(descending[:-1] == descending[0]) | ~np.isfinite(moment)] = math.nan
    pickands[~np.isfinite(pickands)] = math.nan
    return ShapeEstimates(descending[1:], first / k, moment, pickands)


def moment_variance(xi: Floats) -> Floats:
    """k times the asymptotic variance of the moment estimator."""
    light = np.minimum(xi, 0)
    bounded = (1 - light) ** 2 * (1 - 2 * light) * (1 - light + 6 * light**2) / ((1 - 3 * light) * (1 - 4 * light))
    return np.where(xi >= 0, 1 + xi**2, bounded)


def pickands_variance(xi: Floats) -> Floats:
    """k times the asymptotic variance of Pickands's estimator."""
    return (2 ** (2 * xi + 1) + 1) / (2 * math.log(2) ** 2 * special.exprel(xi * math.log(2))) ** 2


def mean_excesses(data: Ordered) -> tuple[Floats, Floats]:
    """The mean excess over each distinct claim but the largest, and its standard error."""
    unit = data.values[-1]
    survival, gaps = data.survival[:-1], np.diff(data.values) / unit
    first = np.cumsum((survival * gaps)[::-1])[::-1]
    second = np.cumsum((gaps * (2 * first - survival * gaps))[::-1])[::-1]
    mean = first / survival
    variance = np.maximum(second / survival - mean**2, 0)
    return unit * mean, unit * np.sqrt(variance / np.maximum(data.above[:-1] - 1, 1))
