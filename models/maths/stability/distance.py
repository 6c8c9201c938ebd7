"""The weighted total variation distance between a claim-size law and the exponential law of the same mean."""

import math

import numpy as np

from ...core.arrays import Floats
from ..laws.atomic import AtomicShaped
from ..laws.families.exponential import Exponential
from ..laws.law import Law
from ..numerics.quadrature import gauss_panels

# In means. The weight can all but cancel the decay of a density, so the grid goes on long after the mass has ended.
_EDGES = np.concatenate([[0.0], np.geomspace(1e-12, 0.1, 38), np.linspace(0.2, 4, 20), np.geomspace(4.5, 1e11, 130)])


class WeightedVariation:
    """The weighted total variation distance from a claim-size law to the exponential law of the same mean.

    ε ↦ ∫ exp(εx) |dF − dF_exp|, where an atom counts whole. Densities are evaluated once, for every ε.
    """

    def __init__(self, law: Law) -> None:
        self.law, self.ideal = law, Exponential(law.mean)
        edges = law.mean * _EDGES
        if not isinstance(law, AtomicShaped):
            edges = np.union1d(edges, law.knots)
            edges = np.union1d(edges, self._crossings(edges[1:]))
        nodes, weights = gauss_panels(edges[1:], 8)
        own, ideal = law.logpdf(nodes), self.ideal.logpdf(nodes)
        values, masses = law.atoms
        # The density may be unbounded at zero, so the first panel is taken from the distribution functions.
        first = abs(float(law.cdf(edges[1]) - masses[values <= edges[1]].sum() - self.ideal.cdf(edges[1])))
        with np.errstate(divide="ignore"):
            gaps = np.maximum(own, ideal) + np.log(-np.expm1(-np.abs(own - ideal))) + np.log(weights)
            log_masses = np.concatenate([np.log([first]), gaps, np.log(masses)])
        kept = np.isfinite(log_masses)
        self._amounts, self._log_masses = np.concatenate([[0.0], nodes, values])[kept], log_masses[kept]

    def log(self, epsilon: float) -> float:
        """The log of the distance under the weight exp(εx); infinite where either law lacks that moment."""
        if epsilon >= min(self.law.mgf_limit, self.ideal.mgf_limit):
            return math.inf
        if not self._amounts.size:
            return -math.inf
        terms = epsilon * self._amounts + self._log_masses
        top = float(terms.max())
        # Terms that would underflow are raised a little: they add nothing, and exp is slow on them.
        return top + math.log(np.exp(np.maximum(terms - top, -100.0)).sum())

    def _crossings(self, edges: Floats) -> Floats:
        """Where the densities cross, which puts a corner in the integrand: by two steps of false position."""
        excess = self._log_ratio(edges)
        changes = np.flatnonzero(excess[:-1] * excess[1:] < 0)
        low, high, at_low, at_high = edges[changes], edges[changes + 1], excess[changes], excess[changes + 1]
        first = low + (high - low) * at_low / (at_low - at_high)
        at_first = self._log_ratio(first)
        other, at_other = np.where(at_first * at_low > 0, (high, at_high), (low, at_low))
        return np.append(first, first + (other - first) * at_first / (at_first - at_other))

    def _log_ratio(self, x: Floats) -> Floats:
        return np.clip(self.law.logpdf(x) - self.ideal.logpdf(x), -50, 50)
