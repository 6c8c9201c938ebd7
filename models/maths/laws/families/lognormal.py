"""The lognormal law: ln X is normal."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from ....core.arrays import Floats
from ....core.options import option
from ....core.text import tr
from .family import Family, Search, positive
from .pareto import Pareto
from .sample import Sample


@dataclass(frozen=True)
class Lognormal(Family):
    """The lognormal law: ln X is normal of mean μ and standard deviation σ. Its tail is heavy, yet has every moment."""

    family = "lognormal"
    title = tr("Lognormal")

    mu: float = option(7.0, "μ", tr("The mean of the claim's logarithm."), minimum=-600, maximum=600, required=True)
    sigma: float = positive(1.0, "σ", tr("The standard deviation of the claim's logarithm."))

    @classmethod
    def search(cls, sample: Sample) -> Search:
        """The search over σ and μ, with the Pareto law as a limit above a reporting threshold.

        The second coordinate is the slope of the log density at the median, which a truncated fit pins down.
        """

        def law(log_width: float, slope: float) -> Lognormal:
            width = math.exp(log_width)
            return cls(math.log(sample.median) + slope * width**2 * sample.spread, width * sample.spread)

        start = (0.0, sample.average(sample.logs) / sample.spread)
        return Search(law, [start], [(-20.0, 5.0), (-1e6, 1e6)], limits=Pareto.as_limit(sample))

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        return np.exp(rng.normal(self.mu, self.sigma, size))

    def _score(self, x: Floats) -> Floats:
        return (np.log(x) - self.mu) / self.sigma

    def _logpdf(self, x: Floats) -> Floats:
        density = -0.5 * self._score(x) ** 2 - np.log(x) - math.log(self.sigma * math.sqrt(2 * math.pi))
        return np.where(x > 0, density, -math.inf)

    def _logsf(self, x: Floats) -> Floats:
        return special.log_ndtr(-self._score(x))

    def _from_logsf(self, level: Floats) -> Floats:
        return np.exp(self.mu - self.sigma * special.ndtri_exp(level))

    def _limited_mean(self, x: Floats) -> Floats:
        z = self._score(x)
        return self.mean * special.ndtr(z - self.sigma) + x * special.ndtr(-z)

    def _stop_loss(self, x: Floats) -> Floats:
        z = self._score(x)
        return self.mean * special.ndtr(self.sigma - z) - x * special.ndtr(-z)

    def _moment(self, order: int) -> float:
        return np.exp(order * self.mu + 0.5 * (order * self.sigma) ** 2)
