"""The beta prime law: X/scale has the density z^(shape1 − 1) (1 + z)^(−shape1 − shape2) / B(shape1, shape2)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from ....core.arrays import Floats
from ....core.text import tr
from ...numerics.stirling import log_beta
from .family import Family, Search, positive, scale_parameter
from .gamma import Gamma
from .pareto import Pareto
from .sample import Sample


def beta_share(a: float, b: float, log_odds: Floats) -> Floats:
    """The regularised incomplete beta function at a point given by its log odds, precise at both ends."""
    odds = np.atleast_1d(log_odds)
    left = odds < 5
    share = np.empty(odds.shape)
    share[left] = special.betainc(a, b, special.expit(odds[left]))
    share[~left] = 1 - special.betainc(b, a, special.expit(-odds[~left]))
    small = ~left & (share < 1e-3)  # the complement's own function is ten times slower
    share[small] = special.betaincc(b, a, special.expit(-odds[small]))
    return share.reshape(np.shape(log_odds))


@dataclass(frozen=True)
class BetaPrime(Family):
    """The beta prime law: `scale` times a ratio of two gamma variables, with a power tail of index `shape2`."""

    family = "beta_prime"
    title = tr("Beta prime")

    shape1: float = positive(2.0, tr("Shape 1"), tr("The shape near zero."))
    shape2: float = positive(3.0, tr("Shape 2"), tr("The tail index: moments of this order and above are infinite."))
    scale: float = scale_parameter()

    @classmethod
    def search(cls, sample: Sample) -> Search:
        """The search over both shapes and the size, with the gamma law and, if truncated, the Pareto as limits."""

        def law(log_shape1: float, log_shape2: float, size: float) -> BetaPrime:
            a, b = math.exp(log_shape1), math.exp(log_shape2)
            return cls(a, b, sample.median * math.exp(size) * (1 + b) / (1 + a))

        even = math.log(2 / sample.spread**2 + 1 / sample.spread)
        starts = [(even, even, 0.0), (even + 2, even - 0.6, 0.0), (even - 0.6, even + 2, 0.0), (0.0, 0.0, -1.0)]
        shapes = (-20.0, 18.0 + max(even, 0))
        limits = (Gamma.search(sample), *Pareto.as_limit(sample))
        return Search(law, starts, [shapes, shapes, (-100.0, 100.0)], tries=3, limits=limits)

    @property
    def tail_index(self) -> float:
        return self.shape2

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        return self.scale * rng.standard_gamma(self.shape1, size) / rng.standard_gamma(self.shape2, size)

    def _logpdf(self, x: Floats) -> Floats:
        z, a, b = x / self.scale, self.shape1, self.shape2
        # The two sides of the scale are kept apart, so that a large shape cancels no digits.
        power = special.xlogy(np.where(z > 1, -b - 1, a - 1), z)
        return power - (a + b) * np.log1p(np.minimum(z, 1 / z)) - log_beta(a, b) - math.log(self.scale)

    def _logsf(self, x: Floats) -> Floats:
        odds, a, b = np.atleast_1d(np.log(x / self.scale)), self.shape1, self.shape2
        result = np.log(beta_share(b, a, -odds))
        left = result > -1e-3
        result[left] = np.log1p(-beta_share(a, b, odds[left]))
        far = result < -600
        if far.any():
            result[far] = _far_log_share(b, a, -odds[far])
        return result.reshape(x.shape)

    def _from_logsf(self, level: Floats) -> Floats:
        levels, a, b = np.atleast_1d(level), self.shape1, self.shape2
        survival = np.exp(levels)
        # Invert for the smaller of z/(1 + z) and 1/(1 + z), which has all its digits.
        left = levels > self.logsf(self.scale)
        small = np.empty(levels.shape)
        small[left] = special.betainccinv(a, b, survival[left])
        small[~left] = special.betaincinv(b, a, survival[~left])
        x = self.scale * np.where(left, small / (1 - small), (1 - small) / small)
        missed = ~np.isclose(self.logsf(x), levels, rtol=1e-10, atol=0)
        if missed.any():
            x[missed] = super()._from_logsf(levels[missed])
        return x.reshape(level.shape)

    def _limited_mean(self, x: Floats) -> Floats:
        if self.shape2 <= 1.001:
            return super()._limited_mean(x)
        odds, a, b = np.log(x / self.scale), self.shape1, self.shape2
        return self.mean * beta_share(a + 1, b - 1, odds) + x * beta_share(b, a, -odds)

    def _stop_loss(self, x: Floats) -> Floats:
        odds, a, b = np.log(x / self.scale), self.shape1, self.shape2
        return self.mean * beta_share(b - 1, a + 1, -odds) - x * beta_share(b, a, -odds)

    def _moment(self, order: int) -> float:
        return math.prod(self.scale * (self.shape1 + k) / (self.shape2 - 1 - k) for k in range(order))


def _far_log_share(a: float, b: float, log_odds: Floats) -> Floats:
    """The logarithm of `beta_share` where that underflows, by its continued fraction."""
    x = special.expit(log_odds)
    fraction = np.ones(x.shape)
    for m in range(20, -1, -1):
        fraction = 1 + (m + 1) * (b - m - 1) * x / ((a + 2 * m + 1) * (a + 2 * m + 2) * fraction)
        fraction = 1 - (a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1) * fraction)
    powers = a * special.log_expit(log_odds) + b * special.log_expit(-log_odds)
    return powers - log_beta(a, b) - np.log(a * fraction)
