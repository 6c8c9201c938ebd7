"""The estimators and their criteria, written as plain sums over all the claims, in the units of the claims."""

from functools import cache

import numpy as np
from scipy import special

COMPACT = {
    "epanechnikov": lambda u: 0.75 * (1 - u**2),
    "triangular": lambda u: 1 - np.abs(u),
    "rectangular": lambda u: 0.5 + 0 * u,
    "biweight": lambda u: 15 / 16 * (1 - u**2) ** 2,
}


# These three are several times quicker than those of `scipy.stats`, which broadcast the shapes before anything else.
def normal_pdf(x, mean=0.0, sd=1.0):
    return np.exp(-(((x - mean) / sd) ** 2) / 2) / (sd * np.sqrt(2 * np.pi))


def gamma_pdf(x, shape, scale):
    return np.exp((shape - 1) * np.log(x / scale) - x / scale - special.gammaln(shape)) / scale


def beta_pdf(x, a, b):
    return np.exp((a - 1) * np.log(x) + (b - 1) * np.log1p(-x) - special.betaln(a, b))


def symmetric(name, u):
    return normal_pdf(u) if name == "gaussian" else np.where(np.abs(u) <= 1, COMPACT[name](u), 0.0)


def gamma_shape(name, y, b, r):
    if name == "gamma":
        return y / b + 1
    if name == "gamma_refined_1":
        near = ((y / (2 * b * r)) ** 2 + 1) * (r + 2 * b * (1 - r))
        return np.select([y < 2 * b * r, y < 2 * b], [near, y / (b * r) * (r + 2 * b - y)], y / b)
    r = r if name == "gamma_refined_2" else 1
    return np.where(y < 2 * b * r, (y / (2 * b * r)) ** 2 + 1, y / (b * r))


def beta_shape(t, h):
    root = np.sqrt(np.maximum(4 * h**4 + 6 * h**2 + 2.25 - t**2 - t / h, 0))
    return np.where(t < 2 * h, 2 * h**2 + 2.5 - root, t / h)


def kernels(name, at, values, h, r=0.5):
    """One row a point and one column a claim, both on the transformed axis if there is one."""
    x, u = np.asarray(at)[:, None], values[None, :]
    if name.startswith("gamma"):
        return gamma_pdf(u, gamma_shape(name, x / values.mean(), h / values.mean(), r), scale=h)
    if name == "rig":
        return normal_pdf(x, u + h, np.sqrt(h * u))
    if name == "champernowne_beta":
        return beta_pdf(u, beta_shape(x, h), beta_shape(1 - x, h))
    if name == "champernowne_epanechnikov":
        low, high = np.maximum(-1, -x / h), np.minimum(1, (1 - x) / h)
        return symmetric("epanechnikov", (x - u) / h) / h / (0.75 * (high - low) - 0.25 * (high**3 - low**3))
    return symmetric("epanechnikov" if name == "shifted_power" else name, (x - u) / h) / h


def transformed(x, parameters):
    """The transformed amounts and the slope there."""
    if "alpha" in parameters:
        alpha, median, c = (parameters[key] for key in ("alpha", "median", "c"))
        rise, half = (x + c) ** alpha - c**alpha, (median + c) ** alpha - c**alpha
        return rise / (rise + half), alpha * (x + c) ** (alpha - 1) * half / (rise + half) ** 2
    if "power" in parameters:
        moved, power = x + parameters["shift"], parameters["power"]
        if power == 0:
            return np.log(moved), 1 / moved
        return np.sign(power) * moved**power, abs(power) * moved ** (power - 1)
    return x, np.ones_like(x)


def raw_pdf(name, at, amounts, h, parameters, r=0.5):
    points, slope = transformed(np.asarray(at, dtype=float), parameters)
    return kernels(name, points, transformed(amounts, parameters)[0], h, r).mean(axis=1) * slope


def midpoints(name, values, h, count=3000):
    """Points and weights for integrals over the axis, closer together near its ends where it has any."""
    even = np.linspace(0, 1, count + 1)
    if name.startswith("champernowne"):
        edges = np.sin(even * np.pi / 2) ** 2
    elif name.startswith("gamma") or name == "rig":
        edges = (even * (np.sqrt(values.max()) + 8 * np.sqrt(h))) ** 2
    else:
        reach = 6 * h if name == "gaussian" else h
        edges = values.min() - reach + even * (np.ptp(values) + 2 * reach)
    return (edges[1:] + edges[:-1]) / 2, np.diff(edges)


def ucv(name, values, h):
    n, (at, weights) = len(values), midpoints(name, values, h)
    pairs = kernels(name, values, values, h)
    return kernels(name, at, values, h).mean(axis=1) ** 2 @ weights - 2 * (pairs.sum() - pairs.trace()) / (n * (n - 1))


def asymmetric_terms(name, values, h):
    """Weights, the smooth kernel, its bias over h by finite differences, and the variance's weight function."""
    bounded = name == "champernowne_beta"
    at, weights = midpoints(name, values, h, 1500)
    x, step = at[:, None], 1e-3 * h

    def smooth(x):
        if bounded:
            return beta_pdf(values, x / h + 1, (1 - x) / h + 1)
        return gamma_pdf(values, x / h + 1, scale=h)

    before, middle, after = smooth(x - step), smooth(x), smooth(x + step)
    spread = x * (1 - x) if bounded else x
    bias = spread / 2 * (before - 2 * middle + after) / step**2
    return at, weights, middle, bias, (after - before) / (2 * step), 1 / (2 * np.sqrt(np.pi * spread[:, 0]))


def asymmetric_bcv(name, values, h):
    n = len(values)
    _, weights, kernel, bias, slope, variance = asymmetric_terms(name, values, h)
    bias = bias + slope if name == "gamma" else bias
    roughness = (bias.sum(axis=1) ** 2 - (bias**2).sum(axis=1)) @ weights / (n * (n - 1))
    return h**2 * roughness + (kernel.mean(axis=1) * variance) @ weights / (n * np.sqrt(h))


def asymmetric_plug_in(name, values, pilot):
    at, weights, _, bias, _, variance = asymmetric_terms(name, values, pilot)
    density = kernels(name if name == "champernowne_beta" else "gamma_modified", at, values, pilot).mean(axis=1)
    return ((density * variance) @ weights / ((2 * bias.mean(axis=1)) ** 2 @ weights) / len(values)) ** 0.4


def normal_pairs(values, order, width, reflected):
    """The normal density's derivative of an even order at each pair, with images at 0 and 1 if `reflected`."""
    images = [sign * values + shift for sign in (1, -1) for shift in (-2, 0, 2)] if reflected else [values]
    total = 0
    for image in images:
        u = (values[:, None] - image) / width
        polynomial = np.polyval([1, -6, 3] if order == 4 else [1, -15, 45, -15], u**2)
        total = total + polynomial * normal_pdf(u) / width ** (order + 1)
    return total


@cache
def constants(name):
    """The kernel's variance and the integral of its square."""
    name = name if name in (*COMPACT, "gaussian") else "epanechnikov"
    u = np.arange(-8 + 5e-5, 8, 1e-4)
    return (u**2 * symmetric(name, u)).sum() * 1e-4, (symmetric(name, u) ** 2).sum() * 1e-4


def symmetric_bcv(name, values, h):
    n, (variance, roughness) = len(values), constants(name)
    gaussian = h / (2 * np.sqrt(np.pi) * roughness / variance**2) ** 0.2
    pairs = normal_pairs(values, 4, np.sqrt(2) * gaussian, name.startswith("champernowne"))
    return h**4 * variance**2 / 4 * (pairs.sum() - pairs.trace()) / (n * (n - 1)) + roughness / (n * h)


def symmetric_plug_in(name, values, spread):
    n, (variance, roughness), reflected = len(values), constants(name), name.startswith("champernowne")
    eighth = 105 / (32 * np.sqrt(np.pi) * spread**9)
    sixth = normal_pairs(values, 6, (30 / (np.sqrt(2 * np.pi) * eighth * n)) ** (1 / 9), reflected).mean()
    fourth = normal_pairs(values, 4, (-6 / (np.sqrt(2 * np.pi) * sixth * n)) ** (1 / 7), reflected).mean()
    return (roughness / (variance**2 * fourth * n)) ** 0.2
