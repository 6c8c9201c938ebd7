"""Integrals and inverses of a survival function, for laws that have no closed form."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from ...core.arrays import Floats

Curve = Callable[[Floats], Floats]

_legendre = cache(np.polynomial.legendre.leggauss)
_NODES, _WEIGHTS = _legendre(10)
_LARGEST = 1e290
_BLOCK = 1 << 14


def invert_decreasing(curve: Curve, level: Floats) -> Floats:
    """The least x ≥ 0 with curve(x) ≤ level. Bisecting the bit pattern of x needs no bracket."""
    low = np.full(level.shape, -1, dtype=np.int64)
    high = np.full(level.shape, np.float64(math.inf).view(np.int64))
    for _ in range(63):
        middle = np.asarray(low + (high - low + 1) // 2)
        reached = curve(middle.view(np.float64)) <= level
        low, high = np.where(reached, low, middle), np.where(reached, middle, high)
    return high.view(np.float64)


def refined_knots(points: Floats) -> Floats:
    """Zero, the usable `points`, and enough others that no knot is more than twice the one before."""
    points = points[(points > 1e-290) & (points < _LARGEST)]
    if points.size == 0:
        return np.array([0.0, 1.0])
    doubling = np.exp2(np.arange(math.ceil(math.log2(points.min())), math.log2(points.max())))
    return np.unique(np.concatenate([[0.0], points, doubling]))


def gauss_panels(edges: Floats, points: int) -> tuple[Floats, Floats]:
    """The nodes and weights of Gauss-Legendre's rule with this many points between each two `edges`."""
    nodes, weights = _legendre(points)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()


def integrate_panels(integrand: Curve, start: Floats, end: Floats) -> Floats:
    """Gauss-Legendre on each interval from `start` to `end`, a block at a time to bound memory."""
    left, half = start.ravel(), (end - start).ravel() / 2
    sums = np.empty(left.size)
    for first in range(0, left.size, _BLOCK):
        block = slice(first, first + _BLOCK)
        sums[block] = integrand(left[block, None] + half[block, None] * (1 + _NODES)) @ _WEIGHTS
    return (sums * half).reshape(start.shape)


class SurvivalTable:
    """Limited means, stop-loss premiums and moments, from the integrals of S between knots.

    Past the last knot, S is taken to fall as a power of `tail_index`. Each method is given `logsf` again: a table that
    kept it would refer to its own law, which would then outlive its last use.
    """

    def __init__(self, logsf: Curve, knots: Floats, tail_index: float) -> None:
        self._knots, self._tail_index = knots, tail_index
        panels = _between(logsf, knots[:-1], knots[1:])
        self._below = np.concatenate([[0.0], np.cumsum(panels)])
        self._above = np.concatenate([np.cumsum(panels[::-1])[::-1], [0.0]]) + self._remainder(logsf, 1)

    def below(self, logsf: Curve, x: Floats) -> Floats:
        """The limited mean E min(X, x)."""
        x = np.minimum(x, self._knots[-1])
        panel = np.searchsorted(self._knots, x, side="right") - 1
        return self._below[panel] + _between(logsf, self._knots[panel], x)

    def above(self, logsf: Curve, x: Floats) -> Floats:
        """The stop-loss premium E(X − x)₊."""
        x = np.minimum(x, self._knots[-1])
        panel = np.searchsorted(self._knots, x)
        return self._above[panel] + _between(logsf, x, self._knots[panel])

    def integral(self, logsf: Curve, log_weight: Curve) -> float:
        """∫ exp(log_weight) S over all the knots."""
        panels = integrate_panels(lambda x: np.exp(log_weight(x) + logsf(x)), self._knots[:-1], self._knots[1:])
        return float(panels.sum())

    def moment(self, logsf: Curve, order: int) -> float:
        """The moment of this order, which must be finite."""
        if order == 1:
            return float(self._above[0])
        return order * self.integral(logsf, lambda x: (order - 1) * np.log(x)) + self._remainder(logsf, order)

    def _remainder(self, logsf: Curve, order: int) -> float:
        if not order < self._tail_index < math.inf:
            return 0.0
        last = self._knots[-1:]
        return float(order * np.exp(order * np.log(last) + logsf(last))[0] / (self._tail_index - order))


def _between(logsf: Curve, start: Floats, end: Floats) -> Floats:
    return integrate_panels(lambda x: np.exp(logsf(x)), np.asarray(start), np.asarray(end))
