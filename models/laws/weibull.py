"""The Weibull law: S(x) = exp(−(x/scale)^shape)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from ..core.arrays import Floats
from ..core.text import tr
from .family import Family, positive, scale_parameter


@dataclass(frozen=True)
class Weibull(Family):
    family = "weibull"
    title = tr("Weibull")

    shape: float = positive(0.8, tr("Shape"), tr("Below 1 the tail is heavier than the exponential's."))
    scale: float = scale_parameter()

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
