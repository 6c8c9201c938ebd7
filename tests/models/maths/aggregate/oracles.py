"""Laws of a total that owe nothing to a grid."""

from functools import cache

import numpy as np
from scipy import optimize, special


class GammaTotal:
    """k gamma claims are gamma again, so the total is a series over the count's frozen SciPy law."""

    def __init__(self, count_law, shape, scale):
        self.k = np.arange(max(count_law.ppf(1e-16), 1), count_law.isf(1e-15) + 2)
        self.weights, self.shapes, self.scale = count_law.pmf(self.k), self.k * shape, scale
        self.weights *= count_law.sf(0) / self.weights.sum()
        self.var = cache(self._var)

    def sf(self, x):
        return self.weights @ special.gammaincc(self.shapes, x / self.scale)

    def stop_loss(self, x):
        above = self.shapes * self.scale * special.gammaincc(self.shapes + 1, x / self.scale)
        return self.weights @ above - x * self.sf(x)

    def _var(self, level):
        if self.sf(0.0) <= 1 - level:
            return 0.0
        # It lies between the quantiles for the fewest and for the most claims.
        ends = self.scale * special.gammainccinv(self.shapes[[0, -1]], (1 - level) / self.weights.sum())
        low, high = np.log(np.maximum(ends * [0.999, 1.001], 1e-260))
        return np.exp(optimize.brentq(lambda log: self.sf(np.exp(log)) - (1 - level), low, high, xtol=1e-14))

    def tvar(self, level):
        return self.var(level) + self.stop_loss(self.var(level)) / (1 - level)


def pareto_total_sf(x, rate, shape):
    """P(S > x) for Poisson counts and Pareto claims of scale 1, by Euler inversion of the Laplace transform.

    The shape is below 1, and x far above the scale.
    """
    terms, averaged, damping = 60, 15, 20.0
    s = (damping + 2j * np.pi * np.arange(terms + averaged + 1)) / (2 * x)
    n = np.arange(1, 40)[:, None]
    series = shape * np.sum((-s) ** n / (special.factorial(n) * (n - shape)), axis=0)
    values = (-special.expm1(-rate * (special.gamma(1 - shape) * s**shape + series)) / s).real
    values[0] /= 2
    sums = np.cumsum(values * (-1.0) ** np.arange(len(s)))[terms:]
    return np.exp(damping / 2) / x * sums @ special.comb(averaged, np.arange(averaged + 1)) / 2**averaged
