"""Copulas with one Kendall's τ between every pair of lines.

The constructions are those of McNeil, Frey and Embrechts (2015), "Quantitative risk management", chapter 7.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special

from ...core.arrays import Floats

Family = Literal["independent", "gaussian", "t", "gumbel", "clayton", "comonotonic"]
SHARED_ROWS = 2  # the rows of normals, beyond one for each line, that draw what the lines have in common


@dataclass(frozen=True)
class Copula:
    """How the lines' yearly losses move together.

    Clayton's is taken in its survival form, which ties the large losses together.
    """

    family: Family = "independent"
    tau: float = 0.0
    df: float = 4.0

    def scores(self, normals: Floats) -> Floats:
        """A row for each line, whose ranks have this copula, from `SHARED_ROWS` more rows of independent normals.

        ρ = sin(πτ/2) for the Gaussian and t copulas, θ = 1/(1 − τ) for Gumbel's and 2τ/(1 − τ) for Clayton's.
        """
        own, shared = normals[SHARED_ROWS:], normals[:SHARED_ROWS]
        if self.family == "independent" or (self.family != "t" and abs(self.tau) < 1e-9):
            return own
        if self.family == "comonotonic" or self.tau >= 1:
            return np.broadcast_to(shared[0], own.shape)
        if self.family in ("gaussian", "t"):
            rho, mean = math.sin(math.pi * self.tau / 2), own.mean(axis=0)
            scores = math.sqrt(1 - rho) * (own - mean) + math.sqrt(max(1 + (len(own) - 1) * rho, 0.0)) * mean
            return scores if self.family == "gaussian" else scores * np.exp(-_log_gamma(self.df / 2, shared[0]) / 2)
        # Marshall and Olkin (1988), "Families of multivariate distributions": exponentials over a shared frailty.
        exponentials = _log_exponential(own)
        if self.family == "gumbel":
            return _log_stable(1 - self.tau, shared) - exponentials
        return exponentials - _log_gamma((1 - self.tau) / (2 * self.tau), shared[0])


INDEPENDENT = Copula()
COMONOTONIC = Copula("comonotonic", 1.0)


def lowest_tau(family: Family, lines: int) -> float:
    """The least Kendall's τ that so many lines can share.

    Many lines cannot all move against each other, and the Archimedean families have no negative τ here.
    """
    return 2 / math.pi * math.asin(-1 / max(lines - 1, 1)) if family in ("gaussian", "t") else 0.0


def _log_exponential(normals: Floats) -> Floats:
    return np.log(-special.log_ndtr(normals))


def _log_gamma(shape: float, normals: Floats) -> Floats:
    """The logarithms of gamma variates, interpolated: the exact inverse is slow, and underflows at small shapes."""
    nodes = np.linspace(-7, 7, 2801)
    if normals.size < nodes.size:  # only the nodes either side of a variate count
        above = np.searchsorted(nodes, normals.ravel())
        nodes = nodes[np.unique(np.clip([above - 1, above], 0, nodes.size - 1))]
    exact = special.gammainccinv(shape, special.ndtr(-nodes))
    near_zero = (special.log_ndtr(nodes) + special.gammaln(shape + 1)) / shape
    return np.interp(normals, nodes, np.where(exact > 1e-200, np.log(np.maximum(exact, 1e-200)), near_zero))


def _log_stable(alpha: float, normals: Floats) -> Floats:
    """The logarithms of variates with the Laplace transform exp(−s^α), from two rows of normals.

    Kanter (1975), "Stable densities under change of scale and total variation inequalities".
    """
    angle = np.pi * special.ndtr(normals[0])
    power = np.log(np.sin((1 - alpha) * angle)) - _log_exponential(normals[1])
    return np.log(np.sin(alpha * angle)) + ((1 - alpha) * power - np.log(np.sin(angle))) / alpha
