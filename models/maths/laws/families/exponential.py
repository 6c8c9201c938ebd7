"""The exponential law: S(x) = exp(−x/scale)."""

import math
from dataclasses import dataclass

import numpy as np

from ....core.arrays import Floats
from ....core.text import tr
from .family import Family, Search, scale_parameter
from .sample import Sample


@dataclass(frozen=True)
class Exponential(Family):
    """The exponential law of mean `scale`, whose mean excess is the same over every retention."""

    family = "exponential"
    title = tr("Exponential")

    scale: float = scale_parameter()

    @classmethod
    def search(cls, sample: Sample) -> Search:
        """A closed form: the sum of the excesses over the reporting threshold, over the number of uncapped claims."""
        return Search(lambda excess=1.0: cls(1 / (excess * sample.hazard_factor(lambda x: x))), profiled=True)

    @property
    def mgf_limit(self) -> float:
        return 1 / self.scale

    def _logpdf(self, x: Floats) -> Floats:
        return -x / self.scale - math.log(self.scale)

    def _logsf(self, x: Floats) -> Floats:
        return -x / self.scale

    def _from_logsf(self, level: Floats) -> Floats:
        return -self.scale * level

    def _limited_mean(self, x: Floats) -> Floats:
        return -self.scale * np.expm1(-x / self.scale)

    def _stop_loss(self, x: Floats) -> Floats:
        return self.scale * np.exp(-x / self.scale)

    def _moment(self, order: int) -> float:
        return math.factorial(order) * np.power(self.scale, order)

    def _mgf_less_one(self, r: float) -> float:
        return r * self.scale / (1 - r * self.scale)
