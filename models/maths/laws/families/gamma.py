"""The gamma law, of mean shape × scale."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from ....core.arrays import Floats
from ....core.text import tr
from ...numerics.stirling import log_gamma_rest
from .family import Family, Search, positive, scale_parameter
from .sample import Sample


@dataclass(frozen=True)
class Gamma(Family):
    """The gamma law: a light tail, with the mean shape × scale and the variance shape × scale²."""

    family = "gamma"
    title = tr("Gamma")

    shape: float = positive(2.0, tr("Shape"), tr("The mean is the shape times the scale."))
    scale: float = scale_parameter()

    @classmethod
    def search(cls, sample: Sample) -> Search:
        """The search over the shape and the size, from an approximate root of the likelihood equation."""

        def law(log_shape: float, size: float) -> Gamma:
            shape = math.exp(log_shape)
            return cls(shape, sample.median * math.exp(size) / (1 + shape))

        log_mean = math.log(sample.average(sample.every_amount / sample.median))
        gap = max(log_mean - sample.average(sample.logs), 1e-3 * sample.spread**2)
        shape = (3 + math.sqrt(9 + 12 * gap)) / (12 * gap)  # from two terms of the digamma function
        starts = [(math.log(at), log_mean + math.log1p(1 / at)) for at in (shape, shape / 5)]
        return Search(law, starts, [(-22.0, 45.0), (-100.0, 100.0)])

    @property
    def mgf_limit(self) -> float:
        return 1 / self.scale

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        return rng.gamma(self.shape, self.scale, size)

    def _logpdf(self, x: Floats) -> Floats:
        # Written around the mean, so that a large shape cancels no digits.
        mean = self.shape * self.scale
        ratio = x / mean
        bend = special.xlogy(self.shape - 1, ratio) - self.shape * (ratio - 1)
        return bend - log_gamma_rest(self.shape) - math.log(mean)

    def _logsf(self, x: Floats) -> Floats:
        z = np.atleast_1d(x / self.scale)
        left = z < self.shape
        result = np.empty(z.shape)
        result[left] = np.log1p(-special.gammainc(self.shape, z[left]))
        result[~left] = np.log(special.gammaincc(self.shape, z[~left]))
        far = result < -600
        if far.any():
            result[far] = _far_logsf(self.shape, z[far])
        return result.reshape(x.shape)

    def _from_logsf(self, level: Floats) -> Floats:
        if np.any((level < -700) & np.isfinite(level)):
            return super()._from_logsf(level)
        left = special.gammaincinv(self.shape, -np.expm1(level))
        return self.scale * np.where(level > -0.7, left, special.gammainccinv(self.shape, np.exp(level)))

    def _limited_mean(self, x: Floats) -> Floats:
        z = x / self.scale
        return self.mean * special.gammainc(self.shape + 1, z) + x * special.gammaincc(self.shape, z)

    def _stop_loss(self, x: Floats) -> Floats:
        z = x / self.scale
        return self.mean * special.gammaincc(self.shape + 1, z) - x * special.gammaincc(self.shape, z)

    def _moment(self, order: int) -> float:
        return special.poch(self.shape, order) * np.power(self.scale, order)

    def _mgf_less_one(self, r: float) -> float:
        return np.expm1(-self.shape * np.log1p(-r * self.scale))


def _far_logsf(shape: float, z: Floats) -> Floats:
    """Legendre's continued fraction, in logs, where the survival probability underflows."""
    fraction = np.zeros(z.shape)
    for k in range(30, 0, -1):
        fraction = k * (k - shape) / (z + 2 * k + 1 - shape - fraction)
    return shape * np.log(z) - z - special.gammaln(shape) - np.log(z + 1 - shape - fraction)
