"""The modified beta kernel on [0, 1]: the mean over the claims of the Beta(e(y), e(1 − y)) density.

e(t) = t/h from 2h up, and 2h² + 2.5 − √(4h⁴ + 6h² + 2.25 − t² − t/h) below. Points are given by their logit, which
keeps both ends precise. Chen (1999), "Beta kernel estimators for density functions".
"""

import math

import numpy as np
from scipy import special

from ...core.arrays import Floats
from ..numerics.quadrature import gauss_panels
from .asymmetric import NEAR_EDGE, PANEL_POINTS, REACH, SEED_STEP, Asymmetric, Quadrature
from .sample import WeightedSample
from .smoother import Amise


def _angle(logit: Floats) -> Floats:
    """arcsin √y, the scale on which the kernel's width is constant."""
    return np.arctan(np.exp(logit / 2))


def _logit(angle: Floats) -> Floats:
    inside = 2 * np.log(np.tan(np.clip(angle, 1e-300, math.pi / 2)))
    return np.where(angle < math.pi / 2, inside, math.inf)


def _beta_density(a: Floats, b: Floats, logit: Floats) -> Floats:
    return np.exp((a - 1) * logit - (a + b - 2) * np.log1p(np.exp(logit)) - special.betaln(a, b))


def _shape(t: Floats, h: float) -> Floats:
    near = np.minimum(t, 2 * h)
    bridge = 2 * h * h + 2.5 - np.sqrt(4 * h**4 + 6 * h * h + 2.25 - near * near - near / h)
    return np.where(t < 2 * h, bridge, t / h)


def _shapes(logit: Floats, h: float) -> tuple[Floats, Floats]:
    return _shape(special.expit(logit), h), _shape(special.expit(-logit), h)


class ModifiedBeta(Asymmetric):
    """Chen's modified beta kernel estimator, for claims that are transformed to [0, 1] and given by their logit."""

    def kernel(self, at: Floats, values: Floats, h: float) -> Floats:
        """The Beta(e(y), e(1 − y)) density at each claim, where y is the point of estimation."""
        return _beta_density(*_shapes(at, h), values)

    def _position(self, values: Floats, h: float) -> Floats:
        return 2 * _angle(values) / math.sqrt(h) + values

    def _window(self, at: Floats, h: float) -> tuple[Floats, Floats]:
        a, b = _shapes(at, h)
        centre, reach = np.arctan(np.sqrt(a / b)), REACH * math.sqrt(h)
        # The largest claim always counts above itself: it carries the tail, however faintly.
        return np.minimum(_logit(centre - reach), self.sample.values[-1] - 1), _logit(centre + reach)

    def _angles(self, h: float, step: float) -> Floats:
        root = math.sqrt(h)
        even = np.linspace(0, math.pi / 2, math.ceil(math.pi / 2 / (step * root)) + 3)
        near = np.append(NEAR_EDGE * root, math.asin(math.sqrt(min(2 * h, 1))))
        return np.unique(np.concatenate([even, near, math.pi / 2 - near]))

    def seeds(self, h: float) -> Floats:
        return _logit(self._angles(h, SEED_STEP)[1:-1])

    def _quadrature(self, points: WeightedSample, h: float) -> Quadrature:
        angles, weights = gauss_panels(self._angles(h, 1.0), PANEL_POINTS)
        return Quadrature(_logit(angles), np.sin(2 * angles) * weights, weights / math.sqrt(math.pi))

    def _bias_kernel(self, at: Floats, values: Floats, h: float) -> tuple[Floats, Floats]:
        below, above = special.expit(at), special.expit(-at)
        a, b = below / h + 1, above / h + 1
        kernel, score = _beta_density(a, b, values), values - special.digamma(a) + special.digamma(b)
        curvature = (score * score - (special.zeta(2, a) + special.zeta(2, b))) / (h * h)
        return kernel, kernel * curvature * (below * above / 2)

    @property
    def limits(self) -> tuple[float, float]:
        return 1e-7, 1.0

    @property
    def search_range(self) -> tuple[float, float]:
        return self.reference().optimum / 200, 0.5

    def reference(self) -> Amise:
        """The asymptotic error if the transformed claims were Beta(2, 2)."""
        # A uniform law has no optimum, so the reference is the Beta(2, 2).
        return Amise.of(6 / 5, 3 * math.sqrt(math.pi) / (8 * self.sample.size), order=1)
