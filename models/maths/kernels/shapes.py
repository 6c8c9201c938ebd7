"""The five symmetric kernels, and the exact quick sum of those that are polynomials."""

import math
from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np
from numpy.polynomial import Polynomial
from scipy import special

from ...core.arrays import Floats
from ..numerics.quadrature import Curve
from .sample import WeightedSample


class KernelShape(ABC):
    """A symmetric kernel K: a density about zero, in units of the bandwidth."""

    reach: float  # in bandwidths: nothing counts past it
    variance: float
    roughness: float  # ∫K²

    @abstractmethod
    def pdf(self, u: Floats) -> Floats:
        """The kernel K(u)."""
        ...

    @abstractmethod
    def cdf(self, u: Floats) -> Floats:
        """The kernel's mass below `u`."""
        ...

    @abstractmethod
    def density(self, sample: WeightedSample, h: float) -> Curve:
        """The estimate x ↦ Σ K((x − xᵢ)/h)/(nh), in a form that is quick on many points."""
        ...

    @cached_property
    def factor(self) -> float:
        """The bandwidth that smooths as much as a Gaussian kernel's of 1, to the three decimals of the tables."""
        return round(float((2 * math.sqrt(math.pi) * self.roughness / self.variance**2) ** 0.2), 3)


class Gaussian(KernelShape):
    """The standard normal kernel."""

    reach, variance, roughness = 8.5, 1.0, 1 / (2 * math.sqrt(math.pi))

    def pdf(self, u: Floats) -> Floats:
        return np.exp(-u * u / 2) / math.sqrt(2 * math.pi)

    def cdf(self, u: Floats) -> Floats:
        return special.ndtr(u)

    def density(self, sample: WeightedSample, h: float) -> Curve:
        points = sample.binned(sample.values / (0.2 * h))

        def estimate(at: Floats) -> Floats:
            total = np.zeros(len(at))
            for rows, values, counts in points.windows(at - self.reach * h, at + self.reach * h):
                total[rows] = np.vecdot(self.pdf((at[rows, None] - values) / h), counts)
            return total / (sample.size * h)

        return estimate


class Compact(KernelShape):
    """A kernel that is a polynomial in |u| up to 1 and zero beyond, given by its coefficients from the constant up."""

    reach = 1.0

    def __init__(self, *coefficients: float) -> None:
        self._half = Polynomial(coefficients)
        self.variance = 2 * float((self._half * Polynomial([0, 0, 1])).integ()(1))
        self.roughness = 2 * float((self._half**2).integ()(1))

    def pdf(self, u: Floats) -> Floats:
        distance = np.abs(u)
        return np.where(distance <= 1, np.maximum(self._half(np.minimum(distance, 1)), 0.0), 0.0)

    def cdf(self, u: Floats) -> Floats:
        return np.where(np.abs(u) < 1, 0.5 + np.sign(u) * self._half.integ()(np.minimum(np.abs(u), 1)), u > 0)

    def density(self, sample: WeightedSample, h: float) -> Curve:
        """The exact estimate, by running sums of powers.

        Each claim is measured from its own cell of width h, against cancellation.
        """
        scaled = sample.values / h
        offsets, term, running = scaled - np.floor(scaled), sample.counts, []
        for _ in self._half.coef:
            running.append(np.append(0.0, np.cumsum(term)))
            term = term * offsets
        taylor = [self._half.deriv(power) / math.factorial(power) for power in range(len(running))]

        def estimate(at: Floats) -> Floats:
            u = np.clip(at / h, scaled[0] - 2, scaled[-1] + 2)
            cell = np.floor(u)
            edges = [np.searchsorted(scaled, edge) for edge in (u - 1, cell, u, cell + 1)]
            edges.append(np.searchsorted(scaled, u + 1, side="right"))
            total = np.zeros(len(u))
            for part, (shift, side) in enumerate(((-1, -1), (0, -1), (0, 1), (1, 1))):
                distance = side * (cell + shift - u)
                for power, sums in enumerate(running):
                    total += side**power * taylor[power](distance) * (sums[edges[part + 1]] - sums[edges[part]])
            return np.maximum(total, 0.0) / (sample.size * h)

        return estimate


GAUSSIAN = Gaussian()
EPANECHNIKOV = Compact(3 / 4, 0, -3 / 4)
SHAPES: dict[str, KernelShape] = {
    "gaussian": GAUSSIAN,
    "epanechnikov": EPANECHNIKOV,
    "triangular": Compact(1, -1),
    "rectangular": Compact(1 / 2),
    "biweight": Compact(15 / 16, 0, -15 / 8, 0, 15 / 16),
}
