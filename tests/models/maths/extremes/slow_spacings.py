"""Moran's statistic straight from its definition, maximised by Nelder-Mead at one threshold at a time."""

import numpy as np
from scipy import optimize, special


def _gamma(x, shape, scale):
    z = x / scale
    return special.gammainc(shape, z), lambda at: (shape - 1) * np.log(z[at]) - z[at] - special.gammaln(shape)


def _weibull(x, shape, scale):
    z = x / scale
    return -np.expm1(-(z**shape)), lambda at: np.log(shape) + (shape - 1) * np.log(z[at]) - z[at] ** shape


def _beta_prime(x, a, b, scale):
    z = x / scale
    cdf = special.betainc(a, b, z / (1 + z))
    return cdf, lambda at: (a - 1) * np.log(z[at]) - (a + b) * np.log1p(z[at]) - special.betaln(a, b)


BODIES = {"gamma": _gamma, "weibull": _weibull, "beta_prime": _beta_prime}


def body_part(logs, family, values, counts, at):
    cdf, standard_logpdf = BODIES[family](values[: at + 1], *np.exp(logs))
    tied = np.flatnonzero(counts[: at + 1] > 1)
    ties = (counts[tied] - 1) @ (standard_logpdf(tied) - logs[-1])
    return np.log(np.diff(cdf, prepend=0)).sum() + ties + (counts[at + 1 :].sum() + 1) * np.log1p(-cdf[-1])


def tail_part(point, values, counts, at):
    xi, log_sigma = point
    if xi < -1 and counts[-1] > 1:
        return -np.inf
    logsf = -np.log1p(xi * (values[at + 1 :] - values[at]) / np.exp(log_sigma)) / xi
    gaps = -np.diff(np.exp(logsf), prepend=1, append=0)
    return np.log(gaps).sum() + (counts[at + 1 :] - 1) @ ((1 + xi) * logsf - log_sigma)


def _maximum(part, start, *arguments):
    def cost(point):
        value = part(point, *arguments)
        return -value if np.isfinite(value) and np.abs(point).max() < 16 else 1e300

    simplex = np.vstack([start, start + 0.1 * np.eye(len(start))])
    with np.errstate(all="ignore"):
        options = {"xatol": 1e-3, "fatol": 1e-5, "maxfev": 3000, "initial_simplex": simplex}
        return -optimize.minimize(cost, start, method="Nelder-Mead", options=options).fun


def refit(family, values, counts, at):
    """The greatest statistic with the distinct claim at position `at` as the threshold."""
    unit = values[at]
    scaled = values / unit
    start = np.zeros(3 if family == "beta_prime" else 2)
    tail_start = np.array([0.3, np.log(np.median(scaled[at + 1 :] - 1))])
    body = _maximum(body_part, start, family, scaled, counts, at)
    return body + _maximum(tail_part, tail_start, scaled, counts, at) - (counts - 1).sum() * np.log(unit)
