"""The Weibull law: S(x) = exp(−(x/scale)^shape)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from ....core.arrays import Floats
from ....core.text import tr
from ..law import Law
from ..truncated import above
from .family import Family, Search, positive, scale_parameter
from .pareto import Pareto
from .sample import Sample

_SMALLEST_SCALE = 1e-290


@dataclass(frozen=True)
class Weibull(Family):
    """The Weibull law, S(x) = exp(−(x/scale)^shape), whose tail is heavy for a shape below 1."""

    family = "weibull"
    title = tr("Weibull")

    shape: float = positive(0.8, tr("Shape"), tr("Below 1 the tail is heavier than the exponential's."))
    scale: float = scale_parameter()

    @classmethod
    def search(cls, sample: Sample) -> Search:
        """The search over the shape, given which the likeliest scale has a closed form."""
        largest = float(sample.every_amount.max())

        def shape_and_factor(log_shape: float, excess: float) -> tuple[float, float]:
            shape = math.exp(log_shape) / sample.spread
            return shape, excess * sample.hazard_factor(lambda x: (x / largest) ** shape)

        def law(log_shape: float, excess: float = 1.0) -> Weibull:
            shape, factor = shape_and_factor(log_shape, excess)
            return cls(shape, max(math.exp(math.log(largest) - math.log(factor) / shape), _SMALLEST_SCALE))

        def observed(log_shape: float, excess: float = 1.0) -> Law:
            shape, factor = shape_and_factor(log_shape, excess)
            if shape < 0.05:
                return _FlatWeibull(shape, factor * (sample.threshold / largest) ** shape, sample.threshold)
            return above(law(log_shape, excess), sample.threshold)

        return Search(
            law,
            [(0.25,), (-1.0,), (-2.5,)],
            [(-11.0, 10.0)],
            profiled=True,
            limits=Pareto.as_limit(sample),
            is_regular=lambda law: law.scale > _SMALLEST_SCALE,
            observed=observed if sample.threshold else None,
        )

    @property
    def mgf_limit(self) -> float:
        if self.shape == 1:
            return 1 / self.scale
        return math.inf if self.shape > 1 else 0.0

    def _logpdf(self, x: Floats) -> Floats:
        z = x / self.scale
        return math.log(self.shape) - math.log(self.scale) + special.xlogy(self.shape - 1, z) - z**self.shape

    def _logsf(self, x: Floats) -> Floats:
        return -((x / self.scale) ** self.shape)

    def _from_logsf(self, level: Floats) -> Floats:
        return self.scale * (-level) ** (1 / self.shape)

    def _limited_mean(self, x: Floats) -> Floats:
        hazard = (x / self.scale) ** self.shape
        return np.where(hazard < 1e-17, x, self.mean * special.gammainc(1 / self.shape, hazard))

    def _stop_loss(self, x: Floats) -> Floats:
        hazard = (x / self.scale) ** self.shape
        return np.where(hazard < 1e-17, self.mean - x, self.mean * special.gammaincc(1 / self.shape, hazard))

    def _moment(self, order: int) -> float:
        return np.exp(order * math.log(self.scale) + special.gammaln(1 + order / self.shape))

    def _mgf_less_one(self, r: float) -> float:
        return r * self.scale / (1 - r * self.scale) if self.shape == 1 else super()._mgf_less_one(r)


@dataclass(frozen=True)
class _FlatWeibull(Law):
    """A truncated Weibull law of so small a shape that its scale may underflow."""

    shape: float
    hazard: float  # (threshold/scale)^shape
    threshold: float

    def _logsf(self, x: Floats) -> Floats:
        return -self.hazard * np.expm1(self.shape * np.log(np.maximum(x / self.threshold, 1)))

    def _logpdf(self, x: Floats) -> Floats:
        rate = math.log(self.hazard * self.shape / self.threshold) + (self.shape - 1) * np.log(x / self.threshold)
        return np.where(x >= self.threshold, rate + self._logsf(x), -math.inf)

    def _from_logsf(self, level: Floats) -> Floats:
        return self.threshold * np.exp(np.log1p(-level / self.hazard) / self.shape)
