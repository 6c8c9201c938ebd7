"""Product integration against the survival function S of a claim.

S is replaced by straight pieces, each with the area and the centre of gravity of the true one. Both come from the
limited mean E min(X, x) = ∫₀ˣ S, and integrals of exp(−ρx)·S(x) then have a closed form on each piece.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Floats
from ..laws.law import Law
from .surplus import Surplus

Numbers = NDArray[Any]  # real, or complex along a line of Laplace inversion

_GRADED_CELLS = 12


def geometric_edges(first: float, last: float, ratio: float, others: Floats) -> Floats:
    """Edges from zero to `last` that grow by `ratio` from `first`, with those of `others` that fall inside."""
    count = math.ceil((math.log(last) - math.log(first)) / math.log(ratio))
    growing = np.exp(math.log(first) + math.log(ratio) * np.arange(count))
    return np.unique(np.concatenate([[0.0, last], growing, others[(others > 0) & (others < last)]]))


def decay_means(x: Numbers) -> tuple[Numbers, Numbers, Numbers]:
    """The means over 0 < t < 1 of exp(−xt), of g = (1 − exp(−xt))/x, and of (t − ½)g."""
    return _decay_means(x, np.exp(-x))


def _decay_means(x: Numbers, decay: Numbers) -> tuple[Numbers, Numbers, Numbers]:
    """`decay` is exp(−x). Near zero the closed forms cancel, and a series takes over."""
    small = np.abs(x) < 0.03
    inverse = np.reciprocal(np.where(small, 1, x))
    first = (1 - decay) * inverse
    second = (1 - first) * inverse
    tilt = (second - 0.5 * first) * inverse
    if (near := x[small]).size:
        third = 1 / 6 - near * (1 / 24 - near * (1 / 120 - near * (1 / 720 - near * (1 / 5040 - near * (1 / 40320)))))
        rest = 0.5 - near * third
        first[small], second[small], tilt[small] = 1 - near * rest, rest, 0.5 * rest - third
    return first, second, tilt


@dataclass(frozen=True, eq=False)
class LinearSurvival:
    """A piecewise linear S: on a piece of width w, at the fraction t of it, w·S = area + slope·(t − ½)."""

    starts: Floats
    widths: Floats
    area: Floats
    slope: Floats

    @classmethod
    def of(cls, law: Law, edges: Floats, origin: float = 0.0) -> "LinearSurvival":
        """The pieces between `edges`, which are counted from `origin`."""
        points = np.empty(2 * len(edges) - 1)
        points[::2], points[1::2] = edges, (edges[:-1] + edges[1:]) / 2
        above = law.stop_loss(origin + points)
        # Take differences of whichever integral of S is the smaller, to keep their digits.
        halves = -np.diff(above) if above[-1] < 0.999 * law.mean else np.diff(law.limited_mean(origin + points))
        left, right = np.maximum(halves[::2], 0), np.maximum(halves[1::2], 0)
        return cls(edges[:-1], np.diff(edges), left + right, 4 * (right - left))

    def first(self, count: int) -> "LinearSurvival":
        """The survival function cut after its first `count` pieces."""
        return LinearSurvival(self.starts[:count], self.widths[:count], self.area[:count], self.slope[:count])

    def discounted(self, force: Numbers) -> Numbers:
        """∫ exp(−force·x) S(x) dx for each force."""
        x = force[:, None] * self.widths
        decay = np.exp(-x)
        mean, _, tilt = _decay_means(x, decay)
        inside = self.area * mean - self.slope * x * tilt
        # The pieces follow each other from zero, so each is discounted by the decay over those before it.
        return inside[:, 0] + np.sum(np.cumprod(decay[:, :-1], axis=1) * inside[:, 1:], axis=1)

    def accrued(self, force: Numbers) -> Numbers:
        """∫ (1 − exp(−force·x))/force · S(x) dx for each force."""
        if not force.any():
            return np.full(1, self.area @ (self.starts + self.widths / 2) + self.slope @ self.widths / 12)
        before = force[:, None] * self.starts
        decay, (_, mean, tilt) = np.exp(-before), decay_means(force[:, None] * self.widths)
        inside = decay * self.widths * (self.area * mean + self.slope * tilt)
        return np.sum(self.starts * _decay_means(before, decay)[0] * self.area + inside, axis=1)

    def moments(self, unit: float) -> Floats:
        """The first three moments of min(X, x)/unit, at the end x of the last piece."""
        area, slope, widths = self.area / unit, self.slope / unit, self.widths / unit
        middles = self.starts / unit + widths / 2
        third = area @ (3 * middles**2 + widths**2 / 4) + slope @ (widths * middles) / 2
        return np.array([area.sum(), 2 * area @ middles + slope @ widths / 6, third])

    def limited_squares(self, unit: float) -> Floats:
        """E min(X, x)²/unit² at the end x of each piece."""
        moments = self.area / unit * (self.starts + self.widths / 2) + self.slope / unit * self.widths / 12
        return 2 * np.cumsum(moments / unit)


class UniformCells:
    """A claim's survival function S on `count` cells of one width from `origin`.

    The first cells, where S may fall steeply, are subdivided.
    """

    def __init__(self, surplus: Surplus, step: float, count: int, origin: float = 0.0, ratio: float = 1.1) -> None:
        self.step, self.count, self.origin = step, count, origin
        nodes = step * np.arange(count + 1)
        jumps = surplus.jumps - origin
        first = 0.01 * min(step, surplus.typical_claim)
        graded = geometric_edges(first, step * min(_GRADED_CELLS, count), ratio, np.empty(0))
        edges = np.unique(np.concatenate([nodes, graded, jumps[(jumps > 0) & (jumps < nodes[-1])]]))
        self._parts = LinearSurvival.of(surplus.law, edges, origin)
        cuts = np.searchsorted(edges, nodes)
        self._shares = self._parts.widths / step
        self._offsets = (self._parts.starts - np.repeat(nodes[:-1], np.diff(cuts))) / step + (self._shares - 1) / 2
        self.area = np.add.reduceat(self._parts.area, cuts[:-1])
        self.slope = np.add.reduceat(
            12 * self._parts.area * self._offsets + self._parts.slope * self._shares, cuts[:-1]
        )
        self.head = self._parts.first(int(cuts[1]))

    @property
    def rounding_variance(self) -> float:
        """∫ S(x)·f(1 − f) dx, at the fraction f of each cell: times step²/μ, the variance that rounding adds."""
        area, slope, offsets, shares = self._parts.area, self._parts.slope, self._offsets, self._shares
        return float(area @ (0.25 - offsets**2 - shares**2 / 12) - slope @ (offsets * shares) / 6)

    @property
    def mean_steps(self) -> float:
        """∫ S(x)·x/step dx: over μ, the mean of the heights that fit on the cells, in steps."""
        return float(self.area @ (np.arange(self.count) + 0.5) + self.slope.sum() / 12)
