"""ARMA yearly results: Xₜ = Σ αᵢXₜ₋ᵢ + εₜ + Σ βⱼεₜ₋ⱼ, where ε is an exponential amount less the premium.

The adjustment coefficient is w(1 − Σα)/(1 + Σβ), where w is that of the noise ε.

Gerber (1982), Ruin theory in the linear model, Insurance: Mathematics and Economics 1.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import brentq
from scipy.special import exprel

from ...core.arrays import Floats
from ...core.progress import Progress
from .filters import arma_filter, memory, persistence, shock_total
from .process import ResultProcess


@dataclass(frozen=True)
class ArmaProcess(ResultProcess):
    """Yearly results that follow an ARMA with exponential noise. It must be stationary, with 1 + Σβ > 0."""

    scale: float  # the mean of a year's new claims
    premium: float
    ar: tuple[float, ...] = ()
    ma: tuple[float, ...] = ()

    @property
    def is_invertible_arma(self) -> bool:
        return persistence([-weight for weight in self.ma]) < 1

    @property
    def mean(self) -> float:
        return (self.scale - self.premium) * shock_total(self.ar, self.ma)

    def coefficient(self) -> float:
        """Gerber's adjustment coefficient, w(1 − Σα)/(1 + Σβ), where w is that of the noise."""
        # In y = −ln(1 − r × scale) the equation has no pole, however large the premium.
        ratio = self.premium / self.scale
        y = brentq(lambda y: ratio * exprel(-y) - 1, 0.0, 2 * ratio, xtol=1e-300, disp=False)
        return -math.expm1(-y) / self.scale / shock_total(self.ar, self.ma)

    @cached_property
    def _accumulated(self) -> Floats:
        """What one unit of noise has added to the series after each year."""
        shock = np.zeros(memory(self.ar, self.ma) + 1)
        shock[0] = 1.0
        return np.cumsum(arma_filter(shock, self.ar, self.ma))

    def _weights(self, years: int) -> Floats:
        """The weight of each year's noise, past ones included, in a sum of consecutive years."""
        return np.pad(self._accumulated, (0, years), "edge") - np.pad(self._accumulated, (years, 0))

    def domain(self, years: int | None = None) -> float:
        return 1 / (self.scale * float(self._weights(years or len(self._accumulated)).max()))

    def cumulant(self, r: float, years: int) -> float:
        tilts = r * self._weights(years)
        return -float(np.sum(np.log1p(-self.scale * tilts) + self.premium * tilts))

    def simulate(self, rng: np.random.Generator, length: int, progress: Progress) -> Floats:
        warm_up = memory(self.ar, self.ma)
        centred = self.scale * (rng.standard_exponential(warm_up + length) - 1)
        progress(0.5)
        return arma_filter(centred, self.ar, self.ma)[warm_up:] + self.mean
