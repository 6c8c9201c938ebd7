"""The gamma, Weibull or beta prime law of greatest product of spacings up to one threshold.

The first coordinate is the logarithm of the cumulative hazard at the threshold, and the others are those of
the shapes. The share of claims in the body all but fixes the first, so the ridges run along the other axes.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from ...core.arrays import Floats, floats
from ..laws.families.beta_prime import BetaPrime
from ..laws.families.family import Family
from ..laws.families.gamma import Gamma
from ..laws.families.weibull import Weibull
from ..numerics.newton import maximise
from .binned_sums import binned
from .moran import Moran

_BINS = 60


def _gamma(threshold: float, place: float, log_shape: float) -> Family:
    # A place in about the law's own spread stands in for the hazard, whose inverse is too noisy at small shapes.
    shape = math.exp(log_shape)
    return Gamma(shape, threshold * math.exp(-place / math.sqrt(1 + shape)) / (1 + shape))


def _weibull(threshold: float, log_hazard: float, log_shape: float) -> Family:
    shape = math.exp(log_shape)
    return Weibull(shape, threshold * math.exp(-log_hazard / shape))


def _beta_prime(threshold: float, log_hazard: float, log_first: float, log_second: float) -> Family:
    first, second, hazard = math.exp(log_first), math.exp(log_second), math.exp(log_hazard)
    below = float(special.betaincinv(first, second, -math.expm1(-hazard)))
    above = 1 - below if below < 0.5 else float(special.betaincinv(second, first, math.exp(-hazard)))
    return BetaPrime(first, second, threshold * above / below)


@dataclass(frozen=True)
class _Coordinates:
    law: Callable[..., Family]
    shapes: int
    power: int  # a shape is about the spread of the log claims to this power
    lowest: float  # of a log shape


_COORDINATES = {
    "gamma": _Coordinates(_gamma, 1, -2, -14.0),
    "weibull": _Coordinates(_weibull, 1, -1, -4.6),
    "beta_prime": _Coordinates(_beta_prime, 2, -2, -14.0),
}
SPACINGS_BODIES = tuple(_COORDINATES)
_HIGHEST = 20.0


@dataclass(frozen=True, eq=False)
class BodyFit:
    """The body's maximum-spacing law at one threshold, and its coordinates, from which nearby fits start."""

    law: Family
    point: Floats


class _Objective:
    """The body's part of the statistic for each claim in it, but for a constant."""

    def __init__(self, moran: Moran, at: int, law: Callable[..., Family]) -> None:
        data = moran.data
        self.law, self.threshold = law, float(data.values[at])
        self.count = data.size - float(data.above[at])
        logs = np.log(data.values[: at + 1] / self.threshold)
        self.spread = math.sqrt(float(logs**2 @ data.counts[: at + 1]) / self.count)
        terms = moran.reduced(0, at + 1, moran.widths[: at + 1] / data.values[: at + 1])
        width = -float(logs[0]) / _BINS
        nodes, self.weights = binned(np.log(terms.points / self.threshold), terms.weights, width)
        self.nodes = self.threshold * np.exp(nodes)
        is_capped = data.capped[: at + 1] > 0
        capped, capped_weights = binned(logs[is_capped], data.capped[: at + 1][is_capped], width)
        self.gaps = len(terms.lows)
        edges = np.concatenate([terms.highs, terms.lows, self.threshold * np.exp(capped), [self.threshold, data.floor]])
        self.edges, self.positions = np.unique(edges, return_inverse=True)
        self.survivors = np.concatenate([np.ones(self.gaps), capped_weights, [data.above[at] + 1, -data.size - 1]])
        self.offset = float(self.weights.sum()) * math.log(self.threshold)

    def __call__(self, point: Floats) -> float:
        try:
            law = self.law(self.threshold, *point.tolist())
            logsf = law.logsf(self.edges)[self.positions]
            total = np.log(-np.expm1(logsf[: self.gaps] - logsf[self.gaps : 2 * self.gaps])).sum()
            total += logsf[self.gaps :] @ self.survivors + law.logpdf(self.nodes) @ self.weights
        except (ArithmeticError, ValueError):  # the scale overflowed or vanished
            return -math.inf
        return float(total + self.offset) / self.count if math.isfinite(total) else -math.inf


def fit_body(moran: Moran, at: int, family: str, neighbours: Sequence[BodyFit]) -> BodyFit:
    """The body of greatest product of spacings up to the distinct claim at position `at`.

    The search starts from the fits at other thresholds where they are good.
    """
    coordinates = _COORDINATES[family]
    objective = _Objective(moran, at, coordinates.law)
    low = floats([-1e3, *[coordinates.lowest] * coordinates.shapes])
    high = floats([1e3, *[_HIGHEST] * coordinates.shapes])
    hazard = math.log(-math.log(moran.data.survival[at]))
    guess = floats([hazard, *[coordinates.power * math.log(objective.spread)] * coordinates.shapes])
    starts = [guess, *(_off_the_ridge(first, fit.point[1:]) for fit in neighbours for first in (hazard, fit.point[0]))]
    steps = np.full(len(low), 3e-4)
    with np.errstate(all="ignore"):
        peak = maximise(objective, max(starts, key=objective), low, high, steps)
        if coordinates.shapes == 2:
            # A beta prime can have one peak near the gamma laws and another near the inverse gamma laws.
            guess[1 + peak.point[1:].argmin()] += 3
            peak = max(peak, maximise(objective, guess, low, high, steps), key=lambda found: found.value)
    return BodyFit(coordinates.law(objective.threshold, *peak.point.tolist()), peak.point)


def _off_the_ridge(log_hazard: float, log_shapes: Floats) -> Floats:
    """Far down a ridge the slope is too slight to lead back to a peak."""
    shapes = np.maximum(log_shapes, -4.0)
    return np.append(log_hazard, np.minimum(shapes, max(shapes.min(), 0.0) + 5))


def body_values(moran: Moran, body: Family, first: int, last: int) -> Floats:
    """The body's part of Moran's statistic at each candidate threshold from `first` to `last`."""
    return np.cumsum(moran.terms(body, 0, last + 1))[first:]
