"""The gamma, Weibull or beta prime law of greatest product of spacings up to one threshold.

The first coordinate places the threshold in the law, in about its own spread, and the others are the logarithms of
the shapes. The share of claims in the body all but fixes the first, so the ridges run along the other axes.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Floats, floats
from ..laws.beta_prime import BetaPrime
from ..laws.family import Family
from ..laws.gamma import Gamma
from ..laws.weibull import Weibull
from ..severity.newton import maximise
from .condense import condensed
from .moran import Moran

_BINS = 60


def _gamma(threshold: float, place: float, log_shape: float) -> Family:
    shape = math.exp(log_shape)
    return Gamma(shape, threshold * math.exp(-place / math.sqrt(1 + shape)) / (1 + shape))


def _weibull(threshold: float, place: float, log_shape: float) -> Family:
    shape = math.exp(log_shape)
    return Weibull(shape, threshold * math.exp(-place / shape))


def _beta_prime(threshold: float, place: float, log_first: float, log_second: float) -> Family:
    first, second = math.exp(log_first), math.exp(log_second)
    spread = math.sqrt(1 / (1 + first) + 1 / (1 + second))
    return BetaPrime(first, second, threshold * math.exp(-place * spread) * (1 + second) / (1 + first))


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
        sketch = moran.sketch(0, at + 1, moran.widths[: at + 1] / data.values[: at + 1])
        width = -float(logs[0]) / _BINS
        nodes, self.weights = condensed(np.log(sketch.points / self.threshold), sketch.weights, width)
        self.nodes = self.threshold * np.exp(nodes)
        is_capped = data.capped[: at + 1] > 0
        capped, capped_weights = condensed(logs[is_capped], data.capped[: at + 1][is_capped], width)
        self.gaps = len(sketch.lows)
        edges = np.concatenate(
            [sketch.highs, sketch.lows, self.threshold * np.exp(capped), [self.threshold, data.floor]]
        )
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
    """Up to the distinct claim at position `at`, starting from the fits at other thresholds where they are good."""
    coordinates = _COORDINATES[family]
    objective = _Objective(moran, at, coordinates.law)
    low = floats([-1e3, *[coordinates.lowest] * coordinates.shapes])
    high = floats([1e3, *[_HIGHEST] * coordinates.shapes])
    guess = floats([0.0, *[coordinates.power * math.log(objective.spread)] * coordinates.shapes])
    with np.errstate(all="ignore"):
        start = max([guess, *(_off_the_ridge(fit.point) for fit in neighbours)], key=objective)
        peak = maximise(objective, start, low, high, np.full(len(low), 3e-4))
    return BodyFit(coordinates.law(objective.threshold, *peak.point.tolist()), peak.point)


def _off_the_ridge(point: Floats) -> Floats:
    """Far down a ridge the slope is too slight to lead back to a peak."""
    shapes = np.maximum(point[1:], -4.0)
    return np.append(point[0], np.minimum(shapes, max(shapes.min(), 0.0) + 5))


def body_values(moran: Moran, body: Family, first: int, last: int) -> Floats:
    """The body's part at each candidate from `first` to `last`."""
    return np.cumsum(moran.terms(body, 0, last + 1))[first:]
