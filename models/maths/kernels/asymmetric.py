"""Sums and bandwidth criteria shared by the kernels whose shape changes along the axis."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core.arrays import Floats
from ..numerics.quadrature import Curve
from .sample import WeightedSample
from .smoother import Amise, Smoother

# On the root scale, √(x/h), a kernel has a standard deviation of one half and is below 1e-13 past this reach.
REACH = 5.5
SEED_STEP = 0.2
NEAR_EDGE = np.array([0.0, 0.1, 0.25, 0.5, 0.75])

# Widths of a bin, in standard deviations of the kernel.
_DENSITY_BIN, _CRITERION_BIN = 0.2, 0.5
PANEL_POINTS = 6


@dataclass(frozen=True, eq=False)
class Quadrature:
    """The points and weights that integrate a bandwidth criterion along the axis."""

    at: Floats
    weights: Floats
    variance_weights: Floats  # the weights times n √h Var f̂ / f, asymptotically


class Asymmetric(Smoother):
    """An estimator whose kernel changes shape with the point of estimation, to avoid bias at a boundary."""

    @abstractmethod
    def _position(self, values: Floats, h: float) -> Floats:
        """A scale on which the kernel is about one unit wide everywhere."""

    @abstractmethod
    def _window(self, at: Floats, h: float) -> tuple[Floats, Floats]:
        """The range of the claims that count at each point."""

    @abstractmethod
    def _quadrature(self, points: WeightedSample, h: float) -> Quadrature: ...

    @abstractmethod
    def _bias_kernel(self, at: Floats, values: Floats, h: float) -> tuple[Floats, Floats]:
        """The unmodified kernel, which is smooth in `at`, and its estimate of the bias over h."""

    @property
    def _pilot(self) -> "Asymmetric":
        """The estimator whose derivatives stand for those of the density."""
        return self

    def _binned(self, sample: WeightedSample, h: float, width: float) -> WeightedSample:
        return sample.binned(self._position(sample.values, h) / width)

    def _sum(self, points: WeightedSample, at: Floats, h: float) -> Floats:
        total = np.zeros(len(at))
        for rows, values, counts in points.windows(*self._window(at, h)):
            total[rows] = np.vecdot(self.kernel(at[rows, None], values, h), counts)
        return total / points.size

    def density(self, h: float) -> Curve:
        points = self._binned(self.sample, h, _DENSITY_BIN)
        return lambda at: self._sum(points, at, h)

    @cached_property
    def _search_sample(self) -> WeightedSample:
        return self._binned(self.sample, self.search_range[0], _CRITERION_BIN)

    def _bias_sums(self, points: WeightedSample, at: Floats, h: float) -> Floats:
        """Rows of the sums, over the claims, of the smooth kernel, of its bias term and of that term's square."""
        sums = np.zeros((3, len(at)))
        for rows, values, counts in points.windows(*self._pilot._window(at, h)):
            kernel, bias = self._bias_kernel(at[rows, None], values, h)
            sums[:, rows] = [np.vecdot(terms, counts) for terms in (kernel, bias, bias * bias)]
        return sums

    def plug_in(self) -> Amise:
        """The asymptotic error, with its bias and variance integrals from a pilot at the reference bandwidth."""
        pilot, h, n = self._pilot, self.reference().optimum, self.sample.size
        points = self._binned(self.sample, h, _DENSITY_BIN)
        rule = pilot._quadrature(points, h)
        bias = pilot._bias_sums(points, rule.at, h)[1] / n
        variance = float(pilot._sum(points, rule.at, h) @ rule.variance_weights) / n
        return Amise.of(float(bias**2 @ rule.weights), variance, order=1)

    def ucv(self, h: float) -> float:
        points, n = self._binned(self._search_sample, h, _CRITERION_BIN), self.sample.size
        rule, claims = self._quadrature(points, h), points.values
        left_out = (n * self._sum(points, claims, h) - self.kernel(claims, claims, h)) / (n - 1)
        return float(self._sum(points, rule.at, h) ** 2 @ rule.weights) - 2 * points.average(left_out)

    def bcv(self, h: float) -> float:
        points, n = self._binned(self._search_sample, h, _CRITERION_BIN), self.sample.size
        rule = self._pilot._quadrature(points, h)
        density, bias, own = self._bias_sums(points, rule.at, h)
        roughness = float((bias**2 - own) @ rule.weights) / (n * (n - 1))
        return h * h * roughness + float(density @ rule.variance_weights) / (n * n * math.sqrt(h))
