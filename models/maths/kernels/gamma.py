"""Kernels on the positive axis, which is in units of the mean claim.

A gamma estimate at x is the mean, over the claims, of the gamma density of shape ρ(x) and scale h. Each class gives its
ρ. Chen (2000), "Probability density function estimation using gamma kernels". Malec and Schienle (2014), "Nonparametric
kernel density estimation near the boundary", for the two refinements. Scaillet (2004), "Density estimation using
inverse and reciprocal inverse Gaussian kernels".
"""

import math
from abc import abstractmethod
from functools import cached_property

import numpy as np
from scipy import special

from ...core.arrays import Floats
from ..numerics.quadrature import gauss_panels
from .asymmetric import NEAR_EDGE, PANEL_POINTS, REACH, SEED_STEP, Asymmetric, Quadrature
from .sample import WeightedSample, covering
from .smoother import Amise

_THINNEST_PEAK = 1e-7  # in bandwidths


def _gamma_density(shape: Floats, u: Floats) -> Floats:
    """With scale 1. Written about its mean, so that a shape of 1e15 loses nothing to cancellation."""
    large = np.maximum(shape, 100.0)
    stirling = np.log(large / (2 * math.pi)) / 2 - (1 - 1 / (30 * large * large)) / (12 * large)
    constant = np.where(shape < 100, shape * np.log(shape) - shape - special.gammaln(shape), stirling)
    ratio = u / shape
    exponent = np.log(ratio)
    ratio -= 1
    exponent -= ratio
    exponent *= shape
    exponent += constant
    # Results near the underflow take a slow path through exp.
    return np.exp(np.maximum(exponent, -700.0, out=exponent), out=exponent) / u * (exponent > 1e-304)


class HalfLine(Asymmetric):
    """Kernels on the positive axis, with a variance of about x·h."""

    reach = REACH

    def _roots(self, points: WeightedSample, h: float) -> Floats:
        """√(x/h) at the x where each claim counts most."""
        return np.sqrt(points.values / h)

    @abstractmethod
    def _breaks(self, h: float) -> Floats:
        """The values of x/h where the estimate is not smooth."""

    def _root_grid(self, points: WeightedSample, h: float, step: float) -> Floats:
        roots = covering(self._roots(points, h), self.reach + 0.5, step)
        return np.unique(np.concatenate([roots[roots > 0], NEAR_EDGE, np.sqrt(self._breaks(h))]))

    def seeds(self, h: float) -> Floats:
        return h * self._root_grid(self.sample, h, SEED_STEP) ** 2

    def _position(self, values: Floats, h: float) -> Floats:
        scaled = values / h
        return 2 * np.sqrt(scaled) + np.log(scaled)

    def _quadrature(self, points: WeightedSample, h: float) -> Quadrature:
        roots, weights = gauss_panels(self._root_grid(points, h, 1.0), PANEL_POINTS)
        return Quadrature(h * roots**2, 2 * h * roots * weights, weights * math.sqrt(h / math.pi))

    @property
    def _pilot(self) -> Asymmetric:
        return ModifiedGamma(self.sample)

    def _bias_kernel(self, at: Floats, values: Floats, h: float) -> tuple[Floats, Floats]:
        shape, u = at / h + 1, values / h
        kernel, score = _gamma_density(shape, u) / h, np.log(u) - special.digamma(shape)
        curvature = at / (2 * h * h) * (score * score - special.zeta(2, shape))
        return kernel, kernel * self._bias(score / h, curvature)

    def _bias(self, slope: Floats, curvature: Floats) -> Floats:
        """The bias over h, from the terms that estimate f′ and x f″/2."""
        return curvature

    @property
    def limits(self) -> tuple[float, float]:
        return 1e-20 * float(self.sample.values[-1]), 1e3

    @cached_property
    def search_range(self) -> tuple[float, float]:
        # The mean says little of claims that are bunched, or that one outlier dwarfs: look at the quartiles too.
        sample, reference = self.sample, self.reference().optimum
        from_body = sample.spread**2 * sample.size**-0.4 / max(sample.quantile(0.5), sample.spread)
        return max(min(reference, from_body) / 200, self.limits[0]), 8 * reference

    def reference(self) -> Amise:
        """The asymptotic error if the claims were exponential, which is least at h = (2/n)^(2/5)."""
        return Amise((self.sample.size / 2) ** -0.4, 1 / (2 * self.sample.size), order=1)


class GammaFamily(HalfLine):
    """The gamma kernel estimators, which put no weight below zero and differ only in their shape ρ(x)."""

    @abstractmethod
    def shape(self, x: Floats, h: float) -> Floats:
        """The shape ρ of the gamma kernel that estimates the density at `x`."""
        ...

    def kernel(self, at: Floats, values: Floats, h: float) -> Floats:
        """The gamma density of shape ρ(at) and scale h, at each claim."""
        return _gamma_density(self.shape(at, h), values / h) / h

    def _window(self, at: Floats, h: float) -> tuple[Floats, Floats]:
        centre = np.sqrt(self.shape(at, h))
        return h * np.maximum(centre - REACH, 0.0) ** 2, h * (centre + REACH) ** 2


class PlainGamma(GammaFamily):
    """Chen's first gamma kernel: ρ = x/h + 1."""

    def shape(self, x: Floats, h: float) -> Floats:
        return x / h + 1

    def _breaks(self, h: float) -> Floats:
        return np.empty(0)

    def _bias(self, slope: Floats, curvature: Floats) -> Floats:
        return slope + curvature


class ModifiedGamma(GammaFamily):
    """Chen's modified gamma kernel: ρ = (x/2hr)² + 1 below 2hr, and x/hr above.

    With r below 1 it is Malec and Schienle's second refinement, centred on x/r.
    """

    def __init__(self, sample: WeightedSample, r: float = 1.0) -> None:
        super().__init__(sample)
        self.r = r

    def shape(self, x: Floats, h: float) -> Floats:
        scaled = x / (h * self.r)
        return np.where(scaled < 2, np.minimum(scaled, 2) ** 2 / 4 + 1, scaled)

    def _breaks(self, h: float) -> Floats:
        return np.array([2.0])

    def seeds(self, h: float) -> Floats:
        return self.r * super().seeds(h)

    def _quadrature(self, points: WeightedSample, h: float) -> Quadrature:
        rule = super()._quadrature(points, h)
        return Quadrature(self.r * rule.at, self.r * rule.weights, math.sqrt(self.r) * rule.variance_weights)


class RefinedGamma(GammaFamily):
    """Malec and Schienle's first refinement of the modified gamma kernel.

    ρ = ((x/2hr)² + 1)(r + 2h(1 − r)) below 2hr, (x/hr)(r + 2h − x) below 2h, and x/h above.
    """

    def __init__(self, sample: WeightedSample, r: float) -> None:
        super().__init__(sample)
        self.r = r

    def shape(self, x: Floats, h: float) -> Floats:
        r, near = self.r, np.minimum(x, 2 * h)
        first = ((near / (2 * h * r)) ** 2 + 1) * (r + 2 * h * (1 - r))
        return np.where(x < 2 * h * r, first, np.where(x < 2 * h, near / (h * r) * (r + 2 * h - near), x / h))

    def _breaks(self, h: float) -> Floats:
        # A small r makes the shape climb and fall steeply between the two joins.
        return np.append(np.linspace(0, 2 * self.r, 5), np.linspace(2 * self.r, 2, 17))


class ReciprocalInverseGaussian(HalfLine):
    """Scaillet's reciprocal inverse Gaussian kernel.

    As a function of x, each claim u adds a normal density of mean u + h and variance u·h.
    """

    reach = 8.0

    def kernel(self, at: Floats, values: Floats, h: float) -> Floats:
        variance = h * values
        return np.exp(-((values + (h - at)) ** 2) / (2 * variance)) / np.sqrt(2 * math.pi * variance)

    def _binned(self, sample: WeightedSample, h: float, width: float) -> WeightedSample:
        # A peak too thin for floating point keeps its mass and its place, at the least width that can be tabulated.
        widened = WeightedSample(np.maximum(sample.values, _THINNEST_PEAK**2 * h), sample.counts)
        return super()._binned(widened, h, width)

    def _window(self, at: Floats, h: float) -> tuple[Floats, Floats]:
        middle = np.sqrt(self.reach**2 / 4 + at / h - 1)
        return h * (middle - self.reach / 2) ** 2, h * (middle + self.reach / 2) ** 2

    def _breaks(self, h: float) -> Floats:
        # Claims far below h pile up in ever narrower peaks at x = h.
        narrowest = min(max(math.sqrt(self.sample.values[0] / h), _THINNEST_PEAK), 0.5)
        steps = np.exp2(-np.arange(math.ceil(1 - math.log2(narrowest)) + 1.0))
        return np.concatenate([1 - steps, [1.0], 1 + steps])

    def mass_below(self, point: float, h: float) -> float:
        values = self.sample.values
        return self.sample.average(special.ndtr((point - values - h) / np.sqrt(h * values)))
