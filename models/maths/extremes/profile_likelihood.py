"""Profile-likelihood intervals for any figure of the tail.

The interval of a figure is its range over the region where the log-likelihood of the shape, the scale and the share of
exceedances is within χ²₁(95%)/2 of its maximum. At a given θ = ξ/σ the likelihood has a closed form in the other two,
and every figure rises with both: so a mesh on two quarters of the region's edge serves all figures at once.

Coles (2001), "An Introduction to Statistical Modeling of Extreme Values", chapters 2 and 4.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from ...core.arrays import Floats
from ..numerics.roots import find_root
from .gpd_likelihood import Excesses, theta_of

Z = 1.959963984540054
_DROP = Z**2 / 2
_SLICES = (1 - np.cos(np.linspace(0, math.pi, 49))) / 2
_ANGLES = np.linspace(0, math.pi / 2, 13)
_SIDES = np.array([-1.0, 1.0])[:, None, None]
_TABLE = np.linspace(-3.5, 3.5, 280)

Interval = tuple[Floats, Floats]


@dataclass(frozen=True, eq=False)
class ConfidenceRegion:
    """The 95% likelihood region of the tail's shape, scale and share of exceedances, as points on its edge."""

    threshold: float
    xi: Floats
    sigma: Floats
    share: Floats

    def amounts(self, survivals: Floats) -> Interval:
        """The confidence intervals of the amounts exceeded with these probabilities."""
        depth = np.log(self.share) - np.log(survivals)[:, None]
        with np.errstate(over="ignore"):
            return _ends(self.threshold + self.sigma * np.expm1(self.xi * depth) / self.xi)

    def survivals(self, amounts: Floats) -> Interval:
        """The confidence intervals of P(X > x) at these amounts in the tail."""
        scaled = self.xi * (amounts[:, None] - self.threshold) / self.sigma
        with np.errstate(divide="ignore"):
            return _ends(self.share * np.exp(-np.log1p(np.maximum(scaled, -1)) / self.xi))

    def mean_excesses(self, amounts: Floats) -> Interval:
        """The confidence intervals of the mean excess, (σ + ξ(x − u))/(1 − ξ), at these amounts in the tail."""
        scales = np.maximum(self.sigma + self.xi * (amounts[:, None] - self.threshold), 0)
        with np.errstate(divide="ignore"):
            return _ends(scales / np.maximum(1 - self.xi, 0))


def _ends(values: Floats) -> Interval:
    return values.min(axis=1), values.max(axis=1)


def confidence_region(excesses: Excesses, exceedances: int, size: int, share: float) -> ConfidenceRegion:
    """The likelihood region from which the 95% interval of any figure of the tail is read.

    `share` is the model's P(X > u); it is given the relative error of `exceedances` out of `size`.
    """
    top = float(excesses.profile(excesses.best_tau)[0])
    left, right = _tau_range(excesses, top - _DROP)
    taus = left + (right - left) * _SLICES
    theta = theta_of(taus)[:, None]
    values, free = excesses.profile(taus)
    # Where the shape is held at −1, the closed form is centred on the higher likelihood beyond that bound.
    excess = np.maximum(-free * theta[:, 0], 1.0)
    held = excesses.events * (excess - 1 - np.log(excess))
    room = np.maximum(values - top + _DROP, 0)[:, None]
    for_scale = _SIDES * np.sqrt(2 * (room * np.cos(_ANGLES) ** 2 + held[:, None]))
    scale = free[:, None] * _scale_ratios(for_scale, excesses.events)
    scale /= np.maximum(-scale * theta, 1.0)
    shares = share * _share_ratios(_SIDES * np.sqrt(2 * room) * np.sin(_ANGLES), exceedances, size)
    return ConfidenceRegion(
        excesses.threshold, (scale * theta).ravel(), excesses.unit * scale.ravel(), np.minimum(shares, 1).ravel()
    )


def _tau_range(excesses: Excesses, level: float) -> tuple[float, float]:
    taus, values = excesses.scan

    def height(tau: float) -> float:
        return float(excesses.profile(tau)[0]) - level

    inside = np.append(taus[values >= level], excesses.best_tau)
    left, right = float(inside.min()), float(inside.max())
    if left > taus[0]:
        left = find_root(height, taus[taus < left][-1], left, xtol=1e-6)
    reach = 0.5
    while height(right + reach) > 0:
        reach *= 2
    return left, find_root(height, right, right + reach, xtol=1e-6)


def _scale_ratios(roots: Floats, events: float) -> Floats:
    """The ratios of the scale to its best value at which the deviance has these signed roots."""
    logs = _TABLE / math.sqrt(events)
    return np.exp(np.interp(roots, np.sign(logs) * np.sqrt(2 * events * (logs + np.expm1(-logs))), logs))


def _share_ratios(roots: Floats, exceedances: int, size: int) -> Floats:
    """The same for a binomial share."""
    if exceedances == size:
        return np.exp(-(np.minimum(roots, 0) ** 2) / (2 * size))
    share, others = exceedances / size, size - exceedances
    odds = special.logit(share) + _TABLE / math.sqrt(others * share)
    deviance = exceedances * (math.log(share) - special.log_expit(odds))
    deviance += others * (math.log1p(-share) - special.log_expit(-odds))
    return special.expit(np.interp(roots, np.sign(_TABLE) * np.sqrt(2 * deviance), odds)) / share
