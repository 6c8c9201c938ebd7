"""What the claims say of their tail without any fit: the mean excess and three estimators of the shape."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from ...core.arrays import Floats
from ...core.claims import Claims, of_the_claims
from ..fitting.kaplan_meier import observed_of
from .ordered import Ordered


@dataclass(frozen=True, eq=False)
class ShapeEstimates:
    """The Hill, moment and Pickands estimates of the tail's shape ξ.

    Position k − 1 holds the estimate from the k largest claims; NaN where it is undefined.
    """

    thresholds: Floats  # the claim of rank k + 1
    uncapped_share: Floats  # of the k claims
    hill: Floats
    moment: Floats
    pickands: Floats


@of_the_claims
def shape_estimates(claims: Claims) -> ShapeEstimates:
    """The Hill, moment and Pickands estimates of ξ, for every number k of largest claims.

    With X₁ ≥ X₂ ≥ … and Mⱼ the mean over i ≤ k of (ln Xᵢ − ln Xₖ₊₁)ʲ:

        Hill = M₁,    moment = M₁ + 1 − 1/(2(1 − M₁²/M₂)),    Pickands = log₂((Xₖ − X₂ₖ)/(X₂ₖ − X₄ₖ)).

    With capped claims, Hill's sum is divided by the number of uncapped claims among the k, which makes it the
    likelihood estimate of a censored Pareto tail. M₁ and M₂ take each capped claim's expected terms under that
    tail, which unlike a division of the whole estimate also holds for one fixed limit. Pickands's order statistics
    become Kaplan-Meier quantiles.

    Hill (1975), "A simple general approach to inference about the tail of a distribution". Dekkers, Einmahl and
    de Haan (1989), "A moment estimator for the index of an extreme-value distribution". Pickands (1975), "Statistical
    inference using extreme order statistics". Beirlant, Guillou, Dierckx and Fils-Villetard (2007), "Estimation of
    the extreme value index and extreme quantiles under random censoring".
    """
    descending = claims.ascending[::-1]
    k = np.arange(1, len(descending))
    capped, quantiles = np.zeros(len(k)), descending
    if claims.censored is not None and claims.censored.any():
        # Of equal amounts, the capped ones stand for the larger losses.
        capped += np.cumsum(claims.censored[np.lexsort((claims.censored, claims.amounts))[:0:-1]])
        quantiles = observed_of(claims).quantile(1 - np.arange(len(claims)) / len(claims))
    # Sums of the log gaps have no negative term, so ties give exact zeros.
    gaps = np.log(descending[:-1] / descending[1:])
    first = np.cumsum(k * gaps)
    second = np.cumsum(gaps * (2 * first - k * gaps))
    quarter = k[: len(descending) // 4]
    top, middle, bottom = (quantiles[times * quarter - 1] for times in (1, 2, 4))
    uncapped, pickands = np.where(capped < k, k - capped, math.nan), np.full(len(k), math.nan)
    with np.errstate(divide="ignore", invalid="ignore"):
        hill = first / uncapped
        second += 2 * hill * (np.cumsum(capped * gaps) + capped * hill)
        moment = hill + 1 - 0.5 / (1 - k * hill**2 / second)
        pickands[: len(quarter)] = np.log2((top - middle) / (middle - bottom))
    moment[(descending[:-1] == descending[0]) | ~np.isfinite(moment)] = math.nan
    pickands[~np.isfinite(pickands)] = math.nan
    return ShapeEstimates(descending[1:], uncapped / k, hill, moment, pickands)


def moment_variance(xi: Floats) -> Floats:
    """k times the asymptotic variance of the moment estimator."""
    light = np.minimum(xi, 0)
    bounded = (1 - light) ** 2 * (1 - 2 * light) * (1 - light + 6 * light**2) / ((1 - 3 * light) * (1 - 4 * light))
    return np.where(xi >= 0, 1 + xi**2, bounded)


def pickands_variance(xi: Floats) -> Floats:
    """k times the asymptotic variance of Pickands's estimator."""
    return (2 ** (2 * xi + 1) + 1) / (2 * math.log(2) ** 2 * special.exprel(xi * math.log(2))) ** 2


def mean_excesses(data: Ordered) -> tuple[Floats, Floats]:
    """The mean excess e(u) = ∫ S from u up, over S(u), at each distinct claim but the largest, and its standard error.

    It is linear in u for a generalised Pareto tail. Davison and Smith (1990), "Models for exceedances over high
    thresholds".
    """
    unit = data.values[-1]
    survival, gaps = data.survival[:-1], np.diff(data.values) / unit
    first = np.cumsum((survival * gaps)[::-1])[::-1]
    second = np.cumsum((gaps * (2 * first - survival * gaps))[::-1])[::-1]
    mean = first / survival
    variance = np.maximum(second / survival - mean**2, 0)
    return unit * mean, unit * np.sqrt(variance / np.maximum(data.above[:-1] - 1, 1))
