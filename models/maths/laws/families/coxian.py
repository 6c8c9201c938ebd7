"""The Coxian law of two phases: every claim has an exponential part, and a share p of them a second one."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from ....core.arrays import Floats
from ....core.options import option
from ....core.text import tr
from .family import Family, positive


@dataclass(frozen=True)
class Coxian2(Family):
    """A phase-type law: an exponential amount at `rate1` plus, with the probability `p`, another at `rate2`."""

    family = "coxian2"
    title = tr("Coxian, two phases")

    rate1: float = positive(2.0, tr("First rate"), tr("One over the mean of the first phase."))
    rate2: float = positive(8.0, tr("Second rate"), tr("One over the mean of the second phase."))
    p: float = option(0.005, "p", tr("The probability of a second phase."), minimum=0, maximum=1, required=True)

    @property
    def mgf_limit(self) -> float:
        return min(self.rate1, self.rate2) if self.p > 0 else self.rate1

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        second = (rng.random(size) < self.p) * rng.exponential(1 / self.rate2, size)
        return rng.exponential(1 / self.rate1, size) + second

    def _log_mix(self, x: Floats, first: float, second: float) -> Floats:
        """The log of a weighted sum of the probabilities of being in each phase at x."""
        gap = abs(self.rate1 - self.rate2)
        in_second = np.log(self.p * self.rate1 * x * special.exprel(-gap * x)) - min(self.rate1, self.rate2) * x
        return np.logaddexp(np.log(first) - self.rate1 * x, np.log(second) + in_second)

    def _logpdf(self, x: Floats) -> Floats:
        return self._log_mix(x, (1 - self.p) * self.rate1, self.rate2)

    def _logsf(self, x: Floats) -> Floats:
        return np.minimum(self._log_mix(x, 1.0, 1.0), 0.0)

    def _stop_loss(self, x: Floats) -> Floats:
        return np.exp(self._log_mix(x, self.mean, 1 / self.rate2))

    def _limited_mean(self, x: Floats) -> Floats:
        return self.mean - self._stop_loss(x)

    def _moment(self, order: int) -> float:
        both = sum(self.rate1**-k * self.rate2 ** (k - order) for k in range(order + 1))
        return math.factorial(order) * ((1 - self.p) * self.rate1**-order + self.p * both)

    def _mgf_less_one(self, r: float) -> float:
        second = self.p * r / (self.rate2 - r) if self.p > 0 else 0.0
        return (r + self.rate1 * second) / (self.rate1 - r)
